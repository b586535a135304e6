#include "core/measure/patterns/somno-evidence.h"
#include "core/practice/somno-assignment.h"
#include "core/practice/somno-drill.h"
#include "core/practice/somno-exam.h"
#include "core/practice/somno-first-course.h"
#include "core/practice/somno-weak-spots.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#define STUDY 7
#define DAY_S ((gint64) 24 * 60 * 60)
#define MID_FEBRUARY_2026_S ((gint64) 1771113600)
#define CYCLE "WWWWW111112222222222222222222233333333332222222222RRRRRRRRRR"

typedef struct
{
  SomnoScoring *reference;
  GPtrArray *history;
  GRand *rand;
} Fixture;

/* Ten cycles of half an hour, with an apnea or a hypopnea of 20 s every 5 minutes. */
static void
set_up (Fixture *fixture, gconstpointer data)
{
  fixture->reference =
      somno_test_scoring_new (CYCLE CYCLE CYCLE CYCLE CYCLE CYCLE CYCLE CYCLE CYCLE CYCLE);
  for (int i = 0; i < 60; i++)
    somno_test_scoring_add_event (fixture->reference,
                                  i % 2 ? SOMNO_EVENT_HYPOPNEA : SOMNO_EVENT_CENTRAL_APNEA,
                                  300 * i + 185, 300 * i + 205);

  fixture->history = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_practice_free);
  fixture->rand = g_rand_new_with_seed (1);
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  somno_scoring_free (fixture->reference);
  g_ptr_array_unref (fixture->history);
  g_rand_free (fixture->rand);
}

/* Draws a practice, which joins the history. */
static SomnoPractice *
draw (Fixture *fixture, SomnoPracticeMode mode, gint64 time_s)
{
  SomnoPractice *practice = somno_practice_new (mode, "Trainee A", STUDY);

  practice->started_s = time_s;
  practice->pass_mark_pct = 85;
  if (mode == SOMNO_PRACTICE_EXAM)
    g_assert_true (
        somno_exam_draw (practice, fixture->reference, fixture->history, fixture->rand, NULL));
  else if (mode != SOMNO_PRACTICE_LESSON)
    g_assert_true (
        somno_drill_draw (practice, fixture->reference, fixture->history, fixture->rand, NULL));

  g_ptr_array_add (fixture->history, practice);
  return practice;
}

/* Gets the first @n_wrong stages wrong and the others right, in 2 s each. */
static void
answer_stages (SomnoPractice *practice, guint n_wrong)
{
  for (guint i = 0; i < practice->questions->len; i++)
    {
      SomnoQuestion *question = somno_practice_get_question (practice, i);

      question->given =
          i < n_wrong ? (question->expected + 1) % SOMNO_N_STAGES : question->expected;
      question->answered = TRUE;
      question->spent_ms = 2000;
    }
}

static void
mark_events (SomnoPractice *practice, SomnoEventTypes types)
{
  for (guint q = 0; q < (practice->mode == SOMNO_PRACTICE_EXAM ? 1 : practice->questions->len); q++)
    for (guint i = 0; i < practice->key->events->len; i++)
      {
        const SomnoEvent *event = somno_scoring_get_event (practice->key, i);

        practice->position = q;
        if (types & SOMNO_TYPES (event->type))
          somno_practice_mark (practice, event->type, event->span, NULL);
      }
}

static void
answer_epoch (Fixture *fixture, guint epoch, SomnoStage stage, gint64 time_s)
{
  SomnoPractice *lesson = draw (fixture, SOMNO_PRACTICE_LESSON, time_s);

  somno_practice_ask (lesson, fixture->reference,
                      somno_scoring_get_epoch_span (fixture->reference, epoch));
  somno_practice_get_question (lesson, 0)->given = stage;
  somno_practice_get_question (lesson, 0)->answered = TRUE;
}

