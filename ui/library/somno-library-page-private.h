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
  GtkWidget *chore_bar;
  GtkLabel *chore_title;
  GtkProgressBar *chore_progress;

  SomnoLibrary *library;
  gint64 stamp; /* of the library when the list was last asked for */
  guint timer;
  GCancellable *loading;
  GCancellable *chore; /* a backup, a restore or a relink */

  /* What the open dialog is about. */
  gint64 asked_study_id;
  char *asked_backup;
  gboolean asked_identities;
};

/* Reads the list again if the library has changed. */
void somno_library_page_refresh (SomnoLibraryPage *self);

void somno_library_page_install_actions (GtkWidgetClass *widget_class);

G_END_DECLS
