#include "core/indices/somno-daytime.h"

#include <glib/gi18n.h>

#include "core/base/somno-ratio.h"
#include "core/indices/somno-indices.h"
#include "core/scoring/somno-trials.h"

#define SOREMP_WITHIN_MIN 15
#define SHORT_MEAN_MIN 8
#define USUAL_NAPS 5
#define LEAST_NIGHT_TST_MIN 360
#define LEAST_NIGHT_TRT_MIN 420

/* The lights are marked by hand, so a trial may fall this short of its length. */
#define LEEWAY SOMNO_MINUTE

/* The trials of a day lie within this of each other, and so does the night's end of the first. */
#define SAME_DAY (12 * SOMNO_HOUR)

static double
to_minutes (SomnoTime time)
{
  return (double) time / SOMNO_MINUTE;
}

/* Of the epochs whose middle is in @span. */
static guint
count_epochs (const SomnoScoring *scoring, SomnoSpan span, gboolean staged)
{
  guint count = 0;

  for (gint64 epoch = somno_scoring_epoch_at (scoring, span.start);
       epoch <= somno_scoring_epoch_at (scoring, span.end); epoch++)
    count += somno_span_contains (span, somno_scoring_get_epoch_span (scoring, epoch).start
                                            + SOMNO_EPOCH / 2)
             && (somno_scoring_get_stage (scoring, epoch) != SOMNO_STAGE_UNSCORED) == staged;

  return count;
}

static SomnoTrial
read_trial (const SomnoTrialRules *rules, const SomnoScoring *scoring, SomnoSpan span)
{
  SomnoTime limit = span.start + somno_time_from_s (60 * rules->limit_min);
  SomnoSpan waiting = { span.start, MIN (span.end, limit) };
  SomnoTime onset = somno_trial_find_stage (scoring, waiting, SOMNO_STAGES_OF_SLEEP);
  SomnoTrial trial = { scoring, 0, span, onset >= 0, rules->limit_min, NAN };
  SomnoTime due = limit; /* until when the trial had to go on */

  if (trial.has_slept)
    {
      SomnoTime nap_end = onset + somno_time_from_s (60 * rules->nap_min);
      SomnoSpan nap = { onset,
                        rules->nap_min > 0 ? MIN (span.end, nap_end + SOMNO_EPOCH) : span.end };
      SomnoTime rem = somno_trial_find_stage (scoring, nap, 1u << SOMNO_STAGE_R);

      trial.sleep_latency_min = to_minutes (onset - span.start);
      trial.rem_latency_min = rem >= 0 ? to_minutes (rem - onset) : NAN;
      trial.is_soremp = rules->nap_min > 0 && trial.rem_latency_min <= SOREMP_WITHIN_MIN;
      due = trial.is_soremp ? rem : nap_end;
    }
  else if (count_epochs (scoring, waiting, TRUE) == 0)
    trial.sleep_latency_min = NAN;

  trial.is_incomplete =
      span.end + LEEWAY < due
      || count_epochs (scoring, (SomnoSpan){ span.start, MIN (span.end, due) }, FALSE) > 0;
  return trial;
}

static SomnoTime
get_start (const SomnoTrial *trial)
{
  return trial->offset + trial->span.start;
}

static int
compare_trials (gconstpointer first, gconstpointer second)
{
  return (get_start (first) > get_start (second)) - (get_start (first) < get_start (second));
}

/* A trial may have been exported twice, alone and with the others. */
static gboolean
is_known (const SomnoDaytimeTest *self, const SomnoTrial *trial)
{
  for (guint i = 0; i < self->trials->len; i++)
    {
      const SomnoTrial *known = &g_array_index (self->trials, SomnoTrial, i);

      if (get_start (known) < trial->offset + trial->span.end
          && get_start (trial) < known->offset + known->span.end)
        return TRUE;
    }

  return FALSE;
}

