core_sources += files(
  'somno-assignment.c',
  'somno-compared-scorings.c',
  'somno-comparison-tables.c',
  'somno-comparison.c',
  'somno-consensus.c',
  'somno-drill.c',
  'somno-event-match.c',
  'somno-exam.c',
  'somno-first-course.c',
  'somno-practice.c',
  'somno-weak-spots.c',
)
