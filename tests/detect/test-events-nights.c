/* The detectors on whole nights: demo nights with faulty sensors, and what real data there is. */

#include "core/base/somno-warning.h"
#include "core/demo/somno-demo.h"
#include "core/detect/somno-events.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/learn/somno-safetensors.h"
#include "core/practice/somno-event-match.h"
#include "core/study/somno-analyser.h"
#include "tests/support/somno-test.h"

#define MIN_F1 0.95

static SomnoAnalysis *
analyse (SomnoRecording *recording, SomnoAnalysisParts parts)
{
  g_autoptr (GError) error = NULL;
  SomnoAnalysis *analysis =
      somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, parts, NULL, NULL, &error);

  g_assert_no_error (error);
  return analysis;
}

static SomnoAnalysis *
analyse_file (const char *path, SomnoAnalysisParts parts)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, &error);

  g_assert_no_error (error);
  return analyse (recording, parts);
}

static guint
count (const SomnoScoring *scoring, SomnoEventTypes types)
{
  guint n_events = 0;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      n_events += somno_event_counts (event) && (types & SOMNO_TYPES (event->type)) != 0;
    }

  return n_events;
}

/* The stages that the detectors go by are the shipped model's, as they would be for a patient. */
static void
test_f1_on_a_demo_night_with_every_fault (void)
{
  SomnoDemoOptions options = { .seed = 11,
                               .duration = 6 * SOMNO_HOUR,
                               .faults = SOMNO_DEMO_FAULTS_ALL };
  g_autofree char *path = somno_test_scratch_path ("faulty.edf");
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);
  g_autoptr (SomnoAnalysis) analysis =
      analyse_file (path, SOMNO_ANALYSIS_STAGES | SOMNO_ANALYSIS_EVENTS);

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    {
      SomnoEventMatch match = somno_event_match (
          truth, analysis->scoring, somno_event_group_get_types (group), SOMNO_SPAN_ALL);

      g_test_message ("%s: F1 %.3f over %u", somno_event_group_to_string (group),
                      somno_event_match_get_f1 (&match), match.n_reference);
      g_assert_cmpuint (match.n_reference, >=, 50);
      g_assert_cmpfloat (somno_event_match_get_f1 (&match), >=, MIN_F1);
      g_assert_cmpfloat (match.n_same_type, >=, MIN_F1 * match.n_matched);
    }
}

/* Five hours in stretches of one. The thermistor dies at 3 h, and the cannula is out from 1.25 h to
 * 2 h. */
static void
test_stretches_of_a_long_recording_join_up (void)
{
  SomnoDemoOptions night = { .seed = 12,
                             .duration = 5 * SOMNO_HOUR,
                             .faults = SOMNO_DEMO_FAULTS_ALL };
  g_autofree char *path = somno_test_scratch_path ("long.edf");
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &night, NULL, NULL);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autoptr (SomnoScoring) whole = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (SomnoScoring) joined = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  SomnoEventOptions options = { truth, SOMNO_HYPOPNEA_RULE_1B };

  g_assert_true (somno_events_detect (recording, &options, whole, NULL, NULL, NULL));
  options.longest_stretch = SOMNO_HOUR;
  g_assert_true (somno_events_detect (recording, &options, joined, notes, NULL, NULL));

  g_assert_cmpint (joined->scored_families, ==, whole->scored_families);
  g_assert_cmpint (joined->hypopnea_rule, ==, SOMNO_HYPOPNEA_RULE_1B);
  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    {
      SomnoEventMatch match =
          somno_event_match (whole, joined, somno_event_group_get_types (group), SOMNO_SPAN_ALL);

      g_assert_cmpuint (match.n_reference, >=, 50);
      g_assert_cmpfloat (somno_event_match_get_f1 (&match), ==, 1);
    }
  g_assert_nonnull (strstr (notes->pdata[notes->len - 1], "for 120 minutes"));

  g_assert_cmpuint (count (joined, SOMNO_TYPES (SOMNO_EVENT_POSITION)), ==,
                    count (truth, SOMNO_TYPES (SOMNO_EVENT_POSITION)));
  g_assert_cmpuint (count (joined, SOMNO_TYPES (SOMNO_EVENT_ARTIFACT)), ==,
                    count (whole, SOMNO_TYPES (SOMNO_EVENT_ARTIFACT)));
}

/* Two minutes on one side, with 13 s of shallow breaths at 21 s after which the SpO2 falls by 1%.
 * The legs are stored in steps of 31 µV, and only flip between two of them. */
