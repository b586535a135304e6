/* A review, driven as the keys drive it, but without a display. */

#include "core/demo/somno-demo.h"
#include "core/library/somno-study-view.h"
#include "core/study/somno-review-session.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

#define S SOMNO_SECOND

#define WAIT_UNTIL(condition)                                                                      \
  while (!(condition))                                                                             \
  g_main_context_iteration (NULL, TRUE)

/* Ten minutes proposed as N2, with these events. Their ids count from 1. */
static const struct
{
  SomnoEventType type;
  int start_s, end_s;
  double confidence;
} proposals[] = {
  { SOMNO_EVENT_HYPOPNEA, 40, 60, 0.9 },        { SOMNO_EVENT_DESATURATION, 55, 80, 0.9 },
  { SOMNO_EVENT_AROUSAL, 58, 64, 0.5 },         { SOMNO_EVENT_HYPOPNEA, 110, 130, 0.9 },
  { SOMNO_EVENT_CENTRAL_APNEA, 300, 316, 0.5 }, { SOMNO_EVENT_LEG_MOVEMENT, 400, 402, 0.9 },
  { SOMNO_EVENT_HYPOPNEA, 500, 520, 0.5 },
};

typedef struct
{
  SomnoLibrary *library;
  SomnoOpenStudy *study;
  SomnoViewState *view;
  SomnoReviewSession *session;
  const SomnoScoring *scoring;
  SomnoScoring *truth;
} Fixture;

static void
on_opened (GObject *source, GAsyncResult *result, gpointer fixture)
{
  ((Fixture *) fixture)->study = somno_open_study_new_finish (result, NULL);
  g_assert_nonnull (((Fixture *) fixture)->study);
}

static void
settle (Fixture *fixture)
{
  WAIT_UNTIL (!somno_open_study_is_saving (fixture->study));
}

static void
set_up (Fixture *fixture, gconstpointer data)
{
  g_autofree char *path = somno_test_scratch_path ("night.edf");
  g_autoptr (SomnoScoring) proposal = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model");
  g_autoptr (GArray) montage = NULL;

  fixture->truth =
      somno_demo_write (path, &(SomnoDemoOptions){ .seed = 1, .duration = 600 * S }, NULL, NULL);
  fixture->library = somno_test_library_open ();
  somno_open_study_new_async (fixture->library, path, 0, SOMNO_TEST_ACTOR, NULL, on_opened,
                              fixture);
  WAIT_UNTIL (fixture->study != NULL);

  for (guint i = 0; i < 20; i++)
    somno_scoring_propose_stage (proposal, i, (const float[]){ 0, 0, 1, 0, 0 });
  for (guint i = 0; i < G_N_ELEMENTS (proposals); i++)
    {
      SomnoEvent event = somno_event_make_proposal (
          proposals[i].type, (SomnoSpan){ proposals[i].start_s * S, proposals[i].end_s * S },
          proposals[i].confidence);

      somno_scoring_add_event (proposal, &event);
      proposal->scored_families |= somno_event_type_get_family (event.type);
    }
  somno_open_study_merge_async (fixture->study, proposal, SOMNO_EDIT_SCOPE_ALL, NULL, NULL);
  settle (fixture);

  montage = somno_montage_new (somno_open_study_get_recording (fixture->study), SOMNO_MONTAGE_AASM);
  fixture->scoring = somno_open_study_get_scoring (fixture->study);
  fixture->view = somno_view_state_new ((SomnoSpan){ 0, 600 * S }, 0, SOMNO_CLOCK_UNKNOWN);
  fixture->session = somno_review_session_new (fixture->study, fixture->view, NULL);
  somno_review_session_set_montage (fixture->session, montage);
}

static void
tear_down (Fixture *fixture, gconstpointer data)
{
  g_object_unref (fixture->session);
  g_object_unref (fixture->view);
  g_object_add_weak_pointer (G_OBJECT (fixture->study), (gpointer *) &fixture->study);
  somno_open_study_close_async (fixture->study, NULL, NULL);
  g_object_unref (fixture->study);
  while (fixture->study != NULL)
    if (!g_main_context_iteration (NULL, FALSE))
      g_usleep (G_TIME_SPAN_MILLISECOND);
  g_object_unref (fixture->library);
  somno_scoring_free (fixture->truth);
}