static void
test_exam_passes_at_the_mark (Fixture *fixture, gconstpointer data)
{
  SomnoPractice *exam = draw (fixture, SOMNO_PRACTICE_EXAM, 1);
  g_autoptr (GArray) misses = NULL;
  SomnoGrade grade;

  g_assert_cmpuint (exam->questions->len, ==, 200);
  g_assert_cmpint (somno_span_length (somno_practice_get_span (exam)), ==, 100 * SOMNO_MINUTE);
  g_assert_false (somno_practice_grade (exam).passed);

  /* 100 minutes hold 10 apneas and 10 hypopneas, each within one epoch. */
  mark_events (exam, somno_event_types_with (SOMNO_TRAIT_IN_AI));
  answer_stages (exam, 30);
  grade = somno_practice_grade (exam);
  g_assert_true (grade.passed);
  g_assert_cmpuint (grade.n_right, ==, 170);
  g_assert_cmpfloat (grade.seconds_per_epoch, ==, 2);
  g_assert_cmpfloat (somno_agreement_get_accuracy (&grade.events[SOMNO_GROUP_RESPIRATORY].by_epoch),
                     ==, 0.95);
  g_assert_cmpfloat (somno_event_match_get_recall (&grade.events[SOMNO_GROUP_RESPIRATORY].match),
                     ==, 0.5);
  g_assert_false (grade.events[SOMNO_GROUP_LEGS].applies);
  misses = somno_practice_list_misses (exam);
  g_assert_cmpuint (misses->len, ==, 30 + 10);

  answer_stages (exam, 31);
  g_assert_false (somno_practice_grade (exam).passed);

  answer_stages (exam, 0);
  exam->pass_mark_pct = 96;
  g_assert_false (somno_practice_grade (exam).passed);
}

static void
test_exam_avoids_seen_and_unscored_epochs (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoPractice) refused = somno_practice_new (SOMNO_PRACTICE_EXAM, "Trainee A", STUDY);
  g_autoptr (GError) error = NULL;
  SomnoPractice *first = draw (fixture, SOMNO_PRACTICE_EXAM, 1);
  SomnoPractice *second;

  answer_stages (first, 0);
  second = draw (fixture, SOMNO_PRACTICE_EXAM, 2);
  g_assert_cmpint (
      somno_span_overlap (somno_practice_get_span (first), somno_practice_get_span (second)), <,
      20 * SOMNO_EPOCH);

  for (guint epoch = 0; epoch < fixture->reference->epochs->len; epoch += 15)
    somno_scoring_set_stage (fixture->reference, epoch, SOMNO_STAGE_UNSCORED);
  g_assert_false (
      somno_exam_draw (refused, fixture->reference, fixture->history, fixture->rand, &error));
  g_assert_error (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED);
}

static guint
count_due (Fixture *fixture, SomnoPracticeMode drill, gint64 now_s)
{
  g_autoptr (GArray) due = somno_misses_find_due (fixture->history, drill, STUDY, now_s);

  return due->len;
}

static void
test_paused_exam_gives_nothing_away (Fixture *fixture, gconstpointer data)
{
  SomnoPractice *exam = draw (fixture, SOMNO_PRACTICE_EXAM, 1);
  g_autoptr (GArray) spots = NULL;

  answer_stages (exam, 50);
  spots = somno_weak_spots_find (fixture->history, SOMNO_PRACTICE_STAGE_DRILL);
  g_assert_cmpuint (spots->len, ==, 0);
  g_assert_cmpuint (count_due (fixture, SOMNO_PRACTICE_STAGE_DRILL, 2), ==, 0);
  g_assert_cmpuint (count_due (fixture, SOMNO_PRACTICE_EVENT_DRILL, 2), ==, 0);

  exam->finished_s = 2;
  g_assert_cmpuint (count_due (fixture, SOMNO_PRACTICE_STAGE_DRILL, 2), ==, 50);
  g_assert_cmpuint (count_due (fixture, SOMNO_PRACTICE_EVENT_DRILL, 2), ==, 20);
  g_assert_cmpint (somno_practice_mark (exam, SOMNO_EVENT_HYPOPNEA, SOMNO_SPAN_ALL, NULL), ==, 0);
}

