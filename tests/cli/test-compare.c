#include "core/base/somno-output.h"
#include "tests/support/somno-test.h"

#define TOLERANCE 1.5e-6
#define MAX_SCORERS 12

typedef struct
{
  int epochs;
  double accuracy;
  double kappa;
  double macro_f1;
} Measures;

/* By scikit-learn and statsmodels, through tests/scoring/agreement_reference.py. */
typedef struct
{
  const char *name;
  int n_scorers;
  double fleiss_kappa;
  Measures second_against_first;
  Measures first_against_others;
} RealNight;

/* clang-format off */
static const RealNight real_nights[] = {
  { "dodh-095d6e40", 5, 0.311608, { 1192, 0.283557, 0.042386, 0.288573 },
                                  { 1192, 0.292785, 0.056573, 0.307212 } },
  { "dodh-0d79f4b1", 5, 0.768834, { 965, 0.823834, 0.766806, 0.776382 },
                                  { 968, 0.851240, 0.801337, 0.800196 } },
  { "dodh-119f9726", 5, 0.772978, { 932, 0.879828, 0.806587, 0.762382 },
                                  { 932, 0.913090, 0.860218, 0.802505 } },
  { "dodo-02fb158a", 5, 0.845255, { 908, 0.865639, 0.798613, 0.728077 },
                                  { 1012, 0.902174, 0.852848, 0.765117 } },
  { "dodo-03341d0d", 5, 0.609900, { 1153, 0.530789, 0.379997, 0.530807 },
                                  { 1153, 0.629662, 0.457658, 0.589194 } },
  { "dodo-039ce8ad", 5, 0.748479, { 952, 0.841387, 0.789663, 0.776736 },
                                  { 1027, 0.878286, 0.834678, 0.816507 } },
  { "psg-ipa-sn1",  12, 0.722356, { 898, 0.856347, 0.790468, 0.803187 },
                                  { 899, 0.885428, 0.832728, 0.842184 } },
};
/* clang-format on */

static JsonObject *
get_row (JsonObject *object, const char *key, guint index)
{
  return json_array_get_object_element (json_object_get_array_member (object, key), index);
}

static void
assert_number (JsonObject *object, const char *key, double expected)
{
  g_assert_cmpfloat_with_epsilon (json_object_get_double_member (object, key), expected, TOLERANCE);
}

static void
assert_measures (JsonObject *object, Measures expected)
{
  g_assert_cmpint (json_object_get_int_member (object, "epochs"), ==, expected.epochs);
  assert_number (object, "accuracy", expected.accuracy);
  assert_number (object, "kappa", expected.kappa);
  assert_number (object, "macro_f1", expected.macro_f1);
}

static void
test_real_scorers (void)
{
  g_autofree char *folder = somno_test_data_path ("data/several-scorers");

  for (guint i = 0; folder != NULL && i < G_N_ELEMENTS (real_nights); i++)
    {
      const RealNight *night = &real_nights[i];
      g_auto (GStrv) p = g_new0 (char *, MAX_SCORERS + 1);
      g_autoptr (JsonNode) root = NULL;
      JsonObject *result;

      for (int s = 0; s < night->n_scorers; s++)
        p[s] = g_strdup_printf ("%s/%s/scorer%d.%s", folder, night->name, s + 1,
                                night->n_scorers == MAX_SCORERS ? "edf" : "stages.csv");
      root = somno_test_cli_json ("compare", p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8],
                                  p[9], p[10], p[11], NULL);

      result = json_node_get_object (root);
      assert_number (result, "fleiss_kappa", night->fleiss_kappa);
      assert_measures (get_row (result, "against_reference", 0), night->second_against_first);
      assert_measures (get_row (result, "against_consensus", 0), night->first_against_others);
    }
}

static char *
write_file (const char *name, const char *text)
{
  char *path = somno_test_scratch_path (name);

  g_assert_true (somno_output_save (path, text, strlen (text), NULL));
  return path;
}

#define STAGES(a, b, c, d) "epoch,onset_s,stage\n1,0," a "\n2,30," b "\n3,60," c "\n4,90," d "\n"
#define EVENTS "onset_s,duration_s,type,channel,confidence\n"

