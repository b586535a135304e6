#include "ui/common/somno-shortcuts.h"

#include <glib/gi18n.h>

#include "ui/common/somno-user-settings.h"

#define ALL_PLACES ((SomnoKeys) G_MAXINT)

/* Returns: (transfer container) (element-type SomnoShortcut) */
static GPtrArray *
list_shortcuts (SomnoKeys places)
{
  GPtrArray *rows = g_ptr_array_new ();

  for (const SomnoShortcutGroup *group = somno_shortcut_groups; group->title != NULL; group++)
    for (const SomnoShortcut *row = group->shortcuts; (group->place & places) && row->title != NULL;
         row++)
      g_ptr_array_add (rows, (gpointer) row);

  return rows;
}

static GtkShortcutTrigger *
make_trigger (const SomnoShortcut *row)
{
  g_autofree char *alternatives = g_strdelimit (g_strdup (row->keys), " ", '|');

  return gtk_shortcut_trigger_parse_string (alternatives);
}

GtkEventController *
somno_shortcuts_new_controller (SomnoKeys places)
{
  GtkEventController *controller = gtk_shortcut_controller_new ();
  g_autoptr (GPtrArray) rows = list_shortcuts (places);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = rows->pdata[i];
      g_autoptr (GVariant) target = NULL;
      g_autofree char *name = NULL;
      GtkShortcut *shortcut;

      g_action_parse_detailed_name (row->action, &name, &target, NULL);
      shortcut = gtk_shortcut_new (make_trigger (row), gtk_named_action_new (name));
      gtk_shortcut_set_arguments (shortcut, target);
      gtk_shortcut_controller_add_shortcut (GTK_SHORTCUT_CONTROLLER (controller), shortcut);
    }

  return controller;
}

gboolean
somno_shortcuts_activate (SomnoKeys places, GtkWidget *page, GdkEvent *event)
{
  g_autoptr (GPtrArray) rows = list_shortcuts (places);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = rows->pdata[i];
      g_autoptr (GtkShortcutTrigger) trigger = make_trigger (row);
      g_autoptr (GVariant) target = NULL;
      g_autofree char *name = NULL;

      if (gtk_shortcut_trigger_trigger (trigger, event, FALSE) == GDK_KEY_MATCH_EXACT
          && g_action_parse_detailed_name (row->action, &name, &target, NULL))
        return gtk_widget_activate_action_variant (page, name, target);
    }

  return FALSE;
}

gboolean
somno_shortcuts_activate_stage (GSettings *settings, GtkWidget *page, const char *action,
                                GdkEvent *event)
{
  SomnoStage stage =
      somno_user_settings_look_up_stage_key (settings, gdk_key_event_get_keyval (event));

  return stage != SOMNO_STAGE_UNSCORED
         && !(gdk_event_get_modifier_state (event)
              & (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK))
         && gtk_widget_activate_action (page, action, "i", stage);
}

gboolean
somno_key_activates (guint keyval)
{
  return keyval == GDK_KEY_Return || keyval == GDK_KEY_KP_Enter || keyval == GDK_KEY_space;
}

const char *
somno_shortcuts_get_keys (const char *action)
{
  g_autoptr (GPtrArray) rows = list_shortcuts (ALL_PLACES);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = rows->pdata[i];

      if (g_str_equal (row->action, action))
        return row->keys;
    }

  g_return_val_if_reached ("");
}

const char *
somno_shortcuts_find_title (gunichar character)
{
  g_autoptr (GPtrArray) rows = list_shortcuts (ALL_PLACES);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = rows->pdata[i];
      g_auto (GStrv) keys = g_strsplit (row->keys, " ", -1);

      for (char **key = keys; *key != NULL; key++)
        if (g_unichar_tolower (gdk_keyval_to_unicode (gdk_keyval_from_name (*key)))
            == g_unichar_tolower (character))
          return _ (row->title);
    }

  return NULL;
}
