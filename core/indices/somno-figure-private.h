#pragma once

#include "core/indices/somno-figure.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_FIGURE_OF_NIGHT = 1 << 0, /* over the whole night, also where a part of it leads */
  SOMNO_FIGURE_IF_STAGED = 1 << 1,
  SOMNO_FIGURE_IF_UNSTAGED = 1 << 2,
  SOMNO_FIGURE_IS_COUNT = 1 << 3,
  SOMNO_FIGURE_NOT_IN_JSON = 1 << 4,
  SOMNO_FIGURE_THEN_SEVERITY = 1 << 5, /* which follows it in JSON */
  SOMNO_FIGURE_OF_STRATUM = 1 << 6,    /* of R or of a position, which may last only minutes */
  SOMNO_FIGURE_IF_KNOWN = 1 << 7,      /* so rare that a table does not list it as n/a */
} SomnoFigureFlags;

/* How one group shows a figure. */
typedef struct
{
  guint rank;               /* its place there, from 1; 0 keeps it out. Ties go by row. */
  const char *title;        /* or %NULL for the figure's name */
  SomnoNumberFormat format; /* or 0 for the figure's own */
} SomnoFigurePlace;

/* Names and titles are marked with N_(). */
typedef struct
{
  const char *key;
  const char *name;
  SomnoNumberFormat format;
  gsize value_offset; /* of a double in SomnoIndices */
  gsize basis_offset; /* likewise, of the minutes that it rests on */
  SomnoFigureFlags flags;
  SomnoFigurePlace places[SOMNO_N_FIGURE_GROUPS];
  const char *parent_key; /* of the JSON object that holds it, if that is not the period's */
} SomnoFigureRow;

/* In the order of the JSON, up to a row without a key. */
extern const SomnoFigureRow somno_figure_rows[];

/* Whether @caveat bears on the figure of @row. */
gboolean somno_figure_row_is_affected (const SomnoFigureRow *row, const SomnoCaveat *caveat);

double somno_figure_row_get_value (const SomnoFigureRow *row, const SomnoIndices *indices);

G_END_DECLS
