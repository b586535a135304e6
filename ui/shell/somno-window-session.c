/* Who is at the window: signing in, locking, asking for a name, and the lab's watched folder.
 *
 * A locked window shows nothing and takes no command, but its user stays signed in to the library,
 * so that what they have begun is saved under their name. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/base/somno-warning.h"
#include "core/library/somno-accounts.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"

#define HIDDEN_KEY "somno-hidden-by-lock"

/* Returns: (transfer container): the dialogs over the window, and those over them */
static GList *
list_dialogs (SomnoWindow *self)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();
  GList *dialogs = NULL;

  for (GList *item = windows; item != NULL; item = item->next)
    for (GtkWindow *above = item->data; (above = gtk_window_get_transient_for (above)) != NULL;)
      if (above == GTK_WINDOW (self))
        dialogs = g_list_prepend (dialogs, item->data);

  return dialogs;
}

static void
hide_dialogs (SomnoWindow *self)
{
  g_autoptr (GList) dialogs = list_dialogs (self);

  for (GList *item = dialogs; item != NULL; item = item->next)
    if (gtk_widget_get_visible (item->data))
      {
        g_object_set_data (item->data, HIDDEN_KEY, self);
        gtk_widget_hide (item->data);
      }
}

/* Closing one dialog may close others. */
static void
bring_back_dialogs (SomnoWindow *self, gboolean is_same_user)
{
  g_autoptr (GList) found = list_dialogs (self);
  g_autolist (GtkWindow) dialogs =
      g_list_copy_deep (found, (GCopyFunc) (GCallback) g_object_ref, NULL);

  for (GList *item = dialogs; item != NULL; item = item->next)
    if (g_object_steal_data (item->data, HIDDEN_KEY) != NULL)
      (is_same_user ? gtk_window_present : gtk_window_destroy) (item->data);
}

static void
set_signed_out (SomnoWindow *self, gboolean is_signed_out)
{
  self->is_signed_out = is_signed_out;
  gtk_root_set_focus (GTK_ROOT (self), NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->screens), !is_signed_out);
  gtk_widget_set_visible (self->sign_in, is_signed_out);
  gtk_editable_set_text (self->sign_in_password, "");
  gtk_label_set_text (self->sign_in_status, "");
  somno_window_update (self);
}

void
somno_window_lock (SomnoWindow *self)
{
  if (self->is_signed_out || self->library == NULL || !somno_library_has_accounts (self->library))
    return;

  somno_window_save_typing (self);
  somno_withdraw_offer (GTK_WIDGET (self));
  hide_dialogs (self);
  set_signed_out (self, TRUE);
  gtk_editable_set_text (self->sign_in_name, self->user.name ?: "");
  gtk_widget_grab_focus (
      GTK_WIDGET (self->user.name != NULL ? self->sign_in_password : self->sign_in_name));
}

/* Another user finds the same study open if they may see it, so that it can be handed over. */
static void
admit (SomnoWindow *self)
{
  SomnoUser user = somno_library_get_user (self->library);
  gboolean is_same = user.name == self->user.name && user.roles == self->user.roles;
  gint64 study_id = self->document != NULL ? somno_document_get_study (self->document)->id : 0;
  g_autoptr (GFile) file = g_steal_pointer (&self->first_file);

  self->user = user;
  self->last_active = g_get_real_time ();
  self->n_ticks = 0;
  somno_user_settings_set_account (user.name);
  gtk_menu_button_set_label (self->user_button, user.name ?: "");
  gtk_widget_hide (self->name_bar);
  set_signed_out (self, FALSE);
  bring_back_dialogs (self, is_same);

  if (is_same)
    somno_window_focus_page (self);
  else
    somno_window_start_pages_anew (self);

  if (file != NULL)
    somno_window_open_file (self, file);
  else if (!is_same && study_id != 0 && somno_library_allows (self->library, SOMNO_RIGHT_READ))
    somno_window_open_study (self, study_id);
}

static gpointer
run_sign_in (const SomnoLibraryArguments *with, GError **error)
{
  somno_library_sign_in (with->library, with->texts[0], with->texts[1], error);
  return NULL;
}

