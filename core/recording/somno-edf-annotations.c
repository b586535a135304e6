/* The annotation signals of EDF+. They hold lists of the form
 *   +onset [DURATION_MARK duration] TEXT_END { text TEXT_END } NUL
 * and the first list of each record gives the time at which that record starts. */

#include "core/base/somno-parse.h"
#include "core/recording/somno-edf.h"

#include <glib/gi18n.h>
#include <string.h>

#define TEXT_END '\024'
#define DURATION_MARK '\025'
#define MAX_TIME_BYTES 64
#define MAX_GAPS 10000

/* Stamps are rounded, so a smaller step between two records is no gap. */
#define STAMP_TOLERANCE (SOMNO_SECOND / 100)
#define MAX_SILENT_DRIFT (SOMNO_SECOND / 2)

/* Long past any recording, yet safe to add to. */
#define MAX_ONSET_S 1e11

static gboolean
parse_span (const char *bytes, gsize size, SomnoSpan *span)
{
  char text[MAX_TIME_BYTES] = { 0 };
  double onset_s, duration_s = 0;
  char *mark;

  if (size == 0 || size >= sizeof text || (bytes[0] != '+' && bytes[0] != '-'))
    return FALSE;

  memcpy (text, bytes, size);
  mark = strchr (text, DURATION_MARK);
  if (mark != NULL)
    *mark++ = '\0';

  if (!somno_parse_number (text, &onset_s) || fabs (onset_s) > MAX_ONSET_S
      || (mark != NULL && *mark != '\0' && !somno_parse_number (mark, &duration_s))
      || duration_s < 0 || duration_s > MAX_ONSET_S)
    return FALSE;

  span->start = somno_time_from_s (onset_s);
  span->end = span->start + somno_time_from_s (duration_s);
  return TRUE;
}

/* A record without a readable stamp gets @fallback. */
static gboolean
read_stamp (const SomnoEdf *self, gint64 record, SomnoTime fallback, SomnoTime *stamp,
            GError **error)
{
  const SomnoEdfSlot *slot = &g_array_index (self->annotation_slots, SomnoEdfSlot, 0);
  char bytes[MAX_TIME_BYTES];
  gsize size = MIN (slot->n_samples * self->sample_size, sizeof bytes);
  const char *end;
  SomnoSpan span;

  if (!somno_input_read (self->input, somno_edf_locate (self, record, slot), size, bytes, error))
    return FALSE;

  end = memchr (bytes, TEXT_END, size);
  *stamp = end != NULL && parse_span (bytes, end - bytes, &span) ? span.start : fallback;
  return TRUE;
}

typedef struct
{
  gint64 record;
  SomnoTime stamp;
} Mark;

static SomnoTime
length_of (const SomnoEdf *self, gint64 n_records)
{
  return somno_time_from_s ((double) n_records * self->record_s);
}

/* Appends the first record after each gap. Where two stamps are as far apart as the records
 * between them are long, there is no gap, so a continuous file costs two reads. */
static gboolean
find_gaps (const SomnoEdf *self, Mark low, Mark high, GArray *starts, GError **error)
{
  SomnoTime excess = high.stamp - low.stamp - length_of (self, high.record - low.record);
  Mark middle = { .record = (low.record + high.record) / 2 };

  if (excess <= STAMP_TOLERANCE)
    return TRUE;

  if (middle.record == low.record)
    {
      g_array_append_val (starts, high);
      return starts->len <= MAX_GAPS + 1
             || somno_input_fail (self->input, error, _ ("It has more gaps than the limit of %d"),
                                  MAX_GAPS);
    }

  return read_stamp (self, middle.record, low.stamp + length_of (self, middle.record - low.record),
                     &middle.stamp, error)
         && find_gaps (self, low, middle, starts, error)
         && find_gaps (self, middle, high, starts, error);
}

static void
add_segments (const SomnoEdf *self, GArray *starts, SomnoSource *source)
{
  for (guint i = 0; i < starts->len; i++)
    {
      const Mark *start = &g_array_index (starts, Mark, i);
      gint64 end_record = i + 1 < starts->len ? start[1].record : self->n_records;
      SomnoSpan segment;

      segment.start =
          MAX (start->stamp - self->first_stamp, somno_spans_get_end (source->segments));
      segment.end = segment.start + length_of (self, end_record) - length_of (self, start->record);
      g_array_append_val (source->segments, segment);
    }

  somno_source_warn_of_gaps (source);
}

/* Time counts from the first sample, which may come after the header's start. */
static void
move_start (SomnoSource *source, SomnoTime first_stamp)
{
  if (source->start_clock == SOMNO_CLOCK_UNKNOWN)
    return;

  if (ABS (first_stamp) >= SOMNO_SECOND)
    somno_warn (source->warnings,
                _ ("The first record is stamped %.6g s from the header’s start time, which was "
                   "moved to match."),
                somno_time_to_s (first_stamp));

  source->start_clock += first_stamp;
  if (g_date_valid (&source->start_date) && source->start_clock >= SOMNO_DAY
      && first_stamp <= SOMNO_MAX_DURATION)
    g_date_add_days (&source->start_date, (guint) (source->start_clock / SOMNO_DAY));
  source->start_clock = (source->start_clock % SOMNO_DAY + SOMNO_DAY) % SOMNO_DAY;
}

