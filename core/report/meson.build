core_sources += files(
  'somno-letterhead.c',
  'somno-pages.c',
  'somno-print-table.c',
  'somno-reliability-report.c',
  'somno-report-closing.c',
  'somno-report-night.c',
  'somno-report-summary.c',
  'somno-report-tables.c',
  'somno-report.c',
)
