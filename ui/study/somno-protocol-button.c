#include "ui/study/somno-protocol-button.h"

#include <glib/gi18n.h>

#include "core/study/somno-study-type.h"

struct _SomnoProtocolButton
{
  AdwBin parent_instance;

  SomnoDocument *document; /* weak */
  GSimpleActionGroup *actions;
  GtkMenuButton *button;
};

G_DEFINE_FINAL_TYPE (SomnoProtocolButton, somno_protocol_button, ADW_TYPE_BIN)

static void
on_chosen (GSimpleAction *action, GVariant *value, gpointer user_data)
{
  SomnoProtocolButton *self = user_data;
  const char *name = g_variant_get_string (value, NULL);
  SomnoProtocolChoices choices;

  if (self->document == NULL)
    return;

  choices = somno_document_get_study (self->document)->choices;
  if (g_str_equal (g_action_get_name (G_ACTION (action)), "type"))
    choices.type = somno_study_type_find (name);
  else
    choices.rules = somno_rules_from_string (name);
  somno_open_study_set_choices_async (somno_document_get_open_study (self->document), &choices,
                                      NULL, NULL);
}

static void
show_choice (SomnoProtocolButton *self, const char *name, const char *state, gboolean is_open)
{
  GSimpleAction *action =
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->actions), name));

  g_simple_action_set_state (action, g_variant_new_string (state ?: ""));
  g_simple_action_set_enabled (action, is_open);
}

void
somno_protocol_button_show (SomnoProtocolButton *self, SomnoDocument *document)
{
  g_autofree char *label = NULL;
  const SomnoStudy *study;
  SomnoProtocol protocol;
  gboolean is_open;

  g_set_weak_pointer (&self->document, document);
  gtk_widget_set_visible (GTK_WIDGET (self), document != NULL);
  if (document == NULL)
    return;

  study = somno_document_get_study (document);
  protocol = somno_open_study_get_protocol (somno_document_get_open_study (document));
  is_open = study->status != SOMNO_STUDY_SIGNED;
  label = protocol.rules == SOMNO_RULES_CHILD
              ? g_strdup_printf (_ ("%s, child"), _ (protocol.type->title))
              : g_strdup (_ (protocol.type->title));

  if (g_strcmp0 (label, gtk_menu_button_get_label (self->button)) != 0)
    gtk_menu_button_set_label (self->button, label);
  show_choice (self, "type", study->choices.type != NULL ? study->choices.type->name : NULL,
               is_open);
  is_open = is_open && somno_rules_can_be_chosen (protocol.age_years);
  show_choice (self, "rules", is_open ? somno_rules_to_string (study->choices.rules) : NULL,
               is_open);
}

static GMenuModel *
make_menu (void)
{
  GMenu *menu = g_menu_new ();
  g_autoptr (GMenu) types = g_menu_new ();
  g_autoptr (GMenu) rules = g_menu_new ();

  g_menu_append (types, _ ("As Its Channels and Marks Suggest"), "protocol.type('')");
  for (guint i = 0; somno_study_type_get (i) != NULL; i++)
    {
      g_autofree char *action =
          g_strconcat ("protocol.type::", somno_study_type_get (i)->name, NULL);

      g_menu_append (types, _ (somno_study_type_get (i)->title), action);
    }

  g_menu_append (rules, _ ("By Age"), "protocol.rules('')");
  g_menu_append (rules, _ ("Adult"), "protocol.rules::adult");
  g_menu_append (rules, _ ("Child"), "protocol.rules::child");
  g_menu_append_section (menu, _ ("Type of Study"), G_MENU_MODEL (types));
  g_menu_append_section (menu, _ ("Rules (a Choice from 13 to 17 Years)"), G_MENU_MODEL (rules));
  return G_MENU_MODEL (menu);
}

static void
somno_protocol_button_finalize (GObject *object)
{
  SomnoProtocolButton *self = SOMNO_PROTOCOL_BUTTON (object);

  g_clear_weak_pointer (&self->document);
  g_clear_object (&self->actions);

  G_OBJECT_CLASS (somno_protocol_button_parent_class)->finalize (object);
}

static void
somno_protocol_button_class_init (SomnoProtocolButtonClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_protocol_button_finalize;
}

static void
somno_protocol_button_init (SomnoProtocolButton *self)
{
  static const GActionEntry entries[] = {
    { "type", NULL, "s", "''", on_chosen },
    { "rules", NULL, "s", "''", on_chosen },
  };
  g_autoptr (GMenuModel) menu = make_menu ();

  self->actions = g_simple_action_group_new ();
  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), entries, G_N_ELEMENTS (entries),
                                   self);
  gtk_widget_insert_action_group (GTK_WIDGET (self), "protocol", G_ACTION_GROUP (self->actions));

  self->button =
      g_object_new (GTK_TYPE_MENU_BUTTON, "menu-model", menu, "has-frame", FALSE, "focus-on-click",
                    FALSE, "tooltip-text", _ ("Type of Study and Rules"), NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Type of Study and Rules"), -1);
  adw_bin_set_child (ADW_BIN (self), GTK_WIDGET (self->button));
}
