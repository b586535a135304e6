#include "core/recording/somno-open.h"

#include "core/base/somno-file-kind.h"
#include "core/recording/somno-edf.h"
#include "core/recording/somno-fingerprint.h"
#include "core/recording/somno-mat.h"
#include "core/recording/somno-parts.h"
#include "core/recording/somno-watch.h"
#include "core/recording/somno-wfdb.h"

#include <glib/gi18n.h>
#include <string.h>

#define HEAD_BYTES 1024

static const struct
{
  gboolean (*recognise) (const char *head, gsize size);
  gboolean (*open) (SomnoSource *source, GError **error);
} readers[] = {
  { somno_file_starts_like_edf, somno_edf_open },
  { somno_mat_recognise, somno_mat_open },
  { somno_wfdb_recognise, somno_wfdb_open },
};

static gboolean
check (const SomnoSource *source, const SomnoInput *input, gboolean needs_signal, GError **error)
{
  SomnoTime duration = somno_spans_get_end (source->segments);
  gboolean has_signal = FALSE;

  if (duration > SOMNO_MAX_DURATION)
    return somno_input_fail (input, error, _ ("It is longer than the limit of %d days"),
                             SOMNO_MAX_DAYS);

  for (guint i = 0; i < source->signals->len; i++)
    {
      const SomnoSignal *signal = somno_source_get_signal (source, i);

      if (signal->rate_hz > SOMNO_MAX_RATE_HZ)
        return somno_input_fail (input, error,
                                 _ ("Channel “%s” is sampled faster than the limit of %d Hz"),
                                 signal->label, SOMNO_MAX_RATE_HZ);
      if (signal->rate_hz * somno_time_to_s (duration) > SOMNO_MAX_SAMPLES)
        return somno_input_fail (input, error,
                                 _ ("Channel “%s” has more samples than the limit of %d"),
                                 signal->label, SOMNO_MAX_SAMPLES);
      has_signal |= signal->usable;
    }

  if (source->signals->len == 0 && needs_signal)
    return somno_input_fail (input, error,
                             _ ("It holds annotations but no signals. Open the recording that it "
                                "belongs to, and import this file as a scoring"));
  if (source->signals->len > 0 && !has_signal)
    return somno_input_fail (input, error,
                             _ ("None of its channels has a valid range and samples"));

  return TRUE;
}

static SomnoSource *
open_file (const char *path, GError **error)
{
  SomnoInput *input = somno_input_open (path, error);
  g_autoptr (SomnoSource) source = somno_source_new (path, input);
  char head[HEAD_BYTES + 1] = { 0 };
  gsize size = input != NULL ? (gsize) MIN (input->size, HEAD_BYTES) : 0;

  if (input == NULL || !somno_input_read (input, 0, size, head, error))
    return NULL;

  for (guint i = 0; i < G_N_ELEMENTS (readers); i++)
    if (readers[i].recognise (head, size))
      return readers[i].open (source, error) && check (source, input, FALSE, error)
                     && somno_watch_start (source, error)
                 ? g_steal_pointer (&source)
                 : NULL;

  if (size == 0)
    somno_input_fail (input, error, _ ("The file is empty"));
  else
    somno_input_fail (input, error, _ ("It is not an EDF, BDF, WFDB or MAT recording"));
  return NULL;
}

/* A WFDB record's samples, in a .dat or .mat file, mean nothing without its header. */
static char *
find_header (const char *path)
{
  g_autofree char *header = NULL;

  if (!g_str_has_suffix (path, ".dat") && !g_str_has_suffix (path, ".mat"))
    return NULL;

  header = g_strdup_printf ("%.*s.hea", (int) (strlen (path) - strlen (".dat")), path);
  return g_file_test (header, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer (&header) : NULL;
}

SomnoSource *
somno_source_open (const char *path, gboolean needs_signal, GError **error)
{
  g_autofree char *header = find_header (path);
  g_autoptr (SomnoSource) file = open_file (header != NULL ? header : path, error);
  g_autoptr (SomnoSource) night = file != NULL ? somno_parts_join (file, open_file) : NULL;

  if (night == NULL || !check (night, file->input, needs_signal, error))
    return NULL;

  if (night->fingerprint == NULL)
    night->fingerprint = somno_fingerprint_compute (night, error);
  return night->fingerprint != NULL ? g_steal_pointer (&night) : NULL;
}
