#include "core/model/somno-explanation.h"

#include <glib/gi18n.h>

/* A second reason is named when it weighs at least this much of the first. */
#define SECOND_REASON_SHARE 0.4

static void
factor_clear (gpointer data)
{
  SomnoFactor *factor = data;

  g_free (factor->name);
  g_free (factor->title);
}

SomnoExplanation *
somno_explanation_new (guint step, SomnoSpan span)
{
  SomnoExplanation *self = g_new0 (SomnoExplanation, 1);

  self->step = step;
  self->span = span;
  self->map.span = span;
  self->trace_span = span;
  self->probability = self->neighbour_share = NAN;
  self->score = self->relevance_total = self->relevance_bias = NAN;
  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    self->bands[band] = NAN;
  self->factors = g_array_new (FALSE, FALSE, sizeof (SomnoFactor));
  g_array_set_clear_func (self->factors, factor_clear);

  return self;
}

void
somno_explanation_free (SomnoExplanation *self)
{
  g_free (self->channel);
  g_free (self->map.values);
  g_free (self->trace);
  g_array_unref (self->factors);
  g_free (self->neighbours);
  g_free (self->sentence);
  g_free (self);
}

void
somno_explanation_add_factor (SomnoExplanation *self, const char *name, const char *title,
                              double relevance, double level)
{
  SomnoFactor factor = { g_strdup (name), g_strdup (title), relevance, level };

  g_array_append_val (self->factors, factor);
}

static int
compare_factors (gconstpointer a, gconstpointer b)
{
  double weight_a = fabs (((const SomnoFactor *) a)->relevance);
  double weight_b = fabs (((const SomnoFactor *) b)->relevance);

  return (weight_a < weight_b) - (weight_a > weight_b);
}

/* What lies under the lowest band counts as delta, and what lies over the highest as gamma. */
static void
sum_bands (SomnoExplanation *self)
{
  guint band = 0;

  memset (self->bands, 0, sizeof self->bands);
  for (guint bin = 0; bin < self->map.n_bins; bin++)
    {
      while (band + 1 < SOMNO_N_BANDS
             && bin * self->map.bin_hz >= somno_band_get_edge_hz (band + 1))
        band++;
      for (guint frame = 0; frame < self->map.n_frames; frame++)
        self->bands[band] += self->map.values[frame * self->map.n_bins + bin];
    }
}

static void
sum_trace (SomnoExplanation *self)
{
  self->n_trace = self->map.n_frames;
  self->trace = g_new0 (float, self->n_trace);
  self->trace_span = self->map.span;
  for (guint frame = 0; frame < self->map.n_frames; frame++)
    for (guint bin = 0; bin < self->map.n_bins; bin++)
      self->trace[frame] += self->map.values[frame * self->map.n_bins + bin];
}

static double
share_of_neighbours (const SomnoExplanation *self)
{
  double all = 0;
  double others = 0;

  for (guint i = 0; i < self->n_neighbours; i++)
    {
      all += fabs (self->neighbours[i]);
      if (self->first_neighbour + i != self->step)
        others += fabs (self->neighbours[i]);
    }

  return all > 0 ? others / all : NAN;
}

static char *
name_factor (const SomnoFactor *factor)
{
  if (isnan (factor->level))
    return g_strdup (factor->title);

  /* Translators: %s is a measure, such as “delta power”, which is high or low for this night. */
  return g_strdup_printf (factor->level >= 0 ? _ ("high %s") : _ ("low %s"), factor->title);
}

/* Names the one or two weightiest of @factors that have this @sign, or gives NULL. */
static char *
name_reasons (const GArray *factors, double sign, guint n_most)
{
  const SomnoFactor *first = NULL;

  for (guint i = 0; i < factors->len; i++)
    {
      const SomnoFactor *factor = &g_array_index (factors, SomnoFactor, i);

      if (!(factor->relevance * sign > 0))
        continue;

      if (first == NULL)
        first = factor;
      else if (n_most > 1 && factor->relevance / first->relevance >= SECOND_REASON_SHARE)
        {
          g_autofree char *one = name_factor (first);
          g_autofree char *other = name_factor (factor);

          /* Translators: joins two reasons, such as “high delta power” and “low beta power”. */
          return g_strdup_printf (_ ("%s and %s"), one, other);
        }
    }

  return first != NULL ? name_factor (first) : NULL;
}

/* The factors, or the bands when the method names none. */
static GArray *
list_reasons (const SomnoExplanation *self)
{
  GArray *reasons;

  if (self->factors->len > 0)
    return g_array_ref (self->factors);

  reasons = g_array_new (FALSE, FALSE, sizeof (SomnoFactor));
  g_array_set_clear_func (reasons, factor_clear);
  for (guint band = 0; band < SOMNO_N_BANDS && !isnan (self->bands[band]); band++)
    {
      /* Translators: %s is the name of a band, such as “delta”. */
      SomnoFactor factor = { .title = g_strdup_printf (_ ("the %s band"),
                                                       _ (somno_band_to_string (band))),
                             .relevance = self->bands[band],
                             .level = NAN };

      g_array_append_val (reasons, factor);
    }
  g_array_sort (reasons, compare_factors);

  return reasons;
}

static char *
write_sentence (const SomnoExplanation *self, const char *class_title)
{
  gboolean is_proposed = self->klass == self->proposed;
  g_autoptr (GArray) reasons = list_reasons (self);
  g_autofree char *pros = name_reasons (reasons, 1, is_proposed ? 2 : 1);
  g_autofree char *cons = name_reasons (reasons, -1, is_proposed ? 1 : 2);

  if (pros != NULL && cons != NULL && is_proposed)
    return g_strdup_printf (_ ("For %s: %s. Against it: %s."), class_title, pros, cons);
  if (pros != NULL && cons != NULL)
    return g_strdup_printf (_ ("Against %s: %s. For it: %s."), class_title, cons, pros);
  if (pros != NULL)
    return g_strdup_printf (_ ("For %s: %s."), class_title, pros);
  if (cons != NULL)
    return g_strdup_printf (_ ("Against %s: %s."), class_title, cons);

  return g_strdup_printf (_ ("No single measure speaks for or against %s."), class_title);
}

void
somno_explanation_finish (SomnoExplanation *self, const char *class_title)
{
  g_array_sort (self->factors, compare_factors);
  if (self->map.values != NULL && isnan (self->bands[0]))
    sum_bands (self);
  if (self->map.values != NULL && self->trace == NULL)
    sum_trace (self);

  self->neighbour_share = share_of_neighbours (self);
  if (self->sentence == NULL)
    self->sentence = write_sentence (self, class_title);
}
