/* Scorings in files. */

#pragma once

#include "core/base/somno-warning.h"
#include "core/exchange/somno-vocabulary.h"
#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

#define SOMNO_EXCHANGE_ERROR (somno_exchange_error_quark ())
GQuark somno_exchange_error_quark (void);

typedef enum
{
  SOMNO_EXCHANGE_ERROR_INVALID,
  SOMNO_EXCHANGE_ERROR_NOT_FOUND, /* there is no scoring beside the recording, or none in a file */
  SOMNO_EXCHANGE_ERROR_NEEDS_CODES, /* the stages are numbers, and the options do not explain them
                                     */
} SomnoExchangeError;

typedef enum
{
  SOMNO_DATE_ORDER_UNKNOWN,
  SOMNO_DATE_ORDER_DAY_FIRST,
  SOMNO_DATE_ORDER_MONTH_FIRST,
} SomnoDateOrder;

/* Whether a file's clock was put forward or back for summer time in the night. */
typedef enum
{
  SOMNO_CLOCK_CHANGE_UNKNOWN,
  SOMNO_CLOCK_CHANGE_YES,
  SOMNO_CLOCK_CHANGE_NO,
} SomnoClockChange;

#define SOMNO_MAX_EPOCH_S 300

/* What a file cannot say about itself. Any member may be 0, and a pointer to the whole NULL. */
typedef struct
{
  SomnoRecording *recording; /* to align times with; without it they count from the file's start */
  const char *codes;         /* "yasa", "nsrr", "isruc", "ucddb", or pairs such as "0=W,5=R" */
  SomnoDateOrder date_order;
  const char *column;   /* the stage column, sheet or scorer, when a file has several */
  const char *encoding; /* of text that is not Unicode; Windows-1252 by default */
  double epoch_s;       /* of a list without times; 30 by default */
  SomnoClockChange clock_change;
  const char *const *answers; /* NAME=TYPE as in somno-answers.h; the last for a name counts */
  gboolean asks_for_stages;   /* an unknown name among the stages is listed rather than refused */
} SomnoReadOptions;

/* When time 0 of a scoring is. */
typedef struct
{
  SomnoTime clock; /* or %SOMNO_CLOCK_UNKNOWN */
  GDate date;      /* invalid when unknown */
} SomnoStart;

/* @recording may be NULL, which gives an unknown start. */
SomnoStart somno_start_of_recording (SomnoRecording *recording);

/* What one of a file's words or numbers was taken to mean. */
typedef struct
{
  char *words;
  SomnoMeaning meaning;
  guint count;              /* of rows */
  gboolean is_told;         /* by one of the options' answers */
  gboolean is_among_stages; /* unknown, and where only a stage can be; see @asks_for_stages */
  SomnoEventFamily may_be;  /* what an unknown name's rows could belong to */
} SomnoMapping;

/* The options that a file leaves open, besides its codes. */
typedef enum
{
  SOMNO_QUESTION_DATE_ORDER = 1 << 0,
  SOMNO_QUESTION_COLUMN = 1 << 1,
  SOMNO_QUESTION_ENCODING = 1 << 2,
  SOMNO_QUESTION_EPOCH_LENGTH = 1 << 3,
  SOMNO_QUESTION_CLOCK_CHANGE = 1 << 4,
} SomnoQuestions;

/* A scoring that was read, and how. */
typedef struct
{
  SomnoScoring *scoring;
  const char *format; /* translated */
  SomnoStart start;
  GPtrArray *mappings; /* SomnoMapping, in order of appearance; every row is in one */
  GPtrArray *warnings;
  SomnoQuestions questions;
  GPtrArray *hints;         /* what was assumed for them, and the command line's options */
  GPtrArray *stage_columns; /* the names to choose from */
} SomnoImport;

/**
 * somno_import_read:
 *
 * Recognises the format by content. X.events.csv and X.minutes.csv are read along with
 * X.stages.csv.
 *
 * Returns: (transfer full) (nullable): the import
 */
SomnoImport *somno_import_read (const char *path, const SomnoReadOptions *options, GError **error);
void somno_import_free (SomnoImport *self);

/* Appends a sentence for each unknown name to @warnings. */
void somno_import_warn_of_unknown (const SomnoImport *self, GPtrArray *warnings);

#define SOMNO_OWN_MARKS (SOMNO_FAMILY_MARKS | SOMNO_FAMILY_TREATMENT)

/**
 * somno_import_read_marks:
 *
 * Reads what was noted during @recording: lights, calibrations, changes of pressure and remarks.
 * Stages and events among its annotations are a scoring, and are left to somno_import_read().
 *
 * Returns: (transfer full) (nullable): a scoring of those marks, which may be none
 */
SomnoScoring *somno_import_read_marks (SomnoRecording *recording, GError **error);

/**
 * somno_scoring_read:
 * @warnings: (nullable): from somno_warnings_new(); gets what the user should be told
 *
 * Returns: (transfer full) (nullable): just the scoring of somno_import_read()
 */
SomnoScoring *somno_scoring_read (const char *path, const SomnoReadOptions *options,
                                  GPtrArray *warnings, GError **error);

/**
 * somno_scoring_write:
 * @path: its ending gives the format: .csv, .edf, .xml, .annot or .tsv
 * @start: (nullable): for the formats that hold it
 * @warnings: (nullable): gets a sentence for whatever the format cannot hold
 *
 * Leaves out rejected events and near misses. Each file is read back before it takes its name.
 * X.events.csv and X.minutes.csv are written along with X.stages.csv.
 */
gboolean somno_scoring_write (const SomnoScoring *scoring, const char *path,
                              const SomnoStart *start, GPtrArray *warnings, GError **error);

/* Writes those of STEM.stages.csv, STEM.events.csv and STEM.minutes.csv that @scoring has
 * something for, and appends their paths to @written, which may be NULL. */
gboolean somno_scoring_write_csv (const SomnoScoring *scoring, const char *stem, GPtrArray *written,
                                  GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoImport, somno_import_free)

G_END_DECLS
