core_sources += files(
  'somno-agreement.c',
  'somno-edit-decisions.c',
  'somno-edit-describe.c',
  'somno-edit-merge.c',
  'somno-edit.c',
  'somno-event-channel.c',
  'somno-event.c',
  'somno-plm.c',
  'somno-recorded.c',
  'somno-review.c',
  'somno-scoring.c',
  'somno-stage.c',
)
