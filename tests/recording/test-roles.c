#include "core/recording/somno-derivation.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#include <string.h>

static void
test_labels (void)
{
  static const char *const labels[SOMNO_N_ROLES] = {
    [SOMNO_ROLE_OTHER] =
        "C4-M1 (Imp)|C3 Impédance|Jambe droite Imp|EEG1_Off|SpO2-Quality|DC4|"
        "Calidad de SpO2|OX stat|Flow Limitation|Inductance Thora|X1-A2|"
        "Abdomen CaL|Light|Temp rectal|Event marker|xPAP IPAPMax|PTT|Alarm|OxStatus",
    [SOMNO_ROLE_EEG] = "C4-M1|EEG C4-A1|EEG C4/A1|C4:M1|C4A1|[C4 - M1]|C4-REF|EEG C4-Ref|C4-M1+M2|"
                       "C4-AVG|C4-LER|C4..|PSG_C4|EEG Fpz-Cz|EEG|EEG(sec)|EEG 2|EEG3|CENTRAL|01-A2|"
                       "A1:C4",
    [SOMNO_ROLE_REFERENCE] = "M1|A2|EEG A1-Ref|EEG A1-A2",
    [SOMNO_ROLE_EOG] = "E1-M2|E2:M2|LOC|ROC|EOG LOC-A2|LEOG|EOG(L)|EOG left|EOG1|EOGl:A2|Lefteye|"
                       "EOG horizontal|EOG re|EOG Gauche|ojo izquierdo|EOG dx",
    [SOMNO_ROLE_CHIN_EMG] = "EMG Chin|Chin1-Chin2|ChinL|LChin|SUBMENTAL|EMG mentalis|EMG|EMG1-EMG2|"
                            "1-2|1-F|2-F|EMG2 Kinn|EMG menton|Mentón (cen.)",
    [SOMNO_ROLE_LEG_EMG] = "Leg 1|Left Leg|LLEG|Leg/L|LAT|RAT|PLMl|Tib-L|EMG LLeg-RLeg|Bein r|"
                           "EMG jamb.1|Pierna (izq.)|SX1-SX2|DX1-DX2|TIB Sx",
    [SOMNO_ROLE_ECG] = "ECG|EKG|ECG II|ECG1-ECG2|ECGL|EEG EKG1|MLII",
    [SOMNO_ROLE_SNORE] =
        "Snoring|Pressure Snore|PSNORE|MIC|Soud|Sound SPL|Schnarc|Druck Snore|Ronfl|"
        "Ronquido derivad|Microfono",
    [SOMNO_ROLE_THERMAL_FLOW] = "Thermistor|Thermocouple|Flow Th|Resp oro-nasal|PSG_THER|NEW AIR|"
                                "Termopar|TERMISTORE|EEG Therm",
    [SOMNO_ROLE_NASAL_PRESSURE] = "Nasal Pressure|NASAL PRES|PTAF|CannulaFlow|Pressure Flow|PFLOW|"
                                  "NasalP|PSG_CAN|Druck Flow|Presión nasal|Flujo por Presin|Canula|"
                                  "Pres|Pnasale|NAF|NPT",
    [SOMNO_ROLE_FLOW] = "Airflow|Flow Patient|Flux Nas",
    [SOMNO_ROLE_PAP_FLOW] = "CFLOW|CPAP Flow",
    [SOMNO_ROLE_THORAX] = "Chest|THOR RES|Effort THO|Resp chest|RIP Thora|RIP.Thrx|ribcage|Brust|"
                          "Amp Thx|Tórax|TORACE|toracico|EEG Chest",
    [SOMNO_ROLE_ABDOMEN] =
        "ABD|ABDO RES|RIP.Abdom|ABDM|Bauch|Atmg. abdominal|ADDOME|ADDDOME|EEG Abd",
    [SOMNO_ROLE_SPO2] = "SpO2|SaO2|Sa02|SaO2 SpO2|OSAT|Saturation|SatO2|SpO2.1s",
    [SOMNO_ROLE_PULSE] = "Pulse|PulseRate|HR|H.R.|PR|HRate|Heart Rate|Puls|Frq.car.|Pulso",
    [SOMNO_ROLE_PLETH] =
        "Pleth|PlethWV|RD-Pleth|PPG|Pulse Waveform|Pulsewave|Pulswelle|Pletismograma",
    [SOMNO_ROLE_POSITION] = "Position|Body|Pos.|BodyPos|PosSensor|PosAngle|Positon|Lage|Körperlage|"
                            "Posición|Posizione",
    [SOMNO_ROLE_RIP_FLOW] = "RIP Flow|XFlow|XSum|Sum Effort|Summe Effort|rip flow",
    [SOMNO_ROLE_END_TIDAL_CO2] = "EtCO2|PetCO2|CO2 EndTidal|ETCO2-W|Capnogram|end tidal co2",
    [SOMNO_ROLE_TRANSCUTANEOUS_CO2] = "TcCO2|PtcCO2|tcpCO2|transcutaneous co2",
    [SOMNO_ROLE_PAP_PRESSURE] = "CPAP|xPAP EPAP|CPRESS|PAP Pressure|CPAP Pres|MaskPress.2s",
    [SOMNO_ROLE_IPAP] = "IPAP|xPAP IPAP",
    [SOMNO_ROLE_LEAK] = "Leak Total|CPAP Leak|Leak.2s|Fuites|Leckage",
    [SOMNO_ROLE_OXYGEN_FLOW] = "O2 Flow|oxygen flow",
    [SOMNO_ROLE_ARM_EMG] = "Arm/L|RARM1|FDS L|EMG Forearm R|arm emg",
  };

  for (SomnoRole role = 0; role < SOMNO_N_ROLES; role++)
    {
      g_auto (GStrv) each = g_strsplit (labels[role], "|", -1);
      SomnoRole named;

      g_assert_true (somno_role_from_string (somno_role_to_string (role), &named) && named == role);
      for (char **label = each; *label != NULL; label++)
        if (somno_role_guess (*label, "") != role)
          g_test_fail_printf ("“%s” is not taken for %s", *label, somno_role_to_string (role));
    }

  g_assert_cmpint (somno_role_guess ("C4", "kOhm"), ==, SOMNO_ROLE_OTHER);
  g_assert_cmpint (somno_role_guess ("O2", "%"), ==, SOMNO_ROLE_OTHER);
}

