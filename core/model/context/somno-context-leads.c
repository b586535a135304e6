#include "core/model/context/somno-context-leads.h"

#include <glib/gi18n.h>

#include "core/base/somno-parallel.h"
#include "core/signal/somno-stats.h"

#define MAX_LEADS_AT_ONCE 4
#define MIN_RATE_HZ 50
#define CHUNK_EPOCHS 60

/* An epoch with less than this share of the power of the night's livelier ones is flat. */
#define MIN_POWER_SHARE 1e-4
#define LIVELY_QUANTILE 0.75

/* White noise has a quarter as much delta as gamma power. An EEG has many times more, at least in
 * some of its epochs. */
#define MIN_DELTA_OVER_GAMMA 0.5

/* The measuring of one derivation. */
typedef struct
{
  const SomnoNight *night;
  SomnoRecording *recording;
  const SomnoDerivation *derivation;
  SomnoContextLead *lead;
  guint n_known; /* the epochs that were measured before */
} Job;

static gsize
lead_size (guint n_epochs)
{
  return sizeof (SomnoContextLead) + (gsize) n_epochs * SOMNO_N_FEATURES * sizeof (float);
}

static SomnoContextLead *
lead_new (guint n_epochs)
{
  SomnoContextLead *lead = g_malloc0 (lead_size (n_epochs));

  lead->n_epochs = n_epochs;

  return lead;
}

static gboolean
is_posterior (const SomnoDerivation *derivation)
{
  return g_regex_match_simple ("\\b(O[12z]|P[3478z]|T[3-8])", derivation->label, G_REGEX_CASELESS,
                               0)
         && !g_regex_match_simple ("\\b(Fp?|C)[1-4z]", derivation->label, G_REGEX_CASELESS, 0);
}

/* The usable derivations, with the posterior ones last. */
static GArray *
list_derivations (SomnoRecording *recording, GError **error)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, SOMNO_ROLE_EEG);
  g_autoptr (GArray) usable = g_array_new (FALSE, FALSE, sizeof (SomnoDerivation));

  for (int posterior = FALSE; posterior <= TRUE; posterior++)
    for (guint i = 0; i < found->len; i++)
      {
        const SomnoDerivation *derivation = &g_array_index (found, SomnoDerivation, i);

        if (derivation->rate_hz >= MIN_RATE_HZ && is_posterior (derivation) == posterior)
          g_array_append_val (usable, *derivation);
      }

  if (usable->len > 0)
    return g_steal_pointer (&usable);

  if (found->len > 0)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 _ ("The EEG has fewer than %d samples a second, too few to tell stages by"),
                 MIN_RATE_HZ);
  else
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 _ ("The recording has no EEG to tell stages by"));
  return NULL;
}

static SomnoContextLead *
read_table (const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoFeatureTable) all = somno_feature_table_load (night, error);
  g_autoptr (SomnoFeatureTable) table =
      all != NULL ? somno_feature_table_select (all, somno_epoch_feature_names, error) : NULL;
  SomnoContextLead *lead;

  if (table == NULL)
    return NULL;

  lead = lead_new (table->n_epochs);
  memcpy (lead->features, table->values, table->n_epochs * sizeof lead->features[0]);
  g_strlcpy (lead->eeg.derivation.label, table->channel != NULL ? table->channel : "EEG",
             sizeof lead->eeg.derivation.label);

  return lead;
}

gboolean
somno_context_check_night (const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) derivations = NULL;
  g_autofree SomnoContextLead *lead = NULL;

  if (night->is_table)
    lead = read_table (night, error);
  else if ((recording = somno_night_open_recording (night, error)) != NULL)
    derivations = list_derivations (recording, error);

  return lead != NULL || derivations != NULL;
}

static gboolean
measure_chunk (guint chunk, guint worker, gpointer user_data, GError **error)
{
  const Job *job = user_data;
  guint first = job->n_known + chunk * CHUNK_EPOCHS;
  guint n_epochs = MIN (CHUNK_EPOCHS, job->lead->n_epochs - first);
  g_autoptr (SomnoEpochMeter) meter = somno_epoch_meter_new ();
  g_autofree float *values = somno_clean_eeg_read (
      &job->lead->eeg, job->recording, job->night->origin + first * SOMNO_EPOCH, n_epochs, error);

  for (gsize i = 0; values != NULL && i < n_epochs; i++)
    somno_epoch_meter_measure (meter, values + i * SOMNO_CLEAN_EEG_EPOCH_SAMPLES,
                               job->lead->features[first + i]);

  return values != NULL;
}

/* Takes over what is known of a growing night. One that has doubled in length is surveyed and
 * measured anew. */
static gboolean
begin_job (Job *job, GBytes *kept, GError **error)
{
  const SomnoContextLead *earlier = kept != NULL ? g_bytes_get_data (kept, NULL) : NULL;
  guint n_epochs = job->lead->n_epochs;

  if (earlier == NULL || earlier->n_epochs > n_epochs || n_epochs >= 2 * earlier->n_surveyed)
    {
      job->lead->n_surveyed = n_epochs;
      return somno_clean_eeg_survey (&job->lead->eeg, job->recording, job->derivation,
                                     job->night->origin, n_epochs, error);
    }

  /* The last epoch was filtered without the signal that follows it. */
  job->n_known = earlier->n_epochs - (earlier->n_epochs < n_epochs);
  memcpy (job->lead, earlier, lead_size (job->n_known));
  job->lead->n_epochs = n_epochs;
  return TRUE;
}

