#include "ui/score/somno-why-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/measure/patterns/somno-evidence.h"
#include "core/scoring/somno-agreement.h"
#include "ui/common/somno-figures.h"
#include "ui/traces/somno-canvas.h"

/* How many epochs the chart shows to each side; those beyond are summed at its ends. */
#define REACH 8
#define N_BARS (2 * REACH + 3)

struct _SomnoWhyCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
  SomnoEpochRelevance *relevance_source;
  GtkWidget *ask_button[SOMNO_N_STAGES];

  GtkWidget *evidence_heading;
  GtkLabel *evidence_label;
  GtkWidget *model_part;
  GtkLabel *question_label;
  GtkBox *ask_buttons;
  GtkLabel *sentence_label;
  GtkDrawingArea *neighbours_area;
  GtkLabel *neighbours_label;
};

G_DEFINE_FINAL_TYPE (SomnoWhyCard, somno_why_card, GTK_TYPE_BOX)

static void
draw_neighbour_labels (const SomnoChart *chart)
{
  double y = chart->height + 0.7 * chart->font_size;
  SomnoColor color = chart->palette->dim_text;

  somno_chart_draw_text (chart, 0, y, PANGO_ALIGN_LEFT, color, _ ("earlier"));
  somno_chart_draw_text (chart, chart->width / 2, y, PANGO_ALIGN_CENTER, color, _ ("this epoch"));
  somno_chart_draw_text (chart, chart->width, y, PANGO_ALIGN_RIGHT, color, _ ("later"));
  for (int offset = -REACH / 2 - 1; offset <= REACH; offset += REACH + 2)
    {
      g_autofree char *text = g_strdup_printf ("%+d", offset);

      somno_chart_draw_text (chart, chart->width * (offset + REACH + 1.5) / N_BARS, y,
                             PANGO_ALIGN_CENTER, color, text);
    }
}

static void
draw_neighbours (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  const SomnoExplanation *explanation =
      somno_epoch_relevance_get_explanation (SOMNO_WHY_CARD (user_data)->relevance_source);
  SomnoChart chart = { cr, somno_canvas_get_palette (), .width = width, .height = height - 14,
                       .font_size = 10 };
  double bars[N_BARS] = { 0 };
  double top = DBL_MIN, bottom = 0;

  if (explanation == NULL)
    return;

  for (guint i = 0; i < explanation->n_neighbours; i++)
    {
      gint64 offset = (gint64) explanation->first_neighbour + i - explanation->step;

      bars[CLAMP (offset, -REACH - 1, REACH + 1) + REACH + 1] += explanation->neighbours[i];
    }
  bars[REACH + 1] = explanation->own_evidence;
  for (int i = 0; i < N_BARS; i++)
    {
      top = MAX (top, bars[i]);
      bottom = MIN (bottom, bars[i]);
    }

  somno_chart_draw_rule (&chart, chart.height * top / (top - bottom));
  for (int i = 0; i < N_BARS; i++)
    {
      somno_set_source_color (cr, somno_palette_get_relevance_color (chart.palette, bars[i] > 0),
                              i == REACH + 1 ? 1 : 0.5);
      cairo_rectangle (cr, round (chart.width * i / N_BARS) + 1,
                       chart.height * top / (top - bottom), floor (chart.width / N_BARS) - 2,
                       -chart.height * bars[i] / (top - bottom));
      cairo_fill (cr);
    }
  draw_neighbour_labels (&chart);
}

static void
show_evidence (SomnoWhyCard *self)
{
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  const SomnoPatterns *patterns =
      somno_findings_get_patterns (somno_document_get_findings (self->document));
  SomnoStage stage = somno_scoring_get_stage (somno_document_get_scoring (self->document),
                                              somno_view_state_get_epoch (view_state));
  g_auto (GStrv) lines =
      patterns != NULL
          ? somno_evidence_describe (patterns, somno_view_state_get_epoch_span (view_state), stage)
          : NULL;
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; lines != NULL && lines[i] != NULL; i++)
    g_string_append_printf (text, "%s• %s", i > 0 ? "\n" : "", lines[i]);

  gtk_label_set_text (self->evidence_label, text->str);
  gtk_widget_set_visible (self->evidence_heading, text->len > 0);
  gtk_widget_set_visible (GTK_WIDGET (self->evidence_label), text->len > 0);
}

