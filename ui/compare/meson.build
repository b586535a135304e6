ui_sources += files(
  'somno-agreement-tables.c',
  'somno-compare-figures.c',
  'somno-compare-page-scorings.c',
  'somno-compare-page-settle.c',
  'somno-compare-page-steps.c',
  'somno-compare-page.c',
  'somno-hypnogram-stack.c',
)
