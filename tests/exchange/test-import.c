#include "core/exchange/somno-exchange.h"
#include "core/indices/somno-indices.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-samples.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#include <string.h>

/* Four minutes from 23:59:00 on 6 May 2024. */
static SomnoRecording *
open_night (void)
{
  return somno_test_edf_open (&(SomnoTestEdf){ .record_s = "60" });
}

static SomnoImport *
read_bytes (const char *bytes, gssize size, const SomnoReadOptions *options, GError **error)
{
  g_autofree char *path = somno_test_write_file ("scoring", bytes, size);

  return somno_import_read (path, options, error);
}

static SomnoImport *
read_expecting (const char *text, const SomnoReadOptions *options, const char *stages)
{
  g_autoptr (GError) error = NULL;
  SomnoImport *import = read_bytes (text, -1, options, &error);
  g_autofree char *found = NULL;

  g_assert_no_error (error);
  found = somno_test_scoring_spell (import->scoring);
  g_assert_cmpstr (found, ==, stages);
  return import;
}

static void
assert_refused (const char *text, const SomnoReadOptions *options, const char *cause)
{
  g_autoptr (GError) error = NULL;

  g_test_message ("Expecting: %s", cause);
  g_assert_null (read_bytes (text, -1, options, &error));
  g_test_message ("%s", error->message);
  g_assert_nonnull (strstr (error->message, "scoring”"));
  g_assert_nonnull (strstr (error->message, cause));
}

static void
check_sample (const SomnoTestSample *sample, SomnoRecording *night, const char *bytes, gssize size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoImport) import =
      read_bytes (bytes, size, &(SomnoReadOptions){ night, sample->codes }, &error);
  g_autofree char *stages = NULL;

  g_assert_no_error (error);
  stages = somno_test_scoring_spell (import->scoring);
  g_assert_cmpstr (import->format, ==, sample->format);
  g_assert_cmpstr (stages, ==, sample->has_stages ? SOMNO_TEST_SAMPLE_STAGES : "");
  g_assert_cmpint (import->scoring->origin, ==, 0);
  g_assert_cmpuint (import->scoring->events->len, ==, sample->has_event);
  g_assert_cmpint (import->scoring->scored_families, ==,
                   sample->has_event * SOMNO_FAMILY_BREATHING);

  if (sample->has_event)
    {
      const SomnoEvent *event = somno_scoring_get_event (import->scoring, 0);

      g_assert_cmpint (event->type, ==, SOMNO_EVENT_HYPOPNEA);
      g_assert_cmpint (event->span.start, ==, 70 * SOMNO_SECOND);
      g_assert_cmpint (event->span.end, ==, 85 * SOMNO_SECOND);
    }
}

static void
test_variants (void)
{
  static const char *const encodings[] = { "UTF-16", "UTF-16BE", "UTF-32", "WINDOWS-1252" };
  static const char *const line_ends[] = { "\n", "\r\n", "\r", "  \n\n" };
  g_autoptr (SomnoRecording) night = open_night ();

  for (const SomnoTestSample *sample = somno_test_samples; sample->format != NULL; sample++)
    {
      gboolean is_markup = sample->text[0] == '<' || sample->text[0] == '[';
      g_autofree char *marked = g_strconcat ("\357\273\277", sample->text, NULL);
      g_autofree char *titled = g_strconcat ("Night of Patient A\n\n", sample->text, NULL);
      g_autofree char *capitals = g_utf8_strup (sample->text, -1);

      g_test_message ("%s", sample->format);
      for (guint i = 0; i < G_N_ELEMENTS (line_ends); i++)
        {
          g_autoptr (GString) text = g_string_new (sample->text);

          g_string_replace (text, "\n", line_ends[i], 0);
          check_sample (sample, night, text->str, -1);
        }

      for (guint i = 0; i < G_N_ELEMENTS (encodings); i++)
        {
          gsize size;
          g_autofree char *bytes =
              g_convert (sample->text, -1, encodings[i], "UTF-8", NULL, &size, NULL);

          check_sample (sample, night, bytes, (gssize) size);
        }

      check_sample (sample, night, marked, -1);
      check_sample (sample, night, is_markup ? sample->text : titled, -1);
      check_sample (sample, night, is_markup ? sample->text : capitals, -1);
    }
}

