#include "core/demo/somno-demo-faults.h"

#define MAINS_HZ 50
#define MAINS_UV 12
#define DRIFT_PERIOD_S 5000.0
#define SLIP_PERIOD_S 3100
#define SLIP_S 100

static void
scale (SomnoDemoBuffer *buffer, SomnoDemoChannel channel, double from_gain, double to_gain)
{
  guint length = somno_demo_buffer_get_epoch_length (buffer, channel);

  for (guint i = 0; i < length; i++)
    buffer->values[channel][i] *= (float) (from_gain + (to_gain - from_gain) * i / length);
}

static void
drift_gains (SomnoDemoBuffer *buffer)
{
  for (SomnoDemoChannel channel = SOMNO_DEMO_THERMAL; channel <= SOMNO_DEMO_ABDOMEN; channel++)
    {
      double phase = 2 * G_PI * buffer->start_s / DRIFT_PERIOD_S + 2 * channel;

      scale (buffer, channel, exp2 (sin (phase)),
             exp2 (sin (phase + 2 * G_PI * SOMNO_EPOCH_S / DRIFT_PERIOD_S)));
    }
}

static void
add_noise (SomnoDemoBuffer *buffer)
{
  for (SomnoDemoChannel channel = 0; channel <= SOMNO_DEMO_RIGHT_LEG; channel++)
    {
      guint rate = (guint) buffer->rate_hz[channel];

      for (guint i = 0; i < rate; i++)
        {
          float hum = (float) (MAINS_UV * sin (2 * G_PI * MAINS_HZ * i / rate));

          for (gsize second = 0; second < SOMNO_EPOCH_S; second++)
            buffer->values[channel][second * rate + i] += hum;
        }
    }

  /* Hiss of about 3% of a quiet breath's swing, and as much wander. */
  for (SomnoDemoChannel channel = SOMNO_DEMO_THERMAL; channel <= SOMNO_DEMO_ABDOMEN; channel++)
    {
      double swing = channel == SOMNO_DEMO_PRESSURE ? 0.55 : 400;

      somno_demo_buffer_add_hiss (buffer, channel, 0.03 * swing);
      if (fmod (buffer->start_s, 2 * SOMNO_EPOCH_S) == 0)
        somno_demo_buffer_add_swing (buffer, channel, buffer->start_s, 2 * SOMNO_EPOCH_S,
                                     0.02 * swing);
    }
}

/* The reading slides down for a few seconds before the oximeter gives up. */
static void
slip_probe (SomnoDemoBuffer *buffer)
{
  guint length = somno_demo_buffer_get_epoch_length (buffer, SOMNO_DEMO_SPO2);
  float *values = buffer->values[SOMNO_DEMO_SPO2];

  for (guint i = 0; i < length; i++)
    {
      guint time_s = (guint) (buffer->start_s + i / buffer->rate_hz[SOMNO_DEMO_SPO2]);
      guint since_s = (time_s + SLIP_PERIOD_S - 1000) % SLIP_PERIOD_S;

      if (since_s < SLIP_S)
        values[i] = since_s < 3 ? values[i] - 7 * (float) (since_s + 1) : 0;
    }
}

static void
disconnect (SomnoDemoBuffer *buffer, SomnoDemoChannel channel, double hiss)
{
  scale (buffer, channel, 0, 0);
  somno_demo_buffer_add_hiss (buffer, channel, hiss);
}

void
somno_demo_draw_faults (SomnoDemoFaults faults, SomnoDemoBuffer *buffer,
                        const SomnoDemoNight *night)
{
  double elapsed = buffer->start_s / night->n_seconds;

  if (faults & SOMNO_DEMO_FAULT_GAIN_DRIFT)
    drift_gains (buffer);
  if (faults & SOMNO_DEMO_FAULT_INVERTED_BELT)
    scale (buffer, SOMNO_DEMO_ABDOMEN, -1, -1);
  if (faults & SOMNO_DEMO_FAULT_PROBE_SLIPS)
    slip_probe (buffer);
  if ((faults & SOMNO_DEMO_FAULT_THERMAL_DIES) && elapsed >= 0.6)
    disconnect (buffer, SOMNO_DEMO_THERMAL, 1);
  if ((faults & SOMNO_DEMO_FAULT_CANNULA_OUT) && elapsed >= 0.25 && elapsed < 0.4)
    disconnect (buffer, SOMNO_DEMO_PRESSURE, 0.0008);
  if (faults & SOMNO_DEMO_FAULT_NOISE)
    add_noise (buffer);
}
