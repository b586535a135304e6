#include "core/measure/somno-frames.h"

#include "core/base/somno-parallel.h"
#include "core/signal/somno-stats.h"

#define CHUNK_S 240
#define MEDIAN_SAMPLES 9

typedef struct
{
  gint64 first;
  gint64 after;
} Range;

typedef struct
{
  const SomnoDerivation *derivation;
  SomnoRecording *recording;
  const SomnoFraming *framing;
  gint64 first_frame;
  guint n_frames;
  guint chunk_frames;
  guint width;
  float *frames;
} Reading;

/* A signal that is slower than its frames lends each sample to several of them. */
static Range
find_samples (const SomnoFraming *framing, double samples_per_frame, gint64 frame)
{
  gint64 first = (gint64) ceil (frame * samples_per_frame - 1e-6);
  gint64 after = (gint64) ceil ((frame + 1) * samples_per_frame - 1e-6);

  if (framing->window > 0)
    {
      first = (first + after - (gint64) framing->window) / 2;
      return (Range){ first, first + (gint64) framing->window };
    }

  return (Range){ MIN (first, after - 1), after };
}

static gboolean
read_chunk (guint chunk, guint worker, gpointer user_data, GError **error)
{
  const Reading *self = user_data;
  const SomnoFraming *framing = self->framing;
  double samples_per_frame = self->derivation->rate_hz / framing->rate_hz;
  guint first = chunk * self->chunk_frames;
  guint after = MIN (first + self->chunk_frames, self->n_frames);
  gint64 origin = find_samples (framing, samples_per_frame, self->first_frame + first).first
                  - (gint64) somno_filter_get_settling_length (&framing->filter);
  gsize n_samples =
      find_samples (framing, samples_per_frame, self->first_frame + after - 1).after - origin;
  g_autofree float *samples = g_new (float, n_samples);

  if (!somno_derivation_read (self->derivation, self->recording, origin, n_samples, samples, error))
    return FALSE;

  somno_filter_apply (&framing->filter, samples, n_samples);
  for (guint frame = first; frame < after; frame++)
    {
      Range range = find_samples (framing, samples_per_frame, self->first_frame + frame);

      framing->func (samples + (range.first - origin), range.after - range.first,
                     self->frames + (gsize) frame * self->width,
                     framing->tools != NULL ? framing->tools[worker] : NULL);
    }

  return TRUE;
}

GArray *
somno_frames_read (const SomnoDerivation *derivation, SomnoRecording *recording,
                   const SomnoFraming *framing, const SomnoProgress *progress, GError **error)
{
  SomnoSpan span = somno_span_length (framing->span) > 0
                       ? framing->span
                       : (SomnoSpan){ 0, somno_recording_get_duration (recording) };
  Reading self = {
    .derivation = derivation,
    .recording = recording,
    .framing = framing,
    .first_frame = (gint64) floor (somno_time_to_s (span.start) * framing->rate_hz),
    .n_frames = (guint) (somno_time_to_s (somno_span_length (span)) * framing->rate_hz + 1e-6),
    .chunk_frames = (guint) ceil (CHUNK_S * framing->rate_hz),
    .width = MAX (framing->width, 1),
  };
  guint n_chunks = (self.n_frames + self.chunk_frames - 1) / self.chunk_frames;
  g_autoptr (GArray) frames =
      g_array_sized_new (FALSE, FALSE, sizeof (float), self.n_frames * self.width + 1);

  g_array_set_size (frames, self.n_frames * self.width);
  self.frames = (float *) frames->data;
  if (!somno_parallel_for (n_chunks, read_chunk, &self, progress, error))
    return NULL;

  return g_steal_pointer (&frames);
}

void
somno_frame_mean (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  *frame = (float) somno_mean (samples, n_samples);
}

/* For slow signals that were stored at a high rate, a few samples tell as much as all. */
void
somno_frame_median (const float *samples, gsize n_samples, float *frame, gpointer data)
{
  gsize n_taken = MIN (n_samples - (n_samples % 2 == 0), MEDIAN_SAMPLES);
  float taken[MEDIAN_SAMPLES];

  for (gsize i = 0; i < n_taken; i++)
    taken[i] = samples[i * n_samples / n_taken];

  *frame = (float) somno_median (taken, n_taken);
}
