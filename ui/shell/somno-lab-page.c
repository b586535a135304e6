#include "ui/shell/somno-lab-page.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-accounts.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-roots.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-user-settings.h"
#include "ui/shell/somno-account-forms.h"

struct _SomnoLabPage
{
  AdwPreferencesPage parent_instance;

  AdwPreferencesGroup *accounts_group;
  GtkButton *add_button;
  GtkListBox *account_rows;
  GtkWidget *lock_group;
  GtkSpinButton *idle_spin;
  AdwActionRow *watched_row;
  AdwActionRow *results_row;
  AdwComboRow *format_row;
  GtkEditable *system_row;

  SomnoLibrary *library;
  GCancellable *reading; /* until the rows show what the library holds */
  GArray *accounts;
  const char *asked_key; /* of the folder that is being chosen */
};

G_DEFINE_FINAL_TYPE (SomnoLabPage, somno_lab_page, ADW_TYPE_PREFERENCES_PAGE)

static const char *const keys[] = { SOMNO_SETTING_WATCHED_FOLDER, SOMNO_SETTING_RESULTS_FOLDER,
                                    SOMNO_SETTING_RESULTS_FORMAT, SOMNO_SETTING_PATIENT_ID_SYSTEM };

typedef struct
{
  GArray *accounts;
  guint idle_lock_min;
  char *values[G_N_ELEMENTS (keys)];
} Lab;

static void
lab_free (Lab *lab)
{
  g_clear_pointer (&lab->accounts, g_array_unref);
  for (guint i = 0; i < G_N_ELEMENTS (keys); i++)
    g_free (lab->values[i]);
  g_free (lab);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Lab, lab_free)

static gpointer
read_lab (const SomnoLibraryArguments *with, GError **error)
{
  g_autoptr (Lab) lab = g_new0 (Lab, 1);

  for (guint i = 0; i < G_N_ELEMENTS (keys); i++)
    if ((lab->values[i] = somno_library_get_setting (with->library, keys[i], error)) == NULL)
      return NULL;

  lab->idle_lock_min = somno_library_get_idle_lock_min (with->library);
  lab->accounts = somno_library_list_accounts (with->library, error);
  return lab->accounts != NULL ? g_steal_pointer (&lab) : NULL;
}

static void
add_row_button (AdwActionRow *row, const char *label, const char *action, guint index)
{
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "label", label, "valign", GTK_ALIGN_CENTER, NULL);

  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "u", index);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  adw_action_row_add_suffix (row, button);
}

static void
set_subtitle (AdwActionRow *row, const char *text)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);

  adw_action_row_set_subtitle (row, markup);
}

static void
show_accounts (SomnoLabPage *self)
{
  gboolean is_on = self->accounts->len > 0;
  GtkListBoxRow *old;

  while ((old = gtk_list_box_get_row_at_index (self->account_rows, 0)) != NULL)
    gtk_list_box_remove (self->account_rows, GTK_WIDGET (old));
  for (guint i = 0; i < self->accounts->len; i++)
    {
      SomnoUser account = g_array_index (self->accounts, SomnoUser, i);
      g_autofree char *roles = somno_account_roles_describe (account.roles);
      g_autofree char *name = g_markup_escape_text (account.name, -1);
      AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", name, NULL);

      set_subtitle (row, roles);
      add_row_button (row, _ ("Roles…"), "lab.roles", i);
      add_row_button (row, _ ("Password…"), "lab.password", i);
      gtk_list_box_append (self->account_rows, GTK_WIDGET (row));
    }

  gtk_button_set_label (self->add_button, is_on ? _ ("_Add…") : _ ("_Turn On…"));
  gtk_widget_set_visible (GTK_WIDGET (self->account_rows), is_on);
  gtk_widget_set_visible (self->lock_group, is_on);
}

static void
on_read (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLabPage *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (Lab) lab = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  gtk_widget_set_sensitive (GTK_WIDGET (self),
                            lab != NULL
                                && somno_library_allows (self->library, SOMNO_RIGHT_ADMINISTER));
  if (!gtk_widget_get_sensitive (GTK_WIDGET (self)))
    {
      g_autofree char *markup = g_markup_escape_text (
          lab != NULL ? somno_right_get_refusal (SOMNO_RIGHT_ADMINISTER) : error->message, -1);

      adw_preferences_group_set_description (self->accounts_group, markup);
    }
  if (lab == NULL)
    return;

  g_clear_pointer (&self->accounts, g_array_unref);
  self->accounts = g_steal_pointer (&lab->accounts);
  show_accounts (self);
  gtk_spin_button_set_value (self->idle_spin, lab->idle_lock_min);
  set_subtitle (self->watched_row, *lab->values[0] != '\0' ? lab->values[0] : _ ("None"));
  set_subtitle (self->results_row, *lab->values[1] != '\0' ? lab->values[1] : _ ("None"));
  adw_combo_row_set_selected (self->format_row, g_str_equal (lab->values[2], "fhir"));
  gtk_editable_set_text (self->system_row, lab->values[3]);
  g_clear_object (&self->reading);
}

static void
reload (gpointer page, gboolean is_saved)
{
  SomnoLabPage *self = page;

  somno_library_call_async (read_lab, &(SomnoLibraryArguments){ self->library },
                            (GDestroyNotify) lab_free, somno_cancellable_renew (&self->reading),
                            on_read, self);
}

static void
reload_unless_saved (gpointer self, gboolean is_saved)
{
  if (!is_saved)
    reload (self, is_saved);
}

