/* The night on one time axis. A lane is drawn only for what was measured or scored, so that an
 * empty one means that nothing was found. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/draw/somno-night-chart.h"
#include "core/draw/somno-pressure-chart.h"

#define LABELS_WIDTH 68
#define AXIS_HEIGHT 13
#define LANE_GAP 9
#define LEAST_HEIGHT 170
#define LEAST_HEIGHT_PER_EVENT 12

/* In rows: a line with a label of its own cannot be squeezed as a trend can. */
#define LABELLED_LINE 1.3

/* A lane's height is so many rows; in a study with few lanes a row is no higher than this. */
#define HIGHEST_ROW 15
#define N_TREND_RULES 3

typedef void (*LanePainter) (const SomnoReportLayout *self, const SomnoChart *chart);

typedef struct
{
  LanePainter paint;
  double n_rows; /* 0 leaves it out */
} Lane;

static SomnoChart
get_row (const SomnoChart *chart, guint row, guint n_rows, const char *label)
{
  SomnoChart part = *chart;
  double step = chart->height / n_rows;

  part.y += (row + 0.15) * step;
  part.height = 0.7 * step;
  somno_chart_draw_rule (&part, part.y + part.height / 2);
  somno_chart_draw_label (&part, part.y + part.height / 2, label);
  return part;
}

static void
paint_stages (const SomnoReportLayout *self, const SomnoChart *chart)
{
  somno_draw_hypnogram (chart, self->scoring, FALSE);
}

static void
paint_pressures (const SomnoReportLayout *self, const SomnoChart *chart)
{
  somno_chart_draw_text (chart, chart->x - LABELS_WIDTH, chart->y + chart->height / 2,
                         PANGO_ALIGN_LEFT, chart->palette->dim_text, _ ("Pressure\ncmH2O"));
  somno_draw_pressures (chart, self->scoring);
}

static guint
list_event_rows (const SomnoReportLayout *self, SomnoEventType *types)
{
  guint n_rows = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_COUNTED)
        && (self->night->staged || !somno_event_type_has (type, SOMNO_TRAIT_NEEDS_STAGES))
        && (somno_event_type_has (type, SOMNO_TRAIT_RARE)
                ? self->night->events[type].count > 0
                : (self->scoring->scored_families & somno_event_type_get_family (type)) != 0))
      types[n_rows++] = type;

  return n_rows;
}

static void
paint_events (const SomnoReportLayout *self, const SomnoChart *chart)
{
  SomnoEventType types[SOMNO_N_EVENT_TYPES];
  guint n_rows = list_event_rows (self, types);

  for (guint i = 0; i < n_rows; i++)
    {
      gboolean is_breathing = somno_event_type_get_family (types[i]) == SOMNO_FAMILY_BREATHING;
      SomnoChart row = get_row (chart, i, n_rows,
                                is_breathing ? somno_event_type_get_short_title (types[i])
                                             : somno_event_type_get_title (types[i]));

      somno_draw_event_ticks (&row, self->scoring, SOMNO_TYPES (types[i]));
    }
}

static void
paint_minutes (const SomnoReportLayout *self, const SomnoChart *chart)
{
  SomnoChart row = get_row (chart, 0, 1, _ ("ECG estimate"));

  somno_draw_apnea_minutes (&row, self->scoring);
}

/* Whether @trend has any value. */
static gboolean
find_range (const GArray *trend, double *low, double *high)
{
  *low = *high = NAN;
  for (guint i = 0; i < trend->len; i++)
    {
      *low = fmin (*low, g_array_index (trend, float, i));
      *high = fmax (*high, g_array_index (trend, float, i));
    }

  return !isnan (*low);
}

static void
paint_trend (const SomnoChart *chart, const GArray *trend, double low, double high,
             const char *name, SomnoHue hue)
{
  for (guint i = 0; i < N_TREND_RULES; i++)
    {
      double share = (double) i / (N_TREND_RULES - 1);
      double y = chart->y + (1 - share) * chart->height;
      g_autofree char *label = somno_number_format (SOMNO_NUMBER_WHOLE, low + share * (high - low));

      somno_chart_draw_rule (chart, y);
      somno_chart_draw_label (chart, y, label);
    }

  somno_chart_draw_text (chart, chart->x - LABELS_WIDTH, chart->y + chart->height / 2,
                         PANGO_ALIGN_LEFT, chart->palette->dim_text, name);
  somno_draw_trend (chart, (const float *) trend->data, trend->len, 1, low, high,
                    chart->palette->hues[hue]);
}

static void
paint_oxygen (const SomnoReportLayout *self, const SomnoChart *chart)
{
  const GArray *trend = self->report->signals->trends.spo2_pct;
  double low, high;

  find_range (trend, &low, &high);
  paint_trend (chart, trend, MIN (80, 10 * floor (low / 10)), 100, _ ("SpO2\n%"), SOMNO_HUE_BLUE);
}

static void
paint_co2 (const SomnoReportLayout *self, const SomnoChart *chart)
{
  const GArray *trend = self->report->signals->trends.co2->mmhg;
  double low, high;

  find_range (trend, &low, &high);
  paint_trend (chart, trend, 30, MAX (70, 10 * ceil (high / 10)), _ ("PCO2\nmmHg"),
               SOMNO_HUE_PURPLE);
}

static void
paint_heart (const SomnoReportLayout *self, const SomnoChart *chart)
{
  const GArray *trend = self->report->signals->trends.heart_bpm;
  double low, high;

  find_range (trend, &low, &high);
  low = 10 * floor (low / 10);
  paint_trend (chart, trend, low, low + 20 * MAX (2, ceil ((high - low) / 20)),
               _ ("Heart rate\nbpm"), SOMNO_HUE_VERMILION);
}

