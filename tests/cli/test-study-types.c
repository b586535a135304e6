#include "tests/support/somno-test-pdf.h"
#include "tests/support/somno-test.h"

static const struct
{
  const char *type;
  const char *hours;
  const char *in_report;
} demos[] = {
  { "hsat", "0.3", "Page 1 of 1" },
  { "titration", "0.3", "By pressure" },
  { "split", "1.5", "Criteria for a split night" },
  { "mslt", "1.3", "SOREMPs in the naps" },
  { "mwt", "1.5", "Minutes from lights off" },
};

static void
test_demo_is_known_for_its_type (gconstpointer data)
{
  guint i = GPOINTER_TO_UINT (data);
  g_autofree char *path = somno_test_scratch_path ("demo.edf");
  g_autofree char *truth = somno_test_scratch_path ("demo.stages.csv");
  g_autofree char *pdf = somno_test_scratch_path ("demo.pdf");
  g_autoptr (JsonNode) indices = NULL;
  g_autofree char *text = NULL;
  JsonObject *object;

  json_node_unref (somno_test_cli_json ("demo", path, "--study-type", demos[i].type, "--hours",
                                        demos[i].hours, NULL));
  indices = somno_test_cli_json ("indices", truth, NULL);
  object = json_node_get_object (indices);
  g_assert_cmpstr (json_object_get_string_member (object, "study_type"), ==, demos[i].type);
  g_assert_cmpstr (json_object_get_string_member (object, "rules"), ==, "adult");
  g_assert_cmpint (json_object_get_null_member (object, "monitoring_min"), ==, i != 0);
  g_assert_cmpint (json_object_get_null_member (object, "pressures"), ==, i != 1 && i != 2);
  g_assert_cmpint (json_object_get_null_member (object, "trials"), ==, i < 3);
  g_assert_cmpint (json_object_get_null_member (object, "soremps"), ==, i != 3);

  json_node_unref (somno_test_cli_json ("report", path, "--scoring", truth, "--paper", "letter",
                                        "--out", pdf, NULL));
  if ((text = somno_test_pdf_read_text (pdf)) != NULL)
    g_assert_nonnull (strstr (text, demos[i].in_report));
}

static void
test_missing_trials_are_a_caveat (void)
{
  g_autofree char *path = somno_test_scratch_path ("nap.stages.csv");
  g_autoptr (JsonNode) indices = NULL;
  JsonArray *adequacy;

  g_assert_true (g_file_set_contents (path, "epoch,onset_s,stage\n1,0,W\n2,30,N1\n", -1, NULL));
  indices = somno_test_cli_json ("indices", path, "--study-type", "mslt", NULL);
  adequacy = json_object_get_array_member (json_node_get_object (indices), "adequacy");
  g_assert_cmpstr (
      json_object_get_string_member (json_array_get_object_element (adequacy, 0), "code"), ==,
      "trials");
}

static void
test_wrong_options_are_refused (void)
{
  g_auto (SomnoTestRun) type = somno_test_cli ("indices", "x", "--study-type", "nap", NULL);
  g_auto (SomnoTestRun) age = somno_test_cli ("indices", "x", "--age", "-3", NULL);
  g_auto (SomnoTestRun) rules =
      somno_test_cli ("indices", "x", "--age", "12", "--rules", "adult", NULL);

  g_assert_nonnull (strstr (type.err, "--study-type is"));
  g_assert_nonnull (strstr (age.err, "--age is"));
  g_assert_nonnull (strstr (rules.err, "from 13"));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (demos); i++)
    {
      g_autofree char *name = g_strconcat ("/study-types/demo/", demos[i].type, NULL);

      g_test_add_data_func (name, GUINT_TO_POINTER (i), test_demo_is_known_for_its_type);
    }
  g_test_add_func ("/study-types/wrong-options-are-refused", test_wrong_options_are_refused);
  g_test_add_func ("/study-types/missing-trials-are-a-caveat", test_missing_trials_are_a_caveat);
  return g_test_run ();
}
