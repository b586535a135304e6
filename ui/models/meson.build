ui_sources += files(
  'somno-epoch-map.c',
  'somno-experiment-view.c',
  'somno-layer-view.c',
  'somno-learn-view.c',
  'somno-learning-curve.c',
  'somno-model-list.c',
  'somno-models-page.c',
  'somno-recipe-row.c',
  'somno-results-view.c',
)
