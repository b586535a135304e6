#include "core/report/somno-print-table.h"

#define PADDING_X 5
#define PADDING_Y 1.45
#define BAR_HEIGHT 6
#define PAIR_GAP 18
#define GAP_BELOW 5

/* Kept free under a table, so that its note stays on its page. */
#define NOTE_HEIGHT 26

/* A table up to this height moves to the next page rather than break. */
#define LONGEST_UNBROKEN 260

typedef struct
{
  char *text; /* NULL for a bar */
  double share;
  SomnoColor color;

  /* Of the first cell, for its row. */
  gboolean stressed;
  SomnoSignalLink link;
  char *link_name;
} Cell;

struct _SomnoPrintTable
{
  double first_share;
  guint n_columns;
  GArray *cells; /* the headings are the first row */
};

static void
clear_cell (gpointer cell)
{
  g_free (((Cell *) cell)->text);
  g_free (((Cell *) cell)->link_name);
}

SomnoPrintTable *
somno_print_table_new (double first_share, const char *first_heading, ...)
{
  SomnoPrintTable *self = g_new0 (SomnoPrintTable, 1);
  va_list headings;

  self->first_share = first_share;
  self->cells = g_array_new (FALSE, FALSE, sizeof (Cell));
  g_array_set_clear_func (self->cells, clear_cell);

  va_start (headings, first_heading);
  for (const char *text = first_heading; text != NULL; text = va_arg (headings, const char *))
    somno_print_table_add_column (self, text);
  va_end (headings);

  return self;
}

void
somno_print_table_free (SomnoPrintTable *self)
{
  g_array_unref (self->cells);
  g_free (self);
}

void
somno_print_table_add_column (SomnoPrintTable *self, const char *heading)
{
  g_return_if_fail (self->cells->len == self->n_columns);

  somno_print_table_add_text (self, heading);
  self->n_columns++;
}

void
somno_print_table_add_text (SomnoPrintTable *self, const char *text)
{
  Cell cell = { .text = g_strdup (text ?: "") };

  g_array_append_val (self->cells, cell);
}

void
somno_print_table_add_figure (SomnoPrintTable *self, SomnoNumberFormat format, double value)
{
  Cell cell = { .text = somno_number_format (format, value) };

  g_array_append_val (self->cells, cell);
}

void
somno_print_table_add_bar (SomnoPrintTable *self, double share, SomnoColor color)
{
  Cell cell = { .share = share, .color = color };

  g_array_append_val (self->cells, cell);
}

static Cell *
get_cell (const SomnoPrintTable *self, guint row, guint column)
{
  return &g_array_index (self->cells, Cell, row * self->n_columns + column);
}

static guint
count_rows (const SomnoPrintTable *self)
{
  return self->cells->len / self->n_columns;
}

void
somno_print_table_stress_row (SomnoPrintTable *self)
{
  get_cell (self, (self->cells->len - 1) / self->n_columns, 0)->stressed = TRUE;
}

void
somno_print_table_link_row (SomnoPrintTable *self, SomnoSignalLink link, const char *name)
{
  Cell *first = get_cell (self, (self->cells->len - 1) / self->n_columns, 0);

  first->link = link;
  g_free (first->link_name);
  first->link_name = g_strdup (name);
}

static SomnoPrintStyle
style_of (const SomnoPrintTable *self, guint row)
{
  if (row == 0)
    return SOMNO_PRINT_STYLE_LABEL;
  return get_cell (self, row, 0)->stressed ? SOMNO_PRINT_STYLE_STRONG : SOMNO_PRINT_STYLE_BODY;
}

/* The room for the text of @column in a row at @row_box. */
static SomnoBox
cell_box (const SomnoPrintTable *self, SomnoBox row_box, guint column)
{
  double first = self->first_share * row_box.width;
  double other = (row_box.width - first) / MAX (self->n_columns - 1, 1);

  if (column == 0)
    return (SomnoBox){ row_box.x + PADDING_X, row_box.y, first - PADDING_X };
  return (SomnoBox){ row_box.x + first + (column - 1) * other, row_box.y, other - PADDING_X };
}

static double
measure_cell (const SomnoPrintTable *self, const SomnoPages *pages, SomnoBox row_box, guint row,
              guint column)
{
  return somno_pages_measure_text (pages, style_of (self, row),
                                   cell_box (self, row_box, column).width,
                                   get_cell (self, row, column)->text);
}