static void
test_nox_excerpt_gives_nothing_absurd (void)
{
  g_autofree char *path = somno_test_data_path ("formats/recordings/public/nox_a1_french.edf");
  g_autoptr (SomnoAnalysis) analysis = NULL;
  const SomnoEvent *shallow = NULL;

  if (path == NULL)
    return;

  analysis = analyse_file (path, SOMNO_ANALYSIS_EVENTS);
  g_assert_true (analysis->scoring->scored_families & SOMNO_FAMILY_BREATHING);
  g_assert_cmpuint (count (analysis->scoring, ~SOMNO_TYPES (SOMNO_EVENT_POSITION)), ==, 0);
  g_assert_cmpuint (count (analysis->scoring, SOMNO_TYPES (SOMNO_EVENT_POSITION)), ==, 1);

  for (guint i = 0; i < analysis->scoring->events->len; i++)
    if (somno_scoring_get_event (analysis->scoring, i)->type == SOMNO_EVENT_HYPOPNEA)
      shallow = somno_scoring_get_event (analysis->scoring, i);

  g_assert_true (shallow != NULL && shallow->near_miss
                 && somno_span_contains (shallow->span, 27 * SOMNO_SECOND));
}

/* Missing values are written as 0, as an oximeter does. */
static SomnoRecording *
record_spo2 (const float *values, gsize n_seconds)
{
  g_autofree char *name = g_uuid_string_random ();
  g_autofree char *path = somno_test_scratch_path (name);
  SomnoEdfChannel channel = { "SpO2", "%", 1, 0, 655.35 };
  SomnoEdfPlan plan = { &channel, 1, .record_s = 60, .n_records = (guint) (n_seconds / 60) };
  g_autoptr (SomnoEdfWriter) writer = somno_edf_writer_new (path, &plan, NULL);

  g_assert_true (somno_edf_writer_write (writer, &values, plan.n_records, NULL));
  g_assert_true (somno_edf_writer_finish (writer, NULL));
  return somno_recording_open (path, NULL);
}

/* Gives a night's desaturations and the expert's apnea minutes, each per hour. */
static void
measure_night (const char *path, double *odi, double *apnea_minutes)
{
  g_autoptr (SomnoSafetensors) table = somno_safetensors_load (path, NULL);
  const SomnoArray *spo2 = somno_safetensors_lookup (table, "spo2");
  const SomnoArray *apnea = somno_safetensors_lookup (table, "apnea");
  g_autoptr (SomnoRecording) recording = record_spo2 (spo2->data, spo2->n_values);
  g_autoptr (SomnoAnalysis) analysis = analyse (recording, SOMNO_ANALYSIS_EVENTS);
  SomnoTime measured = somno_recording_get_duration (recording);
  guint n_labelled = 0;
  guint n_apnea = 0;

  for (guint i = 0; i < analysis->scoring->events->len; i++)
    if (somno_scoring_get_event (analysis->scoring, i)->type == SOMNO_EVENT_ARTIFACT)
      measured -= somno_span_length (somno_scoring_get_event (analysis->scoring, i)->span);

  for (gsize i = 0; i < apnea->n_values; i++)
    {
      n_labelled += ((const gint8 *) apnea->data)[i] >= 0;
      n_apnea += ((const gint8 *) apnea->data)[i] == 1;
    }

  *odi = (double) count (analysis->scoring, SOMNO_TYPES (SOMNO_EVENT_DESATURATION)) * SOMNO_HOUR
         / measured;
  *apnea_minutes = 60.0 * n_apnea / n_labelled;
}

static void
test_desaturation_index_follows_the_experts_apnea_minutes (void)
{
  g_autofree char *folder = somno_test_data_path ("data/apnea-minutes/hugcdn");
  g_autoptr (GDir) dir = folder != NULL ? g_dir_open (folder, 0, NULL) : NULL;
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  double correlation;

  if (folder == NULL)
    return;

  for (const char *name; (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      double odi, minutes;

      measure_night (path, &odi, &minutes);
      n++, x += odi, y += minutes;
      xx += odi * odi, xy += odi * minutes, yy += minutes * minutes;
    }

  correlation = (n * xy - x * y) / sqrt ((n * xx - x * x) * (n * yy - y * y));
  g_test_message ("Pearson's r is %.3f over %.0f nights", correlation, n);
  g_assert_cmpfloat (correlation, >=, 0.85);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/events-nights/f1-on-a-demo-night-with-every-fault",
                   test_f1_on_a_demo_night_with_every_fault);
  g_test_add_func ("/events-nights/stretches-of-a-long-recording-join-up",
                   test_stretches_of_a_long_recording_join_up);
  g_test_add_func ("/events-nights/nox-excerpt-gives-nothing-absurd",
                   test_nox_excerpt_gives_nothing_absurd);
  g_test_add_func ("/events-nights/desaturation-index-follows-the-experts-apnea-minutes",
                   test_desaturation_index_follows_the_experts_apnea_minutes);

  return g_test_run ();
}
