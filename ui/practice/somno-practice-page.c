#include "ui/practice/somno-practice-page.h"

#include <glib/gi18n.h>

#include "core/library/somno-practice-history.h"
#include "core/practice/somno-exam.h"
#include "core/study/somno-demo-study.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"
#include "ui/practice/somno-practice-home.h"
#include "ui/practice/somno-practice-view.h"
#include "ui/practice/somno-result-view.h"
#include "ui/practice/somno-supervisor-view.h"

/* Which practice to open: a new one of @mode when @id is 0. */
typedef struct
{
  char *trainee;
  gint64 id;
  SomnoPracticeMode mode;
  gint64 study_id; /* of a new one; 0 for the demo night */
  guint miss;      /* to begin a review at */
} Request;

/* The screens lie on top of each other in this order, and the topmost one shows. */
struct _SomnoPracticePage
{
  AdwBin parent_instance;

  SomnoLibrary *library;
  GCancellable *opening;
  Request shown; /* the practice whose result is shown */

  GtkStack *screens;
  SomnoPracticeHome *home;
  GtkWidget *supervisor;
  GtkWidget *result;
  GtkWidget *practice_view;
  GtkWidget *waiting;
  GtkProgressBar *progress;
  GtkWidget *cancel_button;
};

enum
{
  PROP_LOCKED = 1
};

G_DEFINE_FINAL_TYPE (SomnoPracticePage, somno_practice_page, ADW_TYPE_BIN)

static GtkWidget *
get_top (SomnoPracticePage *self)
{
  if (self->opening != NULL)
    return self->waiting;

  return self->practice_view ?: self->result ?: self->supervisor ?: GTK_WIDGET (self->home);
}

static void
show_top (SomnoPracticePage *self)
{
  if (get_top (self) == GTK_WIDGET (self->home))
    somno_practice_home_refresh (self->home, somno_practice_home_get_study (self->home));

  gtk_stack_set_visible_child (self->screens, get_top (self));
  gtk_widget_grab_focus (GTK_WIDGET (self));
  g_object_notify (G_OBJECT (self), "locked");
}

/* Puts @screen, which may be NULL, in the place of the one in @slot. */
static void
set_screen (SomnoPracticePage *self, GtkWidget **slot, GtkWidget *screen)
{
  GtkWidget *previous = *slot;

  *slot = screen;
  if (screen != NULL)
    gtk_stack_add_child (self->screens, screen);
  show_top (self);
  if (previous != NULL)
    gtk_stack_remove (self->screens, previous);
}

static void
show_result (SomnoPracticePage *self, const SomnoPractice *practice, gboolean is_fresh)
{
  gboolean is_drill =
      practice->mode == SOMNO_PRACTICE_STAGE_DRILL || practice->mode == SOMNO_PRACTICE_EVENT_DRILL;

  g_free (self->shown.trainee);
  self->shown = (Request){ .trainee = g_strdup (practice->trainee), .id = practice->id };
  set_screen (self, &self->result, somno_result_view_new (practice, is_fresh && is_drill));
}

static void
on_ended (SomnoPracticePage *self, SomnoSession *session)
{
  const SomnoPractice *practice = somno_session_get_practice (session);

  if (self->result == NULL && practice->finished_s != 0
      && somno_practice_count_answered (practice) > 0)
    show_result (self, practice, TRUE);
  set_screen (self, &self->practice_view, NULL);
}

static void
on_failed (SomnoPracticePage *self, const GError *error)
{
  somno_show_error (GTK_WIDGET (self), _ ("The Answers Were Not Saved"), error);
}

typedef struct
{
  SomnoLibrary *library;
  Request request;
} Job;

typedef struct
{
  SomnoPracticeNight *night;
  SomnoPractice *practice;
  guint start;
} Opened;

static void
free_job (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  g_free (job->request.trainee);
  g_free (job);
}

static void
free_opened (gpointer data)
{
  Opened *opened = data;

  g_clear_pointer (&opened->night, somno_practice_night_free);
  g_clear_pointer (&opened->practice, somno_practice_free);
  g_free (opened);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Opened, free_opened)

/* Returns: (transfer full) (nullable): the practice of @request, which is taken out of @history */
static SomnoPractice *
take_practice (GPtrArray *history, gint64 id, GError **error)
{
  for (guint i = 0; i < history->len; i++)
    if (((SomnoPractice *) history->pdata[i])->id == id)
      {
        SomnoPractice *practice = g_ptr_array_steal_index (history, i);

        /* A lesson or drill that was cut off can only be reviewed. */
        if (practice->mode != SOMNO_PRACTICE_EXAM)
          practice->finished_s = MAX (practice->finished_s, practice->started_s);
        return practice;
      }

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                       _ ("This practice was ended in another window."));
  return NULL;
}

