/* Finding a table's header, and what each of its columns holds. */

#pragma once

#include "core/base/somno-time.h"
#include "core/exchange/somno-row-reader.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_COLUMN_ONSET, /* from the start of the recording */
  SOMNO_COLUMN_TIME,  /* that, or the time of day */
  SOMNO_COLUMN_DATE,
  SOMNO_COLUMN_END,
  SOMNO_COLUMN_DURATION,
  SOMNO_COLUMN_EPOCH,
  SOMNO_COLUMN_STAGE,
  SOMNO_COLUMN_EVENT,
  SOMNO_COLUMN_NAME,  /* of the event, in a table that has no better column for it */
  SOMNO_COLUMN_GROUP, /* says whether that is a stage */
  SOMNO_COLUMN_CHANNEL,
  SOMNO_COLUMN_POSITION,
  SOMNO_COLUMN_TEXT,
  SOMNO_COLUMN_STATE,
  SOMNO_COLUMN_REASONS,
  SOMNO_COLUMN_CONFIDENCE,
  SOMNO_COLUMN_FALL,
  SOMNO_COLUMN_BASELINE,
  SOMNO_COLUMN_HYPOPNEA_KIND,
  SOMNO_COLUMN_MINUTE,
  SOMNO_COLUMN_APNEA,
  SOMNO_COLUMN_P_APNEA,
  SOMNO_COLUMN_P_W, /* and the other stages' after it */
  SOMNO_COLUMN_P_N1,
  SOMNO_COLUMN_P_N2,
  SOMNO_COLUMN_P_N3,
  SOMNO_COLUMN_P_R,
  SOMNO_N_COLUMNS
} SomnoColumn;

typedef struct
{
  char delimiter;
  guint header_line;  /* without a header, the line before the first row */
  const char *layout; /* the untranslated name of a layout without a header, else NULL */
  guint n_cells;
  guint n_stage_columns;
  int index[SOMNO_N_COLUMNS];      /* -1 for a column that the table lacks */
  SomnoTime unit[SOMNO_N_COLUMNS]; /* of its numbers, when they are times */
  char names[256];                 /* the header's first words, folded, to recognise a format by */
} SomnoColumns;

/* @stage_name is the stage column's name, or NULL for the first that has a usual one. */
gboolean somno_columns_find (const char *text, const char *stage_name, SomnoColumns *columns);

/* Knows a table without a header by what its columns hold; see somno-layouts.c. */
gboolean somno_columns_infer (const char *text, SomnoColumns *columns);

/* Whether @cell is a usual name for a column of stages. */
gboolean somno_columns_names_stages (const char *cell);

/* Whether there is a table whose header has each of the folded phrases, NULL-terminated. */
gboolean somno_columns_match (const SomnoColumns *self, ...) G_GNUC_NULL_TERMINATED;

static inline gboolean
somno_columns_has (const SomnoColumns *self, SomnoColumn column)
{
  return self->index[column] >= 0;
}

G_END_DECLS
