#include "ui/practice/somno-answer-strip.h"

#include <glib/gi18n.h>

#include "core/draw/somno-night-chart.h"
#include "ui/traces/somno-canvas.h"

#define HEIGHT 68
#define PADDING 4
#define TICKS_HEIGHT 7

static SomnoChart
get_chart (GtkWidget *strip, SomnoPracticeSession *session)
{
  SomnoChart chart = somno_canvas_get_chart (
      strip, somno_view_state_get_extent (somno_practice_session_get_view_state (session)));

  chart.y = PADDING;
  chart.height = HEIGHT - 2 * PADDING - TICKS_HEIGHT;
  chart.font_size = 9;
  return chart;
}

static SomnoScoring *
collect_answers (SomnoPracticeSession *session)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (session);
  SomnoScoring *answers = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);

  answers->origin = somno_practice_session_get_origin (session);
  for (guint i = 0; i < practice->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (practice, i);
      gint64 epoch = somno_scoring_epoch_at (answers, question->span.start);

      if (epoch >= 0)
        somno_scoring_set_stage (answers, (guint) epoch, question->given);
    }

  return answers;
}

static void
draw_misses (const SomnoChart *chart, const SomnoPractice *practice)
{
  g_autoptr (GArray) misses = somno_practice_list_misses (practice);

  for (guint i = 0; i < misses->len; i++)
    if (g_array_index (misses, SomnoMiss, i).question != NULL)
      somno_chart_add_box (chart, g_array_index (misses, SomnoMiss, i).span, chart->y,
                           chart->height);

  somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_VERMILION], 0.4);
  cairo_fill (chart->cr);
}

static void
draw (GtkDrawingArea *strip, cairo_t *cr, int width, int height, gpointer session)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (session);
  g_autoptr (SomnoScoring) answers = collect_answers (session);
  SomnoChart chart = get_chart (GTK_WIDGET (strip), session);

  chart.cr = cr;
  somno_set_source_color (cr, chart.palette->background, 1);
  cairo_paint (cr);

  if (!somno_practice_session_is_blind (session))
    draw_misses (&chart, practice);
  somno_chart_draw_text (&chart, 8, height / 2.0, PANGO_ALIGN_LEFT, chart.palette->dim_text,
                         _ ("Your scoring"));
  somno_draw_hypnogram (&chart, answers, FALSE);

  somno_chart_add_box (
      &chart, somno_view_state_get_epoch_span (somno_practice_session_get_view_state (session)),
      0.5, height - 1);
  somno_set_source_color (cr, chart.palette->accent, 1);
  cairo_set_line_width (cr, 1);
  cairo_stroke (cr);

  chart.y += chart.height + 1;
  chart.height = TICKS_HEIGHT;
  somno_draw_event_ticks (&chart, practice->marks, somno_event_types_with (SOMNO_TRAIT_COUNTED));
}

static void
on_pressed (GtkEventController *click, int n_presses, double x, double y,
            SomnoPracticeSession *session)
{
  SomnoChart chart = get_chart (gtk_event_controller_get_widget (click), session);

  somno_view_state_go_to_time (somno_practice_session_get_view_state (session),
                               somno_chart_time_at (&chart, x));
}

GtkWidget *
somno_answer_strip_new (SomnoPracticeSession *session)
{
  GtkWidget *strip = g_object_new (GTK_TYPE_DRAWING_AREA, "content-height", HEIGHT,
                                   "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
  GtkGesture *click = gtk_gesture_click_new ();

  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (strip), draw, g_object_ref (session),
                                  g_object_unref);
  gtk_accessible_update_property (GTK_ACCESSIBLE (strip), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Your scoring"), -1);
  g_signal_connect (click, "pressed", G_CALLBACK (on_pressed), session);
  gtk_widget_add_controller (strip, GTK_EVENT_CONTROLLER (click));
  g_signal_connect_object (session, "changed", G_CALLBACK (gtk_widget_queue_draw), strip,
                           G_CONNECT_SWAPPED);
  somno_canvas_watch_style (strip, gtk_widget_queue_draw);
  return strip;
}
