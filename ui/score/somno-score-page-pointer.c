/* The Score page's menus, and what clicks and drags do besides marking events. */

#include "ui/score/somno-score-page-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-menus.h"
#include "ui/montage/somno-trace-menu.h"
#include "ui/score/somno-event-text.h"
#include "ui/score/somno-video-view.h"

static void
show_menu (SomnoScorePage *self, GMenuModel *menu, GtkWidget *view, double x, double y)
{
  gtk_widget_translate_coordinates (view, GTK_WIDGET (self->main_column), x, y, &x, &y);
  gtk_popover_menu_set_menu_model (self->context_menu, menu);
  gtk_popover_set_pointing_to (GTK_POPOVER (self->context_menu),
                               &(GdkRectangle){ (int) x, (int) y, 1, 1 });
  gtk_popover_popup (GTK_POPOVER (self->context_menu));
}

static void
on_menu_requested (SomnoScorePage *self, double x, double y, SomnoTime time, GtkWidget *view)
{
  gboolean has_range = somno_span_length (somno_view_state_get_range (self->view_state)) > 0;
  gboolean has_event = somno_view_state_get_selected (self->view_state) != 0;
  g_autoptr (GMenuModel) types =
      somno_event_types_menu_new (somno_document_get_custom_types (self->document));
  g_autoptr (GMenu) menu = g_menu_new ();
  GMenu *section = somno_menu_add_section (menu, NULL);

  if (has_range || has_event)
    {
      g_menu_append (section, _ ("_Accept"), "score.accept");
      g_menu_append (section, _ ("_Reject or Delete"), "events.remove");
    }
  if (has_event)
    g_menu_append (section, _ ("_Edit…"), "score.edit-event");
  g_menu_append_section (menu, NULL, types);

  section = somno_menu_add_submenu (somno_menu_add_section (menu, NULL), _ ("_Here"));
  g_menu_append (section, _ ("Add a _Note…"), "score.note-here");
  g_menu_append (section, _ ("Lights O_ff"), "score.mark-here::lights_off");
  g_menu_append (section, _ ("Lights _On"), "score.mark-here::lights_on");
  g_menu_append (section, _ ("_Treatment Starts"), "score.mark-here::treatment_start");

  self->menu_time = time;
  self->menu_is_open = TRUE;
  show_menu (self, G_MENU_MODEL (menu), view, x, y);
}

static gboolean
forget_menu (gpointer user_data)
{
  SomnoScorePage *self = user_data;

  self->menu_is_open = FALSE;
  return G_SOURCE_REMOVE;
}

/* A menu closes before its action is activated. */
static void
on_menu_closed (SomnoScorePage *self)
{
  g_idle_add_full (G_PRIORITY_HIGH, forget_menu, g_object_ref (self), g_object_unref);
}

static void
on_trace_menu_requested (SomnoScorePage *self, double x, double y, guint trace, GtkWidget *view)
{
  double sensitivity = somno_trace_view_get_sensitivity (SOMNO_TRACE_VIEW (view), trace);
  g_autoptr (GMenuModel) menu =
      somno_trace_menu_new (GTK_WIDGET (self->main_column), self->document, trace, sensitivity);

  show_menu (self, menu, view, x, y);
}

static void
on_gain_changed (SomnoScorePage *self, guint index, double factor)
{
  GArray *montage = somno_document_get_montage (self->document);
  SomnoTrace *trace = &g_array_index (montage, SomnoTrace, index);

  trace->gain = CLAMP (trace->gain * factor, SOMNO_MIN_GAIN, SOMNO_MAX_GAIN);
  somno_document_set_montage (self->document, montage);
}

static void
on_trace_dropped (SomnoScorePage *self, guint index, double y, GtkWidget *view)
{
  GArray *montage = somno_document_get_montage (self->document);
  SomnoTrace trace = g_array_index (montage, SomnoTrace, index);
  guint place = somno_panes_find_place (self->panes, view, y, &trace.pane);

  g_array_remove_index (montage, index);
  g_array_insert_val (montage, place - (place > index), trace);
  somno_document_set_montage (self->document, montage);
}

static void
on_clicked (SomnoScorePage *self, guint index, SomnoTime time)
{
  SomnoRole role = g_array_index (somno_document_get_montage (self->document), SomnoTrace, index)
                       .derivation.role;

  if (somno_event_type_has (somno_event_type_for_role (role), SOMNO_TRAIT_IN_RDI))
    somno_review_session_propose_extent (self->review, time);
  somno_video_view_go_to (SOMNO_VIDEO_VIEW (self->video), time);
}

void
somno_score_page_add_pointing (SomnoScorePage *self)
{
  g_signal_connect_object (self->context_menu, "closed", G_CALLBACK (on_menu_closed), self,
                           G_CONNECT_SWAPPED);
  somno_panes_connect (self->panes, "menu-requested", G_CALLBACK (on_menu_requested), self);
  somno_panes_connect (self->panes, "trace-menu-requested", G_CALLBACK (on_trace_menu_requested),
                       self);
  somno_panes_connect (self->panes, "gain-changed", G_CALLBACK (on_gain_changed), self);
  somno_panes_connect (self->panes, "trace-dropped", G_CALLBACK (on_trace_dropped), self);
  somno_panes_connect (self->panes, "clicked", G_CALLBACK (on_clicked), self);
}
