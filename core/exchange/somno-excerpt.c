#include "core/exchange/somno-excerpt.h"

#include "core/exchange/somno-anonymous.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>

#define MAX_RECORD_S 60
#define BLOCK_S 60
#define N_STEPS 65535
#define SHARE_OF_MEASURING 0.4

typedef struct
{
  guint index; /* in the recording */
  gsize record_samples;
  gint64 first;
  gboolean is_whole; /* all its values are whole numbers */
} Track;

typedef struct
{
  SomnoRecording *recording;
  SomnoEdfPlan plan;
  SomnoSpan span;
  GArray *tracks;
  GArray *channels; /* SomnoEdfChannel */
  GPtrArray *blocks;
  GStrv labels; /* that may leave, for each channel of the recording */
} Excerpt;

static void
excerpt_clear (Excerpt *self)
{
  g_array_unref (self->tracks);
  g_array_unref (self->channels);
  g_ptr_array_unref (self->blocks);
  g_strfreev (self->labels);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Excerpt, excerpt_clear)

/* The shortest record with a whole number of samples of every channel, or 0. */
static guint
find_record_s (SomnoRecording *recording)
{
  for (guint record_s = 1; record_s <= MAX_RECORD_S; record_s++)
    {
      gboolean fits = TRUE;

      for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
        {
          const SomnoChannel *channel = somno_recording_get_channel (recording, i);
          double n_samples = channel->rate_hz * record_s;

          fits &= !channel->usable || fabs (n_samples - round (n_samples)) < 1e-9 * n_samples;
        }

      if (fits)
        return record_s;
    }

  return 0;
}

static guint
get_block_records (const Excerpt *self)
{
  return BLOCK_S / self->plan.record_s;
}

static void
list_channels (Excerpt *self)
{
  for (guint i = 0; i < somno_recording_get_n_channels (self->recording); i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (self->recording, i);
      SomnoEdfChannel described = { self->labels[i], somno_anonymous_unit (channel->unit),
                                    channel->rate_hz, INFINITY, -INFINITY };
      Track track = { i, (gsize) llround (channel->rate_hz * self->plan.record_s),
                      llround (somno_time_to_s (self->span.start) * channel->rate_hz), TRUE };

      if (!channel->usable)
        continue;

      g_array_append_val (self->channels, described);
      g_array_append_val (self->tracks, track);
      g_ptr_array_add (self->blocks, g_new (float, track.record_samples *get_block_records (self)));
    }

  self->plan.channels = (const SomnoEdfChannel *) self->channels->data;
  self->plan.n_channels = self->channels->len;
}

static void
measure_block (Excerpt *self, guint n_records)
{
  for (guint i = 0; i < self->tracks->len; i++)
    {
      Track *track = &g_array_index (self->tracks, Track, i);
      SomnoEdfChannel *channel = &g_array_index (self->channels, SomnoEdfChannel, i);
      const float *values = self->blocks->pdata[i];

      for (gsize j = 0; j < n_records * track->record_samples; j++)
        {
          float value = isfinite (values[j]) ? values[j] : 0;

          channel->minimum = MIN (channel->minimum, value);
          channel->maximum = MAX (channel->maximum, value);
          track->is_whole = track->is_whole && value == rintf (value);
        }
    }
}

/* Writes the samples, or without a @writer finds their range. */
static gboolean
pass_over (Excerpt *self, SomnoEdfWriter *writer, SomnoProgress progress, GError **error)
{
  for (guint record = 0; record < self->plan.n_records; record += get_block_records (self))
    {
      guint n_records = MIN (get_block_records (self), self->plan.n_records - record);

      if (!somno_progress_report (&progress, (double) record / self->plan.n_records, error))
        return FALSE;

      for (guint i = 0; i < self->tracks->len; i++)
        {
          const Track *track = &g_array_index (self->tracks, Track, i);

          if (!somno_recording_read (self->recording, track->index,
                                     track->first + (gint64) (record * track->record_samples),
                                     n_records * track->record_samples, self->blocks->pdata[i],
                                     error))
            return FALSE;
        }

      if (writer == NULL)
        measure_block (self, n_records);
      else if (!somno_edf_writer_write (writer, (const float *const *) self->blocks->pdata,
                                        n_records, error))
        return FALSE;
    }

  return TRUE;
}

/* Whole numbers keep a step of 1, so that an SpO2 of 90 does not become 89.999. */
static void
settle_ranges (Excerpt *self)
{
  for (guint i = 0; i < self->tracks->len; i++)
    {
      SomnoEdfChannel *channel = &g_array_index (self->channels, SomnoEdfChannel, i);

      if (g_array_index (self->tracks, Track, i).is_whole)
        channel->maximum = MAX (channel->maximum, channel->minimum + N_STEPS);
      else if (channel->maximum == channel->minimum)
        channel->maximum++;
    }
}

static void
add_within (SomnoScoring *part, SomnoEvent event, SomnoSpan span)
{
  event.id = 0;
  event.span.start = CLAMP (event.span.start, span.start, span.end) - span.start;
  event.span.end = CLAMP (event.span.end, span.start, span.end) - span.start;
  somno_scoring_add_event (part, &event);
}

