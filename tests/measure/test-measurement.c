#include <glib/gstdio.h>

#include "core/demo/somno-demo.h"
#include "core/measure/somno-measurement.h"
#include "core/measure/somno-quality.h"
#include "core/measure/somno-trends.h"
#include "core/model/beats/somno-beats.h"
#include "core/report/somno-report.h"
#include "core/study/somno-analyser.h"
#include "tests/support/somno-test.h"

#define N_ASKERS 4

static SomnoRecording *
open_demo (SomnoTime duration)
{
  SomnoDemoOptions options = { .seed = 1, .duration = duration };
  g_autofree char *path = somno_test_scratch_path ("demo.edf");

  g_remove (path);
  somno_scoring_free (somno_demo_write (path, &options, NULL, NULL));
  return somno_recording_open (path, NULL);
}

/* A thread that asks for a measurement whose every run stops half way, until it is told whether to
 * succeed. */
typedef struct
{
  SomnoRecording *recording;
  GAsyncQueue *verdicts;
  GAsyncQueue *half_way; /* gets an item when the asker hears of that */
  GCancellable *cancellable;
  GThread *thread;
  GError *error;
} Asker;

static gpointer
compute_on_cue (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
                GError **error)
{
  const Asker *asker = arguments;

  somno_progress_report (progress, 0.5, NULL);
  if (g_str_equal (g_async_queue_pop (asker->verdicts), "fail"))
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_FAILED, "Unreadable");
      return NULL;
    }

  return somno_progress_report (progress, 1, error) ? g_atomic_rc_box_new0 (int) : NULL;
}

static void
on_progress (double fraction, gpointer user_data)
{
  Asker *asker = user_data;

  if (fraction == 0.5)
    g_async_queue_push (asker->half_way, asker);
}

static gpointer
ask (gpointer data)
{
  static const SomnoMeasurement kind = { "on-cue", compute_on_cue };
  Asker *asker = data;
  SomnoProgress progress = { asker->cancellable, on_progress, asker };

  return somno_measurement_obtain (&kind, asker->recording, NULL, asker, &progress, &asker->error);
}

/* Returns when the first asker is computing and the others wait for it. */
static void
start_askers (Asker *askers, SomnoRecording *recording, GAsyncQueue *verdicts)
{
  for (guint i = 0; i < N_ASKERS; i++)
    {
      askers[i] = (Asker){ recording, verdicts, g_async_queue_new (), g_cancellable_new () };
      askers[i].thread = g_thread_new ("asker", ask, &askers[i]);
      g_async_queue_pop (askers[i].half_way);
    }
}

static gpointer
join_asker (Asker *asker)
{
  gpointer result = g_thread_join (asker->thread);

  g_async_queue_unref (asker->half_way);
  g_object_unref (asker->cancellable);
  return result;
}

static void
assert_fails (Asker *asker, int code)
{
  g_assert_null (join_asker (asker));
  g_assert_error (asker->error, G_IO_ERROR, code);
  g_error_free (asker->error);
}

static void
assert_share_a_result (Asker *askers, guint n_askers)
{
  gpointer first = join_asker (&askers[0]);

  g_assert_nonnull (first);
  for (guint i = 1; i < n_askers; i++)
    {
      g_assert_true (join_asker (&askers[i]) == first);
      g_atomic_rc_box_release (first);
    }
  g_atomic_rc_box_release (first);
}

static void
test_askers_wait_for_one_run (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (10 * SOMNO_MINUTE);
  g_autoptr (GAsyncQueue) verdicts = g_async_queue_new ();
  Asker askers[N_ASKERS];

  start_askers (askers, recording, verdicts);

  /* One that gives up leaves while the run goes on. */
  g_cancellable_cancel (askers[N_ASKERS - 1].cancellable);
  assert_fails (&askers[N_ASKERS - 1], G_IO_ERROR_CANCELLED);

  g_async_queue_push (verdicts, (gpointer) "succeed");
  assert_share_a_result (askers, N_ASKERS - 1);
  g_assert_cmpuint (somno_measurement_count_runs (recording, "on-cue"), ==, 1);
}

static void
test_a_waiter_takes_over (void)
{
  for (int cancels = FALSE; cancels <= TRUE; cancels++)
    {
      g_autoptr (SomnoRecording) recording = open_demo (10 * SOMNO_MINUTE);
      g_autoptr (GAsyncQueue) verdicts = g_async_queue_new ();
      Asker askers[N_ASKERS];

      start_askers (askers, recording, verdicts);
      if (cancels)
        g_cancellable_cancel (askers[0].cancellable);
      g_async_queue_push (verdicts, (gpointer) (cancels ? "succeed" : "fail"));
      assert_fails (&askers[0], cancels ? G_IO_ERROR_CANCELLED : G_IO_ERROR_FAILED);

      g_async_queue_push (verdicts, (gpointer) "succeed");
      assert_share_a_result (askers + 1, N_ASKERS - 1);
      g_assert_cmpuint (somno_measurement_count_runs (recording, "on-cue"), ==, 2);
    }
}

