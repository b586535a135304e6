#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"
#include "ui/compare/somno-compare-figures.h"

G_DEFINE_FINAL_TYPE (SomnoComparePage, somno_compare_page, GTK_TYPE_BOX)

/* The reference's list ends with the consensus of the others, when there are enough of them. */
static void
show_pair (SomnoComparePage *self)
{
  const SomnoComparedScorings *compared = self->compared;
  g_autofree const char **titles = g_new0 (const char *, compared->shown->len + 2);
  guint reference = compared->shown->len;
  guint other = 0;

  for (guint i = 0; i < compared->shown->len; i++)
    titles[i] = ((SomnoComparedScoring *) compared->shown->pdata[i])->title;
  g_ptr_array_find (compared->shown, compared->reference, &reference);
  g_ptr_array_find (compared->shown, compared->other, &other);

  self->updating = TRUE;
  somno_choice_fill (self->other, titles, other);
  if (compared->voters->len >= SOMNO_MIN_PANEL)
    titles[compared->shown->len] = _ ("Consensus of the others");
  somno_choice_fill (self->reference, titles, reference);
  self->updating = FALSE;
}

void
somno_compare_page_show_compared (SomnoComparePage *self)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  gboolean has_pair = somno_compared_scorings_has_pair (self->compared);

  gtk_stack_set_visible_child_name (self->states, has_pair ? "comparing" : "empty");
  gtk_widget_set_visible (self->tools, has_pair);
  if (has_pair)
    {
      const SomnoScoring *base = self->settling != NULL
                                     ? self->settling->scoring
                                     : somno_compared_scorings_get_base (self->compared);

      somno_view_state_set_extent (self->view_state,
                                   (SomnoSpan){ 0, somno_recording_get_duration (recording) },
                                   base->origin);
      show_pair (self);
      somno_compare_figures_fill (self->figures, self->compared, recording, "compare.show-cell");
    }
  else
    g_clear_pointer (&self->settling, somno_stored_scoring_free);

  somno_compare_page_show_stops (self);
}

static void
reload (SomnoComparePage *self)
{
  g_autoptr (GError) error = NULL;
  SomnoComparedScorings *previous = self->compared;
  SomnoComparedScorings *compared = somno_compared_scorings_load (
      somno_document_get_library (self->document), somno_document_get_study (self->document)->id,
      previous, &error);

  if (compared == NULL)
    {
      somno_show_error (GTK_WIDGET (self), _ ("The Scorings Could Not Be Read"), error);
      return;
    }

  self->compared = compared;
  somno_compare_page_list_scorings (self);
  somno_compare_page_show_compared (self);
  g_clear_pointer (&previous, somno_compared_scorings_free);
}

/* Choosing for one side what the other has swaps the two. */
static void
on_pair_chosen (SomnoComparePage *self, GParamSpec *property, GtkDropDown *choice)
{
  SomnoComparedScorings *compared = self->compared;
  guint index = gtk_drop_down_get_selected (choice);
  const SomnoComparedScoring **side, **opposite, *chosen;

  if (self->updating || compared == NULL)
    return;

  side = choice == self->reference ? &compared->reference : &compared->other;
  opposite = choice == self->reference ? &compared->other : &compared->reference;
  chosen = index < compared->shown->len ? compared->shown->pdata[index] : NULL;
  if (chosen == *opposite)
    *opposite = *side;
  *side = chosen;

  somno_compared_scorings_update (compared);
  somno_compare_page_show_compared (self);
}

static void
on_classes_chosen (SomnoComparePage *self)
{
  if (self->compared == NULL)
    return;

  /* A cell of the former matrix means nothing in the new one. */
  if (g_list_model_get_n_items (G_LIST_MODEL (self->routes)) > SOMNO_ROUTE_CELL)
    {
      if (gtk_drop_down_get_selected (self->route) == SOMNO_ROUTE_CELL)
        gtk_drop_down_set_selected (self->route, SOMNO_ROUTE_EPOCHS);
      gtk_string_list_remove (self->routes, SOMNO_ROUTE_CELL);
    }

  self->compared->n_classes = SOMNO_MAX_CLASSES - gtk_drop_down_get_selected (self->classes);
  somno_compared_scorings_update (self->compared);
  somno_compare_page_show_compared (self);
}

static void
on_document_changed (SomnoComparePage *self)
{
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    reload (self);
}

