#pragma once

#include "core/draw/somno-chart.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* The lanes of a night's overview. They draw vector paths, so they suit paper too. */

/**
 * somno_draw_hypnogram:
 * @mark_proposals: whether epochs that nobody has decided are drawn thinner and paler
 *
 * Draws the stages from W at the top through R, N1 and N2 to N3, named in the left margin.
 */
void somno_draw_hypnogram (const SomnoChart *chart, const SomnoScoring *scoring,
                           gboolean mark_proposals);

/* Draws the model's confidence in each epoch as a bar, coloured where it is under @doubtful_below.
 */
void somno_draw_confidence (const SomnoChart *chart, const SomnoScoring *scoring,
                            double doubtful_below);

/* Marks the epochs that a person accepted with a low band, and those overridden with a full one. */
void somno_draw_decisions (const SomnoChart *chart, const SomnoScoring *scoring);

/* Draws a tick for each event that counts and is of one of @types. */
void somno_draw_event_ticks (const SomnoChart *chart, const SomnoScoring *scoring,
                             SomnoEventTypes types);

/* Marks the minutes with apnea by the heartbeat. */
void somno_draw_apnea_minutes (const SomnoChart *chart, const SomnoScoring *scoring);

/**
 * somno_draw_trend:
 * @values: value i lies i / @rate_hz seconds into the recording; NaN where there is none
 * @low: the value at the bottom of the chart; values beyond the range are drawn at its edge
 */
void somno_draw_trend (const SomnoChart *chart, const float *values, gsize n_values, double rate_hz,
                       double low, double high, SomnoColor color);

G_END_DECLS
