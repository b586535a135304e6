#include <glib/gstdio.h>

#include "core/library/somno-library-export.h"
#include "core/library/somno-search.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-server.h"
#include "tests/support/somno-test.h"

#define commit somno_test_library_commit
#define assert_stages somno_test_library_assert_stages

static gboolean
step (SomnoLibrary *library, SomnoStoredScoring *stored, SomnoLogAction action)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoEdit) edit =
      somno_library_step (library, SOMNO_TEST_ACTOR, stored, action, &error);

  g_assert_no_error (error);
  return edit != NULL;
}

static void
test_keeps_every_field (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) first = somno_test_library_add (library, "Patient A", "W2");
  g_autoptr (SomnoScoring) scoring = somno_test_proposal_new ("W?R");
  g_autoptr (SomnoStoredScoring) read = NULL;
  g_autoptr (SomnoEdit) difference = NULL;
  SomnoEvent event = somno_event_make_proposal (SOMNO_EVENT_HYPOPNEA, (SomnoSpan){ 5, 99 }, 0.7);
  GStatBuf status;

  event.text = (char *) "'); DROP TABLE events; -- 睡眠";
  event.reasons = (char *) "flow down";
  event.baseline = 1.25;
  event.hypopnea_kind = SOMNO_HYPOPNEA_CENTRAL;
  event.near_miss = TRUE;
  somno_scoring_add_event (scoring, &event);
  somno_scoring_set_n_minutes (scoring, 2);
  *somno_scoring_get_minute (scoring, 1) = (SomnoMinute){ 1, 1, .probability = 0.6f };
  scoring->origin = 7;
  scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1B;
  scoring->scored_families = SOMNO_FAMILY_BREATHING;

  read = somno_library_load_scoring (
      library,
      somno_library_add_scoring (library, SOMNO_TEST_ACTOR, first->study_id, scoring, NULL), NULL,
      NULL);
  difference = somno_edit_merge (read->scoring, scoring, SOMNO_EDIT_SCOPE_ALL);
  g_assert_true (somno_edit_is_empty (difference));
  g_assert_cmpint (read->scoring->origin, ==, 7);

  if (somno_test_is_on_server ())
    return;
  g_assert_no_errno (g_stat (somno_library_get_path (library), &status));
  g_assert_cmpint (status.st_mode & 077, ==, 0);
}

static void
test_undo_after_restart (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "222");
  gint64 id = stored->id;

  for (guint i = 0; i < 3; i++)
    commit (library, stored, somno_edit_set_stage (stored->scoring, i, SOMNO_STAGE_R));
  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));

  g_clear_pointer (&stored, somno_stored_scoring_free);
  g_clear_object (&library);
  library = somno_test_library_open ();
  stored = somno_library_load_scoring (library, id, NULL, NULL);

  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));
  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));
  g_assert_false (step (library, stored, SOMNO_LOG_UNDO));
  assert_stages (library, id, "222");
  g_assert_true (step (library, stored, SOMNO_LOG_REDO));
  g_assert_true (step (library, stored, SOMNO_LOG_REDO));
  assert_stages (library, id, "RR2");

  commit (library, stored, somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_W));
  g_assert_false (stored->can_redo);
  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));
  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));
  assert_stages (library, id, "R22");
}

static void
test_undo_passes_over_merge (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "22");
  g_autoptr (SomnoScoring) longer = somno_test_proposal_new ("3333");
  g_autoptr (GPtrArray) log = NULL;

  commit (library, stored, somno_edit_set_stage (stored->scoring, 0, SOMNO_STAGE_W));
  g_assert_true (
      somno_library_merge (library, SOMNO_TEST_ACTOR, stored, longer, SOMNO_EDIT_SCOPE_ALL, NULL));
  g_assert_true (step (library, stored, SOMNO_LOG_UNDO));
  assert_stages (library, stored->id, "2333");

  log = somno_library_read_log (library, stored->id, 0, 10, NULL);
  g_assert_cmpuint (log->len, ==, 4);
  g_assert_cmpstr (((SomnoLogEntry *) log->pdata[0])->text, ==, "Undone: Epoch 1: N2 changed to W");
  g_assert_cmpstr (((SomnoLogEntry *) log->pdata[1])->who, ==, "Model A");
}

static SomnoEdit *
make_random_edit (const SomnoScoring *scoring)
{
  gint64 id = g_test_rand_int_range (1, (int) scoring->last_event_id + 2);
  SomnoTime time = g_test_rand_int_range (0, 200) * SOMNO_SECOND;
  SomnoEvent event = somno_event_make (SOMNO_EVENT_APNEA, (SomnoSpan){ time, time + SOMNO_EPOCH });

  switch (g_test_rand_int_range (0, 8))
    {
    case 0:
      return somno_edit_add_event (scoring, &event);
    case 1:
      return somno_edit_move_event (scoring, id, event.span);
    case 2:
      return somno_edit_delete_event (scoring, id);
    case 3:
      return somno_edit_annotate_event (scoring, id, "seen");
    case 4:
      return somno_edit_set_mark (scoring, SOMNO_EVENT_LIGHTS_ON, time);
    case 5:
      return somno_edit_accept_rest (scoring, SOMNO_EDIT_SCOPE_ALL, NULL);
    default:
      return somno_edit_set_stage (scoring, g_test_rand_int_range (0, 9),
                                   g_test_rand_int_range (-1, SOMNO_N_STAGES));
    }
}