static void
cut_events (const SomnoScoring *scoring, SomnoSpan span, SomnoScoring *part)
{
  SomnoEvent position = { .id = 0 }; /* the last before the stretch, which still holds */

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (scoring, i);
      gboolean is_position = event.type == SOMNO_EVENT_POSITION;

      if (!somno_event_counts (&event) || event.type == SOMNO_EVENT_NOTE)
        continue;

      if (is_position && event.span.start <= span.start)
        position = event;
      else if (somno_span_overlap (event.span, span) > 0
               || (event.span.start >= span.start && event.span.start <= span.end
                   && somno_span_length (event.span) == 0))
        add_within (part, event, span);
    }

  if (position.id != 0)
    add_within (part, position, span);
}

static SomnoScoring *
cut_scoring (const Excerpt *self, const SomnoScoring *scoring)
{
  SomnoScoring *part = somno_scoring_new (SOMNO_AUTHOR_IMPORT, "");
  guint n_segments;
  const SomnoSpan *segments = somno_recording_get_segments (self->recording, &n_segments);

  /* The file is continuous, and has zeros where the recording has gaps. */
  for (guint i = 1; i < n_segments; i++)
    {
      SomnoSpan gap = { segments[i - 1].end, segments[i].start };

      if (somno_span_overlap (gap, self->span) > 0)
        add_within (part, somno_event_make (SOMNO_EVENT_ARTIFACT, gap), self->span);
    }

  if (scoring == NULL)
    return part;

  part->scored_families = scoring->scored_families;
  part->hypopnea_rule = scoring->hypopnea_rule;
  cut_events (scoring, self->span, part);

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      SomnoTime start = somno_scoring_get_epoch_span (scoring, i).start;

      if (!somno_span_contains (self->span, start))
        continue;
      if (part->epochs->len == 0)
        part->origin = start - self->span.start;
      somno_scoring_set_stage (part, part->epochs->len, somno_scoring_get_stage (scoring, i));
    }

  return part;
}

static gboolean
plan_span (Excerpt *self, const SomnoScoring *scoring, SomnoSpan stretch, const char *path,
           GError **error)
{
  SomnoEdfPlan *plan = &self->plan;
  SomnoTime start = MAX (stretch.start, 0);
  SomnoTime end = MIN (stretch.end, somno_recording_get_duration (self->recording));
  SomnoTime clock = somno_recording_get_start_clock (self->recording);

  if (scoring != NULL && start > scoring->origin && start < end)
    start = MAX (
        somno_scoring_get_epoch_span (scoring, somno_scoring_epoch_at (scoring, start)).start, 0);

  plan->record_s = find_record_s (self->recording);
  if (plan->record_s == 0 || end - start < plan->record_s * SOMNO_SECOND)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT, _ ("Cannot write “%s”: %s"),
                   path,
                   plan->record_s == 0 ? _ ("EDF+ cannot hold these channels")
                                       : _ ("The stretch is too short, or outside the recording"));
      return FALSE;
    }

  plan->n_records = (guint) ((end - start) / (plan->record_s * SOMNO_SECOND));
  plan->start.clock = clock == SOMNO_CLOCK_UNKNOWN ? clock : (clock + start) % SOMNO_DAY;
  plan->synthetic = somno_recording_is_synthetic (self->recording);
  self->span = (SomnoSpan){ start, start + SOMNO_SECOND * plan->n_records * plan->record_s };
  return TRUE;
}

gboolean
somno_excerpt_write (SomnoRecording *recording, const SomnoScoring *scoring, SomnoSpan stretch,
                     const char *path, const SomnoProgress *progress, GError **error)
{
  g_auto (Excerpt) self = {
    .recording = recording,
    .labels = somno_anonymous_labels (recording),
    .tracks = g_array_new (FALSE, FALSE, sizeof (Track)),
    .channels = g_array_new (FALSE, FALSE, sizeof (SomnoEdfChannel)),
    .blocks = g_ptr_array_new_with_free_func (g_free),
  };
  g_autoptr (SomnoScoring) anonymous =
      scoring != NULL ? somno_anonymous_scoring (scoring, recording) : NULL;
  g_autoptr (SomnoScoring) part = NULL;
  g_autoptr (GArray) annotations = NULL;
  g_autoptr (SomnoEdfWriter) writer = NULL;

  if (!plan_span (&self, scoring, stretch, path, error))
    return FALSE;

  list_channels (&self);
  if (!pass_over (&self, NULL, somno_progress_part (progress, 0, SHARE_OF_MEASURING), error))
    return FALSE;
  settle_ranges (&self);

  part = cut_scoring (&self, anonymous);
  annotations = somno_format_make_annotations (part);
  self.plan.annotations = (const SomnoAnnotation *) annotations->data;
  self.plan.n_annotations = annotations->len;

  writer = somno_edf_writer_new (path, &self.plan, error);
  return writer != NULL
         && pass_over (&self, writer, somno_progress_part (progress, SHARE_OF_MEASURING, 1), error)
         && somno_edf_writer_finish (writer, error);
}
