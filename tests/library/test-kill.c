/* Processes that work on one library are killed at random moments, or run at once. A server is
 * killed with half of them. With
 * `-m thorough` there are 200 kills. */

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-signed-report.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-server.h"
#include "tests/support/somno-test.h"

#define N_EPOCHS 120
#define N_IMPORTED_EVENTS 60
#define PDF_SIZE 60000
#define JOBS_IN_CYCLE 8
#define IMPORT_JOB 3
#define SIGNING_JOB 7
#define LONGEST_LIFE_US 40000

static gint64
add_night (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *stages = g_strnfill (N_EPOCHS, 'W');
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", stages);

  return stored->id;
}

/* The edit of job @number; NULL when the job is to sign. */
static SomnoEdit *
make_edit (const SomnoScoring *scoring, gint64 number)
{
  guint epoch = (guint) (number * 37 % N_EPOCHS);
  g_autofree char *stages = g_strnfill (N_EPOCHS, "W123R"[number % SOMNO_N_STAGES]);
  g_autoptr (SomnoScoring) imported = somno_test_scoring_new (stages);

  if (number % JOBS_IN_CYCLE == SIGNING_JOB)
    return NULL;
  if (number % JOBS_IN_CYCLE != IMPORT_JOB)
    return somno_edit_set_stage (scoring, epoch,
                                 (somno_scoring_get_stage (scoring, epoch) + 1) % SOMNO_N_STAGES);

  for (guint i = 0; i < N_IMPORTED_EVENTS; i++)
    somno_test_scoring_add_event (imported, SOMNO_EVENT_APNEA, 40 * i, 40 * i + 15);
  return somno_edit_replace (scoring, imported);
}

static gboolean
sign (SomnoLibrary *library, const SomnoStoredScoring *stored, guint version)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, stored->study_id, NULL);
  g_autoptr (GBytes) pdf = g_bytes_new_take (g_malloc0 (PDF_SIZE), PDF_SIZE);
  SomnoSignature signature = { version, (char *) "Physician A" };

  return study != NULL
         && somno_library_add_signed_report (library, SOMNO_TEST_ACTOR, study, stored->scoring,
                                             &signature, "{}", pdf, NULL);
}

static G_NORETURN void
work_until_killed (gint64 scoring_id, gint64 first_job, int confirmations)
{
  SomnoLibrary *library = somno_test_library_open ();
  SomnoStoredScoring *stored = somno_library_load_scoring (library, scoring_id, NULL, NULL);

  for (gint64 number = first_job;; number++)
    {
      SomnoEdit *edit = make_edit (stored->scoring, number);

      /* This changes nothing unless the study is signed. */
      somno_library_amend (library, SOMNO_TEST_ACTOR, stored->study_id, "More edits", NULL);
      if (edit != NULL ? !somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, NULL)
                       : !sign (library, stored, (guint) (number / JOBS_IN_CYCLE) + 1))
        {
          /* Only the loss of the server may stop it. */
          g_assert_true (somno_test_is_on_server ());
          pause ();
        }
      g_assert_cmpint (write (confirmations, "", 1), ==, 1);
    }
}

/* Returns how many jobs the worker confirmed. */
static gint64
run_and_kill (gint64 scoring_id, gint64 first_job)
{
  gint64 n_confirmed = 0;
  int ends[2];
  int status;
  pid_t worker;
  char byte;

  g_assert_no_errno (pipe (ends));
  worker = fork ();
  g_assert_cmpint (worker, >=, 0);
  if (worker == 0)
    work_until_killed (scoring_id, first_job, ends[1]);
  close (ends[1]);

  /* Some die while opening the library; the rest once they are at work. */
  if (g_test_rand_int_range (0, 8) > 0)
    n_confirmed += read (ends[0], &byte, 1);
  g_usleep ((gulong) g_test_rand_int_range (0, LONGEST_LIFE_US));
  if (somno_test_is_on_server () && n_confirmed > 0 && g_test_rand_bit ())
    somno_test_server_crash ();
  g_assert_no_errno (kill (worker, SIGKILL));
  g_assert_cmpint (waitpid (worker, &status, 0), ==, worker);
  g_assert_true (WIFSIGNALED (status) && WTERMSIG (status) == SIGKILL);

  while (read (ends[0], &byte, 1) == 1)
    n_confirmed++;
  close (ends[0]);
  if (somno_test_is_on_server ())
    somno_test_server_start (NULL);
  return n_confirmed;
}

static gint64
ask (SomnoLibrary *library, const char *sql)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_READING);
  gint64 answer = somno_sql_get (transaction, sql, "");

  g_assert_true (somno_transaction_end (transaction, NULL));
  return answer;
}

static void
test_kills (void)
{
  gint64 scoring_id = add_night ();
  g_autofree char *blank = g_strnfill (N_EPOCHS, 'W');
  g_autoptr (SomnoScoring) expected = somno_test_proposal_new (blank);
  gint64 n_done = 0;

  for (guint round = 0; round < (g_test_thorough () ? 200 : 10); round++)
    {
      gint64 n_confirmed = n_done + run_and_kill (scoring_id, n_done);
      g_autoptr (SomnoLibrary) library = somno_test_library_open ();
      /* A commit that was sent before the kill ends before a writer has its turn. */
      gboolean has_settled =
          somno_library_set_setting (library, SOMNO_TEST_ACTOR, "round", "", NULL);
      gint64 n_reports = ask (library, "SELECT count (*) FROM reports");
      gint64 n_kept = ask (library, "SELECT count (*) - 1 FROM edits") + n_reports;
      g_autofree char *stages = NULL;

      g_assert_true (has_settled && somno_library_check (library, NULL, NULL));
      g_assert_cmpint (n_kept, >=, n_confirmed);
      g_assert_cmpint (n_kept, <=, n_confirmed + 1);

      for (; n_done < n_kept; n_done++)
        {
          g_autoptr (SomnoEdit) edit = make_edit (expected, n_done);

          if (edit != NULL)
            somno_edit_apply (edit, expected);
        }

      stages = somno_test_scoring_spell (expected);
      somno_test_library_assert_stages (library, scoring_id, stages);
      g_assert_cmpint (ask (library, "SELECT count (*) FROM scorings"), ==, 1 + n_reports);
      g_assert_cmpint (ask (library, "SELECT count (*) FROM events"), ==,
                       expected->events->len * (1 + n_reports));
    }

  g_test_message ("%" G_GINT64_FORMAT " jobs were done", n_done);
}

static void
stage_every_other_epoch (SomnoLibrary *library, gint64 scoring_id, guint first)
{
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_scoring (library, scoring_id, NULL, NULL);

  for (guint epoch = first; epoch < N_EPOCHS; epoch += 2)
    somno_test_library_commit (library, stored,
                               somno_edit_set_stage (stored->scoring, epoch, SOMNO_STAGE_R));
}

static void
test_two_processes (void)
{
  gint64 scoring_id = add_night ();
  g_autofree char *all_rem = g_strnfill (N_EPOCHS, 'R');
  pid_t other = fork ();
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  int status;

  g_assert_cmpint (other, >=, 0);
  stage_every_other_epoch (library, scoring_id, other == 0 ? 1 : 0);
  if (other == 0)
    _exit (0);

  g_assert_cmpint (waitpid (other, &status, 0), ==, other);
  g_assert_cmpint (status, ==, 0);
  somno_test_library_assert_stages (library, scoring_id, all_rem);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/kill/every-confirmed-edit-import-and-signature-is-kept", test_kills);
  g_test_add_func ("/kill/two-processes-at-once-lose-no-edit", test_two_processes);
  return g_test_run ();
}
