/* Choosing among the scorings, and going from one disagreement to the next. */

#include "core/study/somno-compare-session-private.h"

G_DEFINE_FINAL_TYPE (SomnoCompareSession, somno_compare_session, G_TYPE_OBJECT)

const SomnoCompareState *
somno_compare_session_get_state (SomnoCompareSession *self)
{
  return &self->state;
}

const SomnoScoring *
somno_compare_session_get_inspected (SomnoCompareSession *self)
{
  if (self->state.settling != NULL)
    return self->state.settling;

  return self->state.route == SOMNO_ROUTE_EVENTS && self->state.compared->shown->len > 2
             ? self->state.compared->consensus
             : self->state.compared->other->scoring;
}

/* How @stop lies to the selected event, or else to the current epoch. */
static int
compare_with_position (SomnoCompareSession *self, const SomnoDispute *stop)
{
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->state.view_state);
  const SomnoEvent *event = somno_compare_session_get_event (self);
  SomnoTime middle = stop->span.start + SOMNO_EPOCH / 2;

  if (stop->event_id == 0)
    return middle < epoch.start ? -1 : middle >= epoch.end;
  if (event == NULL)
    return stop->span.start < epoch.start ? -1 : 1;
  if (stop->span.start != event->span.start)
    return stop->span.start < event->span.start ? -1 : 1;

  return (stop->event_id > event->id) - (stop->event_id < event->id);
}

static const SomnoDispute *
get_stop (SomnoCompareSession *self, guint index)
{
  return &g_array_index (self->state.stops, SomnoDispute, index % self->state.stops->len);
}

guint
somno_compare_session_locate (SomnoCompareSession *self, gboolean *at_stop)
{
  guint n_before = 0;

  while (n_before < self->state.stops->len
         && compare_with_position (self, get_stop (self, n_before)) < 0)
    n_before++;

  *at_stop = n_before < self->state.stops->len
             && compare_with_position (self, get_stop (self, n_before)) == 0;
  return n_before;
}

const SomnoEvent *
somno_compare_session_get_event (SomnoCompareSession *self)
{
  if (self->state.settling != NULL)
    return somno_scoring_find_event (self->state.settling,
                                     somno_view_state_get_selected (self->state.view_state));

  return self->visited_event != 0
             ? somno_scoring_find_event (self->state.compared->consensus, self->visited_event)
             : NULL;
}

static GArray *
list_stops (SomnoCompareSession *self)
{
  const SomnoComparedScorings *compared = self->state.compared;
  SomnoRoute route = self->state.route;

  if (!somno_compared_scorings_has_pair (compared))
    return g_array_new (FALSE, FALSE, sizeof (SomnoDispute));
  if (route == SOMNO_ROUTE_CELL)
    return somno_disputes_of_cell (somno_compared_scorings_get_base (compared),
                                   compared->other->scoring, compared->n_classes, self->cell[0],
                                   self->cell[1]);
  if (route == SOMNO_ROUTE_EVENTS)
    return somno_disputes_of_events (self->state.settling != NULL ? self->state.settling
                                                                  : compared->consensus);
  if (self->state.settling != NULL)
    return somno_disputes_of_undecided_epochs (self->state.settling);

  return somno_disputes_of_stages (somno_panel_of (compared->panel), compared->n_classes);
}

void
somno_compare_session_step (SomnoCompareSession *self, int direction)
{
  const SomnoDispute *stop;
  gboolean at_stop;
  guint n_before;

  if (self->state.stops->len == 0)
    return;

  n_before = somno_compare_session_locate (self, &at_stop);
  stop =
      get_stop (self, direction > 0 ? n_before + at_stop : n_before + self->state.stops->len - 1);
  somno_view_state_unselect (self->state.view_state);
  somno_view_state_go_to_time (self->state.view_state,
                               stop->span.start
                                   + MIN (somno_span_length (stop->span), SOMNO_EPOCH) / 2);
  self->visited_event = stop->event_id;
  if (stop->event_id != 0
      && somno_compare_session_get_inspected (self) != self->state.compared->other->scoring)
    somno_view_state_select (self->state.view_state, stop->event_id, stop->span);
  g_signal_emit_by_name (self, "moved");
}

static void
on_moved (SomnoCompareSession *self)
{
  self->visited_event = 0;
  g_signal_emit_by_name (self, "moved");
}

static void
on_selected (SomnoCompareSession *self)
{
  g_signal_emit_by_name (self, "moved");
}

