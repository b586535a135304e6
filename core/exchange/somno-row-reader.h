#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Those that tables are tried with. The last stands for any run of spaces and tabs. */
#define SOMNO_ROW_READER_DELIMITERS "\t;,| "

/* How many rows may come before a table's header or first row. */
#define SOMNO_ROW_READER_MAX_PREAMBLE 200

/* Walks through the rows of decoded text. The one place where cells are split, unquoted and
 * trimmed. */
typedef struct
{
  const char *rest;
  char delimiter;
  guint line; /* of the current row, from 1 */
  guint n_lines_read;
  guint n_comments; /* passed over so far */
  GPtrArray *cells; /* of the current row, without the empty ones at its end */
} SomnoRowReader;

/* A reader before its first row. With "\n" as @delimiter each line is one cell. */
SomnoRowReader somno_row_reader_make (const char *text, char delimiter);
void somno_row_reader_clear (SomnoRowReader *self);

/* Moves to the next row that is not empty. */
gboolean somno_row_reader_next (SomnoRowReader *self);

/* Likewise, also passing over comments, which start with "#". */
gboolean somno_row_reader_next_data (SomnoRowReader *self);

/* Empty for a column that the row does not have, or a negative one. */
const char *somno_row_reader_get (const SomnoRowReader *self, int column);

/* Likewise, and also empty for the marks of a missing value, such as "n/a" and ".". */
const char *somno_row_reader_get_value (const SomnoRowReader *self, int column);

/**
 * somno_row_reader_find_row:
 *
 * Tries each delimiter on the start of @text, and leaves @reader on the first row that @matches.
 * Rows of the same shape just before that one are included, so that their faults are reported.
 */
gboolean somno_row_reader_find_row (const char *text,
                                    gboolean (*matches) (const SomnoRowReader *reader),
                                    SomnoRowReader *reader);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoRowReader, somno_row_reader_clear)

G_END_DECLS
