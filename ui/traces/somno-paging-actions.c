#include "ui/traces/somno-paging-actions.h"

static void
on_step (GSimpleAction *action, GVariant *parameter, gpointer view_state)
{
  somno_view_state_step (view_state, g_variant_get_int32 (parameter));
}

static void
on_turn (GSimpleAction *action, GVariant *parameter, gpointer view_state)
{
  somno_view_state_turn_page (view_state, SOMNO_PANE_LOWER, g_variant_get_int32 (parameter));
}

static void
on_first (GSimpleAction *action, GVariant *parameter, gpointer view_state)
{
  somno_view_state_go_to_epoch (view_state, 0);
}

static void
on_last (GSimpleAction *action, GVariant *parameter, gpointer view_state)
{
  somno_view_state_go_to_epoch (view_state, somno_view_state_get_last_epoch (view_state));
}

void
somno_paging_actions_add (GtkWidget *page, SomnoViewState *view_state)
{
  static const GActionEntry entries[] = {
    { "step", on_step, "i" },
    { "turn", on_turn, "i" },
    { "first", on_first },
    { "last", on_last },
  };
  g_autoptr (GSimpleActionGroup) actions = g_simple_action_group_new ();

  g_action_map_add_action_entries (G_ACTION_MAP (actions), entries, G_N_ELEMENTS (entries),
                                   view_state);
  gtk_widget_insert_action_group (page, "paging", G_ACTION_GROUP (actions));
}
