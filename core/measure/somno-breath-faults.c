#include "core/measure/somno-breath-faults.h"

#include "core/base/somno-spans.h"
#include "core/signal/somno-stats.h"

/* A sensor is silent while its breaths are below this share of its usual flow, or near its noise.
 */
#define SILENT_FLOW 0.12
#define SILENT_PRESSURE_FLOW 0.2
#define SILENT_NOISES 2
#define MIN_REVIVAL SOMNO_MINUTE
#define MIN_BREATHS 3

/* In noise, few neighbouring waves are alike in both length and size. */
#define RHYTHM_STEP SOMNO_BREATH_FRAMES (60)
#define RHYTHM_REACH SOMNO_BREATH_FRAMES (150)
#define RHYTHM_MIN_PAIRS 10
#define RHYTHM_LENGTH_TOLERANCE 1.25
#define RHYTHM_DEPTH_TOLERANCE 1.4
#define NO_RHYTHM 0.25
#define WEAK_RHYTHM 0.45
#define STEADY_RHYTHM 0.55

/* Waves of less than this share of the larger ones are left out of a rhythm. Those that remain
 * must fill this much of the time, or pauses have broken it up. */
#define MINOR_WAVE 0.3
#define UNBROKEN_SHARE 0.8

/* A silence is the sensor's when it lasts this long while another flow sensor keeps this share of
 * its flow; or this long at no cost in oxygen, while the belts go on. */
#define BELIED_BY_FLOW (45 * SOMNO_SECOND)
#define BELIED_BY_OXYGEN SOMNO_MINUTE
#define BREATHING_SHARE 0.6
#define HARMLESS_FALL_PCT 2
#define OXIMETER_LAG_S 30

typedef struct
{
  double alike;  /* the share of neighbouring breaths that are; NaN when there are too few */
  double filled; /* the share of the time that has breaths */
} Rhythm;

/* Dead stretches with only a moment of life between them are one. */
static void
lose (SomnoBreaths *self, SomnoSpan span)
{
  SomnoSpan whole = somno_breath_span (0, self->n_frames);

  for (guint i = 0; i < self->lost->len; i++)
    {
      SomnoSpan other = g_array_index (self->lost, SomnoSpan, i);

      if (other.end > span.start - MIN_REVIVAL && other.start < span.end + MIN_REVIVAL)
        span = (SomnoSpan){ MIN (span.start, other.start), MAX (span.end, other.end) };
    }

  somno_spans_add (self->lost, (SomnoSpan){ MAX (span.start, 0), MIN (span.end, whole.end) });
}

static void
drop_lost_breaths (SomnoBreaths *self)
{
  SomnoBreath *breaths = (SomnoBreath *) self->breaths->data;
  guint n_kept = 0;

  for (guint i = 0; i < self->breaths->len; i++)
    if (somno_breaths_work (self, somno_breath_span (breaths[i].peak, breaths[i].peak + 1)))
      breaths[n_kept++] = breaths[i];

  if (n_kept < MIN_BREATHS && self->n_frames > 0)
    somno_spans_add (self->lost, somno_breath_span (0, self->n_frames));
  g_array_set_size (self->breaths, n_kept < MIN_BREATHS ? 0 : n_kept);
}

static gboolean
are_alike (double a, double b, double tolerance)
{
  return a <= b * tolerance && b <= a * tolerance;
}

static Rhythm
measure_rhythm (const SomnoBreaths *self, int first, int after)
{
  double least = somno_breaths_get_size (self, somno_breath_span (first, after), 0.9)
                 * pow (MINOR_WAVE, self->exponent);
  guint until = somno_breaths_search (self, after);
  const SomnoBreath *last = NULL;
  int last_length = 0;
  int filled = 0;
  guint n_pairs = 0;
  guint n_alike = 0;

  for (guint i = somno_breaths_search (self, first); i < until; i++)
    {
      const SomnoBreath *breath = somno_breaths_get (self, i);
      int length = last != NULL ? breath->start - last->start : 0;
      int longest =
          MAX (2 * somno_breaths_get_block (self, breath->peak)->period, SOMNO_BREATH_FRAMES (10));

      if (breath->size < least)
        continue;

      filled += length <= longest ? length : 0;
      if (last != NULL && last_length > 0)
        {
          n_pairs++;
          n_alike += are_alike (length, last_length, RHYTHM_LENGTH_TOLERANCE)
                     && are_alike (breath->depth, last->depth, RHYTHM_DEPTH_TOLERANCE);
        }
      last = breath;
      last_length = length;
    }

  return (Rhythm){ n_pairs >= RHYTHM_MIN_PAIRS ? (double) n_alike / n_pairs : NAN,
                   (double) filled / MAX (MIN (after, self->n_frames) - MAX (first, 0), 1) };
}

/* The second term is for a sensor that works for only a small part of the night. */
static double
find_usual_size (const SomnoBreaths *self)
{
  int n_blocks = self->n_frames / SOMNO_BREATH_BLOCK + 1;
  g_autofree float *sizes = g_new (float, n_blocks);

  for (int i = 0; i < n_blocks; i++)
    sizes[i] = somno_breaths_get_size (
        self, somno_breath_span (i * SOMNO_BREATH_BLOCK, (i + 1) * SOMNO_BREATH_BLOCK), 0.75);

  return fmax (somno_quantile (sizes, n_blocks, 0.6), somno_quantile (sizes, n_blocks, 0.9) / 4);
}

