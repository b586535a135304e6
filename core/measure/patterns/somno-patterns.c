#include "core/measure/patterns/somno-patterns.h"

#include "core/base/somno-spans.h"
#include "core/measure/patterns/somno-chin-tone.h"
#include "core/measure/patterns/somno-pattern-rules.h"
#include "core/measure/somno-measurement.h"
#include "core/signal/somno-stats.h"

#define STRETCH (10 * SOMNO_MINUTE)
#define MARGIN (12 * SOMNO_SECOND)

#define MIN_EEG_RATE_HZ 64
#define MIN_EOG_RATE_HZ 32
#define MIN_EMG_RATE_HZ 64

/* Each signal is thinned by averaging, which folds faster activity down. At these rates neither
 * mains hum nor the bulk of a muscle's activity lands in the band of a pattern. */
#define EEG_RATE_HZ 100
#define EOG_RATE_HZ 50
#define EMG_RATE_HZ 200

/* A second with less between its extremes is flat. */
#define MIN_LIVE_UV 1

/* A derivation that works for less of a stretch than this gives way to a better backup. */
#define GOOD_SHARE 0.9

/* Alpha and spindles share 11-13 Hz. A train of both is alpha when it outlasts any spindle. */
#define MAX_SPINDLE (3 * SOMNO_SECOND)

/* A spindle stands out from its own ten minutes, and in the quiet of R a ripple does so too. So it
 * must also reach this share of the median spindle of its derivation, once there are enough. */
#define MIN_SPINDLE_SHARE 0.8
#define MIN_SPINDLES_TO_COMPARE 50

typedef enum
{
  SOURCE_SPINDLES,
  SOURCE_SLOW_WAVES,
  SOURCE_ALPHA,
  SOURCE_EYES,
  SOURCE_CHIN,
  N_SOURCES
} Source;

struct _SomnoPatterns
{
  GArray *events;              /* SomnoEvent, by onset */
  GArray *searched[N_SOURCES]; /* the spans in which each source had signal */
  GArray *chin_tone;
  double lowest_chin_uv;
  double usual_chin_uv;
};

typedef struct
{
  SomnoRole role;
  const char *regions; /* the first letters of the electrodes that show it best, in order */
  double min_rate_hz;
  double work_rate_hz;
  void (*find) (const SomnoStretch *eeg, GArray *events);
} SourceRule;

static const SourceRule SOURCES[N_SOURCES] = {
  [SOURCE_SPINDLES] = { SOMNO_ROLE_EEG, "CFP", MIN_EEG_RATE_HZ, EEG_RATE_HZ, somno_find_spindles },
  [SOURCE_SLOW_WAVES] = { SOMNO_ROLE_EEG, "FC", MIN_EEG_RATE_HZ, EEG_RATE_HZ,
                          somno_find_slow_waves },
  [SOURCE_ALPHA] = { SOMNO_ROLE_EEG, "OPC", MIN_EEG_RATE_HZ, EEG_RATE_HZ, somno_find_alpha },
  [SOURCE_EYES] = { SOMNO_ROLE_EOG, "", MIN_EOG_RATE_HZ, EOG_RATE_HZ },
  [SOURCE_CHIN] = { SOMNO_ROLE_CHIN_EMG, "", MIN_EMG_RATE_HZ, EMG_RATE_HZ },
};

/* One derivation over one stretch. */
typedef struct
{
  const SomnoDerivation *derivation;
  SomnoStretch stretch;
  GArray *live; /* spans */
} Reading;

