#include "tests/ui/somno-window-test.h"

#include <signal.h>
#include <sys/prctl.h>

#include "core/demo/somno-demo.h"
#include "core/library/somno-library-private.h"
#include "core/library/somno-location.h"
#include "ui/score/somno-analysis-bar.h"
#include "ui/shell/somno-application.h"
#include "ui/shell/somno-window-private.h"

#define HOLD_LOCK "--hold-lock"

/* The server ends with this process, however that ends. */
static void
die_with_parent (gpointer user_data)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

static void
start_server (const char *screen)
{
  const char *command[] = { "Xvfb", "-displayfd", "1",   "-screen",  "0",
                            screen, "-nolisten",  "tcp", "-noreset", NULL };
  g_autoptr (GError) error = NULL;
  char display[16] = ":";
  int out;

  g_spawn_async_with_pipes (NULL, (char **) command, NULL,
                            G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD
                                | G_SPAWN_STDERR_TO_DEV_NULL,
                            die_with_parent, NULL, NULL, NULL, &out, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpint (read (out, display + 1, sizeof display - 2), >, 0);
  g_setenv ("DISPLAY", g_strchomp (display), TRUE);
}

void
somno_window_test_start_application (const char *screen)
{
  g_autofree char *schemas = somno_test_build_path ("data");
  g_autoptr (GError) error = NULL;

  start_server (screen);
  g_setenv ("GDK_BACKEND", "x11", TRUE);
  g_setenv ("GSK_RENDERER", "cairo", TRUE);
  g_setenv ("GTK_A11Y", "none", TRUE);
  g_setenv ("GIO_USE_VFS", "local", TRUE);
  g_setenv ("ADW_DISABLE_PORTAL", "1", TRUE);
  g_setenv ("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
  g_setenv ("GSETTINGS_BACKEND", "memory", TRUE);
  g_setenv ("GSETTINGS_SCHEMA_DIR", schemas, TRUE);

  g_application_register (G_APPLICATION (somno_application_new ()), NULL, &error);
  g_assert_no_error (error);
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE, NULL);
}

static void
hold_lock (const char *path)
{
  g_autoptr (SomnoLibrary) library = somno_library_open (path, NULL);
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (library, SOMNO_WRITING);
  char byte = 0;

  g_assert_cmpint (write (STDOUT_FILENO, &byte, 1), ==, 1);
  g_assert_cmpint (read (STDIN_FILENO, &byte, 1), ==, 0);
}

GSubprocess *
somno_window_test_lock (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *path = somno_location_get_default (NULL);
  GSubprocess *holder =
      g_subprocess_new (G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL,
                        program, HOLD_LOCK, path, NULL);
  char byte;

  g_assert_cmpint (
      g_input_stream_read (g_subprocess_get_stdout_pipe (holder), &byte, 1, NULL, NULL), ==, 1);
  return holder;
}

void
somno_window_test_unlock (GSubprocess *holder)
{
  g_output_stream_close (g_subprocess_get_stdin_pipe (holder), NULL, NULL);
  g_assert_true (g_subprocess_wait_check (holder, NULL, NULL));
  g_object_unref (holder);
}

/* GTK looks for its icons and schemas as it starts, so that comes before the folders are isolated.
 */
void
somno_window_test_init (int *argc, char ***argv)
{
  if (*argc == 3 && g_str_equal ((*argv)[1], HOLD_LOCK))
    {
      hold_lock ((*argv)[2]);
      exit (EXIT_SUCCESS);
    }

  somno_window_test_start_application ("1366x768x24");
  somno_test_init (argc, argv);
}

void
somno_window_test_iterate (gint64 deadline, const char *awaited)
{
  if (g_get_monotonic_time () > deadline)
    g_error ("Gave up waiting for %s", awaited);

  if (!g_main_context_iteration (NULL, FALSE))
    g_usleep (2 * G_TIME_SPAN_MILLISECOND);
}

void
somno_window_test_paint (GtkWidget *widget)
{
  GdkFrameClock *clock;

  SOMNO_WAIT_UNTIL (gtk_widget_get_mapped (widget));
  clock = gtk_widget_get_frame_clock (widget);
  for (int i = 0; i < 2; i++)
    {
      gint64 frame = gdk_frame_clock_get_frame_counter (clock);

      gdk_frame_clock_request_phase (clock, GDK_FRAME_CLOCK_PHASE_PAINT);
      SOMNO_WAIT_UNTIL (gdk_frame_clock_get_frame_counter (clock) > frame);
    }
}

void
somno_window_test_snapshot (GtkWidget *widget)
{
  GtkSnapshot *snapshot = gtk_snapshot_new ();
  GtkAllocation allocation;
  int unused;

  gtk_widget_get_allocation (widget, &allocation);
  gtk_widget_measure (widget, GTK_ORIENTATION_VERTICAL, allocation.width, &unused, NULL, NULL,
                      NULL);
  gtk_widget_size_allocate (widget, &allocation, -1);
  gtk_widget_snapshot_child (gtk_widget_get_parent (widget), widget, snapshot);
  gsk_render_node_unref (gtk_snapshot_free_to_node (snapshot));
}

SomnoWindow *
somno_window_test_new (void)
{
  SomnoWindow *window;

  /* A test's isolated folders hide the system's MIME types, without which no icon loads. */
  g_content_type_set_mime_dirs ((const char *[]){ "/usr/share/mime", NULL });
  window = somno_window_new (GTK_APPLICATION (g_application_get_default ()));

  gtk_window_present (GTK_WINDOW (window));
  SOMNO_WAIT_UNTIL (window->library != NULL || window->maintaining == NULL);
  somno_window_test_paint (GTK_WIDGET (window));
  return window;
}

SomnoDocument *
somno_window_test_open (SomnoWindow *window, const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  SomnoDocument *document;

  gtk_widget_activate_action (GTK_WIDGET (window), "win.library", NULL);
  somno_window_open_file (window, file);
  SOMNO_WAIT_UNTIL ((document = somno_window_get_document (window)) != NULL);
  somno_window_test_wait_for_analysis (window);
  return document;
}

void
somno_window_test_wait_for_analysis (SomnoWindow *window)
{
  SomnoDocument *document = somno_window_get_document (window);

  somno_window_test_paint (GTK_WIDGET (window));
  SOMNO_WAIT_UNTIL (somno_window_test_find (window, SOMNO_TYPE_ANALYSIS_BAR) == NULL
                    && somno_findings_is_complete (somno_document_get_findings (document)));
  somno_window_test_paint (GTK_WIDGET (window));
}

void
somno_window_test_wait_for_saving (SomnoDocument *document)
{
  SOMNO_WAIT_UNTIL (!somno_open_study_is_saving (somno_document_get_open_study (document)));
}

void
somno_window_test_commit (SomnoDocument *document, SomnoEdit *edit)
{
  somno_document_commit (document, edit);
  somno_window_test_wait_for_saving (document);
}

void
somno_window_test_close (SomnoWindow *window)
{
  SomnoDocument *document = somno_window_get_document (window);
  SomnoOpenStudy *study = NULL;

  g_set_weak_pointer (&study, document != NULL ? somno_document_get_open_study (document) : NULL);
  g_object_add_weak_pointer (G_OBJECT (window), (gpointer *) &window);
  gtk_window_destroy (GTK_WINDOW (window));
  SOMNO_WAIT_UNTIL (window == NULL && study == NULL);
}

char *
somno_window_test_write_demo (guint n_minutes)
{
  SomnoDemoOptions options = { .seed = 1, .duration = n_minutes * SOMNO_MINUTE };
  char *path = somno_test_scratch_path ("night.edf");
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoScoring) truth = somno_demo_write (path, &options, NULL, &error);

  g_assert_no_error (error);
  g_assert_nonnull (truth);
  return path;
}

void
somno_window_test_xdotool (const char *format, ...)
{
  g_autofree char *words = NULL;
  g_autofree char *command = NULL;
  g_autoptr (GError) error = NULL;
  va_list arguments;
  int status;

  va_start (arguments, format);
  words = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  command = g_strconcat ("xdotool ", words, NULL);
  g_spawn_command_line_sync (command, NULL, NULL, &status, &error);
  g_assert_no_error (error);
  g_assert_cmpint (status, ==, 0);
}

static GtkWidget *
find_shown (GtkWidget *widget, GType type, const char *text)
{
  GtkWidget *found = NULL;

  if (!gtk_widget_get_mapped (widget))
    return NULL;
  if (G_TYPE_CHECK_INSTANCE_TYPE (widget, type)
      && (text == NULL || strstr (gtk_label_get_text (GTK_LABEL (widget)), text) != NULL))
    return widget;

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find_shown (child, type, text);

  return found;
}

gpointer
somno_window_test_find (gpointer root, GType type)
{
  return find_shown (root, type, NULL);
}

gboolean
somno_window_test_shows (gpointer root, const char *text)
{
  return find_shown (root, GTK_TYPE_LABEL, text) != NULL;
}