static void
test_other_roles_spans_and_origins_are_measured_apart (void)
{
  g_autoptr (SomnoRecording) whole = open_demo (10 * SOMNO_MINUTE);
  g_autoptr (SomnoRecording) excerpt =
      somno_recording_new_excerpt (whole, (SomnoSpan){ 0, SOMNO_MINUTE });
  SomnoDerivation oximeter;
  g_autoptr (GArray) spo2 = somno_trends_read_spo2_with_source (whole, &oximeter, NULL);
  g_autoptr (SomnoRecording) without = somno_recording_with_overrides (
      whole, &(SomnoChannelOverride){ oximeter.channel, SOMNO_ROLE_PULSE }, 1);
  g_autoptr (GArray) of_excerpt = somno_trends_read_spo2 (excerpt, NULL);
  g_autoptr (GArray) none = somno_trends_read_spo2 (without, NULL);
  g_autoptr (SomnoQuality) from_start = somno_quality_assess (whole, 0, NULL, NULL);
  g_autoptr (SomnoQuality) later = somno_quality_assess (whole, SOMNO_SECOND, NULL, NULL);

  g_assert_cmpuint (spo2->len, ==, 600);
  g_assert_cmpuint (of_excerpt->len, ==, 60);
  g_assert_cmpuint (none->len, ==, 0);
  g_assert_cmpuint (from_start->n_epochs, ==, 20);
  g_assert_cmpuint (later->n_epochs, ==, 19);
}

static void
test_overwritten_file_gives_no_known_result (void)
{
  g_autoptr (SomnoRecording) recording = open_demo (10 * SOMNO_MINUTE);
  g_autoptr (GArray) before = somno_trends_read_spo2 (recording, NULL);
  g_autoptr (GError) error = NULL;
  FILE *emptied = fopen (somno_recording_get_path (recording), "w");

  g_assert_nonnull (before);
  g_assert_nonnull (emptied);
  fclose (emptied);
  g_assert_null (somno_trends_read_spo2 (recording, &error));
  g_assert_nonnull (error);
}

static void
explain (SomnoRecording *recording, SomnoModel *model)
{
  g_autoptr (SomnoNight) night =
      somno_night_new (recording, somno_model_get_info (model)->shape.method->task, NULL);
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);

  g_assert_nonnull (explainer);
  somno_model_unref (model);
}

static void
test_scoring_explaining_and_reporting_share_all (void)
{
  static const char *const kinds[] = { "heartbeats", "heart-rate", "spo2", "quality" };
  SomnoRecording *recording = open_demo (10 * SOMNO_MINUTE);
  g_autoptr (GArray) spo2 = somno_trends_read_spo2 (recording, NULL);
  g_autoptr (GArray) untouched = g_array_copy (spo2);
  guint n_leads;

  somno_analysis_free (
      somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, SOMNO_ANALYSIS_ALL, NULL, NULL, NULL));
  n_leads = somno_measurement_count_runs (recording, "eeg-features");
  g_assert_cmpuint (n_leads, >, 0);

  explain (recording, somno_model_open (NULL, NULL));
  explain (recording, somno_beats_load_shipped (recording, NULL));
  somno_report_signals_unref (somno_report_signals_new (recording, NULL, NULL));

  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    g_assert_cmpuint (somno_measurement_count_runs (recording, kinds[i]), ==, 1);
  g_assert_cmpuint (somno_measurement_count_runs (recording, "eeg-features"), ==, n_leads);
  /* The stages, and the minutes. */
  g_assert_cmpuint (somno_measurement_count_runs (recording, "prediction"), ==, 2);

  /* No result keeps the recording alive, and one that is held outlives it unchanged. */
  g_assert_finalize_object (recording);
  g_assert_cmpmem (spo2->data, spo2->len * sizeof (float), untouched->data, 600 * sizeof (float));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/measurement/askers-wait-for-one-run", test_askers_wait_for_one_run);
  g_test_add_func ("/measurement/a-waiter-takes-over", test_a_waiter_takes_over);
  g_test_add_func ("/measurement/other-roles-spans-and-origins-are-measured-apart",
                   test_other_roles_spans_and_origins_are_measured_apart);
  g_test_add_func ("/measurement/scoring-explaining-and-reporting-share-all",
                   test_scoring_explaining_and_reporting_share_all);
  g_test_add_func ("/measurement/overwritten-file-gives-no-known-result",
                   test_overwritten_file_gives_no_known_result);
  return g_test_run ();
}
