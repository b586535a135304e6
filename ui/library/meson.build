ui_sources += files(
  'somno-intake-bar.c',
  'somno-library-page-actions.c',
  'somno-library-page-work.c',
  'somno-library-page.c',
  'somno-nights-window.c',
  'somno-patient-dialog.c',
  'somno-study-item.c',
  'somno-study-table.c',
)
