/* The keys, buttons and drags that a trainee answers with. */

#include "ui/practice/somno-practice-view-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/common/somno-user-settings.h"
#include "ui/traces/somno-event-actions.h"
#include "ui/traces/somno-paging-actions.h"

static SomnoViewState *
get_view_state (SomnoPracticeView *self)
{
  return somno_practice_session_get_view_state (self->session);
}

static void
on_stage (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_practice_session_answer (SOMNO_PRACTICE_VIEW (widget)->session,
                                 g_variant_get_int32 (parameter));
}

static void
mark (gpointer self, SomnoEventType type, const char *custom_name)
{
  somno_practice_session_mark_here (SOMNO_PRACTICE_VIEW (self)->session, type);
}

static void
on_advance (GtkWidget *widget, const char *name, GVariant *parameter)
{
  g_autoptr (SomnoPracticeSession) session = g_object_ref (SOMNO_PRACTICE_VIEW (widget)->session);

  gtk_widget_grab_focus (widget);
  somno_practice_session_advance (session, g_variant_get_int32 (parameter));
}

static void
on_leave (GtkWidget *widget, const char *name, GVariant *parameter)
{
  somno_practice_session_leave (SOMNO_PRACTICE_VIEW (widget)->session);
}

static void
hand_in (SomnoPracticeView *self)
{
  somno_practice_session_hand_in (self->session);
}

static void
on_hand_in (GtkWidget *widget, const char *name, GVariant *parameter)
{
  const SomnoPractice *exam =
      somno_practice_session_get_practice (SOMNO_PRACTICE_VIEW (widget)->session);
  guint n_marks = exam->marks->events->len;
  g_autofree char *with_events = g_strdup_printf (
      ngettext (
          "You have staged every epoch and marked %u event. Nothing can be changed afterwards.",
          "You have staged every epoch and marked %u events. Nothing can be changed afterwards.",
          n_marks),
      n_marks);

  if (somno_practice_session_is_blind (SOMNO_PRACTICE_VIEW (widget)->session))
    somno_confirm (widget, _ ("Hand In the Exam?"),
                   somno_practice_get_types (exam) != 0
                       ? with_events
                       : _ ("You have staged every epoch. Nothing can be changed afterwards."),
                   _ ("_Hand In"), ADW_RESPONSE_SUGGESTED, G_CALLBACK (hand_in));
}

static void
select_next (gpointer self, int direction)
{
  somno_practice_session_select_next (SOMNO_PRACTICE_VIEW (self)->session, direction);
}

static void
reshape (gpointer self, SomnoTime start_by, SomnoTime end_by)
{
  somno_practice_session_reshape (SOMNO_PRACTICE_VIEW (self)->session, start_by, end_by);
}

static void
remove_selected (gpointer self)
{
  somno_practice_session_remove_selected (SOMNO_PRACTICE_VIEW (self)->session);
}

static void
on_escape (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoPracticeView *self = SOMNO_PRACTICE_VIEW (widget);

  if (somno_practice_session_get_selected (self->session) != NULL)
    somno_view_state_unselect (get_view_state (self));
  else
    somno_practice_session_leave (self->session);
}

static void
on_guides (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GSettings *settings = SOMNO_PRACTICE_VIEW (widget)->settings;

  g_settings_set_boolean (settings, "show-guides",
                          !g_settings_get_boolean (settings, "show-guides"));
}

void
somno_practice_view_install_actions (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "session.stage", "i", on_stage);
  gtk_widget_class_install_action (widget_class, "session.advance", "i", on_advance);
  gtk_widget_class_install_action (widget_class, "session.guides", NULL, on_guides);
  gtk_widget_class_install_action (widget_class, "session.escape", NULL, on_escape);
  gtk_widget_class_install_action (widget_class, "session.leave", NULL, on_leave);
  gtk_widget_class_install_action (widget_class, "session.hand-in", NULL, on_hand_in);
}

static gboolean
on_key (GtkEventController *controller, guint keyval, guint keycode, GdkModifierType modifiers,
        SomnoPracticeView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GdkEvent *event = gtk_event_controller_get_current_event (controller);

  if (somno_key_activates (keyval) && !(modifiers & GDK_CONTROL_MASK)
      && GTK_IS_BUTTON (gtk_root_get_focus (gtk_widget_get_root (widget))))
    return GDK_EVENT_PROPAGATE;

  if (somno_shortcuts_activate (SOMNO_KEYS_PAGING, widget, event))
    {
      /* So that the next event's key makes a new mark. */
      somno_view_state_unselect (get_view_state (self));
      return GDK_EVENT_STOP;
    }

  return somno_shortcuts_activate_stage (self->settings, widget, "session.stage", event)
         || somno_shortcuts_activate (SOMNO_KEYS_PRACTICE | SOMNO_KEYS_EVENTS, widget, event);
}

