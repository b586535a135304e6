#include "core/demo/somno-demo.h"
#include "core/library/somno-listing.h"
#include "core/library/somno-study-protocol.h"
#include "core/study/somno-intake.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

static void
test_choices_are_kept_and_followed (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Doe", "WW22");
  SomnoProtocolChoices choices = { somno_study_type_find ("hsat"), TRUE, 15, SOMNO_RULES_ADULT };
  g_autoptr (SomnoStudy) before = somno_library_get_study (library, stored->study_id, NULL);
  g_autoptr (SomnoStudy) after = NULL;
  g_autoptr (GError) error = NULL;
  SomnoProtocol protocol;

  g_assert_true (somno_library_set_choices (library, SOMNO_TEST_ACTOR, stored, &choices, NULL));
  after = somno_library_get_study (library, stored->study_id, NULL);
  protocol = somno_study_get_protocol (after, NULL, stored->scoring);
  g_assert_cmpstr (protocol.type->name, ==, "hsat");
  g_assert_cmpint (protocol.age_years, ==, 15);
  g_assert_cmpint (protocol.rules, ==, SOMNO_RULES_ADULT);
  g_assert_cmpfloat (before->tst_min, ==, 1);
  g_assert_true (isnan (after->tst_min));
  g_assert_cmpint (after->revision, >, before->revision);

  choices = (SomnoProtocolChoices){ NULL, TRUE, 40, SOMNO_RULES_CHILD };
  g_assert_false (somno_library_set_choices (library, SOMNO_TEST_ACTOR, stored, &choices, &error));
  g_assert_nonnull (strstr (error->message, "from 13"));
}

static SomnoStudy *
add_demo (SomnoLibrary *library, const char *type, guint32 seed, SomnoTime length)
{
  SomnoDemoOptions options = { seed, length, .type = somno_study_type_find (type) };
  g_autofree char *name = g_strdup_printf ("%s-%u.edf", type, seed);
  g_autofree char *path = somno_test_scratch_path (name);
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  SomnoStudy *study = somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, NULL);

  somno_stored_scoring_free (
      somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study->id, recording, NULL));
  return study;
}

/* The demo's night starts at 22:45, and its MSLT at 08:55 the next day. */
static void
test_related_are_of_one_patient_and_time (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStudy) night = add_demo (library, "psg", 1, SOMNO_MINUTE);
  g_autoptr (SomnoStudy) anothers_night = add_demo (library, "psg", 2, SOMNO_MINUTE);
  g_autoptr (SomnoStudy) weeks_before = add_demo (library, "hsat", 1, SOMNO_MINUTE);
  g_autoptr (SomnoStudy) naps = add_demo (library, "mslt", 1, SOMNO_MINUTE);
  g_autoptr (GPtrArray) related =
      somno_library_find_related (library, naps, somno_study_type_find ("mslt"), NULL);
  g_autoptr (GPtrArray) earlier =
      somno_library_find_related (library, night, somno_study_type_find ("titration"), NULL);
  const SomnoRelatedStudy *found = related->pdata[0];

  g_assert_cmpuint (related->len, ==, 1);
  g_assert_cmpint (found->study->id, ==, night->id);
  g_assert_cmpint (found->study->id, !=, anothers_night->id);
  g_assert_cmpint (found->offset, ==, -(10 * SOMNO_HOUR + 10 * SOMNO_MINUTE));
  g_assert_cmpuint (earlier->len, ==, 1);
  g_assert_cmpint (((SomnoRelatedStudy *) earlier->pdata[0])->study->id, ==, weeks_before->id);
}

static void
test_inferred_titration_has_no_severity (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStudy) added = add_demo (library, "titration", 1, SOMNO_HOUR);
  g_autoptr (SomnoStudy) study =
      somno_library_take_in (library, added->path, &(SomnoIntakeOptions){ SOMNO_TEST_ACTOR },
                             &(gboolean){ FALSE }, NULL, NULL, NULL);

  g_assert_true (study->is_treated);
  g_assert_cmpint (somno_study_get_severity (study), ==, SOMNO_SEVERITY_NOT_APPLICABLE);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/study-protocol/choices-are-kept-and-followed",
                   test_choices_are_kept_and_followed);
  g_test_add_func ("/study-protocol/related-are-of-one-patient-and-time",
                   test_related_are_of_one_patient_and_time);
  g_test_add_func ("/study-protocol/an-inferred-titration-has-no-severity",
                   test_inferred_titration_has_no_severity);
  return g_test_run ();
}
