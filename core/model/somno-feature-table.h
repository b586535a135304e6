#pragma once

#include "core/model/somno-night.h"

G_BEGIN_DECLS

#define SOMNO_FEATURE_TABLE_MAX_COLUMNS 4096

/* A table's `bands` are the five steady bands of an EEG, of a posterior EEG and of the EOG. */
#define SOMNO_FEATURE_TABLE_N_BANDS (3 * 5)

/* Named numbers for each epoch of a night. */
typedef struct
{
  guint n_epochs;
  guint n_columns;
  GStrv names;
  char *channel; /* the labels of the signals that they were measured on, or NULL */
  float *values; /* [n_epochs][n_columns]; NaN where a value could not be measured */
  float *bands;  /* NULL, or [n_epochs][3][5]; likewise */
} SomnoFeatureTable;

/* A table full of NaN. @names is NULL-terminated, and copied. */
SomnoFeatureTable *somno_feature_table_new (const char *const *names, guint n_epochs);
void somno_feature_table_free (SomnoFeatureTable *self);

/* Reads the table that @night is. */
SomnoFeatureTable *somno_feature_table_load (const SomnoNight *night, GError **error);

/* The columns called @names, in that order; %SOMNO_MODEL_ERROR_MISSING_INPUT if one is not there.
 */
SomnoFeatureTable *somno_feature_table_select (const SomnoFeatureTable *self,
                                               const char *const *names, GError **error);

/* Each writes the table with the stages of @night, which has as many epochs. */
gboolean somno_feature_table_save (const SomnoFeatureTable *self, const SomnoNight *night,
                                   const char *path, GError **error);
gboolean somno_feature_table_save_csv (const SomnoFeatureTable *self, const SomnoNight *night,
                                       const char *path, GError **error);

static inline float *
somno_feature_table_get_row (const SomnoFeatureTable *self, guint epoch)
{
  return self->values + (gsize) epoch * self->n_columns;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoFeatureTable, somno_feature_table_free)

G_END_DECLS
