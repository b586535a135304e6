#pragma once

#include <gio/gio.h>
#include <json-glib/json-glib.h>

G_BEGIN_DECLS

/* Starts GLib test with a home folder and a library of its own for each test. */
void somno_test_init (int *argc, char ***argv);

/* Returns: the status for main() to return in place of running the tests */
int somno_test_skip_all (const char *reason);

/* The path of @name in a folder that is removed after the running test. */
char *somno_test_scratch_path (const char *name);

/* Paths below the checkout and below its build folder. */
char *somno_test_source_path (const char *relative_path);
char *somno_test_build_path (const char *relative_path);

/**
 * somno_test_data_path:
 * @relative_path: below `SOMNOSCORE_TEST_DATA`, such as "data/ucddb-night/ucddb018.edf"
 *
 * Returns: (nullable): the path; or %NULL without the real data, and the test is marked skipped
 */
char *somno_test_data_path (const char *relative_path);

typedef struct
{
  int status;
  char *out;
  char *err;
} SomnoTestRun;

/* Runs somnoscore-cli with the arguments given. */
SomnoTestRun somno_test_cli (const char *first_argument, ...) G_GNUC_NULL_TERMINATED;
void somno_test_run_clear (SomnoTestRun *run);

/* Likewise with --json added; asserts that it succeeds, and returns what it printed. */
JsonNode *somno_test_cli_json (const char *first_argument, ...) G_GNUC_NULL_TERMINATED;

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoTestRun, somno_test_run_clear)

G_END_DECLS
