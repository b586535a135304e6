/* The list of a study's scorings: choosing, adding and removing them, and naming the reference. */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-practice-night.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/compare/somno-compare-figures.h"

#define TITLE_WIDTH_CHARS 40

static void
on_toggled (GtkCheckButton *check, SomnoComparedScoring *entry)
{
  SomnoComparePage *self =
      SOMNO_COMPARE_PAGE (gtk_widget_get_ancestor (GTK_WIDGET (check), SOMNO_TYPE_COMPARE_PAGE));

  somno_compare_session_show (self->session, entry, gtk_check_button_get_active (check));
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

static void
on_model_votes (SomnoComparePage *self, GtkCheckButton *check)
{
  somno_compare_session_set_model_votes (self->session, gtk_check_button_get_active (check));
}

static void
list_scorings (SomnoComparePage *self)
{
  GtkWidget *votes =
      g_object_new (GTK_TYPE_CHECK_BUTTON, "label", _ ("Let the model _vote among people"),
                    "use-underline", TRUE, "active", self->state->compared->model_votes, NULL);

  somno_box_clear (self->scorings);
  for (guint i = 0; i < self->state->compared->entries->len; i++)
    gtk_box_append (self->scorings, make_row (self->state->compared->entries->pdata[i]));

  g_signal_connect_swapped (votes, "toggled", G_CALLBACK (on_model_votes), self);
  gtk_box_append (self->scorings, gtk_separator_new (GTK_ORIENTATION_HORIZONTAL));
  gtk_box_append (self->scorings, votes);
}

static void
on_reference_set (SomnoComparePage *self, gint64 scoring_id)
{
  const SomnoStudy *study = somno_document_get_study (self->document);
  g_autofree char *night = somno_practice_night_get_title (study->id, study->synthetic);
  g_autofree char *offered =
      g_strdup_printf (_ ("Practice now uses this scoring, as “%s”."), night);

  somno_show_toast (GTK_WIDGET (self),
                    scoring_id != 0 ? offered : _ ("The study has no reference scoring now."));
}

static void
on_set_reference (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  gtk_menu_button_popdown (self->scorings_button);
  somno_compare_session_set_reference (self->session, g_variant_get_int64 (parameter));
  gtk_widget_grab_focus (widget);
}

static void
remove_scoring (SomnoComparePage *self)
{
  somno_compare_session_remove (self->session, self->removing_id);
  gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
on_remove (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  self->removing_id = g_variant_get_int64 (parameter);
  gtk_menu_button_popdown (self->scorings_button);
  somno_confirm (widget, _ ("Remove This Scoring?"),
                 _ ("It leaves the library for good. A file that it came from is not touched."),
                 _ ("_Remove"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK (remove_scoring));
}

static void
on_files_chosen (gpointer widget, const char *const *paths)
{
  somno_compare_session_add_files (SOMNO_COMPARE_PAGE (widget)->session, paths);
  gtk_widget_grab_focus (widget);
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

static void
on_export_chosen (gpointer widget, const char *const *paths)
{
  SomnoComparePage *self = widget;
  g_autoptr (GString) csv = NULL;

  if (!somno_compared_scorings_has_pair (self->state->compared))
    return;

  csv = somno_compare_figures_to_csv (self->state->compared,
                                      somno_document_get_study (self->document),
                                      somno_document_get_recording (self->document));
  somno_compare_session_export (self->session, paths[0], csv->str);
}

static void
on_export (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Export the Tables"),
                                                   GTK_FILE_CHOOSER_ACTION_SAVE, on_export_chosen);

  gtk_file_chooser_set_current_name (chooser, _ ("comparison.csv"));
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
somno_compare_page_install_scorings (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "compare.add", NULL, on_add);
  gtk_widget_class_install_action (widget_class, "compare.export", NULL, on_export);
  gtk_widget_class_install_action (widget_class, "compare.remove", "x", on_remove);
  gtk_widget_class_install_action (widget_class, "compare.set-reference", "x", on_set_reference);
}

void
somno_compare_page_connect_scorings (SomnoComparePage *self)
{
  g_signal_connect_object (self->session, "listed", G_CALLBACK (list_scorings), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->session, "reference-set", G_CALLBACK (on_reference_set), self,
                           G_CONNECT_SWAPPED);
}
