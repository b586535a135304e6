/* Events of known extent, planted into real breathing. */

#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"
#include "core/measure/somno-reductions.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define RATE_HZ 25
#define SKIPPED_S 900
#define NIGHT_S 1800

static const char *const sessions[] = { "b01", "b03", "b05", "b08", "b10",
                                        "c01", "c02", "c06", "c09", "c10" };

typedef enum
{
  PAP_FLOW,
  CANNULA,
  THERMISTOR,
} Sensor;

typedef struct
{
  const char *name;
  Sensor sensor;
  double speed;
  double interval_s; /* from one onset to the next */
  double delay_s;    /* from an event's end to its nadir */
  gboolean turns;    /* the gain falls to 0.4 for the middle third */
  double least_f1;
  double least_exact;
} Night;

static const Night nights[] = {
  { "apart", PAP_FLOW, 1, 150, 20, FALSE, 0.95, 0.9 },
  { "in-runs", PAP_FLOW, 1, 60, 20, FALSE, 0.95, 0.9 },
  { "slowed", PAP_FLOW, 0.5, 150, 20, FALSE, 0.95, 0.9 },
  { "quickened", PAP_FLOW, 2, 60, 20, FALSE, 0.95, 0.9 },
  { "rescaled", PAP_FLOW, 1, 100, 20, TRUE, 0.95, 0.9 },
  { "late-desaturations", PAP_FLOW, 1, 75, 45, FALSE, 0.95, 0.9 },
  { "cannula", CANNULA, 1, 60, 20, FALSE, 0.95, 0.9 },
  { "thermistor", THERMISTOR, 1, 60, 20, FALSE, 0.95, 0.9 },
};

typedef struct
{
  double onset_s;
  double end_s;
  double breath_s;
} Planted;

typedef struct
{
  guint n_planted;
  guint n_found;
  guint n_matched;
  guint n_exact; /* with both ends within a breath */
  guint n_spanning;
} Tally;

/* Played at @speed, about zero, in mL/s. Without the real data it has no values. */
static SomnoTestSignal
read_flow (const char *session, double speed)
{
  g_autofree char *name = g_strdup_printf ("data/cpap/%s.edf", session);
  g_autofree char *path = somno_test_data_path (name);
  gsize n_samples = (gsize) (NIGHT_S * RATE_HZ * speed) + 2;
  g_autofree float *samples = g_new (float, n_samples);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GError) error = NULL;
  SomnoTestSignal flow = { 0 };

  if (path == NULL)
    return flow;

  recording = somno_recording_open (path, &error);
  g_assert_no_error (error);
  somno_recording_read (recording, 0, (gint64) SKIPPED_S * RATE_HZ, n_samples, samples, &error);
  g_assert_no_error (error);

  flow = somno_test_signal_make ("PAP Flow", "mL/s", RATE_HZ, NIGHT_S, 0);
  for (guint i = 0; i < NIGHT_S * RATE_HZ; i++)
    {
      gsize at = (gsize) (i * speed);
      double part = i * speed - (double) at;

      flow.values[i] = (float) (500 * ((1 - part) * samples[at] + part * samples[at + 1]));
    }

  return flow;
}

/* Where flow last crosses zero between a clear breath out and a clear breath in. */
static GArray *
find_onsets_s (const SomnoTestSignal *flow)
{
  GArray *onsets = g_array_new (FALSE, FALSE, sizeof (double));
  gboolean is_out = FALSE;
  double crossed_s = 0;

  for (guint i = 0; i < NIGHT_S * RATE_HZ; i++)
    {
      is_out |= flow->values[i] < -60;
      if (flow->values[i] <= 15)
        crossed_s = (double) i / RATE_HZ;
      if (is_out && flow->values[i] > 70)
        {
          g_array_append_val (onsets, crossed_s);
          is_out = FALSE;
        }
    }

  return onsets;
}

static void
scale (SomnoTestSignal *signal, double from_s, double to_s, double factor)
{
  for (long i = lround (from_s * RATE_HZ); i < lround (to_s * RATE_HZ); i++)
    signal->values[i] *= (float) factor;
}

/* Apneas and hypopneas by turns, of 14 to 35 s and at least three breaths. Each ends in three gasps
 * and brings a desaturation. */
