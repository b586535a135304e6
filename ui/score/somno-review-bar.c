#include "ui/score/somno-review-bar.h"

#include <glib/gi18n.h>

#include "core/indices/somno-number.h"
#include "core/scoring/somno-review.h"
#include "ui/common/somno-user-settings.h"

struct _SomnoReviewBar
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  SomnoReview *review;

  GtkLabel *left_label;
  GtkLabel *why_label;
  GtkLabel *tst_label;
  GtkLabel *efficiency_label;
  GtkLabel *index_label;
  GtkLabel *index_name;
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
show_figure (GtkLabel *label, double value, char *text)
{
  gtk_label_set_text (label, isfinite (value) ? text : "–");
  gtk_widget_set_tooltip_text (GTK_WIDGET (label), isfinite (value) ? NULL : _ ("Not applicable"));
  g_free (text);
}

/* A split night shows the index before treatment, which its report and the library lead with. */
static void
show_event_index (SomnoReviewBar *self, const SomnoIndices *night)
{
  SomnoIndices diagnostic = *night, treatment;
  gboolean is_split = somno_indices_compute_split (somno_document_get_scoring (self->document),
                                                   somno_document_get_recording (self->document),
                                                   NULL, &diagnostic, &treatment);
  double index = somno_indices_get_event_index (&diagnostic);
  const char *name = diagnostic.staged || isnan (index) ? _ ("AHI") : _ ("REI");
  /* Translators: the AHI or REI of a split night before treatment starts. Keep it short. */
  g_autofree char *untreated = g_strdup_printf (_ ("%s untreated"), name);

  show_figure (self->index_label, index, somno_number_format (SOMNO_NUMBER_TENTHS, index));
  gtk_label_set_text (self->index_name, is_split ? untreated : name);
}

static void
show_indices (SomnoReviewBar *self)
{
  SomnoIndices night = somno_indices_compute (somno_document_get_scoring (self->document),
                                              somno_document_get_recording (self->document), NULL);
  int tst_min = isfinite (night.tst_min) ? (int) round (night.tst_min) : 0;

  show_figure (self->tst_label, night.tst_min,
               g_strdup_printf (_ ("%d:%02d h"), tst_min / 60, tst_min % 60));
  show_figure (self->efficiency_label, night.sleep_efficiency_pct,
               somno_number_format (SOMNO_NUMBER_WHOLE_PERCENT, night.sleep_efficiency_pct));
  show_event_index (self, &night);
}

static SomnoReview *
make_review (SomnoReviewBar *self, const SomnoScoring *scoring)
{
  const SomnoQuality *quality =
      somno_findings_get_quality (somno_document_get_findings (self->document));
  guint n_flags = quality != NULL ? quality->n_epochs : 0;
  g_autofree gboolean *is_poor = g_new (gboolean, n_flags);

  for (guint i = 0; i < n_flags; i++)
    is_poor[i] = somno_quality_is_poor (quality, i);

  return somno_review_new (scoring, is_poor, n_flags,
                           g_settings_get_double (self->settings, "review-confidence"));
}

static void
update (SomnoReviewBar *self)
{
  g_autofree char *left = NULL;

  g_clear_pointer (&self->review, somno_review_free);
  self->review = make_review (self, somno_document_get_scoring (self->document));
  left = g_strdup_printf (_ ("To review: %u"), self->review->items->len);
  gtk_label_set_text (self->left_label, left);
  show_place (self);
  show_indices (self);
}

gboolean
somno_review_bar_go (SomnoReviewBar *self, gboolean forward)
{
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  SomnoReviewItem place = get_place (self);
  g_autoptr (SomnoReview) review = make_review (self, somno_document_get_draft (self->document));
  const SomnoReviewItem *item = (forward ? somno_review_next : somno_review_previous) (
      review, place.span.start, place.event_id);

  if (item == NULL)
    return FALSE;

  if (item->event_id != 0)
    somno_document_show_event (self->document, item->event_id);
  else
    {
      somno_view_state_unselect (view_state);
      somno_view_state_go_to_time (view_state, item->span.start);
    }

  return TRUE;
}

static void
somno_review_bar_finalize (GObject *object)
{
  SomnoReviewBar *self = SOMNO_REVIEW_BAR (object);

  g_clear_pointer (&self->review, somno_review_free);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_review_bar_parent_class)->finalize (object);
}

static void
somno_review_bar_class_init (SomnoReviewBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_review_bar_finalize;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-review-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, left_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, why_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, tst_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, efficiency_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, index_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoReviewBar, index_name);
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
  SomnoReviewBar *self = g_object_new (SOMNO_TYPE_REVIEW_BAR, NULL);
  SomnoViewState *view_state = somno_document_get_view_state (document);

  self->document = g_object_ref (document);
  g_signal_connect_object (self->settings, "changed::review-confidence", G_CALLBACK (update), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (document), "changed", G_CALLBACK (update),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "moved", G_CALLBACK (show_place), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "selection-changed", G_CALLBACK (show_place), self,
                           G_CONNECT_SWAPPED);
  update (self);
  return GTK_WIDGET (self);
}
