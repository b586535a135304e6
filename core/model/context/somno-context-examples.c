#include "core/model/context/somno-context-examples.h"

#include <glib/gi18n.h>

#include "core/model/context/somno-random-amplifier.h"

#define WINDOW 192
#define MIN_WINDOWS_IN_ROUND 96

/* A window's levels come from this many epochs of its night: few enough to be quick, and their
 * error stands in for that of the first look. */
#define N_LEVEL_EPOCHS 80
#define N_USUAL_LEVEL_EPOCHS 20000

/* How often a window is made to stand for each thing that a recording can be. */
#define SHORT_RECORDING_CHANCE 0.12
#define FIRST_LOOK_CHANCE 0.15
#define PART_OF_NIGHT_CHANCE 0.2
#define GAP_CHANCE 0.3
#define MIN_SHORT_EPOCHS 4
#define MAX_GAP_EPOCHS 64

typedef struct
{
  const SomnoNight *night;
  SomnoContextLead *lead;
} Source;

/* Epochs of a source, up to but without @end. */
typedef struct
{
  int first;
  int end;
} Range;

typedef struct
{
  guint source;
  int first;
} Tile;

struct _SomnoContextExamples
{
  guint n_classes;
  GArray *sources; /* Source */
  GArray *tiles;   /* Tile: windows side by side, where there are labels */
  const SomnoLevels *usual;
};

static void
source_clear (gpointer data)
{
  g_free (((Source *) data)->lead);
}

static gboolean
can_teach (const Source *source, int epoch)
{
  return source->night->labels[epoch] >= 0 && somno_context_lead_has_epoch (source->lead, epoch);
}

static void
add_source (SomnoContextExamples *self, Source source)
{
  for (guint epoch = 0; epoch < source.lead->n_epochs; epoch++)
    if (can_teach (&source, epoch))
      {
        Tile tile = { self->sources->len, epoch };

        g_array_append_val (self->tiles, tile);
        epoch += WINDOW - 1;
      }

  g_array_append_val (self->sources, source);
}

SomnoContextExamples *
somno_context_examples_new (const SomnoDataset *dataset, guint n_classes,
                            const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoContextExamples) self = g_new0 (SomnoContextExamples, 1);
  double n_nights = dataset->nights->len;

  self->n_classes = n_classes;
  self->tiles = g_array_new (FALSE, FALSE, sizeof (Tile));
  self->sources = g_array_new (FALSE, FALSE, sizeof (Source));
  g_array_set_clear_func (self->sources, source_clear);

  for (guint i = 0; i < n_nights; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      SomnoProgress part = somno_progress_part (progress, i / n_nights, (i + 1) / n_nights);
      g_autoptr (GPtrArray) leads = somno_context_measure_leads (night, &part, error);

      if (leads == NULL)
        return NULL;

      while (leads->len > 0 && !((SomnoContextLead *) leads->pdata[0])->is_spare)
        add_source (self, (Source){ night, g_ptr_array_steal_index (leads, 0) });
    }

  if (self->tiles->len > 0)
    return g_steal_pointer (&self);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
               _ ("No scored epoch has an EEG that is more than a flat line or noise"));
  return NULL;
}

void
somno_context_examples_free (SomnoContextExamples *self)
{
  g_array_unref (self->sources);
  g_array_unref (self->tiles);
  g_free (self);
}

/* The epochs in @range that have a signal, and that were scored as sleep if @only_sleep. */
static GArray *
list_epochs (const Source *source, Range range, gboolean only_sleep)
{
  GArray *epochs = g_array_new (FALSE, FALSE, sizeof (int));

  for (int epoch = range.first; epoch < range.end; epoch++)
    if (somno_context_lead_has_epoch (source->lead, epoch)
        && (!only_sleep || somno_stage_is_sleep (source->night->labels[epoch])))
      g_array_append_val (epochs, epoch);

  return epochs;
}

static Range
whole_night (const Source *source)
{
  return (Range){ 0, source->lead->n_epochs };
}

SomnoLevels
somno_context_examples_measure_levels (const SomnoContextExamples *self)
{
  g_autoptr (GArray) predictors = g_array_new (FALSE, FALSE, sizeof (SomnoPredictors));
  guint stride = self->tiles->len * WINDOW / N_USUAL_LEVEL_EPOCHS + 1;

  for (guint i = 0; i < self->sources->len; i++)
    {
      const Source *source = &g_array_index (self->sources, Source, i);
      g_autoptr (GArray) epochs = list_epochs (source, whole_night (source), TRUE);

      for (guint j = 0; j < epochs->len; j += stride)
        {
          SomnoPredictors one =
              somno_predictors_of (source->lead->features[g_array_index (epochs, int, j)]);

          g_array_append_val (predictors, one);
        }
    }

  return somno_levels_of ((const SomnoPredictors *) predictors->data, predictors->len);
}

/* How one window is made. */
typedef struct
{
  const Source *source;
  int first;
  Range recorded; /* the rest of the night is taken not to exist */
  Range gap;
  gboolean is_first_look;
  const SomnoRandomAmplifier *amplifier; /* NULL for the true one */
  double phase;                          /* from 0 to 1: which epochs give the levels */
} Cut;

