/* Placing a file's entries on the recording's time axis. Nothing is ever stretched to fit. */

#include "core/exchange/somno-draft.h"

#include <glib/gi18n.h>

/* How long before the start a clock time may lie, where the recording's length does not tell. */
#define USUAL_LEAD SOMNO_HOUR

typedef struct
{
  SomnoDraft *draft;
  SomnoStart zero;
  SomnoTime earliest; /* the range in which a clock time is looked for */
  SomnoTime latest;
  SomnoDateOrder order;
  const SomnoTimestamp *anchor; /* the file's start, or else its first clock time */
  SomnoTime anchor_time;
  SomnoTime previous;
} Placer;

static SomnoTime
wrap_day (SomnoTime time)
{
  return (time % SOMNO_DAY + SOMNO_DAY) % SOMNO_DAY;
}

static gboolean
get_absolute (const SomnoTimestamp *stamp, SomnoDateOrder order, SomnoTime *time)
{
  GDate date;

  if (!somno_timestamp_get_date (stamp, order, &date))
    return FALSE;

  *time = g_date_get_julian (&date) * SOMNO_DAY + stamp->time;
  return TRUE;
}

/* Whether all dates exist when read in @order, and lie as close together as one recording's. */
static gboolean
dates_fit (const Placer *self, SomnoDateOrder order)
{
  SomnoTime first = G_MAXINT64;
  SomnoTime last = 0;

  for (guint i = 0; i <= self->draft->entries->len; i++)
    {
      const SomnoTimestamp *stamp =
          i == 0 ? self->anchor : &somno_draft_get_entry (self->draft, i - 1)->start;
      SomnoTime time;

      if (stamp->year == 0)
        continue;
      if (!get_absolute (stamp, order, &time))
        return FALSE;

      first = MIN (first, time);
      last = MAX (last, time);
    }

  return last - first <= SOMNO_MAX_DURATION;
}

/* Whether the anchor's date, read in @order, puts it in or near the recording. */
static gboolean
place_by_date (const Placer *self, SomnoDateOrder order, SomnoTime *time)
{
  SomnoTimestamp zero = somno_timestamp_from_start (&self->zero);
  SomnoTime anchor_time, zero_time;

  if (!get_absolute (self->anchor, order, &anchor_time) || !get_absolute (&zero, order, &zero_time))
    return FALSE;

  *time = anchor_time - zero_time;
  return *time >= self->earliest && *time < self->latest;
}

/* A night that crosses midnight settles the order, as a month is too long; so does the recording's
 * date. Otherwise every row has the same date, and the order changes none of the times. */
static gboolean
choose_date_order (Placer *self, GError **error)
{
  SomnoDateOrder wanted = self->draft->options.date_order;
  gboolean day_first =
      wanted != SOMNO_DATE_ORDER_MONTH_FIRST && dates_fit (self, SOMNO_DATE_ORDER_DAY_FIRST);
  gboolean month_first =
      wanted != SOMNO_DATE_ORDER_DAY_FIRST && dates_fit (self, SOMNO_DATE_ORDER_MONTH_FIRST);
  const SomnoTimestamp *anchor = self->anchor;
  SomnoTime time;

  if (!day_first && !month_first)
    return somno_draft_fail (self->draft, 0, error,
                             wanted == SOMNO_DATE_ORDER_UNKNOWN
                                 ? _ ("Its dates are too far apart for one recording")
                                 : _ ("Its dates do not fit the order of day and month given"));

  self->order = day_first ? SOMNO_DATE_ORDER_DAY_FIRST : SOMNO_DATE_ORDER_MONTH_FIRST;
  if (!day_first || !month_first || anchor->year == 0 || anchor->order != SOMNO_DATE_ORDER_UNKNOWN
      || anchor->numbers[0] == anchor->numbers[1]
      || place_by_date (self, SOMNO_DATE_ORDER_DAY_FIRST, &time))
    return TRUE;

  if (place_by_date (self, SOMNO_DATE_ORDER_MONTH_FIRST, &time))
    self->order = SOMNO_DATE_ORDER_MONTH_FIRST;
  else if (!g_date_valid (&self->zero.date))
    {
      self->draft->import->questions |= SOMNO_QUESTION_DATE_ORDER;
      somno_warn (self->draft->import->hints,
                  _ ("In the date %d/%d/%d either number could be the month, so the date was left "
                     "unknown. Times are not affected. --date-order dmy or mdy settles it."),
                  anchor->numbers[0], anchor->numbers[1], anchor->year);
    }

  return TRUE;
}