static void
on_event_marked (SomnoPracticeView *self, const SomnoEvent *event)
{
  if (!somno_practice_session_mark (self->session, event->type, event->span, event->channel))
    somno_show_toast (GTK_WIDGET (self), _ ("No event is asked for on this trace."));
}

static void
on_event_moved (SomnoPracticeView *self, gint64 id, const SomnoSpan *span)
{
  const SomnoEvent *mark =
      somno_scoring_find_event (somno_practice_session_get_practice (self->session)->marks, id);

  if (mark != NULL)
    somno_practice_session_change_mark (self->session, id, mark->type, *span);
}

static void
on_gain_changed (SomnoPracticeView *self, guint index, double factor)
{
  SomnoTrace *trace = &g_array_index (self->montage, SomnoTrace, index);

  trace->gain = CLAMP (trace->gain * factor, SOMNO_MIN_GAIN, SOMNO_MAX_GAIN);
  somno_panes_set_signals (self->panes, somno_practice_session_get_night (self->session)->recording,
                           self->montage);
}

/* A click leaves the focus on the traces, so that Enter still moves on. */
static GtkWidget *
make_key_button (const char *title, const char *key, GtkOrientation orientation)
{
  GtkWidget *box = gtk_box_new (orientation, 0);
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "child", box, "focus-on-click", FALSE, NULL);
  GtkWidget *hint = gtk_label_new (key);

  gtk_box_append (GTK_BOX (box),
                  g_object_new (GTK_TYPE_LABEL, "label", title, "ellipsize", PANGO_ELLIPSIZE_END,
                                "hexpand", TRUE, "xalign",
                                orientation == GTK_ORIENTATION_VERTICAL ? 0.5F : 0.0F, NULL));
  gtk_widget_add_css_class (hint, "footnote");
  gtk_box_append (GTK_BOX (box), hint);
  gtk_widget_add_css_class (button, "answer");
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                  GTK_ACCESSIBLE_PROPERTY_KEY_SHORTCUTS, key, -1);
  return button;
}

static void
add_buttons (SomnoPracticeView *self)
{
  SomnoEventTypes types =
      somno_practice_get_types (somno_practice_session_get_practice (self->session));
  int n_added = 0;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      g_autofree char *keys = somno_user_settings_get_stage_keys (self->settings, stage);
      g_autofree char *key = g_utf8_substring (keys, 0, MIN (g_utf8_strlen (keys, -1), 1));
      GtkWidget *button =
          make_key_button (somno_stage_to_string (stage), key, GTK_ORIENTATION_VERTICAL);

      gtk_widget_add_css_class (button, "stage");
      gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "i", stage);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "session.stage");
      gtk_box_append (self->stage_buttons, button);
    }

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if ((types & SOMNO_TYPES (type)) && somno_event_type_get_info (type)->key != NULL)
      {
        g_autofree char *action =
            g_strconcat ("events.mark::", somno_event_type_to_string (type), NULL);
        GtkWidget *button =
            make_key_button (somno_event_type_get_short_title (type),
                             somno_shortcuts_get_keys (action), GTK_ORIENTATION_HORIZONTAL);

        gtk_actionable_set_detailed_action_name (GTK_ACTIONABLE (button), action);
        gtk_grid_attach (self->type_buttons, button, n_added % 2, n_added / 2, 1, 1);
        n_added++;
      }
}

void
somno_practice_view_add_input (SomnoPracticeView *self)
{
  static const SomnoEventActions funcs = { mark, select_next, reshape, remove_selected };
  GtkEventController *keys = gtk_event_controller_key_new ();

  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect (keys, "key-pressed", G_CALLBACK (on_key), self);
  somno_event_actions_add (GTK_WIDGET (self), &funcs);
  somno_paging_actions_add (GTK_WIDGET (self), get_view_state (self));
  gtk_widget_add_controller (GTK_WIDGET (self), keys);

  somno_panes_connect (self->panes, "event-marked", G_CALLBACK (on_event_marked), self);
  somno_panes_connect (self->panes, "event-moved", G_CALLBACK (on_event_moved), self);
  somno_panes_connect (self->panes, "gain-changed", G_CALLBACK (on_gain_changed), self);
  add_buttons (self);
}
