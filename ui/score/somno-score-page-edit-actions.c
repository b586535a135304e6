/* The Score page's commands that decide labels, and where each leads next. */

#include "ui/score/somno-score-page-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"
#include "core/scoring/somno-recorded.h"
#include "ui/common/somno-feedback.h"
#include "ui/score/somno-event-dialog.h"
#include "ui/score/somno-heart-lane.h"

#define NEW_EVENT_LENGTH (10 * SOMNO_SECOND)

static const SomnoScoring *
get_draft (SomnoScorePage *self)
{
  return somno_document_get_draft (self->document);
}

static guint
get_epoch (SomnoScorePage *self)
{
  return somno_view_state_get_epoch (self->view_state);
}

static gint64
get_selected_id (SomnoScorePage *self)
{
  return somno_view_state_get_selected (self->view_state);
}

static const SomnoEvent *
get_selected (SomnoScorePage *self)
{
  return somno_scoring_find_event (get_draft (self), get_selected_id (self));
}

static void
go_to_review (SomnoScorePage *self, gboolean forward)
{
  self->directed = somno_review_bar_go (self->review_bar, forward);
  if (!self->directed)
    somno_show_toast (GTK_WIDGET (self), _ ("Nothing else needs review"));
}

static gboolean
can_be_selected (SomnoScorePage *self, const SomnoEvent *event)
{
  return !event->near_miss || g_settings_get_boolean (self->settings, "show-near-misses");
}

/* From the selected event, or else from the start of the epoch. */
static void
select_neighbour (SomnoScorePage *self, int direction)
{
  const SomnoScoring *scoring = get_draft (self);
  const SomnoEvent *selected = get_selected (self);
  SomnoTime start = somno_view_state_get_epoch_span (self->view_state).start;
  gint64 index = 0;

  while (index < scoring->events->len
         && (selected != NULL ? somno_scoring_get_event (scoring, index) != selected
                              : somno_scoring_get_event (scoring, index)->span.start < start))
    index++;

  for (index += selected != NULL || direction < 0 ? direction : 0;
       index >= 0 && index < scoring->events->len; index += direction)
    if (can_be_selected (self, somno_scoring_get_event (scoring, index)))
      {
        somno_document_show_event (self->document, somno_scoring_get_event (scoring, index)->id);
        return;
      }
}

static void
decide_epoch (SomnoScorePage *self, SomnoEdit *edit)
{
  gboolean directed = self->directed && get_selected_id (self) == 0;

  somno_document_commit (self->document, edit);
  if (directed)
    go_to_review (self, TRUE);
  else
    somno_view_state_go_to_epoch (self->view_state, get_epoch (self) + 1);
}

/* Outside directed review the page stays, and Enter goes back to meaning the epoch. */
static void
decide_event (SomnoScorePage *self, SomnoEdit *edit)
{
  gboolean directed = self->directed && get_selected_id (self) != 0;

  somno_document_commit (self->document, edit);
  if (directed)
    go_to_review (self, TRUE);
  else
    somno_view_state_unselect (self->view_state);
}

static void
accept_rest (SomnoScorePage *self, SomnoEditScope scope)
{
  SomnoEdit *edit = somno_edit_accept_rest (get_draft (self), scope);
  g_autofree char *text = somno_edit_is_empty (edit) ? NULL : somno_edit_describe (edit);

  somno_document_commit (self->document, edit);
  somno_show_toast (GTK_WIDGET (self), text != NULL ? text : _ ("No proposal is left to accept"));
}

static void
edit_selected (SomnoScorePage *self)
{
  const SomnoEvent *event = get_selected (self);

  if (event != NULL)
    somno_event_dialog_present (GTK_WIDGET (self), self->document, event);
}

static void
on_event_moved (SomnoScorePage *self, gint64 id, const SomnoSpan *span)
{
  somno_document_commit (self->document, somno_edit_move_event (get_draft (self), id, *span));
}

static void
shift_selected (SomnoScorePage *self, SomnoTime start_by, SomnoTime end_by)
{
  const SomnoEvent *event = get_selected (self);
  SomnoSpan span;

  if (event == NULL)
    return;

  span = (SomnoSpan){ event->span.start + start_by, event->span.end + end_by };
  if (span.start >= 0 && (span.end > span.start || start_by == end_by))
    on_event_moved (self, event->id, &span);
}

/* Only the user knows which position it is. */
static void
on_event_marked (SomnoScorePage *self, const SomnoEvent *event)
{
  if (event->type == SOMNO_EVENT_POSITION)
    somno_event_dialog_present (GTK_WIDGET (self), self->document, event);
  else
    somno_document_commit (self->document, somno_edit_add_event (get_draft (self), event));
}

static void
set_mark (SomnoScorePage *self, const char *type_name, SomnoTime time)
{
  SomnoTime end = somno_view_state_get_extent (self->view_state).end;
  SomnoEventType type;

  if (!somno_event_type_from_string (type_name, &type))
    return;

  somno_document_commit (self->document,
                         somno_edit_set_mark (get_draft (self), type, MIN (time, end)));
  somno_view_state_unselect (self->view_state);
}

static void
on_stage (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  int stage = g_variant_get_int32 (parameter);

  if (stage < SOMNO_STAGE_UNSCORED || stage > SOMNO_STAGE_R)
    return;

  if (somno_epoch_is_recorded (somno_view_state_get_epoch_span (self->view_state),
                               somno_document_get_recording (self->document)))
    decide_epoch (self, somno_edit_set_stage (get_draft (self), get_epoch (self), stage));
  else
    somno_show_toast (GTK_WIDGET (self),
                      _ ("Too little of this epoch was recorded to give it a stage"));
}

