#include "app/cli/somno-cli.h"

extern const SomnoCommand somno_command_compare;
extern const SomnoCommand somno_command_convert;
extern const SomnoCommand somno_command_demo;
extern const SomnoCommand somno_command_evaluate;
extern const SomnoCommand somno_command_excerpt;
extern const SomnoCommand somno_command_explain;
extern const SomnoCommand somno_command_features;
extern const SomnoCommand somno_command_follow;
extern const SomnoCommand somno_command_indices;
extern const SomnoCommand somno_command_info;
extern const SomnoCommand somno_command_lab;
extern const SomnoCommand somno_command_library;
extern const SomnoCommand somno_command_methods;
extern const SomnoCommand somno_command_names;
extern const SomnoCommand somno_command_report;
extern const SomnoCommand somno_command_score;
extern const SomnoCommand somno_command_study;
extern const SomnoCommand somno_command_train;

/* clang-format off */
const SomnoCommand *const somno_commands[] = {
  &somno_command_compare,
  &somno_command_convert,
  &somno_command_demo,
  &somno_command_evaluate,
  &somno_command_excerpt,
  &somno_command_explain,
  &somno_command_features,
  &somno_command_follow,
  &somno_command_indices,
  &somno_command_info,
  &somno_command_lab,
  &somno_command_library,
  &somno_command_methods,
  &somno_command_names,
  &somno_command_report,
  &somno_command_score,
  &somno_command_study,
  &somno_command_train,
  NULL,
};
/* clang-format on */
