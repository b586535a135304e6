#pragma once

#include "core/base/somno-progress.h"
#include "core/model/context/somno-context-inputs.h"
#include "core/model/somno-feature-table.h"

G_BEGIN_DECLS

/* One EEG derivation of a night, measured, with the posterior EEG and the EOG that go with it. */
typedef struct
{
  /* How each was read. The label is empty for a site that is lacking, and of a table only the
   * labels are set. */
  SomnoCleanEeg signals[SOMNO_N_SITES];
  gboolean is_spare;  /* to be used only for epochs that no other lead has */
  gboolean posterior; /* far from the frontal derivation that the shipped model learned from */
  guint n_epochs;
  SomnoMeasures epochs[];
} SomnoContextLead;

/* Whether @night is a table of the 20 features, or a recording with an EEG. */
gboolean somno_context_check_night (const SomnoNight *night, GError **error);

/**
 * somno_context_measure_leads:
 * @alone: whether to do as models of format 1 need: each EEG by itself, and blank only where flat
 *
 * Measures the frontal and central derivations of a recording, a posterior one and the EOG, and
 * others only while there are epochs that these lack. A derivation that is dead or holds only noise
 * is left out. So is an epoch that is dead, or disturbed while another derivation is sound. The
 * results stay in the night's cache, and when the night grows only its new epochs are measured.
 *
 * Returns: (transfer full) (nullable) (element-type SomnoContextLead): the leads, the best first;
 *   possibly none
 */
GPtrArray *somno_context_measure_leads (const SomnoNight *night, gboolean alone,
                                        const SomnoProgress *progress, GError **error);

/* Returns: (transfer full) (nullable): the first of those; it is an error if there is none */
SomnoContextLead *somno_context_measure_best_lead (const SomnoNight *night, gboolean alone,
                                                   const SomnoProgress *progress, GError **error);

/* The features and bands of that lead, as a table. */
SomnoFeatureTable *somno_context_measure_table (const SomnoNight *night, gboolean alone,
                                                const SomnoProgress *progress, GError **error);

static inline const char *
somno_context_lead_get_label (const SomnoContextLead *self, SomnoSite site)
{
  return self->signals[site].derivation.label;
}

static inline gboolean
somno_context_lead_has_epoch (const SomnoContextLead *self, guint epoch)
{
  return !isnan (self->epochs[epoch].features[0]);
}

G_END_DECLS
