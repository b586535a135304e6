#pragma once

#include <json-glib/json-glib.h>

#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* docs/clinician.md defines every value here. One that was not measured or does not apply is NaN,
 * which is why counts are doubles too. */

/* A float for each second of the recording, NaN where it is not known. Either may be %NULL. */
typedef struct
{
  GArray *spo2_pct;
  GArray *heart_bpm;
} SomnoTrends;

/* What happened in one part of the sleep, such as R or supine; in a night without stages, in one
 * part of the monitoring time. Each index is over that part's own time. */
typedef struct
{
  double minutes;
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

#define SOMNO_AHI_MILD 5
#define SOMNO_AHI_MODERATE 15
#define SOMNO_AHI_SEVERE 30

typedef struct
{
  SomnoSpan span;  /* lights off to lights on, or one part of a split night */
  gboolean staged; /* if not, events are counted per hour of monitoring */

  double trt_min;
  double tst_min;
  double sleep_latency_min;
  double rem_latency_min;
  double waso_min;
  double sleep_efficiency_pct;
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
  double breathing_min; /* the time that these three are over */
  double cheyne_stokes_min;
  SomnoEventTotal events[SOMNO_N_EVENT_TYPES]; /* of the types that are counted */

  double odi_4;
  double spo2_awake_pct;
  double spo2_under_90_min;
  double spo2_under_90_pct;
  double spo2_under_88_min;
  double heart_lowest_bpm;
  double heart_highest_bpm;

  double plms;
  double plmi;
  double plm_arousals;
  double plm_arousal_index;

  double ecg_apnea_min_per_h; /* the screening estimate */

  SomnoStratum all;
  SomnoStratum nrem;
  SomnoStratum stages[SOMNO_N_STAGES]; /* W has only its minutes, oxygen and heart rate */
  SomnoStratum positions[SOMNO_N_POSITIONS];
  SomnoStratum not_supine;
} SomnoIndices;

/**
 * somno_indices_compute:
 * @recording: (nullable): gives the gaps and the channels' roles; no sample is read
 * @trends: (nullable): without them the saturation and the heart rate are not applicable
 *
 * The indices from lights off to lights on. Quick enough to repeat after every edit.
 */
SomnoIndices somno_indices_compute (const SomnoScoring *scoring, SomnoRecording *recording,
                                    const SomnoTrends *trends);

/* Likewise for the two parts of a split night; %FALSE when treatment does not start within it. */
gboolean somno_indices_compute_split (const SomnoScoring *scoring, SomnoRecording *recording,
                                      const SomnoTrends *trends, SomnoIndices *diagnostic,
                                      SomnoIndices *treatment);

/* The AHI, or the REI of a night without stages. */
static inline double
somno_indices_get_event_index (const SomnoIndices *self)
{
  return self->staged ? self->ahi : self->rei;
}

/* The class of an AHI or REI as it is printed, to one decimal. */
SomnoSeverity somno_severity_from_index (double index);
const char *somno_severity_get_title (SomnoSeverity severity);

/* Adds every index of the night to the object that @builder is in, with the parts of a split night
 * under "diagnostic" and "treatment". */
void somno_indices_add_to_json (JsonBuilder *builder, const SomnoScoring *scoring,
                                SomnoRecording *recording, const SomnoTrends *trends);

G_END_DECLS
