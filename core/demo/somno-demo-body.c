/* What the sensors below the chin make of the planned breaths, beats and jerks. */

#include "core/demo/somno-demo-signals.h"

#define BREATH_POINTS 81
#define INSPIRATION_SHARE 0.4
#define BEAT_POINTS 321
#define BEAT_S 0.64

/* The swings of a quiet breath, in each channel's unit. */
#define THERMAL_SWING 400.0
#define PRESSURE_PEAK 0.3
#define THORAX_SWING 320.0
#define ABDOMEN_SWING 420.0

/* A thermistor is slow, and makes small flows look larger than they are. */
#define THERMAL_LAG_S 0.25
#define THERMAL_EXPONENT 0.8

struct _SomnoDemoBody
{
  /* The shapes of a breath and of a heartbeat. */
  float round_flow[BREATH_POINTS];
  float flat_flow[BREATH_POINTS];
  float temperature[BREATH_POINTS];
  float volume[BREATH_POINTS];
  float pqrst[BEAT_POINTS];

  /* What is to be drawn next. */
  guint breath;
  guint jerk;
  double beat_s;
};

/* The flow at @x of a breath: a rounded inspiration, or one with a plateau where the airway limits
 * it, and a passive expiration that peaks early and dies away. */
static double
flow_at (double x, gboolean flattened)
{
  double y = (x - INSPIRATION_SHARE) / (1 - INSPIRATION_SHARE);
  double rounded = sin (G_PI * x / INSPIRATION_SHARE);

  if (x < INSPIRATION_SHARE)
    return flattened ? tanh (5 * rounded) * (1.02 - 0.25 * x - 0.04 * rounded) : rounded;

  return -0.92 * pow (fabs (sin (G_PI * pow (y, 0.55))), 1.6);
}

/* The volume at @x, from 0 to 1 and back. */
static double
volume_at (double x)
{
  double y = (x - INSPIRATION_SHARE) / (1 - INSPIRATION_SHARE);

  return x < INSPIRATION_SHARE ? pow (sin (G_PI_2 * x / INSPIRATION_SHARE), 2)
                               : pow (cos (G_PI_2 * pow (y, 0.8)), 3);
}

static void
draw_airflow (const SomnoDemoBody *self, SomnoDemoBuffer *buffer, const SomnoDemoBreath *breath)
{
  float pressure[BREATH_POINTS];

  for (guint i = 0; i < BREATH_POINTS; i++)
    {
      float flow = breath->flattened ? self->flat_flow[i] : self->round_flow[i];

      pressure[i] = flow * fabsf (flow);
    }

  somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_PRESSURE, breath->onset_s, breath->duration_s,
                              PRESSURE_PEAK * pow (breath->flow, 2), SOMNO_DEMO_SHAPE (pressure));
  somno_demo_buffer_add_wave (
      buffer, SOMNO_DEMO_THERMAL, breath->onset_s + THERMAL_LAG_S, breath->duration_s,
      THERMAL_SWING * pow (breath->flow, THERMAL_EXPONENT), SOMNO_DEMO_SHAPE (self->temperature));
}

/* Against a closed airway the chest is sucked in as the abdomen rises. */
static void
draw_effort (const SomnoDemoBody *self, SomnoDemoBuffer *buffer, const SomnoDemoBreath *breath)
{
  somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_THORAX, breath->onset_s + 0.1, breath->duration_s,
                              THORAX_SWING * breath->effort * (1 - 1.6 * breath->paradox),
                              SOMNO_DEMO_SHAPE (self->volume));
  somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_ABDOMEN, breath->onset_s, breath->duration_s,
                              ABDOMEN_SWING * breath->effort * (1 - 0.3 * breath->paradox),
                              SOMNO_DEMO_SHAPE (self->volume));
}

static void
draw_snore (SomnoDemoBuffer *buffer, const SomnoDemoBreath *breath)
{
  static const float envelope[] = { 0, 0.1f, 0.6f, 0.9f, 1, 0.9f, 0.5f, 0 };
  double duration_s = INSPIRATION_SHARE * breath->duration_s;

  if (breath->snore == 0)
    return;

  somno_demo_buffer_add_muscle (buffer, SOMNO_DEMO_SNORE, breath->onset_s, duration_s,
                                120 * breath->snore, SOMNO_DEMO_SHAPE (envelope));
  somno_demo_buffer_add_muscle (buffer, SOMNO_DEMO_PRESSURE, breath->onset_s, duration_s,
                                0.012 * breath->snore * breath->flow, SOMNO_DEMO_SHAPE (envelope));
}

static void
make_pqrst (float *points)
{
  static const struct
  {
    double time_s, width_s, size_uv;
  } waves[] = {
    { 0.07, 0.022, 110 },   { 0.205, 0.008, -90 }, { 0.23, 0.01, 1100 },
    { 0.256, 0.009, -260 }, { 0.45, 0.055, 130 },  { 0.495, 0.034, 190 },
  };

  for (guint i = 0; i < BEAT_POINTS; i++)
    {
      double time_s = BEAT_S * i / (BEAT_POINTS - 1);

      points[i] = 0;
      for (guint w = 0; w < G_N_ELEMENTS (waves); w++)
        points[i] += (float) (waves[w].size_uv
                              * exp (-pow ((time_s - waves[w].time_s) / waves[w].width_s, 2) / 2));
    }
}

