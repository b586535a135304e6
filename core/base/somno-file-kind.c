#include "core/base/somno-file-kind.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEAD_BYTES 2048

/* Where an EDF header has its number of signals, and after it their labels. */
#define EDF_N_SIGNALS 252
#define EDF_LABELS 256
#define EDF_LABEL_BYTES 16

/* A library has a write-ahead log, and a backup has none. This byte of the header says which. */
#define SQLITE_WRITE_VERSION 18
#define SQLITE_WITHOUT_LOG 1

#define BACKUPS_SUFFIX ".backups"

gboolean
somno_file_starts_like_edf (const char *head, gsize size)
{
  /* A list of stages may start with a padded 0 too, but has more lines. */
  return size >= 8 && memchr (head, '\n', MIN (size, 32)) == NULL
         && (memcmp (head, "0       ", 8) == 0 || memcmp (head, "0\0\0\0\0\0\0\0", 8) == 0
             || memcmp (head, "\377BIOSEMI", 8) == 0);
}

/* A file of annotations alone is a scoring. */
static gboolean
edf_has_signals (const char *head)
{
  g_autofree char *count = g_strndup (head + EDF_N_SIGNALS, EDF_LABELS - EDF_N_SIGNALS);
  guint64 n_signals = g_ascii_strtoull (count, NULL, 10);

  for (gsize i = 0, at = EDF_LABELS; i < n_signals && at < HEAD_BYTES; i++, at += EDF_LABEL_BYTES)
    if (!g_str_has_prefix (head + at + 1, "DF Annotations"))
      return TRUE;

  return n_signals == 0;
}

static gboolean
has_neighbour (const char *stem, const char *suffix)
{
  g_autofree char *path = g_strconcat (stem, suffix, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static char *
strip (const char *path, const char *suffix)
{
  return g_str_has_suffix (path, suffix) ? g_strndup (path, strlen (path) - strlen (suffix)) : NULL;
}

/* A library that is in use is known without opening it, which could cost the process its locks. */
static SomnoFileKind
get_own_kind (const char *path)
{
  g_autofree char *wfdb_record = strip (path, ".dat");
  char head[HEAD_BYTES + 1] = { 0 };
  gssize size;
  int fd;

  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return SOMNO_FILE_OTHER;
  if (has_neighbour (path, "-wal") || has_neighbour (path, BACKUPS_SUFFIX))
    return SOMNO_FILE_LIBRARY;
  if (g_str_has_suffix (path, ".hea")
      || (wfdb_record != NULL && has_neighbour (wfdb_record, ".hea")))
    return SOMNO_FILE_RECORDING;

  fd = open (path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (fd < 0)
    return SOMNO_FILE_OTHER;
  size = read (fd, head, HEAD_BYTES);
  close (fd);

  if (g_str_equal (head, "SQLite format 3"))
    return head[SQLITE_WRITE_VERSION] == SQLITE_WITHOUT_LOG ? SOMNO_FILE_BACKUP
                                                            : SOMNO_FILE_LIBRARY;

  return g_str_has_prefix (head, "MATLAB ")
                 || (somno_file_starts_like_edf (head, MAX (size, 0)) && edf_has_signals (head))
             ? SOMNO_FILE_RECORDING
             : SOMNO_FILE_OTHER;
}

static gboolean
holds_library (const char *folder)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (get_own_kind (path) == SOMNO_FILE_LIBRARY)
        return TRUE;
    }

  return FALSE;
}

static gboolean
belongs_to_library (const char *path)
{
  static const char *const suffixes[] = { "-wal", "-shm", "-journal" };
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *above_models = strip (folder, "/models");

  for (gsize i = 0; i < G_N_ELEMENTS (suffixes); i++)
    {
      g_autofree char *owner = strip (path, suffixes[i]);
      SomnoFileKind kind = owner != NULL ? get_own_kind (owner) : SOMNO_FILE_OTHER;

      if (kind == SOMNO_FILE_LIBRARY || kind == SOMNO_FILE_BACKUP)
        return TRUE;
    }

  return g_file_test (path, G_FILE_TEST_IS_REGULAR)
         && (g_str_has_suffix (folder, BACKUPS_SUFFIX)
             || (above_models != NULL && g_str_has_suffix (path, ".safetensors")
                 && holds_library (above_models)));
}

SomnoFileKind
somno_file_get_kind (const char *path)
{
  g_autofree char *named = g_canonicalize_filename (path, NULL);
  g_autofree char *real = realpath (path, NULL);

  if (real != NULL ? belongs_to_library (real) || belongs_to_library (named)
                   : belongs_to_library (path))
    return SOMNO_FILE_OF_LIBRARY;

  return real != NULL ? get_own_kind (real) : SOMNO_FILE_OTHER;
}
