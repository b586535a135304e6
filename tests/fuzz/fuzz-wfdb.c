/* An input is a header, a NUL, and then bytes that serve as both signals and annotations. */

#include "tests/fuzz/somno-fuzz.h"
#include "tests/support/somno-test-samples.h"

#include <string.h>

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  gsize header_size = strnlen ((const char *) data, size);
  gsize skipped = MIN (header_size + 1, size);
  g_autofree char *header = somno_fuzz_write ("r.hea", data, header_size);
  g_autofree char *rest = somno_fuzz_write ("r.dat", data + skipped, size - skipped);

  somno_fuzz_use_scoring (rest, NULL);
  somno_fuzz_use_recording (header);
  return 0;
}

static void
add_seed (GPtrArray *seeds, const char *header, guint type, guint step, const char *note)
{
  GByteArray *seed = g_byte_array_new ();

  g_byte_array_append (seed, (const guint8 *) header, (guint) strlen (header) + 1);
  for (guint i = 0; i < 5; i++)
    somno_test_add_wfdb_annotation (seed, type, step, note);
  somno_test_add_wfdb_annotation (seed, 0, 0, NULL);
  g_ptr_array_add (seeds, seed);
}

void
somno_fuzz_add_seeds (GPtrArray *seeds)
{
  add_seed (seeds, "r 1 100 20\nr.dat 16 200 12 0 0 0 0 ECG\n", 8, 6000, NULL);
  add_seed (seeds,
            "# made up\nr 2 250/0.5(3) 9 23:59:00 6/5/2024\n"
            "r.dat 212x2+3 -20(4)/uV 12 0 0 0 0 EEG (C4-A1)\nr.dat 212\n",
            22, 7500, "2 OA L");
}
