#include "ui/library/somno-library-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-backup.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-library-export.h"
#include "core/library/somno-search.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/library/somno-nights-window.h"
#include "ui/library/somno-patient-dialog.h"

/* Work on one file that may take a while. */
typedef struct FileJob FileJob;

typedef struct
{
  gboolean (*run) (const FileJob *job, const SomnoProgress *progress, GError **error);
  const char *while_running;
  const char *when_done;
} FileJobKind;

struct FileJob
{
  const FileJobKind *kind;
  SomnoLibrary *library;
  char *path;
  gint64 study_id;
  SomnoStudyQuery query; /* with words of its own */
  gboolean with_identities;
};

static void
free_job (gpointer data)
{
  FileJob *job = data;

  g_object_unref (job->library);
  g_free (job->path);
  g_free ((char *) job->query.words);
  g_free (job);
}

static gpointer
run_job (gpointer data, const SomnoProgress *progress, GError **error)
{
  const FileJob *job = data;

  if (somno_progress_report (progress, 0, error))
    job->kind->run (job, progress, error);
  return NULL;
}

static void
on_job_progressed (double fraction, gpointer owner)
{
  gtk_progress_bar_set_fraction (SOMNO_LIBRARY_PAGE (owner)->job_progress, fraction);
}

static void
on_job_done (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoLibraryPage *self = owner;
  const FileJob *job = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  g_object_set (self, "busy", FALSE, NULL);
  gtk_widget_grab_focus (owner);
  if (somno_task_finish_boolean (result, &error))
    somno_show_toast (owner, _ (job->kind->when_done));
  else
    somno_show_error (owner, _ ("Nothing Was Changed"), error);
  somno_library_page_refresh (self);

  /* A damaged library has been put aside, and the window must open the one in its place. */
  if (error == NULL && gtk_widget_get_mapped (GTK_WIDGET (self->trouble)))
    gtk_widget_activate_action (owner, "win.open-library", NULL);
}

static void
start_job (SomnoLibraryPage *self, const FileJobKind *kind, const char *path)
{
  static const SomnoTaskFuncs funcs = { run_job, free_job };
  FileJob job = { kind,
                  g_object_ref (self->library),
                  g_strdup (path),
                  self->asked_study_id,
                  somno_library_page_get_query (self),
                  self->asked_identities };

  job.query.words = g_strdup (job.query.words);
  gtk_label_set_text (self->job_title, _ (kind->while_running));
  gtk_progress_bar_set_fraction (self->job_progress, 0);
  gtk_root_set_focus (gtk_widget_get_root (GTK_WIDGET (self)), NULL);
  g_object_set (self, "busy", TRUE, NULL);
  somno_task_queue_with_progress (self->library, &funcs, NULL, g_memdup2 (&job, sizeof job),
                                  somno_cancellable_renew (&self->job), on_job_progressed,
                                  on_job_done, self);
}

static void
cancel_job (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_cancellable_clear (&SOMNO_LIBRARY_PAGE (widget)->job);
  g_object_set (widget, "busy", FALSE, NULL);
}

static void
on_recordings_chosen (gpointer widget, const char *const *paths)
{
  SomnoLibraryPage *self = widget;

  somno_intake_bar_add (self->intake, paths);
}

static void
add_files (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (
      widget, _ ("Add Recordings"), GTK_FILE_CHOOSER_ACTION_OPEN, on_recordings_chosen);

  gtk_file_chooser_set_select_multiple (chooser, TRUE);
  somno_file_dialog_add_recording_filters (chooser);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
add_folder (GtkWidget *widget, const char *action, GVariant *parameter)
{
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (
      somno_file_dialog_new (widget, _ ("Add a Folder of Recordings"),
                             GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, on_recordings_chosen)));
}

/* Notes which study the action is about, since the selection can move while a dialog is open. */
static const SomnoStudyItem *
ask_about_selected (SomnoLibraryPage *self)
{
  const SomnoStudyItem *item = somno_study_table_get_selected (self->table);

  self->asked_study_id = item->study->id;
  return item;
}

static gboolean
run_relink (const FileJob *job, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (job->path, error);

  return recording != NULL
         && somno_library_relink_study (job->library, somno_user_settings_get_actor (),
                                        job->study_id, recording, error);
}

