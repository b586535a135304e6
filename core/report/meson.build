core_sources += files(
  'somno-pages.c',
  'somno-print-table.c',
  'somno-reliability-report.c',
  'somno-report-closing.c',
  'somno-report-night.c',
  'somno-report-summary.c',
  'somno-report-tables.c',
  'somno-report.c',
  'somno-stationery.c',
)
