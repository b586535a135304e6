core_sources += files(
  'somno-chart.c',
  'somno-curves-picture.c',
  'somno-explanation-picture.c',
  'somno-feature-maps-picture.c',
  'somno-heatmap.c',
  'somno-loss-chart.c',
  'somno-night-chart.c',
  'somno-palette.c',
  'somno-pressure-chart.c',
  'somno-raster.c',
  'somno-results-chart.c',
  'somno-trace-page.c',
)
