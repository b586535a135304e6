/* Visbrain's hypnogram by time: each row has a stage and the time at which its bout ends. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>

static gboolean
is_bout (const SomnoRowReader *row)
{
  const char *name = somno_row_reader_get (row, 0);
  SomnoStage stage;
  double end_s;

  return row->cells->len == 2 && *name != '\0' && somno_vocabulary_find_stage (name, TRUE, &stage)
         && somno_parse_number (somno_row_reader_get (row, 1), &end_s);
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_auto (SomnoRowReader) reader = { 0 };

  /* Split at spaces, "NREM 1" would look like a bout. */
  return file->text != NULL && somno_row_reader_find_row (file->text, is_bout, &reader)
         && (reader.delimiter != ' ' || !g_ascii_isalpha (file->text[0]));
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) reader = { 0 };
  SomnoTime start = 0;

  for (gboolean more = somno_row_reader_find_row (file->text, is_bout, &reader); more;
       more = somno_row_reader_next_data (&reader))
    {
      const char *name = somno_row_reader_get (&reader, 0);
      SomnoDraftEntry entry;
      SomnoTime end;

      if (name[0] == '*')
        continue;
      if (!somno_timestamp_parse_length (somno_row_reader_get (&reader, 1), SOMNO_SECOND, &end))
        return somno_draft_fail_time (draft, reader.line, somno_row_reader_get (&reader, 1), error);
      if (end <= start)
        return somno_draft_fail (draft, reader.line, error, _ ("“%s” ends before it starts"), name);

      entry = somno_mark_make (SOMNO_ENTRY_STAGE, name, start, end - start);
      entry.line = reader.line;
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
      start = end;
    }

  return TRUE;
}

const SomnoFormat somno_format_visbrain = { N_ ("Visbrain hypnogram"), recognise, read_scoring };
