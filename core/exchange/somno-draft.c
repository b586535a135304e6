#include "core/exchange/somno-draft.h"

#include "core/base/somno-parse.h"
#include "core/exchange/somno-codes.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_MAPPINGS 200
#define MAX_QUOTED_LETTERS 400

static const char *const state_names[] = { "proposed", "accepted", "overridden", "rejected" };

static void
free_mapping (gpointer mapping)
{
  g_free (((SomnoMapping *) mapping)->words);
  g_free (mapping);
}

SomnoDraft *
somno_draft_new (const char *path, const SomnoReadOptions *options)
{
  SomnoDraft *self = g_new0 (SomnoDraft, 1);
  g_autofree char *author = g_filename_display_basename (path);

  if (options != NULL)
    self->options = *options;
  self->entries = g_array_new (FALSE, FALSE, sizeof (SomnoDraftEntry));
  self->strings = g_string_chunk_new (4096);
  self->import = g_new0 (SomnoImport, 1);
  self->import->scoring = somno_scoring_new (SOMNO_AUTHOR_IMPORT, author);
  self->import->mappings = g_ptr_array_new_with_free_func (free_mapping);
  self->import->warnings = somno_warnings_new ();
  self->import->hints = somno_warnings_new ();
  self->import->stage_columns = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  return self;
}

void
somno_draft_free (SomnoDraft *self)
{
  g_clear_pointer (&self->import, somno_import_free);
  g_array_unref (self->entries);
  g_string_chunk_free (self->strings);
  g_free (self);
}

SomnoDraftEntry
somno_mark_make (SomnoEntryKind kind, const char *words, SomnoTime start, SomnoTime length)
{
  return (SomnoDraftEntry){
    .kind = kind,
    .words = words,
    .start = somno_timestamp_from_offset (start),
    .extent = length > 0 ? SOMNO_ENTRY_FOR_LENGTH : SOMNO_ENTRY_OPEN,
    .length = length,
    .confidence = NAN,
    .value = NAN,
    .baseline = NAN,
  };
}

SomnoLabelState
somno_mark_get_state (const SomnoDraftEntry *entry, SomnoLabelState fallback)
{
  for (guint i = 0; entry->state != NULL && i < G_N_ELEMENTS (state_names); i++)
    if (g_ascii_strcasecmp (entry->state, state_names[i]) == 0)
      return i;

  return fallback;
}

const char *
somno_mark_name_state (SomnoLabelState state)
{
  return state_names[state];
}

gboolean
somno_draft_add (SomnoDraft *self, const SomnoDraftEntry *entry, GError **error)
{
  SomnoDraftEntry copy = *entry;
  const char **strings[] = { &copy.words, &copy.channel, &copy.text, &copy.reasons, &copy.state };

  if (self->entries->len >= SOMNO_MAX_ANNOTATIONS)
    return somno_draft_fail (self, 0, error,
                             _ ("It has more stages and events than the limit of %d"),
                             SOMNO_MAX_ANNOTATIONS);

  for (guint i = 0; i < G_N_ELEMENTS (strings); i++)
    {
      const char *text = *strings[i];

      if (text != NULL && strlen (text) > SOMNO_MAX_TEXT_BYTES)
        return somno_draft_fail (self, entry->line, error,
                                 _ ("It has a text longer than the limit of %d bytes"),
                                 SOMNO_MAX_TEXT_BYTES);
      *strings[i] =
          text != NULL && *text != '\0' ? g_string_chunk_insert_const (self->strings, text) : NULL;
    }

  if (copy.words == NULL)
    copy.words = "";
  copy.file_name = self->file_name;
  g_array_append_val (self->entries, copy);
  return TRUE;
}

gboolean
somno_draft_fail (const SomnoDraft *self, guint line, GError **error, const char *format, ...)
{
  g_autofree char *cause = NULL;
  va_list arguments;

  va_start (arguments, format);
  cause = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  /* The cause may quote a cell of any length. */
  if (g_utf8_strlen (cause, -1) > MAX_QUOTED_LETTERS)
    *g_utf8_offset_to_pointer (cause, MAX_QUOTED_LETTERS) = '\0';

  if (line > 0)
    g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_INVALID,
                 _ ("Cannot read “%s”, line %u: %s"), self->file_name, line, cause);
  else
    g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_INVALID,
                 _ ("Cannot read “%s”: %s"), self->file_name, cause);
  return FALSE;
}

gboolean
somno_draft_fail_time (const SomnoDraft *self, guint line, const char *text, GError **error)
{
  if (text == NULL || *text == '\0')
    return somno_draft_fail (self, line, error, _ ("A time is missing"));

  return somno_draft_fail (self, line, error, _ ("“%s” is not a time or a duration"), text);
}

SomnoTime
somno_draft_get_epoch_length (const SomnoDraft *self)
{
  return self->options.epoch_s > 0 ? somno_time_from_s (self->options.epoch_s) : SOMNO_EPOCH;
}

