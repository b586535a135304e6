core_sources += files(
  'somno-csv.c',
  'somno-input.c',
  'somno-json.c',
  'somno-memory.c',
  'somno-output.c',
  'somno-parallel.c',
  'somno-parse.c',
  'somno-progress.c',
  'somno-spans.c',
  'somno-task.c',
  'somno-time.c',
  'somno-warning.c',
)
