#include "core/draw/somno-night-chart.h"

#include "core/signal/somno-envelope.h"

#define PROPOSAL_ALPHA 0.72

static double
stage_y (const SomnoChart *chart, SomnoStage stage)
{
  static const int rows[SOMNO_N_STAGES] = { 0, 2, 3, 4, 1 };

  return chart->y + (rows[stage] + 0.5) * chart->height / SOMNO_N_STAGES;
}

static gboolean
look_alike (const SomnoEpoch *a, const SomnoEpoch *b)
{
  return a->stage == b->stage && a->state == b->state;
}

/* The span of the epochs from *@index on that look alike; moves *@index past them. */
static SomnoSpan
take_run (const SomnoScoring *scoring, guint *index)
{
  const SomnoEpoch *first = somno_scoring_get_epoch (scoring, *index);
  SomnoSpan run = somno_scoring_get_epoch_span (scoring, *index);

  for (++*index; *index < scoring->epochs->len
                 && look_alike (first, somno_scoring_get_epoch (scoring, *index));
       ++*index)
    run.end += SOMNO_EPOCH;

  return run;
}

static void
draw_transitions (const SomnoChart *chart, const SomnoScoring *scoring)
{
  double width = chart->font_size / 11;

  for (guint i = 1; i < scoring->epochs->len; i++)
    {
      SomnoStage from = somno_scoring_get_stage (scoring, i - 1);
      SomnoStage to = somno_scoring_get_stage (scoring, i);
      SomnoTime time = somno_scoring_get_epoch_span (scoring, i).start;

      if (from != to && from != SOMNO_STAGE_UNSCORED && to != SOMNO_STAGE_UNSCORED
          && somno_span_contains (chart->span, time))
        cairo_rectangle (chart->cr, somno_chart_x_at (chart, time) - width / 2,
                         MIN (stage_y (chart, from), stage_y (chart, to)), width,
                         fabs (stage_y (chart, to) - stage_y (chart, from)));
    }

  somno_set_source_color (chart->cr, chart->palette->dim_text, 0.4);
  cairo_fill (chart->cr);
}

void
somno_draw_hypnogram (const SomnoChart *chart, const SomnoScoring *scoring, gboolean mark_proposals)
{
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      somno_chart_draw_rule (chart, stage_y (chart, stage));
      somno_chart_draw_label (chart, stage_y (chart, stage), somno_stage_to_string (stage));
    }
  draw_transitions (chart, scoring);

  for (guint i = 0; i < scoring->epochs->len;)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (scoring, i);
      SomnoSpan run = take_run (scoring, &i);
      gboolean pale = mark_proposals && epoch->state == SOMNO_LABEL_PROPOSED;
      double thickness = chart->height / SOMNO_N_STAGES * (pale ? 0.42 : 0.72);

      if (epoch->stage == SOMNO_STAGE_UNSCORED)
        continue;

      somno_chart_add_box (chart, run, stage_y (chart, epoch->stage) - thickness / 2, thickness);
      somno_set_source_color (chart->cr,
                              somno_palette_get_stage_color (chart->palette, epoch->stage),
                              pale ? PROPOSAL_ALPHA : 1);
      cairo_fill (chart->cr);
    }
}

/* Where several epochs share a column, the least certain one shows. */
void
somno_draw_confidence (const SomnoChart *chart, const SomnoScoring *scoring, double doubtful_below)
{
  for (int column = 0; column < (int) chart->width; column++)
    {
      double x = chart->x + column;
      gint64 first = somno_scoring_epoch_at (scoring, somno_chart_time_at (chart, x));
      gint64 next = somno_scoring_epoch_at (scoring, somno_chart_time_at (chart, x + 1));
      double least = NAN;
      double height;

      for (gint64 i = MAX (first, 0); i < MAX (next, first + 1) && i < scoring->epochs->len; i++)
        least = fmin (least, somno_epoch_get_confidence (somno_scoring_get_epoch (scoring, i)));
      if (isnan (least))
        continue;

      height = round (least * chart->height);
      if (least < doubtful_below)
        somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_ORANGE], 1);
      else
        somno_set_source_color (chart->cr, chart->palette->grid, 1);
      cairo_rectangle (chart->cr, x, chart->y + chart->height - height, 1, height);
      cairo_fill (chart->cr);
    }
}

void
somno_draw_decisions (const SomnoChart *chart, const SomnoScoring *scoring)
{
  somno_chart_draw_rule (chart, chart->y + chart->height / 2);

  for (guint i = 0; i < scoring->epochs->len;)
    {
      SomnoLabelState state = somno_scoring_get_epoch (scoring, i)->state;
      SomnoSpan run = take_run (scoring, &i);
      double inset = state == SOMNO_LABEL_ACCEPTED ? round (chart->height / 4) : 0;

      if (state == SOMNO_LABEL_PROPOSED)
        continue;

      somno_chart_add_box (chart, run, chart->y + inset, chart->height - 2 * inset);
      somno_set_source_color (chart->cr, somno_palette_get_state_color (chart->palette, state), 1);
      cairo_fill (chart->cr);
    }
}

void
somno_draw_event_ticks (const SomnoChart *chart, const SomnoScoring *scoring, SomnoEventTypes types)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (!(types & SOMNO_TYPES (event->type)) || !somno_event_counts (event))
        continue;

      somno_chart_add_box (chart, event->span, chart->y, chart->height);
      somno_set_source_color (chart->cr,
                              somno_palette_get_event_color (chart->palette, event->type), 1);
      cairo_fill (chart->cr);
    }
}

void
somno_draw_apnea_minutes (const SomnoChart *chart, const SomnoScoring *scoring)
{
  for (guint i = 0; i < scoring->minutes->len; i++)
    if (somno_scoring_get_minute (scoring, i)->apnea == 1)
      somno_chart_add_box (chart, (SomnoSpan){ i * SOMNO_MINUTE, (i + 1) * SOMNO_MINUTE }, chart->y,
                           chart->height);

  somno_set_source_color (chart->cr, chart->palette->hues[SOMNO_HUE_PURPLE], 0.8);
  cairo_fill (chart->cr);
}

/* Filling the outline of the envelope keeps every nadir, with two points a column however long
 * the night. */
void
somno_draw_trend (const SomnoChart *chart, const float *values, gsize n_values, double rate_hz,
                  double low, double high, SomnoColor color)
{
  double line_width = chart->font_size / 11;
  guint n_columns = (guint) MAX (chart->width / line_width, 1);
  g_autoptr (SomnoEnvelope) envelope = somno_envelope_new (chart->span, n_columns);
  double column_width = chart->width / n_columns;

  somno_envelope_add (envelope, values, n_values, 0, rate_hz);
  for (guint start = 0, end; start < n_columns; start = end + 1)
    {
      for (end = start; end < n_columns && somno_envelope_has_column (envelope, end);)
        end++;

      cairo_new_sub_path (chart->cr);
      for (guint step = 0; step < 2 * (end - start); step++)
        {
          gboolean upper = step < end - start;
          guint column = upper ? start + step : 2 * end - start - 1 - step;
          double value = upper ? envelope->high[column] : envelope->low[column];
          double share = CLAMP ((value - low) / (high - low), 0, 1);

          cairo_line_to (chart->cr, chart->x + (column + 0.5) * column_width,
                         chart->y + (1 - share) * chart->height
                             + (upper ? -0.5 : 0.5) * line_width);
        }
    }

  somno_set_source_color (chart->cr, color, 1);
  cairo_fill (chart->cr);
}
