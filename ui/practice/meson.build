ui_sources += files(
  'somno-answer-feedback.c',
  'somno-answer-strip.c',
  'somno-assignments-view.c',
  'somno-history-view.c',
  'somno-practice-home.c',
  'somno-practice-page.c',
  'somno-practice-view-input.c',
  'somno-practice-view.c',
  'somno-result-view.c',
  'somno-supervisor-view.c',
)
