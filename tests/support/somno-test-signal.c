#include "tests/support/somno-test-signal.h"

#include <glib/gstdio.h>

#include "core/exchange/somno-edf-writer.h"
#include "tests/support/somno-test.h"

/* A tenth of a unit a step. */
#define MINIMUM (-3276.8)
#define MAXIMUM 3276.7

static gsize
find_sample (const SomnoTestSignal *self, double time_s)
{
  return ceil (CLAMP (time_s, 0, self->duration_s) * self->rate_hz);
}

SomnoTestSignal
somno_test_signal_make (const char *label, const char *unit, guint rate_hz, guint duration_s,
                        double noise_rms)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (g_str_hash (label));
  gsize n_values = (gsize) rate_hz * duration_s;
  SomnoTestSignal self = { label, unit, rate_hz, duration_s, g_new (float, n_values) };

  for (gsize i = 0; i < n_values; i++)
    self.values[i] = noise_rms * sqrt (3) * g_rand_double_range (rand, -1, 1);

  return self;
}

void
somno_test_signal_clear (SomnoTestSignal *self)
{
  g_clear_pointer (&self->values, g_free);
}

void
somno_test_signal_add_sine (SomnoTestSignal *self, double start_s, double end_s,
                            double frequency_hz, double amplitude)
{
  for (gsize i = find_sample (self, start_s), end = find_sample (self, end_s); i < end; i++)
    self->values[i] +=
        amplitude * sin (2 * G_PI * frequency_hz * ((double) i / self->rate_hz - start_s));
}

void
somno_test_signal_add_beat (SomnoTestSignal *self, double time_s, double height)
{
  static const struct
  {
    double offset_s, width_s, height;
  } waves[] = {
    { -0.17, 0.025, 0.15 }, { -0.03, 0.01, -0.15 }, { 0, 0.012, 1 },
    { 0.03, 0.01, -0.3 },   { 0.27, 0.05, 0.4 },
  };

  for (gsize w = 0; w < G_N_ELEMENTS (waves); w++)
    {
      double centre_s = time_s + waves[w].offset_s;
      gsize end = find_sample (self, centre_s + 4 * waves[w].width_s);

      for (gsize i = find_sample (self, centre_s - 4 * waves[w].width_s); i < end; i++)
        {
          double distance = ((double) i / self->rate_hz - centre_s) / waves[w].width_s;

          self->values[i] += height * waves[w].height * exp (-distance * distance / 2);
        }
    }
}

void
somno_test_signal_fill (SomnoTestSignal *self, double start_s, double end_s, float value)
{
  for (gsize i = find_sample (self, start_s), end = find_sample (self, end_s); i < end; i++)
    self->values[i] = value;
}

SomnoRecording *
somno_test_signals_record (const SomnoTestSignal *signals, guint n_signals)
{
  g_autofree char *unique = g_uuid_string_random ();
  g_autofree char *name = g_strconcat (unique, ".edf", NULL);
  g_autofree char *path = somno_test_scratch_path (name);
  g_autofree SomnoEdfChannel *channels = g_new (SomnoEdfChannel, n_signals);
  g_autofree const float **values = g_new (const float *, n_signals);
  SomnoEdfPlan plan = { channels, n_signals, .n_records = signals[0].duration_s };
  g_autoptr (SomnoEdfWriter) writer = NULL;
  g_autoptr (GError) error = NULL;
  SomnoRecording *recording = NULL;

  for (guint i = 0; i < n_signals; i++)
    {
      channels[i] = (SomnoEdfChannel){ signals[i].label, signals[i].unit, signals[i].rate_hz,
                                       MINIMUM, MAXIMUM };
      values[i] = signals[i].values;
    }

  g_unlink (path);
  writer = somno_edf_writer_new (path, &plan, &error);
  if (writer != NULL && somno_edf_writer_write (writer, values, plan.n_records, &error)
      && somno_edf_writer_finish (writer, &error))
    recording = somno_recording_open (path, &error);

  g_assert_no_error (error);
  return recording;
}
