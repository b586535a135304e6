/* Luna's .annot: class, [instance, [channel,]] start, stop, [meta]. */

#include "core/base/somno-csv.h"
#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <string.h>

#define MISSING "."
#define ELAPSED "0+"
#define MAX_EPOCH_NUMBER 10000000

static int
find_start_column (const SomnoRowReader *row)
{
  return (int) MIN (row->cells->len, 5) - 2;
}

/* e:N stands for the start of that epoch, or for its end when @is_stop. */
static gboolean
parse_time (const char *cell, gboolean is_stop, SomnoTime epoch_length, SomnoTimestamp *stamp)
{
  gint64 epoch;

  *stamp = somno_timestamp_from_offset (0);
  if (g_str_has_prefix (cell, ELAPSED))
    return somno_timestamp_parse_length (cell + strlen (ELAPSED), SOMNO_SECOND, &stamp->time);

  if (g_ascii_strncasecmp (cell, "e:", 2) != 0)
    return somno_timestamp_parse (cell, SOMNO_SECOND, stamp);

  if (!somno_parse_integer (cell + 2, 1, MAX_EPOCH_NUMBER, &epoch))
    return FALSE;

  stamp->time = (epoch - !is_stop) * epoch_length;
  return TRUE;
}

/* Returns: (nullable): the cell that is not a time */
static const char *
parse_times (const SomnoRowReader *row, SomnoTime epoch_length, SomnoDraftEntry *entry)
{
  const char *start = somno_row_reader_get (row, find_start_column (row));
  const char *stop = somno_row_reader_get (row, find_start_column (row) + 1);

  if (!parse_time (start, FALSE, epoch_length, &entry->start))
    return start;

  if (g_str_equal (stop, "...") || g_str_equal (stop, "…"))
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
  return parse_time (g_str_equal (stop, MISSING) ? start : stop, TRUE, epoch_length, &entry->end)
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
             && parse_times (row, SOMNO_EPOCH, &entry) == NULL);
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

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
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
        bad_cell = parse_times (&reader, somno_draft_get_epoch_length (draft), &entry);
      if (bad_cell != NULL)
        return somno_draft_fail_time (draft, reader.line, bad_cell, error);

      entry.line = reader.line;
      entry.text = get_text (&reader, 1);
      entry.channel = get_text (&reader, 2);
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

static void
write_row (const SomnoRow *row, gpointer text)
{
  const SomnoEvent *event = row->event;

  somno_format_add_tab_cell (text,
                             event != NULL ? somno_event_type_to_string (event->type)
                                           : somno_stage_to_string (row->stage),
                             MISSING);
  somno_format_add_tab_cell (text, event != NULL ? event->text : NULL, MISSING);
  somno_format_add_tab_cell (text, event != NULL ? event->channel : NULL, MISSING);
  somno_csv_append_number (text, somno_time_to_s (row->span.start));
  g_string_append_c (text, '\t');
  somno_csv_append_number (text, somno_time_to_s (row->span.end));
  g_string_append (text, "\t" MISSING "\n");
}

static void
write_scoring (const SomnoScoring *scoring, const SomnoStart *start, GString *text)
{
  g_string_append (text, "class\tinstance\tchannel\tstart\tstop\tmeta\n");
  somno_format_for_each_row (scoring, FALSE, write_row, text);
}

const SomnoFormat somno_format_luna = { N_ ("Luna annotations"), recognise, read_scoring, ".annot",
                                        write_scoring };