static const SomnoEvent *
get_event (Fixture *fixture, gint64 id)
{
  settle (fixture);
  return somno_scoring_find_event (fixture->scoring, id);
}

static void
assert_at (Fixture *fixture, gint64 selected, SomnoPane pane, int page_start_s)
{
  g_assert_cmpint (somno_view_state_get_selected (fixture->view), ==, selected);
  g_assert_cmpint (somno_view_state_get_span (fixture->view, pane).start, ==, page_start_s * S);
}

static void
test_decision_leads_on_within_the_family (Fixture *fixture, gconstpointer data)
{
  somno_review_session_show_event (fixture->session, 1);
  somno_review_session_accept (fixture->session);
  assert_at (fixture, 4, SOMNO_PANE_LOWER, 120 - 60);
  somno_review_session_reject (fixture->session);
  assert_at (fixture, 5, SOMNO_PANE_LOWER, 308 - 60);
  somno_review_session_mark (fixture->session, SOMNO_EVENT_MIXED_APNEA, NULL, (SomnoSpan){ 0 });
  assert_at (fixture, 7, SOMNO_PANE_LOWER, 510 - 60);
  somno_review_session_accept (fixture->session);
  assert_at (fixture, 0, SOMNO_PANE_LOWER, 510 - 60);

  g_assert_cmpint (get_event (fixture, 4)->state, ==, SOMNO_LABEL_REJECTED);
  g_assert_cmpint (get_event (fixture, 5)->type, ==, SOMNO_EVENT_MIXED_APNEA);
  g_assert_cmpint (get_event (fixture, 2)->state, ==, SOMNO_LABEL_PROPOSED);

  somno_review_session_show_event (fixture->session, 3);
  assert_at (fixture, 3, SOMNO_PANE_UPPER, 61 - 15);
}

static void
test_pass_visits_its_doubts_and_then_its_pages (Fixture *fixture, gconstpointer data)
{
  somno_review_session_start_pass (fixture->session, SOMNO_PASS_BREATHING);
  g_assert_cmpint (somno_view_state_get_selected (fixture->view), ==, 5);
  somno_review_session_accept (fixture->session);
  g_assert_cmpint (somno_view_state_get_selected (fixture->view), ==, 7);
  somno_review_session_accept (fixture->session);
  assert_at (fixture, 0, SOMNO_PANE_LOWER, 0);

  /* The page stays while its events are decided. */
  somno_review_session_select (fixture->session, 1, FALSE);
  somno_review_session_reject (fixture->session);
  assert_at (fixture, 4, SOMNO_PANE_LOWER, 0);
}

static void
test_page_accepts_only_what_was_seen_whole (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoStudyView) stored = NULL;
  SomnoReviewTally tally;

  somno_review_session_accept_page (fixture->session, SOMNO_PANE_LOWER);
  assert_at (fixture, 0, SOMNO_PANE_LOWER, 120);
  g_assert_cmpint (get_event (fixture, 1)->bulk, ==, SOMNO_BULK_SEEN);
  g_assert_cmpint (get_event (fixture, 3)->state, ==, SOMNO_LABEL_PROPOSED);
  g_assert_cmpint (get_event (fixture, 4)->state, ==, SOMNO_LABEL_PROPOSED);
  somno_review_session_accept_page (fixture->session, SOMNO_PANE_LOWER);
  g_assert_cmpint (get_event (fixture, 4)->bulk, ==, SOMNO_BULK_SEEN);

  /* That leads to the apnea, on a page that ends at 368 s. The arousal was never in view whole. */
  somno_review_session_show_event (fixture->session, 1);
  somno_view_state_set_page_length (fixture->view, SOMNO_PANE_UPPER, 2 * SOMNO_MINUTE);
  somno_review_session_accept (fixture->session);
  somno_review_session_accept_rest (fixture->session, SOMNO_EDIT_SCOPE_ALL);
  settle (fixture);
  tally = somno_review_tally_events (fixture->scoring);
  g_assert_cmpuint (tally.n_one_by_one, ==, 1);
  g_assert_cmpuint (tally.n_by_page, ==, 3);
  g_assert_cmpuint (tally.n_in_bulk, ==, 3);

  somno_review_session_flush (fixture->session);
  settle (fixture);
  stored = somno_library_get_study_view (fixture->library, 1, NULL);
  g_assert_cmpint (g_array_index (stored->seen->spans[SOMNO_PASS_BREATHING], SomnoSpan, 1).end, ==,
                   368 * S);
}

