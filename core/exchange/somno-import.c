#include "core/exchange/somno-format.h"
#include "core/exchange/somno-names.h"

#include <glib/gi18n.h>

G_DEFINE_QUARK (somno_exchange_error, somno_exchange_error)

SomnoStart
somno_start_of_recording (SomnoRecording *recording)
{
  SomnoStart start = { .clock = SOMNO_CLOCK_UNKNOWN };

  if (recording != NULL)
    {
      start.clock = somno_recording_get_start_clock (recording);
      if (somno_recording_get_start_date (recording) != NULL)
        start.date = *somno_recording_get_start_date (recording);
    }

  return start;
}

void
somno_import_free (SomnoImport *self)
{
  g_clear_pointer (&self->scoring, somno_scoring_free);
  g_ptr_array_unref (self->mappings);
  g_ptr_array_unref (self->warnings);
  g_ptr_array_unref (self->hints);
  g_ptr_array_unref (self->stage_columns);
  g_free (self);
}

static gboolean
read_if_there (const char *stem, const char *suffix, SomnoDraft *draft, GError **error)
{
  g_autofree char *path = stem != NULL ? g_strconcat (stem, suffix, NULL) : NULL;

  draft->options.column = NULL;
  return path == NULL || !g_file_test (path, G_FILE_TEST_EXISTS)
         || somno_format_read_file (path, draft, error);
}

static gboolean
read_companions (const char *path, SomnoDraft *draft, GError **error)
{
  g_autofree char *stem = somno_name_get_csv_stem (path);
  g_autofree char *events_stem = somno_name_strip (path, SOMNO_EVENTS_SUFFIX);
  g_autofree char *minutes_stem = somno_name_strip (path, SOMNO_MINUTES_SUFFIX);
  g_autofree char *ucddb_stem = somno_name_strip (path, "_stage.txt");

  /* UCDDB's events have times of day, which need the recording. */
  if (somno_start_of_recording (draft->options.recording).clock != SOMNO_CLOCK_UNKNOWN
      && !read_if_there (ucddb_stem, "_respevt.txt", draft, error))
    return FALSE;

  return minutes_stem != NULL
         || ((events_stem != NULL || read_if_there (stem, SOMNO_EVENTS_SUFFIX, draft, error))
             && read_if_there (stem, SOMNO_MINUTES_SUFFIX, draft, error));
}

SomnoImport *
somno_import_read (const char *path, const SomnoReadOptions *options, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  g_autoptr (SomnoDraft) draft = somno_draft_new (path, options);
  const SomnoScoring *scoring = draft->import->scoring;
  const char *name;

  if (!somno_format_read_file (path, draft, error))
    return NULL;

  name = draft->file_name;
  if (!read_companions (path, draft, error))
    return NULL;

  if (draft->entries->len == 0 && scoring->minutes->len == 0 && scoring->scored_families == 0)
    {
      g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NOT_FOUND,
                   _ ("“%s” holds no stages and no events"), name);
      return NULL;
    }

  return somno_draft_finish (draft, error);
}

SomnoScoring *
somno_scoring_read (const char *path, const SomnoReadOptions *options, GPtrArray *warnings,
                    GError **error)
{
  g_autoptr (SomnoImport) import = somno_import_read (path, options, error);

  if (import == NULL)
    return NULL;

  somno_warn_all (warnings, import->warnings->pdata);
  somno_warn_all (warnings, import->hints->pdata);

  return g_steal_pointer (&import->scoring);
}
