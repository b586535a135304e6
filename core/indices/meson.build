core_sources += files(
  'somno-daytime.c',
  'somno-figure-json.c',
  'somno-figure-table.c',
  'somno-figure.c',
  'somno-indices-artifacts.c',
  'somno-indices-events.c',
  'somno-indices-sleep.c',
  'somno-indices.c',
  'somno-number.c',
  'somno-titration.c',
  'somno-type-json.c',
)
