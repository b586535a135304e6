#include "core/model/toolbox/somno-toolbox-features.h"

#include <glib/gi18n.h>

#include "core/base/somno-parallel.h"
#include "core/model/toolbox/somno-feature-catalog.h"

/* The share of the work that goes to reading and filtering. */
#define READING_SHARE 0.4

/* An R wave's top is looked for this many values to each side of its beat. */
#define R_REACH 3

/* A night's conditioned signals. */
typedef struct
{
  const SomnoNight *night;
  SomnoRecording *recording;
  SomnoModalities found;
  float *values[SOMNO_CHANNELS_PER_MODALITY][SOMNO_N_MODALITIES];
  SomnoHeartbeats *beats;
  float *amplitudes_uv;
  GString *labels;
} Signals;

typedef struct
{
  const Signals *signals;
  const GArray *catalog;
  SomnoFeatureTable *table;
  SomnoToolboxMeter *meters[SOMNO_MAX_WORKERS];
} Tabulation;

static void
signals_clear (Signals *self)
{
  for (guint rank = 0; rank < SOMNO_CHANNELS_PER_MODALITY; rank++)
    for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
      g_free (self->values[rank][modality]);
  g_free (self->amplitudes_uv);
  g_clear_pointer (&self->beats, somno_heartbeats_unref);
  g_clear_object (&self->recording);
  g_string_free (self->labels, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Signals, signals_clear)

/* Conditioning cuts the tops of the R waves off, so they are measured before it. */
static void
measure_r_waves (Signals *self, const float *ecg_uv)
{
  gssize n_values = self->night->n_steps * somno_modality_get_epoch_length (SOMNO_MODALITY_ECG);
  double origin_s = somno_time_to_s (self->night->origin);

  self->amplitudes_uv = g_renew (float, self->amplitudes_uv, self->beats->n_beats);
  for (guint beat = 0; beat < self->beats->n_beats; beat++)
    {
      gssize at = llround ((self->beats->beats[beat].time_s - origin_s) * SOMNO_TOOLBOX_RATE_HZ);

      self->amplitudes_uv[beat] = NAN;
      for (gssize i = MAX (at - R_REACH, 0); i <= at + R_REACH && i < n_values; i++)
        self->amplitudes_uv[beat] = fmaxf (self->amplitudes_uv[beat], fabsf (ecg_uv[i]));
    }
}

static gboolean
read_modality (Signals *self, SomnoModality modality, SomnoModalities wanted,
               const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) derivations = somno_modality_find (modality, self->recording);
  guint n_needed =
      g_bit_nth_msf (wanted & SOMNO_CHANNELS_OF (modality), -1) / SOMNO_N_MODALITIES + 1;
  gboolean needs_beats = modality == SOMNO_MODALITY_ECG && (wanted & SOMNO_ONLY (modality));

  /* The first EOG is also correlated with the other eye's. */
  if (modality == SOMNO_MODALITY_EOG)
    n_needed = MAX (n_needed, 2);

  if (needs_beats && derivations->len > 0)
    {
      self->beats = somno_heartbeats_detect (self->recording, progress, error);
      if (self->beats == NULL)
        return FALSE;
    }

  for (guint i = 0, rank = 0; i < derivations->len && rank < n_needed; i++)
    {
      const SomnoDerivation *derivation = &g_array_index (derivations, SomnoDerivation, i);
      g_autofree float *values = somno_modality_read (
          modality, self->recording, derivation, self->night->origin, self->night->n_steps, error);

      if (values == NULL)
        return FALSE;
      if (needs_beats && rank == 0)
        measure_r_waves (self, values);
      if (!somno_modality_condition (modality, values, self->night->n_steps))
        continue;

      self->values[rank][modality] = g_steal_pointer (&values);
      self->found |= wanted & SOMNO_NTH_CHANNEL (modality, rank);
      if (self->found & SOMNO_CHANNELS_OF (modality))
        g_string_append_printf (self->labels, "%s%s", self->labels->len > 0 ? ", " : "",
                                derivation->label);
      rank++;
    }

  return somno_progress_report (progress, 1, error);
}

