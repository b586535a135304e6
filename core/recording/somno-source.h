/* What the reader of one file format hands to SomnoRecording. Only core/recording includes this. */

#pragma once

#include "core/base/somno-input.h"
#include "core/base/somno-spans.h"
#include "core/base/somno-warning.h"
#include "core/recording/somno-channel.h"

G_BEGIN_DECLS

#define SOMNO_N_PROBES 12

/* A stored number x stands for gain × x + offset. */
typedef struct
{
  double gain;
  double offset;
} SomnoScale;

typedef struct
{
  char *label;
  char *unit;
  double rate_hz;
  SomnoScale scale;
  double minimum; /* in @unit, or NaN */
  double maximum;
  gboolean usable;
} SomnoSignal;

typedef struct
{
  /* @first counts stored samples, so gaps are left out. The range lies within the file. */
  gboolean (*read) (gpointer reader, guint signal, gint64 first, gsize n_samples, SomnoScale scale,
                    float *values, GError **error);

  /* Appends SomnoAnnotation. NULL for a format that has none. */
  gboolean (*read_annotations) (gpointer reader, GArray *annotations, GPtrArray *warnings,
                                GError **error);
  GDestroyNotify free;
  gboolean holds_samples; /* in memory, so that reading them says nothing about the file */
} SomnoSourceFuncs;

typedef struct
{
  const SomnoSourceFuncs *funcs;
  gpointer reader;

  char *path;
  SomnoInput *input; /* the file at @path; NULL for a night in several parts */
  GPtrArray *inputs; /* SomnoInput: that, and its companion files */
  GPtrArray *parts;  /* SomnoSource, of a night in several; its reader owns them */
  const char *format;
  GArray *signals;  /* SomnoSignal */
  GArray *segments; /* SomnoSpan */
  GPtrArray *warnings;
  SomnoTime start_clock;
  GDate start_date;
  SomnoHeaderPatient patient;
  gboolean synthetic;
  gboolean growing;
  char *fingerprint;

  /* See somno-watch.h. */
  GMutex watch_lock;
  char *digest;
  const SomnoInput *overwritten;
} SomnoSource;

/* An empty source for a reader to fill in. It takes @input. */
SomnoSource *somno_source_new (const char *path, SomnoInput *input);
SomnoSource *somno_source_ref (SomnoSource *self);
void somno_source_unref (SomnoSource *self);

static inline SomnoSignal *
somno_source_get_signal (const SomnoSource *self, guint index)
{
  return &g_array_index (self->signals, SomnoSignal, index);
}

/* Gives a source without gaps its one segment. */
gboolean somno_source_set_length (SomnoSource *self, double length_s, GError **error);

/* Adds a warning if the source has gaps. */
void somno_source_warn_of_gaps (SomnoSource *self);

/* Its length without the gaps. */
SomnoTime somno_source_get_recorded (const SomnoSource *self);

/**
 * somno_source_probe:
 * @length: how much of the stored signal the probes are spread over
 * @probe: from 0 to %SOMNO_N_PROBES - 1
 *
 * Returns: (transfer full) (nullable) (element-type float): a second or two of stored numbers
 */
GArray *somno_source_probe (const SomnoSource *self, guint signal, SomnoTime length, guint probe,
                            GError **error);

/* The mean deviation of a probe's stored numbers from their @mean; 0 if it cannot be read. */
double somno_source_probe_deviation (const SomnoSource *self, guint signal, guint probe,
                                     double *mean);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSource, somno_source_unref)

G_END_DECLS
