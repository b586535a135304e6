ui_sources += files(
  'somno-account-forms.c',
  'somno-application.c',
  'somno-audit-window.c',
  'somno-lab-page.c',
  'somno-preferences.c',
  'somno-shortcuts-window.c',
  'somno-window-actions.c',
  'somno-window-library.c',
  'somno-window-opening.c',
  'somno-window-pages.c',
  'somno-window-session.c',
  'somno-window.c',
)
