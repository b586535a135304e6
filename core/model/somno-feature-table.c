#include "core/model/somno-feature-table.h"

#include <glib/gi18n.h>

#include "core/base/somno-csv.h"
#include "core/base/somno-output.h"

SomnoFeatureTable *
somno_feature_table_new (const char *const *names, guint n_epochs)
{
  SomnoFeatureTable *self = g_new0 (SomnoFeatureTable, 1);
  gsize n_values;

  self->names = g_strdupv ((GStrv) names);
  self->n_columns = g_strv_length (self->names);
  self->n_epochs = n_epochs;
  n_values = (gsize) n_epochs * self->n_columns;
  self->values = g_new (float, MAX (n_values, 1));
  for (gsize i = 0; i < n_values; i++)
    self->values[i] = NAN;

  return self;
}

void
somno_feature_table_free (SomnoFeatureTable *self)
{
  g_strfreev (self->names);
  g_free (self->channel);
  g_free (self->values);
  g_free (self->bands);
  g_free (self);
}

SomnoFeatureTable *
somno_feature_table_load (const SomnoNight *night, GError **error)
{
  g_autoptr (SomnoSafetensors) file = somno_night_open_table (night, error);
  g_auto (GStrv) names = NULL;
  const SomnoArray *array, *bands;
  const char *joined;
  SomnoFeatureTable *self;

  if (file == NULL)
    return NULL;

  array = somno_safetensors_require (file, "features", SOMNO_ARRAY_F32, 2, error);
  if (array == NULL)
    return NULL;

  joined = somno_safetensors_get_metadata (file, "features");
  names = g_strsplit (joined != NULL ? joined : "", ",", SOMNO_FEATURE_TABLE_MAX_COLUMNS);
  if (array->dims[0] != night->n_steps || array->dims[1] != g_strv_length (names))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("The features in “%s” do not match its stages or its column names"),
                   night->path);
      return NULL;
    }

  bands = somno_safetensors_lookup (file, "bands");
  if (bands != NULL
      && (bands->type != SOMNO_ARRAY_F32 || bands->n_dims != 3 || bands->dims[0] != night->n_steps
          || bands->dims[1] != 3 || bands->dims[2] != 5))
    {
      g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_DAMAGED,
                   _ ("The bands in “%s” are not five for each of three channels and each epoch"),
                   night->path);
      return NULL;
    }

  self = somno_feature_table_new ((const char *const *) names, night->n_steps);
  if (bands != NULL)
    self->bands = g_memdup2 (bands->data, bands->n_values * sizeof (float));
  self->channel = g_strdup (somno_safetensors_get_metadata (file, "channel"));
  memcpy (self->values, array->data, array->n_values * sizeof (float));

  return self;
}

SomnoFeatureTable *
somno_feature_table_select (const SomnoFeatureTable *self, const char *const *names, GError **error)
{
  g_autoptr (SomnoFeatureTable) chosen = somno_feature_table_new (names, self->n_epochs);

  chosen->channel = g_strdup (self->channel);
  for (guint to = 0; to < chosen->n_columns; to++)
    {
      guint from = 0;

      while (from < self->n_columns && !g_str_equal (self->names[from], names[to]))
        from++;

      if (from == self->n_columns)
        {
          g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT,
                       _ ("The table has no column “%s”"), names[to]);
          return NULL;
        }

      for (guint epoch = 0; epoch < self->n_epochs; epoch++)
        somno_feature_table_get_row (chosen, epoch)[to] =
            somno_feature_table_get_row (self, epoch)[from];
    }

  return g_steal_pointer (&chosen);
}

gboolean
somno_feature_table_save (const SomnoFeatureTable *self, const SomnoNight *night, const char *path,
                          GError **error)
{
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autofree char *names = g_strjoinv (",", self->names);
  const gsize dims[] = { self->n_epochs, self->n_columns };

  g_return_val_if_fail (night->n_steps == self->n_epochs, FALSE);

  somno_safetensors_set_metadata (file, "kind", "stage-features");
  somno_safetensors_set_metadata (file, "subject", night->subject);
  somno_safetensors_set_metadata (file, "channel", self->channel);
  somno_safetensors_set_metadata (file, "features", names);
  somno_safetensors_add (file, "features", SOMNO_ARRAY_F32, 2, dims, self->values);
  if (self->bands != NULL)
    somno_safetensors_add (file, "bands", SOMNO_ARRAY_F32, 3,
                           (const gsize[]){ self->n_epochs, 3, 5 }, self->bands);
  somno_safetensors_add (file, "stage", SOMNO_ARRAY_I8, 1, dims, night->labels);
  if (night->stage_4 != NULL)
    somno_safetensors_add (file, "stage_4", SOMNO_ARRAY_I8, 1, dims,
                           g_bytes_get_data (night->stage_4, NULL));

  return somno_safetensors_save (file, path, error);
}

/* Features span many powers of ten, so they keep seven digits rather than six decimals. */
static void
add_feature (GString *csv, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (isfinite (value))
    g_string_append (csv, g_ascii_formatd (digits, sizeof digits, "%.7g", value));
  g_string_append_c (csv, ',');
}

gboolean
somno_feature_table_save_csv (const SomnoFeatureTable *self, const SomnoNight *night,
                              const char *path, GError **error)
{
  g_autoptr (GString) csv = g_string_new ("epoch,onset_s,stage,");

  g_return_val_if_fail (night->n_steps == self->n_epochs, FALSE);

  for (guint column = 0; column < self->n_columns; column++)
    somno_csv_add_text (csv, self->names[column]);
  somno_csv_end_row (csv);

  for (guint epoch = 0; epoch < self->n_epochs; epoch++)
    {
      somno_csv_add_number (csv, epoch + 1);
      somno_csv_add_number (csv, somno_time_to_s (night->origin + epoch * SOMNO_EPOCH));
      somno_csv_add_text (csv, somno_stage_to_string (night->labels[epoch]));
      for (guint column = 0; column < self->n_columns; column++)
        add_feature (csv, somno_feature_table_get_row (self, epoch)[column]);
      somno_csv_end_row (csv);
    }

  return somno_output_save (path, csv->str, csv->len, error);
}