static void
test_tables (void)
{
  static const char *const cases[][2] = {
    { "Onset (s);Stage\n0,0;W\n30,0;N1\n;\n60,0;N2\n", "W12" },
    { "\"stage\" , \"epoch\"\n\"Wake\",0\n\"Stage 4\",1\n\"REM\",3\n", "W3?R" },
    { "time [min],stage\n0,W\n1,N2\n2.5,R\n", "WW222R" },
    { "onset,stage\n0,W\n30,W\n60,N1\n120,N1\n150,N2\n", "WW1?12" },
    { "onset duration stage\n0 20 W\n20 20 N1\n40 20 N2\n60 20 N2\n80 20 R\n", "W22" },
    { "onset,duration,stage\n-,s,\n0,60 s,W\n60,00:00:30,MT\nTotal,90,\n", "WW?" },
    { "stage,notes\nW,lights\n,\nN1,\"a, b\"\nstage,notes\nn/a,x\nR,\n", "W1?R" },
    { "Date,Time,Stage\n\"May 6, 2024\",11:59:30 pm,W\n7 Mai 2024,00:00,N1\n20240507,0:00:30,R\n",
      "W1R" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    somno_import_free (read_expecting (cases[i][0], NULL, cases[i][1]));

  somno_import_free (
      read_expecting ("A,B\nW,N2\nW,R\n", &(SomnoReadOptions){ .column = "b" }, "2R"));
  somno_import_free (
      read_expecting ("W\nW\nR\nR\nR\nN1\n", &(SomnoReadOptions){ .epoch_s = 10 }, "WR"));
}

static void
test_faults (void)
{
  static const char *const cases[][2] = {
    { "W\nN1\nN7\n", "line 3: “N7” is not a sleep stage" },
    { "stage\nW\nStage X\n", "line 3" },
    { "W\n#REF!\nN1\n", "line 2" },
    { "Wkae\t30\nN1\t60\n", "line 1" },
    { "onset,stage\n0,W\nsoon,N1\n", "line 3: “soon” is not a time" },
    { "onset,duration,type\n1,5,2,hypopnea\n", "more cells" },
    { "onset;type\n990;hypopnea\n1.020;hypopnea\n", "thousands" },
    { "time,stage\n06/05/2024 23:59,W\n06/05/2024 23:59,N1\n", "for the same time" },
    { "onset,duration,stage\n0,1e9,W\n", "limit of 14 days" },
    { "time,event\n23:59:10,hypopnea\n", "--recording" },
    { "DateTime,Event\n44257.999306,Hypopnea\n", "number for a date" },
    { "epoch,onset_s,stage\n", "holds no stages" },
    { "Dear colleague,\nsee you tomorrow.\n", "no known scoring format" },
    { "<PSGAnnotation>\n<ScoredEvents></PSGAnnotation>", "line 2: The XML is damaged" },
    { "<!DOCTYPE PSGAnnotation [<!ENTITY e SYSTEM \"other.txt\">]><PSGAnnotation>&e;</PSGAnnotation>",
      "document type" },
  };
  g_autoptr (GString) deep = g_string_new ("<PSGAnnotation>");
  g_autofree char *filler = g_strnfill (SOMNO_MAX_TEXT_BYTES + 1, 'x');
  g_autofree char *wordy = g_strconcat ("onset,type\n1,", filler, NULL);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_refused (cases[i][0], NULL, cases[i][1]);

  for (guint i = 0; i < 100; i++)
    g_string_append (deep, "<a>");
  assert_refused (deep->str, NULL, "limit of 64");
  assert_refused (wordy, NULL, "limit of 16384");
}

static void
test_codes (void)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (read_bytes ("0\n1\n2\n", -1, NULL, &error));
  g_assert_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES);
  assert_refused ("0\n4\n", &(SomnoReadOptions){ .codes = "isruc" }, "stage number 4");
  assert_refused ("W\n5\n", NULL, "--codes");
  somno_import_free (read_expecting ("0.0\n4.0\n", &(SomnoReadOptions){ .codes = "NSRR" }, "W3"));
  somno_import_free (
      read_expecting ("-1\n4\n", &(SomnoReadOptions){ .codes = "4=W, -1=rem" }, "RW"));

  g_free (somno_test_write_file ("scoring_description.txt", "time 15.0\nW 7\nREM 4\nArt -1\n", -1));
  somno_import_free (read_expecting ("7\n7\n4\n4\n-1\n-1\n", NULL, "WR?"));
}

