#include "core/base/somno-input.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

/* The kernel dates files by a clock that ticks at least this often. */
#define FILE_CLOCK_TICK_US 20000

/* What a run has read is a fact about the whole process, as its open files are. */
static GHashTable *remembered;
G_LOCK_DEFINE_STATIC (remembered);

typedef gboolean (*SetFunc) (GHashTable *set, gconstpointer key);

static gboolean
add_copy (GHashTable *set, gconstpointer key)
{
  return g_hash_table_add (set, g_strdup (key));
}

/* The time tells a file from a later one that was given its number. */
static gboolean
apply_to_remembered (SetFunc func, const char *path)
{
  g_autofree char *key = NULL;
  struct stat status;
  gboolean result;

  if (remembered == NULL || stat (path, &status) != 0)
    return FALSE;

  key = g_strdup_printf ("%ju %ju %jd.%ld", (uintmax_t) status.st_dev, (uintmax_t) status.st_ino,
                         (intmax_t) status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  G_LOCK (remembered);
  result = func (remembered, key);
  G_UNLOCK (remembered);
  return result;
}

void
somno_inputs_start_remembering (void)
{
  if (remembered == NULL)
    remembered = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

void
somno_inputs_remember (const char *path)
{
  apply_to_remembered (add_copy, path);
}

void
somno_inputs_forget (const char *path)
{
  apply_to_remembered (g_hash_table_remove, path);
}

gboolean
somno_inputs_contain (const char *path)
{
  return apply_to_remembered (g_hash_table_contains, path);
}

static gboolean
fail_with (const SomnoInput *self, GIOErrorEnum code, const char *cause, GError **error)
{
  g_set_error (error, G_IO_ERROR, code, _ ("Cannot read “%s”: %s"), self->name, cause);
  return FALSE;
}

static gboolean
fail_with_errno (const SomnoInput *self, GError **error)
{
  int cause = errno;

  return fail_with (self, g_io_error_from_errno (cause), g_strerror (cause), error);
}

SomnoInput *
somno_input_open (const char *path, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  g_autoptr (SomnoInput) self = g_new0 (SomnoInput, 1);
  struct stat status;

  self->name = g_filename_display_name (path);

  /* Opening a pipe would otherwise wait for its writer. */
  self->fd = open (path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (self->fd < 0 || fstat (self->fd, &status) != 0)
    {
      fail_with_errno (self, error);
      return NULL;
    }

  if (!S_ISREG (status.st_mode))
    {
      fail_with (self, G_IO_ERROR_NOT_REGULAR_FILE, _ ("It is not an ordinary file"), error);
      return NULL;
    }

  self->size = status.st_size;
  somno_inputs_remember (path);
  return g_steal_pointer (&self);
}

gboolean
somno_input_read (const SomnoInput *self, gint64 offset, gsize size, void *buffer, GError **error)
{
  for (gsize done = 0; done < size;)
    {
      gssize n_read = pread (self->fd, (char *) buffer + done, size - done, offset + (gint64) done);

      if (n_read == 0)
        return fail_with (self, G_IO_ERROR_PARTIAL_INPUT,
                          _ ("The file was overwritten or cut short while it was open"), error);
      if (n_read < 0 && errno != EINTR)
        return fail_with_errno (self, error);
      done += MAX (n_read, 0);
    }

  return TRUE;
}

/* No program can set the time of the last change of status, as `cp -p` sets the other. */
guint64
somno_input_get_stamp (const SomnoInput *self)
{
  struct stat status;
  gint64 changed_us;

  if (fstat (self->fd, &status) != 0)
    return 0;

  changed_us = status.st_ctim.tv_sec * G_USEC_PER_SEC + status.st_ctim.tv_nsec / 1000;
  if (ABS (g_get_real_time () - changed_us) < FILE_CLOCK_TICK_US)
    return 0;

  return ((guint64) changed_us * 31 + (guint64) status.st_mtim.tv_sec) * 31
         + (guint64) status.st_size;
}

gboolean
somno_input_fail (const SomnoInput *self, GError **error, const char *format, ...)
{
  g_autofree char *cause = NULL;
  va_list arguments;

  va_start (arguments, format);
  cause = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  return fail_with (self, G_IO_ERROR_INVALID_DATA, cause, error);
}

void
somno_input_free (SomnoInput *self)
{
  if (self->fd >= 0)
    close (self->fd);
  g_free (self->name);
  g_free (self);
}
