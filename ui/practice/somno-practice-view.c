#include "ui/practice/somno-practice-view-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-answer-feedback.h"
#include "ui/practice/somno-answer-strip.h"
#include "ui/traces/somno-heatmap-view.h"

G_DEFINE_FINAL_TYPE (SomnoPracticeView, somno_practice_view, GTK_TYPE_BOX)

static void
show_dots (SomnoPracticeView *self, const SomnoPractice *drill)
{
  somno_box_clear (self->dots);
  for (guint i = 0; i < drill->questions->len; i++)
    {
      const SomnoQuestion *question = somno_practice_get_question (drill, i);
      GtkWidget *dot = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);

      gtk_widget_add_css_class (dot, "question-dot");
      somno_set_css_class (dot, "current", i == drill->position);
      if (question->answered)
        gtk_widget_add_css_class (dot,
                                  somno_practice_is_right (drill, question) ? "right" : "wrong");
      gtk_box_append (self->dots, dot);
    }
}

static void
show_progress (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  guint n_answered = somno_practice_count_answered (practice);
  guint n_questions = practice->questions->len;
  g_autofree char *count = NULL;
  guint index, n_misses;

  if (somno_practice_session_get_miss (self->session, &index, &n_misses) != NULL)
    count = g_strdup_printf (_ ("Miss %u of %u"), index + 1, n_misses);
  else if (practice->mode == SOMNO_PRACTICE_EXAM)
    {
      count = g_strdup_printf (_ ("%u of %u staged"), n_answered, n_questions);
      gtk_progress_bar_set_fraction (self->progress, (double) n_answered / n_questions);
      gtk_widget_action_set_enabled (GTK_WIDGET (self), "session.hand-in",
                                     somno_practice_session_can_hand_in (self->session));
    }
  else if (practice->mode == SOMNO_PRACTICE_LESSON)
    {
      SomnoGrade grade = somno_practice_grade (practice);

      count = g_strdup_printf (_ ("%u of %u right"), grade.n_right, grade.n_graded);
    }
  else
    {
      count = g_strdup_printf (_ ("%u of %u"), practice->position + 1, n_questions);
      show_dots (self, practice);
    }

  gtk_label_set_text (self->count, count);
}

/* Before and after the page is checked. */
static const char *const page_prompts[][2] = {
  [SOMNO_GROUP_RESPIRATORY] = { N_ ("Mark Every Apnea and Hypopnea"), N_ ("Apneas and Hypopneas") },
  [SOMNO_GROUP_AROUSALS] = { N_ ("Mark Every Arousal"), N_ ("Arousals") },
  [SOMNO_GROUP_LEGS] = { N_ ("Mark Every Leg Movement"), N_ ("Leg Movements") },
};

static char *
make_prompt (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  const SomnoQuestion *question = somno_practice_session_get_question (self->session);
  guint epoch = somno_view_state_get_epoch (somno_practice_session_get_view_state (self->session));

  if (practice->mode == SOMNO_PRACTICE_EXAM && question != NULL)
    return g_strdup_printf (_ ("Epoch %u of %u"),
                            (guint) (question - somno_practice_get_question (practice, 0)) + 1,
                            practice->questions->len);
  if (somno_practice_mode_has_pages (practice->mode))
    return g_strdup (_ (page_prompts[somno_practice_mode_get_group (practice->mode)]
                                    [somno_practice_session_get_open_types (self->session) == 0]));
  if (somno_practice_is_drill (practice) && practice->finished_s == 0)
    return g_strdup (question != NULL ? _ ("Which Stage Is This?") : _ ("A Neighbouring Epoch"));

  return g_strdup_printf (_ ("Epoch %u"), epoch + 1);
}