static void
test_alignment (void)
{
  g_autoptr (SomnoRecording) night = open_night ();
  const SomnoReadOptions options = { night };
  g_autoptr (SomnoImport) later =
      read_expecting ("time,stage\n00:00:10,W\n00:00:40,R\n", &options, "WR");
  g_autoptr (SomnoImport) earlier = read_expecting (
      "time,stage\n23:58:20,R\n23:58:50,W\n23:59:20,N1\n23:59:50,N2\n", &options, "12");
  g_autoptr (SomnoImport) longer =
      read_expecting ("onset,duration,stage\n0,300,W\n300,900,?\n", &options, "WWWWWWWWWW");
  g_autoptr (SomnoImport) shifted = read_expecting (
      "<PatientStudy><Session><RecordingStart>2019-01-01T00:00:00</RecordingStart></Session>"
      "<UserStaging><Stage Type='REM' Start='30'/></UserStaging></PatientStudy>",
      &options, "R");

  g_assert_cmpint (later->scoring->origin, ==, 70 * SOMNO_SECOND);
  g_assert_true (somno_test_mentions (later->warnings->pdata, "from 00:01:10 to 00:02:10"));
  g_assert_cmpint (earlier->scoring->origin, ==, 20 * SOMNO_SECOND);
  g_assert_true (somno_test_mentions (earlier->warnings->pdata, "2 epochs start before"));
  g_assert_true (somno_test_mentions (longer->warnings->pdata,
                                      "to 00:05:00 into the recording, which lasts 00:04:00"));
  g_assert_cmpint (shifted->scoring->origin, ==, 90 * SOMNO_SECOND);
  g_assert_true (somno_test_mentions (shifted->warnings->pdata, "another date"));
}

static void
test_date_order (void)
{
  static const char one_day[] = "time,stage\n06/05/2024 22:00:00,W\n";
  g_autoptr (SomnoImport) open = read_expecting (one_day, NULL, "W");
  g_autoptr (SomnoImport) told = read_expecting (
      one_day, &(SomnoReadOptions){ .date_order = SOMNO_DATE_ORDER_MONTH_FIRST }, "W");
  g_autoptr (SomnoImport) over_midnight =
      read_expecting ("time,stage\n06/05/2024 23:59:30,W\n06/06/2024 00:00:00,R\n", NULL, "WR");

  g_assert_cmpint (open->questions, ==, SOMNO_QUESTION_DATE_ORDER);
  g_assert_false (g_date_valid (&open->start.date));
  g_assert_true (somno_test_mentions (open->hints->pdata, "--date-order"));
  g_assert_cmpint (g_date_get_month (&told->start.date), ==, 6);
  g_assert_cmpint (g_date_get_day (&over_midnight->start.date), ==, 5);
}

static void
test_notes (void)
{
  g_autoptr (SomnoImport) import = read_expecting (
      "W\t0\t30\nBiocal: blink\t5\t6\nhypopnea\t23:59:10\t+12\napnea\t9\t20\n", NULL, "W");

  g_assert_cmpstr (somno_scoring_get_event (import->scoring, 0)->text, ==, "hypopnea (23:59:10)");
  g_assert_cmpstr (somno_scoring_get_event (import->scoring, 1)->text, ==, "Biocal: blink");
  g_assert_cmpint (somno_scoring_get_event (import->scoring, 1)->type, ==, SOMNO_EVENT_NOTE);
  g_assert_cmpint (import->scoring->scored_families, ==, 0);
}

