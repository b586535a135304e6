#include "core/model/networks/somno-signal-reader.h"

#include "core/model/networks/somno-channel-list.h"
#include "core/model/networks/somno-drawn-ecg.h"
#include "core/signal/somno-denoise.h"
#include "core/signal/somno-filter.h"
#include "core/signal/somno-resample.h"
#include "core/signal/somno-stats.h"

#define UNIT_UV 50
#define LARGEST_VALUE 100 /* in units: beyond any physiology, and safe to square */
#define MARGIN_S 10       /* for filters to settle */
#define AMPLIFIER_HIGH_PASS_HZ 0.3
#define FILTER_ORDER 4
#define NOTCH_WIDTH_HZ 2
#define DENOISE_DEPTH 7 /* a baseline below 0.4 Hz at 100 Hz */
#define DENOISE_INTERVALS 6
#define PARTS_OF_STEP 30 /* in which to look for signal */

typedef struct
{
  SomnoDerivation derivation;
  SomnoFilter filter;
  float gain;
  guint first_alike; /* the earliest channel of the same name */
} Channel;

struct _SomnoSignalReader
{
  const SomnoNetworkModel *model;
  const SomnoNight *night;
  SomnoRecording *recording;
  SomnoSafetensors *table;
  const SomnoArray *beats;
  Channel *channels;
  float *values;
};

static gboolean
is_biopotential (SomnoRole role)
{
  return role == SOMNO_ROLE_EEG || role == SOMNO_ROLE_EOG || role == SOMNO_ROLE_CHIN_EMG
         || role == SOMNO_ROLE_LEG_EMG || role == SOMNO_ROLE_ECG;
}

/* The bands are Yan's. Other kinds of signal, such as flow, keep their slow waves. */
static SomnoFilter
make_filter (SomnoCleaning cleaning, SomnoRole role, double rate_hz)
{
  SomnoFilter filter = { 0 };

  if (cleaning == SOMNO_CLEANING_WAVELET)
    return filter;

  if (!is_biopotential (role))
    somno_filter_add_high_pass (&filter, 1, AMPLIFIER_HIGH_PASS_HZ / 3, rate_hz);
  else if (cleaning == SOMNO_CLEANING_RAW)
    somno_filter_add_high_pass (&filter, 2, AMPLIFIER_HIGH_PASS_HZ, rate_hz);
  else
    {
      somno_filter_add_mains_notches (&filter, NOTCH_WIDTH_HZ, rate_hz);
      if (role == SOMNO_ROLE_CHIN_EMG || role == SOMNO_ROLE_LEG_EMG)
        somno_filter_add_high_pass (&filter, FILTER_ORDER, 10, rate_hz);
      else
        somno_filter_add_band_pass (&filter, FILTER_ORDER, 0.5, role == SOMNO_ROLE_EOG ? 10 : 30,
                                    rate_hz);
    }

  return filter;
}

static gboolean
has_signal (const float *values, gsize n_values)
{
  guint n_alive = 0;

  for (gsize part = 0; part < PARTS_OF_STEP; part++)
    {
      gsize i = part * n_values / PARTS_OF_STEP, end = (part + 1) * n_values / PARTS_OF_STEP;

      while (i + 1 < end && !(fabsf (values[i + 1] - values[i]) > 0))
        i++;
      n_alive += i + 1 < end;
    }

  return 2 * n_alive > PARTS_OF_STEP;
}

static void
denoise_step (float *values, gsize n_values)
{
  float peak = 0;

  somno_bridge_gaps (values, n_values);
  somno_denoise (values, n_values, DENOISE_DEPTH, DENOISE_INTERVALS);
  for (gsize i = 0; i < n_values; i++)
    peak = fmaxf (peak, fabsf (values[i]));
  for (gsize i = 0; i < n_values; i++)
    values[i] /= peak;
}

