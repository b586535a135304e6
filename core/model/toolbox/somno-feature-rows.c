#include "core/model/toolbox/somno-feature-rows.h"

#include <glib/gi18n.h>

#include "core/model/toolbox/somno-feature-catalog.h"
#include "core/signal/somno-stats.h"

#define OUTLIER_DEVIATIONS 3
#define TAIL_SHARE 0.05

/* Scaled values have a standard deviation of about a quarter. */
#define SPREAD_GAIN 4

/* Of all four modalities' features, the EEG's are more than this and any other's are fewer. */
#define MAX_MISSING_SHARE 0.35

static void
find_range_without_outliers (const float *values, gsize n_values, double *low, double *high)
{
  double mean = somno_mean (values, n_values);
  double reach = OUTLIER_DEVIATIONS * sqrt (somno_variance (values, n_values));

  *low = INFINITY;
  *high = -INFINITY;
  for (gsize i = 0; i < n_values; i++)
    if (fabs (values[i] - mean) <= reach)
      {
        *low = MIN (*low, values[i]);
        *high = MAX (*high, values[i]);
      }
}

void
somno_scale_feature (SomnoScaling scaling, float *values, gsize n_values)
{
  double overshoot = scaling == SOMNO_SCALING_RANGE ? 0 : 1;
  double low, high;

  if (scaling == SOMNO_SCALING_RANGE)
    find_range_without_outliers (values, n_values, &low, &high);
  else
    {
      low = somno_quantile (values, n_values, TAIL_SHARE);
      high = somno_quantile (values, n_values, 1 - TAIL_SHARE);
    }

  for (gsize i = 0; i < n_values; i++)
    {
      double scaled = high > low ? (values[i] - low) / (high - low) : 0.5;

      values[i] = isfinite (values[i]) ? CLAMP (scaled, -overshoot, 1 + overshoot) : NAN;
    }
}

SomnoFeatureSet *
somno_feature_set_new (GStrv names, SomnoScaling scaling)
{
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_CHANNELS);
  SomnoFeatureSet *self = g_new0 (SomnoFeatureSet, 1);

  self->names = names;
  self->scaling = scaling;
  self->n_names = g_strv_length (names);
  for (guint i = 0; i < self->n_names; i++)
    {
      const SomnoFeature *feature = somno_feature_catalog_find (catalog, names[i]);

      self->measured |= feature != NULL ? feature->needs : SOMNO_CONTEXT_FEATURES;
    }

  return self;
}

void
somno_feature_set_free (SomnoFeatureSet *self)
{
  g_strfreev (self->names);
  g_free (self);
}

SomnoModalities
somno_feature_set_get_modalities (const SomnoFeatureSet *self)
{
  return self->measured != SOMNO_CONTEXT_FEATURES ? self->measured
                                                  : SOMNO_ONLY (SOMNO_MODALITY_EEG);
}

/* Recordings are measured as the tables beside them were. */
static SomnoModalities
choose_what_to_measure (const SomnoDataset *dataset, SomnoModalities wanted)
{
  for (guint i = 0; i < dataset->nights->len; i++)
    if (somno_dataset_get_night (dataset, i)->is_table)
      {
        const SomnoFeatureTable *table =
            somno_night_features_get (somno_dataset_get_night (dataset, i), wanted, NULL, NULL);

        if (table != NULL && somno_night_features_are_context (table))
          return SOMNO_CONTEXT_FEATURES;
      }

  return wanted;
}

/* Adds to @names each that is new, and counts in @counts the nights that have it. */
static gboolean
count_names (const SomnoDataset *dataset, SomnoModalities measured, GPtrArray *names,
             GHashTable *counts, const SomnoProgress *progress, GError **error)
{
  guint n_nights = dataset->nights->len;

  for (guint i = 0; i < n_nights; i++)
    {
      SomnoProgress part = somno_progress_part (progress, 1.0 * i / n_nights, (i + 1.0) / n_nights);
      const SomnoFeatureTable *table =
          somno_night_features_get (somno_dataset_get_night (dataset, i), measured, &part, error);

      if (table == NULL || !somno_progress_report (&part, 1, error))
        return FALSE;

      for (char **name = table->names; *name != NULL; name++)
        {
          guint count = GPOINTER_TO_UINT (g_hash_table_lookup (counts, *name));

          if (g_hash_table_insert (counts, *name, GUINT_TO_POINTER (count + 1)))
            g_ptr_array_add (names, *name);
        }
    }

  return TRUE;
}

SomnoFeatureSet *
somno_feature_set_survey (const SomnoDataset *dataset, SomnoModalities wanted, SomnoScaling scaling,
                          const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) catalog = somno_feature_catalog_new (SOMNO_ALL_CHANNELS);
  g_autoptr (GHashTable) counts = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GStrvBuilder) common = g_strv_builder_new ();
  g_autoptr (SomnoFeatureSet) self = NULL;
  g_autofree char *title = somno_modalities_get_title (wanted);

  if (!count_names (dataset, choose_what_to_measure (dataset, wanted), names, counts, progress,
                    error))
    return NULL;

  for (guint i = 0; i < names->len; i++)
    {
      const SomnoFeature *feature = somno_feature_catalog_find (catalog, names->pdata[i]);
      SomnoModalities needs = feature != NULL ? feature->needs : SOMNO_ONLY (SOMNO_MODALITY_EEG);
      guint count = GPOINTER_TO_UINT (g_hash_table_lookup (counts, names->pdata[i]));

      if ((needs & ~wanted) == 0 && 2 * count > dataset->nights->len)
        g_strv_builder_add (common, names->pdata[i]);
    }

  self = somno_feature_set_new (g_strv_builder_end (common), scaling);
  if (self->n_names > 0)
    return g_steal_pointer (&self);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
               _ ("Most of the nights have no feature of these signals in common: %s"), title);
  return NULL;
}

