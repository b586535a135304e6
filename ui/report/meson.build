ui_sources += files(
  'somno-letterhead-dialog.c',
  'somno-pin-form.c',
  'somno-print-preview.c',
  'somno-print.c',
  'somno-report-page-actions.c',
  'somno-report-page-contents.c',
  'somno-report-page-sending.c',
  'somno-report-page-templates.c',
  'somno-report-page.c',
)
