/* The waves that stages are scored by. Sizes are in µV, with their true sign: a K-complex starts
 * negative, which the display draws upward. */

#include "core/base/somno-spans.h"
#include "core/demo/somno-demo-signals.h"

#define POINTS_PER_CYCLE 20
#define MAX_CYCLES 40
#define WAVE_POINTS 96

static const SomnoDemoField frontal = { 1, 0.8, 0.35, 0.3, 0.34 };
static const SomnoDemoField central = { 0.75, 1, 0.3, 0.12, 0.15 };
static const SomnoDemoField occipital = { 0.25, 0.42, 1, 0.08, 0.08 };
static const SomnoDemoField widespread = { 0.8, 0.9, 1, 0.25, 0.25 };
static const SomnoDemoField gaze = { -0.1, -0.04, 0, 1, -0.92 };
static const SomnoDemoField eyelids = { 0.4, 0.13, 0.02, -0.6, 1 };

static double
between (SomnoDemoBuffer *buffer, double low, double high)
{
  return somno_demo_buffer_between (buffer, low, high);
}

static gboolean
happens (SomnoDemoBuffer *buffer, double chance)
{
  return g_rand_double (buffer->rand) < chance;
}

static void
add_to_field (SomnoDemoBuffer *buffer, const SomnoDemoField field, double onset_s,
              double duration_s, double size, SomnoDemoShape shape)
{
  SomnoDemoField gains;

  for (guint i = 0; i < G_N_ELEMENTS (gains); i++)
    gains[i] = size * field[i] * between (buffer, 0.88, 1.12);
  somno_demo_buffer_add_field (buffer, onset_s, duration_s, gains, shape);
}

/* A rhythm that waxes and wanes once, and slows a little. @skew makes sawteeth of it. */
static void
add_rhythm (SomnoDemoBuffer *buffer, const SomnoDemoField field, double onset_s, double duration_s,
            double frequency_hz, double size, double skew)
{
  float points[MAX_CYCLES * POINTS_PER_CYCLE];
  double n_cycles = fmin (duration_s * frequency_hz, MAX_CYCLES);
  guint n_points = (guint) (n_cycles * POINTS_PER_CYCLE);
  double start = between (buffer, 0, 1);

  for (guint i = 0; i < n_points; i++)
    {
      double x = (double) i / (n_points - 1);
      float phase = (float) (2 * G_PI * (start + n_cycles * x * (1.02 - 0.02 * x)));
      float envelope = (float) (4 * x * (1 - x));

      points[i] = envelope * sqrtf (envelope) * sinf (phase + (float) skew * sinf (phase));
    }

  add_to_field (buffer, field, onset_s, duration_s, size, (SomnoDemoShape){ points, n_points });
}

static double
bump (double x, double centre, double width)
{
  return exp (-pow ((x - centre) / width, 2) / 2);
}

/* A sharp negative wave and the slower positive one after it, 1 from peak to peak. */
static void
add_sharp_wave (SomnoDemoBuffer *buffer, const SomnoDemoField field, double onset_s,
                double duration_s, double size)
{
  float points[WAVE_POINTS];

  for (guint i = 0; i < WAVE_POINTS; i++)
    {
      double x = (double) i / (WAVE_POINTS - 1);

      points[i] = (float) (0.1 * bump (x, 0.14, 0.045) - 0.66 * bump (x, 0.3, 0.062)
                           + 0.39 * bump (x, 0.55, 0.12) - 0.07 * bump (x, 0.82, 0.07));
    }

  add_to_field (buffer, field, onset_s, duration_s, size, SOMNO_DEMO_SHAPE (points));
}

/* One cycle, 1 from peak to peak, that starts and ends gently. */
static void
add_slow_wave (SomnoDemoBuffer *buffer, const SomnoDemoField field, double onset_s,
               double duration_s, double size)
{
  double lean = between (buffer, 0.75, 1.05);
  float points[WAVE_POINTS];

  for (guint i = 0; i < WAVE_POINTS; i++)
    {
      double phase = G_PI * pow ((double) i / (WAVE_POINTS - 1), lean);

      points[i] = (float) (-0.57 * sin (2 * phase) * sqrt (fabs (sin (phase))));
    }

  add_to_field (buffer, field, onset_s, duration_s, size, SOMNO_DEMO_SHAPE (points));
}

