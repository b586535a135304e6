/* The detectors and the whole analysis: their speed, and their agreement on demo nights. */

#include <glib/gstdio.h>
#include <sys/resource.h>

#include "core/demo/somno-demo.h"
#include "core/exchange/somno-exchange.h"
#include "core/practice/somno-event-match.h"
#include "core/study/somno-analyser.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"
#include "tests/support/somno-test.h"

#define PEER_HOURS 3
#define LONG_HOURS 80

typedef struct
{
  SomnoRecording *recording;
  const SomnoScoring *existing;
  SomnoAnalysis *analysis;
} Work;

static void
analyse (gpointer data)
{
  Work *work = data;
  g_autoptr (SomnoRecording) recording = somno_bench_unmeasured (work->recording);
  g_autoptr (GError) error = NULL;

  g_clear_pointer (&work->analysis, somno_analysis_free);
  work->analysis = somno_analyser_run (&(SomnoAnalyser){ 0 }, recording, SOMNO_ANALYSIS_EVENTS,
                                       work->existing, NULL, &error);
  g_assert_no_error (error);
}

static void
work_clear (Work *work)
{
  g_clear_object (&work->recording);
  g_clear_pointer (&work->analysis, somno_analysis_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Work, work_clear)

static void
run_score (gpointer path)
{
  g_autofree char *folder = somno_bench_cache_path ("scored");
  g_auto (SomnoTestRun) run = somno_test_cli ("score", path, "--out", folder, NULL);

  g_assert_cmpint (run.status, ==, 0);
}

/* The largest of any child so far, which is why the smaller study comes first. */
static double
get_peak_child_mb (void)
{
  struct rusage usage;

  getrusage (RUSAGE_CHILDREN, &usage);
  return usage.ru_maxrss / 1024.0;
}

static void
measure_speed (void)
{
  g_autofree char *path = somno_bench_study_path (8);
  g_autofree char *long_path = NULL;
  g_auto (Work) work = { somno_recording_open (path, NULL) };
  double whole_s = somno_bench_time_s (run_score, path, 3);

  somno_bench_row ("Complete analysis of 8 h, as a process", whole_s, "s", "≤ 3 s");
  somno_bench_row ("Its memory", get_peak_child_mb (), "MB", "≤ 300 MB");
  somno_bench_row ("All event detectors, 8 h", somno_bench_time_s (analyse, &work, 3), "s",
                   "≤ 2 s");

  if (g_getenv ("SOMNOSCORE_BENCH_LONG") == NULL)
    return;

  long_path = somno_bench_study_path (LONG_HOURS);
  somno_bench_row ("Complete analysis of 80 h, over that of 8 h",
                   somno_bench_time_s (run_score, long_path, 1) / whole_s, "×", "≤ 10×");
  somno_bench_row ("Its memory", get_peak_child_mb (), "MB", NULL);
  g_unlink (long_path);
}

/* Hides every channel but the five that the peer is given. */
static SomnoRecording *
open_breathing_channels (const char *path)
{
  g_autoptr (SomnoRecording) whole = somno_recording_open (path, NULL);
  g_autoptr (GArray) overrides = g_array_new (FALSE, FALSE, sizeof (SomnoChannelOverride));

  for (guint i = 0; i < somno_recording_get_n_channels (whole); i++)
    {
      SomnoRole role = somno_recording_get_channel (whole, i)->role;
      SomnoChannelOverride hidden = { i, SOMNO_ROLE_OTHER };

      if (role < SOMNO_ROLE_THERMAL_FLOW || role > SOMNO_ROLE_SPO2)
        g_array_append_val (overrides, hidden);
    }

  return somno_recording_with_overrides (whole, (SomnoChannelOverride *) overrides->data,
                                         overrides->len);
}

static void
print_f1 (const char *night, const char *what, const SomnoScoring *reference,
          const SomnoScoring *other)
{
  g_autofree char *title = g_strdup_printf ("Apneas and hypopneas, %s: F1 of %s", night, what);
  SomnoEventMatch match = somno_event_match (
      reference, other, somno_event_types_with (SOMNO_TRAIT_IN_AHI), SOMNO_SPAN_ALL);

  somno_bench_row (title, somno_event_match_get_f1 (&match), "", NULL);
}

/* The detectors take decided events as given, so they must not be shown the true ones. */
static SomnoScoring *
copy_stages (const SomnoScoring *truth)
{
  SomnoScoring *staged = somno_scoring_copy (truth);

  g_array_set_size (staged->events, 0);
  return staged;
}

/* Neither side gets the EEG, so both miss the hypopneas that only an arousal makes count. */
static void
compare_with_peer (const char *night, SomnoDemoFaults faults)
{
  SomnoDemoOptions options = { .seed = 21, .duration = PEER_HOURS * SOMNO_HOUR, .faults = faults };
  g_autofree char *path = somno_bench_cache_path ("peer.edf");
  g_autofree char *stages = somno_bench_cache_path ("peer.stages.csv");
  g_autofree char *events = somno_bench_cache_path ("psgscoring.events.csv");
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, NULL);
  g_autoptr (SomnoScoring) staged = copy_stages (truth);
  g_auto (Work) work = { open_breathing_channels (path), staged };
  double own_s = somno_bench_time_s (analyse, &work, 3);
  const char *arguments[] = { "psgscoring_events.py", path, stages, events, NULL };
  g_autofree char *peer_s = somno_bench_run_peer (arguments);
  g_autofree char *title =
      g_strdup_printf ("Respiratory scoring, %s: faster than psgscoring", night);
  g_autoptr (SomnoScoring) peers =
      peer_s != NULL ? somno_scoring_read (events, NULL, NULL, NULL) : NULL;

  print_f1 (night, "ours against the truth", truth, work.analysis->scoring);
  if (peers == NULL)
    return;

  print_f1 (night, "psgscoring against the truth", truth, peers);
  print_f1 (night, "psgscoring against ours", work.analysis->scoring, peers);
  somno_bench_row (title, g_ascii_strtod (peer_s, NULL) / own_s, "×", "≥ 10×");
}

int
main (void)
{
  measure_speed ();
  compare_with_peer ("clean demo", 0);
  compare_with_peer ("faulty demo", SOMNO_DEMO_FAULTS_ALL);
  return 0;
}
