/* A library of each format version is stored beside this file, as that version wrote it. They all
 * hold the same synthetic study, and never change. */

#include "core/library/somno-library-private.h"
#include "core/library/somno-schema.h"
#include "core/library/somno-signed-report.h"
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

static void
test_contents (gconstpointer version)
{
  g_autoptr (SomnoLibrary) library = open_stored (GPOINTER_TO_UINT (version));
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("night.edf", "Patient A", 4);
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, 1, NULL);
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_scoring (library, study->clinical_id, NULL, NULL);
  g_autoptr (GPtrArray) signatures = somno_library_list_signatures (library, study->id, NULL);
  g_autoptr (SomnoEdit) redone = NULL;

  g_assert_cmpint (somno_library_find_study (library, recording, NULL), ==, study->id);
  g_assert_cmpint (study->status, ==, SOMNO_STUDY_SIGNED);
  g_assert_cmpfloat (study->ahi, ==, 40);
  g_assert_cmpstr (((SomnoSignature *) signatures->pdata[0])->signer, ==, "Physician A");
  g_assert_cmpint (somno_scoring_get_epoch (stored->scoring, 1)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_get_event (stored->scoring, 0)->type, ==, SOMNO_EVENT_HYPOPNEA);
  somno_test_library_assert_stages (library, stored->id, "W122");

  redone = somno_library_step (library, SOMNO_TEST_ACTOR, stored, SOMNO_LOG_REDO, NULL);
  g_assert_cmpint (redone->kind, ==, SOMNO_EDIT_SET_STAGE);
  somno_test_library_assert_stages (library, stored->id, "W12R");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  for (guint version = 1; somno_library_migrations[version] != NULL; version++)
    {
      g_autofree char *schema = g_strdup_printf ("/formats/%u/has-the-present-schema", version);
      g_autofree char *contents = g_strdup_printf ("/formats/%u/keeps-its-study-and-log", version);

      g_test_add_data_func (schema, GUINT_TO_POINTER (version), test_schema);
      g_test_add_data_func (contents, GUINT_TO_POINTER (version), test_contents);
    }

  return g_test_run ();
}
