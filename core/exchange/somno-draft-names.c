/* Deciding what each row is: a stage, an event, something that is left out, or unknown. */

#include "core/exchange/somno-draft.h"

#include "core/base/somno-parse.h"
#include "core/exchange/somno-answers.h"
#include "core/exchange/somno-codes.h"
#include "core/scoring/somno-plm.h"
#include "core/scoring/somno-unknown.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_MAPPINGS 1000
#define MAX_NAME_BYTES 200

/* As in Twin's "DESATURATION - DUR: 55.8 SEC. - MIN 91.6 % - DROP 3.1 %". */
#define MEASURE_PATTERN                                                                            \
  "[\\s-]*\\b(?:(dur|duration):\\s*([\\d.]+)(?:\\s*sec\\b\\.?)?"                                   \
  "|(?<=- )(min|drop|desat)\\s+(-?[\\d.]+|<n/a>)\\s*%?)"

typedef struct
{
  SomnoDraft *draft;
  GHashTable *answers;  /* from a name's key to a SomnoMapping */
  GHashTable *mappings; /* from a name and what decides its meaning to a SomnoMapping */
  GRegex *measures;
  const char *code_text;
  SomnoCodes codes;
} Namer;

static gboolean
add_answers (Namer *self, const char *const *answers, gboolean is_told, GError **error)
{
  for (; answers != NULL && *answers != NULL; answers++)
    {
      SomnoMapping mapping = { .is_told = is_told };
      g_autofree char *name = NULL;

      if (!somno_answer_parse (*answers, &name, &mapping.meaning, error))
        return FALSE;

      mapping.meaning.says_more = is_told || mapping.meaning.type == SOMNO_EVENT_NOTE;
      g_hash_table_insert (self->answers, somno_answer_make_key (name),
                           g_memdup2 (&mapping, sizeof mapping));
    }

  return TRUE;
}

static gboolean
take_measure (const GMatchInfo *match, GString *rest, gpointer data)
{
  SomnoDraftEntry *entry = data;
  g_autofree char *length = g_match_info_fetch (match, 2);
  g_autofree char *key = g_match_info_fetch (match, 3);
  g_autofree char *value = g_match_info_fetch (match, 4);
  double number;

  if (entry->length == 0 && entry->extent != SOMNO_ENTRY_UNTIL_END
      && somno_timestamp_parse_length (length, SOMNO_SECOND, &entry->length))
    entry->extent = SOMNO_ENTRY_FOR_LENGTH;

  if (somno_parse_number (value, &number) && g_ascii_strcasecmp (key, "min") == 0)
    entry->baseline = number;
  if (somno_parse_number (value, &number) && g_ascii_strcasecmp (key, "drop") == 0)
    {
      entry->value = number;
      entry->baseline += number;
    }

  return FALSE;
}

static void
take_measures (const Namer *self, SomnoDraftEntry *entry)
{
  g_autofree char *name = NULL;

  /* Twin has a row where the stage changes, and now and then where it does not. */
  if (entry->extent == SOMNO_ENTRY_OPEN && g_ascii_strncasecmp (entry->words, "stage - ", 8) == 0)
    entry->extent = SOMNO_ENTRY_UNTIL_NEXT;

  if (strpbrk (entry->words, ":%") == NULL || strlen (entry->words) > MAX_NAME_BYTES)
    return;

  name = g_regex_replace_eval (self->measures, entry->words, -1, 0, 0, take_measure, entry, NULL);
  if (name != NULL)
    entry->words = g_string_chunk_insert_const (self->draft->strings, g_strstrip (name));
}

static gboolean
get_code (const SomnoDraftEntry *entry, gint64 *code)
{
  return entry->kind != SOMNO_ENTRY_EVENT
         && somno_parse_integer (entry->words, SOMNO_MIN_CODE, SOMNO_MAX_CODE, code);
}

static gboolean
follows (const SomnoDraftEntry *before, const SomnoDraftEntry *entry)
{
  SomnoTime step = (entry->start.time - before->start.time + SOMNO_DAY) % SOMNO_DAY;

  return step > 0 && step >= before->length && step % SOMNO_EPOCH == 0;
}

