#include "core/detect/somno-eeg-shifts.h"

#include "core/base/somno-parallel.h"
#include "core/base/somno-vectorised.h"
#include "core/signal/somno-fft.h"
#include "core/signal/somno-stats.h"

/* Spectra of one second, so that a bin is 1 Hz wide, four times a second. */
#define RATE_HZ 4
#define FRAMES(seconds) ((int) ((seconds) *RATE_HZ))

/* The background is that of the 10 s before; but a lull in those does not lower it. */
#define RECENT_BACKGROUND FRAMES (10)
#define BACKGROUND FRAMES (20)
#define BACKGROUND_GAP FRAMES (1)
#define MIN_BACKGROUND FRAMES (5)
#define SMOOTHING_REACH FRAMES (0.5)
#define LONGEST_DIP FRAMES (0.75)
#define LONGEST_SHIFT FRAMES (30)

/* A shift goes on while it keeps this share of the gain that starts one. */
#define HOLDING_SHARE 0.8f

/* A faint shift has this share of the gain of a full one. */
#define FAINT_SHARE 0.7f

/* The EEG is faster when a band has grown this many times as much as the slow waves. */
#define MIN_GAIN_OVER_DELTA 2
#define FASTER_PART FRAMES (3)

/* A frame at the edge of a shift has this share of its power when half of its window is inside. */
#define EDGE_SHARE 0.4

#define FLAT_UV2 0.01f
#define MIN_LOST (10 * SOMNO_SECOND)

enum
{
  DELTA = SOMNO_N_SHIFT_BANDS,
  SPINDLE,
  N_BANDS
};

/* Alpha and the fast band keep a bin's distance from spindles, which leak that far. */
static const struct
{
  guint low_hz;
  guint high_hz;
  float min_gain;
} bands[N_BANDS] = {
  [SOMNO_SHIFT_THETA] = { 5, 7, 5 },
  [SOMNO_SHIFT_ALPHA] = { 8, 10, 4 },
  [SOMNO_SHIFT_FAST] = { 17, 30, 2.6f },
  [SPINDLE] = { 12, 16 },
  [DELTA] = { 1, 3 },
};

typedef struct
{
  SomnoFft *fft; /* made when its worker first has work */
  guint length;
  const float *window;
} Spectra;

typedef struct
{
  const float *power; /* [n_frames][N_BANDS], in µV² */
  int n_frames;
  float background[N_BANDS];
} Scan;

SOMNO_VECTORISED static void
measure_bands (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  Spectra *spectra = data;
  const float complex *bins;
  float *windowed;
  float mean = 0;

  if (spectra->fft == NULL)
    spectra->fft = somno_fft_new_real (spectra->length);
  windowed = somno_fft_get_samples (spectra->fft);
  bins = somno_fft_get_bins (spectra->fft);

#pragma omp simd reduction(+ : mean)
  for (gsize i = 0; i < n_samples; i++)
    mean += samples[i];

  mean /= (float) n_samples;
#pragma omp simd
  for (gsize i = 0; i < n_samples; i++)
    windowed[i] = (samples[i] - mean) * spectra->window[i];

  somno_fft_forward (spectra->fft);
  for (guint band = 0; band < N_BANDS; band++)
    {
      float sum = 0;

      for (gsize hz = bands[band].low_hz; hz <= MIN (bands[band].high_hz, n_samples / 2); hz++)
        sum += crealf (bins[hz]) * crealf (bins[hz]) + cimagf (bins[hz]) * cimagf (bins[hz]);
      frame[band] = sum;
    }
}

static GArray *
read_power (const SomnoDerivation *source, SomnoRecording *recording, SomnoSpan span,
            const SomnoProgress *progress, GError **error)
{
  guint length = (guint) lround (source->rate_hz);
  g_autofree float *window = g_new (float, length);
  Spectra spectra[SOMNO_MAX_WORKERS];
  gpointer tools[SOMNO_MAX_WORKERS];
  SomnoFraming framing = { RATE_HZ, measure_bands, tools, N_BANDS, length, span };
  GArray *power;

  /* A Hann window, scaled so that the bins of a band add up to its variance. */
  for (guint i = 0; i < length; i++)
    window[i] = (float) (pow (sin (G_PI * i / length), 2) * sqrt (16.0 / 3) / length);

  for (guint i = 0; i < SOMNO_MAX_WORKERS; i++)
    {
      spectra[i] = (Spectra){ NULL, length, window };
      tools[i] = &spectra[i];
    }

  power = somno_frames_read (source, recording, &framing, progress, error);
  for (guint i = 0; i < SOMNO_MAX_WORKERS; i++)
    g_clear_pointer (&spectra[i].fft, somno_fft_free);

  return power;
}

