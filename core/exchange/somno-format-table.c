/* Tables with named columns. Several programs' exports differ only in those names. */

#include "core/base/somno-csv.h"
#include "core/base/somno-parse.h"
#include "core/exchange/somno-families.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_ROW_NUMBER 100000000
#define ORIGIN_KEY "orig_time"
#define MAX_ORIGIN_PLACE 256

typedef struct
{
  SomnoDraft *draft;
  const SomnoColumns *columns;
  const SomnoRowReader *row;
  const char *stage_name; /* as the header has it; empty without that column */
  guint n_rows;
  gint64 first_epoch_number; /* 0 or 1 */
  SomnoTime previous_onset;
  SomnoPosition position;
} Table;

static gboolean
has (const Table *self, SomnoColumn column)
{
  return somno_columns_has (self->columns, column);
}

static const char *
get (const Table *self, SomnoColumn column)
{
  return somno_row_reader_get_value (self->row, self->columns->index[column]);
}

/* Only BIDS has a mark for a missing text; elsewhere "none" may be just what was meant. */
static const char *
get_text (const Table *self, SomnoColumn column)
{
  const char *cell = somno_row_reader_get (self->row, self->columns->index[column]);

  return self->row->delimiter == '\t' && g_str_equal (cell, "n/a") ? "" : somno_csv_unguard (cell);
}

static double
get_number (const Table *self, SomnoColumn column)
{
  double number;

  return somno_parse_number (get (self, column), &number) ? number : NAN;
}

static double
get_probability (const Table *self, SomnoColumn column)
{
  double number = get_number (self, column);

  return number >= 0 && number <= 1 ? number : NAN;
}

static gboolean
fail_time (const Table *self, SomnoColumn column, GError **error)
{
  return somno_draft_fail_time (self->draft, self->row->line,
                                somno_row_reader_get (self->row, self->columns->index[column]),
                                error);
}

/* A 1,020 that follows 990 is unlikely to be 1.02. */
static gboolean
check_thousands (Table *self, const char *cell, SomnoTime onset, GError **error)
{
  const char *entry = strpbrk (cell, ".,");
  SomnoTime previous = self->previous_onset;

  self->previous_onset = onset;
  if (entry == NULL || strlen (entry) != 4 || onset < SOMNO_SECOND || onset > previous / 100
      || onset * 1000 < previous)
    return TRUE;

  return somno_draft_fail (self->draft, self->row->line, error,
                           _ ("“%s” seems to have a thousands separator. Save the numbers without"),
                           cell);
}

static gboolean
read_start (Table *self, SomnoDraftEntry *entry, GError **error)
{
  SomnoColumn column = has (self, SOMNO_COLUMN_ONSET) ? SOMNO_COLUMN_ONSET : SOMNO_COLUMN_TIME;
  const char *cell = get (self, column);
  g_autofree char *dated = NULL;
  gint64 epoch = self->n_rows + self->first_epoch_number;

  if (has (self, column))
    {
      if (!somno_timestamp_parse (cell, self->columns->unit[column], &entry->start))
        return fail_time (self, column, error);
      if (!entry->start.is_clock && column == SOMNO_COLUMN_TIME
          && entry->start.time % SOMNO_SECOND != 0
          && somno_columns_match (self->columns, "datetime", NULL))
        return somno_draft_fail (self->draft, self->row->line, error,
                                 _ ("“%s” seems to be a spreadsheet’s number for a date. Save the "
                                    "column as dates, or the file as .xlsx"),
                                 cell);
      if (!entry->start.is_clock)
        return check_thousands (self, cell, entry->start.time, error);

      /* Without a start, MNE counts from the first day of 1970. */
      if (column == SOMNO_COLUMN_ONSET && g_str_has_prefix (cell, "1970-01-"))
        entry->start = somno_timestamp_from_offset ((entry->start.numbers[1] - 1) * SOMNO_DAY
                                                    + entry->start.time);
      if (column == SOMNO_COLUMN_ONSET && somno_columns_match (self->columns, "elapsed*", NULL))
        entry->start.is_clock = FALSE;
      if (entry->start.year != 0 || !entry->start.is_clock
          || *get (self, SOMNO_COLUMN_DATE) == '\0')
        return TRUE;

      dated = g_strconcat (get (self, SOMNO_COLUMN_DATE), " ", cell, NULL);
      return somno_timestamp_parse (dated, SOMNO_SECOND, &entry->start)
             || fail_time (self, SOMNO_COLUMN_DATE, error);
    }

  if (has (self, SOMNO_COLUMN_EPOCH)
      && !somno_parse_integer (get (self, SOMNO_COLUMN_EPOCH), 0, MAX_ROW_NUMBER, &epoch))
    return somno_draft_fail (self->draft, self->row->line, error, _ ("“%s” is not an epoch number"),
                             get (self, SOMNO_COLUMN_EPOCH));

  if (self->n_rows == 0 && epoch == 0)
    self->first_epoch_number = 0;
  entry->start.time =
      (epoch - self->first_epoch_number) * somno_draft_get_epoch_length (self->draft);
  return TRUE;
}

