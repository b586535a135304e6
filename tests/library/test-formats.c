/* A library of each released format is stored beside this file, as that release wrote it. They
 * never change, and all hold the same synthetic studies: a signed one with an undo history, and one
 * with a reference and a paused exam. */

#include "core/base/somno-task.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-practice-history.h"
#include "core/library/somno-practice-night.h"
#include "core/library/somno-schema.h"
#include "core/library/somno-signed-report.h"
#include "core/practice/somno-exam.h"
#include "core/study/somno-practice-records.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

static SomnoLibrary *
open_stored (guint version)
{
  g_autofree char *name = g_strdup_printf ("tests/library/format-%u.db", version);
  g_autofree char *stored_path = somno_test_source_path (name);
  g_autofree char *path = somno_test_scratch_path ("stored.db");
  g_autofree char *contents = NULL;
  gsize size;

  g_assert_true (g_file_get_contents (stored_path, &contents, &size, NULL));
  g_assert_true (g_file_set_contents (path, contents, (gssize) size, NULL));
  return somno_library_open (path, NULL);
}

static char *
read_schema (SomnoLibrary *library)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_READING);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT group_concat (sql, ';') FROM (SELECT sql FROM sqlite_schema ORDER BY name)", "");

  g_assert_true (somno_rows_next (rows));
  return g_strdup (somno_rows_text (rows));
}

/* Fails when a script that has been released is edited instead of followed by a new one. */
static void
test_schema (gconstpointer version)
{
  g_autoptr (SomnoLibrary) stored = open_stored (GPOINTER_TO_UINT (version));
  g_autoptr (SomnoLibrary) fresh = somno_test_library_open ();
  g_autofree char *migrated_schema = read_schema (stored);
  g_autofree char *fresh_schema = read_schema (fresh);

  g_assert_cmpstr (migrated_schema, ==, fresh_schema);
}

static SomnoStudyStatus
get_status (SomnoLibrary *library, gint64 study_id)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, NULL);

  return study->status;
}

static void
test_signed_study (gconstpointer version)
{
  g_autoptr (SomnoLibrary) library = open_stored (GPOINTER_TO_UINT (version));
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("night.edf", "Patient A", 4);
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, 1, NULL);
  g_autoptr (GPtrArray) signatures = somno_library_list_signatures (library, study->id, NULL);
  g_autoptr (GBytes) pdf = somno_library_get_signed_pdf (library, study->id, 1, NULL);
  g_autofree char *digest = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, pdf);
  g_autofree char *rule = somno_library_get_setting (library, "hypopnea-rule", NULL);
  g_autofree char *montage = somno_library_get_text (library, "montage", "Mine", NULL);
  g_autofree char *backup = somno_library_find_backup (somno_library_get_path (library), NULL);

  g_assert_cmpint (somno_library_find_study (library, recording, NULL), ==, study->id);
  g_assert_cmpint (study->status, ==, SOMNO_STUDY_SIGNED);
  g_assert_cmpfloat (study->ahi, ==, 40);
  g_assert_cmpstr (study->interpretation, ==, "A synthetic night.");
  g_assert_cmpstr (((SomnoSignature *) signatures->pdata[0])->signer, ==, "Physician A");
  g_assert_cmpstr (digest, ==, "05ea987a28733d026563296b198f58bb566bea7120816d88237a7f7b69ed4b67");
  g_assert_cmpstr (rule, ==, "1B");
  g_assert_cmpstr (montage, ==, "text");
  g_assert_true (somno_library_check (library, NULL, NULL));

  /* The copy from before the upgrade can be restored. */
  g_assert_true (g_str_has_suffix (backup, "before-upgrade.db"));
  g_assert_false (somno_library_remove_study (library, SOMNO_TEST_ACTOR, study->id, NULL));
  g_assert_true (somno_library_amend (library, SOMNO_TEST_ACTOR, study->id, "A reason", NULL));
  g_assert_cmpint (get_status (library, study->id), !=, SOMNO_STUDY_SIGNED);
  g_assert_true (somno_library_restore (somno_library_get_path (library), SOMNO_TEST_ACTOR, backup,
                                        NULL, NULL));
  g_assert_cmpint (get_status (library, study->id), ==, SOMNO_STUDY_SIGNED);
  somno_test_library_assert_stages (library, study->clinical_id, "W122");
}