/* Of the days on which the time of day could fall, takes the one nearest the row before. */
static SomnoTime
place_clock (const Placer *self, SomnoTime clock)
{
  SomnoTime time = self->earliest + wrap_day (clock - self->zero.clock - self->earliest);

  while (time + SOMNO_DAY < self->latest && time + SOMNO_DAY / 2 < self->previous)
    time += SOMNO_DAY;

  return time;
}

static void
anchor_in_recording (Placer *self)
{
  SomnoTime duration = somno_recording_get_duration (self->draft->options.recording);

  if (duration < SOMNO_DAY - 2 * USUAL_LEAD)
    self->earliest = -(SOMNO_DAY - duration) / 2;
  self->latest = MAX (self->earliest + SOMNO_DAY, duration + USUAL_LEAD);
}

static gboolean
place_anchor (Placer *self, gboolean has_recording_clock, GError **error)
{
  SomnoImport *import = self->draft->import;

  if (has_recording_clock)
    anchor_in_recording (self);
  else
    self->zero = (SomnoStart){ .clock = wrap_day (self->anchor->time) };

  if (!choose_date_order (self, error))
    return FALSE;

  if (!has_recording_clock && (import->questions & SOMNO_QUESTION_DATE_ORDER) == 0)
    somno_timestamp_get_date (self->anchor, self->order, &self->zero.date);

  if (!place_by_date (self, self->order, &self->anchor_time))
    {
      self->anchor_time = place_clock (self, self->anchor->time);
      if (self->anchor->year != 0 && g_date_valid (&self->zero.date))
        somno_warn (import->warnings,
                    _ ("The scoring has another date than the recording, and was aligned by the "
                       "time of day. Check that both are of the same night."));
    }

  self->previous = self->anchor_time;
  return TRUE;
}

static SomnoTime
get_zone_change (const Placer *self, const SomnoTimestamp *stamp)
{
  return stamp->has_zone && self->anchor->has_zone ? stamp->zone - self->anchor->zone : 0;
}

static SomnoTime
place_stamp (const Placer *self, const SomnoTimestamp *stamp, SomnoTime shift)
{
  SomnoTime time, anchor_time;

  if (!stamp->is_clock)
    return stamp->time + shift;

  if (get_absolute (stamp, self->order, &time)
      && get_absolute (self->anchor, self->order, &anchor_time))
    return self->anchor_time + time - anchor_time - get_zone_change (self, stamp);

  return place_clock (self, stamp->time);
}

static gboolean
place_entry (Placer *self, SomnoDraftEntry *entry, SomnoTime shift, GError **error)
{
  gboolean has_end = entry->extent == SOMNO_ENTRY_UNTIL_END;
  SomnoSpan *span = &entry->span;

  self->draft->file_name = entry->file_name;
  if (self->anchor == NULL && (entry->start.is_clock || (has_end && entry->end.is_clock)))
    return TRUE;

  span->start = self->previous = place_stamp (self, &entry->start, shift);
  if (has_end && entry->end.is_clock)
    span->end = span->start
                + wrap_day (entry->end.time - get_zone_change (self, &entry->end) - self->zero.clock
                            - span->start);
  else
    span->end = has_end ? entry->end.time + shift : span->start + entry->length;

  if (span->end < span->start)
    return somno_draft_fail (self->draft, entry->line, error, _ ("“%s” ends before it starts"),
                             entry->words);
  if (span->start < -SOMNO_MAX_DURATION || span->end > SOMNO_MAX_DURATION)
    return somno_draft_fail (self->draft, entry->line, error,
                             _ ("It is longer than the limit of %d days"), SOMNO_MAX_DAYS);

  entry->is_placed = TRUE;
  return TRUE;
}

/* De-identified files start at midnight on no date. */
static gboolean
is_real_start (const SomnoTimestamp *start)
{
  return start->is_clock && start->time >= 0 && (start->time != 0 || start->year != 0);
}

/* Returns: how far the file's offsets are from the recording's */
static SomnoTime
find_shift (const Placer *self)
{
  SomnoTimestamp zero = somno_timestamp_from_start (&self->zero);
  double shift_s = somno_time_to_s (self->anchor_time);

  /* Most formats give their start in whole seconds. */
  if (self->anchor != &self->draft->start || !is_real_start (&zero) || shift_s == 0)
    return 0;
  if (fabs (shift_s) < 1)
    return self->anchor->time % SOMNO_SECOND != 0 ? self->anchor_time : 0;

  somno_warn (self->draft->import->warnings,
              shift_s > 0 ? _ ("The scoring starts %.6g s after the recording, and was aligned by "
                               "the time of day.")
                          : _ ("The scoring starts %.6g s before the recording, and was aligned by "
                               "the time of day."),
              fabs (shift_s));
  return self->anchor_time;
}

