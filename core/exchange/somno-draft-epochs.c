/* From stages that last any time to epochs of 30 s, each with the stage that fills most of it. */

#include "core/exchange/somno-draft.h"

#include <glib/gi18n.h>

#define MAX_OTHER_EPOCH (60 * SOMNO_SECOND)
#define MIN_STAGE (SOMNO_SECOND / 2)

/* A first epoch this close to the recording's start is taken to start with it. Clock times are
 * whole seconds, and WFDB puts its first mark on the second sample. */
#define SNAP_BEFORE SOMNO_SECOND
#define SNAP_AFTER (SOMNO_SECOND / 50)

static SomnoDraftEntry *
get (GPtrArray *stages, guint index)
{
  return stages->pdata[index];
}

static gboolean
check_order (SomnoDraft *self, GPtrArray *stages, GError **error)
{
  for (guint i = 1; i < stages->len; i++)
    {
      const SomnoDraftEntry *before = get (stages, i - 1);
      const SomnoDraftEntry *entry = get (stages, i);

      if (entry->stage == before->stage)
        continue;

      self->file_name = entry->file_name;
      if (entry->span.start - before->span.start < MIN_STAGE)
        return somno_draft_fail (self, entry->line, error,
                                 _ ("It gives both %s and %s for the same time. It may hold two "
                                    "scorings, or a spreadsheet may have changed its times"),
                                 somno_stage_to_string (before->stage),
                                 somno_stage_to_string (entry->stage));

      if (before->span.end - entry->span.start > SOMNO_SECOND)
        somno_warn (self->import->warnings,
                    _ ("Some stages overlap; each was ended where the next begins."));
    }

  return TRUE;
}

/* Rows without durations are either one for each epoch, where a missing row is an unscored epoch,
 * or one for each change of stage. Returns: the epoch's length in the first case, else 0 */
static SomnoTime
find_regular_step (GPtrArray *stages)
{
  SomnoTime step = MAX_OTHER_EPOCH;
  gboolean repeats = FALSE;
  guint n_regular = 0;

  for (guint i = 1; i < stages->len; i++)
    {
      SomnoTime gap = get (stages, i)->span.start - get (stages, i - 1)->span.start;

      if (gap >= MIN_STAGE && get (stages, i)->words == get (stages, i - 1)->words)
        {
          step = MIN (step, gap);
          repeats = TRUE;
        }
    }

  for (guint i = 1; i < stages->len; i++)
    n_regular +=
        ABS (get (stages, i)->span.start - get (stages, i - 1)->span.start - step) <= MIN_STAGE;

  return repeats && 2 * n_regular >= stages->len - 1 ? step : 0;
}

static void
give_ends (const SomnoDraft *self, GPtrArray *stages)
{
  SomnoTime step = find_regular_step (stages);

  for (guint i = 0; i < stages->len; i++)
    {
      SomnoDraftEntry *entry = get (stages, i);
      SomnoSpan *span = &entry->span;
      gboolean is_last = i + 1 == stages->len;
      SomnoTime next = is_last ? SOMNO_MAX_DURATION : get (stages, i + 1)->span.start;

      if (span->end == span->start)
        {
          if (step > 0 && entry->extent != SOMNO_ENTRY_UNTIL_NEXT)
            span->end = span->start + step;
          else if (!is_last)
            span->end = next;
          else
            span->end = self->length > span->start ? self->length : span->start + SOMNO_EPOCH;
        }

      span->end = MIN (span->end, next);
    }
}

/* @first is the first stage that ends after the epoch starts. */
static const SomnoDraftEntry *
find_majority (GPtrArray *stages, guint first, SomnoSpan epoch)
{
  SomnoTime filled[SOMNO_N_STAGES + 1] = { 0 };
  SomnoTime empty = somno_span_length (epoch);
  SomnoTime most = 0;
  const SomnoDraftEntry *winner = NULL;

  for (guint i = first; i < stages->len && get (stages, i)->span.start < epoch.end; i++)
    {
      const SomnoDraftEntry *entry = get (stages, i);
      SomnoTime overlap = somno_span_overlap (entry->span, epoch);
      SomnoTime *total = &filled[entry->stage - SOMNO_STAGE_UNSCORED];

      *total += overlap;
      empty -= overlap;
      if (*total > most)
        {
          most = *total;
          winner = entry;
        }
    }

  return most >= empty ? winner : NULL;
}