static void
test_miss_returns_at_growing_intervals (Fixture *fixture, gconstpointer data)
{
  const SomnoPracticeMode mode = SOMNO_PRACTICE_STAGE_DRILL;
  gboolean returned = FALSE;
  SomnoPractice *drill;

  answer_epoch (fixture, 20, SOMNO_STAGE_W, 0);
  drill = draw (fixture, mode, 1);
  for (guint i = 0; i < drill->questions->len; i++)
    returned |= somno_practice_get_question (drill, i)->span.start == 20 * SOMNO_EPOCH;
  g_assert_true (returned);

  answer_epoch (fixture, 20, SOMNO_STAGE_N2, 100);
  g_assert_cmpuint (count_due (fixture, mode, 99 + DAY_S), ==, 0);
  g_assert_cmpuint (count_due (fixture, mode, 100 + DAY_S), ==, 1);
  answer_epoch (fixture, 20, SOMNO_STAGE_N2, 2 * DAY_S);
  g_assert_cmpuint (count_due (fixture, mode, 8 * DAY_S), ==, 0);
  g_assert_cmpuint (count_due (fixture, mode, 9 * DAY_S), ==, 1);
  answer_epoch (fixture, 20, SOMNO_STAGE_N2, 9 * DAY_S);
  g_assert_cmpuint (count_due (fixture, mode, 999 * DAY_S), ==, 0);
}

static void
test_stage_drill_favours_the_confused_pair (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GArray) spots = NULL;
  guint n_confusable = 0;

  /* Mistakes on another study, so that none of them is due in this one. */
  for (guint cycle = 0; cycle < 6; cycle++)
    {
      answer_epoch (fixture, 60 * cycle + 7, SOMNO_STAGE_R, 0);
      ((SomnoPractice *) fixture->history->pdata[cycle])->study_id = STUDY + 1;
    }
  spots = somno_weak_spots_find (fixture->history, SOMNO_PRACTICE_STAGE_DRILL);
  g_assert_cmpuint (spots->len, ==, 1);
  g_assert_cmpstr (g_array_index (spots, SomnoWeakSpot, 0).title, ==, "N1 against R");

  for (int round = 0; round < 10; round++)
    {
      SomnoPractice *drill = draw (fixture, SOMNO_PRACTICE_STAGE_DRILL, 1);

      g_assert_cmpuint (drill->questions->len, ==, SOMNO_DRILL_EPOCHS);
      for (guint i = 0; i < drill->questions->len; i++)
        n_confusable += somno_practice_get_question (drill, i)->expected == SOMNO_STAGE_N1
                        || somno_practice_get_question (drill, i)->expected == SOMNO_STAGE_R;
    }

  /* The two stages are a quarter of the night, and should be five sixths of the questions. */
  g_assert_cmpuint (n_confusable, >, 140);
}

static void
test_stage_changes_are_a_weak_spot (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GArray) spots = NULL;

  answer_epoch (fixture, 5, SOMNO_STAGE_W, 0);
  answer_epoch (fixture, 30, SOMNO_STAGE_N2, 0);
  answer_epoch (fixture, 50, SOMNO_STAGE_N2, 0);
  answer_epoch (fixture, 20, SOMNO_STAGE_N2, 0);
  spots = somno_weak_spots_find (fixture->history, SOMNO_PRACTICE_STAGE_DRILL);
  g_assert_cmpuint (spots->len, ==, 1);
  g_assert_cmpstr (g_array_index (spots, SomnoWeakSpot, 0).title, ==, "Stage changes");
}