/* Without a recording, time 0 is the earliest row. */
static void
start_at_earliest (Placer *self)
{
  SomnoTime earliest = 0;

  for (guint i = 0; i < self->draft->entries->len; i++)
    earliest = MIN (earliest, somno_draft_get_entry (self->draft, i)->span.start);

  for (guint i = 0; i < self->draft->entries->len; i++)
    {
      somno_draft_get_entry (self->draft, i)->span.start -= earliest;
      somno_draft_get_entry (self->draft, i)->span.end -= earliest;
    }

  if (self->zero.clock + earliest < 0)
    g_date_clear (&self->zero.date, 1);
  self->zero.clock = wrap_day (self->zero.clock + earliest);
}

static gboolean
report_unplaced (SomnoDraft *self, GError **error)
{
  gboolean has_placed = FALSE;
  gboolean lacks_stage = FALSE;
  guint n_unplaced = 0;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);

      has_placed |= entry->is_placed;
      lacks_stage |= !entry->is_placed && entry->kind == SOMNO_ENTRY_STAGE;
      n_unplaced += !entry->is_placed;
    }

  if (n_unplaced > 0 && (!has_placed || lacks_stage))
    return somno_draft_fail (self, 0, error,
                             _ ("It gives times of day, so it needs a recording with a start time. "
                                "Name that with --recording"));

  if (n_unplaced > 0)
    somno_warn (self->import->warnings,
                ngettext ("%u event has a time of day, which cannot be placed without the "
                          "recording’s start (--recording). It was kept as a note.",
                          "%u events have a time of day, which cannot be placed without the "
                          "recording’s start (--recording). They were kept as notes.",
                          n_unplaced),
                n_unplaced);
  return TRUE;
}

static const SomnoTimestamp *
find_anchor (const SomnoDraft *self, gboolean has_recording_clock)
{
  const SomnoTimestamp *first_clock = NULL;
  gboolean has_offset = FALSE;
  gboolean has_stage = FALSE;

  if (is_real_start (&self->start))
    return &self->start;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);

      if (first_clock == NULL && entry->start.is_clock)
        first_clock = &entry->start;
      if (first_clock == NULL && entry->extent == SOMNO_ENTRY_UNTIL_END && entry->end.is_clock)
        first_clock = &entry->end;
      has_offset |= !entry->start.is_clock;
      has_stage |= entry->kind == SOMNO_ENTRY_STAGE;
    }

  if (first_clock != NULL && self->start.is_clock && self->start.time == 0)
    return &self->start;

  /* Stages start with the night, more or less; the first event tells nothing. */
  return has_recording_clock || (has_stage && !has_offset) ? first_clock : NULL;
}

gboolean
somno_draft_place_entries (SomnoDraft *self, GError **error)
{
  Placer placer = {
    .draft = self,
    .zero = somno_start_of_recording (self->options.recording),
    .earliest = -USUAL_LEAD,
    .latest = SOMNO_MAX_DURATION,
  };
  gboolean has_recording_clock = placer.zero.clock != SOMNO_CLOCK_UNKNOWN;
  SomnoTime shift;

  placer.anchor = find_anchor (self, has_recording_clock);
  if (placer.anchor != NULL && !place_anchor (&placer, has_recording_clock, error))
    return FALSE;

  shift = find_shift (&placer);
  self->length += self->length > 0 ? shift : 0;
  for (guint i = 0; i < self->entries->len; i++)
    if (!place_entry (&placer, somno_draft_get_entry (self, i), shift, error))
      return FALSE;

  if (placer.anchor != NULL && !placer.anchor->has_zone)
    somno_draft_undo_clock_change (self, &placer.zero);

  for (guint i = 0; i + 1 < self->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (self, i);

      if (entry->extent == SOMNO_ENTRY_UNTIL_NEXT && entry->kind == SOMNO_ENTRY_EVENT
          && entry->is_placed)
        entry->span.end = MAX (entry->span.start, entry[1].span.start);
    }

  if (!has_recording_clock && placer.anchor != NULL && placer.anchor != &self->start)
    {
      start_at_earliest (&placer);
      somno_warn (self->import->warnings,
                  _ ("Without the recording’s start time, times count from the file’s first row."));
    }

  self->import->start = placer.zero;
  return report_unplaced (self, error);
}
