/* The library at 1,000 and 10,000 studies, and at 10,000 and 100,000 edits of one night. The
 * studies and edits that make up the size are copied inside SQLite; what is timed goes through the
 * functions that the window calls, with every commit synced to the disk. */

#include <glib/gstdio.h>

#include "core/exchange/somno-beside.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-listing.h"
#include "core/library/somno-stored-scoring.h"
#include "core/report/somno-report.h"
#include "tests/support/somno-bench-study.h"
#include "tests/support/somno-bench.h"
#include "tests/support/somno-test-library.h"

#define N_RUNS 5
#define N_EDIT_RUNS 50
#define LOG_PAGE 200
#define LIST_PAGE 50

typedef struct
{
  SomnoLibrary *library;
  SomnoStoredScoring *stored;
  SomnoStudyQuery query;
  guint n_edits;
} Bench;

static void
require (gboolean succeeded)
{
  if (!succeeded)
    g_error ("The library failed");
}

static void
list (gpointer data)
{
  Bench *bench = data;
  g_autoptr (SomnoListing) listing =
      somno_library_list_work (bench->library, SOMNO_TEST_ACTOR, &bench->query, NULL);

  require (listing != NULL && listing->studies->len > 0);
}

static void
edit (gpointer data)
{
  Bench *bench = data;
  const SomnoScoring *scoring = bench->stored->scoring;
  guint epoch = bench->n_edits++ % scoring->epochs->len;
  g_autoptr (SomnoEdit) change = somno_edit_set_stage (
      scoring, epoch, (somno_scoring_get_stage (scoring, epoch) + 1) % SOMNO_N_STAGES);

  require (somno_library_commit (bench->library, SOMNO_TEST_ACTOR, bench->stored, change, NULL));
}

static void
undo (gpointer data)
{
  Bench *bench = data;
  g_autoptr (SomnoEdit) undone =
      somno_library_step (bench->library, SOMNO_TEST_ACTOR, bench->stored, SOMNO_LOG_UNDO, NULL);

  require (undone != NULL);
}

static void
reopen (gpointer data)
{
  Bench *bench = data;
  g_autoptr (SomnoLibrary) library =
      somno_library_open (somno_library_get_path (bench->library), NULL);
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_scoring (library, bench->stored->id, NULL, NULL);
  g_autoptr (GPtrArray) log = somno_library_read_log (library, stored->id, 0, LOG_PAGE, NULL);

  require (log->len == LOG_PAGE);
}

static void
compute_indices (gpointer data)
{
  const SomnoStoredScoring *stored = ((Bench *) data)->stored;

  require (somno_indices_compute (stored->scoring, stored->recording, NULL).ahi > 0);
}

static void
write_report (gpointer data)
{
  Bench *bench = data;
  /* A copy has none of the measurements of the run before. */
  g_autoptr (SomnoRecording) recording =
      somno_recording_with_overrides (bench->stored->recording, NULL, 0);
  g_autoptr (SomnoReportSignals) signals = somno_report_signals_new (recording, NULL, NULL);
  g_autoptr (SomnoReport) report =
      somno_report_load (bench->library, bench->stored->study_id, signals, NULL);
  g_autoptr (GBytes) pdf = somno_report_get_pdf (report, bench->library, NULL);

  require (pdf != NULL);
}

#define NUMBERS_AFTER(table)                                                                       \
  "WITH RECURSIVE numbers (n) AS (SELECT max (id) + 1 FROM " table                                 \
  " UNION ALL SELECT n + 1 FROM numbers WHERE n < ?1) "

