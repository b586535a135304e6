/* Going from one disagreement to the next. */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-shortcuts.h"
#include "ui/traces/somno-paging-actions.h"

static gboolean
has_pair (SomnoComparePage *self)
{
  return self->compared != NULL && somno_compared_scorings_has_pair (self->compared);
}

/* The scoring whose events the stops are, and which is drawn as boxes on the traces. */
static const SomnoScoring *
get_boxed (SomnoComparePage *self)
{
  if (self->settling != NULL)
    return self->settling->scoring;

  return gtk_drop_down_get_selected (self->route) == SOMNO_ROUTE_EVENTS
                 && self->compared->shown->len > 2
             ? self->compared->consensus
             : self->compared->other->scoring;
}

/* How @stop lies to the selected event, or else to the current epoch. */
static int
compare_with_position (SomnoComparePage *self, const SomnoDispute *stop)
{
  SomnoSpan epoch = somno_view_state_get_epoch_span (self->view_state);
  const SomnoEvent *event = somno_compare_page_get_event (self);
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
get_stop (SomnoComparePage *self, guint index)
{
  return &g_array_index (self->stops, SomnoDispute, index % self->stops->len);
}

/* Returns: how many stops lie before the position; @at_stop tells whether the next one is it */
static guint
locate (SomnoComparePage *self, gboolean *at_stop)
{
  guint n_before = 0;

  while (n_before < self->stops->len && compare_with_position (self, get_stop (self, n_before)) < 0)
    n_before++;

  *at_stop =
      n_before < self->stops->len && compare_with_position (self, get_stop (self, n_before)) == 0;
  return n_before;
}

const SomnoEvent *
somno_compare_page_get_event (SomnoComparePage *self)
{
  if (self->settling != NULL)
    return somno_scoring_find_event (self->settling->scoring,
                                     somno_view_state_get_selected (self->view_state));

  return somno_scoring_find_event (self->compared->consensus, self->visited_event);
}

static char *
describe_place (SomnoComparePage *self)
{
  SomnoSpan span = somno_view_state_get_epoch_span (self->view_state);
  SomnoVotes votes = somno_panel_get_votes (somno_panel_of (self->compared->voters), span,
                                            self->compared->n_classes);
  const SomnoEvent *event = somno_compare_page_get_event (self);
  g_autofree char *clock =
      somno_time_format_clock (somno_view_state_get_start_clock (self->view_state),
                               event != NULL ? event->span.start : span.start, TRUE);
  g_autofree char *tally = somno_votes_describe (&votes, self->compared->n_classes);

  if (event != NULL)
    return g_strjoin (" · ", somno_event_type_get_title (event->type), clock, event->reasons, NULL);

  /* Translators: an epoch's number, its time, and the stages that the scorers gave it. */
  return g_strdup_printf (_ ("Epoch %u · %s · %s"),
                          somno_view_state_get_epoch (self->view_state) + 1, clock,
                          votes.n_votes > 0 ? tally : _ ("Unscored"));
}

static void
show_place (SomnoComparePage *self)
{
  g_autofree char *place = NULL;
  g_autofree char *count = NULL;
  gboolean at_stop;
  guint n_before;

  if (!has_pair (self) || self->stops == NULL)
    return;

  n_before = locate (self, &at_stop);
  place = describe_place (self);
  count = at_stop ? g_strdup_printf (_ ("%u of %u"), n_before + 1, self->stops->len)
                  : g_strdup_printf (ngettext ("%u in all", "%u in all", self->stops->len),
                                     self->stops->len);
  gtk_label_set_text (self->place, place);
  gtk_label_set_text (self->count, count);
  somno_compare_page_show_settling (self);
}

static GArray *
list_stops (SomnoComparePage *self)
{
  const SomnoComparedScorings *compared = self->compared;
  SomnoRoute route = gtk_drop_down_get_selected (self->route);

  if (route == SOMNO_ROUTE_CELL)
    return somno_disputes_of_cell (somno_compared_scorings_get_base (compared),
                                   compared->other->scoring, compared->n_classes, self->cell[0],
                                   self->cell[1]);
  if (route == SOMNO_ROUTE_EVENTS)
    return somno_disputes_of_events (self->settling != NULL ? self->settling->scoring
                                                            : compared->consensus);
  if (self->settling != NULL)
    return somno_disputes_of_undecided_epochs (self->settling->scoring);

  return somno_disputes_of_stages (somno_panel_of (compared->shown_scorings), compared->n_classes);
}

static void
show_events (SomnoComparePage *self)
{
  const SomnoScoring *boxed = get_boxed (self);
  gboolean is_pair = boxed == self->compared->other->scoring;
  const SomnoScoring *barred =
      is_pair ? somno_compared_scorings_get_base (self->compared) : self->compared->other->scoring;
  g_autofree char *legend =
      g_strdup_printf (_ ("Events as boxes: %s · As bars: %s"),
                       is_pair ? self->compared->other->title : _ ("Consensus"),
                       is_pair ? somno_compared_scorings_get_base_title (self->compared)
                               : self->compared->other->title);

  somno_panes_set_flags (self->panes, is_pair ? 0 : SOMNO_TRACE_VIEW_NEAR_MISSES);
  somno_panes_set_scoring (self->panes, boxed);
  somno_panes_set_reference (self->panes, barred);
  gtk_label_set_text (self->legend, legend);
  gtk_widget_set_visible (GTK_WIDGET (self->legend), boxed->events->len + barred->events->len > 0);
}

void
somno_compare_page_show_stops (SomnoComparePage *self)
{
  g_clear_pointer (&self->stops, g_array_unref);
  self->visited_event = 0;
  if (!has_pair (self))
    {
      somno_hypnogram_stack_set (self->hypnograms, NULL, NULL, NULL);
      somno_panes_set_scoring (self->panes, NULL);
      somno_panes_set_reference (self->panes, NULL);
      return;
    }

  self->stops = list_stops (self);
  somno_hypnogram_stack_set (self->hypnograms, self->compared,
                             self->settling != NULL ? self->settling->scoring : NULL, self->stops);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "compare.step", self->stops->len > 0);
  show_events (self);
  show_place (self);
}

