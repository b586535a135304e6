#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_DEMO_F4,
  SOMNO_DEMO_C4,
  SOMNO_DEMO_O2,
  SOMNO_DEMO_E1,
  SOMNO_DEMO_E2,
  SOMNO_DEMO_CHIN,
  SOMNO_DEMO_ECG,
  SOMNO_DEMO_LEFT_LEG,
  SOMNO_DEMO_RIGHT_LEG,
  SOMNO_DEMO_SNORE,
  SOMNO_DEMO_THERMAL,
  SOMNO_DEMO_PRESSURE,
  SOMNO_DEMO_THORAX,
  SOMNO_DEMO_ABDOMEN,
  SOMNO_DEMO_SPO2,
  SOMNO_DEMO_POSITION,
  SOMNO_DEMO_N_CHANNELS
} SomnoDemoChannel;

typedef struct
{
  const char *label;
  const char *unit;
  double rate_hz;
  double lowest;
  double highest;
} SomnoDemoSensor;

extern const SomnoDemoSensor somno_demo_sensors[SOMNO_DEMO_N_CHANNELS];

/* Flow and effort are 1 in quiet sleep; the rest run from 0 to 1. */
typedef struct
{
  double onset_s;
  double duration_s;
  double flow;
  double effort;
  double paradox;
  double snore;
  gboolean flattened;
} SomnoDemoBreath;

/* A burst of a leg's muscle, whether or not the rules count it. */
typedef struct
{
  double onset_s;
  double duration_s;
  SomnoDemoChannel leg;
} SomnoDemoJerk;

/* What a PAP device reports, once a second. */
typedef enum
{
  SOMNO_DEMO_EPAP,
  SOMNO_DEMO_IPAP,
  SOMNO_DEMO_LEAK,
  SOMNO_DEMO_N_DEVICE_CHANNELS
} SomnoDemoDeviceChannel;

typedef struct _SomnoDemoType SomnoDemoType;

/* What the synthetic patient does, before any sensor records it. */
typedef struct
{
  const SomnoDemoType *type;
  double extra_runs; /* as in SomnoDemoOptions */
  SomnoScoring *truth;
  guint n_seconds;
  GArray *breaths;  /* SomnoDemoBreath, one after the other */
  GArray *jerks;    /* SomnoDemoJerk, by onset */
  GArray *arousals; /* a set of spans */
  GArray *dips;     /* a set of spans, in which the flow is reduced */
  GArray *stirs;    /* a set of spans, in which the whole body moves */

  /* A value for each second. */
  float *spo2_pct;
  float *heart_bpm;
  float *angle_deg; /* 0 supine, 90 on the right side */
  float *device[SOMNO_DEMO_N_DEVICE_CHANNELS];
} SomnoDemoNight;

SomnoDemoNight *somno_demo_night_new (const SomnoDemoType *type, guint32 seed, guint n_epochs,
                                      double extra_runs);
void somno_demo_night_free (SomnoDemoNight *self);

SomnoStage somno_demo_night_get_stage (const SomnoDemoNight *self, double time_s);

/* For the parts of the plan: */

/* How readily the airway closes at @time_s, under whatever pressure is on then. */
double somno_demo_night_get_collapse (const SomnoDemoNight *night, double time_s);

/* Gives the true scoring of a daytime test its stages and lights. Returns %FALSE for a night. */
gboolean somno_demo_plan_trials (SomnoDemoNight *night, guint n_epochs);
void somno_demo_plan_pressures (SomnoDemoNight *night);

gboolean somno_demo_night_is_asleep (const SomnoDemoNight *self, double from_s, double to_s);

/* From 1 for a whole night down to nearly 0: a short night is a whole one with less waiting. */
double somno_demo_night_get_patience (const SomnoDemoNight *self);

/* Each adds to the true scoring, and has the body respond. */
void somno_demo_night_add_event (SomnoDemoNight *self, SomnoEventType type,
                                 SomnoDemoChannel channel, double onset_s, double duration_s);
void somno_demo_night_add_arousal (SomnoDemoNight *self, double onset_s, double duration_s);

/* Raises the heart rate by up to @bpm in one smooth swell. */
void somno_demo_night_swell_heart_rate (SomnoDemoNight *self, double onset_s, double duration_s,
                                        double bpm);

void somno_demo_plan_stages (SomnoScoring *truth, guint n_epochs, GRand *rand);
void somno_demo_plan_breathing (SomnoDemoNight *night, GRand *rand);

static inline SomnoSpan
somno_demo_span (double onset_s, double duration_s)
{
  return (SomnoSpan){ somno_time_from_s (onset_s), somno_time_from_s (onset_s + duration_s) };
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDemoNight, somno_demo_night_free)

G_END_DECLS