/* A scorer knows the stage that they come from, and some rules depend on it. */
static char *
make_context (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  const SomnoScoring *reference = somno_practice_session_get_night (self->session)->reference;
  SomnoSpan epoch =
      somno_view_state_get_epoch_span (somno_practice_session_get_view_state (self->session));
  SomnoStage before;

  /* In R an arousal needs a rise of the chin tone too. */
  if (practice->mode == SOMNO_PRACTICE_AROUSAL_DRILL)
    return g_strdup_printf (
        _ ("The epoch is %s."),
        somno_stage_to_string (somno_scoring_get_stage_at (reference, epoch.start)));
  if (somno_practice_session_is_blind (self->session)
      || somno_practice_mode_has_pages (practice->mode))
    {
      if (!somno_event_group_is_scored (SOMNO_GROUP_RESPIRATORY, practice->key)
          || practice->key->hypopnea_rule == SOMNO_HYPOPNEA_RULE_UNKNOWN
          || practice->key->hypopnea_rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY)
        return g_strdup ("");

      return g_strdup (practice->key->hypopnea_rule == SOMNO_HYPOPNEA_RULE_1A
                           ? _ ("Hypopneas by rule 1A")
                           : _ ("Hypopneas by rule 1B"));
    }

  if (somno_practice_is_drill (practice) && practice->finished_s == 0
      && somno_practice_session_get_question (self->session) == NULL)
    return g_strdup (_ ("It is shown for context only."));

  /* Its clear epochs lie within a run of one stage, so this would be the answer. */
  if (practice->mode == SOMNO_PRACTICE_COURSE
      && !somno_practice_session_is_revealed (self->session))
    return g_strdup (_ ("The arrow keys show the epochs around it."));

  before = somno_scoring_get_stage_at (reference, epoch.start - SOMNO_EPOCH);
  return before != SOMNO_STAGE_UNSCORED
             ? g_strdup_printf (_ ("The epoch before is %s."), somno_stage_to_string (before))
             : g_strdup (_ ("The epoch before has no stage."));
}

static void
show_stage_buttons (SomnoPracticeView *self)
{
  const SomnoQuestion *question = somno_practice_session_get_question (self->session);
  gboolean revealed = somno_practice_session_is_revealed (self->session);
  GtkWidget *button = gtk_widget_get_first_child (GTK_WIDGET (self->stage_buttons));

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      gboolean given = question != NULL && question->given == stage;
      gboolean graded = revealed && question != NULL && question->expected != SOMNO_STAGE_UNSCORED;

      somno_set_css_class (button, "suggested-action", given && !graded);
      somno_set_css_class (button, "right", graded && question->expected == stage);
      somno_set_css_class (button, "wrong", graded && given && question->expected != stage);
      button = gtk_widget_get_next_sibling (button);
    }
}

static const char *
get_next_label (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  guint index, n_misses;

  if (somno_practice_session_get_miss (self->session, &index, &n_misses) != NULL)
    return index + 1 < n_misses ? _ ("Next Miss") : _ ("Back to the Result");
  if (practice->mode == SOMNO_PRACTICE_EXAM)
    return somno_practice_count_answered (practice) < practice->questions->len
               ? _ ("Next Epoch Without a Stage")
               : NULL;
  if (practice->mode == SOMNO_PRACTICE_LESSON)
    return somno_practice_session_is_revealed (self->session) ? _ ("Next Epoch") : _ ("Skip");
  if (somno_practice_get_question (practice, practice->position)->answered)
    return practice->position + 1 < practice->questions->len ? _ ("Next") : _ ("See the Result");
  if (somno_practice_mode_has_pages (practice->mode))
    return _ ("Check");

  return somno_practice_session_get_question (self->session) == NULL ? _ ("Back to the Question")
                                                                     : NULL;
}

static void
show_heatmap (SomnoPracticeView *self, const SomnoExplanation *explanation)
{
  gboolean revealed = somno_practice_session_is_revealed (self->session);
  gboolean trusted = somno_practice_session_trusts (self->session, explanation);

  gtk_stack_set_visible_child_name (self->heatmap_cover, trusted ? "heatmap" : "note");
  gtk_label_set_text (self->heatmap_note,
                      !revealed ? _ ("The heatmap appears once you have answered.")
                      : explanation != NULL
                          ? _ ("No heatmap, as the model disagrees with the reference.")
                      : somno_epoch_relevance_is_busy (self->relevance_source)
                              || !somno_findings_is_complete (self->findings)
                          ? ""
                          : _ ("The model has no heatmap for this epoch."));
}