/* The duration is believed over the end, which Noxturnal rounds to seconds. */
static gboolean
read_extent (const Table *self, SomnoDraftEntry *entry, GError **error)
{
  const SomnoTime *units = self->columns->unit;

  if (*get (self, SOMNO_COLUMN_DURATION) != '\0')
    {
      entry->extent = SOMNO_ENTRY_FOR_LENGTH;
      return somno_timestamp_parse_length (get (self, SOMNO_COLUMN_DURATION),
                                           units[SOMNO_COLUMN_DURATION], &entry->length)
             || fail_time (self, SOMNO_COLUMN_DURATION, error);
    }

  if (*get (self, SOMNO_COLUMN_END) != '\0')
    {
      entry->extent = SOMNO_ENTRY_UNTIL_END;
      if (!somno_timestamp_parse (get (self, SOMNO_COLUMN_END), units[SOMNO_COLUMN_END],
                                  &entry->end))
        return fail_time (self, SOMNO_COLUMN_END, error);
      entry->end.is_clock &= entry->start.is_clock;
    }

  return TRUE;
}

static gboolean
add_stage (const Table *self, SomnoDraftEntry entry, GError **error)
{
  entry.kind = SOMNO_ENTRY_STAGE;
  entry.words = get (self, SOMNO_COLUMN_STAGE);

  if (entry.extent == SOMNO_ENTRY_OPEN
      && (has (self, SOMNO_COLUMN_EPOCH)
          || !(has (self, SOMNO_COLUMN_ONSET) || has (self, SOMNO_COLUMN_TIME))))
    {
      entry.extent = SOMNO_ENTRY_FOR_LENGTH;
      entry.length = somno_draft_get_epoch_length (self->draft);
    }

  for (guint i = 0; i < SOMNO_N_STAGES; i++)
    entry.probability[i] = (float) fmax (get_probability (self, SOMNO_COLUMN_P_W + i), 0);

  return somno_draft_add (self->draft, &entry, error);
}

/* Snooz writes a list as Python does: ['Flow']. */
static char *
get_channel (const Table *self)
{
  const char *cell = get_text (self, SOMNO_COLUMN_CHANNEL);
  const char *quote = cell[0] == '[' ? strchr (cell, '\'') : NULL;

  if (quote != NULL)
    return g_strndup (quote + 1, strcspn (quote + 1, "'"));

  return g_str_equal (cell, "[]") ? NULL : g_strdup (cell);
}

static gboolean
add_event (const Table *self, SomnoDraftEntry entry, GError **error)
{
  g_autofree char *channel = get_channel (self);

  entry.words = get_text (self, SOMNO_COLUMN_EVENT);
  entry.channel = channel;
  if (somno_columns_names_stages (get (self, SOMNO_COLUMN_GROUP)))
    entry.kind = SOMNO_ENTRY_STAGE;
  entry.text = get_text (self, SOMNO_COLUMN_TEXT);
  entry.reasons = get_text (self, SOMNO_COLUMN_REASONS);
  entry.confidence = get_probability (self, SOMNO_COLUMN_CONFIDENCE);
  entry.value = get_number (self, SOMNO_COLUMN_FALL);
  entry.baseline = get_number (self, SOMNO_COLUMN_BASELINE);
  entry.hypopnea_kind =
      somno_hypopnea_kind_from_string (get_text (self, SOMNO_COLUMN_HYPOPNEA_KIND));
  return somno_draft_add (self->draft, &entry, error);
}

static gboolean
add_position_change (Table *self, const SomnoDraftEntry *row_entry, GError **error)
{
  SomnoDraftEntry entry =
      somno_mark_make (SOMNO_ENTRY_EVENT, get (self, SOMNO_COLUMN_POSITION), 0, 0);
  SomnoMeaning meaning;

  if (*entry.words == '\0' || !somno_vocabulary_find_event (entry.words, 0, &meaning)
      || meaning.type != SOMNO_EVENT_POSITION || meaning.position == self->position)
    return TRUE;

  self->position = meaning.position;
  entry.start = row_entry->start;
  entry.line = row_entry->line;
  return somno_draft_add (self->draft, &entry, error);
}

