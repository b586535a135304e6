#include "core/detect/somno-breath-signal.h"

#include "core/signal/somno-stats.h"

#define SMOOTHING_HZ 0.8
#define SMOOTHING_ORDER 3
#define FIRST_GUESS_PERIOD SOMNO_BREATH_FRAMES (4.5)
#define SHORTEST_PERIOD SOMNO_BREATH_FRAMES (2.2)
#define LONGEST_PERIOD SOMNO_BREATH_FRAMES (7)
#define LONGEST_BREATH SOMNO_BREATH_FRAMES (10)
#define WINDOW_PERIODS 1.15

#define BLOCK SOMNO_BREATH_FRAMES (30)
#define NEIGHBOURHOOD SOMNO_BREATH_FRAMES (90)

/* A breath rises and falls by this share of the large breaths around it. */
#define BREATH_SHARE 0.22

/* A sensor shows nothing below this share of its usual excursion, or within its own noise. */
#define SILENT_SHARE 0.08
#define SILENT_PRESSURE_SHARE 0.025
#define SILENT_NOISES 2
#define STIR_LEEWAY 3
#define MIN_REVIVAL (60 * SOMNO_SECOND)
#define MIN_PINNED SOMNO_BREATH_FRAMES (5)

/* In noise, few neighbouring waves are alike in both length and size. */
#define RHYTHM_STEP SOMNO_BREATH_FRAMES (60)
#define RHYTHM_BLOCK SOMNO_BREATH_FRAMES (300)
#define RHYTHM_MIN_PAIRS 10
#define UNBROKEN_SHARE 0.3
#define RHYTHM_LENGTH_TOLERANCE 1.25
#define RHYTHM_SIZE_TOLERANCE 1.4
#define NO_RHYTHM 0.25
#define WEAK_RHYTHM 0.45

/* Each window is the end of one block of its own length and the start of the next, so two passes
 * over the signal give the extremes of all of them (van Herk, 1992). */
static void
measure_excursions (SomnoBreathSignal *self, int period)
{
  const float *smooth = self->smooth;
  int reach = (int) lround (WINDOW_PERIODS * period / 2);
  int width = MIN (2 * reach + 1, self->n_frames);
  int n_windows = self->n_frames - width + 1;
  float highs[2 * LONGEST_PERIOD], lows[2 * LONGEST_PERIOD];

  for (int block = 0; block < n_windows && width > 0; block += width)
    {
      float high = -INFINITY, low = INFINITY;

      for (int i = width - 1; i >= 0; i--)
        {
          highs[i] = high = MAX (high, smooth[block + i]);
          lows[i] = low = MIN (low, smooth[block + i]);
        }

      high = -INFINITY, low = INFINITY;
      for (int i = 0; i < MIN (width, n_windows - block); i++)
        {
          high = MAX (high, smooth[block + width - 1 + i]);
          low = MIN (low, smooth[block + width - 1 + i]);
          self->excursion[block + i + width / 2] = MAX (high, highs[i]) - MIN (low, lows[i]);
        }
    }

  /* The frames at the ends take the nearest whole window. */
  for (int frame = 0; frame < width / 2; frame++)
    self->excursion[frame] = self->excursion[width / 2];
  for (int frame = n_windows + width / 2; frame < self->n_frames; frame++)
    self->excursion[frame] = self->excursion[frame - 1];
  for (int frame = 0; frame < self->n_frames; frame++)
    if (isnan (self->raw[frame]))
      self->excursion[frame] = NAN;

  self->period = period;
  self->reach = reach;
}

float
somno_breath_signal_get_swing (const SomnoBreathSignal *self, int frame, int reach)
{
  int first = MAX (frame - reach, 0);
  float high = self->smooth[first];
  float low = high;
  float rise = 0;
  float fall = 0;

  for (int i = first; i <= MIN (frame + reach, self->n_frames - 1); i++)
    {
      high = MAX (high, self->smooth[i]);
      low = MIN (low, self->smooth[i]);
      rise = MAX (rise, self->smooth[i] - low);
      fall = MAX (fall, high - self->smooth[i]);
    }

  return MIN (rise, fall);
}

/* Second differences leave the hiss and little of the breathing. For white noise their median size
 * is 1.65 standard deviations, which is also about the largest swing that smoothing leaves. */
