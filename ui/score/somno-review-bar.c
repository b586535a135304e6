#include "ui/score/somno-review-bar.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/study/somno-doubts.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"
#include "ui/score/somno-adequacy-bar.h"

struct _SomnoReviewBar
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  SomnoReview *review;
  SomnoReviewPass pass; /* that it keeps to */

  GtkLabel *left_label;
  GtkLabel *why_label;
  GtkBox *adequacy;
  GtkBox *figures;
};

G_DEFINE_FINAL_TYPE (SomnoReviewBar, somno_review_bar, GTK_TYPE_BOX)

/* The selected event, or else the current epoch. */
static SomnoReviewItem
get_place (SomnoReviewBar *self)
{
  const SomnoEvent *event = somno_scoring_find_event (
      somno_document_get_draft (self->document),
      somno_view_state_get_selected (somno_document_get_view_state (self->document)));

  if (event != NULL)
    return (SomnoReviewItem){ event->span, event->id };

  return (SomnoReviewItem){ somno_view_state_get_epoch_span (
      somno_document_get_view_state (self->document)) };
}

static char *
describe_rest (SomnoReviewBar *self)
{
  guint n_epochs = self->review->n_epochs;
  guint n_events = self->review->n_events;
  g_autofree char *epochs =
      g_strdup_printf (ngettext ("%u epoch", "%u epochs", n_epochs), n_epochs);
  g_autofree char *events =
      g_strdup_printf (ngettext ("%u event", "%u events", n_events), n_events);

  return g_strjoin (" · ", epochs, events, NULL);
}

static void
show_place (SomnoReviewBar *self)
{
  SomnoReviewItem place = get_place (self);
  SomnoReviewReasons reasons =
      somno_review_get_reasons (self->review, place.span.start, place.event_id);
  g_autofree char *why =
      reasons != 0 ? somno_review_reasons_describe (reasons) : describe_rest (self);

  gtk_label_set_text (self->why_label, why);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->why_label), why);
  gtk_widget_set_css_classes (
      GTK_WIDGET (self->why_label),
      (const char *[]){ "caption", reasons != 0 ? "warning" : "dim-label", NULL });
}

static void
show_indices (SomnoReviewBar *self)
{
  SomnoTrends measured = { .sensors = somno_findings_get_sensors (
                               somno_document_get_findings (self->document)) };
  SomnoNightIndices indices =
      somno_open_study_compute_indices (somno_document_get_open_study (self->document), &measured);
  g_autoptr (GArray) figures = somno_figures_list (SOMNO_FIGURES_SIDE_BAR, &indices);

  somno_box_show_adequacy (self->adequacy, &indices.adequacy);
  somno_box_show_figures (self->figures, figures);
  gtk_widget_set_visible (GTK_WIDGET (self->figures), indices.protocol.type->trials == NULL);
}

static SomnoReview *
make_review (gpointer user_data, const SomnoScoring *scoring)
{
  SomnoReviewBar *self = user_data;
  SomnoFindings *findings = somno_document_get_findings (self->document);
  g_autofree SomnoReviewReasons *doubts = somno_doubts_find (
      scoring, somno_findings_get_quality (findings), somno_findings_get_patterns (findings),
      somno_findings_get_explainer (findings));

  return somno_review_new (scoring, doubts, scoring->epochs->len,
                           g_settings_get_double (self->settings, "review-confidence"));
}

static void
update (SomnoReviewBar *self)
{
  g_autofree char *left = NULL;

  g_clear_pointer (&self->review, somno_review_free);
  self->pass = somno_review_session_get_pass (somno_document_get_review (self->document));
  self->review = somno_review_session_make_review (somno_document_get_review (self->document),
                                                   somno_document_get_scoring (self->document));
  left = g_strdup_printf (_ ("To review: %u"), self->review->items->len);
  gtk_label_set_text (self->left_label, left);
  show_place (self);
  show_indices (self);
}

static void
on_session_changed (SomnoReviewBar *self, SomnoReviewSession *session)
{
  if (somno_review_session_get_pass (session) != self->pass)
    update (self);
}

static void
somno_review_bar_finalize (GObject *object)
{
  SomnoReviewBar *self = SOMNO_REVIEW_BAR (object);

  g_clear_pointer (&self->review, somno_review_free);
  somno_review_session_set_review_func (somno_document_get_review (self->document), NULL, NULL);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_review_bar_parent_class)->finalize (object);
}

static void
somno_review_bar_constructed (GObject *object)
{
  SomnoReviewBar *self = SOMNO_REVIEW_BAR (object);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);

  G_OBJECT_CLASS (somno_review_bar_parent_class)->constructed (object);
  somno_review_session_set_review_func (somno_document_get_review (self->document), make_review,
                                        self);
  g_signal_connect_object (somno_document_get_review (self->document), "changed",
                           G_CALLBACK (on_session_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->settings, "changed::review-confidence", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify::sensors",
                           G_CALLBACK (show_indices), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "moved", G_CALLBACK (show_place), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "notify::selected", G_CALLBACK (show_place), self,
                           G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_review_bar_class_init (SomnoReviewBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_review_bar_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_review_bar_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoReviewBar, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-review-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, left_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, why_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, figures);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, adequacy);
}

static void
somno_review_bar_init (SomnoReviewBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
}

GtkWidget *
somno_review_bar_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_REVIEW_BAR, "document", document, NULL);
}
