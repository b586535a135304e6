#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/compare/somno-compare-figures.h"

G_DEFINE_FINAL_TYPE (SomnoComparePage, somno_compare_page, GTK_TYPE_BOX)

/* The reference's list ends with the consensus of the others, when there are enough of them. */
static void
show_pair (SomnoComparePage *self)
{
  const SomnoComparedScorings *compared = self->state->compared;
  g_autofree const char **titles = g_new0 (const char *, compared->shown->len + 2);
  guint reference = compared->shown->len;
  guint other = 0;

  for (guint i = 0; i < compared->shown->len; i++)
    titles[i] = ((SomnoComparedScoring *) compared->shown->pdata[i])->title;
  g_ptr_array_find (compared->shown, compared->reference, &reference);
  g_ptr_array_find (compared->shown, compared->other, &other);

  somno_choice_fill (self->other, titles, other);
  if (compared->voters->len >= SOMNO_MIN_PANEL)
    titles[compared->shown->len] = _ ("Consensus of the others");
  somno_choice_fill (self->reference, titles, reference);
}

static void
on_chosen (SomnoComparePage *self)
{
  const SomnoComparedScorings *compared = self->state->compared;
  gboolean has_pair = somno_compared_scorings_has_pair (compared);
  guint classes = SOMNO_N_STAGES - compared->n_classes;

  self->wants_focus |=
      has_pair != gtk_widget_get_visible (self->tools)
      && !gtk_widget_get_visible (GTK_WIDGET (gtk_menu_button_get_popover (self->scorings_button)));
  gtk_stack_set_visible_child_name (self->states, has_pair ? "comparing" : "empty");
  gtk_widget_set_visible (self->tools, has_pair);
  if (!has_pair)
    return;

  self->updating = TRUE;
  if (classes != self->shown_classes
      && g_list_model_get_n_items (G_LIST_MODEL (self->routes)) > SOMNO_ROUTE_CELL)
    gtk_string_list_remove (self->routes, SOMNO_ROUTE_CELL);
  self->shown_classes = classes;
  gtk_drop_down_set_selected (self->classes, classes);
  show_pair (self);
  self->updating = FALSE;
  somno_compare_figures_fill (self->figures, compared, somno_document_get_study (self->document),
                              somno_document_get_recording (self->document), "compare.show-cell");
}

static void
on_listed (SomnoComparePage *self)
{
  gtk_widget_set_opacity (GTK_WIDGET (self->states), 1);
  if (self->wants_focus && gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_widget_grab_focus (GTK_WIDGET (self));
  self->wants_focus = FALSE;
}

static void
on_pair_chosen (SomnoComparePage *self, GParamSpec *property, GtkDropDown *choice)
{
  if (!self->updating)
    somno_compare_session_choose (self->session, choice == self->reference,
                                  gtk_drop_down_get_selected (choice));
}

static void
on_classes_chosen (SomnoComparePage *self)
{
  if (!self->updating)
    somno_compare_session_set_classes (self->session,
                                       SOMNO_N_STAGES - gtk_drop_down_get_selected (self->classes));
}

static void
on_document_changed (SomnoComparePage *self)
{
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    somno_compare_session_reload (self->session);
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

  somno_compare_session_reload (self->session);
  follow (self->state->view_state, somno_document_get_view_state (self->document));
  GTK_WIDGET_CLASS (somno_compare_page_parent_class)->map (widget);
}

static void
somno_compare_page_unmap (GtkWidget *widget)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);

  follow (somno_document_get_view_state (self->document), self->state->view_state);
  GTK_WIDGET_CLASS (somno_compare_page_parent_class)->unmap (widget);
}

static gboolean
somno_compare_page_grab_focus (GtkWidget *widget)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  gboolean has_pair = somno_compared_scorings_has_pair (self->state->compared);

  return gtk_widget_grab_focus (has_pair ? GTK_WIDGET (self->panes) : self->add_button);
}

static void
somno_compare_page_constructed (GObject *object)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (object);
  SomnoViewState *shared = somno_document_get_view_state (self->document);
  g_autoptr (SomnoViewState) own = somno_view_state_new (somno_view_state_get_extent (shared), 0,
                                                         somno_view_state_get_start_clock (shared));

  G_OBJECT_CLASS (somno_compare_page_parent_class)->constructed (object);

  self->session = somno_compare_session_new (somno_document_get_open_study (self->document), own);
  self->state = somno_compare_session_get_state (self->session);
  self->panes = somno_panes_new (own);
  gtk_box_prepend (self->charts, somno_hypnogram_stack_new (self->session));
  gtk_box_insert_child_after (self->charts, GTK_WIDGET (self->panes), self->divider);
  on_signals_changed (self);

  /* Neither state is shown before the scorings are read. */
  on_chosen (self);
  gtk_widget_set_opacity (GTK_WIDGET (self->states), 0);

  somno_compare_page_connect_steps (self);
  somno_compare_page_connect_scorings (self);
  somno_compare_page_add_stage_buttons (self);
  g_signal_connect_object (self->session, "chosen", G_CALLBACK (on_chosen), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->session, "listed", G_CALLBACK (on_listed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->session, "failed", G_CALLBACK (somno_show_error), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (on_document_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "signals-changed", G_CALLBACK (on_signals_changed), self,
                           G_CONNECT_SWAPPED);
}

static void
somno_compare_page_dispose (GObject *object)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (object);

  /* A write that is under way can still fail, and is then reported without the page. */
  if (!self->updating)
    g_signal_connect_swapped (self->session, "failed", G_CALLBACK (somno_show_error), NULL);
  self->updating = TRUE;

  G_OBJECT_CLASS (somno_compare_page_parent_class)->dispose (object);
}

/* The charts borrow from these until they are gone. */
static void
somno_compare_page_finalize (GObject *object)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (object);

  g_clear_object (&self->session);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_compare_page_parent_class)->finalize (object);
}

static void
somno_compare_page_class_init (SomnoComparePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  SOMNO_FIELD_PROPERTY (klass, SomnoComparePage, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  G_OBJECT_CLASS (klass)->constructed = somno_compare_page_constructed;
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
  return g_object_new (SOMNO_TYPE_COMPARE_PAGE, "document", document, NULL);
}
