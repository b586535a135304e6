#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

static void
test_stage_values_keep_their_names (void)
{
  const char *const names[] = { "?", "W", "N1", "N2", "N3", "R" };

  for (int i = 0; i < (int) G_N_ELEMENTS (names); i++)
    {
      SomnoStage stage = i - 1;

      g_assert_cmpstr (somno_stage_to_string (stage), ==, names[i]);
      g_assert_cmpint (somno_stage_is_sleep (stage), ==, i >= 2);
    }
}

static void
test_every_type_and_position_has_its_own_name (void)
{
  SomnoEventType read;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      g_assert_true (somno_event_type_from_string (somno_event_type_to_string (type), &read));
      g_assert_cmpint (read, ==, type);
      g_assert_nonnull (somno_event_type_get_title (type));
      g_assert_cmpint (somno_event_type_get_family (type), !=, 0);
      g_assert_cmpint (somno_event_type_has (type, SOMNO_TRAIT_IN_AI), ==,
                       g_str_has_suffix (somno_event_type_to_string (type), "apnea"));
    }
  g_assert_false (somno_event_type_from_string ("yawn", &read));

  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    g_assert_cmpint (somno_position_from_string (somno_position_to_string (position)), ==,
                     position);
  g_assert_cmpint (somno_position_from_string ("sideways"), ==, SOMNO_POSITION_UNKNOWN);
}

static void
test_rejected_events_and_near_misses_do_not_count (void)
{
  SomnoEvent event = somno_event_make_proposal (SOMNO_EVENT_HYPOPNEA, (SomnoSpan){ 0, 10 }, 0.9);

  g_assert_true (somno_event_counts (&event));
  event.near_miss = TRUE;
  g_assert_false (somno_event_counts (&event));
  event.near_miss = FALSE;
  event.state = SOMNO_LABEL_REJECTED;
  g_assert_false (somno_event_counts (&event));
}

static void
test_epochs_count_from_the_origin (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("W12");

  scoring->origin = 45 * SOMNO_SECOND;
  g_assert_cmpint (somno_scoring_epoch_at (scoring, 45 * SOMNO_SECOND), ==, 0);
  g_assert_cmpint (somno_scoring_epoch_at (scoring, 75 * SOMNO_SECOND - 1), ==, 0);
  g_assert_cmpint (somno_scoring_epoch_at (scoring, 75 * SOMNO_SECOND), ==, 1);
  g_assert_cmpint (somno_scoring_epoch_at (scoring, 15 * SOMNO_SECOND), ==, -1);
  g_assert_cmpint (somno_scoring_epoch_at (scoring, 0), ==, -2);
  g_assert_cmpint (somno_scoring_get_epoch_span (scoring, 2).end, ==, 135 * SOMNO_SECOND);
  g_assert_cmpint (somno_scoring_get_stage (scoring, -1), ==, SOMNO_STAGE_UNSCORED);
  g_assert_cmpint (somno_scoring_get_stage (scoring, 3), ==, SOMNO_STAGE_UNSCORED);
}

static void
test_lengthening_leaves_epochs_and_minutes_unknown (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("??");
  g_autofree char *stages = NULL;

  g_assert_false (somno_scoring_has_stages (scoring));
  somno_scoring_set_stage (scoring, 4, SOMNO_STAGE_R);
  stages = somno_test_scoring_spell (scoring);
  g_assert_cmpstr (stages, ==, "????R");
  g_assert_true (somno_scoring_has_stages (scoring));
  g_assert_true (isnan (somno_epoch_get_confidence (somno_scoring_get_epoch (scoring, 4))));

  somno_scoring_set_n_minutes (scoring, 2);
  g_assert_cmpint (somno_scoring_get_minute (scoring, 1)->apnea, ==, -1);
}

static void
test_proposal_is_the_likeliest_stage (void)
{
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "model");
  const SomnoEpoch *epoch;

  somno_scoring_propose_stage (scoring, 0, (float[]){ 0.125F, 0.25F, 0.125F, 0, 0.5F });
  epoch = somno_scoring_get_epoch (scoring, 0);
  g_assert_cmpint (epoch->stage, ==, SOMNO_STAGE_R);
  g_assert_cmpint (epoch->state, ==, SOMNO_LABEL_PROPOSED);
  g_assert_cmpfloat (somno_epoch_get_confidence (epoch), ==, 0.5);
}