static void
paint_positions (const SomnoReportLayout *self, const SomnoChart *chart)
{
  for (SomnoPosition position = SOMNO_POSITION_SUPINE; position < SOMNO_N_POSITIONS; position++)
    {
      SomnoChart row = get_row (chart, position - SOMNO_POSITION_SUPINE, SOMNO_N_POSITIONS - 1,
                                somno_position_get_title (position));
      SomnoTime until = chart->span.end;

      for (guint i = self->scoring->events->len; i-- > 0;)
        {
          const SomnoEvent *turn = somno_scoring_get_event (self->scoring, i);

          if (turn->type != SOMNO_EVENT_POSITION || !somno_event_counts (turn))
            continue;
          if (somno_position_from_string (turn->text) == position)
            somno_chart_add_box (&row, (SomnoSpan){ turn->span.start, until },
                                 row.y + row.height / 4, row.height / 2);
          until = turn->span.start;
        }

      somno_set_source_color (row.cr, row.palette->hues[SOMNO_HUE_GREY], 1);
      cairo_fill (row.cr);
    }
}

static void
mark_period (const SomnoChart *chart, SomnoPeriod period)
{
  const char *label = somno_period_kind_get_names (period.kind)->chart_label;
  SomnoSpan span = period.span;

  if (label == NULL)
    return;

  somno_chart_add_box (chart, span, chart->y, chart->height);
  somno_set_source_color (chart->cr, SOMNO_PRINT_TINT, 1);
  cairo_fill (chart->cr);
  somno_chart_add_box (chart, (SomnoSpan){ span.start, span.start }, chart->y - 9,
                       chart->height + 9);
  somno_set_source_color (chart->cr, SOMNO_PRINT_BRAND, 1);
  cairo_fill (chart->cr);
  somno_chart_draw_text (chart, somno_chart_x_at (chart, span.start) + 3, chart->y - 5,
                         PANGO_ALIGN_LEFT, SOMNO_PRINT_BRAND, _ (label));
}

static void
paint_lanes (SomnoReportLayout *self, const Lane *lanes, guint n_lanes, double height)
{
  SomnoTime start_clock = self->report->study->start_clock;
  double fixed = AXIS_HEIGHT;
  double n_rows = 0;
  double row_height;
  SomnoChart chart;
  SomnoBox box;

  for (guint i = 0; i < n_lanes; i++)
    {
      n_rows += lanes[i].n_rows;
      fixed += lanes[i].n_rows > 0 ? LANE_GAP : 0;
    }

  row_height = MIN ((height - fixed) / MAX (n_rows, 1), HIGHEST_ROW);
  box = somno_pages_take (self->pages, fixed + n_rows * row_height);
  box =
      (SomnoBox){ box.x + LABELS_WIDTH, box.y, box.width - LABELS_WIDTH, box.height - AXIS_HEIGHT };
  chart = somno_pages_get_chart (self->pages, box, self->night->span);
  somno_pages_add_timeline (self->pages, box, self->night->span);
  for (guint i = 0; i < self->protocol->n_periods; i++)
    mark_period (&chart, self->protocol->periods[i]);
  somno_draw_time_grid (&chart, start_clock);

  chart.y += LANE_GAP / 2.0;
  for (guint i = 0; i < n_lanes; i++)
    if (lanes[i].n_rows > 0)
      {
        chart.height = lanes[i].n_rows * row_height;
        lanes[i].paint (self, &chart);
        chart.y += chart.height + LANE_GAP;
      }

  chart.y = box.y + box.height;
  chart.height = AXIS_HEIGHT;
  somno_draw_time_axis (&chart, start_clock);
}

void
somno_report_draw_night (SomnoReportLayout *self, double height)
{
  const SomnoTrends *trends = &self->report->signals->trends;
  const SomnoIndices *night = self->night;
  gboolean has_breathing = (self->scoring->scored_families & SOMNO_FAMILY_BREATHING) != 0;
  double known_position_min =
      night->positions[SOMNO_POSITION_SUPINE].minutes + night->not_supine.minutes;
  SomnoEventType types[SOMNO_N_EVENT_TYPES];
  double low, high;
  const Lane lanes[] = {
    { paint_stages, night->staged ? 7 : 0 },
    { paint_pressures, self->protocol->type->treats ? 3 : 0 },
    { paint_events, LABELLED_LINE * list_event_rows (self, types) },
    { paint_minutes, !has_breathing && !isnan (night->ecg_apnea_min_per_h) ? 1 : 0 },
    { paint_oxygen, find_range (trends->spo2_pct, &low, &high) ? 5 : 0 },
    { paint_co2, find_range (trends->co2->mmhg, &low, &high) ? 4 : 0 },
    { paint_heart, find_range (trends->heart_bpm, &low, &high) ? 4 : 0 },
    { paint_positions, known_position_min > 0 ? LABELLED_LINE * (SOMNO_N_POSITIONS - 1) : 0 },
  };

  if (somno_span_length (night->span) > 0)
    paint_lanes (self, lanes, G_N_ELEMENTS (lanes), height);
}

void
somno_report_add_night (SomnoReportLayout *self)
{
  g_autofree char *review = somno_report_describe_review (self);

  if (somno_span_length (self->night->span) > 0)
    {
      SomnoEventType types[SOMNO_N_EVENT_TYPES];
      SomnoBox room;

      somno_pages_add_heading (self->pages, _ ("The night"),
                               LEAST_HEIGHT
                                   + LEAST_HEIGHT_PER_EVENT * list_event_rows (self, types));
      room = somno_pages_get_room (self->pages);
      room.height -=
          somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, room.width, review) + 8;
      somno_report_draw_night (self, room.height);
    }

  somno_pages_skip (self->pages, 4);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, review);
}
