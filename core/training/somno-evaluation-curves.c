/* ROC curves, and how agreement spreads over the subjects. */

#include "core/training/somno-evaluation-curves.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-ratio.h"
#include "core/signal/somno-stats.h"
#include "core/training/somno-evaluation-private.h"

typedef struct
{
  float score;
  gboolean positive;
} Case;

static int
compare_highest_first (const void *a, const void *b)
{
  float first = ((const Case *) a)->score, second = ((const Case *) b)->score;

  return (first < second) - (first > second);
}

SomnoRoc
somno_roc_make (const float *scores, const gint8 *labels, gsize n)
{
  g_autofree Case *cases = g_new (Case, n + 1);
  SomnoRoc roc = { somno_auc (scores, labels, n) };
  double totals[2] = { 0 }, passed[2] = { 0 };
  guint step = 0;

  for (gsize i = 0; i < n; i++)
    {
      cases[i] = (Case){ scores[i], labels[i] > 0 };
      totals[cases[i].positive]++;
    }
  qsort (cases, n, sizeof *cases, compare_highest_first);

  for (gsize i = 0; i < n && !isnan (roc.auc);)
    {
      double tied[2] = { 0 };

      do
        tied[cases[i++].positive]++;
      while (i < n && cases[i].score == cases[i - 1].score);

      for (; step * totals[FALSE] < (passed[FALSE] + tied[FALSE]) * SOMNO_ROC_STEPS; step++)
        {
          double along = (step * totals[FALSE] / SOMNO_ROC_STEPS - passed[FALSE]) / tied[FALSE];

          roc.sensitivity[step] = (passed[TRUE] + along * tied[TRUE]) / totals[TRUE];
        }
      passed[FALSE] += tied[FALSE];
      passed[TRUE] += tied[TRUE];
    }

  for (; step <= SOMNO_ROC_STEPS; step++)
    roc.sensitivity[step] = isnan (roc.auc) ? NAN : 1;

  return roc;
}

static SomnoRoc
roc_of_class (const GArray *outcomes, int klass)
{
  g_autofree float *scores = g_new (float, outcomes->len);
  g_autofree gint8 *labels = g_new (gint8, outcomes->len);

  for (guint i = 0; i < outcomes->len; i++)
    {
      scores[i] = g_array_index (outcomes, SomnoOutcome, i).probability[klass];
      labels[i] = g_array_index (outcomes, SomnoOutcome, i).label == klass;
    }

  return somno_roc_make (scores, labels, outcomes->len);
}

double
somno_outcomes_get_auc (const GArray *outcomes, guint n_classes)
{
  double sum = 0, n_defined = 0;

  /* Of two classes, each curve mirrors the other. */
  for (guint klass = n_classes == 2; klass < n_classes; klass++)
    {
      double auc = roc_of_class (outcomes, klass).auc;

      sum += isnan (auc) ? 0 : auc;
      n_defined += !isnan (auc);
    }

  return somno_ratio (sum, n_defined);
}

/* Returns: (transfer full) (element-type SomnoAgreement): each subject's, over all their nights */
static GArray *
pool_subjects (const SomnoEvaluation *self)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  GArray *subjects = g_array_new (FALSE, FALSE, sizeof (SomnoAgreement));

  for (guint i = 0; i < self->nights->len; i++)
    {
      const SomnoNightResult *night = somno_evaluation_get_night (self, i);
      SomnoAgreement agreement = somno_outcomes_get_agreement (night->outcomes, self->n_classes);
      guint known;

      if (g_ptr_array_find_with_equal_func (names, night->subject, g_str_equal, &known))
        somno_agreement_merge (&g_array_index (subjects, SomnoAgreement, known), &agreement);
      else
        {
          g_ptr_array_add (names, night->subject);
          g_array_append_val (subjects, agreement);
        }
    }

  return subjects;
}

