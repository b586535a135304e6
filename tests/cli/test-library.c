/* The commands indices, report and library. */

#include "core/library/somno-location.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-pdf.h"
#include "tests/support/somno-test.h"

#define assert_status(expected, ...)                                                               \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_auto (SomnoTestRun) finished = somno_test_cli (__VA_ARGS__, NULL);                           \
    g_assert_cmpint (finished.status, ==, expected);                                               \
  }                                                                                                \
  G_STMT_END

static char *
write_file (const char *name, const char *contents)
{
  char *path = somno_test_scratch_path (name);

  g_assert_true (g_file_set_contents (path, contents, -1, NULL));
  return path;
}

static char *
write_recording (const char *name, const char *patient)
{
  g_autoptr (SomnoRecording) recording = somno_test_recording_new (name, patient, 4);

  return g_strdup (somno_recording_get_path (recording));
}

static guint
count_studies (const char *words)
{
  g_autoptr (JsonNode) list = somno_test_cli_json ("library", "list", "--search", words, NULL);

  return json_array_get_length (json_node_get_array (list));
}

static const char four_epochs[] = "epoch,onset_s,stage\n1,0,W\n2,30,N2\n3,60,N2\n4,90,N2\n";

static void
test_reference_is_read_with_the_map (void)
{
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *stages =
      write_file ("night.stages.csv", "epoch,onset_s,stage\n1,0,W\n2,30,Doze\n3,60,N2\n4,90,N2\n");
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStudy) study = NULL;

  assert_status (0, "library", "add", recording, "--with-reference", "--map", "Doze=N1");
  study = somno_library_get_study (library, 1, NULL);
  somno_test_library_assert_stages (library, study->reference_id, "W122");
}

static void
test_indices (void)
{
  g_autofree char *stages = write_file ("night.stages.csv", four_epochs);
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *events = NULL;
  g_autoptr (JsonNode) bare = somno_test_cli_json ("indices", stages, NULL);
  g_autoptr (JsonNode) full = NULL;
  JsonObject *indices = json_node_get_object (bare);

  g_assert_cmpfloat (json_object_get_double_member (indices, "sleep_efficiency_pct"), ==, 75);
  g_assert_true (json_object_get_null_member (indices, "rem_latency_min"));
  g_assert_true (json_object_get_null_member (indices, "ahi"));

  events = write_file ("night.events.csv",
                       "onset_s,duration_s,type,channel,confidence\n40,15,hypopnea,,\n");
  full = somno_test_cli_json ("indices", stages, "--recording", recording, NULL);
  indices = json_node_get_object (full);
  g_assert_cmpfloat (json_object_get_double_member (indices, "ahi"), ==, 40);
  g_assert_cmpfloat_with_epsilon (json_object_get_double_member (indices, "spo2_mean_pct"), 95,
                                  0.01);
  assert_status (1, "indices", events, "--recording", stages);
}

static void
test_report (void)
{
  g_autofree char *stages = write_file ("night.stages.csv", four_epochs);
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *library = somno_location_get_default (NULL);
  g_autofree char *pdf = somno_test_scratch_path ("night.pdf");
  g_autofree char *text = NULL;

  assert_status (2, "report", recording);
  assert_status (1, "report", recording, "--out", recording);
  assert_status (0, "report", recording, "--scoring", stages, "--out", pdf, "--paper", "letter");
  g_assert_false (g_file_test (library, G_FILE_TEST_EXISTS));

  text = somno_test_pdf_read_text (pdf);
  g_assert_true (text == NULL || strstr (text, "75.0%") != NULL);
}

static void
test_add (void)
{
  g_autofree char *first = write_recording ("a.edf", "Patient A");
  g_autofree char *bad = write_file ("b.edf", "not a recording");
  g_autofree char *last = write_recording ("c.edf", "Patient C");
  g_autofree char *folder = g_path_get_dirname (first);
  g_auto (SomnoTestRun) run = somno_test_cli ("library", "add", folder, NULL);
  g_autoptr (JsonNode) again = somno_test_cli_json ("library", "add", last, NULL);
  JsonObject *study = json_array_get_object_element (json_node_get_array (again), 0);

  g_assert_cmpint (run.status, ==, 1);
  g_assert_nonnull (strstr (run.err, bad));
  g_assert_false (json_object_get_boolean_member (study, "added"));
  g_assert_false (json_object_get_null_member (study, "tst_min"));
  g_assert_cmpuint (count_studies (""), ==, 2);
  g_assert_cmpuint (count_studies ("c.edf"), ==, 1);
}

static void
test_results_and_export (void)
{
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *results = somno_test_scratch_path ("results");
  g_autofree char *out = somno_test_scratch_path ("out");
  g_autofree char *exported = g_build_filename (out, "study-1-scoring-1.stages.csv", NULL);
  g_autofree char *table = g_build_filename (out, "studies.csv", NULL);
  g_autofree char *changed = NULL;
  g_autofree char *text = NULL;
  g_autoptr (JsonNode) indices = NULL;

  /* Stages that no analysis would give show that the results were read. */
  assert_status (0, "score", recording, "--out", results);
  changed = write_file ("results/night.stages.csv", "stage\nR\nW\nR\nW\n");
  g_assert_true (g_file_test (changed, G_FILE_TEST_EXISTS));
  assert_status (0, "library", "add", recording, "--results", results);
  assert_status (0, "library", "export", "--out", out, "--anonymous");

  indices = somno_test_cli_json ("indices", exported, NULL);
  g_assert_cmpint (json_object_get_int_member (json_node_get_object (indices), "awakenings"), ==,
                   1);
  g_assert_true (g_file_get_contents (table, &text, NULL, NULL));
  g_assert_null (strstr (text, "Patient"));
}

