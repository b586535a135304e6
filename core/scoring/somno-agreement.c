#include "core/scoring/somno-agreement.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-ratio.h"

/* The groupings of Yan's toolbox, by their number of classes. */
static const struct
{
  int of_stage[SOMNO_N_STAGES];
  const char *names[SOMNO_MAX_CLASSES];
} groupings[SOMNO_MAX_CLASSES + 1] = {
  [2] = { { 0, 1, 1, 1, 1 }, { "W", NC_ ("stage class", "Sleep") } },
  [3] = { { 0, 1, 1, 1, 2 }, { "W", "NREM", "R" } },
  [4] = { { 0, 1, 1, 2, 3 },
          { "W", NC_ ("stage class", "Light"), NC_ ("stage class", "Deep"), "R" } },
  [5] = { { 0, 1, 2, 3, 4 }, { "W", "N1", "N2", "N3", "R" } },
  [6] = { { 0, 1, 2, 3, 5 }, { "W", "S1", "S2", "S3", "S4", "R" } },
};

static gboolean
is_grouping (guint n_classes)
{
  return n_classes >= SOMNO_MIN_CLASSES && n_classes <= SOMNO_MAX_CLASSES;
}

int
somno_class_of_stage (SomnoStage stage, guint n_classes)
{
  g_return_val_if_fail (is_grouping (n_classes) && stage <= SOMNO_STAGE_R, SOMNO_NO_CLASS);

  return stage < SOMNO_STAGE_W ? SOMNO_NO_CLASS : groupings[n_classes].of_stage[stage];
}

const char *
somno_class_to_string (guint klass, guint n_classes)
{
  g_return_val_if_fail (is_grouping (n_classes) && klass < n_classes, "?");

  return groupings[n_classes].names[klass];
}

const char *
somno_class_get_title (guint klass, guint n_classes)
{
  return g_dpgettext2 (NULL, "stage class", somno_class_to_string (klass, n_classes));
}

SomnoAgreement
somno_agreement_make (guint n_classes)
{
  g_return_val_if_fail (is_grouping (n_classes), (SomnoAgreement){ 0 });

  return (SomnoAgreement){ .n_classes = n_classes };
}

void
somno_agreement_add (SomnoAgreement *self, int reference_class, int other_class)
{
  g_return_if_fail (MAX (reference_class, other_class) < (int) self->n_classes);

  if (reference_class >= 0 && other_class >= 0)
    self->counts[reference_class][other_class]++;
}

void
somno_agreement_add_stages (SomnoAgreement *self, SomnoStage reference, SomnoStage other)
{
  somno_agreement_add (self, somno_class_of_stage (reference, self->n_classes),
                       somno_class_of_stage (other, self->n_classes));
}

void
somno_agreement_merge (SomnoAgreement *self, const SomnoAgreement *other)
{
  g_return_if_fail (self->n_classes == other->n_classes);

  for (guint row = 0; row < self->n_classes; row++)
    for (guint column = 0; column < self->n_classes; column++)
      self->counts[row][column] += other->counts[row][column];
}

SomnoAgreement
somno_agreement_reduce (const SomnoAgreement *self, guint n_classes)
{
  SomnoAgreement reduced = { .n_classes = n_classes };
  const int *of_stage;

  g_return_val_if_fail (self->n_classes == SOMNO_N_STAGES && is_grouping (n_classes), *self);

  of_stage = groupings[n_classes].of_stage;
  for (guint row = 0; row < SOMNO_N_STAGES; row++)
    for (guint column = 0; column < SOMNO_N_STAGES; column++)
      reduced.counts[of_stage[row]][of_stage[column]] += self->counts[row][column];

  return reduced;
}

SomnoStage
somno_aligned_stage (const SomnoScoring *reference, gint64 epoch, const SomnoScoring *other)
{
  SomnoTime middle = somno_scoring_get_epoch_span (reference, epoch).start + SOMNO_EPOCH / 2;

  return somno_scoring_get_stage_at (other, middle);
}

SomnoAgreement
somno_agreement_of_scorings (const SomnoScoring *reference, const SomnoScoring *other,
                             guint n_classes)
{
  SomnoAgreement agreement = somno_agreement_make (n_classes);

  for (guint epoch = 0; epoch < reference->epochs->len; epoch++)
    somno_agreement_add_stages (&agreement, somno_scoring_get_stage (reference, epoch),
                                somno_aligned_stage (reference, epoch, other));

  return agreement;
}

guint
somno_agreement_get_support (const SomnoAgreement *self, guint klass)
{
  guint count = 0;

  for (guint column = 0; column < self->n_classes; column++)
    count += self->counts[klass][column];

  return count;
}

static guint
count_given_by_other (const SomnoAgreement *self, guint klass)
{
  guint count = 0;

  for (guint row = 0; row < self->n_classes; row++)
    count += self->counts[row][klass];

  return count;
}