static gboolean
add_trials (SomnoDaytimeTest *self, const SomnoScoring *scoring, SomnoSpan whole, SomnoTime offset)
{
  g_autoptr (GArray) spans = somno_trials_find (
      scoring, MAX (whole.end, somno_scoring_get_epoch_span (scoring, scoring->epochs->len).start));
  guint n_before = self->trials->len;
  double sum_min = 0;

  if (spans->len == 0 && somno_span_length (whole) > 0
      && somno_span_length (whole) <= SOMNO_LONGEST_TRIAL)
    g_array_append_val (spans, whole);

  for (guint i = 0; i < spans->len; i++)
    {
      SomnoTrial trial = read_trial (self->rules, scoring, g_array_index (spans, SomnoSpan, i));

      trial.offset = offset;
      if (!is_known (self, &trial))
        g_array_append_val (self->trials, trial);
    }

  g_array_sort (self->trials, compare_trials);
  self->soremps = self->rules->nap_min > 0 && self->trials->len > 0 ? 0 : NAN;
  for (guint i = 0; i < self->trials->len; i++)
    {
      const SomnoTrial *trial = &g_array_index (self->trials, SomnoTrial, i);

      sum_min += trial->sleep_latency_min;
      self->soremps += isnan (trial->sleep_latency_min) ? NAN : trial->is_soremp;
    }

  self->mean_sleep_latency_min = somno_ratio (sum_min, self->trials->len);
  return self->trials->len > n_before;
}

SomnoDaytimeTest *
somno_daytime_test_new (const SomnoProtocol *protocol, const SomnoScoring *scoring)
{
  SomnoDaytimeTest *self = g_new (SomnoDaytimeTest, 1);

  *self = (SomnoDaytimeTest){
    protocol->type->trials,
    g_array_new (FALSE, FALSE, sizeof (SomnoTrial)),
    NAN,
    NAN,
    NAN,
    NAN,
    NAN,
    NAN,
  };
  if (self->rules != NULL)
    add_trials (self, scoring, somno_protocol_get_night (protocol), 0);
  return self;
}

void
somno_daytime_test_free (SomnoDaytimeTest *self)
{
  g_array_unref (self->trials);
  g_free (self);
}

gboolean
somno_daytime_test_join (SomnoDaytimeTest *self, const SomnoProtocol *protocol,
                         const SomnoScoring *scoring, SomnoTime offset, gboolean is_typed,
                         double ahi)
{
  SomnoSpan whole = somno_protocol_get_night (protocol);
  gboolean is_short = somno_span_length (whole) <= SOMNO_LONGEST_TRIAL;
  SomnoIndices night;

  if (self->rules == NULL || !protocol->staged)
    return FALSE;
  if (protocol->type->trials == self->rules || (is_short && !is_typed))
    return ABS (offset) < SAME_DAY && add_trials (self, scoring, whole, offset);
  if (protocol->type->trials != NULL || is_short || offset >= 0 || offset + whole.end < -SAME_DAY)
    return FALSE;

  night = somno_indices_compute_night (protocol, scoring, NULL, NULL).periods[0];
  self->night_trt_min = night.trt_min;
  self->night_tst_min = night.tst_min;
  self->night_rem_latency_min = night.rem_latency_min;
  self->night_ahi = ahi;
  self->night_was_treated = protocol->type->treats;
  return TRUE;
}

gboolean
somno_daytime_test_night_has_soremp (const SomnoDaytimeTest *self)
{
  return self->night_rem_latency_min <= SOREMP_WITHIN_MIN;
}

/* A latency ends at the first epoch of sleep, so one wrong proposal can decide it. */
static gboolean
rests_on_proposals (const SomnoDaytimeTest *self)
{
  for (guint i = 0; i < self->trials->len; i++)
    {
      const SomnoTrial *trial = &g_array_index (self->trials, SomnoTrial, i);
      const SomnoScoring *scoring = trial->scoring;

      for (guint epoch = 0; epoch < scoring->epochs->len; epoch++)
        if (somno_scoring_get_epoch (scoring, epoch)->state == SOMNO_LABEL_PROPOSED
            && somno_scoring_get_stage (scoring, epoch) != SOMNO_STAGE_UNSCORED
            && somno_span_contains (trial->span, somno_scoring_get_epoch_span (scoring, epoch).start
                                                     + SOMNO_EPOCH / 2))
          return TRUE;
    }

  return FALSE;
}

