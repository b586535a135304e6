/* The formats of scorings. A new one is a file that defines a SomnoFormat, and a row in the table
 * in somno-format.c. */

#pragma once

#include "core/exchange/somno-columns.h"
#include "core/exchange/somno-draft.h"

G_BEGIN_DECLS

#define SOMNO_MAX_SCORING_MB 32

/* A file as the readers see it. */
typedef struct
{
  const char *path;
  const char *bytes; /* all of them; of an EDF or BDF file only the first few */
  gsize size;
  const char *text;            /* from somno_decode(), or NULL */
  const SomnoColumns *columns; /* when the text is a table with named columns, else NULL */
} SomnoScoringFile;

typedef struct
{
  const char *title; /* marked with N_() */
  gboolean (*recognise) (const SomnoScoringFile *file);
  gboolean (*read) (const SomnoScoringFile *file, SomnoDraft *draft, GError **error);

  /* For a format that is written as one text: the ending of its files' names, and the text. */
  const char *suffix;
  void (*write) (const SomnoScoring *scoring, const SomnoStart *start, GString *text);
} SomnoFormat;

extern const SomnoFormat somno_format_bids, somno_format_csv, somno_format_domino, somno_format_edf,
    somno_format_headerless, somno_format_list, somno_format_luna, somno_format_nsrr,
    somno_format_profusion, somno_format_rdann, somno_format_rml, somno_format_scoringhero,
    somno_format_table, somno_format_ucddb, somno_format_vis, somno_format_visbrain,
    somno_format_wfdb, somno_format_wonambi, somno_format_workbook;

/* Recognises the decoded @text of a part of the file at @path, and adds its rows to @draft. */
gboolean somno_format_read_text (const char *path, const char *text, SomnoDraft *draft,
                                 GError **error);

/* Recognises the file at @path, and adds its rows to @draft. */
gboolean somno_format_read_file (const char *path, SomnoDraft *draft, GError **error);

/* Returns: (transfer full) (nullable): the decoded text of a small file that explains another */
char *somno_format_read_side_file (const char *path);

/* Returns: (nullable): the text format that files named like @path are written in */
const SomnoFormat *somno_format_for_name (const char *path);

/* Adds the annotations of @recording to @draft. */
gboolean somno_format_read_annotations (SomnoRecording *recording, SomnoDraft *draft,
                                        GError **error);

/* The reader of all tables with named columns. */
gboolean somno_format_read_table (const SomnoScoringFile *file, SomnoDraft *draft, GError **error);

/* Our three tables. */
void somno_format_write_stages (const SomnoScoring *scoring, GString *csv);
void somno_format_write_events (const SomnoScoring *scoring, GString *csv);
void somno_format_write_minutes (const SomnoScoring *scoring, GString *csv);

/* Returns: (transfer full) (element-type SomnoAnnotation): @scoring as EDF+ annotations */
GArray *somno_format_make_annotations (const SomnoScoring *scoring);

/* One row of an export: a stage, or else an event. */
typedef struct
{
  SomnoSpan span;
  SomnoStage stage;
  const SomnoEvent *event;
} SomnoRow;

/**
 * somno_format_for_each_row:
 * @join_stages: whether a run of epochs with the same stage is one row
 *
 * Gives the stages and the events that count in order of time, and a note that declares the
 * families scored if the events do not show them.
 */
void somno_format_for_each_row (const SomnoScoring *scoring, gboolean join_stages,
                                void (*func) (const SomnoRow *row, gpointer data), gpointer data);

/* Appends a cell of a tab-separated table, on one line, and the tab after it. */
void somno_format_add_tab_cell (GString *text, const char *cell, const char *missing);

G_END_DECLS
