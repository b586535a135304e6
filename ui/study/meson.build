ui_sources += files(
  'somno-document-view.c',
  'somno-document.c',
  'somno-findings.c',
  'somno-log-window.c',
  'somno-protocol-button.c',
)