static void
test_backup (void)
{
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *backup = somno_test_scratch_path ("backup.db");
  g_autofree char *library = somno_location_get_default (NULL);
  g_auto (SomnoTestRun) damaged = { 0 };

  assert_status (0, "library", "add", recording);
  assert_status (0, "library", "backup", backup);
  assert_status (0, "library", "remove", "1");
  assert_status (1, "library", "remove", "1");
  assert_status (2, "library", "mend");
  g_assert_cmpuint (count_studies (""), ==, 0);

  g_assert_true (g_file_set_contents (library, four_epochs, -1, NULL));
  damaged = somno_test_cli ("library", "list", NULL);
  g_assert_cmpint (damaged.status, ==, 1);
  g_assert_nonnull (strstr (damaged.err, "library restore"));

  assert_status (0, "library", "restore", backup);
  g_assert_cmpuint (count_studies ("patient a"), ==, 1);
}

/* Recorders that call every night by one name put one patient's file in the place of another's. */
static void
test_results_of_another_recording (void)
{
  g_autofree char *first = write_recording ("night.edf", "Patient A");
  g_autofree char *results = somno_test_scratch_path ("results");
  g_autofree char *second = NULL;
  g_auto (SomnoTestRun) run = { 0 };

  assert_status (0, "score", first, "--out", results);
  second = write_recording ("night.edf", "Patient B");
  run = somno_test_cli ("library", "add", second, "--results", results, NULL);

  g_assert_cmpint (run.status, ==, 0);
  g_assert_nonnull (strstr (run.err, "no results for this recording"));
}

static void
test_results_bring_model_and_notes (void)
{
  g_autofree char *recording = write_recording ("night.edf", "Patient A");
  g_autofree char *results = somno_test_scratch_path ("results");
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = NULL;
  g_autoptr (SomnoStudy) study = NULL;

  assert_status (0, "score", recording, "--out", results);
  assert_status (0, "library", "add", recording, "--results", results);
  study = somno_library_get_study (library, 1, NULL);
  stored = somno_library_load_scoring (library, study->clinical_id, NULL, NULL);

  g_assert_true (g_str_has_prefix (stored->scoring->proposed_by, "context"));
  g_assert_nonnull (strstr (study->analysis_notes, "leg"));
}

static void
test_bad_file_does_not_stop_the_daily_backup (void)
{
  g_autofree char *good = write_recording ("a.edf", "Patient A");
  g_autofree char *bad = write_file ("b.edf", "not a recording");
  g_autofree char *library = somno_location_get_default (NULL);
  g_autofree char *backups = g_strconcat (library, ".backups", NULL);
  g_autoptr (GDir) folder = NULL;

  assert_status (1, "library", "add", good, bad);
  folder = g_dir_open (backups, 0, NULL);
  g_assert_true (folder != NULL && g_dir_read_name (folder) != NULL);
}

/* A correction holds for every recording with the same channels. */
static void
test_results_without_the_corrections_are_left (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) earlier = somno_test_library_add (library, "Patient A", "W");
  g_autofree char *recording = write_recording ("later.edf", "Patient B");
  g_autofree char *results = somno_test_scratch_path ("results");
  SomnoChannelOverride override = { 1, SOMNO_ROLE_THORAX };
  g_auto (SomnoTestRun) run = { 0 };

  g_assert_true (somno_library_set_overrides (library, SOMNO_TEST_ACTOR, earlier->study_id,
                                              &override, 1, NULL));
  assert_status (0, "score", recording, "--out", results);
  run = somno_test_cli ("library", "add", recording, "--results", results, NULL);
  g_assert_cmpint (run.status, ==, 0);
  g_assert_nonnull (strstr (run.err, "was scored now"));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/cli/indices-are-null-until-measured", test_indices);
  g_test_add_func ("/cli/report-needs-no-library-and-spares-the-recording", test_report);
  g_test_add_func ("/cli/library-add-goes-past-a-bad-file", test_add);
  g_test_add_func ("/cli/library-takes-in-results-and-exports-them", test_results_and_export);
  g_test_add_func ("/cli/library-comes-back-from-a-backup", test_backup);
  g_test_add_func ("/cli/library-leaves-the-results-of-another-recording",
                   test_results_of_another_recording);
  g_test_add_func ("/cli/results-bring-their-model-and-notes", test_results_bring_model_and_notes);
  g_test_add_func ("/cli/bad-file-does-not-stop-the-daily-backup",
                   test_bad_file_does_not_stop_the_daily_backup);
  g_test_add_func ("/cli/results-without-the-corrections-are-left",
                   test_results_without_the_corrections_are_left);
  g_test_add_func ("/cli/a-reference-is-read-with-the-map", test_reference_is_read_with_the_map);
  return g_test_run ();
}
