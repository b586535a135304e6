#include "ui/models/somno-model-list.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

#define FACT_NAME_CHARS 15

struct _SomnoModelList
{
  AdwBin parent_instance;

  GtkListBox *stagers;
  GtkListBox *apnea_models;
  GtkListBox *unusable;
  GtkWidget *unusable_group;
  GtkWidget *import_button;

  SomnoLibrary *library;
  GPtrArray *entries; /* SomnoLabModel; the actions take an index into them */
  GCancellable *listing;

  /* What an open dialog is about. */
  SomnoModel *to_export;
  char *to_remove;
};

G_DEFINE_FINAL_TYPE (SomnoModelList, somno_model_list, ADW_TYPE_BIN)

static const char *const SUFFIXES[] = { "safetensors", NULL };

static char *
describe_performance (const SomnoModelPerformance *performance)
{
  g_autofree char *how = NULL;

  if (performance->n_steps == 0)
    return g_strdup (_ ("Not measured"));

  how = performance->n_folds > 0
            ? g_strdup_printf (ngettext ("cross-validated on %u subject",
                                         "cross-validated on %u subjects", performance->n_subjects),
                               performance->n_subjects)
            : g_strdup_printf (ngettext ("on %u subject that it did not learn from",
                                         "on %u subjects that it did not learn from",
                                         performance->n_subjects),
                               performance->n_subjects);

  /* Translators: the last part is such as “cross-validated on 88 subjects”. */
  return g_strdup_printf (_ ("%.1f%% agreement, kappa %.2f, %s"), 100 * performance->accuracy,
                          performance->kappa, how);
}

static void
add_fact (GtkGrid *facts, int row, const char *name, const char *text)
{
  GtkWidget *label = somno_paragraph_new (name, "dim-label");
  GtkWidget *value = somno_paragraph_new (text, NULL);

  gtk_label_set_wrap (GTK_LABEL (label), FALSE);
  gtk_label_set_width_chars (GTK_LABEL (label), FACT_NAME_CHARS);
  gtk_widget_set_valign (label, GTK_ALIGN_START);
  gtk_widget_set_hexpand (value, TRUE);
  gtk_grid_attach (facts, label, 0, row, 1, 1);
  gtk_grid_attach (facts, value, 1, row, 1, 1);
}

static GtkWidget *
make_facts (const SomnoModelInfo *info)
{
  GtkGrid *facts = g_object_new (GTK_TYPE_GRID, "column-spacing", 18, "row-spacing", 4, NULL);
  g_autofree char *performance = describe_performance (&info->performance);
  g_autofree char *method =
      g_strdup_printf ("%s · %s", info->shape.method->name, _ (info->shape.method->summary));
  g_autofree char *data = g_strdup_printf (
      ngettext ("%u night · %s", "%u nights · %s", info->n_nights), info->n_nights, info->data);
  g_autoptr (GString) classes = g_string_new (NULL);
  int row = 0;

  add_fact (facts, row++, _ ("Measured"), performance);
  add_fact (facts, row++, _ ("Inputs"), info->inputs);
  add_fact (facts, row++, _ ("Learned from"), data);
  add_fact (facts, row++, _ ("Method"), method);
  if (info->parent != NULL)
    add_fact (facts, row++, _ ("Fine-tuned from"), info->parent);

  if (info->shape.method->task == SOMNO_TASK_STAGES && info->shape.n_classes < SOMNO_N_STAGES)
    {
      for (guint i = 0; i < info->shape.n_classes; i++)
        g_string_append_printf (classes, "%s%s", i > 0 ? ", " : "",
                                somno_class_get_title (i, info->shape.n_classes));
      add_fact (facts, row, _ ("Tells apart only"), classes->str);
    }

  return GTK_WIDGET (facts);
}

static void
add_button (GtkBox *bar, const char *label, const char *action, guint index, const char *model_name)
{
  GtkWidget *button = gtk_button_new_with_label (label);

  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "u", index);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  model_name, -1);
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  gtk_box_append (bar, button);
}

static void
add_label (GtkBox *bar, const char *text, const char *css_class, gboolean takes_the_rest)
{
  GtkWidget *label =
      g_object_new (GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "valign", GTK_ALIGN_CENTER,
                    "hexpand", takes_the_rest, "ellipsize", PANGO_ELLIPSIZE_END, NULL);

  gtk_widget_add_css_class (label, css_class);
  gtk_box_append (bar, label);
}