static void
grow (Bench *bench, int n_studies, int n_edits)
{
  g_autoptr (SomnoTransaction) transaction =
      somno_transaction_begin (bench->library, SOMNO_WRITING);
  gint64 last_edit = bench->stored->revision;

  somno_sql_run (
      transaction,
      NUMBERS_AFTER (
          "studies") "INSERT INTO studies (path, fingerprint, layout, date,"
                     " start_clock_us, duration_us, synthetic, patient_name, patient_code, birth_date,"
                     " sex, ahi) SELECT path, n, layout, date, 0, duration_us, 1, 'Patient ' || n, n,"
                     " '1970-01-01', 'F', n % 60 FROM numbers, studies WHERE id = 1",
      "i", n_studies);
  somno_sql_run (transaction,
                 NUMBERS_AFTER ("edits") "INSERT INTO edits SELECT n, scoring_id, time_s, who,"
                                         " action, kind, n, NULL FROM numbers, edits WHERE id = ?2",
                 "il", n_edits, last_edit);
  somno_sql_run (transaction,
                 "INSERT INTO edit_outlines SELECT id, is_new, proposed_by, scored_families,"
                 " hypopnea_rule, origin_us, n_epochs, n_minutes FROM edits, edit_outlines"
                 " WHERE id > ?1 AND edit_id = ?1",
                 "l", last_edit);
  somno_sql_run (
      transaction,
      "INSERT INTO edit_epochs SELECT id, number, is_new, stage, proposed, state, bulk,"
      " p_w, p_n1, p_n2, p_n3, p_r FROM edits, edit_epochs WHERE id > ?1 AND edit_id = ?1",
      "l", last_edit);
  require (somno_transaction_end (transaction, NULL));
}

static void
measure (Bench *bench, const char *what, const char *size, void (*func) (gpointer), guint n_runs,
         const char *target)
{
  g_autofree char *row = g_strdup_printf ("%s, %s", what, size);

  somno_bench_row (row, 1000 * somno_bench_time_s (func, bench, n_runs), "ms", target);
}

/* The first listing also prepares the new rows, once. */
static void
measure_list (Bench *bench, const char *studies)
{
  bench->query = (SomnoStudyQuery){ .severity = SOMNO_SEVERITY_NOT_APPLICABLE, .limit = LIST_PAGE };
  measure (bench, "Worklist: index new studies", studies, list, 1, NULL);
  measure (bench, "Worklist: mine first", studies, list, N_RUNS, "≤ 200 ms");
  bench->query.order = SOMNO_ORDER_PATIENT;
  measure (bench, "Worklist: by patient", studies, list, N_RUNS, "≤ 200 ms");
  bench->query.order = SOMNO_ORDER_MINE_FIRST;
  bench->query.words = "patient 777";
  measure (bench, "Worklist: search", studies, list, N_RUNS, "≤ 200 ms");
  bench->query.words = "p";
  measure (bench, "Worklist: search that all match", studies, list, N_RUNS, "≤ 200 ms");
}

static void
measure_at (Bench *bench, int n_studies, const char *studies, const char *edits)
{
  edit (bench);
  grow (bench, n_studies, 10 * n_studies);
  measure_list (bench, studies);
  measure (bench, "Library: save an edit", edits, edit, N_EDIT_RUNS, NULL);
  measure (bench, "Library: undo", edits, undo, N_EDIT_RUNS, NULL);
  measure (bench, "Library: open a scoring and its log", edits, reopen, N_RUNS, NULL);
}

int
main (void)
{
  g_autofree char *night_path = somno_bench_study_path (8);
  g_autofree char *path = somno_bench_cache_path ("library.db");
  g_autoptr (SomnoRecording) recording = somno_recording_open (night_path, NULL);
  g_autoptr (SomnoScoring) truth = somno_scoring_read_beside (recording, NULL, NULL, NULL);
  g_autoptr (SomnoStudy) study = NULL;
  Bench bench = { 0 };

  g_unlink (path);
  bench.library = somno_library_open (path, NULL);
  study = somno_library_add_study (bench.library, SOMNO_TEST_ACTOR, recording, NULL, NULL);
  bench.stored =
      somno_library_load_clinical (bench.library, SOMNO_TEST_ACTOR, study->id, recording, NULL);
  require (somno_library_merge (bench.library, SOMNO_TEST_ACTOR, bench.stored, truth,
                                SOMNO_EDIT_SCOPE_ALL, NULL));

  measure (&bench, "Indices after an edit", "8 h", compute_indices, N_EDIT_RUNS, NULL);
  measure (&bench, "Report from signals to PDF", "8 h", write_report, 3, NULL);
  measure_at (&bench, 1000, "1,000 studies", "10,000 edits");
  measure_at (&bench, 10000, "10,000 studies", "100,000 edits");
  edit (&bench);
  grow (&bench, 100000, 0);
  measure_list (&bench, "100,000 studies");

  somno_stored_scoring_free (bench.stored);
  g_object_unref (bench.library);
  g_unlink (path);
  return 0;
}
