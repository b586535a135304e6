"""Reads the results of `somnoscore-cli report` back with independent parsers.

    pip install 'fhir.resources==6.5.0' 'pydantic<2' hl7apy hl7
    python3 results_reference.py build/app/somnoscore-cli

That version of fhir.resources has the models of FHIR R4.
"""

import base64
import importlib
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

NAME = 'O|^&~\\"\r\nMSH|é'
CODE = "1|2^3&4~5\\6"
TEXT = 'A|B^C&D~E\\F "G"\nOBX|9|ü'


def run(*arguments: str) -> Any:
    done = subprocess.run([PROGRAM, *arguments, "--json"], check=True, capture_output=True)
    return json.loads(done.stdout)


def check_fhir(status: str, tst_min: float | None) -> bytes:
    bundle = importlib.import_module("fhir.resources.bundle").Bundle.parse_file("x.json")
    patient, *observations, report = (entry.resource for entry in bundle.entry)
    assert (patient.name[0].family, patient.identifier[0].value) == (NAME, CODE)
    assert report.conclusion == TEXT
    assert {item.status for item in [*observations, report]} == {status}
    assert [item.reference for item in report.result] == [e.fullUrl for e in bundle.entry[1:-1]]
    quantities = {item.code.coding[-1].code: item.valueQuantity for item in observations}
    assert len(quantities) == len(observations)
    assert tst_min is None or float(quantities["tst_min"].value) == tst_min
    return base64.b64decode(report.presentedForm[0].data)


def check_hl7(status: str) -> bytes:
    text = Path("x.hl7").read_bytes().decode()
    importlib.import_module("hl7apy.parser").parse_message(text).validate()
    message = importlib.import_module("hl7").parse(text)
    assert (message["PID.F5.R1.C1"], message["PID.F3.R1.C1"]) == (NAME, CODE)
    rows = message.segments("OBX")
    assert {str(row[11]) for row in rows} == {str(message.segment("OBR")[25])} == {status}
    (words,) = (row for row in rows if str(row[3]).startswith("interpretation^"))
    assert message.unescape(str(words[5]), {".br": "\n"}) == TEXT
    return base64.b64decode(str(rows[-1][5][0][4]))


def check(fhir_status: str, hl7_status: str) -> None:
    for ending in ("json", "hl7", "pdf"):
        run("report", "night.edf", "--out", f"x.{ending}")
    pdfs = {check_fhir(fhir_status, run("library", "list")[0]["tst_min"]), check_hl7(hl7_status)}
    assert all(pdf.startswith(b"%PDF") for pdf in pdfs)
    assert hl7_status == "P" or pdfs == {Path("x.pdf").read_bytes()}


def check_type(study_type: str) -> None:
    os.environ["SOMNOSCORE_LIBRARY"] = f"{study_type}.db"
    Path("night.edf").unlink(missing_ok=True)
    run("demo", "night.edf", "--hours", "1", "--study-type", study_type)
    run("library", "add", "night.edf", "--study-type", study_type)
    with sqlite3.connect(f"{study_type}.db") as library:
        library.execute(
            "UPDATE studies SET patient_name = ?, patient_code = ?, interpretation = ?",
            (f"{NAME}, Jo", CODE, TEXT),
        )
    check("preliminary", "P")
    run("study", "sign", "1", "--acknowledge", "--user", "Clinician | A")
    check("final", "F")
    run("study", "amend", "1", "--reason", "A & B")
    run("study", "sign", "1", "--acknowledge")
    check("corrected", "C")
    print(study_type, "is read back as it was written")


PROGRAM = str(Path(sys.argv[1]).resolve())
for name in ("psg", "split", "hsat", "mslt"):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        check_type(name)
