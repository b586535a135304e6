#pragma once

#include "core/training/somno-evaluation.h"

G_BEGIN_DECLS

#define SOMNO_ROC_STEPS 100

/* One class against the rest, by the model's probabilities. All is NaN without both kinds of step.
 */
typedef struct
{
  double auc;
  double sensitivity[SOMNO_ROC_STEPS + 1]; /* at false positive rates from 0 to 1 */
} SomnoRoc;

/* A measure over the subjects for whom it is defined. */
typedef struct
{
  guint n_subjects;
  double quartiles[5]; /* the least value, the three quartiles and the greatest */
  double mean;
} SomnoSpread;

typedef enum
{
  SOMNO_CLASS_PRECISION,
  SOMNO_CLASS_RECALL,
  SOMNO_CLASS_F1,
  SOMNO_N_CLASS_MEASURES
} SomnoClassMeasure;

typedef struct
{
  guint n_classes;
  const char *names[SOMNO_MAX_CLASSES];
  const char *titles[SOMNO_MAX_CLASSES]; /* translated */
  SomnoRoc rocs[SOMNO_MAX_CLASSES];
  SomnoSpread accuracy, kappa, macro_f1;
  SomnoSpread classes[SOMNO_MAX_CLASSES][SOMNO_N_CLASS_MEASURES];
} SomnoCurves;

/* @scores are finite, and @labels 0 or 1. The curve runs straight through tied scores. */
SomnoRoc somno_roc_make (const float *scores, const gint8 *labels, gsize n);

void somno_evaluation_get_curves (const SomnoEvaluation *self, SomnoCurves *curves);

/* Adds `roc` and `subject_spread` to the object that @builder is in. */
void somno_curves_add_to_json (const SomnoCurves *self, JsonBuilder *builder);

G_END_DECLS