static const float *
get_frame (const Scan *scan, int frame)
{
  return scan->power + (gsize) CLAMP (frame, 0, scan->n_frames - 1) * N_BANDS;
}

static gboolean
is_live (const float *frame)
{
  return frame[DELTA] + frame[SOMNO_SHIFT_THETA] + frame[SOMNO_SHIFT_ALPHA] > FLAT_UV2;
}

static void
measure_background (Scan *scan, int frame)
{
  for (guint band = 0; band <= DELTA; band++)
    {
      float powers[BACKGROUND];
      gsize n_powers = 0;
      gsize n_recent;

      for (int i = MAX (frame - BACKGROUND_GAP - BACKGROUND, 0); i < frame - BACKGROUND_GAP; i += 2)
        if (is_live (get_frame (scan, i)))
          powers[n_powers++] = get_frame (scan, i)[band];

      n_recent = MIN (n_powers, RECENT_BACKGROUND / 2);
      scan->background[band] =
          n_powers >= MIN_BACKGROUND / 2
              ? (float) fmax (somno_median (powers, n_powers),
                              somno_median (powers + n_powers - n_recent, n_recent))
              : NAN;
    }
}

/* The power of @band, less what belongs to the waves of sleep: a spindle lends some to its
 * neighbours, and a K-complex or slow wave to theta and alpha. */
static float
get_waking_power (const Scan *scan, int frame, SomnoShiftBand band)
{
  const float *power = get_frame (scan, frame);

  if (band == SOMNO_SHIFT_THETA)
    return power[band] > power[DELTA] ? power[band] : MIN (power[band], scan->background[band]);
  if (band == SOMNO_SHIFT_ALPHA)
    return power[band] > 1.2f * power[SPINDLE] && power[band] > 0.5f * power[SOMNO_SHIFT_THETA]
               ? power[band]
               : MIN (power[band], scan->background[band]);

  return MAX (power[band] - 0.05f * power[SPINDLE], 0);
}

/* The gain of @band over a second or so, as a share of that which makes a shift. */
static float
get_strength (const Scan *scan, int frame, SomnoShiftBand band)
{
  float sum = 0;

  for (int i = frame - SMOOTHING_REACH; i <= frame + SMOOTHING_REACH; i++)
    sum += get_waking_power (scan, i, band);

  return sum / (2 * SMOOTHING_REACH + 1) / (scan->background[band] * bands[band].min_gain);
}

static gboolean
is_shifted (const Scan *scan, int frame, float min_strength)
{
  for (SomnoShiftBand band = 0; band < SOMNO_N_SHIFT_BANDS; band++)
    if (get_strength (scan, frame, band) >= min_strength)
      return TRUE;

  return FALSE;
}

static int
find_end (const Scan *scan, int first, float strength)
{
  int after = first + 1;

  for (int i = after; i < MIN (first + LONGEST_SHIFT, scan->n_frames) && i - after <= LONGEST_DIP;
       i++)
    if (is_shifted (scan, i, HOLDING_SHARE * strength))
      after = i + 1;

  return after;
}

/* An arousal often begins with a K-complex, so any 3 s of the shift may show that it is faster. */
static gboolean
turns_faster (const Scan *scan, int first, int after)
{
  int length = MIN (FASTER_PART, after - first);

  for (int start = first; start + length <= after; start++)
    for (SomnoShiftBand band = 0; band < SOMNO_N_SHIFT_BANDS; band++)
      {
        int n_faster = 0;

        for (int i = start; i < start + length; i++)
          n_faster +=
              get_waking_power (scan, i, band) / scan->background[band]
              >= fmaxf (FAINT_SHARE * bands[band].min_gain,
                        MIN_GAIN_OVER_DELTA * get_frame (scan, i)[DELTA] / scan->background[DELTA]);
        if (2 * n_faster > length)
          return TRUE;
      }

  return FALSE;
}

