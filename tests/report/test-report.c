#include "core/report/somno-report.h"

#include "core/base/somno-output.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-pdf.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define commit somno_test_library_commit

/* Ten minutes with eight of sleep and three apneas: an AHI of 22.5. */
typedef struct
{
  SomnoLibrary *library;
  SomnoStoredScoring *stored;
  SomnoReportSignals *signals;
} Night;

static void
set_up (Night *night, gconstpointer data)
{
  night->library = somno_test_library_open ();
  night->stored = somno_test_library_add (night->library, "Patient A", "WW111222333233RRRRWW");
  night->signals = somno_report_signals_new (night->stored->recording, NULL, NULL);

  for (SomnoTime start = 2 * SOMNO_MINUTE; data == NULL && start < 5 * SOMNO_MINUTE;
       start += SOMNO_MINUTE)
    {
      SomnoEvent apnea =
          somno_event_make (SOMNO_EVENT_CENTRAL_APNEA, (SomnoSpan){ start, start + SOMNO_EPOCH });

      commit (night->library, night->stored, somno_edit_add_event (night->stored->scoring, &apnea));
    }
}

static void
tear_down (Night *night, gconstpointer data)
{
  somno_report_signals_unref (night->signals);
  somno_stored_scoring_free (night->stored);
  g_object_unref (night->library);
}

static SomnoReport *
load (const Night *night)
{
  return somno_report_load (night->library, night->stored->study_id, night->signals, NULL);
}

static GBytes *
get_pdf (const Night *night)
{
  g_autoptr (SomnoReport) report = load (night);

  return somno_report_get_pdf (report, night->library, NULL);
}

/* The report's text with single spaces, or NULL when the test is skipped. */
static char *
read_report (const Night *night)
{
  g_autofree char *path = somno_test_scratch_path ("report.pdf");
  g_autoptr (GBytes) pdf = get_pdf (night);
  g_autoptr (GRegex) spaces = g_regex_new ("[ \n]+", 0, 0, NULL);
  g_autofree char *text = NULL;

  g_assert_true (
      somno_output_save (path, g_bytes_get_data (pdf, NULL), g_bytes_get_size (pdf), NULL));
  text = somno_test_pdf_read_text (path);
  return text != NULL ? g_regex_replace_literal (spaces, text, -1, 0, " ", 0, NULL) : NULL;
}

static void
assert_has (const char *text, const char *part)
{
  if (text != NULL && strstr (text, part) == NULL)
    g_error ("“%s” is not in the report:\n%s", part, text);
}

static void
test_first_page (Night *night, gconstpointer data)
{
  g_autofree char *text = read_report (night);

  if (text == NULL)
    return;

  assert_has (text, "Central apnea 3 22.5 30 30");
  *strchr (text, '\f') = '\0';
  for (const char *const *part =
           (const char *[]){ "Patient A", "2024-03-14", "23:00 to 23:10", "22.5",
                             "Inadequate study", "0 h 08 min", "80.0%", "95%", "6 of 9", "DRAFT",
                             "Model A", "20 labels are not reviewed",
                             "not a certified medical device", NULL };
       *part != NULL; part++)
    assert_has (text, *part);
}

static void
test_unscored_breathing (Night *night, gconstpointer data)
{
  g_autofree char *text = read_report (night);

  assert_has (text, "Breathing was not scored");
  g_assert_true (text == NULL || strstr (text, "Normal") == NULL);
}

static void
test_child (Night *night, gconstpointer data)
{
  SomnoPatient patient = { .birth_date = (char *) "2006-03-15", .height_cm = NAN };
  g_autofree char *text = NULL;

  g_assert_true (somno_library_set_patient (night->library, SOMNO_TEST_ACTOR,
                                            night->stored->study_id, &patient, NULL));
  text = read_report (night);
  assert_has (text, "17 years");
  g_assert_true (text == NULL || strstr (text, "Moderate") == NULL);
}

static void
test_split_night (Night *night, gconstpointer data)
{
  g_autofree char *text = NULL;

  commit (
      night->library, night->stored,
      somno_edit_set_mark (night->stored->scoring, SOMNO_EVENT_TREATMENT_START, 5 * SOMNO_MINUTE));
  text = read_report (night);

  /* All three apneas lie in the four minutes of sleep before treatment. */
  assert_has (text, "AHI 45.0/h 0.0/h 22.5/h");
  assert_has (text, "The AHI rests on 4 min of sleep.");
}