static int
find_column (const SomnoFeatureTable *table, const char *name)
{
  for (guint column = 0; column < table->n_columns; column++)
    if (g_str_equal (table->names[column], name))
      return column;

  return -1;
}

/* A column that @table lacks is missing in every epoch. */
static SomnoFeatureRows *
rows_new (const SomnoFeatureSet *columns, const SomnoFeatureTable *table)
{
  SomnoFeatureRows *self = g_new (SomnoFeatureRows, 1);
  g_autofree float *values = g_new (float, table->n_epochs);

  self->n_epochs = table->n_epochs;
  self->n_columns = columns->n_names;
  self->values = g_malloc_n (self->n_epochs, self->n_columns * sizeof (float));
  self->usual = g_new (float, self->n_columns);
  self->missing = g_new0 (float, self->n_epochs);

  for (guint to = 0; to < self->n_columns; to++)
    {
      int from = find_column (table, columns->names[to]);
      double median;

      for (guint epoch = 0; epoch < self->n_epochs; epoch++)
        values[epoch] = from < 0 ? NAN : somno_feature_table_get_row (table, epoch)[from];

      somno_scale_feature (columns->scaling, values, self->n_epochs);
      for (guint epoch = 0; epoch < self->n_epochs; epoch++)
        values[epoch] = SPREAD_GAIN * (values[epoch] - 0.5f);

      median = somno_median (values, self->n_epochs);
      self->usual[to] = isnan (median) ? 0 : median;
      for (gsize epoch = 0; epoch < self->n_epochs; epoch++)
        {
          gboolean is_missing = isnan (values[epoch]);

          self->values[epoch * self->n_columns + to] = is_missing ? self->usual[to] : values[epoch];
          self->missing[epoch] += is_missing ? 1.0f / self->n_columns : 0;
        }
    }

  return self;
}

static void
complain_of_column (const SomnoFeatureSet *columns, const SomnoNight *night,
                    const SomnoFeatureTable *table, const char *name, GError **error)
{
  g_autoptr (SomnoFeatureSet) present =
      somno_feature_set_new (g_strdupv (table->names), columns->scaling);
  g_autofree char *lacking = somno_modalities_get_title (columns->measured & ~present->measured);

  if (*lacking != '\0' && !night->is_table)
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 _ ("This model needs signals that “%s” lacks: %s"), night->name, lacking);
  else
    g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                 _ ("This model needs a feature that “%s” lacks: %s"), night->name, name);
}

SomnoFeatureRows *
somno_feature_rows_new (const SomnoFeatureSet *columns, const SomnoNight *night,
                        const SomnoProgress *progress, GError **error)
{
  const SomnoFeatureTable *table =
      somno_night_features_get (night, columns->measured, progress, error);

  if (table == NULL)
    return NULL;

  for (char **name = columns->names; *name != NULL; name++)
    if (find_column (table, *name) < 0)
      {
        complain_of_column (columns, night, table, *name, error);
        return NULL;
      }

  return rows_new (columns, table);
}

void
somno_feature_rows_free (SomnoFeatureRows *self)
{
  g_free (self->values);
  g_free (self->usual);
  g_free (self->missing);
  g_free (self);
}

gboolean
somno_feature_rows_can_use (const SomnoFeatureRows *self, guint epoch)
{
  return self->missing[epoch] <= MAX_MISSING_SHARE;
}

void
somno_feature_rows_write (const SomnoFeatureRows *self, guint epoch, guint n_lags, float *row)
{
  for (guint lag = n_lags + 1; lag-- > 0; row += self->n_columns)
    memcpy (row, self->values + (gsize) (epoch - MIN (lag, epoch)) * self->n_columns,
            self->n_columns * sizeof (float));
}

SomnoSamples *
somno_feature_set_draw_samples (const SomnoFeatureSet *self, const SomnoDataset *dataset,
                                guint n_classes, guint n_lags, gsize max_rows, guint32 seed,
                                GError **error)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  g_autoptr (SomnoSamples) samples = NULL;
  gsize n_left = 0;

  for (guint i = 0; i < dataset->nights->len; i++)
    n_left += somno_night_count_labels (somno_dataset_get_night (dataset, i));

  samples = somno_samples_new (MIN (max_rows, n_left), self->n_names * (n_lags + 1), n_classes);
  samples->n_rows = 0;
  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      const SomnoFeatureTable *table =
          somno_night_features_get (night, self->measured, NULL, error);
      g_autoptr (SomnoFeatureRows) rows = table != NULL ? rows_new (self, table) : NULL;

      if (rows == NULL)
        return NULL;

      /* Each is taken with the chance that just fills the rows from those that are left. */
      for (guint epoch = 0; epoch < night->n_steps; epoch++)
        if (night->labels[epoch] >= 0
            && g_rand_double (rand) * n_left-- < max_rows - samples->n_rows
            && somno_feature_rows_can_use (rows, epoch))
          {
            somno_feature_rows_write (rows, epoch, n_lags,
                                      somno_samples_get_row (samples, samples->n_rows));
            samples->labels[samples->n_rows++] = somno_night_get_class (night, epoch, n_classes);
          }
    }

  if (samples->n_rows > 0)
    return g_steal_pointer (&samples);

  g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_TOO_FEW,
               _ ("There is nothing to learn: no epoch has both a stage and enough signal"));
  return NULL;
}
