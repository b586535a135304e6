#include "ui/score/somno-score-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-user-settings.h"
#include "ui/score/somno-analysis-bar.h"
#include "ui/score/somno-checklist-card.h"
#include "ui/score/somno-event-card.h"
#include "ui/score/somno-event-list.h"
#include "ui/score/somno-figures-card.h"
#include "ui/score/somno-heart-lane.h"
#include "ui/score/somno-heart-summary.h"
#include "ui/score/somno-live-bar.h"
#include "ui/score/somno-notes-card.h"
#include "ui/score/somno-overview.h"
#include "ui/score/somno-proposal-card.h"
#include "ui/score/somno-protocol-card.h"
#include "ui/score/somno-range-card.h"
#include "ui/score/somno-video-view.h"
#include "ui/score/somno-why-card.h"
#include "ui/traces/somno-heatmap-view.h"

/* A page that flies by under a held key has not been seen. */
#define SEEN_AFTER_MS 250

G_DEFINE_FINAL_TYPE (SomnoScorePage, somno_score_page, GTK_TYPE_BOX)

static const SomnoStudyType *
get_study_type (SomnoScorePage *self)
{
  return somno_open_study_get_protocol (somno_document_get_open_study (self->document)).type;
}

/* A study without stages has no stage keys, and nothing for the tab of their evidence to show. */
static void
follow_type (SomnoScorePage *self)
{
  GAction *stage = g_action_map_lookup_action (G_ACTION_MAP (self->actions), "stage");
  gboolean uses_stages = get_study_type (self)->uses_stages;

  if (uses_stages != g_action_get_enabled (stage))
    gtk_stack_set_visible_child_name (self->tabs, uses_stages ? "epoch" : "night");
  g_simple_action_set_enabled (G_SIMPLE_ACTION (stage), uses_stages);
}

static void
show_tint (SomnoScorePage *self)
{
  gboolean wanted = g_settings_get_boolean (self->settings, "show-tint");

  somno_panes_set_tint (
      self->panes, wanted ? somno_epoch_relevance_get_explanation (self->relevance_source) : NULL);
}

/* Without an EEG there is no heatmap, and without breathing the heart is all there is to review.
 * A pass in the lower pane gets the heatmap's room. */
static void
show_lanes (SomnoScorePage *self)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoDerivation eeg;
  gboolean has_eeg =
      somno_spectrogram_choose_eeg (somno_document_get_recording (self->document), &eeg);
  gboolean only_heart = !has_eeg && !(scoring->scored_families & SOMNO_FAMILY_BREATHING);
  gboolean reads_lower =
      somno_review_session_get_pass (self->review) < SOMNO_N_PASSES
      && somno_review_session_get_pane (self->review, SOMNO_PANE_UPPER) == SOMNO_PANE_LOWER;

  g_object_set (self->panes, "favours-lower", reads_lower, NULL);

  gtk_widget_set_visible (self->heatmap,
                          has_eeg && !reads_lower && get_study_type (self)->uses_stages
                              && g_settings_get_boolean (self->settings, "show-heatmap"));
  gtk_widget_set_visible (self->heart_holder,
                          only_heart || g_settings_get_boolean (self->settings, "show-heart"));
}

static void
apply_switches (SomnoScorePage *self)
{
  static const struct
  {
    const char *action;
    SomnoTraceViewFlags flag;
  } switches[] = {
    { "ruler", SOMNO_TRACE_VIEW_RULER },
    { "show-guides", SOMNO_TRACE_VIEW_GUIDES },
    { "show-near-misses", SOMNO_TRACE_VIEW_NEAR_MISSES },
    { "show-spindles", SOMNO_TRACE_VIEW_SPINDLES },
    { "show-k-complexes", SOMNO_TRACE_VIEW_K_COMPLEXES },
    { "show-slow-waves", SOMNO_TRACE_VIEW_SLOW_WAVES },
    { "show-alpha", SOMNO_TRACE_VIEW_ALPHA },
    { "show-eye-movements", SOMNO_TRACE_VIEW_EYE_MOVEMENTS },
    { "show-chin-tone", SOMNO_TRACE_VIEW_CHIN_TONE },
  };
  SomnoTraceViewFlags flags = SOMNO_TRACE_VIEW_EDITABLE | SOMNO_TRACE_VIEW_ARRANGEABLE;
  gboolean positive = g_settings_get_boolean (self->settings, "positive-relevance");

  for (gsize i = 0; i < G_N_ELEMENTS (switches); i++)
    {
      g_autoptr (GVariant) state =
          g_action_group_get_action_state (G_ACTION_GROUP (self->actions), switches[i].action);

      flags |= g_variant_get_boolean (state) ? switches[i].flag : 0;
    }

  somno_panes_set_flags (self->panes, flags);
  somno_epoch_relevance_set_rule (self->relevance_source,
                                  positive ? SOMNO_RELEVANCE_POSITIVE : SOMNO_RELEVANCE_EPSILON);
  show_tint (self);
  show_lanes (self);
}

