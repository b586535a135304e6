#pragma once

#include "core/learn/somno-learner.h"
#include "core/model/somno-method.h"
#include "core/model/toolbox/somno-feature-rows.h"

G_BEGIN_DECLS

/* The data of a SomnoMethod that classifies each epoch by its features. */
typedef struct
{
  const SomnoLearner *learner;
  guint n_lags;       /* earlier epochs whose features it also sees */
  guint max_examples; /* unless the user chooses */
  const char
      *tuning; /* which of the settings "trees", "leaves" and "shrinkage" the learner heeds */
} SomnoFeatureMethod;

extern const SomnoSetting somno_feature_model_settings[];

/* The choices of the setting "selector", in the order of SomnoSelector. */
#define SOMNO_SELECTOR_CHOICES "relieff|distance|genetic|forward"

/* The modalities that @settings allow; all of them for a method without the setting. */
gboolean somno_feature_model_get_signals (const SomnoSettings *settings, SomnoModalities *signals,
                                          GError **error);

/* Likewise the scaling. */
SomnoScaling somno_feature_model_get_scaling (const SomnoSettings *settings);

/* The functions of such a SomnoMethod. */
gboolean somno_feature_model_check (const SomnoModelShape *shape, const SomnoNight *night,
                                    GError **error);
gboolean somno_feature_model_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                                    const SomnoProgress *progress, GError **error);
gpointer somno_feature_model_load (const SomnoModelShape *shape, const SomnoSafetensors *file,
                                   GError **error);
void somno_feature_model_free (gpointer state);
char *somno_feature_model_describe_inputs (gconstpointer state);
gboolean somno_feature_model_predict (gconstpointer state, const SomnoNight *night,
                                      SomnoPrediction *prediction, const SomnoProgress *progress,
                                      GError **error);
gpointer somno_feature_model_begin_explaining (gconstpointer state, const SomnoNight *night,
                                               GError **error);
gboolean somno_feature_model_explain (gpointer explaining, const float *class_weights,
                                      SomnoRelevanceRule rule, SomnoExplanation *explanation,
                                      GError **error);
void somno_feature_model_end_explaining (gpointer explaining);

G_END_DECLS
