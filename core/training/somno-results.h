#pragma once

#include "core/scoring/somno-agreement.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_RESULTS_COMPARISON, /* each cell holds an agreement */
  SOMNO_RESULTS_SERIES,     /* likewise, and the rows are steps of a growing number */
  SOMNO_RESULTS_RANKINGS,   /* each row lists features, the most important first */
} SomnoResultsKind;

/* A row, a column or a feature: what JSON calls it, and what the user reads. */
typedef struct
{
  char *name;
  char *title;
} SomnoResultsHeading;

typedef struct
{
  SomnoAgreement agreement;    /* empty where nothing could be measured */
  SomnoResultsHeading feature; /* these two are for rankings */
  double importance;
  double deviation; /* of the accuracy or the importance over the runs; 0 for one run */
  guint n_chosen;   /* in a search, the folds that chose this row */
} SomnoResult;

/* The table that an experiment gives. */
typedef struct
{
  SomnoResultsKind kind;
  guint n_runs;        /* with a seed each; a cell's agreement pools them */
  const char *row_key; /* in JSON, such as "signals" */
  const char *column_key;
  const char *row_title; /* translated, like all that follows */
  char *title;
  char *note;   /* what was done, on how many nights */
  GArray *rows; /* SomnoResultsHeading */
  GArray *columns;
  SomnoResult *cells; /* [rows][columns] */
  GPtrArray *warnings;
} SomnoResults;

/* The three texts outlive the results. */
SomnoResults *somno_results_new (SomnoResultsKind kind, const char *row_key, const char *column_key,
                                 const char *row_title);
void somno_results_free (SomnoResults *self);

/* Each takes over @name and @title. Add all columns before the first row. */
void somno_results_add_column (SomnoResults *self, char *name, char *title);
void somno_results_add_row (SomnoResults *self, char *name, char *title);

/* Adds `results`, with a record for each cell, to the object that @builder is in. */
void somno_results_add_to_json (const SomnoResults *self, JsonBuilder *builder);

static inline SomnoResult *
somno_results_get_cell (const SomnoResults *self, guint row, guint column)
{
  return &self->cells[row * self->columns->len + column];
}

static inline const SomnoResultsHeading *
somno_results_get_row (const SomnoResults *self, guint row)
{
  return &g_array_index (self->rows, SomnoResultsHeading, row);
}

static inline const SomnoResultsHeading *
somno_results_get_column (const SomnoResults *self, guint column)
{
  return &g_array_index (self->columns, SomnoResultsHeading, column);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoResults, somno_results_free)

G_END_DECLS
