ui_sources += files(
  'somno-answer-strip.c',
  'somno-desk-input.c',
  'somno-desk.c',
  'somno-history-view.c',
  'somno-practice-home.c',
  'somno-practice-page.c',
  'somno-result-view.c',
  'somno-session.c',
  'somno-supervisor-view.c',
  'somno-tutor.c',
)