/* Reads one channel over the steps, their neighbours and a margin on each side. */
static float *
read_channel (const SomnoSignalReader *self, const Channel *channel, guint first, guint n_steps,
              gboolean *usable, GError **error)
{
  const SomnoArchitecture *architecture = self->model->architecture;
  double step_s = self->model->step_length / architecture->rate_hz,
         rate_hz = channel->derivation.rate_hz;
  double lead_s = architecture->n_neighbours * step_s + MARGIN_S;
  double start_s = somno_time_to_s (self->night->origin) + first * step_s - lead_s;
  gsize n_values = ceil ((n_steps * step_s + 2 * lead_s) * rate_hz), n_resampled;
  g_autofree float *values = g_new (float, n_values);

  if (self->beats != NULL)
    somno_drawn_ecg_render (self->beats->data, self->beats->n_values, start_s, rate_hz, values,
                            n_values);
  else if (!somno_derivation_read (&channel->derivation, self->recording,
                                   llround (start_s * rate_hz), n_values, values, error))
    return NULL;

  /* A slow signal, such as SpO2, may well stay level through a step. */
  for (guint i = 0; i < n_steps; i++)
    {
      const float *step = values + (gsize) ((lead_s + i * step_s) * rate_hz);

      usable[i] &= is_biopotential (channel->derivation.role)
                       ? has_signal (step, step_s * rate_hz)
                       : isfinite (somno_mean (step, step_s * rate_hz));
    }

  somno_filter_apply_zero_phase (&channel->filter, values, n_values);
  if (rate_hz == architecture->rate_hz)
    return g_steal_pointer (&values);

  return somno_resample (values, n_values, rate_hz, architecture->rate_hz, &n_resampled);
}

static gboolean
read_steps (SomnoSignalReader *self, guint first, guint n_steps, gboolean *usable, float largest,
            GError **error)
{
  const SomnoNetworkModel *model = self->model;
  gsize length = model->encoding.window_length + (n_steps - 1) * model->step_length;
  gsize n_channels = model->encoding.n_channels;

  for (guint i = 0; i < n_steps; i++)
    usable[i] = TRUE;

  for (guint c = 0; c < n_channels; c++)
    {
      const Channel *channel = &self->channels[c];
      g_autofree float *padded = NULL;
      float *values;

      if (channel->first_alike != c)
        {
          for (gsize i = 0; i < length; i++)
            self->values[i * n_channels + c] = self->values[i * n_channels + channel->first_alike];
          continue;
        }

      padded = read_channel (self, channel, first, n_steps, usable, error);
      if (padded == NULL)
        return FALSE;

      values = padded + (gsize) (MARGIN_S * model->architecture->rate_hz);
      for (gsize i = 0; i < length && model->architecture->cleaning == SOMNO_CLEANING_WAVELET;
           i += model->step_length)
        denoise_step (values + i, model->step_length);
      for (gsize i = 0; i < length; i++)
        self->values[i * n_channels + c] =
            isfinite (values[i]) ? CLAMP (values[i] * channel->gain, -largest, largest) : 0;
    }

  return TRUE;
}

const float *
somno_signal_reader_read (SomnoSignalReader *self, guint first, guint n_steps, gboolean *usable,
                          GError **error)
{
  g_return_val_if_fail (n_steps > 0 && n_steps <= SOMNO_STEPS_PER_READ, NULL);

  return read_steps (self, first, n_steps, usable, LARGEST_VALUE, error) ? self->values : NULL;
}

/* Signals that are not in µV have no scale but their own. */
static gboolean
is_standardised (const SomnoSignalReader *self, guint channel)
{
  SomnoCleaning cleaning = self->model->architecture->cleaning;

  return cleaning == SOMNO_CLEANING_STANDARDISED
         || (cleaning != SOMNO_CLEANING_WAVELET
             && !is_biopotential (self->channels[channel].derivation.role));
}