static void
on_accept_epoch (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  decide_epoch (self, somno_edit_accept_stage (get_draft (self), get_epoch (self)));
}

static void
on_accept_event (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  decide_event (self, somno_edit_accept_event (get_draft (self), get_selected_id (self)));
}

static void
on_accept (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  (get_selected_id (self) != 0 ? on_accept_event : on_accept_epoch) (action, parameter, self);
}

static void
on_delete_event (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  decide_event (self, somno_edit_delete_event (get_draft (self), get_selected_id (self)));
}

static void
on_accept_rest (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  accept_rest (self, SOMNO_EDIT_SCOPE_ALL);
}

static void
on_accept_stages (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  accept_rest (self, (SomnoEditScope){ .stages = TRUE });
}

static void
on_review (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  go_to_review (self, g_variant_get_int32 (parameter) > 0);
}

static void
on_select (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  select_neighbour (self, g_variant_get_int32 (parameter));
}

static void
on_mark_scored (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoEventType type;

  if (somno_event_type_from_string (g_variant_get_string (parameter, NULL), &type))
    somno_document_commit (
        self->document,
        somno_edit_mark_scored (get_draft (self), somno_event_type_get_family (type)));
}

static void
on_rescore (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_open_study_analyse_async (somno_document_get_open_study (self->document),
                                  SOMNO_ANALYSIS_ALL, NULL, NULL);
}

/* The parameter says whether to turn the label round. Only what is on screen can be decided. */
static void
on_minute (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  guint index = somno_heart_lane_get_minute_at (self->view_state);
  int apnea = index < get_draft (self)->minutes->len
                  ? somno_scoring_get_minute (get_draft (self), index)->apnea
                  : -1;

  if (apnea < 0 || !gtk_widget_get_visible (self->heart_holder))
    return;

  somno_document_commit (
      self->document,
      somno_edit_set_minute (get_draft (self), index, apnea != g_variant_get_boolean (parameter)));
  somno_view_state_go_to_time (self->view_state, (index + 1) * SOMNO_MINUTE + SOMNO_EPOCH / 2);
}

static void
on_retype_next (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  const SomnoEvent *event = get_selected (self);

  if (event != NULL && somno_event_type_get_next (event->type) != event->type)
    somno_document_commit (self->document,
                           somno_edit_retype_event (get_draft (self), event->id,
                                                    somno_event_type_get_next (event->type)));
  else
    edit_selected (self);
}

static void
on_edit_event (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  edit_selected (self);
}

static void
on_nudge (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  shift_selected (self, g_variant_get_int32 (parameter) * SOMNO_SECOND,
                  g_variant_get_int32 (parameter) * SOMNO_SECOND);
}

static void
on_stretch (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  shift_selected (self, 0, g_variant_get_int32 (parameter) * SOMNO_SECOND);
}

static void
on_add_event (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoTime start = somno_view_state_get_epoch_span (self->view_state).start;
  SomnoEventType type = somno_score_page_get_pane (self) == SOMNO_PANE_LOWER ? SOMNO_EVENT_HYPOPNEA
                                                                             : SOMNO_EVENT_AROUSAL;
  SomnoEvent event = somno_event_make (type, (SomnoSpan){ start, start + NEW_EVENT_LENGTH });

  somno_event_dialog_present (GTK_WIDGET (self), self->document, &event);
}

static void
on_note_here (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoEvent note =
      somno_event_make (SOMNO_EVENT_NOTE, (SomnoSpan){ self->menu_time, self->menu_time });

  somno_event_dialog_present (GTK_WIDGET (self), self->document, &note);
}

static void
on_mark (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->view_state);
  const char *type = g_variant_get_string (parameter, NULL);

  set_mark (self, type, g_str_equal (type, "lights_on") ? epoch.end : epoch.start);
}

static void
on_mark_here (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  set_mark (self, g_variant_get_string (parameter, NULL), self->menu_time);
}

static void
leave_directed_review (SomnoScorePage *self)
{
  self->directed = FALSE;
}

static void
on_selection_changed (SomnoScorePage *self)
{
  static const char *const names[] = { "accept-event", "delete-event", "edit-event" };

  leave_directed_review (self);
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    g_simple_action_set_enabled (
        G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->actions), names[i])),
        get_selected_id (self) != 0);
}

void
somno_score_page_add_edit_actions (SomnoScorePage *self)
{
  static const GActionEntry entries[] = {
    { "stage", on_stage, "i" },
    { "accept-epoch", on_accept_epoch },
    { "accept-event", on_accept_event },
    { "accept", on_accept },
    { "delete-event", on_delete_event },
    { "accept-rest", on_accept_rest },
    { "accept-stages", on_accept_stages },
    { "review", on_review, "i" },
    { "select", on_select, "i" },
    { "mark-scored", on_mark_scored, "s" },
    { "rescore", on_rescore },
    { "minute", on_minute, "b" },
    { "retype-next", on_retype_next },
    { "edit-event", on_edit_event },
    { "nudge", on_nudge, "i" },
    { "stretch", on_stretch, "i" },
    { "add-event", on_add_event },
    { "note-here", on_note_here },
    { "mark", on_mark, "s" },
    { "mark-here", on_mark_here, "s" },
  };

  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), entries, G_N_ELEMENTS (entries),
                                   self);
  somno_panes_connect (self->panes, "event-marked", G_CALLBACK (on_event_marked), self);
  somno_panes_connect (self->panes, "event-moved", G_CALLBACK (on_event_moved), self);
  somno_panes_connect (self->panes, "event-activated", G_CALLBACK (edit_selected), self);
  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (leave_directed_review), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->view_state, "notify::selected", G_CALLBACK (on_selection_changed),
                           self, G_CONNECT_SWAPPED);
  on_selection_changed (self);
}
