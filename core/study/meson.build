core_sources += files(
  'somno-analyser.c',
  'somno-analysis.c',
  'somno-demo-study.c',
  'somno-intake.c',
  'somno-live-scoring.c',
  'somno-open-study-analysis.c',
  'somno-open-study-queue.c',
  'somno-open-study-requests.c',
  'somno-open-study.c',
  'somno-results-folder.c',
  'somno-view-state.c',
)
