#include "ui/score/somno-range-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/score/somno-event-text.h"

struct _SomnoRangeCard
{
  GtkBox parent_instance;

  SomnoDocument *document;

  GtkLabel *title_label;
  GtkLabel *facts_label;
  GtkBox *stage_buttons;
  GtkWidget *accept_button;
  GtkWidget *reject_button;
  GtkMenuButton *types_button;
};

G_DEFINE_FINAL_TYPE (SomnoRangeCard, somno_range_card, GTK_TYPE_BOX)

static guint
count_events (SomnoRangeCard *self, SomnoSpan range)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoEventFamily families =
      somno_review_session_get_families (somno_document_get_review (self->document));
  guint n_events = 0;

  for (guint i = 0; i < scoring->events->len; i++)
    n_events += somno_range_holds (range, families, somno_scoring_get_event (scoring, i));

  return n_events;
}

static void
show_range (SomnoRangeCard *self, SomnoSpan range, SomnoTime start_clock)
{
  guint n_events = count_events (self, range);
  double length_s = somno_time_to_s (somno_span_length (range));
  g_autofree char *from = somno_time_format_clock (start_clock, range.start, TRUE);
  g_autofree char *to = somno_time_format_clock (start_clock, range.end, TRUE);
  g_autofree char *title = g_strdup_printf (_ ("%s to %s"), from, to);
  g_autofree char *length = length_s < 120 ? g_strdup_printf (_ ("%.1f s"), length_s)
                                           : g_strdup_printf (_ ("%.1f min"), length_s / 60);
  g_autofree char *events =
      g_strdup_printf (ngettext ("%u event", "%u events", n_events), n_events);
  SomnoReviewPass pass = somno_review_session_get_pass (somno_document_get_review (self->document));
  gboolean keeps_to_pass =
      pass < SOMNO_N_PASSES && somno_review_passes_get_families (SOMNO_PASSES (pass)) != 0;
  g_autofree char *facts = g_strjoin (
      " · ", length, events, keeps_to_pass ? somno_review_pass_get_title (pass) : NULL, NULL);

  gtk_label_set_text (self->title_label, title);
  gtk_label_set_text (self->facts_label, facts);
  gtk_widget_set_visible (
      GTK_WIDGET (self->stage_buttons),
      somno_open_study_get_protocol (somno_document_get_open_study (self->document)).staged
          && length_s >= SOMNO_EPOCH_S / 2.0);
  gtk_widget_set_visible (self->accept_button, n_events > 0);
  gtk_widget_set_visible (self->reject_button, n_events > 0);
}

static void
update (SomnoRangeCard *self)
{
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  SomnoSpan range = somno_view_state_get_range (view_state);

  gtk_widget_set_visible (GTK_WIDGET (self), somno_span_length (range) > 0);
  if (somno_span_length (range) > 0)
    show_range (self, range, somno_view_state_get_start_clock (view_state));
}

static void
offer_types (GtkMenuButton *button, gpointer user_data)
{
  g_autoptr (GMenuModel) menu = somno_event_types_menu_new (
      somno_document_get_custom_types (SOMNO_RANGE_CARD (user_data)->document));

  gtk_menu_button_set_menu_model (button, menu);
}

static void
somno_range_card_constructed (GObject *object)
{
  SomnoRangeCard *self = SOMNO_RANGE_CARD (object);

  G_OBJECT_CLASS (somno_range_card_parent_class)->constructed (object);
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    gtk_box_append (self->stage_buttons,
                    g_object_new (GTK_TYPE_BUTTON, "label", somno_stage_to_string (stage),
                                  "focus-on-click", FALSE, "action-target",
                                  g_variant_new_int32 (stage), "action-name", "score.stage", NULL));
  gtk_menu_button_set_create_popup_func (self->types_button, offer_types, self, NULL);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "notify::has-range",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
}

static void
somno_range_card_finalize (GObject *object)
{
  SomnoRangeCard *self = SOMNO_RANGE_CARD (object);

  g_clear_object (&self->document);
  G_OBJECT_CLASS (somno_range_card_parent_class)->finalize (object);
}

static void
somno_range_card_class_init (SomnoRangeCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_range_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_range_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoRangeCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-range-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, title_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, facts_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, stage_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, accept_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, reject_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoRangeCard, types_button);
}

static void
somno_range_card_init (SomnoRangeCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_range_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_RANGE_CARD, "document", document, NULL);
}