static char *
dump (SomnoLibrary *library, gint64 id)
{
  g_autoptr (SomnoStoredScoring) stored = somno_library_load_scoring (library, id, NULL, NULL);
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, "%d:", stored->scoring->scored_families);
  for (guint i = 0; i < stored->scoring->epochs->len; i++)
    g_string_append_printf (text, " %d/%d", somno_scoring_get_stage (stored->scoring, i),
                            somno_scoring_get_epoch (stored->scoring, i)->state);
  for (guint i = 0; i < stored->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (stored->scoring, i);

      g_string_append_printf (text, " %d@%g%s", event->type, somno_time_to_s (event->span.start),
                              event->text ?: "");
    }
  return g_string_free (text, FALSE);
}

static void
test_random_edits_undo (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W123RW");
  g_autofree char *start = dump (library, stored->id);
  g_autofree char *end = NULL;
  g_autofree char *undone = NULL;
  g_autofree char *redone = NULL;

  for (guint i = 0; i < 80; i++)
    commit (library, stored, make_random_edit (stored->scoring));
  end = dump (library, stored->id);

  while (step (library, stored, SOMNO_LOG_UNDO))
    continue;
  undone = dump (library, stored->id);
  while (step (library, stored, SOMNO_LOG_REDO))
    continue;
  redone = dump (library, stored->id);

  g_assert_cmpstr (undone, ==, start);
  g_assert_cmpstr (redone, ==, end);
}

static void
test_two_windows (void)
{
  g_autoptr (SomnoLibrary) first = somno_test_library_open ();
  g_autoptr (SomnoLibrary) second = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) mine = somno_test_library_add (first, "Patient A", "222");
  g_autoptr (SomnoStoredScoring) theirs = somno_library_load_scoring (second, mine->id, NULL, NULL);
  SomnoEvent event = somno_event_make (SOMNO_EVENT_AROUSAL, (SomnoSpan){ 0, SOMNO_SECOND });
  g_autoptr (SomnoEdit) stale = somno_edit_set_stage (mine->scoring, 0, SOMNO_STAGE_N1);
  g_autoptr (GError) error = NULL;
  gint64 stamp = somno_library_get_stamp (first);

  commit (second, theirs, somno_edit_set_stage (theirs->scoring, 0, SOMNO_STAGE_W));
  commit (second, theirs, somno_edit_add_event (theirs->scoring, &event));
  g_assert_cmpint (somno_library_get_stamp (first), !=, stamp);

  /* Both took the same free id for their event. */
  commit (first, mine, somno_edit_add_event (mine->scoring, &event));
  g_assert_cmpuint (mine->scoring->events->len, ==, 2);
  commit (second, theirs, somno_edit_set_stage (theirs->scoring, 2, SOMNO_STAGE_R));

  g_assert_false (
      somno_library_commit (first, somno_actor_named ("Scorer B"), mine, stale, &error));
  g_assert_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_CONFLICT);
  g_assert_cmpint (somno_scoring_get_stage (mine->scoring, 2), ==, SOMNO_STAGE_R);
  assert_stages (first, mine->id, "W2R");
}

static void
assert_study (SomnoLibrary *library, gint64 id, SomnoStudyStatus status, double efficiency_pct)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, id, NULL);

  g_assert_cmpint (study->status, ==, status);
  g_assert_cmpfloat (study->sleep_efficiency_pct, ==, efficiency_pct);
  g_assert_true (isnan (study->ahi));
}

static void
test_status_follows_edits (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W222");

  assert_study (library, stored->study_id, SOMNO_STUDY_NEW, 75);
  commit (library, stored, somno_edit_set_stage (stored->scoring, 1, SOMNO_STAGE_W));
  assert_study (library, stored->study_id, SOMNO_STUDY_IN_REVIEW, 50);
  commit (library, stored, somno_edit_accept_rest (stored->scoring, SOMNO_EDIT_SCOPE_ALL, NULL));
  assert_study (library, stored->study_id, SOMNO_STUDY_SCORED, 50);
}

