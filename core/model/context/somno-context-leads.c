#include "core/model/context/somno-context-leads.h"

#include <glib/gi18n.h>

#include "core/measure/somno-eeg-features.h"
#include "core/signal/somno-stats.h"

#define MAX_LEADS_AT_ONCE 4
#define MIN_RATE_HZ 50

/* An epoch with less than this share of the power of the night's livelier ones is flat. */
#define MIN_POWER_SHARE 1e-4
#define LIVELY_QUANTILE 0.75

/* White noise has a quarter as much delta as gamma power. An EEG has many times more, at least in
 * some of its epochs. */
#define MIN_DELTA_OVER_GAMMA 0.5

static SomnoContextLead *
lead_new (guint n_epochs)
{
  SomnoContextLead *lead = g_malloc0 (sizeof *lead + n_epochs * sizeof lead->features[0]);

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

/* The night keeps the features too: it may outlive its recording, or go on with a longer one. */
static SomnoContextLead *
measure_lead (const SomnoNight *night, SomnoRecording *recording, const SomnoDerivation *derivation,
              const SomnoProgress *progress, GError **error)
{
  g_autofree char *key =
      g_strdup_printf ("context/%u/%d", derivation->channel, derivation->reference);
  GBytes *kept = somno_night_look_up (night, key);
  SomnoEegFeatures *measured = somno_eeg_features_measure (
      recording, derivation, night->origin, night->n_steps,
      kept != NULL ? g_bytes_get_data (kept, NULL) : NULL, progress, error);
  SomnoContextLead *lead;

  if (measured == NULL)
    return NULL;

  lead = lead_new (measured->n_epochs);
  lead->eeg = measured->eeg;
  lead->posterior = is_posterior (derivation);
  memcpy (lead->features, measured->rows, lead->n_epochs * sizeof lead->features[0]);
  somno_night_keep (night, key,
                    g_bytes_new_with_free_func (measured, g_atomic_rc_box_get_size (measured),
                                                g_atomic_rc_box_release, measured));
  return lead;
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