static void
test_wfdb (void)
{
  g_autoptr (GByteArray) epochs = g_byte_array_new ();
  g_autoptr (GByteArray) minutes = g_byte_array_new ();
  g_autoptr (SomnoImport) import = NULL;
  g_autofree char *stages = NULL;

  somno_test_add_wfdb_annotation (epochs, 22, 1, "W");
  somno_test_add_wfdb_annotation (epochs, 22, 2999, "4 OA L");
  somno_test_add_wfdb_annotation (epochs, 22, 6000, "R");
  somno_test_add_wfdb_annotation (epochs, 0, 0, NULL);
  somno_test_add_wfdb_annotation (minutes, 1, 0, NULL);
  somno_test_add_wfdb_annotation (minutes, 8, 6000, NULL);
  somno_test_add_wfdb_annotation (minutes, 0, 0, NULL);

  g_assert_null (read_bytes ((char *) epochs->data, epochs->len, NULL, NULL));
  g_free (somno_test_write_file ("scoring.hea", "scoring 1 100/0.03(9) 12000\n", -1));
  import = read_bytes ((char *) epochs->data, epochs->len, NULL, NULL);
  stages = somno_test_scoring_spell (import->scoring);
  g_assert_cmpstr (stages, ==, "W3?R");
  g_assert_cmpint (somno_scoring_get_event (import->scoring, 0)->type, ==,
                   SOMNO_EVENT_OBSTRUCTIVE_APNEA);
  g_assert_cmpint (import->scoring->scored_families, ==, 0);

  somno_import_free (import);
  import = read_bytes ((char *) minutes->data, minutes->len, NULL, NULL);
  g_assert_cmpint (somno_scoring_get_minute (import->scoring, 0)->apnea, ==, 0);
  g_assert_cmpint (somno_scoring_get_minute (import->scoring, 1)->apnea, ==, 1);
}

/* One apnea in the two minutes of sleep is 30 an hour, whatever became of the oximeter. */
static void
test_artifact_of_one_sensor (void)
{
  g_autoptr (SomnoImport) import = read_expecting (
      "onset,duration,event\n0,120,N2\n0,60,SpO2 artifact\n20,15,Obstructive apnea\n", NULL,
      "2222");

  g_assert_cmpfloat_with_epsilon (somno_indices_compute (import->scoring, NULL, NULL).ahi, 30,
                                  1e-9);
}

static void
test_too_large_a_file (void)
{
  g_autofree char *huge = g_strnfill ((32 << 20) + 1, '\n');
  g_autoptr (GString) rows = g_string_new (NULL);

  for (guint i = 0; i <= 500000; i++)
    g_string_append (rows, "W\n");

  assert_refused (huge, NULL, "limit of 32 MB");
  assert_refused (rows->str, NULL, "limit of 500000");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/import/every-format-gives-one-night-however-saved", test_variants);
  g_test_add_func ("/import/any-table-with-a-stage-column", test_tables);
  g_test_add_func ("/import/refusal-names-line-and-cause", test_faults);
  g_test_add_func ("/import/codes-are-never-guessed", test_codes);
  g_test_add_func ("/import/aligns-by-time-and-never-stretches", test_alignment);
  g_test_add_func ("/import/day-and-month-are-never-guessed", test_date_order);
  g_test_add_func ("/import/what-is-not-understood-is-a-note", test_notes);
  g_test_add_func ("/import/wfdb-epochs-and-minutes", test_wfdb);
  g_test_add_func ("/import/artifact-of-one-sensor-spares-the-others", test_artifact_of_one_sensor);
  g_test_add_func ("/import/too-large-a-file-is-refused", test_too_large_a_file);
  return g_test_run ();
}