static void
test_events_stay_in_order_and_ids_are_not_reused (void)
{
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("");
  gint64 late = somno_test_scoring_add_event (scoring, SOMNO_EVENT_AROUSAL, 90, 95);
  gint64 early = somno_test_scoring_add_event (scoring, SOMNO_EVENT_HYPOPNEA, 10, 30);
  gint64 tied = somno_test_scoring_add_event (scoring, SOMNO_EVENT_RERA, 10, 25);

  g_assert_cmpint (somno_scoring_get_event (scoring, 0)->id, ==, early);
  g_assert_cmpint (somno_scoring_get_event (scoring, 1)->id, ==, tied);
  g_assert_cmpint (somno_scoring_get_event (scoring, 2)->id, ==, late);

  somno_scoring_remove_event (scoring, tied);
  g_assert_null (somno_scoring_find_event (scoring, tied));
  g_assert_cmpint (somno_scoring_find_event (scoring, late)->type, ==, SOMNO_EVENT_AROUSAL);
  g_assert_cmpint (somno_test_scoring_add_event (scoring, SOMNO_EVENT_NOTE, 0, 0), >, tied);
}

static void
test_copy_outlives_its_original (void)
{
  SomnoScoring *original = somno_test_scoring_new ("W2");
  SomnoEvent note = somno_event_make (SOMNO_EVENT_NOTE, (SomnoSpan){ 0, 0 });
  g_autoptr (SomnoScoring) copy = NULL;
  g_autofree char *stages = NULL;

  note.text = (char *) "Mask adjusted";
  somno_scoring_add_event (original, &note);
  copy = somno_scoring_copy (original);
  somno_scoring_set_stage (original, 0, SOMNO_STAGE_R);
  somno_scoring_free (original);

  stages = somno_test_scoring_spell (copy);
  g_assert_cmpstr (stages, ==, "W2");
  g_assert_cmpstr (copy->author, ==, "Scorer A");
  g_assert_cmpstr (somno_scoring_get_event (copy, 0)->text, ==, "Mask adjusted");
}

static void
test_indices_count_what_the_rules_name (void)
{
  SomnoEventTypes apneas =
      SOMNO_TYPES (SOMNO_EVENT_OBSTRUCTIVE_APNEA) | SOMNO_TYPES (SOMNO_EVENT_CENTRAL_APNEA)
      | SOMNO_TYPES (SOMNO_EVENT_MIXED_APNEA) | SOMNO_TYPES (SOMNO_EVENT_APNEA);
  SomnoEventTypes with_hypopneas = apneas | SOMNO_TYPES (SOMNO_EVENT_HYPOPNEA);

  g_assert_cmphex (somno_event_types_with (SOMNO_TRAIT_IN_AI), ==, apneas);
  g_assert_cmphex (somno_event_types_with (SOMNO_TRAIT_IN_AHI), ==, with_hypopneas);
  g_assert_cmphex (somno_event_types_with (SOMNO_TRAIT_IN_RDI), ==,
                   with_hypopneas | SOMNO_TYPES (SOMNO_EVENT_RERA));
}

static void
test_every_row_is_whole (void)
{
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      const SomnoEventTypeInfo *info = somno_event_type_get_info (type);

      g_assert_nonnull (somno_event_family_to_string (info->family));
      g_assert_cmpint (info->roles[G_N_ELEMENTS (info->roles) - 1], ==, SOMNO_ROLE_OTHER);
      if (info->key != NULL)
        g_assert_cmpfloat (info->usual_length_s, >=, info->least_length_s);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/stage/values-keep-their-names", test_stage_values_keep_their_names);
  g_test_add_func ("/event/every-type-and-position-has-its-own-name",
                   test_every_type_and_position_has_its_own_name);
  g_test_add_func ("/event/indices-count-what-the-rules-name",
                   test_indices_count_what_the_rules_name);
  g_test_add_func ("/event/every-row-is-whole", test_every_row_is_whole);
  g_test_add_func ("/event/rejected-events-and-near-misses-do-not-count",
                   test_rejected_events_and_near_misses_do_not_count);
  g_test_add_func ("/scoring/epochs-count-from-the-origin", test_epochs_count_from_the_origin);
  g_test_add_func ("/scoring/lengthening-leaves-epochs-and-minutes-unknown",
                   test_lengthening_leaves_epochs_and_minutes_unknown);
  g_test_add_func ("/scoring/proposal-is-the-likeliest-stage",
                   test_proposal_is_the_likeliest_stage);
  g_test_add_func ("/scoring/events-stay-in-order-and-ids-are-not-reused",
                   test_events_stay_in_order_and_ids_are_not_reused);
  g_test_add_func ("/scoring/copy-outlives-its-original", test_copy_outlives_its_original);
  return g_test_run ();
}
