#pragma once

#include "core/base/somno-progress.h"
#include "core/measure/somno-epoch-meter.h"
#include "core/model/somno-feature-table.h"

G_BEGIN_DECLS

/* One EEG derivation of a night, measured. */
typedef struct
{
  SomnoCleanEeg eeg;  /* of a table, only the derivation's label is set */
  gboolean is_spare;  /* to be used only for epochs that no other lead has */
  gboolean posterior; /* far from the frontal derivation that the shipped model learned from */
  guint n_epochs;
  float features[][SOMNO_N_FEATURES]; /* a row of NaN where the signal is missing or flat */
} SomnoContextLead;

/* Whether @night is a table of the 20 features, or a recording with an EEG. */
gboolean somno_context_check_night (const SomnoNight *night, GError **error);

/**
 * somno_context_measure_leads:
 *
 * Measures the frontal and central derivations of a recording, and others only while there are
 * epochs that these lack. A derivation that is dead or holds only noise is left out. The results
 * stay in the night's cache, and when the night grows only its new epochs are measured.
 *
 * Returns: (transfer full) (nullable) (element-type SomnoContextLead): the leads, the best first;
 *   possibly none
 */
GPtrArray *somno_context_measure_leads (const SomnoNight *night, const SomnoProgress *progress,
                                        GError **error);

/* Returns: (transfer full) (nullable): the first of those; it is an error if there is none */
SomnoContextLead *somno_context_measure_best_lead (const SomnoNight *night,
                                                   const SomnoProgress *progress, GError **error);

/* The features of that lead, as a table. */
SomnoFeatureTable *somno_context_measure_table (const SomnoNight *night,
                                                const SomnoProgress *progress, GError **error);

static inline gboolean
somno_context_lead_has_epoch (const SomnoContextLead *self, guint epoch)
{
  return !isnan (self->features[epoch][0]);
}

G_END_DECLS
