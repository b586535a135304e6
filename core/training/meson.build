core_sources += files(
  'somno-dataset-files.c',
  'somno-evaluation-json.c',
  'somno-evaluation.c',
  'somno-experiment-features.c',
  'somno-experiment-subjects.c',
  'somno-experiment.c',
  'somno-recipe.c',
  'somno-results.c',
)