static GArray *
plant (const Night *night, SomnoTestSignal *flow, SomnoTestSignal *spo2, GRand *rand)
{
  GArray *planted = g_array_new (FALSE, FALSE, sizeof (Planted));
  g_autoptr (GArray) onsets = find_onsets_s (flow);
  const double *at = (const double *) onsets->data;
  guint first = 0;

  for (guint n = 0; 130 + n * night->interval_s < NIGHT_S - 150; n++)
    {
      double length_s = g_rand_double_range (rand, 14, 35);
      double gasp = g_rand_double_range (rand, 0.3, 1.3);
      double fall_pct = g_rand_int_range (rand, 4, 8);
      Planted event;
      guint after;

      while (at[first] < 130 + n * night->interval_s)
        first++;
      for (after = first + 3; at[after] - at[first] < length_s;)
        after++;

      event = (Planted){ at[first], at[after], (at[after] - at[first]) / (after - first) };
      scale (flow, event.onset_s, event.end_s,
             n % 2 == 0 ? g_rand_double_range (rand, 0, 0.06)
                        : g_rand_double_range (rand, 0.25, 0.55));
      for (guint i = 0; i < 3; i++)
        scale (flow, at[after + i], at[after + i + 1], 1 + gasp * (3 - i) / 3);

      for (guint t = 0; t < NIGHT_S; t++)
        spo2->values[t] -= (float) round (
            fall_pct
            * fmax (0, fmin ((t - event.onset_s - night->delay_s) / (event.end_s - event.onset_s),
                             (event.end_s + night->delay_s + 10 - t) / 10)));
      g_array_append_val (planted, event);
      first = after + 3;
    }

  return planted;
}

/* A thermistor follows the flow to the power of 0.7, a second late, and drifts. */
static void
sense (SomnoTestSignal *flow, Sensor sensor)
{
  double warmth = 0;

  flow->label = sensor == CANNULA      ? "Nasal Pressure"
                : sensor == THERMISTOR ? "Thermistor"
                                       : flow->label;
  for (guint i = 0; i < NIGHT_S * RATE_HZ && sensor != PAP_FLOW; i++)
    {
      double value = flow->values[i] / 250;

      warmth += (copysign (pow (fabs (value), 0.7), -value) - warmth) / RATE_HZ;
      flow->values[i] = (float) (sensor == CANNULA ? CLAMP (100 * value * fabs (value), -2900, 2900)
                                                   : 400 * warmth + 100 * sin (i * 0.03 / RATE_HZ));
    }
}

static SomnoScoring *
detect (SomnoRecording *recording)
{
  g_autoptr (SomnoScoring) staged = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  g_autoptr (GError) error = NULL;
  SomnoScoring *scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  SomnoEventOptions options = { staged, SOMNO_HYPOPNEA_RULE_1A };

  somno_events_detect (recording, &options, scoring, notes, NULL, &error);
  g_assert_no_error (error);
  return scoring;
}

static void
compare (const char *session, const GArray *planted, const SomnoScoring *scoring, Tally *tally)
{
  guint next = 0;

  tally->n_planted += planted->len;
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      double onset_s = somno_time_to_s (event->span.start);
      double end_s = somno_time_to_s (event->span.end);
      const Planted *truth = NULL;

      if (!somno_event_counts (event) || !somno_event_type_has (event->type, SOMNO_TRAIT_IN_AHI))
        continue;

      for (; next < planted->len && g_array_index (planted, Planted, next).end_s <= onset_s;)
        next++;
      for (guint n = 0;
           next < planted->len && g_array_index (planted, Planted, next).onset_s < end_s; n++)
        {
          truth = &g_array_index (planted, Planted, next++);
          tally->n_spanning += n == 1;
        }

      tally->n_found++;
      tally->n_matched += truth != NULL;
      if (truth != NULL && fabs (onset_s - truth->onset_s) <= truth->breath_s
          && fabs (end_s - truth->end_s) <= truth->breath_s)
        tally->n_exact++;
      else if (g_test_verbose ())
        g_test_message ("%s at %.0f s: ends off by %.1f and %.1f s; %s", session, onset_s,
                        truth != NULL ? onset_s - truth->onset_s : NAN,
                        truth != NULL ? end_s - truth->end_s : NAN, event->reasons);
    }
}

