#include "core/practice/somno-exam.h"

#include <glib/gi18n.h>

/* References have the odd unscored epoch. It is asked like any other, and not graded. */
#define MAX_UNSCORED_EPOCHS 10

/* A stage or a kind of event is part of a stretch when this many epochs have it. */
#define MIN_EPOCHS_OF_A_KIND 5

/* Having been shown the answers to this many epochs weighs as much as one kind of stage. */
#define SEEN_EPOCHS_PER_KIND 20

#define MONTHS_PER_QUARTER 3

/* What an epoch can hold: a stage, an event of a group, or one of these. */
enum
{
  TRAIT_FIRST_GROUP = SOMNO_N_STAGES,
  N_KINDS = TRAIT_FIRST_GROUP + SOMNO_N_EVENT_GROUPS,
  TRAIT_UNSCORED = N_KINDS,
  TRAIT_SEEN,
  N_TRAITS
};

static void
add_trait (guint *traits, const SomnoScoring *reference, SomnoTime time, int trait)
{
  gint64 epoch = somno_scoring_epoch_at (reference, time);

  if (epoch >= 0 && epoch < reference->epochs->len)
    traits[epoch] |= 1U << trait;
}

/* Returns: for each epoch, a bit for each of its traits. */
static guint *
find_traits (const SomnoPractice *exam, const SomnoScoring *reference, const GPtrArray *history)
{
  guint *traits = g_new0 (guint, reference->epochs->len);

  for (guint epoch = 0; epoch < reference->epochs->len; epoch++)
    {
      SomnoStage stage = somno_scoring_get_stage (reference, epoch);

      traits[epoch] = 1U << (stage == SOMNO_STAGE_UNSCORED ? TRAIT_UNSCORED : (int) stage);
    }

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    for (guint i = 0; i < reference->events->len; i++)
      {
        const SomnoEvent *event = somno_scoring_get_event (reference, i);

        if (somno_event_group_is_scored (group, reference)
            && (SOMNO_EXAM_FAMILIES & somno_event_group_get_family (group))
            && somno_event_counts (event)
            && (somno_event_group_get_types (group) & SOMNO_TYPES (event->type)))
          add_trait (traits, reference, event->span.start, TRAIT_FIRST_GROUP + (int) group);
      }

  for (guint i = 0; i < history->len; i++)
    {
      const SomnoPractice *past = history->pdata[i];

      for (guint q = 0; past->study_id == exam->study_id && q < past->questions->len; q++)
        if (somno_practice_get_question (past, q)->answered)
          add_trait (traits, reference, somno_practice_get_question (past, q)->span.start,
                     TRAIT_SEEN);
    }

  return traits;
}

/* Returns: how good an exam the epochs from @traits on make; %G_MININT when they make none */
static int
rate_stretch (const guint *traits)
{
  int counts[N_TRAITS] = { 0 };
  int n_kinds = 0;

  for (guint epoch = 0; epoch < SOMNO_EXAM_EPOCHS; epoch++)
    for (int trait = 0; trait < N_TRAITS; trait++)
      counts[trait] += (traits[epoch] & (1U << trait)) != 0;

  if (counts[TRAIT_UNSCORED] > MAX_UNSCORED_EPOCHS)
    return G_MININT;

  for (int trait = 0; trait < N_KINDS; trait++)
    n_kinds += counts[trait] >= MIN_EPOCHS_OF_A_KIND;

  return n_kinds - counts[TRAIT_SEEN] / SEEN_EPOCHS_PER_KIND;
}

gboolean
somno_exam_draw (SomnoPractice *exam, const SomnoScoring *reference, const GPtrArray *history,
                 GRand *rand, GError **error)
{
  g_autofree guint *traits = find_traits (exam, reference, history);
  int best = G_MININT;
  int n_best = 0;
  guint chosen = 0;

  for (guint first = 0; first + SOMNO_EXAM_EPOCHS <= reference->epochs->len; first++)
    {
      int rating = rate_stretch (traits + first);

      if (rating > best)
        {
          best = rating;
          n_best = 0;
        }
      if (rating == best && g_rand_int_range (rand, 0, ++n_best) == 0)
        chosen = first;
    }

  if (best == G_MININT)
    {
      g_set_error (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
                   _ ("An exam needs %d scored epochs in a row, and this reference has fewer."),
                   SOMNO_EXAM_EPOCHS);
      return FALSE;
    }

  return somno_exam_draw_at (exam, reference, chosen, error);
}

