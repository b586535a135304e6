#include "tests/support/somno-test-patient.h"

#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"

static const struct
{
  const char *label;
  const char *unit;
  guint rate_hz;
  double noise_rms;
} sensors_worn[SOMNO_TEST_N_SENSORS] = {
  { "Thermistor", "uV", 20, 0 }, { "Nasal Pressure", "Pa", 20, 0 },
  { "Thorax", "uV", 10, 0 },     { "Abdomen", "uV", 10, 0 },
  { "SpO2", "%", 1, 0 },         { "C4-M1", "uV", 100, 10 },
  { "Chin", "uV", 200, 3 },      { "Left Leg", "uV", 200, 1 },
  { "Position", "deg", 1, 0 },   { "Snore", "uV", 200, 2 },
};

SomnoTestPatient *
somno_test_patient_new (guint duration_s, guint sensors)
{
  SomnoTestPatient *self = g_new0 (SomnoTestPatient, 1);
  SomnoTestSignal *pressure = &self->signals[SOMNO_TEST_PRESSURE];

  for (SomnoTestSensor i = 0; i < SOMNO_TEST_N_SENSORS; i++)
    {
      if ((sensors & 1u << i) == 0)
        continue;

      self->signals[i] =
          somno_test_signal_make (sensors_worn[i].label, sensors_worn[i].unit,
                                  sensors_worn[i].rate_hz, duration_s, sensors_worn[i].noise_rms);
      if (i <= SOMNO_TEST_ABDOMEN)
        somno_test_signal_add_sine (&self->signals[i], 0, duration_s, 1.0 / SOMNO_TEST_BREATH_S,
                                    SOMNO_TEST_SWING / 2.0);
    }

  for (guint i = 0; i < pressure->rate_hz * pressure->duration_s; i++)
    pressure->values[i] *= fabsf (pressure->values[i]) * 2 / SOMNO_TEST_SWING;
  somno_test_signal_fill (&self->signals[SOMNO_TEST_SPO2], 0, duration_s, 96);

  self->staged = somno_scoring_new (SOMNO_AUTHOR_PERSON, "Scorer A");
  for (guint epoch = 0; epoch < duration_s / SOMNO_EPOCH_S; epoch++)
    somno_scoring_set_stage (self->staged, epoch, SOMNO_STAGE_N2);
  self->rule = SOMNO_HYPOPNEA_RULE_1A;
  self->hiss = 1;
  return self;
}

void
somno_test_patient_free (SomnoTestPatient *self)
{
  for (SomnoTestSensor i = 0; i < SOMNO_TEST_N_SENSORS; i++)
    somno_test_signal_clear (&self->signals[i]);
  somno_scoring_free (self->staged);
  g_clear_pointer (&self->scoring, somno_scoring_free);
  g_clear_object (&self->recording);
  g_free (self->notes);
  g_free (self);
}

void
somno_test_patient_scale (SomnoTestPatient *self, SomnoTestSensor sensor, double onset_s,
                          double duration_s, double factor)
{
  SomnoTestSignal *signal = &self->signals[sensor];
  long after = lround (fmin (onset_s + duration_s, signal->duration_s) * signal->rate_hz);

  for (long i = lround (onset_s * signal->rate_hz); i < after; i++)
    signal->values[i] *= (float) factor;
}

void
somno_test_patient_breathe (SomnoTestPatient *self, double onset_s, double duration_s, double flow,
                            double effort)
{
  somno_test_patient_scale (self, SOMNO_TEST_THERMAL, onset_s, duration_s, flow);
  somno_test_patient_scale (self, SOMNO_TEST_PRESSURE, onset_s, duration_s, flow * flow);
  somno_test_patient_scale (self, SOMNO_TEST_THORAX, onset_s, duration_s, effort);
  somno_test_patient_scale (self, SOMNO_TEST_ABDOMEN, onset_s, duration_s, effort);
}

