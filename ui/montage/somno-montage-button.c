#include "ui/montage/somno-montage-button.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-library-async.h"
#include "core/recording/somno-montage-changes.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-menus.h"
#include "ui/common/somno-user-settings.h"

struct _SomnoMontageButton
{
  AdwBin parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  GSimpleActionGroup *notch;
  GMenu *saved; /* the lab's montages */
  GCancellable *listing;
  GCancellable *loading;
  char *loading_name;
  GtkMenuButton *button;
};

G_DEFINE_FINAL_TYPE (SomnoMontageButton, somno_montage_button, ADW_TYPE_BIN)

static void
on_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoMontageButton *self = user_data;
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) names = somno_library_list_texts_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  g_menu_remove_all (self->saved);
  if (names == NULL)
    somno_show_toast (user_data, error->message);
  for (gsize i = 0; names != NULL && names[i] != NULL; i++)
    somno_menu_add_choice (self->saved, names[i], "montage.saved", g_variant_new_string (names[i]),
                           NULL);
}

/* Each time the menu opens, as other windows can save montages too. */
static void
list_saved (GtkMenuButton *button, gpointer user_data)
{
  SomnoMontageButton *self = user_data;

  g_simple_action_set_state (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->notch), "all")),
      g_variant_new_double (somno_montage_get_notch (somno_document_get_montage (self->document))));
  somno_library_list_texts_async (somno_document_get_library (self->document),
                                  SOMNO_MONTAGE_TEXT_KIND, somno_cancellable_renew (&self->listing),
                                  on_listed, self);
}

static void
make_menu (SomnoMontageButton *self)
{
  g_autoptr (GMenu) menu = g_menu_new ();
  g_autoptr (GMenu) built_in = g_menu_new ();
  GMenu *notches;

  for (SomnoBuiltInMontage kind = 0; kind < SOMNO_N_BUILT_IN_MONTAGES; kind++)
    somno_menu_add_choice (built_in, somno_montage_get_title (kind), "montage.built-in",
                           g_variant_new_uint32 (kind), NULL);

  self->saved = g_menu_new ();
  g_menu_append (menu, _ ("_Edit…"), "score.edit-montage");
  g_menu_append_section (menu, NULL, G_MENU_MODEL (built_in));
  g_menu_append_section (menu, NULL, G_MENU_MODEL (self->saved));
  notches = somno_menu_add_section (menu, _ ("Notch Filter for All Traces"));
  g_menu_append (notches, _ ("_Off"), "notch.all(0.0)");
  g_menu_append (notches, _ ("_50 Hz"), "notch.all(50.0)");
  g_menu_append (notches, _ ("_60 Hz"), "notch.all(60.0)");
  gtk_menu_button_set_menu_model (self->button, G_MENU_MODEL (menu));
}

static void
on_built_in (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (widget);
  guint kind = MIN (g_variant_get_uint32 (parameter), SOMNO_MONTAGE_ALL_CHANNELS);
  g_autoptr (GArray) montage =
      somno_montage_new (somno_document_get_recording (self->document), kind);

  somno_cancellable_clear (&self->loading);
  somno_document_set_montage (self->document, montage);
  g_settings_reset (self->settings, "montage");
}

static void
on_notch (GSimpleAction *action, GVariant *state, gpointer user_data)
{
  SomnoDocument *document = SOMNO_MONTAGE_BUTTON (user_data)->document;

  somno_montage_set_notch (somno_document_get_montage (document), g_variant_get_double (state));
  somno_document_set_montage (document, somno_document_get_montage (document));
  g_simple_action_set_state (action, state);
}

static void
on_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoMontageButton *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autofree char *text = somno_library_get_text_finish (result, &error);
  g_autoptr (GArray) montage = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (text != NULL)
    montage = somno_montage_load (text, somno_document_get_recording (self->document));
  if (montage == NULL)
    {
      somno_show_toast (user_data, error != NULL
                                       ? error->message
                                       : _ ("This recording has none of that montage’s channels"));
      return;
    }

  somno_document_set_montage (self->document, montage);
  g_settings_set_string (self->settings, "montage", self->loading_name);
}

static void
on_saved (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (widget);

  g_free (self->loading_name);
  self->loading_name = g_variant_dup_string (parameter, NULL);
  somno_library_get_text_async (somno_document_get_library (self->document),
                                SOMNO_MONTAGE_TEXT_KIND, self->loading_name,
                                somno_cancellable_renew (&self->loading), on_loaded, self);
}

static void
somno_montage_button_finalize (GObject *object)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (object);

  somno_cancellable_clear (&self->listing);
  somno_cancellable_clear (&self->loading);
  g_free (self->loading_name);
  g_clear_object (&self->notch);
  g_clear_object (&self->saved);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_montage_button_parent_class)->finalize (object);
}

static void
somno_montage_button_class_init (SomnoMontageButtonClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_montage_button_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoMontageButton, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/montage/somno-montage-button.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageButton, button);
  gtk_widget_class_install_action (widget_class, "montage.built-in", "u", on_built_in);
  gtk_widget_class_install_action (widget_class, "montage.saved", "s", on_saved);
}

static void
somno_montage_button_init (SomnoMontageButton *self)
{
  static const GActionEntry entry = { "all", NULL, "d", "0.0", on_notch };

  gtk_widget_init_template (GTK_WIDGET (self));
  self->notch = g_simple_action_group_new ();
  g_action_map_add_action_entries (G_ACTION_MAP (self->notch), &entry, 1, self);
  gtk_widget_insert_action_group (GTK_WIDGET (self), "notch", G_ACTION_GROUP (self->notch));
  self->settings = somno_user_settings_new ();
  make_menu (self);
  gtk_menu_button_set_create_popup_func (self->button, list_saved, self, NULL);
}

GtkWidget *
somno_montage_button_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_MONTAGE_BUTTON, "document", document, NULL);
}
