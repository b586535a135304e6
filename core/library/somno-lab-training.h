/* Learning a model from the studies that a lab has reviewed. */

#pragma once

#include "core/library/somno-study.h"
#include "core/training/somno-budget.h"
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
 * Lists the studies that can teach, with the stages or the minutes of apnea that a person stands
 * behind. Studies that may be of one patient are of one subject.
 *
 * Returns: (transfer full) (nullable): the nights, with a warning for each study that is left out
 */
SomnoDataset *somno_library_collect_nights (SomnoLibrary *self, SomnoTask task,
                                            const SomnoProgress *progress, GError **error);

/* What somno_library_learn() would do. */
typedef struct
{
  guint n_nights; /* that suit the recipe */
  guint n_held_out;
  char *defaults; /* of somno_budget_suit_data() */
  SomnoBudget budget;
  GPtrArray *warnings; /* on the studies that are left out */
} SomnoTrainingPreview;

/* Fails as learning would for too few patients. Both fill in settings of @recipe. */
SomnoTrainingPreview *somno_library_preview_learning (SomnoLibrary *self, SomnoRecipe *recipe,
                                                      const SomnoProgress *progress,
                                                      GError **error);
void somno_training_preview_free (SomnoTrainingPreview *self);

/* The default model for @task, which a new one is compared with. */
SomnoModel *somno_library_open_current_model (SomnoLibrary *self, SomnoTask task, GError **error);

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
 * @current: the model to compare with
 *
 * Trains on about three quarters of the patients. The same patients are held out every time, so
 * the comparison is also fair when @current was learned here earlier. Nothing is saved.
 *
 * Returns: (transfer full) (nullable): the outcome
 */
SomnoTrainingOutcome *somno_library_learn (SomnoLibrary *self, SomnoRecipe *recipe,
                                           SomnoModel *current, const SomnoProgress *progress,
                                           GError **error);

/* How much higher the new model's kappa is, in the classes that both tell apart; NaN if none. */
double somno_training_outcome_get_gain (const SomnoTrainingOutcome *self);

void somno_training_outcome_free (SomnoTrainingOutcome *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTrainingPreview, somno_training_preview_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTrainingOutcome, somno_training_outcome_free)

G_END_DECLS
