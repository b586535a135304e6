#pragma once

#include <pango/pangocairo.h>

#include "core/draw/somno-palette.h"

G_BEGIN_DECLS

/* A rectangle whose width shows a span of time. Painters draw inside it, and write their labels
 * in the margins beside it. */
typedef struct
{
  cairo_t *cr;
  const SomnoPalette *palette;
  double x, y, width, height;
  SomnoSpan span;
  double font_size; /* in the units of @cr */
} SomnoChart;

static inline double
somno_chart_x_at (const SomnoChart *self, SomnoTime time)
{
  return self->x
         + self->width * (double) (time - self->span.start)
               / (double) somno_span_length (self->span);
}

static inline SomnoTime
somno_chart_time_at (const SomnoChart *self, double x)
{
  return self->span.start
         + llround ((x - self->x) / self->width * (double) somno_span_length (self->span));
}

/* Adds the part of @span that lies in the chart to the path, at least one unit wide. */
void somno_chart_add_box (const SomnoChart *self, SomnoSpan span, double y, double height);

/* Returns: (transfer full): plain @text in the chart's font */
PangoLayout *somno_chart_lay_out_text (const SomnoChart *self, const char *text);

/**
 * somno_chart_draw_text:
 * @y: the middle of the line
 * @text: plain text, never markup
 *
 * Returns: the width of the text
 */
double somno_chart_draw_text (const SomnoChart *self, double x, double y, PangoAlignment alignment,
                              SomnoColor color, const char *text);

/* Likewise, for text that is laid out once and drawn many times. */
double somno_chart_draw_layout (const SomnoChart *self, double x, double y,
                                PangoAlignment alignment, SomnoColor color, PangoLayout *layout);

/* Writes @text in the left margin, with its middle at @y. */
void somno_chart_draw_label (const SomnoChart *self, double y, const char *text);

/* Rules a hairline across the chart at @y. */
void somno_chart_draw_rule (const SomnoChart *self, double y);

/**
 * somno_chart_get_ticks:
 * @start_clock: the time of day at the recording's start, or %SOMNO_CLOCK_UNKNOWN
 * @min_gap: the least distance between two ticks
 * @first: (out): the first tick in the chart
 *
 * Returns: the time between ticks, which fall on round clock times
 */
SomnoTime somno_chart_get_ticks (const SomnoChart *self, SomnoTime start_clock, double min_gap,
                                 SomnoTime *first);

/* Rules the chart at the ticks that somno_draw_time_axis() labels. */
void somno_draw_time_grid (const SomnoChart *chart, SomnoTime start_clock);

/* Fills the chart with a row of clock times. */
void somno_draw_time_axis (const SomnoChart *chart, SomnoTime start_clock);

/* Writes an image @surface as a PNG file. */
gboolean somno_picture_save (cairo_surface_t *surface, const char *path, GError **error);

G_END_DECLS
