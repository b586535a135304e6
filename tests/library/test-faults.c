/* What the library does when the disk, the file or the recording lets it down. */

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-location.h"
#include "core/library/somno-schema.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define commit somno_test_library_commit
#define assert_stages somno_test_library_assert_stages

#define NOBODY 65534
#define PAGE_SIZE 4096

/* Makes a library whose one scoring is "W2", closes it and returns the scoring's id. */
static gint64
make_library (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "22");

  commit (library, stored, somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_W));
  g_assert_true (somno_library_back_up_daily (library, NULL, NULL));
  return stored->id;
}

static gboolean
run_script (SomnoLibrary *library, const char *script)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_WRITING);

  somno_sql_run_script (transaction, script);
  return somno_transaction_end (transaction, NULL);
}

static GBytes *
read_file (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);

  return g_file_load_bytes (file, NULL, NULL, NULL);
}

static SomnoEdit *
make_large_edit (const SomnoScoring *scoring)
{
  g_autofree char *stages = g_strnfill (3000, 'R');
  g_autoptr (SomnoScoring) imported = somno_test_scoring_new (stages);

  return somno_edit_replace (scoring, imported);
}

static void
test_full_disk (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_library_load_scoring (library, id, NULL, NULL);
  g_autoptr (SomnoEdit) edit = make_large_edit (stored->scoring);
  g_autoptr (GError) error = NULL;

  g_assert_true (run_script (library, "PRAGMA max_page_count = 1"));
  g_assert_false (somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FULL);
  g_assert_cmpuint (stored->scoring->epochs->len, ==, 2);
  assert_stages (library, id, "W2");

  g_assert_true (run_script (library, "PRAGMA max_page_count = 100000"));
  g_assert_true (somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, NULL));
  g_assert_cmpuint (stored->scoring->epochs->len, ==, 3000);
}

static void
test_failing_write (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_library_load_scoring (library, id, NULL, NULL);
  g_autoptr (SomnoEdit) edit = make_large_edit (stored->scoring);
  g_autofree char *backup = somno_test_scratch_path ("backup.db");
  g_autoptr (GBytes) kept = NULL;
  struct rlimit usual;
  gboolean committed, backed_up;

  g_assert_true (g_file_set_contents (backup, "earlier", -1, NULL));
  signal (SIGXFSZ, SIG_IGN);
  g_assert_no_errno (getrlimit (RLIMIT_FSIZE, &usual));
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 10 * PAGE_SIZE, usual.rlim_max }));
  committed = somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, NULL);
  backed_up = somno_library_back_up (library, backup, NULL, NULL);
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &usual));

  g_assert_false (committed);
  g_assert_false (backed_up);
  assert_stages (library, id, "W2");
  kept = read_file (backup);
  g_assert_cmpuint (g_bytes_get_size (kept), ==, strlen ("earlier"));
}

/* The test's own folders are closed to others, and root may write anywhere. */
static void
test_read_only (gconstpointer stored_library)
{
  gint64 id = make_library ();
  g_autofree char *backup = stored_library != NULL ? somno_test_source_path (stored_library)
                                                   : somno_library_find_backup (NULL, NULL);
  g_autofree char *folder = g_strdup (P_tmpdir "/somnoscore-test-XXXXXX");
  g_autofree char *path = g_build_filename (g_mkdtemp (folder), "library.db", NULL);
  g_autoptr (GBytes) contents = read_file (backup);
  g_autoptr (SomnoLibrary) library = NULL;
  g_autoptr (SomnoStoredScoring) stored = NULL;
  g_autoptr (SomnoEdit) edit = NULL;
  g_autoptr (GError) error = NULL;
  uid_t user = geteuid ();

  g_assert_true (g_file_set_contents (path, g_bytes_get_data (contents, NULL),
                                      (gssize) g_bytes_get_size (contents), NULL));
  g_assert_no_errno (g_chmod (path, 0444));
  g_assert_no_errno (g_chmod (folder, 0555));
  g_assert_no_errno (seteuid (user == 0 ? NOBODY : user));

  library = somno_library_open (path, &error);
  g_assert_no_error (error);
  stored = somno_library_load_scoring (library, id, NULL, NULL);
  edit = somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_R);
  g_assert_false (somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_READ_ONLY);
  g_assert_cmpint (somno_scoring_get_stage (stored->scoring, 0), ==, SOMNO_STAGE_W);

  g_assert_no_errno (seteuid (user));
  g_assert_no_errno (g_chmod (folder, 0700));
  g_assert_no_errno (g_unlink (path));
  g_assert_no_errno (g_rmdir (folder));
}

