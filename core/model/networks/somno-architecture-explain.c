/* Carries the relevance of a network's input on to time and frequency. */

#include "core/model/networks/somno-signal-encoder.h"
#include "core/model/networks/somno-signal-reader.h"
#include "core/model/networks/somno-usual-relevance.h"
#include "core/signal/somno-fft.h"
#include "core/signal/somno-image.h"

#define SIGNAL_HOP_S 1

typedef struct
{
  const SomnoNetworkModel *model;
  SomnoShape shape;
  guint n_steps;
  SomnoSignalReader *reader;
  SomnoSignalEncoder *encoder;
  SomnoPass *pass;
  SomnoUsualRelevance *usual; /* of a spectrogram */
} Explaining;

gpointer
somno_architecture_begin_explaining (gconstpointer state, const SomnoNight *night, GError **error)
{
  const SomnoNetworkModel *model = state;
  SomnoSignalReader *reader = somno_signal_reader_new (model, night, NULL, error);
  Explaining *self;

  if (reader == NULL)
    return NULL;

  self = g_new (Explaining, 1);
  *self = (Explaining){
    .model = model,
    .shape = somno_encoding_get_shape (&model->encoding),
    .n_steps = night->n_steps,
    .reader = reader,
    .encoder = somno_signal_encoder_new (&model->encoding),
    .pass = somno_pass_new (model->network, 1, 0),
  };
  if (model->architecture->input_kind == SOMNO_INPUT_KIND_SPECTROGRAM
      && (self->usual = somno_usual_relevance_new (model, reader, night->n_steps, error)) == NULL)
    g_clear_pointer (&self, somno_architecture_end_explaining);

  return self;
}

void
somno_architecture_end_explaining (gpointer explaining)
{
  Explaining *self = explaining;

  somno_pass_free (self->pass);
  somno_signal_encoder_free (self->encoder);
  somno_signal_reader_free (self->reader);
  g_clear_pointer (&self->usual, somno_usual_relevance_free);
  g_free (self);
}

static gboolean
is_same_signal (const Explaining *self, guint a, guint b)
{
  return self->model->architecture->input_kind == SOMNO_INPUT_KIND_ECG_IMAGE
         || g_str_equal (somno_signal_reader_get_label (self->reader, a),
                         somno_signal_reader_get_label (self->reader, b));
}

/* The relevance at each place, of all the input's channels that show the same signal as this one.
 */
static float *
gather_signal (const Explaining *self, const float *relevance, guint channel)
{
  gsize n_places = (gsize) self->shape.height * self->shape.length;
  float *plane = g_new0 (float, n_places);

  for (guint c = 0; c < self->shape.channels; c++)
    for (gsize i = 0; i < n_places && is_same_signal (self, channel, c); i++)
      plane[i] += relevance[i * self->shape.channels + c];

  return plane;
}

/* Where several signals went in, each is a factor. */
static void
add_channel_factors (const Explaining *self, const float *relevance, SomnoExplanation *explanation)
{
  for (guint c = 0; c < self->model->encoding.n_channels; c++)
    {
      g_autofree float *plane = NULL;
      double sum = 0;
      guint first = 0;

      while (!is_same_signal (self, first, c))
        first++;
      if (first < c)
        continue;

      plane = gather_signal (self, relevance, c);
      for (gsize i = 0; i < (gsize) self->shape.height * self->shape.length; i++)
        sum += plane[i];
      somno_explanation_add_factor (explanation, self->model->channels[c],
                                    somno_signal_reader_get_label (self->reader, c), sum, NAN);
    }

  if (explanation->factors->len == 1)
    g_array_set_size (explanation->factors, 0);
}

/* What falls on the blank before or after the night goes to the step itself. */
static void
add_neighbours (const Explaining *self, const float *relevance, SomnoExplanation *explanation)
{
  guint reach = self->model->architecture->n_neighbours, step = explanation->step;
  guint first = step - MIN (reach, step), end = MIN (step + reach + 1, self->n_steps);

  explanation->first_neighbour = first;
  explanation->n_neighbours = end - first;
  explanation->neighbours = g_new0 (float, end - first);

  for (gsize i = 0; i < somno_shape_size (self->shape); i++)
    {
      guint column = i / self->shape.channels % self->shape.length;
      guint at = step - reach + (guint) ((column + 0.5) * (2 * reach + 1) / self->shape.length);

      explanation->neighbours[(at >= first && at < end ? at : step) - first] += relevance[i];
    }
}

static SomnoTimeFrequency *
begin_map (SomnoExplanation *explanation, guint n_frames, guint n_bins, double bin_hz)
{
  explanation->map = (SomnoTimeFrequency){ explanation->span, n_frames, n_bins, bin_hz,
                                           g_new0 (float, (gsize) n_frames *n_bins) };
  return &explanation->map;
}

