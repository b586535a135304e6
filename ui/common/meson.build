ui_sources += files(
  'somno-choice.c',
  'somno-confirm.c',
  'somno-feedback.c',
  'somno-figures.c',
  'somno-file-dialog.c',
  'somno-form.c',
  'somno-menus.c',
  'somno-saving.c',
  'somno-shortcut-table.c',
  'somno-shortcuts.c',
  'somno-user-settings.c',
)
