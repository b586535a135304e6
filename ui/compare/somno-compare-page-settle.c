/* A senior scorer's way from a consensus to a new reference. The consensus is a scoring of the
 * study, so each decision is saved and logged like any edit, and the work can be left and resumed.
 */

#include "ui/compare/somno-compare-page-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-event-type.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"

static guint
count_unsettled (SomnoComparePage *self)
{
  g_autoptr (GArray) epochs = somno_disputes_of_undecided_epochs (self->settling->scoring);
  g_autoptr (GArray) events = somno_disputes_of_events (self->settling->scoring);

  return epochs->len + events->len;
}

static char *
make_hint (SomnoComparePage *self)
{
  guint n_left = count_unsettled (self);
  SomnoStage stage = somno_scoring_get_stage (self->settling->scoring,
                                              somno_view_state_get_epoch (self->view_state));

  if (n_left == 0)
    return g_strdup (_ ("Everything is settled."));
  if (somno_compare_page_get_event (self) != NULL)
    return g_strdup_printf (
        ngettext ("%u left · Enter keeps, X rejects", "%u left · Enter keeps, X rejects", n_left),
        n_left);

  return g_strdup_printf (ngettext ("%u left · Enter keeps %s", "%u left · Enter keeps %s", n_left),
                          n_left, somno_stage_to_string (stage));
}

void
somno_compare_page_show_settling (SomnoComparePage *self)
{
  gboolean settling = self->settling != NULL;
  gboolean can_resume =
      !settling && somno_compared_scorings_find_unsettled (self->compared) != NULL;
  gboolean on_event = somno_compare_page_get_event (self) != NULL;
  g_autofree char *hint = settling ? make_hint (self) : NULL;

  gtk_button_set_label (self->settle_button, settling     ? _ ("Stop Se_ttling")
                                             : can_resume ? _ ("Continue Se_ttling")
                                                          : _ ("Se_ttle Disagreements"));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "compare.settle",
                                 settling || can_resume || self->compared->voters->len >= 2);
  gtk_action_bar_set_revealed (self->settle_bar, settling);
  gtk_widget_set_visible (GTK_WIDGET (self->stage_buttons), !on_event);
  gtk_widget_set_visible (self->event_buttons, on_event);
  if (settling)
    gtk_label_set_text (self->settle_hint, hint);
}

/* Goes on to the events once the epochs are done, and back. */
static void
go_on (SomnoComparePage *self)
{
  if (self->stops->len == 0 && count_unsettled (self) > 0)
    gtk_widget_activate_action (GTK_WIDGET (self), "compare.switch-route", NULL);

  somno_compare_page_step (self, 1);
  gtk_widget_grab_focus (GTK_WIDGET (self->panes));
}

static SomnoStoredScoring *
open_consensus (SomnoComparePage *self, GError **error)
{
  SomnoLibrary *library = somno_document_get_library (self->document);
  const SomnoComparedScoring *begun = somno_compared_scorings_find_unsettled (self->compared);
  gint64 id = begun != NULL ? begun->id : 0;

  if (begun == NULL)
    {
      g_autoptr (SomnoScoring) consensus =
          somno_consensus_new (somno_panel_of (self->compared->voters), SOMNO_N_STAGES);

      consensus->author = somno_user_settings_get_name (self->settings);
      id = somno_library_add_scoring (library, somno_user_settings_get_actor (),
                                      somno_document_get_study (self->document)->id, consensus,
                                      error);
    }

  return id != 0 ? somno_library_load_scoring (library, id, NULL, error) : NULL;
}

static void
stop_settling (SomnoComparePage *self)
{
  g_autoptr (SomnoStoredScoring) settled = g_steal_pointer (&self->settling);

  somno_compare_page_show_stops (self);
  somno_view_state_unselect (self->view_state);
  somno_document_refresh (self->document);
  gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
on_settle (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  g_autoptr (GError) error = NULL;

  if (self->settling != NULL)
    {
      stop_settling (self);
      return;
    }

  somno_view_state_unselect (self->view_state);
  self->settling = open_consensus (self, &error);
  if (self->settling == NULL)
    {
      somno_show_error (widget, _ ("The Consensus Was Not Saved"), error);
      return;
    }

  gtk_drop_down_set_selected (self->classes, 0);
  gtk_drop_down_set_selected (self->route, SOMNO_ROUTE_EPOCHS);
  somno_compare_page_show_compared (self);
  go_on (self);
}

/* Takes @edit. */
static gboolean
commit (SomnoComparePage *self, SomnoEdit *edit)
{
  g_autoptr (SomnoEdit) owned = edit;
  g_autoptr (GError) error = NULL;

  if (!somno_library_commit (somno_document_get_library (self->document),
                             somno_user_settings_get_actor (), self->settling, owned, &error))
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);

  somno_compare_page_show_stops (self);
  return error == NULL;
}

static void
decide (SomnoComparePage *self, SomnoEdit *edit)
{
  if (commit (self, edit))
    go_on (self);
}

static void
on_decision (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  guint epoch = somno_view_state_get_epoch (self->view_state);
  const SomnoScoring *scoring;
  const SomnoEvent *event;

  if (self->settling == NULL)
    return;

  scoring = self->settling->scoring;
  event = somno_compare_page_get_event (self);
  if (g_str_equal (name, "compare.stage"))
    decide (self, somno_edit_set_stage (scoring, epoch, g_variant_get_int32 (parameter)));
  else if (g_str_equal (name, "compare.keep"))
    decide (self, event != NULL ? somno_edit_accept_event (scoring, event->id)
                                : somno_edit_accept_stage (scoring, epoch));
  else if (event != NULL && g_str_equal (name, "compare.reject"))
    decide (self, somno_edit_reject_event (scoring, event->id));
  else if (event != NULL)
    commit (self,
            somno_edit_retype_event (scoring, event->id, somno_event_type_get_next (event->type)));
}

static void
on_undo (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoEdit) edit = NULL;
  SomnoSpan span;

  if (self->settling == NULL)
    return;

  edit =
      somno_library_step (somno_document_get_library (self->document),
                          somno_user_settings_get_actor (), self->settling, SOMNO_LOG_UNDO, &error);
  if (error != NULL)
    somno_show_error (widget, _ ("The Change Was Not Saved"), error);

  somno_compare_page_show_stops (self);
  if (edit != NULL && somno_edit_get_span (edit, &span))
    {
      somno_view_state_go_to_time (self->view_state, span.start);
      somno_view_state_select (self->view_state, somno_edit_get_event_id (edit), span);
    }
}

static void
finish (SomnoComparePage *self)
{
  if (self->settling != NULL
      && commit (self, somno_edit_accept_rest (self->settling->scoring, SOMNO_EDIT_SCOPE_ALL))
      && somno_compare_page_set_reference (self, self->settling->id))
    stop_settling (self);
}

static void
on_finish (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoComparePage *self = SOMNO_COMPARE_PAGE (widget);
  guint n_left = self->settling != NULL ? count_unsettled (self) : 0;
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
  gtk_widget_class_install_action (widget_class, "compare.settle", NULL, on_settle);
  gtk_widget_class_install_action (widget_class, "compare.stage", "i", on_decision);
  gtk_widget_class_install_action (widget_class, "compare.keep", NULL, on_decision);
  gtk_widget_class_install_action (widget_class, "compare.reject", NULL, on_decision);
  gtk_widget_class_install_action (widget_class, "compare.retype", NULL, on_decision);
  gtk_widget_class_install_action (widget_class, "compare.undo", NULL, on_undo);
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
