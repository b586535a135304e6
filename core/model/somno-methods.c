#include "core/model/somno-method.h"

extern const SomnoMethod somno_method_bayes;
extern const SomnoMethod somno_method_beats;
extern const SomnoMethod somno_method_beats_spo2;
extern const SomnoMethod somno_method_boosted;
extern const SomnoMethod somno_method_branch_cnn;
extern const SomnoMethod somno_method_branch_gru;
extern const SomnoMethod somno_method_cnn_gru;
extern const SomnoMethod somno_method_context;
extern const SomnoMethod somno_method_feature_lstm;
extern const SomnoMethod somno_method_forest;
extern const SomnoMethod somno_method_fused_resnet;
extern const SomnoMethod somno_method_fusion_cnn;
extern const SomnoMethod somno_method_fusion_cnn_lstm;
extern const SomnoMethod somno_method_knn;
extern const SomnoMethod somno_method_layered_forest;
extern const SomnoMethod somno_method_lsnet;
extern const SomnoMethod somno_method_mssenet;
extern const SomnoMethod somno_method_scnet;
extern const SomnoMethod somno_method_scnet_bilstm;
extern const SomnoMethod somno_method_svm;
extern const SomnoMethod somno_method_tree;

/* clang-format off */
const SomnoMethod *const somno_methods[] = {
  &somno_method_bayes,
  &somno_method_beats,
  &somno_method_beats_spo2,
  &somno_method_boosted,
  &somno_method_branch_cnn,
  &somno_method_branch_gru,
  &somno_method_cnn_gru,
  &somno_method_context,
  &somno_method_feature_lstm,
  &somno_method_forest,
  &somno_method_fused_resnet,
  &somno_method_fusion_cnn,
  &somno_method_fusion_cnn_lstm,
  &somno_method_knn,
  &somno_method_layered_forest,
  &somno_method_lsnet,
  &somno_method_mssenet,
  &somno_method_scnet,
  &somno_method_scnet_bilstm,
  &somno_method_svm,
  &somno_method_tree,
  NULL,
};
/* clang-format on */
