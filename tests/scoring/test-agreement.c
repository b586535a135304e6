#include "core/practice/somno-comparison.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define TOLERANCE 1e-6

typedef struct
{
  SomnoAgreement matrix;
  double measures[4][3]; /* accuracy, kappa and macro F1 by scikit-learn, at 2 to 5 classes */
  double n1_precision;   /* as published */
  double n1_recall;
} Table;

/* Yan 2020, Table 5, transposed so that its rows are the reference. */
static const Table yan = {
  { 5,
    { { 2347, 232, 34, 5, 166 },
      { 81, 901, 227, 8, 347 },
      { 22, 333, 7430, 392, 422 },
      { 3, 6, 234, 2476, 3 },
      { 8, 107, 95, 1, 3750 } } },
  { { 0.971931, 0.878820, 0.939374 },
    { 0.922262, 0.849545, 0.902933 },
    { 0.889659, 0.832944, 0.886391 },
    { 0.861131, 0.809322, 0.822650 } },
  0.57,
  0.58,
};

/* Zhou 2023, MSSENet, Table IV. */
static const Table mssenet = {
  { 5,
    { { 2032, 63, 7, 23, 38 },
      { 88, 295, 144, 14, 161 },
      { 38, 51, 3248, 206, 134 },
      { 5, 0, 83, 1031, 1 },
      { 23, 64, 52, 0, 1297 } } },
  { { 0.968674, 0.913886, 0.956943 },
    { 0.923390, 0.864104, 0.907082 },
    { 0.890086, 0.839625, 0.883263 },
    { 0.868652, 0.821622, 0.808908 } },
  0.624,
  0.420,
};

static void
test_published_table (gconstpointer data)
{
  const Table *table = data;

  for (guint n_classes = SOMNO_MIN_CLASSES; n_classes <= SOMNO_N_STAGES; n_classes++)
    {
      SomnoAgreement reduced = somno_agreement_reduce (&table->matrix, n_classes);
      const double *expected = table->measures[n_classes - SOMNO_MIN_CLASSES];

      g_assert_cmpfloat_with_epsilon (somno_agreement_get_accuracy (&reduced), expected[0],
                                      TOLERANCE);
      g_assert_cmpfloat_with_epsilon (somno_agreement_get_kappa (&reduced), expected[1], TOLERANCE);
      g_assert_cmpfloat_with_epsilon (somno_agreement_get_macro_f1 (&reduced), expected[2],
                                      TOLERANCE);
    }

  g_assert_cmpfloat_with_epsilon (somno_agreement_get_precision (&table->matrix, SOMNO_STAGE_N1),
                                  table->n1_precision, 0.005);
  g_assert_cmpfloat_with_epsilon (somno_agreement_get_recall (&table->matrix, SOMNO_STAGE_N1),
                                  table->n1_recall, 0.005);
}

static void
test_undefined_measures_are_nan (void)
{
  SomnoAgreement agreement = somno_agreement_make (SOMNO_N_STAGES);

  g_assert_true (isnan (somno_agreement_get_accuracy (&agreement)));
  g_assert_true (isnan (somno_agreement_get_macro_f1 (&agreement)));

  somno_agreement_add_stages (&agreement, SOMNO_STAGE_W, SOMNO_STAGE_W);
  g_assert_true (isnan (somno_agreement_get_kappa (&agreement)));

  somno_agreement_add_stages (&agreement, SOMNO_STAGE_N1, SOMNO_STAGE_W);
  g_assert_true (isnan (somno_agreement_get_precision (&agreement, SOMNO_STAGE_N1)));
  g_assert_cmpfloat_with_epsilon (somno_agreement_get_macro_f1 (&agreement), (2.0 / 3 + 0) / 2,
                                  TOLERANCE);
}

static void
test_scorings_are_aligned_by_time (void)
{
  g_autoptr (SomnoScoring) reference = somno_test_scoring_new ("WW12?3R");
  g_autoptr (SomnoScoring) other = somno_test_scoring_new ("1223");
  SomnoAgreement agreement;

  other->origin = 2 * SOMNO_EPOCH + 4 * SOMNO_SECOND;
  agreement = somno_agreement_of_scorings (reference, other, SOMNO_N_STAGES);
  g_assert_cmpuint (somno_agreement_get_total (&agreement), ==, 3);
  g_assert_cmpfloat (somno_agreement_get_accuracy (&agreement), ==, 1);
}

static void
test_auc_counts_ties_half (void)
{
  const float scores[] = { 0.1F, 0.4F, 0.4F, 0.8F, 0.9F, NAN };
  const gint8 labels[] = { 0, 0, 1, 1, -1, 0 };

  g_assert_cmpfloat (somno_auc (scores, labels, G_N_ELEMENTS (scores)), ==, 3.5 / 4);
  g_assert_true (isnan (somno_auc (scores, labels, 2)));
}

