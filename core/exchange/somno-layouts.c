/* Tables without a header. A layout is one row below, and is known by what its columns hold. */

#include "core/base/somno-parse.h"
#include "core/exchange/somno-columns.h"
#include "core/exchange/somno-timestamp.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_COLUMNS 6
#define MAX_ROWS 2000
#define NOTHING SOMNO_N_COLUMNS

/* What nine in ten of a column's cells are:
 *
 *   c  a time of day           i  1, 2, 3 or 0, 1, 2      k  a stage's number
 *   t  a text                  o  a rising number         f  0 or 1
 *   s  a stage's name          n  any number              l, e  a length or end for the onset
 *                              z  one that rises from 0         before it */
#define CLASSES "ctsionkflez"

#define ONSET SOMNO_COLUMN_ONSET
#define TIME SOMNO_COLUMN_TIME
#define END SOMNO_COLUMN_END
#define LENGTH SOMNO_COLUMN_DURATION
#define EPOCH SOMNO_COLUMN_EPOCH
#define STAGE SOMNO_COLUMN_STAGE
#define EVENT SOMNO_COLUMN_EVENT

/* The first that fits decides. */
static const struct
{
  const char *shape; /* a class for each column, and * if more may follow */
  SomnoColumn columns[MAX_COLUMNS];
  const char *title;
} layouts[] = {
  { "ikk", { EPOCH, STAGE, NOTHING }, N_ ("Gamma stages") },
  { "ik", { EPOCH, STAGE } },
  { "is", { EPOCH, STAGE } },
  { "ics*", { NOTHING, TIME, STAGE } },
  { "ick*", { NOTHING, TIME, STAGE } },
  { "ios*", { NOTHING, ONSET, STAGE } },
  { "kf", { STAGE, NOTHING }, N_ ("SpiSOP hypnogram") },
  { "olk", { ONSET, LENGTH, STAGE } },
  { "oek", { ONSET, END, STAGE } },
  { "olt*", { ONSET, LENGTH, EVENT } },
  { "oet*", { ONSET, END, EVENT } },
  { "sol", { STAGE, ONSET, LENGTH } },
  { "tol", { EVENT, ONSET, LENGTH } },
  { "sf", { STAGE, NOTHING } },
  { "sz", { STAGE, ONSET } },
  { "os", { ONSET, STAGE } },
  { "ok", { ONSET, STAGE } },
  { "ot", { ONSET, EVENT } },
  { "cct*", { TIME, END, EVENT } },
  { "cnt*", { TIME, LENGTH, EVENT } },
  { "ck", { TIME, STAGE } },
  { "cs", { TIME, STAGE } },
  { "ct*", { TIME, EVENT }, N_ ("Twin log") },
  { "nct*", { NOTHING, TIME, EVENT }, N_ ("Twin log") },
};

typedef struct
{
  guint n_rows;
  guint n_columns;
  guint n_too_wide[MAX_COLUMNS + 1]; /* rows with more cells than the index */
  guint counts[MAX_COLUMNS][sizeof CLASSES];
  int leaning[MAX_COLUMNS]; /* toward lengths, or below 0 toward ends */
  double previous[MAX_COLUMNS];
  double largest[MAX_COLUMNS];
} Census;

static guint *
count_of (Census *self, guint column, char class)
{
  return &self->counts[column][strchr (CLASSES, class) - CLASSES];
}

static void
count_number (Census *self, guint column, const double *numbers)
{
  double number = numbers[column];
  gboolean is_first = self->n_rows == 0;

  ++*count_of (self, column, 'n');
  *count_of (self, column, 'i') +=
      is_first ? number == 0 || number == 1 : number == self->previous[column] + 1;
  *count_of (self, column, 'o') += is_first || number >= self->previous[column];
  *count_of (self, column, 'z') += is_first && number == 0;
  *count_of (self, column, 'k') += number == floor (number) && fabs (number) <= 10;
  *count_of (self, column, 'f') += number == 0 || number == 1;
  self->largest[column] = MAX (self->largest[column], number);

  /* An end is never before its onset; and either may lead up to the next onset. */
  if (column > 0 && !isnan (numbers[column - 1]))
    {
      double onset = numbers[column - 1];

      self->leaning[column] += number < onset ? 2 : onset > 0 ? -1 : 0;
      if (!is_first && self->previous[column - 1] > 0)
        self->leaning[column] += 2 * (onset == self->previous[column - 1] + self->previous[column])
                                 - 2 * (onset == self->previous[column]);
    }
}

