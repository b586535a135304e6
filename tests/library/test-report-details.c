#include "core/library/somno-report-details.h"

#include <string.h>

#include "core/library/somno-library-export.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

static gint64
get_revision (SomnoLibrary *library, gint64 study_id)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, NULL);

  return study->revision;
}

static void
test_referral (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W2");
  SomnoReferral given = { (char *) "Clinic 'A'; --", NULL, (char *) "Melatonin", 0, NAN };
  g_auto (SomnoReferral) read = SOMNO_REFERRAL_EMPTY;
  gint64 id = stored->study_id;
  gint64 revision = get_revision (library, id);

  for (guint i = 0; i < 2; i++)
    g_assert_true (somno_library_set_referral (library, SOMNO_TEST_ACTOR, id, &given, NULL));
  g_assert_cmpint (get_revision (library, id), ==, revision + 1);

  for (const double *score = (const double[]){ -1, 25, 3.5, 0 }; *score != 0; score++)
    g_assert_false (somno_library_set_referral (
        library, SOMNO_TEST_ACTOR, id, &(SomnoReferral){ .epworth = *score, .bmi = NAN }, NULL));

  g_assert_true (somno_library_get_referral (library, id, &read, NULL));
  g_assert_cmpstr (read.referrer, ==, given.referrer);
  g_assert_cmpstr (read.indication, ==, "");
  g_assert_cmpfloat (read.epworth, ==, 0);
  g_assert_true (isnan (read.bmi));
}

static void
test_pinned_pages (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W2");
  g_autoptr (GPtrArray) both = NULL;
  g_autoptr (GPtrArray) left = NULL;
  gint64 id = stored->study_id;

  for (SomnoTime start = 5 * SOMNO_HOUR; start > 3 * SOMNO_HOUR; start -= SOMNO_HOUR)
    g_assert_true (somno_library_pin_page (
        library, SOMNO_TEST_ACTOR, id,
        &(SomnoPinnedPage){ 0, { { start, start + SOMNO_EPOCH }, { 1, 2 } }, (char *) "{}" },
        NULL));

  both = somno_library_list_pinned_pages (library, id, NULL);
  g_assert_cmpuint (both->len, ==, 2);
  g_assert_true (somno_library_unpin_page (library, SOMNO_TEST_ACTOR, id,
                                           ((SomnoPinnedPage *) both->pdata[0])->id, NULL));
  left = somno_library_list_pinned_pages (library, id, NULL);
  g_assert_cmpuint (left->len, ==, 1);
  g_assert_cmpint (((SomnoPinnedPage *) left->pdata[0])->spans[0].start, ==, 5 * SOMNO_HOUR);
}

static void
test_anonymous_export (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W2");
  SomnoReferral given = { (char *) "Private", (char *) "Private", (char *) "Private", 9, 31.75 };
  g_autofree char *folder = somno_test_scratch_path ("export");
  g_autoptr (GDir) files = NULL;
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);
  guint n_files = 0;

  g_assert_true (
      somno_library_set_referral (library, SOMNO_TEST_ACTOR, stored->study_id, &given, NULL));
  g_assert_true (somno_library_export (library, SOMNO_TEST_ACTOR, folder, FALSE, written, NULL));
  files = g_dir_open (folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name (files)) != NULL; n_files++)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autofree char *text = NULL;

      g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
      g_assert_true (strstr (text, "Private") == NULL && strstr (text, "31.75") == NULL);
    }
  g_assert_cmpuint (n_files, >, 1);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/report-details/a-referral-is-kept-and-checked", test_referral);
  g_test_add_func ("/report-details/pinned-pages-are-in-the-order-of-the-night", test_pinned_pages);
  g_test_add_func ("/report-details/an-anonymous-export-has-no-referral", test_anonymous_export);
  return g_test_run ();
}