gboolean
somno_edf_place_records (SomnoEdf *self, SomnoSource *source, GError **error)
{
  g_autoptr (GArray) starts = g_array_new (FALSE, FALSE, sizeof (Mark));
  gboolean has_stamps = self->annotation_slots->len > 0;
  Mark first = { 0 };
  Mark last = { .record = self->n_records - 1 };
  SomnoTime drift;

  if ((double) self->n_records * self->record_s > somno_time_to_s (SOMNO_MAX_DURATION))
    return somno_input_fail (self->input, error, _ ("It is longer than the limit of %d days"),
                             SOMNO_MAX_DAYS);

  if (has_stamps && !read_stamp (self, 0, 0, &first.stamp, error))
    return FALSE;

  /* Without samples there is no first one, and onsets count from the header's start. */
  if (self->signal_slots->len == 0 && ABS (first.stamp) >= SOMNO_SECOND)
    first.stamp = 0;

  self->first_stamp = first.stamp;
  move_start (source, first.stamp);
  if (self->signal_slots->len == 0)
    return TRUE;

  g_array_append_val (starts, first);
  last.stamp = first.stamp + length_of (self, last.record);
  if (has_stamps
      && (!read_stamp (self, last.record, last.stamp, &last.stamp, error)
          || !find_gaps (self, first, last, starts, error)))
    return FALSE;

  add_segments (self, starts, source);

  drift = last.stamp - first.stamp + length_of (self, 1) - somno_spans_get_end (source->segments);
  if (ABS (drift) > MAX_SILENT_DRIFT)
    somno_warn (source->warnings,
                _ ("The time stamps and the samples disagree by %.6g s at the end of the file. "
                   "The samples were believed."),
                fabs (somno_time_to_s (drift)));

  return TRUE;
}

typedef struct
{
  const SomnoEdf *edf;
  GArray *annotations;
  GPtrArray *warnings;
} Collector;

static gboolean
add_annotation (const Collector *collector, SomnoSpan span, const char *bytes, gsize size,
                GError **error)
{
  const SomnoEdf *edf = collector->edf;
  SomnoAnnotation annotation = { { span.start - edf->first_stamp, span.end - edf->first_stamp } };
  gboolean was_legacy = FALSE;

  if (collector->annotations->len >= SOMNO_MAX_ANNOTATIONS)
    return somno_input_fail (edf->input, error, _ ("It has more annotations than the limit of %d"),
                             SOMNO_MAX_ANNOTATIONS);
  if (size > SOMNO_MAX_TEXT_BYTES)
    return somno_input_fail (edf->input, error,
                             _ ("It has a text longer than the limit of %d bytes"),
                             SOMNO_MAX_TEXT_BYTES);

  annotation.text = g_strstrip (somno_parse_text (bytes, size, &was_legacy));
  g_array_append_val (collector->annotations, annotation);
  if (was_legacy)
    somno_warn (collector->warnings, _ ("Annotations that are not UTF-8 were read as Latin-1."));
  return TRUE;
}

/* @list is NUL-terminated. */
static gboolean
parse_list (const Collector *collector, const char *list, GError **error)
{
  const char *end = strchrnul (list, TEXT_END);
  gboolean after_empty = FALSE;
  SomnoSpan span;

  if (!parse_span (list, end - list, &span))
    {
      somno_warn (collector->warnings, _ ("Annotations without a readable time were skipped."));
      return TRUE;
    }

  if (memchr (list, ',', end - list) != NULL)
    somno_warn (collector->warnings,
                _ ("A comma in an annotation’s time was read as a decimal point."));

  while (*end != '\0')
    {
      const char *text = end + 1;
      SomnoSpan other;

      end = strchrnul (text, TEXT_END);

      /* Nihon Kohden leaves out the NUL after a record's stamp, and elsewhere repeats an onset as
       * a text. Neither is an annotation. */
      if (memchr (text, '.', end - text) != NULL && parse_span (text, end - text, &other)
          && (after_empty || ABS (other.start - span.start) < SOMNO_SECOND))
        {
          somno_warn (collector->warnings, _ ("Annotations that ran together were separated."));
          span = other;
        }
      else if (end > text && !add_annotation (collector, span, text, end - text, error))
        return FALSE;

      after_empty = end == text;
    }

  return TRUE;
}

static gboolean
read_slot (const Collector *collector, gint64 record, const SomnoEdfSlot *slot, GError **error)
{
  const SomnoEdf *edf = collector->edf;
  gsize size = slot->n_samples * edf->sample_size;
  g_autofree char *bytes = g_malloc (size + 1);

  if (!somno_input_read (edf->input, somno_edf_locate (edf, record, slot), size, bytes, error))
    return FALSE;

  bytes[size] = '\0';
  for (gsize at = 0; at < size; at++)
    if (bytes[at] != '\0')
      {
        if (!parse_list (collector, bytes + at, error))
          return FALSE;
        at += strlen (bytes + at);
      }

  return TRUE;
}

gboolean
somno_edf_read_annotations (gpointer reader, GArray *annotations, GPtrArray *warnings,
                            GError **error)
{
  const SomnoEdf *self = reader;
  const Collector collector = { self, annotations, warnings };

  for (gint64 record = 0; record < self->n_records; record++)
    for (guint i = 0; i < self->annotation_slots->len; i++)
      if (!read_slot (&collector, record, &g_array_index (self->annotation_slots, SomnoEdfSlot, i),
                      error))
        return FALSE;

  return TRUE;
}