static void
count_row (Census *self, const SomnoRowReader *row)
{
  double numbers[MAX_COLUMNS];

  for (guint i = 0; i < MAX_COLUMNS; i++)
    {
      const char *cell = somno_row_reader_get (row, (int) i);
      SomnoTimestamp stamp;
      SomnoStage stage;

      numbers[i] = NAN;
      self->n_too_wide[i] += row->cells->len > i;
      if (*cell == '\0')
        continue;

      if (somno_parse_number (cell, &numbers[i]))
        count_number (self, i, numbers);
      else if (g_ascii_isdigit (*cell) && somno_timestamp_parse (cell, SOMNO_SECOND, &stamp))
        ++*count_of (self, i, stamp.is_clock ? 'c' : 'n');
      else
        {
          ++*count_of (self, i, 't');
          *count_of (self, i, 's') += somno_vocabulary_find_stage (cell, TRUE, &stage);
        }
    }

  memcpy (self->previous, numbers, sizeof numbers);
  self->n_columns = MAX (self->n_columns, row->cells->len);
  self->n_rows++;
}

static gboolean
is_of_class (Census *self, guint column, char class)
{
  guint count = *count_of (self, column, class == 'l' || class == 'e' ? 'n' : class);

  if (class == 'z')
    return count > 0 && is_of_class (self, column, 'o');
  if (class == 's')
    return count == self->n_rows;
  if ((class == 'l' && self->leaning[column] <= 0) || (class == 'e' && self->leaning[column] > 0)
      || (class == 'o' && self->largest[column] <= 10))
    return FALSE;

  return 10 * count >= 9 * self->n_rows;
}

static gboolean
fits (Census *self, const char *shape, char delimiter)
{
  guint n_named = (guint) strcspn (shape, "*");

  /* Spaces also split a name into its words. */
  if (self->n_columns > n_named && (shape[n_named] == '\0' || delimiter == ' ')
      && (delimiter == ' ' || 10 * self->n_too_wide[n_named] > self->n_rows))
    return FALSE;

  for (guint i = 0; i < n_named; i++)
    if (!is_of_class (self, i, shape[i]))
      return FALSE;

  return TRUE;
}

static gboolean
is_row (const SomnoRowReader *row)
{
  SomnoTimestamp stamp;
  SomnoStage stage;

  /* With any other number it would be the end of a bout, as Visbrain has it. */
  if (row->cells->len == 2 && g_str_equal (somno_row_reader_get (row, 1), "0")
      && somno_vocabulary_find_stage (somno_row_reader_get (row, 0), FALSE, &stage))
    return TRUE;

  for (int i = 0; i < 2 && row->cells->len >= 2; i++)
    if (somno_timestamp_parse (somno_row_reader_get (row, i), SOMNO_SECOND, &stamp)
        && (i == 0 ? g_ascii_isdigit (somno_row_reader_get (row, 0)[0]) : row->cells->len == 3))
      return TRUE;

  return FALSE;
}

gboolean
somno_columns_infer (const char *text, SomnoColumns *columns)
{
  g_auto (SomnoRowReader) reader = { 0 };
  Census census = { 0 };

  if (!somno_row_reader_find_row (text, is_row, &reader))
    return FALSE;

  *columns = (SomnoColumns){ reader.delimiter, reader.line - 1 };
  memset (columns->index, -1, sizeof columns->index);
  do
    count_row (&census, &reader);
  while (census.n_rows < MAX_ROWS && somno_row_reader_next_data (&reader));

  for (guint i = 0; i < G_N_ELEMENTS (layouts); i++)
    if (fits (&census, layouts[i].shape, reader.delimiter))
      {
        columns->layout =
            layouts[i].title != NULL ? layouts[i].title : N_ ("Table without a header");
        columns->n_cells = strchr (layouts[i].shape, '*') != NULL
                               ? census.n_columns
                               : (guint) strlen (layouts[i].shape);
        for (int j = 0; j < (int) strcspn (layouts[i].shape, "*"); j++)
          if (layouts[i].columns[j] != NOTHING)
            {
              columns->index[layouts[i].columns[j]] = j;
              columns->unit[layouts[i].columns[j]] = SOMNO_SECOND;
            }

        return TRUE;
      }

  return FALSE;
}
