/* Opening a study without holding up the window. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/exchange/somno-beside.h"
#include "core/study/somno-demo-study.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"

/* Most studies open sooner, so they never show the screen for it. */
#define PULSE_INTERVAL_MS 100

typedef struct
{
  SomnoLibrary *library;
  SomnoActor actor;
  gint64 study_id;
  SomnoRecording *recording;  /* nullable */
  const SomnoStudyType *type; /* of a demo */
} Request;

static Request *
request_new (SomnoWindow *self, gint64 study_id, SomnoRecording *recording)
{
  Request request = { g_object_ref (self->library), somno_user_settings_get_actor (), study_id };

  g_set_object (&request.recording, recording);
  return g_memdup2 (&request, sizeof request);
}

static void
free_request (gpointer data)
{
  Request *request = data;

  g_object_unref (request->library);
  g_clear_object (&request->recording);
  g_free (request);
}

/* It visits every record for annotations, so the first page does not wait for it. */
static gpointer
find_scoring_beside (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (GPtrArray) scorings =
      somno_library_list_scorings (request->library, request->study_id, error);
  g_auto (GStrv) paths = NULL;

  if (scorings == NULL || scorings->len > 1)
    return NULL;

  paths = somno_scorings_find_beside (request->recording);
  return g_strdup (paths[0]);
}

static void
offer_scoring (GObject *source, GAsyncResult *result, gpointer owner)
{
  g_autofree char *path = somno_task_finish (result, NULL);
  g_autofree char *name = NULL;
  g_autofree char *text = NULL;
  g_autofree char *action = NULL;
  g_autoptr (GVariant) target = NULL;

  if (path == NULL || !somno_window_shows_study (owner))
    return;

  name = g_filename_display_basename (path);
  text = g_strdup_printf (_ ("A scoring comes with this recording: %s"), name);
  target = g_variant_ref_sink (g_variant_new_bytestring (path));
  action = g_action_print_detailed_name ("win.import-file", target);
  somno_show_offer (owner, text, _ ("_Import…"), action);
}

static void
fail (SomnoWindow *self, const GError *error)
{
  somno_window_cancel_opening (self);
  somno_show_error (GTK_WIDGET (self), _ ("The Recording Cannot Be Opened"), error);
}

static void
on_opened (GObject *source, GAsyncResult *result, gpointer user_data)
{
  static const SomnoTaskFuncs search = { find_scoring_beside, free_request, g_free };
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoDocument) document = somno_document_new_finish (result, &error);
  SomnoWindow *self = user_data;
  const SomnoStudy *study;

  if (somno_task_was_cancelled (result))
    return;
  if (document == NULL)
    {
      fail (self, error);
      return;
    }

  somno_cancellable_renew (&self->opening);
  somno_window_set_document (self, document);
  study = somno_document_get_study (document);
  if (study->status == SOMNO_STUDY_NEW)
    somno_task_run (&search, NULL,
                    request_new (self, study->id, somno_document_get_recording (document)),
                    self->opening, offer_scoring, self);
}

static void
on_progressed (double fraction, gpointer user_data)
{
  SomnoWindow *self = user_data;

  if (fraction > 0)
    gtk_progress_bar_set_fraction (self->opening_progress, fraction);
  else
    gtk_progress_bar_pulse (self->opening_progress);
  gtk_stack_set_visible_child_name (self->screens, "opening");
  somno_window_update (self);
}

static gboolean
pulse (gpointer self)
{
  on_progressed (0, self);
  return G_SOURCE_CONTINUE;
}

static void
start_opening (SomnoWindow *self, const char *path, gint64 study_id)
{
  GCancellable *cancellable = somno_cancellable_renew (&self->opening);
  g_autoptr (GSource) timer = g_timeout_source_new (PULSE_INTERVAL_MS);

  adw_status_page_set_title (self->opening_status, _ ("Opening…"));
  somno_document_new_async (self->library, path, study_id, cancellable, on_opened, self);

  /* Opening the study cancels too. */
  g_source_set_callback (timer, pulse, self, NULL);
  g_source_attach (timer, NULL);
  g_signal_connect_data (cancellable, "cancelled", G_CALLBACK (g_source_destroy),
                         g_source_ref (timer), (GClosureNotify) (GCallback) g_source_unref,
                         G_CONNECT_SWAPPED);
}

void
somno_window_open_file (SomnoWindow *self, GFile *file)
{
  g_autofree char *path = g_file_get_path (file) ?: g_file_get_uri (file);

  if (self->library == NULL || self->is_signed_out)
    g_set_object (&self->first_file, file);
  else if (!self->locked)
    start_opening (self, path, 0);
}

void
somno_window_open_study (SomnoWindow *self, gint64 study_id)
{
  start_opening (self, NULL, study_id);
}

static gpointer
add_demo (gpointer data, const SomnoProgress *progress, GError **error)
{
  Request *request = data;

  request->study_id =
      somno_library_add_demo (request->library, request->actor, request->type, progress, error);
  return NULL;
}

static void
on_demo_added (GObject *source, GAsyncResult *result, gpointer user_data)
{
  const Request *request = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;

  if (somno_task_finish_boolean (result, &error))
    start_opening (user_data, NULL, request->study_id);
  else if (!somno_task_was_cancelled (result))
    fail (user_data, error);
}

void
somno_window_open_demo (SomnoWindow *self, const SomnoStudyType *type)
{
  static const SomnoTaskFuncs funcs = { add_demo, free_request };
  Request *request = request_new (self, 0, NULL);

  request->type = type;
  adw_status_page_set_title (self->opening_status,
                             type != NULL ? _ ("Making the Demo…") : _ ("Making the Demo Night…"));
  somno_task_run_with_progress (&funcs, NULL, request, somno_cancellable_renew (&self->opening),
                                on_progressed, on_demo_added, self);
}

void
somno_window_cancel_opening (SomnoWindow *self)
{
  somno_cancellable_clear (&self->opening);
  gtk_stack_set_visible_child_name (self->screens, "pages");
  somno_window_update (self);
}
