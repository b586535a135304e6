#include "ui/montage/somno-montage-button.h"

#include <glib/gi18n.h>

#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"

struct _SomnoMontageButton
{
  AdwBin parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  GtkMenuButton *button;
};

G_DEFINE_FINAL_TYPE (SomnoMontageButton, somno_montage_button, ADW_TYPE_BIN)

static void
append_choice (GMenu *menu, const char *title, const char *action, GVariant *target)
{
  g_autoptr (GString) label = g_string_new (title);
  g_autoptr (GMenuItem) item = NULL;

  /* An underscore in a name is no mnemonic. */
  g_string_replace (label, "_", "__", 0);
  item = g_menu_item_new (label->str, NULL);
  g_menu_item_set_action_and_target_value (item, action, target);
  g_menu_append_item (menu, item);
}

/* Made each time, as other windows can save montages too. */
static void
make_menu (GtkMenuButton *button, gpointer user_data)
{
  SomnoMontageButton *self = user_data;
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) names = somno_library_list_texts (somno_document_get_library (self->document),
                                                   SOMNO_MONTAGE_TEXT_KIND, &error);
  g_autoptr (GMenu) menu = g_menu_new ();
  g_autoptr (GMenu) built_in = g_menu_new ();
  g_autoptr (GMenu) saved = g_menu_new ();

  for (SomnoBuiltInMontage kind = 0; kind < SOMNO_N_BUILT_IN_MONTAGES; kind++)
    append_choice (built_in, somno_montage_get_title (kind), "montage.built-in",
                   g_variant_new_uint32 (kind));
  if (names == NULL)
    somno_show_toast (GTK_WIDGET (self), error->message);
  for (gsize i = 0; names != NULL && names[i] != NULL; i++)
    append_choice (saved, names[i], "montage.saved", g_variant_new_string (names[i]));

  g_menu_append_section (menu, NULL, G_MENU_MODEL (built_in));
  g_menu_append_section (menu, NULL, G_MENU_MODEL (saved));
  g_menu_prepend (menu, _ ("_Edit…"), "score.edit-montage");
  gtk_menu_button_set_menu_model (button, G_MENU_MODEL (menu));
}

static void
on_built_in (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (widget);
  guint kind = MIN (g_variant_get_uint32 (parameter), SOMNO_MONTAGE_ALL_CHANNELS);
  g_autoptr (GArray) montage =
      somno_montage_new (somno_document_get_recording (self->document), kind);

  somno_document_set_montage (self->document, montage);
  g_settings_reset (self->settings, "montage");
}

static void
on_saved (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (widget);
  const char *name = g_variant_get_string (parameter, NULL);
  g_autoptr (GArray) montage = somno_document_load_montage (self->document, name);

  if (montage == NULL)
    {
      somno_show_toast (widget, _ ("This recording has none of that montage’s channels"));
      return;
    }

  somno_document_set_montage (self->document, montage);
  g_settings_set_string (self->settings, "montage", name);
}

static void
somno_montage_button_finalize (GObject *object)
{
  SomnoMontageButton *self = SOMNO_MONTAGE_BUTTON (object);

  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_montage_button_parent_class)->finalize (object);
}

static void
somno_montage_button_class_init (SomnoMontageButtonClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_montage_button_finalize;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/montage/somno-montage-button.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoMontageButton, button);
  gtk_widget_class_install_action (widget_class, "montage.built-in", "u", on_built_in);
  gtk_widget_class_install_action (widget_class, "montage.saved", "s", on_saved);
}

static void
somno_montage_button_init (SomnoMontageButton *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
  gtk_menu_button_set_create_popup_func (self->button, make_menu, self, NULL);
}

GtkWidget *
somno_montage_button_new (SomnoDocument *document)
{
  SomnoMontageButton *self = g_object_new (SOMNO_TYPE_MONTAGE_BUTTON, NULL);

  self->document = g_object_ref (document);
  return GTK_WIDGET (self);
}
