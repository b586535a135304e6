/* A senior scorer's way from a consensus to a new reference. The consensus is a scoring of the
 * study, so each decision is saved and logged like any edit, and the work can be left and resumed.
 * Decisions go to the library's queue directly, as the study would have every scoring read again
 * after each. */

#include "core/study/somno-compare-session-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/scoring/somno-event-type.h"

typedef struct
{
  SomnoSettleAction action;
  SomnoStage stage;
  SomnoComparePlace place;
  gboolean keeps_place; /* the user went there while an earlier command was under way */

  /* For the other thread. */
  SomnoLibrary *library;
  SomnoActor actor;
  gint64 study_id;
  SomnoScoring *consensus; /* to be stored, unless one has been begun */
  SomnoStoredScoring *stored;
  SomnoEdit *edit; /* to commit, or that was undone */
} Command;

static void run_next (SomnoCompareSession *self);

static void
free_command (gpointer data)
{
  Command *command = data;

  g_clear_pointer (&command->consensus, somno_scoring_free);
  g_clear_pointer (&command->stored, somno_stored_scoring_free);
  g_clear_pointer (&command->edit, somno_edit_free);
  g_free (command);
}

guint
somno_compare_session_count_unsettled (SomnoCompareSession *self)
{
  g_autoptr (GArray) epochs = NULL;
  g_autoptr (GArray) events = NULL;

  if (self->state.settling == NULL)
    return 0;

  epochs = somno_disputes_of_undecided_epochs (self->state.settling);
  events = somno_disputes_of_events (self->state.settling);
  return epochs->len + events->len;
}

gboolean
somno_compare_session_takes_decisions (SomnoCompareSession *self)
{
  return self->state.settling != NULL || !g_queue_is_empty (&self->commands);
}

gboolean
somno_compare_session_can_settle (SomnoCompareSession *self)
{
  const SomnoComparedScorings *compared = self->state.compared;

  return somno_compared_scorings_has_pair (compared)
         && (self->state.settling != NULL || compared->voters->len >= 2
             || somno_compared_scorings_find_unsettled (compared) != NULL);
}

/* The library is asked, as the session may not have listed a consensus that was just left. */
static void
open_consensus (Command *command, GError **error)
{
  g_autoptr (SomnoComparedScorings) compared =
      somno_compared_scorings_load (command->library, command->study_id, error);
  const SomnoComparedScoring *begun =
      compared != NULL ? somno_compared_scorings_find_unsettled (compared) : NULL;
  gint64 id = begun != NULL ? begun->id : 0;

  if (compared != NULL && begun == NULL && command->consensus != NULL)
    id = somno_library_add_scoring (command->library, command->actor, command->study_id,
                                    command->consensus, error);
  if (id != 0)
    command->stored = somno_library_load_scoring (command->library, id, NULL, error);
}

static gpointer
write_command (gpointer data, const SomnoProgress *progress, GError **error)
{
  Command *command = data;

  if (command->action == SOMNO_SETTLE_TOGGLE)
    open_consensus (command, error);
  else if (command->action == SOMNO_SETTLE_UNDO)
    command->edit = somno_library_step (command->library, command->actor, command->stored,
                                        SOMNO_LOG_UNDO, error);
  else if (somno_library_commit (command->library, command->actor, command->stored, command->edit,
                                 error)
           && command->action == SOMNO_SETTLE_FINISH)
    somno_library_set_reference (command->library, command->actor, command->study_id,
                                 command->stored->id, error);

  return NULL;
}

static SomnoComparePlace
get_place (SomnoCompareSession *self)
{
  return (SomnoComparePlace){ somno_view_state_get_epoch (self->state.view_state),
                              somno_view_state_get_selected (self->state.view_state) };
}

static void
go_to (SomnoCompareSession *self, SomnoComparePlace place)
{
  const SomnoEvent *event = somno_scoring_find_event (self->state.settling, place.event_id);

  if (place.epoch != get_place (self).epoch)
    somno_view_state_go_to_epoch (self->state.view_state, place.epoch);
  if (event != NULL)
    somno_view_state_select (self->state.view_state, event->id, event->span);
  else
    somno_view_state_unselect (self->state.view_state);
}

/* Goes on to the events once the epochs are done, and back. */
static void
go_on (SomnoCompareSession *self)
{
  if (self->state.stops->len == 0 && somno_compare_session_count_unsettled (self) > 0)
    somno_compare_session_set_route (
        self, self->state.route == SOMNO_ROUTE_EPOCHS ? SOMNO_ROUTE_EVENTS : SOMNO_ROUTE_EPOCHS);

  somno_compare_session_step (self, 1);
}

static void
stop (SomnoCompareSession *self)
{
  g_autoptr (SomnoScoring) settled = g_steal_pointer (&self->state.settling);

  somno_compare_session_update_stops (self);
  somno_view_state_unselect (self->state.view_state);
  somno_open_study_refresh_async (self->study, NULL, NULL);
}

