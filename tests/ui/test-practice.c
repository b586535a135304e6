#include "core/exchange/somno-beside.h"
#include "core/library/somno-practice-history.h"
#include "core/practice/somno-exam.h"
#include "tests/support/somno-test-library.h"
#include "tests/ui/somno-window-test.h"
#include "ui/practice/somno-practice-view.h"
#include "ui/practice/somno-result-view.h"
#include "ui/traces/somno-heatmap-view.h"

#define PATIENT "Patient Zed"
#define N_WRONG 3

typedef struct
{
  SomnoWindow *window;
  SomnoDocument *document;
  SomnoScoring *truth;
} Fixture;

/* Opens a night of a named patient whose true scoring is its reference, and goes to Practice. */
static void
set_up (Fixture *fixture, gconstpointer n_minutes)
{
  g_autofree char *path = somno_window_test_write_demo (GPOINTER_TO_UINT (n_minutes));
  SomnoPatient patient = { (char *) PATIENT, (char *) "", (char *) "", (char *) "", NAN, NAN };
  g_autoptr (SomnoLibrary) library = NULL;
  gint64 study_id;

  fixture->window = somno_window_test_new ();
  fixture->document = somno_window_test_open (fixture->window, path);
  fixture->truth = somno_scoring_read_beside (somno_document_get_recording (fixture->document),
                                              NULL, NULL, NULL);
  library = somno_test_library_open ();
  study_id = somno_document_get_study (fixture->document)->id;
  somno_library_set_patient (library, SOMNO_TEST_ACTOR, study_id, &patient, NULL);
  somno_library_set_reference (
      library, SOMNO_TEST_ACTOR, study_id,
      somno_library_add_scoring (library, SOMNO_TEST_ACTOR, study_id, fixture->truth, NULL), NULL);
  somno_document_refresh (fixture->document);
  somno_window_test_wait_for_saving (fixture->document);
  g_assert_true (somno_window_test_shows (fixture->window, PATIENT));

  somno_window_test_xdotool ("key alt+4");
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, "Start here"));
}

/* Whatever was practised, nobody has touched the clinical scoring. */
static void
tear_down (Fixture *fixture, gconstpointer data)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (GPtrArray) studies = somno_library_list_studies (library, NULL);

  g_assert_cmpint (((SomnoStudy *) studies->pdata[0])->status, ==, SOMNO_STUDY_NEW);
  somno_scoring_free (fixture->truth);
  somno_window_test_close (fixture->window);
}

static gpointer
find (Fixture *fixture, GType type)
{
  return somno_window_test_find (fixture->window, type);
}

static void
await_text (Fixture *fixture, const char *text)
{
  SOMNO_WAIT_UNTIL (somno_window_test_shows (fixture->window, text));
}

static SomnoPracticeSession *
begin (Fixture *fixture, const char *keys)
{
  somno_window_test_paint (GTK_WIDGET (fixture->window));
  somno_window_test_xdotool ("key %s", keys);
  SOMNO_WAIT_UNTIL (find (fixture, SOMNO_TYPE_PRACTICE_VIEW) != NULL);
  somno_window_test_paint (GTK_WIDGET (fixture->window));
  return somno_practice_view_get_session (find (fixture, SOMNO_TYPE_PRACTICE_VIEW));
}

/* Types the true stages of the epochs from @first up to @end, but for the night's first few. */
static void
type_stages (Fixture *fixture, guint first, guint end)
{
  g_autoptr (GString) keys = g_string_new (NULL);

  for (guint epoch = first; epoch < end; epoch++)
    g_string_append_printf (keys, "%d",
                            (somno_scoring_get_stage (fixture->truth, epoch) + (epoch < N_WRONG))
                                % SOMNO_N_STAGES);

  somno_window_test_xdotool ("type --delay 1 %s", keys->str);
}

static void
assert_blind (Fixture *fixture)
{
  static const char *const giveaways[] = { PATIENT, "Proposed", "AHI",         "reference",
                                           "Right", "Rule for", "epoch before" };

  for (gsize i = 0; i < G_N_ELEMENTS (giveaways); i++)
    g_assert_false (somno_window_test_shows (fixture->window, giveaways[i]));
  g_assert_cmpstr (gtk_window_get_title (GTK_WINDOW (fixture->window)), ==, "Somnoscore");
  g_assert_null (find (fixture, SOMNO_TYPE_HEATMAP_VIEW));
  g_assert_null (find (fixture, ADW_TYPE_VIEW_SWITCHER));
}

static void
confirm_dialog (void)
{
  GtkWidget *dialog = NULL;

  for (gint64 deadline = g_get_monotonic_time () + G_TIME_SPAN_MINUTE; dialog == NULL;)
    {
      g_autoptr (GList) windows = gtk_window_list_toplevels ();

      for (GList *window = windows; window != NULL; window = window->next)
        if (ADW_IS_MESSAGE_DIALOG (window->data))
          dialog = window->data;
      somno_window_test_iterate (deadline, "a dialog");
    }

  adw_message_dialog_response (ADW_MESSAGE_DIALOG (dialog), "confirm");
  gtk_window_destroy (GTK_WINDOW (dialog));
}

