/* The scoring formats that are text. The size of an input decides with which options it is read. */

#include "tests/fuzz/somno-fuzz.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-samples.h"

#include <string.h>

static SomnoRecording *
get_recording (void)
{
  static SomnoRecording *recording;

  if (recording == NULL)
    {
      g_autoptr (GByteArray) bytes = somno_test_edf_build (&(SomnoTestEdf){ .record_s = "60" });
      g_autofree char *path = somno_fuzz_write ("night.edf", bytes->data, bytes->len);

      recording = somno_recording_open (path, NULL);
    }

  return recording;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  const SomnoReadOptions choices[] = {
    { get_recording (), "nsrr" },
    { NULL, "yasa" },
    { get_recording (), NULL, SOMNO_DATE_ORDER_MONTH_FIRST, .epoch_s = 20 },
    { NULL, "0=W,1=N1,5=R", SOMNO_DATE_ORDER_DAY_FIRST, "stage_b", "ISO-8859-15" },
    { NULL },
  };
  g_autofree char *path = somno_fuzz_write_pair ("input.txt", "input_description.txt", data, size);

  somno_fuzz_use_scoring (path, &choices[size % G_N_ELEMENTS (choices)]);
  return 0;
}

static void
add_text (GPtrArray *seeds, const char *text)
{
  g_ptr_array_add (seeds, g_byte_array_new_take ((guint8 *) g_strdup (text), strlen (text)));
}

void
somno_fuzz_add_seeds (GPtrArray *seeds)
{
  gsize size;
  char *wide = g_convert (somno_test_samples[0].text, -1, "UTF-16", "UTF-8", NULL, &size, NULL);

  g_ptr_array_add (seeds, g_byte_array_new_take ((guint8 *) wide, size));
  for (const SomnoTestSample *sample = somno_test_samples; sample->format != NULL; sample++)
    add_text (seeds, sample->text);

  g_ptr_array_add (seeds, somno_test_build_workbook ());
  add_text (seeds, "start,end,event\n02:59:30,02:00:00,N1\n02:00:00,02:00:30,CPAP 12/8\n");
  add_text (seeds, "L\te:1:20:10\t.\nlights_off\td1-23:59:00\t+90\n");
  add_text (seeds, "minute,onset_s,apnea,p_apnea,state\n1,0,1,0.9,overridden\n2,60,,\n");
  add_text (seeds,
            "epoch,stage,p_w,p_r,state,scored=breathing rule_1b\n0,\"W\",0.2,0.8,accepted\n");
  add_text (seeds, "Date|Time|Position|Stage\n6 May 2024|23:59:00|Supine|N2\n");
  add_text (seeds, "0\n1\n2\n" SOMNO_FUZZ_NEXT_FILE "time 0.05\nW 0\nN1 1\nREM 2\n");
}