static SomnoPredictors
predictors_of_epoch (const Cut *cut, int epoch)
{
  float features[SOMNO_N_FEATURES];

  memcpy (features, cut->source->lead->features[epoch], sizeof features);
  if (cut->amplifier != NULL)
    somno_random_amplifier_change_features (cut->amplifier, cut->source->night->labels[epoch],
                                            features);

  return somno_predictors_of (features);
}

static SomnoContextScale
find_scale (const SomnoContextExamples *self, const Cut *cut)
{
  g_autoptr (GArray) sleep = list_epochs (cut->source, cut->recorded, TRUE);
  gboolean by_sleep = !cut->is_first_look && sleep->len >= SOMNO_CONTEXT_MIN_SLEEP_EPOCHS;
  g_autoptr (GArray) epochs =
      by_sleep ? g_array_ref (sleep) : list_epochs (cut->source, cut->recorded, FALSE);
  guint n = MIN (epochs->len, N_LEVEL_EPOCHS);
  SomnoPredictors sample[N_LEVEL_EPOCHS];

  for (guint i = 0; i < n; i++)
    sample[i] = predictors_of_epoch (
        cut, g_array_index (epochs, int, (guint) ((i + cut->phase) * epochs->len / n)));

  return (SomnoContextScale){ self->usual, somno_predictors_quantile (sample, n, 0.5), by_sleep };
}

static gboolean
range_contains (Range range, int epoch)
{
  return epoch >= range.first && epoch < range.end;
}

static void
write_window (const SomnoContextExamples *self, const Cut *cut, const SomnoExample *example)
{
  SomnoContextScale scale = find_scale (self, cut);

  for (int i = 0; i < WINDOW; i++)
    {
      int epoch = cut->first + i;
      float *inputs = example->inputs[0] + i * SOMNO_N_CONTEXT_INPUTS;
      SomnoPredictors predictors;

      if (!range_contains (cut->recorded, epoch) || range_contains (cut->gap, epoch)
          || !somno_context_lead_has_epoch (cut->source->lead, epoch))
        continue;

      predictors = predictors_of_epoch (cut, epoch);
      somno_context_write_inputs (&scale, &predictors, inputs);
      if (cut->amplifier != NULL)
        somno_random_amplifier_change_inputs (cut->amplifier, inputs);
      example->labels[0][i] = somno_night_get_class (cut->source->night, epoch, self->n_classes);
    }
}

static Cut
cut_tile (const SomnoContextExamples *self, gsize index)
{
  const Tile *tile = &g_array_index (self->tiles, Tile, index % self->tiles->len);
  const Source *source = &g_array_index (self->sources, Source, tile->source);

  return (Cut){ source, tile->first, whole_night (source), .phase = 0.5 };
}

static gboolean
fill_plain (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  Cut cut = cut_tile (data, index);

  write_window (data, &cut, example);
  return TRUE;
}

/* Short lengths are as likely as long ones, by their ratio. */
static int
draw_length (GRand *rand, int least, int most)
{
  return least * pow ((most + 1.0) / least, g_rand_double (rand));
}

static Range
draw_range_in_window (GRand *rand, const Cut *cut, int least, int most)
{
  int length = draw_length (rand, least, most);
  int first = cut->first + g_rand_int_range (rand, 0, WINDOW - length + 1);

  return (Range){ first, first + length };
}

static Range
draw_recorded (GRand *rand, const Cut *cut)
{
  double chance = g_rand_double (rand);
  Range range = cut->recorded;

  if (chance < SHORT_RECORDING_CHANCE)
    range = draw_range_in_window (rand, cut, MIN_SHORT_EPOCHS, WINDOW);
  else if (chance < SHORT_RECORDING_CHANCE + PART_OF_NIGHT_CHANCE)
    range = (Range){ cut->first - g_rand_int_range (rand, 0, 2 * WINDOW),
                     cut->first + WINDOW - g_rand_int_range (rand, 0, WINDOW / 8) };

  return (Range){ MAX (range.first, 0), MIN (range.end, cut->recorded.end) };
}

static gboolean
fill_varied (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  const SomnoContextExamples *self = data;
  Cut cut = cut_tile (self, index);
  SomnoRandomAmplifier amplifier = somno_random_amplifier_draw (rand, cut.source->lead);

  cut.first += g_rand_int_range (rand, -WINDOW / 2, WINDOW / 2);
  cut.first = MAX (MIN (cut.first, cut.recorded.end - WINDOW * 7 / 8), -WINDOW / 8);
  cut.recorded = draw_recorded (rand, &cut);
  if (g_rand_double (rand) < GAP_CHANCE)
    cut.gap = draw_range_in_window (rand, &cut, 1, MAX_GAP_EPOCHS);
  cut.is_first_look = g_rand_double (rand) < FIRST_LOOK_CHANCE;
  cut.phase = g_rand_double (rand);
  cut.amplifier = &amplifier;

  write_window (self, &cut, example);
  return TRUE;
}

SomnoExamples
somno_context_examples_for_training (SomnoContextExamples *self, const SomnoLevels *usual)
{
  guint n_repeats = (MIN_WINDOWS_IN_ROUND - 1) / self->tiles->len + 1;

  self->usual = usual;

  return (SomnoExamples){ n_repeats * self->tiles->len, WINDOW, fill_varied, self };
}

SomnoExamples
somno_context_examples_for_validation (SomnoContextExamples *self, const SomnoLevels *usual)
{
  self->usual = usual;

  return (SomnoExamples){ self->tiles->len, WINDOW, fill_plain, self };
}
