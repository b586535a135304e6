ui_sources += files(
  'somno-letterhead-dialog.c',
  'somno-print-preview.c',
  'somno-print.c',
  'somno-report-page-actions.c',
  'somno-report-page.c',
)
