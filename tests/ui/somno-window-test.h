#pragma once

#include "tests/support/somno-test.h"
#include "ui/shell/somno-window.h"

G_BEGIN_DECLS

/* As somno_test_init(), and starts the application on an X server of its own. */
void somno_window_test_init (int *argc, char ***argv);

/* Only the latter, for a benchmark. @screen is such as "1920x1080x24". */
void somno_window_test_start_application (const char *screen);

/* A shown window on the running test's library. */
SomnoWindow *somno_window_test_new (void);

/* Opens @path, and waits until it is scored and every finding is there. */
SomnoDocument *somno_window_test_open (SomnoWindow *window, const char *path);

/* Only the waiting, for the open study. */
void somno_window_test_wait_for_analysis (SomnoWindow *window);

/* Waits until the open study has saved and shown all that it was asked to. */
void somno_window_test_wait_for_saving (SomnoDocument *document);

/* Commits @edit (transfer full), and waits likewise. */
void somno_window_test_commit (SomnoDocument *document, SomnoEdit *edit);

/* Closes the window, and asserts that it and its document are finalized. */
void somno_window_test_close (SomnoWindow *window);

/* Writes a short demo night for the running test, and returns its path. */
char *somno_window_test_write_demo (guint n_minutes);

/* Starts another process, which holds the write lock of the running test's library from now until
 * somno_window_test_unlock(). */
GSubprocess *somno_window_test_lock (void);
void somno_window_test_unlock (GSubprocess *holder);

/* Handles what is pending, and waits a moment if nothing is; fails the test after @deadline. */
void somno_window_test_iterate (gint64 deadline, const char *awaited);

#define SOMNO_WAIT_UNTIL(condition)                                                                \
  for (gint64 deadline = g_get_monotonic_time () + G_TIME_SPAN_MINUTE; !(condition);)              \
  somno_window_test_iterate (deadline, #condition)

/* Waits until @widget has been laid out and painted. */
void somno_window_test_paint (GtkWidget *widget);

/* Lays @widget out and draws it into render nodes at once, as a frame would, for a benchmark. */
void somno_window_test_snapshot (GtkWidget *widget);

/* Runs xdotool with the words of a formatted command, such as "key Return". The keys go to the
 * window under the pointer. */
void somno_window_test_xdotool (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Returns: (nullable): the first widget of @type that is on screen, at or below @root */
gpointer somno_window_test_find (gpointer root, GType type);

/* Whether a label on screen, at or below @root, contains @text. */
gboolean somno_window_test_shows (gpointer root, const char *text);

G_END_DECLS