/* A column such as "label" may hold nothing but stages, and then "MT" or "2" is one too. */
static gboolean
has_only_stages (const SomnoDraft *self)
{
  gboolean has_plain_stage = FALSE;
  gint64 code;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (self, i);
      SomnoStage stage;

      if (entry->kind != SOMNO_ENTRY_EITHER || entry->length % SOMNO_EPOCH != 0)
        return FALSE;

      if (get_code (entry, &code) || somno_vocabulary_find_stage (entry->words, FALSE, &stage))
        has_plain_stage = TRUE;
      else if (entry->extent == SOMNO_ENTRY_UNTIL_END || entry->channel != NULL
               || !somno_vocabulary_find_stage (entry->words, TRUE, &stage)
               || somno_event_type_from_string (entry->words, &(SomnoEventType){ 0 })
               || g_ascii_strcasecmp (entry->words, "artifact") == 0
               || g_ascii_strcasecmp (entry->words, "unsure") == 0
               || (i > 0 && !follows (entry - 1, entry)))
        return FALSE;
    }

  return has_plain_stage && !self->is_recording;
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

      if (entry->kind != SOMNO_ENTRY_STAGE)
        continue;

      if (get_code (entry, &code))
        {
          if (code < 1 || code > 4)
            return FALSE;
        }
      else if (!has_wake_or_rem && somno_vocabulary_find_stage (entry->words, TRUE, &stage))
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

static gboolean
lasts_whole_epochs (const SomnoDraftEntry *entry)
{
  return entry->length > 0 && entry->length % SOMNO_EPOCH == 0;
}

static SomnoTime
guess_length (const SomnoDraftEntry *entry)
{
  return entry->extent == SOMNO_ENTRY_UNTIL_END
             ? (entry->end.time - entry->start.time + SOMNO_DAY) % SOMNO_DAY
             : entry->length;
}

static gboolean
look_up (const Namer *self, const SomnoDraftEntry *entry, SomnoMapping *found, GError **error)
{
  g_autofree char *key = somno_answer_make_key (entry->words);
  const SomnoMapping *answer = g_hash_table_lookup (self->answers, key);
  gboolean among_stages = entry->kind == SOMNO_ENTRY_STAGE;
  gboolean may_be_stage = entry->kind != SOMNO_ENTRY_EVENT;
  SomnoMeaning *meaning = &found->meaning;
  gint64 code;

  *found = answer != NULL ? *answer : (SomnoMapping){ .meaning = { SOMNO_MEANING_STAGE } };
  if (answer != NULL)
    return TRUE;

  if (get_code (entry, &code) && (among_stages || self->draft->options.codes != NULL))
    return somno_codes_find (&self->codes, (int) code, &meaning->stage)
           || fail_for_codes (entry, self->code_text != NULL, error);

  meaning->is_lit = among_stages && somno_vocabulary_is_lit (entry->words);
  if (may_be_stage
      && (somno_vocabulary_find_stage (entry->words, among_stages, &meaning->stage)
          || (lasts_whole_epochs (entry)
              && somno_vocabulary_find_stage (entry->words, TRUE, &meaning->stage)
              && meaning->stage != SOMNO_STAGE_UNSCORED)))
    return TRUE;

  /* The lights may be marked among the stages. */
  if (somno_vocabulary_find_event (entry->words, guess_length (entry), meaning)
      && (!among_stages || meaning->type == SOMNO_EVENT_LIGHTS_OFF
          || meaning->type == SOMNO_EVENT_LIGHTS_ON))
    return TRUE;

  *meaning = (SomnoMeaning){ .type = SOMNO_EVENT_NOTE, .says_more = TRUE };
  found->is_among_stages =
      among_stages || (may_be_stage && somno_vocabulary_is_vague_sleep (entry->words, FALSE));
  if (!found->is_among_stages || self->draft->options.asks_for_stages)
    return TRUE;

  if (somno_vocabulary_is_vague_sleep (entry->words, TRUE))
    return somno_draft_fail (self->draft, entry->line, error,
                             _ ("“%s” is sleep of unknown depth. To count it as sleep, give it a "
                                "stage, as with --map \"%s=N2\""),
                             entry->words, entry->words);

  return somno_draft_fail (self->draft, entry->line, error,
                           _ ("“%s” is not a sleep stage. If it stands for one, say which with "
                              "--map NAME=STAGE"),
                           entry->words);
}

/* Returns: the row of the import's table for @found, which is made if it is new */
static SomnoMapping *
list_mapping (SomnoDraft *self, const char *words, const SomnoMapping *found)
{
  GPtrArray *mappings = self->import->mappings;
  SomnoMapping *mapping;

  for (guint i = 0; i < MIN (mappings->len, MAX_MAPPINGS); i++)
    {
      mapping = mappings->pdata[i];
      if (mapping->meaning.kind == found->meaning.kind
          && mapping->meaning.type == found->meaning.type && g_str_equal (mapping->words, words))
        return mapping;
    }

  mapping = g_memdup2 (found, sizeof *found);
  mapping->words = g_strdup (words);
  g_ptr_array_add (mappings, mapping);
  return mapping;
}

