#pragma once

#include <adwaita.h>

#include "ui/score/somno-review-bar.h"
#include "ui/score/somno-ruler-card.h"
#include "ui/score/somno-score-page.h"
#include "ui/score/somno-score-toolbar.h"
#include "ui/traces/somno-epoch-relevance.h"

G_BEGIN_DECLS

struct _SomnoScorePage
{
  GtkBox parent_instance;

  SomnoDocument *document;
  SomnoViewState *view_state;
  SomnoReviewSession *review;
  SomnoEpochRelevance *relevance_source;
  GSettings *settings;
  GSimpleActionGroup *actions;
  GtkEventController *keys; /* on the window, while the page is shown */
  GQueue held_keys;         /* GdkEvent */

  gboolean tabbed; /* the focus was moved off the traces by keyboard */
  guint paging_timer;
  guint seeing_timer;
  gboolean menu_is_open;
  SomnoTime menu_time; /* where the context menu was asked for */

  SomnoPanes *panes;
  SomnoScoreToolbar *toolbar;
  SomnoReviewBar *review_bar;
  SomnoRulerCard *ruler_card;
  GtkWidget *heatmap;
  GtkWidget *heart_holder;

  GtkBox *main_column;
  GtkBox *side_bar;
  GtkInfoBar *warning_bar;
  GtkLabel *warning_label;
  GtkStack *tabs;
  GtkBox *epoch_tab;
  AdwBin *events_tab;
  GtkBox *night_tab;
  GtkPopoverMenu *context_menu;
  GtkWidget *video;
};

/* Each adds its actions to the page's group. */
void somno_score_page_add_view_actions (SomnoScorePage *self);
void somno_score_page_add_edit_actions (SomnoScorePage *self);

/* somno-score-page-pointer.c: the menus, and what clicks and drags do besides marking. */
void somno_score_page_add_pointing (SomnoScorePage *self);

/* somno-score-page-keys.c */
GtkEventController *somno_score_page_new_key_controller (SomnoScorePage *self);
void somno_score_page_release_keys (SomnoScorePage *self);

void somno_score_page_stop_paging (SomnoScorePage *self);

/* The pane that has the focus; the upper one when neither has. */
SomnoPane somno_score_page_get_pane (SomnoScorePage *self);

G_END_DECLS
