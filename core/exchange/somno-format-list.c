/* One stage on each line, as a word or a number: YASA, Luna's .eannot, ISRUC, UCDDB, Visbrain. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-codes.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-names.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_TITLE_ROWS 5
#define MIN_TITLE_BYTES 5

/* Without the empty cells that a spreadsheet adds after it. */
static const char *
get_label (const SomnoRowReader *row)
{
  char *label = row->cells->pdata[0];
  gsize length = strlen (label);

  while (length > 0 && strchr (SOMNO_ROW_READER_DELIMITERS, label[length - 1]) != NULL)
    label[--length] = '\0';

  return label;
}

static gboolean
is_stage (const char *label)
{
  SomnoStage stage;
  gint64 code;

  return somno_vocabulary_find_stage (label, TRUE, &stage)
         || somno_parse_integer (label, SOMNO_MIN_CODE, SOMNO_MAX_CODE, &code);
}

/* A short line that is no stage is more likely a mistyped one, and skipping it would move every
 * epoch. */
static gboolean
skip_titles (SomnoRowReader *reader, GPtrArray *warnings)
{
  for (guint i = 0; i <= MAX_TITLE_ROWS && somno_row_reader_next_data (reader); i++)
    {
      if (is_stage (get_label (reader)))
        return TRUE;
      if (strlen (get_label (reader)) < MIN_TITLE_BYTES)
        return FALSE;

      somno_warn (warnings, _ ("Line %u is not a stage and was taken for a title."), reader->line);
    }

  return FALSE;
}

static gboolean
recognise (const SomnoScoringFile *file)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, '\n');

  return file->text != NULL && skip_titles (&reader, NULL);
}

/* Visbrain explains X.txt in X_description.txt, with lines such as "time 1.0" and "REM 4". */
static void
read_description (const char *path, SomnoDraft *draft, SomnoTime *step)
{
  g_autofree char *description_path = somno_name_replace_extension (path, "_description.txt");
  g_autofree char *text = somno_format_read_side_file (description_path);
  g_auto (SomnoRowReader) reader = somno_row_reader_make (text, ' ');
  g_autoptr (GString) pairs = g_string_new (NULL);
  SomnoCodes codes;

  while (text != NULL && somno_row_reader_next_data (&reader))
    {
      const char *name = somno_row_reader_get (&reader, 0);
      double number;

      if (g_ascii_strcasecmp (name, "time") != 0)
        g_string_append_printf (pairs, "%s%s=%s", pairs->len > 0 ? "," : "",
                                somno_row_reader_get (&reader, 1), name);
      else if (somno_parse_number (somno_row_reader_get (&reader, 1), &number) && number >= 1
               && number <= SOMNO_MAX_EPOCH_S && draft->options.epoch_s == 0)
        *step = somno_time_from_s (number);
    }

  if (draft->options.codes == NULL && somno_codes_parse (pairs->str, &codes, NULL))
    draft->codes = g_string_chunk_insert (draft->strings, pairs->str);
}

/* Some files have an empty line after each row. Returns: how many lines one row takes up */
static guint
find_spacing (const char *text)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (text, '\n');
  guint spacing = G_MAXUINT;

  skip_titles (&reader, NULL);
  for (guint line = reader.line; spacing > 1 && somno_row_reader_next (&reader); line = reader.line)
    spacing = MIN (spacing, reader.line - line);

  return spacing <= 2 ? spacing : 1;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_auto (SomnoRowReader) reader = somno_row_reader_make (file->text, '\n');
  SomnoTime step = somno_draft_get_epoch_length (draft);
  guint spacing = find_spacing (file->text);
  SomnoTime onset = 0;
  guint n_blank = 0;

  read_description (file->path, draft, &step);
  draft->import->questions |= SOMNO_QUESTION_EPOCH_LENGTH;

  for (gboolean more = skip_titles (&reader, draft->import->warnings); more; onset += step)
    {
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_STAGE, get_label (&reader), onset, step);
      guint n_comments = reader.n_comments;
      guint n_skipped;

      entry.line = reader.line;
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;

      more = somno_row_reader_next_data (&reader);
      n_skipped =
          more && reader.n_comments == n_comments ? (reader.line - entry.line) / spacing - 1 : 0;
      onset += n_skipped * step;
      n_blank += n_skipped;
    }

  if (n_blank > 0)
    somno_warn (draft->import->warnings,
                ngettext ("%u empty line among the stages was read as an unscored epoch.",
                          "%u empty lines among the stages were read as unscored epochs.", n_blank),
                n_blank);
  return TRUE;
}

const SomnoFormat somno_format_list = { N_ ("List of stages"), recognise, read_scoring };
