core_sources += files(
  'somno-budget.c',
  'somno-cross-validation.c',
  'somno-dataset-files.c',
  'somno-evaluation-json.c',
  'somno-evaluation.c',
  'somno-experiment-features.c',
  'somno-experiment-subjects.c',
  'somno-experiment.c',
  'somno-overlap.c',
  'somno-recipe-options.c',
  'somno-recipe.c',
  'somno-results.c',
)