static gboolean
has_short_mean (const SomnoDaytimeTest *self)
{
  double printed = round (self->mean_sleep_latency_min * 10) / 10;

  return self->rules->limit_is_short ? printed <= SHORT_MEAN_MIN : printed < SHORT_MEAN_MIN;
}

SomnoDaytimeFinding
somno_daytime_test_get_finding (const SomnoDaytimeTest *self)
{
  if (self->rules == NULL || self->trials->len < self->rules->least_trials
      || rests_on_proposals (self))
    return SOMNO_DAYTIME_UNDECIDED;
  for (guint i = 0; i < self->trials->len; i++)
    if (g_array_index (self->trials, SomnoTrial, i).is_incomplete)
      return SOMNO_DAYTIME_UNDECIDED;

  if (!has_short_mean (self))
    return SOMNO_DAYTIME_NORMAL;
  return self->soremps + somno_daytime_test_night_has_soremp (self) >= 2
             ? SOMNO_DAYTIME_SHORT_WITH_SOREMPS
             : SOMNO_DAYTIME_SHORT;
}

static const char *
judge_night (const SomnoDaytimeTest *self)
{
  if (isnan (self->night_tst_min))
    return _ ("The library has no recording of the night before, which an MSLT needs.");
  if (self->night_was_treated)
    return _ ("Pressures were titrated in the night before, which an MSLT should not follow.");
  if (self->night_tst_min < LEAST_NIGHT_TST_MIN || self->night_trt_min < LEAST_NIGHT_TRT_MIN)
    return _ ("The night before lacks the 6 h of sleep in 7 h in bed that an MSLT needs.");
  return NULL;
}

GStrv
somno_daytime_test_list_caveats (const SomnoDaytimeTest *self, gboolean with_night)
{
  g_autoptr (GPtrArray) caveats = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  guint n_trials = self->trials->len;

  if (self->rules == NULL)
    return g_new0 (char *, 1);

  if (rests_on_proposals (self))
    g_ptr_array_add (
        caveats,
        g_strdup (_ (
            "Do not rely on these latencies until every epoch of the trials is reviewed: the model learned from nights, and has not been measured on daytime tests.")));

  if (n_trials == 0)
    g_ptr_array_add (caveats, g_strdup (_ ("There is no trial. Mark lights off and on for each.")));
  else if (n_trials < self->rules->least_trials)
    g_ptr_array_add (caveats,
                     g_strdup_printf (ngettext ("There is %u trial, of at least %u.",
                                                "There are %u trials, of at least %u.", n_trials),
                                      n_trials, self->rules->least_trials));
  else if (self->rules->nap_min > 0 && n_trials < USUAL_NAPS
           && somno_daytime_test_get_finding (self) != SOMNO_DAYTIME_SHORT_WITH_SOREMPS)
    g_ptr_array_add (caveats,
                     g_strdup (_ ("There is no fifth nap, though the four are not diagnostic.")));

  for (guint i = 0; i < n_trials; i++)
    if (g_array_index (self->trials, SomnoTrial, i).is_incomplete)
      g_ptr_array_add (
          caveats,
          g_strdup_printf (_ ("Trial %u was ended early, or has epochs without a stage."), i + 1));

  if (with_night && self->rules->wants_night && judge_night (self) != NULL)
    g_ptr_array_add (caveats, g_strdup (judge_night (self)));
  return (GStrv) g_ptr_array_free (g_steal_pointer (&caveats), FALSE);
}

void
somno_daytime_test_judge (const SomnoDaytimeTest *self, SomnoAdequacy *adequacy)
{
  g_auto (GStrv) caveats = somno_daytime_test_list_caveats (self, FALSE);

  for (char **caveat = caveats; *caveat != NULL; caveat++)
    somno_adequacy_add (adequacy, (SomnoCaveat){ "trials", .other_key = "mean_sleep_latency_min" },
                        "%s", *caveat);
}