float
somno_breath_signal_get_noise (const SomnoBreathSignal *self, int first, int after)
{
  int start = MAX (first, 1);
  int n_steps = MAX (MIN (after, self->n_frames - 1) - start, 0);
  g_autofree float *steps = g_new (float, n_steps + 1);

  for (int i = 0; i < n_steps; i++)
    steps[i] =
        fabsf (self->raw[start + i - 1] - 2 * self->raw[start + i] + self->raw[start + i + 1]);

  return fmaxf ((float) somno_median (steps, n_steps), 0);
}

float
somno_breath_signal_get_level (const SomnoBreathSignal *self, int first, int after, double fraction)
{
  int start = MAX (first, 0);
  int n_seconds = MAX (MIN (after, self->n_frames) - start, 0) / SOMNO_BREATH_RATE_HZ;
  g_autofree float *levels = g_new (float, n_seconds + 1);

  for (int i = 0; i < n_seconds; i++)
    levels[i] = self->excursion[start + i * SOMNO_BREATH_RATE_HZ];

  return (float) somno_quantile (levels, n_seconds, fraction);
}

/* Dead stretches with only a moment of life between them are one. */
static void
lose (SomnoBreathSignal *self, int first, int after)
{
  SomnoSpan span = somno_breath_span (MAX (first, 0), MIN (after, self->n_frames));

  for (guint i = 0; i < self->lost->len; i++)
    {
      SomnoSpan other = g_array_index (self->lost, SomnoSpan, i);

      if (other.end > span.start - MIN_REVIVAL && other.start < span.end + MIN_REVIVAL)
        span = (SomnoSpan){ MIN (span.start, other.start), MAX (span.end, other.end) };
    }

  somno_spans_add (self->lost, span);
}

/* Gaps, and stretches in which the amplifier is pinned at the end of its range. */
static void
lose_missing (SomnoBreathSignal *self, const SomnoChannel *channel)
{
  double margin = 0.002 * fabs (channel->maximum - channel->minimum);

  for (int start = 0, end; start < self->n_frames; start = end)
    {
      float value = self->raw[start];

      for (end = start + 1; end < self->n_frames; end++)
        if (isnan (value) ? !isnan (self->raw[end]) : self->raw[end] != value)
          break;

      if (isnan (value))
        somno_spans_add (self->lost, somno_breath_span (start, end));
      else if (end - start >= MIN_PINNED
               && (fabs (value - channel->minimum) < margin
                   || fabs (value - channel->maximum) < margin))
        lose (self, start, end);
    }
}

/* Returns: (transfer full): for each block, the excursion below which the sensor shows nothing */
static float *
find_silence_levels (const SomnoBreathSignal *self)
{
  int n_blocks = self->n_frames / BLOCK + 1;
  float *silence = g_new (float, n_blocks);
  g_autofree float *levels = g_new (float, n_blocks);
  double usual;

  for (int block = 0; block < n_blocks; block++)
    {
      int first = MAX (MIN (block * BLOCK, self->n_frames - BLOCK), 0);
      float level = somno_breath_signal_get_level (self, first, first + BLOCK, 0.75);

      silence[block] = SILENT_NOISES * somno_breath_signal_get_noise (self, first, first + BLOCK)
                       + 1e-5f * fabsf (self->smooth[first]);
      levels[block] = level > silence[block] ? level : NAN;
    }

  /* The second term is for a sensor that works for only a small part of the night. */
  usual = fmax (somno_quantile (levels, n_blocks, 0.6), somno_quantile (levels, n_blocks, 0.9) / 4);
  for (int block = 0; block < n_blocks; block++)
    silence[block] = (float) fmax (
        silence[block], usual * (self->exponent > 1 ? SILENT_PRESSURE_SHARE : SILENT_SHARE));

  return silence;
}

static gboolean
is_silent (const SomnoBreathSignal *self, const float *silence, int frame, float leeway)
{
  return !(self->excursion[frame] > leeway * silence[frame / BLOCK]);
}

/* A dead sensor is silent most of the time, and stirs only a little in between. */
static void
lose_silences (SomnoBreathSignal *self, const float *silence)
{
  int longest = MIN (SOMNO_BREATH_FRAMES (SOMNO_LONGEST_APNEA_S), self->n_frames - 1);

  for (int start = 0, end; start < self->n_frames; start = end + 1)
    {
      int n_silent = 0;
      int n_recorded = 0;

      for (end = start; end < self->n_frames && is_silent (self, silence, end, STIR_LEEWAY); end++)
        {
          n_silent += is_silent (self, silence, end, 1);
          n_recorded += !isnan (self->raw[end]);
        }

      if (n_recorded > longest && 2 * n_silent > end - start)
        lose (self, start - self->reach, end + self->reach);
    }
}