static void
show_feedback (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  gboolean revealed = somno_practice_session_is_revealed (self->session);
  const SomnoPatterns *patterns = NULL;
  const SomnoExplanation *explanation = NULL;
  SomnoTraceViewFlags flags = SOMNO_TRACE_VIEW_ALL_PATTERNS & ~SOMNO_TRACE_VIEW_CHIN_TONE;

  if (self->findings != NULL && revealed)
    {
      patterns = somno_findings_get_patterns (self->findings);
      explanation = somno_epoch_relevance_get_explanation (self->relevance_source);
    }
  if (self->heatmap_cover != NULL)
    show_heatmap (self, explanation);

  if (somno_practice_session_get_open_types (self->session) != 0)
    flags |= SOMNO_TRACE_VIEW_EDITABLE;
  if (g_settings_get_boolean (self->settings, "show-guides"))
    flags |= SOMNO_TRACE_VIEW_GUIDES;

  somno_panes_set_flags (self->panes, flags);
  somno_panes_set_scoring (self->panes, practice->marks);
  somno_panes_set_reference (self->panes, revealed ? practice->key : NULL);
  somno_panes_set_patterns (self->panes, patterns);
  somno_answer_feedback_fill (self->feedback_box, self->session, patterns, explanation);
}

static void
update (SomnoPracticeView *self)
{
  g_autofree char *prompt = make_prompt (self);
  g_autofree char *context = make_context (self);
  const char *next = get_next_label (self);

  show_progress (self);
  gtk_label_set_text (self->prompt, prompt);
  gtk_label_set_text (self->context, context);
  gtk_widget_set_visible (GTK_WIDGET (self->context), *context != '\0');
  show_stage_buttons (self);
  gtk_widget_set_visible (self->marking,
                          somno_practice_session_get_open_types (self->session) != 0);
  gtk_widget_set_visible (GTK_WIDGET (self->next_button), next != NULL);
  gtk_button_set_label (self->next_button, next ?: "");
  somno_set_css_class (GTK_WIDGET (self->next_button), "suggested-action",
                       somno_practice_session_is_revealed (self->session));
  show_feedback (self);
}

static void
on_found (SomnoPracticeView *self)
{
  somno_epoch_relevance_set_source (self->relevance_source,
                                    somno_practice_session_get_night (self->session)->recording,
                                    somno_findings_get_explainer (self->findings));
  show_feedback (self);
}

static void
add_explanations (SomnoPracticeView *self)
{
  SomnoLibrary *library = somno_practice_session_get_library (self->session);
  SomnoViewState *view_state = somno_practice_session_get_view_state (self->session);
  g_autoptr (SomnoScoring) epochs = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);

  epochs->origin = somno_practice_session_get_origin (self->session);
  self->findings = somno_findings_new (library);
  self->relevance_source = somno_epoch_relevance_new (view_state);
  somno_findings_set_source (self->findings,
                             somno_practice_session_get_night (self->session)->recording, epochs);
  g_signal_connect_object (self->findings, "notify", G_CALLBACK (on_found), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->relevance_source, "changed", G_CALLBACK (show_feedback), self,
                           G_CONNECT_SWAPPED);

  /* The cover keeps the heatmap's room, so that the traces stay put when it appears. */
  self->heatmap_cover = GTK_STACK (gtk_stack_new ());
  self->heatmap_note = g_object_new (GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self->heatmap_note), "dim-label");
  gtk_stack_add_named (self->heatmap_cover, GTK_WIDGET (self->heatmap_note), "note");
  gtk_stack_add_named (self->heatmap_cover,
                       somno_heatmap_view_new (view_state, self->relevance_source), "heatmap");
  somno_panes_set_lane (self->panes, SOMNO_PANE_UPPER, GTK_WIDGET (self->heatmap_cover));
}

/* The lower pane is left out where only stages and arousals are asked for. */
static GArray *
make_montage (SomnoRecording *recording, const SomnoPractice *practice)
{
  GArray *montage = somno_montage_new (recording, practice->mode == SOMNO_PRACTICE_EVENT_DRILL
                                                      ? SOMNO_MONTAGE_RESPIRATORY
                                                      : SOMNO_MONTAGE_AASM);

  for (guint i = 0; (somno_practice_get_types (practice) & ~SOMNO_TYPES (SOMNO_EVENT_AROUSAL)) == 0
                    && i < montage->len;
       i++)
    if (g_array_index (montage, SomnoTrace, i).pane == SOMNO_PANE_LOWER)
      g_array_index (montage, SomnoTrace, i).visible = FALSE;

  return montage;
}

