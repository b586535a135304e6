/* EDF and BDF files, as recordings and as scorings. An input may hold two parts of a night. */

#include "core/base/somno-file-kind.h"
#include "tests/fuzz/somno-fuzz.h"
#include "tests/support/somno-test-edf.h"

#include <string.h>

#define FIELD_SIZE 8

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  g_autofree char *path = somno_fuzz_write_pair ("night[1].edf", "night[2].edf", data, size);

  somno_fuzz_use_recording (path);
  if (somno_file_starts_like_edf ((const char *) data, size))
    somno_fuzz_use_scoring (path, NULL);

  return 0;
}

/* One byte more or less moves every later field, so most changes stay within a few fields. */
gsize
LLVMFuzzerCustomMutator (guint8 *data, gsize size, gsize max_size, guint seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  gsize width = (gsize) FIELD_SIZE << g_rand_int_range (rand, 0, 2) * g_rand_int_range (rand, 1, 4);
  guint8 *field;
  gsize length = width;

  if (size <= width || g_rand_int_range (rand, 0, 5) == 0)
    return LLVMFuzzerMutate (data, size, max_size);

  field = data + (g_rand_int (rand) % (size - width) & -(gsize) (FIELD_SIZE / 2));
  while (length > 1 && (field[length - 1] == ' ' || field[length - 1] == '\0'))
    length--;

  length = LLVMFuzzerMutate (field, length, width);
  memset (field + length, g_rand_boolean (rand) ? ' ' : '\0', width - length);
  return size;
}

static GByteArray *
build_parts (void)
{
  static const char *const notes[] = { "+0;;", "+1;;|+1~2;Arousal;", "+2;;", "+3;;" };
  GByteArray *both = somno_test_edf_build (&(SomnoTestEdf){ .annotations = notes });
  g_autoptr (GByteArray) second =
      somno_test_edf_build (&(SomnoTestEdf){ .annotations = notes, .time = "23.59.04" });

  g_byte_array_append (both, (const guint8 *) SOMNO_FUZZ_NEXT_FILE, strlen (SOMNO_FUZZ_NEXT_FILE));
  return g_byte_array_append (both, second->data, second->len);
}

void
somno_fuzz_add_seeds (GPtrArray *seeds)
{
  static const char *const continuous[] = { "+0.25;;|+0~30;Sleep stage W;", "+1.25;;",
                                            "+2.25;;+2.5;Lights off@@C4;", "+3.25;;" };
  static const char *const with_gaps[] = { "+0;;", "+1;;|-1~2,5;Note | a\\;|-1;(cont.)b;", "+60;;",
                                           "+90;;" };
  const SomnoTestEdf files[] = {
    { .patient = "A-1 F 02-MAY-1951 Patient_A" },
    { .is_bdf = TRUE, .declared_records = "-1", .signals = { { "C4", "" }, { "M1", "mV" } } },
    { .annotations = continuous, .signals = { { "Chin1" }, { "Chin2" }, { "LAT1" }, { "LAT2" } } },
    { .annotations = with_gaps, .variant = "EDF+D", .record_s = "0.5" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_ptr_array_add (seeds, somno_test_edf_build (&files[i]));
  g_ptr_array_add (seeds, build_parts ());
}
