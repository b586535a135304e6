#include "core/scoring/somno-edit.h"

#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

static SomnoSpan
seconds (double start_s, double end_s)
{
  return (SomnoSpan){ somno_time_from_s (start_s), somno_time_from_s (end_s) };
}

static void
apply (SomnoScoring *scoring, SomnoEdit *edit)
{
  somno_edit_apply (edit, scoring);
  somno_edit_free (edit);
}

static void
assert_stages (const SomnoScoring *scoring, const char *expected)
{
  g_autofree char *stages = somno_test_scoring_spell (scoring);

  g_assert_cmpstr (stages, ==, expected);
}

static gint64
propose (SomnoScoring *scoring, SomnoEventType type, double start_s, double end_s)
{
  SomnoEvent event = somno_event_make_proposal (type, seconds (start_s, end_s), 0.9);

  scoring->scored_families |= somno_event_type_get_family (type);
  return somno_scoring_add_event (scoring, &event);
}

static SomnoLabelState
state_of (const SomnoScoring *scoring, gint64 id)
{
  return somno_scoring_find_event (scoring, id)->state;
}

static void
test_stage_keeps_proposal (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("222");

  apply (scoring, somno_edit_set_stage (scoring, 0, SOMNO_STAGE_N2));
  apply (scoring, somno_edit_set_stage (scoring, 1, SOMNO_STAGE_N3));
  apply (scoring, somno_edit_set_stage (scoring, 2, SOMNO_STAGE_UNSCORED));

  assert_stages (scoring, "23?");
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 0)->state, ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 1)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 1)->proposed, ==, SOMNO_STAGE_N2);
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 2)->state, ==, SOMNO_LABEL_REJECTED);
}

static void
test_nothing_to_do_is_empty (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("2?");
  SomnoEdit *edits[] = {
    somno_edit_accept_stage (scoring, 0),
    somno_edit_accept_stage (scoring, 1),
    somno_edit_accept_stage (scoring, 9),
    somno_edit_delete_event (scoring, 7),
    somno_edit_set_minute (scoring, 0, 1),
    somno_edit_accept_rest (scoring, SOMNO_EDIT_SCOPE_ALL, NULL),
  };

  for (guint i = 0; i < G_N_ELEMENTS (edits); i++)
    {
      g_assert_true (somno_edit_is_empty (edits[i]));
      somno_edit_free (edits[i]);
    }
}

static void
test_accept_rest_is_bulk (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("W12");
  gint64 apnea = propose (scoring, SOMNO_EVENT_APNEA, 10, 25);
  gint64 near_miss = propose (scoring, SOMNO_EVENT_HYPOPNEA, 40, 49);
  gint64 arousal = propose (scoring, SOMNO_EVENT_AROUSAL, 60, 65);

  somno_scoring_get_event (scoring, 1)->near_miss = TRUE;
  apply (scoring, somno_edit_set_stage (scoring, 1, SOMNO_STAGE_R));
  apply (scoring, somno_edit_accept_rest (
                      scoring, (SomnoEditScope){ TRUE, FALSE, SOMNO_FAMILY_BREATHING }, NULL));

  g_assert_true (somno_scoring_get_epoch (scoring, 0)->bulk);
  g_assert_false (somno_scoring_get_epoch (scoring, 1)->bulk);
  g_assert_cmpint (state_of (scoring, apnea), ==, SOMNO_LABEL_ACCEPTED);
  g_assert_cmpint (state_of (scoring, near_miss), ==, SOMNO_LABEL_PROPOSED);
  g_assert_cmpint (state_of (scoring, arousal), ==, SOMNO_LABEL_PROPOSED);

  apply (scoring, somno_edit_accept_event (scoring, near_miss));
  g_assert_true (somno_event_counts (somno_scoring_find_event (scoring, near_miss)));
}

static void
test_changed_event_is_overridden (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("222");
  gint64 id = propose (scoring, SOMNO_EVENT_HYPOPNEA, 10, 25);

  apply (scoring, somno_edit_retype_event (scoring, id, SOMNO_EVENT_CENTRAL_APNEA));
  g_assert_cmpint (state_of (scoring, id), ==, SOMNO_LABEL_OVERRIDDEN);
  apply (scoring, somno_edit_retype_event (scoring, id, SOMNO_EVENT_HYPOPNEA));
  g_assert_cmpint (state_of (scoring, id), ==, SOMNO_LABEL_ACCEPTED);
  apply (scoring, somno_edit_move_event (scoring, id, seconds (30, 12)));
  g_assert_cmpint (state_of (scoring, id), ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_find_event (scoring, id)->span.start, ==, 12 * SOMNO_SECOND);
  apply (scoring, somno_edit_delete_event (scoring, id));
  g_assert_cmpint (state_of (scoring, id), ==, SOMNO_LABEL_REJECTED);
}

static void
test_lights_go_off_once (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("WW2");

  apply (scoring, somno_edit_set_mark (scoring, SOMNO_EVENT_LIGHTS_OFF, 5 * SOMNO_SECOND));
  apply (scoring, somno_edit_set_mark (scoring, SOMNO_EVENT_LIGHTS_ON, 80 * SOMNO_SECOND));
  apply (scoring, somno_edit_set_mark (scoring, SOMNO_EVENT_LIGHTS_OFF, 20 * SOMNO_SECOND));

  g_assert_cmpuint (scoring->events->len, ==, 2);
  g_assert_cmpint (somno_scoring_get_event (scoring, 0)->span.start, ==, 20 * SOMNO_SECOND);
}

