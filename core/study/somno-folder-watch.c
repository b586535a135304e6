#include "core/study/somno-folder-watch.h"

#include <glib/gstdio.h>

#include "core/base/somno-warning.h"
#include "core/exchange/somno-beside.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-worklist.h"
#include "core/study/somno-intake.h"

struct _SomnoFolderWatch
{
  GObject parent_instance;

  SomnoLibrary *library;
  char *folder;
  GHashTable *seen; /* the marks of the files at the last look */
  GHashTable *done; /* marks, and problems that have been told */
};

G_DEFINE_FINAL_TYPE (SomnoFolderWatch, somno_folder_watch, G_TYPE_OBJECT)

static GHashTable *
new_set (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
}

static void
somno_folder_watch_finalize (GObject *object)
{
  SomnoFolderWatch *self = SOMNO_FOLDER_WATCH (object);

  g_object_unref (self->library);
  g_free (self->folder);
  g_hash_table_unref (self->seen);
  g_hash_table_unref (self->done);

  G_OBJECT_CLASS (somno_folder_watch_parent_class)->finalize (object);
}

static void
somno_folder_watch_class_init (SomnoFolderWatchClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_folder_watch_finalize;
}

static void
somno_folder_watch_init (SomnoFolderWatch *self)
{
  self->seen = new_set ();
  self->done = new_set ();
}

SomnoFolderWatch *
somno_folder_watch_new (SomnoLibrary *library, const char *folder)
{
  SomnoFolderWatch *self = g_object_new (SOMNO_TYPE_FOLDER_WATCH, NULL);

  self->library = g_object_ref (library);
  self->folder = g_strdup (folder);
  return self;
}

/* It changes with the file, is the same wherever the folder is mounted, and names no patient. */
static char *
make_mark (const char *path)
{
  g_autofree char *name = g_path_get_basename (path);
  g_autofree char *text = NULL;
  GStatBuf status = { 0 };

  g_stat (path, &status);
  text = g_strdup_printf ("%s %" G_GINT64_FORMAT " %" G_GINT64_FORMAT ".%ld", name,
                          (gint64) status.st_size, (gint64) status.st_mtim.tv_sec,
                          status.st_mtim.tv_nsec);
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, text, -1);
}

static void
tell_once (SomnoFolderWatch *self, GPtrArray *problems, const GError *error)
{
  if (error != NULL && !g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED)
      && g_hash_table_add (self->done, g_strdup (error->message)))
    somno_warn (problems, "%s", error->message);
}

/* Returns: whether there is no more to do about the file as it is */
static gboolean
take (SomnoFolderWatch *self, SomnoActor actor, const char *path, const char *mark,
      GPtrArray *added, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  gboolean is_new = FALSE;

  if (somno_library_has_arrival (self->library, mark))
    return TRUE;

  recording = somno_recording_open (path, error);
  if (recording == NULL || somno_recording_is_growing (recording))
    return FALSE;

  study = somno_library_take_in (self->library, path, &(SomnoIntakeOptions){ actor }, &is_new, NULL,
                                 progress, error);
  if (study == NULL)
    return !g_cancellable_is_cancelled (progress != NULL ? progress->cancellable : NULL)
           && (*error)->domain != SOMNO_LIBRARY_ERROR;

  if (is_new)
    g_ptr_array_add (added, g_steal_pointer (&study));
  return somno_library_add_arrival (self->library, mark, error);
}

GPtrArray *
somno_folder_watch_look (SomnoFolderWatch *self, SomnoActor actor, GPtrArray *problems,
                         const SomnoProgress *progress)
{
  GPtrArray *added = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_study_free);
  g_autoptr (GHashTable) before = self->seen;
  g_autoptr (GError) error = NULL;
  g_autofree char *stored =
      somno_library_get_setting (self->library, SOMNO_SETTING_WATCHED_FOLDER, NULL);
  g_autofree char *folder = g_strdup (self->folder) ?: somno_roots_resolve (stored ?: "");
  g_auto (GStrv) paths = *folder != '\0' && somno_roots_check_resolved (folder, &error)
                             ? somno_recordings_find_in (folder, &error)
                             : NULL;

  self->seen = new_set ();
  tell_once (self, problems, error);
  for (char **path = paths; path != NULL && *path != NULL; path++)
    {
      char *mark = make_mark (*path);
      g_autoptr (GError) failure = NULL;

      if (g_hash_table_contains (before, mark) && !g_hash_table_contains (self->done, mark)
          && somno_progress_report (progress, 0, NULL)
          && take (self, actor, *path, mark, added, progress, &failure))
        g_hash_table_add (self->done, g_strdup (mark));
      tell_once (self, problems, failure);
      g_hash_table_add (self->seen, mark);
    }

  return added;
}