static void
set_epoch (SomnoScoring *scoring, guint index, const SomnoDraftEntry *entry)
{
  float total = 0;
  SomnoEpoch *epoch;

  for (guint i = 0; i < SOMNO_N_STAGES; i++)
    total += entry->probability[i];

  if (total > 0)
    somno_scoring_propose_stage (scoring, index, entry->probability);
  else
    somno_scoring_set_stage (scoring, index, entry->stage);

  epoch = somno_scoring_get_epoch (scoring, index);
  epoch->stage = entry->stage;
  epoch->is_stage_4 = entry->is_stage_4;
  epoch->state = somno_mark_get_state (entry, epoch->state);

  /* Smoothing may have proposed another stage than the likeliest. */
  if (epoch->state == SOMNO_LABEL_PROPOSED || (total > 0 && epoch->state == SOMNO_LABEL_ACCEPTED))
    epoch->proposed = entry->stage;
}

static SomnoTime
find_origin (SomnoDraft *self, SomnoTime first_start)
{
  guint n_early;

  if (first_start > SNAP_AFTER)
    return first_start;
  if (first_start > -SNAP_BEFORE)
    return 0;

  n_early = (guint) ((-first_start - SNAP_BEFORE) / SOMNO_EPOCH + 1);
  somno_warn (self->import->warnings,
              ngettext ("%u epoch starts before the recording and was left out.",
                        "%u epochs start before the recording and were left out.", n_early),
              n_early);
  return MAX (first_start + n_early * SOMNO_EPOCH, 0);
}

/* Sleep-EDF pads its scorings to 24 hours with unscored epochs. */
static void
compare_lengths (SomnoDraft *self)
{
  SomnoScoring *scoring = self->import->scoring;
  SomnoTime duration = somno_recording_get_duration (self->options.recording);
  guint n_epochs = scoring->epochs->len;
  SomnoTime end;

  while (n_epochs > 0 && somno_scoring_get_stage (scoring, n_epochs - 1) == SOMNO_STAGE_UNSCORED
         && somno_scoring_get_epoch_span (scoring, n_epochs - 1).start >= duration)
    n_epochs--;
  somno_scoring_set_n_epochs (scoring, n_epochs);

  end = somno_scoring_get_epoch_span (scoring, n_epochs).start;
  if (scoring->origin >= SOMNO_EPOCH || ABS (end - duration) >= SOMNO_EPOCH)
    {
      g_autofree char *from = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, scoring->origin, TRUE);
      g_autofree char *to = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, end, TRUE);
      g_autofree char *length = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, duration, TRUE);

      somno_warn (self->import->warnings,
                  _ ("The stages run from %s to %s into the recording, which lasts %s."), from, to,
                  length);
    }
}

gboolean
somno_draft_make_epochs (SomnoDraft *self, GPtrArray *stages, GError **error)
{
  SomnoScoring *scoring = self->import->scoring;
  guint first = 0;
  SomnoTime end;

  if (stages->len == 0)
    return TRUE;
  if (!check_order (self, stages, error))
    return FALSE;

  give_ends (self, stages);
  scoring->origin = find_origin (self, get (stages, 0)->span.start);
  end = get (stages, stages->len - 1)->span.end;
  somno_scoring_set_n_epochs (
      scoring, (guint) (MAX (end - scoring->origin + SOMNO_EPOCH / 2, 0) / SOMNO_EPOCH));

  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      SomnoSpan span = somno_scoring_get_epoch_span (scoring, i);
      const SomnoDraftEntry *entry;

      while (first < stages->len && get (stages, first)->span.end <= span.start)
        first++;

      entry = find_majority (stages, first, span);
      if (entry != NULL)
        set_epoch (scoring, i, entry);
    }

  if (self->options.recording != NULL)
    compare_lengths (self);
  return TRUE;
}