static void
on_signed_in (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  gtk_widget_set_sensitive (self->sign_in, TRUE);
  if (somno_task_finish_boolean (result, &error))
    {
      admit (self);
      return;
    }

  gtk_label_set_text (self->sign_in_status, error->message);
  gtk_editable_set_text (self->sign_in_password, "");
  gtk_widget_grab_focus (GTK_WIDGET (self->sign_in_password));
}

/* The last user's edits are saved first. */
static void
sign_in_when_idle (GObject *library, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;

  if (somno_task_was_cancelled (result))
    return;

  if (somno_task_queue_is_busy (library))
    somno_task_queue_flush (library, self->signing_in, sign_in_when_idle, self);
  else
    somno_library_call_async (
        run_sign_in,
        &(SomnoLibraryArguments){ self->library,
                                  .texts = { gtk_editable_get_text (self->sign_in_name),
                                             gtk_editable_get_text (self->sign_in_password) } },
        NULL, self->signing_in, on_signed_in, self);
}

static void
on_sign_in (SomnoWindow *self)
{
  gtk_root_set_focus (GTK_ROOT (self), NULL);
  gtk_widget_set_sensitive (self->sign_in, FALSE);
  gtk_label_set_text (self->sign_in_status, _ ("Checking…"));
  somno_task_queue_flush (self->library, somno_cancellable_renew (&self->signing_in),
                          sign_in_when_idle, self);
}

/* What is looked up now and then, and its outcome. */
typedef struct
{
  SomnoLibrary *library;
  SomnoFolderWatch *watch;
  guint idle_lock_min;
  guint n_added;
  GPtrArray *problems;
} Round;

static void
free_round (gpointer data)
{
  Round *round = data;

  g_object_unref (round->library);
  g_clear_object (&round->watch);
  g_ptr_array_unref (round->problems);
  g_free (round);
}

static gpointer
run_round (gpointer data, const SomnoProgress *progress, GError **error)
{
  Round *round = data;
  g_autoptr (GPtrArray) added = NULL;

  round->idle_lock_min = somno_library_get_idle_lock_min (round->library);
  if (somno_library_allows (round->library, SOMNO_RIGHT_SCORE))
    {
      added = somno_folder_watch_look (round->watch, somno_user_settings_get_actor (),
                                       round->problems, progress);
      round->n_added = added->len;
    }
  return NULL;
}

static void
on_round_done (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoWindow *self = user_data;
  const Round *round = somno_task_get_data (result);
  g_autofree char *added = g_strdup_printf (
      ngettext ("%u study has come in from the watched folder.",
                "%u studies have come in from the watched folder.", round->n_added),
      round->n_added);

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->round);
  self->idle_lock_min = round->idle_lock_min;
  if (round->n_added > 0 && !self->is_signed_out)
    somno_show_toast (GTK_WIDGET (self), added);

  /* A dialog would take the keys of someone who is scoring. */
  if (round->problems->len > 0)
    {
      g_autofree char *causes = g_strjoinv (" ", (char **) round->problems->pdata);
      g_autofree char *text = g_strdup_printf (_ ("From the watched folder: %s"), causes);

      gtk_label_set_text (self->watch_problem, g_strdelimit (text, "\n", ' '));
      somno_window_update (self);
    }
}

static void
start_round (SomnoWindow *self)
{
  static const SomnoTaskFuncs funcs = { run_round, free_round };
  Round round = { g_object_ref (self->library), g_object_ref (self->watch),
                  .problems = somno_warnings_new () };

  somno_task_run (&funcs, NULL, g_memdup2 (&round, sizeof round),
                  somno_cancellable_renew (&self->round), on_round_done, self);
}

/* The wall clock goes on while the computer sleeps. */
static gboolean
is_idle (SomnoWindow *self)
{
  return self->idle_lock_min > 0
         && g_get_real_time () - self->last_active > self->idle_lock_min * G_TIME_SPAN_MINUTE;
}

