#include "ui/library/somno-library-page-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-library-export.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"
#include "ui/library/somno-nights-window.h"
#include "ui/library/somno-patient-dialog.h"

/* Work on one file that may take a while. */
typedef struct Chore Chore;

typedef struct
{
  gboolean (*run) (const Chore *chore, const SomnoProgress *progress, GError **error);
  const char *while_running;
  const char *when_done;
} ChoreKind;

struct Chore
{
  const ChoreKind *kind;
  SomnoLibrary *library;
  char *path;
  gint64 study_id;
};

static void
free_chore (gpointer data)
{
  Chore *chore = data;

  g_object_unref (chore->library);
  g_free (chore->path);
  g_free (chore);
}

static gpointer
run_chore (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Chore *chore = data;

  return chore->kind->run (chore, progress, error) ? (gpointer) chore->kind : NULL;
}

static void
on_chore_progressed (gpointer owner, double fraction)
{
  gtk_progress_bar_set_fraction (SOMNO_LIBRARY_PAGE (owner)->chore_progress, fraction);
}

static void
set_busy (SomnoLibraryPage *self, gboolean busy)
{
  gtk_widget_set_visible (self->chore_bar, busy);
  gtk_widget_set_sensitive (GTK_WIDGET (self->screens), !busy);
}

static void
on_chore_done (gpointer owner, gpointer result, const GError *error)
{
  const ChoreKind *kind = result;

  set_busy (owner, FALSE);
  gtk_widget_grab_focus (owner);
  if (kind != NULL)
    somno_show_toast (owner, _ (kind->when_done));
  else
    somno_show_error (owner, _ ("Nothing Was Changed"), error);
  somno_library_page_refresh (owner);

  /* A damaged library has been put aside, and the window must open the one in its place. */
  if (kind != NULL && gtk_widget_get_mapped (GTK_WIDGET (SOMNO_LIBRARY_PAGE (owner)->trouble)))
    gtk_widget_activate_action (owner, "win.open-library", NULL);
}

static void
start_chore (SomnoLibraryPage *self, const ChoreKind *kind, const char *path)
{
  static const SomnoWork work = { run_chore, free_chore, NULL, on_chore_done, on_chore_progressed };
  Chore chore = { kind, g_object_ref (self->library), g_strdup (path), self->asked_study_id };

  gtk_label_set_text (self->chore_title, _ (kind->while_running));
  gtk_progress_bar_set_fraction (self->chore_progress, 0);
  set_busy (self, TRUE);
  somno_work_start (&work, self, g_memdup2 (&chore, sizeof chore), &self->chore);
}

static void
cancel_chore (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_work_cancel (&SOMNO_LIBRARY_PAGE (widget)->chore);
  set_busy (SOMNO_LIBRARY_PAGE (widget), FALSE);
}

static void
on_recordings_chosen (gpointer widget, const char *const *paths)
{
  SomnoLibraryPage *self = widget;

  somno_intake_bar_add (self->intake, self->library, paths);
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
run_relink (const Chore *chore, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (chore->path, error);

  return recording != NULL
         && somno_library_relink_study (chore->library, somno_user_settings_get_actor (),
                                        chore->study_id, recording, error);
}

static void
on_relink_chosen (gpointer widget, const char *const *paths)
{
  static const ChoreKind kind = { run_relink, N_ ("Checking the recording…"),
                                  N_ ("The study has its recording again.") };

  start_chore (widget, &kind, paths[0]);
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

static void
show_nights (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);

  somno_nights_window_show (widget, self->library, somno_study_table_get_all (self->table),
                            ask_about_selected (self));
}

static void
on_removal_confirmed (SomnoLibraryPage *self)
{
  g_autoptr (GError) error = NULL;

  if (!somno_library_remove_study (self->library, somno_user_settings_get_actor (),
                                   self->asked_study_id, &error))
    somno_show_error (GTK_WIDGET (self), _ ("The Study Was Not Removed"), error);
  somno_library_page_refresh (self);
}

static void
remove_study (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const SomnoStudyItem *item = ask_about_selected (SOMNO_LIBRARY_PAGE (widget));
  g_autofree char *name = g_filename_display_basename (item->study->path);
  g_autofree char *body =
      g_strdup_printf (_ ("The scorings, edit log and signed reports of this night of “%s” will be "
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

static void
on_table_path_chosen (gpointer widget, const char *const *paths)
{
  SomnoLibraryPage *self = widget;
  GListModel *shown = somno_study_table_get_shown (self->table);
  g_autoptr (GPtrArray) studies = g_ptr_array_new ();
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < g_list_model_get_n_items (shown); i++)
    {
      g_autoptr (SomnoStudyItem) item = g_list_model_get_item (shown, i);

      g_ptr_array_add (studies, item->study);
    }

  if (somno_studies_write_csv (studies, paths[0], self->asked_identities, &error))
    somno_show_toast (widget, _ ("The table has been exported."));
  else
    somno_show_error (widget, _ ("The Table Was Not Exported"), error);
}

static void
export_table (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SOMNO_LIBRARY_PAGE (widget)->asked_identities = g_str_equal (action, "library.export");
  choose_new_file (widget, _ ("Export the Table"), "studies.csv", on_table_path_chosen);
}

static gboolean
run_backup (const Chore *chore, const SomnoProgress *progress, GError **error)
{
  return somno_library_back_up (chore->library, chore->path, progress, error);
}

static void
on_backup_path_chosen (gpointer widget, const char *const *paths)
{
  static const ChoreKind kind = { run_backup, N_ ("Backing up the library…"),
                                  N_ ("The library has been backed up.") };

  start_chore (widget, &kind, paths[0]);
}

static void
back_up (GtkWidget *widget, const char *action, GVariant *parameter)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *name = g_date_time_format (now, "somnoscore-%F.db");

  choose_new_file (widget, _ ("Back Up the Library"), name, on_backup_path_chosen);
}

static gboolean
run_restore (const Chore *chore, const SomnoProgress *progress, GError **error)
{
  return somno_library_restore (somno_library_get_path (chore->library),
                                somno_user_settings_get_actor (), chore->path, progress, error);
}

static void
on_restore_confirmed (SomnoLibraryPage *self)
{
  static const ChoreKind kind = { run_restore, N_ ("Restoring the library…"),
                                  N_ ("The library has been restored.") };

  start_chore (self, &kind, self->asked_backup);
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
    { "library.cancel-chore", cancel_chore },
  };

  for (guint i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i].name, NULL, actions[i].activate);
  gtk_widget_class_install_action (widget_class, "library.sort", "u", sort);
}
