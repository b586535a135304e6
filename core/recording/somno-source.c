#include "core/recording/somno-source.h"

#include <glib/gi18n.h>

#define PROBE_S 2
#define MAX_PROBE_SAMPLES 512

static void
clear_signal (gpointer data)
{
  SomnoSignal *signal = data;

  g_free (signal->label);
  g_free (signal->unit);
}

SomnoSource *
somno_source_new (const char *path, SomnoInput *input)
{
  SomnoSource *self = g_atomic_rc_box_new0 (SomnoSource);

  self->path = g_strdup (path);
  self->input = input;
  self->inputs = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_input_free);
  if (input != NULL)
    g_ptr_array_add (self->inputs, input);
  self->parts = g_ptr_array_new ();
  g_mutex_init (&self->watch_lock);
  self->signals = g_array_new (FALSE, FALSE, sizeof (SomnoSignal));
  g_array_set_clear_func (self->signals, clear_signal);
  self->segments = g_array_new (FALSE, FALSE, sizeof (SomnoSpan));
  self->warnings = somno_warnings_new ();
  self->start_clock = SOMNO_CLOCK_UNKNOWN;
  return self;
}

SomnoSource *
somno_source_ref (SomnoSource *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_source (gpointer data)
{
  SomnoSource *self = data;

  if (self->reader != NULL)
    self->funcs->free (self->reader);
  g_ptr_array_unref (self->inputs);
  g_ptr_array_unref (self->parts);
  g_mutex_clear (&self->watch_lock);
  g_free (self->digest);
  g_free (self->fingerprint);
  g_free (self->path);
  g_array_unref (self->signals);
  g_array_unref (self->segments);
  g_ptr_array_unref (self->warnings);
  g_free (self->patient.name);
  g_free (self->patient.id);
}

void
somno_source_unref (SomnoSource *self)
{
  g_atomic_rc_box_release_full (self, clear_source);
}

gboolean
somno_source_set_length (SomnoSource *self, double length_s, GError **error)
{
  SomnoSpan segment = { 0 };

  if (length_s > somno_time_to_s (SOMNO_MAX_DURATION))
    return somno_input_fail (self->input, error, _ ("It is longer than the limit of %d days"),
                             SOMNO_MAX_DAYS);

  segment.end = somno_time_from_s (length_s);
  if (segment.end == 0)
    return somno_input_fail (self->input, error, _ ("It holds a header but no data"));

  g_array_append_val (self->segments, segment);
  return TRUE;
}

void
somno_source_warn_of_gaps (SomnoSource *self)
{
  guint n_gaps = self->segments->len - 1;
  SomnoTime missing = somno_spans_get_end (self->segments) - somno_source_get_recorded (self);

  if (n_gaps > 0)
    somno_warn (self->warnings,
                ngettext ("The recording has %u gap, of %.6g s.",
                          "The recording has %u gaps, of %.6g s in all.", n_gaps),
                n_gaps, somno_time_to_s (missing));
}

SomnoTime
somno_source_get_recorded (const SomnoSource *self)
{
  SomnoTime recorded = 0;

  for (guint i = 0; i < self->segments->len; i++)
    recorded += somno_span_length (g_array_index (self->segments, SomnoSpan, i));

  return recorded;
}

GArray *
somno_source_probe (const SomnoSource *self, guint signal, SomnoTime length, guint probe,
                    GError **error)
{
  double rate_hz = somno_source_get_signal (self, signal)->rate_hz;
  gint64 n_stored = llround (somno_time_to_s (length) * rate_hz);
  gint64 n_wanted = CLAMP (llround (PROBE_S * rate_hz), 1, MAX_PROBE_SAMPLES);
  guint n_samples = (guint) MIN (n_wanted, n_stored);
  gint64 first = (n_stored - n_samples) * probe / (SOMNO_N_PROBES - 1);
  g_autoptr (GArray) values = g_array_sized_new (FALSE, FALSE, sizeof (float), n_samples);

  g_array_set_size (values, n_samples);
  if (n_samples > 0
      && !self->funcs->read (self->reader, signal, first, n_samples, (SomnoScale){ 1, 0 },
                             (float *) values->data, error))
    return NULL;

  return g_steal_pointer (&values);
}

double
somno_source_probe_deviation (const SomnoSource *self, guint signal, guint probe, double *mean)
{
  g_autoptr (GArray) values =
      somno_source_probe (self, signal, somno_source_get_recorded (self), probe, NULL);
  guint n_values = values != NULL ? values->len : 0;
  double level = 0;
  double deviation = 0;

  for (guint i = 0; i < n_values; i++)
    level += (double) g_array_index (values, float, i) / n_values;
  for (guint i = 0; i < n_values; i++)
    deviation += fabs (g_array_index (values, float, i) - level) / n_values;

  if (mean != NULL)
    *mean = level;
  return deviation;
}
