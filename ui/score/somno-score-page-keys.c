/* The Score page's keys work wherever the focus is, unless that widget has a use for them. */

#include "ui/score/somno-score-page-private.h"

#include "core/scoring/somno-custom-type.h"
#include "ui/common/somno-shortcuts.h"

static gboolean
focus_wants_key (GtkWidget *focus, guint keyval, gboolean tabbed)
{
  gboolean activates = somno_key_activates (keyval);
  gboolean moves = keyval >= GDK_KEY_Home && keyval <= GDK_KEY_End;

  if (focus == NULL)
    return FALSE;
  if (GTK_IS_EDITABLE (focus) || gtk_widget_get_ancestor (focus, GTK_TYPE_POPOVER) != NULL)
    return gtk_widget_get_mapped (focus);
  if (gtk_widget_get_ancestor (focus, GTK_TYPE_LIST_VIEW) != NULL)
    return activates || moves;

  /* A button that was merely clicked must not take Enter from the next epoch. */
  return activates && tabbed && GTK_IS_BUTTON (focus);
}

static gboolean
activate_custom_key (SomnoScorePage *self, GdkEvent *event)
{
  const GArray *types = somno_document_get_custom_types (self->document);
  gunichar key = g_unichar_tolower (gdk_keyval_to_unicode (gdk_key_event_get_keyval (event)));

  if (key == 0
      || (gdk_event_get_modifier_state (event)
          & (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK)))
    return FALSE;

  for (guint i = 0; i < types->len; i++)
    if (g_array_index (types, SomnoCustomType, i).key == key)
      return gtk_widget_activate_action (GTK_WIDGET (self), "events.mark-custom", "s",
                                         g_array_index (types, SomnoCustomType, i).name);

  return FALSE;
}

static gboolean
activate_key (SomnoScorePage *self, SomnoKeys places, GdkEvent *event)
{
  return somno_shortcuts_activate_stage (self->settings, GTK_WIDGET (self), "score.stage", event)
         || somno_shortcuts_activate (places | SOMNO_KEYS_EVENTS, GTK_WIDGET (self), event)
         || activate_custom_key (self, event);
}

/* The keys that follow an undo are meant for the place that it leads to, which is not yet known. */
static gboolean
must_hold_keys (SomnoScorePage *self)
{
  return somno_open_study_is_stepping (somno_document_get_open_study (self->document));
}

void
somno_score_page_release_keys (SomnoScorePage *self)
{
  g_autoptr (SomnoScorePage) kept = g_object_ref (self);

  while (!g_queue_is_empty (&kept->held_keys) && !must_hold_keys (self))
    {
      GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (GTK_WIDGET (self)));
      g_autoptr (GdkEvent) event = g_queue_pop_head (&self->held_keys);

      if (!focus_wants_key (focus, gdk_key_event_get_keyval (event), self->tabbed))
        activate_key (self, SOMNO_KEYS_SCORE | SOMNO_KEYS_WINDOW, event);
    }
}

static gboolean
on_key_pressed (GtkEventController *controller, guint keyval, guint keycode,
                GdkModifierType modifiers, SomnoScorePage *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (widget));
  GdkEvent *event = gtk_event_controller_get_current_event (controller);
  gboolean is_tab = keyval == GDK_KEY_Tab || keyval == GDK_KEY_ISO_Left_Tab;

  if (is_tab)
    self->tabbed = TRUE;
  else if (SOMNO_IS_TRACE_VIEW (focus))
    self->tabbed = FALSE;
  if (focus_wants_key (focus, keyval, self->tabbed))
    return GDK_EVENT_PROPAGATE;

  if (is_tab || !must_hold_keys (self))
    return activate_key (self, SOMNO_KEYS_SCORE, event);

  g_queue_push_tail (&self->held_keys, gdk_event_ref (event));
  return GDK_EVENT_STOP;
}

GtkEventController *
somno_score_page_new_key_controller (SomnoScorePage *self)
{
  GtkEventController *keys = gtk_event_controller_key_new ();

  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  g_signal_connect (keys, "key-pressed", G_CALLBACK (on_key_pressed), self);
  return keys;
}
