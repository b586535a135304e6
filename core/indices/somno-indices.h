#pragma once

#include "core/indices/somno-adequacy.h"
#include "core/indices/somno-coverage.h"
#include "core/measure/somno-co2.h"
#include "core/measure/somno-heartbeats.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/* docs/clinician.md defines every value here. One that was not measured or does not apply is NaN,
 * which is why counts are doubles too. */

/* What was measured in the recording. Any may be %NULL. A trend has a float for each second, NaN
 * where it is not known. */
typedef struct
{
  GArray *spo2_pct;
  GArray *heart_bpm;
  SomnoSensors *sensors; /* without it, only the scoring's artifacts say where one was lost */
  SomnoCo2 *co2;
  SomnoHeartbeats *heartbeats; /* give the extremes of the heart rate, where there are any */
} SomnoTrends;

/* What happened in one part of the sleep, such as R or supine; in a night without stages, in one
 * part of the monitoring time. Each index is over that part's own time. */
typedef struct
{
  double minutes;
  double breathing_min; /* of those, covered for apneas and hypopneas */
  double spo2_min;      /* with a valid SpO2 */
  double apneas;
  double hypopneas;
  double ai;
  double hi;
  double ahi;
  double arousal_index;
  double odi_3;
  double spo2_mean_pct;
  double spo2_lowest_pct;
  double heart_mean_bpm;
} SomnoStratum;

typedef struct
{
  double count;
  double per_h;
  double mean_s;
  double longest_s;
} SomnoEventTotal;

typedef enum
{
  SOMNO_QUALITY_LATENCY,
  SOMNO_QUALITY_TST,
  SOMNO_QUALITY_EFFICIENCY,
  SOMNO_QUALITY_WASO,
  SOMNO_N_QUALITY_PARTS
} SomnoQualityPart;

typedef enum
{
  SOMNO_SEVERITY_NOT_APPLICABLE = -1,
  SOMNO_SEVERITY_NORMAL,
  SOMNO_SEVERITY_MILD,
  SOMNO_SEVERITY_MODERATE,
  SOMNO_SEVERITY_SEVERE,
} SomnoSeverity;

/* An index of R or of a position from less time is marked, or kept out of a summary. */
#define SOMNO_THIN_STRATUM_MIN 30
#define SOMNO_LEAST_STRATUM_MIN 10

#define SOMNO_AHI_MILD 5
#define SOMNO_AHI_MODERATE 15
#define SOMNO_AHI_SEVERE 30

/* Of a child's obstructive AHI: mild from the first, and the others over theirs. */
#define SOMNO_CHILD_AHI_MILD 1
#define SOMNO_CHILD_AHI_MODERATE 5
#define SOMNO_CHILD_AHI_SEVERE 10

/* What was counted in one period. somno-figure.h turns it into figures for people. */
typedef struct
{
  SomnoPeriodKind period;
  SomnoSpan span;
  gboolean staged; /* as in the protocol */

  double trt_min;
  double tst_min;
  double sleep_latency_min;
  double persistent_sleep_latency_min;
  double rem_latency_min;
  double waso_min;
  double sleep_efficiency_pct;
  double staged_min;
  double unscored_min;
  double sleep_period_min;
  double wake_in_period_pct;
  double stage_shifts_per_h;
  double awakenings;
  double awakenings_per_h;
  double rem_periods;
  double stage_min[SOMNO_N_STAGES];
  double stage_pct[SOMNO_N_STAGES];        /* of the sleep time */
  double stage_period_pct[SOMNO_N_STAGES]; /* of the sleep period */
  double quality_index;
  double quality_points[SOMNO_N_QUALITY_PARTS];

  double ahi;
  double rdi;
  double rei;
  double monitoring_min;  /* what the REI is over */
  SomnoSeverity severity; /* none where the period cannot support one */

  /* Like the AHI of a stratum, these are the REI in a night without stages. */
  double ahi_1a;
  double ahi_1b;
  double obstructive_ahi;
  double central_ahi;

  double longest_apnea_s;
  double periodic_breathing_min;
  double periodic_breathing_pct;
  double cheyne_stokes_min;
  SomnoEventTotal events[SOMNO_N_EVENT_TYPES]; /* of the types that are counted */

  double odi_4;
  double spo2_awake_pct;
  double spo2_under_90_min;
  double spo2_under_90_pct;
  double spo2_under_88_min;
  double spo2_at_or_below_88_min;
  double hypoxic_burden; /* % × min an hour */
  double heart_lowest_bpm;
  double heart_highest_bpm;

  double longest_asystole_s; /* in wake too */

  double co2_awake_mmhg;
  double co2_mean_mmhg;
  double co2_highest_mmhg;
  double co2_over_50_min;
  double co2_over_50_pct;
  double co2_over_55_min;
  double hypoventilation_min;

  double rwa_min;
  double rwa_pct;

  double plms;
  double plmi;
  double plm_arousals;
  double plm_arousal_index;

  double ecg_apnea_min_per_h; /* the screening estimate */

  /* The minutes in which each could be found or measured. */
  double desaturation_min;
  double arousal_min;
  double legs_min;
  double heart_min;
  double screened_min;
  double co2_min;
  double atonia_min;

  SomnoStratum all;
  SomnoStratum nrem;
  SomnoStratum stages[SOMNO_N_STAGES]; /* W has only its minutes, oxygen and heart rate */
  SomnoStratum positions[SOMNO_N_POSITIONS];
  SomnoStratum supine_rem;
  SomnoStratum not_supine;
} SomnoIndices;

typedef struct
{
  SomnoProtocol protocol;
  SomnoIndices periods[SOMNO_MAX_PERIODS]; /* one for each of the protocol's */
  SomnoAdequacy adequacy;
} SomnoNightIndices;

/**
 * somno_indices_compute_night:
 * @recording: (nullable): gives the gaps and the channels' roles; no sample is read
 * @trends: (nullable): without them the saturation and the heart rate are not applicable
 *
 * The indices of each period of @protocol. Quick enough to repeat after every edit.
 */
SomnoNightIndices somno_indices_compute_night (const SomnoProtocol *protocol,
                                               const SomnoScoring *scoring,
                                               SomnoRecording *recording,
                                               const SomnoTrends *trends);

/* Likewise, only from lights off to lights on and under the protocol that the scoring suggests. */
SomnoIndices somno_indices_compute (const SomnoScoring *scoring, SomnoRecording *recording,
                                    const SomnoTrends *trends);

/* The class of an AHI or REI as it is printed, to one decimal, by the limits for adults. */
SomnoSeverity somno_severity_from_index (double index);

/* Likewise under @protocol, which gives a child none: that takes the obstructive AHI. */
SomnoSeverity somno_severity_grade (const SomnoProtocol *protocol, double index);

const char *somno_severity_get_title (SomnoSeverity severity);

G_END_DECLS
