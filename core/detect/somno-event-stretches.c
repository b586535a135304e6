/* The detectors keep several values for every tenth of a second. So that their memory does not grow
 * with a recording of several days, they take it in stretches of about a night. */

#include <glib/gi18n.h>

#include "core/detect/somno-detection.h"

/* Longer than any baseline, or any event that is counted. */
#define MARGIN (30 * SOMNO_MINUTE)

/* These are cut where two stretches meet, and joined again. */
#define STATES somno_event_types_with (SOMNO_TRAIT_STATE)

typedef struct
{
  SomnoSpan own;
  SomnoSpan read; /* with its margins */
  GPtrArray *notes;
} Stretch;

static void
clear_stretch (gpointer stretch)
{
  g_ptr_array_unref (((Stretch *) stretch)->notes);
}

/* Stretches meet on whole hours. Those that lie in a gap are left out. */
static GArray *
plan_stretches (SomnoRecording *recording, SomnoTime longest)
{
  GArray *stretches = g_array_new (FALSE, FALSE, sizeof (Stretch));
  SomnoTime duration = somno_recording_get_duration (recording);
  gint64 n_parts = (duration - 1) / longest + 1;
  SomnoTime length = ((duration - 1) / (n_parts * SOMNO_HOUR) + 1) * SOMNO_HOUR;
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (recording, &n_segments);

  g_array_set_clear_func (stretches, clear_stretch);
  for (SomnoTime start = 0; start < duration; start += length)
    {
      Stretch stretch = { { start, MIN (start + length, duration) },
                          { MAX (start - MARGIN, 0), MIN (start + length + MARGIN, duration) } };

      for (guint i = 0; i < n_segments && stretch.notes == NULL; i++)
        if (somno_span_overlap (segments[i], stretch.own) > 0)
          stretch.notes = somno_warnings_new ();
      if (stretch.notes != NULL)
        g_array_append_val (stretches, stretch);
    }

  return stretches;
}

/* What the stretch before @seam made of the same event, if anything. */
static SomnoEvent *
find_twin (SomnoScoring *scoring, const SomnoEvent *event, SomnoTime seam)
{
  for (guint i = 0; i < scoring->events->len && event->span.start < seam + MARGIN; i++)
    {
      SomnoEvent *other = somno_scoring_get_event (scoring, i);

      if (other->span.start < seam && other->span.end >= event->span.start
          && other->type == event->type && other->near_miss == event->near_miss
          && g_strcmp0 (other->channel, event->channel) == 0
          && g_strcmp0 (other->text, event->text) == 0)
        return other;
    }

  return NULL;
}

static SomnoSpan
shift (SomnoSpan span, SomnoTime by)
{
  return (SomnoSpan){ span.start + by, span.end + by };
}

/* An event belongs to the stretch that it starts in. */
static void
adopt_event (SomnoScoring *scoring, const Stretch *stretch, SomnoEvent event)
{
  gboolean is_state = (STATES & SOMNO_TYPES (event.type)) != 0;
  SomnoSpan span = shift (event.span, stretch->read.start);
  SomnoEvent *twin;

  if (is_state)
    span = (SomnoSpan){ MAX (span.start, stretch->own.start), MIN (span.end, stretch->own.end) };
  if (!somno_span_contains (stretch->own, span.start) || span.end <= span.start)
    return;

  event.id = 0;
  event.span = event.proposed_span = span;
  twin = find_twin (scoring, &event, stretch->own.start);
  if (twin == NULL)
    somno_scoring_add_event (scoring, &event);
  else if (is_state)
    twin->span.end = twin->proposed_span.end = span.end;
}

static gboolean
detect_in_stretch (const SomnoDetection *whole, const Stretch *stretch,
                   const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) excerpt =
      somno_recording_new_excerpt (whole->recording, stretch->read);
  g_autoptr (SomnoScoring) staged = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (SomnoScoring) found = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  const SomnoScoring *stages = whole->options.staged;
  const SomnoScoring *decided = whole->options.decided;
  SomnoDetection part = { excerpt, whole->options, found, stretch->notes };
  gint64 first = somno_scoring_epoch_at (stages, stretch->read.start);

  staged->origin = somno_scoring_get_epoch_span (stages, first).start - stretch->read.start;
  for (gint64 epoch = first; epoch <= somno_scoring_epoch_at (stages, stretch->read.end); epoch++)
    somno_scoring_set_stage (staged, epoch - first, somno_scoring_get_stage (stages, epoch));
  part.options.staged = staged;

  for (guint i = 0; decided != NULL && i < decided->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (decided, i);

      event.span = shift (event.span, -stretch->read.start);
      event.proposed_span = shift (event.proposed_span, -stretch->read.start);
      if (event.state != SOMNO_LABEL_PROPOSED)
        somno_scoring_add_event (staged, &event);
    }
  part.options.decided = decided != NULL ? staged : NULL;

  if (!somno_detect_all (&part, progress, error))
    return FALSE;

  for (guint i = 0; i < found->events->len; i++)
    adopt_event (whole->scoring, stretch, *somno_scoring_get_event (found, i));
  whole->scoring->scored_families |= found->scored_families;
  if (found->scored_families & SOMNO_FAMILY_BREATHING)
    whole->scoring->hypopnea_rule = found->hypopnea_rule;
  return TRUE;
}

static gboolean
is_noted_in_all (const GArray *stretches, const char *note)
{
  for (guint i = 0; i < stretches->len; i++)
    if (!g_ptr_array_find_with_equal_func (g_array_index (stretches, Stretch, i).notes, note,
                                           g_str_equal, NULL))
      return FALSE;

  return TRUE;
}

static void
add_notes (GPtrArray *notes, const GArray *stretches, const Stretch *stretch)
{
  g_autofree char *from = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, stretch->read.start, FALSE);
  g_autofree char *to = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, stretch->read.end, FALSE);

  for (guint i = 0; i < stretch->notes->len; i++)
    {
      const char *note = stretch->notes->pdata[i];

      if (is_noted_in_all (stretches, note))
        somno_warn (notes, "%s", note);
      else
        somno_warn (notes, _ ("From %s to %s hours into the recording: %s"), from, to, note);
    }
}

gboolean
somno_detect_in_stretches (SomnoDetection *detection, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) stretches =
      plan_stretches (detection->recording, detection->options.longest_stretch);

  for (guint i = 0; i < stretches->len; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, 1.0 * i / stretches->len, (i + 1.0) / stretches->len);

      if (!detect_in_stretch (detection, &g_array_index (stretches, Stretch, i), &part, error))
        return FALSE;
    }

  for (guint i = 0; i < stretches->len; i++)
    add_notes (detection->notes, stretches, &g_array_index (stretches, Stretch, i));

  return TRUE;
}
