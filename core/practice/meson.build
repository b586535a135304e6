core_sources += files(
  'somno-compared-scorings.c',
  'somno-comparison.c',
  'somno-consensus.c',
  'somno-drill.c',
  'somno-event-match.c',
  'somno-exam.c',
  'somno-practice.c',
  'somno-weak-spots.c',
)
