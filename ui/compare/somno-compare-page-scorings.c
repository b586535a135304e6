/* The list of a study's scorings: choosing, adding and removing them, and naming the reference. */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "core/exchange/somno-exchange.h"
#include "core/library/somno-practice-night.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"

#define TITLE_WIDTH_CHARS 40

static void
on_toggled (GtkCheckButton *check, SomnoComparedScoring *entry)
{
  SomnoComparePage *self =
      SOMNO_COMPARE_PAGE (gtk_widget_get_ancestor (GTK_WIDGET (check), SOMNO_TYPE_COMPARE_PAGE));

  entry->shown = gtk_check_button_get_active (check);
  somno_compared_scorings_update (self->compared);
  somno_compare_page_show_compared (self);
}

static void
add_button (GtkBox *row, const char *icon_name, const char *label, const char *action, gint64 id)
{
  GtkWidget *button = gtk_button_new_from_icon_name (icon_name);

  gtk_widget_add_css_class (button, "flat");
  gtk_widget_set_tooltip_text (button, label);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "x", id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  gtk_widget_set_sensitive (button, action != NULL);
  gtk_box_append (row, button);
}

static GtkWidget *
make_row (SomnoComparedScoring *entry)
{
  GtkBox *row = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 2));
  GtkWidget *title =
      g_object_new (GTK_TYPE_LABEL, "label", entry->title, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                    "max-width-chars", TITLE_WIDTH_CHARS, NULL);
  GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "child", title, "active", entry->shown,
                                   "hexpand", TRUE, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (check), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  entry->title, -1);
  g_signal_connect (check, "toggled", G_CALLBACK (on_toggled), entry);
  gtk_box_append (row, check);

  if (entry->is_reference)
    add_button (row, "starred-symbolic", _ ("Stop using it as the reference for practice"),
                "compare.set-reference", 0);
  else
    add_button (row, "non-starred-symbolic", _ ("Use it as the reference for practice"),
                entry->id != 0 ? "compare.set-reference" : NULL, entry->id);
  add_button (row, "user-trash-symbolic", _ ("Remove it from the study"),
              entry->id != 0 && !entry->is_clinical ? "compare.remove" : NULL, entry->id);
  return GTK_WIDGET (row);
}

void
somno_compare_page_list_scorings (SomnoComparePage *self)
{
  somno_box_clear (self->scorings);
  for (guint i = 0; i < self->compared->entries->len; i++)
    gtk_box_append (self->scorings, make_row (self->compared->entries->pdata[i]));
}

static void
finish_writing (SomnoComparePage *self, const GError *error)
{
  if (error != NULL)
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);
  somno_document_refresh (self->document);
  gtk_widget_grab_focus (GTK_WIDGET (self));
}

gboolean
somno_compare_page_set_reference (SomnoComparePage *self, gint64 scoring_id)
{
  const SomnoStudy *study = somno_document_get_study (self->document);
  g_autofree char *night = somno_practice_night_get_title (study->id, study->synthetic);
  g_autofree char *offered =
      g_strdup_printf (_ ("Practice now uses this scoring, as “%s”."), night);
  g_autoptr (GError) error = NULL;

  if (somno_library_set_reference (somno_document_get_library (self->document),
                                   somno_user_settings_get_actor (), study->id, scoring_id, &error))
    somno_show_toast (GTK_WIDGET (self),
                      scoring_id != 0 ? offered : _ ("The study has no reference scoring now."));
  else
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);

  return error == NULL;
}

static void
on_set_reference (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  gtk_menu_button_popdown (self->scorings_button);
  somno_compare_page_set_reference (self, g_variant_get_int64 (parameter));
  somno_document_refresh (self->document);
  gtk_widget_grab_focus (widget);
}

