/* A person's word on a sensor, as an edit of the scoring's artifacts. */

#include "core/indices/somno-coverage.h"

#include "core/scoring/somno-edit-private.h"

static void
add_part (SomnoEdit *edit, SomnoEvent event, SomnoSpan span, gint64 *last_id)
{
  if (span.end <= span.start)
    return;

  event.id = ++*last_id;
  event.span = event.proposed_span = span;
  somno_edit_change_event (edit, NULL, &event);
}

SomnoEdit *
somno_edit_judge_sensor (const SomnoScoring *scoring, SomnoRecording *recording,
                         const char *channel, SomnoSpan span, gboolean is_usable)
{
  g_autoptr (SomnoCoverage) coverage = somno_coverage_new (scoring, recording, NULL);
  const SomnoSensorCoverage *sensor = somno_coverage_find (coverage, channel);
  SomnoEdit *edit =
      somno_edit_new (is_usable ? SOMNO_EDIT_REJECT_EVENT : SOMNO_EDIT_ADD_EVENT, scoring);
  SomnoEvent word = is_usable ? somno_event_make_proposal (SOMNO_EVENT_ARTIFACT, span, NAN)
                              : somno_event_make (SOMNO_EVENT_ARTIFACT, span);
  gint64 last_id = scoring->last_event_id;

  if (span.end <= span.start)
    return edit;

  word.state = is_usable ? SOMNO_LABEL_REJECTED : SOMNO_LABEL_ACCEPTED;
  word.channel = (char *) channel;
  word.value = sensor != NULL ? coverage->n_sensors[sensor->group] : NAN;
  add_part (edit, word, span, &last_id);

  /* What was said of the sensor before still holds on either side. */
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *earlier = somno_scoring_get_event (scoring, i);

      if (earlier->type != SOMNO_EVENT_ARTIFACT || g_strcmp0 (earlier->channel, channel) != 0
          || somno_span_overlap (earlier->span, span) == 0)
        continue;

      somno_edit_change_event (edit, earlier, NULL);
      add_part (edit, *earlier, (SomnoSpan){ earlier->span.start, span.start }, &last_id);
      add_part (edit, *earlier, (SomnoSpan){ span.end, earlier->span.end }, &last_id);
    }

  edit->after.scored_families |= SOMNO_FAMILY_ARTIFACTS;
  return edit;
}
