#pragma once

#include "ui/compare/somno-compare-page.h"
#include "ui/compare/somno-hypnogram-stack.h"
#include "ui/traces/somno-panes.h"

G_BEGIN_DECLS

/* What is stepped through, in the order of the drop-down. */
typedef enum
{
  SOMNO_ROUTE_EPOCHS,
  SOMNO_ROUTE_EVENTS,
  SOMNO_ROUTE_CELL, /* of the confusion matrix; listed only once a cell is chosen */
} SomnoRoute;

struct _SomnoComparePage
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GSettings *settings;
  SomnoViewState *view_state; /* its own, as the events that it selects are not the document's */
  SomnoComparedScorings *compared;
  SomnoStoredScoring *settling; /* or NULL */
  GArray *stops;                /* SomnoDispute */
  guint cell[2];                /* the reference's class and the other's */
  gint64 visited_event;         /* in the consensus, or 0 */
  gint64 doomed_id;             /* of the scoring that the user is being asked about removing */
  GCancellable *adding;
  gboolean updating; /* the controls are being set, not used */

  SomnoHypnogramStack *hypnograms;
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

/* Shows the scorings after a choice among them has changed. */
void somno_compare_page_show_compared (SomnoComparePage *self);

/* somno-compare-page-steps.c */
void somno_compare_page_install_steps (GtkWidgetClass *widget_class);
void somno_compare_page_connect_steps (SomnoComparePage *self);
void somno_compare_page_show_stops (SomnoComparePage *self);
void somno_compare_page_step (SomnoComparePage *self, int direction);

/* Returns: (nullable): the disputed event that the user is at */
const SomnoEvent *somno_compare_page_get_event (SomnoComparePage *self);

/* somno-compare-page-scorings.c */
void somno_compare_page_install_scorings (GtkWidgetClass *widget_class);
void somno_compare_page_list_scorings (SomnoComparePage *self);
gboolean somno_compare_page_set_reference (SomnoComparePage *self, gint64 scoring_id);

/* somno-compare-page-settle.c */
void somno_compare_page_install_settling (GtkWidgetClass *widget_class);
void somno_compare_page_add_stage_buttons (SomnoComparePage *self);
void somno_compare_page_show_settling (SomnoComparePage *self);

G_END_DECLS
