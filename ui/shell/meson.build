ui_sources += files(
  'somno-application.c',
  'somno-preferences.c',
  'somno-shortcuts-window.c',
  'somno-window-actions.c',
  'somno-window-library.c',
  'somno-window-opening.c',
  'somno-window-pages.c',
  'somno-window.c',
)