static char *
get_name (const SomnoLabModel *entry)
{
  return entry->model != NULL ? g_strdup (somno_model_get_info (entry->model)->name)
                              : g_filename_display_basename (entry->id);
}

static GtkWidget *
make_bar (const SomnoLabModel *entry, guint index)
{
  GtkBox *bar = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 9));
  const SomnoModelInfo *info = entry->model != NULL ? somno_model_get_info (entry->model) : NULL;
  g_autofree char *name = get_name (entry);
  g_autofree char *origin =
      g_strdup_printf (entry->is_shipped ? _ ("%s · comes with Somnoscore") : "%s",
                       info != NULL ? info->version : "");

  add_label (bar, name, "heading", FALSE);
  add_label (bar, origin, "dim-label", TRUE);
  if (entry->is_default)
    add_label (bar, _ ("Default"), "model-default", FALSE);
  else if (info != NULL)
    add_button (bar, _ ("Make Default"), "list.choose", index, name);
  if (info != NULL)
    add_button (bar, _ ("Export…"), "list.export", index, name);
  if (!entry->is_shipped)
    add_button (bar, _ ("Remove…"), "list.remove", index, name);

  return GTK_WIDGET (bar);
}

static void
add_card (SomnoModelList *self, guint index)
{
  const SomnoLabModel *entry = self->entries->pdata[index];
  GtkWidget *card = gtk_box_new (GTK_ORIENTATION_VERTICAL, 6);
  GtkWidget *row = g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", card, "activatable", FALSE,
                                 "focusable", FALSE, NULL);
  GtkListBox *list = self->unusable;

  gtk_widget_add_css_class (card, "model-card");
  gtk_box_append (GTK_BOX (card), make_bar (entry, index));
  if (entry->model == NULL)
    gtk_box_append (GTK_BOX (card), somno_paragraph_new (entry->problem, "error"));
  else
    {
      const SomnoModelInfo *info = somno_model_get_info (entry->model);

      gtk_box_append (GTK_BOX (card), make_facts (info));
      list = info->shape.method->task == SOMNO_TASK_STAGES ? self->stagers : self->apnea_models;
    }

  gtk_list_box_append (list, row);
}

static void
show_entries (SomnoModelList *self, GPtrArray *entries)
{
  GtkListBox *lists[] = { self->stagers, self->apnea_models, self->unusable };
  GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (GTK_WIDGET (self)));
  GtkListBoxRow *row;

  /* The focus would be lost with the button that was pressed. */
  if (focus != NULL && gtk_widget_is_ancestor (focus, GTK_WIDGET (self)))
    gtk_widget_grab_focus (self->import_button);

  for (guint i = 0; i < G_N_ELEMENTS (lists); i++)
    while ((row = gtk_list_box_get_row_at_index (lists[i], 0)) != NULL)
      gtk_list_box_remove (lists[i], GTK_WIDGET (row));

  g_clear_pointer (&self->entries, g_ptr_array_unref);
  self->entries = entries;
  for (guint i = 0; i < self->entries->len; i++)
    add_card (self, i);
  gtk_widget_set_visible (self->unusable_group,
                          gtk_list_box_get_row_at_index (self->unusable, 0) != NULL);
}

static void
on_listed (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoModelList *self = owner;
  g_autoptr (GError) error = NULL;
  GPtrArray *entries = somno_library_list_models_finish (result, &error);

  if (entries != NULL)
    show_entries (self, entries);
  else if (!somno_task_was_cancelled (result))
    somno_show_toast (owner, error->message);
}

static void
reload (SomnoModelList *self)
{
  somno_library_list_models_async (self->library, somno_cancellable_renew (&self->listing),
                                   on_listed, self);
}

static const SomnoLabModel *
get_entry (GtkWidget *widget, GVariant *index)
{
  return g_ptr_array_index (SOMNO_MODEL_LIST (widget)->entries, g_variant_get_uint32 (index));
}

static void
on_chosen (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("From now on, studies are scored with this model"));
  reload (self);
}

static void
on_choose (GtkWidget *widget, const char *name, GVariant *index)
{
  const SomnoLabModel *entry = get_entry (widget, index);

  somno_library_set_default_model_async (
      SOMNO_MODEL_LIST (widget)->library, somno_user_settings_get_actor (),
      somno_model_get_info (entry->model)->shape.method->task, entry->is_shipped ? NULL : entry->id,
      somno_saving_done, somno_saving_new (widget, _ ("The Default Was Not Changed"), on_chosen));
}

