/* The MIME types, the manuals and the packages, as far as they can be checked offline. */

#include <glib/gstdio.h>

#include "tests/support/somno-test-signal.h"
#include "tests/support/somno-test.h"

#define APPLICATION_ID "org.somnoscore.Somnoscore"

/* Asserts that @command succeeds without a warning. Returns: %FALSE if it is not installed */
static gboolean
run_quietly (const char *const *command)
{
  g_autofree char *program = g_find_program_in_path (command[0]);
  g_auto (GStrv) environment =
      g_environ_setenv (g_get_environ (), "XDG_DATA_HOME", g_get_user_data_dir (), TRUE);
  g_autofree char *complaints = NULL;
  int wait_status;

  if (program == NULL)
    {
      g_test_skip_printf ("%s is not installed", command[0]);
      return FALSE;
    }

  g_assert_true (g_spawn_sync (NULL, (char **) command, environment, G_SPAWN_SEARCH_PATH, NULL,
                               NULL, NULL, &complaints, &wait_status, NULL));
  g_assert_cmpstr (complaints, ==, "");
  g_assert_true (g_spawn_check_wait_status (wait_status, NULL));
  return TRUE;
}

static char *
read_source (const char *relative_path)
{
  g_autofree char *path = somno_test_source_path (relative_path);
  char *text = NULL;

  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  return text;
}

static void
assert_opened_as (const char *name, const char *content, gsize size, const char *expected)
{
  g_autofree char *type = g_content_type_guess (name, (const guchar *) content, size, NULL);
  g_autofree char *desktop_file = read_source ("data/" APPLICATION_ID ".desktop.in");

  g_assert_cmpstr (type, ==, expected);
  g_assert_nonnull (strstr (desktop_file, type));
}

static void
test_recordings_have_a_type_that_the_window_opens (void)
{
  g_autofree char *types = read_source ("data/" APPLICATION_ID ".mime.xml");
  g_autofree char *database = g_build_filename (g_get_user_data_dir (), "mime", NULL);
  g_autofree char *packages = g_build_filename (database, "packages", NULL);
  g_autofree char *package = g_build_filename (packages, APPLICATION_ID ".xml", NULL);
  g_auto (SomnoTestSignal) signal = somno_test_signal_make ("C4-M1", "uV", 100, 2, 10);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&signal, 1);
  g_autofree char *content = NULL;
  gsize size;

  g_assert_no_errno (g_mkdir_with_parents (packages, 0700));
  g_assert_true (g_file_set_contents (package, types, -1, NULL));
  if (!run_quietly ((const char *[]){ "update-mime-database", database, NULL }))
    return;

  g_content_type_set_mime_dirs ((const char *[]){ database, NULL });
  g_assert_true (g_file_get_contents (somno_recording_get_path (recording), &content, &size, NULL));
  assert_opened_as ("night.EDF", NULL, 0, "application/x-edf");
  assert_opened_as (NULL, content, size, "application/x-edf");
  memcpy (content, "\377BIOSEMI", 8);
  assert_opened_as (NULL, content, size, "application/x-biosemi-bdf");
}

static void
test_man_pages_format_without_warnings (void)
{
  g_autofree char *window = somno_test_source_path ("data/man/somnoscore.1");
  g_autofree char *cli = somno_test_source_path ("data/man/somnoscore-cli.1");

  if (run_quietly ((const char *[]){ "groff", "-man", "-ww", "-z", "-Tutf8", window, NULL }))
    run_quietly ((const char *[]){ "groff", "-man", "-ww", "-z", "-Tutf8", cli, NULL });
}

