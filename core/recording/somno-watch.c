#include "core/recording/somno-watch.h"

#include "core/recording/somno-fingerprint.h"

#include <glib/gi18n.h>

#define N_PIECES 64
#define PIECE_BYTES 512

static char *
digest_pieces (const SomnoInput *input, GError **error)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  gint64 size = MIN (input->size, PIECE_BYTES);
  guchar piece[PIECE_BYTES];

  for (gint64 i = 0; i < N_PIECES; i++)
    {
      if (!somno_input_read (input, (input->size - size) * i / (N_PIECES - 1), size, piece, error))
        return NULL;
      g_checksum_update (checksum, piece, size);
    }

  return g_strdup (g_checksum_get_string (checksum));
}

static char *
digest (const SomnoSource *source, GError **error)
{
  return source->funcs->holds_samples ? digest_pieces (source->input, error)
                                      : somno_fingerprint_compute (source, error);
}

gboolean
somno_watch_start (SomnoSource *source, GError **error)
{
  for (guint i = 0; i < source->inputs->len; i++)
    {
      SomnoInput *input = source->inputs->pdata[i];

      input->stamp = somno_input_get_stamp (input);
    }

  source->digest = digest (source, error);
  if (source->digest == NULL)
    return FALSE;

  source->fingerprint = source->funcs->holds_samples ? somno_fingerprint_compute (source, error)
                                                     : g_strdup (source->digest);
  return source->fingerprint != NULL;
}

/* A file that is too short or cannot be read may come right again, as it does when a longer copy
 * of the same recording is written over it. One that has held other samples is not trusted again.
 */
static gboolean
check_input (SomnoSource *source, SomnoInput *input, GError **error)
{
  guint64 stamp = somno_input_get_stamp (input);
  g_autofree char *now = NULL;

  if (stamp != 0 && stamp == input->stamp)
    return TRUE;

  now = digest (source, error);
  if (now == NULL)
    return FALSE;

  if (g_str_equal (now, source->digest))
    input->stamp = stamp;
  else
    source->overwritten = input;
  return TRUE;
}

gboolean
somno_watch_check (SomnoSource *source, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&source->watch_lock);

  for (guint i = 0; i < source->parts->len; i++)
    if (!somno_watch_check (source->parts->pdata[i], error))
      return FALSE;

  /* The header comes first among the files, and is the last to be blamed. */
  for (guint i = source->inputs->len; i > 0 && source->overwritten == NULL; i--)
    if (!check_input (source, source->inputs->pdata[i - 1], error))
      return FALSE;

  if (source->overwritten == NULL)
    return TRUE;

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG,
               _ ("“%s” was overwritten while it was open, and is no longer the same recording. "
                  "Nothing more is read from it"),
               source->overwritten->name);
  return FALSE;
}
