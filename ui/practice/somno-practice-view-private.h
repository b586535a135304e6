#pragma once

#include "ui/practice/somno-practice-view.h"
#include "ui/study/somno-findings.h"
#include "ui/traces/somno-epoch-relevance.h"
#include "ui/traces/somno-panes.h"

G_BEGIN_DECLS

struct _SomnoPracticeView
{
  GtkBox parent_instance;

  SomnoPracticeSession *session;
  GSettings *settings;
  GArray *montage;
  SomnoPanes *panes;

  /* Only where stages are explained. */
  SomnoFindings *findings;
  SomnoEpochRelevance *relevance_source;
  GtkStack *heatmap_cover;
  GtkLabel *heatmap_note;

  GtkButton *leave_button;
  GtkLabel *title;
  GtkBox *dots;
  GtkProgressBar *progress;
  GtkLabel *count;
  GtkWidget *hand_in_button;
  GtkBox *charts;
  GtkLabel *prompt;
  GtkLabel *context;
  GtkBox *stage_buttons;
  GtkWidget *marking;
  GtkGrid *type_buttons;
  GtkBox *feedback_box;
  GtkButton *next_button;
};

/* somno-practice-view-input.c */
void somno_practice_view_install_actions (GtkWidgetClass *widget_class);
void somno_practice_view_add_input (SomnoPracticeView *self);

G_END_DECLS
