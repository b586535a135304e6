#pragma once

#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

typedef struct
{
  const char *label;
  const char *unit;
  double rate_hz; /* a whole number of samples in each record */
  double minimum; /* this range is spread over 16 bits, and values past it are clipped */
  double maximum;
} SomnoEdfChannel;

/* Everything about a file but its samples. Strings may be NULL. */
typedef struct
{
  const SomnoEdfChannel *channels;
  guint n_channels; /* 0 for a file of annotations alone */
  guint record_s;   /* 0 means 1 */
  guint n_records;
  const SomnoAnnotation *annotations;
  guint n_annotations;
  SomnoStart start;
  const char *patient_name;
  const char *patient_id;
  gboolean synthetic;          /* see somno_recording_is_synthetic() */
  gboolean replaces_synthetic; /* it may replace a synthetic recording, though never another */
} SomnoEdfPlan;

/* An EDF+ file being written, a few records at a time. Freeing it before it is
 * finished leaves the destination as it was. */
typedef struct _SomnoEdfWriter SomnoEdfWriter;

/**
 * somno_edf_writer_new:
 * @plan: not needed after the call
 *
 * Returns: (transfer full) (nullable): the writer
 */
SomnoEdfWriter *somno_edf_writer_new (const char *path, const SomnoEdfPlan *plan, GError **error);

/* @values has an array for each channel, with the samples of @n_records. NaN is written as 0. */
gboolean somno_edf_writer_write (SomnoEdfWriter *self, const float *const *values, guint n_records,
                                 GError **error);

/* Closes the file, checks its length, last record and annotations, and gives it its name. */
gboolean somno_edf_writer_finish (SomnoEdfWriter *self, GError **error);

void somno_edf_writer_free (SomnoEdfWriter *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoEdfWriter, somno_edf_writer_free)

G_END_DECLS