static void
test_merge_keeps_decided_stages (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("2222");
  g_autoptr (SomnoScoring) longer = somno_test_proposal_new ("RRRRRR");

  apply (scoring, somno_edit_set_stage (scoring, 0, SOMNO_STAGE_W));
  apply (scoring, somno_edit_accept_stage (scoring, 1));
  apply (scoring, somno_edit_set_stage (scoring, 2, SOMNO_STAGE_UNSCORED));
  apply (scoring, somno_edit_merge (scoring, longer, (SomnoEditScope){ .minutes = TRUE }));
  assert_stages (scoring, "W2?2");
  apply (scoring, somno_edit_merge (scoring, longer, SOMNO_EDIT_SCOPE_ALL));
  assert_stages (scoring, "W2?RRR");
}

static void
test_merge_keeps_decided_events (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("");
  g_autoptr (SomnoScoring) again = somno_test_proposal_new ("");
  gint64 rejected = propose (scoring, SOMNO_EVENT_HYPOPNEA, 10, 25);
  gint64 moved = propose (scoring, SOMNO_EVENT_APNEA, 100, 120);
  gint64 repeated = propose (scoring, SOMNO_EVENT_APNEA, 200, 220);
  gint64 dropped = propose (scoring, SOMNO_EVENT_APNEA, 300, 320);
  gint64 out_of_scope = propose (scoring, SOMNO_EVENT_AROUSAL, 400, 405);

  apply (scoring, somno_edit_reject_event (scoring, rejected));
  apply (scoring, somno_edit_move_event (scoring, moved, seconds (140, 160)));
  propose (again, SOMNO_EVENT_OBSTRUCTIVE_APNEA, 12, 26);
  propose (again, SOMNO_EVENT_APNEA, 100, 120);
  propose (again, SOMNO_EVENT_HYPOPNEA, 202, 222);
  propose (again, SOMNO_EVENT_HYPOPNEA, 500, 520);
  apply (scoring,
         somno_edit_merge (scoring, again, (SomnoEditScope){ .families = SOMNO_FAMILY_BREATHING }));

  g_assert_cmpuint (scoring->events->len, ==, 5);
  g_assert_cmpint (state_of (scoring, rejected), ==, SOMNO_LABEL_REJECTED);
  g_assert_cmpint (state_of (scoring, moved), ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_find_event (scoring, repeated)->type, ==, SOMNO_EVENT_HYPOPNEA);
  g_assert_null (somno_scoring_find_event (scoring, dropped));
  g_assert_nonnull (somno_scoring_find_event (scoring, out_of_scope));
  g_assert_cmpint (somno_scoring_get_event (scoring, 4)->span.start, ==, 500 * SOMNO_SECOND);
}

static void
test_merge_without_sensor_unscores (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("22");
  g_autoptr (SomnoScoring) without_flow = somno_test_proposal_new ("22");

  propose (scoring, SOMNO_EVENT_APNEA, 10, 25);
  apply (scoring, somno_edit_merge (scoring, without_flow, SOMNO_EDIT_SCOPE_ALL));
  g_assert_cmpint (scoring->scored_families, ==, 0);
}

static void
test_replace_can_be_inverted (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("2222");
  g_autoptr (SomnoScoring) imported = somno_test_scoring_new ("W2R");
  g_autoptr (SomnoEdit) edit = NULL;
  gint64 apnea = propose (scoring, SOMNO_EVENT_APNEA, 10, 25);
  gint64 arousal = propose (scoring, SOMNO_EVENT_AROUSAL, 30, 35);

  somno_test_scoring_add_event (imported, SOMNO_EVENT_HYPOPNEA, 50, 70);
  edit = somno_edit_replace (scoring, imported);
  somno_edit_apply (edit, scoring);
  assert_stages (scoring, "W2R");
  g_assert_cmpint (somno_scoring_get_epoch (scoring, 2)->state, ==, SOMNO_LABEL_OVERRIDDEN);
  g_assert_cmpint (somno_scoring_find_event (scoring, apnea)->state, ==, SOMNO_LABEL_REJECTED);
  g_assert_nonnull (somno_scoring_find_event (scoring, arousal));

  somno_edit_invert (edit);
  somno_edit_apply (edit, scoring);
  assert_stages (scoring, "2222");
  g_assert_cmpuint (scoring->events->len, ==, 2);
  g_assert_nonnull (somno_scoring_find_event (scoring, apnea));
}

static void
test_says_what_and_where (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("222");
  g_autoptr (SomnoEdit) edit = somno_edit_set_stage (scoring, 2, SOMNO_STAGE_N3);
  g_autofree char *text = somno_edit_describe (edit);
  SomnoSpan span;

  g_assert_cmpstr (text, ==, "Epoch 3: N2 changed to N3");
  g_assert_true (somno_edit_get_span (edit, &span));
  g_assert_cmpint (span.start, ==, 60 * SOMNO_SECOND);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/edit/a-stage-keeps-its-proposal", test_stage_keeps_proposal);
  g_test_add_func ("/edit/nothing-to-do-is-empty", test_nothing_to_do_is_empty);
  g_test_add_func ("/edit/accept-rest-is-bulk-and-skips-near-misses", test_accept_rest_is_bulk);
  g_test_add_func ("/edit/a-changed-event-is-overridden", test_changed_event_is_overridden);
  g_test_add_func ("/edit/lights-go-off-once", test_lights_go_off_once);
  g_test_add_func ("/edit/merge-keeps-decided-stages", test_merge_keeps_decided_stages);
  g_test_add_func ("/edit/merge-keeps-decided-events", test_merge_keeps_decided_events);
  g_test_add_func ("/edit/merge-without-the-sensor-unscores", test_merge_without_sensor_unscores);
  g_test_add_func ("/edit/replace-can-be-inverted", test_replace_can_be_inverted);
  g_test_add_func ("/edit/says-what-and-where", test_says_what_and_where);
  return g_test_run ();
}
