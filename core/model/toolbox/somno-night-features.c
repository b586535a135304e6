#include "core/model/toolbox/somno-night-features.h"

#include <glib/gi18n.h>

#include "core/model/context/somno-context-inputs.h"
#include "core/model/context/somno-context-leads.h"
#include "core/model/toolbox/somno-feature-catalog.h"
#include "core/model/toolbox/somno-toolbox-features.h"

#define CACHE_KEY "toolbox-features"

/* Of the 20 features of `context`, in their order. */
static const char *const CONTEXT_TITLES[SOMNO_N_FEATURES] = {
  N_ ("variance under 1.6 Hz"), N_ ("variance at 1.6–3 Hz"),
  N_ ("variance at 3–6 Hz"),    N_ ("variance at 6–12 Hz"),
  N_ ("variance at 12–25 Hz"),  N_ ("variance at 25–50 Hz"),
  N_ ("entropy under 1.6 Hz"),  N_ ("entropy at 1.6–3 Hz"),
  N_ ("entropy at 3–6 Hz"),     N_ ("entropy at 6–12 Hz"),
  N_ ("entropy at 12–25 Hz"),   N_ ("entropy at 25–50 Hz"),
  N_ ("delta power"),           N_ ("theta power"),
  N_ ("alpha power"),           N_ ("beta power"),
  N_ ("gamma power"),           N_ ("total power"),
  N_ ("spectral entropy"),      N_ ("spectral edge"),
};

typedef struct
{
  SomnoModalities measured;
  SomnoTime origin;
  SomnoFeatureTable *table;
} Kept;

static void
kept_free (gpointer data)
{
  Kept *kept = data;

  somno_feature_table_free (kept->table);
  g_free (kept);
}

static void
take_logarithms (SomnoFeatureTable *table)
{
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_CHANNELS);

  for (guint column = 0; column < table->n_columns; column++)
    {
      const SomnoFeature *feature = somno_feature_catalog_find (catalog, table->names[column]);

      if (feature == NULL || !feature->is_magnitude)
        continue;

      for (guint epoch = 0; epoch < table->n_epochs; epoch++)
        {
          float *row = somno_feature_table_get_row (table, epoch);

          row[column] = logf (row[column]);
        }
    }
}

static char *
name_predictor (guint predictor)
{
  const guint *ratio;

  if (predictor < SOMNO_N_FEATURES)
    return g_strdup (somno_epoch_feature_names[predictor]);

  ratio = somno_predictor_get_ratio (predictor);
  return g_strconcat (somno_epoch_feature_names[ratio[0]], "_to_",
                      somno_epoch_feature_names[ratio[1]], NULL);
}

char *
somno_night_features_get_title (const GArray *catalog, const char *name)
{
  const SomnoFeature *feature = somno_feature_catalog_find (catalog, name);

  if (feature != NULL)
    return g_strdup (feature->title);

  for (guint predictor = 0; predictor < SOMNO_N_PREDICTORS; predictor++)
    {
      g_autofree char *own_name = name_predictor (predictor);

      if (!g_str_equal (own_name, name))
        continue;
      if (predictor < SOMNO_N_FEATURES)
        return g_strdup (_ (CONTEXT_TITLES[predictor]));

      /* Translators: the ratio of two measures, such as “delta power” and “beta power”. */
      return g_strdup_printf (_ ("%s over %s"),
                              _ (CONTEXT_TITLES[somno_predictor_get_ratio (predictor)[0]]),
                              _ (CONTEXT_TITLES[somno_predictor_get_ratio (predictor)[1]]));
    }

  return g_strdup (name);
}

gboolean
somno_night_features_are_context (const SomnoFeatureTable *table)
{
  return table->n_columns == SOMNO_N_PREDICTORS
         && g_str_equal (table->names[0], somno_epoch_feature_names[0]);
}

static SomnoFeatureTable *
take_context_predictors (const SomnoFeatureTable *features)
{
  g_auto (GStrv) names = g_new0 (char *, SOMNO_N_PREDICTORS + 1);
  SomnoFeatureTable *table;

  for (guint predictor = 0; predictor < SOMNO_N_PREDICTORS; predictor++)
    names[predictor] = name_predictor (predictor);

  table = somno_feature_table_new ((const char *const *) names, features->n_epochs);
  table->channel = g_strdup (features->channel);
  for (guint epoch = 0; epoch < table->n_epochs; epoch++)
    {
      SomnoPredictors predictors =
          somno_predictors_of_features (somno_feature_table_get_row (features, epoch));

      memcpy (somno_feature_table_get_row (table, epoch), predictors.values,
              SOMNO_N_PREDICTORS * sizeof (float));
    }

  return table;
}

static SomnoFeatureTable *
measure (const SomnoNight *night, SomnoModalities measured, const SomnoProgress *progress,
         GError **error)
{
  g_autoptr (SomnoFeatureTable) table = NULL;

  if (night->is_table)
    table = somno_feature_table_load (night, error);
  else if (measured == SOMNO_CONTEXT_FEATURES)
    table = somno_context_measure_table (night, TRUE, progress, error);
  else
    table = somno_toolbox_features_measure (night, measured, progress, error);

  if (table != NULL && g_strv_equal ((const char *const *) table->names, somno_epoch_feature_names))
    return take_context_predictors (table);

  return g_steal_pointer (&table);
}

static gboolean
serves (const Kept *kept, const SomnoNight *night, SomnoModalities measured)
{
  if (kept->origin != night->origin || kept->table->n_epochs != night->n_steps)
    return FALSE;

  return night->is_table || measured == kept->measured
         || (measured != SOMNO_CONTEXT_FEATURES && (measured & ~kept->measured) == 0);
}

const SomnoFeatureTable *
somno_night_features_get (const SomnoNight *night, SomnoModalities measured,
                          const SomnoProgress *progress, GError **error)
{
  GBytes *bytes = somno_night_look_up (night, CACHE_KEY);
  const Kept *old = bytes != NULL ? g_bytes_get_data (bytes, NULL) : NULL;
  SomnoFeatureTable *table;
  Kept *kept;

  if (old != NULL && serves (old, night, measured))
    return old->table;

  table = measure (night, measured, progress, error);
  if (table == NULL)
    return NULL;

  take_logarithms (table);
  kept = g_new (Kept, 1);
  *kept = (Kept){ measured, night->origin, table };
  somno_night_keep (night, CACHE_KEY,
                    g_bytes_new_with_free_func (kept, sizeof *kept, kept_free, kept));

  return table;
}