static void
follow_up (SomnoCompareSession *self, const Command *command)
{
  SomnoSpan span;

  if (command->action == SOMNO_SETTLE_TOGGLE)
    {
      somno_view_state_unselect (self->state.view_state);
      self->state.route = SOMNO_ROUTE_EPOCHS;
      somno_compare_session_set_classes (self, SOMNO_N_STAGES);
      go_on (self);
    }
  else if (command->action == SOMNO_SETTLE_FINISH)
    {
      g_signal_emit_by_name (self, "reference-set", self->settling_id);
      stop (self);
    }
  else if (command->action == SOMNO_SETTLE_UNDO)
    {
      if (command->edit == NULL || !somno_edit_get_span (command->edit, &span))
        return;

      somno_view_state_go_to_time (self->state.view_state, span.start);
      somno_view_state_select (self->state.view_state, somno_edit_get_event_id (command->edit),
                               span);
    }
  else if (command->action != SOMNO_SETTLE_RETYPE)
    {
      go_to (self, command->place);
      go_on (self);
    }
}

static void
on_written (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoCompareSession *self = SOMNO_COMPARE_SESSION (source);
  Command *command = g_queue_pop_head (&self->commands);
  gboolean begins = command->action == SOMNO_SETTLE_TOGGLE;
  g_autoptr (GError) error = NULL;

  somno_task_finish_boolean (result, &error);
  if (command->stored != NULL && somno_compared_scorings_has_pair (self->state.compared)
      && (begins || self->state.settling != NULL))
    {
      g_autoptr (SomnoScoring) outdated = self->state.settling;

      g_clear_pointer (&self->stored, somno_stored_scoring_free);
      self->stored = g_steal_pointer (&command->stored);
      self->settling_id = self->stored->id;
      self->state.settling = somno_scoring_copy (self->stored->scoring);
      somno_compare_session_update_stops (self);
      if (error == NULL)
        follow_up (self, command);
    }

  /* What was typed ahead is about stops that have not been reached. */
  if (error != NULL)
    {
      g_queue_clear_full (&self->commands, free_command);
      g_signal_emit_by_name (
          self, "failed",
          begins ? _ ("The Consensus Was Not Saved") : _ ("The Change Was Not Saved"), error);
    }

  run_next (self);
}

/* Returns: (nullable): the edit of a decision that applies at the session's place */
static SomnoEdit *
make_edit (SomnoCompareSession *self, const Command *command)
{
  const SomnoScoring *scoring = self->state.settling;
  const SomnoEvent *event = somno_compare_session_get_event (self);

  if (command->action == SOMNO_SETTLE_FINISH)
    return somno_edit_accept_rest (scoring, SOMNO_EDIT_SCOPE_ALL, NULL);
  if (command->action == SOMNO_SETTLE_STAGE)
    return somno_edit_set_stage (scoring, command->place.epoch, command->stage);
  if (command->action == SOMNO_SETTLE_KEEP)
    return event != NULL ? somno_edit_accept_event (scoring, event->id)
                         : somno_edit_accept_stage (scoring, command->place.epoch);
  if (event == NULL)
    return NULL;

  return command->action == SOMNO_SETTLE_REJECT
             ? somno_edit_reject_event (scoring, event->id)
             : somno_edit_retype_event (scoring, event->id,
                                        somno_event_type_get_next (event->type));
}

/* Returns: whether @command has anything to write */
static gboolean
prepare (SomnoCompareSession *self, Command *command)
{
  const GPtrArray *voters = self->state.compared->voters;

  if (self->state.settling == NULL)
    {
      if (command->action != SOMNO_SETTLE_TOGGLE)
        return FALSE;

      if (voters->len >= 2)
        {
          command->consensus = somno_consensus_new (somno_panel_of (voters), SOMNO_N_STAGES);
          command->consensus->author = g_strdup (command->actor.name);
        }
      return TRUE;
    }

  if (command->action == SOMNO_SETTLE_TOGGLE)
    {
      stop (self);
      return FALSE;
    }

  if (command->keeps_place)
    go_to (self, command->place);
  command->place = get_place (self);
  if (command->action != SOMNO_SETTLE_UNDO && (command->edit = make_edit (self, command)) == NULL)
    return FALSE;

  command->stored = g_steal_pointer (&self->stored);
  return TRUE;
}

static void
run_next (SomnoCompareSession *self)
{
  static const SomnoTaskFuncs funcs = { write_command, free_command, NULL };
  Command *command;

  while ((command = g_queue_peek_head (&self->commands)) != NULL && !prepare (self, command))
    free_command (g_queue_pop_head (&self->commands));

  self->place = get_place (self);
  if (command != NULL)
    somno_task_queue (command->library, &funcs, self, command, NULL, on_written, NULL);
}

void
somno_compare_session_settle (SomnoCompareSession *self, SomnoActor actor, SomnoSettleAction action,
                              SomnoStage stage)
{
  SomnoComparePlace place = get_place (self);
  Command *command = g_new (Command, 1);

  *command = (Command){
    .action = action,
    .stage = stage,
    .place = place,
    .keeps_place = place.epoch != self->place.epoch || place.event_id != self->place.event_id,
    .library = somno_open_study_get_library (self->study),
    .actor = actor,
    .study_id = somno_open_study_get_details (self->study)->id,
  };
  self->place = place;
  g_queue_push_tail (&self->commands, command);
  if (self->commands.length == 1)
    run_next (self);
}
