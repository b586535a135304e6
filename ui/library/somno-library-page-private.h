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
  SomnoIntakeBar *intake;
  SomnoStudyTable *table;
  GtkWidget *no_match;
  GtkLabel *count;
  GtkLabel *selected_path;
  AdwStatusPage *trouble;
  GtkLabel *job_title;
  GtkProgressBar *job_progress;

  SomnoLibrary *library;
  gint64 stamp; /* of the library when the list was last read */
  guint timer;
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

void somno_library_page_install_actions (GtkWidgetClass *widget_class);

G_END_DECLS
