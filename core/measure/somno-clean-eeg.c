#include "core/measure/somno-clean-eeg.h"

#include "core/base/somno-parallel.h"
#include "core/signal/somno-resample.h"
#include "core/signal/somno-spectrum.h"
#include "core/signal/somno-stats.h"

#define RATE_HZ SOMNO_CLEAN_EEG_RATE_HZ
#define EPOCH_SAMPLES SOMNO_CLEAN_EEG_EPOCH_SAMPLES

/* A living signal never holds one value for this long. */
#define MIN_FLAT_S 4
#define RESAMPLING_MARGIN_S 2

#define N_SURVEYED_EPOCHS 40

/* An offset, and the wander of the epochs' means, count from these shares of the amplitude. */
#define MIN_OFFSET_SHARE 0.03
#define MIN_DRIFT_SHARE 0.5
#define DRIFT_CUTOFF_HZ 0.1

/* A line is a bin that stands out from those around it, above the rhythms of the brain that do. */
#define SURVEY_WINDOW (4 * RATE_HZ)
#define N_SURVEY_BINS (SURVEY_WINDOW / 2 + 1)
#define SURVEY_BIN_HZ ((double) RATE_HZ / SURVEY_WINDOW)
#define MIN_LINE_HZ 19
#define MIN_LINE_RATIO 2.5
#define LINE_REACH_BINS 8
#define LINE_WIDTH_HZ 1.0
#define MAX_LINES 4

typedef struct
{
  const SomnoCleanEeg *eeg;
  SomnoRecording *recording;
  SomnoTime starts[N_SURVEYED_EPOCHS];
  SomnoSpectrum *spectra[SOMNO_MAX_WORKERS];
  float means[N_SURVEYED_EPOCHS];
  float amplitudes[N_SURVEYED_EPOCHS];
  float densities[N_SURVEY_BINS][N_SURVEYED_EPOCHS];
} Survey;

/* A stretch of @min_length must hold a multiple of that length, so only those are looked around. */
static void
blank_flat_stretches (float *values, gsize n_values, gsize min_length)
{
  for (gsize probe = 0; probe < n_values; probe += min_length)
    {
      gsize start = probe;
      gsize end = probe + 1;

      while (start > 0 && values[start - 1] == values[probe])
        start--;
      while (end < n_values && values[end] == values[probe])
        end++;
      for (gsize i = start; i < end && end - start >= min_length; i++)
        values[i] = NAN;
    }
}

float *
somno_clean_eeg_read (const SomnoCleanEeg *self, SomnoRecording *recording, SomnoTime start,
                      guint n_epochs, GError **error)
{
  double rate_hz = self->derivation.rate_hz;
  gsize margin_s =
      MIN_FLAT_S + RESAMPLING_MARGIN_S + somno_filter_get_settling_length (&self->filter) / RATE_HZ;
  gint64 first = llround ((somno_time_to_s (start) - margin_s) * rate_hz);
  gsize n_raw = ceil (((gsize) n_epochs * SOMNO_EPOCH_S + 2 * margin_s) * rate_hz);
  g_autofree float *raw = g_new (float, n_raw);
  gsize n_values;
  float *values;

  if (!somno_derivation_read (&self->derivation, recording, first, n_raw, raw, error))
    return NULL;

  blank_flat_stretches (raw, n_raw, MIN_FLAT_S * rate_hz);
  values = somno_resample (raw, n_raw, rate_hz, RATE_HZ, &n_values);
  for (gsize i = 0; i < n_values; i++)
    values[i] -= self->offset_uv;
  somno_filter_apply_zero_phase (&self->filter, values, n_values);

  return memmove (values, values + margin_s * RATE_HZ,
                  (gsize) n_epochs * EPOCH_SAMPLES * sizeof (float));
}

static void
treat_baseline (SomnoCleanEeg *self, Survey *survey, guint n_epochs)
{
  double amplitude = somno_median (survey->amplitudes, n_epochs);
  double offset = somno_median (survey->means, n_epochs);

  if (fabs (offset) > MIN_OFFSET_SHARE * amplitude)
    self->offset_uv = offset;

  for (guint i = 0; i < n_epochs; i++)
    survey->means[i] = fabs (survey->means[i] - offset);
  if (somno_median (survey->means, n_epochs) > MIN_DRIFT_SHARE * amplitude)
    somno_filter_add_high_pass (&self->filter, 2, DRIFT_CUTOFF_HZ, RATE_HZ);
}