/* The collection has no answers. It shows that a label made of a scalp electrode and a mastoid is
 * always EEG, and that few channels of real layouts stay without a role. */
static void
test_collection (void)
{
  g_autofree char *path = somno_test_data_path ("formats/channel-labels.tsv");
  g_autoptr (GRegex) scalp = g_regex_new ("^(EEG )?[FCO][1-4][-:/]?[AM][12]$", 0, 0, NULL);
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;
  gint64 n_uses[2] = { 0 };

  if (path == NULL)
    return;

  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  lines = g_strsplit (g_strchomp (text), "\n", -1);
  for (char **line = lines + 1; *line != NULL; line++)
    {
      g_auto (GStrv) cells = g_strsplit (*line, "\t", 3);
      SomnoRole role = somno_role_guess (cells[0], "");

      if (g_regex_match (scalp, cells[0], 0, NULL))
        g_assert_cmpint (role, ==, SOMNO_ROLE_EEG);
      n_uses[role != SOMNO_ROLE_OTHER] += g_ascii_strtoll (cells[1], NULL, 10);
      g_test_message ("%s\t%s\t%s", somno_role_to_string (role), cells[1], cells[0]);
    }

  g_assert_cmpint (n_uses[TRUE], >, 8 * n_uses[FALSE]);
}

static void
assert_found (SomnoRecording *recording, SomnoRole role, const char *expected)
{
  g_autoptr (GArray) derivations = somno_derivations_find (recording, role);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; i < derivations->len; i++)
    g_string_append_printf (found, "%s%s", i > 0 ? ", " : "",
                            g_array_index (derivations, SomnoDerivation, i).label);

  g_assert_cmpstr (found->str, ==, expected);
}

