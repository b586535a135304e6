ui_sources += files(
  'somno-montage-button.c',
  'somno-montage-editor.c',
  'somno-trace-form.c',
  'somno-trace-menu.c',
)
