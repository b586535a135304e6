#include "ui/score/somno-proposal-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-figures.h"
#include "ui/score/somno-event-text.h"

typedef struct
{
  GtkWidget *button;
  GtkProgressBar *bar;
  GtkLabel *percent;
} Choice;

struct _SomnoProposalCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
  Choice choices[SOMNO_N_STAGES];

  GtkLabel *stage_label;
  GtkLabel *state_label;
  GtkLabel *detail_label;
  GtkWidget *accept_button;
  GtkBox *buttons;
};

G_DEFINE_FINAL_TYPE (SomnoProposalCard, somno_proposal_card, GTK_TYPE_BOX)

static char *
describe_proposal (const SomnoEpoch *epoch)
{
  double confidence = somno_epoch_get_confidence (epoch);

  if (!(confidence > 0))
    return g_strdup (_ ("No proposal"));
  if (epoch->stage == epoch->proposed)
    return g_strdup_printf (_ ("%d%% sure"), somno_confidence_get_percent (confidence));

  return g_strdup_printf (_ ("Was %s, %d%%"), somno_stage_to_string (epoch->proposed),
                          somno_confidence_get_percent (confidence));
}

static const char *
describe_state (const SomnoEpoch *epoch)
{
  if (epoch->stage == SOMNO_STAGE_UNSCORED)
    return _ ("Unscored");
  if (epoch->bulk)
    return _ ("Bulk accepted");
  if (epoch->proposed == SOMNO_STAGE_UNSCORED)
    return _ ("Scored");

  return somno_label_state_get_title (epoch->state);
}

static void
show_choice (const Choice *choice, const SomnoEpoch *epoch, SomnoStage stage)
{
  g_autofree char *percent =
      g_strdup_printf (_ ("%d%%"), somno_confidence_get_percent (epoch->probability[stage]));

  gtk_progress_bar_set_fraction (choice->bar, epoch->probability[stage]);
  gtk_label_set_text (choice->percent, somno_epoch_get_confidence (epoch) > 0 ? percent : "–");
  somno_set_css_class (choice->button, "chosen", stage == epoch->stage);
}

static void
update (SomnoProposalCard *self)
{
  static const char *const state_classes[] = { "proposed", "accepted", "overridden", "rejected" };
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  guint index = somno_view_state_get_epoch (somno_document_get_view_state (self->document));
  SomnoEpoch epoch = index < scoring->epochs->len ? *somno_scoring_get_epoch (scoring, index)
                                                  : SOMNO_EPOCH_UNSCORED;
  g_autofree char *detail = describe_proposal (&epoch);
  SomnoProtocol protocol =
      somno_open_study_get_protocol (somno_document_get_open_study (self->document));

  gtk_widget_set_visible (GTK_WIDGET (self), protocol.type->uses_stages);
  gtk_label_set_text (self->stage_label, somno_stage_to_string (epoch.stage));
  gtk_widget_set_css_classes (GTK_WIDGET (self->stage_label),
                              (const char *[]){ "stage-badge", state_classes[epoch.state], NULL });
  gtk_label_set_text (self->state_label, describe_state (&epoch));
  gtk_label_set_text (self->detail_label, detail);
  gtk_widget_set_visible (self->accept_button,
                          epoch.stage != SOMNO_STAGE_UNSCORED
                              && (epoch.state == SOMNO_LABEL_PROPOSED || epoch.bulk));

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    show_choice (&self->choices[stage], &epoch, stage);
}

static Choice
make_choice (SomnoStage stage)
{
  const char *name = somno_stage_to_string (stage);
  g_autofree char *label = g_strdup_printf (_ ("Score as %s"), name);
  GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, 2);
  Choice choice = {
    .button = g_object_new (GTK_TYPE_BUTTON, "child", column, "tooltip-text", label,
                            "focus-on-click", FALSE, NULL),
    .bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION,
                         NULL),
    .percent = g_object_new (GTK_TYPE_LABEL, "css-classes",
                             (const char *[]){ "caption", "numeric", NULL }, NULL),
  };

  gtk_box_append (GTK_BOX (column), gtk_label_new (name));
  gtk_box_append (GTK_BOX (column), GTK_WIDGET (choice.bar));
  gtk_box_append (GTK_BOX (column), GTK_WIDGET (choice.percent));
  gtk_widget_add_css_class (choice.button, "stage-choice");
  gtk_actionable_set_action_target (GTK_ACTIONABLE (choice.button), "i", stage);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (choice.button), "score.stage");
  gtk_accessible_update_property (GTK_ACCESSIBLE (choice.button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  label, -1);
  return choice;
}

static void
somno_proposal_card_finalize (GObject *object)
{
  SomnoProposalCard *self = SOMNO_PROPOSAL_CARD (object);

  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_proposal_card_parent_class)->finalize (object);
}

static void
somno_proposal_card_constructed (GObject *object)
{
  SomnoProposalCard *self = SOMNO_PROPOSAL_CARD (object);

  G_OBJECT_CLASS (somno_proposal_card_parent_class)->constructed (object);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "moved",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_proposal_card_class_init (SomnoProposalCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_proposal_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_proposal_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoProposalCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-proposal-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoProposalCard, stage_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoProposalCard, state_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoProposalCard, detail_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoProposalCard, accept_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoProposalCard, buttons);
}

static void
somno_proposal_card_init (SomnoProposalCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      self->choices[stage] = make_choice (stage);
      gtk_box_append (self->buttons, self->choices[stage].button);
    }
}

GtkWidget *
somno_proposal_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_PROPOSAL_CARD, "document", document, NULL);
}