static gboolean
open_stored (Opened *opened, const Job *job, GPtrArray *history, GError **error)
{
  opened->start = job->request.miss;
  opened->practice = take_practice (history, job->request.id, error);
  if (opened->practice == NULL
      || (opened->practice->finished_s != 0
          && !somno_exam_allows_study (history, opened->practice->study_id, error)))
    return FALSE;

  opened->night = somno_practice_night_load (job->library, opened->practice->study_id, error);
  return opened->night != NULL;
}

static gboolean
open_new (Opened *opened, const Job *job, const GPtrArray *history, const SomnoProgress *progress,
          GError **error)
{
  gint64 study_id = job->request.study_id
                        ?: somno_library_add_demo (job->library, somno_user_settings_get_actor (),
                                                   progress, error);
  double pass_mark_pct =
      study_id != 0 ? somno_library_get_pass_mark_pct (job->library, error) : NAN;

  opened->night =
      !isnan (pass_mark_pct) ? somno_practice_night_load (job->library, study_id, error) : NULL;
  if (opened->night == NULL)
    return FALSE;

  opened->start = somno_practice_night_get_lesson_start (opened->night, history);
  opened->practice = somno_practice_night_begin (
      opened->night, job->request.mode, job->request.trainee, history, pass_mark_pct, error);
  return opened->practice != NULL;
}

static gpointer
open_practice (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Job *job = data;
  g_autoptr (GPtrArray) history =
      somno_library_load_history (job->library, job->request.trainee, error);
  g_autoptr (Opened) opened = g_new0 (Opened, 1);

  if (history == NULL
      || !(job->request.id != 0 ? open_stored (opened, job, history, error)
                                : open_new (opened, job, history, progress, error)))
    return NULL;

  return g_steal_pointer (&opened);
}

static void
on_opened (gpointer owner, gpointer result, const GError *error)
{
  SomnoPracticePage *self = owner;
  g_autofree Opened *opened = result;
  g_autoptr (SomnoSession) session = NULL;

  /* An exam must not begin, and lock the window, while the user is on another page. */
  if (opened == NULL || !gtk_widget_get_mapped (owner))
    {
      show_top (self);
      if (opened == NULL)
        somno_show_error (owner, _ ("This Practice Cannot Begin"), error);
      else
        free_opened (g_steal_pointer (&opened));
      return;
    }

  if (opened->practice->finished_s == 0)
    {
      somno_practice_home_refresh (self->home, opened->night->study_id);
      set_screen (self, &self->result, NULL);
    }

  session = somno_session_new (self->library, opened->night, opened->practice, opened->start);
  g_signal_connect_object (session, "ended", G_CALLBACK (on_ended), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (session, "failed", G_CALLBACK (on_failed), self, G_CONNECT_SWAPPED);
  if (!somno_session_is_blind (session) || somno_session_save (session))
    set_screen (self, &self->practice_view, somno_practice_view_new (self->library, session));
}

static void
on_progress (gpointer owner, double fraction)
{
  gtk_progress_bar_set_fraction (SOMNO_PRACTICE_PAGE (owner)->progress, fraction);
}

/* Takes the name in @request. */
static void
start_opening (SomnoPracticePage *self, Request request)
{
  static const SomnoWork work = { open_practice, free_job, free_opened, on_opened, on_progress };
  Job *job = g_new (Job, 1);

  *job = (Job){ g_object_ref (self->library), request };
  on_progress (self, 0);
  somno_work_start (&work, self, job, &self->opening);
  show_top (self);
}

static void
on_begin (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  start_opening (self, (Request){ .trainee = somno_practice_home_get_trainee (self->home),
                                  .mode = g_variant_get_int32 (parameter),
                                  .study_id = somno_practice_home_get_study (self->home) });
}

static gint64
find_paused_exam (SomnoPracticePage *self)
{
  g_autofree char *trainee = somno_practice_home_get_trainee (self->home);
  g_autoptr (GPtrArray) history = somno_library_load_history (self->library, trainee, NULL);
  const SomnoPractice *exam = history != NULL ? somno_exam_find_paused (history) : NULL;

  return exam != NULL ? exam->id : 0;
}

static void
on_resume (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  gint64 id = find_paused_exam (self);

  if (id != 0)
    start_opening (self,
                   (Request){ .trainee = somno_practice_home_get_trainee (self->home), .id = id });
  else
    show_top (self);
}

static void
discard (SomnoPracticePage *self)
{
  g_autoptr (GError) error = NULL;

  if (!somno_library_discard_practice (self->library, somno_user_settings_get_actor (),
                                       find_paused_exam (self), &error))
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);
  show_top (self);
}

