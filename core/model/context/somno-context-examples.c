#include "core/model/context/somno-context-examples.h"

#include <glib/gi18n.h>

#include "core/model/context/somno-random-amplifier.h"

#define WINDOW 128
#define MIN_WINDOWS_IN_ROUND 144

/* A window's levels come from this many epochs of its night: few enough to be quick, and their
 * error stands in for that of the first look. */
#define N_LEVEL_EPOCHS 56
#define N_USUAL_LEVEL_EPOCHS 20000

/* How often a window is made to stand for each thing that a recording can be. */
#define NO_LEVEL_CHANCE 0.27 /* a first look, or a nap */
#define PART_OF_NIGHT_CHANCE 0.15
#define NAPS_CHANCE 0.45     /* of those without a level: cut into stretches that stand alone */
#define ONE_SIDED_CHANCE 0.3 /* likewise: only the epochs of a stage or two, joined up */
#define GAP_CHANCE 0.25
#define MIN_NAP_EPOCHS 6
#define MAX_GAP_EPOCHS 32
#define EPOCHS_BETWEEN_NAPS 8

/* How often a window does without each site. */
#define NO_BANDS_CHANCE 0.04
#define ONE_EEG_CHANCE 0.25
#define NO_SITE_CHANCE 0.25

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
  GArray *sources; /* Source */
  GArray *tiles;   /* Tile: windows side by side, where there are labels */
  const SomnoContext *context;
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
somno_context_examples_new (const SomnoDataset *dataset, const SomnoContext *context,
                            const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoContextExamples) self = g_new0 (SomnoContextExamples, 1);
  double n_nights = dataset->nights->len;

  self->context = context;
  self->tiles = g_array_new (FALSE, FALSE, sizeof (Tile));
  self->sources = g_array_new (FALSE, FALSE, sizeof (Source));
  g_array_set_clear_func (self->sources, source_clear);

  for (guint i = 0; i < n_nights; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      SomnoProgress part = somno_progress_part (progress, i / n_nights, (i + 1) / n_nights);
      g_autoptr (GPtrArray) leads =
          somno_context_measure_leads (night, context->is_format_1, &part, error);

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
              somno_predictors_of (&source->lead->epochs[g_array_index (epochs, int, j)]);

          g_array_append_val (predictors, one);
        }
    }

  return somno_levels_of ((const SomnoPredictors *) predictors->data, predictors->len);
}

/* How one window is made. */
typedef struct
{
  const Source *source;
  int epochs[WINDOW]; /* of the source, or any number that is none */
  Range recorded;     /* the rest of the night is taken not to exist */
  gboolean has_level;
  guint sites;
  guint sites_in_gap; /* those that are left where a sensor has failed for a while */
  Range gap;          /* places in the window */
  const SomnoRandomAmplifier *amplifier; /* NULL for the true one */
  double phase;                          /* from 0 to 1: which epochs give the levels */
} Cut;

static SomnoPredictors
predictors_of_epoch (const Cut *cut, int epoch)
{
  SomnoMeasures measures = cut->source->lead->epochs[epoch];

  if (cut->amplifier != NULL)
    somno_random_amplifier_change_measures (cut->amplifier, cut->source->night->labels[epoch],
                                            &measures);

  return somno_predictors_of (&measures);
}

static SomnoContextScale
find_scale (const SomnoContext *context, const Cut *cut)
{
  SomnoContextScale scale = { &context->usual, context->is_format_1 };
  g_autoptr (GArray) sleep = list_epochs (cut->source, cut->recorded, TRUE);
  g_autoptr (GArray) epochs = NULL;
  SomnoPredictors sample[N_LEVEL_EPOCHS];
  guint n;

  scale.support = cut->has_level ? somno_context_find_support (sleep->len, scale.is_format_1) : 0;
  if (scale.support == 0 && !scale.is_format_1)
    return scale;

  epochs =
      scale.support > 0 ? g_array_ref (sleep) : list_epochs (cut->source, cut->recorded, FALSE);
  n = MIN (epochs->len, N_LEVEL_EPOCHS);
  for (guint i = 0; i < n; i++)
    sample[i] = predictors_of_epoch (
        cut, g_array_index (epochs, int, (guint) ((i + cut->phase) * epochs->len / n)));
  scale.own = somno_predictors_quantile (sample, n, 0.5);

  return scale;
}

static gboolean
range_contains (Range range, int epoch)
{
  return epoch >= range.first && epoch < range.end;
}

static void
write_window (const SomnoContextExamples *self, const Cut *cut, const SomnoExample *example)
{
  SomnoContextScale scale = find_scale (self->context, cut);
  gsize n_inputs = somno_context_count_inputs (scale.is_format_1);

  for (int i = 0; i < WINDOW; i++)
    {
      int epoch = cut->epochs[i];
      guint sites = range_contains (cut->gap, i) ? cut->sites & cut->sites_in_gap : cut->sites;
      float *inputs = example->inputs[0] + i * n_inputs;
      SomnoPredictors predictors;

      if (!range_contains (cut->recorded, epoch)
          || (range_contains (cut->gap, i) && cut->sites_in_gap == 0)
          || !somno_context_lead_has_epoch (cut->source->lead, epoch))
        continue;

      predictors = predictors_of_epoch (cut, epoch);
      somno_context_write_inputs (&scale, &predictors, sites, inputs);
      if (cut->amplifier != NULL)
        somno_random_amplifier_change_inputs (cut->amplifier, &scale, inputs);
      for (guint head = 0; head < somno_network_get_n_heads (self->context->members[0]); head++)
        example->labels[head][i] =
            somno_night_get_class (cut->source->night, epoch, self->context->n_classes);
    }
}

