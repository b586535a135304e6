#include "ui/study/somno-document-private.h"

#include <adwaita.h>
#include <glib/gi18n.h>

#include "ui/common/somno-user-settings.h"

G_DEFINE_FINAL_TYPE (SomnoDocument, somno_document, G_TYPE_OBJECT)

/* The study's window may be gone, so this is one of its own. */
static void
on_failed_after_closing (GtkApplication *application, const GError *error, SomnoOpenStudy *study)
{
  g_autofree char *title = somno_study_get_title (somno_open_study_get_details (study));
  g_autofree char *message = g_utf8_make_valid (error->message, -1);
  GtkWidget *dialog = adw_message_dialog_new (gtk_application_get_active_window (application),
                                              _ ("The Change Was Not Saved"), NULL);

  adw_message_dialog_format_body (ADW_MESSAGE_DIALOG (dialog), "%s\n%s", title, message);
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_set_application (GTK_WINDOW (dialog), application);
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
on_closed (GObject *source, GAsyncResult *result, gpointer application)
{
  g_application_release (application);
}

static void
somno_document_finalize (GObject *object)
{
  SomnoDocument *self = SOMNO_DOCUMENT (object);
  GApplication *application = g_application_get_default ();

  g_application_hold (application);
  g_signal_connect_swapped (self->study, "failed", G_CALLBACK (on_failed_after_closing),
                            application);
  somno_document_flush_montage (self);
  if (self->review != NULL)
    somno_review_session_flush (self->review);
  g_clear_object (&self->review);
  g_clear_pointer (&self->custom_types, g_array_unref);
  g_clear_pointer (&self->videos, g_array_unref);
  somno_open_study_close_async (self->study, on_closed, application);

  g_clear_object (&self->study);
  g_clear_object (&self->findings);
  g_clear_object (&self->view_state);
  g_clear_object (&self->settings);
  g_clear_pointer (&self->montage, g_array_unref);

  G_OBJECT_CLASS (somno_document_parent_class)->finalize (object);
}

static void
somno_document_class_init (SomnoDocumentClass *klass)
{
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_document_finalize;

  g_signal_new ("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("signals-changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("failed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_ERROR);
  g_signal_new ("stepped", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_STRING);
}

static void
somno_document_init (SomnoDocument *self)
{
  self->settings = somno_user_settings_new ();
}

static SomnoSpan
get_extent (SomnoDocument *self)
{
  return (SomnoSpan){ 0, somno_recording_get_duration (somno_document_get_recording (self)) };
}

static void
select_event (SomnoDocument *self, const SomnoEvent *event)
{
  if (event != NULL)
    somno_view_state_select (self->view_state, event->id, event->span);
  else
    somno_view_state_unselect (self->view_state);
}

static void
on_changed (SomnoDocument *self)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self);
  gint64 selected =
      somno_open_study_follow_event (self->study, somno_view_state_get_selected (self->view_state));

  somno_view_state_set_extent (self->view_state, get_extent (self), scoring->origin);
  select_event (self, somno_scoring_find_event (somno_document_get_draft (self), selected));
  somno_findings_set_source (self->findings, somno_document_get_recording (self), scoring);
  somno_document_follow_type (self);
  g_signal_emit_by_name (self, "changed");
}

/* Someone who is looking at the newest signal keeps doing so. */
static void
on_recording_changed (SomnoDocument *self)
{
  SomnoViewState *view = self->view_state;
  guint last_before = somno_view_state_get_last_epoch (view);
  gboolean at_end = somno_view_state_get_epoch (view) == last_before;

  g_signal_emit_by_name (self, "signals-changed");
  somno_view_state_set_extent (view, get_extent (self), somno_document_get_scoring (self)->origin);
  if (at_end && somno_view_state_get_last_epoch (view) > last_before)
    somno_view_state_go_to_epoch (view, somno_view_state_get_last_epoch (view));
}

static void
on_failed (SomnoDocument *self, const GError *error)
{
  g_signal_emit_by_name (self, "failed", error);
}

static void
on_moved (SomnoDocument *self)
{
  somno_open_study_set_position (self->study,
                                 somno_view_state_get_epoch_span (self->view_state).start);
}

static void
on_breathing_found (SomnoDocument *self)
{
  somno_review_session_set_breathing (self->review, somno_findings_get_breathing (self->findings));
}

static void
on_name_changed (SomnoDocument *self)
{
  somno_open_study_set_actor (self->study, somno_user_settings_get_actor ());
}

static SomnoDocument *
document_new (SomnoOpenStudy *study)
{
  SomnoDocument *self = g_object_new (SOMNO_TYPE_DOCUMENT, NULL);
  SomnoRecording *recording = somno_open_study_get_recording (study);
  const SomnoScoring *scoring = somno_open_study_get_scoring (study);

  self->study = g_object_ref (study);

  self->view_state = somno_view_state_new (get_extent (self), scoring->origin,
                                           somno_recording_get_start_clock (recording));
  somno_view_state_go_to_time (self->view_state, somno_open_study_get_details (study)->position);
  self->findings = somno_findings_new (somno_open_study_get_library (study));
  somno_findings_set_source (self->findings, recording, scoring);

  g_signal_connect_object (self->findings, "notify::breathing", G_CALLBACK (on_breathing_found),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (study, "changed", G_CALLBACK (on_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (study, "failed", G_CALLBACK (on_failed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (study, "notify::recording", G_CALLBACK (on_recording_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (on_moved), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->settings, "changed::scorer-name", G_CALLBACK (on_name_changed),
                           self, G_CONNECT_SWAPPED);

  /* GSettings tells only of keys that were read after connecting. */
  g_free (somno_user_settings_get_name (self->settings));
  return self;
}

static void
on_view_read (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GTask) task = user_data;
  g_autoptr (SomnoDocument) self = document_new (SOMNO_OPEN_STUDY (source));
  GError *error = NULL;

  if (somno_document_read_view_finish (self, result, &error))
    g_task_return_pointer (task, g_steal_pointer (&self), g_object_unref);
  else
    g_task_return_error (task, error);
}

static void
on_opened (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GTask) task = user_data;
  GError *error = NULL;
  g_autoptr (SomnoOpenStudy) study = somno_open_study_new_finish (result, &error);

  if (study != NULL)
    somno_document_read_view_async (study, on_view_read, g_object_ref (task));
  else
    g_task_return_error (task, error);
}

void
somno_document_new_async (SomnoLibrary *library, const char *path, gint64 study_id,
                          GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data)
{
  somno_open_study_new_async (library, path, study_id, somno_user_settings_get_actor (),
                              cancellable, on_opened,
                              g_task_new (NULL, cancellable, callback, user_data));
}

SomnoDocument *
somno_document_new_finish (GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}

SomnoOpenStudy *
somno_document_get_open_study (SomnoDocument *self)
{
  return self->study;
}

SomnoViewState *
somno_document_get_view_state (SomnoDocument *self)
{
  return self->view_state;
}

SomnoFindings *
somno_document_get_findings (SomnoDocument *self)
{
  return self->findings;
}

SomnoReviewSession *
somno_document_get_review (SomnoDocument *self)
{
  return self->review;
}

SomnoLibrary *
somno_document_get_library (SomnoDocument *self)
{
  return somno_open_study_get_library (self->study);
}

const SomnoStudy *
somno_document_get_study (SomnoDocument *self)
{
  return somno_open_study_get_details (self->study);
}

SomnoRecording *
somno_document_get_recording (SomnoDocument *self)
{
  return somno_open_study_get_recording (self->study);
}

const SomnoScoring *
somno_document_get_scoring (SomnoDocument *self)
{
  return somno_open_study_get_scoring (self->study);
}

const SomnoScoring *
somno_document_get_draft (SomnoDocument *self)
{
  return somno_open_study_get_draft (self->study);
}

void
somno_document_refresh (SomnoDocument *self)
{
  somno_open_study_refresh_async (self->study, NULL, NULL);
}

const SomnoEvent *
somno_document_get_selected (SomnoDocument *self)
{
  return somno_scoring_find_event (somno_document_get_scoring (self),
                                   somno_view_state_get_selected (self->view_state));
}

void
somno_document_show_event (SomnoDocument *self, gint64 event_id)
{
  somno_review_session_show_event (self->review, event_id);
}

void
somno_document_commit_async (SomnoDocument *self, SomnoEdit *edit, GAsyncReadyCallback callback,
                             gpointer user_data)
{
  somno_review_session_commit_async (self->review, edit, callback, user_data);
}

void
somno_document_commit (SomnoDocument *self, SomnoEdit *edit)
{
  somno_document_commit_async (self, edit, NULL, NULL);
}

static void
show_step (SomnoDocument *self, GAsyncResult *result, SomnoLogAction action)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoEdit) edit = somno_open_study_step_finish (self->study, result, &error);
  g_autofree char *what = edit != NULL ? somno_edit_describe (edit) : NULL;
  g_autofree char *text = NULL;
  SomnoSpan span;

  if (error != NULL)
    on_failed (self, error);
  if (edit == NULL)
    return;

  somno_view_state_unselect (self->view_state);
  if (somno_edit_get_span (edit, &span))
    somno_view_state_go_to_time (self->view_state, span.start);
  somno_document_show_event (self, somno_edit_get_event_id (edit));

  text = g_strdup_printf (action == SOMNO_LOG_UNDO ? _ ("Undone: %s") : _ ("Redone: %s"), what);
  g_signal_emit_by_name (self, "stepped", text);
}

static void
on_undone (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoDocument) self = user_data;

  show_step (self, result, SOMNO_LOG_UNDO);
}

static void
on_redone (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoDocument) self = user_data;

  show_step (self, result, SOMNO_LOG_REDO);
}

void
somno_document_step (SomnoDocument *self, SomnoLogAction action)
{
  somno_open_study_step_async (
      self->study, action, action == SOMNO_LOG_UNDO ? on_undone : on_redone, g_object_ref (self));
}