static void
test_events_match_one_to_one (void)
{
  g_autoptr (SomnoScoring) reference = somno_test_scoring_new ("");
  g_autoptr (SomnoScoring) other = somno_test_scoring_new ("");
  SomnoEventMatch match;

  /* One long mark over two events matches only the one that it overlaps more. */
  somno_test_scoring_add_event (reference, SOMNO_EVENT_HYPOPNEA, 0, 15);
  somno_test_scoring_add_event (reference, SOMNO_EVENT_CENTRAL_APNEA, 20, 50);
  somno_test_scoring_add_event (other, SOMNO_EVENT_APNEA, 10, 50);

  /* A match of another type; marks that only touch; a rejected one; another kind of event. */
  somno_test_scoring_add_event (reference, SOMNO_EVENT_HYPOPNEA, 100, 120);
  somno_test_scoring_add_event (other, SOMNO_EVENT_APNEA, 119, 140);
  somno_test_scoring_add_event (reference, SOMNO_EVENT_HYPOPNEA, 200, 220);
  somno_test_scoring_add_event (other, SOMNO_EVENT_HYPOPNEA, 220, 240);
  somno_test_scoring_add_event (other, SOMNO_EVENT_HYPOPNEA, 300, 320);
  somno_scoring_get_event (other, 3)->state = SOMNO_LABEL_REJECTED;
  somno_test_scoring_add_event (other, SOMNO_EVENT_AROUSAL, 205, 210);

  match = somno_event_match (reference, other, somno_event_types_with (SOMNO_TRAIT_IN_AHI),
                             SOMNO_SPAN_ALL);
  g_assert_cmpuint (match.n_same_type, ==, 1);
  g_assert_cmpfloat (somno_event_match_get_precision (&match), ==, 2.0 / 3);
  g_assert_cmpfloat (somno_event_match_get_recall (&match), ==, 2.0 / 4);
  g_assert_cmpfloat (somno_event_match_get_f1 (&match), ==, 4.0 / 7);
}

static void
test_event_marks_every_epoch_it_touches (void)
{
  g_autoptr (SomnoScoring) reference = somno_test_scoring_new ("");
  g_autoptr (SomnoScoring) other = somno_test_scoring_new ("");
  SomnoSpan within = { SOMNO_EPOCH, 6 * SOMNO_EPOCH };
  SomnoAgreement agreement;

  somno_test_scoring_add_event (reference, SOMNO_EVENT_AROUSAL, 5, 30);
  somno_test_scoring_add_event (reference, SOMNO_EVENT_AROUSAL, 85, 95);
  somno_test_scoring_add_event (other, SOMNO_EVENT_AROUSAL, 80, 90);
  somno_test_scoring_add_event (other, SOMNO_EVENT_AROUSAL, 170, 400);
  agreement =
      somno_event_agreement_by_epoch (reference, other, SOMNO_TYPES (SOMNO_EVENT_AROUSAL), within);
  g_assert_cmpuint (agreement.counts[0][0], ==, 2);
  g_assert_cmpuint (agreement.counts[0][1], ==, 1);
  g_assert_cmpuint (agreement.counts[1][0], ==, 1);
  g_assert_cmpuint (agreement.counts[1][1], ==, 1);
}

static void
test_proposal_is_as_it_was_before_review (void)
{
  g_autoptr (SomnoScoring) reviewed = somno_test_scoring_new ("W");
  SomnoEvent apnea =
      somno_event_make_proposal (SOMNO_EVENT_MIXED_APNEA, (SomnoSpan){ 0, SOMNO_EPOCH }, 0.9);
  g_autoptr (SomnoScoring) proposal = NULL;
  g_autofree char *stages = NULL;

  g_assert_null (somno_scoring_extract_proposal (reviewed));
  reviewed->proposed_by = g_strdup ("Model A");
  somno_scoring_propose_stage (reviewed, 1, (float[]){ 0, 0, 1, 0, 0 });
  somno_scoring_get_epoch (reviewed, 1)->stage = SOMNO_STAGE_R;
  apnea.type = SOMNO_EVENT_HYPOPNEA;
  apnea.state = SOMNO_LABEL_REJECTED;
  somno_scoring_add_event (reviewed, &apnea);
  somno_test_scoring_add_event (reviewed, SOMNO_EVENT_AROUSAL, 30, 35);

  proposal = somno_scoring_extract_proposal (reviewed);
  stages = somno_test_scoring_spell (proposal);
  g_assert_cmpstr (stages, ==, "?2");
  g_assert_cmpint (proposal->scored_families, ==, SOMNO_FAMILY_BREATHING);
  g_assert_cmpuint (proposal->events->len, ==, 1);
  g_assert_cmpint (somno_scoring_get_event (proposal, 0)->type, ==, SOMNO_EVENT_MIXED_APNEA);
  g_assert_true (somno_event_counts (somno_scoring_get_event (proposal, 0)));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_data_func ("/agreement/matches-yan-table", &yan, test_published_table);
  g_test_add_data_func ("/agreement/matches-mssenet-table", &mssenet, test_published_table);
  g_test_add_func ("/agreement/undefined-measures-are-nan", test_undefined_measures_are_nan);
  g_test_add_func ("/agreement/scorings-are-aligned-by-time", test_scorings_are_aligned_by_time);
  g_test_add_func ("/agreement/auc-counts-ties-half", test_auc_counts_ties_half);
  g_test_add_func ("/event-match/one-to-one", test_events_match_one_to_one);
  g_test_add_func ("/event-match/marks-every-epoch-touched",
                   test_event_marks_every_epoch_it_touches);
  g_test_add_func ("/comparison/proposal-is-as-it-was-before-review",
                   test_proposal_is_as_it_was_before_review);
  return g_test_run ();
}
