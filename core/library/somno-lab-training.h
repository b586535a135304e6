/* Learning a stager from the studies that a lab has reviewed. */

#pragma once

#include "core/library/somno-study.h"
#include "core/training/somno-cross-validation.h"

G_BEGIN_DECLS

/* Patients to learn from and to compare on, together. */
#define SOMNO_MIN_PATIENTS_TO_LEARN 3

/* Counts the studies that can teach: the real ones that a person has been through in full.
 * Returns -1 on failure. */
int somno_library_count_teachers (SomnoLibrary *self, GError **error);

/**
 * somno_library_collect_nights:
 *
 * Lists the studies that can teach, with the stages that a person stands behind. Studies that may
 * be of one patient are of one subject.
 *
 * Returns: (transfer full) (nullable): the nights, with a warning for each study that is left out
 */
SomnoDataset *somno_library_collect_nights (SomnoLibrary *self, const SomnoProgress *progress,
                                            GError **error);

/* A new model beside the current one, on patients that neither has learned from. */
typedef struct
{
  SomnoModel *model;
  SomnoAgreement of_new;
  SomnoAgreement of_current; /* empty if that could not score them */
  guint n_held_out_patients;
  double imbalance_factor; /* of the stages that were learned from */
  GPtrArray *warnings;
} SomnoTrainingOutcome;

/**
 * somno_library_learn:
 * @current: the stager to compare with
 *
 * Trains on about three quarters of the patients. The same patients are held out every time, so
 * the comparison is also fair when @current was learned here earlier. Nothing is saved.
 *
 * Returns: (transfer full) (nullable): the outcome
 */
SomnoTrainingOutcome *somno_library_learn (SomnoLibrary *self, const SomnoRecipe *recipe,
                                           SomnoModel *current, const SomnoProgress *progress,
                                           GError **error);

/* How much higher the new model's kappa is, in the classes that both tell apart; NaN if none. */
double somno_training_outcome_get_gain (const SomnoTrainingOutcome *self);

void somno_training_outcome_free (SomnoTrainingOutcome *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTrainingOutcome, somno_training_outcome_free)

G_END_DECLS
