#include "core/measure/somno-co2.h"

#include <string.h>

#include "core/measure/somno-frames.h"
#include "core/measure/somno-measurement.h"
#include "core/signal/somno-stats.h"

#define MMHG_PER_KPA 7.50062
#define MMHG_PER_PERCENT 7.13 /* of dry gas at sea level */

/* A sensor that reads outside these is off, or is being calibrated. */
#define LOWEST_MMHG 15
#define HIGHEST_MMHG 150

#define FRAME_RATE_HZ 10
#define MIN_CAPNOGRAM_RATE_HZ 2

/* Inspired air has next to no CO2, so a capnogram comes down at least this often. */
#define MIN_BREATHS_A_MINUTE 3
#define LONGEST_BREATH_S 10

/* A breath has a plateau when this much of it lies this near to its top. */
#define PLATEAU_SHARE 0.3
#define PLATEAU_LEVEL 0.9

/* A breath's value holds until the next one, and for no longer than this. */
#define HOLDS_S 15

#define MIN_AWAKE_S 60

/* Without a known unit, what reads under 15 cannot be mmHg and is taken for kPa. */
static double
get_mmhg_per_unit (const char *unit, const GArray *frames)
{
  g_autofree char *lower = g_ascii_strdown (unit, -1);

  if (strstr (lower, "kpa") != NULL)
    return MMHG_PER_KPA;
  if (strstr (lower, "hg") != NULL || strstr (lower, "torr") != NULL
      || somno_quantile ((const float *) frames->data, frames->len, 0.9) >= LOWEST_MMHG)
    return 1;
  if (strchr (lower, '%') != NULL)
    return MMHG_PER_PERCENT;

  /* The volts of an input that nobody has calibrated are no pressure. */
  return strchr (lower, 'v') != NULL ? NAN : MMHG_PER_KPA;
}

static gboolean
has_plateau (const float *mmhg, gsize n_frames, float top)
{
  gsize n_level = 0;

  for (gsize i = 0; i < n_frames; i++)
    n_level += mmhg[i] >= PLATEAU_LEVEL * top;
  return (double) n_level >= PLATEAU_SHARE * (double) n_frames;
}

/* Writes the end-tidal values into @trend, and returns the number of breaths, with or without a
 * plateau. */
static guint
follow_breaths (const float *mmhg, gsize n_frames, GArray *trend)
{
  guint n_breaths = 0;

  for (gsize first = 0, after; first < n_frames; first = after + 1)
    {
      float top = 0;

      for (after = first; after < n_frames && mmhg[after] >= LOWEST_MMHG;)
        top = fmaxf (top, mmhg[after++]);
      if (after == first || after - first > (gsize) LONGEST_BREATH_S * FRAME_RATE_HZ)
        continue;

      n_breaths++;
      if (top > HIGHEST_MMHG || !has_plateau (mmhg + first, after - first, top))
        continue;

      for (gsize t = first / FRAME_RATE_HZ; t < MIN (first / FRAME_RATE_HZ + HOLDS_S, trend->len);
           t++)
        g_array_index (trend, float, t) = top;
    }

  return n_breaths;
}

static GArray *
read_channel (SomnoRecording *recording, const SomnoDerivation *source, GError **error)
{
  gboolean may_be_capnogram =
      source->role == SOMNO_ROLE_END_TIDAL_CO2 && source->rate_hz >= MIN_CAPNOGRAM_RATE_HZ;
  guint per_second = may_be_capnogram ? FRAME_RATE_HZ : 1;
  const SomnoFraming framing = { .rate_hz = per_second, .func = somno_frame_median };
  g_autoptr (GArray) frames = somno_frames_read (source, recording, &framing, NULL, error);
  GArray *trend;
  float *mmhg;
  double scale;
  guint n_above = 0;

  if (frames == NULL)
    return NULL;

  mmhg = (float *) frames->data;
  scale =
      get_mmhg_per_unit (somno_recording_get_channel (recording, source->channel)->unit, frames);
  for (guint i = 0; i < frames->len; i++)
    n_above += (mmhg[i] *= (float) scale) >= LOWEST_MMHG;

  trend = g_array_set_size (g_array_new (FALSE, FALSE, sizeof (float)), frames->len / per_second);
  for (guint t = 0; t < trend->len; t++)
    g_array_index (trend, float, t) = NAN;
  if (may_be_capnogram
      && follow_breaths (mmhg, frames->len, trend)
             >= MIN_BREATHS_A_MINUTE * n_above / (60.0 * FRAME_RATE_HZ))
    return trend;

  for (guint t = 0; t < trend->len; t++)
    {
      float value = (float) somno_median (mmhg + (gsize) t * per_second, per_second);

      g_array_index (trend, float, t) = value >= LOWEST_MMHG && value <= HIGHEST_MMHG ? value : NAN;
    }

  return trend;
}

