#include "core/model/networks/somno-drawn-ecg.h"

#include <math.h>

#include "core/learn/somno-noise.h"

#define BEAT_REACH_S 0.5
#define GAP_S 2.0
#define NOISE_UV 10
#define WANDER_UV 100
#define WANDER_HZ 0.11

static const struct
{
  float delay_s, width_s, height_uv;
} WAVES[] = {
  { -0.17f, 0.025f, 120 }, { -0.03f, 0.010f, -120 }, { 0, 0.012f, 1000 },
  { 0.03f, 0.010f, -220 }, { 0.26f, 0.055f, 300 },
};

static float
draw_beat (float time_s)
{
  float sum = 0;

  for (guint w = 0; w < G_N_ELEMENTS (WAVES) && fabsf (time_s) < BEAT_REACH_S; w++)
    {
      float distance = (time_s - WAVES[w].delay_s) / WAVES[w].width_s;

      if (fabsf (distance) < 4)
        sum += WAVES[w].height_uv * expf (-distance * distance / 2);
    }

  return sum;
}

void
somno_drawn_ecg_render (const double *beats_s, gsize n_beats, double start_s, double rate_hz,
                        float *values, gsize n_values)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (lround (fabs (start_s)));
  gsize next = 0;

  for (gsize i = 0; i < n_values; i++)
    {
      double time_s = start_s + i / rate_hz, since_s, until_s;

      while (next < n_beats && !(beats_s[next] > time_s))
        next++;
      since_s = next > 0 ? time_s - beats_s[next - 1] : INFINITY;
      until_s = next < n_beats ? beats_s[next] - time_s : INFINITY;

      values[i] = MIN (since_s, until_s) < GAP_S
                      ? draw_beat (since_s) + draw_beat (-until_s)
                            + WANDER_UV * sin (2 * G_PI * WANDER_HZ * time_s)
                      : NAN;
    }

  somno_noise_add (values, n_values, 1, NOISE_UV, rand);
}