static void
reading_clear (Reading *self)
{
  somno_stretch_clear (&self->stretch);
  g_clear_pointer (&self->live, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reading, reading_clear)

static gboolean
reading_init (Reading *self, SomnoRecording *recording, const SomnoDerivation *derivation,
              Source source, SomnoSpan own, GError **error)
{
  const SomnoStretch *stretch = &self->stretch;

  self->derivation = derivation;
  self->live = somno_spans_new ();
  if (!somno_stretch_read (&self->stretch, recording, derivation, own, MARGIN,
                           SOURCES[source].work_rate_hz, error))
    return FALSE;

  for (SomnoTime start = own.start; start < own.end; start += SOMNO_SECOND)
    {
      gsize first = somno_stretch_find (stretch, start);
      gsize end = somno_stretch_find (stretch, start + SOMNO_SECOND);
      gboolean is_live = FALSE;

      for (gsize i = first + 1; i < end && !is_live; i++)
        is_live = fabsf (stretch->values[i] - stretch->values[first]) > MIN_LIVE_UV / 2.0f;
      if (is_live)
        somno_spans_add (self->live, (SomnoSpan){ start, start + SOMNO_SECOND });
    }

  return TRUE;
}

static double
reading_get_live_share (const Reading *self)
{
  SomnoSpan own = self->stretch.own;

  if (self->derivation == NULL)
    return 0;

  return (double) somno_spans_overlap (self->live, own) / somno_span_length (own);
}

/* Reads the first of @derivations that works through @own, or else the one that works longest.
 * @best stays empty when none works at all. */
static gboolean
read_best (Reading *best, SomnoRecording *recording, const GArray *derivations, Source source,
           SomnoSpan own, GError **error)
{
  for (guint i = 0; i < derivations->len && reading_get_live_share (best) < GOOD_SHARE; i++)
    {
      g_auto (Reading) reading = { 0 };

      if (!reading_init (&reading, recording, &g_array_index (derivations, SomnoDerivation, i),
                         source, own, error))
        return FALSE;

      if (reading_get_live_share (&reading) > reading_get_live_share (best))
        {
          reading_clear (best);
          *best = reading;
          reading = (Reading){ 0 };
        }
    }

  return TRUE;
}

static int
compare_regions (gconstpointer a, gconstpointer b, gpointer regions)
{
  const char *place_a = strchrnul (regions, ((const SomnoDerivation *) a)->electrode[0]);
  const char *place_b = strchrnul (regions, ((const SomnoDerivation *) b)->electrode[0]);

  return place_a - place_b;
}

static GArray *
list_derivations (SomnoRecording *recording, const SourceRule *rule)
{
  GArray *derivations = somno_derivations_find (recording, rule->role);

  for (guint i = derivations->len; i-- > 0;)
    if (g_array_index (derivations, SomnoDerivation, i).rate_hz < rule->min_rate_hz)
      g_array_remove_index (derivations, i);

  g_array_sort_with_data (derivations, compare_regions, (gpointer) rule->regions);
  return derivations;
}

/* Names the channel of the events from @first on, and notes the time that was searched. */
static void
record_search (SomnoPatterns *self, Source source, const Reading *reading, guint first)
{
  for (guint i = first; i < self->events->len; i++)
    g_array_index (self->events, SomnoEvent, i).channel = g_strdup (reading->derivation->label);

  for (guint i = 0; i < reading->live->len; i++)
    somno_spans_add (self->searched[source], g_array_index (reading->live, SomnoSpan, i));
}

/* With a pair of channels, each is needed: one alone would take slow waves for eye movements. */
static gboolean
search_eyes (SomnoPatterns *self, SomnoRecording *recording, const GArray *derivations,
             SomnoSpan own, GError **error)
{
  const SomnoDerivation *eyes = (const SomnoDerivation *) derivations->data;
  gboolean is_pair = derivations->len >= 2 && eyes[0].rate_hz == eyes[1].rate_hz;
  guint first = self->events->len;
  g_auto (Reading) left = { 0 };
  g_auto (Reading) right = { 0 };

  if (derivations->len == 0)
    return TRUE;

  if (!reading_init (&left, recording, &eyes[0], SOURCE_EYES, own, error)
      || (is_pair && !reading_init (&right, recording, &eyes[1], SOURCE_EYES, own, error)))
    return FALSE;

  somno_find_rapid_eye_movements (&left.stretch, is_pair ? &right.stretch : NULL, self->events);
  if (is_pair && reading_get_live_share (&right) < reading_get_live_share (&left))
    record_search (self, SOURCE_EYES, &right, first);
  else
    record_search (self, SOURCE_EYES, &left, first);

  return TRUE;
}

static gboolean
search (SomnoPatterns *self, SomnoRecording *recording, const GArray *derivations, Source source,
        SomnoSpan own, GError **error)
{
  guint first = self->events->len;
  g_auto (Reading) reading = { 0 };

  if (source == SOURCE_EYES)
    return search_eyes (self, recording, derivations, own, error);

  if (!read_best (&reading, recording, derivations, source, own, error))
    return FALSE;
  if (reading.derivation == NULL)
    return TRUE;

  if (source == SOURCE_CHIN)
    somno_chin_tone_measure (self->chin_tone, &reading.stretch);
  else
    SOURCES[source].find (&reading.stretch, self->events);

  record_search (self, source, &reading, first);
  return TRUE;
}

static double
find_least_spindle_uv (const GArray *events, const char *channel)
{
  g_autoptr (GArray) peaks_uv = g_array_new (FALSE, FALSE, sizeof (float));

  for (guint i = 0; i < events->len; i++)
    {
      const SomnoEvent *event = &g_array_index (events, SomnoEvent, i);

      if (event->type == SOMNO_EVENT_SPINDLE && g_str_equal (event->channel, channel))
        g_array_append_vals (peaks_uv, &(float){ event->value }, 1);
    }

  return peaks_uv->len >= MIN_SPINDLES_TO_COMPARE
             ? MIN_SPINDLE_SHARE * somno_median ((const float *) peaks_uv->data, peaks_uv->len)
             : 0;
}

static void
drop_weak_spindles (GArray *events, const GArray *derivations)
{
  for (guint d = 0; d < derivations->len; d++)
    {
      const char *channel = g_array_index (derivations, SomnoDerivation, d).label;
      double least_uv = find_least_spindle_uv (events, channel);

      for (guint i = events->len; i-- > 0;)
        {
          const SomnoEvent *event = &g_array_index (events, SomnoEvent, i);

          if (event->type == SOMNO_EVENT_SPINDLE && event->value < least_uv
              && g_str_equal (event->channel, channel))
            g_array_remove_index (events, i);
        }
    }
}

/* Leaves each train that passed as both a spindle and alpha as one of them. */
static void
settle_spindles_and_alpha (SomnoPatterns *self)
{
  g_autoptr (GArray) found = g_steal_pointer (&self->events);
  g_autoptr (GArray) spindles = somno_spans_new ();
  g_autoptr (GArray) long_alpha = somno_spans_new ();

  for (guint i = 0; i < found->len; i++)
    {
      const SomnoEvent *event = &g_array_index (found, SomnoEvent, i);

      if (event->type == SOMNO_EVENT_SPINDLE)
        somno_spans_add (spindles, event->span);
      else if (event->type == SOMNO_EVENT_ALPHA && somno_span_length (event->span) > MAX_SPINDLE)
        somno_spans_add (long_alpha, event->span);
    }

  self->events = somno_event_array_new ();
  for (guint i = 0; i < found->len; i++)
    {
      SomnoEvent *event = &g_array_index (found, SomnoEvent, i);
      SomnoTime length = somno_span_length (event->span);

      if (event->type == SOMNO_EVENT_SPINDLE
          && somno_spans_overlap (long_alpha, event->span) > length / 2)
        continue;
      if (event->type == SOMNO_EVENT_ALPHA && length <= MAX_SPINDLE
          && somno_spans_overlap (spindles, event->span) > length / 4)
        continue;

      g_array_append_val (self->events, *event);
      event->channel = NULL;
    }
}

static gpointer
search_night (SomnoRecording *recording, gconstpointer arguments, const SomnoProgress *progress,
              GError **error)
{
  g_autoptr (SomnoPatterns) self = g_atomic_rc_box_new0 (SomnoPatterns);
  SomnoTime duration = somno_recording_get_duration (recording);

  self->events = somno_event_array_new ();
  self->chin_tone = g_array_new (FALSE, FALSE, sizeof (float));
  for (Source source = 0; source < N_SOURCES; source++)
    self->searched[source] = somno_spans_new ();

  for (Source source = 0; source < N_SOURCES; source++)
    {
      g_autoptr (GArray) derivations = list_derivations (recording, &SOURCES[source]);

      for (SomnoTime start = 0; start < duration; start += STRETCH)
        if (!somno_progress_report (progress, (source + (double) start / duration) / N_SOURCES,
                                    error)
            || !search (self, recording, derivations, source,
                        (SomnoSpan){ start, MIN (start + STRETCH, duration) }, error))
          return NULL;

      if (source == SOURCE_SPINDLES)
        drop_weak_spindles (self->events, derivations);
    }

  g_array_sort (self->events, somno_event_compare);
  settle_spindles_and_alpha (self);
  somno_chin_tone_get_levels (self->chin_tone, &self->lowest_chin_uv, &self->usual_chin_uv);
  return g_steal_pointer (&self);
}

static void
clear (gpointer data)
{
  SomnoPatterns *self = data;

  g_array_unref (self->events);
  g_array_unref (self->chin_tone);
  for (Source source = 0; source < N_SOURCES; source++)
    g_array_unref (self->searched[source]);
}

void
somno_patterns_unref (SomnoPatterns *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

SomnoPatterns *
somno_patterns_detect (SomnoRecording *recording, const SomnoProgress *progress, GError **error)
{
  static const SomnoMeasurement kind = { "patterns", search_night, clear };

  return somno_measurement_obtain (&kind, recording, NULL, NULL, progress, error);
}

GPtrArray *
somno_patterns_list (const SomnoPatterns *self, SomnoSpan span)
{
  SomnoEvent *events = (SomnoEvent *) self->events->data;
  GPtrArray *list = g_ptr_array_new ();
  guint low = 0;
  guint high = self->events->len;

  /* No pattern is longer than a stretch. */
  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (events[middle].span.start + STRETCH + MARGIN < span.start)
        low = middle + 1;
      else
        high = middle;
    }

  for (guint i = low; i < self->events->len && events[i].span.start < span.end; i++)
    if (events[i].span.end > span.start)
      g_ptr_array_add (list, &events[i]);

  return list;
}

SomnoEpochPatterns
somno_patterns_summarize (const SomnoPatterns *self, SomnoSpan epoch)
{
  g_autoptr (GPtrArray) list = somno_patterns_list (self, epoch);
  double chin_uv = somno_chin_tone_get_sustained_uv (self->chin_tone, epoch);
  SomnoTime length = somno_span_length (epoch);
  int counts[SOMNO_N_EVENT_TYPES] = { 0 };
  double shares_pct[SOMNO_N_EVENT_TYPES] = { 0 };
  gboolean had_signal[N_SOURCES];

  for (Source source = 0; source < N_SOURCES; source++)
    had_signal[source] = somno_spans_overlap (self->searched[source], epoch) > length / 2;

  for (guint i = 0; i < list->len; i++)
    {
      const SomnoEvent *event = list->pdata[i];

      counts[event->type] += somno_span_contains (epoch, (event->span.start + event->span.end) / 2);
      shares_pct[event->type] += 100.0 * somno_span_overlap (event->span, epoch) / length;
    }

  return (SomnoEpochPatterns){
    .n_spindles = had_signal[SOURCE_SPINDLES] ? counts[SOMNO_EVENT_SPINDLE] : -1,
    .n_k_complexes = had_signal[SOURCE_SLOW_WAVES] ? counts[SOMNO_EVENT_K_COMPLEX] : -1,
    .n_rapid_eye_movements = had_signal[SOURCE_EYES] ? counts[SOMNO_EVENT_RAPID_EYE_MOVEMENT] : -1,
    .slow_wave_pct = had_signal[SOURCE_SLOW_WAVES] ? shares_pct[SOMNO_EVENT_SLOW_WAVE] : NAN,
    .alpha_pct = had_signal[SOURCE_ALPHA] ? shares_pct[SOMNO_EVENT_ALPHA] : NAN,
    .chin_tone_uv = chin_uv,
    .chin_tone_ratio = chin_uv / self->lowest_chin_uv,
    .chin_tone_over_usual = chin_uv / self->usual_chin_uv,
  };
}