/* The eyes jump and stay; the amplifier's coupling lets the trace sink back. */
static void
add_saccade (SomnoDemoBuffer *buffer, double onset_s, double size)
{
  double rise = between (buffer, 0.025, 0.06);
  float points[WAVE_POINTS];

  for (guint i = 0; i < WAVE_POINTS; i++)
    {
      double x = (double) i / (WAVE_POINTS - 1);

      points[i] = (float) ((1 - exp (-pow (x / rise, 2))) * exp (-3 * x) * (1 - x));
    }

  add_to_field (buffer, gaze, onset_s, 2, size, SOMNO_DEMO_SHAPE (points));
}

static void
add_saccades (SomnoDemoBuffer *buffer, double onset_s, int n_saccades)
{
  double direction = happens (buffer, 0.5) ? 1 : -1;

  for (int i = 0; i < n_saccades; i++)
    {
      add_saccade (buffer, onset_s, direction * between (buffer, 60, 170));
      onset_s += between (buffer, 0.35, 1.4);
      direction = happens (buffer, 0.8) ? -direction : direction;
    }
}

static void
add_blink (SomnoDemoBuffer *buffer, double onset_s)
{
  static const float points[] = { 0,      0.12f,  0.55f,  0.92f,  1,     0.84f,
                                  0.58f,  0.32f,  0.12f,  -0.02f, -0.1f, -0.13f,
                                  -0.12f, -0.09f, -0.06f, -0.03f, 0 };

  add_to_field (buffer, eyelids, onset_s, between (buffer, 0.55, 0.7), between (buffer, 90, 160),
                SOMNO_DEMO_SHAPE (points));
}

static void
add_rolling_eyes (SomnoDemoBuffer *buffer, double chance)
{
  for (double t = between (buffer, 0, 3); t < SOMNO_EPOCH_S;)
    {
      double duration_s = between (buffer, 3.5, 7);

      if (happens (buffer, chance))
        add_slow_wave (buffer, gaze, buffer->start_s + t, duration_s, between (buffer, 50, 120));
      t += 0.9 * duration_s;
    }
}

static void
add_alpha (SomnoDemoBuffer *buffer, const SomnoDemoField field, double from_s, double to_s,
           double size)
{
  for (double t = from_s; t < to_s - 0.5;)
    {
      double duration_s = between (buffer, 1, 2.8);

      duration_s = fmin (duration_s, to_s + 0.4 - t);
      add_rhythm (buffer, field, t, duration_s, between (buffer, 9.4, 10.4),
                  size * between (buffer, 0.6, 1.25), 0);
      t += duration_s * between (buffer, 0.45, 0.7);
    }
}

static gboolean
is_calm (const SomnoDemoNight *night, double onset_s, double duration_s)
{
  return somno_spans_overlap (night->arousals, somno_demo_span (onset_s - 1, duration_s + 2)) == 0;
}

/* The eyes are open for a part of some epochs, which blocks the alpha; they roll before sleep. */
static void
draw_wake (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  double start_s = buffer->start_s;
  gboolean drowsy = somno_demo_night_get_stage (night, start_s + 75) != SOMNO_STAGE_W;
  double open_s = !drowsy && happens (buffer, 0.55) ? between (buffer, 5, 13) : 0;
  double closed_until_s = start_s + SOMNO_EPOCH_S - open_s;

  add_alpha (buffer, occipital, start_s, closed_until_s, drowsy ? 21 : 26);
  for (double t = between (buffer, 0, 1); t < open_s; t += between (buffer, 1.2, 3.5))
    if (happens (buffer, 0.6))
      add_blink (buffer, closed_until_s + t);
    else
      add_saccades (buffer, closed_until_s + t, 2);

  if (drowsy)
    add_rolling_eyes (buffer, 0.35);
}

