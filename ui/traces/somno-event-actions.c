#include "ui/traces/somno-event-actions.h"

#define FUNCS_KEY "somno-event-actions"

static const SomnoEventActions *
get_funcs (gpointer page)
{
  return g_object_get_data (page, FUNCS_KEY);
}

static void
on_mark (GSimpleAction *action, GVariant *parameter, gpointer page)
{
  SomnoEventType type;

  if (somno_event_type_from_string (g_variant_get_string (parameter, NULL), &type))
    get_funcs (page)->mark (page, type, NULL);
}

static void
on_mark_custom (GSimpleAction *action, GVariant *parameter, gpointer page)
{
  get_funcs (page)->mark (page, SOMNO_EVENT_CUSTOM, g_variant_get_string (parameter, NULL));
}

static void
on_select (GSimpleAction *action, GVariant *parameter, gpointer page)
{
  get_funcs (page)->select (page, g_variant_get_int32 (parameter) > 0 ? 1 : -1);
}

/* The parameter is the seconds by which the start and the end move. */
static void
on_reshape (GSimpleAction *action, GVariant *parameter, gpointer page)
{
  int start_s, end_s;

  g_variant_get (parameter, "(ii)", &start_s, &end_s);
  get_funcs (page)->reshape (page, start_s * SOMNO_SECOND, end_s * SOMNO_SECOND);
}

static void
on_remove (GSimpleAction *action, GVariant *parameter, gpointer page)
{
  get_funcs (page)->remove (page);
}

void
somno_event_actions_add (GtkWidget *page, const SomnoEventActions *funcs)
{
  static const GActionEntry entries[] = {
    { "mark", on_mark, "s" },     { "mark-custom", on_mark_custom, "s" },
    { "select", on_select, "i" }, { "reshape", on_reshape, "(ii)" },
    { "remove", on_remove },
  };
  g_autoptr (GSimpleActionGroup) actions = g_simple_action_group_new ();

  g_object_set_data (G_OBJECT (page), FUNCS_KEY, (gpointer) funcs);
  g_action_map_add_action_entries (G_ACTION_MAP (actions), entries, G_N_ELEMENTS (entries), page);
  gtk_widget_insert_action_group (page, "events", G_ACTION_GROUP (actions));
}