static void
on_signals_changed (SomnoComparePage *self)
{
  somno_panes_set_signals (self->panes, somno_document_get_recording (self->document),
                           somno_document_get_montage (self->document));
}

static void
follow (SomnoViewState *follower, SomnoViewState *leader)
{
  somno_view_state_go_to_time (follower,
                               somno_view_state_get_epoch_span (leader).start + SOMNO_EPOCH / 2);
}

static void
somno_compare_page_map (GtkWidget *widget)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  reload (self);
  follow (self->view_state, somno_document_get_view_state (self->document));
  GTK_WIDGET_CLASS (somno_compare_page_parent_class)->map (widget);
}

static void
somno_compare_page_unmap (GtkWidget *widget)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  follow (somno_document_get_view_state (self->document), self->view_state);
  GTK_WIDGET_CLASS (somno_compare_page_parent_class)->unmap (widget);
}

static gboolean
somno_compare_page_grab_focus (GtkWidget *widget)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  gboolean has_pair = self->compared != NULL && somno_compared_scorings_has_pair (self->compared);

  return gtk_widget_grab_focus (has_pair ? GTK_WIDGET (self->panes) : self->add_button);
}

static void
somno_compare_page_dispose (GObject *object)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (object);

  self->updating = TRUE;
  somno_work_cancel (&self->adding);

  G_OBJECT_CLASS (somno_compare_page_parent_class)->dispose (object);
}

/* The charts borrow from these until they are gone. */
static void
somno_compare_page_finalize (GObject *object)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (object);

  g_clear_pointer (&self->stops, g_array_unref);
  g_clear_pointer (&self->settling, somno_stored_scoring_free);
  g_clear_pointer (&self->compared, somno_compared_scorings_free);
  g_clear_object (&self->view_state);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_compare_page_parent_class)->finalize (object);
}

static void
somno_compare_page_class_init (SomnoComparePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_compare_page_dispose;
  G_OBJECT_CLASS (klass)->finalize = somno_compare_page_finalize;
  widget_class->map = somno_compare_page_map;
  widget_class->unmap = somno_compare_page_unmap;
  widget_class->grab_focus = somno_compare_page_grab_focus;

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/compare/somno-compare-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, scorings_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, scorings);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, tools);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, classes);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, route);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, routes);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, count);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, place);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, settle_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, states);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, add_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, charts);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, divider);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, legend);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, settle_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, stage_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, event_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, settle_hint);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, reference);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, other);
  gtk_widget_class_bind_template_child (widget_class, SomnoComparePage, figures);

  somno_compare_page_install_steps (widget_class);
  somno_compare_page_install_scorings (widget_class);
  somno_compare_page_install_settling (widget_class);
}

static void
somno_compare_page_init (SomnoComparePage *self)
{
  self->settings = somno_user_settings_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  somno_choice_ellipsize (self->reference);
  somno_choice_ellipsize (self->other);
  g_signal_connect_swapped (self->reference, "notify::selected", G_CALLBACK (on_pair_chosen), self);
  g_signal_connect_swapped (self->other, "notify::selected", G_CALLBACK (on_pair_chosen), self);
  g_signal_connect_swapped (self->classes, "notify::selected", G_CALLBACK (on_classes_chosen),
                            self);
}

GtkWidget *
somno_compare_page_new (SomnoDocument *document)
{
  SomnoComparePage *self = g_object_new (SOMNO_TYPE_COMPARE_PAGE, NULL);
  SomnoViewState *shared = somno_document_get_view_state (document);

  self->document = g_object_ref (document);
  self->view_state = somno_view_state_new (somno_view_state_get_extent (shared), 0,
                                           somno_view_state_get_start_clock (shared));
  self->hypnograms = somno_hypnogram_stack_new (self->view_state);
  self->panes = somno_panes_new (self->view_state);
  gtk_box_prepend (self->charts, GTK_WIDGET (self->hypnograms));
  gtk_box_insert_child_after (self->charts, GTK_WIDGET (self->panes), self->divider);
  on_signals_changed (self);

  somno_compare_page_connect_steps (self);
  somno_compare_page_add_stage_buttons (self);
  g_signal_connect_object (document, "changed", G_CALLBACK (on_document_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "signals-changed", G_CALLBACK (on_signals_changed), self,
                           G_CONNECT_SWAPPED);
  return GTK_WIDGET (self);
}