/* Our own table keeps an unknown name in a note, which an answer can still settle. */
static gboolean
is_kept_unknown (const SomnoDraftEntry *entry)
{
  const SomnoEvent note = { .type = SOMNO_EVENT_NOTE, .reasons = (char *) entry->reasons };

  return entry->text != NULL && g_str_equal (entry->words, somno_event_type_to_string (note.type))
         && somno_unknown_get_families (&note) != 0;
}

static gboolean
names_stage_4 (const Namer *self, const SomnoDraftEntry *entry)
{
  gint64 code;

  return get_code (entry, &code) ? self->codes.is_stage_4[code - SOMNO_MIN_CODE]
                                 : somno_vocabulary_is_stage_4 (entry->words);
}

static gboolean
name_entry (Namer *self, SomnoDraftEntry *entry, GError **error)
{
  g_autofree char *key =
      g_strdup_printf ("%d%d%d%s", entry->kind, lasts_whole_epochs (entry),
                       guess_length (entry) > SOMNO_LEG_MOVEMENT_LONGEST, entry->words);
  SomnoMapping *mapping = g_hash_table_lookup (self->mappings, key);
  SomnoMapping found;

  self->draft->file_name = entry->file_name;
  if (mapping == NULL)
    {
      if (!look_up (self, entry, &found, error))
        return FALSE;

      mapping = list_mapping (self->draft, entry->words, &found);
      g_hash_table_insert (self->mappings, g_steal_pointer (&key), mapping);
    }

  mapping->count++;
  entry->mapping = mapping;
  entry->stage =
      mapping->meaning.kind == SOMNO_MEANING_STAGE ? mapping->meaning.stage : SOMNO_STAGE_UNSCORED;
  entry->is_stage_4 = entry->stage == SOMNO_STAGE_N3 && names_stage_4 (self, entry);

  /* A stage that is left out still ends the one before it. */
  if (mapping->meaning.kind == SOMNO_MEANING_STAGE || mapping->is_among_stages
      || (mapping->meaning.kind == SOMNO_MEANING_IGNORED && entry->kind == SOMNO_ENTRY_STAGE))
    entry->kind = SOMNO_ENTRY_STAGE;
  else
    entry->kind =
        mapping->meaning.kind == SOMNO_MEANING_IGNORED ? SOMNO_ENTRY_IGNORED : SOMNO_ENTRY_EVENT;
  return TRUE;
}

static gboolean
name_entries (Namer *self, GError **error)
{
  SomnoDraft *draft = self->draft;
  gboolean only_stages;

  for (guint i = 0; i < draft->entries->len; i++)
    {
      SomnoDraftEntry *entry = somno_draft_get_entry (draft, i);

      take_measures (self, entry);
      if (is_kept_unknown (entry) && !draft->is_check)
        {
          entry->words = g_steal_pointer (&entry->text);
          entry->reasons = NULL;
          entry->kind = SOMNO_ENTRY_EVENT;
        }
    }

  only_stages = has_only_stages (draft);
  for (guint i = 0; only_stages && i < draft->entries->len; i++)
    somno_draft_get_entry (draft, i)->kind = SOMNO_ENTRY_STAGE;

  self->code_text = draft->codes != NULL ? draft->codes : draft->options.codes;
  if (self->code_text == NULL && numbers_are_names (draft))
    self->code_text = "1=N1,2=N2,3=N3,4=N3";
  if (self->code_text != NULL && !somno_codes_parse (self->code_text, &self->codes, error))
    return FALSE;

  for (guint i = 0; i < draft->entries->len; i++)
    if (!name_entry (self, somno_draft_get_entry (draft, i), error))
      return FALSE;

  return TRUE;
}

gboolean
somno_draft_name_entries (SomnoDraft *self, GError **error)
{
  g_autoptr (GHashTable) answers = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr (GHashTable) mappings = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GRegex) measures = g_regex_new (MEASURE_PATTERN, G_REGEX_CASELESS, 0, NULL);
  Namer namer = { self, answers, mappings, measures };

  return add_answers (&namer, self->answers, FALSE, error)
         && add_answers (&namer, self->options.answers, TRUE, error)
         && name_entries (&namer, error);
}
