#include "core/demo/somno-demo.h"
#include "core/measure/somno-spectrogram.h"
#include "core/study/somno-analyser.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

static SomnoRecording *
open_demo (void)
{
  SomnoDemoOptions options = { .seed = 1, .duration = 20 * SOMNO_MINUTE };
  g_autofree char *path = somno_test_scratch_path ("demo.edf");
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);

  return somno_recording_open (path, NULL);
}

static void
test_each_part_comes_on_its_own (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();

  for (SomnoAnalysisParts part = SOMNO_ANALYSIS_STAGES; part <= SOMNO_ANALYSIS_MINUTES; part <<= 1)
    {
      g_autoptr (SomnoAnalysis) analysis =
          somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, part, NULL, NULL, NULL);

      g_assert_cmpuint (analysis->scoring->epochs->len, ==, part == SOMNO_ANALYSIS_STAGES ? 40 : 0);
      g_assert_cmpuint (analysis->scoring->minutes->len, ==,
                        part == SOMNO_ANALYSIS_MINUTES ? 20 : 0);
      g_assert_cmpint (analysis->scoring->events->len > 0, ==, part == SOMNO_ANALYSIS_EVENTS);
      g_assert_cmpint (analysis->scoring->scored_families != 0, ==, part == SOMNO_ANALYSIS_EVENTS);
    }
}

static void
test_events_go_by_the_existing_stages (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_N1; stage++)
    {
      g_autoptr (SomnoScoring) existing = somno_scoring_new (SOMNO_AUTHOR_PERSON, "Scorer A");
      SomnoAnalyser analyser = { 0 };
      g_autoptr (SomnoAnalysis) analysis = NULL;
      guint n_arousals = 0;

      for (guint epoch = 0; epoch < 40; epoch++)
        somno_scoring_set_stage (existing, epoch, stage);

      analysis =
          somno_analyser_run (&analyser, recording, SOMNO_ANALYSIS_STAGES | SOMNO_ANALYSIS_EVENTS,
                              existing, NULL, NULL);
      for (guint i = 0; i < analysis->scoring->events->len; i++)
        n_arousals += somno_scoring_get_event (analysis->scoring, i)->type == SOMNO_EVENT_AROUSAL;
      g_assert_cmpint (n_arousals > 0, ==, stage != SOMNO_STAGE_W);
    }
}

static void
test_missing_channels_are_notes (void)
{
  g_auto (SomnoTestSignal) signal = somno_test_signal_make ("Light", "lux", 100, 120, 10);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&signal, 1);
  g_autoptr (SomnoAnalysis) analysis =
      somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, SOMNO_ANALYSIS_ALL, NULL, NULL, NULL);
  g_autofree char *notes = g_strjoinv ("\n", analysis->notes);

  g_assert_false (somno_scoring_has_stages (analysis->scoring));
  g_assert_cmpint (analysis->scoring->scored_families, ==, 0);
  g_assert_nonnull (strstr (notes, "Sleep stages were not scored"));
  g_assert_nonnull (strstr (notes, "Apnea was not estimated"));
}

typedef struct
{
  GCancellable *cancellable;
  double cancel_at;
  double last;
} Watch;

static void
watch_progress (double fraction, gpointer data)
{
  Watch *watch = data;

  g_assert_cmpfloat (fraction, >=, watch->last - 1e-9);
  watch->last = fraction;
  if (fraction >= watch->cancel_at)
    g_cancellable_cancel (watch->cancellable);
}

static void
test_progress_rises_and_can_be_cancelled (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();

  for (guint tenths = 1; tenths <= 11; tenths += 2)
    {
      g_autoptr (GCancellable) cancellable = g_cancellable_new ();
      Watch watch = { cancellable, tenths / 10.0 };
      SomnoProgress progress = { cancellable, watch_progress, &watch };
      g_autoptr (GError) error = NULL;
      g_autoptr (SomnoAnalysis) analysis = somno_analyser_run (
          &(SomnoAnalyser){ 0 }, recording, SOMNO_ANALYSIS_ALL, NULL, &progress, &error);

      if (tenths < 10)
        g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
      else
        g_assert_true (analysis != NULL && watch.last == 1);
    }
}

static void
test_new_stages_replace_undecided_ones_for_events (void)
{
  g_autoptr (SomnoRecording) recording = open_demo ();
  g_autoptr (SomnoScoring) existing = somno_scoring_new (SOMNO_AUTHOR_MODEL, "An old model");
  SomnoAnalysisParts parts = SOMNO_ANALYSIS_STAGES | SOMNO_ANALYSIS_EVENTS;
  g_autoptr (SomnoAnalysis) fresh =
      somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, parts, NULL, NULL, NULL);
  g_autoptr (SomnoAnalysis) again = NULL;

  for (guint epoch = 0; epoch < 40; epoch++)
    {
      somno_scoring_set_stage (existing, epoch, SOMNO_STAGE_W);
      somno_scoring_get_epoch (existing, epoch)->state = SOMNO_LABEL_PROPOSED;
    }
  again = somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, parts, existing, NULL, NULL);

  g_assert_cmpuint (again->scoring->events->len, ==, fresh->scoring->events->len);
}

static void
test_spectrogram_is_of_a_central_eeg (void)
{
  SomnoTestSignal signals[] = { somno_test_signal_make ("EEG F4-M1", "uV", 100, 30, 10),
                                somno_test_signal_make ("EEG C4-M1", "uV", 100, 30, 10) };
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, 2);
  SomnoDerivation eeg;

  g_assert_true (somno_spectrogram_choose_eeg (recording, &eeg));
  g_assert_cmpstr (eeg.electrode, ==, "C4");
  somno_test_signal_clear (&signals[0]);
  somno_test_signal_clear (&signals[1]);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/analysis/each-part-comes-on-its-own", test_each_part_comes_on_its_own);
  g_test_add_func ("/analysis/events-go-by-the-existing-stages",
                   test_events_go_by_the_existing_stages);
  g_test_add_func ("/analysis/missing-channels-are-notes", test_missing_channels_are_notes);
  g_test_add_func ("/analysis/progress-rises-and-can-be-cancelled",
                   test_progress_rises_and_can_be_cancelled);
  g_test_add_func ("/analysis/new-stages-replace-undecided-ones-for-events",
                   test_new_stages_replace_undecided_ones_for_events);
  g_test_add_func ("/analysis/spectrogram-is-of-a-central-eeg",
                   test_spectrogram_is_of_a_central_eeg);

  return g_test_run ();
}