SomnoPane
somno_score_page_get_pane (SomnoScorePage *self)
{
  return gtk_widget_is_focus (GTK_WIDGET (somno_panes_get_view (self->panes, SOMNO_PANE_LOWER)))
             ? SOMNO_PANE_LOWER
             : SOMNO_PANE_UPPER;
}

static void
on_scoring_changed (SomnoScorePage *self)
{
  somno_panes_set_scoring (self->panes, somno_document_get_scoring (self->document));
  somno_panes_set_custom_types (self->panes, somno_document_get_custom_types (self->document));
  follow_type (self);
  show_lanes (self);
}

static void
on_findings_changed (SomnoScorePage *self)
{
  SomnoFindings *findings = somno_document_get_findings (self->document);

  somno_panes_set_patterns (self->panes, somno_findings_get_patterns (findings));
  somno_epoch_relevance_set_source (self->relevance_source,
                                    somno_document_get_recording (self->document),
                                    somno_findings_get_explainer (findings));
}

static void
on_signals_changed (SomnoScorePage *self)
{
  somno_panes_set_signals (self->panes, somno_document_get_recording (self->document),
                           somno_document_get_montage (self->document));
  on_findings_changed (self);
}

static void
on_measured (SomnoScorePage *self)
{
  gtk_stack_set_visible_child_name (self->tabs, "epoch");
}

static gboolean
on_page_seen (gpointer user_data)
{
  SomnoScorePage *self = user_data;

  self->seeing_timer = 0;
  somno_review_session_see_pages (self->review);
  return G_SOURCE_REMOVE;
}

static void
start_seeing (SomnoScorePage *self)
{
  g_clear_handle_id (&self->seeing_timer, g_source_remove);
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    self->seeing_timer = g_timeout_add (SEEN_AFTER_MS, on_page_seen, self);
}

static void
on_warning_answered (SomnoScorePage *self)
{
  gtk_info_bar_set_revealed (self->warning_bar, FALSE);
}

static void
show_night_tab (SomnoScorePage *self)
{
  gtk_stack_set_visible_child_name (self->tabs, "night");
  on_warning_answered (self);
}

/* Returns: (nullable): the label of a channel without a role that is fast enough to be an EEG */
static const char *
find_possible_eeg (SomnoRecording *recording)
{
  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (recording, i);

      if (channel->role == SOMNO_ROLE_OTHER && channel->rate_hz >= SOMNO_MIN_EEG_RATE_HZ)
        return channel->label;
    }

  return NULL;
}

static void
show_warnings (SomnoScorePage *self)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  g_autofree char *repairs = g_strjoinv (" ", (char **) somno_recording_get_warnings (recording));
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree char *unstaged = NULL;
  g_autofree char *unreadable = NULL;
  SomnoDerivation eeg;

  g_object_get (somno_document_get_open_study (self->document), "unstaged", &unstaged, "unreadable",
                &unreadable, NULL);
  if (unreadable != NULL)
    g_string_printf (text, "%s ", unreadable);
  else if (!somno_spectrogram_choose_eeg (recording, &eeg)
           && somno_document_get_study (self->document)->choices.type != get_study_type (self))
    {
      const char *label = find_possible_eeg (recording);

      if (label != NULL)
        g_string_printf (
            text,
            _ ("No EEG was recognised, so no stages are proposed. If “%s” is one, correct its role in the montage."),
            label);
      if (label != NULL && *repairs != '\0')
        g_string_append_c (text, ' ');
    }
  else if (unstaged != NULL)
    g_string_printf (
        text, "%s\n%s ", unstaged,
        _ ("Correct a channel’s role in the montage, or choose another model (Alt+5)."));
  g_string_append (text, repairs);

  /* What the user has closed stays closed. */
  if (!g_str_equal (text->str, gtk_label_get_text (self->warning_label)))
    gtk_info_bar_set_revealed (self->warning_bar, text->len > 0);
  gtk_label_set_text (self->warning_label, text->str);
}

