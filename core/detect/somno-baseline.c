#include "core/detect/somno-baseline.h"

#include "core/signal/somno-stats.h"

#define BASELINE_WINDOW SOMNO_BREATH_FRAMES (120)
#define MAX_BREATHS 256
#define N_LARGEST 3

/* Breathing is stable when most breaths, lasting this long together, are about one size. */
#define STABLE_TOLERANCE 1.2
#define STABLE_SHARE 0.6
#define STABLE_LENGTH SOMNO_BREATH_FRAMES (45)

/* It is not when many are far larger, unless those are the recovery from a drop: then the rest may
 * be hypopneas that follow each other. */
#define FAR_LARGER 1.45
#define FAR_LARGER_SHARE 0.15
#define RECOVERY SOMNO_BREATH_FRAMES (20)

/* The largest breaths are often the gasps after an event, beside which normal breathing would look
 * like a hypopnea. So they count as little more than the stable breathing of the last minutes,
 * unless they are so much larger that the sensor's gain must have changed. */
#define GASP_ALLOWANCE 1.2
#define LARGEST_GASP 2.0
#define STABLE_MEMORY SOMNO_BREATH_FRAMES (900)

enum
{
  ORDINARY,
  REDUCED,
  RECOVERING,
};

struct _SomnoBaseline
{
  const SomnoBreathSignal *signal;
  guint8 *kinds; /* of each breath */
  int since;
  float last_stable;
  int last_stable_frame;
};

typedef struct
{
  float sizes[MAX_BREATHS];
  guint8 kinds[MAX_BREATHS];
  guint n_sizes;
} Sample;

SomnoBaseline *
somno_baseline_new (const SomnoBreathSignal *signal)
{
  SomnoBaseline *self = g_new0 (SomnoBaseline, 1);

  self->signal = signal;
  self->kinds = g_new0 (guint8, signal->breaths->len + 1);
  self->last_stable = NAN;
  return self;
}

void
somno_baseline_free (SomnoBaseline *self)
{
  g_free (self->kinds);
  g_free (self);
}

void
somno_baseline_exclude (SomnoBaseline *self, int first, int after)
{
  guint from = somno_breath_signal_find (self->signal, first);
  guint to = somno_breath_signal_find (self->signal, after);

  memset (self->kinds + from, REDUCED, to - from);
  memset (self->kinds + to, RECOVERING,
          somno_breath_signal_find (self->signal, after + RECOVERY) - to);
}

void
somno_baseline_restart (SomnoBaseline *self, int frame)
{
  self->since = frame;
  self->last_stable = NAN;
}

static void
take_breaths (const SomnoBaseline *self, int first, int after, Sample *sample)
{
  guint last = somno_breath_signal_find (self->signal, after);

  sample->n_sizes = 0;
  for (guint i = somno_breath_signal_find (self->signal, MAX (first, self->since));
       i < last && sample->n_sizes < MAX_BREATHS; i++)
    if (self->kinds[i] != REDUCED)
      {
        sample->kinds[sample->n_sizes] = self->kinds[i];
        sample->sizes[sample->n_sizes++] = somno_breath_signal_get_breath (self->signal, i)->size;
      }
}

/* NaN when the breathing is not stable. */
static float
mean_of_stable (const SomnoBreathSignal *signal, const Sample *sample)
{
  double median = somno_median (sample->sizes, sample->n_sizes);
  double tolerance = somno_breath_signal_from_flow (signal, STABLE_TOLERANCE);
  double far_larger = median * somno_breath_signal_from_flow (signal, FAR_LARGER);
  double sum = 0;
  int n_alike = 0;
  int n_far_larger = 0;

  for (guint i = 0; i < sample->n_sizes; i++)
    if (sample->sizes[i] <= median * tolerance && sample->sizes[i] >= median / tolerance)
      {
        sum += sample->sizes[i];
        n_alike++;
      }
    else
      n_far_larger += sample->sizes[i] > far_larger && sample->kinds[i] == ORDINARY;

  if (n_far_larger > FAR_LARGER_SHARE * sample->n_sizes || n_alike < STABLE_SHARE * sample->n_sizes
      || n_alike * signal->period < STABLE_LENGTH)
    return NAN;

  return (float) (sum / n_alike);
}

/* The middle one of the three largest, so that one jolt of the sensor does not count. */
static float
typical_of_largest (Sample *sample)
{
  float largest[N_LARGEST];
  guint n_largest = MIN (N_LARGEST, sample->n_sizes);

  for (guint i = 0; i < n_largest; i++)
    {
      gsize index = somno_argmax (sample->sizes, sample->n_sizes);

      largest[i] = sample->sizes[index];
      sample->sizes[index] = 0;
    }

  return (float) somno_median (largest, n_largest);
}

float
somno_baseline_get (SomnoBaseline *self, int frame)
{
  const SomnoBreathSignal *signal = self->signal;
  Sample sample;
  float size;

  take_breaths (self, frame - BASELINE_WINDOW, frame, &sample);
  if (sample.n_sizes < N_LARGEST)
    take_breaths (self, frame - 3 * BASELINE_WINDOW, frame, &sample);
  if (sample.n_sizes < N_LARGEST)
    take_breaths (self, frame - BASELINE_WINDOW, frame + BASELINE_WINDOW, &sample);

  size = mean_of_stable (signal, &sample);
  if (!isnan (size))
    {
      self->last_stable = size;
      self->last_stable_frame = frame;
      return size;
    }

  size = typical_of_largest (&sample);
  if (frame - self->last_stable_frame < STABLE_MEMORY
      && size <= self->last_stable * somno_breath_signal_from_flow (signal, LARGEST_GASP))
    return fminf (size, self->last_stable * somno_breath_signal_from_flow (signal, GASP_ALLOWANCE));

  return size;
}
