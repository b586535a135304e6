#include "ui/practice/somno-practice-page.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/study/somno-practice-records.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-practice-home.h"
#include "ui/practice/somno-practice-view.h"
#include "ui/practice/somno-result-view.h"
#include "ui/practice/somno-supervisor-view.h"

/* The screens lie on top of each other in this order, and the topmost one shows. */
struct _SomnoPracticePage
{
  AdwBin parent_instance;

  SomnoLibrary *library;
  GCancellable *opening;
  GCancellable *loading;  /* a result, or the supervisor's records */
  SomnoPracticeMode mode; /* of the practice that is being begun */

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
  PROP_LIBRARY = 1,
  PROP_LOCKED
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
on_ended (SomnoPracticePage *self, SomnoPracticeSession *session)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (session);

  if (self->result == NULL && self->supervisor == NULL && practice->finished_s != 0
      && somno_practice_count_answered (practice) > 0)
    set_screen (self, &self->result,
                somno_result_view_new (practice, somno_practice_is_drill (practice)));
  set_screen (self, &self->practice_view, NULL);
}

static void
on_failed (SomnoPracticePage *self, const GError *error)
{
  somno_show_error (GTK_WIDGET (self), _ ("The Answers Were Not Saved"), error);
}

/* An exam must not begin, and lock the window, while the user is on another page. */
static gboolean
stop_opening_unless (SomnoPracticePage *self, gboolean succeeded, const GError *error)
{
  if (succeeded && gtk_widget_get_mapped (GTK_WIDGET (self)))
    return FALSE;

  g_clear_object (&self->opening);
  show_top (self);
  if (error != NULL)
    somno_show_error (GTK_WIDGET (self), _ ("This Practice Cannot Begin"), error);
  return TRUE;
}

static void
on_opened (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoPracticePage *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPracticeSession) session = somno_practice_open_finish (result, &error);
  const SomnoPractice *practice;

  if (somno_task_was_cancelled (result) || stop_opening_unless (self, session != NULL, error))
    return;

  practice = somno_practice_session_get_practice (session);
  g_clear_object (&self->opening);
  g_signal_connect_object (session, "ended", G_CALLBACK (on_ended), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (session, "failed", G_CALLBACK (on_failed), self, G_CONNECT_SWAPPED);
  set_screen (self, &self->practice_view, somno_practice_view_new (session));
  if (practice->finished_s == 0)
    {
      somno_practice_home_refresh (self->home, practice->study_id);
      set_screen (self, &self->result, NULL);
    }
}

static void
on_progress (double fraction, gpointer user_data)
{
  gtk_progress_bar_set_fraction (SOMNO_PRACTICE_PAGE (user_data)->progress, fraction);
}

/* Returns: (transfer none): what the waiting screen cancels */
static GCancellable *
start_opening (SomnoPracticePage *self)
{
  somno_cancellable_clear (&self->loading);
  somno_cancellable_renew (&self->opening);
  on_progress (0, self);
  show_top (self);
  return self->opening;
}

static void
begin (SomnoPracticePage *self, gint64 study_id)
{
  g_autofree char *trainee = somno_practice_home_get_trainee (self->home);

  somno_practice_begin_async (self->library, somno_user_settings_get_actor (), trainee, self->mode,
                              study_id, self->opening, on_opened, self);
}

static void
on_demo_added (GObject *source, GAsyncResult *result, gpointer self)
{
  g_autoptr (GError) error = NULL;
  gint64 study_id = somno_practice_add_demo_finish (result, &error);

  if (!somno_task_was_cancelled (result) && !stop_opening_unless (self, study_id != 0, error))
    begin (self, study_id);
}

static void
on_begin (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  gint64 study_id = somno_practice_home_get_study (self->home);

  self->mode = g_variant_get_int32 (parameter);
  start_opening (self);
  if (study_id != 0)
    begin (self, study_id);
  else
    somno_practice_add_demo_async (self->library, somno_user_settings_get_actor (), self->opening,
                                   on_progress, on_demo_added, self);
}

static void
on_resume (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  g_autofree char *trainee = somno_practice_home_get_trainee (self->home);

  somno_practice_resume_async (self->library, somno_user_settings_get_actor (), trainee,
                               start_opening (self), on_opened, self);
}

