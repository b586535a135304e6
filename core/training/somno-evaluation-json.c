#include "core/base/somno-json.h"
#include "core/training/somno-evaluation-curves.h"
#include "core/training/somno-evaluation-private.h"

/* A proposal at least this likely counts as confident. */
#define CONFIDENT 0.8
#define N_CALIBRATION_BINS 10
#define REVIEW_GOAL 0.95

static const guint REVIEWED_PCT[] = { 10, 20, 30, 35, 40 };

static void
add_screening (const GArray *outcomes, const SomnoAgreement *agreement, JsonBuilder *builder)
{
  somno_json_add_int (builder, "minutes", outcomes->len);
  somno_json_add_number (builder, "sensitivity", somno_agreement_get_recall (agreement, 1));
  somno_json_add_number (builder, "specificity", somno_agreement_get_recall (agreement, 0));
}

static void
add_figures (const SomnoEvaluation *self, const GArray *outcomes, JsonBuilder *builder)
{
  static const char *const minute_classes[] = { "normal", "apnea" };
  SomnoAgreement agreement = somno_outcomes_get_agreement (outcomes, self->n_classes);

  somno_agreement_add_to_json (&agreement, self->task == SOMNO_TASK_APNEA ? minute_classes : NULL,
                               builder);
  if (self->task == SOMNO_TASK_APNEA)
    add_screening (outcomes, &agreement, builder);
  somno_json_add_number (builder, "auc", somno_outcomes_get_auc (outcomes, self->n_classes));
}

static void
add_calibration (const GArray *outcomes, JsonBuilder *builder)
{
  double excess[N_CALIBRATION_BINS] = { 0 };
  double calibration_error = 0;
  double n_confident = 0;
  double n_right = 0;

  for (guint i = 0; i < outcomes->len; i++)
    {
      const SomnoOutcome *outcome = &g_array_index (outcomes, SomnoOutcome, i);
      gboolean right = outcome->proposed == outcome->label;
      int bin = CLAMP (outcome->confidence * N_CALIBRATION_BINS, 0, N_CALIBRATION_BINS - 1);

      excess[bin] += outcome->confidence - right;
      n_confident += outcome->confidence >= CONFIDENT;
      n_right += outcome->confidence >= CONFIDENT && right;
    }

  for (guint bin = 0; bin < N_CALIBRATION_BINS; bin++)
    calibration_error += fabs (excess[bin]) / outcomes->len;

  somno_json_add_number (builder, "confident_share", n_confident / outcomes->len);
  somno_json_add_number (builder, "confident_accuracy", n_right / n_confident);
  somno_json_add_number (builder, "calibration_error", calibration_error);
}

static int
compare_confidence (gconstpointer a, gconstpointer b)
{
  float first = ((const SomnoOutcome *) a)->confidence;
  float second = ((const SomnoOutcome *) b)->confidence;

  return (first > second) - (first < second);
}