static void
test_manual_has_every_page_and_no_dead_link (void)
{
  g_autofree char *script = somno_test_source_path ("data/manual/build.sh");
  g_autofree char *root = somno_test_source_path (".");
  g_autofree char *docs = somno_test_source_path ("docs");
  g_autofree char *path = somno_test_scratch_path ("manual.html");
  g_autofree char *depfile = somno_test_scratch_path ("manual.d");
  g_autoptr (GDir) pages = g_dir_open (docs, 0, NULL);
  g_autoptr (GRegex) links = g_regex_new ("<a href=\"(?!https?:)#?([^\"]*)", G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *html = NULL;

  if (!run_quietly ((const char *[]){ "cmark-gfm", "/dev/null", NULL }))
    return;

  run_quietly ((const char *[]){ script, root, path, depfile, NULL });
  g_assert_true (g_file_get_contents (path, &html, NULL, NULL));
  g_assert_nonnull (strstr (html, "<img src=\"data:image/png;base64,iVBOR"));
  g_assert_false (g_regex_match_simple ("<img src=\"(?!data:)", html, 0, 0));

  for (const char *name; (name = g_dir_read_name (pages)) != NULL;)
    {
      g_autofree char *entry =
          g_strdup_printf ("\n<a href=\"#%.*s\">", (int) strcspn (name, "."), name);

      if (g_str_has_suffix (name, ".md") && strstr (html, entry) == NULL)
        g_test_fail_printf ("The contents lack %s", name);
    }

  g_assert_true (g_regex_match (links, html, 0, &match));
  for (; g_match_info_matches (match); g_match_info_next (match, NULL))
    {
      g_autofree char *target = g_match_info_fetch (match, 1);
      g_autofree char *id = g_strdup_printf (" id=\"%s\"", target);

      if (strstr (html, id) == NULL)
        g_test_fail_printf ("The link to %s leads nowhere", target);
    }
}

static void
assert_pinned (JsonArray *sources, guint index, JsonNode *element, gpointer data)
{
  JsonObject *source = json_node_get_object (element);
  gboolean is_git = g_str_equal (json_object_get_string_member (source, "type"), "git");
  const char *digest = json_object_get_string_member (source, is_git ? "commit" : "sha256");

  g_assert_true (g_str_has_prefix (json_object_get_string_member (source, "url"), "https://"));
  g_assert_true (g_regex_match_simple (is_git ? "^[0-9a-f]{40}$" : "^[0-9a-f]{64}$", digest, 0, 0));
}

static void
test_flatpak_pins_its_modules_and_asks_for_no_bus (void)
{
  g_autofree char *text = read_source ("flatpak/" APPLICATION_ID ".json");
  g_autoptr (JsonNode) root = json_from_string (text, NULL);
  JsonObject *manifest = json_node_get_object (root);
  JsonArray *modules = json_object_get_array_member (manifest, "modules");

  g_assert_cmpstr (json_object_get_string_member (manifest, "id"), ==, APPLICATION_ID);

  /* A library on a server needs the network. Its password goes through a portal. */
  g_assert_nonnull (strstr (text, "--share=network"));
  g_assert_false (g_regex_match_simple ("talk-name|own-name|(session|system)-bus", text, 0, 0));

  /* The last module is this tree. */
  for (guint i = 0; i + 1 < json_array_get_length (modules); i++)
    json_array_foreach_element (
        json_object_get_array_member (json_array_get_object_element (modules, i), "sources"),
        assert_pinned, NULL);
}

static void
test_flatpak_has_every_library_that_the_runtime_lacks (void)
{
  const char *const in_runtime[] = { "m",           "cairo",      "gio-2.0",      "json-glib-1.0",
                                     "libarchive",  "libxml-2.0", "pangocairo",   "sqlite3",
                                     "libsecret-1", "gtk4",       "libadwaita-1", NULL };
  g_autofree char *core = read_source ("core/meson.build");
  g_autofree char *ui = read_source ("ui/meson.build");
  g_autofree char *build = g_strconcat (core, ui, NULL);
  g_autofree char *manifest = read_source ("flatpak/" APPLICATION_ID ".json");
  g_autoptr (GRegex) regex = g_regex_new ("\\b(?:find_library|dependency)\\('([^']+)'", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  g_assert_true (g_regex_match (regex, build, 0, &match));
  for (; g_match_info_matches (match); g_match_info_next (match, NULL))
    {
      g_autofree char *library = g_match_info_fetch (match, 1);
      g_autofree char *module = g_strdup_printf ("\"name\": \"(lib)?%s(lib)?\"", library);

      if (!g_strv_contains (in_runtime, library) && !g_regex_match_simple (module, manifest, 0, 0))
        g_test_fail_printf ("The manifest has no module for %s", library);
    }
}

static void
test_debian_has_every_library_that_dev_installs (void)
{
  g_autofree char *dev = read_source ("dev");
  g_autofree char *control = read_source ("debian/control");
  g_autoptr (GRegex) regex = g_regex_new (" lib\\S+-dev\\b", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  g_assert_true (g_regex_match (regex, dev, 0, &match));
  for (; g_match_info_matches (match); g_match_info_next (match, NULL))
    {
      g_autofree char *package = g_match_info_fetch (match, 0);

      if (strstr (control, package) == NULL)
        g_test_fail_printf ("debian/control lacks%s", package);
    }
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);

  g_test_add_func ("/packaging/recordings-have-a-type-that-the-window-opens",
                   test_recordings_have_a_type_that_the_window_opens);
  g_test_add_func ("/packaging/man-pages-format-without-warnings",
                   test_man_pages_format_without_warnings);
  g_test_add_func ("/packaging/flatpak-pins-its-modules-and-asks-for-no-bus",
                   test_flatpak_pins_its_modules_and_asks_for_no_bus);
  g_test_add_func ("/packaging/flatpak-has-every-library-that-the-runtime-lacks",
                   test_flatpak_has_every_library_that_the_runtime_lacks);
  g_test_add_func ("/packaging/debian-has-every-library-that-dev-installs",
                   test_debian_has_every_library_that_dev_installs);
  g_test_add_func ("/packaging/manual-has-every-page-and-no-dead-link",
                   test_manual_has_every_page_and_no_dead_link);

  return g_test_run ();
}