static void
on_take (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  g_autofree char *trainee = somno_practice_home_get_trainee (self->home);

  somno_practice_take_async (self->library, somno_user_settings_get_actor (), trainee,
                             g_variant_get_int64 (parameter), start_opening (self), on_opened,
                             self);
}

static void
discard (SomnoPracticePage *self)
{
  g_autofree char *trainee = somno_practice_home_get_trainee (self->home);

  somno_practice_discard_exam_async (
      self->library, somno_user_settings_get_actor (), trainee, NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), NULL));
  show_top (self);
}

static void
on_discard (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_confirm (widget, _ ("Discard the Exam?"),
                 _ ("It will not be graded, and stays on your record as discarded."),
                 _ ("_Discard"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK (discard));
}

static void
on_review (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  const SomnoPractice *practice =
      self->result != NULL ? somno_result_view_get_practice (SOMNO_RESULT_VIEW (self->result))
                           : NULL;

  if (practice != NULL)
    somno_practice_review_async (self->library, practice->trainee, practice->id,
                                 g_variant_get_uint32 (parameter), start_opening (self), on_opened,
                                 self);
}

static void
on_show_miss (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  const char *trainee;
  gint64 id;
  guint miss;

  g_variant_get (parameter, "(&sxu)", &trainee, &id, &miss);
  somno_practice_review_async (self->library, trainee, id, miss, start_opening (self), on_opened,
                               self);
}

static void
on_result_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoPracticePage *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPractice) practice = somno_practice_load_result_finish (result, &error);

  if (practice != NULL)
    set_screen (self, &self->result, somno_result_view_new (practice, FALSE));
  else if (!somno_task_was_cancelled (result))
    somno_show_toast (user_data, error->message);
}

static void
on_show_result (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);
  const char *trainee;
  gint64 id;

  g_variant_get (parameter, "(&sx)", &trainee, &id);
  somno_practice_load_result_async (self->library, trainee, id, self->supervisor != NULL,
                                    somno_cancellable_renew (&self->loading), on_result_loaded,
                                    self);
}

static void
on_records_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoPracticePage *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPracticeRecords) records = somno_practice_records_load_finish (result, &error);

  if (records != NULL)
    set_screen (self, &self->supervisor, somno_supervisor_view_new (self->library, records));
  else if (!somno_task_was_cancelled (result))
    somno_show_toast (user_data, error->message);
}

static void
on_supervise (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  somno_practice_records_load_async (self->library, NULL, somno_cancellable_renew (&self->loading),
                                     on_records_loaded, self);
}

/* The practice view has its own way back, as it must store its session first. */
static void
on_back (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (widget);

  somno_cancellable_clear (&self->loading);
  if (self->opening != NULL)
    {
      somno_cancellable_clear (&self->opening);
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

  g_value_set_boolean (
      value, self->practice_view != NULL
                 && somno_practice_session_is_blind (
                     somno_practice_view_get_session (SOMNO_PRACTICE_VIEW (self->practice_view))));
}

static void
somno_practice_page_set_property (GObject *object, guint id, const GValue *value,
                                  GParamSpec *property)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (object);

  self->library = g_value_dup_object (value);
  self->home = somno_practice_home_new (self->library);
  gtk_stack_add_child (self->screens, GTK_WIDGET (self->home));
  gtk_stack_set_visible_child (self->screens, GTK_WIDGET (self->home));
}

static void
somno_practice_page_dispose (GObject *object)
{
  SomnoPracticePage *self = SOMNO_PRACTICE_PAGE (object);

  somno_cancellable_clear (&self->opening);
  somno_cancellable_clear (&self->loading);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_practice_page_parent_class)->dispose (object);
}

static void
somno_practice_page_class_init (SomnoPracticePageClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->get_property = somno_practice_page_get_property;
  object_class->set_property = somno_practice_page_set_property;
  object_class->dispose = somno_practice_page_dispose;
  widget_class->grab_focus = somno_practice_page_grab_focus;
  widget_class->map = somno_practice_page_map;
  g_object_class_install_property (
      object_class, PROP_LIBRARY,
      g_param_spec_object ("library", NULL, NULL, SOMNO_TYPE_LIBRARY,
                           G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));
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
  gtk_widget_class_install_action (widget_class, "practice.take", "x", on_take);
  gtk_widget_class_install_action (widget_class, "practice.show-miss", "(sxu)", on_show_miss);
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
  return g_object_new (SOMNO_TYPE_PRACTICE_PAGE, "library", library, NULL);
}