static void
show_mode (SomnoPracticeView *self)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (self->session);
  gboolean blind = somno_practice_session_is_blind (self->session);
  g_autofree char *night = somno_practice_night_get_title (practice->study_id, practice->synthetic);
  g_autofree char *title =
      g_strjoin (" · ", somno_practice_mode_get_title (practice->mode), night, NULL);

  gtk_label_set_text (self->title, title);
  gtk_button_set_label (self->leave_button, blind                       ? _ ("_Pause")
                                            : practice->finished_s != 0 ? _ ("_Back")
                                                                        : _ ("_End"));
  gtk_widget_set_visible (GTK_WIDGET (self->progress), blind);
  gtk_widget_set_visible (self->hand_in_button, blind);
  gtk_widget_set_visible (GTK_WIDGET (self->stage_buttons),
                          !somno_practice_mode_has_pages (practice->mode));

  if (practice->mode == SOMNO_PRACTICE_EXAM || practice->mode == SOMNO_PRACTICE_LESSON)
    {
      gtk_box_append (self->charts, somno_answer_strip_new (self->session));
      gtk_box_append (self->charts, gtk_separator_new (GTK_ORIENTATION_HORIZONTAL));
    }
  gtk_box_append (self->charts, GTK_WIDGET (self->panes));
}

static gboolean
somno_practice_view_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (SOMNO_PRACTICE_VIEW (widget)->panes));
}

static void
somno_practice_view_constructed (GObject *object)
{
  SomnoPracticeView *self = SOMNO_PRACTICE_VIEW (object);
  SomnoPracticeSession *session = self->session;
  SomnoRecording *recording = somno_practice_session_get_night (session)->recording;
  const SomnoPractice *practice = somno_practice_session_get_practice (session);

  G_OBJECT_CLASS (somno_practice_view_parent_class)->constructed (object);

  self->montage = make_montage (recording, practice);
  self->panes = somno_panes_new (somno_practice_session_get_view_state (session));
  somno_panes_set_signals (self->panes, recording, self->montage);
  if (!somno_practice_session_is_blind (session) && !somno_practice_mode_has_pages (practice->mode))
    add_explanations (self);

  show_mode (self);
  somno_practice_view_add_input (self);
  g_signal_connect_object (session, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->settings, "changed::show-guides", G_CALLBACK (show_feedback), self,
                           G_CONNECT_SWAPPED);
  update (self);
}

/* The panes borrow from these until they are gone. */
static void
somno_practice_view_finalize (GObject *object)
{
  SomnoPracticeView *self = SOMNO_PRACTICE_VIEW (object);

  g_clear_object (&self->relevance_source);
  g_clear_object (&self->findings);
  g_clear_object (&self->session);
  g_clear_object (&self->settings);
  g_clear_pointer (&self->montage, g_array_unref);

  G_OBJECT_CLASS (somno_practice_view_parent_class)->finalize (object);
}

static void
somno_practice_view_class_init (SomnoPracticeViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->constructed = somno_practice_view_constructed;
  object_class->finalize = somno_practice_view_finalize;
  widget_class->grab_focus = somno_practice_view_grab_focus;
  SOMNO_FIELD_PROPERTY (klass, SomnoPracticeView, session, SOMNO_TYPE_PRACTICE_SESSION,
                        G_PARAM_CONSTRUCT_ONLY);

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-practice-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, leave_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, title);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, dots);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, count);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, hand_in_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, charts);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, prompt);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, context);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, stage_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, marking);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, type_buttons);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, feedback_box);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeView, next_button);

  somno_practice_view_install_actions (widget_class);
}

static void
somno_practice_view_init (SomnoPracticeView *self)
{
  self->settings = somno_user_settings_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_practice_view_new (SomnoPracticeSession *session)
{
  return g_object_new (SOMNO_TYPE_PRACTICE_VIEW, "session", session, NULL);
}

SomnoPracticeSession *
somno_practice_view_get_session (SomnoPracticeView *self)
{
  return self->session;
}