void
somno_test_patient_desaturate (SomnoTestPatient *self, double onset_s, double nadir_s,
                               double fall_pct)
{
  SomnoTestSignal *spo2 = &self->signals[SOMNO_TEST_SPO2];

  for (guint t = (guint) onset_s; t < nadir_s + 10 && t < spo2->duration_s; t++)
    {
      double share = fmin ((t - onset_s) / (nadir_s - onset_s), (nadir_s + 10 - t) / 8);

      spo2->values[t] -= (float) (fall_pct * CLAMP (share, 0, 1));
    }
}

void
somno_test_patient_arouse (SomnoTestPatient *self, double onset_s, double duration_s)
{
  somno_test_signal_add_sine (&self->signals[SOMNO_TEST_EEG], onset_s, onset_s + duration_s, 9.5,
                              20);
}

static SomnoRecording *
record (SomnoTestPatient *self)
{
  SomnoTestSignal worn[SOMNO_TEST_N_SENSORS];
  guint n_worn = 0;

  for (SomnoTestSensor i = 0; i < SOMNO_TEST_N_SENSORS; i++)
    {
      SomnoTestSignal signal = self->signals[i];
      g_auto (SomnoTestSignal) hiss = { 0 };

      if (signal.values == NULL)
        continue;

      worn[n_worn++] = signal;
      if (i > SOMNO_TEST_ABDOMEN)
        continue;

      hiss =
          somno_test_signal_make (signal.label, "", signal.rate_hz, signal.duration_s, self->hiss);
      for (guint j = 0; j < signal.rate_hz * signal.duration_s; j++)
        signal.values[j] += hiss.values[j];
    }

  return somno_test_signals_record (worn, n_worn);
}

void
somno_test_patient_score (SomnoTestPatient *self)
{
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  g_autoptr (GError) error = NULL;
  SomnoEventOptions options = { self->staged, self->rule, self->position_codes,
                                .rules = self->rules, .age_years = 5 };

  self->scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Detectors");
  self->recording = record (self);
  somno_events_detect (self->recording, &options, self->scoring, notes, NULL, &error);
  g_assert_no_error (error);
  self->notes = g_strjoinv ("\n", (char **) notes->pdata);

  for (guint i = 0; i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      g_test_message ("%s%s from %.1f to %.1f s: %s", event->near_miss ? "nearly " : "",
                      somno_event_type_to_string (event->type), somno_time_to_s (event->span.start),
                      somno_time_to_s (event->span.end), event->reasons);
      g_assert_cmpint (event->state, ==, SOMNO_LABEL_PROPOSED);
      g_assert_true (event->confidence > 0 && event->confidence < 1);
      g_assert_true (event->reasons != NULL && event->channel != NULL);
    }
}

static guint
count (const SomnoTestPatient *self, SomnoEventType type, gboolean near_miss)
{
  guint n_events = 0;

  for (guint i = 0; i < self->scoring->events->len; i++)
    n_events += somno_scoring_get_event (self->scoring, i)->type == type
                && somno_scoring_get_event (self->scoring, i)->near_miss == near_miss;

  return n_events;
}

guint
somno_test_patient_count (const SomnoTestPatient *self, SomnoEventType type)
{
  return count (self, type, FALSE);
}

guint
somno_test_patient_count_near_misses (const SomnoTestPatient *self, SomnoEventType type)
{
  return count (self, type, TRUE);
}

guint
somno_test_patient_count_respiratory (const SomnoTestPatient *self)
{
  guint n_events = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_IN_RDI))
      n_events += count (self, type, FALSE);

  return n_events;
}

const SomnoEvent *
somno_test_patient_get (const SomnoTestPatient *self, SomnoEventType type, guint index)
{
  for (guint i = 0; i < self->scoring->events->len; i++)
    if (somno_scoring_get_event (self->scoring, i)->type == type && index-- == 0)
      return somno_scoring_get_event (self->scoring, i);

  g_assert_not_reached ();
}