void
somno_compare_page_step (SomnoComparePage *self, int direction)
{
  const SomnoDispute *stop;
  gboolean at_stop;
  guint n_before;

  if (self->stops == NULL || self->stops->len == 0)
    return;

  n_before = locate (self, &at_stop);
  stop = get_stop (self, direction > 0 ? n_before + at_stop : n_before + self->stops->len - 1);
  somno_view_state_unselect (self->view_state);
  somno_view_state_go_to_time (
      self->view_state, stop->span.start + MIN (somno_span_length (stop->span), SOMNO_EPOCH) / 2);
  self->visited_event = stop->event_id;
  if (stop->event_id != 0 && get_boxed (self) != self->compared->other->scoring)
    somno_view_state_select (self->view_state, stop->event_id, stop->span);
  show_place (self);
}

static void
on_step (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_compare_page_step (SOMNO_COMPARE_PAGE (widget), g_variant_get_int32 (parameter));
}

static void
on_show_cell (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  guint n_listed = g_list_model_get_n_items (G_LIST_MODEL (self->routes)) - SOMNO_ROUTE_CELL;
  g_autofree char *title = NULL;

  g_variant_get (parameter, "(uu)", &self->cell[0], &self->cell[1]);
  title = g_strdup_printf (_ ("%s scored as %s"),
                           somno_class_get_title (self->cell[0], self->compared->n_classes),
                           somno_class_get_title (self->cell[1], self->compared->n_classes));
  gtk_string_list_splice (self->routes, SOMNO_ROUTE_CELL, n_listed,
                          (const char *[]){ title, NULL });
  gtk_drop_down_set_selected (self->route, SOMNO_ROUTE_CELL);
  somno_compare_page_show_stops (self);
  somno_compare_page_step (self, 1);
}

static void
on_route_chosen (SomnoComparePage *self)
{
  if (self->updating)
    return;

  somno_view_state_unselect (self->view_state);
  somno_compare_page_show_stops (self);
}

static void
on_moved (SomnoComparePage *self)
{
  self->visited_event = 0;
  show_place (self);
}

static void
on_switch_route (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkDropDown *route = SOMNO_COMPARE_PAGE (widget)->route;
  gboolean on_epochs = gtk_drop_down_get_selected (route) == SOMNO_ROUTE_EPOCHS;

  gtk_drop_down_set_selected (route, on_epochs ? SOMNO_ROUTE_EVENTS : SOMNO_ROUTE_EPOCHS);
}

static gboolean
on_key (GtkEventController *controller, guint keyval, guint keycode, GdkModifierType modifiers,
        SomnoComparePage *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GdkEvent *event = gtk_event_controller_get_current_event (controller);
  GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (widget));
  gboolean in_traces = focus != NULL && gtk_widget_is_ancestor (focus, GTK_WIDGET (self->panes));
  gboolean settling = self->settling != NULL;
  SomnoKeys places = SOMNO_KEYS_COMPARE | (settling ? SOMNO_KEYS_SETTLING : 0)
                     | (in_traces ? SOMNO_KEYS_PAGING : 0);

  /* Enter and the arrows belong to a control while it has the focus. */
  if (!has_pair (self) || (!in_traces && somno_key_activates (keyval))
      || (focus != NULL && GTK_IS_POPOVER (gtk_widget_get_native (focus))))
    return GDK_EVENT_PROPAGATE;

  if (!(settling && somno_shortcuts_activate_stage (self->settings, widget, "compare.stage", event))
      && !somno_shortcuts_activate (places, widget, event))
    return GDK_EVENT_PROPAGATE;

  gtk_widget_grab_focus (GTK_WIDGET (self->panes));
  return GDK_EVENT_STOP;
}

void
somno_compare_page_install_steps (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "compare.step", "i", on_step);
  gtk_widget_class_install_action (widget_class, "compare.show-cell", "(uu)", on_show_cell);
  gtk_widget_class_install_action (widget_class, "compare.switch-route", NULL, on_switch_route);
}

void
somno_compare_page_connect_steps (SomnoComparePage *self)
{
  GtkEventController *keys = gtk_event_controller_key_new ();

  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect (keys, "key-pressed", G_CALLBACK (on_key), self);
  somno_paging_actions_add (GTK_WIDGET (self), self->view_state);
  gtk_widget_add_controller (GTK_WIDGET (self), keys);

  g_signal_connect_swapped (self->route, "notify::selected", G_CALLBACK (on_route_chosen), self);
  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (on_moved), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->view_state, "selection-changed", G_CALLBACK (show_place), self,
                           G_CONNECT_SWAPPED);
}
