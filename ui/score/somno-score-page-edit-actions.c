/* The Score page's commands that decide labels. The review session knows what each does. */

#include "ui/score/somno-score-page-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/score/somno-event-dialog.h"
#include "ui/score/somno-heart-lane.h"
#include "ui/traces/somno-event-actions.h"

#define NEW_EVENT_LENGTH (10 * SOMNO_SECOND)

static const SomnoScoring *
get_draft (SomnoScorePage *self)
{
  return somno_document_get_draft (self->document);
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
mark (gpointer page, SomnoEventType type, const char *custom_name)
{
  SomnoScorePage *self = page;
  SomnoTime at = self->menu_time;

  somno_review_session_mark (self->review, type, custom_name,
                             self->menu_is_open
                                 ? (SomnoSpan){ at, at }
                                 : somno_view_state_get_epoch_span (self->view_state));
}

static void
select_next (gpointer page, int direction)
{
  SomnoScorePage *self = page;

  somno_review_session_select (self->review, direction,
                               g_settings_get_boolean (self->settings, "show-near-misses"));
}

static void
reshape (gpointer page, SomnoTime start_by, SomnoTime end_by)
{
  SomnoScorePage *self = page;
  g_autoptr (GVariant) measures =
      g_action_group_get_action_state (G_ACTION_GROUP (self->actions), "ruler");

  if (g_variant_get_boolean (measures) && get_selected_id (self) == 0)
    somno_ruler_card_reshape (self->ruler_card, (int) (start_by / SOMNO_SECOND),
                              (int) (end_by / SOMNO_SECOND));
  else
    somno_review_session_reshape (self->review, start_by, end_by);
}

static void
reject (gpointer page)
{
  somno_review_session_reject (SOMNO_SCORE_PAGE (page)->review);
}

/* Only the user knows which position it is. */
static void
on_event_marked (SomnoScorePage *self, const SomnoEvent *event)
{
  if (event->type == SOMNO_EVENT_POSITION)
    somno_event_dialog_present (GTK_WIDGET (self), self->document, event);
  else
    somno_review_session_add (self->review, event);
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

  somno_review_session_stage (
      self->review, CLAMP (g_variant_get_int32 (parameter), SOMNO_STAGE_UNSCORED, SOMNO_STAGE_R));
}

static void
on_accept_epoch (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_accept_epoch (self->review);
}

static void
on_accept (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_accept (self->review);
}

static void
on_accept_page (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_accept_page (
      self->review, somno_review_session_get_pane (self->review, somno_score_page_get_pane (self)));
}

static void
on_accept_rest (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_accept_rest (self->review, SOMNO_EDIT_SCOPE_ALL);
}

static void
on_accept_stages (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_accept_rest (self->review, (SomnoEditScope){ .stages = TRUE });
}

static void
on_review (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;

  somno_review_session_go (self->review, g_variant_get_int32 (parameter) > 0);
}

static void
start_pass (SomnoScorePage *self, SomnoReviewPass pass)
{
  SomnoPane pane;

  somno_review_session_start_pass (self->review, pass);
  pane = somno_review_session_get_pane (self->review, somno_score_page_get_pane (self));
  gtk_widget_grab_focus (GTK_WIDGET (somno_panes_get_view (self->panes, pane)));
}

/* Choosing the pass that is under way leaves it. */
static void
on_pass (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoReviewPass pass = MIN (g_variant_get_uint32 (parameter), SOMNO_N_PASSES);

  start_pass (self, pass != somno_review_session_get_pass (self->review) ? pass : SOMNO_N_PASSES);
}

static void
on_next_pass (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoChecklist list = somno_review_session_get_checklist (self->review);

  start_pass (self, somno_checklist_get_next (&list, somno_review_session_get_pass (self->review)));
  if (list.n_undecided == 0)
    somno_show_toast (GTK_WIDGET (self), _ ("No proposal is left"));
}

static void
hand_over (SomnoScorePage *self)
{
  if (somno_review_session_get_checklist (self->review).n_undecided > 0)
    somno_review_session_accept_rest (self->review, SOMNO_EDIT_SCOPE_ALL);
  gtk_widget_activate_action (GTK_WIDGET (self), "win.ready", NULL);
}

static void
on_finish (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  SomnoScorePage *self = user_data;
  SomnoChecklist list = somno_review_session_get_checklist (self->review);
  g_autofree char *left = somno_checklist_describe_rest (&list);

  if (left != NULL)
    somno_confirm (GTK_WIDGET (self), _ ("Hand Over to the Clinician?"), left, _ ("_Hand Over"),
                   ADW_RESPONSE_SUGGESTED, G_CALLBACK (hand_over));
  else
    hand_over (self);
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
on_selection_changed (SomnoScorePage *self)
{
  g_simple_action_set_enabled (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->actions), "edit-event")),
      get_selected_id (self) != 0);
}

void
somno_score_page_add_edit_actions (SomnoScorePage *self)
{
  static const SomnoEventActions funcs = { mark, select_next, reshape, reject };
  static const GActionEntry entries[] = {
    { "stage", on_stage, "i" },
    { "accept-epoch", on_accept_epoch },
    { "accept", on_accept },
    { "accept-page", on_accept_page },
    { "pass", on_pass, "u" },
    { "next-pass", on_next_pass },
    { "finish", on_finish },
    { "accept-rest", on_accept_rest },
    { "accept-stages", on_accept_stages },
    { "review", on_review, "i" },
    { "mark-scored", on_mark_scored, "s" },
    { "rescore", on_rescore },
    { "minute", on_minute, "b" },
    { "retype-next", on_retype_next },
    { "edit-event", on_edit_event },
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
  somno_event_actions_add (GTK_WIDGET (self), &funcs);
  g_signal_connect_object (self->review, "told", G_CALLBACK (somno_show_toast), self,
                           G_CONNECT_SWAPPED);

  g_signal_connect_object (self->view_state, "notify::selected", G_CALLBACK (on_selection_changed),
                           self, G_CONNECT_SWAPPED);
  on_selection_changed (self);
}
