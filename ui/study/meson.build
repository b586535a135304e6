ui_sources += files(
  'somno-document.c',
  'somno-findings.c',
  'somno-log-window.c',
)
