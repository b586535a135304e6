/* The respiratory events of the UCD Sleep Apnea Database: time, type, an optional PB or CS, and
 * the duration. The desaturations and arousals after that are only those that followed an event,
 * so they would give a wrong index, and are not read. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <string.h>

#define HEAD_BYTES 1024

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_autofree char *head = file->text != NULL ? g_strndup (file->text, HEAD_BYTES) : NULL;

  return head != NULL && strcasestr (head, "PB/CS") != NULL && strcasestr (head, "%Drop") != NULL;
}

static gboolean
read_row (const SomnoRowReader *row, SomnoDraft *draft, GError **error)
{
  SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_EVENT, somno_row_reader_get (row, 1), 0, 0);
  g_autoptr (GString) remarks = g_string_new (NULL);
  int column = 2;

  for (; g_ascii_isalpha (somno_row_reader_get (row, column)[0]); column++)
    g_string_append_printf (remarks, "%s ", somno_row_reader_get (row, column));

  if (!somno_timestamp_parse (somno_row_reader_get (row, 0), SOMNO_SECOND, &entry.start))
    return somno_draft_fail_time (draft, row->line, somno_row_reader_get (row, 0), error);
  if (!somno_timestamp_parse_length (somno_row_reader_get (row, column), SOMNO_SECOND,
                                     &entry.length))
    return somno_draft_fail_time (draft, row->line, somno_row_reader_get (row, column), error);

  entry.extent = SOMNO_ENTRY_FOR_LENGTH;
  entry.line = row->line;
  entry.text = g_strchomp (remarks->str);
  return somno_draft_add (draft, &entry, error);
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, ' ');

  draft->import->scoring->scored_families |= SOMNO_FAMILY_BREATHING;
  while (somno_row_reader_next_data (&reader))
    if (g_ascii_isdigit (somno_row_reader_get (&reader, 0)[0]) && !read_row (&reader, draft, error))
      return FALSE;

  return TRUE;
}

const SomnoFormat somno_format_ucddb = { N_ ("UCDDB respiratory events"), recognise, read_scoring };
