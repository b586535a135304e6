ui_sources += files(
  'somno-export-dialog.c',
  'somno-import-dialog.c',
  'somno-import-preview.c',
)
