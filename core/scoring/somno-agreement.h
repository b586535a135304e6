#pragma once

#include <json-glib/json-glib.h>

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* Stages merge into 2 (W, Sleep), 3 (W, NREM, R), 4 (W, Light, Deep, R) or 5 classes. A model may
 * also have 6, Rechtschaffen and Kales's, with N3 parted into S3 and S4. */
#define SOMNO_MIN_CLASSES 2
#define SOMNO_MAX_CLASSES 6
#define SOMNO_CLASS_S4 4
#define SOMNO_NO_CLASS (-1)

/* The class that @stage falls in; %SOMNO_NO_CLASS when it is unscored. Of six, N3 is S3. */
int somno_class_of_stage (SomnoStage stage, guint n_classes);

/* The name in files and JSON, the same in every language, and the translated one. */
const char *somno_class_to_string (guint klass, guint n_classes);
const char *somno_class_get_title (guint klass, guint n_classes);

/* A confusion matrix. Its classes are those above, or any other labels from 0, such as "no" and
 * "yes". Every measure of it is NaN where it is not defined. */
typedef struct
{
  guint n_classes;
  guint counts[SOMNO_MAX_CLASSES][SOMNO_MAX_CLASSES]; /* [reference][other] */
} SomnoAgreement;

/* An empty matrix. */
SomnoAgreement somno_agreement_make (guint n_classes);

/* Each counts one pair of labels, unless either is %SOMNO_NO_CLASS or unscored. */
void somno_agreement_add (SomnoAgreement *self, int reference_class, int other_class);
void somno_agreement_add_stages (SomnoAgreement *self, SomnoStage reference, SomnoStage other);

/* Pools @other, which has as many classes, into @self. */
void somno_agreement_merge (SomnoAgreement *self, const SomnoAgreement *other);

/* A matrix of the five stages, merged into @n_classes. */
SomnoAgreement somno_agreement_reduce (const SomnoAgreement *self, guint n_classes);

/**
 * somno_aligned_stage:
 *
 * Scorings need not start together, so their epochs are paired by time.
 *
 * Returns: the stage that @other gives to the middle of epoch @epoch of @reference
 */
SomnoStage somno_aligned_stage (const SomnoScoring *reference, gint64 epoch,
                                const SomnoScoring *other);

/* Counts the epochs of @reference to which both scorings give a stage. */
SomnoAgreement somno_agreement_of_scorings (const SomnoScoring *reference,
                                            const SomnoScoring *other, guint n_classes);

/* How many pairs were counted, and how many of them the reference puts in @klass. */
guint somno_agreement_get_total (const SomnoAgreement *self);
guint somno_agreement_get_support (const SomnoAgreement *self, guint klass);

/* The share of pairs that agree, from 0 to 1. */
double somno_agreement_get_accuracy (const SomnoAgreement *self);

/* Cohen's kappa. */
double somno_agreement_get_kappa (const SomnoAgreement *self);

/* The measures of one class. F1 is defined, and 0, when only one side uses the class. */
double somno_agreement_get_precision (const SomnoAgreement *self, guint klass);
double somno_agreement_get_recall (const SomnoAgreement *self, guint klass);
double somno_agreement_get_f1 (const SomnoAgreement *self, guint klass);

/* The mean F1 of the classes that either side uses. */
double somno_agreement_get_macro_f1 (const SomnoAgreement *self);

/**
 * somno_agreement_add_to_json:
 * @class_names: (nullable): one for each class; %NULL for those of the stages
 *
 * Adds `epochs`, `accuracy`, `kappa`, `macro_f1`, `confusion` (a row for each class of the
 * reference) and `classes` (each with `class`, `epochs`, `precision`, `recall`, `f1`) to the object
 * that @builder is in.
 */
void somno_agreement_add_to_json (const SomnoAgreement *self, const char *const *class_names,
                                  JsonBuilder *builder);

/**
 * somno_auc:
 * @scores: higher for what is more likely positive; NaN is left out
 * @labels: 1 for positive and 0 for negative; -1 is left out
 *
 * Returns: the area under the ROC curve, ties counting half; NaN without both kinds of label
 */
double somno_auc (const float *scores, const gint8 *labels, gsize n);

G_END_DECLS
