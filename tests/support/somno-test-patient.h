#pragma once

#include "core/scoring/somno-protocol.h"
#include "tests/support/somno-test-signal.h"

G_BEGIN_DECLS

#define SOMNO_TEST_BREATH_S 4

/* The swing of a normal breath from peak to peak, on every sensor of breathing. */
#define SOMNO_TEST_SWING 1000

typedef enum
{
  SOMNO_TEST_THERMAL,
  SOMNO_TEST_PRESSURE,
  SOMNO_TEST_THORAX,
  SOMNO_TEST_ABDOMEN,
  SOMNO_TEST_SPO2,
  SOMNO_TEST_EEG,
  SOMNO_TEST_CHIN,
  SOMNO_TEST_LEG,
  SOMNO_TEST_POSITION,
  SOMNO_TEST_SNORE,
  SOMNO_TEST_N_SENSORS
} SomnoTestSensor;

#define SOMNO_TEST_WITH(sensor) (1u << SOMNO_TEST_##sensor)
#define SOMNO_TEST_BELTS (SOMNO_TEST_WITH (THORAX) | SOMNO_TEST_WITH (ABDOMEN))
#define SOMNO_TEST_POLYGRAPH                                                                       \
  (SOMNO_TEST_WITH (THERMAL) | SOMNO_TEST_WITH (PRESSURE) | SOMNO_TEST_BELTS                       \
   | SOMNO_TEST_WITH (SPO2))

/* A patient made of sine waves and white noise, who owes nothing to the demo night: asleep in N2,
 * at 96% SpO2, and breathing evenly until a test says otherwise. */
typedef struct
{
  SomnoTestSignal signals[SOMNO_TEST_N_SENSORS]; /* without values for a sensor that is not worn */
  SomnoScoring *staged;
  SomnoHypopneaRule rule;
  SomnoRules rules; /* a child is five years old */
  const char *position_codes;
  double hiss; /* the RMS that is added to the sensors of breathing at the end */

  SomnoScoring *scoring; /* after somno_test_patient_score() */
  SomnoRecording *recording;
  char *notes;
} SomnoTestPatient;

SomnoTestPatient *somno_test_patient_new (guint duration_s, guint sensors);
void somno_test_patient_free (SomnoTestPatient *self);

void somno_test_patient_scale (SomnoTestPatient *self, SomnoTestSensor sensor, double onset_s,
                               double duration_s, double factor);

/* Scales the flow, and so the pressure by its square, and the effort. */
void somno_test_patient_breathe (SomnoTestPatient *self, double onset_s, double duration_s,
                                 double flow, double effort);

/* The SpO2 falls evenly, stays at its lowest for 2 s, and is back 8 s later. */
void somno_test_patient_desaturate (SomnoTestPatient *self, double onset_s, double nadir_s,
                                    double fall_pct);

/* A burst of alpha. */
void somno_test_patient_arouse (SomnoTestPatient *self, double onset_s, double duration_s);

/* Runs the detectors. */
void somno_test_patient_score (SomnoTestPatient *self);

/* The proposals of @type that count, and the near misses. */
guint somno_test_patient_count (const SomnoTestPatient *self, SomnoEventType type);
guint somno_test_patient_count_near_misses (const SomnoTestPatient *self, SomnoEventType type);

/* The proposals that count among apneas, hypopneas and RERAs. */
guint somno_test_patient_count_respiratory (const SomnoTestPatient *self);

/* Event number @index of @type, near misses included; it must exist. */
const SomnoEvent *somno_test_patient_get (const SomnoTestPatient *self, SomnoEventType type,
                                          guint index);

#define somno_assert_span(event, onset_s, duration_s, tolerance_s)                                 \
  G_STMT_START                                                                                     \
  {                                                                                                \
    SomnoSpan asserted = (event)->span;                                                            \
    g_assert_cmpfloat_with_epsilon (somno_time_to_s (asserted.start), onset_s, tolerance_s);       \
    g_assert_cmpfloat_with_epsilon (somno_time_to_s (asserted.end), (onset_s) + (duration_s),      \
                                    tolerance_s);                                                  \
  }                                                                                                \
  G_STMT_END

#define somno_assert_says(text, words)                                                             \
  g_assert_cmpstr (strstr (text, words) != NULL ? (words) : (text), ==, words)

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTestPatient, somno_test_patient_free)

G_END_DECLS