static void
test_text_as_typed (Night *night, gconstpointer data)
{
  SomnoPatient patient = { (char *) "<b>Пациент</b> & Ασθενής %s", .height_cm = 200,
                           .weight_kg = 100 };
  g_autoptr (GBytes) not_png = g_bytes_new_static ("text", 4);
  SomnoLetterhead letterhead = { SOMNO_PAPER_LETTER, (char *) "Lab <i>A</i>", not_png };
  g_autoptr (GString) notes = g_string_new (NULL);
  g_autoptr (SomnoReport) report = NULL;
  g_autoptr (SomnoPages) pages = NULL;
  g_autofree char *text = NULL;

  for (guint line = 1; line <= 150; line++)
    g_string_append_printf (notes, "Line %u &amp;\n", line);
  g_assert_true (somno_library_set_patient (night->library, SOMNO_TEST_ACTOR,
                                            night->stored->study_id, &patient, NULL));
  g_assert_true (somno_library_set_study_text (night->library, SOMNO_TEST_ACTOR,
                                               night->stored->study_id, SOMNO_STUDY_TEXT_NOTES,
                                               notes->str, NULL));
  g_assert_true (somno_letterhead_save (&letterhead, night->library, SOMNO_TEST_ACTOR, NULL));

  report = load (night);
  pages = somno_report_lay_out (report);
  g_assert_cmpfloat (somno_pages_get_paper (pages).height, ==, 11 * 72);
  g_assert_cmpuint (somno_pages_get_count (pages), >=, 4);

  text = read_report (night);
  assert_has (text, patient.name);
  assert_has (text, letterhead.lab_name);
  assert_has (text, "25.0 (200 cm, 100 kg)");
  assert_has (text, "Line 150 &amp;");
}

static void
test_versions (Night *night, gconstpointer data)
{
  gint64 study_id = night->stored->study_id;
  g_autoptr (SomnoReport) first = load (night);
  g_autoptr (SomnoReport) second = NULL;
  g_autoptr (GBytes) signed_pdf = NULL;
  g_autoptr (GBytes) kept_pdf = NULL;
  g_autoptr (GPtrArray) scorings = NULL;
  g_autoptr (SomnoStoredScoring) frozen = NULL;
  g_autoptr (SomnoEdit) thaw = NULL;
  g_autofree char *text = NULL;

  g_assert_false (somno_report_sign (first, night->library, SOMNO_TEST_ACTOR, "Physician A", NULL));
  first->inadequacy_acknowledged = TRUE;
  g_assert_false (somno_report_sign (first, night->library, SOMNO_TEST_ACTOR, " ", NULL));
  g_assert_true (somno_report_sign (first, night->library, SOMNO_TEST_ACTOR, "Physician A", NULL));
  signed_pdf = get_pdf (night);

  g_assert_true (somno_library_amend (night->library, SOMNO_TEST_ACTOR, study_id, "Wake", NULL));
  commit (night->library, night->stored,
          somno_edit_set_stage (night->stored->scoring, 2, SOMNO_STAGE_W));
  second = load (night);
  g_assert_null (somno_report_get_signature (second));
  second->inadequacy_acknowledged = TRUE;
  g_assert_true (somno_report_sign (second, night->library, SOMNO_TEST_ACTOR, "Physician B", NULL));

  kept_pdf = somno_library_get_signed_pdf (night->library, study_id, 1, NULL);
  g_assert_true (g_bytes_equal (kept_pdf, signed_pdf));
  scorings = somno_library_list_scorings (night->library, study_id, NULL);
  frozen = somno_library_load_scoring (night->library,
                                       ((SomnoScoringInfo *) scorings->pdata[1])->id, NULL, NULL);
  thaw = somno_edit_set_stage (frozen->scoring, 0, SOMNO_STAGE_R);
  g_assert_false (somno_library_commit (night->library, SOMNO_TEST_ACTOR, frozen, thaw, NULL));
  g_assert_false (
      somno_library_remove_scoring (night->library, SOMNO_TEST_ACTOR, frozen->id, NULL));
  somno_test_library_assert_stages (night->library, frozen->id, "WW111222333233RRRRWW");

  text = read_report (night);
  assert_has (text, "Signed electronically by Physician B");
  assert_has (text, "version 2, which replaces");
  assert_has (text, "Reason: Wake");
  g_assert_true (text == NULL || strstr (text, "DRAFT") == NULL);
  g_assert_false (somno_library_remove_study (night->library, SOMNO_TEST_ACTOR, study_id, NULL));
}

