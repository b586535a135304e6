/* What is found in a night besides its stages and events, on the 8 h study. */

#include "core/measure/patterns/somno-patterns.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-quality.h"
#include "core/model/beats/somno-beats.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"

#define N_RUNS 3

static void
find_heartbeats (gpointer study)
{
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (study);

  somno_heartbeats_unref (somno_heartbeats_detect (recording, NULL, NULL));
}

static void
find_patterns (gpointer study)
{
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (study);

  somno_patterns_unref (somno_patterns_detect (recording, NULL, NULL));
}

static void
assess_quality (gpointer study)
{
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (study);

  somno_quality_unref (somno_quality_assess (recording, 0, NULL, NULL));
}

static void
screen_minutes (gpointer study)
{
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (study);
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);

  if (!somno_model_propose (model, recording, scoring, NULL, NULL, NULL))
    g_error ("The study’s minutes could not be screened");
}

static void
explain_minute (gpointer explainer)
{
  somno_explanation_free (
      somno_explainer_explain (explainer, 200, 1, SOMNO_RELEVANCE_EPSILON, NULL));
}

int
main (void)
{
  g_autofree char *path = somno_bench_study_path (8);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_APNEA, NULL);
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);

  somno_bench_row ("Heartbeats, 8 h", somno_bench_time_s (find_heartbeats, recording, N_RUNS), "s",
                   NULL);
  somno_bench_row ("Apnea minutes with their heartbeats, 8 h",
                   somno_bench_time_s (screen_minutes, recording, N_RUNS), "s", NULL);
  somno_bench_row ("Relevance of one minute",
                   1000 * somno_bench_time_s (explain_minute, explainer, N_RUNS), "ms", NULL);
  somno_bench_row ("Patterns, 8 h", somno_bench_time_s (find_patterns, recording, N_RUNS), "s",
                   NULL);
  somno_bench_row ("Signal quality, 8 h", somno_bench_time_s (assess_quality, recording, N_RUNS),
                   "s", NULL);
  return 0;
}
