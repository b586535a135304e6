/* Rapid eye movements: sharp deflections that go opposite ways in the two EOG channels. Brain
 * activity and blinks reach both channels alike, and cancel in their difference. */

#include "core/measure/patterns/somno-pattern-rules.h"

#define BAND_LOW_HZ 0.3
#define BAND_HIGH_HZ 6

/* The gaze moves this far within this time. Slow eye movements take several times as long. */
#define STEP_S 0.12
#define MIN_STEP_UV 22
#define MAX_STEP_UV 500
#define MAX_DEFLECTION_S 0.5

/* Each channel carries at least this share of the step. */
#define MIN_SHARE 0.2

/* One channel cannot tell an eye from the brain behind it, so it has to show more. */
#define MIN_LONE_STEP_UV 70

/* Eyes rest after a movement, where a wave of the brain swings back at once. */
#define REST_S 0.15
#define MIN_HELD_UV 25

typedef struct
{
  const float *left;
  const float *right; /* or NULL */
} Eyes;

static inline float
get_gaze_uv (const Eyes *eyes, gsize i)
{
  return eyes->right != NULL ? (eyes->left[i] - eyes->right[i]) / 2 : eyes->left[i];
}

static gboolean
is_rapid_step (const Eyes *eyes, gsize from, gsize to)
{
  float step_uv = get_gaze_uv (eyes, to) - get_gaze_uv (eyes, from);
  float left_share;

  if (eyes->right == NULL)
    return fabsf (step_uv) > MIN_LONE_STEP_UV;

  left_share = (eyes->left[to] - eyes->left[from]) / (2 * step_uv);
  return fabsf (step_uv) > MIN_STEP_UV && left_share > MIN_SHARE && left_share < 1 - MIN_SHARE;
}

/* Widens a step to the whole deflection: for as long as the gaze keeps half of @speed. */
static void
widen (const Eyes *eyes, gsize n_values, float speed, gsize *first, gsize *last)
{
  while (*first > 0 && (get_gaze_uv (eyes, *first) - get_gaze_uv (eyes, *first - 1)) / speed > 0.5f)
    --*first;

  while (*last + 1 < n_values
         && (get_gaze_uv (eyes, *last + 1) - get_gaze_uv (eyes, *last)) / speed > 0.5f)
    ++*last;
}

static gboolean
is_eye_movement (const Eyes *eyes, const SomnoStretch *stretch, gsize first, gsize last)
{
  gsize rest = somno_stretch_count (stretch, REST_S);
  float moved_uv = get_gaze_uv (eyes, last) - get_gaze_uv (eyes, first);
  float held_uv;

  if (first < rest || last + rest >= stretch->n_values)
    return FALSE;

  held_uv = get_gaze_uv (eyes, last + rest) - get_gaze_uv (eyes, first - rest);
  return last - first < somno_stretch_count (stretch, MAX_DEFLECTION_S)
         && fabsf (moved_uv) < MAX_STEP_UV && copysignf (1, moved_uv) * held_uv > MIN_HELD_UV;
}

void
somno_find_rapid_eye_movements (const SomnoStretch *left, const SomnoStretch *right, GArray *events)
{
  g_autofree float *left_band = somno_stretch_get_band (left, 2, BAND_LOW_HZ, BAND_HIGH_HZ);
  g_autofree float *right_band =
      right != NULL ? somno_stretch_get_band (right, 2, BAND_LOW_HZ, BAND_HIGH_HZ) : NULL;
  Eyes eyes = { left_band, right_band };
  gsize step = somno_stretch_count (left, STEP_S);

  for (gsize i = 0; i + step < left->n_values; i++)
    if (is_rapid_step (&eyes, i, i + step))
      {
        gsize first = i, last = i + step;
        float speed = (get_gaze_uv (&eyes, last) - get_gaze_uv (&eyes, first)) / step;

        widen (&eyes, left->n_values, speed, &first, &last);
        if (is_eye_movement (&eyes, left, first, last))
          somno_pattern_add (events, SOMNO_EVENT_RAPID_EYE_MOVEMENT, left, first, last + 1);

        i = last + somno_stretch_count (left, REST_S);
      }
}