static void
save (SomnoLabPage *self, const char *key, const char *value, SomnoSavedFunc saved)
{
  if (self->reading == NULL)
    somno_library_set_setting_async (
        self->library, somno_user_settings_get_actor (), key, *value != '\0' ? value : NULL,
        somno_saving_done,
        somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), saved));
}

static void
on_idle_changed (SomnoLabPage *self)
{
  g_autofree char *text =
      g_strdup_printf ("%d", gtk_spin_button_get_value_as_int (self->idle_spin));

  save (self, SOMNO_SETTING_IDLE_LOCK_MIN, text, reload_unless_saved);
}

static void
on_format_chosen (SomnoLabPage *self)
{
  save (self, SOMNO_SETTING_RESULTS_FORMAT,
        adw_combo_row_get_selected (self->format_row) == 1 ? "fhir" : "hl7", reload_unless_saved);
}

static void
on_system_applied (SomnoLabPage *self)
{
  save (self, SOMNO_SETTING_PATIENT_ID_SYSTEM, gtk_editable_get_text (self->system_row),
        reload_unless_saved);
}

static void
on_folder_chosen (gpointer self, const char *const *paths)
{
  g_autofree char *folder = somno_roots_shorten (paths[0]);

  save (self, SOMNO_LAB_PAGE (self)->asked_key, folder, reload);
}

static void
choose_folder (GtkWidget *widget, const char *action, GVariant *index)
{
  SOMNO_LAB_PAGE (widget)->asked_key = keys[g_variant_get_uint32 (index)];
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (somno_file_dialog_new (
      widget, _ ("Choose a Folder"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, on_folder_chosen)));
}

static void
clear_folder (GtkWidget *widget, const char *action, GVariant *index)
{
  save (SOMNO_LAB_PAGE (widget), keys[g_variant_get_uint32 (index)], "", reload);
}

static void
change_account (GtkWidget *widget, const char *action, GVariant *index)
{
  SomnoLabPage *self = SOMNO_LAB_PAGE (widget);
  SomnoUser account = g_array_index (self->accounts, SomnoUser, g_variant_get_uint32 (index));

  if (g_str_equal (action, "lab.roles"))
    somno_ask_for_roles (widget, self->library, account, reload);
  else
    somno_ask_for_new_password (widget, self->library, account.name);
}

static void
add_account (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_ask_for_new_account (widget, SOMNO_LAB_PAGE (widget)->library, reload);
}

static void
end_accounts (GtkWidget *widget, const char *action, GVariant *parameter)
{
  somno_ask_to_end_accounts (widget, SOMNO_LAB_PAGE (widget)->library, reload);
}

static void
somno_lab_page_constructed (GObject *object)
{
  G_OBJECT_CLASS (somno_lab_page_parent_class)->constructed (object);
  reload (object, TRUE);
}

static void
somno_lab_page_dispose (GObject *object)
{
  SomnoLabPage *self = SOMNO_LAB_PAGE (object);

  /* It stays set, so that rows which go save nothing. */
  g_cancellable_cancel (somno_cancellable_renew (&self->reading));
  G_OBJECT_CLASS (somno_lab_page_parent_class)->dispose (object);
}

static void
somno_lab_page_finalize (GObject *object)
{
  SomnoLabPage *self = SOMNO_LAB_PAGE (object);

  g_object_unref (self->reading);
  g_object_unref (self->library);
  g_clear_pointer (&self->accounts, g_array_unref);
  G_OBJECT_CLASS (somno_lab_page_parent_class)->finalize (object);
}

static void
somno_lab_page_class_init (SomnoLabPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_lab_page_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_lab_page_dispose;
  G_OBJECT_CLASS (klass)->finalize = somno_lab_page_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoLabPage, library, SOMNO_TYPE_LIBRARY, G_PARAM_CONSTRUCT_ONLY);

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/shell/somno-lab-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, accounts_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, add_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, account_rows);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, lock_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, idle_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, watched_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, results_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, format_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLabPage, system_row);
  gtk_widget_class_install_action (widget_class, "lab.add-account", NULL, add_account);
  gtk_widget_class_install_action (widget_class, "lab.end-accounts", NULL, end_accounts);
  gtk_widget_class_install_action (widget_class, "lab.roles", "u", change_account);
  gtk_widget_class_install_action (widget_class, "lab.password", "u", change_account);
  gtk_widget_class_install_action (widget_class, "lab.choose-folder", "u", choose_folder);
  gtk_widget_class_install_action (widget_class, "lab.clear-folder", "u", clear_folder);
}

static void
somno_lab_page_init (SomnoLabPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_spin_button_set_range (self->idle_spin, 0, SOMNO_LONGEST_IDLE_LOCK_MIN);
  gtk_spin_button_set_increments (self->idle_spin, 1, 10);
  for (guint i = 0; i < 2; i++)
    {
      AdwActionRow *row = i == 0 ? self->watched_row : self->results_row;

      add_row_button (row, _ ("Choose…"), "lab.choose-folder", i);
      add_row_button (row, _ ("Clear"), "lab.clear-folder", i);
    }

  g_signal_connect_swapped (self->idle_spin, "value-changed", G_CALLBACK (on_idle_changed), self);
  g_signal_connect_swapped (self->format_row, "notify::selected", G_CALLBACK (on_format_chosen),
                            self);
  g_signal_connect_swapped (self->system_row, "apply", G_CALLBACK (on_system_applied), self);
}