static void
somno_score_page_map (GtkWidget *widget)
{
  SomnoScorePage *self = SOMNO_SCORE_PAGE (widget);

  GTK_WIDGET_CLASS (somno_score_page_parent_class)->map (widget);
  start_seeing (self);
  self->keys = somno_score_page_new_key_controller (self);
  gtk_widget_add_controller (GTK_WIDGET (gtk_widget_get_root (widget)), self->keys);
}

static void
somno_score_page_unmap (GtkWidget *widget)
{
  SomnoScorePage *self = SOMNO_SCORE_PAGE (widget);

  somno_score_page_stop_paging (self);
  gtk_widget_remove_controller (gtk_event_controller_get_widget (self->keys), self->keys);
  self->keys = NULL;
  g_clear_handle_id (&self->seeing_timer, g_source_remove);
  g_queue_clear_full (&self->held_keys, (GDestroyNotify) gdk_event_unref);
  GTK_WIDGET_CLASS (somno_score_page_parent_class)->unmap (widget);
}

static gboolean
somno_score_page_grab_focus (GtkWidget *widget)
{
  SomnoScorePage *self = SOMNO_SCORE_PAGE (widget);
  SomnoTraceView *breathing = somno_panes_get_view (self->panes, SOMNO_PANE_LOWER);

  if (!get_study_type (self)->uses_stages && somno_trace_view_get_n_rows (breathing) > 0)
    return gtk_widget_grab_focus (GTK_WIDGET (breathing));
  return gtk_widget_grab_focus (GTK_WIDGET (self->panes));
}

static void
somno_score_page_finalize (GObject *object)
{
  SomnoScorePage *self = SOMNO_SCORE_PAGE (object);

  g_clear_object (&self->actions);
  g_clear_object (&self->relevance_source);
  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_score_page_parent_class)->finalize (object);
}

static void
fill_main_column (SomnoScorePage *self)
{
  GtkWidget *overview = somno_overview_new (self->document);

  self->toolbar = SOMNO_SCORE_TOOLBAR (somno_score_toolbar_new (self->document));
  self->panes = somno_panes_new (self->view_state);
  self->heatmap = somno_heatmap_view_new (self->view_state, self->relevance_source);
  self->heart_holder =
      g_object_new (ADW_TYPE_BIN, "child", somno_heart_lane_new (self->document), NULL);
  somno_panes_set_lane (self->panes, SOMNO_PANE_UPPER, self->heatmap);
  somno_panes_set_lane (self->panes, SOMNO_PANE_LOWER, self->heart_holder);
  g_settings_bind (self->settings, "show-overview", overview, "visible", G_SETTINGS_BIND_GET);

  gtk_box_append (self->main_column, somno_live_bar_new (self->document));
  gtk_box_append (self->main_column, overview);
  gtk_box_append (self->main_column, GTK_WIDGET (self->toolbar));
  gtk_box_append (self->main_column, GTK_WIDGET (self->panes));

  somno_panes_connect (self->panes, "measured", G_CALLBACK (on_measured), self);
  g_settings_bind (self->settings, "upper-pane-pct", self->panes, "upper-pct",
                   G_SETTINGS_BIND_DEFAULT);
  somno_score_page_add_pointing (self);
}

