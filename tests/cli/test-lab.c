/* Accounts, signing, results and the watched folder, from the command line. */

#include <glib/gstdio.h>
#include <unistd.h>

#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

#define AS(name) "--user", name, "--password-file", "password"

#define assert_fails(words, ...)                                                                   \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_auto (SomnoTestRun) run = somno_test_cli (__VA_ARGS__, NULL);                                \
                                                                                                   \
    g_assert_cmpint (run.status, !=, 0);                                                           \
    assert_has (run.err, words);                                                                   \
  }                                                                                                \
  G_STMT_END

#define assert_runs(...) json_node_unref (somno_test_cli_json (__VA_ARGS__, NULL))

static void
assert_has (const char *text, const char *part)
{
  if (strstr (text, part) == NULL)
    g_error ("“%s” is not in: %.3000s", part, text);
}

static char *
load (const char *path)
{
  char *text = NULL;

  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  return text;
}

/* One study, of 3 epochs of sleep, whose patient has every delimiter in their name and ID. */
static void
make_lab (void)
{
  g_autofree char *folder = somno_test_scratch_path (".");
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "A", "W222");
  SomnoPatient patient = {
    (char *) "O|^&~\\\"\r\né, Jo", (char *) "1|2,$&", (char *) "1970-01-02", (char *) "F", NAN, NAN
  };
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, 1, NULL);

  g_assert_no_errno (g_chdir (folder));
  g_assert_no_errno (symlink (study->path, "linked.edf"));
  g_assert_true (somno_library_set_patient (library, SOMNO_TEST_ACTOR, 1, &patient, NULL));
  g_assert_true (g_file_set_contents ("password", "correct horse\n", -1, NULL));
  g_assert_true (g_file_set_contents ("text", "A|B\r\nOBX|C\n\vD\n", -1, NULL));
}

static void
test_accounts (void)
{
  g_autofree char *log = NULL;

  make_lab ();
  assert_fails ("needs an administrator", "lab", "add-account", "T", "technologist",
                "--new-password-file", "password");
  assert_runs ("lab", "add-account", "A", "administrator,clinician", "--new-password-file",
               "password");
  assert_runs ("lab", "add-account", "T", "technologist", "--new-password-file", "password",
               AS ("A"));

  assert_fails ("--user", "library", "list");
  assert_fails ("--user", "report", "linked.edf", "--out", "x.pdf");
  assert_fails ("Unknown option", "library", "list", "--user", "T", "--password", "correct horse");
  assert_fails ("is wrong", "library", "list", "--user", "T", "--password-file", "text");
  assert_fails ("Only a clinician", "study", "sign", "1", AS ("T"));
  assert_fails ("Only an administrator", "library", "backup", AS ("T"));
  assert_fails ("Only an administrator", "lab", "set", "results-folder", ".", AS ("T"));

  assert_runs ("report", "linked.edf", "--out", "x.pdf", AS ("T"));
  assert_runs ("study", "sign", "1", "--acknowledge", AS ("A"));
  assert_fails ("signed report", "library", "remove", "1", AS ("A"));
  assert_runs ("lab", "log", "--study", "1", "--out", "log.csv", AS ("A"));
  log = load ("log.csv");
  assert_has (log, ",T,export,1,");
  assert_has (log, ",A,sign,1,");
}

static char *
take_dropped (void)
{
  g_autoptr (GDir) folder = g_dir_open ("drop", 0, NULL);
  g_autofree char *path = g_build_filename ("drop", g_dir_read_name (folder), NULL);
  char *text = load (path);

  g_assert_null (g_dir_read_name (folder));
  g_assert_no_errno (g_unlink (path));
  return text;
}

static char *
encode_pdf (void)
{
  g_autofree char *pdf = NULL;
  gsize size;

  assert_runs ("report", "linked.edf", "--out", "x.pdf");
  g_assert_true (g_file_get_contents ("x.pdf", &pdf, &size, NULL));
  return g_base64_encode ((const guchar *) pdf, size);
}

