#include <glib/gi18n.h>

#include "core/model/toolbox/somno-feature-model.h"
#include "core/model/toolbox/somno-layered-forest.h"

#define YAN_2019                                                                                   \
  "Yan and others 2019, Multi-modality of polysomnography signals’ fusion for automatic sleep scoring"
#define YAN_2020 "Yan 2020, Automatic Sleep Scoring Based on Multi-Modality Polysomnography Data"
#define TIMPLALEXIS_2020                                                                           \
  "Timplalexis and others 2020, Towards exploration and evaluation of sleep staging classification schemes for healthy and patient subjects"

#define ON_FEATURES(learner, n_lags, max_examples, tuning)                                         \
  .inputs = N_ ("Any of EEG, EOG, chin EMG and ECG"), .task = SOMNO_TASK_STAGES,                   \
  .settings = somno_feature_model_settings,                                                        \
  .data = &(const SomnoFeatureMethod){ &(learner), n_lags, max_examples, tuning },                 \
  .check = somno_feature_model_check, .train = somno_feature_model_train,                          \
  .load = somno_feature_model_load, .free = somno_feature_model_free,                              \
  .describe_inputs = somno_feature_model_describe_inputs, .predict = somno_feature_model_predict,  \
  .begin_explaining = somno_feature_model_begin_explaining,                                        \
  .explain = somno_feature_model_explain, .end_explaining = somno_feature_model_end_explaining

const SomnoMethod somno_method_forest = {
  .name = "forest",
  .summary = N_ ("A random forest on features, corrected by a hidden Markov model"),
  .reference = YAN_2020,
  .correction = "hmm",
  ON_FEATURES (somno_learner_forest, 0, 50000, "trees,leaves"),
};

const SomnoMethod somno_method_layered_forest = {
  .name = "layered-forest",
  .summary = N_ ("Three forests in turn: N3 and N2, then R, then N1 against W"),
  .reference = YAN_2020,
  .correction = "both",
  ON_FEATURES (somno_learner_layered_forest, 0, 50000, "trees,leaves"),
};

const SomnoMethod somno_method_tree = {
  .name = "tree",
  .summary = N_ ("One decision tree for each stage"),
  .reference = YAN_2019,
  ON_FEATURES (somno_learner_tree, 0, 100000, "leaves"),
};

const SomnoMethod somno_method_boosted = {
  .name = "boosted",
  .summary = N_ ("Boosted trees on the features of an epoch and of the five before it"),
  .reference = TIMPLALEXIS_2020,
  ON_FEATURES (somno_learner_boosted, 5, 60000, "trees,leaves,shrinkage"),
};

const SomnoMethod somno_method_svm = {
  .name = "svm",
  .summary = N_ ("Support vector machines on features"),
  .reference = YAN_2019,
  ON_FEATURES (somno_learner_svm, 0, 10000, ""),
};

const SomnoMethod somno_method_knn = {
  .name = "knn",
  .summary = N_ ("A vote of the five training epochs with the most alike features"),
  .reference = YAN_2019,
  ON_FEATURES (somno_learner_knn, 0, 20000, ""),
};

const SomnoMethod somno_method_bayes = {
  .name = "bayes",
  .summary = N_ ("Naive Bayes on features"),
  .reference = YAN_2019,
  ON_FEATURES (somno_learner_bayes, 0, 100000, ""),
};

const SomnoMethod somno_method_feature_lstm = {
  .name = "feature-lstm",
  .summary = N_ ("An LSTM over the features of an epoch and of the two before it"),
  .reference = TIMPLALEXIS_2020,
  ON_FEATURES (somno_learner_lstm, 2, 100000, ""),
};
