/* Going from one disagreement to the next. */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-shortcuts.h"
#include "ui/traces/somno-paging-actions.h"

static gboolean
has_pair (SomnoComparePage *self)
{
  return somno_compared_scorings_has_pair (self->state->compared);
}

static char *
describe_place (SomnoComparePage *self)
{
  SomnoSpan span = somno_view_state_get_epoch_span (self->state->view_state);
  SomnoVotes votes = somno_panel_get_votes (somno_panel_of (self->state->compared->voters), span,
                                            self->state->compared->n_classes);
  const SomnoEvent *event = somno_compare_session_get_event (self->session);
  g_autofree char *clock =
      somno_time_format_clock (somno_view_state_get_start_clock (self->state->view_state),
                               event != NULL ? event->span.start : span.start, TRUE);
  g_autofree char *tally = somno_votes_describe (&votes, self->state->compared->n_classes);

  if (event != NULL)
    return g_strjoin (" · ", somno_event_type_get_title (event->type), clock, event->reasons, NULL);

  /* Translators: an epoch's number, its time, and the stages that the scorers gave it. */
  return g_strdup_printf (_ ("Epoch %u · %s · %s"),
                          somno_view_state_get_epoch (self->state->view_state) + 1, clock,
                          votes.n_votes > 0 ? tally : _ ("Unscored"));
}

static void
show_place (SomnoComparePage *self)
{
  g_autofree char *place = NULL;
  g_autofree char *count = NULL;
  gboolean at_stop;
  guint n_before;

  if (!has_pair (self))
    return;

  n_before = somno_compare_session_locate (self->session, &at_stop);
  place = describe_place (self);
  count = at_stop ? g_strdup_printf (_ ("%u of %u"), n_before + 1, self->state->stops->len)
                  : g_strdup_printf (ngettext ("%u in all", "%u in all", self->state->stops->len),
                                     self->state->stops->len);
  gtk_label_set_text (self->place, place);
  gtk_label_set_text (self->count, count);
  somno_compare_page_show_settling (self);
}

static void
show_events (SomnoComparePage *self)
{
  const SomnoScoring *boxed = somno_compare_session_get_inspected (self->session);
  gboolean is_pair = boxed == self->state->compared->other->scoring;
  const SomnoScoring *barred = is_pair ? somno_compared_scorings_get_base (self->state->compared)
                                       : self->state->compared->other->scoring;
  g_autofree char *legend =
      g_strdup_printf (_ ("Events as boxes: %s · As bars: %s"),
                       is_pair ? self->state->compared->other->title : _ ("Consensus"),
                       is_pair ? somno_compared_scorings_get_base_title (self->state->compared)
                               : self->state->compared->other->title);

  somno_panes_set_flags (self->panes, is_pair ? 0 : SOMNO_TRACE_VIEW_NEAR_MISSES);
  somno_panes_set_scoring (self->panes, boxed);
  somno_panes_set_reference (self->panes, barred);
  gtk_label_set_text (self->legend, legend);
  gtk_widget_set_visible (GTK_WIDGET (self->legend), boxed->events->len + barred->events->len > 0);
}

static void
on_stops_changed (SomnoComparePage *self)
{
  self->updating = TRUE;
  gtk_drop_down_set_selected (self->route, self->state->route);
  self->updating = FALSE;
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "compare.step", self->state->stops->len > 0);
  if (has_pair (self))
    show_events (self);
  else
    {
      somno_panes_set_scoring (self->panes, NULL);
      somno_panes_set_reference (self->panes, NULL);
    }
}

static void
on_step (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_compare_session_step (SOMNO_COMPARE_PAGE (widget)->session,
                              g_variant_get_int32 (parameter));
}

/* The route of a cell is listed only once a cell is chosen. */
static void
on_show_cell (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  guint n_listed = g_list_model_get_n_items (G_LIST_MODEL (self->routes)) - SOMNO_ROUTE_CELL;
  g_autofree char *title = NULL;
  guint row, column;

  g_variant_get (parameter, "(uu)", &row, &column);
  title = g_strdup_printf (_ ("%s scored as %s"),
                           somno_class_get_title (row, self->state->compared->n_classes),
                           somno_class_get_title (column, self->state->compared->n_classes));
  self->updating = TRUE;
  gtk_string_list_splice (self->routes, SOMNO_ROUTE_CELL, n_listed,
                          (const char *[]){ title, NULL });
  self->updating = FALSE;
  somno_compare_session_show_cell (self->session, row, column);
}

static void
on_route_chosen (SomnoComparePage *self)
{
  if (!self->updating)
    somno_compare_session_set_route (self->session, gtk_drop_down_get_selected (self->route));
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
  gboolean settling = somno_compare_session_takes_decisions (self->session);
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
  somno_paging_actions_add (GTK_WIDGET (self), self->state->view_state);
  gtk_widget_add_controller (GTK_WIDGET (self), keys);

  g_signal_connect_swapped (self->route, "notify::selected", G_CALLBACK (on_route_chosen), self);
  g_signal_connect_object (self->session, "stops-changed", G_CALLBACK (on_stops_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->session, "moved", G_CALLBACK (show_place), self,
                           G_CONNECT_SWAPPED);
}