guint
somno_agreement_get_total (const SomnoAgreement *self)
{
  guint total = 0;

  for (guint klass = 0; klass < self->n_classes; klass++)
    total += somno_agreement_get_support (self, klass);

  return total;
}

double
somno_agreement_get_accuracy (const SomnoAgreement *self)
{
  guint agreed = 0;

  for (guint klass = 0; klass < self->n_classes; klass++)
    agreed += self->counts[klass][klass];

  return somno_ratio (agreed, somno_agreement_get_total (self));
}

double
somno_agreement_get_kappa (const SomnoAgreement *self)
{
  double total = somno_agreement_get_total (self);
  double by_chance = 0;

  for (guint klass = 0; klass < self->n_classes; klass++)
    by_chance += somno_ratio (somno_agreement_get_support (self, klass), total)
                 * somno_ratio (count_given_by_other (self, klass), total);

  return somno_ratio (somno_agreement_get_accuracy (self) - by_chance, 1 - by_chance);
}

double
somno_agreement_get_precision (const SomnoAgreement *self, guint klass)
{
  return somno_ratio (self->counts[klass][klass], count_given_by_other (self, klass));
}

double
somno_agreement_get_recall (const SomnoAgreement *self, guint klass)
{
  return somno_ratio (self->counts[klass][klass], somno_agreement_get_support (self, klass));
}

double
somno_agreement_get_f1 (const SomnoAgreement *self, guint klass)
{
  return somno_ratio (2.0 * self->counts[klass][klass], somno_agreement_get_support (self, klass)
                                                            + count_given_by_other (self, klass));
}

double
somno_agreement_get_macro_f1 (const SomnoAgreement *self)
{
  double sum = 0;
  guint n_used = 0;

  for (guint klass = 0; klass < self->n_classes; klass++)
    {
      double f1 = somno_agreement_get_f1 (self, klass);

      if (!isnan (f1))
        {
          sum += f1;
          n_used++;
        }
    }

  return somno_ratio (sum, n_used);
}

void
somno_agreement_add_to_json (const SomnoAgreement *self, const char *const *class_names,
                             JsonBuilder *builder)
{
  if (class_names == NULL)
    class_names = groupings[self->n_classes].names;

  somno_json_add_int (builder, "epochs", somno_agreement_get_total (self));
  somno_json_add_number (builder, "accuracy", somno_agreement_get_accuracy (self));
  somno_json_add_number (builder, "kappa", somno_agreement_get_kappa (self));
  somno_json_add_number (builder, "macro_f1", somno_agreement_get_macro_f1 (self));

  somno_json_begin_array (builder, "confusion");
  for (guint row = 0; row < self->n_classes; row++)
    {
      json_builder_begin_array (builder);
      for (guint column = 0; column < self->n_classes; column++)
        json_builder_add_int_value (builder, self->counts[row][column]);
      json_builder_end_array (builder);
    }
  json_builder_end_array (builder);

  somno_json_begin_array (builder, "classes");
  for (guint klass = 0; klass < self->n_classes; klass++)
    {
      json_builder_begin_object (builder);
      somno_json_add_string (builder, "class", class_names[klass]);
      somno_json_add_int (builder, "epochs", somno_agreement_get_support (self, klass));
      somno_json_add_number (builder, "precision", somno_agreement_get_precision (self, klass));
      somno_json_add_number (builder, "recall", somno_agreement_get_recall (self, klass));
      somno_json_add_number (builder, "f1", somno_agreement_get_f1 (self, klass));
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

typedef struct
{
  float score;
  gboolean positive;
} Case;

static int
compare_scores (const void *a, const void *b)
{
  const Case *first = a;
  const Case *second = b;

  return (first->score > second->score) - (first->score < second->score);
}

/* The chance that a positive case outscores a negative one. */
double
somno_auc (const float *scores, const gint8 *labels, gsize n)
{
  g_autofree Case *cases = g_new (Case, n + 1);
  gsize n_cases = 0;
  double negatives = 0;
  double positives = 0;
  double wins = 0;

  for (gsize i = 0; i < n; i++)
    if (labels[i] >= 0 && !isnan (scores[i]))
      cases[n_cases++] = (Case){ scores[i], labels[i] > 0 };
  qsort (cases, n_cases, sizeof *cases, compare_scores);

  for (gsize i = 0; i < n_cases;)
    {
      float score = cases[i].score;
      double tied[2] = { 0 };

      for (; i < n_cases && cases[i].score == score; i++)
        tied[cases[i].positive]++;

      wins += tied[TRUE] * (negatives + tied[FALSE] / 2);
      negatives += tied[FALSE];
      positives += tied[TRUE];
    }

  return somno_ratio (wins, positives * negatives);
}