static double
measure_row (const SomnoPrintTable *self, const SomnoPages *pages, double width, guint row)
{
  double height = 0;

  for (guint column = 0; column < self->n_columns; column++)
    height = fmax (height, measure_cell (self, pages, (SomnoBox){ .width = width }, row, column));
  return height + (row == 0 ? 4 : 2) * PADDING_Y;
}

static double
measure_table (const SomnoPrintTable *self, const SomnoPages *pages, double width, double enough)
{
  double height = 0;

  for (guint row = 0; row < count_rows (self) && height < enough; row++)
    height += measure_row (self, pages, width, row);
  return height;
}

static void
draw_row (const SomnoPrintTable *self, SomnoPages *pages, SomnoBox box, guint row)
{
  somno_pages_add_link (pages, box, get_cell (self, row, 0)->link,
                        get_cell (self, row, 0)->link_name);
  if (row == 0)
    somno_pages_fill (pages, box, 2, SOMNO_PRINT_TINT);
  else
    somno_pages_fill (pages, (SomnoBox){ box.x, box.y + box.height - 0.4, box.width, 0.4 }, 0,
                      SOMNO_PRINT_RULE);

  for (guint column = 0; column < self->n_columns; column++)
    {
      const Cell *cell = get_cell (self, row, column);
      SomnoBox inner = cell_box (self, box, column);

      if (cell->text != NULL)
        {
          inner.y += (box.height - measure_cell (self, pages, box, row, column)) / 2;
          somno_pages_draw_text (pages, style_of (self, row), inner,
                                 column == 0 ? PANGO_ALIGN_LEFT : PANGO_ALIGN_RIGHT, cell->text);
        }
      else if (cell->share > 0)
        somno_pages_fill (pages,
                          (SomnoBox){ inner.x + PADDING_X, box.y + (box.height - BAR_HEIGHT) / 2,
                                      MIN (cell->share, 1) * (inner.width - PADDING_X),
                                      BAR_HEIGHT },
                          0, cell->color);
    }
}

static void
make_room (SomnoPages *pages, const char *heading, double height)
{
  height += NOTE_HEIGHT;
  if (heading != NULL)
    somno_pages_add_heading (pages, heading, height);
  else if (height > somno_pages_get_room (pages).height)
    somno_pages_break (pages);
}

void
somno_pages_add_table (SomnoPages *pages, const char *heading, const SomnoPrintTable *table)
{
  double width = somno_pages_get_room (pages).width;
  double height = measure_table (table, pages, width, LONGEST_UNBROKEN);

  make_room (pages, heading, height < LONGEST_UNBROKEN ? height : LONGEST_UNBROKEN / 4.0);
  for (guint row = 0; row < count_rows (table); row++)
    {
      height = measure_row (table, pages, width, row);
      if (row > 0 && height > somno_pages_get_room (pages).height)
        {
          somno_pages_break (pages);
          draw_row (table, pages, somno_pages_take (pages, measure_row (table, pages, width, 0)),
                    0);
        }
      draw_row (table, pages, somno_pages_take (pages, height), row);
    }

  somno_pages_skip (pages, GAP_BELOW);
}

void
somno_pages_add_table_pair (SomnoPages *pages, const char *heading, const SomnoPrintTable *left,
                            const SomnoPrintTable *right)
{
  const SomnoPrintTable *tables[] = { left, right };
  double width = (somno_pages_get_room (pages).width - PAIR_GAP) / 2;
  double height = fmax (measure_table (left, pages, width, INFINITY),
                        measure_table (right, pages, width, INFINITY));
  SomnoBox both;

  make_room (pages, heading, height);
  both = somno_pages_take (pages, height);
  for (guint side = 0; side < G_N_ELEMENTS (tables); side++)
    {
      SomnoBox box = { both.x + side * (width + PAIR_GAP), both.y, width };

      for (guint row = 0; row < count_rows (tables[side]); row++)
        {
          box.height = measure_row (tables[side], pages, width, row);
          draw_row (tables[side], pages, box, row);
          box.y += box.height;
        }
    }

  somno_pages_skip (pages, GAP_BELOW);
}
