#pragma once

#include "core/base/somno-progress.h"
#include "core/model/somno-night.h"

G_BEGIN_DECLS

/* Labelled nights of one task. */
typedef struct
{
  SomnoTask task;
  GPtrArray *nights;   /* SomnoNight, owned */
  GPtrArray *warnings; /* translated sentences on the files that were passed over */
} SomnoDataset;

SomnoDataset *somno_dataset_new (SomnoTask task);
void somno_dataset_free (SomnoDataset *self);

/* Drops the labels of wake that lies more than @margin before the first sleep or after the last. */
void somno_dataset_trim_wake (SomnoDataset *self, SomnoTime margin);

/* Adds a sentence to @warnings on why the file at @path was passed over. */
void somno_dataset_warn_left_out (GPtrArray *warnings, const char *path, const GError *cause);

guint somno_dataset_count_subjects (const SomnoDataset *self);

/* Returns: (transfer container) (element-type utf8): the cohorts' names, sorted */
GPtrArray *somno_dataset_list_cohorts (const SomnoDataset *self);

/* Adds up the steps of each class into @counts, which has @n_classes elements. */
void somno_dataset_count_classes (const SomnoDataset *self, guint n_classes, guint *counts);

/* Six classes are an error with a cohort that has N3 but no stage 4: its scorers joined the two. */
gboolean somno_dataset_check_classes (const SomnoDataset *self, guint n_classes, GError **error);

/* somno_imbalance_factor() of those counts. */
double somno_dataset_measure_imbalance (const SomnoDataset *self, guint n_classes);

typedef enum
{
  SOMNO_SPLIT_BY_SUBJECT,
  SOMNO_SPLIT_WITHIN_SUBJECTS, /* both parts hold every night, each with some of its labels */
} SomnoSplit;

/**
 * somno_dataset_split:
 * @rest: (out) (transfer full): all that is not in the fold
 * @held_out: (out) (transfer full): fold @fold of @n_folds
 *
 * The same @seed deals the same folds, whatever the order of the nights.
 */
void somno_dataset_split (const SomnoDataset *self, SomnoSplit split, guint fold, guint n_folds,
                          guint32 seed, SomnoDataset **rest, SomnoDataset **held_out);

static inline SomnoNight *
somno_dataset_get_night (const SomnoDataset *self, guint index)
{
  return g_ptr_array_index (self->nights, index);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDataset, somno_dataset_free)

G_END_DECLS
