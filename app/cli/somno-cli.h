#pragma once

#include <gio/gio.h>
#include <json-glib/json-glib.h>

#include "app/cli/somno-cli-account.h"
#include "core/library/somno-study.h"

G_BEGIN_DECLS

typedef struct _SomnoCommand SomnoCommand;

/* One call of a command. */
typedef struct
{
  const SomnoCommand *command;
  char **arguments; /* after somno_cli_parse(), those that are not options */
  guint n_arguments;
  gboolean json;
} SomnoCall;

struct _SomnoCommand
{
  const char *name;
  const char *usage;   /* such as "FILE… --out DIR" */
  const char *summary; /* marked with N_() */

  /* An error in %G_OPTION_ERROR is a wrong call and exits with 2; any other exits with 1. */
  gboolean (*run) (SomnoCall *call, GError **error);
};

/* Every command, NULL-terminated. */
extern const SomnoCommand *const somno_commands[];

/**
 * somno_cli_parse:
 * @entries: (nullable): the command's options; --json and --help are added
 *
 * Takes the options out of @call and checks how many arguments are left.
 */
gboolean somno_cli_parse (SomnoCall *call, const GOptionEntry *entries, guint min_arguments,
                          guint max_arguments, GError **error);

/* What a command's first argument chooses. */
typedef struct
{
  const char *name;
  guint min_arguments; /* after that one */
  guint max_arguments;
  gboolean (*run) (gpointer job, GError **error);
} SomnoCliAction;

/* @actions end with one that has no name. */
const SomnoCliAction *somno_cli_find_action (const SomnoCall *call, const SomnoCliAction *actions,
                                             GError **error);

/* Sets an error for a wrong call, and returns %FALSE. */
gboolean somno_cli_wrong_call (GError **error, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Writes a line to standard error. */
void somno_cli_warn (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Likewise for each of @warnings, after the name of a file unless it is NULL. */
void somno_cli_warn_all (const char *path, const GPtrArray *warnings);

/* The library if there is one, with nobody signed in: a command that only reads files does not make
 * one, and works without it. */
SomnoLibrary *somno_cli_find_library (GError **error);

/* Opens the library, signs in, and warns if it is not safe where it is. A damaged one is refused,
 * unless
 * @is_salvage: then it is only warned of. */
SomnoLibrary *somno_cli_open_library (const SomnoCliAccount *account, gboolean is_salvage,
                                      GError **error);

/* Adds what a list says of @study: as an object, or to the one that @result is in. */
void somno_cli_add_study (JsonBuilder *result, const SomnoStudy *study);
void somno_cli_add_study_members (JsonBuilder *result, const SomnoStudy *study);

/* Writes the finished result to standard output, as JSON or as tables. */
void somno_cli_print (const SomnoCall *call, JsonBuilder *result);

G_END_DECLS
