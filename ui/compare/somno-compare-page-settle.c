/* The bar and the actions with which a consensus is settled. */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "ui/common/somno-confirm.h"
#include "ui/common/somno-user-settings.h"

static const struct
{
  const char *name;
  SomnoSettleAction action;
  const char *parameter_type;
} actions[] = {
  { "compare.settle", SOMNO_SETTLE_TOGGLE, NULL }, { "compare.stage", SOMNO_SETTLE_STAGE, "i" },
  { "compare.keep", SOMNO_SETTLE_KEEP, NULL },     { "compare.reject", SOMNO_SETTLE_REJECT, NULL },
  { "compare.retype", SOMNO_SETTLE_RETYPE, NULL }, { "compare.undo", SOMNO_SETTLE_UNDO, NULL },
};

static char *
make_hint (SomnoComparePage *self)
{
  guint n_left = somno_compare_session_count_unsettled (self->session);
  SomnoStage stage = somno_scoring_get_stage (self->state->settling,
                                              somno_view_state_get_epoch (self->state->view_state));

  if (n_left == 0)
    return g_strdup (_ ("Everything is settled."));
  if (somno_compare_session_get_event (self->session) != NULL)
    return g_strdup_printf (
        ngettext ("%u left · Enter keeps, X rejects", "%u left · Enter keeps, X rejects", n_left),
        n_left);

  return g_strdup_printf (ngettext ("%u left · Enter keeps %s", "%u left · Enter keeps %s", n_left),
                          n_left, somno_stage_to_string (stage));
}

void
somno_compare_page_show_settling (SomnoComparePage *self)
{
  gboolean settling = self->state->settling != NULL;
  gboolean can_resume =
      !settling && somno_compared_scorings_find_unsettled (self->state->compared) != NULL;
  gboolean on_event = somno_compare_session_get_event (self->session) != NULL;
  g_autofree char *hint = settling ? make_hint (self) : NULL;

  gtk_button_set_label (self->settle_button, settling     ? _ ("Stop Se_ttling")
                                             : can_resume ? _ ("Continue Se_ttling")
                                                          : _ ("Se_ttle Disagreements"));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "compare.settle",
                                 somno_compare_session_can_settle (self->session));
  gtk_action_bar_set_revealed (self->settle_bar, settling);
  gtk_widget_set_visible (GTK_WIDGET (self->stage_buttons), !on_event);
  gtk_widget_set_visible (self->event_buttons, on_event);
  if (settling)
    gtk_label_set_text (self->settle_hint, hint);
}

static void
settle (SomnoComparePage *self, SomnoSettleAction action, SomnoStage stage)
{
  somno_compare_session_settle (self->session, somno_user_settings_get_actor (), action, stage);
  gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
on_action (GtkWidget *widget, const char *name, GVariant *parameter)
{
  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    if (g_str_equal (name, actions[i].name))
      settle (SOMNO_COMPARE_PAGE (widget), actions[i].action,
              parameter != NULL ? g_variant_get_int32 (parameter) : SOMNO_STAGE_UNSCORED);
}

static void
finish (SomnoComparePage *self)
{
  settle (self, SOMNO_SETTLE_FINISH, SOMNO_STAGE_UNSCORED);
}

static void
on_finish (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  guint n_left = somno_compare_session_count_unsettled (self->session);
  g_autofree char *body = g_strdup_printf (
      ngettext ("%u disagreement is not settled. It will follow the consensus.",
                "%u disagreements are not settled. They will follow the consensus.", n_left),
      n_left);

  if (n_left == 0)
    finish (self);
  else
    somno_confirm (widget, _ ("Make It the Reference?"), body, _ ("_Make It the Reference"),
                   ADW_RESPONSE_SUGGESTED, G_CALLBACK (finish));
}

void
somno_compare_page_install_settling (GtkWidgetClass *widget_class)
{
  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_class_install_action (widget_class, actions[i].name, actions[i].parameter_type,
                                     on_action);
  gtk_widget_class_install_action (widget_class, "compare.finish", NULL, on_finish);
}

void
somno_compare_page_add_stage_buttons (SomnoComparePage *self)
{
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      GtkWidget *button = gtk_button_new_with_label (somno_stage_to_string (stage));

      gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "i", stage);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "compare.stage");
      gtk_box_append (self->stage_buttons, button);
    }
}
