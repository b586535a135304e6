#include "core/recording/somno-video.h"

const char *const somno_video_suffixes[] = { "mp4",  "m4v", "mkv", "avi", "mov",  "mpg",
                                             "mpeg", "wmv", "asf", "ogv", "webm", NULL };

static void
clear_video (gpointer video)
{
  g_free (((SomnoVideo *) video)->path);
}

GArray *
somno_videos_new (void)
{
  GArray *videos = g_array_new (FALSE, FALSE, sizeof (SomnoVideo));

  g_array_set_clear_func (videos, clear_video);
  return videos;
}

guint
somno_videos_add (GArray *videos, const char *path, SomnoTime offset)
{
  for (guint i = 0; i < videos->len; i++)
    if (g_str_equal (g_array_index (videos, SomnoVideo, i).path, path))
      return i;

  return g_array_append_vals (videos, &(SomnoVideo){ g_strdup (path), offset }, 1)->len - 1;
}

/* Cuts the ending off @name, and returns it. */
static const char *
split_suffix (char *name)
{
  char *dot = strrchr (name, '.');

  if (dot == NULL)
    return "";
  *dot = '\0';
  return dot + 1;
}

/* night1 does not name night10: that would show another patient. */
static gboolean
is_named_after (const char *stem, const char *owner)
{
  return g_str_has_prefix (stem, owner) && strchr ("_-. ", stem[strlen (owner)]) != NULL;
}

static int
compare_paths (gconstpointer first, gconstpointer second)
{
  g_autofree char *a = g_filename_display_name (*(char *const *) first);
  g_autofree char *b = g_filename_display_name (*(char *const *) second);
  g_autofree char *a_key = g_utf8_collate_key_for_filename (a, -1);
  g_autofree char *b_key = g_utf8_collate_key_for_filename (b, -1);

  return strcmp (a_key, b_key);
}

/* Whether a recording such as night_2.edf has a longer claim to @stem than @own has. */
static gboolean
has_other_owner (const char *folder, const char *stem, const char *own, const char *own_suffix)
{
  for (gsize length = strlen (own) + 1; length <= strlen (stem); length++)
    {
      g_autofree char *path =
          g_strdup_printf ("%s%c%.*s.%s", folder, G_DIR_SEPARATOR, (int) length, stem, own_suffix);

      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return TRUE;
    }

  return FALSE;
}

GStrv
somno_videos_find_beside (const char *recording_path)
{
  g_autofree char *folder = g_path_get_dirname (recording_path);
  g_autofree char *own = g_path_get_basename (recording_path);
  const char *own_suffix = split_suffix (own);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  GPtrArray *paths = g_ptr_array_new ();

  for (const char *name; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *stem = g_strdup (name);
      g_autofree char *suffix = g_ascii_strdown (split_suffix (stem), -1);

      if (g_strv_contains (somno_video_suffixes, suffix) && is_named_after (stem, own)
          && !has_other_owner (folder, stem, own, own_suffix))
        g_ptr_array_add (paths, g_build_filename (folder, name, NULL));
    }

  g_ptr_array_sort (paths, compare_paths);
  g_ptr_array_add (paths, NULL);
  return (GStrv) g_ptr_array_free (paths, FALSE);
}

int
somno_videos_choose (const GArray *videos, int current, SomnoTime time)
{
  int chosen = -1;

  for (int i = 0; i < (int) videos->len; i++)
    {
      const SomnoVideo *video = &g_array_index (videos, SomnoVideo, i);

      if (time < video->offset || (video->length > 0 && time >= video->offset + video->length))
        continue;
      if (i == current)
        return i;
      if (chosen < 0 || video->offset > g_array_index (videos, SomnoVideo, chosen).offset)
        chosen = i;
    }

  return chosen;
}