static void
export_to (gpointer widget, const char *const *paths)
{
  g_autoptr (GError) error = NULL;

  if (somno_model_save (SOMNO_MODEL_LIST (widget)->to_export, paths[0], &error))
    somno_show_toast (widget, _ ("The model was exported"));
  else
    somno_show_error (widget, _ ("The Model Was Not Exported"), error);
}

static void
on_export (GtkWidget *widget, const char *name, GVariant *index)
{
  SomnoModelList *self = SOMNO_MODEL_LIST (widget);
  SomnoModel *model = get_entry (widget, index)->model;
  g_autofree char *file_name =
      g_strconcat (somno_model_get_info (model)->name, ".", SUFFIXES[0], NULL);
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Export the Model"),
                                                   GTK_FILE_CHOOSER_ACTION_SAVE, export_to);

  g_clear_pointer (&self->to_export, somno_model_unref);
  self->to_export = somno_model_ref (model);
  gtk_file_chooser_set_current_name (chooser, g_strdelimit (file_name, "/", '-'));
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
remove_model (SomnoModelList *self)
{
  somno_library_remove_model_async (
      self->library, somno_user_settings_get_actor (), self->to_remove, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Model Was Not Removed"), NULL));
  reload (self);
}

static void
on_remove (GtkWidget *widget, const char *name, GVariant *index)
{
  SomnoModelList *self = SOMNO_MODEL_LIST (widget);
  g_autofree char *model = get_name (get_entry (widget, index));
  g_autofree char *body = g_strdup_printf (
      _ ("“%s” is deleted for good, unless you have exported it. The studies that it has scored stay as they are."),
      model);

  g_free (self->to_remove);
  self->to_remove = g_strdup (get_entry (widget, index)->id);
  somno_confirm (widget, _ ("Remove the Model?"), body, _ ("_Remove"), ADW_RESPONSE_DESTRUCTIVE,
                 G_CALLBACK (remove_model));
}

static void
on_imported (gpointer self, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (self, _ ("The model was imported"));
  reload (self);
}

void
somno_model_list_import (SomnoModelList *self, const char *path)
{
  somno_library_import_model_async (
      self->library, somno_user_settings_get_actor (), path, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Model Was Not Imported"), on_imported));
}

static void
import_from (gpointer widget, const char *const *paths)
{
  somno_model_list_import (widget, paths[0]);
}

static void
on_import (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Import a Model"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, import_from);

  somno_file_dialog_add_filter (chooser, _ ("Models"), SUFFIXES);
  somno_file_dialog_add_filter (chooser, _ ("All Files"), NULL);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
somno_model_list_map (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (somno_model_list_parent_class)->map (widget);
  reload (SOMNO_MODEL_LIST (widget));
}

static void
somno_model_list_dispose (GObject *object)
{
  SomnoModelList *self = SOMNO_MODEL_LIST (object);

  somno_cancellable_clear (&self->listing);
  g_clear_object (&self->library);
  g_clear_pointer (&self->entries, g_ptr_array_unref);
  g_clear_pointer (&self->to_export, somno_model_unref);
  g_clear_pointer (&self->to_remove, g_free);

  G_OBJECT_CLASS (somno_model_list_parent_class)->dispose (object);
}

static void
somno_model_list_class_init (SomnoModelListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_model_list_dispose;
  widget_class->map = somno_model_list_map;
  SOMNO_FIELD_PROPERTY (klass, SomnoModelList, library, SOMNO_TYPE_LIBRARY, 0);

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-model-list.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoModelList, stagers);
  gtk_widget_class_bind_template_child (widget_class, SomnoModelList, apnea_models);
  gtk_widget_class_bind_template_child (widget_class, SomnoModelList, unusable);
  gtk_widget_class_bind_template_child (widget_class, SomnoModelList, unusable_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoModelList, import_button);

  gtk_widget_class_install_action (widget_class, "list.import", NULL, on_import);
  gtk_widget_class_install_action (widget_class, "list.choose", "u", on_choose);
  gtk_widget_class_install_action (widget_class, "list.export", "u", on_export);
  gtk_widget_class_install_action (widget_class, "list.remove", "u", on_remove);
}

static void
somno_model_list_init (SomnoModelList *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