static void
test_stale_signature (Night *night, gconstpointer data)
{
  g_autoptr (SomnoReport) seen = load (night);
  g_autoptr (GError) error = NULL;

  commit (night->library, night->stored,
          somno_edit_set_stage (night->stored->scoring, 2, SOMNO_STAGE_W));
  seen->inadequacy_acknowledged = TRUE;
  g_assert_false (
      somno_report_sign (seen, night->library, SOMNO_TEST_ACTOR, "Physician A", &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_CONFLICT);
}

static void
test_fields (Night *night, gconstpointer data)
{
  const char *typed = "AHI {ahi}, {severity}; {nothing} {ahi {referrer} <b>%s";
  SomnoReferral referral = { (char *) "Dr. {ahi}", NULL, (char *) "None & more", 14, 31.5 };
  gint64 id = night->stored->study_id;
  g_autoptr (SomnoReport) before = NULL;
  g_autoptr (SomnoReport) after = NULL;
  g_autofree char *impression = NULL;
  g_autofree char *text = NULL;

  g_assert_true (
      somno_library_set_referral (night->library, SOMNO_TEST_ACTOR, id, &referral, NULL));
  g_assert_true (somno_library_set_study_text (night->library, SOMNO_TEST_ACTOR, id,
                                               SOMNO_STUDY_TEXT_INTERPRETATION, typed, NULL));
  before = load (night);
  impression = somno_report_get_impression (before);
  g_assert_true (g_str_has_prefix (impression, "AHI 22.5/h, "));
  g_assert_true (g_str_has_suffix (impression, "; {nothing} {ahi Dr. {ahi} <b>%s"));

  /* Two more minutes of sleep: three apneas in ten. */
  for (guint i = 0; i < 4; i++)
    commit (night->library, night->stored,
            somno_edit_set_stage (night->stored->scoring, i < 2 ? i : 16 + i, SOMNO_STAGE_N1));
  after = load (night);
  g_assert_cmpstr (after->study->interpretation, ==, typed);

  if ((text = read_report (night)) == NULL)
    return;
  *strstr (text, "Apnea-hypopnea index") = '\0';
  for (const char *const *part =
           (const char *[]){ "AHI 18.0/h", "None & more", "14 of 24", "31.5", NULL };
       *part != NULL; part++)
    assert_has (text, *part);
}

static void
test_omitted_sections (Night *night, gconstpointer data)
{
  g_autofree char *whole = read_report (night);
  g_autofree char *text = NULL;

  g_assert_true (somno_report_save_omitted_sections (
      night->library, SOMNO_TEST_ACTOR, (const char *[]){ "stages", "signature", NULL }, NULL));
  text = read_report (night);
  assert_has (whole, "By stage");
  assert_has (text, "No physician has signed");
  g_assert_true (text == NULL || strstr (text, "By stage") == NULL);
}

static void
test_links (Night *night, gconstpointer data)
{
  SomnoEvent longest =
      somno_event_make (SOMNO_EVENT_MIXED_APNEA, (SomnoSpan){ 7 * SOMNO_MINUTE, 8 * SOMNO_MINUTE });
  g_autoptr (SomnoReport) report = NULL;
  g_autoptr (SomnoPages) pages = NULL;
  const SomnoLinkArea *areas;
  guint n_areas, n_checked = 0;

  commit (night->library, night->stored, somno_edit_add_event (night->stored->scoring, &longest));
  report = load (night);
  pages = somno_report_lay_out (report);
  areas = somno_pages_get_links (pages, &n_areas);
  for (const SomnoLinkArea *area = areas; area < areas + n_areas; area++)
    {
      SomnoSignalLink link;
      double minutes = area->length > 0                               ? 2.5
                       : g_strcmp0 (area->name, "Longest apnea") == 0 ? 7
                       : g_strcmp0 (area->name, "Sleep onset") == 0   ? 1
                                                                      : NAN;

      g_assert_nonnull (somno_pages_find_link (pages, area->page, area->box.x + area->box.width / 4,
                                               area->box.y + 1, &link));
      if (isnan (minutes))
        continue;

      g_assert_cmpfloat_with_epsilon (somno_time_to_s (link.time), 60 * minutes, 0.01);
      n_checked++;
    }

  g_assert_cmpuint (n_checked, ==, 3);
}

static void
test_asystole (Night *night, gconstpointer data)
{
  SomnoEvent pause =
      somno_event_make (SOMNO_EVENT_ASYSTOLE, (SomnoSpan){ 10 * SOMNO_SECOND, 17 * SOMNO_SECOND });
  g_autofree char *text = NULL;

  commit (night->library, night->stored, somno_edit_add_event (night->stored->scoring, &pause));
  if ((text = read_report (night)) == NULL)
    return;

  assert_has (text, "Asystole Yes 1 0.1 longest 7.0 s");
  assert_has (text, "Atrial fibrillation None marked");
  *strstr (text, "Impression") = '\0';
  assert_has (text, "7.0 s at 23:00:10");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
#define ADD(name, test, data) g_test_add ("/report/" name, Night, data, set_up, test, tear_down)
  ADD ("the-first-page-has-the-answer", test_first_page, NULL);
  ADD ("unscored-breathing-is-not-normal", test_unscored_breathing, "without apneas");
  ADD ("a-split-night-leads-with-its-diagnostic-part", test_split_night, NULL);
  ADD ("a-child-is-not-graded-as-an-adult", test_child, NULL);
  ADD ("fields-stay-text-and-follow-the-figures", test_fields, NULL);
  ADD ("a-lab-omits-sections-but-not-the-signature", test_omitted_sections, NULL);
  ADD ("figures-and-the-chart-lead-to-the-signal", test_links, NULL);
  ADD ("a-pause-in-wake-comes-first", test_asystole, NULL);
  ADD ("text-prints-as-typed", test_text_as_typed, NULL);
  ADD ("signing-freezes-and-a-change-makes-a-version", test_versions, NULL);
  ADD ("nobody-signs-what-they-have-not-seen", test_stale_signature, NULL);
  return g_test_run ();
}