static SomnoContextLead *
measure_lead (const SomnoNight *night, SomnoRecording *recording, const SomnoDerivation *derivation,
              const SomnoProgress *progress, GError **error)
{
  g_autofree char *key =
      g_strdup_printf ("context/%u/%d", derivation->channel, derivation->reference);
  g_autofree SomnoContextLead *lead = lead_new (night->n_steps);
  Job job = { night, recording, derivation, lead };

  if (!begin_job (&job, somno_night_look_up (night, key), error)
      || !somno_parallel_for ((lead->n_epochs - job.n_known + CHUNK_EPOCHS - 1) / CHUNK_EPOCHS,
                              measure_chunk, &job, progress, error))
    return NULL;

  somno_night_keep (night, key, g_bytes_new (lead, lead_size (lead->n_epochs)));
  lead->posterior = is_posterior (derivation);
  return g_steal_pointer (&lead);
}

static float
band_power (const float *row)
{
  float sum = 0;

  for (guint band = 0; band < SOMNO_N_BANDS; band++)
    sum += row[SOMNO_FEATURE_POWER + band];

  return sum;
}

static gboolean
is_possible (const float *row)
{
  for (guint i = 0; i < SOMNO_N_FEATURES; i++)
    if (!isfinite (row[i]) || row[i] < 0)
      return FALSE;

  return TRUE;
}

/* Blanks the flat epochs of @lead, and takes it into @leads if what is left looks like an EEG. */
static void
admit_lead (GPtrArray *leads, SomnoContextLead *lead)
{
  g_autofree float *values = g_new (float, lead->n_epochs);
  double least_power;

  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    values[epoch] = band_power (lead->features[epoch]);
  least_power = MIN_POWER_SHARE * somno_quantile (values, lead->n_epochs, LIVELY_QUANTILE);

  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    {
      float *row = lead->features[epoch];

      if (!(values[epoch] > least_power) || !is_possible (row))
        for (guint i = 0; i < SOMNO_N_FEATURES; i++)
          row[i] = NAN;
      values[epoch] = row[SOMNO_POWER_OF (DELTA)] / row[SOMNO_POWER_OF (GAMMA)];
    }

  if (somno_quantile (values, lead->n_epochs, 0.95) >= MIN_DELTA_OVER_GAMMA)
    g_ptr_array_add (leads, lead);
  else
    g_free (lead);
}

/* Leads that come after others have been admitted are spares. */
static gboolean
add_leads (const SomnoNight *night, SomnoRecording *recording, const SomnoDerivation *derivations,
           guint n_derivations, GPtrArray *leads, const SomnoProgress *progress, GError **error)
{
  gboolean are_spares = leads->len > 0;

  for (guint i = 0; i < n_derivations; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, 1.0 * i / n_derivations, (i + 1.0) / n_derivations);
      SomnoContextLead *lead = measure_lead (night, recording, &derivations[i], &part, error);

      if (lead == NULL)
        return FALSE;
      lead->is_spare = are_spares;
      admit_lead (leads, lead);
    }

  return TRUE;
}

static gboolean
cover_night (const GPtrArray *leads, guint n_epochs)
{
  for (guint epoch = 0; epoch < n_epochs; epoch++)
    {
      guint i = 0;

      while (i < leads->len && !somno_context_lead_has_epoch (leads->pdata[i], epoch))
        i++;
      if (i == leads->len)
        return FALSE;
    }

  return TRUE;
}

static gboolean
measure_recording (const SomnoNight *night, GPtrArray *leads, const SomnoProgress *progress,
                   GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (night, error);
  g_autoptr (GArray) list = recording != NULL ? list_derivations (recording, error) : NULL;
  SomnoProgress finished = somno_progress_part (progress, 1, 1);
  const SomnoDerivation *derivations;
  guint n_main = 1;

  if (list == NULL)
    return FALSE;

  derivations = &g_array_index (list, SomnoDerivation, 0);
  while (n_main < MIN (list->len, MAX_LEADS_AT_ONCE)
         && is_posterior (&derivations[n_main]) == is_posterior (&derivations[0]))
    n_main++;

  if (!add_leads (night, recording, derivations, n_main, leads, progress, error))
    return FALSE;

  return n_main == list->len || cover_night (leads, night->n_steps)
         || add_leads (night, recording, derivations + n_main,
                       MIN (list->len - n_main, MAX_LEADS_AT_ONCE), leads, &finished, error);
}

GPtrArray *
somno_context_measure_leads (const SomnoNight *night, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GPtrArray) leads = g_ptr_array_new_with_free_func (g_free);

  if (night->is_table)
    {
      SomnoContextLead *lead = read_table (night, error);

      if (lead == NULL)
        return NULL;
      admit_lead (leads, lead);
    }
  else if (!measure_recording (night, leads, progress, error))
    return NULL;

  return g_steal_pointer (&leads);
}

SomnoContextLead *
somno_context_measure_best_lead (const SomnoNight *night, const SomnoProgress *progress,
                                 GError **error)
{
  g_autoptr (GPtrArray) leads = somno_context_measure_leads (night, progress, error);

  if (leads == NULL)
    return NULL;

  if (leads->len > 0)
    return g_ptr_array_steal_index (leads, 0);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("No whole epoch has an EEG that is more than a flat line or noise"));
  return NULL;
}

SomnoFeatureTable *
somno_context_measure_table (const SomnoNight *night, const SomnoProgress *progress, GError **error)
{
  g_autofree SomnoContextLead *best = somno_context_measure_best_lead (night, progress, error);
  SomnoFeatureTable *table;

  if (best == NULL)
    return NULL;

  table = somno_feature_table_new (somno_epoch_feature_names, best->n_epochs);
  table->channel = g_strdup (best->eeg.derivation.label);
  memcpy (table->values, best->features, best->n_epochs * sizeof best->features[0]);

  return table;
}