static void
draw_n1 (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  add_rolling_eyes (buffer, 0.7);
  for (double t = between (buffer, 0, 4); t < SOMNO_EPOCH_S; t += between (buffer, 3, 8))
    add_rhythm (buffer, widespread, buffer->start_s + t, between (buffer, 1, 2.5),
                between (buffer, 4.5, 7), between (buffer, 4, 9), 0);

  if (happens (buffer, 0.5))
    add_sharp_wave (buffer, central, buffer->start_s + between (buffer, 8, 29),
                    between (buffer, 0.35, 0.48), between (buffer, 55, 85));
  if (somno_demo_night_get_stage (night, buffer->start_s - 1) == SOMNO_STAGE_W)
    add_alpha (buffer, occipital, buffer->start_s, buffer->start_s + between (buffer, 2, 7), 14);
}

static void
add_spindle (SomnoDemoBuffer *buffer, const SomnoDemoNight *night, double onset_s, double size)
{
  double duration_s = between (buffer, 0.9, 1.9);

  if (is_calm (night, onset_s, duration_s))
    add_rhythm (buffer, central, onset_s, duration_s, between (buffer, 12.4, 13.9),
                size * between (buffer, 0.75, 1.25), 0);
}

/* Fills about @share of the epoch with trains of slow waves. */
static void
add_slow_waves (SomnoDemoBuffer *buffer, const SomnoDemoNight *night, double share)
{
  double owed_s = between (buffer, -1, 1);

  for (double t = 0; t < SOMNO_EPOCH_S;)
    {
      double duration_s = between (buffer, 0.7, 1.6);

      if (owed_s > between (buffer, -1, 2) && is_calm (night, buffer->start_s + t, duration_s))
        {
          add_slow_wave (buffer, frontal, buffer->start_s + t, duration_s,
                         between (buffer, 85, 125 + 90 * share));
          owed_s -= duration_s;
        }

      owed_s += share * 0.9 * duration_s;
      t += 0.9 * duration_s;
    }
}

/* The share of N3 in the six minutes either side. */
static double
get_depth (const SomnoDemoNight *night, double time_s)
{
  guint n_deep = 0;

  for (int i = -12; i <= 12; i++)
    n_deep += somno_demo_night_get_stage (night, time_s + i * SOMNO_EPOCH_S) == SOMNO_STAGE_N3;

  return n_deep / 25.0;
}

static void
draw_n2 (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  double depth = get_depth (night, buffer->start_s);

  for (double t = between (buffer, 0.5, 11); t < SOMNO_EPOCH_S; t += between (buffer, 3.5, 19))
    add_spindle (buffer, night, buffer->start_s + t, 23);

  for (double t = between (buffer, 0, 45); t < SOMNO_EPOCH_S; t += between (buffer, 8, 50))
    if (is_calm (night, buffer->start_s + t, 1.5))
      add_sharp_wave (buffer, frontal, buffer->start_s + t, between (buffer, 1.1, 1.6),
                      between (buffer, 130, 210));

  if (depth > 0)
    add_slow_waves (buffer, night, 0.16 * depth);
}

static void
draw_n3 (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  double depth = get_depth (night, buffer->start_s);

  add_slow_waves (buffer, night, 0.2 + depth * between (buffer, 0.3, 0.55));
  for (double t = between (buffer, 0, 40); t < SOMNO_EPOCH_S; t += between (buffer, 8, 40))
    add_spindle (buffer, night, buffer->start_s + t, 15);
}

/* Sawtooth waves herald a burst of eye movements, and the chin may twitch in it. */
static void
draw_rem (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  for (double t = between (buffer, 0, 26); t < SOMNO_EPOCH_S; t += between (buffer, 8, 26))
    {
      double onset_s = buffer->start_s + t;

      if (happens (buffer, 0.4))
        add_rhythm (buffer, central, onset_s, between (buffer, 1.5, 2.6),
                    between (buffer, 2.5, 3.8), between (buffer, 16, 26), 0.7);
      add_saccades (buffer, onset_s + 1.5, g_rand_int_range (buffer->rand, 2, 8));
      if (happens (buffer, 0.25))
        somno_demo_buffer_add_burst (buffer, SOMNO_DEMO_CHIN, onset_s + 2, 0.2, 9);
    }
}

