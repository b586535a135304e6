#include "ui/score/somno-ruler-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-spans.h"
#include "core/draw/somno-trace-page.h"
#include "core/measure/somno-ruler-reading.h"
#include "ui/common/somno-feedback.h"
#include "ui/traces/somno-canvas.h"

#define FAST_TOP_HZ 30
#define SLOW_TOP_HZ 3
#define N_TICKS 6
#define KEY_STEPS_PER_PAGE 120
#define FIRST_LENGTH_STEPS 4

struct _SomnoRulerCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
  SomnoPanes *panes;
  SomnoRulerReading *measurement;
  double top_hz;
  GArray *spans; /* a set of them */
  GArray *kept;  /* the same without the last one, which the keys move */
  guint trace;
  SomnoDerivation derivation; /* of that trace */
  guint epoch;

  GtkLabel *title_label;
  GtkLabel *reading_label;
  GtkDrawingArea *spectrum_area;
  GtkLabel *total_label;
};

G_DEFINE_FINAL_TYPE (SomnoRulerCard, somno_ruler_card, GTK_TYPE_BOX)

/* Amplitude, the root of the power, so that a spindle shows beside the slow waves. */
static void
draw_spectrum (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  SomnoRulerCard *self = user_data;
  const SomnoRulerReading *measurement = self->measurement;
  SomnoChart chart = { cr, somno_canvas_get_palette (), .width = width, .height = height - 14,
                       .font_size = 10 };
  double strongest = measurement->density[lround (measurement->peak_hz / measurement->bin_hz)];

  cairo_move_to (cr, 0, chart.height);
  for (guint bin = 0; bin < measurement->n_bins && bin * measurement->bin_hz <= self->top_hz; bin++)
    cairo_line_to (cr, width * (bin * measurement->bin_hz) / self->top_hz,
                   chart.height * (1 - sqrt (measurement->density[bin] / strongest)));
  cairo_line_to (cr, width * MIN (measurement->n_bins * measurement->bin_hz / self->top_hz, 1),
                 chart.height);
  somno_set_source_color (cr, chart.palette->accent, 0.7);
  cairo_fill (cr);
  somno_chart_draw_rule (&chart, chart.height);

  for (int tick = 0; tick <= N_TICKS; tick++)
    {
      double hz = self->top_hz * tick / N_TICKS;
      g_autofree char *text = tick == N_TICKS ? g_strdup (_ ("Hz")) : g_strdup_printf ("%g", hz);
      PangoAlignment alignment = tick == 0         ? PANGO_ALIGN_LEFT
                                 : tick == N_TICKS ? PANGO_ALIGN_RIGHT
                                                   : PANGO_ALIGN_CENTER;

      somno_chart_draw_text (&chart, chart.width * tick / N_TICKS, height - 6, alignment,
                             chart.palette->dim_text, text);
    }
}

static void
show_spans (SomnoRulerCard *self, GArray *spans)
{
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    somno_trace_view_set_measured (somno_panes_get_view (self->panes, pane), self->trace, spans);
  gtk_widget_set_visible (GTK_WIDGET (self), spans != NULL);
}

static void
show_reading (SomnoRulerCard *self, const SomnoTrace *trace)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  SomnoSpan epoch =
      somno_view_state_get_epoch_span (somno_document_get_view_state (self->document));
  double duration_s = somno_time_to_s (somno_span_length (self->measurement->span));
  double total_s = somno_time_to_s (somno_spans_overlap (self->spans, epoch));
  g_autofree char *title = g_strdup_printf (_ ("Ruler on %s"), trace->derivation.label);
  g_autofree char *total = g_strdup_printf (_ ("Measured in this epoch: %.1f s, or %.0f%%"),
                                            total_s, 100 * total_s / SOMNO_EPOCH_S);
  g_autofree char *swing = somno_amount_format (
      self->measurement->peak_to_peak, 3,
      somno_recording_get_channel (recording, trace->derivation.channel)->unit);
  g_autoptr (GString) reading = g_string_new (NULL);

  g_string_printf (reading, _ ("%.2f s, or %.2f Hz as one wave"), duration_s, 1 / duration_s);
  if (isfinite (self->measurement->peak_to_peak))
    g_string_append_printf (g_string_append_c (reading, '\n'), _ ("%s peak to peak"), swing);
  if (isfinite (self->measurement->peak_hz))
    g_string_append_printf (g_string_append_c (reading, '\n'), _ ("Strongest at %.3g Hz"),
                            self->measurement->peak_hz);

  gtk_label_set_text (self->title_label, title);
  gtk_label_set_text (self->reading_label, reading->str);
  gtk_label_set_text (self->total_label, total);
  gtk_widget_set_visible (GTK_WIDGET (self->spectrum_area), isfinite (self->measurement->peak_hz));
  gtk_widget_queue_draw (GTK_WIDGET (self->spectrum_area));
}

static void
measure (SomnoRulerCard *self, guint index, const SomnoSpan *span)
{
  const SomnoTrace *trace =
      &g_array_index (somno_document_get_montage (self->document), SomnoTrace, index);
  SomnoSpan limited = { span->start, MIN (span->end, span->start + SOMNO_RULER_READING_LONGEST) };
  g_autoptr (GError) error = NULL;
  SomnoRulerReading *measurement = somno_ruler_reading_new (
      somno_document_get_recording (self->document), trace, limited, &error);

  if (measurement == NULL)
    {
      somno_show_toast (GTK_WIDGET (self), error->message);
      return;
    }

  if (index != self->trace)
    g_array_set_size (self->kept, 0);
  g_array_append_vals (g_array_set_size (self->spans, 0), self->kept->data, self->kept->len);
  g_clear_pointer (&self->measurement, somno_ruler_reading_free);
  self->measurement = measurement;
  self->trace = index;
  self->derivation = trace->derivation;
  self->top_hz = trace->derivation.role <= SOMNO_ROLE_SNORE ? FAST_TOP_HZ : SLOW_TOP_HZ;
  self->epoch = somno_view_state_get_epoch (somno_document_get_view_state (self->document));
  somno_spans_add (self->spans, limited);

  show_reading (self, trace);
  show_spans (self, self->spans);
}