static void
test_recognises_recordings (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoRecording) original = somno_test_recording_new ("a.edf", "Patient A", 4);
  g_autoptr (SomnoRecording) copy = somno_test_recording_new ("copy.edf", "Patient A", 4);
  g_autoptr (SomnoRecording) other = somno_test_recording_new ("b.edf", "Patient B", 4);
  g_autoptr (SomnoStudy) study =
      somno_library_add_study (library, SOMNO_TEST_ACTOR, original, NULL, NULL);
  g_autoptr (SomnoStudy) again = NULL;
  g_autoptr (SomnoStudy) moved = NULL;
  g_autoptr (GError) missing = NULL;
  g_autoptr (GError) mismatch = NULL;
  gboolean is_new;

  again = somno_library_add_study (library, SOMNO_TEST_ACTOR, copy, &is_new, NULL);
  g_assert_false (is_new);
  g_assert_cmpstr (again->path, ==, study->path);

  g_assert_no_errno (g_unlink (study->path));
  g_assert_null (somno_library_open_recording (library, study, &missing));
  g_assert_error (missing, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND);
  g_assert_false (
      somno_library_relink_study (library, SOMNO_TEST_ACTOR, study->id, other, &mismatch));
  g_assert_error (mismatch, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND);

  moved = somno_library_add_study (library, SOMNO_TEST_ACTOR, copy, NULL, NULL);
  g_assert_cmpint (moved->id, ==, study->id);
  g_assert_true (g_str_has_suffix (moved->path, "copy.edf"));

  g_assert_true (somno_library_remove_study (library, SOMNO_TEST_ACTOR, study->id, NULL));
  g_assert_cmpint (somno_library_find_study (library, copy, NULL), ==, 0);
  g_assert_true (g_file_test (moved->path, G_FILE_TEST_EXISTS));
}

static void
test_overrides_follow_layout (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) first = somno_test_library_add (library, "Patient A", "W");
  g_autoptr (SomnoStoredScoring) second = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  g_autoptr (SomnoRecording) recording = NULL;
  SomnoChannelOverride override = { 1, SOMNO_ROLE_THORAX };

  g_assert_true (
      somno_library_set_overrides (library, SOMNO_TEST_ACTOR, first->study_id, &override, 1, NULL));
  second = somno_test_library_add (library, "Patient B", "W");
  study = somno_library_get_study (library, second->study_id, NULL);
  recording = somno_library_open_recording (library, study, NULL);
  g_assert_cmpint (somno_recording_get_channel (recording, 1)->role, ==, SOMNO_ROLE_THORAX);
}

static void
test_table_and_search (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (SomnoStoredScoring) stored = somno_test_library_add (library, "Patient A", "W2");
  SomnoPatient patient = { (char *) "=Pätient,A", (char *) "C-17", (char *) "1924-03-15",
                           (char *) "F" };
  g_autofree char *path = somno_test_scratch_path ("table.csv");
  g_auto (GStrv) words = somno_search_split (" c-17  PATIENT ");
  g_auto (GStrv) other_words = somno_search_split ("patient c-18");
  g_autoptr (GPtrArray) studies = NULL;
  g_autofree char *search_text = NULL;
  g_autofree char *named = NULL;
  g_autofree char *anonymous = NULL;

  g_assert_true (
      somno_library_set_patient (library, SOMNO_TEST_ACTOR, stored->study_id, &patient, NULL));
  studies = somno_library_list_studies (library, NULL);
  g_assert_cmpint (somno_study_get_age (studies->pdata[0]), ==, 99);
  search_text = somno_study_get_search_text (studies->pdata[0]);
  g_assert_true (somno_search_matches (words, search_text));
  g_assert_false (somno_search_matches (other_words, search_text));

  g_assert_true (somno_studies_write_csv (studies, path, TRUE, NULL));
  g_assert_true (g_file_get_contents (path, &named, NULL, NULL));
  g_assert_nonnull (strstr (named, "\n1,\"'=Pätient,A\",C-17,1924-03-15,2024-03-14,"));

  g_assert_true (somno_studies_write_csv (studies, path, FALSE, NULL));
  g_assert_true (g_file_get_contents (path, &anonymous, NULL, NULL));
  g_assert_cmpstr (strchr (anonymous, '\n'), ==, "\n1,90,F,new,,0.5,50,4.5,0\n");
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/library/keeps-every-field-in-a-private-file", test_keeps_every_field);
  g_test_add_func ("/library/undo-and-redo-survive-a-restart", test_undo_after_restart);
  g_test_add_func ("/library/undo-passes-over-a-merge", test_undo_passes_over_merge);
  g_test_add_func ("/library/random-edits-undo-and-redo", test_random_edits_undo);
  g_test_add_func ("/library/two-windows-lose-no-edit", test_two_windows);
  g_test_add_func ("/library/status-and-indices-follow-edits", test_status_follows_edits);
  g_test_add_func ("/library/recognises-copied-and-moved-recordings", test_recognises_recordings);
  g_test_add_func ("/library/overrides-follow-the-layout", test_overrides_follow_layout);
  g_test_add_func ("/library/table-is-safe-and-searchable", test_table_and_search);
  return g_test_run ();
}
