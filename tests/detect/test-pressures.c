#include "core/base/somno-warning.h"
#include "core/detect/somno-events.h"
#include "core/measure/somno-device.h"
#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define DURATION_S 1200

/* The marks of @type, as "text@minute" to the nearest minute. */
static void
assert_marks (const SomnoTestSignal *signals, guint n_signals, SomnoEventType type,
              const char *expected, const char *note)
{
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (signals, n_signals);
  g_autoptr (SomnoScoring) scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (SomnoScoring) staged = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  g_autoptr (GString) found = g_string_new (NULL);

  g_assert_true (somno_events_detect (recording, &(SomnoEventOptions){ .staged = staged }, scoring,
                                      notes, NULL, NULL));
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      double onset_s = somno_time_to_s (event->span.start);

      if (event->type != type)
        continue;
      g_string_append_printf (found, "%s@%.0f ", event->text, onset_s / 60);
      g_assert_cmpfloat_with_epsilon (onset_s, 60 * round (onset_s / 60), 6);
    }

  g_assert_cmpstr (g_strchomp (found->str), ==, expected);
  g_assert_true (note == NULL || somno_test_mentions (notes->pdata, note));
}

static void
raise_level (SomnoTestSignal *signal, int from_s, int to_s, float by)
{
  for (guint i = from_s * signal->rate_hz; i < to_s * signal->rate_hz; i++)
    signal->values[i] += by;
}

/* A mask's pressure is noisy, swings with each breath, and drops when the mask slips. */
static void
test_steps_of_cpap (void)
{
  g_auto (SomnoTestSignal) mask = somno_test_signal_make ("CPAP", "cmH2O", 10, DURATION_S, 0.15);

  raise_level (&mask, 120, 1080, 6);
  raise_level (&mask, 420, 1080, 1);
  raise_level (&mask, 780, 1080, 2.5f);
  raise_level (&mask, 600, 620, -4);
  somno_test_signal_add_sine (&mask, 120, 1080, 0.25, 0.5);
  assert_marks (&mask, 1, SOMNO_EVENT_PRESSURE, "6@2 7@7 9.5@13 0@18", NULL);
}

static void
test_bilevel_from_the_mask (void)
{
  g_auto (SomnoTestSignal) mask = somno_test_signal_make ("CPAP", "cmH2O", 10, DURATION_S, 0.05);

  raise_level (&mask, 0, DURATION_S, 8);
  for (int s = 600; s < DURATION_S; s += 3)
    raise_level (&mask, s, s + 1, 5);
  assert_marks (&mask, 1, SOMNO_EVENT_PRESSURE, "8@0 13/8@10", NULL);
}

static void
test_bilevel_and_oxygen_from_their_channels (void)
{
  SomnoTestSignal signals[] = {
    somno_test_signal_make ("EPAP", "cmH2O", 1, DURATION_S, 0),
    somno_test_signal_make ("IPAP", "cmH2O", 1, DURATION_S, 0),
    somno_test_signal_make ("O2 Flow", "L/min", 1, DURATION_S, 0),
  };

  raise_level (&signals[0], 0, DURATION_S, 8);
  raise_level (&signals[1], 300, DURATION_S, 12);
  raise_level (&signals[2], 900, DURATION_S, 2);
  assert_marks (signals, 3, SOMNO_EVENT_PRESSURE, "8@0 12/8@5", NULL);
  assert_marks (signals, 3, SOMNO_EVENT_ADDED_OXYGEN, "2@15", NULL);
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    somno_test_signal_clear (&signals[i]);
}

static void
test_unplugged_or_uncalibrated_gives_none (void)
{
  g_auto (SomnoTestSignal) dead = somno_test_signal_make ("CPAP", "cmH2O", 10, DURATION_S, 0.1);
  g_auto (SomnoTestSignal) volts = somno_test_signal_make ("CPAP", "V", 10, DURATION_S, 0);

  raise_level (&volts, 0, DURATION_S, 5);
  assert_marks (&dead, 1, SOMNO_EVENT_PRESSURE, "", NULL);
  assert_marks (&volts, 1, SOMNO_EVENT_PRESSURE, "", "can be typed in");
}

static void
test_leak_is_per_minute (void)
{
  g_auto (SomnoTestSignal) leak = somno_test_signal_make ("Leak", "L/s", 1, 60, 0);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) trend = NULL;

  raise_level (&leak, 0, 60, 2);
  recording = somno_test_signals_record (&leak, 1);
  trend = somno_device_read_leak (recording, NULL);
  g_assert_cmpfloat_with_epsilon (g_array_index (trend, float, 30), 120, 6);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/pressures/steps-of-cpap", test_steps_of_cpap);
  g_test_add_func ("/pressures/bilevel-from-the-mask", test_bilevel_from_the_mask);
  g_test_add_func ("/pressures/bilevel-and-oxygen-from-their-channels",
                   test_bilevel_and_oxygen_from_their_channels);
  g_test_add_func ("/pressures/unplugged-or-uncalibrated-gives-none",
                   test_unplugged_or_uncalibrated_gives_none);
  g_test_add_func ("/pressures/leak-is-per-minute", test_leak_is_per_minute);
  return g_test_run ();
}