static gboolean
add_minute (const Table *self, GError **error)
{
  SomnoScoring *scoring = self->draft->import->scoring;
  SomnoDraftEntry labelled = { .state = get (self, SOMNO_COLUMN_STATE) };
  SomnoMinute minute = SOMNO_MINUTE_UNKNOWN;
  gint64 number;
  gint64 apnea = -1;

  if (!somno_parse_integer (get (self, SOMNO_COLUMN_MINUTE), 1, SOMNO_MAX_DURATION / SOMNO_MINUTE,
                            &number)
      || (*get (self, SOMNO_COLUMN_APNEA) != '\0'
          && !somno_parse_integer (get (self, SOMNO_COLUMN_APNEA), -1, 1, &apnea)))
    return somno_draft_fail (self->draft, self->row->line, error,
                             _ ("A minute needs its number, from 1, and 0 or 1 for apnea"));

  minute.apnea = (int) apnea;
  minute.probability = (float) get_probability (self, SOMNO_COLUMN_P_APNEA);
  if (apnea >= 0)
    minute.state = somno_mark_get_state (
        &labelled, isnan (minute.probability) ? SOMNO_LABEL_ACCEPTED : SOMNO_LABEL_PROPOSED);
  if (apnea >= 0 && !isnan (minute.probability))
    minute.proposed = minute.state == SOMNO_LABEL_OVERRIDDEN ? !apnea : minute.apnea;

  somno_scoring_set_n_minutes (scoring, MAX (scoring->minutes->len, (guint) number));
  *somno_scoring_get_minute (scoring, (guint) number - 1) = minute;
  return TRUE;
}

static gboolean
is_units_row (const Table *self)
{
  for (guint i = 0; i < self->row->cells->len; i++)
    if (!g_regex_match_simple ("^(\\[.*\\]|\\(.*\\)|m?s|sec|seconds|min|hh:mm:ss|-|)$",
                               self->row->cells->pdata[i], G_REGEX_CASELESS, 0))
      return FALSE;

  return self->columns->n_cells > 1;
}

/* Units under the header, a rule, the header again on a new page, or a spreadsheet's sums. */
static gboolean
is_decoration (const Table *self)
{
  const char *first = somno_row_reader_get (self->row, 0);

  return (self->n_rows == 0 && is_units_row (self))
         || (strlen (first) > 2 && first[strspn (first, "-=")] == '\0')
         || (*self->stage_name != '\0'
             && g_str_equal (get (self, SOMNO_COLUMN_STAGE), self->stage_name))
         || g_ascii_strcasecmp (first, "total") == 0;
}

static gboolean
read_row (Table *self, GError **error)
{
  SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_EITHER, NULL, 0, 0);
  gboolean has_event = *get_text (self, SOMNO_COLUMN_EVENT) != '\0';
  gboolean has_stage = has (self, SOMNO_COLUMN_STAGE);
  SomnoStage stage;

  if (self->row->cells->len > self->columns->n_cells && self->columns->delimiter == ',')
    return somno_draft_fail (self->draft, self->row->line, error,
                             _ ("The row has more cells than the header. Numbers with a decimal "
                                "comma, and texts with a comma, need quotes"));

  if (has (self, SOMNO_COLUMN_MINUTE) && has (self, SOMNO_COLUMN_APNEA) && !has_stage)
    return add_minute (self, error);

  entry.line = self->row->line;
  entry.state = get (self, SOMNO_COLUMN_STATE);
  if (!read_start (self, &entry, error) || !read_extent (self, &entry, error))
    return FALSE;

  /* In a list of events, the stage column only tells in which stage each of them fell. */
  if (has_event && has_stage)
    {
      gboolean names_stage =
          somno_vocabulary_find_stage (get (self, SOMNO_COLUMN_EVENT), FALSE, &stage);

      has_stage = !names_stage
                  && (entry.extent == SOMNO_ENTRY_OPEN
                      || (entry.length == SOMNO_EPOCH && has (self, SOMNO_COLUMN_EPOCH))
                      || somno_columns_names_stages (get (self, SOMNO_COLUMN_EVENT)));
      has_event = !somno_columns_names_stages (get (self, SOMNO_COLUMN_EVENT));
    }

  return (!has_stage || add_stage (self, entry, error))
         && (!has_event || add_event (self, entry, error))
         && add_position_change (self, &entry, error);
}

static void
read_header (Table *self)
{
  SomnoImport *import = self->draft->import;

  self->stage_name = g_string_chunk_insert (self->draft->strings, get (self, SOMNO_COLUMN_STAGE));
  for (guint i = 0; i < self->row->cells->len; i++)
    {
      const char *name = self->row->cells->pdata[i];

      self->draft->declares_families |= somno_families_parse (name, import->scoring);
      if (self->columns->n_stage_columns > 1 && somno_columns_names_stages (name))
        g_ptr_array_add (import->stage_columns, g_strdup (name));
    }

  if (self->columns->n_stage_columns > 1)
    {
      import->questions |= SOMNO_QUESTION_COLUMN;
      somno_warn (import->hints,
                  _ ("The table has several columns of stages, and “%s” was read. Choose another "
                     "with --column."),
                  self->stage_name);
    }
}

