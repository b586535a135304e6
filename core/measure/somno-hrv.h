#pragma once

#include "core/measure/somno-heartbeats.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* Heart rate and its variability over some stretches of a night; NaN with too few beats. */
typedef struct
{
  double covered_min; /* the time that the beats cover */
  double mean_bpm;
  double lowest_bpm; /* over ten beats in a row, so that one wrong beat sets no record */
  double highest_bpm;
  double sdnn_ms;   /* the standard deviation of normal intervals */
  double rmssd_ms;  /* the root mean square of their successive differences */
  double pnn50_pct; /* the share of those differences that exceed 50 ms */
} SomnoHrv;

typedef struct
{
  SomnoHrv night;
  SomnoHrv sleep;
  SomnoHrv stages[SOMNO_N_STAGES];
} SomnoNightHrv;

/**
 * somno_hrv_measure_night:
 * @in_bed: lights off to lights on, as the indices have it
 *
 * The figures for the night and for each stage of @scoring, leaving out the time that is marked as
 * artifact on the beats' lead. Quick enough to repeat after every edit.
 */
SomnoNightHrv somno_hrv_measure_night (const SomnoHeartbeats *heartbeats,
                                       const SomnoScoring *scoring, SomnoSpan in_bed);

G_END_DECLS