static void
test_event_drill_finds_missed_hypopneas (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GArray) spots = NULL;

  for (int round = 0; round < 3; round++)
    {
      SomnoPractice *drill = draw (fixture, SOMNO_PRACTICE_EVENT_DRILL, round);
      SomnoGrade grade;
      guint n_hypopneas;

      g_assert_cmpuint (drill->questions->len, ==, SOMNO_DRILL_PAGES);
      mark_events (drill, somno_event_types_with (SOMNO_TRAIT_IN_AI));
      for (guint i = 0; i < drill->questions->len; i++)
        somno_practice_get_question (drill, i)->answered = TRUE;

      /* Events are 5 minutes apart, so a page holds one at most. */
      n_hypopneas = drill->key->events->len - drill->marks->events->len;
      grade = somno_practice_grade (drill);
      g_assert_cmpuint (grade.n_right, ==, SOMNO_DRILL_PAGES - n_hypopneas);
      g_assert_cmpuint (count_due (fixture, drill->mode, round), >=, n_hypopneas);
    }

  spots = somno_weak_spots_find (fixture->history, SOMNO_PRACTICE_EVENT_DRILL);
  g_assert_cmpuint (spots->len, ==, 1);
  g_assert_cmpstr (g_array_index (spots, SomnoWeakSpot, 0).title, ==, "Hypopnea");
}

static void
test_quarter_needs_three_real_studies (Fixture *fixture, gconstpointer data)
{
  const struct
  {
    gint64 study_id;
    gboolean synthetic;
    guint n_wrong;
    gint64 days_later;
  } exams[] = { { 1, FALSE, 10, 0 }, { 1, FALSE, 20, 1 }, { 2, FALSE, 0, 2 },
                { 3, FALSE, 50, 3 }, { 4, TRUE, 0, 4 },   { 5, FALSE, 0, 60 } };
  SomnoQuarter quarter = somno_quarter_at (MID_FEBRUARY_2026_S);
  SomnoReliability summary;

  for (guint i = 0; i < G_N_ELEMENTS (exams); i++)
    {
      SomnoPractice *exam = draw (fixture, SOMNO_PRACTICE_EXAM, MID_FEBRUARY_2026_S);

      answer_stages (exam, exams[i].n_wrong);
      mark_events (exam, somno_event_types_with (SOMNO_TRAIT_IN_AHI));
      exam->study_id = exams[i].study_id;
      exam->synthetic = exams[i].synthetic;
      exam->finished_s = MID_FEBRUARY_2026_S + exams[i].days_later * DAY_S;
    }

  g_assert_cmpint (quarter.number, ==, 1);
  g_assert_cmpint (somno_quarter_get_previous (quarter).year, ==, 2025);
  summary = somno_reliability_summarize (fixture->history, quarter);
  g_assert_cmpuint (summary.n_exams, ==, 4);
  g_assert_cmpuint (summary.n_synthetic, ==, 1);
  g_assert_cmpuint (summary.n_studies_passed, ==, 2);
  g_assert_cmpfloat (somno_agreement_get_accuracy (&summary.stages), ==, 720.0 / 800);
  g_assert_false (summary.met);

  answer_stages (fixture->history->pdata[3], 0);
  g_assert_true (somno_reliability_summarize (fixture->history, quarter).met);
}

static void
add (const char *path, void (*test) (Fixture *, gconstpointer))
{
  g_test_add (path, Fixture, NULL, set_up, test, tear_down);
}

/* The stretch holds 20 events, each within one epoch, so marking none agrees on 90% of epochs. */
static void
test_exam_needs_its_events_found (Fixture *fixture, gconstpointer data)
{
  SomnoPractice *exam = draw (fixture, SOMNO_PRACTICE_EXAM, 1);

  answer_stages (exam, 0);
  g_assert_cmpuint (exam->key->events->len, ==, 20);
  for (guint i = 0; i < 7; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (exam->key, i);

      /* F1 is 12/26 with six found, and 14/27 with seven. */
      g_assert_false (somno_practice_grade (exam).passed);
      somno_practice_mark (exam, event->type, event->span, NULL);
    }
  g_assert_true (somno_practice_grade (exam).passed);
}

