#include "ui/common/somno-shortcuts.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"
#include "ui/common/somno-user-settings.h"

#define ALL_PLACES ((SomnoKeys) G_MAXINT)

static void
list_event_keys (const char *action, GArray *rows)
{
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      const SomnoEventTypeInfo *info = somno_event_type_get_info (type);
      g_autofree char *detailed = g_strconcat (action, "::", info->name, NULL);
      SomnoShortcut row = { info->title, g_intern_string (detailed), info->key };

      if (info->key != NULL)
        g_array_append_val (rows, row);
    }
}

static void
add_group (const SomnoShortcutGroup *group, GArray *rows)
{
  for (const SomnoShortcut *row = group->shortcuts; row->title != NULL; row++)
    if (g_str_equal (row->title, SOMNO_EACH_EVENT_TYPE))
      list_event_keys (row->action, rows);
    else
      g_array_append_val (rows, *row);
}

GArray *
somno_shortcuts_list_group (const SomnoShortcutGroup *group)
{
  GArray *rows = g_array_new (FALSE, FALSE, sizeof (SomnoShortcut));

  add_group (group, rows);
  return rows;
}

GArray *
somno_shortcuts_list (SomnoKeys places)
{
  GArray *rows = g_array_new (FALSE, FALSE, sizeof (SomnoShortcut));

  for (const SomnoShortcutGroup *group = somno_shortcut_groups; group->title != NULL; group++)
    if (group->place & places)
      add_group (group, rows);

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
  g_autoptr (GArray) rows = somno_shortcuts_list (places);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);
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
  g_autoptr (GArray) rows = somno_shortcuts_list (places);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);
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
  g_autoptr (GArray) rows = somno_shortcuts_list (ALL_PLACES);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);

      if (g_str_equal (row->action, action))
        return row->keys;
    }

  g_return_val_if_reached ("");
}

const char *
somno_shortcuts_find_title (gunichar character)
{
  g_autoptr (GArray) rows = somno_shortcuts_list (ALL_PLACES);

  for (guint i = 0; i < rows->len; i++)
    {
      const SomnoShortcut *row = &g_array_index (rows, SomnoShortcut, i);
      g_auto (GStrv) keys = g_strsplit (row->keys, " ", -1);

      for (char **key = keys; *key != NULL; key++)
        if (g_unichar_tolower (gdk_keyval_to_unicode (gdk_keyval_from_name (*key)))
            == g_unichar_tolower (character))
          return _ (row->title);
    }

  return NULL;
}
