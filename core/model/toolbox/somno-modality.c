#include "core/model/toolbox/somno-modality.h"

#include <glib/gi18n.h>

#include "core/model/somno-night.h"
#include "core/signal/somno-filter.h"
#include "core/signal/somno-resample.h"
#include "core/signal/somno-stats.h"

#define FILTER_ORDER 4
#define NOTCH_WIDTH_HZ 2

/* A slower channel, such as an EMG stored as its envelope, lacks most of the band. */
#define MIN_RATE_HZ 50

#define OUTLIER_DEVIATIONS 5
#define FULL_SCALE 100

/* An epoch with a smaller deviation, in µV or after scaling, is an interruption. */
#define FLAT_DEVIATION 0.01

static const struct
{
  const char *name;
  const char *title;
  SomnoRole role;
  guint rate_hz;
  double low_hz, high_hz;
} MODALITIES[SOMNO_N_MODALITIES] = {
  { "eeg", N_ ("EEG"), SOMNO_ROLE_EEG, SOMNO_TOOLBOX_RATE_HZ, 0.3, 30 },
  { "eog", N_ ("EOG"), SOMNO_ROLE_EOG, SOMNO_TOOLBOX_RATE_HZ, 0.3, 30 },
  { "emg", N_ ("EMG"), SOMNO_ROLE_CHIN_EMG, 2 * SOMNO_TOOLBOX_RATE_HZ, 10, 75 },
  { "ecg", N_ ("ECG"), SOMNO_ROLE_ECG, SOMNO_TOOLBOX_RATE_HZ, 0.3, 30 },
};

const char *
somno_modality_to_string (SomnoModality modality)
{
  return MODALITIES[modality].name;
}

const char *
somno_modality_get_title (SomnoModality modality)
{
  return _ (MODALITIES[modality].title);
}

guint
somno_modality_get_rate_hz (SomnoModality modality)
{
  return MODALITIES[modality].rate_hz;
}

gsize
somno_modality_get_epoch_length (SomnoModality modality)
{
  return (gsize) MODALITIES[modality].rate_hz * SOMNO_EPOCH_S;
}

double
somno_modality_get_low_hz (SomnoModality modality)
{
  return MODALITIES[modality].low_hz;
}

gboolean
somno_modalities_from_string (const char *text, SomnoModalities *modalities, GError **error)
{
  g_auto (GStrv) names = g_strsplit (text, ",", -1);
  guint n_known = 0;

  *modalities = 0;
  for (guint bit = 0; bit < SOMNO_N_MODALITIES * SOMNO_CHANNELS_PER_MODALITY; bit++)
    {
      g_autofree char *own = somno_modalities_to_string (1u << bit);

      for (char **name = names; *name != NULL; name++)
        if (g_ascii_strcasecmp (g_strstrip (*name), own) == 0)
          {
            *modalities |= 1u << bit;
            n_known++;
          }
    }

  if (n_known > 0 && n_known == g_strv_length (names))
    return TRUE;

  g_set_error (
      error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
      _ ("“signals” takes some of eeg, eog, emg and ecg with commas between, not “%s”. Further channels of a kind are eeg:2 to eeg:%d"),
      text, SOMNO_CHANNELS_PER_MODALITY);
  return FALSE;
}

static char *
join (SomnoModalities modalities, const char *(*word_for) (SomnoModality), const char *separator,
      char before_rank)
{
  GString *text = g_string_new (NULL);

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    for (guint rank = 0; rank < SOMNO_CHANNELS_PER_MODALITY; rank++)
      if (modalities & SOMNO_NTH_CHANNEL (modality, rank))
        {
          g_string_append_printf (text, "%s%s", text->len > 0 ? separator : "",
                                  word_for (modality));
          if (rank > 0)
            g_string_append_printf (text, "%c%u", before_rank, rank + 1);
        }

  return g_string_free (text, FALSE);
}

char *
somno_modalities_to_string (SomnoModalities modalities)
{
  return join (modalities, somno_modality_to_string, ",", ':');
}

char *
somno_modalities_get_title (SomnoModalities modalities)
{
  return join (modalities, somno_modality_get_title, " + ", ' ');
}

GArray *
somno_modality_find (SomnoModality modality, SomnoRecording *recording)
{
  GArray *derivations = somno_derivations_find (recording, MODALITIES[modality].role);

  for (guint i = derivations->len; i-- > 0;)
    if (g_array_index (derivations, SomnoDerivation, i).rate_hz < MIN_RATE_HZ)
      g_array_remove_index (derivations, i);

  if (modality == SOMNO_MODALITY_EEG)
    somno_derivations_put_central_first (derivations);

  return derivations;
}

float *
somno_modality_read (SomnoModality modality, SomnoRecording *recording,
                     const SomnoDerivation *derivation, SomnoTime origin, guint n_epochs,
                     GError **error)
{
  double rate_hz = MODALITIES[modality].rate_hz;
  gsize n_values = n_epochs * somno_modality_get_epoch_length (modality);
  gsize n_read = llround ((double) n_epochs * SOMNO_EPOCH_S * derivation->rate_hz);
  g_autofree float *read = g_new (float, n_read);
  SomnoFilter filter = { 0 };
  gsize n_resampled;
  float *values;

  g_return_val_if_fail (n_epochs > 0, NULL);

  if (!somno_derivation_read (derivation, recording,
                              llround (somno_time_to_s (origin) * derivation->rate_hz), n_read,
                              read, error))
    return NULL;

  /* A rate that is not whole can leave a few values too few. */
  values = somno_resample (read, n_read, derivation->rate_hz, rate_hz, &n_resampled);
  values = g_renew (float, values, n_values);
  for (gsize i = n_resampled; i < n_values; i++)
    values[i] = values[i - 1];

  somno_filter_add_band_pass (&filter, FILTER_ORDER, MODALITIES[modality].low_hz,
                              MODALITIES[modality].high_hz, rate_hz);
  if (modality == SOMNO_MODALITY_EMG) /* the other bands end below the mains */
    somno_filter_add_mains_notches (&filter, NOTCH_WIDTH_HZ, rate_hz);
  somno_filter_apply_zero_phase (&filter, values, n_values);

  return values;
}

static gboolean
has_gap (const float *values, gsize n_values)
{
  int n_missing = 0;

  for (gsize i = 0; i < n_values; i++)
    n_missing += !isfinite (values[i]);

  return n_missing > 0;
}

gboolean
somno_modality_condition (SomnoModality modality, float *values, guint n_epochs)
{
  gsize length = somno_modality_get_epoch_length (modality);
  gsize n_values = n_epochs * length;
  float mean = somno_mean (values, n_values);
  float reach = OUTLIER_DEVIATIONS * sqrt (somno_variance (values, n_values));
  gboolean any_left = FALSE;
  float peak = 0;

  for (gsize i = 0; i < n_values; i++)
    {
      values[i] = CLAMP (values[i], mean - reach, mean + reach);
      peak = fabsf (values[i]) > peak ? fabsf (values[i]) : peak;
    }

  for (float *epoch = values; epoch < values + n_values; epoch += length)
    {
      float gain = FULL_SCALE / peak;

      if (has_gap (epoch, length)
          || sqrt (somno_variance (epoch, length)) * MIN (gain, 1) < FLAT_DEVIATION)
        gain = NAN;
      else
        any_left = TRUE;

      for (gsize i = 0; i < length; i++)
        epoch[i] *= gain;
    }

  return any_left;
}
