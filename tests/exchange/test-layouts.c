/* What each program's files do beyond the night that all formats share in test-import.c. */

#include "core/exchange/somno-exchange.h"
#include "core/recording/somno-edflib.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-samples.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test.h"

#include <string.h>

/* Returns: the stages, then each event as " type@onset+length" */
static char *
describe (const char *path, const SomnoReadOptions *options)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoScoring) scoring = somno_scoring_read (path, options, NULL, &error);
  g_autofree char *stages = NULL;
  GString *text;

  g_assert_no_error (error);
  stages = somno_test_scoring_spell (scoring);
  text = g_string_new (stages);
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      g_string_append_printf (text, " %s@%g+%g", somno_event_type_to_string (event->type),
                              somno_time_to_s (event->span.start),
                              somno_time_to_s (somno_span_length (event->span)));
    }

  return g_string_free (text, FALSE);
}

static void
assert_file (char *path, const SomnoReadOptions *options, const char *expected)
{
  g_autofree char *found = describe (path, options);

  g_assert_cmpstr (found, ==, expected);
  g_free (path);
}

static void
assert_text (const char *text, const SomnoReadOptions *options, const char *expected)
{
  assert_file (somno_test_write_file ("scoring", text, -1), options, expected);
}

/* The recording starts at 23:59:00 on 6 May 2024. */
static void
test_texts (void)
{
  /* clang-format off */
  static const char *const cases[][2] = {
    { "W\nW\n\n\nN2\n# a comment\nR\n", "WW??2R" },
    { "W,0\nN1,60\nR,90\n", "WW1R" },
    { "W\t0\nN1\t1\nN2\t0\n", "W12" },
    { "L\nW\nN2\nL\n", "?W2? lights_off@30+0 lights_on@90+0" },
    { "No.,Time,Label\n1,23:59:00,WK\n2,23:59:30,MT\n3,00:00:00,SWS\n", "W?3" },
    { "W\te:1:20\te:3:20\nR\te:4:20\te:6:20\n", "WWRR" },
    { "W\te:15:1\t.\nW\te:15:2\t.\nR\te:15:3\te:15:4\n", "WR" },
    { "W\t.\t.\td1-23:59:00\td2-00:00:00\t.\nR\t.\t.\td2-00:00:00\t+30\t.\n", "WWR" },
    { "N2\t0\t120\nlights_off\t30\t90\n", "2222 lights_off@30+0 lights_on@90+0" },
    { "onset,duration,description\n1970-01-01 00:00:00,60,Sleep stage W\n"
      "1970-01-01 00:00:10,12,Hypopnea\n", "WW hypopnea@10+12" },
    { "# MNE-Annotations\n# orig_time : 2024-05-06 23:59:00.500000\n"
      "# onset, duration, description\n10.0,12.0,Hypopnea\n", " hypopnea@10.5+12" },
    { "23:59:00\tSTAGE - N2\n23:59:10\tLM - DUR: 0.7 SEC. - ISOLATED\n"
      "00:00:00\tSTAGE - NO STAGE\n00:00:30\tSTAGE - W\n", "22?W leg_movement@10+0.7" },
    { "<PatientStudy><ChannelConfig><Channel EdfSignal='3'><Label>Flow</Label></Channel>"
      "</ChannelConfig><ScoringData><Event Type='ChannelFail' Start='5' Duration='60'>"
      "<ChannelFail EdfSignal='3'/></Event></ScoringData>"
      "<BodyPositionItem Position='Up' Start='9'/></PatientStudy>", " artifact@5+60 position@9+0" },
    { "Signal ID: PLM\\plm\nUnit: dB*s\nSignal Type: Impuls\n\n23:59:05,000-23:59:07,000; 17;P-Marker; N2\n",
      " leg_movement@5+2" },
    { "Signal ID\tFlowD\\flow\nTime start\tTime end\tValue\tEvent name\tSleep stage\n"
      "2024-05-06 23:59:10.000\t2024-05-06 23:59:25.500\t15\tHypopnea\tWake\n", " hypopnea@10+15.5" },
    { "<CMPStudyConfig><SleepStage>10</SleepStage><SleepStage>5</SleepStage></CMPStudyConfig>", "?R" },
    { "<PSGAnnotation><ScoredEvent><EventType>Stages|Stages</EventType><Start>4</Start>"
      "<EventConcept>Beginning of time in bed|LIGHTS-OFF</EventConcept></ScoredEvent>"
      "</PSGAnnotation>", " lights_off@4+0" },
  };
  /* clang-format on */
  g_autoptr (SomnoRecording) night = somno_test_edf_open (&(SomnoTestEdf){ .record_s = "60" });

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_text (cases[i][0], &(SomnoReadOptions){ night }, cases[i][1]);
}

static void
test_summer_time (void)
{
  static const char forward[] = "time,duration,event\n31.03.2024 01:59:00,30,W\n"
                                "31.03.2024 01:59:30,30,N1\n31.03.2024 03:00:00,30,N2\n"
                                "31.03.2024 03:00:05,10,Hypopnea\n";
  g_autofree char *path = somno_test_write_file ("gap", forward, -1);
  g_autofree char *kept =
      describe (path, &(SomnoReadOptions){ .clock_change = SOMNO_CLOCK_CHANGE_NO });
  g_autoptr (GString) tuesday = g_string_new (forward);

  assert_text (forward, NULL, "W12 hypopnea@65+10");
  g_assert_true (g_str_has_suffix (kept, "?2 hypopnea@3665+10"));
  g_string_replace (tuesday, "31.03", "26.03", 0);
  assert_text (tuesday->str, NULL, kept);
  assert_text (tuesday->str, &(SomnoReadOptions){ .clock_change = SOMNO_CLOCK_CHANGE_YES },
               "W12 hypopnea@65+10");

  assert_text ("start,end,event\n02:59:00,02:59:30,W\n02:59:30,02:00:00,N1\n02:00:00,02:00:30,N2\n"
               "02:00:05,02:00:15,Hypopnea\n",
               NULL, "W12 hypopnea@65+10");
  assert_text ("time,stage\n2024-10-27T02:59:00+02:00,W\n2024-10-27T02:59:30+02:00,W\n"
               "2024-10-27T02:00:00+01:00,R\n",
               NULL, "WWR");
}

