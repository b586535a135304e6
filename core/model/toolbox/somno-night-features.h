#pragma once

#include "core/model/somno-feature-table.h"
#include "core/model/toolbox/somno-modality.h"

G_BEGIN_DECLS

/* In place of modalities: the predictors of the `context` stager, from one EEG. */
#define SOMNO_CONTEXT_FEATURES ((SomnoModalities) 0)

/**
 * somno_night_features_get:
 * @measured: what to measure if @night is a recording
 *
 * Gives a night's features, with magnitudes as their logarithms. A table of the 20 features of
 * `context` gets that stager's ratios too.
 *
 * Returns: (transfer none) (nullable): the table, which the night keeps until it is asked for
 * others
 */
const SomnoFeatureTable *somno_night_features_get (const SomnoNight *night,
                                                   SomnoModalities measured,
                                                   const SomnoProgress *progress, GError **error);

/* Whether @table holds the predictors of `context`. */
gboolean somno_night_features_are_context (const SomnoFeatureTable *table);

/* The translated title of a column. @catalog is that of all modalities. */
char *somno_night_features_get_title (const GArray *catalog, const char *name);

G_END_DECLS
