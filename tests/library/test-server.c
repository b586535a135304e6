/* What only a library on a server has: copying to it, losing it, its password, and its computers.
 * The store's other tests run on a server too; see meson.build. */

#include <glib/gstdio.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-location.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-signed-report.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-server.h"
#include "tests/support/somno-test.h"

static SomnoLibrary *
open_at (const char *location)
{
  g_autoptr (GError) error = NULL;
  SomnoLibrary *library = somno_library_open (location, &error);

  g_assert_no_error (error);
  return library;
}

static SomnoLibrary *
copy_to (SomnoLibrary *library, const char *location)
{
  g_autoptr (GError) error = NULL;
  SomnoLibrary *copy = somno_library_copy (library, SOMNO_TEST_ACTOR, location, NULL, NULL, &error);

  g_assert_no_error (error);
  return copy;
}

static void
test_copy_there_and_back (void)
{
  g_autofree char *released = somno_test_source_path ("tests/library/format-1.db");
  g_autofree char *first = somno_test_scratch_path ("first.db");
  g_autofree char *last = somno_test_scratch_path ("last.db");
  g_autofree char *uri = somno_test_server_add_database ();
  g_autoptr (SomnoLibrary) file = NULL, server = NULL, back = NULL;
  g_autoptr (SomnoStoredScoring) removed = NULL, added = NULL;
  g_autoptr (GBytes) pdf = NULL, copied_pdf = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_true (somno_library_restore (first, SOMNO_TEST_ACTOR, released, NULL, NULL));
  file = open_at (first);
  removed = somno_test_library_add (file, "Patient A", "WW");
  g_assert_true (somno_library_remove_study (file, SOMNO_TEST_ACTOR, removed->study_id, NULL));

  server = copy_to (file, uri);
  back = copy_to (server, last);
  pdf = somno_library_get_signed_pdf (file, 1, 1, NULL);
  copied_pdf = somno_library_get_signed_pdf (back, 1, 1, NULL);
  g_assert_nonnull (pdf);
  g_assert_true (g_bytes_equal (pdf, copied_pdf));

  /* The log still speaks of the removed study, so its number is not used again. */
  added = somno_test_library_add (back, "Patient B", "WW");
  g_assert_cmpint (added->study_id, ==, removed->study_id + 1);

  g_assert_null (somno_library_copy (back, SOMNO_TEST_ACTOR, uri, NULL, NULL, &error));
  g_assert_nonnull (strstr (error->message, "not empty"));
}

static void
test_commands_copy_and_back_up (void)
{
  g_autoptr (SomnoLibrary) file = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (file, "Patient A", "W12");
  g_autofree char *uri = somno_test_server_add_database ();
  g_autofree char *backup = somno_test_scratch_path ("backup.db");
  g_autoptr (JsonNode) copied = somno_test_cli_json ("library", "copy", "--to", uri, NULL);
  g_autoptr (SomnoLibrary) restored = NULL;

  g_assert_cmpint (somno_test_server_ask (uri, "SELECT count (*) FROM epochs"), ==, 3);
  g_assert_true (somno_location_choose (uri, NULL));
  json_node_unref (somno_test_cli_json ("library", "backup", backup, NULL));
  restored = open_at (backup);
  somno_test_library_assert_stages (restored, stored->id, "W12");
}

static void
test_password_is_never_told (void)
{
  static const char *const addresses[] = {
    "postgresql://lab:hush7@/x?host=/nowhere",
    "postgresql://lab@/x?host=/nowhere&password=hush7",
    "postgresql://lab:a@hush7@/x",
    "postgresql://lab:hush7/a@/x",
    "postgresql://lab:hush7%zz@/x",
    "postgresq://lab:hush7@/x",
  };

  for (guint i = 0; i < G_N_ELEMENTS (addresses); i++)
    {
      g_autoptr (GError) opening = NULL, choosing = NULL;
      g_auto (SomnoTestRun) run = somno_test_cli ("library", "copy", "--to", addresses[i], NULL);

      g_assert_null (somno_library_open (addresses[i], &opening));
      g_assert_false (somno_location_choose (addresses[i], &choosing));
      g_assert_cmpint (run.status, ==, 1);
      g_assert_null (strstr (opening->message, "hush7"));
      g_assert_null (strstr (choosing->message, "hush7"));
      g_assert_null (strstr (run.err, "hush7"));
    }
}