static void
draw_chin_tone (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  static const float stage_rms[SOMNO_N_STAGES] = { 11, 6.5f, 4.4f, 3.8f, 1.2f };
  float envelope[11];

  for (guint i = 0; i < G_N_ELEMENTS (envelope); i++)
    {
      double time_s = buffer->start_s + 3.0 * i;
      float before = stage_rms[somno_demo_night_get_stage (night, time_s - 1)];
      float after = stage_rms[somno_demo_night_get_stage (night, time_s + 1)];

      envelope[i] = (float) ((before + after) / 2 * (1 + 0.12 * sin (time_s / 97))
                             * between (buffer, 0.94, 1.06));
    }

  somno_demo_buffer_add_muscle (buffer, SOMNO_DEMO_CHIN, buffer->start_s, SOMNO_EPOCH_S, 1,
                                SOMNO_DEMO_SHAPE (envelope));
}

static void
draw_arousal (SomnoDemoBuffer *buffer, double onset_s, double duration_s)
{
  double vigour = between (buffer, 0.75, 1.3);

  add_alpha (buffer, widespread, onset_s - 0.2, onset_s + duration_s, 13 * vigour);
  for (double t = 0; t < duration_s - 0.8; t += 0.4)
    add_rhythm (buffer, widespread, onset_s + t, 0.9, between (buffer, 17, 28), 4.5 * vigour, 0);

  for (SomnoDemoChannel channel = 0; channel <= SOMNO_DEMO_E2; channel++)
    somno_demo_buffer_add_burst (buffer, channel, onset_s, duration_s, 3 * vigour);
  somno_demo_buffer_add_burst (buffer, SOMNO_DEMO_CHIN, onset_s + 0.2, 0.8 * duration_s,
                               16 * vigour);
}

static void
draw_stir (SomnoDemoBuffer *buffer, double onset_s, double duration_s)
{
  for (SomnoDemoChannel channel = 0; channel <= SOMNO_DEMO_E2; channel++)
    {
      somno_demo_buffer_add_swing (buffer, channel, onset_s, duration_s, 45);
      somno_demo_buffer_add_burst (buffer, channel, onset_s, duration_s, 14);
    }

  somno_demo_buffer_add_burst (buffer, SOMNO_DEMO_CHIN, onset_s, duration_s, 35);
  somno_demo_buffer_add_burst (buffer, SOMNO_DEMO_ECG, onset_s, duration_s, 25);
  for (SomnoDemoChannel belt = SOMNO_DEMO_THORAX; belt <= SOMNO_DEMO_ABDOMEN; belt++)
    somno_demo_buffer_add_swing (buffer, belt, onset_s, duration_s, 300);
}

static void
draw_spans (SomnoDemoBuffer *buffer, const GArray *spans,
            void (*draw) (SomnoDemoBuffer *buffer, double onset_s, double duration_s))
{
  SomnoSpan epoch = somno_demo_span (buffer->start_s, SOMNO_EPOCH_S);

  if (somno_spans_overlap (spans, epoch) == 0)
    return;

  for (guint i = 0; i < spans->len; i++)
    {
      SomnoSpan span = g_array_index (spans, SomnoSpan, i);

      if (somno_span_contains (epoch, span.start))
        draw (buffer, somno_time_to_s (span.start), somno_time_to_s (somno_span_length (span)));
    }
}

void
somno_demo_draw_head (SomnoDemoBuffer *buffer, const SomnoDemoNight *night)
{
  static void (*const draw_stage[SOMNO_N_STAGES]) (SomnoDemoBuffer *, const SomnoDemoNight *) = {
    draw_wake, draw_n1, draw_n2, draw_n3, draw_rem
  };

  draw_stage[somno_demo_night_get_stage (night, buffer->start_s)](buffer, night);
  draw_chin_tone (buffer, night);
  draw_spans (buffer, night->arousals, draw_arousal);
  draw_spans (buffer, night->stirs, draw_stir);
}
