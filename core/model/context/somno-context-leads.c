#include "core/model/context/somno-context-leads.h"

#include <glib/gi18n.h>

#include "core/measure/somno-eeg-features.h"
#include "core/signal/somno-stats.h"

#define MAX_LEADS_AT_ONCE 6
#define MAX_LEADS_ALONE 4
#define MIN_RATE_HZ 50

/* An epoch with less than this share of the power of the night's livelier ones is flat. */
#define MIN_POWER_SHARE 1e-4
#define LIVELY_QUANTILE 0.75

/* White noise has a quarter as much delta as gamma power. An EEG has many times more, at least in
 * some of its epochs. */
#define MIN_DELTA_OVER_GAMMA 0.5

/* An epoch is disturbed from this many seconds with a fault on, and dead with over half. */
#define MIN_DISTURBED_S 10

/* A whole night with less power than this, in µV², has a wrong unit rather than a loose lead. */
#define MAX_MISSCALED_POWER 0.02

/* A posterior EEG that has less of the night than this gives way to a better one. */
#define GOOD_SHARE 0.9

/* The leads of a recording, while they are gathered. */
typedef struct
{
  const SomnoNight *night;
  SomnoRecording *recording;
  gboolean alone;
  GPtrArray *leads;
  GPtrArray *measured; /* the SomnoEegFeatures of each; the night keeps them */
} Gathering;

static void
blank (float *values, guint n_values)
{
  for (guint i = 0; i < n_values; i++)
    values[i] = NAN;
}

static void
blank_epoch (SomnoMeasures *epoch)
{
  blank (epoch->features, SOMNO_N_FEATURES);
  for (SomnoSite site = 0; site < SOMNO_N_SITES; site++)
    blank (epoch->bands[site], SOMNO_N_STEADY_BANDS);
}

