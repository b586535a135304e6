#include <glib/gstdio.h>

#include "core/base/somno-memory.h"
#include "core/model/somno-follower.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

typedef struct
{
  SomnoExplainer *explainer;
  guint epoch;
} Paging;

static void
stage (gpointer study)
{
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (study);

  somno_scoring_free (somno_test_stage (recording, NULL));
}

static void
explain_next (gpointer data)
{
  Paging *paging = data;

  somno_explanation_free (somno_explainer_explain (
      paging->explainer, paging->epoch++, SOMNO_PROPOSED_CLASS, SOMNO_RELEVANCE_EPSILON, NULL));
}

static void
measure_study (const char *path)
{
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (path);
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_STAGES, NULL);
  g_autoptr (SomnoExplainer) explainer = somno_explainer_new (model, night, NULL);

  somno_bench_row ("Staging the 8 h study", somno_bench_time_s (stage, recording, 5), "s",
                   "≤ 0.5 s");
  somno_bench_row ("Explaining an epoch of it",
                   1000 * somno_bench_time_s (explain_next, &(Paging){ explainer, 400 }, 31), "ms",
                   NULL);
}

typedef struct
{
  const char *path;
  const char *parts;
} Call;

static void
run_score (gpointer data)
{
  const Call *call = data;
  g_autofree char *folder = somno_bench_cache_path ("staged");
  g_auto (SomnoTestRun) run =
      somno_test_cli ("score", call->path, "--out", folder, "--only", call->parts, NULL);

  g_assert_cmpint (run.status, ==, 0);
}

static void
compare_with_yasa (const char *path)
{
  double with_events_s = somno_bench_time_s (run_score, &(Call){ path, "stages,events" }, 9);
  double stages_s = somno_bench_time_s (run_score, &(Call){ path, "stages" }, 9);
  g_autofree char *peer =
      somno_bench_run_peer ((const char *[]){ "stage_with_yasa.py", path, NULL });

  somno_bench_row ("Staging the real night, as a whole process", stages_s, "s", NULL);
  if (peer != NULL)
    somno_bench_row ("  times faster than YASA without its imports",
                     g_ascii_strtod (peer, NULL) / stages_s, "×", "≥ 10");
  somno_bench_row ("  with its arousals", with_events_s, "s", NULL);
}

/* The file grows by one epoch at a time, so each provisional stage is from past signal only. */
static void
follow_real_night (const char *source)
{
  g_autofree char *path = somno_bench_cache_path ("live.edf");
  g_autoptr (SomnoRecording) recording = somno_test_open_recording (source);
  g_autoptr (SomnoScoring) expert = somno_test_read_beside (recording);
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  g_autoptr (SomnoTestReplay) replay = somno_test_replay_new (source, path);
  g_autoptr (SomnoFollower) follower = somno_follower_new (path, model, 0);
  SomnoAgreement provisional = somno_agreement_make (SOMNO_N_STAGES);
  gint64 longest = 0;

  for (guint epoch = 0; epoch < expert->epochs->len; epoch++)
    {
      gint64 start = g_get_monotonic_time ();

      somno_test_replay_write_until (replay, (epoch + 1) * SOMNO_EPOCH);
      somno_follower_poll (follower, NULL);
      longest = MAX (longest, g_get_monotonic_time () - start);
      somno_agreement_add_stages (
          &provisional, somno_scoring_get_stage (expert, epoch),
          somno_scoring_get_stage (somno_follower_get_scoring (follower), epoch));
    }
  g_remove (path);

  somno_bench_row ("Following the real night: the longest wait for a stage",
                   somno_time_to_s (longest), "s", "≤ 1 s");
  somno_bench_row ("  provisional stages that are the expert's",
                   100 * somno_agreement_get_accuracy (&provisional), "%", NULL);
  somno_bench_row ("  their kappa", somno_agreement_get_kappa (&provisional), "", NULL);
}

int
main (void)
{
  const char *data = g_getenv ("SOMNOSCORE_TEST_DATA");
  g_autofree char *study = somno_bench_study_path (8);
  g_autofree char *folder = g_canonicalize_filename (data != NULL ? data : ".", NULL);
  g_autofree char *night = g_build_filename (folder, SOMNO_TEST_REAL_NIGHT, NULL);

  somno_memory_keep_large_blocks ();
  measure_study (study);
  if (g_file_test (night, G_FILE_TEST_EXISTS))
    {
      compare_with_yasa (night);
      follow_real_night (night);
    }

  return 0;
}