static void
test_foreign_database_is_left_alone (void)
{
  g_autofree char *uri = somno_test_server_add_database ();
  g_autoptr (GError) error = NULL;

  somno_test_server_ask (uri, "CREATE TABLE invoices (id INTEGER)");
  g_assert_null (somno_library_open (uri, &error));
  g_assert_nonnull (strstr (error->message, "not a Somnoscore library"));
  g_assert_cmpint (somno_test_server_ask (uri, "SELECT count (*) FROM pg_stat_user_tables"), ==, 1);
}

static void
test_others_commits_are_announced (void)
{
  g_autofree char *uri = somno_test_server_add_database ();
  g_autoptr (SomnoLibrary) here = open_at (uri);
  g_autoptr (SomnoLibrary) there = open_at (uri);
  gint64 stamp = somno_library_get_stamp (here);

  g_assert_cmpint (somno_library_get_stamp (here), ==, stamp);
  g_assert_true (somno_library_set_text (there, SOMNO_TEST_ACTOR, "montage", "A", "", NULL));
  while (somno_library_get_stamp (here) == stamp)
    g_usleep (1000);
}

typedef struct
{
  SomnoLibrary *library;
  SomnoStoredScoring *stored;
  GError *error;
} Attempt;

static gpointer
stage_first_epoch (gpointer data)
{
  Attempt *attempt = data;
  g_autoptr (SomnoEdit) edit = somno_edit_set_stage (attempt->stored->scoring, 0, SOMNO_STAGE_R);

  somno_library_commit (attempt->library, SOMNO_TEST_ACTOR, attempt->stored, edit, &attempt->error);
  return NULL;
}

/* The commit is held up, after it is on the disk or before, and then the server dies. */
static void
test_commit_in_doubt (gconstpointer is_on_disk)
{
  g_autofree char *uri = somno_test_server_add_database ();
  g_autoptr (SomnoLibrary) library = open_at (uri);
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "WW");
  Attempt attempt = { library, stored };
  GThread *thread;

  if (!is_on_disk)
    somno_test_server_ask (uri,
                           "CREATE FUNCTION stall () RETURNS trigger AS"
                           " 'BEGIN PERFORM pg_sleep (600); RETURN NULL; END' LANGUAGE plpgsql;"
                           "CREATE CONSTRAINT TRIGGER stall AFTER INSERT ON edits"
                           " INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION stall ()");
  somno_test_server_crash ();
  somno_test_server_start ("synchronous_standby_names=absent");
  thread = g_thread_new ("editor", stage_first_epoch, &attempt);
  while (!somno_test_server_ask (uri, "SELECT count (*) FROM pg_stat_activity"
                                      " WHERE wait_event IN ('SyncRep', 'PgSleep')"))
    g_usleep (10000);
  somno_test_server_crash ();
  somno_test_server_start (NULL);
  g_thread_join (thread);

  if (is_on_disk)
    g_assert_no_error (attempt.error);
  else
    g_assert_error (attempt.error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DISCONNECTED);
  g_clear_error (&attempt.error);
  somno_test_library_assert_stages (library, stored->id, is_on_disk ? "RW" : "WW");
  g_assert_cmpint (somno_scoring_get_stage (stored->scoring, 0), ==,
                   is_on_disk ? SOMNO_STAGE_R : SOMNO_STAGE_W);
}