static gboolean
standardise (SomnoSignalReader *self, const SomnoProgress *progress, GError **error)
{
  const SomnoNetworkModel *model = self->model;
  gsize step_size = model->step_length * model->encoding.n_channels, n_samples = 0;
  const float *own = self->values + model->architecture->n_neighbours * step_size;
  double energy[SOMNO_MAX_NETWORK_CHANNELS] = { 0 };
  gboolean usable[SOMNO_STEPS_PER_READ];

  for (guint first = 0; first < self->night->n_steps; first += SOMNO_STEPS_PER_READ)
    {
      guint n_steps = MIN (SOMNO_STEPS_PER_READ, self->night->n_steps - first);

      if (!somno_progress_report (progress, 0, error)
          || !read_steps (self, first, n_steps, usable, G_MAXFLOAT, error))
        return FALSE;

      for (gsize step = 0; step < n_steps; step++)
        for (const float *x = own + step * step_size;
             usable[step] && x < own + (step + 1) * step_size; n_samples++)
          for (guint c = 0; c < model->encoding.n_channels; c++, x++)
            energy[c] += (double) *x * *x;
    }

  for (guint c = 0; c < model->encoding.n_channels; c++)
    if (is_standardised (self, c) && energy[c] > 0)
      self->channels[c].gain /= sqrt (energy[c] / n_samples);

  return TRUE;
}

static gboolean
open_source (SomnoSignalReader *self, GError **error)
{
  if (self->night->is_table && self->night->task == SOMNO_TASK_APNEA)
    {
      SomnoDerivation *drawn = &self->channels[0].derivation;

      drawn->role = SOMNO_ROLE_ECG;
      drawn->rate_hz = self->model->architecture->rate_hz;
      g_strlcpy (drawn->label, "ECG", sizeof drawn->label);
      self->table = somno_night_open_table (self->night, error);
      if (self->table != NULL)
        self->beats =
            somno_safetensors_require (self->table, "beat_time", SOMNO_ARRAY_F64, 1, error);
      return self->beats != NULL;
    }

  self->recording = somno_night_open_recording (self->night, error);
  for (guint c = 0; self->recording != NULL && c < self->model->encoding.n_channels; c++)
    if (!somno_channel_list_find (self->recording, self->model->channels[c],
                                  &self->channels[c].derivation, error))
      return FALSE;

  return self->recording != NULL;
}

SomnoSignalReader *
somno_signal_reader_new (const SomnoNetworkModel *model, const SomnoNight *night,
                         const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoSignalReader) self = g_new0 (SomnoSignalReader, 1);
  SomnoCleaning cleaning = model->architecture->cleaning;
  gboolean standardises = FALSE;

  self->model = model;
  self->night = night;
  self->channels = g_new0 (Channel, model->encoding.n_channels);
  self->values =
      g_new (float, (model->encoding.window_length + SOMNO_STEPS_PER_READ * model->step_length)
                        * model->encoding.n_channels);
  if (!open_source (self, error))
    return NULL;

  for (guint c = 0; c < model->encoding.n_channels; c++)
    {
      Channel *channel = &self->channels[c];

      channel->filter =
          make_filter (cleaning, channel->derivation.role, channel->derivation.rate_hz);
      channel->gain = cleaning == SOMNO_CLEANING_WAVELET ? 1 : 1.f / UNIT_UV;
      while (!g_str_equal (model->channels[channel->first_alike], model->channels[c]))
        channel->first_alike++;
      standardises |= is_standardised (self, c);
    }

  return !standardises || standardise (self, progress, error) ? g_steal_pointer (&self) : NULL;
}

void
somno_signal_reader_free (SomnoSignalReader *self)
{
  g_clear_object (&self->recording);
  somno_safetensors_free (self->table);
  g_free (self->channels);
  g_free (self->values);
  g_free (self);
}

const char *
somno_signal_reader_get_label (const SomnoSignalReader *self, guint channel)
{
  return self->channels[channel].derivation.label;
}