static void
test_arousals_and_legs_are_drilled (Fixture *fixture, gconstpointer data)
{
  static const SomnoPracticeMode modes[] = { SOMNO_PRACTICE_AROUSAL_DRILL,
                                             SOMNO_PRACTICE_LEG_DRILL };
  static const SomnoEventType types[] = { SOMNO_EVENT_AROUSAL, SOMNO_EVENT_LEG_MOVEMENT };

  for (int i = 0; i < 60; i++)
    {
      somno_test_scoring_add_event (fixture->reference, types[0], 300 * i + 222, 300 * i + 228);
      somno_test_scoring_add_event (fixture->reference, types[1], 300 * i + 40, 300 * i + 42);
    }

  for (gsize i = 0; i < G_N_ELEMENTS (modes); i++)
    {
      SomnoPractice *drill = draw (fixture, modes[i], 1);
      SomnoPractice *second = NULL;

      g_assert_cmpuint (drill->key->events->len, >, 0);
      g_assert_true (somno_practice_get_types (drill) & SOMNO_TYPES (types[i]));
      g_assert_false (somno_practice_get_types (drill) & SOMNO_TYPES (types[1 - i]));
      mark_events (drill, SOMNO_TYPES (types[i]));
      answer_stages (drill, 0);
      g_assert_cmpuint (somno_practice_grade (drill).n_right, ==, 8);

      /* No page holds two events, so each one that is not marked costs a page. */
      second = draw (fixture, modes[i], 2);
      answer_stages (second, 0);
      g_assert_cmpuint (somno_practice_grade (second).n_right, ==, 8 - second->key->events->len);
    }
}

static void
test_course_leads_to_harder_epochs (Fixture *fixture, gconstpointer data)
{
  /* 11 of 15 right repeat a step, and 12 pass it. */
  static const guint steps[] = { 0, 0, 1, 2, 3, 4 };

  for (gsize i = 0; i < G_N_ELEMENTS (steps); i++)
    {
      SomnoPractice *round = somno_practice_new (SOMNO_PRACTICE_COURSE, "Trainee A", STUDY);
      guint stages = 0;

      g_assert_cmpuint (somno_course_get_step (fixture->history), ==, steps[i]);
      g_assert_true (somno_course_draw (round, steps[i], fixture->reference, NULL,
                                        (SomnoPanel){ 0 }, fixture->rand, NULL));
      for (guint q = 0; q < 15; q++)
        {
          stages |= 1U << somno_practice_get_question (round, q)->expected;
          if (steps[i] != SOMNO_COURSE_CONTINUATION)
            g_assert_cmpint (somno_practice_get_question (round, q)->at_change, ==, steps[i] >= 3);
        }
      g_assert_cmphex (stages, ==, steps[i] == 0 ? 0x0d : 0x1f);
      answer_stages (round, i == 0 ? 4 : 3);
      g_ptr_array_add (fixture->history, round);
    }
  g_assert_cmpuint (somno_course_get_step (fixture->history), ==, SOMNO_N_COURSE_STEPS);
}

static void
test_evidence_is_set_against_the_rule (Fixture *fixture, gconstpointer data)
{
  /* Spindles, K-complexes, eye movements, slow waves (%), alpha (%), chin (µV), chin over its
   * lowest. */
  static const struct
  {
    SomnoEpochPatterns found;
    SomnoStage stage, before;
    SomnoEvidenceVerdict verdict;
  } cases[] = {
    { { 0, 0, 0, 20, 0, 1, 2 }, SOMNO_STAGE_N3, SOMNO_STAGE_N2, SOMNO_EVIDENCE_SHOWS },
    { { 0, 0, 0, 12, 0, 1, 2 }, SOMNO_STAGE_N3, SOMNO_STAGE_N3, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 0, NAN, 0, 1, 2 }, SOMNO_STAGE_N3, SOMNO_STAGE_N3, SOMNO_EVIDENCE_ALLOWS },
    { { 1, 0, 0, 25, 0, 1, 2 }, SOMNO_STAGE_N2, SOMNO_STAGE_N2, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 0, 5, 0, 1, 2 }, SOMNO_STAGE_N2, SOMNO_STAGE_N2, SOMNO_EVIDENCE_ALLOWS },
    { { 0, 0, 0, 5, 0, 1, 2 }, SOMNO_STAGE_N2, SOMNO_STAGE_N1, SOMNO_EVIDENCE_CONTRADICTS },
    { { 2, 0, 0, 0, 0, 1, 2 }, SOMNO_STAGE_N1, SOMNO_STAGE_N1, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 0, 0, 60, 1, 2 }, SOMNO_STAGE_N1, SOMNO_STAGE_W, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 0, 0, 10, 1, 5 }, SOMNO_STAGE_W, SOMNO_STAGE_W, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 3, 0, 10, 1, 5 }, SOMNO_STAGE_W, SOMNO_STAGE_W, SOMNO_EVIDENCE_SHOWS },
    { { 0, 0, 3, 0, 0, 1, 4 }, SOMNO_STAGE_R, SOMNO_STAGE_R, SOMNO_EVIDENCE_CONTRADICTS },
    { { 0, 0, 0, 0, 0, 1, 1 }, SOMNO_STAGE_R, SOMNO_STAGE_R, SOMNO_EVIDENCE_ALLOWS },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    g_assert_cmpint (somno_evidence_judge (&cases[i].found, cases[i].stage, cases[i].before, NULL),
                     ==, cases[i].verdict);
}