static void
find_breaths (SomnoBreathSignal *self, const float *silence)
{
  const float *smooth = self->smooth;
  gboolean rising = FALSE;
  int extreme = 0;
  float trough = 0;
  float turn = 0;

  for (int frame = 0; frame < self->n_frames; frame++)
    {
      float change = smooth[frame] - smooth[extreme];

      if (frame % BLOCK == 0)
        turn = fmaxf (silence[frame / BLOCK],
                      BREATH_SHARE / self->exponent
                          * somno_breath_signal_get_level (self, frame - NEIGHBOURHOOD,
                                                           frame + BLOCK + NEIGHBOURHOOD, 0.9));

      if (rising ? change > 0 : change < 0)
        extreme = frame;
      else if (fabsf (change) > turn)
        {
          SomnoBreath breath = { extreme, smooth[extreme] - trough };

          if (rising)
            g_array_append_val (self->breaths, breath);
          trough = smooth[extreme];
          rising = !rising;
          extreme = frame;
        }
    }
}

static int
get_period_before (const SomnoBreathSignal *self, guint breath)
{
  return somno_breath_signal_get_breath (self, breath)->peak
         - somno_breath_signal_get_breath (self, breath - 1)->peak;
}

static gboolean
are_alike (double a, double b, double tolerance)
{
  return a <= b * tolerance && b <= a * tolerance;
}

/* The share of neighbouring breaths that are alike; NaN when there are too few, or when deep
 * drops of flow break up the rhythm. */
static double
measure_rhythm (const SomnoBreathSignal *self, int first, int after)
{
  double size_tolerance = somno_breath_signal_from_flow (self, RHYTHM_SIZE_TOLERANCE);
  guint last = somno_breath_signal_find (self, after);
  guint n_pairs = 0;
  guint n_alike = 0;

  if (!(somno_breath_signal_get_level (self, first, after, 0.2)
        > UNBROKEN_SHARE * somno_breath_signal_get_level (self, first, after, 0.9)))
    return NAN;

  for (guint i = somno_breath_signal_find (self, first) + 2; i < last; i++)
    {
      int a = get_period_before (self, i - 1);
      int b = get_period_before (self, i);

      n_pairs++;
      n_alike += MAX (a, b) <= LONGEST_BREATH && are_alike (a, b, RHYTHM_LENGTH_TOLERANCE)
                 && are_alike (somno_breath_signal_get_breath (self, i - 1)->size,
                               somno_breath_signal_get_breath (self, i)->size, size_tolerance);
    }

  return n_pairs >= RHYTHM_MIN_PAIRS ? (double) n_alike / n_pairs : NAN;
}

/* A loose sensor picks up draughts and drift, which look like breaths but keep no time. A stretch
 * of weak rhythm is lost when on the whole it has none. */
static void
lose_arrhythmic (SomnoBreathSignal *self)
{
  for (int start = 0, end; start < self->n_frames; start = end + RHYTHM_STEP)
    {
      double sum = 0;

      for (end = start; end < self->n_frames + RHYTHM_STEP; end += RHYTHM_STEP)
        {
          double rhythm = measure_rhythm (self, end - RHYTHM_BLOCK / 2, end + RHYTHM_BLOCK / 2);

          if (!(rhythm < WEAK_RHYTHM))
            break;
          sum += rhythm;
        }

      if (sum * RHYTHM_STEP < NO_RHYTHM * (end - start))
        lose (self, start - 3 * RHYTHM_STEP / 2, end + RHYTHM_STEP / 2);
    }
}

static int
find_usual_period (const SomnoBreathSignal *self)
{
  g_autofree float *periods = g_new (float, self->breaths->len + 1);
  gsize n_periods = 0;

  for (guint i = 1; i < self->breaths->len; i++)
    {
      int peak = somno_breath_signal_get_breath (self, i)->peak;
      int period = get_period_before (self, i);

      if (period <= LONGEST_BREATH
          && somno_breath_signal_works (self, somno_breath_span (peak - period, peak)))
        periods[n_periods++] = (float) period;
    }

  if (n_periods == 0)
    return FIRST_GUESS_PERIOD;

  return (int) fmax (SHORTEST_PERIOD, fmin (somno_median (periods, n_periods), LONGEST_PERIOD));
}

