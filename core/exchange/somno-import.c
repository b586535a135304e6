#include "core/exchange/somno-format.h"
#include "core/exchange/somno-names.h"

#include <glib/gi18n.h>

#define MAX_NAMES_WARNED_OF 100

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
  g_autofree char *stages_stem = somno_name_strip (path, SOMNO_STAGES_SUFFIX);
  g_autofree char *stem = somno_name_get_csv_stem (path);
  g_autofree char *events_stem = somno_name_strip (path, SOMNO_EVENTS_SUFFIX);
  g_autofree char *minutes_stem = somno_name_strip (path, SOMNO_MINUTES_SUFFIX);
  g_autofree char *ucddb_stem = somno_name_strip (path, "_stage.txt");

  /* UCDDB's events have times of day, which need the recording. */
  if (somno_start_of_recording (draft->options.recording).clock != SOMNO_CLOCK_UNKNOWN
      && !read_if_there (ucddb_stem, "_respevt.txt", draft, error))
    return FALSE;

  /* Any other table has companions only if we wrote it. */
  if (stages_stem == NULL && events_stem == NULL
      && (draft->declares_families
          || !g_str_equal (draft->import->format, _ (somno_format_csv.title))))
    return TRUE;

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

void
somno_import_warn_of_unknown (const SomnoImport *self, GPtrArray *warnings)
{
  guint n_unknown = 0;

  for (guint i = 0; i < self->mappings->len; i++)
    {
      const SomnoMapping *mapping = self->mappings->pdata[i];

      if (mapping->meaning.kind != SOMNO_MEANING_UNKNOWN || ++n_unknown > MAX_NAMES_WARNED_OF)
        continue;

      somno_warn (warnings,
                  mapping->may_be != 0
                      ? ngettext ("The name “%s” is not known. Its %u row was kept as a note, "
                                  "and is in no index.",
                                  "The name “%s” is not known. Its %u rows were kept as notes, "
                                  "and are in no index.",
                                  mapping->count)
                      : ngettext ("The name “%s” is not known. Its %u row was kept as a note.",
                                  "The name “%s” is not known. Its %u rows were kept as notes.",
                                  mapping->count),
                  mapping->words, mapping->count);
    }

  if (n_unknown > MAX_NAMES_WARNED_OF)
    somno_warn (warnings, _ ("Names that are not known, in all: %u."), n_unknown);
}

SomnoScoring *
somno_scoring_read (const char *path, const SomnoReadOptions *options, GPtrArray *warnings,
                    GError **error)
{
  g_autoptr (SomnoImport) import = somno_import_read (path, options, error);

  if (import == NULL)
    return NULL;

  somno_import_warn_of_unknown (import, warnings);
  somno_warn_all (warnings, import->warnings->pdata);
  somno_warn_all (warnings, import->hints->pdata);

  return g_steal_pointer (&import->scoring);
}

SomnoScoring *
somno_import_read_marks (SomnoRecording *recording, GError **error)
{
  const SomnoReadOptions options = { recording, .asks_for_stages = TRUE };
  g_autoptr (SomnoDraft) draft = somno_draft_new (somno_recording_get_path (recording), &options);
  g_autoptr (GPtrArray) marks = g_ptr_array_new ();
  SomnoScoring *scoring = draft->import->scoring;

  draft->file_name = scoring->author;
  if (!somno_format_read_annotations (recording, draft, error)
      || !somno_draft_name_entries (draft, error) || !somno_draft_place_entries (draft, error))
    return NULL;

  for (guint i = 0; i < draft->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (draft, i);
      SomnoMeaning *meaning = &entry->mapping->meaning;

      /* Here an unknown name is a remark, and casts no doubt on what the product itself finds. */
      if (meaning->kind == SOMNO_MEANING_UNKNOWN)
        meaning->kind = SOMNO_MEANING_EVENT;
      if (entry->kind == SOMNO_ENTRY_EVENT
          && (somno_event_type_get_family (meaning->type) & SOMNO_OWN_MARKS) != 0)
        g_ptr_array_add (marks, entry);
    }

  somno_draft_make_events (draft, marks);
  scoring->scored_families = 0;
  scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_UNKNOWN;
  return g_steal_pointer (&draft->import->scoring);
}
