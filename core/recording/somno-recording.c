#include "core/recording/somno-recording.h"

#include "core/recording/somno-fingerprint.h"
#include "core/recording/somno-label.h"
#include "core/recording/somno-open.h"
#include "core/recording/somno-twins.h"
#include "core/recording/somno-unit.h"
#include "core/recording/somno-watch.h"

#include <glib/gi18n.h>

struct _SomnoRecording
{
  GObject parent_instance;

  SomnoSource *source;
  SomnoTime offset; /* of an excerpt, from the start of the source */
  GArray *segments;
  SomnoChannel *channels;
  SomnoScale *scales; /* from stored numbers to each channel's unit */
  GPtrArray *warnings;
  const char *fingerprint;
  char *layout;
};

G_DEFINE_FINAL_TYPE (SomnoRecording, somno_recording, G_TYPE_OBJECT)

static void
somno_recording_finalize (GObject *object)
{
  SomnoRecording *self = SOMNO_RECORDING (object);

  somno_source_unref (self->source);
  g_array_unref (self->segments);
  g_free (self->channels);
  g_free (self->scales);
  g_ptr_array_unref (self->warnings);
  g_free (self->layout);

  G_OBJECT_CLASS (somno_recording_parent_class)->finalize (object);
}

static void
somno_recording_class_init (SomnoRecordingClass *class)
{
  G_OBJECT_CLASS (class)->finalize = somno_recording_finalize;
}

static void
somno_recording_init (SomnoRecording *self)
{
  self->warnings = somno_warnings_new ();
}

/* @real_unit is what the user says the file's values are in, or NULL. */
static void
convert_channel (SomnoRecording *self, guint index, const char *real_unit)
{
  const SomnoSignal *signal = somno_source_get_signal (self->source, index);
  SomnoChannel *channel = &self->channels[index];
  double factor = 1;

  channel->unit = real_unit != NULL ? g_intern_string (real_unit) : signal->unit;
  if (somno_unit_applies (channel->role) && channel->usable)
    {
      if (isnan (somno_unit_get_microvolts (channel->unit)))
        {
          channel->unit = somno_unit_infer (self->source, index, channel->role);
          somno_warn (self->warnings,
                      _ ("Channel “%s” names no unit of voltage. From the size of its signal it "
                         "was taken to be in %s."),
                      channel->label, channel->unit);
        }

      factor = somno_unit_get_microvolts (channel->unit);
      channel->unit = SOMNO_MICROVOLTS;
    }

  channel->minimum = factor * signal->minimum;
  channel->maximum = factor * signal->maximum;
  self->scales[index] = (SomnoScale){ factor * signal->scale.gain, factor * signal->scale.offset };
}

static SomnoRecording *
create (SomnoSource *source, const SomnoChannelOverride *overrides, guint n_overrides)
{
  SomnoRecording *self = g_object_new (SOMNO_TYPE_RECORDING, NULL);
  guint n_channels = source->signals->len;
  g_autofree const char **real_units = g_new0 (const char *, n_channels);

  self->source = somno_source_ref (source);
  self->segments = g_array_ref (source->segments);
  self->channels = g_new0 (SomnoChannel, n_channels);
  self->scales = g_new0 (SomnoScale, n_channels);
  self->fingerprint = source->fingerprint;
  self->layout = somno_fingerprint_layout (source);
  somno_warn_all (self->warnings, source->warnings->pdata);

  for (guint i = 0; i < n_channels; i++)
    {
      const SomnoSignal *signal = somno_source_get_signal (source, i);

      self->channels[i] = (SomnoChannel){
        .label = signal->label,
        .meaning = signal->label,
        .file_unit = signal->unit,
        .rate_hz = signal->rate_hz,
        .usable = signal->usable,
      };
    }
  somno_label_apply_known_layouts (self->channels, n_channels);
  for (guint i = 0; i < n_channels; i++)
    self->channels[i].role =
        somno_role_guess (self->channels[i].meaning, self->channels[i].file_unit);

  for (guint i = 0; i < n_overrides; i++)
    if (overrides[i].channel < n_channels && overrides[i].role < SOMNO_N_ROLES)
      {
        self->channels[overrides[i].channel].role = overrides[i].role;
        real_units[overrides[i].channel] = overrides[i].unit;
      }

  for (guint i = 0; i < n_channels; i++)
    convert_channel (self, i, real_units[i]);
  somno_twins_mark_dead (source, self->channels, self->warnings);

  return self;
}

static SomnoRecording *
open_recording (const char *path, gboolean needs_signal, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  g_autoptr (SomnoSource) source = somno_source_open (path, needs_signal, error);

  return source != NULL ? create (source, NULL, 0) : NULL;
}

SomnoRecording *
somno_recording_open (const char *path, GError **error)
{
  return open_recording (path, TRUE, error);
}

SomnoRecording *
somno_recording_open_any (const char *path, GError **error)
{
  return open_recording (path, FALSE, error);
}

SomnoRecording *
somno_recording_with_overrides (SomnoRecording *self, const SomnoChannelOverride *overrides,
                                guint n_overrides)
{
  return create (self->source, overrides, n_overrides);
}

SomnoRecording *
somno_recording_new_excerpt (SomnoRecording *whole, SomnoSpan span)
{
  SomnoRecording *self = g_object_new (SOMNO_TYPE_RECORDING, NULL);
  gsize n_channels = whole->source->signals->len;

  self->source = somno_source_ref (whole->source);
  self->offset = whole->offset + span.start;
  self->channels = g_memdup2 (whole->channels, n_channels * sizeof *whole->channels);
  self->scales = g_memdup2 (whole->scales, n_channels * sizeof *whole->scales);
  self->segments = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
  for (guint i = 0; i < whole->segments->len; i++)
    {
      SomnoSpan segment = g_array_index (whole->segments, SomnoSpan, i);
      SomnoSpan part = { MAX (segment.start, span.start) - span.start,
                         MIN (segment.end, span.end) - span.start };

      if (part.start < part.end)
        g_array_append_val (self->segments, part);
    }

  return self;
}

