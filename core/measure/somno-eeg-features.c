#include "core/measure/somno-eeg-features.h"

#include "core/base/somno-parallel.h"
#include "core/measure/somno-measurement.h"
#include "core/measure/somno-usable.h"

#define CHUNK_EPOCHS 60

typedef struct
{
  SomnoRecording *recording;
  const SomnoDerivation *derivation;
  SomnoTime origin;
  guint n_epochs;
  const SomnoEegFeatures *earlier;

  SomnoEegFeatures *features;
  guint n_known; /* the epochs that are taken from the earlier ones */
} Job;

static gsize
get_size (guint n_epochs)
{
  return sizeof (SomnoEegFeatures) + n_epochs * sizeof (SomnoEpochRow);
}

static gboolean
begin_job (Job *job, GError **error)
{
  if (job->earlier == NULL)
    {
      job->features->n_surveyed = job->n_epochs;
      return somno_clean_eeg_survey (&job->features->eeg, job->recording, job->derivation,
                                     job->origin, job->n_epochs, error);
    }

  /* The last epoch was filtered without the signal that follows it. */
  job->n_known = job->earlier->n_epochs - (job->earlier->n_epochs < job->n_epochs);
  memcpy (job->features, job->earlier, get_size (job->n_known));
  return TRUE;
}

static gboolean
measure_chunk (guint chunk, guint worker, gpointer user_data, GError **error)
{
  const Job *job = user_data;
  guint first = job->n_known + chunk * CHUNK_EPOCHS;
  guint n_epochs = MIN (CHUNK_EPOCHS, job->n_epochs - first);
  g_autoptr (SomnoEpochMeter) meter = somno_epoch_meter_new ();
  g_autofree float *values = somno_clean_eeg_read (
      &job->features->eeg, job->recording, job->origin + first * SOMNO_EPOCH, n_epochs, error);

  for (gsize i = 0; values != NULL && i < n_epochs; i++)
    {
      float *epoch = values + i * SOMNO_CLEAN_EEG_EPOCH_SAMPLES;
      SomnoEpochRow *row = &job->features->rows[first + i];

      if (job->derivation->role != SOMNO_ROLE_EOG)
        somno_epoch_meter_measure (meter, epoch, row->features);
      somno_epoch_meter_measure_bands (meter, epoch, job->derivation->role, row->bands);
    }

  return values != NULL;
}

/* A whole night shares its faults with the rest of the analysis. */
static gboolean
count_faults (const Job *job, GError **error)
{
  gint64 first_s = job->origin / SOMNO_SECOND + (gint64) job->n_known * SOMNO_EPOCH_S;
  guint n_seconds = (job->n_epochs - job->n_known) * SOMNO_EPOCH_S;
  g_autofree guint8 *faults = g_new0 (guint8, n_seconds + 1);

  if (job->earlier == NULL || first_s < 0)
    {
      g_autoptr (SomnoUsable) usable =
          somno_usable_measure (job->recording, job->derivation, NULL, error);

      if (usable == NULL)
        return FALSE;
      for (gint64 s = MAX (first_s, 0); s < MIN (first_s + n_seconds, usable->n_seconds); s++)
        faults[s - first_s] = usable->faults[s];
    }
  else if (n_seconds > 0
           && !somno_faults_find_from (job->recording, job->derivation, first_s, faults, n_seconds,
                                       NULL, error))
    return FALSE;

  for (guint s = 0; s < n_seconds; s++)
    {
      SomnoEpochRow *row = &job->features->rows[job->n_known + s / SOMNO_EPOCH_S];

      if (faults[s] == SOMNO_FAULT_FLAT || faults[s] == SOMNO_FAULT_DISCONNECTED)
        row->n_faint++;
      else if (faults[s] == SOMNO_FAULT_NOISE || faults[s] == SOMNO_FAULT_CLIPPED)
        row->n_disturbed++;
      else if (faults[s] != SOMNO_FAULT_NONE && faults[s] != SOMNO_FAULT_MAINS)
        row->n_dead++;
    }

  return TRUE;
}

static gpointer
measure (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
         GError **error)
{
  Job job = *(const Job *) arguments;

  job.features = g_atomic_rc_box_alloc0 (get_size (job.n_epochs));
  if (!begin_job (&job, error) || !count_faults (&job, error)
      || !somno_parallel_for ((job.n_epochs - job.n_known + CHUNK_EPOCHS - 1) / CHUNK_EPOCHS,
                              measure_chunk, &job, progress, error))
    {
      g_atomic_rc_box_release (job.features);
      return NULL;
    }

  job.features->n_epochs = job.n_epochs;
  return job.features;
}

SomnoEegFeatures *
somno_eeg_features_measure (SomnoRecording *recording, const SomnoDerivation *derivation,
                            SomnoTime origin, guint n_epochs, const SomnoEegFeatures *earlier,
                            const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "eeg-features", measure };
  g_autofree char *variant =
      g_strdup_printf ("%u/%d/%d/%" G_GINT64_FORMAT "/%u", derivation->channel,
                       derivation->reference, derivation->inverted, origin, n_epochs);
  Job job = { recording, derivation, origin, n_epochs };

  if (earlier == NULL || earlier->n_epochs > n_epochs || n_epochs >= 2 * earlier->n_surveyed)
    return somno_measurement_obtain (&kind, recording, variant, &job, progress, error);

  job.earlier = earlier;
  return measure (recording, &job, progress, error);
}