static void
place_window (Cut *cut, int first)
{
  for (int i = 0; i < WINDOW; i++)
    cut->epochs[i] = first + i;
}

static Cut
cut_tile (const SomnoContextExamples *self, gsize index)
{
  const Tile *tile = &g_array_index (self->tiles, Tile, index % self->tiles->len);
  const Source *source = &g_array_index (self->sources, Source, tile->source);
  Cut cut = { source, .recorded = whole_night (source), .has_level = TRUE, .sites = SOMNO_ALL_SITES,
              .phase = 0.5 };

  place_window (&cut, tile->first);
  return cut;
}

static gboolean
fill_plain (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  Cut cut = cut_tile (data, index);

  write_window (data, &cut, example);
  return TRUE;
}

static gboolean
happens (GRand *rand, double chance)
{
  return g_rand_double (rand) < chance;
}

/* Short lengths are as likely as long ones, by their ratio. */
static int
draw_length (GRand *rand, int least, int most)
{
  return least * pow ((most + 1.0) / least, g_rand_double (rand));
}

/* Naps from anywhere in the night, with nothing between them. */
static void
draw_naps (GRand *rand, Cut *cut)
{
  for (int i = 0; i < WINDOW;)
    {
      int length = draw_length (rand, MIN_NAP_EPOCHS, WINDOW);
      int first = g_rand_int_range (rand, 0, MAX (cut->recorded.end - length, 0) + 1);

      for (int j = 0; j < length + EPOCHS_BETWEEN_NAPS && i < WINDOW; j++)
        cut->epochs[i++] = j < length ? first + j : -1;
    }
}

/* What a sleepless night looks like, or a file that was spliced from the epochs of some stages. */
static void
draw_one_sided (GRand *rand, Cut *cut)
{
  const gint8 *labels = cut->source->night->labels;
  int n_epochs = cut->recorded.end;
  int first = g_rand_int_range (rand, 0, n_epochs);
  int one = happens (rand, 0.5) ? labels[first] : SOMNO_STAGE_W;
  int other = happens (rand, 0.5) ? one : SOMNO_STAGE_W;
  int n = 0;

  for (int i = 0; i < n_epochs && n < WINDOW; i++)
    if (labels[(first + i) % n_epochs] == one || labels[(first + i) % n_epochs] == other)
      cut->epochs[n++] = (first + i) % n_epochs;
  while (n < WINDOW)
    cut->epochs[n++] = -1;
}

static void
draw_recording (GRand *rand, Cut *cut)
{
  int first = cut->epochs[0] + g_rand_int_range (rand, -WINDOW / 2, WINDOW / 2);
  int n_before = draw_length (rand, 8, 3 * WINDOW);
  double chance = g_rand_double (rand);

  first = MAX (MIN (first, cut->recorded.end - WINDOW * 7 / 8), -WINDOW / 8);
  place_window (cut, first);

  cut->has_level = !happens (rand, NO_LEVEL_CHANCE);
  if (cut->has_level && chance < PART_OF_NIGHT_CHANCE)
    cut->recorded =
        (Range){ MAX (first - n_before, 0), MIN (first + WINDOW * 15 / 16, cut->recorded.end) };
  else if (!cut->has_level && chance < NAPS_CHANCE)
    draw_naps (rand, cut);
  else if (!cut->has_level && chance < NAPS_CHANCE + ONE_SIDED_CHANCE)
    draw_one_sided (rand, cut);
}

static guint
draw_sites (GRand *rand)
{
  guint sites = 1u << SOMNO_SITE_EEG;

  if (happens (rand, NO_BANDS_CHANCE))
    return 0;
  if (happens (rand, ONE_EEG_CHANCE))
    return sites;

  for (SomnoSite site = SOMNO_SITE_POSTERIOR; site < SOMNO_N_SITES; site++)
    if (!happens (rand, NO_SITE_CHANCE))
      sites |= 1u << site;

  return sites;
}

static gboolean
fill_varied (gsize index, const SomnoExample *example, GRand *rand, gpointer data, GError **error)
{
  const SomnoContextExamples *self = data;
  Cut cut = cut_tile (self, index);
  SomnoRandomAmplifier amplifier = somno_random_amplifier_draw (rand, cut.source->lead);

  draw_recording (rand, &cut);
  cut.sites = draw_sites (rand);
  if (happens (rand, GAP_CHANCE))
    {
      int length = draw_length (rand, 1, MAX_GAP_EPOCHS);

      cut.gap.first = g_rand_int_range (rand, 0, WINDOW - length + 1);
      cut.gap.end = cut.gap.first + length;
      cut.sites_in_gap = happens (rand, 0.5) ? 0 : draw_sites (rand);
    }
  cut.phase = g_rand_double (rand);
  cut.amplifier = &amplifier;

  write_window (self, &cut, example);
  return TRUE;
}

SomnoExamples
somno_context_examples_for_training (SomnoContextExamples *self)
{
  guint n_repeats = (MIN_WINDOWS_IN_ROUND - 1) / self->tiles->len + 1;

  return (SomnoExamples){ n_repeats * self->tiles->len, WINDOW, fill_varied, self };
}

SomnoExamples
somno_context_examples_for_validation (SomnoContextExamples *self)
{
  return (SomnoExamples){ self->tiles->len, WINDOW, fill_plain, self };
}