static void
remove_scoring (SomnoComparePage *self)
{
  g_autoptr (GError) error = NULL;

  if (somno_library_remove_scoring (somno_document_get_library (self->document),
                                    somno_user_settings_get_actor (), self->doomed_id, &error)
      && self->settling != NULL && self->settling->id == self->doomed_id)
    {
      g_clear_pointer (&self->settling, somno_stored_scoring_free);
      somno_compare_page_show_stops (self);
    }
  finish_writing (self, error);
}

static void
on_remove (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  self->doomed_id = g_variant_get_int64 (parameter);
  gtk_menu_button_popdown (self->scorings_button);
  somno_confirm (widget, _ ("Remove This Scoring?"),
                 _ ("It leaves the library for good. A file that it came from is not touched."),
                 _ ("_Remove"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK (remove_scoring));
}

typedef struct
{
  SomnoLibrary *library;
  SomnoRecording *recording;
  gint64 study_id;
  GStrv paths;
} Addition;

static void
free_addition (gpointer data)
{
  Addition *addition = data;

  g_object_unref (addition->library);
  g_object_unref (addition->recording);
  g_strfreev (addition->paths);
  g_free (addition);
}

static char *
describe_failure (const char *path, const GError *failure)
{
  g_autofree char *name = g_filename_display_basename (path);

  if (!g_error_matches (failure, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES))
    return g_strdup (failure->message);

  return g_strdup_printf (
      _ ("“%s” gives stages as numbers. Import it with Ctrl+I, where you can say what they mean."),
      name);
}

/* Returns: what the user should be told. A bad file does not stop the rest. */
static gpointer
add_files (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Addition *addition = data;
  SomnoReadOptions options = { .recording = addition->recording };
  g_autoptr (GPtrArray) remarks = somno_warnings_new ();
  guint n_paths = g_strv_length (addition->paths);

  for (guint i = 0; i < n_paths; i++)
    {
      g_autoptr (SomnoScoring) scoring = NULL;
      g_autoptr (GError) failure = NULL;

      if (!somno_progress_report (progress, (double) i / n_paths, error))
        return NULL;

      scoring = somno_scoring_read (addition->paths[i], &options, remarks, &failure);
      if (scoring == NULL
          || somno_library_add_scoring (addition->library, somno_user_settings_get_actor (),
                                        addition->study_id, scoring, &failure)
                 == 0)
        g_ptr_array_add (remarks, describe_failure (addition->paths[i], failure));
    }

  g_ptr_array_add (remarks, NULL);
  return g_strjoinv ("\n\n", (char **) remarks->pdata);
}

static void
on_added (gpointer owner, gpointer result, const GError *error)
{
  g_autofree char *remarks = result;

  finish_writing (owner, error);
  if (remarks != NULL && *remarks != '\0')
    {
      g_autoptr (GError) report = g_error_new_literal (G_IO_ERROR, G_IO_ERROR_FAILED, remarks);

      somno_show_error (owner, _ ("Some Files Need Attention"), report);
    }
}

static void
on_files_chosen (gpointer widget, const char *const *paths)
{
  static const SomnoWork work = { add_files, free_addition, g_free, on_added };
  SomnoComparePage *self = widget;
  Addition *addition = g_new (Addition, 1);

  *addition =
      (Addition){ g_object_ref (somno_document_get_library (self->document)),
                  g_object_ref (somno_document_get_recording (self->document)),
                  somno_document_get_study (self->document)->id, g_strdupv ((char **) paths) };
  somno_work_start (&work, self, addition, &self->adding);
}

static void
on_add (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Add Scorings"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, on_files_chosen);

  gtk_menu_button_popdown (SOMNO_COMPARE_PAGE (widget)->scorings_button);
  gtk_file_chooser_set_select_multiple (chooser, TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
somno_compare_page_install_scorings (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "compare.add", NULL, on_add);
  gtk_widget_class_install_action (widget_class, "compare.remove", "x", on_remove);
  gtk_widget_class_install_action (widget_class, "compare.set-reference", "x", on_set_reference);
}
