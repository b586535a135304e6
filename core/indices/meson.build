core_sources += files(
  'somno-number.c',
  'somno-indices-artifacts.c',
  'somno-indices-events.c',
  'somno-indices-json.c',
  'somno-indices-sleep.c',
  'somno-indices.c',
)
