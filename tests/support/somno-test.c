#include "tests/support/somno-test.h"

#include <stdlib.h>
#include <sys/wait.h>

#include "tests/support/somno-test-server.h"

int
somno_test_skip_all (const char *reason)
{
  g_print ("1..0 # SKIP %s\n", reason);
  return 0;
}

void
somno_test_init (int *argc, char ***argv)
{
  g_unsetenv ("SOMNOSCORE_LIBRARY");
  g_test_init (argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  if (somno_test_is_on_server () && !somno_test_server_is_installed ())
    exit (somno_test_skip_all ("PostgreSQL is not installed"));
}

char *
somno_test_scratch_path (const char *name)
{
  g_assert_no_errno (g_mkdir_with_parents (g_get_user_cache_dir (), 0700));

  return g_build_filename (g_get_user_cache_dir (), name, NULL);
}

char *
somno_test_source_path (const char *relative_path)
{
  return g_build_filename (SOMNO_SOURCE_DIR, relative_path, NULL);
}

char *
somno_test_build_path (const char *relative_path)
{
  return g_build_filename (SOMNO_BUILD_DIR, relative_path, NULL);
}

char *
somno_test_data_path (const char *relative_path)
{
  const char *folder = g_getenv ("SOMNOSCORE_TEST_DATA");

  if (folder == NULL || *folder == '\0')
    {
      g_test_skip ("SOMNOSCORE_TEST_DATA is not set");
      return NULL;
    }

  return g_build_filename (folder, relative_path, NULL);
}

static SomnoTestRun
run_cli (const char *first_argument, va_list others, const char *last_argument)
{
  g_autofree char *program = somno_test_build_path ("app/somnoscore-cli");
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) environment =
      g_environ_setenv (g_get_environ (), "XDG_DATA_HOME", g_get_user_data_dir (), TRUE);
  g_auto (GStrv) arguments = NULL;
  g_autoptr (GError) error = NULL;
  SomnoTestRun run = { 0 };
  int wait_status;

  somno_test_choose_library ();
  environment = g_environ_setenv (environment, "XDG_CONFIG_HOME", g_get_user_config_dir (), TRUE);
  g_strv_builder_add (builder, program);
  for (const char *next = first_argument; next != NULL; next = va_arg (others, const char *))
    g_strv_builder_add (builder, next);
  if (last_argument != NULL)
    g_strv_builder_add (builder, last_argument);
  arguments = g_strv_builder_end (builder);

  g_spawn_sync (NULL, arguments, environment, G_SPAWN_DEFAULT, NULL, NULL, &run.out, &run.err,
                &wait_status, &error);
  g_assert_no_error (error);
  if (!WIFEXITED (wait_status))
    g_error ("somnoscore-cli crashed: %s", run.err);

  run.status = WEXITSTATUS (wait_status);
  return run;
}

SomnoTestRun
somno_test_cli (const char *first_argument, ...)
{
  SomnoTestRun run;
  va_list others;

  va_start (others, first_argument);
  run = run_cli (first_argument, others, NULL);
  va_end (others);
  return run;
}

void
somno_test_run_clear (SomnoTestRun *run)
{
  g_clear_pointer (&run->out, g_free);
  g_clear_pointer (&run->err, g_free);
}

JsonNode *
somno_test_cli_json (const char *first_argument, ...)
{
  g_auto (SomnoTestRun) run = { 0 };
  g_autoptr (GError) error = NULL;
  JsonNode *result;
  va_list others;

  va_start (others, first_argument);
  run = run_cli (first_argument, others, "--json");
  va_end (others);

  if (run.status != 0)
    g_error ("somnoscore-cli %s failed: %s", first_argument, run.err);

  result = json_from_string (run.out, &error);
  g_assert_no_error (error);
  return result;
}
