/* A recursive filter waits for its last output at every sample, which leaves the processor idle.
 * So a long signal is cut into lanes that share vector instructions. Each lane starts early enough
 * to have forgotten its start, to a float's precision, by the time that its own part begins. */

#include "core/signal/somno-filter-private.h"

#include "core/base/somno-vectorised.h"

#define N_LANES 8
#define SETTLINGS 2.5

/* Of the transposed direct form. */
typedef struct
{
  double first[N_LANES];
  double second[N_LANES];
} State;

static void
settle (const SomnoFilter *self, State *states, guint lane, double x)
{
  for (guint i = 0; i < self->n_sections; i++)
    {
      const SomnoBiquad *p = &self->sections[i];
      double y = x * (p->b0 + p->b1 + p->b2) / (1 + p->a1 + p->a2);

      states[i].first[lane] = y - p->b0 * x;
      states[i].second[lane] = p->b2 * x - p->a2 * y;
      x = y;
    }
}

/* Moves every lane on by @n_steps, and writes the output of the first @n_written. */
SOMNO_VECTORISED static void
advance (const SomnoFilter *self, State *restrict states, float *values, gssize n_steps,
         gssize step, gssize lane_step, guint n_written)
{
  for (gssize i = 0; i < n_steps; i++)
    {
      float *at = values + i * step;
      double x[N_LANES];

      for (guint lane = 0; lane < N_LANES; lane++)
        x[lane] = at[lane * lane_step];

      for (guint section = 0; section < self->n_sections; section++)
        {
          SomnoBiquad p = self->sections[section];
          State *state = &states[section];

#pragma omp simd
          for (guint lane = 0; lane < N_LANES; lane++)
            {
              double y = p.b0 * x[lane] + state->first[lane];

              state->first[lane] = p.b1 * x[lane] + state->second[lane] - p.a1 * y;
              state->second[lane] = p.b2 * x[lane] + SOMNO_SUBNORMAL_GUARD - p.a2 * y;
              x[lane] = y;
            }
        }

      for (guint lane = 0; lane < n_written; lane++)
        at[lane * lane_step] = (float) x[lane];
    }
}

gboolean
somno_filter_run_lanes (const SomnoFilter *self, float *values, gssize n_values, gssize step)
{
  gssize lead_in = SETTLINGS * somno_filter_get_settling_length (self);
  gssize length = (n_values - lead_in) / N_LANES;
  State states[SOMNO_FILTER_MAX_SECTIONS];

  if (length < lead_in / 2)
    return FALSE;

  /* The first lane needs no lead-in, so it takes that much more of the signal. */
  lead_in = n_values - N_LANES * length;
  for (guint lane = 0; lane < N_LANES; lane++)
    settle (self, states, lane, values[lane * length * step]);

  advance (self, states, values, lead_in, step, length * step, 1);
  advance (self, states, values + lead_in * step, length, step, length * step, N_LANES);
  return TRUE;
}