void
somno_compare_session_update_stops (SomnoCompareSession *self)
{
  g_array_unref (self->state.stops);
  self->state.stops = list_stops (self);
  self->visited_event = 0;
  g_signal_emit_by_name (self, "stops-changed");
  on_moved (self);
}

void
somno_compare_session_update_choice (SomnoCompareSession *self)
{
  SomnoCompareState *state = &self->state;
  SomnoSpan night = { 0,
                      somno_recording_get_duration (somno_open_study_get_recording (self->study)) };
  G_GNUC_UNUSED g_autoptr (SomnoScoring) abandoned = NULL;

  somno_compared_scorings_update (state->compared);
  if (!somno_compared_scorings_has_pair (state->compared))
    abandoned = g_steal_pointer (&state->settling);

  self->visited_event = 0;
  g_signal_emit_by_name (self, "chosen");
  somno_compare_session_update_stops (self);
  if (somno_compared_scorings_has_pair (state->compared))
    somno_view_state_set_extent (
        state->view_state, night,
        (state->settling ?: somno_compared_scorings_get_base (state->compared))->origin);
}

void
somno_compare_session_show (SomnoCompareSession *self, SomnoComparedScoring *entry, gboolean shown)
{
  entry->shown = shown;
  somno_compare_session_update_choice (self);
}

void
somno_compare_session_choose (SomnoCompareSession *self, gboolean as_reference, guint index)
{
  somno_compared_scorings_choose (self->state.compared, as_reference, index);
  somno_compare_session_update_choice (self);
}

void
somno_compare_session_set_classes (SomnoCompareSession *self, guint n_classes)
{
  /* A cell of the former matrix means nothing in the new one. */
  if (self->state.route == SOMNO_ROUTE_CELL)
    self->state.route = SOMNO_ROUTE_EPOCHS;

  self->state.compared->n_classes = n_classes;
  somno_compare_session_update_choice (self);
}

void
somno_compare_session_set_model_votes (SomnoCompareSession *self, gboolean model_votes)
{
  self->state.compared->model_votes = model_votes;
  somno_compare_session_update_choice (self);
}

void
somno_compare_session_set_route (SomnoCompareSession *self, SomnoRoute route)
{
  somno_view_state_unselect (self->state.view_state);
  self->state.route = route;
  somno_compare_session_update_stops (self);
}

void
somno_compare_session_show_cell (SomnoCompareSession *self, guint reference_class,
                                 guint other_class)
{
  self->cell[0] = reference_class;
  self->cell[1] = other_class;
  somno_compare_session_set_route (self, SOMNO_ROUTE_CELL);
  somno_compare_session_step (self, 1);
}

static void
somno_compare_session_finalize (GObject *object)
{
  SomnoCompareSession *self = SOMNO_COMPARE_SESSION (object);

  g_clear_pointer (&self->stored, somno_stored_scoring_free);
  g_clear_pointer (&self->state.settling, somno_scoring_free);
  somno_compared_scorings_free (self->state.compared);
  g_array_unref (self->state.stops);
  g_object_unref (self->state.view_state);
  g_object_unref (self->study);

  G_OBJECT_CLASS (somno_compare_session_parent_class)->finalize (object);
}

static void
somno_compare_session_class_init (SomnoCompareSessionClass *klass)
{
  static const char *const plain[] = { "listed", "chosen", "stops-changed", "moved" };
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_compare_session_finalize;
  for (gsize i = 0; i < G_N_ELEMENTS (plain); i++)
    g_signal_new (plain[i], type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("failed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                G_TYPE_STRING, G_TYPE_ERROR);
  g_signal_new ("reference-set", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_INT64);
}

static void
somno_compare_session_init (SomnoCompareSession *self)
{
  self->state.compared = somno_compared_scorings_new ();
  self->state.stops = list_stops (self);
}

SomnoCompareSession *
somno_compare_session_new (SomnoOpenStudy *study, SomnoViewState *view_state)
{
  SomnoCompareSession *self = g_object_new (SOMNO_TYPE_COMPARE_SESSION, NULL);

  self->study = g_object_ref (study);
  self->state.view_state = g_object_ref (view_state);
  g_signal_connect_object (view_state, "moved", G_CALLBACK (on_moved), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "notify::selected", G_CALLBACK (on_selected), self,
                           G_CONNECT_SWAPPED);
  return self;
}