static void
test_long_page_earns_nothing (Fixture *fixture, gconstpointer data)
{
  somno_view_state_set_page_length (fixture->view, SOMNO_PANE_LOWER, SOMNO_WHOLE_NIGHT);
  somno_review_session_accept_page (fixture->session, SOMNO_PANE_LOWER);
  g_assert_cmpint (get_event (fixture, 1)->state, ==, SOMNO_LABEL_PROPOSED);
  somno_review_session_accept_rest (fixture->session, SOMNO_EDIT_SCOPE_ALL);
  g_assert_cmpint (get_event (fixture, 1)->bulk, ==, SOMNO_BULK_UNSEEN);
}

static void
undo (Fixture *fixture)
{
  somno_open_study_step_async (fixture->study, SOMNO_LOG_UNDO, NULL, NULL);
  settle (fixture);
}

static void
test_range_is_one_step (Fixture *fixture, gconstpointer data)
{
  SomnoSpan range = { 30 * S, 330 * S };

  somno_view_state_go_to_epoch (fixture->view, 5);
  somno_view_state_extend_range (fixture->view, 3);
  somno_view_state_extend_range (fixture->view, -1);
  somno_review_session_stage (fixture->session, SOMNO_STAGE_R);
  settle (fixture);
  for (int i = 4; i <= 8; i++)
    g_assert_cmpint (somno_scoring_get_stage (fixture->scoring, i), ==,
                     i >= 5 && i <= 7 ? SOMNO_STAGE_R : SOMNO_STAGE_N2);
  undo (fixture);
  g_assert_cmpuint (somno_review_tally_epochs (fixture->scoring).n_undecided, ==, 20);

  somno_view_state_set_range (fixture->view, range);
  somno_review_session_mark (fixture->session, SOMNO_EVENT_OBSTRUCTIVE_APNEA, NULL, range);
  g_assert_cmpint (get_event (fixture, 1)->type, ==, SOMNO_EVENT_OBSTRUCTIVE_APNEA);
  g_assert_cmpint (get_event (fixture, 5)->type, ==, SOMNO_EVENT_OBSTRUCTIVE_APNEA);
  g_assert_cmpint (get_event (fixture, 2)->type, ==, SOMNO_EVENT_DESATURATION);
  g_assert_cmpint (get_event (fixture, 7)->type, ==, SOMNO_EVENT_HYPOPNEA);
  undo (fixture);

  somno_view_state_set_range (fixture->view, range);
  somno_review_session_reject (fixture->session);
  settle (fixture);
  g_assert_cmpuint (somno_review_tally_events (fixture->scoring).n_changed, ==, 5);
  undo (fixture);

  somno_review_session_start_pass (fixture->session, SOMNO_PASS_AROUSALS);
  somno_view_state_set_range (fixture->view, range);
  somno_review_session_accept (fixture->session);
  g_assert_cmpint (get_event (fixture, 3)->state, ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpuint (somno_review_tally_events (fixture->scoring).n_undecided, ==, 6);

  somno_view_state_set_range (fixture->view, range);
  somno_review_session_mark (fixture->session, SOMNO_EVENT_ARTIFACT, NULL, range);
  g_assert_cmpint (somno_span_length (get_event (fixture, 8)->span), ==, 300 * S);
}

/* Against the demo night's own truth, which its generator wrote and no detector. */
static void
test_click_proposes_the_extent (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoBreathing) breathing =
      somno_breathing_measure (somno_open_study_get_recording (fixture->study), NULL, NULL);
  SomnoSpan apnea = { 0 };
  SomnoSpan range;

  for (guint i = 0; i < fixture->truth->events->len; i++)
    if (somno_event_type_has (somno_scoring_get_event (fixture->truth, i)->type,
                              SOMNO_TRAIT_IN_AHI))
      apnea = somno_scoring_get_event (fixture->truth, i)->span;
  g_assert_cmpint (apnea.start, >, 0);

  somno_review_session_set_breathing (fixture->session, breathing);
  somno_view_state_set_range (fixture->view, (SomnoSpan){ 0, 600 * S });
  somno_review_session_reject (fixture->session);
  somno_review_session_propose_extent (fixture->session, (apnea.start + apnea.end) / 2);
  range = somno_view_state_get_range (fixture->view);
  g_assert_cmpint (ABS (range.start - apnea.start), <, 4 * S);
  g_assert_cmpint (ABS (range.end - apnea.end), <, 4 * S);

  somno_review_session_mark (fixture->session, SOMNO_EVENT_MIXED_APNEA, NULL, (SomnoSpan){ 0 });
  g_assert_cmpint (get_event (fixture, 8)->span.end, ==, range.end);
}

