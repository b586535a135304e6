/* What the detectors share. Only core/detect includes this. */

#pragma once

#include "core/base/somno-spans.h"
#include "core/base/somno-warning.h"
#include "core/detect/somno-event-options.h"
#include "core/measure/somno-frames.h"
#include "core/measure/somno-reductions.h"

G_BEGIN_DECLS

/* One run of the detectors over a recording. */
typedef struct
{
  SomnoRecording *recording;
  SomnoEventOptions options;
  SomnoScoring *scoring;
  GPtrArray *notes;

  /* What earlier detectors leave for later ones. */
  GArray *spo2;       /* as in somno-trends.h */
  GArray *spo2_falls; /* SomnoSpan from a peak to its nadir, those too small to score too */
  GArray *arousals;   /* a set of spans */
  SomnoBreathing *breathing;
  GArray *reductions; /* SomnoFlowDrop; NULL without airflow */
  GArray *findings;   /* SomnoFinding; likewise */
} SomnoDetection;

typedef gboolean SomnoDetector (SomnoDetection *detection, const SomnoProgress *progress,
                                GError **error);

/* To add a detector, write its file, declare it here and give it a row in somno-events.c. */
SomnoDetector somno_detect_desaturations;
SomnoDetector somno_detect_arousals;
SomnoDetector somno_detect_reductions;
SomnoDetector somno_detect_snoring;
SomnoDetector somno_detect_apneas_and_hypopneas;
SomnoDetector somno_detect_reras;
SomnoDetector somno_detect_cheyne_stokes;
SomnoDetector somno_detect_leg_movements;
SomnoDetector somno_detect_position;
SomnoDetector somno_detect_lost_sensors; /* last, since it completes the others' artifacts */
SomnoDetector somno_detect_pressures;
SomnoDetector somno_detect_periodic_breathing;
SomnoDetector somno_detect_hypoventilation;
SomnoDetector somno_detect_cardiac_events;
SomnoDetector somno_detect_rem_without_atonia;

/* Run all of those: on the whole recording, or on one stretch of it after another. */
SomnoDetector somno_detect_all;
SomnoDetector somno_detect_in_stretches;

/* Adds @event on @channel; @reasons is taken over. */
void somno_detection_propose (SomnoDetection *self, SomnoEvent event, const char *channel,
                              char *reasons);

/* Proposes an artifact for each of the set @spans, less the recording's gaps. */
void somno_detection_mark_lost (SomnoDetection *self, const char *channel, const GArray *spans);

/* Returns: (transfer full): the events as they will stand once @proposals have joined what a person
 *   has decided */
SomnoScoring *somno_detection_apply_decisions (const SomnoDetection *self,
                                               const SomnoScoring *proposals);

/* Whether the patient is awake at both ends of @span. */
gboolean somno_detection_is_awake (const SomnoDetection *self, SomnoSpan span);

/* Returns: a copy of the proposed leg @movement, as it is now that a respiratory event is beside it
 *   or no longer is */
SomnoEvent somno_leg_movement_judge_again (const SomnoEvent *movement, gboolean is_beside);

/* A proposal that failed its rule. */
SomnoEvent somno_near_miss (SomnoEventType type, SomnoSpan span);

/* How clearly a measure meets its rule: 0 at its @threshold, 1 at @clear and beyond. */
static inline double
somno_margin (double value, double threshold, double clear)
{
  return fmax (0, fmin ((value - threshold) / (clear - threshold), 1));
}

/* The confidence of a proposal whose narrowest margin is @margin. It ranks proposals for review,
 * and is not a measured probability. */
static inline double
somno_confidence (double margin)
{
  return round (55 + 43 * margin) / 100;
}

static inline SomnoSpan
somno_frames_span (double first, double after, double rate_hz)
{
  return (SomnoSpan){ somno_time_from_s (first / rate_hz), somno_time_from_s (after / rate_hz) };
}

static inline double
somno_span_length_s (SomnoSpan span)
{
  return somno_time_to_s (somno_span_length (span));
}

G_END_DECLS
