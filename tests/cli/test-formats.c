/* The commands info, convert and excerpt. */

#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#include <string.h>

static void
test_info (void)
{
  static const char *const stamps[] = { "+0;;", "+1;;|+1;Cough;", "+12;;", "+13;;" };
  g_autofree char *sound = somno_test_edf_write (&(SomnoTestEdf){ 0 }, "sound.edf");
  g_autofree char *broken =
      somno_test_edf_write (&(SomnoTestEdf){ .annotations = stamps }, "gap.edf");
  g_autoptr (JsonNode) of_sound = somno_test_cli_json ("info", sound, NULL);
  g_autoptr (JsonNode) of_broken = somno_test_cli_json ("info", broken, NULL);
  JsonObject *result = json_node_get_object (of_broken);
  JsonObject *signal =
      json_array_get_object_element (json_object_get_array_member (result, "signals"), 0);

  g_assert_true (json_object_get_boolean_member (json_node_get_object (of_sound), "conforms"));
  g_assert_false (json_object_get_boolean_member (result, "conforms"));
  g_assert_cmpfloat (json_object_get_double_member (result, "duration_s"), ==, 14);
  g_assert_cmpfloat (json_object_get_double_member (result, "recorded_s"), ==, 4);
  g_assert_cmpint (json_object_get_int_member (result, "annotations"), ==, 1);
  g_assert_cmpuint (json_array_get_length (json_object_get_array_member (result, "warnings")), ==,
                    1);
  g_assert_cmpstr (json_object_get_string_member (signal, "role"), ==, "eeg");
  g_assert_cmpfloat (json_object_get_double_member (signal, "rate_hz"), ==, 10);
}

static void
test_convert (void)
{
  g_autofree char *in = somno_test_write_file ("in.txt", "0\n5\n", -1);
  g_autofree char *out = somno_test_scratch_path ("out.stages.csv");
  g_auto (SomnoTestRun) without = somno_test_cli ("convert", in, out, NULL);
  g_auto (SomnoTestRun) mistyped = somno_test_cli ("convert", in, out, "--codes", "isrux", NULL);
  g_auto (SomnoTestRun) unnamed =
      somno_test_cli ("convert", in, "out.doc", "--codes", "isruc", NULL);
  g_autofree char *text = NULL;

  g_assert_cmpint (without.status, ==, 1);
  g_assert_nonnull (strstr (without.err, "yasa, nsrr, isruc, ucddb"));
  g_assert_cmpint (mistyped.status, ==, 2);
  g_assert_cmpint (unnamed.status, ==, 2);
  g_assert_false (g_file_test (out, G_FILE_TEST_EXISTS));

  json_node_unref (somno_test_cli_json ("convert", in, out, "--codes", "isruc", NULL));
  g_assert_true (g_file_get_contents (out, &text, NULL, NULL));
  g_assert_cmpstr (text, ==, "epoch,onset_s,stage\n1,0,W\n2,30,R\n");
}

static void
test_excerpt (void)
{
  g_autofree char *night = somno_test_edf_write (&(SomnoTestEdf){ .n_records = 90 }, "night.edf");
  g_autofree char *scoring = somno_test_write_file ("night.txt", "W\nN1\nN2\n", -1);
  g_autofree char *out = somno_test_scratch_path ("out.edf");
  g_autoptr (JsonNode) info = NULL;

  json_node_unref (
      somno_test_cli_json ("excerpt", night, out, "--scoring", scoring, "--from", "30", NULL));
  info = somno_test_cli_json ("info", out, NULL);
  g_assert_cmpfloat (json_object_get_double_member (json_node_get_object (info), "duration_s"), ==,
                     60);
  g_assert_cmpint (json_object_get_int_member (json_node_get_object (info), "annotations"), ==, 2);
}

static guint
count_unknown_names (const char *in, const char *out, const char *map)
{
  g_autoptr (JsonNode) result =
      somno_test_cli_json ("convert", in, out, map != NULL ? "--map" : NULL, map, NULL);

  return json_array_get_length (
      json_object_get_array_member (json_node_get_object (result), "unknown_names"));
}

static void
test_names (void)
{
  g_autofree char *in =
      somno_test_write_file ("in.txt", "onset,duration,event\n0,60,N2\n9,20,Unsure\n", -1);
  g_autofree char *out = somno_test_scratch_path ("out.stages.csv");
  g_autofree char *library = somno_test_scratch_path ("names.db");
  g_auto (SomnoTestRun) warned = somno_test_cli ("convert", in, out, NULL);
  g_auto (SomnoTestRun) mistyped =
      somno_test_cli ("convert", in, out, "--map", "Unsure=hypo", NULL);

  g_setenv ("SOMNOSCORE_LIBRARY", library, TRUE);
  g_assert_nonnull (strstr (warned.err, "“Unsure” is not known. Its 1 row"));
  g_assert_cmpint (mistyped.status, ==, 2);
  g_assert_cmpuint (count_unknown_names (in, out, NULL), ==, 1);
  g_assert_cmpuint (count_unknown_names (in, out, "unsure=hypopnea"), ==, 0);
  g_assert_false (g_file_test (library, G_FILE_TEST_EXISTS));

  json_node_unref (somno_test_cli_json ("names", "UNSURE=ignore", NULL));
  g_assert_cmpuint (count_unknown_names (in, out, NULL), ==, 0);
  json_node_unref (somno_test_cli_json ("names", "--forget", "Unsure", NULL));
  g_assert_cmpuint (count_unknown_names (in, out, NULL), ==, 1);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/cli/info-tells-length-roles-and-conformance", test_info);
  g_test_add_func ("/cli/convert-asks-for-codes", test_convert);
  g_test_add_func ("/cli/excerpt-holds-its-scoring", test_excerpt);
  g_test_add_func ("/cli/unknown-names-are-listed-until-answered", test_names);
  return g_test_run ();
}
