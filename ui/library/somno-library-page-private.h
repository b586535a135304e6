#pragma once

#include "ui/library/somno-intake-bar.h"
#include "ui/library/somno-library-page.h"
#include "ui/library/somno-study-table.h"

G_BEGIN_DECLS

struct _SomnoLibraryPage
{
  AdwBin parent_instance;

  GtkStack *screens;
  GtkSearchEntry *search;
  GMenu *library_menu;
  GtkDropDown *status_filter;
  GtkDropDown *severity_filter;
  GtkToggleButton *mine_filter;
  SomnoIntakeBar *intake;
  SomnoStudyTable *table;
  GtkWidget *no_match;
  GtkLabel *count;
  GtkLabel *selected_path;
  AdwStatusPage *trouble;
  GtkLabel *job_title;
  GtkProgressBar *job_progress;

  SomnoLibrary *library;
  gint64 stamp;  /* of the library when the list was last read */
  gint64 loaded; /* when that was, on the monotonic clock */
  char *listed_words;
  gboolean is_new_list;
  guint limit;
  guint n_matching;
  guint n_all;
  guint timer;
  GCancellable *asking; /* for what a dialog needs */
  gboolean opens_first; /* once the list has been read */
  GCancellable *loading;
  GCancellable *job; /* a backup, a restore or a relink */
  gboolean busy;     /* with that */

  /* What the open dialog is about. */
  gint64 asked_study_id;
  char *asked_backup;
  gboolean asked_identities;
};

/* Reads the list again if the library has changed. */
void somno_library_page_refresh (SomnoLibraryPage *self);

/* What the filters and the headings ask for. Its words are the search entry's own. */
SomnoStudyQuery somno_library_page_get_query (SomnoLibraryPage *self);

void somno_library_page_install_work (GtkWidgetClass *widget_class);
void somno_library_page_install_actions (GtkWidgetClass *widget_class);

G_END_DECLS
