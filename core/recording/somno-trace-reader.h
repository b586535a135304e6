#pragma once

#include "core/recording/somno-montage.h"
#include "core/signal/somno-envelope.h"

G_BEGIN_DECLS

/* Reads a trace through its display filters. It starts reading early enough that a page shows no
 * transient, and keeps the last page so that scrolling reads only what is new. One thread at a
 * time may use it. */
typedef struct _SomnoTraceReader SomnoTraceReader;

typedef struct
{
  const float *values; /* the reader's, until its next read */
  gsize n_values;
  gint64 first; /* the index of values[0] in the derivation */
} SomnoTraceSamples;

/* The values that a trace's row shows at a gain of 1. */
typedef struct
{
  double middle;
  double range; /* from the row's bottom to its top */
} SomnoTraceScale;

SomnoTraceReader *somno_trace_reader_new (SomnoRecording *recording, const SomnoTrace *trace);
void somno_trace_reader_free (SomnoTraceReader *self);

/* The samples in @span, and one beyond each end of it. */
gboolean somno_trace_reader_read (SomnoTraceReader *self, SomnoSpan span,
                                  SomnoTraceSamples *samples, GError **error);

/**
 * somno_trace_reader_read_envelope:
 *
 * Needs little memory however long @span is.
 *
 * Returns: (transfer full) (nullable): the envelope
 */
SomnoEnvelope *somno_trace_reader_read_envelope (SomnoTraceReader *self, SomnoSpan span,
                                                 guint n_columns, GCancellable *cancellable,
                                                 GError **error);

/* The customary scale for EEG, EOG, EMG and SpO2. Other signals get one that fits samples from all
 * over the night; it stays the same from page to page, so that amplitudes can be compared. */
SomnoTraceScale somno_trace_reader_get_scale (SomnoTraceReader *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTraceReader, somno_trace_reader_free)

G_END_DECLS
