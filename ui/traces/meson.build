ui_sources += files(
  'somno-canvas.c',
  'somno-epoch-relevance.c',
  'somno-heatmap-view.c',
  'somno-paging-actions.c',
  'somno-panes.c',
  'somno-trace-view-events.c',
  'somno-trace-view-input.c',
  'somno-trace-view-overlays.c',
  'somno-trace-view-picture.c',
  'somno-trace-view.c',
)
