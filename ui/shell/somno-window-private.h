#pragma once

#include "core/study/somno-folder-watch.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/shell/somno-window.h"

G_BEGIN_DECLS

struct _SomnoWindow
{
  AdwApplicationWindow parent_instance;

  GSettings *settings;
  SomnoLibrary *library;
  SomnoDocument *document;
  GCancellable *opening;
  GCancellable *maintaining; /* opening the library, a backup or a restore */
  GCancellable *closing;     /* while writes are awaited */
  GCancellable *connecting;  /* while the library's server is being tried */
  guint connection_timer;
  gboolean may_close; /* they have been */
  GFile *first_file;  /* to open once the library is */
  char *backup_path;  /* on offer for a damaged library */
  gboolean locked;    /* by an exam */

  SomnoUser user; /* whom the pages are for */
  gboolean is_signed_out;
  gboolean has_asked_name;
  gint64 opened_revision; /* of the document */
  GCancellable *signing_in;
  gint64 last_active; /* on the wall clock */
  guint idle_lock_min;
  gulong event_hook;
  guint tick_timer;
  guint n_ticks;
  SomnoFolderWatch *watch;
  GCancellable *round; /* of looking at that folder and the lab's settings */

  GtkMenuButton *user_button;
  GtkWidget *sign_in;
  GtkEditable *sign_in_name;
  GtkEditable *sign_in_password;
  GtkLabel *sign_in_status;
  GtkWidget *name_bar;
  GtkLabel *name_question;
  GtkEditable *name_entry;
  GtkWidget *watch_bar;
  GtkLabel *watch_problem;
  GtkStack *screens;
  AdwViewStack *pages;
  GtkWidget *switcher;
  GtkWidget *back_button;
  GtkWidget *open_button;
  GtkWidget *undo_buttons;
  GtkWidget *study_heading;
  GtkWidget *protocol_button;
  GtkLabel *study_title;
  GtkLabel *study_subtitle;
  AdwStatusPage *opening_status;
  GtkProgressBar *opening_progress;
  GtkWidget *library_warning_bar;
  GtkLabel *library_warning;
  AdwStatusPage *trouble_status;
  GtkButton *restore_button;
};

/* Brings the header bar, the title and the actions into line with what is open and shown. */
void somno_window_update (SomnoWindow *self);

/* somno-window-pages.c */
void somno_window_add_pages (SomnoWindow *self);
void somno_window_set_document (SomnoWindow *self, SomnoDocument *document);
void somno_window_show_page (SomnoWindow *self, const char *name);
void somno_window_focus_page (SomnoWindow *self);
void somno_window_start_pages_anew (SomnoWindow *self); /* for another user */
void somno_window_close_library (SomnoWindow *self);
void somno_window_save_typing (SomnoWindow *self);
gboolean somno_window_shows_study (SomnoWindow *self);
SomnoKeys somno_window_get_page_keys (SomnoWindow *self);

/* Whether the page is the one on which an edit can be seen, and so undone. */
gboolean somno_window_shows_edits (SomnoWindow *self);

/* somno-window-opening.c */
void somno_window_open_study (SomnoWindow *self, gint64 study_id);
void somno_window_open_demo (SomnoWindow *self, const SomnoStudyType *type);
void somno_window_cancel_opening (SomnoWindow *self);

/* somno-window-connection.c */
void somno_window_watch_connection (SomnoWindow *self);

/* somno-window-library.c */
void somno_window_open_library (SomnoWindow *self);
void somno_window_restore_library (SomnoWindow *self);

/* Returns: whether the window must stay for now; it then closes itself when all is saved */
gboolean somno_window_wait_for_writes (SomnoWindow *self);

/* somno-window-session.c */
void somno_window_bind_session (GtkWidgetClass *widget_class);
void somno_window_begin_session (SomnoWindow *self);
void somno_window_end_session (SomnoWindow *self);
void somno_window_lock (SomnoWindow *self);

/* Once, in a bar that takes no key, if the user has no account and has given no name. */
void somno_window_ask_for_name (SomnoWindow *self);

/* somno-window-actions.c */
void somno_window_install_actions (GtkWidgetClass *widget_class);
void somno_window_update_actions (SomnoWindow *self);

G_END_DECLS
