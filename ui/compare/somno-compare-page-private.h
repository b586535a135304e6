#pragma once

#include "ui/compare/somno-compare-page.h"
#include "ui/compare/somno-hypnogram-stack.h"
#include "ui/traces/somno-panes.h"

G_BEGIN_DECLS

struct _SomnoComparePage
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  SomnoCompareSession *session;
  const SomnoCompareState *state; /* the session's */
  gint64 removing_id;             /* of the scoring that the user is being asked about */
  guint shown_classes;            /* the place in their drop-down that the routes are for */
  gboolean wants_focus;           /* once the scorings are listed */
  gboolean updating;              /* the controls are being set, not used */

  SomnoPanes *panes;

  GtkMenuButton *scorings_button;
  GtkBox *scorings;
  GtkWidget *tools;
  GtkDropDown *classes;
  GtkDropDown *route;
  GtkStringList *routes;
  GtkLabel *count;
  GtkLabel *place;
  GtkButton *settle_button;
  GtkStack *states;
  GtkWidget *add_button;
  GtkBox *charts;
  GtkWidget *divider;
  GtkLabel *legend;
  GtkActionBar *settle_bar;
  GtkBox *stage_buttons;
  GtkWidget *event_buttons;
  GtkLabel *settle_hint;
  GtkDropDown *reference;
  GtkDropDown *other;
  GtkBox *figures;
};

/* somno-compare-page-steps.c */
void somno_compare_page_install_steps (GtkWidgetClass *widget_class);
void somno_compare_page_connect_steps (SomnoComparePage *self);

/* somno-compare-page-scorings.c */
void somno_compare_page_install_scorings (GtkWidgetClass *widget_class);
void somno_compare_page_connect_scorings (SomnoComparePage *self);

/* somno-compare-page-settle.c */
void somno_compare_page_install_settling (GtkWidgetClass *widget_class);
void somno_compare_page_add_stage_buttons (SomnoComparePage *self);
void somno_compare_page_show_settling (SomnoComparePage *self);

G_END_DECLS