/* Where the line at @bin lies exactly, from the share that a Hann window gives to the next bin. */
static double
locate_line_hz (const float *density, guint bin)
{
  int side;
  double ratio;

  if (bin == N_SURVEY_BINS - 1)
    return RATE_HZ / 2.0;

  side = density[bin + 1] > density[bin - 1] ? 1 : -1;
  ratio = sqrt (density[bin + side] / density[bin]);

  return (bin + side * fmax ((2 * ratio - 1) / (ratio + 1), 0)) * SURVEY_BIN_HZ;
}

static gboolean
is_line (const float *density, guint bin)
{
  guint first = bin - LINE_REACH_BINS;
  guint n_around = MIN (bin + LINE_REACH_BINS + 1, N_SURVEY_BINS) - first;

  /* The side that is higher decides, so that the shoulder of a low-pass filter is no line. */
  double around = fmax (somno_median (density + first, LINE_REACH_BINS),
                        somno_median (density + first, n_around));

  return somno_argmax (density + first, n_around) == LINE_REACH_BINS
         && density[bin] > MIN_LINE_RATIO * around;
}

static void
treat_lines (SomnoCleanEeg *self, const Survey *survey, guint n_epochs)
{
  float density[N_SURVEY_BINS];
  guint n_lines = 0;

  for (guint bin = 0; bin < N_SURVEY_BINS; bin++)
    density[bin] = somno_median (survey->densities[bin], n_epochs);

  for (guint bin = N_SURVEY_BINS - 1; bin * SURVEY_BIN_HZ >= MIN_LINE_HZ; bin--)
    if (n_lines < MAX_LINES && is_line (density, bin))
      {
        double line_hz = locate_line_hz (density, bin);

        /* Mains hum can lie at half the rate, where a notch has only one side. */
        if (line_hz > RATE_HZ / 2.0 - LINE_WIDTH_HZ / 2)
          somno_filter_add_low_pass (&self->filter, 2, RATE_HZ / 2.0 - LINE_WIDTH_HZ, RATE_HZ);
        else
          somno_filter_add_notch (&self->filter, line_hz, LINE_WIDTH_HZ, RATE_HZ);
        n_lines++;
      }
}

static gboolean
survey_epoch (guint i, guint worker, gpointer user_data, GError **error)
{
  Survey *survey = user_data;
  g_autofree float *values =
      somno_clean_eeg_read (survey->eeg, survey->recording, survey->starts[i], 1, error);
  float density[N_SURVEY_BINS];

  if (values == NULL)
    return FALSE;

  if (survey->spectra[worker] == NULL)
    survey->spectra[worker] = somno_spectrum_new (&(SomnoSpectrumOptions){
        .rate_hz = RATE_HZ, .window_length = SURVEY_WINDOW, .remove_mean = TRUE });

  survey->means[i] = somno_mean (values, EPOCH_SAMPLES);
  survey->amplitudes[i] = sqrt (somno_variance (values, EPOCH_SAMPLES));
  somno_spectrum_welch (survey->spectra[worker], values, EPOCH_SAMPLES, density);
  for (guint bin = 0; bin < N_SURVEY_BINS; bin++)
    survey->densities[bin][i] = density[bin];

  return TRUE;
}

gboolean
somno_clean_eeg_survey (SomnoCleanEeg *self, SomnoRecording *recording,
                        const SomnoDerivation *derivation, SomnoTime origin, guint n_epochs,
                        GError **error)
{
  g_autofree Survey *survey = g_new0 (Survey, 1);
  guint n_surveyed = MIN (n_epochs, N_SURVEYED_EPOCHS);
  gboolean ok;

  *self = (SomnoCleanEeg){ .derivation = *derivation };
  survey->eeg = self;
  survey->recording = recording;
  for (guint i = 0; i < n_surveyed; i++)
    survey->starts[i] = origin + (gint64) i * n_epochs / n_surveyed * SOMNO_EPOCH;

  ok = somno_parallel_for (n_surveyed, survey_epoch, survey, NULL, error);
  for (guint worker = 0; worker < SOMNO_MAX_WORKERS; worker++)
    g_clear_pointer (&survey->spectra[worker], somno_spectrum_free);
  if (!ok)
    return FALSE;

  treat_baseline (self, survey, n_surveyed);
  treat_lines (self, survey, n_surveyed);

  return TRUE;
}
