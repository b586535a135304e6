#include "core/scoring/somno-custom-type.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

static void
test_list_refuses_twins_and_is_saved (void)
{
  g_autoptr (GArray) types = somno_custom_types_load ("");
  g_autoptr (GArray) loaded = NULL;
  g_autofree char *saved = NULL;

  g_assert_true (somno_custom_types_add (
      types, &(SomnoCustomType){ " Bruxism ", SOMNO_HUE_GREEN, 'Z' }, NULL));
  g_assert_true (somno_custom_types_add (types, &(SomnoCustomType){ "<b>\"Talk\"" }, NULL));
  g_assert_false (somno_custom_types_add (types, &(SomnoCustomType){ "BRUXISM" }, NULL));
  g_assert_false (somno_custom_types_add (types, &(SomnoCustomType){ "hypopnea" }, NULL));
  g_assert_false (somno_custom_types_add (types, &(SomnoCustomType){ "Cough", 0, 'z' }, NULL));
  g_assert_false (somno_custom_types_add (types, &(SomnoCustomType){ " " }, NULL));

  saved = somno_custom_types_save (types);
  loaded = somno_custom_types_load (saved);
  g_assert_cmpuint (loaded->len, ==, 2);
  g_assert_cmpuint (somno_custom_types_find (loaded, "Bruxism")->key, ==, 'z');
  g_assert_cmpint (somno_custom_types_find (loaded, "Bruxism")->hue, ==, SOMNO_HUE_GREEN);
  g_assert_cmpuint (somno_custom_types_find (loaded, "<b>\"Talk\"")->key, ==, 0);
}

static void
test_events_are_counted_by_name (void)
{
  static const struct
  {
    const char *name;
    int start_s, end_s;
    SomnoLabelState state;
  } marks[] = { { "Talk", 5, 6, SOMNO_LABEL_ACCEPTED },
                { "Bruxism", 10, 14, SOMNO_LABEL_ACCEPTED },
                { "Bruxism", 40, 50, SOMNO_LABEL_ACCEPTED },
                { "Bruxism", 60, 90, SOMNO_LABEL_REJECTED } };
  g_autoptr (SomnoScoring) scoring = somno_test_scoring_new ("W22");
  g_autoptr (GArray) totals = NULL;
  const SomnoCustomTotal *first;

  for (guint i = 0; i < G_N_ELEMENTS (marks); i++)
    {
      SomnoEvent event =
          somno_event_make (SOMNO_EVENT_CUSTOM, (SomnoSpan){ marks[i].start_s * SOMNO_SECOND,
                                                             marks[i].end_s * SOMNO_SECOND });

      event.text = (char *) marks[i].name;
      event.state = marks[i].state;
      somno_scoring_add_event (scoring, &event);
    }

  totals = somno_custom_totals_count (scoring->events);
  first = &g_array_index (totals, SomnoCustomTotal, 0);
  g_assert_cmpuint (totals->len, ==, 2);
  g_assert_cmpstr (first->name, ==, "Bruxism");
  g_assert_cmpuint (first->count, ==, 2);
  g_assert_cmpfloat (first->total_s, ==, 14);
  g_assert_cmpfloat (first->longest_s, ==, 10);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/custom-type/list-refuses-twins-and-is-saved",
                   test_list_refuses_twins_and_is_saved);
  g_test_add_func ("/custom-type/events-are-counted-by-name", test_events_are_counted_by_name);
  return g_test_run ();
}