static void
test_checklist_says_what_is_left (Fixture *fixture, gconstpointer data)
{
  SomnoChecklist list = somno_review_session_get_checklist (fixture->session);
  const SomnoScoring *draft = fixture->scoring;
  g_autofree char *rest = NULL;

  g_assert_false (list.has_lights);
  g_assert_cmpuint (list.passes[SOMNO_PASS_BREATHING].n_undecided, ==, 5);
  g_assert_cmpuint (list.n_undecided, ==, 27);
  g_assert_cmpint (somno_checklist_get_next (&list, SOMNO_N_PASSES), ==, SOMNO_PASS_STAGES);
  g_assert_cmpint (somno_checklist_get_next (&list, SOMNO_PASS_LEGS), ==, SOMNO_PASS_STAGES);

  somno_open_study_commit_async (
      fixture->study, somno_edit_set_mark (draft, SOMNO_EVENT_LIGHTS_OFF, 60 * S), NULL, NULL);
  settle (fixture);
  somno_open_study_commit_async (
      fixture->study, somno_edit_set_mark (draft, SOMNO_EVENT_LIGHTS_ON, 540 * S), NULL, NULL);
  somno_review_session_accept_rest (fixture->session, SOMNO_EDIT_SCOPE_ALL);
  settle (fixture);
  list = somno_review_session_get_checklist (fixture->session);
  rest = somno_checklist_describe_rest (&list);
  g_assert_null (rest);
  g_assert_cmpfloat (list.passes[SOMNO_PASS_BREATHING].seen_share, ==, 60.0 / 480);
  g_assert_cmpint (somno_checklist_get_next (&list, SOMNO_PASS_STAGES), ==, SOMNO_N_PASSES);
}

static void
test_videos_are_found_and_chosen (void)
{
  static const char *const names[] = { "night1.edf",   "night1_b.edf", "night1_10.mp4",
                                       "night1_2.MKV", "night10.mp4",  "night1_b.mp4",
                                       "night1.txt" };
  g_autofree char *recording = somno_test_scratch_path (names[0]);
  g_autoptr (GArray) videos = somno_videos_new ();
  g_auto (GStrv) found = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autofree char *path = somno_test_scratch_path (names[i]);

      g_assert_true (g_file_set_contents (path, "", 0, NULL));
    }
  found = somno_videos_find_beside (recording);
  g_assert_cmpuint (g_strv_length (found), ==, 2);
  g_assert_true (g_str_has_suffix (found[0], "night1_2.MKV"));

  somno_videos_add (videos, found[0], 10 * S);
  somno_videos_add (videos, found[1], 50 * S);
  g_array_index (videos, SomnoVideo, 0).length = 60 * S;
  g_assert_cmpint (somno_videos_choose (videos, 0, 5 * S), ==, -1);
  g_assert_cmpint (somno_videos_choose (videos, 0, 60 * S), ==, 0);
  g_assert_cmpint (somno_videos_choose (videos, 0, 70 * S), ==, 1);
}

#define ADD(name, test) g_test_add ("/review-session/" name, Fixture, NULL, set_up, test, tear_down)

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  ADD ("decision-leads-on-within-the-family", test_decision_leads_on_within_the_family);
  ADD ("pass-visits-its-doubts-and-then-its-pages", test_pass_visits_its_doubts_and_then_its_pages);
  ADD ("page-accepts-only-what-was-seen-whole", test_page_accepts_only_what_was_seen_whole);
  ADD ("long-page-earns-nothing", test_long_page_earns_nothing);
  ADD ("range-is-one-step", test_range_is_one_step);
  ADD ("click-proposes-the-extent", test_click_proposes_the_extent);
  ADD ("checklist-says-what-is-left", test_checklist_says_what_is_left);
  g_test_add_func ("/videos/are-found-and-chosen", test_videos_are_found_and_chosen);
  return g_test_run ();
}
