/* The Score page's commands that move through the night or change how it is shown. */

#include "ui/score/somno-score-page-private.h"

#include "ui/montage/somno-montage-editor.h"
#include "ui/score/somno-custom-types-dialog.h"
#include "ui/score/somno-video-view.h"

#define SLIDES_PER_PAGE 6
#define DIVIDER_STEP 24

static void
on_step (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_step (self->view_state, g_variant_get_int32 (parameter));
}

static void
on_turn_page (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_turn_page (self->view_state, somno_score_page_get_pane (self),
                              g_variant_get_int32 (parameter));
}

static void
on_slide (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoSpan page = somno_view_state_get_span (self->view_state, somno_score_page_get_pane (self));

  somno_view_state_scroll_by (self->view_state, g_variant_get_int32 (parameter)
                                                    * somno_span_length (page) / SLIDES_PER_PAGE);
}

static void
on_first (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_go_to_epoch (self->view_state, 0);
}

static void
on_last (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_go_to_epoch (self->view_state,
                                somno_view_state_get_last_epoch (self->view_state));
}

static void
on_go_to (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_score_toolbar_ask_place (self->toolbar);
}

static void
on_zoom (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_score_toolbar_zoom (self->toolbar, somno_score_page_get_pane (self),
                            g_variant_get_int32 (parameter));
}

static void
on_focus_traces (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
on_switch_pane (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoPane other =
      somno_score_page_get_pane (self) == SOMNO_PANE_UPPER ? SOMNO_PANE_LOWER : SOMNO_PANE_UPPER;
  SomnoTraceView *view = somno_panes_get_view (self->panes, other);

  if (somno_trace_view_get_n_rows (view) > 0)
    gtk_widget_grab_focus (GTK_WIDGET (view));
}

static void
on_next_tab (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  GtkWidget *next = gtk_widget_get_next_sibling (gtk_stack_get_visible_child (self->tabs));

  gtk_stack_set_visible_child (
      self->tabs, next != NULL ? next : gtk_widget_get_first_child (GTK_WIDGET (self->tabs)));
}

static void
on_find_event (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  gtk_stack_set_visible_child_name (self->tabs, "events");
  gtk_widget_grab_focus (adw_bin_get_child (self->events_tab));
}

static void
on_edit_montage (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_montage_editor_present (GTK_WIDGET (self), self->document);
}

static void
on_edit_types (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_custom_types_dialog_present (GTK_WIDGET (self), self->document);
}

static void
on_extend_range (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_extend_range (self->view_state, g_variant_get_int32 (parameter));
}

static void
on_select_page (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_set_range (
      self->view_state,
      somno_view_state_get_span (self->view_state, somno_score_page_get_pane (self)));
}

static void
on_divide (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_panes_move_divider (self->panes, g_variant_get_int32 (parameter) * DIVIDER_STEP);
}

static void
on_ruler_trace (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  g_action_group_change_action_state (G_ACTION_GROUP (self->actions), "ruler",
                                      g_variant_new_boolean (TRUE));
  somno_ruler_card_change_trace (self->ruler_card, g_variant_get_int32 (parameter));
}

static void
on_ruler_keep (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_ruler_card_keep (self->ruler_card);
}

static void
on_show_video (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  gtk_stack_set_visible_child_name (self->tabs,
                                    gtk_widget_get_mapped (self->video) ? "epoch" : "video");
}

static void
on_play_video (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  if (somno_view_state_get_cursor (self->view_state) == SOMNO_NO_CURSOR)
    gtk_stack_set_visible_child_name (self->tabs, "video");
  somno_video_view_toggle_playing (SOMNO_VIDEO_VIEW (self->video));
}

static void
on_ask (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  int stage = g_variant_get_int32 (parameter);

  somno_epoch_relevance_ask (self->relevance_source,
                             CLAMP (stage, SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R));
}

static void
on_ask_next (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  const SomnoExplanation *explanation =
      somno_epoch_relevance_get_explanation (self->relevance_source);

  if (explanation != NULL)
    somno_epoch_relevance_ask (self->relevance_source,
                               (SomnoStage) ((explanation->klass + 1) % explanation->n_classes));
}

static void
on_unselect (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_let_go (self->review);
  somno_ruler_card_clear (self->ruler_card);
  somno_epoch_relevance_ask (self->relevance_source, SOMNO_STAGE_UNSCORED);
  somno_score_page_stop_paging (self);
}

void
somno_score_page_stop_paging (SomnoScorePage *self)
{
  if (self->paging_timer != 0)
    g_action_group_change_action_state (G_ACTION_GROUP (self->actions), "play",
                                        g_variant_new_boolean (FALSE));
}

static gboolean
on_paging_tick (gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_view_state_turn_page (self->view_state, somno_score_page_get_pane (self), 1);
  if (somno_view_state_get_epoch (self->view_state)
      == somno_view_state_get_last_epoch (self->view_state))
    somno_score_page_stop_paging (self);

  return G_SOURCE_CONTINUE;
}

static void
on_play (GSimpleAction *action, GVariant *state, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  double interval_s = g_settings_get_double (self->settings, "paging-interval");

  g_clear_handle_id (&self->paging_timer, g_source_remove);
  if (g_variant_get_boolean (state))
    self->paging_timer = g_timeout_add ((guint) (1000 * interval_s), on_paging_tick, self);
  g_simple_action_set_state (action, state);
}

void
somno_score_page_add_view_actions (SomnoScorePage *self)
{
  static const GActionEntry entries[] = {
    { "step", on_step, "i" },
    { "turn-page", on_turn_page, "i" },
    { "slide", on_slide, "i" },
    { "first", on_first },
    { "last", on_last },
    { "go-to", on_go_to },
    { "zoom", on_zoom, "i" },
    { "focus-traces", on_focus_traces },
    { "switch-pane", on_switch_pane },
    { "next-tab", on_next_tab },
    { "find-event", on_find_event },
    { "edit-montage", on_edit_montage },
    { "edit-types", on_edit_types },
    { "extend-range", on_extend_range, "i" },
    { "select-page", on_select_page },
    { "divide", on_divide, "i" },
    { "ruler-trace", on_ruler_trace, "i" },
    { "ruler-keep", on_ruler_keep },
    { "show-video", on_show_video },
    { "play-video", on_play_video },
    { "ask", on_ask, "i" },
    { "ask-next", on_ask_next },
    { "unselect", on_unselect },
    { "play", .state = "false", .change_state = on_play },
    { "ruler", .state = "false" },
  };
  static const char *const switches[] = {
    "show-overview",      "show-heatmap",    "show-heart",       "show-tint",
    "positive-relevance", "show-guides",     "show-near-misses", "show-spindles",
    "show-k-complexes",   "show-slow-waves", "show-alpha",       "show-eye-movements",
    "show-chin-tone"
  };

  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), entries, G_N_ELEMENTS (entries),
                                   self);
  for (gsize i = 0; i < G_N_ELEMENTS (switches); i++)
    {
      g_autoptr (GAction) action = g_settings_create_action (self->settings, switches[i]);

      g_action_map_add_action (G_ACTION_MAP (self->actions), action);
    }
}