static void
test_models_reach_other_computers (void)
{
  g_autofree char *uri = somno_test_server_add_database ();
  g_autofree char *path = somno_test_source_path ("tests/model/model-format-1.safetensors");
  g_autoptr (SomnoLibrary) library = open_at (uri);
  g_autoptr (SomnoModel) model = somno_model_load (path, NULL);
  g_autofree char *id = somno_library_add_model (library, SOMNO_TEST_ACTOR, model, NULL);
  g_autofree char *name = g_path_get_basename (id);
  g_autofree char *elsewhere = g_build_filename ("/another/computer", name, NULL);
  g_autoptr (SomnoModel) stager = NULL;

  g_assert_true (somno_library_set_default_model (library, SOMNO_TEST_ACTOR, SOMNO_TASK_STAGES,
                                                  elsewhere, NULL));
  g_assert_no_errno (g_unlink (id));
  stager = somno_library_open_stager (library, NULL);
  g_assert_cmpstr (somno_model_get_info (stager)->label, ==, somno_model_get_info (model)->label);
}

static void
test_recordings_are_found_under_roots (void)
{
  g_autofree char *uri = somno_test_server_add_database ();
  g_autofree char *here = somno_test_scratch_path ("here");
  g_autofree char *there = somno_test_scratch_path ("there");
  g_autoptr (SomnoLibrary) library = open_at (uri);
  g_autoptr (SomnoRecording) early = NULL, late = NULL, opened = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_no_errno (g_mkdir (here, 0700));
  early = somno_test_recording_new ("here/a.edf", "Patient A", 2);
  late = somno_test_recording_new ("here/b.edf", "Patient B", 2);
  somno_study_free (somno_library_add_study (library, SOMNO_TEST_ACTOR, early, NULL, NULL));
  g_assert_true (somno_library_set_root (library, SOMNO_TEST_ACTOR, "nights", here, NULL));
  somno_study_free (somno_library_add_study (library, SOMNO_TEST_ACTOR, late, NULL, NULL));
  g_assert_cmpint (
      somno_test_server_ask (
          uri, "SELECT count (*) FROM studies WHERE path IN ('@nights/a.edf', '@nights/b.edf')"),
      ==, 2);

  g_assert_no_errno (g_rename (here, there));
  g_assert_true (somno_roots_set ("nights", NULL, NULL));
  study = somno_library_get_study (library, 1, NULL);
  g_assert_null (somno_library_open_recording (library, study, &error));
  g_assert_nonnull (strstr (error->message, "nights"));

  g_assert_true (somno_roots_set ("nights", there, NULL));
  g_clear_pointer (&study, somno_study_free);
  study = somno_library_get_study (library, 1, NULL);
  opened = somno_library_open_recording (library, study, NULL);
  g_assert_cmpstr (somno_recording_get_fingerprint (opened), ==,
                   somno_recording_get_fingerprint (early));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  if (!somno_test_server_is_installed ())
    return somno_test_skip_all ("PostgreSQL is not installed");

  g_test_add_func ("/server/a-copy-there-and-back-is-whole", test_copy_there_and_back);
  g_test_add_func ("/server/commands-copy-and-back-up", test_commands_copy_and_back_up);
  g_test_add_func ("/server/a-password-is-never-told", test_password_is_never_told);
  g_test_add_func ("/server/a-foreign-database-is-left-alone", test_foreign_database_is_left_alone);
  g_test_add_func ("/server/others-commits-are-announced", test_others_commits_are_announced);
  g_test_add_data_func ("/server/a-commit-whose-answer-is-lost-is-confirmed", "",
                        test_commit_in_doubt);
  g_test_add_data_func ("/server/a-commit-that-is-lost-is-not-confirmed", NULL,
                        test_commit_in_doubt);
  g_test_add_func ("/server/models-reach-other-computers", test_models_reach_other_computers);
  g_test_add_func ("/server/recordings-are-found-under-roots",
                   test_recordings_are_found_under_roots);
  return g_test_run ();
}
