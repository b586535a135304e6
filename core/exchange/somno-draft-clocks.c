/* The night in which the clocks go forward has an hour missing from its times of day, and the one
 * in which they go back has an hour twice. No file says so, but its rows show it. */

#include "core/exchange/somno-draft.h"

#include <glib/gi18n.h>

/* Rows in order of time may still be this far out of it. */
#define SLACK (2 * SOMNO_MINUTE)

/* The hours that are skipped or repeated in Europe, North America and Australia, likeliest first.
 */
static const int hours[] = { 2, 1, 3 };

typedef enum
{
  NO_SIGN,
  WEAK_SIGN,  /* an hour without rows, or events out of order */
  CLEAR_SIGN, /* the stages jump by just one hour */
} Sign;

static gboolean
is_by_clock (const SomnoDraftEntry *entry)
{
  return entry->is_placed && entry->start.is_clock;
}

static gboolean
is_in (SomnoSpan hour, SomnoTime time)
{
  return time >= hour.start && time < hour.end;
}

static Sign
find_skip (const SomnoDraft *self, SomnoSpan hour)
{
  gboolean has_row[2] = { FALSE }; /* before and after the hour */
  gboolean has_close_stage[2] = { FALSE };

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      SomnoTime start = entry->span.start;
      gboolean is_after = start >= hour.end;

      if (!is_by_clock (entry))
        continue;
      if (is_in (hour, start)
          || (!is_after && entry->span.end > hour.start + SLACK
              && entry->extent == SOMNO_ENTRY_FOR_LENGTH && entry->span.end >= hour.end))
        return NO_SIGN;

      has_row[is_after] = TRUE;
      has_close_stage[is_after] |=
          entry->kind == SOMNO_ENTRY_STAGE
          && (is_after ? start < hour.end + SOMNO_EPOCH : start >= hour.start - SOMNO_EPOCH);
    }

  if (has_close_stage[FALSE] && has_close_stage[TRUE])
    return CLEAR_SIGN;

  return has_row[FALSE] && has_row[TRUE] ? WEAK_SIGN : NO_SIGN;
}

static Sign
find_repeat (const SomnoDraft *self, SomnoSpan hour)
{
  const SomnoDraftEntry *latest[2] = { NULL }; /* event and stage */
  Sign sign = NO_SIGN;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      gboolean is_stage = entry->kind == SOMNO_ENTRY_STAGE;
      const SomnoDraftEntry *before = latest[is_stage];

      if (!is_by_clock (entry))
        continue;

      if (before != NULL && is_in (hour, before->span.start) && is_in (hour, entry->span.start)
          && entry->span.start < before->span.start - SLACK)
        {
          if (is_stage && before->span.start - entry->span.start >= SOMNO_HOUR - SLACK)
            return CLEAR_SIGN;
          sign = WEAK_SIGN;
        }

      latest[is_stage] = entry;
    }

  return sign;
}

static void
close_gap (SomnoDraft *self, SomnoSpan hour)
{
  for (guint i = 0; i < self->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      gboolean is_after = entry->span.start >= hour.end;

      if (!is_by_clock (entry))
        continue;

      if (is_after || (entry->extent == SOMNO_ENTRY_UNTIL_END && entry->span.end >= hour.end))
        entry->span.end -= SOMNO_HOUR;
      if (is_after)
        entry->span.start -= SOMNO_HOUR;
    }
}

/* A file may list its stages and each kind of event in turn, and so pass the hour many times. */
static void
unfold_hour (SomnoDraft *self, SomnoSpan hour)
{
  SomnoTime previous = 0;
  gboolean is_second = FALSE;

  for (guint i = 0; i < self->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      SomnoTime start = entry->span.start;

      if (!is_by_clock (entry))
        continue;

      if (!is_in (hour, start))
        is_second = start >= hour.end;
      else if (start < previous - SLACK)
        is_second = is_in (hour, previous);
      previous = start;

      /* An end that came before its start was taken for the next day's. */
      if (is_in (hour, start) && entry->extent == SOMNO_ENTRY_UNTIL_END
          && somno_span_length (entry->span) >= SOMNO_DAY - SOMNO_HOUR)
        entry->span.end -= SOMNO_DAY - SOMNO_HOUR;
      if (is_second)
        entry->span = (SomnoSpan){ start + SOMNO_HOUR, entry->span.end + SOMNO_HOUR };
    }
}

/* Clocks change on a Sunday in spring or autumn. */
static gboolean
is_day_of_change (const GDate *date)
{
  GDateMonth month = g_date_get_month (date);

  return g_date_get_weekday (date) == G_DATE_SUNDAY
         && (month == G_DATE_MARCH || month == G_DATE_APRIL
             || (month >= G_DATE_SEPTEMBER && month <= G_DATE_NOVEMBER));
}

/* Returns: whether the hour was skipped or repeated, or the user has been asked if it was */
static gboolean
try_hour (SomnoDraft *self, const SomnoStart *zero, int hour_of_day, Sign least)
{
  gboolean is_next_day = zero->clock >= (hour_of_day + 1) * SOMNO_HOUR;
  SomnoTime start = is_next_day * SOMNO_DAY + hour_of_day * SOMNO_HOUR - zero->clock;
  SomnoSpan hour = { start, start + SOMNO_HOUR };
  Sign repeat = find_repeat (self, hour);
  Sign sign = MAX (repeat, find_skip (self, hour));
  gboolean is_told = self->options.clock_change == SOMNO_CLOCK_CHANGE_YES;
  GDate date = zero->date;
  gboolean may_be_today = g_date_valid (&date);

  if (may_be_today)
    g_date_add_days (&date, is_next_day);
  may_be_today = may_be_today ? is_day_of_change (&date) : sign == CLEAR_SIGN;

  if (sign < least || (sign == WEAK_SIGN && !may_be_today && !is_told))
    return FALSE;

  self->import->questions |= SOMNO_QUESTION_CLOCK_CHANGE;
  if (repeat != NO_SIGN)
    {
      unfold_hour (self, hour);
      somno_warn (
          self->import->warnings,
          _ ("The hour from %d:00 comes twice, which was taken for the end of summer time."),
          hour_of_day);
    }
  else if (is_told || (sign == CLEAR_SIGN && may_be_today))
    {
      close_gap (self, hour);
      somno_warn (
          self->import->warnings,
          _ ("The hour from %d:00 is missing, which was taken for the start of summer time."),
          hour_of_day);
    }
  else
    somno_warn (self->import->warnings,
                _ ("The hour from %d:00 has no rows. It was kept as a gap, though summer time may "
                   "have begun then."),
                hour_of_day);

  if (!is_told)
    somno_warn (self->import->hints,
                _ ("--clock-change yes or no settles whether the clock moved."));
  return TRUE;
}

void
somno_draft_undo_clock_change (SomnoDraft *self, const SomnoStart *zero)
{
  if (self->options.clock_change == SOMNO_CLOCK_CHANGE_NO)
    return;

  for (Sign least = CLEAR_SIGN; least > NO_SIGN; least--)
    for (guint i = 0; i < G_N_ELEMENTS (hours); i++)
      if (try_hour (self, zero, hours[i], least))
        return;
}
