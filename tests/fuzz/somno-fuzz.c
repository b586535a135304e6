#include "tests/fuzz/somno-fuzz.h"

#include "core/indices/somno-indices.h"
#include "core/recording/somno-derivation.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

#define N_SAMPLES 300

static char *folder;

static void
remove_folder (void)
{
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);

  for (const char *name; listing != NULL && (name = g_dir_read_name (listing)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      g_unlink (path);
    }

  g_rmdir (folder);
}

char *
somno_fuzz_write (const char *name, const void *data, gsize size)
{
  char *path;

  if (folder == NULL)
    {
      g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
      folder = g_dir_make_tmp ("somnoscore-fuzz-XXXXXX", NULL);
      g_assert_nonnull (folder);
      atexit (remove_folder);
    }

  path = g_build_filename (folder, name, NULL);

  /* Without a flag GLib neither waits for the disk nor shortens an old file. */
  g_unlink (path);
  g_assert_true (g_file_set_contents_full (path, size > 0 ? data : "", (gssize) size,
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

char *
somno_fuzz_write_pair (const char *name, const char *next_name, const guint8 *data, gsize size)
{
  gsize mark_size = strlen (SOMNO_FUZZ_NEXT_FILE);
  const guint8 *mark = size > 0 ? memmem (data, size, SOMNO_FUZZ_NEXT_FILE, mark_size) : NULL;
  gsize first_size = mark != NULL ? (gsize) (mark - data) : size;
  gsize skipped = MIN (first_size + mark_size, size);
  g_autofree char *next = somno_fuzz_write (next_name, data + skipped, size - skipped);

  if (mark == NULL)
    g_unlink (next);

  return somno_fuzz_write (name, data, first_size);
}

void
somno_fuzz_check_outcome (gconstpointer result, const GError *error)
{
  g_assert_true ((result == NULL) != (error == NULL));
  g_assert_true (error == NULL || g_utf8_validate (error->message, -1, NULL));
}

void
somno_fuzz_use_scoring (const char *path, const SomnoReadOptions *options)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoImport) import = somno_import_read (path, options, &error);

  somno_fuzz_check_outcome (import, error);
  if (import == NULL)
    return;

  g_assert_cmpint (import->scoring->epochs->len, <=, 2 * SOMNO_MAX_DURATION / SOMNO_EPOCH);
  for (guint i = 0; i < import->warnings->len; i++)
    g_assert_true (g_utf8_validate (import->warnings->pdata[i], -1, NULL));

  for (guint i = 0; i < import->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (import->scoring, i);

      g_assert_cmpint (event->span.start, <=, event->span.end);
      g_assert_cmpint (event->span.end, <=, 2 * SOMNO_MAX_DURATION);
      g_assert_true (event->text == NULL || g_utf8_validate (event->text, -1, NULL));
    }

  somno_indices_compute (import->scoring, NULL, NULL);
}

static void
read_ends (SomnoRecording *recording, const SomnoDerivation *derivation)
{
  gint64 n_samples = somno_derivation_get_n_samples (derivation, recording);
  float values[N_SAMPLES];

  g_assert_true (g_utf8_validate (derivation->label, -1, NULL));
  g_assert_cmpint (n_samples, <=, SOMNO_MAX_SAMPLES);

  /* A file that opened holds every sample that it promises. */
  for (gint64 half = 0; half <= 2; half++)
    g_assert_true (somno_derivation_read (
        derivation, recording, n_samples * half / 2 - N_SAMPLES / 2, N_SAMPLES, values, NULL));
}

void
somno_fuzz_use_recording (const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoRecording) recording = somno_recording_open_any (path, &error);
  g_autoptr (GArray) annotations = NULL;

  somno_fuzz_check_outcome (recording, error);
  if (recording == NULL)
    return;

  annotations = somno_recording_read_annotations (recording, NULL, &error);
  somno_fuzz_check_outcome (annotations, error);

  g_assert_nonnull (somno_recording_get_fingerprint (recording));
  for (const char *const *text = somno_recording_get_warnings (recording); *text != NULL; text++)
    g_assert_true (g_utf8_validate (*text, -1, NULL));
  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    g_assert_true (
        somno_recording_read (recording, i, 0, N_SAMPLES, (float[N_SAMPLES]){ 0 }, NULL));

  for (SomnoRole role = 0; role < SOMNO_N_ROLES; role++)
    {
      g_autoptr (GArray) derivations = somno_derivations_find (recording, role);

      for (guint i = 0; i < derivations->len; i++)
        read_ends (recording, &g_array_index (derivations, SomnoDerivation, i));
    }
}