/* Small breaths that keep time are the patient's, unless they keep that of the heart. */
static gboolean
is_quiet_breathing (const SomnoBreaths *self, int first, int after)
{
  Rhythm rhythm = measure_rhythm (self, first, after);
  guint n_breaths = somno_breaths_search (self, after) - somno_breaths_search (self, first);
  int outside = first > 0 ? first - 3 * SOMNO_BREATH_BLOCK : after + 3 * SOMNO_BREATH_BLOCK;

  return rhythm.alike >= STEADY_RHYTHM && rhythm.filled >= UNBROKEN_SHARE
         && n_breaths * somno_breaths_get_block (self, outside)->period < 2.0 * (after - first);
}

/* Returns: (transfer full) (element-type SomnoSpan): those of at least @least, in order */
static GArray *
find_silences (const SomnoBreaths *self, SomnoTime least)
{
  GArray *silences = somno_spans_new ();
  double quiet = find_usual_size (self)
                 * pow (self->exponent > 1 ? SILENT_PRESSURE_FLOW : SILENT_FLOW, self->exponent);
  int since = 0;

  for (guint i = 0; i <= self->breaths->len; i++)
    {
      const SomnoBreath *breath = i < self->breaths->len ? somno_breaths_get (self, i) : NULL;
      int until = breath != NULL ? breath->start : self->n_frames;
      SomnoSpan span = somno_breath_span (since, until);

      if (breath != NULL
          && breath->size
                 < fmax (quiet, SILENT_NOISES * somno_breaths_get_block (self, until)->noise))
        continue;

      if (somno_span_length (span) - somno_spans_overlap (self->lost, span) >= least
          && !is_quiet_breathing (self, since, until))
        g_array_append_val (silences, span);
      since = breath != NULL ? breath->end : until;
    }

  return silences;
}

/* A loose sensor picks up draughts and drift, which look like breaths but keep no time. A stretch
 * of weak rhythm is lost when on the whole it has none. */
static void
lose_arrhythmic (SomnoBreaths *self)
{
  for (int start = 0, end; start < self->n_frames; start = end + RHYTHM_STEP)
    {
      double sum = 0;

      for (end = start; end < self->n_frames + RHYTHM_STEP; end += RHYTHM_STEP)
        {
          Rhythm rhythm = measure_rhythm (self, end - RHYTHM_REACH, end + RHYTHM_REACH);

          if (!(rhythm.alike < WEAK_RHYTHM && rhythm.filled >= UNBROKEN_SHARE))
            break;
          sum += rhythm.alike;
        }

      if (sum * RHYTHM_STEP < NO_RHYTHM * (end - start))
        lose (self, somno_breath_span (start - RHYTHM_REACH, end - RHYTHM_STEP + RHYTHM_REACH));
    }
}

void
somno_breath_faults_find (SomnoBreaths *sensor, const GArray *known)
{
  g_autoptr (GArray) silences = find_silences (sensor, SOMNO_LONGEST_APNEA_S * SOMNO_SECOND);

  for (guint i = 0; i < silences->len; i++)
    lose (sensor, g_array_index (silences, SomnoSpan, i));
  lose_arrhythmic (sensor);
  for (guint i = 0; i < known->len; i++)
    somno_spans_add (sensor->lost, g_array_index (known, SomnoSpan, i));
  drop_lost_breaths (sensor);
}

/* Beside a flow sensor, only another that senses air counts: belts go on in an obstruction. */
static gboolean
any_breathes (const GPtrArray *sensors, const SomnoBreaths *except, SomnoSpan span)
{
  for (guint i = 0; i < sensors->len; i++)
    if (sensors->pdata[i] != except
        && (except == NULL || somno_breaths_show_air (sensors->pdata[i]))
        && somno_breaths_get_share (sensors->pdata[i], span) >= BREATHING_SHARE)
      return TRUE;

  return FALSE;
}

static gboolean
is_harmless (const GArray *spo2, SomnoSpan span)
{
  gsize after = MIN (span.end / SOMNO_SECOND + OXIMETER_LAG_S, spo2->len);
  gsize first = span.start / SOMNO_SECOND;
  float highest = 0;

  for (gsize t = first; t < after; t++)
    {
      highest = fmaxf (highest, g_array_index (spo2, float, t));
      if (!(highest - g_array_index (spo2, float, t) < HARMLESS_FALL_PCT))
        return FALSE;
    }

  return first < after;
}

void
somno_breath_faults_cross_check (SomnoBreaths *sensor, const GPtrArray *flows,
                                 const GPtrArray *belts, const GArray *spo2)
{
  g_autoptr (GArray) silences = find_silences (sensor, BELIED_BY_FLOW);

  for (guint i = 0; i < silences->len; i++)
    {
      SomnoSpan span = g_array_index (silences, SomnoSpan, i);

      if (any_breathes (flows, sensor, span)
          || (somno_span_length (span) >= BELIED_BY_OXYGEN && any_breathes (belts, NULL, span)
              && is_harmless (spo2, span)))
        somno_spans_add (sensor->lost, span);
    }

  drop_lost_breaths (sensor);
}
