/* GLib 2.74 gives each test folders of its own, and leaks the names of the last test's. Telling
 * those leaks by their stack would take slow unwinding at every allocation, so each name is shown
 * to LeakSanitizer instead, at the moment when GLib prints a test's result. */

#include <glib.h>
#include <stdio.h>

/* Missing without the sanitizer. */
__attribute__ ((weak)) void __lsan_ignore_object (const void *object);

static void
print_and_excuse_folders (const char *text)
{
  fputs (text, stdout);
  fflush (stdout);
  if (!g_str_has_prefix (text, "ok ") && !g_str_has_prefix (text, "not ok "))
    return;

  __lsan_ignore_object (g_get_home_dir ());
  __lsan_ignore_object (g_get_system_config_dirs ());
  __lsan_ignore_object (g_get_system_data_dirs ());
  __lsan_ignore_object (g_get_user_cache_dir ());
  __lsan_ignore_object (g_get_user_config_dir ());
  __lsan_ignore_object (g_get_user_data_dir ());
  __lsan_ignore_object (g_get_user_runtime_dir ());
  __lsan_ignore_object (g_get_user_state_dir ());
}

__attribute__ ((constructor)) static void
watch_results (void)
{
  if (__lsan_ignore_object != NULL)
    g_set_print_handler (print_and_excuse_folders);
}