/* Of @overall, or where that is NULL, of @of_class for @klass. */
static SomnoSpread
spread_of (const GArray *subjects, double (*overall) (const SomnoAgreement *),
           double (*of_class) (const SomnoAgreement *, guint), guint klass)
{
  g_autofree float *values = g_new (float, subjects->len);
  SomnoSpread spread = { 0 };

  for (guint i = 0; i < subjects->len; i++)
    {
      const SomnoAgreement *agreement = &g_array_index (subjects, SomnoAgreement, i);

      values[i] = overall != NULL ? overall (agreement) : of_class (agreement, klass);
      spread.n_subjects += !isnan (values[i]);
    }

  for (guint i = 0; i < G_N_ELEMENTS (spread.quartiles); i++)
    spread.quartiles[i] = somno_quantile (values, subjects->len, i / 4.0);
  spread.mean = somno_mean (values, subjects->len);
  return spread;
}

void
somno_evaluation_get_curves (const SomnoEvaluation *self, SomnoCurves *curves)
{
  static const char *const minute_classes[] = { N_ ("normal"), N_ ("apnea") };
  g_autoptr (GArray) outcomes = somno_evaluation_pool_outcomes (self, NULL);
  g_autoptr (GArray) subjects = pool_subjects (self);
  gboolean is_apnea = self->task == SOMNO_TASK_APNEA;

  curves->n_classes = self->n_classes;
  curves->accuracy = spread_of (subjects, somno_agreement_get_accuracy, NULL, 0);
  curves->kappa = spread_of (subjects, somno_agreement_get_kappa, NULL, 0);
  curves->macro_f1 = spread_of (subjects, somno_agreement_get_macro_f1, NULL, 0);
  for (guint klass = 0; klass < self->n_classes; klass++)
    {
      SomnoSpread *spreads = curves->classes[klass];

      curves->names[klass] =
          is_apnea ? minute_classes[klass > 0] : somno_class_to_string (klass, self->n_classes);
      curves->titles[klass] =
          is_apnea ? _ (curves->names[klass]) : somno_class_get_title (klass, self->n_classes);
      curves->rocs[klass] = roc_of_class (outcomes, klass);
      spreads[SOMNO_CLASS_PRECISION] =
          spread_of (subjects, NULL, somno_agreement_get_precision, klass);
      spreads[SOMNO_CLASS_RECALL] = spread_of (subjects, NULL, somno_agreement_get_recall, klass);
      spreads[SOMNO_CLASS_F1] = spread_of (subjects, NULL, somno_agreement_get_f1, klass);
    }
}

static void
add_spread (const SomnoSpread *spread, const char *measure, const char *klass, JsonBuilder *builder)
{
  static const char *const keys[] = { "min", "q1", "median", "q3", "max" };

  json_builder_begin_object (builder);
  somno_json_add_string (builder, "measure", measure);
  somno_json_add_string (builder, "class", klass);
  somno_json_add_int (builder, "subjects", spread->n_subjects);
  somno_json_add_number (builder, "mean", spread->mean);
  for (guint i = 0; i < G_N_ELEMENTS (keys); i++)
    somno_json_add_number (builder, keys[i], spread->quartiles[i]);
  json_builder_end_object (builder);
}

void
somno_curves_add_to_json (const SomnoCurves *self, JsonBuilder *builder)
{
  static const char *const measures[SOMNO_N_CLASS_MEASURES] = { "precision", "recall", "f1" };

  somno_json_begin_array (builder, "roc");
  for (guint klass = 0; klass < self->n_classes; klass++)
    {
      const SomnoRoc *roc = &self->rocs[klass];

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "class", self->names[klass]);
      somno_json_add_number (builder, "auc", roc->auc);
      somno_json_begin_array (builder, "sensitivity");
      for (guint step = 0; step <= SOMNO_ROC_STEPS && !isnan (roc->auc); step++)
        json_builder_add_double_value (builder, roc->sensitivity[step]);
      json_builder_end_array (builder);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);

  somno_json_begin_array (builder, "subject_spread");
  add_spread (&self->accuracy, "accuracy", "all", builder);
  add_spread (&self->kappa, "kappa", "all", builder);
  add_spread (&self->macro_f1, "macro_f1", "all", builder);
  for (guint klass = 0; klass < self->n_classes; klass++)
    for (guint measure = 0; measure < SOMNO_N_CLASS_MEASURES; measure++)
      add_spread (&self->classes[klass][measure], measures[measure], self->names[klass], builder);
  json_builder_end_array (builder);
}