/* MNE's onsets count from the time in a comment, which need not be the recording's start. */
static void
read_origin (const char *text, SomnoDraft *draft)
{
  const char *key = g_strstr_len (text, MAX_ORIGIN_PLACE, ORIGIN_KEY);
  g_autofree char *line = key != NULL ? g_strndup (key, strcspn (key, "\n")) : NULL;
  SomnoTimestamp start;

  if (line != NULL
      && somno_timestamp_parse (line + strcspn (line, "0123456789"), SOMNO_SECOND, &start)
      && start.is_clock && start.year != 1970)
    draft->start = start;
}

static gboolean
read_rows (const char *text, const SomnoColumns *columns, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (text, columns->delimiter);
  Table table = { draft, columns, &reader, "", .first_epoch_number = 1 };

  read_origin (text, draft);
  while (columns->layout == NULL && reader.line < columns->header_line
         && somno_row_reader_next (&reader))
    continue;
  if (columns->layout == NULL)
    read_header (&table);

  while (somno_row_reader_next_data (&reader))
    if (reader.line <= columns->header_line)
      somno_warn (draft->import->warnings, _ ("Line %u was taken for a title."), reader.line);
    else if (!is_decoration (&table))
      {
        if (!read_row (&table, error))
          return FALSE;
        table.n_rows++;
      }

  if (!has (&table, SOMNO_COLUMN_ONSET) && !has (&table, SOMNO_COLUMN_TIME)
      && has (&table, SOMNO_COLUMN_STAGE))
    draft->import->questions |= SOMNO_QUESTION_EPOCH_LENGTH;
  return TRUE;
}

/* Besides the events, OSCAR lists every measurement, with its value where the length would be. */
static const char *const oscar_answers[] = {
  "Obstructive=obstructive_apnea",
  "ClearAirway=central_apnea",
  "Mixed=mixed_apnea",
  "VSnore=note",
  "VSnore2=ignore",
  "FlowLimit=note",
  "LeakSpan=note",
  "LargeLeak=note",
  "PB=note",
  "Pressure=ignore",
  "PressureSet=ignore",
  "EPAP=ignore",
  "EPAPSet=ignore",
  "IPAP=ignore",
  "IPAPSet=ignore",
  "PS=ignore",
  "FLG=ignore",
  "Leak=ignore",
  "LeakTotal=ignore",
  "Snore=ignore",
  "PressurePulse=ignore",
  "RespRate=ignore",
  "TidalVolume=ignore",
  "MinuteVent=ignore",
  NULL,
};

/* Programs whose tables are known by their headers. */
static const struct
{
  const char *title;
  const char *phrases[3];
  const char *codes;
  const char *const *answers;
} programs[] = {
  { N_ ("Noxturnal CSV"),
    { "start time|heure de debut", "end time|heure de fin", "event|evenement" } },
  { N_ ("HMC text"), { "recording onset", "annotation" } },
  { N_ ("RemLogic text"), { "time hh mm ss", "event" } },
  { N_ ("OSCAR details"), { "session", "data duration" }, .answers = oscar_answers },
  { N_ ("Snooz annotations"), { "group", "start sec" }, "nsrr" },
  { N_ ("Gamma stages"), { "user defined stage" }, "nsrr" },
};

gboolean
somno_format_read_table (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (programs); i++)
    if (somno_columns_match (file->columns, programs[i].phrases[0], programs[i].phrases[1],
                             programs[i].phrases[2], NULL))
      {
        draft->import->format = _ (programs[i].title);
        draft->codes = draft->options.codes == NULL ? programs[i].codes : NULL;
        draft->answers = programs[i].answers;
        break;
      }

  return read_rows (file->text, file->columns, draft, error);
}

static gboolean
recognise_table (const SomnoScoringFile *file)
{
  return file->columns != NULL;
}

static gboolean
recognise_headerless (const SomnoScoringFile *file)
{
  SomnoColumns columns;

  return file->text != NULL && somno_columns_infer (file->text, &columns);
}

static gboolean
read_headerless (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  SomnoColumns columns;

  somno_columns_infer (file->text, &columns);
  draft->import->format = _ (columns.layout);
  for (int i = 0; i < (int) columns.n_cells; i++)
    {
      SomnoColumn column = 0;

      while (column < SOMNO_N_COLUMNS && columns.index[column] != i)
        column++;
      if (column == SOMNO_N_COLUMNS)
        somno_warn (draft->import->warnings, _ ("Column %d has no name and was left out."), i + 1);
    }

  return read_rows (file->text, &columns, draft, error);
}

const SomnoFormat somno_format_table = { N_ ("Table"), recognise_table, somno_format_read_table };
const SomnoFormat somno_format_headerless = { N_ ("Table without a header"), recognise_headerless,
                                              read_headerless };
