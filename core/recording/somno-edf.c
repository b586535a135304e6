#include "core/recording/somno-edf.h"

#include <string.h>

#include "core/base/somno-vectorised.h"

/* Copying this many bytes of other signals costs about as much as one more system call. */
#define MAX_SKIPPED_BYTES 4096
#define BLOCK_BYTES (128 * 1024)

SOMNO_VECTORISED static void
decode (const guint8 *restrict bytes, guint sample_size, gsize n_samples, SomnoScale scale,
        float *restrict values)
{
  if (sample_size == 2)
    for (gsize i = 0; i < n_samples; i++)
      {
        gint16 stored;

        memcpy (&stored, bytes + 2 * i, sizeof stored);
        values[i] = (float) (scale.gain * GINT16_FROM_LE (stored) + scale.offset);
      }
  else
    for (gsize i = 0; i < n_samples; i++)
      {
        int stored = bytes[3 * i] + 256 * bytes[3 * i + 1] + 65536 * (gint8) bytes[3 * i + 2];

        values[i] = (float) (scale.gain * stored + scale.offset);
      }
}

static gboolean
read_samples (gpointer reader, guint signal, gint64 first, gsize n_samples, SomnoScale scale,
              float *values, GError **error)
{
  const SomnoEdf *self = reader;
  const SomnoEdfSlot *slot = &g_array_index (self->signal_slots, SomnoEdfSlot, signal);
  gsize slot_size = slot->n_samples * self->sample_size;
  gboolean skips_little = self->record_size - slot_size <= MAX_SKIPPED_BYTES;
  gsize n_fitting = MIN (BLOCK_BYTES / self->record_size, (gsize) self->n_records);
  gsize block_records = skips_little ? MAX (n_fitting, 1) : 1;
  g_autofree guint8 *block = g_malloc ((block_records - 1) * self->record_size + slot_size);
  gint64 record = first / (gint64) slot->n_samples;
  gsize skip = (gsize) first % slot->n_samples;

  while (n_samples > 0)
    {
      gsize n_spanned = MIN (skip + n_samples, block_records * slot->n_samples);
      gsize n_records = (n_spanned - 1) / slot->n_samples + 1;
      gsize n_in_last = n_spanned - (n_records - 1) * slot->n_samples;
      gsize begin = skip * self->sample_size;
      gsize end = (n_records - 1) * self->record_size + n_in_last * self->sample_size;

      if (!somno_input_read (self->input, somno_edf_locate (self, record, slot) + (gint64) begin,
                             end - begin, block + begin, error))
        return FALSE;

      for (gsize i = 0; i < n_records; i++, record++, skip = 0)
        {
          gsize n_taken = MIN (slot->n_samples - skip, n_samples);

          decode (block + i * self->record_size + skip * self->sample_size, self->sample_size,
                  n_taken, scale, values);
          values += n_taken;
          n_samples -= n_taken;
        }
    }

  return TRUE;
}

static void
free_reader (gpointer reader)
{
  SomnoEdf *self = reader;

  g_array_unref (self->signal_slots);
  g_array_unref (self->annotation_slots);
  g_free (self);
}

gboolean
somno_edf_open (SomnoSource *source, GError **error)
{
  static const SomnoSourceFuncs funcs = { read_samples, somno_edf_read_annotations, free_reader };
  SomnoEdf *self = g_new0 (SomnoEdf, 1);

  self->input = source->input;
  self->signal_slots = g_array_new (FALSE, FALSE, sizeof (SomnoEdfSlot));
  self->annotation_slots = g_array_new (FALSE, FALSE, sizeof (SomnoEdfSlot));
  source->funcs = &funcs;
  source->reader = self;

  return somno_edf_read_header (self, source, error)
         && somno_edf_place_records (self, source, error);
}
