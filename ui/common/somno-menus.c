#include "ui/common/somno-menus.h"

GMenu *
somno_menu_add_section (GMenu *menu, const char *title)
{
  g_autoptr (GMenu) section = g_menu_new ();

  g_menu_append_section (menu, title, G_MENU_MODEL (section));
  return section;
}

GMenu *
somno_menu_add_submenu (GMenu *menu, const char *title)
{
  g_autoptr (GMenu) submenu = g_menu_new ();

  g_menu_append_submenu (menu, title, G_MENU_MODEL (submenu));
  return submenu;
}

void
somno_menu_add_choice (GMenu *menu, const char *title, const char *action, GVariant *target,
                       const char *key)
{
  g_autoptr (GString) label = g_string_new (title);
  g_autoptr (GMenuItem) item = NULL;

  g_string_replace (label, "_", "__", 0);
  item = g_menu_item_new (label->str, NULL);
  g_menu_item_set_action_and_target_value (item, action, target);
  if (key != NULL)
    g_menu_item_set_attribute (item, "accel", "s", key);
  g_menu_append_item (menu, item);
}