static void
assert_step (SomnoLibrary *library, SomnoStoredScoring *stored, SomnoLogAction action,
             const char *stages, guint n_events)
{
  g_autoptr (SomnoEdit) edit = somno_library_step (library, SOMNO_TEST_ACTOR, stored, action, NULL);

  g_assert_nonnull (edit);
  somno_test_library_assert_stages (library, stored->id, stages);
  g_assert_cmpuint (stored->scoring->events->len, ==, n_events);
}

static void
test_history (gconstpointer version)
{
  g_autoptr (SomnoLibrary) library = open_stored (GPOINTER_TO_UINT (version));
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_clinical (library, SOMNO_TEST_ACTOR, 1, NULL, NULL);

  g_assert_cmpint (somno_scoring_get_epoch (stored->scoring, 1)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_get_event (stored->scoring, 0)->type, ==, SOMNO_EVENT_HYPOPNEA);
  g_assert_true (stored->can_undo && stored->can_redo);

  g_assert_true (somno_library_amend (library, SOMNO_TEST_ACTOR, 1, "A reason", NULL));
  assert_step (library, stored, SOMNO_LOG_REDO, "W12R", 1);
  g_assert_false (stored->can_redo);
  assert_step (library, stored, SOMNO_LOG_UNDO, "W122", 1);
  assert_step (library, stored, SOMNO_LOG_UNDO, "W122", 0);
  assert_step (library, stored, SOMNO_LOG_UNDO, "W222", 0);
  g_assert_false (stored->can_undo);
}

/* Of 200 epochs of N2, 57 were answered before the pause, 7 of them wrongly. */
static void
on_resumed (GObject *source, GAsyncResult *result, gpointer session)
{
  *(SomnoPracticeSession **) session = somno_practice_open_finish (result, NULL);
}

static void
test_paused_exam (gconstpointer version)
{
  g_autoptr (SomnoLibrary) library = open_stored (GPOINTER_TO_UINT (version));
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("night.edf", "Patient B", 200);
  g_autoptr (GPtrArray) history = somno_library_load_history (library, "Trainee A", NULL);
  SomnoPractice *exam = somno_exam_find_paused (history);
  g_autoptr (GArray) overrides = somno_library_get_overrides (library, exam->study_id, NULL);
  g_autoptr (SomnoPracticeSession) session = NULL;
  g_autoptr (GPtrArray) later = NULL;

  g_assert_cmpint (g_array_index (overrides, SomnoChannelOverride, 0).role, ==, SOMNO_ROLE_SPO2);
  g_assert_true (
      somno_library_relink_study (library, SOMNO_TEST_ACTOR, exam->study_id, recording, NULL));
  somno_practice_resume_async (library, SOMNO_TEST_ACTOR, "Trainee A", NULL, on_resumed, &session);
  somno_task_queue_drain (library);
  g_assert_cmpuint (somno_practice_session_get_practice (session)->position, ==, 57);
  g_assert_null (somno_practice_night_load (library, exam->study_id, NULL));
  g_assert_cmpfloat (exam->match_mark_pct, ==, 50);
  g_assert_cmpuint (exam->position, ==, 57);
  g_assert_cmpint (somno_scoring_get_event (exam->key, 0)->type, ==, SOMNO_EVENT_HYPOPNEA);
  g_assert_cmpstr (somno_scoring_get_event (exam->marks, 0)->channel, ==, "Thermistor");

  for (guint i = exam->position; i < exam->questions->len; i++)
    {
      somno_practice_get_question (exam, i)->given = SOMNO_STAGE_N2;
      somno_practice_get_question (exam, i)->answered = TRUE;
    }
  exam->finished_s = exam->started_s + 1;
  g_assert_true (somno_library_save_practice (library, SOMNO_TEST_ACTOR, exam, NULL));

  later = somno_library_load_history (library, "Trainee A", NULL);
  g_assert_null (somno_exam_find_paused (later));
  g_assert_cmpuint (somno_practice_grade (later->pdata[0]).n_right, ==, 193);
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name;
    GTestDataFunc func;
  } tests[] = {
    { "has-the-present-schema", test_schema },
    { "keeps-its-signed-study", test_signed_study },
    { "undoes-and-redoes", test_history },
    { "resumes-its-exam", test_paused_exam },
  };

  somno_test_init (&argc, &argv);
  for (guint version = 1; somno_library_migrations[version] != NULL; version++)
    for (guint i = 0; i < G_N_ELEMENTS (tests); i++)
      {
        g_autofree char *path = g_strdup_printf ("/formats/%u/%s", version, tests[i].name);

        g_test_add_data_func (path, GUINT_TO_POINTER (version), tests[i].func);
      }

  return g_test_run ();
}
