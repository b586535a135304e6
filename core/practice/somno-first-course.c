#include "core/practice/somno-first-course.h"

#include <glib/gi18n.h>

#include "core/measure/patterns/somno-evidence.h"

typedef struct
{
  guint epoch;
  SomnoCourseStep step;
  guint distance; /* from the step that is wanted */
  guint turn;     /* how many of its stage and step were drawn before it */
  guint32 lot;
} Candidate;

SomnoCourseStep
somno_course_get_step (const GPtrArray *history)
{
  guint n_passed = 0;

  for (guint i = 0; i < history->len; i++)
    {
      const SomnoPractice *past = history->pdata[i];

      n_passed += past->mode == SOMNO_PRACTICE_COURSE
                  && somno_practice_count_answered (past) == past->questions->len
                  && 100 * somno_practice_grade (past).n_right
                         >= SOMNO_COURSE_PASS_PCT * past->questions->len;
    }

  return MIN (n_passed, SOMNO_N_COURSE_STEPS);
}

char *
somno_course_step_describe (SomnoCourseStep step)
{
  static const char *const titles[] = { N_ ("clear W, N2 and N3"), N_ ("all five stages, clear"),
                                        N_ ("a stage goes on"), N_ ("stage changes"),
                                        N_ ("borderline epochs") };

  if (step == SOMNO_N_COURSE_STEPS)
    return g_strdup (_ ("Completed"));

  return g_strdup_printf (_ ("Step %d of %d: %s"), (int) step + 1, SOMNO_N_COURSE_STEPS,
                          _ (titles[step]));
}

static SomnoCourseStep
rate_epoch (const SomnoScoring *reference, guint epoch, const SomnoPatterns *patterns,
            SomnoPanel experts)
{
  SomnoSpan span = somno_scoring_get_epoch_span (reference, epoch);
  SomnoStage stage = somno_scoring_get_stage (reference, epoch);
  SomnoVotes votes = somno_panel_get_votes (experts, span, SOMNO_N_STAGES);
  SomnoEvidenceVerdict verdict = SOMNO_EVIDENCE_SHOWS;

  if (patterns != NULL)
    {
      SomnoEpochPatterns found = somno_patterns_summarize (patterns, span);

      verdict = somno_evidence_judge (
          &found, stage, somno_scoring_get_stage (reference, (gint64) epoch - 1), NULL);
    }

  if (verdict == SOMNO_EVIDENCE_CONTRADICTS || somno_votes_differ (&votes))
    return SOMNO_COURSE_BORDERLINE;
  if (somno_epoch_is_at_change (reference, epoch))
    return SOMNO_COURSE_CHANGES;
  if (verdict == SOMNO_EVIDENCE_ALLOWS)
    return SOMNO_COURSE_CONTINUATION;

  return stage == SOMNO_STAGE_N1 || stage == SOMNO_STAGE_R ? SOMNO_COURSE_ALL_STAGES
                                                           : SOMNO_COURSE_LANDMARKS;
}

static int
compare_lots (const void *a, const void *b)
{
  const Candidate *first = a;
  const Candidate *second = b;

  return (first->lot > second->lot) - (first->lot < second->lot);
}

static int
compare_fit (const void *a, const void *b)
{
  const Candidate *first = a;
  const Candidate *second = b;

  return ((int) first->distance - (int) second->distance)
             ?: ((int) first->turn - (int) second->turn);
}

static int
compare_difficulty (const void *a, const void *b)
{
  return ((int) ((const Candidate *) a)->step - (int) ((const Candidate *) b)->step)
             ?: compare_lots (a, b);
}

gboolean
somno_course_draw (SomnoPractice *round, SomnoCourseStep step, const SomnoScoring *reference,
                   const SomnoPatterns *patterns, SomnoPanel experts, GRand *rand, GError **error)
{
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  guint turns[SOMNO_N_COURSE_STEPS][SOMNO_N_STAGES] = { 0 };

  for (guint epoch = 0; epoch < reference->epochs->len; epoch++)
    if (somno_scoring_get_stage (reference, epoch) != SOMNO_STAGE_UNSCORED)
      {
        Candidate candidate = { epoch, rate_epoch (reference, epoch, patterns, experts),
                                .lot = g_rand_int (rand) };

        /* The second step has the first one's stages too, or it would ask only for N1 and R. */
        if (step != SOMNO_COURSE_LANDMARKS)
          candidate.step = MAX (candidate.step, SOMNO_COURSE_ALL_STAGES);
        candidate.distance = (guint) ABS ((int) candidate.step - (int) step);
        g_array_append_val (candidates, candidate);
      }

  if (candidates->len == 0)
    {
      g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
                           _ ("This reference has no stages that a person decided."));
      return FALSE;
    }

  g_array_sort (candidates, compare_lots);
  for (guint i = 0; i < candidates->len; i++)
    {
      Candidate *candidate = &g_array_index (candidates, Candidate, i);

      candidate->turn =
          turns[candidate->step][somno_scoring_get_stage (reference, candidate->epoch)]++;
    }

  g_array_sort (candidates, compare_fit);
  g_array_set_size (candidates, MIN (candidates->len, SOMNO_COURSE_EPOCHS));
  for (guint i = 0; i < candidates->len; i++)
    g_array_index (candidates, Candidate, i).lot = g_rand_int (rand);
  g_array_sort (candidates, compare_difficulty);
  for (guint i = 0; i < candidates->len; i++)
    somno_practice_ask (
        round, reference,
        somno_scoring_get_epoch_span (reference, g_array_index (candidates, Candidate, i).epoch));
  return TRUE;
}
