ui_sources += files(
  'somno-export-dialog.c',
  'somno-import-dialog.c',
  'somno-import-preview.c',
  'somno-lab-names-window.c',
  'somno-name-row.c',
)
