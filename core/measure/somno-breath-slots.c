#include "core/measure/somno-breath-slots.h"

#include "core/signal/somno-stats.h"

/* A rest of more than this is no part of the breath before it. */
#define LONGEST_REST_PERIODS 0.7

#define WINDOW SOMNO_BREATH_FRAMES (120)
#define MAX_BREATHS 200

/* Ordinary breaths give the baseline when they last this long together. */
#define MIN_ORDINARY SOMNO_BREATH_FRAMES (30)

/* In a run of events only the recoveries are left, which are gasps. The last stable breathing then
 * holds, unless the smaller recoveries show that the sensor's gain has changed since. */
#define RECOVERY_QUANTILE 0.33
#define LARGEST_GASP 3.0f

/* With nothing to go by, breaths below this share of the larger ones are taken for events. */
#define LARGER_QUANTILE 0.9
#define EVENT_SHARE 0.4

#define LARGEST_REACH SOMNO_BREATH_FRAMES (75)
#define LARGEST_AFTER_ALLOWANCE 1.15f

#define STABLE_TOLERANCE 1.2
#define STABLE_SHARE 0.75

typedef struct
{
  float depths[MAX_BREATHS];
  guint n_depths;
  int length;
} Sample;

GArray *
somno_slots_make (const SomnoBreaths *sensor, guint first, guint after)
{
  GArray *slots = g_array_sized_new (FALSE, FALSE, sizeof (SomnoSlot), after - first);

  for (guint i = first; i < after; i++)
    {
      const SomnoBreath *breath = somno_breaths_get (sensor, i);
      int next = i + 1 < after ? somno_breaths_get (sensor, i + 1)->start : breath->end;
      int period = somno_breaths_get_block (sensor, breath->peak)->period;
      gboolean pauses = next - breath->end > LONGEST_REST_PERIODS * period;
      SomnoSlot slot = { breath->start, pauses ? breath->end : next, breath->trough,
                         breath->depth };
      SomnoSlot pause = { breath->end, next, breath->end, 0 };

      g_array_append_val (slots, slot);
      if (pauses)
        g_array_append_val (slots, pause);
    }

  return slots;
}

/* The breaths of at least @least within the window from the slot @index by @step, short of @limit,
 * whose kinds are in the mask @kinds. */
static void
take_sample (Sample *sample, const GArray *slots, int index, int step, int limit, guint kinds,
             double least)
{
  sample->n_depths = 0;
  sample->length = 0;
  for (int i = index; i != limit && sample->n_depths < MAX_BREATHS; i += step)
    {
      const SomnoSlot *slot = somno_slots_get (slots, i);

      if (ABS (slot->start - somno_slots_get (slots, index)->start) > WINDOW)
        break;
      if ((kinds & (1u << slot->kind)) && slot->depth > least)
        {
          sample->depths[sample->n_depths++] = slot->depth;
          sample->length += slot->end - slot->start;
        }
    }
}

static float
get_quantile (const Sample *sample, double fraction)
{
  return (float) somno_quantile (sample->depths, sample->n_depths, fraction);
}

void
somno_baseline_restart (SomnoBaseline *self, const GArray *slots, int index, double paused)
{
  Sample sample;

  take_sample (&sample, slots, index, 1, (int) slots->len, ~0u, 0);
  take_sample (&sample, slots, index, 1, (int) slots->len, ~0u,
               fmin (paused, EVENT_SHARE * get_quantile (&sample, LARGER_QUANTILE)));
  *self = (SomnoBaseline){ index, get_quantile (&sample, 0.5) };
}

float
somno_baseline_follow (SomnoBaseline *self, const GArray *slots, int index)
{
  Sample sample;
  float recovery;

  take_sample (&sample, slots, index - 1, -1, self->since - 1, 1u << SOMNO_SLOT_ORDINARY, 0);
  if (sample.length >= MIN_ORDINARY)
    {
      self->stable = get_quantile (&sample, 0.5);
      return self->stable;
    }

  take_sample (&sample, slots, index - 1, -1, self->since - 1, ~(1u << SOMNO_SLOT_REDUCED), 0);
  recovery = sample.n_depths >= 4 ? get_quantile (&sample, RECOVERY_QUANTILE) : self->stable;
  return fmaxf (fminf (self->stable, recovery), recovery / LARGEST_GASP);
}

/* Two breaths in a row, so that one sigh does not count. */
static float
find_largest (const GArray *slots, int index, int step)
{
  const SomnoSlot *all = somno_slots_get (slots, 0);
  float largest = 0;

  for (int i = index + step; i + step >= 0 && i + step < (int) slots->len
                             && ABS (all[i].start - all[index].start) <= LARGEST_REACH;
       i += step)
    {
      float depth = MIN (all[i].depth, all[i + step].depth);

      largest = MAX (largest, depth);
    }

  return largest;
}

void
somno_slots_use_largest (GArray *slots)
{
  for (int i = 0; i < (int) slots->len; i++)
    somno_slots_get (slots, i)->baseline =
        fminf (find_largest (slots, i, -1), LARGEST_AFTER_ALLOWANCE * find_largest (slots, i, 1));
}

gboolean
somno_slots_are_stable (const GArray *slots, int index)
{
  int length =
      MIN (somno_slots_get (slots, index)->start - somno_slots_get (slots, 0)->start, WINDOW);
  guint n_alike = 0;
  Sample sample;
  float usual;

  take_sample (&sample, slots, index - 1, -1, -1, ~0u, 0);
  usual = get_quantile (&sample, 0.5);
  for (guint i = 0; i < sample.n_depths; i++)
    n_alike += sample.depths[i] <= usual * STABLE_TOLERANCE
               && usual <= sample.depths[i] * STABLE_TOLERANCE;

  return length >= MIN_ORDINARY
         && (double) n_alike * sample.length >= STABLE_SHARE * length * sample.n_depths;
}