static void
test_pair_by_hand (void)
{
  g_autofree char *a = write_file ("a.stages.csv", STAGES ("W", "N1", "N2", "N2"));
  g_autofree char *b = write_file ("b.stages.csv", STAGES ("W", "W", "N2", "N3"));
  g_autofree char *path = somno_test_scratch_path ("tables.csv");
  g_autofree char *tables = NULL;
  g_autoptr (JsonNode) root = NULL;
  JsonObject *result;

  g_free (write_file ("a.events.csv", EVENTS "62,15,hypopnea,,\n95,20,central_apnea,,\n"));
  g_free (write_file ("b.events.csv", EVENTS "98,20,hypopnea,,\n"));
  root = somno_test_cli_json ("compare", a, b, "--classes", "2", "--disagreements", "--tables",
                              path, NULL);
  g_assert_true (g_file_get_contents (path, &tables, NULL, NULL));
  g_assert_nonnull (strstr (tables, "b.stages.csv,,kappa,0.5\n"));
  g_assert_nonnull (strstr (tables, "b.stages.csv,Sleep,W,1\n"));
  g_assert_nonnull (strstr (tables, ",f1,0.666667\n"));
  g_assert_nonnull (strstr (tables, "b.stages.csv,,ahi,60\n"));
  result = json_node_get_object (root);

  /* Wake against sleep is [[1, 0], [1, 2]], and chance agreement one half. */
  assert_measures (result, (Measures){ 4, 0.75, 0.5, (2.0 / 3 + 4.0 / 5) / 2 });
  assert_number (get_row (result, "events", 0), "f1", 2.0 / 3);
  assert_number (get_row (result, "events", 0), "epoch_accuracy", 0.75);
  assert_number (get_row (result, "indices", 0), "ahi", 2 / (1.5 / 60));
  assert_number (get_row (result, "indices", 1), "ahi", 1 / (1.0 / 60));
  g_assert_cmpint (json_object_get_int_member (get_row (result, "disagreements", 0), "epoch"), ==,
                   2);
}

static void
test_consensus_is_written (void)
{
  g_autofree char *a = write_file ("a.stages.csv", STAGES ("N1", "N1", "N2", "R"));
  g_autofree char *b = write_file ("b.stages.csv", STAGES ("W", "N2", "N2", "R"));
  g_autofree char *c = write_file ("c.stages.csv", STAGES ("W", "N1", "N3", "R"));
  g_autofree char *majority = write_file ("m.stages.csv", STAGES ("W", "N1", "N2", "R"));
  g_autofree char *out = somno_test_scratch_path ("out.stages.csv");
  g_autoptr (JsonNode) panel = somno_test_cli_json ("compare", a, b, c, "--consensus", out, NULL);
  g_autoptr (JsonNode) check = somno_test_cli_json ("compare", majority, out, NULL);
  g_auto (SomnoTestRun) over_input = somno_test_cli ("compare", a, b, "--consensus", b, NULL);

  assert_number (json_node_get_object (panel), "accuracy", 4.0 / 8);
  assert_measures (json_node_get_object (check), (Measures){ 4, 1, 1, 1 });
  g_assert_cmpint (over_input.status, ==, 2);
}

static void
test_bad_calls_are_refused (void)
{
  g_autofree char *a = write_file ("a.stages.csv", STAGES ("W", "N1", "?", "?"));
  g_autofree char *b = write_file ("b.stages.csv", STAGES ("?", "?", "N2", "N2"));
  g_auto (SomnoTestRun) apart = somno_test_cli ("compare", a, b, NULL);
  g_auto (SomnoTestRun) alone = somno_test_cli ("compare", a, NULL);
  g_auto (SomnoTestRun) classes = somno_test_cli ("compare", a, a, "--classes", "6", NULL);

  g_assert_cmpint (apart.status, ==, 1);
  g_assert_nonnull (strstr (apart.err, "b.stages.csv"));
  g_assert_cmpint (alone.status, ==, 2);
  g_assert_cmpint (classes.status, ==, 2);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/compare/real-scorers-match-scikit-learn", test_real_scorers);
  g_test_add_func ("/compare/pair-by-hand", test_pair_by_hand);
  g_test_add_func ("/compare/consensus-is-written", test_consensus_is_written);
  g_test_add_func ("/compare/bad-calls-are-refused", test_bad_calls_are_refused);
  return g_test_run ();
}