static void
test_exam_from_start_to_result (Fixture *fixture, gconstpointer data)
{
  g_autofree char *trainee = g_strdup (somno_actor_get_default ().name);
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autoptr (GPtrArray) history = NULL;
  SomnoPracticeSession *session = begin (fixture, "alt+x");
  const SomnoPractice *exam;

  /* Other pages are out of reach, and an unfinished exam cannot be handed in. */
  somno_window_test_xdotool ("key alt+1 ctrl+l ctrl+Return h shift+Right alt+Right c Escape");
  type_stages (fixture, 0, 50);
  await_text (fixture, "50 of 200 staged");
  assert_blind (fixture);
  g_assert_true (somno_practice_session_is_blind (session));

  somno_window_test_xdotool ("key Escape");
  await_text (fixture, "with 50 of 200 epochs staged");
  g_assert_nonnull (find (fixture, ADW_TYPE_VIEW_SWITCHER));

  /* The study was open when the exam began. */
  g_assert_false (somno_window_test_shows (fixture->window, "Compare"));

  begin (fixture, "Return");
  await_text (fixture, "Epoch 51 of 200");
  type_stages (fixture, 50, SOMNO_EXAM_EPOCHS);
  await_text (fixture, "200 of 200 staged");
  assert_blind (fixture);

  somno_window_test_xdotool ("key ctrl+Return");
  confirm_dialog ();
  SOMNO_WAIT_UNTIL (find (fixture, SOMNO_TYPE_RESULT_VIEW) != NULL);
  g_assert_true (somno_window_test_shows (fixture->window, "98.5%"));
  g_assert_true (somno_window_test_shows (fixture->window, "Not in the reference: Central apnea"));

  history = somno_library_load_history (library, trainee, NULL);
  exam = history->pdata[0];
  g_assert_cmpint (exam->finished_s, !=, 0);
  g_assert_cmpuint (exam->marks->events->len, ==, 1);
  g_assert_cmpint (somno_scoring_get_event (exam->marks, 0)->span.start, ==, 6 * SOMNO_SECOND);
  g_assert_cmpint (somno_scoring_get_event (exam->marks, 0)->span.end, ==, 27 * SOMNO_SECOND);

  gtk_widget_activate_action (find (fixture, SOMNO_TYPE_RESULT_VIEW), "practice.review", "u", 0);
  await_text (fixture, "Miss 1 of");
  g_assert_true (somno_window_test_shows (fixture->window, "The reference has W, not N1"));
}

static void
test_lesson_explains_only_after_the_answer (Fixture *fixture, gconstpointer data)
{
  SomnoPracticeSession *session = begin (fixture, "alt+l");
  SomnoViewState *view_state = somno_practice_session_get_view_state (session);
  guint epoch = 0;

  while (somno_scoring_get_stage (fixture->truth, epoch) != SOMNO_STAGE_N2)
    epoch++;
  somno_view_state_go_to_epoch (view_state, epoch);
  g_assert_false (somno_window_test_shows (fixture->window, "The Rule for"));
  g_assert_null (find (fixture, SOMNO_TYPE_HEATMAP_VIEW));

  /* The second key must not take the first answer back. */
  somno_window_test_xdotool ("key r 2");
  await_text (fixture, "The reference has N2, not R");
  await_text (fixture, "The Rule for N2");
  await_text (fixture, "The Model");
  g_assert_cmpint (find (fixture, SOMNO_TYPE_HEATMAP_VIEW) != NULL, ==,
                   somno_window_test_shows (fixture->window, "The Model Agrees"));

  somno_window_test_xdotool ("key Escape");
  await_text (fixture, "N2 scored as R");
  somno_window_test_xdotool ("key Escape");
  await_text (fixture, "1 miss is due");
}

static void
test_drill_runs_to_its_result (Fixture *fixture, gconstpointer data)
{
  const SomnoPractice *drill = somno_practice_session_get_practice (begin (fixture, "alt+s"));
  g_autoptr (GString) keys = g_string_new ("key");

  for (guint i = 0; i < drill->questions->len; i++)
    g_string_append_printf (keys, " %d Return",
                            (somno_practice_get_question (drill, i)->expected + (i == 0))
                                % SOMNO_N_STAGES);

  somno_window_test_xdotool ("%s", keys->str);
  await_text (fixture, "19 of 20 right");
}

int
main (int argc, char **argv)
{
  somno_window_test_init (&argc, &argv);
  g_test_add ("/practice/exam-from-start-to-result", Fixture, GUINT_TO_POINTER (100), set_up,
              test_exam_from_start_to_result, tear_down);
  g_test_add ("/practice/lesson-explains-only-after-the-answer", Fixture, GUINT_TO_POINTER (15),
              set_up, test_lesson_explains_only_after_the_answer, tear_down);
  g_test_add ("/practice/drill-runs-to-its-result", Fixture, GUINT_TO_POINTER (15), set_up,
              test_drill_runs_to_its_result, tear_down);
  return g_test_run ();
}