static void
test_hl7 (void)
{
  g_autofree char *draft = NULL;
  g_autofree char *final = NULL;
  g_autofree char *corrected = NULL;
  g_autofree char *pdf = NULL;
  g_auto (GStrv) segments = NULL;
  g_auto (GStrv) request = NULL;

  make_lab ();
  assert_runs ("study", "interpret", "1", "text");
  assert_runs ("report", "linked.edf", "--out", "x.hl7");
  draft = load ("x.hl7");
  g_assert_null (strpbrk (draft, "\n\v"));
  assert_has (
      draft,
      "\rPID|1||1\\F\\2,$\\T\\^^^^MR||O\\F\\\\S\\\\T\\\\R\\\\E\\\"\\X0D\\\\X0A\\é^Jo||19700102|F\r");
  assert_has (draft, "^LN^tst_min^Total sleep time^L||1.5|min^^UCUM|||||P\r");
  assert_has (draft, "||A\\F\\B\\.br\\OBX\\F\\C\\.br\\\\X0B\\D||||||P\r");

  g_assert_no_errno (g_mkdir ("drop", 0700));
  assert_runs ("lab", "set", "results-folder", "drop");
  assert_fails ("Only a signed", "study", "send", "1");
  assert_runs ("study", "sign", "1", "--user", "Clinician A", "--acknowledge");
  final = take_dropped ();
  pdf = encode_pdf ();
  assert_has (final, pdf);
  segments = g_strsplit (final, "\r", -1);
  request = g_strsplit (segments[2], "|", -1);
  g_assert_cmpstr (request[25], ==, "F");
  g_assert_cmpstr (request[32], ==, "&Clinician A");

  /* With the folder away the signature holds, and the result goes later. */
  assert_runs ("study", "amend", "1", "--reason", "A second look");
  g_assert_no_errno (g_rmdir ("drop"));
  assert_fails ("signed, but it was not sent", "study", "sign", "1", "--acknowledge");
  g_assert_no_errno (g_mkdir ("drop", 0700));
  assert_runs ("study", "send", "1");
  corrected = take_dropped ();
  assert_has (corrected, "||A second look||||||C\r");
}

static JsonObject *
get_resource (JsonNode *bundle, int index)
{
  JsonArray *entries = json_object_get_array_member (json_node_get_object (bundle), "entry");

  return json_object_get_object_member (
      json_array_get_object_element (entries, index >= 0 ? (guint) index
                                                         : json_array_get_length (entries) - 1),
      "resource");
}

static void
test_fhir (void)
{
  g_autofree char *text = NULL;
  g_autofree char *pdf = NULL;
  g_autoptr (JsonNode) bundle = NULL;
  JsonArray *names;

  make_lab ();
  assert_runs ("study", "interpret", "1", "text");
  assert_runs ("study", "sign", "1", "--acknowledge");
  assert_runs ("report", "linked.edf", "--out", "x.json");
  text = load ("x.json");
  pdf = encode_pdf ();
  bundle = json_from_string (text, NULL);

  names = json_object_get_array_member (get_resource (bundle, 0), "name");
  g_assert_cmpstr (
      json_object_get_string_member (json_array_get_object_element (names, 0), "family"), ==,
      "O|^&~\\\"\r\né");
  g_assert_cmpstr (json_object_get_string_member (get_resource (bundle, -1), "status"), ==,
                   "final");
  g_assert_cmpstr (json_object_get_string_member (get_resource (bundle, -1), "conclusion"), ==,
                   "A|B\r\nOBX|C\n D");
  assert_has (text, "\"ifNoneExist\":\"identifier=|1%5C%7C2%5C%2C%5C%24%26\"");
  assert_has (text, "\"code\":\"tst_min\"}]},\"valueQuantity\":{\"value\":1.5,\"unit\":\"min\"");
  assert_has (text, pdf);
}

static guint
count_arrivals (void)
{
  g_autoptr (JsonNode) added = somno_test_cli_json ("lab", "watch", "in", "--once", NULL);

  return json_array_get_length (json_node_get_array (added));
}

static void
test_watching (void)
{
  g_autoptr (SomnoRecording) arrival = somno_test_recording_new ("b.edf", "B", 4);

  make_lab ();
  g_assert_no_errno (g_mkdir ("in", 0700));
  g_assert_no_errno (g_rename ("b.edf", "in/b.edf"));
  g_assert_cmpuint (count_arrivals (), ==, 1);
  assert_runs ("library", "remove", "2");
  g_assert_cmpuint (count_arrivals (), ==, 0);
  assert_fails ("away", "lab", "watch", "away", "--once");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/lab/commands-keep-to-the-rights-of-their-account", test_accounts);
  g_test_add_func ("/lab/hl7-is-escaped-and-goes-from-preliminary-to-corrected", test_hl7);
  g_test_add_func ("/lab/fhir-has-the-signed-pdf-and-keeps-text-as-text", test_fhir);
  g_test_add_func ("/lab/watched-folder-brings-each-recording-once", test_watching);
  return g_test_run ();
}
