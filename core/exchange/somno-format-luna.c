/* Luna's .annot: class, [instance, [channel,]] start, stop, [meta]. */

#include "core/base/somno-csv.h"
#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <string.h>

#define MISSING "."
#define ELAPSED "0+"
#define PLAIN_MARK "mark=1" /* our meta for lights whose end means nothing */
#define MAX_EPOCH_NUMBER 10000000

static int
find_start_column (const SomnoRowReader *row)
{
  return (int) MIN (row->cells->len, 5) - 2;
}

typedef struct
{
  SomnoTime epoch_length;
  gboolean number_is_last; /* e:20:4 rather than e:4:20 */
  SomnoStart start;
} Spelling;

/* e:N, e:N:LENGTH or e:N:LENGTH:STEP stands for the start of that epoch, or for its end. */
static gboolean
parse_epoch (const char *cell, gboolean is_stop, const Spelling *spelling, SomnoTime *time)
{
  g_auto (GStrv) parts = g_strsplit (cell + 2, ":", 3);
  guint n_parts = g_strv_length (parts);
  SomnoTime length = spelling->epoch_length;
  SomnoTime step = 0;
  char **lengths = parts + !spelling->number_is_last;
  gint64 epoch;

  if (n_parts == 0
      || !somno_parse_integer (parts[spelling->number_is_last ? n_parts - 1 : 0], 1,
                               MAX_EPOCH_NUMBER, &epoch)
      || (n_parts > 1 && !somno_timestamp_parse_length (lengths[0], SOMNO_SECOND, &length))
      || (n_parts > 2 && !somno_timestamp_parse_length (lengths[1], SOMNO_SECOND, &step))
      || MAX (length, step) > SOMNO_DAY)
    return FALSE;

  *time = (epoch - 1) * (step > 0 ? step : length) + is_stop * length;
  return TRUE;
}

/* d1 is the day on which the recording starts. Without its start, the order of rows tells. */
static gboolean
parse_day (const char *cell, const Spelling *spelling, SomnoTimestamp *stamp)
{
  SomnoStart day = spelling->start;
  char *rest;
  guint64 number = g_ascii_strtoull (cell + 1, &rest, 10);

  if (number < 1 || number > SOMNO_MAX_DAYS + 1 || *rest == '\0'
      || !somno_timestamp_parse (rest + 1, SOMNO_SECOND, stamp) || !stamp->is_clock)
    return FALSE;

  if (day.clock != SOMNO_CLOCK_UNKNOWN)
    *stamp = somno_timestamp_from_offset ((SomnoTime) (number - 1) * SOMNO_DAY + stamp->time
                                          - day.clock);
  return TRUE;
}

static gboolean
parse_time (const char *cell, gboolean is_stop, const Spelling *spelling, SomnoTimestamp *stamp)
{
  *stamp = somno_timestamp_from_offset (0);
  if (g_str_has_prefix (cell, ELAPSED))
    return somno_timestamp_parse_length (cell + strlen (ELAPSED), SOMNO_SECOND, &stamp->time);
  if (g_ascii_strncasecmp (cell, "e:", 2) == 0)
    return parse_epoch (cell, is_stop, spelling, &stamp->time);
  if (g_ascii_tolower (cell[0]) == 'd' && g_ascii_isdigit (cell[1]))
    return parse_day (cell, spelling, stamp);

  return somno_timestamp_parse (cell, SOMNO_SECOND, stamp);
}

/* Returns: (nullable): the cell that is not a time */
static const char *
parse_times (const SomnoRowReader *row, const Spelling *spelling, SomnoDraftEntry *entry)
{
  const char *start = somno_row_reader_get (row, find_start_column (row));
  const char *stop = somno_row_reader_get (row, find_start_column (row) + 1);

  /* A remark on the whole recording. */
  if (g_str_equal (start, MISSING) && g_str_equal (stop, MISSING) && row->cells->len >= 5)
    return NULL;
  if (!parse_time (start, FALSE, spelling, &entry->start))
    return start;

  if (g_str_equal (stop, "...") || g_str_equal (stop, "-") || g_str_equal (stop, "…"))
    {
      entry->extent = SOMNO_ENTRY_UNTIL_NEXT;
      return NULL;
    }

  if (stop[0] == '+')
    {
      entry->extent = SOMNO_ENTRY_FOR_LENGTH;
      return somno_timestamp_parse_length (stop + 1, SOMNO_SECOND, &entry->length) ? NULL : stop;
    }

  entry->extent = SOMNO_ENTRY_UNTIL_END;
  return parse_time (g_str_equal (stop, MISSING) ? start : stop, TRUE, spelling, &entry->end)
             ? NULL
             : stop;
}

static gboolean
is_header (const SomnoRowReader *row)
{
  return g_ascii_strcasecmp (somno_row_reader_get (row, 0), "class") == 0 && row->cells->len >= 3;
}

static gboolean
is_first_row (const SomnoRowReader *row)
{
  SomnoDraftEntry entry;

  return is_header (row)
         || (row->cells->len >= 3 && row->cells->len <= 6
             && !g_ascii_isdigit (somno_row_reader_get (row, 0)[0])
             && parse_times (row, &(Spelling){ SOMNO_EPOCH }, &entry) == NULL);
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_auto (SomnoRowReader) reader = { 0 };

  return file->text != NULL && somno_row_reader_find_row (file->text, is_first_row, &reader);
}