const char *
somno_recording_get_path (SomnoRecording *self)
{
  return self->source->path;
}

const char *
somno_recording_get_format (SomnoRecording *self)
{
  return self->source->format;
}

const SomnoHeaderPatient *
somno_recording_get_patient (SomnoRecording *self)
{
  return &self->source->patient;
}

gboolean
somno_recording_is_synthetic (SomnoRecording *self)
{
  return self->source->synthetic;
}

gboolean
somno_recording_is_growing (SomnoRecording *self)
{
  return self->source->growing;
}

const char *
somno_recording_get_fingerprint (SomnoRecording *self)
{
  return self->fingerprint;
}

gboolean
somno_recording_grew_from (SomnoRecording *self, const char *fingerprint)
{
  g_return_val_if_fail (fingerprint != NULL, FALSE);

  return somno_fingerprint_matches_start (self->source, fingerprint);
}

const char *
somno_recording_get_layout (SomnoRecording *self)
{
  return self->layout;
}

SomnoTime
somno_recording_get_duration (SomnoRecording *self)
{
  return somno_spans_get_end (self->segments);
}

const SomnoSpan *
somno_recording_get_segments (SomnoRecording *self, guint *n_segments)
{
  *n_segments = self->segments->len;
  return (const SomnoSpan *) self->segments->data;
}

SomnoTime
somno_recording_get_start_clock (SomnoRecording *self)
{
  return self->source->start_clock;
}

const GDate *
somno_recording_get_start_date (SomnoRecording *self)
{
  return g_date_valid (&self->source->start_date) ? &self->source->start_date : NULL;
}

guint
somno_recording_get_n_channels (SomnoRecording *self)
{
  return self->source->signals->len;
}

const SomnoChannel *
somno_recording_get_channel (SomnoRecording *self, guint channel)
{
  g_return_val_if_fail (channel < self->source->signals->len, NULL);

  return &self->channels[channel];
}

static void
clear_annotation (gpointer annotation)
{
  g_free (((SomnoAnnotation *) annotation)->text);
}

GArray *
somno_annotation_array_new (void)
{
  GArray *annotations = g_array_new (FALSE, FALSE, sizeof (SomnoAnnotation));

  g_array_set_clear_func (annotations, clear_annotation);
  return annotations;
}

GArray *
somno_recording_read_annotations (SomnoRecording *self, GPtrArray *warnings, GError **error)
{
  const SomnoSource *source = self->source;
  g_autoptr (GArray) annotations = somno_annotation_array_new ();

  if ((source->funcs->read_annotations != NULL
       && !source->funcs->read_annotations (source->reader, annotations, warnings, error))
      || !somno_recording_check (self, error))
    return NULL;

  return g_steal_pointer (&annotations);
}

const char *const *
somno_recording_get_warnings (SomnoRecording *self)
{
  return (const char *const *) self->warnings->pdata;
}

static void
fill_with_nan (float *values, gint64 n_values)
{
  for (gint64 i = 0; i < n_values; i++)
    values[i] = NAN;
}

static gboolean
read_unchecked (SomnoRecording *self, guint channel, gint64 first, gsize n_samples, float *values,
                GError **error)
{
  const SomnoSource *source = self->source;
  double rate_hz = self->channels[channel].rate_hz;
  gint64 origin = first + llround (somno_time_to_s (self->offset) * rate_hz);
  gint64 end = origin + (gint64) n_samples;
  gint64 next = origin; /* the first sample that has no value yet */
  gint64 n_stored = 0;
  SomnoTime recorded = 0;

  for (guint i = 0; i < source->segments->len && self->channels[channel].usable && next < end; i++)
    {
      SomnoSpan segment = g_array_index (source->segments, SomnoSpan, i);
      gint64 start = llround (somno_time_to_s (segment.start) * rate_hz);
      gint64 n_before = n_stored;
      gint64 from, to;

      recorded += somno_span_length (segment);
      n_stored = llround (somno_time_to_s (recorded) * rate_hz);
      from = MAX (start, next);
      to = MIN (start + n_stored - n_before, end);
      if (from >= to)
        continue;

      fill_with_nan (values + (next - origin), from - next);
      if (!source->funcs->read (source->reader, channel, n_before + from - start, to - from,
                                self->scales[channel], values + (from - origin), error))
        return FALSE;
      next = to;
    }

  fill_with_nan (values + (next - origin), end - next);
  return TRUE;
}

gboolean
somno_recording_check (SomnoRecording *self, GError **error)
{
  return somno_watch_check (self->source, error);
}

/* The check comes last, so that it also covers a change made during the read. */
gboolean
somno_recording_read (SomnoRecording *self, guint channel, gint64 first, gsize n_samples,
                      float *values, GError **error)
{
  g_return_val_if_fail (channel < self->source->signals->len, FALSE);

  g_autoptr (GError) failure = NULL;
  gboolean was_read = read_unchecked (self, channel, first, n_samples, values, &failure);

  if (somno_recording_check (self, error))
    {
      if (was_read)
        return TRUE;
      g_propagate_error (error, g_steal_pointer (&failure));
    }

  fill_with_nan (values, (gint64) n_samples);
  return FALSE;
}