static void
test_planted_events_are_found (gconstpointer data)
{
  const Night *night = data;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  Tally tally = { 0 };
  double f1;

  for (guint i = 0; i < G_N_ELEMENTS (sessions); i++)
    {
      g_auto (SomnoTestSignal) flow = read_flow (sessions[i], night->speed);
      g_auto (SomnoTestSignal) spo2 = somno_test_signal_make ("SpO2", "%", 1, NIGHT_S, 0);
      g_autoptr (SomnoRecording) recording = NULL;
      g_autoptr (SomnoScoring) scoring = NULL;
      g_autoptr (GArray) planted = NULL;

      if (flow.values == NULL)
        return;

      somno_test_signal_fill (&spo2, 0, NIGHT_S, 96);
      planted = plant (night, &flow, &spo2, rand);
      scale (&flow, NIGHT_S / 3.0, 2 * NIGHT_S / 3.0, night->turns ? 0.4 : 1);
      sense (&flow, night->sensor);
      recording = somno_test_signals_record ((SomnoTestSignal[]){ flow, spo2 }, 2);
      scoring = detect (recording);
      compare (sessions[i], planted, scoring, &tally);
    }

  f1 = 2.0 * tally.n_matched / (tally.n_planted + tally.n_found);
  g_test_message (
      "%s: %u planted, %u found, F1 %.3f, both ends within a breath for %.1f%%, %u span two",
      night->name, tally.n_planted, tally.n_found, f1, 100.0 * tally.n_exact / tally.n_matched,
      tally.n_spanning);
  g_assert_cmpfloat (f1, >=, night->least_f1);
  g_assert_cmpfloat (tally.n_exact, >=, night->least_exact * tally.n_matched);
}

/* The sessions breathe 12 to 17 times a minute, so these speeds reach from 4 to 60. */
static void
test_breaths_are_found_at_any_rate (void)
{
  const double speeds[] = { 0.3, 1, 4 };

  for (guint i = 0; i < G_N_ELEMENTS (speeds) * 3; i++)
    {
      g_auto (SomnoTestSignal) flow = read_flow (sessions[3 * (i % 3)], speeds[i / 3]);
      g_autoptr (SomnoRecording) recording = NULL;
      g_autoptr (SomnoBreathing) breathing = NULL;
      g_autoptr (GArray) onsets = NULL;
      const SomnoBreaths *sensor;
      guint n_near = 0;

      if (flow.values == NULL)
        return;

      onsets = find_onsets_s (&flow);
      recording = somno_test_signals_record (&flow, 1);
      breathing = somno_breathing_measure (recording, NULL, NULL);
      sensor = breathing->flows->pdata[0];
      for (guint j = 0; j < onsets->len; j++)
        {
          int frame = SOMNO_BREATH_FRAMES (g_array_index (onsets, double, j));
          guint next = MIN (somno_breaths_search (sensor, frame), sensor->breaths->len - 1);

          n_near += ABS (somno_breaths_get (sensor, next)->start - frame)
                    <= 0.2 * SOMNO_BREATH_FRAMES (NIGHT_S) / onsets->len;
        }

      g_test_message ("%.0f a minute: %u breaths for %u, of which %u start within a fifth of one",
                      60.0 * onsets->len / NIGHT_S, sensor->breaths->len, onsets->len, n_near);
      g_assert_cmpuint (sensor->lost->len, ==, 0);
      g_assert_cmpfloat_with_epsilon (sensor->breaths->len, onsets->len, 0.08 * onsets->len);
      g_assert_cmpfloat (n_near, >=, 0.9 * onsets->len);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  for (guint i = 0; i < G_N_ELEMENTS (nights); i++)
    {
      g_autofree char *path = g_strconcat ("/real-breathing/planted/", nights[i].name, NULL);

      g_test_add_data_func (path, &nights[i], test_planted_events_are_found);
    }
  g_test_add_func ("/real-breathing/breaths-are-found-at-any-rate",
                   test_breaths_are_found_at_any_rate);

  return g_test_run ();
}
