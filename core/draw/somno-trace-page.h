#pragma once

#include "core/draw/somno-chart.h"
#include "core/recording/somno-trace-reader.h"

G_BEGIN_DECLS

typedef struct
{
  SomnoTrace trace;
  guint index; /* of the trace in its montage */
  SomnoTraceReader *reader;
} SomnoTraceRow;

/* The visible traces of one pane, in rows of equal height. One thread at a time may use it. */
typedef struct
{
  SomnoTraceRow *rows;
  guint n_rows;
  double units_per_mm; /* of the surface that it is drawn on; 0 when that is not known */
} SomnoTracePage;

SomnoTracePage *somno_trace_page_new (SomnoRecording *recording, GArray *montage, SomnoPane pane);
void somno_trace_page_free (SomnoTracePage *self);

/**
 * somno_trace_page_draw:
 * @chart: on an opaque image surface, at whole units, with no transformation
 *
 * Reads, filters and draws the chart's span of every row. Gaps stay empty.
 */
gboolean somno_trace_page_draw (SomnoTracePage *self, const SomnoChart *chart,
                                GCancellable *cancellable, GError **error);

/* Names each row in the left margin, and gives it a scale bar in the right one. */
void somno_trace_page_draw_margins (SomnoTracePage *self, const SomnoChart *chart,
                                    SomnoRecording *recording);

/* The top of @row; the bottom of the chart for the row after the last. */
double somno_trace_page_get_row_top (const SomnoTracePage *self, const SomnoChart *chart,
                                     guint row);

/* Where @value lies in @row. */
double somno_trace_page_y_at (SomnoTracePage *self, const SomnoChart *chart, guint row,
                              double value);

/* The microvolts in a millimetre of @row; NaN for a trace that is no electrical signal. */
double somno_trace_page_get_sensitivity (SomnoTracePage *self, const SomnoChart *chart, guint row,
                                         SomnoRecording *recording);

/* Returns: (transfer full): @value to @n_digits as a person would write it: "50 µV" for 5e-05 V */
char *somno_amount_format (double value, int n_digits, const char *unit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTracePage, somno_trace_page_free)

G_END_DECLS
