#include "core/model/context/somno-epoch-signals.h"

#include "core/signal/somno-stats.h"

#define RATE_HZ SOMNO_CLEAN_EEG_RATE_HZ
#define N_SAMPLES SOMNO_CLEAN_EEG_EPOCH_SAMPLES

/* A pattern fades in and out over this many samples beyond its ends. */
static const int FADE = RATE_HZ / 5;

/* Of its amplitude, the most that is taken out. That is also what goes when the patterns leave less
 * than so many samples to measure the band's level in. */
#define MAX_DEPTH 0.85
#define MIN_REST (2 * RATE_HZ)

/* A filter's edges lie this much outside the band, by their ratio. */
#define SKIRT 1.1

static const struct
{
  SomnoEventType type;
  double low_hz;
  double high_hz;
} KINDS[SOMNO_N_PATTERN_KINDS] = {
  { SOMNO_EVENT_SPINDLE, 11, 16 },          { SOMNO_EVENT_K_COMPLEX, 0, 4 },
  { SOMNO_EVENT_SLOW_WAVE, 0, 3.5 },        { SOMNO_EVENT_ALPHA, 8, 13 },
  { SOMNO_EVENT_RAPID_EYE_MOVEMENT, 0, 5 },
};

struct _SomnoEpochSignal
{
  SomnoRole role;
  float *values;
  float parts[SOMNO_N_PATTERN_KINDS][N_SAMPLES]; /* what goes with each kind */
  double energies[];
};

guint
somno_pattern_kind_of (SomnoEventType type)
{
  guint kind = 0;

  while (kind + 1 < SOMNO_N_PATTERN_KINDS && KINDS[kind].type != type)
    kind++;

  return kind;
}

void
somno_pattern_get_band (SomnoEventType type, double *low_hz, double *high_hz)
{
  *low_hz = KINDS[somno_pattern_kind_of (type)].low_hz;
  *high_hz = KINDS[somno_pattern_kind_of (type)].high_hz;
}

static void
find_samples (const SomnoExplanation *explanation, guint index, int *first, int *end)
{
  SomnoSpan span = g_array_index (explanation->patterns, SomnoWeighedPattern, index).span;

  *first = somno_time_to_s (span.start - explanation->span.start) * RATE_HZ;
  *end = somno_time_to_s (span.end - explanation->span.start) * RATE_HZ;
}

static gboolean
is_of_kind (const SomnoExplanation *explanation, guint index, guint kind)
{
  return g_array_index (explanation->patterns, SomnoWeighedPattern, index).type == KINDS[kind].type;
}

/* 1 in the patterns of @kind and 0 away from them. Returns whether there are any. */
static gboolean
draw_mask (const SomnoExplanation *explanation, guint kind, float *mask)
{
  gboolean any = FALSE;

  for (guint index = 0; index < explanation->patterns->len; index++)
    if (is_of_kind (explanation, index, kind))
      {
        int first, end;

        find_samples (explanation, index, &first, &end);
        for (int i = MAX (first - FADE, 0); i < MIN (end + FADE, N_SAMPLES); i++)
          mask[i] = fmaxf (mask[i], fminf (1 - (float) MAX (first - i, i - end) / FADE, 1));
        any = TRUE;
      }

  return any;
}

/* Turns @part from a mask into what the patterns add to the band. Where two kinds share a moment
 * and a band, the later finds only what the earlier left in @rest. */
static void
find_part (guint kind, float *rest, float *part)
{
  g_autofree float *band = g_memdup2 (rest, N_SAMPLES * sizeof (float));
  double mean = somno_mean (rest, N_SAMPLES);
  double power[2] = { 0 }, counts[2] = { 0 }, depth = MAX_DEPTH;
  SomnoFilter filter = { 0 };

  somno_filter_add_band_pass (&filter, 6, KINDS[kind].low_hz / SKIRT, KINDS[kind].high_hz * SKIRT,
                              RATE_HZ);
  for (guint i = 0; i < N_SAMPLES; i++)
    band[i] -= mean;
  somno_filter_apply_zero_phase (&filter, band, N_SAMPLES);

  for (guint i = 0; i < N_SAMPLES; i++)
    if (part[i] == 0 || part[i] == 1)
      {
        power[part[i] == 1] += band[i] * band[i];
        counts[part[i] == 1]++;
      }
  if (counts[0] >= MIN_REST)
    depth = fmin (fmax (1 - sqrt (power[0] / counts[0] / (power[1] / counts[1])), 0), MAX_DEPTH);

  for (guint i = 0; i < N_SAMPLES; i++)
    {
      part[i] *= depth * band[i];
      rest[i] -= part[i];
    }
}

SomnoEpochSignal *
somno_epoch_signal_new (const SomnoCleanEeg *source, SomnoRecording *recording,
                        const SomnoExplanation *explanation, GError **error)
{
  float *values = somno_clean_eeg_read (source, recording, explanation->span.start, 1, error);
  g_autofree float *rest = NULL;
  SomnoEpochSignal *self;

  if (values == NULL)
    return NULL;

  if (!somno_bridge_gaps (values, N_SAMPLES))
    memset (values, 0, N_SAMPLES * sizeof (float));
  rest = g_memdup2 (values, N_SAMPLES * sizeof (float));

  self = g_malloc0 (sizeof *self + explanation->patterns->len * sizeof (double));
  self->role = source->derivation.role;
  self->values = values;
  for (guint kind = 0; kind < SOMNO_N_PATTERN_KINDS; kind++)
    if (draw_mask (explanation, kind, self->parts[kind]))
      find_part (kind, rest, self->parts[kind]);

  for (guint index = 0; index < explanation->patterns->len; index++)
    {
      const float *part = self->parts[somno_pattern_kind_of (
          g_array_index (explanation->patterns, SomnoWeighedPattern, index).type)];
      int first, end;

      find_samples (explanation, index, &first, &end);
      for (int i = first; i < end; i++)
        self->energies[index] += part[i] * part[i];
    }

  return self;
}

void
somno_epoch_signal_free (SomnoEpochSignal *self)
{
  g_free (self->values);
  g_free (self);
}

void
somno_epoch_signal_measure (const SomnoEpochSignal *self, SomnoEpochMeter *meter, guint removed,
                            float *features, float *bands)
{
  g_autofree float *values = g_memdup2 (self->values, N_SAMPLES * sizeof (float));

  for (guint kind = 0; kind < SOMNO_N_PATTERN_KINDS; kind++)
    for (guint i = 0; i < N_SAMPLES && (removed & (1u << kind)); i++)
      values[i] -= self->parts[kind][i];

  if (features != NULL)
    somno_epoch_meter_measure (meter, values, features);
  somno_epoch_meter_measure_bands (meter, values, self->role, bands);
}

double
somno_epoch_signal_get_energy (const SomnoEpochSignal *self, guint index)
{
  return self->energies[index];
}