static void
size_breaths (SomnoBreathSignal *self)
{
  SomnoBreath *breaths = (SomnoBreath *) self->breaths->data;
  guint n_kept = 0;

  for (guint i = 0; i < self->lost->len; i++)
    {
      SomnoSpan lost = g_array_index (self->lost, SomnoSpan, i);

      for (int frame = somno_breath_frame_at (lost.start);
           frame < somno_breath_frame_at (lost.end);)
        self->excursion[frame++] = NAN;
    }

  for (guint i = 0; i < self->breaths->len; i++)
    if (!isnan (self->excursion[breaths[i].peak]))
      breaths[n_kept++] = (SomnoBreath){ breaths[i].peak, self->excursion[breaths[i].peak] };

  g_array_set_size (self->breaths, n_kept);
}

static void
smooth_frames (SomnoBreathSignal *self)
{
  SomnoFilter filter = { 0 };

  self->smooth = g_memdup2 (self->raw, (self->n_frames + 1) * sizeof (float));
  if (!somno_bridge_gaps (self->smooth, self->n_frames))
    memset (self->smooth, 0, (self->n_frames + 1) * sizeof (float));

  somno_filter_add_low_pass (&filter, SMOOTHING_ORDER, SMOOTHING_HZ, SOMNO_BREATH_RATE_HZ);
  somno_filter_apply_zero_phase (&filter, self->smooth, self->n_frames);
}

/* Some systems export the cannula's pressure a second time, as "Airflow". */
static gboolean
measures_pressure (const SomnoChannel *channel)
{
  static const char *const units[] = { "cmh2o", "mmh2o", "mbar", "hpa", "pa", "mmhg", NULL };
  g_autofree char *unit = g_ascii_strdown (channel->unit, -1);

  return g_strv_contains (units, unit);
}

SomnoBreathSignal *
somno_breath_signal_read (const SomnoDerivation *source, SomnoRecording *recording,
                          const SomnoProgress *progress, GError **error)
{
  const SomnoFraming framing = { .rate_hz = SOMNO_BREATH_RATE_HZ, .func = somno_frame_mean };
  const SomnoChannel *channel = somno_recording_get_channel (recording, source->channel);
  GArray *frames = somno_frames_read (source, recording, &framing, progress, error);
  g_autofree float *silence = NULL;
  SomnoBreathSignal *self;

  if (frames == NULL)
    return NULL;

  self = g_new0 (SomnoBreathSignal, 1);
  self->source = *source;
  if (source->role == SOMNO_ROLE_FLOW && measures_pressure (channel))
    self->source.role = SOMNO_ROLE_NASAL_PRESSURE;
  self->exponent = self->source.role == SOMNO_ROLE_NASAL_PRESSURE ? 2 : 1;
  self->n_frames = (int) frames->len;
  self->raw = (float *) g_array_free (frames, FALSE);
  self->excursion = g_new (float, self->n_frames + 1);
  self->breaths = g_array_new (FALSE, FALSE, sizeof (SomnoBreath));
  self->lost = somno_spans_new ();

  smooth_frames (self);
  measure_excursions (self, FIRST_GUESS_PERIOD);
  silence = find_silence_levels (self);
  lose_missing (self, channel);
  lose_silences (self, silence);
  find_breaths (self, silence);
  lose_arrhythmic (self);
  measure_excursions (self, find_usual_period (self));
  size_breaths (self);
  return self;
}

void
somno_breath_signal_free (SomnoBreathSignal *self)
{
  g_free (self->raw);
  g_free (self->smooth);
  g_free (self->excursion);
  g_array_unref (self->breaths);
  g_array_unref (self->lost);
  g_free (self);
}

gboolean
somno_breath_signal_works (const SomnoBreathSignal *self, SomnoSpan span)
{
  return somno_spans_overlap (self->lost, span) == 0;
}

gboolean
somno_breath_signal_ever_works (const SomnoBreathSignal *self)
{
  return self->breaths->len >= 3;
}

guint
somno_breath_signal_find (const SomnoBreathSignal *self, int frame)
{
  guint low = 0;
  guint high = self->breaths->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (somno_breath_signal_get_breath (self, middle)->peak < frame)
        low = middle + 1;
      else
        high = middle;
    }

  return low;
}