/* The accounts may be changed here, or by anyone anywhere. */
static gboolean
on_tick (gpointer user_data)
{
  SomnoWindow *self = user_data;
  SomnoUser user;

  if (self->library == NULL)
    return G_SOURCE_CONTINUE;

  user = somno_library_get_user (self->library);
  if (self->is_signed_out && somno_library_has_accounts (self->library))
    hide_dialogs (self);
  else if (user.roles == 0 || (user.name != NULL && user.name == self->user.name && is_idle (self)))
    somno_window_lock (self);
  else if (self->is_signed_out || user.name != self->user.name || user.roles != self->user.roles)
    admit (self);

  if (self->n_ticks++ % SOMNO_FOLDER_WATCH_INTERVAL_S == 0 && self->round == NULL)
    start_round (self);
  return G_SOURCE_CONTINUE;
}

/* This sees the dialogs' events too. GTK makes up motion, without a time, whenever it lays out. */
static gboolean
on_any_event (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer user_data)
{
  SomnoWindow *self = user_data;
  GdkEvent *event = g_value_peek_pointer (&values[1]);
  GdkEventType type = gdk_event_get_event_type (event);

  if (type != GDK_KEY_PRESS && type != GDK_BUTTON_PRESS && type != GDK_SCROLL
      && type != GDK_TOUCH_BEGIN
      && (type != GDK_MOTION_NOTIFY || gdk_event_get_time (event) == GDK_CURRENT_TIME))
    return TRUE;

  /* The first touch after the computer wakes must not pass for the user's. */
  if (self->user.name == NULL || !is_idle (self))
    self->last_active = g_get_real_time ();
  if (gtk_window_is_active (GTK_WINDOW (self)))
    somno_user_settings_set_account (self->user.name);
  return TRUE;
}

void
somno_window_begin_session (SomnoWindow *self)
{
  somno_window_end_session (self);
  self->user = (SomnoUser){ 0 };
  self->watch = somno_folder_watch_new (self->library, NULL);
  self->tick_timer = g_timeout_add (1000, on_tick, self);
  self->event_hook = g_signal_add_emission_hook (g_signal_lookup ("event", GDK_TYPE_SURFACE), 0,
                                                 on_any_event, self, NULL);
  if (somno_library_has_accounts (self->library))
    somno_window_lock (self);
  else
    admit (self);
}

void
somno_window_end_session (SomnoWindow *self)
{
  somno_cancellable_clear (&self->signing_in);
  somno_cancellable_clear (&self->round);
  g_clear_handle_id (&self->tick_timer, g_source_remove);
  g_clear_object (&self->watch);
  if (self->event_hook != 0)
    g_signal_remove_emission_hook (g_signal_lookup ("event", GDK_TYPE_SURFACE), self->event_hook);
  self->event_hook = 0;
}

void
somno_window_ask_for_name (SomnoWindow *self)
{
  g_autofree char *chosen = g_strstrip (g_settings_get_string (self->settings, "scorer-name"));
  g_autofree char *question = NULL;

  if (self->has_asked_name || self->user.name != NULL || *chosen != '\0')
    return;

  self->has_asked_name = TRUE;
  question = g_strdup_printf (_ ("Your edits are recorded under “%s”. What is your name?"),
                              somno_actor_get_default ().name);
  gtk_label_set_text (self->name_question, question);
  gtk_widget_show (self->name_bar);
}

static void
on_name_declined (SomnoWindow *self)
{
  somno_window_focus_page (self);
  gtk_widget_hide (self->name_bar);
}

static void
on_name_given (SomnoWindow *self)
{
  g_settings_set_string (self->settings, "scorer-name", gtk_editable_get_text (self->name_entry));
  on_name_declined (self);
}

static void
on_problem_dismissed (SomnoWindow *self)
{
  gtk_label_set_text (self->watch_problem, "");
  somno_window_update (self);
}

void
somno_window_bind_session (GtkWidgetClass *widget_class)
{
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, user_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, sign_in);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, sign_in_name);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, sign_in_password);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, sign_in_status);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, name_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, name_question);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, name_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, watch_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoWindow, watch_problem);
  gtk_widget_class_bind_template_callback (widget_class, gtk_widget_grab_focus);
  gtk_widget_class_bind_template_callback (widget_class, on_sign_in);
  gtk_widget_class_bind_template_callback (widget_class, on_name_given);
  gtk_widget_class_bind_template_callback (widget_class, on_name_declined);
  gtk_widget_class_bind_template_callback (widget_class, on_problem_dismissed);
}
