/* Somnomedics Domino: "Key: value" lines, then "time; name" or "time-time; value; name".
 * Either may go on with the stage in which the row falls. Its workbooks have a sheet for each file,
 * with the two times in cells of their own. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_HEADER_ROWS 12

/* Returns: (transfer full) (nullable): the value of the header's line for the folded @key */
static char *
get_value (const char *text, const char *key)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (text, '\n');

  for (guint i = 0; i < MAX_HEADER_ROWS && somno_row_reader_next (&reader); i++)
    {
      g_auto (GStrv) halves = g_strsplit_set (somno_row_reader_get (&reader, 0), ":;\t", 2);
      g_autofree char *folded = somno_parse_fold (halves[0]);

      if (halves[1] != NULL && g_str_has_prefix (folded, key))
        return g_strdup (g_strstrip (g_strdelimit (halves[1], ";\t", ' ')));
    }

  return NULL;
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_autofree char *id = file->text != NULL ? get_value (file->text, "signal id") : NULL;

  return id != NULL;
}

static gboolean
parse_times (const char *cell, SomnoDraftEntry *entry)
{
  g_autofree char *start = g_strdup (cell);
  char *colon = strchr (start, ':');
  char *dash = colon != NULL ? strchr (colon, '-') : NULL;

  if (dash != NULL)
    {
      *dash = '\0';
      entry->extent = SOMNO_ENTRY_UNTIL_END;
      if (!somno_timestamp_parse (g_strchug (dash + 1), SOMNO_SECOND, &entry->end))
        return FALSE;
    }

  if (!somno_timestamp_parse (start, SOMNO_SECOND, &entry->start))
    return FALSE;

  /* The header's date follows the computer's locale, but those of the rows do not. */
  if (entry->start.order == SOMNO_DATE_ORDER_UNKNOWN && strchr (start, '/') == NULL)
    entry->start.order = SOMNO_DATE_ORDER_DAY_FIRST;

  return entry->start.is_clock;
}

static gboolean
is_data_row (const SomnoRowReader *row)
{
  SomnoDraftEntry entry;

  return row->cells->len >= 2 && g_ascii_isdigit (somno_row_reader_get (row, 0)[0])
         && parse_times (somno_row_reader_get (row, 0), &entry);
}

static gboolean
read_rows (SomnoRowReader *reader, gboolean is_profile, SomnoTime rate, const char *unit,
           SomnoDraft *draft, GError **error)
{
  g_autofree char *previous = NULL;

  do
    {
      SomnoTimestamp end;
      gboolean has_end =
          reader->cells->len > 2
          && somno_timestamp_parse (somno_row_reader_get (reader, 1), SOMNO_SECOND, &end)
          && end.is_clock;
      const char *next = somno_row_reader_get (reader, 1 + has_end);
      double value = NAN;
      gboolean has_value =
          reader->cells->len > 2U + has_end && (*next == '\0' || somno_parse_number (next, &value));
      const char *name = somno_row_reader_get (reader, 1 + has_end + has_value);
      SomnoDraftEntry entry = somno_mark_make (is_profile ? SOMNO_ENTRY_STAGE : SOMNO_ENTRY_EVENT,
                                               name, 0, is_profile ? rate : 0);
      double number;

      entry.line = reader->line;
      if (!parse_times (somno_row_reader_get (reader, 0), &entry))
        return somno_draft_fail_time (draft, entry.line, somno_row_reader_get (reader, 0), error);
      if (!is_profile && somno_parse_number (name, &number))
        return somno_draft_fail (draft, 0, error, _ ("It holds measurements, not a scoring"));

      if (has_end)
        {
          entry.extent = SOMNO_ENTRY_UNTIL_END;
          entry.end = end;
        }

      if (g_strcmp0 (unit, "%") == 0)
        entry.value = fabs (value);

      /* The body position is repeated for as long as it lasts. */
      if (!is_profile && rate > 0 && entry.extent == SOMNO_ENTRY_OPEN
          && g_strcmp0 (name, previous) == 0)
        continue;

      g_free (previous);
      previous = g_strdup (name);
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
    }
  while (somno_row_reader_next_data (reader));

  return TRUE;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  /* A leg movement is marked as periodic or isolated, and a blink is found rather than asked for.
   */
  static const char *const answers[] = { "P-Marker=leg_movement",
                                         "I-Marker=leg_movement",
                                         "Blink=note",
                                         "Start=note",
                                         "End=note",
                                         "Ende=note",
                                         NULL };
  g_autofree char *type = get_value (file->text, "signal type");
  g_autofree char *id = get_value (file->text, "signal id");
  g_autofree char *id_words = somno_parse_fold (id);
  g_autofree char *start = get_value (file->text, "start time");
  g_autofree char *rate_text = get_value (file->text, "rate");
  g_autofree char *unit = get_value (file->text, "unit");
  g_autofree char *list = get_value (file->text, "events list");
  gboolean names_stages =
      list != NULL && strcasestr (list, "REM") != NULL && strchr (list, '2') != NULL;
  g_auto (SomnoRowReader) reader = { 0 };
  SomnoTime rate = 0;

  if (type != NULL && g_ascii_strcasecmp (type, "Analog") == 0)
    return somno_draft_fail (draft, 0, error, _ ("It holds measurements, not a scoring"));

  draft->answers = answers;
  if (start != NULL && !somno_timestamp_parse (start, SOMNO_SECOND, &draft->start))
    return somno_draft_fail_time (draft, 0, start, error);
  if (rate_text != NULL)
    somno_timestamp_parse_length (rate_text, SOMNO_SECOND, &rate);

  return !somno_row_reader_find_row (file->text, is_data_row, &reader)
         || read_rows (&reader,
                       somno_parse_has_word (id_words, "*profil*|hypnogram*") || names_stages, rate,
                       unit, draft, error);
}

const SomnoFormat somno_format_domino = { N_ ("Somnomedics Domino"), recognise, read_scoring };
