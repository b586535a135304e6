#include "core/exchange/somno-draft.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_ROWS_IN_EVENT 1000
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

gboolean
somno_draft_close_entry (SomnoDraft *self, const char *words, SomnoTimestamp end)
{
  for (guint i = self->entries->len; i > 0 && self->entries->len - i < MAX_ROWS_IN_EVENT; i--)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (self, i - 1);

      if (entry->extent == SOMNO_ENTRY_OPEN && g_str_equal (entry->words, words))
        {
          entry->extent = SOMNO_ENTRY_UNTIL_END;
          entry->end = end;
          return TRUE;
        }
    }

  return FALSE;
}

int
somno_draft_find_choice (const SomnoDraft *self, const GPtrArray *names)
{
  for (guint i = 0; self->options.column != NULL && i < names->len; i++)
    if (g_ascii_strcasecmp (names->pdata[i], self->options.column) == 0)
      return (int) i;

  return -1;
}

void
somno_draft_offer_choice (SomnoDraft *self, const GPtrArray *names, guint chosen)
{
  if (names->len < 2)
    return;

  g_ptr_array_set_size (self->import->stage_columns, 0);
  for (guint i = 0; i < names->len; i++)
    g_ptr_array_insert (self->import->stage_columns, i == chosen ? 0 : -1,
                        g_strdup (names->pdata[i]));

  self->import->questions |= SOMNO_QUESTION_COLUMN;
  if (somno_draft_find_choice (self, names) < 0)
    somno_warn (self->import->hints,
                _ ("The file holds several scorings, and “%s” was read. Choose another, such as "
                   "“%s”, with --column."),
                (const char *) names->pdata[chosen], (const char *) names->pdata[chosen == 0]);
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

/* Epochs that are unscored because the lights are on show when those went off and on. */
static void
mark_lights (SomnoDraft *self, const GPtrArray *stages)
{
  SomnoScoring *scoring = self->import->scoring;

  for (guint i = 0; i < scoring->events->len; i++)
    if (somno_scoring_get_event (scoring, i)->type == SOMNO_EVENT_LIGHTS_OFF)
      return;

  for (guint i = 1; i < stages->len; i++)
    {
      const SomnoDraftEntry *before = stages->pdata[i - 1];
      const SomnoDraftEntry *entry = stages->pdata[i];
      gboolean is_lit = entry->mapping->meaning.is_lit;
      SomnoEvent mark = somno_event_make (is_lit ? SOMNO_EVENT_LIGHTS_ON : SOMNO_EVENT_LIGHTS_OFF,
                                          (SomnoSpan){ entry->span.start, entry->span.start });

      if (is_lit != before->mapping->meaning.is_lit)
        {
          somno_scoring_add_event (scoring, &mark);
          scoring->scored_families |= SOMNO_FAMILY_MARKS;
        }
    }
}

SomnoImport *
somno_draft_finish (SomnoDraft *self, GError **error)
{
  g_autoptr (GPtrArray) stages = NULL;
  g_autoptr (GPtrArray) events = NULL;

  if (!somno_draft_name_entries (self, error) || !somno_draft_place_entries (self, error))
    return NULL;

  stages = list_by_time (self, SOMNO_ENTRY_STAGE);
  if (!somno_draft_make_epochs (self, stages, error))
    return NULL;

  events = list_by_time (self, SOMNO_ENTRY_EVENT);
  somno_draft_make_events (self, events);
  mark_lights (self, stages);
  return g_steal_pointer (&self->import);
}