/* Each hop of the step lies under two of the spectrogram's frames, and gets half of each. */
static void
map_spectrogram (const Explaining *self, const float *plane, SomnoExplanation *explanation)
{
  SomnoSpectrogramGrid grid = somno_encoding_get_grid (&self->model->encoding);
  SomnoTimeFrequency *map = begin_map (explanation, SOMNO_EPOCH_S / grid.hop_s,
                                       grid.first_bin + grid.n_bins, grid.bin_hz);
  gsize n_cells = (gsize) grid.n_bins * grid.n_frames;
  gsize first = (gsize) self->model->architecture->n_neighbours * map->n_frames;
  float spread = (float) self->shape.height * self->shape.length / n_cells;
  g_autofree float *cells = g_new (float, n_cells);

  somno_image_resize (plane, self->shape.height, self->shape.length, cells, grid.n_bins,
                      grid.n_frames);
  for (gsize frame = 0; frame < map->n_frames; frame++)
    for (gsize bin = 0; bin < grid.n_bins; bin++)
      {
        const float *row = cells + bin * grid.n_frames;
        gsize at = first + frame;
        float pair = (at > 0 ? row[at - 1] : 0) + (at < grid.n_frames ? row[at] : 0);

        map->values[frame * map->n_bins + grid.first_bin + bin] = pair / 2 * spread;
      }
}

static void
transform_frame (SomnoFft *fft, gssize length, const float *values, gssize n_values, gssize centre)
{
  float *samples = somno_fft_get_samples (fft);

  for (gssize i = 0, at = centre - length / 2; i < length; i++, at++)
    samples[i] = at >= 0 && at < n_values ? values[at] * sinf (G_PI * (i + 0.5) / length) : 0;
  somno_fft_forward (fft);
}

/* A sample's relevance is the sample times a weight, and by Parseval's theorem the sum of those
 * products is also a sum over the cells of the two short-time transforms (Vielhaben and others
 * 2024). Sine windows that overlap by half have squares that add up to 1. */
static void
map_signal (const Explaining *self, const float *window, const float *plane,
            SomnoExplanation *explanation)
{
  const SomnoNetworkModel *model = self->model;
  gsize n = model->step_length, start = model->architecture->n_neighbours * n;
  gssize hop = SIGNAL_HOP_S * model->architecture->rate_hz, length = 2 * hop, n_frames = n / hop;
  g_autoptr (SomnoFft) of_signal = somno_fft_new_real (length);
  g_autoptr (SomnoFft) of_weights = somno_fft_new_real (length);
  g_autofree float *signal = g_new (float, n);
  g_autofree float *weights = g_new (float, n);
  SomnoTimeFrequency *map =
      begin_map (explanation, n_frames, hop + 1, model->architecture->rate_hz / length);

  for (gsize i = 0; i < n; i++)
    {
      signal[i] = window[(start + i) * model->encoding.n_channels];
      weights[i] = signal[i] != 0 ? plane[start + i] / signal[i] : 0;
    }

  /* The two frames that only reach into the step are added to those at its edges. */
  for (gssize frame = -1; frame <= n_frames; frame++)
    {
      float *row = map->values + CLAMP (frame, 0, n_frames - 1) * map->n_bins;

      transform_frame (of_signal, length, signal, n, frame * hop + hop / 2);
      transform_frame (of_weights, length, weights, n, frame * hop + hop / 2);
      for (guint bin = 0; bin <= hop; bin++)
        row[bin] += crealf (somno_fft_get_bins (of_signal)[bin]
                            * conjf (somno_fft_get_bins (of_weights)[bin]))
                    * (bin == 0 || bin == hop ? 1 : 2) / length;
    }
}

/* The rows of an ECG's image have no one frequency, so only its time is shown. */
static void
trace_image (const Explaining *self, const float *plane, SomnoExplanation *explanation)
{
  explanation->n_trace = self->shape.length;
  explanation->trace = g_new0 (float, explanation->n_trace);
  for (gsize i = 0; i < (gsize) self->shape.height * self->shape.length; i++)
    explanation->trace[i % self->shape.length] += plane[i];
}

gboolean
somno_architecture_explain (gpointer explaining, const float *class_weights,
                            SomnoRelevanceRule rule, SomnoExplanation *explanation, GError **error)
{
  Explaining *self = explaining;
  g_autoptr (SomnoRelevance) relevance = NULL;
  g_autofree float *plane = NULL;
  gboolean usable;
  const float *window =
      somno_signal_reader_read (self->reader, explanation->step, 1, &usable, error);

  if (window == NULL)
    return FALSE;

  somno_signal_encoder_encode (self->encoder, window, somno_pass_get_input (self->pass, 0));
  somno_pass_forward (self->pass);
  relevance = somno_relevance_new (self->pass, 0, class_weights, rule);
  if (self->usual != NULL && rule == SOMNO_RELEVANCE_EPSILON)
    somno_usual_relevance_remove (self->usual, class_weights, relevance);
  explanation->score = relevance->score;
  explanation->relevance_total = relevance->in_inputs + relevance->in_biases;
  explanation->relevance_bias = relevance->in_biases;
  explanation->channel = g_strdup (somno_signal_reader_get_label (self->reader, 0));
  add_channel_factors (self, relevance->inputs[0], explanation);
  add_neighbours (self, relevance->inputs[0], explanation);

  plane = gather_signal (self, relevance->inputs[0], 0);
  if (self->model->architecture->input_kind == SOMNO_INPUT_KIND_SIGNAL)
    map_signal (self, window, plane, explanation);
  else if (self->model->architecture->input_kind == SOMNO_INPUT_KIND_SPECTROGRAM)
    map_spectrogram (self, plane, explanation);
  else
    trace_image (self, plane, explanation);

  return TRUE;
}
