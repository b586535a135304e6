core_sources += files(
  'somno-analyser.c',
  'somno-analysis.c',
  'somno-demo-study.c',
  'somno-intake.c',
  'somno-results-folder.c',
  'somno-view-state.c',
)
