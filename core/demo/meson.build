core_sources += files(
  'somno-demo-background.c',
  'somno-demo-body.c',
  'somno-demo-breathing.c',
  'somno-demo-buffer.c',
  'somno-demo-faults.c',
  'somno-demo-head.c',
  'somno-demo-night.c',
  'somno-demo-stages.c',
  'somno-demo-types.c',
  'somno-demo.c',
)
