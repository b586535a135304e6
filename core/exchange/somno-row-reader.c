#include "core/exchange/somno-row-reader.h"

#include <string.h>

/* Cells past this are not looked at. */
#define MAX_COLUMNS 1024

SomnoRowReader
somno_row_reader_make (const char *text, char delimiter)
{
  return (SomnoRowReader){
    .rest = text,
    .delimiter = delimiter,
    .cells = g_ptr_array_new_with_free_func (g_free),
  };
}

void
somno_row_reader_clear (SomnoRowReader *self)
{
  g_clear_pointer (&self->cells, g_ptr_array_unref);
}

static gboolean
ends_cell (const SomnoRowReader *self, char byte)
{
  return byte == '\0' || byte == '\n' || byte == self->delimiter
         || (self->delimiter == ' ' && byte == '\t');
}

static const char *
skip_blanks (const SomnoRowReader *self, const char *at)
{
  while (*at == ' ' || (*at == '\t' && self->delimiter != '\t'))
    at++;

  return at;
}

/* Returns: (nullable): the quote that closes the one at @open, if it also ends the cell */
static const char *
find_closing_quote (const SomnoRowReader *self, const char *open)
{
  const char *quote = *open == '"' ? strchr (open + 1, '"') : NULL;

  while (quote != NULL && quote[1] == '"')
    quote = strchr (quote + 2, '"');

  if (quote == NULL
      || !(ends_cell (self, quote[1]) || ends_cell (self, *skip_blanks (self, quote + 1))))
    return NULL;

  return quote;
}

static char *
take_cell (SomnoRowReader *self)
{
  const char *start = skip_blanks (self, self->rest);
  const char *quote = find_closing_quote (self, start);
  const char *end = quote != NULL ? quote + 1 : start;
  char *cell, *to;

  while (!ends_cell (self, *end))
    end++;
  self->rest = end;

  if (quote == NULL)
    return g_strstrip (g_strndup (start, end - start));

  to = cell = g_malloc (quote - start);
  for (const char *from = start + 1; from < quote; from += *from == '"' ? 2 : 1)
    {
      self->n_lines_read += *from == '\n';
      *to++ = *from;
    }

  *to = '\0';
  return g_strstrip (cell);
}

static void
take_row (SomnoRowReader *self)
{
  guint n_filled = 0;

  g_ptr_array_set_size (self->cells, 0);
  self->line = ++self->n_lines_read;

  while (*self->rest != '\0' && *self->rest != '\n')
    {
      char *cell;

      if (self->cells->len == MAX_COLUMNS)
        {
          self->rest = strchrnul (self->rest, '\n');
          break;
        }

      cell = take_cell (self);
      g_ptr_array_add (self->cells, cell);
      if (*cell != '\0')
        n_filled = self->cells->len;
      if (*self->rest != '\0' && *self->rest != '\n')
        self->rest++;
    }

  self->rest += *self->rest == '\n';
  g_ptr_array_set_size (self->cells, (int) n_filled);
}

/* A spreadsheet saves an empty row as its delimiters. */
static gboolean
is_empty (const SomnoRowReader *self)
{
  const char *first = somno_row_reader_get (self, 0);

  return self->cells->len <= 1 && first[strspn (first, SOMNO_ROW_READER_DELIMITERS)] == '\0';
}

gboolean
somno_row_reader_next (SomnoRowReader *self)
{
  while (*self->rest != '\0')
    {
      take_row (self);
      if (!is_empty (self))
        return TRUE;
    }

  return FALSE;
}

/* A spreadsheet's #REF! stands where a value was, and passing over its row would lose that. */
static gboolean
is_comment (const char *cell)
{
  return cell[0] == '#'
         && !g_regex_match_simple ("^#(N/A|NV|[A-ZÜ/0]+[!?])([,;|\\t]|$)", cell, 0, 0);
}

gboolean
somno_row_reader_next_data (SomnoRowReader *self)
{
  while (somno_row_reader_next (self))
    if (!is_comment (somno_row_reader_get (self, 0)))
      return TRUE;
    else
      self->n_comments++;

  return FALSE;
}

const char *
somno_row_reader_get (const SomnoRowReader *self, int column)
{
  return column >= 0 && (guint) column < self->cells->len ? self->cells->pdata[column] : "";
}

const char *
somno_row_reader_get_value (const SomnoRowReader *self, int column)
{
  static const char *const missing[] = { "n/a", "#n/a", "na", "nan", "null", "none", ".", "-" };
  const char *cell = somno_row_reader_get (self, column);

  for (guint i = 0; i < G_N_ELEMENTS (missing); i++)
    if (g_ascii_strcasecmp (cell, missing[i]) == 0)
      return "";

  return cell;
}

/* Whether the row could be a table's row with a fault in it, rather than a title. */
static gboolean
has_numbers (const SomnoRowReader *self)
{
  for (guint i = 1; i < self->cells->len; i++)
    if (g_ascii_isdigit (somno_row_reader_get (self, (int) i)[0]))
      return self->delimiter != ' ';

  return FALSE;
}

static gboolean
find_row (SomnoRowReader *reader, gboolean (*matches) (const SomnoRowReader *reader))
{
  SomnoRowReader first = *reader; /* the place before the current run of rows of one shape */
  guint n_cells = 0;

  for (guint i = 0; i < SOMNO_ROW_READER_MAX_PREAMBLE; i++)
    {
      SomnoRowReader before = *reader;

      if (!somno_row_reader_next_data (reader))
        break;

      if (reader->cells->len != n_cells)
        first = before;
      n_cells = has_numbers (reader) ? reader->cells->len : 0;

      if (matches (reader))
        {
          *reader = first;
          return somno_row_reader_next_data (reader);
        }
    }

  return FALSE;
}

gboolean
somno_row_reader_find_row (const char *text, gboolean (*matches) (const SomnoRowReader *reader),
                           SomnoRowReader *reader)
{
  for (const char *delimiter = SOMNO_ROW_READER_DELIMITERS; *delimiter != '\0'; delimiter++)
    {
      *reader = somno_row_reader_make (text, *delimiter);
      if (find_row (reader, matches))
        return TRUE;

      somno_row_reader_clear (reader);
    }

  return FALSE;
}