/* Epochs 0 and 1 are W. Of three, one has both wrong and one the first; one marks no hypopnea. */
static void
test_group_misses_come_most_shared_first (Fixture *fixture, gconstpointer data)
{
  g_autoptr (GArray) misses = NULL;

  for (guint i = 0; i < 3; i++)
    {
      SomnoPractice *exam = somno_practice_new (SOMNO_PRACTICE_EXAM, "Trainee", STUDY);

      g_assert_true (somno_exam_draw_at (exam, fixture->reference, 0, NULL));
      answer_stages (exam, i);
      mark_events (exam, somno_event_types_with (i == 0 ? SOMNO_TRAIT_IN_AI : SOMNO_TRAIT_IN_AHI));
      g_ptr_array_add (fixture->history, exam);
    }

  misses = somno_group_list_misses (fixture->history);
  g_assert_cmpuint (misses->len, ==, 2 + 10);
  g_assert_cmpuint (g_array_index (misses, SomnoGroupMiss, 0).n_differing, ==, 2);
  g_assert_cmpstr (g_array_index (misses, SomnoGroupMiss, 0).text, ==,
                   "Reference W; the group N1 × 2, W × 1");
  g_assert_cmpstr (g_array_index (misses, SomnoGroupMiss, 2).text, ==,
                   "Missed or mistyped: Hypopnea");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  add ("/exam/passes-at-the-mark", test_exam_passes_at_the_mark);
  add ("/exam/avoids-seen-and-unscored-epochs", test_exam_avoids_seen_and_unscored_epochs);
  add ("/exam/paused-gives-nothing-away", test_paused_exam_gives_nothing_away);
  add ("/exam/quarter-needs-three-real-studies", test_quarter_needs_three_real_studies);
  add ("/drill/miss-returns-at-growing-intervals", test_miss_returns_at_growing_intervals);
  add ("/drill/favours-the-confused-pair", test_stage_drill_favours_the_confused_pair);
  add ("/drill/stage-changes-are-a-weak-spot", test_stage_changes_are_a_weak_spot);
  add ("/drill/finds-missed-hypopneas", test_event_drill_finds_missed_hypopneas);
  g_test_add ("/practice/exam-needs-its-events-found", Fixture, NULL, set_up,
              test_exam_needs_its_events_found, tear_down);
  g_test_add ("/practice/arousals-and-legs-are-drilled", Fixture, NULL, set_up,
              test_arousals_and_legs_are_drilled, tear_down);
  g_test_add ("/practice/course-leads-to-harder-epochs", Fixture, NULL, set_up,
              test_course_leads_to_harder_epochs, tear_down);
  g_test_add ("/practice/evidence-is-set-against-the-rule", Fixture, NULL, set_up,
              test_evidence_is_set_against_the_rule, tear_down);
  g_test_add ("/practice/group-misses-come-most-shared-first", Fixture, NULL, set_up,
              test_group_misses_come_most_shared_first, tear_down);
  return g_test_run ();
}