static void
show_explanation (SomnoWhyCard *self)
{
  const SomnoExplanation *explanation =
      somno_epoch_relevance_get_explanation (self->relevance_source);
  g_autofree char *question = NULL;
  g_autofree char *share = NULL;

  if (explanation == NULL && somno_epoch_relevance_is_busy (self->relevance_source))
    return;

  gtk_widget_set_visible (self->model_part, explanation != NULL);
  if (explanation == NULL)
    return;

  question = g_strdup_printf (explanation->klass == explanation->proposed ? _ ("Why %s?")
                                                                          : _ ("Why not %s?"),
                              somno_stage_to_string ((SomnoStage) explanation->klass));
  gtk_label_set_text (self->question_label,
                      explanation->n_classes == SOMNO_N_STAGES ? question : _ ("Why?"));
  gtk_label_set_text (self->sentence_label, explanation->sentence);
  gtk_widget_set_visible (GTK_WIDGET (self->ask_buttons), explanation->n_classes == SOMNO_N_STAGES);
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    somno_set_css_class (self->ask_button[stage], "chosen", stage == explanation->klass);

  share = g_strdup_printf (
      /* Translators: two stages and two scores. */
      _ ("For %s against %s: own evidence %+.1f, context %+.1f. The heatmap shows the epoch’s own."),
      somno_class_get_title (explanation->klass, explanation->n_classes),
      somno_class_get_title (explanation->rival, explanation->n_classes), explanation->own_evidence,
      explanation->context_evidence);
  gtk_label_set_text (self->neighbours_label, share);
  gtk_widget_set_visible (GTK_WIDGET (self->neighbours_area), explanation->n_neighbours > 1);
  gtk_widget_set_visible (GTK_WIDGET (self->neighbours_label), explanation->n_neighbours > 1);
  gtk_widget_queue_draw (GTK_WIDGET (self->neighbours_area));
}

static void
somno_why_card_finalize (GObject *object)
{
  SomnoWhyCard *self = SOMNO_WHY_CARD (object);

  g_clear_object (&self->relevance_source);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_why_card_parent_class)->finalize (object);
}

static void
somno_why_card_constructed (GObject *object)
{
  SomnoWhyCard *self = SOMNO_WHY_CARD (object);

  G_OBJECT_CLASS (somno_why_card_parent_class)->constructed (object);
  g_signal_connect_object (self->relevance_source, "changed", G_CALLBACK (show_explanation), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (show_evidence), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify::patterns",
                           G_CALLBACK (show_evidence), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "moved",
                           G_CALLBACK (show_evidence), self, G_CONNECT_SWAPPED);
  show_evidence (self);
}

static void
somno_why_card_class_init (SomnoWhyCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_why_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_why_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoWhyCard, document, SOMNO_TYPE_DOCUMENT, G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoWhyCard, relevance_source, SOMNO_TYPE_EPOCH_RELEVANCE,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-why-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, evidence_heading);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, evidence_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, model_part);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, question_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, ask_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, sentence_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, neighbours_area);
  gtk_widget_class_bind_template_child (widget_class, SomnoWhyCard, neighbours_label);
}

static void
somno_why_card_init (SomnoWhyCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_hide (self->model_part);
  gtk_drawing_area_set_draw_func (self->neighbours_area, draw_neighbours, self, NULL);
  somno_canvas_watch_style (GTK_WIDGET (self->neighbours_area), gtk_widget_queue_draw);

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      const char *name = somno_stage_to_string (stage);
      g_autofree char *label = g_strdup_printf (_ ("Ask about %s"), name);
      GtkWidget *button = g_object_new (
          GTK_TYPE_BUTTON, "label", name, "tooltip-text", label, "focus-on-click", FALSE,
          "action-target", g_variant_new_int32 (stage), "action-name", "score.ask", NULL);

      gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                      -1);
      gtk_box_append (self->ask_buttons, button);
      self->ask_button[stage] = button;
    }
}

GtkWidget *
somno_why_card_new (SomnoDocument *document, SomnoEpochRelevance *relevance_source)
{
  return g_object_new (SOMNO_TYPE_WHY_CARD, "document", document, "relevance-source",
                       relevance_source, NULL);
}