void
somno_draft_count_mapping (SomnoDraft *self, SomnoMapping found)
{
  GPtrArray *mappings = self->import->mappings;

  for (guint i = 0; i < mappings->len; i++)
    {
      SomnoMapping *mapping = mappings->pdata[i];

      if (mapping->is_stage == found.is_stage && mapping->type == found.type
          && g_str_equal (mapping->words, found.words))
        {
          mapping->count++;
          return;
        }
    }

  if (mappings->len < MAX_MAPPINGS)
    {
      found.words = g_strdup (found.words);
      found.count = 1;
      g_ptr_array_add (mappings, g_memdup2 (&found, sizeof found));
    }
}

static gboolean
get_code (const SomnoDraftEntry *entry, gint64 *code)
{
  return entry->kind == SOMNO_ENTRY_STAGE
         && somno_parse_integer (entry->words, SOMNO_MIN_CODE, SOMNO_MAX_CODE, code);
}

/* Among W and R spelled out, 1 to 4 are names rather than codes. */
static gboolean
numbers_are_names (const SomnoDraft *self)
{
  gboolean has_wake_or_rem = FALSE;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      SomnoStage stage;
      gint64 code;

      if (get_code (entry, &code))
        {
          if (code < 1 || code > 4)
            return FALSE;
        }
      else if (!has_wake_or_rem && entry->kind == SOMNO_ENTRY_STAGE
               && somno_vocabulary_find_stage (entry->words, TRUE, &stage))
        has_wake_or_rem = stage == SOMNO_STAGE_W || stage == SOMNO_STAGE_R;
    }

  return has_wake_or_rem;
}

static gboolean
fail_for_codes (const SomnoDraftEntry *entry, gboolean has_codes, GError **error)
{
  if (has_codes)
    g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES,
                 _ ("“%s” has the stage number %s, which these codes do not explain. Give others "
                    "with --codes: yasa, nsrr, isruc, ucddb, or pairs such as 0=W,5=R"),
                 entry->file_name, entry->words);
  else
    g_set_error (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES,
                 _ ("“%s” gives stages as numbers, whose meaning differs from lab to lab. Give it "
                    "with --codes: yasa, nsrr, isruc, ucddb, or pairs such as 0=W,5=R"),
                 entry->file_name);
  return FALSE;
}

/* Leaves every entry a stage or an event. */
static gboolean
name_stages (SomnoDraft *self, GError **error)
{
  const char *code_text = self->codes != NULL ? self->codes : self->options.codes;
  SomnoCodes codes = { 0 };

  if (code_text == NULL && numbers_are_names (self))
    code_text = "1=N1,2=N2,3=N3,4=N3";
  if (code_text != NULL && !somno_codes_parse (code_text, &codes, error))
    return FALSE;

  for (guint i = 0; i < self->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      gboolean must_be_stage = entry->kind == SOMNO_ENTRY_STAGE;
      gint64 code;

      self->file_name = entry->file_name;
      if (get_code (entry, &code))
        {
          if (!somno_codes_find (&codes, (int) code, &entry->stage))
            return fail_for_codes (entry, code_text != NULL, error);
        }
      else if (entry->kind != SOMNO_ENTRY_EVENT
               && somno_vocabulary_find_stage (entry->words, must_be_stage, &entry->stage))
        entry->kind = SOMNO_ENTRY_STAGE;
      else if (must_be_stage)
        return somno_draft_fail (self, entry->line, error, _ ("“%s” is not a sleep stage"),
                                 entry->words);
      else
        entry->kind = SOMNO_ENTRY_EVENT;

      if (entry->kind == SOMNO_ENTRY_STAGE)
        somno_draft_count_mapping (self,
                                   (SomnoMapping){ (char *) entry->words, TRUE, entry->stage });
    }

  return TRUE;
}

static int
compare_starts (gconstpointer a, gconstpointer b)
{
  SomnoTime first = (*(SomnoDraftEntry *const *) a)->span.start;
  SomnoTime second = (*(SomnoDraftEntry *const *) b)->span.start;

  return (first > second) - (first < second);
}

static GPtrArray *
list_by_time (const SomnoDraft *self, SomnoEntryKind kind)
{
  GPtrArray *entries = g_ptr_array_new ();

  for (guint i = 0; i < self->entries->len; i++)
    if (somno_draft_get_entry (self, i)->kind == kind)
      g_ptr_array_add (entries, somno_draft_get_entry (self, i));

  g_ptr_array_sort (entries, compare_starts);
  return entries;
}

SomnoImport *
somno_draft_finish (SomnoDraft *self, GError **error)
{
  g_autoptr (GPtrArray) stages = NULL;
  g_autoptr (GPtrArray) events = NULL;

  if (!name_stages (self, error) || !somno_draft_place_entries (self, error))
    return NULL;

  stages = list_by_time (self, SOMNO_ENTRY_STAGE);
  if (!somno_draft_make_epochs (self, stages, error))
    return NULL;

  events = list_by_time (self, SOMNO_ENTRY_EVENT);
  somno_draft_make_events (self, events);
  return g_steal_pointer (&self->import);
}
