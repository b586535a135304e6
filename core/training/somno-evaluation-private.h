#pragma once

#include "core/training/somno-evaluation.h"

G_BEGIN_DECLS

/* One labelled step that the model judged. */
typedef struct
{
  gint8 label;
  gint8 proposed;
  float confidence;
  float probability[SOMNO_MAX_CLASSES];
} SomnoOutcome;

typedef struct
{
  char *name;
  char *subject;
  char *cohort;
  guint fold;
  guint n_unjudged;
  GArray *outcomes;
  GArray *one_eeg; /* the outcomes from one EEG, if the model read more; else NULL */
} SomnoNightResult;

struct _SomnoEvaluation
{
  SomnoTask task;
  guint n_classes;
  guint n_folds; /* 0 for one given model */
  SomnoSplit split;
  SomnoAgreement corrected[SOMNO_N_CORRECTIONS];
  GArray *nights; /* SomnoNightResult */
  GPtrArray *warnings;
};

SomnoEvaluation *somno_evaluation_new (SomnoTask task, guint n_classes);

/* Adds what @model makes of each night of @dataset. Only a cancellation is an error. */
gboolean somno_evaluation_run_model (SomnoEvaluation *self, SomnoModel *model,
                                     const SomnoDataset *dataset, guint fold,
                                     const SomnoProgress *progress, GError **error);
gboolean somno_evaluation_check_not_empty (const SomnoEvaluation *self, GError **error);

const SomnoNightResult *somno_evaluation_get_night (const SomnoEvaluation *self, guint index);
guint somno_evaluation_count_subjects (const SomnoEvaluation *self);

/* Returns: (transfer full): the outcomes of @cohort, or of all nights when it is NULL */
GArray *somno_evaluation_pool_outcomes (const SomnoEvaluation *self, const char *cohort);

SomnoAgreement somno_outcomes_get_agreement (const GArray *outcomes, guint n_classes);

/* The mean area under the ROC curves of the classes that occur. */
double somno_outcomes_get_auc (const GArray *outcomes, guint n_classes);

G_END_DECLS