static guint
count_readings (const GArray *trend)
{
  guint n = 0;

  for (guint t = 0; t < trend->len; t++)
    n += !isnan (g_array_index (trend, float, t));
  return n;
}

static gpointer
measure (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
         GError **error)
{
  static const SomnoRole roles[] = { SOMNO_ROLE_TRANSCUTANEOUS_CO2, SOMNO_ROLE_END_TIDAL_CO2 };
  SomnoCo2 best = { g_array_new (FALSE, FALSE, sizeof (float)) };

  for (guint r = 0; r < G_N_ELEMENTS (roles); r++)
    {
      g_autoptr (GArray) sources = somno_derivations_find (recording, roles[r]);

      for (guint i = 0; i < sources->len; i++)
        {
          const SomnoDerivation *source = &g_array_index (sources, SomnoDerivation, i);
          g_autoptr (GArray) trend = read_channel (recording, source, error);

          if (trend != NULL && best.mmhg->len > 0
              && count_readings (trend) <= count_readings (best.mmhg))
            continue;

          g_array_unref (best.mmhg);
          if (trend == NULL)
            return NULL;
          best = (SomnoCo2){ g_steal_pointer (&trend), *source };
        }
    }

  return g_atomic_rc_box_dup (sizeof best, &best);
}

static void
clear (gpointer co2)
{
  g_array_unref (((SomnoCo2 *) co2)->mmhg);
}

SomnoCo2 *
somno_co2_measure (SomnoRecording *recording, GError **error)
{
  static const SomnoMeasurement kind = { "co2", measure, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, NULL, error);
}

void
somno_co2_unref (SomnoCo2 *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

double
somno_co2_get_awake (const GArray *co2_mmhg, const SomnoScoring *staged,
                     const SomnoScoring *positioned)
{
  g_autoptr (GArray) awake = g_array_new (FALSE, FALSE, sizeof (float));
  g_autoptr (GArray) supine = g_array_new (FALSE, FALSE, sizeof (float));
  SomnoPosition position = SOMNO_POSITION_UNKNOWN;
  const GArray *chosen;
  guint next = 0;

  for (guint t = 0; t < co2_mmhg->len; t++)
    {
      SomnoStage stage = somno_scoring_get_stage_at (staged, t * SOMNO_SECOND);
      float value = g_array_index (co2_mmhg, float, t);

      if (somno_stage_is_sleep (stage))
        break;

      for (; next < positioned->events->len; next++)
        {
          const SomnoEvent *event = somno_scoring_get_event (positioned, next);

          if (event->span.start > t * SOMNO_SECOND)
            break;
          if (event->type == SOMNO_EVENT_POSITION && somno_event_counts (event))
            position = somno_position_from_string (event->text);
        }

      if (stage == SOMNO_STAGE_W && !isnan (value))
        g_array_append_val (awake, value);
      if (stage == SOMNO_STAGE_W && !isnan (value) && position == SOMNO_POSITION_SUPINE)
        g_array_append_val (supine, value);
    }

  chosen = supine->len >= MIN_AWAKE_S ? supine : awake;
  return chosen->len >= MIN_AWAKE_S ? somno_median ((const float *) chosen->data, chosen->len)
                                    : NAN;
}
