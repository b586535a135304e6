#pragma once

#include "core/report/somno-report.h"
#include "ui/report/somno-report-page.h"

G_BEGIN_DECLS

typedef void (*SomnoReportPageFunc) (SomnoReportPage *self);

struct _SomnoReportPage
{
  AdwBin parent_instance;

  GtkStack *screens;
  GtkProgressBar *progress;
  GtkWidget *scroller;
  GtkBox *previews;
  AdwStatusPage *trouble;
  GtkLabel *state;
  GtkLabel *state_detail;
  GtkWidget *sign_button;
  GtkWidget *amend_button;
  GtkTextView *notes;
  GtkTextView *interpretation;
  GtkWidget *versions_section;
  GtkListBox *versions;
  GtkWidget *pinned_section;
  GtkListBox *pinned;
  GtkMenuButton *places;
  GtkMenuButton *templates_button;

  SomnoDocument *document;
  SomnoReport *report; /* what is shown; NULL until there is one */
  SomnoPages *pages;
  GArray *templates; /* SomnoTemplate */
  GArray *fields;    /* SomnoField */
  GCancellable *loading;
  gint64 loading_revision; /* of the study when that began */
  gboolean signing;
  SomnoReportPageFunc when_current;
  guint save_timer;
  guint n_saving;         /* texts on their way to the library */
  GCancellable *fetching; /* leave to export, and a signed PDF */
  guint fetched_version;
  gint64 asked_revision;     /* of the report that the signing dialog is about */
  gboolean asked_inadequacy; /* the form is not answered without its acknowledgement */
};

/* Saves the texts, lays the report out again, and then calls @then, which may be %NULL. */
void somno_report_page_reload (SomnoReportPage *self, SomnoReportPageFunc then);

/* Shows the state of the report and its versions, and enables what can be done with it. */
void somno_report_page_show_state (SomnoReportPage *self);

/* Each shows its part of a report that has been loaded. */
void somno_report_page_show_contents (SomnoReportPage *self);
void somno_report_page_show_templates (SomnoReportPage *self);

/* A #SomnoSavedFunc that reloads. */
void somno_report_page_on_saved (gpointer self, gboolean is_saved);

void somno_report_page_install_sending (GtkWidgetClass *widget_class);
void somno_report_page_install_actions (GtkWidgetClass *widget_class);
void somno_report_page_install_contents (GtkWidgetClass *widget_class);
void somno_report_page_install_templates (GtkWidgetClass *widget_class);

/* Adds an item whose label is plain @text. */
void somno_menu_append (GMenu *menu, const char *text, const char *action, GVariant *target);

G_END_DECLS