static void
test_resmed (void)
{
  const SomnoTestEdf file = {
    .recording = "Startdate 06-MAY-2024 X X X SRN=1",
    .variant = "EDF+D",
    .record_s = "0.00",
    .signals = { { "Crc16", .n_samples = "1" } },
    .annotations = (const char *[]){ "+0;;|+0~0;Recording starts;", "+0;;|+50~20;Central Apnea;",
                                     "+0;;|+90~0;Hypopnea;", "+0;;|+95;CSR Start;|+195;CSR End;" },
  };

  assert_file (somno_test_edf_write (&file, "night_EVE.edf"), NULL,
               " note@0+0 central_apnea@30+20 hypopnea@80+10 cheyne_stokes@95+100");
}

/* The samples are stored as -200, -193, -186 and -179, and this range makes 0 to 3 of those. */
static void
test_stages_as_signal (void)
{
  const SomnoTestEdf file = { .record_s = "30",
                              .signals = { { "Hypnogram", "", "0", "3", "-200", "-179", "1" } } };

  assert_file (somno_test_edf_write (&file, "night.hyp"), &(SomnoReadOptions){ .codes = "nsrr" },
               "W123");
}

static void
test_bracketed_events (void)
{
  g_autoptr (GByteArray) file = g_byte_array_new ();

  somno_test_add_wfdb_annotation (file, 22, 0, "W");
  somno_test_add_wfdb_annotation (file, 22, 3000, "N2");
  somno_test_add_wfdb_annotation (file, 22, 500, "(arousal_rera");
  somno_test_add_wfdb_annotation (file, 22, 1200, "arousal_rera)");
  somno_test_add_wfdb_annotation (file, 22, 4300, "R");
  somno_test_add_wfdb_annotation (file, 0, 0, NULL);
  g_free (somno_test_write_file ("night.hea", "night 0 100 15000\n", -1));
  assert_file (somno_test_write_file ("night.arousal", file->data, file->len), NULL,
               "W22RR rera@35+12");
}

static void
test_workbook (void)
{
  g_autoptr (GByteArray) file = somno_test_build_workbook ();
  g_autoptr (GError) error = NULL;
  g_autofree char *path = somno_test_write_file ("cut.xlsx", file->data, file->len / 2);
  g_autoptr (SomnoRecording) night = somno_test_edf_open (&(SomnoTestEdf){ .record_s = "60" });

  assert_file (somno_test_write_file ("night.xlsx", file->data, file->len),
               &(SomnoReadOptions){ night }, "WW2 hypopnea@70+15");
  g_assert_null (somno_import_read (path, NULL, &error));
  g_assert_nonnull (strstr (error->message, "damaged"));
}

static void
test_companions (void)
{
  g_free (somno_test_write_file ("n.events.csv", "onset_s,duration_s,type\n5,10,apnea\n", -1));
  assert_file (somno_test_write_file ("n.csv", "onset,duration,event\n0,30,W\n", -1), NULL, "W");
  assert_file (somno_test_write_file ("n.stages.csv", "stage\nW\n", -1), NULL, "W apnea@5+10");
}

static void
test_standard_texts (void)
{
  g_autofree char *remark = g_strnfill (300, 'x');
  g_autofree char *table =
      g_strconcat ("onset,duration,type\n1,5,arousal\n2,1,leg_movement\n3,12,rera\n"
                   "4,12,H. Central\n5,0,",
                   remark, "\n", NULL);
  const char *const expected[] = { "EEG arousal", "Limb movement", "RERA", "Central hypopnea",
                                   remark };
  g_autofree char *source = somno_test_write_file ("scoring", table, -1);
  g_autofree char *path = somno_test_scratch_path ("scoring.edf");
  g_autoptr (SomnoScoring) scoring = somno_scoring_read (source, NULL, NULL, NULL);
  g_autoptr (SomnoRecording) written = NULL;
  g_autoptr (GArray) annotations = NULL;

  g_assert_true (somno_scoring_write (scoring, path, NULL, NULL, NULL));
  g_assert_true (somno_edflib_accepts (path));
  written = somno_recording_open_any (path, NULL);
  annotations = somno_recording_read_annotations (written, NULL, NULL);
  g_assert_cmpuint (annotations->len, ==, G_N_ELEMENTS (expected));
  for (guint i = 0; i < annotations->len; i++)
    g_assert_cmpstr (g_array_index (annotations, SomnoAnnotation, i).text, ==, expected[i]);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/layouts/each-programs-own-ways", test_texts);
  g_test_add_func ("/layouts/summer-time-adds-and-loses-no-hour", test_summer_time);
  g_test_add_func ("/layouts/resmed-stamps-the-end", test_resmed);
  g_test_add_func ("/layouts/stages-as-a-signal", test_stages_as_signal);
  g_test_add_func ("/layouts/wfdb-events-in-brackets", test_bracketed_events);
  g_test_add_func ("/layouts/workbook-sheets-are-chosen-by-content", test_workbook);
  g_test_add_func ("/layouts/only-our-tables-have-companions", test_companions);
  g_test_add_func ("/layouts/edf-has-standard-and-whole-texts", test_standard_texts);
  return g_test_run ();
}
