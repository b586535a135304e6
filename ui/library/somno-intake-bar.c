#include "ui/library/somno-intake-bar.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/study/somno-intake.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"

#define FAILURES_HEIGHT 260
#define FAILURES_WIDTH 420

struct _SomnoIntakeBar
{
  AdwBin parent_instance;

  GtkLabel *status;
  GtkProgressBar *progress;

  SomnoLibrary *library;
  GQueue waiting; /* paths */
  GCancellable *running;
  guint n_added;
  guint n_known;
  GPtrArray *failures; /* messages */
};

G_DEFINE_FINAL_TYPE (SomnoIntakeBar, somno_intake_bar, ADW_TYPE_BIN)

typedef struct
{
  SomnoLibrary *library;
  char *path;
  SomnoActor actor;
} Job;

typedef struct
{
  GStrv found; /* the recordings of a folder; NULL for a recording */
  gboolean is_new;
} Outcome;

static void start_next (SomnoIntakeBar *self);

static void
free_job (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  g_free (job->path);

  g_free (job);
}

static void
free_outcome (gpointer outcome)
{
  g_strfreev (((Outcome *) outcome)->found);
  g_free (outcome);
}

static gpointer
run_job (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Job *job = data;
  g_autoptr (SomnoStudy) study = NULL;
  Outcome outcome = { 0 };

  if (g_file_test (job->path, G_FILE_TEST_IS_DIR))
    outcome.found = somno_intake_expand (job->path, error);
  else
    study = somno_library_take_in (job->library, job->path, &(SomnoIntakeOptions){ job->actor },
                                   &outcome.is_new, NULL, progress, error);

  return outcome.found != NULL || study != NULL ? g_memdup2 (&outcome, sizeof outcome) : NULL;
}

static guint
count_done (const SomnoIntakeBar *self)
{
  return self->n_added + self->n_known + self->failures->len;
}

static void
on_progressed (double fraction, gpointer owner)
{
  SomnoIntakeBar *self = owner;

  gtk_progress_bar_set_fraction (self->progress,
                                 (count_done (self) + fraction)
                                     / (count_done (self) + 1 + self->waiting.length));
}

static void
on_done (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoIntakeBar *self = owner;
  g_autoptr (GError) error = NULL;
  Outcome *outcome = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (outcome == NULL)
    g_ptr_array_add (self->failures, g_utf8_make_valid (error->message, -1));
  else if (outcome->found != NULL)
    for (char **path = outcome->found; *path != NULL; path++)
      g_queue_push_tail (&self->waiting, g_strdup (*path));
  else if (outcome->is_new)
    self->n_added++;
  else
    self->n_known++;

  g_clear_pointer (&outcome, free_outcome);
  start_next (self);
}

static char *
sum_up (const SomnoIntakeBar *self)
{
  g_autofree char *added = g_strdup_printf (
      ngettext ("%u study added.", "%u studies added.", self->n_added), self->n_added);
  g_autofree char *known =
      g_strdup_printf (ngettext ("%u recording was in the library already.",
                                 "%u recordings were in the library already.", self->n_known),
                       self->n_known);

  if (self->n_known == 0)
    return g_steal_pointer (&added);
  return self->n_added == 0 ? g_steal_pointer (&known) : g_strjoin (" ", added, known, NULL);
}

static void
show_failures (SomnoIntakeBar *self, const char *summary)
{
  guint count = self->failures->len;
  g_autofree char *heading = g_strdup_printf (
      ngettext ("%u File Could Not Be Added", "%u Files Could Not Be Added", count), count);
  g_autofree char *causes = g_strjoinv ("\n\n", (char **) self->failures->pdata);
  GtkWidget *dialog = adw_message_dialog_new (GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self))),
                                              heading, summary);

  adw_message_dialog_set_extra_child (
      ADW_MESSAGE_DIALOG (dialog),
      g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", somno_paragraph_new (causes, NULL),
                    "hscrollbar-policy", GTK_POLICY_NEVER, "propagate-natural-height", TRUE,
                    "max-content-height", FAILURES_HEIGHT, "width-request", FAILURES_WIDTH, NULL));
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
finish (SomnoIntakeBar *self)
{
  g_autofree char *summary = sum_up (self);

  somno_cancellable_clear (&self->running);
  g_queue_clear_full (&self->waiting, g_free);
  gtk_widget_hide (GTK_WIDGET (self));

  if (self->failures->len > 0)
    show_failures (self, summary);
  else
    somno_show_toast (GTK_WIDGET (self), summary);

  self->n_added = self->n_known = 0;
  g_ptr_array_set_size (self->failures, 0);
}

static void
start_next (SomnoIntakeBar *self)
{
  static const SomnoTaskFuncs funcs = { run_job, free_job, free_outcome };
  g_autofree char *name = NULL;
  g_autofree char *status = NULL;
  Job job = { .path = g_queue_pop_head (&self->waiting) };

  if (job.path == NULL)
    {
      finish (self);
      return;
    }

  name = g_filename_display_basename (job.path);
  status = g_strdup_printf (_ ("Scoring %u of %u: %s"), count_done (self) + 1,
                            count_done (self) + 1 + self->waiting.length, name);
  gtk_label_set_text (self->status, status);
  on_progressed (0, self);
  gtk_widget_show (GTK_WIDGET (self));

  job.library = g_object_ref (self->library);
  job.actor = somno_user_settings_get_actor ();
  somno_task_run_with_progress (&funcs, NULL, g_memdup2 (&job, sizeof job),
                                somno_cancellable_renew (&self->running), on_progressed, on_done,
                                self);
}

void
somno_intake_bar_add (SomnoIntakeBar *self, const char *const *paths)
{
  for (; *paths != NULL; paths++)
    g_queue_push_tail (&self->waiting, g_strdup (*paths));

  if (self->running == NULL)
    start_next (self);
}

static void
somno_intake_bar_dispose (GObject *object)
{
  SomnoIntakeBar *self = SOMNO_INTAKE_BAR (object);

  somno_cancellable_clear (&self->running);
  g_queue_clear_full (&self->waiting, g_free);
  g_clear_pointer (&self->failures, g_ptr_array_unref);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_intake_bar_parent_class)->dispose (object);
}

static void
somno_intake_bar_class_init (SomnoIntakeBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_intake_bar_dispose;
  SOMNO_FIELD_PROPERTY (klass, SomnoIntakeBar, library, SOMNO_TYPE_LIBRARY, 0);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/library/somno-intake-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoIntakeBar, status);
  gtk_widget_class_bind_template_child (widget_class, SomnoIntakeBar, progress);
  gtk_widget_class_bind_template_callback (widget_class, finish);
}

static void
somno_intake_bar_init (SomnoIntakeBar *self)
{
  self->failures = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  gtk_widget_init_template (GTK_WIDGET (self));
}