gboolean
somno_exam_draw_at (SomnoPractice *exam, const SomnoScoring *reference, gint64 first,
                    GError **error)
{
  guint n_unscored = 0;

  for (guint i = 0; i < SOMNO_EXAM_EPOCHS; i++)
    n_unscored += somno_scoring_get_stage (reference, first + i) == SOMNO_STAGE_UNSCORED;
  if (first < 0 || first + SOMNO_EXAM_EPOCHS > reference->epochs->len
      || n_unscored > MAX_UNSCORED_EPOCHS)
    {
      g_set_error (
          error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
          _ ("An exam needs %d scored epochs in a row, and from epoch %d on this reference has fewer."),
          SOMNO_EXAM_EPOCHS, (int) first + 1);
      return FALSE;
    }

  for (guint i = 0; i < SOMNO_EXAM_EPOCHS; i++)
    somno_practice_ask (exam, reference, somno_scoring_get_epoch_span (reference, first + i));
  somno_practice_ask_events (exam, reference, SOMNO_EXAM_FAMILIES);
  return TRUE;
}

SomnoPractice *
somno_exam_find_paused (const GPtrArray *history)
{
  for (guint i = 0; i < history->len; i++)
    {
      SomnoPractice *practice = history->pdata[i];

      if (practice->mode == SOMNO_PRACTICE_EXAM && practice->finished_s == 0)
        return practice;
    }

  return NULL;
}

gboolean
somno_exam_allows_study (const GPtrArray *history, gint64 study_id, GError **error)
{
  const SomnoPractice *paused = somno_exam_find_paused (history);

  if (paused == NULL || paused->study_id != study_id)
    return TRUE;

  g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_EXAM_PAUSED,
                       _ ("An exam on this night is paused. Finish or discard it first."));
  return FALSE;
}

gboolean
somno_exam_allows_beginning (const GPtrArray *history, SomnoPracticeMode mode, gint64 study_id,
                             GError **error)
{
  if (mode != SOMNO_PRACTICE_EXAM || somno_exam_find_paused (history) == NULL)
    return somno_exam_allows_study (history, study_id, error);

  g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_EXAM_PAUSED,
                       _ ("An exam is paused. Finish or discard it first."));
  return FALSE;
}

SomnoQuarter
somno_quarter_at (gint64 time_s)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (time_s);

  if (time == NULL)
    return (SomnoQuarter){ 0 };

  return (SomnoQuarter){ g_date_time_get_year (time),
                         (g_date_time_get_month (time) - 1) / MONTHS_PER_QUARTER + 1 };
}

SomnoQuarter
somno_quarter_get_previous (SomnoQuarter quarter)
{
  return quarter.number > 1 ? (SomnoQuarter){ quarter.year, quarter.number - 1 }
                            : (SomnoQuarter){ quarter.year - 1, 4 };
}

char *
somno_quarter_get_title (SomnoQuarter quarter)
{
  /* Translators: a quarter and its year. */
  return g_strdup_printf (_ ("Q%d %d"), quarter.number, quarter.year);
}

gboolean
somno_quarter_holds_exam (SomnoQuarter quarter, const SomnoPractice *practice)
{
  SomnoQuarter finished = somno_quarter_at (practice->finished_s);

  return practice->mode == SOMNO_PRACTICE_EXAM && practice->finished_s != 0
         && finished.year == quarter.year && finished.number == quarter.number;
}

gboolean
somno_quarter_has_trainee (SomnoQuarter quarter, const GPtrArray *history)
{
  for (guint i = 0; i < history->len; i++)
    {
      SomnoQuarter begun = somno_quarter_at (((SomnoPractice *) history->pdata[i])->started_s);

      if (begun.year != quarter.year ? begun.year < quarter.year : begun.number <= quarter.number)
        return TRUE;
    }

  return FALSE;
}

static void
pool_events (SomnoEventAgreement *pool, const SomnoEventAgreement *events)
{
  pool->applies |= events->applies;
  somno_agreement_merge (&pool->by_epoch, &events->by_epoch);
  pool->match.n_reference += events->match.n_reference;
  pool->match.n_other += events->match.n_other;
  pool->match.n_matched += events->match.n_matched;
  pool->match.n_same_type += events->match.n_same_type;
}

SomnoReliability
somno_reliability_summarize (const GPtrArray *history, SomnoQuarter quarter)
{
  g_autoptr (GHashTable) passed = g_hash_table_new (g_int64_hash, g_int64_equal);
  SomnoReliability summary = { .stages = somno_agreement_make (SOMNO_N_STAGES) };

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    summary.events[group].by_epoch = somno_agreement_make (2);

  for (guint i = 0; i < history->len; i++)
    {
      SomnoPractice *exam = history->pdata[i];
      SomnoGrade grade;

      if (!somno_quarter_holds_exam (quarter, exam))
        continue;

      if (exam->synthetic)
        {
          summary.n_synthetic++;
          continue;
        }

      if (exam->discarded)
        {
          summary.n_discarded++;
          continue;
        }

      grade = somno_practice_grade (exam);
      summary.n_exams++;
      somno_agreement_merge (&summary.stages, &grade.stages);
      for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
        pool_events (&summary.events[group], &grade.events[group]);
      if (grade.passed)
        g_hash_table_add (passed, &exam->study_id);
    }

  summary.n_studies_passed = g_hash_table_size (passed);
  summary.met = summary.n_studies_passed >= SOMNO_EXAM_STUDIES_PER_QUARTER;
  return summary;
}