static void
on_relink_chosen (gpointer widget, const char *const *paths)
{
  static const FileJobKind kind = { run_relink, N_ ("Checking the recording…"),
                                    N_ ("The study has its recording again.") };

  start_job (widget, &kind, paths[0]);
}

static void
choose_recording (GtkWidget *widget)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Locate the Recording"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, on_relink_chosen);

  somno_file_dialog_add_recording_filters (chooser);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
relink (GtkWidget *widget, const char *action, GVariant *parameter)
{
  ask_about_selected (SOMNO_LIBRARY_PAGE (widget));
  choose_recording (widget);
}

static void
open_study (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const SomnoStudy *study = ask_about_selected (SOMNO_LIBRARY_PAGE (widget))->study;
  g_autofree char *name = g_filename_display_name (study->path);
  g_autofree char *body = g_strdup_printf (
      _ ("“%s” has been moved, or its drive is not connected. The scoring is safe in the library."),
      name);

  if (g_file_test (study->path, G_FILE_TEST_EXISTS))
    gtk_widget_activate_action (widget, "win.open-study", "x", study->id);
  else
    somno_confirm (widget, _ ("The Recording Is Missing"), body, _ ("_Locate…"),
                   ADW_RESPONSE_SUGGESTED, G_CALLBACK (choose_recording));
}

static void
edit_patient (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);

  somno_patient_dialog_show (widget, self->library, ask_about_selected (self)->study);
}

static gpointer
find_nights (const SomnoLibraryArguments *with, GError **error)
{
  g_autoptr (SomnoStudy) chosen = somno_library_get_study (with->library, with->id, error);
  g_autoptr (GPtrArray) studies =
      chosen != NULL ? somno_library_list_studies (with->library, error) : NULL;

  for (guint i = studies != NULL ? studies->len : 0; i-- > 0;)
    if (!somno_study_is_of_same_patient (studies->pdata[i], chosen))
      g_ptr_array_remove_index (studies, i);

  return studies != NULL ? somno_study_items_new (studies) : NULL;
}

static void
on_nights_found (GObject *source, GAsyncResult *result, gpointer self)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) items = somno_task_finish (result, &error);

  if (items != NULL && items->len > 0)
    somno_nights_window_show (self, SOMNO_LIBRARY (source), items);
  else if (items == NULL && !somno_task_was_cancelled (result))
    somno_show_error (self, _ ("The Studies Cannot Be Listed"), error);
}

static void
show_nights (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);
  SomnoLibraryArguments with = { self->library, .id = ask_about_selected (self)->study->id };

  somno_library_call_async (find_nights, &with, (GDestroyNotify) g_ptr_array_unref,
                            somno_cancellable_renew (&self->asking), on_nights_found, self);
}

static void
on_removed (gpointer self, gboolean is_saved)
{
  somno_library_page_refresh (self);
}