static void
fill_side_bar (SomnoScorePage *self)
{
  GtkWidget *proposal = somno_proposal_card_new (self->document);

  self->ruler_card = SOMNO_RULER_CARD (somno_ruler_card_new (self->document, self->panes));
  self->review_bar = SOMNO_REVIEW_BAR (somno_review_bar_new (self->document));

  gtk_box_prepend (self->side_bar, proposal);
  gtk_box_append (self->side_bar, somno_analysis_bar_new (self->document));
  gtk_box_append (self->side_bar, GTK_WIDGET (self->review_bar));
  gtk_box_append (self->side_bar, somno_checklist_card_new (self->document));

  gtk_box_append (self->epoch_tab, GTK_WIDGET (self->ruler_card));
  gtk_box_append (self->epoch_tab, somno_why_card_new (self->document, self->relevance_source));
  gtk_box_insert_child_after (self->side_bar, somno_event_card_new (self->document), proposal);
  gtk_box_insert_child_after (self->side_bar, somno_range_card_new (self->document), proposal);
  self->video = somno_video_view_new (self->document);
  gtk_stack_add_titled (self->tabs, self->video, "video", _ ("Video"));
  adw_bin_set_child (self->events_tab, somno_event_list_new (self->document));
  gtk_box_append (self->night_tab, somno_protocol_card_new (self->document));
  gtk_box_append (self->night_tab, somno_figures_card_new (self->document));
  gtk_box_append (self->night_tab, somno_notes_card_new (self->document));
  gtk_box_append (self->night_tab, somno_heart_summary_new (self->document));
}

/* GTK and libadwaita leave these two inner buttons without a name. */
static void
name_inner_buttons (GtkWidget *widget)
{
  GtkWidget *parent = gtk_widget_get_parent (widget);

  if (GTK_IS_BUTTON (widget) && gtk_widget_has_css_class (widget, "close"))
    gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                    _ ("Close"), -1);
  else if (GTK_IS_MENU_BUTTON (widget) && ADW_IS_SPLIT_BUTTON (parent))
    gtk_accessible_update_property (
        GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL,
        adw_split_button_get_dropdown_tooltip (ADW_SPLIT_BUTTON (parent)), -1);

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    name_inner_buttons (child);
}

static void
somno_score_page_constructed (GObject *object)
{
  SomnoScorePage *self = SOMNO_SCORE_PAGE (object);

  G_OBJECT_CLASS (somno_score_page_parent_class)->constructed (object);
  self->view_state = somno_document_get_view_state (self->document);
  self->review = somno_document_get_review (self->document);
  self->relevance_source = somno_epoch_relevance_new (self->view_state);
  fill_main_column (self);
  fill_side_bar (self);
  name_inner_buttons (GTK_WIDGET (self));
  somno_score_page_add_view_actions (self);
  somno_score_page_add_edit_actions (self);

  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (start_seeing), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->review, "changed", G_CALLBACK (show_lanes), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (on_scoring_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "signals-changed", G_CALLBACK (on_signals_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify",
                           G_CALLBACK (on_findings_changed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->relevance_source, "changed", G_CALLBACK (show_tint), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->actions, "action-state-changed", G_CALLBACK (apply_switches), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_object (somno_document_get_open_study (self->document), "notify::stepping",
                           G_CALLBACK (somno_score_page_release_keys), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_open_study (self->document), "notify::unreadable",
                           G_CALLBACK (show_warnings), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_open_study (self->document), "notify::unstaged",
                           G_CALLBACK (show_warnings), self, G_CONNECT_SWAPPED);

  on_signals_changed (self);
  on_scoring_changed (self);
  apply_switches (self);
  show_warnings (self);
}

static void
somno_score_page_class_init (SomnoScorePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_score_page_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_score_page_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoScorePage, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-score-page.ui");
  widget_class->map = somno_score_page_map;
  widget_class->unmap = somno_score_page_unmap;
  widget_class->grab_focus = somno_score_page_grab_focus;
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, main_column);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, side_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, warning_bar);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, warning_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, tabs);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, epoch_tab);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, events_tab);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, night_tab);
  gtk_widget_class_bind_template_child (widget_class, SomnoScorePage, context_menu);
  gtk_widget_class_bind_template_callback (widget_class, on_warning_answered);
  gtk_widget_class_bind_template_callback (widget_class, show_night_tab);
}

static void
somno_score_page_init (SomnoScorePage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
  self->actions = g_simple_action_group_new ();
  gtk_widget_insert_action_group (GTK_WIDGET (self), "score", G_ACTION_GROUP (self->actions));
}

GtkWidget *
somno_score_page_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_SCORE_PAGE, "document", document, NULL);
}
