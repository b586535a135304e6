#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

typedef struct
{
  double time_s;    /* of the R peak, from the recording's start */
  float interval_s; /* that ends at this beat; NaN after a gap, or when no heart beats so */
  float height;     /* of its complex, to compare with others; NaN when only times are known */
  gboolean normal;  /* the interval fits its neighbours: no ectopic, missed or extra beat */
  gboolean sinus;   /* normal, or a sudden slowing that is too short for a missed beat */
} SomnoBeat;

/* The heartbeats of a night. */
typedef struct
{
  SomnoBeat *beats; /* in order */
  guint n_beats;
  char *channel; /* the lead that they were found in, or NULL */
  SomnoDerivation lead;
} SomnoHeartbeats;

/**
 * somno_heartbeats_new:
 * @times_s: ascending
 * @intervals_s: (nullable): the interval that ends at each beat, where that is known better than
 *   the difference of @times_s
 *
 * Returns: (transfer full): the beats, with the normal ones marked
 */
SomnoHeartbeats *somno_heartbeats_new (const double *times_s, const float *intervals_s,
                                       guint n_beats);

/**
 * somno_heartbeats_detect:
 *
 * A measurement: the beats in the recording's best ECG lead. Without an ECG, or with a dead one,
 * the result has no beats; only a failed read or a cancellation is an error.
 *
 * Returns: (transfer full) (nullable): the beats
 */
SomnoHeartbeats *somno_heartbeats_detect (SomnoRecording *recording, const SomnoProgress *progress,
                                          GError **error);

void somno_heartbeats_unref (SomnoHeartbeats *self);

/* The index of the first beat at or after @time_s; n_beats when there is none. */
guint somno_heartbeats_find (const SomnoHeartbeats *self, double time_s);

/**
 * somno_heartbeats_get_rate:
 * @rate_bpm: (out caller-allocates): @n_steps values, NaN where there are too few beats
 *
 * The heart rate over each of @n_steps equal parts of @span, such as the columns of a chart.
 */
void somno_heartbeats_get_rate (const SomnoHeartbeats *self, SomnoSpan span, gsize n_steps,
                                float *rate_bpm);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoHeartbeats, somno_heartbeats_unref)

G_END_DECLS
