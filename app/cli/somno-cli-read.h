/* The options of every command that reads a scoring. */

#pragma once

#include "app/cli/somno-cli.h"
#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

/* Starts as { 0 }. */
typedef struct
{
  char *recording_path;
  char *codes;
  char *date_order;
  char *column;
  char *encoding;
  double epoch_s;
  char *clock_change;
  GStrv map;
  GStrv answers;             /* the lab's and then @map, from the first read on */
  SomnoRecording *recording; /* opened by the first read, unless the command has set it */
} SomnoCliReader;

/* Entries for a command's options: how to read a file, and which recording it belongs to. */
// clang-format off
#define SOMNO_CLI_READER_ENTRIES(reader)                                                           \
  { "codes", 0, 0, G_OPTION_ARG_STRING, &(reader).codes,                                           \
    N_ ("What stage numbers mean: yasa, nsrr, isruc, ucddb, or pairs such as 0=W,5=R"),            \
    N_ ("NAME") },                                                                                 \
  { "map", 0, 0, G_OPTION_ARG_STRING_ARRAY, &(reader).map,                                         \
    N_ ("What a name in the file means: an event type, a stage or ignore; may be repeated"),       \
    N_ ("NAME=TYPE") },                                                                            \
  { "clock-change", 0, 0, G_OPTION_ARG_STRING, &(reader).clock_change,                             \
    N_ ("Whether the file’s clock moved for summer time in the night"), "yes|no" },                \
  { "column", 0, 0, G_OPTION_ARG_STRING, &(reader).column,                                         \
    N_ ("The column, sheet or scorer whose stages to read"), N_ ("NAME") },                                            \
  { "date-order", 0, 0, G_OPTION_ARG_STRING, &(reader).date_order,                                 \
    N_ ("Whether dates have the day or the month first"), "dmy|mdy" },                             \
  { "encoding", 0, 0, G_OPTION_ARG_STRING, &(reader).encoding,                                     \
    N_ ("The encoding of text that is not Unicode"), N_ ("NAME") },                                \
  { "epoch-length", 0, 0, G_OPTION_ARG_DOUBLE, &(reader).epoch_s,                                  \
    N_ ("The seconds that each stage lasts in a list without times"), N_ ("SECONDS") }

#define SOMNO_CLI_READER_RECORDING_ENTRY(reader)                                                   \
  { "recording", 0, 0, G_OPTION_ARG_FILENAME, &(reader).recording_path,                            \
    N_ ("The recording that the scoring belongs to"), N_ ("FILE") }
// clang-format on

/* Checks the options, and fills in @options with them and the lab's names. */
gboolean somno_cli_reader_get_options (SomnoCliReader *self, SomnoReadOptions *options,
                                       GError **error);

/**
 * somno_cli_reader_read:
 *
 * Writes the import's warnings to standard error.
 *
 * Returns: (transfer full) (nullable): the import
 */
SomnoImport *somno_cli_reader_read (SomnoCliReader *self, const char *path, GError **error);

void somno_cli_reader_clear (SomnoCliReader *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoCliReader, somno_cli_reader_clear)

G_END_DECLS