static SomnoContextLead *
lead_new (guint n_epochs)
{
  SomnoContextLead *lead = g_malloc0 (sizeof *lead + n_epochs * sizeof lead->epochs[0]);

  lead->n_epochs = n_epochs;
  for (guint epoch = 0; epoch < n_epochs; epoch++)
    blank_epoch (&lead->epochs[epoch]);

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
  for (gsize epoch = 0; epoch < lead->n_epochs; epoch++)
    {
      SomnoMeasures *measures = &lead->epochs[epoch];

      memcpy (measures->features, somno_feature_table_get_row (table, epoch),
              sizeof measures->features);
      if (all->bands != NULL)
        memcpy (measures->bands, all->bands + epoch * SOMNO_FEATURE_TABLE_N_BANDS,
                sizeof measures->bands);
      for (SomnoSite site = SOMNO_SITE_POSTERIOR; site < SOMNO_N_SITES && night->one_eeg; site++)
        blank (measures->bands[site], SOMNO_N_STEADY_BANDS);
    }
  g_strlcpy (lead->signals[SOMNO_SITE_EEG].derivation.label,
             table->channel != NULL ? table->channel : "EEG",
             sizeof lead->signals[0].derivation.label);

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
static const SomnoEegFeatures *
measure_signal (const Gathering *self, const SomnoDerivation *derivation,
                const SomnoProgress *progress, GError **error)
{
  const SomnoNight *night = self->night;
  g_autofree char *key =
      g_strdup_printf ("context/%u/%d", derivation->channel, derivation->reference);
  GBytes *kept = somno_night_look_up (night, key);
  SomnoEegFeatures *measured = somno_eeg_features_measure (
      self->recording, derivation, night->origin, night->n_steps,
      kept != NULL ? g_bytes_get_data (kept, NULL) : NULL, progress, error);

  if (measured != NULL)
    somno_night_keep (night, key,
                      g_bytes_new_with_free_func (measured, g_atomic_rc_box_get_size (measured),
                                                  g_atomic_rc_box_release, measured));
  return measured;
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

static double
measure_lively_power (const SomnoContextLead *lead)
{
  g_autofree float *powers = g_new (float, lead->n_epochs);

  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    powers[epoch] = band_power (lead->epochs[epoch].features);

  return somno_quantile (powers, lead->n_epochs, LIVELY_QUANTILE);
}

/* Blanks the flat epochs of @lead, and takes it into @leads if what is left looks like an EEG. */
static gboolean
admit_lead (GPtrArray *leads, SomnoContextLead *lead)
{
  g_autofree float *slopes = g_new (float, lead->n_epochs);
  double least_power = MIN_POWER_SHARE * measure_lively_power (lead);

  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    {
      const float *row = lead->epochs[epoch].features;

      if (!(band_power (row) > least_power) || !is_possible (row))
        blank_epoch (&lead->epochs[epoch]);
      slopes[epoch] = row[SOMNO_POWER_OF (DELTA)] / row[SOMNO_POWER_OF (GAMMA)];
    }

  if (somno_quantile (slopes, lead->n_epochs, 0.95) >= MIN_DELTA_OVER_GAMMA)
    {
      g_ptr_array_add (leads, lead);
      return TRUE;
    }

  g_free (lead);
  return FALSE;
}

static gboolean
is_disturbed (const SomnoEpochRow *row)
{
  return row->n_faint + row->n_dead + row->n_disturbed >= MIN_DISTURBED_S;
}

static gboolean
add_lead (Gathering *self, const SomnoDerivation *derivation, gboolean is_spare,
          const SomnoProgress *progress, GError **error)
{
  const SomnoEegFeatures *measured = measure_signal (self, derivation, progress, error);
  SomnoContextLead *lead;
  gboolean is_misscaled;

  if (measured == NULL)
    return FALSE;

  lead = lead_new (measured->n_epochs);
  lead->signals[SOMNO_SITE_EEG] = measured->eeg;
  lead->posterior = is_posterior (derivation);
  lead->is_spare = is_spare;
  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    {
      const SomnoEpochRow *row = &measured->rows[epoch];

      memcpy (lead->epochs[epoch].features, row->features, sizeof row->features);
      memcpy (lead->epochs[epoch].bands[SOMNO_SITE_EEG], row->bands, sizeof row->bands);
    }

  is_misscaled = measure_lively_power (lead) < MAX_MISSCALED_POWER;
  for (guint epoch = 0; epoch < lead->n_epochs && !self->alone; epoch++)
    if (measured->rows[epoch].n_dead + (is_misscaled ? 0 : measured->rows[epoch].n_faint)
        > SOMNO_EPOCH_S / 2)
      blank_epoch (&lead->epochs[epoch]);

  if (admit_lead (self->leads, lead))
    g_ptr_array_add (self->measured, (gpointer) measured);
  return TRUE;
}

/* Leads that come after others have been admitted are spares. */
static gboolean
add_leads (Gathering *self, const SomnoDerivation *derivations, guint n_derivations,
           const SomnoProgress *progress, GError **error)
{
  gboolean are_spares = self->leads->len > 0;

  for (guint i = 0; i < n_derivations; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, 1.0 * i / n_derivations, (i + 1.0) / n_derivations);

      if (!add_lead (self, &derivations[i], are_spares, &part, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
is_sound (const Gathering *self, guint lead, guint epoch)
{
  const SomnoEegFeatures *measured = self->measured->pdata[lead];

  return somno_context_lead_has_epoch (self->leads->pdata[lead], epoch)
         && (self->alone || !is_disturbed (&measured->rows[epoch]));
}

static gboolean
has_sound_lead (const Gathering *self, guint epoch)
{
  for (guint lead = 0; lead < self->leads->len; lead++)
    if (is_sound (self, lead, epoch))
      return TRUE;

  return FALSE;
}

static gboolean
covers_night (const Gathering *self)
{
  for (guint epoch = 0; epoch < self->night->n_steps; epoch++)
    if (!has_sound_lead (self, epoch))
      return FALSE;

  return TRUE;
}

/* The posterior lead that is sound in the most epochs, and their share; -1 if there is none. */
static int
find_posterior (const Gathering *self, double *share)
{
  int best = -1;

  *share = 0;
  for (guint lead = 0; lead < self->leads->len; lead++)
    {
      double n_sound = 0;

      for (guint epoch = 0; epoch < self->night->n_steps; epoch++)
        n_sound += is_sound (self, lead, epoch);
      if (((SomnoContextLead *) self->leads->pdata[lead])->posterior
          && n_sound / self->night->n_steps > *share)
        {
          best = lead;
          *share = n_sound / self->night->n_steps;
        }
    }

  return best;
}

/* Takes the derivations that it measures out of @list. */
static gboolean
add_posterior (Gathering *self, GArray *list, const SomnoProgress *progress, GError **error)
{
  guint n_tried = 0;
  double share;

  for (guint i = 0; i < list->len && n_tried < MAX_LEADS_AT_ONCE;)
    if (find_posterior (self, &share) >= 0 && share >= GOOD_SHARE)
      break;
    else if (!is_posterior (&g_array_index (list, SomnoDerivation, i)))
      i++;
    else if (add_leads (self, &g_array_index (list, SomnoDerivation, i), 1, progress, error))
      {
        g_array_remove_index (list, i);
        n_tried++;
      }
    else
      return FALSE;

  return TRUE;
}

/* One eye against the other is nearest to the horizontal EOG of the training nights. */
static gboolean
find_eog (SomnoRecording *recording, SomnoDerivation *eog)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, SOMNO_ROLE_EOG);
  const SomnoDerivation *eyes = (const SomnoDerivation *) found->data;

  if (found->len == 0 || eyes[0].rate_hz < MIN_RATE_HZ)
    return FALSE;

  *eog = eyes[0];
  if (found->len > 1 && eyes[1].rate_hz == eyes[0].rate_hz && eyes[1].channel != eyes[0].channel
      && eyes[1].inverted == eyes[0].inverted && *eyes[1].electrode != '\0'
      && !g_str_equal (eyes[0].electrode, eyes[1].electrode))
    {
      eog->reference = eyes[1].channel;
      g_snprintf (eog->label, sizeof eog->label, "%s-%s", eyes[0].electrode, eyes[1].electrode);
    }

  return TRUE;
}

/* Gives each lead the bands of @measured where those are sound. */
static void
add_site (Gathering *self, SomnoSite site, const SomnoEegFeatures *measured)
{
  for (guint i = 0; i < self->leads->len; i++)
    {
      SomnoContextLead *lead = self->leads->pdata[i];

      for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
        if (somno_context_lead_has_epoch (lead, epoch) && !is_disturbed (&measured->rows[epoch])
            && !(site == SOMNO_SITE_POSTERIOR && lead->posterior))
          {
            memcpy (lead->epochs[epoch].bands[site], measured->rows[epoch].bands,
                    sizeof measured->rows[epoch].bands);
            lead->signals[site] = measured->eeg;
          }
    }
}

static gboolean
join_leads (Gathering *self, const SomnoProgress *progress, GError **error)
{
  const SomnoEegFeatures *eyes;
  SomnoDerivation eog;
  double share;
  int posterior = find_posterior (self, &share);

  for (guint epoch = 0; epoch < self->night->n_steps; epoch++)
    for (guint i = 0; i < self->leads->len; i++)
      if (!is_sound (self, i, epoch) && has_sound_lead (self, epoch))
        blank_epoch (&((SomnoContextLead *) self->leads->pdata[i])->epochs[epoch]);

  if (posterior >= 0)
    add_site (self, SOMNO_SITE_POSTERIOR, self->measured->pdata[posterior]);
  if (self->leads->len == 0 || !find_eog (self->recording, &eog))
    return TRUE;

  eyes = measure_signal (self, &eog, progress, error);
  if (eyes != NULL)
    add_site (self, SOMNO_SITE_EOG, eyes);
  return eyes != NULL;
}

static gboolean
measure_recording (const SomnoNight *night, gboolean alone, GPtrArray *leads,
                   const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_night_open_recording (night, error);
  g_autoptr (GArray) list = recording != NULL ? list_derivations (recording, error) : NULL;
  g_autoptr (GPtrArray) measured = g_ptr_array_new ();
  Gathering self = { night, recording, alone, leads, measured };
  SomnoProgress finished = somno_progress_part (progress, 1, 1);
  guint n_most = alone ? MAX_LEADS_ALONE : MAX_LEADS_AT_ONCE;
  const SomnoDerivation *derivations;
  guint n_main = 1;

  if (list == NULL)
    return FALSE;

  derivations = &g_array_index (list, SomnoDerivation, 0);
  if (night->one_eeg)
    return add_leads (&self, derivations, 1, progress, error);

  while (n_main < MIN (list->len, n_most)
         && is_posterior (&derivations[n_main]) == is_posterior (&derivations[0]))
    n_main++;
  if (!add_leads (&self, derivations, n_main, progress, error))
    return FALSE;
  g_array_remove_range (list, 0, n_main);

  return (alone || add_posterior (&self, list, &finished, error))
         && (covers_night (&self)
             || add_leads (&self, (const SomnoDerivation *) list->data, MIN (list->len, n_most),
                           &finished, error))
         && (alone || join_leads (&self, &finished, error));
}

GPtrArray *
somno_context_measure_leads (const SomnoNight *night, gboolean alone, const SomnoProgress *progress,
                             GError **error)
{
  g_autoptr (GPtrArray) leads = g_ptr_array_new_with_free_func (g_free);

  if (night->is_table)
    {
      SomnoContextLead *lead = read_table (night, error);

      if (lead == NULL)
        return NULL;
      admit_lead (leads, lead);
    }
  else if (!measure_recording (night, alone, leads, progress, error))
    return NULL;

  return g_steal_pointer (&leads);
}

static guint
count_epochs (const SomnoContextLead *lead)
{
  guint count = 0;

  for (guint epoch = 0; epoch < lead->n_epochs; epoch++)
    count += somno_context_lead_has_epoch (lead, epoch);

  return count;
}

SomnoContextLead *
somno_context_measure_best_lead (const SomnoNight *night, gboolean alone,
                                 const SomnoProgress *progress, GError **error)
{
  g_autoptr (GPtrArray) leads = somno_context_measure_leads (night, alone, progress, error);
  guint best = 0;

  if (leads == NULL)
    return NULL;

  for (guint i = 1; i < leads->len && !alone; i++)
    if (count_epochs (leads->pdata[best]) < count_epochs (leads->pdata[i]) / 2)
      best = i;
  if (leads->len > 0)
    return g_ptr_array_steal_index (leads, best);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("No whole epoch has an EEG that is more than a flat line or noise"));
  return NULL;
}

SomnoFeatureTable *
somno_context_measure_table (const SomnoNight *night, gboolean alone, const SomnoProgress *progress,
                             GError **error)
{
  g_autofree SomnoContextLead *best =
      somno_context_measure_best_lead (night, alone, progress, error);
  SomnoFeatureTable *table;

  if (best == NULL)
    return NULL;

  table = somno_feature_table_new (somno_epoch_feature_names, best->n_epochs);
  table->channel = g_strdup (somno_context_lead_get_label (best, SOMNO_SITE_EEG));
  table->bands = g_new (float, (gsize) best->n_epochs *SOMNO_FEATURE_TABLE_N_BANDS);
  for (gsize epoch = 0; epoch < best->n_epochs; epoch++)
    {
      const SomnoMeasures *measures = &best->epochs[epoch];

      memcpy (somno_feature_table_get_row (table, epoch), measures->features,
              sizeof measures->features);
      memcpy (table->bands + epoch * SOMNO_FEATURE_TABLE_N_BANDS, measures->bands,
              sizeof measures->bands);
    }

  return table;
}