static void
keep_last (SomnoRulerCard *self)
{
  g_array_append_vals (g_array_set_size (self->kept, 0), self->spans->data, self->spans->len);
}

static void
on_measured (SomnoRulerCard *self, guint index, const SomnoSpan *span)
{
  keep_last (self);
  measure (self, index, span);
}

/* Measures as a drag would, so that the page shows the reading. The first key only puts the ruler
 * down, at the start of the page. */
static void
measure_by_key (SomnoRulerCard *self, guint index, int start_by, int end_by)
{
  SomnoPane pane =
      g_array_index (somno_document_get_montage (self->document), SomnoTrace, index).pane;
  SomnoSpan page = somno_view_state_get_span (somno_document_get_view_state (self->document), pane);
  SomnoTime step = somno_span_length (page) / KEY_STEPS_PER_PAGE;
  SomnoSpan span = { page.start, page.start + FIRST_LENGTH_STEPS * step };

  if (self->spans->len > 0 && somno_span_overlap (self->measurement->span, page) > 0)
    {
      span.start =
          CLAMP (self->measurement->span.start + start_by * step, page.start, page.end - step);
      span.end = CLAMP (self->measurement->span.end + end_by * step, span.start + step, page.end);
    }

  g_array_append_vals (g_array_set_size (self->spans, 0), self->kept->data, self->kept->len);
  g_signal_emit_by_name (somno_panes_get_view (self->panes, pane), "measured", index, &span);
}

void
somno_ruler_card_change_trace (SomnoRulerCard *self, int direction)
{
  GArray *montage = somno_document_get_montage (self->document);
  int n = (int) montage->len;
  int from = self->spans->len > 0 ? (int) self->trace : direction > 0 ? -1 : 0;

  for (int step = 1; step <= n; step++)
    if (g_array_index (montage, SomnoTrace, (from + n + step * direction) % n).visible)
      {
        measure_by_key (self, (from + n + step * direction) % n, 0, 0);
        return;
      }
}

void
somno_ruler_card_reshape (SomnoRulerCard *self, int start_by, int end_by)
{
  if (self->spans->len > 0)
    measure_by_key (self, self->trace, start_by, end_by);
  else
    somno_ruler_card_change_trace (self, 1);
}

void
somno_ruler_card_keep (SomnoRulerCard *self)
{
  SomnoSpan last;

  if (self->spans->len == 0)
    return;

  last = self->measurement->span;
  on_measured (self, self->trace, &(SomnoSpan){ last.end, last.end + somno_span_length (last) });
}

void
somno_ruler_card_clear (SomnoRulerCard *self)
{
  if (self->spans->len > 0)
    show_spans (self, NULL);
  g_array_set_size (self->spans, 0);
  g_array_set_size (self->kept, 0);
}

static void
on_signals_changed (SomnoRulerCard *self)
{
  GArray *montage = somno_document_get_montage (self->document);

  if (self->trace >= montage->len
      || !g_str_equal (g_array_index (montage, SomnoTrace, self->trace).derivation.label,
                       self->derivation.label))
    somno_ruler_card_clear (self);
}

static void
on_moved (SomnoRulerCard *self, SomnoViewState *view_state)
{
  if (somno_view_state_get_epoch (view_state) != self->epoch)
    somno_ruler_card_clear (self);
}

static void
somno_ruler_card_finalize (GObject *object)
{
  SomnoRulerCard *self = SOMNO_RULER_CARD (object);

  g_clear_pointer (&self->measurement, somno_ruler_reading_free);
  g_clear_pointer (&self->spans, g_array_unref);
  g_clear_pointer (&self->kept, g_array_unref);
  g_clear_object (&self->panes);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_ruler_card_parent_class)->finalize (object);
}

static void
somno_ruler_card_constructed (GObject *object)
{
  SomnoRulerCard *self = SOMNO_RULER_CARD (object);

  G_OBJECT_CLASS (somno_ruler_card_parent_class)->constructed (object);
  somno_panes_connect (self->panes, "measured", G_CALLBACK (on_measured), self);
  g_signal_connect_object (self->document, "signals-changed", G_CALLBACK (on_signals_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "moved",
                           G_CALLBACK (on_moved), self, G_CONNECT_SWAPPED);
}

static void
somno_ruler_card_class_init (SomnoRulerCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_ruler_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_ruler_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoRulerCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoRulerCard, panes, SOMNO_TYPE_PANES, G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-ruler-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoRulerCard, title_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoRulerCard, reading_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoRulerCard, spectrum_area);
  gtk_widget_class_bind_template_child (widget_class, SomnoRulerCard, total_label);
  gtk_widget_class_bind_template_callback (widget_class, somno_ruler_card_clear);
}

static void
somno_ruler_card_init (SomnoRulerCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->spans = somno_spans_new ();
  self->kept = somno_spans_new ();
  gtk_drawing_area_set_draw_func (self->spectrum_area, draw_spectrum, self, NULL);
  somno_canvas_watch_style (GTK_WIDGET (self->spectrum_area), gtk_widget_queue_draw);
}

GtkWidget *
somno_ruler_card_new (SomnoDocument *document, SomnoPanes *panes)
{
  return g_object_new (SOMNO_TYPE_RULER_CARD, "document", document, "panes", panes, NULL);
}
