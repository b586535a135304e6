#include "core/indices/somno-figure-private.h"

#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

/* 1 min awake and 9 asleep, with apneas at 100, 150 and 400 s. */
static SomnoScoring *
make_night (void)
{
  SomnoScoring *scoring = somno_test_scoring_new ("WW222222222222222222");

  somno_test_scoring_add_event (scoring, SOMNO_EVENT_APNEA, 100, 120);
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_APNEA, 150, 170);
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_APNEA, 400, 420);
  return scoring;
}

static GArray *
list (SomnoFigureGroup group, const SomnoScoring *scoring, const char *type)
{
  SomnoProtocolChoices choices = { .type = somno_study_type_find (type) };
  SomnoProtocol protocol = somno_protocol_infer (NULL, scoring, &choices);
  SomnoNightIndices night = somno_indices_compute_night (&protocol, scoring, NULL, NULL);

  return somno_figures_list (group, &night);
}

static void
assert_figure (const GArray *figures, guint index, const char *title, const char *text)
{
  const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, index);
  g_autofree char *full_title = somno_figure_get_full_title (figure, TRUE);
  g_autofree char *value = somno_figure_to_text (figure);

  g_assert_cmpstr (full_title, ==, title);
  g_assert_cmpstr (value, ==, text);
}

static void
test_headline_period_leads (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ();
  g_autoptr (GArray) plain = list (SOMNO_FIGURES_SIDE_BAR, scoring, NULL);
  g_autoptr (GArray) split = NULL;

  assert_figure (plain, 2, "AHI", "20.0");
  g_assert_cmpfloat_with_epsilon (g_array_index (plain, SomnoFigure, 2).basis_min, 9, 1e-9);

  /* Two apneas in the 4 min of sleep before treatment. Sleep is still that of the whole night. */
  somno_test_scoring_add_event (scoring, SOMNO_EVENT_TREATMENT_START, 300, 300);
  split = list (SOMNO_FIGURES_SIDE_BAR, scoring, NULL);
  assert_figure (split, 0, "Sleep", "0:09 h");
  assert_figure (split, 1, "Efficiency", "90%");
  assert_figure (split, 2, "AHI untreated", "30.0");
  g_assert_cmpfloat_with_epsilon (g_array_index (split, SomnoFigure, 2).basis_min, 4, 1e-9);
}

static void
test_home_test_has_an_rei (void)
{
  g_autoptr (SomnoScoring) scoring = make_night ();
  g_autoptr (GArray) figures = list (SOMNO_FIGURES_SIDE_BAR, scoring, "hsat");

  /* The stages are set aside: three apneas in 10 min of monitoring. */
  g_assert_cmpuint (figures->len, ==, 2);
  assert_figure (figures, 0, "Monitoring", "0:10 h");
  assert_figure (figures, 1, "REI", "18.0");
}

static void
test_groups_fit_their_room (void)
{
  static const guint room[SOMNO_N_FIGURE_GROUPS] = {
    [SOMNO_FIGURES_HEADLINE] = 1,        [SOMNO_FIGURES_SLEEP_CARD] = 3,
    [SOMNO_FIGURES_EFFICIENCY_CARD] = 3, [SOMNO_FIGURES_OXYGEN_CARD] = 3,
    [SOMNO_FIGURES_STRIP] = 7,
  };
  g_autoptr (SomnoScoring) scoring = make_night ();

  for (SomnoFigureGroup group = 0; group < SOMNO_N_FIGURE_GROUPS; group++)
    {
      g_autoptr (GArray) staged = list (group, scoring, "psg");
      g_autoptr (GArray) unstaged = list (group, scoring, "hsat");

      g_assert_cmpuint (staged->len, >, 0);
      if (room[group] == 0)
        continue;

      g_assert_cmpuint (staged->len, ==, room[group]);
      g_assert_cmpuint (unstaged->len, ==, room[group]);
    }
}

static void
test_keys_are_unique (void)
{
  g_autoptr (GHashTable) keys = g_hash_table_new (g_str_hash, g_str_equal);

  for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
    g_assert_true (g_hash_table_add (keys, (gpointer) row->key));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/figure/headline-period-leads", test_headline_period_leads);
  g_test_add_func ("/figure/home-test-has-an-rei", test_home_test_has_an_rei);
  g_test_add_func ("/figure/groups-fit-their-room", test_groups_fit_their_room);
  g_test_add_func ("/figure/keys-are-unique", test_keys_are_unique);
  return g_test_run ();
}