/* The accuracy when the least certain steps get the reference's label. This sorts @outcomes. */
static void
add_directed_review (GArray *outcomes, JsonBuilder *builder)
{
  g_array_sort (outcomes, compare_confidence);
  somno_json_begin_array (builder, "directed_review");
  for (guint row = 0; row < G_N_ELEMENTS (REVIEWED_PCT); row++)
    {
      guint n_right = (gsize) outcomes->len * REVIEWED_PCT[row] / 100;

      for (guint i = n_right; i < outcomes->len; i++)
        n_right += g_array_index (outcomes, SomnoOutcome, i).proposed
                   == g_array_index (outcomes, SomnoOutcome, i).label;

      json_builder_begin_object (builder);
      somno_json_add_int (builder, "reviewed_pct", REVIEWED_PCT[row]);
      somno_json_add_number (builder, "accuracy", 1.0 * n_right / outcomes->len);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

/* The share of @outcomes, the least certain first, that must get the reference's label before
 * %REVIEW_GOAL of all are right. This sorts them. */
static double
find_review_needed_pct (GArray *outcomes)
{
  guint n_wrong = 0, n_reviewed = outcomes->len;

  g_array_sort (outcomes, compare_confidence);
  for (; n_reviewed > 0; n_reviewed--)
    {
      const SomnoOutcome *outcome = &g_array_index (outcomes, SomnoOutcome, n_reviewed - 1);

      n_wrong += outcome->proposed != outcome->label;
      if (n_wrong > (1 - REVIEW_GOAL) * outcomes->len)
        break;
    }

  return 100.0 * n_reviewed / outcomes->len;
}

/* What the other channels add, for a model that also does with one EEG. */
static void
add_channels (const SomnoEvaluation *self, JsonBuilder *builder)
{
  static const struct
  {
    const char *nights;
    const char *channels;
    gboolean all_nights;
    gboolean one_eeg;
  } rows[] = { { "all", "one EEG", TRUE, TRUE },
               { "with more channels", "one EEG", FALSE, TRUE },
               { "with more channels", "all", FALSE, FALSE } };
  gboolean any = FALSE;

  for (guint i = 0; i < self->nights->len; i++)
    any = any || somno_evaluation_get_night (self, i)->one_eeg != NULL;

  somno_json_begin_array (builder, "by_channels");
  for (guint row = 0; row < G_N_ELEMENTS (rows) && any; row++)
    {
      g_autoptr (GArray) pooled = g_array_new (FALSE, FALSE, sizeof (SomnoOutcome));
      SomnoAgreement agreement;

      for (guint i = 0; i < self->nights->len; i++)
        {
          const SomnoNightResult *night = somno_evaluation_get_night (self, i);
          const GArray *outcomes =
              rows[row].one_eeg && night->one_eeg != NULL ? night->one_eeg : night->outcomes;

          if (rows[row].all_nights || night->one_eeg != NULL)
            g_array_append_vals (pooled, outcomes->data, outcomes->len);
        }

      agreement = somno_outcomes_get_agreement (pooled, self->n_classes);
      json_builder_begin_object (builder);
      somno_json_add_string (builder, "nights", rows[row].nights);
      somno_json_add_string (builder, "channels", rows[row].channels);
      somno_json_add_int (builder, "epochs", pooled->len);
      somno_json_add_number (builder, "accuracy", somno_agreement_get_accuracy (&agreement));
      somno_json_add_number (builder, "kappa", somno_agreement_get_kappa (&agreement));
      somno_json_add_number (builder, "macro_f1", somno_agreement_get_macro_f1 (&agreement));
      somno_json_add_number (builder, "review_for_95_pct", find_review_needed_pct (pooled));
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

static void
add_corrections (const SomnoEvaluation *self, JsonBuilder *builder)
{
  somno_json_begin_array (builder, "corrections");
  for (guint correction = 0; correction < SOMNO_N_CORRECTIONS; correction++)
    {
      const SomnoAgreement *agreement = &self->corrected[correction];

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "correction", somno_correction_to_string (correction));
      somno_json_add_number (builder, "accuracy", somno_agreement_get_accuracy (agreement));
      somno_json_add_number (builder, "kappa", somno_agreement_get_kappa (agreement));
      somno_json_add_number (builder, "macro_f1", somno_agreement_get_macro_f1 (agreement));
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

static void
add_cohorts (const SomnoEvaluation *self, JsonBuilder *builder)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);

  somno_json_begin_array (builder, "cohorts");
  for (guint i = 0; i < self->nights->len; i++)
    if (g_hash_table_add (seen, somno_evaluation_get_night (self, i)->cohort))
      {
        g_autoptr (GArray) outcomes =
            somno_evaluation_pool_outcomes (self, somno_evaluation_get_night (self, i)->cohort);

        json_builder_begin_object (builder);
        somno_json_add_string (builder, "cohort", somno_evaluation_get_night (self, i)->cohort);
        add_figures (self, outcomes, builder);
        json_builder_end_object (builder);
      }
  json_builder_end_array (builder);
}

static void
add_nights (const SomnoEvaluation *self, JsonBuilder *builder)
{
  somno_json_begin_array (builder, "nights");
  for (guint i = 0; i < self->nights->len; i++)
    {
      const SomnoNightResult *night = somno_evaluation_get_night (self, i);

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "name", night->name);
      somno_json_add_string (builder, "subject", night->subject);
      if (self->n_folds > 0)
        somno_json_add_int (builder, "fold", night->fold + 1);
      add_figures (self, night->outcomes, builder);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

void
somno_evaluation_add_to_json (const SomnoEvaluation *self, JsonBuilder *builder)
{
  g_autoptr (GArray) outcomes = somno_evaluation_pool_outcomes (self, NULL);
  guint n_unjudged = 0;
  SomnoCurves curves;

  for (guint i = 0; i < self->nights->len; i++)
    n_unjudged += somno_evaluation_get_night (self, i)->n_unjudged;

  if (self->n_folds > 0)
    {
      somno_json_add_int (builder, "folds", self->n_folds);
      somno_json_add_string (
          builder, "split",
          self->split == SOMNO_SPLIT_BY_SUBJECT ? "by subject" : "within subjects (optimistic)");
    }
  somno_json_add_int (builder, "subjects", somno_evaluation_count_subjects (self));
  add_figures (self, outcomes, builder);
  somno_json_add_int (builder, "not_judged", n_unjudged);
  add_calibration (outcomes, builder);
  add_directed_review (outcomes, builder);
  somno_json_add_number (builder, "review_for_95_pct", find_review_needed_pct (outcomes));
  if (self->task == SOMNO_TASK_STAGES)
    {
      add_corrections (self, builder);
      add_channels (self, builder);
    }
  somno_evaluation_get_curves (self, &curves);
  somno_curves_add_to_json (&curves, builder);
  add_cohorts (self, builder);
  add_nights (self, builder);
}
