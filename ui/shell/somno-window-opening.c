/* Opening a study without holding up the window. */

#include "ui/shell/somno-window-private.h"

#include <glib/gi18n.h>

#include "core/exchange/somno-beside.h"
#include "core/study/somno-demo-study.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"

typedef struct
{
  SomnoLibrary *library;
  char *path; /* or else the study */
  gint64 study_id;
  gboolean is_demo;
} Request;

static void
free_request (gpointer data)
{
  Request *request = data;

  g_object_unref (request->library);
  g_free (request->path);
  g_free (request);
}

static gpointer
open_in_thread (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  gint64 study_id = request->study_id;

  if (request->is_demo
      && (study_id = somno_library_add_demo (request->library, somno_user_settings_get_actor (),
                                             progress, error))
             == 0)
    return NULL;

  return somno_document_load (request->library, request->path, study_id, error);
}

/* It visits every record for annotations, so the first page does not wait for it. */
static gpointer
find_scoring_beside (gpointer recording, const SomnoProgress *progress, GError **error)
{
  g_auto (GStrv) paths = somno_scorings_find_beside (recording);

  return g_strdup (paths[0]);
}

static void
offer_scoring (gpointer owner, gpointer result, const GError *error)
{
  g_autofree char *path = result;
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

static gboolean
is_untouched (SomnoWindow *self)
{
  const SomnoStudy *study = somno_document_get_study (self->document);
  g_autoptr (GPtrArray) scorings = somno_library_list_scorings (self->library, study->id, NULL);

  return study->status == SOMNO_STUDY_NEW && scorings != NULL && scorings->len == 1;
}

static void
on_opened (gpointer owner, gpointer result, const GError *error)
{
  static const SomnoWork search = { find_scoring_beside, g_object_unref, g_free, offer_scoring };
  g_autoptr (SomnoDocument) document = result;
  SomnoWindow *self = owner;

  if (document == NULL)
    {
      somno_window_cancel_opening (self);
      somno_show_error (owner, _ ("The Recording Cannot Be Opened"), error);
      return;
    }

  somno_document_start (document);
  somno_window_set_document (self, document);
  if (is_untouched (self))
    somno_work_start (&search, self, g_object_ref (somno_document_get_recording (document)),
                      &self->opening);
}

/* Most studies open before the first call, so they never show this screen. */
static void
on_progressed (gpointer owner, double fraction)
{
  SomnoWindow *self = owner;

  if (fraction > 0)
    gtk_progress_bar_set_fraction (self->opening_progress, fraction);
  else
    gtk_progress_bar_pulse (self->opening_progress);
  gtk_stack_set_visible_child_name (self->screens, "opening");
  somno_window_update (self);
}

static void
start_opening (SomnoWindow *self, Request request, const char *title)
{
  static const SomnoWork work = { open_in_thread, free_request, g_object_unref, on_opened,
                                  on_progressed };

  request.library = g_object_ref (self->library);
  adw_status_page_set_title (self->opening_status, title);
  somno_work_start (&work, self, g_memdup2 (&request, sizeof request), &self->opening);
}

void
somno_window_open_file (SomnoWindow *self, GFile *file)
{
  char *path = g_file_get_path (file);

  if (self->library != NULL && !self->locked)
    start_opening (self, (Request){ .path = path != NULL ? path : g_file_get_uri (file) },
                   _ ("Opening…"));
  else
    g_free (path);

  if (self->library == NULL)
    g_set_object (&self->first_file, file);
}

void
somno_window_open_study (SomnoWindow *self, gint64 study_id)
{
  start_opening (self, (Request){ .study_id = study_id }, _ ("Opening…"));
}

void
somno_window_open_demo (SomnoWindow *self)
{
  start_opening (self, (Request){ .is_demo = TRUE }, _ ("Making the Demo Night…"));
}

void
somno_window_cancel_opening (SomnoWindow *self)
{
  somno_work_cancel (&self->opening);
  gtk_stack_set_visible_child_name (self->screens, "pages");
  somno_window_update (self);
}