static void
on_removal_confirmed (SomnoLibraryPage *self)
{
  somno_library_remove_study_async (
      self->library, somno_user_settings_get_actor (), self->asked_study_id, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Study Was Not Removed"), on_removed));
}

static void
remove_study (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const SomnoStudyItem *item = ask_about_selected (SOMNO_LIBRARY_PAGE (widget));
  g_autofree char *name = g_filename_display_basename (item->study->path);
  g_autofree char *body =
      g_strdup_printf (_ ("The scorings and the edit log of this night of “%s” will be "
                          "deleted. The recording, “%s”, stays where it is."),
                       item->title, name);

  somno_confirm (widget, _ ("Remove the Study?"), body, _ ("_Remove"), ADW_RESPONSE_DESTRUCTIVE,
                 G_CALLBACK (on_removal_confirmed));
}

static void
choose_new_file (GtkWidget *widget, const char *title, const char *name, SomnoPathsFunc chosen)
{
  GtkFileChooser *chooser =
      somno_file_dialog_new (widget, title, GTK_FILE_CHOOSER_ACTION_SAVE, chosen);

  gtk_file_chooser_set_current_name (chooser, name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static gboolean
run_export (const FileJob *job, const SomnoProgress *progress, GError **error)
{
  SomnoActor actor = somno_user_settings_get_actor ();
  g_autoptr (SomnoListing) listing =
      somno_library_list_work (job->library, actor, &job->query, error);

  return listing != NULL
         && somno_library_log_export (job->library, actor, 0,
                                      job->with_identities ? "table" : "table-anonymous", error)
         && somno_studies_write_csv (listing->studies, job->path, job->with_identities, error);
}

static void
on_table_path_chosen (gpointer widget, const char *const *paths)
{
  static const FileJobKind kind = { run_export, N_ ("Exporting the table…"),
                                    N_ ("The table has been exported.") };

  start_job (widget, &kind, paths[0]);
}

static void
export_table (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SOMNO_LIBRARY_PAGE (widget)->asked_identities = g_str_equal (action, "library.export");
  choose_new_file (widget, _ ("Export the Table"), "studies.csv", on_table_path_chosen);
}

static gboolean
run_backup (const FileJob *job, const SomnoProgress *progress, GError **error)
{
  return somno_library_back_up (job->library, job->path, progress, error);
}

static void
on_backup_path_chosen (gpointer widget, const char *const *paths)
{
  static const FileJobKind kind = { run_backup, N_ ("Backing up the library…"),
                                    N_ ("The library has been backed up.") };

  start_job (widget, &kind, paths[0]);
}

static void
back_up (GtkWidget *widget, const char *action, GVariant *parameter)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *name = g_date_time_format (now, "somnoscore-%F.db");

  choose_new_file (widget, _ ("Back Up the Library"), name, on_backup_path_chosen);
}

static gboolean
run_restore (const FileJob *job, const SomnoProgress *progress, GError **error)
{
  return somno_library_restore_open (job->library, somno_user_settings_get_actor (), job->path,
                                     progress, error);
}

static void
on_restore_confirmed (SomnoLibraryPage *self)
{
  static const FileJobKind kind = { run_restore, N_ ("Restoring the library…"),
                                    N_ ("The library has been restored.") };

  start_job (self, &kind, self->asked_backup);
}

static void
on_backup_chosen (gpointer widget, const char *const *paths)
{
  SomnoLibraryPage *self = widget;
  g_autofree char *name = g_filename_display_basename (paths[0]);
  g_autofree char *body =
      g_strdup_printf (_ ("The whole library will go back to how it is in “%s”. What it holds now "
                          "is kept among the automatic backups."),
                       name);

  g_free (self->asked_backup);
  self->asked_backup = g_strdup (paths[0]);
  somno_confirm (widget, _ ("Restore the Backup?"), body, _ ("_Restore"), ADW_RESPONSE_DESTRUCTIVE,
                 G_CALLBACK (on_restore_confirmed));
}

static void
restore (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Restore a Backup"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, on_backup_chosen);
  g_autofree char *latest = somno_library_find_backup (
      somno_library_get_path (SOMNO_LIBRARY_PAGE (widget)->library), NULL);
  g_autoptr (GFile) file = latest != NULL ? g_file_new_for_path (latest) : NULL;

  if (file != NULL)
    gtk_file_chooser_set_file (chooser, file, NULL);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
search (GtkWidget *widget, const char *action, GVariant *parameter)
{
  gtk_widget_grab_focus (widget);
}

static void
sort (GtkWidget *widget, const char *action, GVariant *column)
{
  somno_study_table_sort (SOMNO_LIBRARY_PAGE (widget)->table, g_variant_get_uint32 (column));
}

void
somno_library_page_install_actions (GtkWidgetClass *widget_class)
{
  static const struct
  {
    const char *name;
    GtkWidgetActionActivateFunc activate;
  } actions[] = {
    { "library.add-files", add_files },
    { "library.add-folder", add_folder },
    { "library.search", search },
    { "library.open", open_study },
    { "library.edit-patient", edit_patient },
    { "library.nights", show_nights },
    { "library.relink", relink },
    { "library.remove", remove_study },
    { "library.export", export_table },
    { "library.export-anonymous", export_table },
    { "library.back-up", back_up },
    { "library.restore", restore },
    { "library.cancel-job", cancel_job },
  };

  for (guint i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i].name, NULL, actions[i].activate);
  gtk_widget_class_install_action (widget_class, "library.sort", "u", sort);
}