/* Breathing in quickens the heart and turns its axis; each beat also nudges belts and airflow. */
static void
draw_beats (SomnoDemoBody *self, SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  static const float nudge[] = { 0, 0.6f, 1, 0.6f, -0.1f, -0.7f, -0.8f, -0.4f, 0 };

  while (self->beat_s < buffer->start_s + SOMNO_EPOCH_S)
    {
      double onset_s = self->beat_s;
      guint sample = (guint) ((onset_s - buffer->start_s) * buffer->rate_hz[SOMNO_DEMO_ABDOMEN]);
      double swelling =
          fmin (fabs (buffer->values[SOMNO_DEMO_ABDOMEN][sample]) / ABDOMEN_SWING, 1.5);
      double interval_s = 60 / night->heart_bpm[(guint) onset_s] * (1.025 - 0.065 * swelling)
                          + somno_demo_buffer_between (buffer, -0.008, 0.008);

      somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_ECG, onset_s, BEAT_S, 1.03 - 0.1 * swelling,
                                  SOMNO_DEMO_SHAPE (self->pqrst));
      somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_THORAX, onset_s + 0.3, interval_s,
                                  0.012 * THORAX_SWING, SOMNO_DEMO_SHAPE (nudge));
      somno_demo_buffer_add_wave (buffer, SOMNO_DEMO_PRESSURE, onset_s + 0.3, interval_s,
                                  0.005 * PRESSURE_PEAK, SOMNO_DEMO_SHAPE (nudge));
      self->beat_s += interval_s;
    }
}

static void
draw_steps (SomnoDemoBuffer *buffer, SomnoDemoChannel channel, const float *each_second)
{
  guint rate = (guint) buffer->rate_hz[channel];

  for (gsize second = 0; second < SOMNO_EPOCH_S; second++)
    for (gsize i = 0; i < rate; i++)
      buffer->values[channel][second * rate + i] = each_second[(gsize) buffer->start_s + second];
}

static void
draw_sensor_noise (SomnoDemoBuffer *buffer)
{
  somno_demo_buffer_add_hiss (buffer, SOMNO_DEMO_ECG, 6);
  somno_demo_buffer_add_swing (buffer, SOMNO_DEMO_ECG, buffer->start_s, SOMNO_EPOCH_S, 30);
  somno_demo_buffer_add_hiss (buffer, SOMNO_DEMO_LEFT_LEG, 1.1);
  somno_demo_buffer_add_hiss (buffer, SOMNO_DEMO_RIGHT_LEG, 1.3);
  somno_demo_buffer_add_hiss (buffer, SOMNO_DEMO_SNORE, 2.5);
  somno_demo_buffer_add_hiss (buffer, SOMNO_DEMO_PRESSURE, 0.0008);
  for (SomnoDemoChannel channel = SOMNO_DEMO_THERMAL; channel <= SOMNO_DEMO_ABDOMEN; channel++)
    if (channel != SOMNO_DEMO_PRESSURE)
      {
        somno_demo_buffer_add_hiss (buffer, channel, 1);
        somno_demo_buffer_add_swing (buffer, channel, buffer->start_s, 2 * SOMNO_EPOCH_S, 6);
      }
}

SomnoDemoBody *
somno_demo_body_new (void)
{
  SomnoDemoBody *self = g_new0 (SomnoDemoBody, 1);

  for (guint i = 0; i < BREATH_POINTS; i++)
    {
      double x = (double) i / (BREATH_POINTS - 1);

      self->round_flow[i] = (float) flow_at (x, FALSE);
      self->flat_flow[i] = (float) flow_at (x, TRUE);
      self->temperature[i] = (float) (sin (2 * G_PI * (x + 0.1 * sin (G_PI * x))) / 2);
      self->volume[i] = (float) volume_at (x);
    }

  make_pqrst (self->pqrst);
  return self;
}

void
somno_demo_body_draw (SomnoDemoBody *self, SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  double end_s = buffer->start_s + SOMNO_EPOCH_S;

  for (; self->breath < night->breaths->len; self->breath++)
    {
      const SomnoDemoBreath *breath =
          &g_array_index (night->breaths, SomnoDemoBreath, self->breath);

      if (breath->onset_s >= end_s)
        break;
      draw_airflow (self, buffer, breath);
      draw_effort (self, buffer, breath);
      draw_snore (buffer, breath);
    }

  for (; self->jerk < night->jerks->len; self->jerk++)
    {
      const SomnoDemoJerk *jerk = &g_array_index (night->jerks, SomnoDemoJerk, self->jerk);

      if (jerk->onset_s >= end_s)
        break;
      somno_demo_buffer_add_burst (buffer, jerk->leg, jerk->onset_s, jerk->duration_s,
                                   somno_demo_buffer_between (buffer, 24, 55));
    }

  draw_beats (self, buffer, night);
  draw_steps (buffer, SOMNO_DEMO_SPO2, night->spo2_pct);
  draw_steps (buffer, SOMNO_DEMO_POSITION, night->angle_deg);
  draw_sensor_noise (buffer);
}