static const char *
get_text (const SomnoRowReader *row, int column)
{
  const char *cell = somno_row_reader_get (row, column);

  return column >= find_start_column (row) || g_str_equal (cell, MISSING)
             ? NULL
             : somno_csv_unguard (cell);
}

/* Luna's manual has the epoch's number first, and its source has it last. The one that changes from
 * row to row is the number. */
static gboolean
has_numbers_last (const char *text)
{
  g_autoptr (GRegex) regex = g_regex_new ("\\be:(\\d+):[\\d:]+", G_REGEX_CASELESS, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *first_cell = NULL;
  g_autofree char *first_number = NULL;
  gboolean cells_differ = FALSE;

  for (g_regex_match (regex, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *cell = g_match_info_fetch (match, 0);
      g_autofree char *number = g_match_info_fetch (match, 1);

      if (first_cell == NULL)
        {
          first_cell = g_strdup (cell);
          first_number = g_strdup (number);
        }

      if (!g_str_equal (number, first_number))
        return FALSE;
      cells_differ |= !g_str_equal (cell, first_cell);
    }

  return cells_differ;
}

static gboolean
is_dark_before (const SomnoDraft *draft)
{
  for (guint i = 0; i < draft->entries->len; i++)
    if (g_ascii_strcasecmp (somno_draft_get_entry (draft, i)->words, "lights_off") == 0)
      return TRUE;

  return FALSE;
}

/* A mark of the lights that lasts for more than an epoch is the whole time that they stay so. */
static gboolean
add_entry (SomnoDraft *draft, SomnoDraftEntry entry, gboolean is_plain_mark, GError **error)
{
  gboolean is_off = g_ascii_strcasecmp (entry.words, "lights_off") == 0;
  gboolean has_end = entry.extent == SOMNO_ENTRY_UNTIL_END;
  SomnoTime length =
      has_end ? (entry.end.time - entry.start.time + SOMNO_DAY) % SOMNO_DAY : entry.length;
  SomnoDraftEntry closing = entry;

  if (strlen (entry.words) == 1 && strchr ("LMU", entry.words[0]) != NULL)
    entry.kind = SOMNO_ENTRY_STAGE;
  if ((!is_off && g_ascii_strcasecmp (entry.words, "lights_on") != 0) || length <= SOMNO_EPOCH
      || is_plain_mark)
    return somno_draft_add (draft, &entry, error);

  closing.words = is_off ? "lights_on" : "lights_off";
  closing.start = has_end ? entry.end : entry.start;
  closing.start.time += entry.length;
  closing.extent = entry.extent = SOMNO_ENTRY_OPEN;
  closing.length = entry.length = 0;

  /* The lights that are on at the end of the night do not go off again. */
  return somno_draft_add (draft, &entry, error)
         && ((!is_off && is_dark_before (draft)) || somno_draft_add (draft, &closing, error));
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  const Spelling spelling = { somno_draft_get_epoch_length (draft), has_numbers_last (file->text),
                              somno_start_of_recording (draft->options.recording) };
  g_auto (SomnoRowReader) reader = { 0 };

  for (gboolean more = somno_row_reader_find_row (file->text, is_first_row, &reader); more;
       more = somno_row_reader_next_data (&reader))
    {
      SomnoDraftEntry entry =
          somno_mark_make (SOMNO_ENTRY_EITHER, somno_row_reader_get (&reader, 0), 0, 0);
      const char *bad_cell = entry.words;

      if (is_header (&reader))
        continue;

      if (reader.cells->len >= 3)
        bad_cell = parse_times (&reader, &spelling, &entry);
      if (bad_cell != NULL)
        return somno_draft_fail_time (draft, reader.line, bad_cell, error);

      entry.line = reader.line;
      entry.text = get_text (&reader, 1);
      entry.channel = get_text (&reader, 2);
      if (!add_entry (draft, entry, g_str_equal (somno_row_reader_get (&reader, 5), PLAIN_MARK),
                      error))
        return FALSE;
    }

  return TRUE;
}

static void
write_row (const SomnoRow *row, gpointer text)
{
  const SomnoEvent *event = row->event;
  gboolean is_lasting_mark =
      event != NULL && somno_span_length (row->span) > SOMNO_EPOCH
      && (event->type == SOMNO_EVENT_LIGHTS_OFF || event->type == SOMNO_EVENT_LIGHTS_ON);

  somno_format_add_tab_cell (text,
                             event != NULL ? somno_event_type_to_string (event->type)
                                           : somno_stage_to_string (row->stage),
                             MISSING);
  somno_format_add_tab_cell (text, event != NULL ? event->text : NULL, MISSING);
  somno_format_add_tab_cell (text, event != NULL ? event->channel : NULL, MISSING);
  somno_csv_append_number (text, somno_time_to_s (row->span.start));
  g_string_append_c (text, '\t');
  somno_csv_append_number (text, somno_time_to_s (row->span.end));
  g_string_append_printf (text, "\t%s\n", is_lasting_mark ? PLAIN_MARK : MISSING);
}

static void
write_scoring (const SomnoScoring *scoring, const SomnoStart *start, GString *text)
{
  g_string_append (text, "class\tinstance\tchannel\tstart\tstop\tmeta\n");
  somno_format_for_each_row (scoring, FALSE, write_row, text);
}

const SomnoFormat somno_format_luna = { N_ ("Luna annotations"), recognise, read_scoring, ".annot",
                                        write_scoring };