/* Windows and smoothing widen a shift, the more the stronger it is. This takes its own edges. */
static SomnoEegShift
describe_shift (const Scan *scan, int first, float strength)
{
  int after = find_end (scan, first, strength);
  float strengths[SOMNO_N_SHIFT_BANDS][LONGEST_SHIFT];
  float joint[LONGEST_SHIFT] = { 0 };
  float typical[SOMNO_N_SHIFT_BANDS];
  SomnoEegShift shift = { 0 };
  int start = 0;
  int end = after - first;
  double edge;

  for (SomnoShiftBand band = 0; band < SOMNO_N_SHIFT_BANDS; band++)
    for (int i = 0; i < end; i++)
      {
        strengths[band][i] = get_waking_power (scan, first + i, band)
                             / (scan->background[band] * bands[band].min_gain);
        joint[i] = fmaxf (joint[i], strengths[band][i]);
      }

  edge = fmax (EDGE_SHARE * somno_median (joint, end), HOLDING_SHARE * strength);
  while (start + 1 < end && joint[start] < edge)
    start++;
  while (start + 1 < end && joint[end - 1] < edge)
    end--;

  for (SomnoShiftBand band = 0; band < SOMNO_N_SHIFT_BANDS; band++)
    typical[band] = fmaxf ((float) somno_median (strengths[band] + start, end - start), 0);

  shift.span = somno_frames_span (first + start, first + end, RATE_HZ);
  shift.band = (SomnoShiftBand) somno_argmax (typical, SOMNO_N_SHIFT_BANDS);
  shift.gain = typical[shift.band] * bands[shift.band].min_gain;
  shift.is_faint = typical[shift.band] < 1;
  shift.margin =
      typical[shift.band] >= FAINT_SHARE ? somno_margin (typical[shift.band], 1, 2.2) : -1;

  shift.among_slow_waves = !turns_faster (scan, first + start, first + end);
  return shift;
}

static void
find_lost (const Scan *scan, GArray *lost)
{
  for (int start = 0, end; start < scan->n_frames; start = end + 1)
    {
      SomnoSpan span;

      for (end = start; end < scan->n_frames && !is_live (get_frame (scan, end));)
        end++;

      span = somno_frames_span (start, end, RATE_HZ);
      if (somno_span_length (span) >= MIN_LOST || end - start == scan->n_frames)
        somno_spans_add (lost, span);
    }
}

GArray *
somno_eeg_shifts_find (const SomnoDerivation *source, SomnoRecording *recording, SomnoSpan span,
                       GArray *lost, const SomnoProgress *progress, GError **error)
{
  g_autoptr (GArray) power = read_power (source, recording, span, progress, error);
  int measured_until = 0;
  GArray *shifts;
  Scan scan;

  if (power == NULL)
    return NULL;

  scan = (Scan){ (const float *) power->data, (int) (power->len / N_BANDS) };
  shifts = g_array_new (FALSE, FALSE, sizeof (SomnoEegShift));
  if (lost != NULL)
    find_lost (&scan, lost);

  for (int frame = 0; frame < scan.n_frames; frame++)
    {
      SomnoEegShift shift;
      int after, full;

      if (frame >= measured_until)
        {
          measure_background (&scan, frame);
          measured_until = frame + FRAMES (2);
        }
      if (!is_shifted (&scan, frame, FAINT_SHARE))
        continue;

      /* A faint shift may be only the start of a full one. */
      after = find_end (&scan, frame, FAINT_SHARE);
      for (full = frame; full < after && !is_shifted (&scan, full, 1);)
        full++;
      shift = describe_shift (&scan, full < after ? full : frame, full < after ? 1 : FAINT_SHARE);
      frame = full < after ? find_end (&scan, full, 1) : after;

      shift.span = (SomnoSpan){ span.start + shift.span.start, span.start + shift.span.end };
      if (shift.margin >= 0)
        g_array_append_val (shifts, shift);
    }

  return shifts;
}