static const float *
live_epoch (const float *values, SomnoModality modality, guint epoch)
{
  gsize first = epoch * somno_modality_get_epoch_length (modality);

  return values != NULL && !isnan (values[first]) ? values + first : NULL;
}

static void
measure_epoch (const Signals *self, SomnoToolboxMeter *meter, guint epoch, guint rank,
               SomnoEpochFeatures *measures)
{
  SomnoTime onset = self->night->origin + epoch * SOMNO_EPOCH;
  const float *signals[SOMNO_N_MODALITIES] = { NULL };
  const float *other_eye = NULL;

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES; modality++)
    if (self->found & SOMNO_NTH_CHANNEL (modality, rank))
      signals[modality] = live_epoch (self->values[rank][modality], modality, epoch);
  if (rank == 0 && signals[SOMNO_MODALITY_EOG] != NULL)
    other_eye = live_epoch (self->values[1][SOMNO_MODALITY_EOG], SOMNO_MODALITY_EOG, epoch);

  somno_toolbox_meter_measure (meter, signals, other_eye, measures);
  if (rank == 0 && signals[SOMNO_MODALITY_ECG] != NULL)
    somno_beats_measure (self->beats, self->amplitudes_uv,
                         (SomnoSpan){ onset, onset + SOMNO_EPOCH }, &measures->beats);
}

static gboolean
fill_row (guint epoch, guint worker, gpointer user_data, GError **error)
{
  Tabulation *job = user_data;
  float *row = somno_feature_table_get_row (job->table, epoch);
  SomnoEpochFeatures measures;
  guint measured_rank = SOMNO_CHANNELS_PER_MODALITY;

  if (job->meters[worker] == NULL)
    job->meters[worker] = somno_toolbox_meter_new ();

  for (guint i = 0; i < job->catalog->len; i++)
    {
      const SomnoFeature *feature = &g_array_index (job->catalog, SomnoFeature, i);
      float value;

      if (feature->rank != measured_rank)
        measure_epoch (job->signals, job->meters[worker], epoch, feature->rank, &measures);
      measured_rank = feature->rank;
      value = somno_feature_read (feature, &measures);
      row[i] = isfinite (value) ? value : NAN;
    }

  return TRUE;
}

static SomnoFeatureTable *
tabulate (const Signals *self, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) catalog = somno_feature_catalog_new (self->found);
  g_autofree const char **names = g_new0 (const char *, catalog->len + 1);
  g_autoptr (SomnoFeatureTable) table = NULL;
  Tabulation job = { self, catalog };
  gboolean ok;

  for (guint i = 0; i < catalog->len; i++)
    names[i] = g_array_index (catalog, SomnoFeature, i).name;
  table = somno_feature_table_new (names, self->night->n_steps);
  table->channel = g_strdup (self->labels->str);

  job.table = table;
  ok = somno_parallel_for (table->n_epochs, fill_row, &job, progress, error);
  for (guint worker = 0; worker < SOMNO_MAX_WORKERS; worker++)
    g_clear_pointer (&job.meters[worker], somno_toolbox_meter_free);

  return ok ? g_steal_pointer (&table) : NULL;
}

SomnoFeatureTable *
somno_toolbox_features_measure (const SomnoNight *night, SomnoModalities wanted,
                                const SomnoProgress *progress, GError **error)
{
  g_auto (Signals) self = { .night = night, .labels = g_string_new (NULL) };
  SomnoProgress part;

  self.recording = somno_night_open_recording (night, error);
  if (self.recording == NULL)
    return NULL;

  for (SomnoModality modality = 0; modality < SOMNO_N_MODALITIES && night->n_steps > 0; modality++)
    {
      part = somno_progress_part (progress, READING_SHARE * modality / SOMNO_N_MODALITIES,
                                  READING_SHARE * (modality + 1) / SOMNO_N_MODALITIES);
      if ((wanted & SOMNO_CHANNELS_OF (modality))
          && !read_modality (&self, modality, wanted, &part, error))
        return NULL;
    }

  if (self.found == 0)
    {
      g_autofree char *title = somno_modalities_get_title (wanted);

      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                   _ ("“%s” has no whole epoch with any of these signals: %s"), night->path, title);
      return NULL;
    }

  part = somno_progress_part (progress, READING_SHARE, 1);
  return tabulate (&self, &part, error);
}
