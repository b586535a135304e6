/* Zurich's .vis: a line with the number of epochs before the first, then "epoch stage [artifacts]"
 * wherever something changes, "epoch e" for the last one, and a summary. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-format.h"

#include <glib/gi18n.h>
#include <string.h>

#define USUAL_EPOCH (20 * SOMNO_SECOND)
#define MAX_TITLE_LINES 10
#define MAX_EPOCH_NUMBER 1000000

static gboolean
get_number (const SomnoRowReader *row, gint64 *number)
{
  return somno_parse_integer (somno_row_reader_get (row, 0), 0, MAX_EPOCH_NUMBER, number);
}

static gboolean
is_row (const SomnoRowReader *row, gint64 *epoch)
{
  return get_number (row, epoch) && strlen (somno_row_reader_get (row, 1)) == 1;
}

/* Moves past any title, to the line with the offset. */
static gboolean
find_offset (SomnoRowReader *reader, gint64 *offset)
{
  while (somno_row_reader_next_data (reader) && reader->line < MAX_TITLE_LINES)
    if (!g_ascii_isalpha (somno_row_reader_get (reader, 0)[0]))
      return reader->cells->len == 1 && get_number (reader, offset);

  return FALSE;
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, ' ');
  gint64 number;

  return file->text != NULL && find_offset (&reader, &number)
         && somno_row_reader_next_data (&reader) && is_row (&reader, &number);
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, ' ');
  SomnoTime step = draft->options.epoch_s > 0 ? somno_draft_get_epoch_length (draft) : USUAL_EPOCH;
  gint64 offset = 0;
  gint64 previous = 0;

  find_offset (&reader, &offset);
  draft->codes = draft->options.codes == NULL ? "0=W,1=N1,2=N2,3=N3,4=N3" : NULL;
  draft->import->questions |= SOMNO_QUESTION_EPOCH_LENGTH;
  if (draft->options.epoch_s == 0)
    somno_warn (draft->import->hints,
                _ ("Its epochs were taken to last 20 s. --epoch-length gives another length."));

  while (somno_row_reader_next_data (&reader))
    {
      const char *symbol = somno_row_reader_get (&reader, 1);
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_STAGE, symbol, 0, 0);
      gint64 epoch;

      /* The summary starts with a 0. */
      if (reader.cells->len == 1 && get_number (&reader, &epoch) && epoch < previous)
        break;
      if (!is_row (&reader, &epoch) || epoch <= previous)
        return somno_draft_fail (draft, reader.line, error,
                                 _ ("A row needs a later epoch than the one before, and a stage"));

      previous = epoch;
      draft->length = (offset + epoch) * step;
      if (g_ascii_tolower (*symbol) == 'e')
        break;

      if (strlen (somno_row_reader_get (&reader, 2)) == 1)
        somno_warn (draft->import->warnings,
                    _ ("The letters that exclude 4 s stretches from spectra were left out."));

      entry.start.time = draft->length - step;
      entry.extent = SOMNO_ENTRY_UNTIL_NEXT;
      entry.line = reader.line;
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

const SomnoFormat somno_format_vis = { N_ ("Zurich VIS"), recognise, read_scoring };
