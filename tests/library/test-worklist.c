#include "core/library/somno-listing.h"
#include "core/library/somno-worklist.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

#define ACTOR SOMNO_TEST_ACTOR
#define QUERY(...) ((SomnoStudyQuery){ .severity = SOMNO_SEVERITY_NOT_APPLICABLE, __VA_ARGS__ })

static void
rename_patient (SomnoLibrary *library, gint64 id, const char *name)
{
  SomnoPatient patient = { (char *) name, .height_cm = NAN, .weight_kg = NAN };

  g_assert_true (somno_library_set_patient (library, ACTOR, id, &patient, NULL));
}

static SomnoLibrary *
make_library (void)
{
  const char *const names[] = { "Night 10", "Zoë 100%", "night 2", "Émile" };
  SomnoLibrary *library = somno_test_library_open ();

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      somno_stored_scoring_free (
          somno_test_library_add (library, (char[]){ 'P', (char) ('a' + i), 0 }, "W222"));
      rename_patient (library, i + 1, names[i]);
    }

  return library;
}

/* @ids has a digit for each study. */
static void
assert_lists (SomnoLibrary *library, SomnoStudyQuery query, const char *ids, guint n_matching)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoListing) listing = somno_library_list_work (library, ACTOR, &query, &error);
  g_autoptr (GString) listed = g_string_new (NULL);

  g_assert_no_error (error);
  for (guint i = 0; i < listing->studies->len; i++)
    g_string_append_c (listed, (char) ('0' + ((SomnoStudy *) listing->studies->pdata[i])->id));
  g_assert_cmpstr (listed->str, ==, ids);
  g_assert_cmpuint (listing->n_matching, ==, n_matching);
  g_assert_cmpuint (listing->n_all, ==, 4);
}

/* Sorting by patient makes the library index its studies, so the second round searches in SQL. */
static void
test_searching (void)
{
  g_autoptr (SomnoLibrary) library = make_library ();

  for (int round = 0; round < 2; round++)
    {
      assert_lists (library, QUERY (.words = "ZOE"), "2", 1);
      assert_lists (library, QUERY (.words = "%"), "2", 1);
      assert_lists (library, QUERY (.words = "n_ght '"), "", 0);
      assert_lists (library, QUERY (.words = "night", .limit = 1), "3", 2);
      assert_lists (library, QUERY (.words = "e d f . mile"), "4", 1);
      assert_lists (library, (SomnoStudyQuery){ .severity = SOMNO_SEVERITY_SEVERE }, "", 0);
      assert_lists (library, QUERY (.order = SOMNO_ORDER_PATIENT), "4312", 4);
    }

  rename_patient (library, 1, "Zoe B");
  assert_lists (library, QUERY (.words = "zoe"), "21", 2);
  assert_lists (library, QUERY (.words = "night"), "3", 1);
  for (SomnoStudyOrder order = SOMNO_ORDER_DATE; order <= SOMNO_ORDER_QUALITY; order++)
    if (order != SOMNO_ORDER_WAITING)
      assert_lists (library, QUERY (.order = order), "4321", 4);
}

static void
test_states (void)
{
  g_autoptr (SomnoLibrary) library = make_library ();
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_clinical (library, ACTOR, 3, NULL, NULL);

  assert_lists (library, QUERY (.limit = 3), "432", 4);
  g_assert_true (somno_library_assign (library, ACTOR, 2, "Scorer A", NULL));
  g_assert_true (somno_library_assign (library, ACTOR, 1, "Scorer B", NULL));
  assert_lists (library, QUERY (.limit = 0), "2431", 4);
  assert_lists (library, QUERY (.only_mine = TRUE), "2", 1);

  somno_test_library_commit (library, stored,
                             somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_R));
  assert_lists (library, QUERY (.states = 1 << SOMNO_WORK_SCORING), "3", 1);
  g_assert_true (somno_library_set_work_state (library, ACTOR, 3, SOMNO_WORK_READY, NULL));
  assert_lists (library, QUERY (.states = 1 << SOMNO_WORK_READY, .order = SOMNO_ORDER_WAITING), "3",
                1);
  g_assert_false (somno_library_set_work_state (library, ACTOR, 3, SOMNO_WORK_SENT, NULL));
}

static void
assert_visitors (SomnoLibrary *library, const char *names)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, 1, NULL);

  g_assert_cmpstr (study->visitors, ==, names);
}

static void
test_visits (void)
{
  g_autoptr (SomnoLibrary) here = make_library ();
  g_autoptr (SomnoLibrary) there = somno_test_library_open ();

  g_assert_true (somno_library_visit (there, ACTOR, 1, SOMNO_VISIT_OPEN, NULL));
  assert_visitors (here, "Scorer A");
  assert_visitors (there, "");
  g_assert_true (somno_library_visit (there, ACTOR, 1, SOMNO_VISIT_CLOSE, NULL));
  assert_visitors (here, "");

  g_assert_true (somno_library_add_arrival (there, "a mark", NULL));
  g_assert_true (somno_library_has_arrival (here, "a mark"));
}

/* An obstructive AHI of 6 is moderate in a child, and an AHI of 7 is mild in an adult. */
static void
test_grade (void)
{
  g_autoptr (SomnoRecording) recording = somno_test_recording_new ("a.edf", "A", 4);
  g_autoptr (SomnoStudy) study = somno_study_new (recording);

  study->ahi = 7;
  study->obstructive_ahi = 6;
  g_assert_cmpint (somno_study_get_severity (study), ==, SOMNO_SEVERITY_MILD);

  g_free (study->date);
  g_free (study->patient.birth_date);
  study->date = g_strdup ("2024-01-01");
  study->patient.birth_date = g_strdup ("2018-01-01");
  g_assert_cmpint (somno_study_get_severity (study), ==, SOMNO_SEVERITY_MODERATE);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/worklist/finds-and-sorts-indexed-and-changed-studies", test_searching);
  g_test_add_func ("/worklist/mine-come-first-and-states-follow-the-work", test_states);
  g_test_add_func ("/worklist/shows-who-else-has-a-study-open", test_visits);
  g_test_add_func ("/worklist/child-is-graded-by-the-obstructive-ahi", test_grade);
  return g_test_run ();
}