static void
test_recording_goes (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "2222");
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, stored->study_id, NULL);
  g_autoptr (GError) unreadable = NULL;
  g_autoptr (GError) changed = NULL;
  float sample;

  g_assert_no_errno (truncate (study->path, 3 * PAGE_SIZE));
  g_assert_false (somno_recording_read (stored->recording, 0, 11000, 1, &sample, &unreadable));
  g_assert_nonnull (strstr (unreadable->message, "Patient A.edf"));
  commit (library, stored, somno_edit_set_stage (stored->scoring, 3, SOMNO_STAGE_R));
  g_assert_null (somno_library_open_recording (library, study, &changed));
  g_assert_error (changed, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND);

  g_assert_no_errno (g_unlink (study->path));
  commit (library, stored, somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_W));
  assert_stages (library, stored->id, "W22R");
}

static void
test_damage (gconstpointer first_page)
{
  gint64 id = make_library ();
  g_autofree char *path = somno_location_get_default (NULL);
  g_autofree char *noise = g_strnfill (40 * PAGE_SIZE, 'x');
  g_autofree char *backup = NULL;
  g_autoptr (SomnoLibrary) library = NULL;
  g_autoptr (GError) error = NULL;
  int fd = g_open (path, O_WRONLY, 0);

  g_assert_cmpint (pwrite (fd, noise, strlen (noise), GPOINTER_TO_INT (first_page) * PAGE_SIZE), >,
                   0);
  g_assert_no_errno (close (fd));

  /* A damaged library must never become the latest backup. */
  library = somno_library_open (NULL, &error);
  if (library != NULL)
    g_assert_false (somno_library_keep_backup (library, "daily", NULL, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED);
  g_clear_object (&library);

  backup = somno_library_find_backup (NULL, NULL);
  g_assert_true (somno_library_restore (NULL, SOMNO_TEST_ACTOR, backup, NULL, NULL));
  library = somno_test_library_open ();
  assert_stages (library, id, "W2");
}

static void
test_restore_while_open (void)
{
  gint64 id = make_library ();
  g_autofree char *backup = somno_library_find_backup (NULL, NULL);
  g_autofree char *empty = somno_test_scratch_path ("empty.db");
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_library_load_scoring (library, id, NULL, NULL);
  g_autofree char *replaced = NULL;

  commit (library, stored, somno_edit_set_stage (stored->scoring, 1, SOMNO_STAGE_R));
  g_assert_true (g_file_set_contents (empty, "", 0, NULL));
  g_assert_false (somno_library_restore (NULL, SOMNO_TEST_ACTOR, empty, NULL, NULL));
  g_assert_false (somno_library_back_up (library, somno_library_get_path (library), NULL, NULL));
  assert_stages (library, id, "WR");

  g_assert_true (somno_library_restore (NULL, SOMNO_TEST_ACTOR, backup, NULL, NULL));
  assert_stages (library, id, "W2");

  replaced = somno_library_find_backup (NULL, NULL);
  g_assert_true (somno_library_restore (NULL, SOMNO_TEST_ACTOR, replaced, NULL, NULL));
  assert_stages (library, id, "WR");
}

static void
test_newer_version (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_location_get_default (NULL);
  g_autoptr (GBytes) before = NULL;
  g_autoptr (GBytes) after = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_true (run_script (library, "PRAGMA user_version = 1000"));
  g_clear_object (&library);
  before = read_file (path);

  g_assert_null (somno_library_open (NULL, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_TOO_NEW);
  after = read_file (path);
  g_assert_true (g_bytes_equal (before, after));
}

static gboolean
migrate_with (SomnoLibrary *library, const char *script)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autoptr (SomnoDatabase) database =
      somno_database_connect (somno_library_get_path (library), "", SOMNO_CONNECT_TO_WRITE, NULL);
  g_auto (GStrv) migrations = NULL;

  g_strv_builder_addv (builder, (const char **) somno_library_migrations);
  g_strv_builder_add (builder, script);
  migrations = g_strv_builder_end (builder);
  return somno_schema_migrate (database, (const char *const *) migrations, NULL);
}

static void
test_migration (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();

  g_assert_false (migrate_with (library, "UPDATE epochs SET stage = 4; SELECT * FROM nowhere"));
  assert_stages (library, id, "W2");
  g_assert_true (migrate_with (library, "UPDATE epochs SET stage = 4"));
  assert_stages (library, id, "RR");
}

static void
test_log_is_append_only (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (GError) error = NULL;

  g_assert_false (run_script (library, "UPDATE edits SET who = 'Scorer B'"));
  g_assert_false (run_script (library, "DELETE FROM edit_epochs"));

  g_assert_true (run_script (library, "UPDATE epochs SET stage = 99"));
  g_assert_null (somno_library_load_scoring (library, id, NULL, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED);
  g_assert_true (somno_library_remove_study (library, SOMNO_TEST_ACTOR, 1, NULL));
}

static void
test_changes_are_logged (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoActor actor = somno_actor_named ("B");
  g_autoptr (GString) log = g_string_new (NULL);
  g_autoptr (SomnoTransaction) transaction = NULL;
  g_autoptr (SomnoRows) rows = NULL;

  for (guint i = 0; i < 2; i++)
    somno_library_set_patient (library, actor, 1, &(SomnoPatient){ "C", .weight_kg = NAN }, NULL);
  somno_library_set_study_text (library, actor, 1, SOMNO_STUDY_TEXT_NOTES, "Slept.", NULL);
  somno_library_set_overrides (library, actor, 1, NULL, 0, NULL);
  somno_library_set_reference (library, actor, 1, id, NULL);
  somno_library_set_setting (library, actor, "paper", "a4", NULL);
  somno_library_set_text (library, actor, "montage", "Mine", "", NULL);
  g_assert_false (somno_library_remove_scoring (library, actor, id, NULL));
  somno_library_remove_study (library, actor, 1, NULL);
  g_assert_false (run_script (library, "UPDATE changes SET who = 'A'"));
  g_assert_false (run_script (library, "DELETE FROM changes"));

  transaction = somno_transaction_begin (library, SOMNO_READING);
  rows = somno_sql_query (
      transaction,
      "SELECT who || ' ' || action || coalesce (' ' || subject, '') FROM changes ORDER BY id", "");
  while (somno_rows_next (rows))
    g_string_append_printf (log, "%s; ", somno_rows_text (rows));
  g_assert_cmpstr (
      log->str, ==,
      "Scorer A add-study; Scorer A add-scoring 1; Scorer A propose 1; B set-patient; "
      "B set-study-text notes; B set-channels; B set-reference 1; B set-setting paper; "
      "B save-text Mine; B remove-study; ");
}

static void
test_failed_read (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (GError) error = NULL;

  g_assert_true (run_script (library, "DROP TABLE settings; DROP TABLE texts"));
  g_assert_null (somno_library_get_setting (library, "hypopnea-rule", &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED);
  g_assert_null (somno_library_list_texts (library, "montage", NULL));
}

/* In a page that listing does not read, on a day that has its backup already. */
static void
test_hidden_damage (void)
{
  gint64 id = make_library ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *path = somno_location_get_default (NULL);
  g_autofree char *folder = somno_test_scratch_path ("export");
  SomnoTransaction *transaction = somno_transaction_begin (library, SOMNO_READING);
  gint64 page = somno_sql_get (transaction,
                               "SELECT rootpage FROM sqlite_schema WHERE name = 'edit_epochs'", "");
  g_auto (SomnoTestRun) listed = { 0 };
  g_auto (SomnoTestRun) exported = { 0 };
  int fd = g_open (path, O_WRONLY, 0);

  assert_stages (library, id, "W2");
  somno_transaction_free (transaction);
  g_clear_object (&library);
  g_assert_cmpint (pwrite (fd, "xxxx", 4, (page - 1) * PAGE_SIZE), ==, 4);
  g_assert_no_errno (close (fd));

  listed = somno_test_cli ("library", "list", NULL);
  g_assert_cmpint (listed.status, ==, 1);
  g_assert_nonnull (strstr (listed.err, "damaged"));
  g_assert_nonnull (strstr (listed.err, "library restore"));

  exported = somno_test_cli ("library", "export", "--out", folder, NULL);
  g_assert_cmpint (exported.status, ==, 0);
  g_assert_nonnull (strstr (exported.err, "damaged"));
}

/* SQLite takes an empty file for a new database. */
static void
test_emptied_library (void)
{
  g_autofree char *path = somno_location_get_default (NULL);
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (GError) error = NULL;

  g_assert_true (somno_library_keep_backup (library, "daily", NULL, NULL));
  g_clear_object (&library);
  g_assert_true (g_file_set_contents (path, "", 0, NULL));

  g_assert_null (somno_library_open (NULL, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_DAMAGED);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/faults/a-full-disk-changes-nothing", test_full_disk);
  g_test_add_func ("/faults/a-failing-write-changes-nothing", test_failing_write);
  g_test_add_data_func ("/faults/a-read-only-library-can-be-read", NULL, test_read_only);
  g_test_add_data_func ("/faults/a-read-only-library-of-format-1-can-be-read",
                        "tests/library/format-1.db", test_read_only);
  g_test_add_func ("/faults/hidden-damage-is-said-at-the-next-start", test_hidden_damage);
  g_test_add_func ("/faults/a-failed-read-is-no-default", test_failed_read);
  g_test_add_func ("/faults/every-change-is-logged-for-good", test_changes_are_logged);
  g_test_add_func ("/faults/edits-outlive-a-recording-that-shrinks-or-goes", test_recording_goes);
  g_test_add_data_func ("/faults/a-damaged-header-is-restored", GINT_TO_POINTER (0), test_damage);
  g_test_add_data_func ("/faults/damaged-tables-are-restored", GINT_TO_POINTER (6), test_damage);
  g_test_add_func ("/faults/restoring-keeps-what-it-replaces", test_restore_while_open);
  g_test_add_func ("/faults/a-newer-library-is-refused-unchanged", test_newer_version);
  g_test_add_func ("/faults/migration-is-all-or-nothing", test_migration);
  g_test_add_func ("/faults/the-log-is-append-only", test_log_is_append_only);
  g_test_add_func ("/faults/an-emptied-library-is-damaged", test_emptied_library);
  return g_test_run ();
}