static void
test_montage (void)
{
  static const struct
  {
    const char *labels;
    SomnoRole role;
    const char *expected;
  } cases[] = {
    { "Cz|O1|C3|C4|F4|M1|M2", SOMNO_ROLE_EEG, "F4-M1, C4-M1, C3-M2, O1-M2, Cz-M1" },
    { "EEG C3-Ref|EEG C4-Ref|EEG A1-Ref", SOMNO_ROLE_EEG, "C4-A1, C3-A1" },
    { "C4|C4-M1|M1", SOMNO_ROLE_EEG, "C4-M1" },
    { "EEG Fpz-Cz|A1|C4-REF", SOMNO_ROLE_EEG, "C4-REF, EEG Fpz-Cz" },
    { "C4|EEG A1-A2", SOMNO_ROLE_EEG, "C4" },
    { "A1:C4", SOMNO_ROLE_EEG, "C4-A1" },
    { "ROC|LOC|A1|A2", SOMNO_ROLE_EOG, "E1-A2, E2-A2" },
    { "EOG right|EOG left", SOMNO_ROLE_EOG, "EOG left, EOG right" },
    { "Chin1|Chin2|Chin3", SOMNO_ROLE_CHIN_EMG, "Chin1-Chin2, Chin3" },
    { "EMG left|ChinL|ChinR", SOMNO_ROLE_CHIN_EMG, "ChinL-ChinR, EMG left" },
    { "RAT1|RAT2|LAT1|LAT2", SOMNO_ROLE_LEG_EMG, "LAT1-LAT2, RAT1-RAT2" },
    { "Leg 1|Leg 2", SOMNO_ROLE_LEG_EMG, "Leg 1, Leg 2" },
    { "X1|X2|X3|X4|X5|X6|X7|X8|SaO2", SOMNO_ROLE_LEG_EMG, "X3, X4" },
    { "RARM1|RARM2|LARM1|LARM2", SOMNO_ROLE_ARM_EMG, "LARM1-LARM2, RARM1-RARM2" },
    { "EEG1|EEG2|EEG3|Flow|Thor|Abdo", SOMNO_ROLE_EEG, "EEG3, EEG1, EEG2" },
    { "EEG1|EEG2|EEG3|Pres|Flow|Thor|Abdo", SOMNO_ROLE_NASAL_PRESSURE, "Flow, Pres" },
    { "Flow|Aux_AC", SOMNO_ROLE_THERMAL_FLOW, "Aux_AC" },
    { "Flow|Thor|Abdo", SOMNO_ROLE_NASAL_PRESSURE, "" },
    { "EEG(sec)|EEG|THOR RES|ABDO RES", SOMNO_ROLE_EEG, "EEG, EEG(sec)" },
    { "X1|X2|X3|X4", SOMNO_ROLE_LEG_EMG, "" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_auto (GStrv) labels = g_strsplit (cases[i].labels, "|", -1);
      g_autoptr (SomnoRecording) recording = NULL;
      SomnoTestEdf edf = { 0 };

      for (guint j = 0; labels[j] != NULL; j++)
        edf.signals[j].label = labels[j];
      recording = somno_test_edf_open (&edf);
      assert_found (recording, cases[i].role, cases[i].expected);
    }
}

static void
test_values (void)
{
  g_autoptr (SomnoRecording) recording = somno_test_edf_open (
      &(SomnoTestEdf){ .signals = { { "C4" }, { "M1", "mV", "-0.5", "0.5" }, { "M2-O1" } } });
  g_autoptr (GArray) eeg = somno_derivations_find (recording, SOMNO_ROLE_EEG);
  float derived, inverted;

  /* The channels' fourth samples are stored as -179, -79 and 21, at 0.5 µV each. */
  somno_derivation_read (&g_array_index (eeg, SomnoDerivation, 0), recording, 3, 1, &derived, NULL);
  somno_derivation_read (&g_array_index (eeg, SomnoDerivation, 1), recording, 3, 1, &inverted,
                         NULL);
  g_assert_cmpfloat_with_epsilon (derived, -50, 1e-4);
  g_assert_cmpfloat_with_epsilon (inverted, -10.5, 1e-4);
}

/* After the header's 768 bytes, each of the four records has 20 bytes of each channel. */
static void
test_twins (void)
{
  g_autoptr (GByteArray) bytes =
      somno_test_edf_build (&(SomnoTestEdf){ .signals = { { "Flow" }, { "Flow" } } });
  g_autoptr (SomnoRecording) both_live =
      somno_test_edf_open (&(SomnoTestEdf){ .signals = { { "Flow" }, { "Flow" } } });
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) found = NULL;
  g_autofree char *path = NULL;

  for (gsize record = 0; record < 4; record++)
    memset (bytes->data + 768 + 40 * record, 0, 20);
  path = somno_test_write_file ("twins.edf", bytes->data, bytes->len);
  recording = somno_recording_open (path, NULL);
  found = somno_derivations_find (recording, SOMNO_ROLE_FLOW);

  assert_found (both_live, SOMNO_ROLE_FLOW, "Flow, Flow");
  g_assert_cmpuint (found->len, ==, 1);
  g_assert_cmpuint (g_array_index (found, SomnoDerivation, 0).channel, ==, 1);
  g_assert_true (
      somno_test_mentions (somno_recording_get_warnings (recording), "Channel 1 has no signal"));
}

static void
test_nox (void)
{
  g_autofree char *path = somno_test_data_path ("formats/recordings/public/nox_a1_french.edf");
  g_autoptr (SomnoRecording) recording = path != NULL ? somno_recording_open (path, NULL) : NULL;

  if (path == NULL)
    return;

  assert_found (recording, SOMNO_ROLE_EEG, "F4-M1, C4-M1, O2-M1, F3-M2, C3-M2, O1-M2");
  assert_found (recording, SOMNO_ROLE_EOG, "E1-M2, E2-M1");
  assert_found (recording, SOMNO_ROLE_CHIN_EMG, "1-2, 1-F, 2-F");
  assert_found (recording, SOMNO_ROLE_LEG_EMG, "Left Leg, Right Leg");
  assert_found (recording, SOMNO_ROLE_ECG, "ECG");
  assert_found (recording, SOMNO_ROLE_NASAL_PRESSURE, "Nasal Pressure");
  assert_found (recording, SOMNO_ROLE_THORAX, "Chest");
  assert_found (recording, SOMNO_ROLE_ABDOMEN, "Abdomen");
  assert_found (recording, SOMNO_ROLE_SPO2, "Saturation, SpO2 B-B");
  assert_found (recording, SOMNO_ROLE_POSITION, "PosAngle");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/roles/labels-in-five-languages", test_labels);
  g_test_add_func ("/roles/most-real-channels-get-one", test_collection);
  g_test_add_func ("/roles/nox-export-gives-the-aasm-montage", test_nox);
  g_test_add_func ("/derivations/bare-electrodes-are-referenced-once", test_montage);
  g_test_add_func ("/derivations/difference-is-in-microvolts", test_values);
  g_test_add_func ("/derivations/of-two-twins-the-live-one-is-used", test_twins);
  return g_test_run ();
}
