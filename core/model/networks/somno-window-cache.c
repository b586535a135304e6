#include "core/model/networks/somno-window-cache.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/model/networks/somno-signal-reader.h"
#include "core/scoring/somno-agreement.h"

static gboolean
fail (GError **error)
{
  int code = errno;
  g_autofree char *folder = g_filename_display_name (g_get_user_cache_dir ());

  g_set_error (error, G_IO_ERROR, g_io_error_from_errno (code),
               _ ("The signals for training cannot be kept in “%s”: %s"), folder,
               g_strerror (code));
  return FALSE;
}

/* Not in the temporary folder, which is often held in memory. */
static gboolean
open_file (SomnoWindowCache *self, GError **error)
{
  g_autofree char *path = g_build_filename (g_get_user_cache_dir (), "somnoscore-XXXXXX", NULL);

  if (g_mkdir_with_parents (g_get_user_cache_dir (), 0700) == 0)
    self->fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);

  return (self->fd >= 0 && g_unlink (path) == 0) || fail (error);
}

static gboolean
append (SomnoWindowCache *self, const void *data, gsize size, GError **error)
{
  for (gsize done = 0; done < size;)
    {
      gssize n = write (self->fd, (const char *) data + done, size - done);

      if (n < 0 && errno != EINTR)
        return fail (error);
      done += MAX (n, 0);
    }

  self->size += size;
  return TRUE;
}

/* Adds the wanted ones of the steps from @first on. */
static gboolean
add_steps (SomnoWindowCache *self, SomnoSignalReader *reader, const SomnoNight *night, guint first,
           guint n_steps, const gboolean *wanted, GError **error)
{
  const SomnoNetworkModel *model = self->model;
  gsize step_bytes = model->step_length * model->encoding.n_channels * sizeof (float);
  gsize window_bytes = model->encoding.window_length * model->encoding.n_channels * sizeof (float),
        written = 0;
  gboolean usable[SOMNO_STEPS_PER_READ];
  const char *values =
      (const char *) somno_signal_reader_read (reader, first, n_steps, usable, error);

  for (guint i = 0; values != NULL && i < n_steps; i++)
    if (wanted[i] && usable[i])
      {
        /* Where windows overlap, only the new part is written. */
        gsize start = MAX (written, i * step_bytes), end = i * step_bytes + window_bytes;

        if (!append (self, values + start, end - start, error))
          return FALSE;
        written = end;
        g_array_append_vals (
            self->items,
            &(SomnoCachedWindow){ self->size - window_bytes, night->labels[first + i],
                                  somno_night_get_class (night, first + i, SOMNO_MAX_CLASSES)
                                      == SOMNO_CLASS_S4 },
            1);
      }

  return values != NULL;
}

static gboolean
add_night (SomnoWindowCache *self, const SomnoNight *night, double share,
           const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoSignalReader) reader =
      somno_signal_reader_new (self->model, night, progress, error);
  double due = 0.5;

  for (guint first = 0; reader != NULL && first < night->n_steps; first += SOMNO_STEPS_PER_READ)
    {
      guint n_steps = MIN (SOMNO_STEPS_PER_READ, night->n_steps - first);
      gboolean wanted[SOMNO_STEPS_PER_READ], any = FALSE;

      for (guint i = 0; i < n_steps; i++)
        {
          due += night->labels[first + i] >= 0 ? share : 0;
          wanted[i] = due >= 1;
          due -= wanted[i];
          any |= wanted[i];
        }

      if (!somno_progress_report (progress, (double) first / night->n_steps, error)
          || (any && !add_steps (self, reader, night, first, n_steps, wanted, error)))
        return FALSE;
    }

  return reader != NULL;
}

SomnoWindowCache *
somno_window_cache_new (const SomnoNetworkModel *model, const SomnoDataset *dataset, double share,
                        const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoWindowCache) self = g_new (SomnoWindowCache, 1);
  guint n_nights = dataset != NULL ? dataset->nights->len : 0;

  *self = (SomnoWindowCache){ model, g_array_new (FALSE, FALSE, sizeof (SomnoCachedWindow)), -1 };
  if (!open_file (self, error))
    return NULL;

  for (guint i = 0; i < n_nights; i++)
    {
      SomnoProgress part =
          somno_progress_part (progress, (double) i / n_nights, (i + 1.0) / n_nights);

      if (!add_night (self, somno_dataset_get_night (dataset, i), share, &part, error))
        return NULL;
    }

  return g_steal_pointer (&self);
}

void
somno_window_cache_free (SomnoWindowCache *self)
{
  if (self->fd >= 0)
    close (self->fd);
  g_array_unref (self->items);
  g_free (self);
}

gboolean
somno_window_cache_read (const SomnoWindowCache *self, const SomnoCachedWindow *item, float *window,
                         GError **error)
{
  gssize size =
      self->model->encoding.window_length * self->model->encoding.n_channels * sizeof (float);

  errno = EIO; /* for a short read */
  return pread (self->fd, window, size, item->offset) == size || fail (error);
}
