#include "core/base/somno-output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "core/base/somno-input.h"

#define TEMPORARY_PREFIX ".somnoscore-"

/* A temporary file that nothing has written to for so long has lost its program. */
#define ABANDONED_AFTER_S 3600

struct _SomnoOutput
{
  char *path;
  char *temporary_path; /* NULL once committed */
  gboolean is_named;    /* or else that path is in /proc */
  int fd;
  SomnoFileKind replaceable;
};

gboolean
somno_output_fail (const char *path, GError **error)
{
  int cause = errno;
  g_autofree char *name = g_filename_display_name (path);

  g_set_error (error, G_IO_ERROR, g_io_error_from_errno (cause), _ ("Cannot write “%s”: %s"), name,
               g_strerror (cause));
  return FALSE;
}

gboolean
somno_output_make_folder (const char *path, int mode, GError **error)
{
  return g_mkdir_with_parents (path, mode) == 0 || somno_output_fail (path, error);
}

static gboolean
check_destination (const char *path, SomnoFileKind replaceable, GError **error)
{
  static const char *const causes[] = {
    [SOMNO_FILE_OTHER] = N_ ("It was read as an input"),
    [SOMNO_FILE_RECORDING] = N_ ("It is a recording"),
    [SOMNO_FILE_LIBRARY] = N_ ("It is a library"),
    [SOMNO_FILE_BACKUP] = N_ ("It is a backup of a library"),
    [SOMNO_FILE_OF_LIBRARY] = N_ ("It belongs to a library"),
  };
  SomnoFileKind kind = somno_file_get_kind (path);
  g_autofree char *name = NULL;

  if (kind == SOMNO_FILE_OTHER ? !somno_inputs_contain (path) : kind == replaceable)
    return TRUE;

  name = g_filename_display_name (path);
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_EXISTS,
               _ ("Cannot write “%s”: %s, and is never replaced. Choose another name"), name,
               _ (causes[kind]));
  return FALSE;
}

gboolean
somno_output_check (const char *path, GError **error)
{
  return check_destination (path, SOMNO_FILE_OTHER, error);
}

static char *
make_temporary_path (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *unique = g_uuid_string_random ();

  return g_strconcat (folder, G_DIR_SEPARATOR_S TEMPORARY_PREFIX, unique, NULL);
}

static SomnoOutput *
open_named (const char *path, SomnoFileKind replaceable, GError **error)
{
  SomnoOutput self = { .temporary_path = make_temporary_path (path),
                       .is_named = TRUE,
                       .replaceable = replaceable };

  self.fd = g_open (self.temporary_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (self.fd < 0)
    {
      somno_output_fail (path, error);
      g_free (self.temporary_path);
      return NULL;
    }

  self.path = g_strdup (path);
  return g_memdup2 (&self, sizeof self);
}

SomnoOutput *
somno_output_new (const char *path, GError **error)
{
  return somno_output_new_replacing (path, SOMNO_FILE_OTHER, error);
}

SomnoOutput *
somno_output_new_replacing (const char *path, SomnoFileKind kind, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  if (!check_destination (path, kind, error))
    return NULL;

  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (SomnoOutput) self = g_new0 (SomnoOutput, 1);

  self->path = g_strdup (path);
  self->replaceable = kind;
  self->fd = g_open (folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
  self->temporary_path = g_strdup_printf ("/proc/self/fd/%d", self->fd);

  return g_access (self->temporary_path, R_OK | W_OK) == 0 ? g_steal_pointer (&self)
                                                           : open_named (path, kind, error);
}

SomnoOutput *
somno_output_new_named (const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;)
    {
      g_autofree char *other = g_build_filename (folder, name, NULL);
      GStatBuf status;

      if (g_str_has_prefix (name, TEMPORARY_PREFIX)
          && g_uuid_string_is_valid (name + strlen (TEMPORARY_PREFIX))
          && g_lstat (other, &status) == 0 && time (NULL) - status.st_mtime > ABANDONED_AFTER_S)
        g_unlink (other);
    }

  return open_named (path, SOMNO_FILE_BACKUP, error);
}

const char *
somno_output_get_temporary_path (const SomnoOutput *self)
{
  return self->temporary_path;
}

gboolean
somno_output_write (SomnoOutput *self, const void *data, gsize size, GError **error)
{
  if (ftruncate (self->fd, 0) != 0)
    return somno_output_fail (self->path, error);

  for (gsize done = 0; done < size;)
    {
      gssize written = pwrite (self->fd, (const char *) data + done, size - done, (off_t) done);

      if (written < 0 && errno != EINTR)
        return somno_output_fail (self->path, error);
      done += MAX (written, 0);
    }

  return TRUE;
}

/* A link cannot replace a file, so the destination is still reached by renaming. */
static gboolean
give_name (SomnoOutput *self)
{
  g_autofree char *name = make_temporary_path (self->path);

  if (linkat (AT_FDCWD, self->temporary_path, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0)
    return FALSE;

  g_free (self->temporary_path);
  self->temporary_path = g_steal_pointer (&name);
  self->is_named = TRUE;
  return TRUE;
}

gboolean
somno_output_commit (SomnoOutput *self, GError **error)
{
  g_return_val_if_fail (self->temporary_path != NULL, FALSE);

  if (!check_destination (self->path, self->replaceable, error))
    return FALSE;

  /* Reading it back has not made it an input. */
  somno_inputs_forget (self->temporary_path);
  if (fsync (self->fd) != 0 || (!self->is_named && !give_name (self))
      || g_rename (self->temporary_path, self->path) != 0)
    return somno_output_fail (self->path, error);

  g_clear_pointer (&self->temporary_path, g_free);
  return TRUE;
}

void
somno_output_free (SomnoOutput *self)
{
  if (self->fd >= 0)
    close (self->fd);
  if (self->is_named && self->temporary_path != NULL)
    g_unlink (self->temporary_path);

  g_free (self->temporary_path);
  g_free (self->path);
  g_free (self);
}

gboolean
somno_output_save (const char *path, const void *data, gsize size, GError **error)
{
  g_autoptr (SomnoOutput) output = somno_output_new (path, error);

  return output != NULL && somno_output_write (output, data, size, error)
         && somno_output_commit (output, error);
}