static void
on_discard (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_confirm (widget, _ ("Discard the Exam?"), _ ("Your answers will be lost, and not graded."),
                 _ ("_Discard"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK (discard));
}

static void
on_review (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  start_opening (self, (Request){ .trainee = g_strdup (self->shown.trainee),
                                  .id = self->shown.id ?: -1,
                                  .miss = g_variant_get_uint32 (parameter) });
}

static void
on_show_result (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  g_autofree char *trainee = NULL;
  g_autoptr (GPtrArray) history = NULL;
  g_autoptr (SomnoPractice) practice = NULL;
  g_autoptr (GError) error = NULL;
  gint64 id;

  g_variant_get (parameter, "(sx)", &trainee, &id);
  history = somno_library_load_history (self->library, trainee, &error);
  practice = history != NULL ? take_practice (history, id, &error) : NULL;
  if (practice != NULL
      && (self->supervisor != NULL
          || somno_exam_allows_study (history, practice->study_id, &error)))
    show_result (self, practice, FALSE);
  else
    somno_show_toast (widget, error->message);
}

static void
on_supervise (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  g_autoptr (GError) error = NULL;

  set_screen (self, &self->supervisor, somno_supervisor_view_new (self->library, &error));
  if (error != NULL)
    somno_show_toast (widget, error->message);
}

/* The practice view has its own way back, as it must store its session first. */
static void
on_back (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  if (self->opening != NULL)
    {
      somno_work_cancel (&self->opening);
      show_top (self);
    }
  else if (self->practice_view == NULL && get_top (self) != GTK_WIDGET (self->home))
    set_screen (self, self->result != NULL ? &self->result : &self->supervisor, NULL);
}

static gboolean
somno_practice_page_grab_focus (GtkWidget *widget)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  return gtk_widget_grab_focus (self->opening != NULL ? self->cancel_button : get_top (self));
}

static void
somno_practice_page_map (GtkWidget *widget)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  somno_practice_home_refresh (self->home, somno_practice_home_get_study (self->home));
  GTK_WIDGET_CLASS (somno_practice_page_parent_class)->map (widget);
}

static void
somno_practice_page_get_property (GObject *object, guint id, GValue *value, GParamSpec *property)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (object);

  g_value_set_boolean (value, self->practice_view != NULL
                                  && somno_session_is_blind (somno_practice_view_get_session (
                                      SOMNO_PRACTICE_VIEW (self->practice_view))));
}

static void
somno_practice_page_dispose (GObject *object)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (object);

  somno_work_cancel (&self->opening);
  g_clear_object (&self->library);
  g_clear_pointer (&self->shown.trainee, g_free);

  G_OBJECT_CLASS (somno_practice_page_parent_class)->dispose (object);
}

static void
somno_practice_page_class_init (SomnoPracticePageClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->get_property = somno_practice_page_get_property;
  object_class->dispose = somno_practice_page_dispose;
  widget_class->grab_focus = somno_practice_page_grab_focus;
  widget_class->map = somno_practice_page_map;
  g_object_class_install_property (
      object_class, PROP_LOCKED,
      g_param_spec_boolean ("locked", NULL, NULL, FALSE,
                            G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-practice-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticePage, screens);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticePage, waiting);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticePage, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticePage, cancel_button);

  gtk_widget_class_install_action (widget_class, "practice.begin", "i", on_begin);
  gtk_widget_class_install_action (widget_class, "practice.resume", NULL, on_resume);
  gtk_widget_class_install_action (widget_class, "practice.discard", NULL, on_discard);
  gtk_widget_class_install_action (widget_class, "practice.review", "u", on_review);
  gtk_widget_class_install_action (widget_class, "practice.show-result", "(sx)", on_show_result);
  gtk_widget_class_install_action (widget_class, "practice.supervise", NULL, on_supervise);
  gtk_widget_class_install_action (widget_class, "practice.back", NULL, on_back);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "practice.back", NULL);
}

static void
somno_practice_page_init (SomnoPracticePage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_practice_page_new (SomnoLibrary *library)
{
  SomnoPracticePage *self = g_object_new (SOMNO_TYPE_PRACTICE_PAGE, NULL);

  self->library = g_object_ref (library);
  self->home = somno_practice_home_new (library);
  gtk_stack_add_child (self->screens, GTK_WIDGET (self->home));
  gtk_stack_set_visible_child (self->screens, GTK_WIDGET (self->home));
  return GTK_WIDGET (self);
}
