#include "ui/shell/somno-library-preferences.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-location.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-study.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-user-settings.h"

struct _SomnoLibraryPreferences
{
  AdwPreferencesPage parent_instance;

  SomnoLibrary *library;
  GCancellable *working;

  GtkLabel *in_use;
  GtkEditable *address_row;
  GtkEditable *password_row;
  GtkLabel *outcome;
  GtkWidget *roots_group;
  GtkListBox *roots;
  GtkEditable *root_row;
};

G_DEFINE_FINAL_TYPE (SomnoLibraryPreferences, somno_library_preferences, ADW_TYPE_PREFERENCES_PAGE)

/* An address with its password, or a root's name with its folder. */
typedef struct
{
  SomnoLibrary *library;
  SomnoActor actor;
  char *key;
  char *value;
} Choice;

static void
free_choice (gpointer data)
{
  Choice *choice = data;

  g_clear_object (&choice->library);
  g_free (choice->key);
  g_free (choice->value);
  g_free (choice);
}

static Choice *
choice_new (SomnoLibraryPreferences *self, const char *key, const char *value)
{
  Choice *choice = g_new0 (Choice, 1);

  g_set_object (&choice->library, self->library);
  choice->actor = somno_user_settings_get_actor ();
  choice->key = g_strstrip (g_strdup (key));
  choice->value = g_strdup (value);
  return choice;
}

/* An address is kept only once it has been seen to work. */
static gpointer
choose_server (gpointer data, const SomnoProgress *progress, GError **error)
{
  Choice *choice = data;
  g_autoptr (SomnoLibrary) library = NULL;

  if (*choice->key != '\0' && somno_location_save_password (choice->key, choice->value, error))
    library = somno_library_open (choice->key, error);
  if (*choice->key == '\0' || library != NULL)
    somno_location_choose (choice->key, error);
  return NULL;
}

static void
tell (SomnoLibraryPreferences *self, const char *text, const char *style)
{
  gtk_label_set_text (self->outcome, text);
  gtk_widget_set_css_classes (GTK_WIDGET (self->outcome), (const char *[]){ style, NULL });
}

static void
on_server_chosen (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;
  const char *given = g_getenv ("SOMNOSCORE_LIBRARY");

  if (somno_task_was_cancelled (result))
    return;

  if (!somno_task_finish_boolean (result, &error))
    tell (user_data, error->message, "error");
  else if (given != NULL && *given != '\0')
    tell (user_data, _ ("Saved, but SOMNOSCORE_LIBRARY is set and comes first."), "warning");
  else
    tell (user_data, _ ("Saved. New windows and the command line use it."), "success");
}

static void
on_use_clicked (SomnoLibraryPreferences *self)
{
  somno_task_run (&(SomnoTaskFuncs){ choose_server, free_choice }, NULL,
                  choice_new (self, gtk_editable_get_text (self->address_row),
                              gtk_editable_get_text (self->password_row)),
                  somno_cancellable_renew (&self->working), on_server_chosen, self);
  tell (self, _ ("Connecting…"), "dim-label");
}

static void
show_roots (SomnoLibraryPreferences *self)
{
  g_auto (GStrv) roots = somno_roots_list (NULL);
  GtkListBoxRow *old;

  while ((old = gtk_list_box_get_row_at_index (self->roots, 1)) != NULL)
    gtk_list_box_remove (self->roots, GTK_WIDGET (old));

  for (char **root = roots; root != NULL && *root != NULL; root += 2)
    {
      g_autofree char *name = g_markup_escape_text (root[0], -1);
      g_autofree char *folder = g_markup_escape_text (root[1], -1);

      gtk_list_box_append (
          self->roots, g_object_new (ADW_TYPE_ACTION_ROW, "title", name, "subtitle", folder, NULL));
    }
}

static gpointer
set_root (gpointer data, const SomnoProgress *progress, GError **error)
{
  Choice *choice = data;

  somno_library_set_root (choice->library, choice->actor, choice->key, choice->value, error);
  return NULL;
}

static void
on_root_set (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (!somno_task_finish_boolean (result, &error))
    somno_show_error (user_data, _ ("The Root Was Not Set"), error);
  show_roots (user_data);
}

static void
on_folder_chosen (gpointer widget, const char *const *paths)
{
  SomnoLibraryPreferences *self = widget;

  somno_task_queue (self->library, &(SomnoTaskFuncs){ set_root, free_choice }, NULL,
                    choice_new (self, gtk_editable_get_text (self->root_row), paths[0]),
                    somno_cancellable_renew (&self->working), on_root_set, self);
  gtk_editable_set_text (self->root_row, "");
}

static void
on_folder_clicked (SomnoLibraryPreferences *self)
{
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (
      somno_file_dialog_new (GTK_WIDGET (self), _ ("Where the Root Is on This Computer"),
                             GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, on_folder_chosen)));
}

static void
somno_library_preferences_constructed (GObject *object)
{
  SomnoLibraryPreferences *self = SOMNO_LIBRARY_PREFERENCES (object);
  g_autoptr (GError) error = NULL;
  g_autofree char *chosen = somno_location_get_chosen (&error);

  G_OBJECT_CLASS (somno_library_preferences_parent_class)->constructed (object);
  if (chosen != NULL)
    gtk_editable_set_text (self->address_row, chosen);
  else
    tell (self, error->message, "error");

  gtk_widget_set_visible (self->roots_group, self->library != NULL);
  if (self->library != NULL)
    {
      g_autofree char *name = g_filename_display_name (somno_library_get_path (self->library));
      g_autofree char *text = g_strdup_printf (_ ("This window uses %s"), name);

      gtk_label_set_text (self->in_use, text);
      show_roots (self);
    }
}

static void
somno_library_preferences_dispose (GObject *object)
{
  SomnoLibraryPreferences *self = SOMNO_LIBRARY_PREFERENCES (object);

  somno_cancellable_clear (&self->working);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_library_preferences_parent_class)->dispose (object);
}

static void
somno_library_preferences_class_init (SomnoLibraryPreferencesClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_library_preferences_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_library_preferences_dispose;
  SOMNO_FIELD_PROPERTY (klass, SomnoLibraryPreferences, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/shell/somno-library-preferences.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, in_use);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, address_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, password_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, outcome);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, roots_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, roots);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPreferences, root_row);
  gtk_widget_class_bind_template_callback (widget_class, on_use_clicked);
  gtk_widget_class_bind_template_callback (widget_class, on_folder_clicked);
}

static void
somno_library_preferences_init (SomnoLibraryPreferences *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
