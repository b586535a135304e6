#include <unistd.h>

#include "core/learn/somno-safetensors.h"
#include "tests/support/somno-test.h"

static SomnoSafetensors *
parse (const char *header, const char *body, gsize body_size, GError **error)
{
  guint64 length = strlen (header);
  GString *text = g_string_new_len ((const char *) &length, sizeof length);
  g_autoptr (GBytes) bytes = NULL;

  g_string_append (text, header);
  g_string_append_len (text, body, body_size);
  bytes = g_string_free_to_bytes (text);
  return somno_safetensors_new_from_bytes (bytes, "odd.safetensors", error);
}

static void
test_reads_the_format (void)
{
  g_autoptr (SomnoSafetensors) file =
      parse ("{\"__metadata__\":{\"kind\":\"a \\\"[b\\\"\"},"
             "\"i\":{\"dtype\":\"I8\",\"shape\":[1],\"data_offsets\":[0,1]},"
             "\"f\":{\"dtype\":\"F32\",\"shape\":[1,1],\"data_offsets\":[1,5]}}  ",
             "\xff\0\0\xc0\x3f", 5, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_cmpstr (somno_safetensors_get_metadata (file, "kind"), ==, "a \"[b\"");
  g_assert_cmpint (*(const gint8 *) somno_safetensors_lookup (file, "i")->data, ==, -1);
  g_assert_cmpfloat (*(const float *) somno_safetensors_lookup (file, "f")->data, ==, 1.5);
  g_assert_null (somno_safetensors_require (file, "f", SOMNO_ARRAY_F32, 1, &error));
  g_assert_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_MISMATCH);
}

static void
test_survives_saving (void)
{
  g_autofree char *path = somno_test_scratch_path ("saved.safetensors");
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (SomnoSafetensors) loaded = NULL;
  const double values[2][3] = { { 1, 2, 3 }, { -4, 5e300, 0 } };
  const SomnoArray *array;

  somno_safetensors_add (file, "bytes", SOMNO_ARRAY_U8, 1, (gsize[]){ 3 }, "abc");
  somno_safetensors_add (file, "empty", SOMNO_ARRAY_F32, 2, (gsize[]){ 0, 20 }, NULL);
  somno_safetensors_add (file, "values", SOMNO_ARRAY_F64, 2, (gsize[]){ 2, 3 }, values);
  somno_safetensors_set_metadata (file, "unit", "µV\n'{\\");
  g_assert_true (somno_safetensors_save (file, path, NULL));

  loaded = somno_safetensors_load (path, NULL);
  array = somno_safetensors_require (loaded, "values", SOMNO_ARRAY_F64, 2, NULL);
  g_assert_cmpuint (array->dims[1], ==, 3);
  g_assert_cmpmem (array->data, array->n_values * sizeof (double), values, sizeof values);
  g_assert_cmpmem (somno_safetensors_lookup (loaded, "bytes")->data, 3, "abc", 3);
  g_assert_cmpuint (somno_safetensors_lookup (loaded, "empty")->n_values, ==, 0);
  g_assert_cmpstr (somno_safetensors_get_metadata (loaded, "unit"), ==, "µV\n'{\\");
}

#define ARRAY(name, type, shape, offsets)                                                          \
  "\"" name "\":{\"dtype\":\"" type "\",\"shape\":[" shape "],\"data_offsets\":[" offsets "]}"

static void
test_damage_is_refused_by_name (void)
{
  const char *const headers[] = {
    "",
    "[]",
    "{\"a\":",
    "{\"a\":1}",
    "{\"a\":{}}",
    "{\"a\":{\"shape\":[[[[1]]]]}}",
    "{\"__metadata__\":{\"n\":1}}",
    "{\"__metadata__\":{\"n\":null}}",
    "{" ARRAY ("a", "F16", "2", "0,4") "}",
    "{" ARRAY ("a", "F32", "2", "0,4") "}",
    "{" ARRAY ("a", "F32", "2", "0,8") "}",
    "{" ARRAY ("a", "U8", "-1", "4,3") "}",
    "{" ARRAY ("a", "U8", "1073741824,1073741824,16", "0,0") "}",
    "{" ARRAY ("a", "U8", "4", "0,4") "," ARRAY ("b", "U8", "4", "0,4") "}",
  };

  for (guint i = 0; i < G_N_ELEMENTS (headers); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_null (parse (headers[i], "1234", 4, &error));
      g_assert_nonnull (strstr (error->message, "odd.safetensors"));
    }
}

static void
test_refuses_a_file_over_the_limit (void)
{
  g_autofree char *path = somno_test_scratch_path ("sparse.safetensors");
  g_autoptr (GError) error = NULL;

  g_assert_true (g_file_set_contents (path, "", 0, NULL));
  g_assert_no_errno (truncate (path, (off_t) SOMNO_SAFETENSORS_MAX_BYTES + 1));

  g_assert_null (somno_safetensors_load (path, &error));
  g_assert_error (error, SOMNO_SAFETENSORS_ERROR, SOMNO_SAFETENSORS_ERROR_TOO_LARGE);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/safetensors/reads-the-format", test_reads_the_format);
  g_test_add_func ("/safetensors/survives-saving", test_survives_saving);
  g_test_add_func ("/safetensors/damage-is-refused-by-name", test_damage_is_refused_by_name);
  g_test_add_func ("/safetensors/refuses-a-file-over-the-limit",
                   test_refuses_a_file_over_the_limit);

  return g_test_run ();
}
