#pragma once

#include "core/model/somno-correction.h"
#include "core/model/somno-method.h"

G_BEGIN_DECLS

/* The names of the models that come with the program. */
#define SOMNO_SHIPPED_STAGER "context"

/* How well a model agreed with the labels of nights that it had not learned from. */
typedef struct
{
  guint n_folds; /* of a cross-validation; 0 when measured on one group of subjects */
  guint n_subjects;
  guint n_steps; /* 0 when nothing was measured */
  double accuracy;
  double kappa;
  double macro_f1;
} SomnoModelPerformance;

/* What a model's file says of it. */
typedef struct
{
  SomnoModelShape shape;
  SomnoCorrection correction;
  const char *name;
  const char *version; /* a short digest of the file */
  const char *label;   /* both, to name the author of a proposal */
  const char *inputs;  /* translated, or the channels' labels */
  const char *data;    /* what it learned from, with credit */
  const char *parent;  /* the label of the model that it was fine-tuned from, or NULL */
  guint n_nights;
  guint n_subjects;
  SomnoModelPerformance performance;
} SomnoModelInfo;

/* A trained model. It never changes, so any thread may use it. */
typedef struct _SomnoModel SomnoModel;

/* Reads a model's file. */
SomnoModel *somno_model_load (const char *path, GError **error);

/* Takes over @file. */
SomnoModel *somno_model_new (SomnoSafetensors *file, GError **error);

/* The shipped model called @name. */
SomnoModel *somno_model_load_shipped (const char *name, GError **error);

/* Returns: (transfer full): the names of the shipped models */
GStrv somno_model_list_shipped (void);

/* A shipped model's name or else a path, as `--model` takes; %NULL gives the shipped stager. */
SomnoModel *somno_model_open (const char *name_or_path, GError **error);

/* Returns: (transfer full) (nullable): the same model under another correction */
SomnoModel *somno_model_with_correction (SomnoModel *self, SomnoCorrection correction,
                                         GError **error);

/* Likewise with another record of its agreement. */
SomnoModel *somno_model_with_performance (SomnoModel *self,
                                          const SomnoModelPerformance *performance, GError **error);

SomnoModel *somno_model_ref (SomnoModel *self);
void somno_model_unref (SomnoModel *self);

gboolean somno_model_save (SomnoModel *self, const char *path, GError **error);

const SomnoModelInfo *somno_model_get_info (SomnoModel *self);
const SomnoSafetensors *somno_model_get_file (SomnoModel *self);

/* The error is %SOMNO_MODEL_ERROR_MISSING_INPUT when the night lacks what the model needs. */
SomnoPrediction *somno_model_predict (SomnoModel *self, const SomnoNight *night,
                                      const SomnoProgress *progress, GError **error);

/* Chooses the classes of one of this model's predictions again, under another correction. */
void somno_model_correct (SomnoModel *self, SomnoCorrection correction,
                          SomnoPrediction *prediction);

/**
 * somno_model_propose:
 * @scoring: gets a proposal for each epoch from its origin on, or each minute, and `proposed_by`
 *   with the stages. What cannot be judged is left unscored.
 * @warnings: (nullable) (element-type utf8): gets translated sentences, which it must free
 *
 * A model of fewer than five classes proposes N2 for "Sleep", "NREM" and "Light", with a warning.
 */
gboolean somno_model_propose (SomnoModel *self, SomnoRecording *recording, SomnoScoring *scoring,
                              GPtrArray *warnings, const SomnoProgress *progress, GError **error);

/* The layers that can be looked into, from first to last; possibly none. */
const char *const *somno_model_list_layers (SomnoModel *self);
gboolean somno_model_read_layer (SomnoModel *self, const SomnoNight *night, const char *layer,
                                 SomnoLayerOutput *output, const SomnoProgress *progress,
                                 GError **error);

/* Explains a model's view of one night. Making it takes as long as predicting, unless the model has
 * proposed on that recording; each question after that is quick. Any thread may ask, and questions
 * take turns. */
typedef struct _SomnoExplainer SomnoExplainer;

/* Asks about whichever class is the likeliest. */
#define SOMNO_PROPOSED_CLASS (-1)

/* @night is copied. */
SomnoExplainer *somno_explainer_new (SomnoModel *model, const SomnoNight *night, GError **error);
SomnoExplainer *somno_explainer_ref (SomnoExplainer *self);
void somno_explainer_unref (SomnoExplainer *self);

/* What is explained. It never changes. */
const SomnoPrediction *somno_explainer_get_prediction (SomnoExplainer *self);

/**
 * somno_explainer_explain:
 * @klass: a class of the model, or %SOMNO_PROPOSED_CLASS
 *
 * The proposed class is explained against the likeliest other one ("why N2 rather than N1?"), and
 * any other class against the proposed one ("why not N1?").
 *
 * Returns: (transfer full) (nullable): the explanation
 */
SomnoExplanation *somno_explainer_explain (SomnoExplainer *self, guint step, int klass,
                                           SomnoRelevanceRule rule, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoModel, somno_model_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoExplainer, somno_explainer_unref)

G_END_DECLS
