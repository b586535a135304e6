#include "ui/traces/somno-epoch-relevance.h"

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"

#define N_SPECTROGRAM_FRAMES 200

/* The traces get the processor first. */
#define DELAY_AFTER_MOVE_MS 20

typedef struct
{
  SomnoRecording *recording;
  SomnoExplainer *explainer;
  SomnoRelevanceRule rule;
  SomnoStage stage;
  guint epoch;
  SomnoSpan page;
} Question;

typedef struct
{
  SomnoExplanation *explanation;
  SomnoSpectrogram *spectrogram;
} Answer;

struct _SomnoEpochRelevance
{
  GObject parent_instance;

  SomnoViewState *view_state;
  Question question;
  Answer *answer;
  GCancellable *asking;
  gboolean ask_again;
  guint timer;
};

G_DEFINE_FINAL_TYPE (SomnoEpochRelevance, somno_epoch_relevance, G_TYPE_OBJECT)

static void
clear_question (Question *question)
{
  g_clear_object (&question->recording);
  g_clear_pointer (&question->explainer, somno_explainer_unref);
}

static void
free_question (gpointer question)
{
  clear_question (question);
  g_free (question);
}

static void
free_answer (gpointer data)
{
  Answer *answer = data;

  g_clear_pointer (&answer->explanation, somno_explanation_free);
  g_clear_pointer (&answer->spectrogram, somno_spectrogram_unref);
  g_free (answer);
}

/* An epoch that the model cannot judge simply has no explanation. */
static gpointer
find_answer (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Question *question = data;
  int klass = question->stage == SOMNO_STAGE_UNSCORED ? SOMNO_PROPOSED_CLASS : question->stage;
  Answer *answer = g_new0 (Answer, 1);
  SomnoDerivation eeg;

  if (question->explainer != NULL)
    answer->explanation =
        somno_explainer_explain (question->explainer, question->epoch, klass, question->rule, NULL);
  if (somno_spectrogram_choose_eeg (question->recording, &eeg))
    answer->spectrogram = somno_spectrogram_measure (question->recording, &eeg, question->page,
                                                     N_SPECTROGRAM_FRAMES, progress, NULL);

  return answer;
}

static void ask (SomnoEpochRelevance *self);

static void
on_answered (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoEpochRelevance *self = owner;
  Answer *previous;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->asking);
  previous = self->answer;
  self->answer = somno_task_finish (result, NULL);
  if (self->ask_again)
    ask (self);
  g_signal_emit_by_name (self, "changed");
  free_answer (previous);
}

/* One question at a time: quick paging skips the epochs in between. */
static void
ask (SomnoEpochRelevance *self)
{
  static const SomnoTaskFuncs funcs = { find_answer, free_question, free_answer };
  Question *question;

  self->ask_again = self->asking != NULL;
  if (self->ask_again || self->question.recording == NULL)
    return;

  question = g_memdup2 (&self->question, sizeof *question);
  g_object_ref (question->recording);
  if (question->explainer != NULL)
    somno_explainer_ref (question->explainer);
  somno_task_run (&funcs, NULL, question, somno_cancellable_renew (&self->asking), on_answered,
                  self);
}

static gboolean
ask_after_move (gpointer user_data)
{
  SomnoEpochRelevance *self = user_data;

  self->timer = 0;
  ask (self);
  return G_SOURCE_REMOVE;
}

static void
on_moved (SomnoEpochRelevance *self)
{
  guint epoch = somno_view_state_get_epoch (self->view_state);

  if (epoch != self->question.epoch)
    self->question.stage = SOMNO_STAGE_UNSCORED;
  self->question.epoch = epoch;
  self->question.page = somno_view_state_get_span (self->view_state, SOMNO_PANE_UPPER);
  if (self->timer == 0)
    self->timer = g_timeout_add (DELAY_AFTER_MOVE_MS, ask_after_move, self);
}

static void
somno_epoch_relevance_constructed (GObject *object)
{
  SomnoEpochRelevance *self = SOMNO_EPOCH_RELEVANCE (object);

  G_OBJECT_CLASS (somno_epoch_relevance_parent_class)->constructed (object);
  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (on_moved), self,
                           G_CONNECT_SWAPPED);
  on_moved (self);
}

static void
somno_epoch_relevance_finalize (GObject *object)
{
  SomnoEpochRelevance *self = SOMNO_EPOCH_RELEVANCE (object);

  somno_cancellable_clear (&self->asking);
  g_clear_handle_id (&self->timer, g_source_remove);
  clear_question (&self->question);
  free_answer (self->answer);
  g_object_unref (self->view_state);

  G_OBJECT_CLASS (somno_epoch_relevance_parent_class)->finalize (object);
}

static void
somno_epoch_relevance_class_init (SomnoEpochRelevanceClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = somno_epoch_relevance_constructed;
  G_OBJECT_CLASS (klass)->finalize = somno_epoch_relevance_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoEpochRelevance, view_state, SOMNO_TYPE_VIEW_STATE,
                        G_PARAM_CONSTRUCT_ONLY);
  g_signal_new ("changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
}

static void
somno_epoch_relevance_init (SomnoEpochRelevance *self)
{
  self->question.stage = SOMNO_STAGE_UNSCORED;
  self->answer = g_new0 (Answer, 1);
}

SomnoEpochRelevance *
somno_epoch_relevance_new (SomnoViewState *view_state)
{
  return g_object_new (SOMNO_TYPE_EPOCH_RELEVANCE, "view-state", view_state, NULL);
}

void
somno_epoch_relevance_set_source (SomnoEpochRelevance *self, SomnoRecording *recording,
                                  SomnoExplainer *explainer)
{
  if (recording == self->question.recording && explainer == self->question.explainer)
    return;

  g_set_object (&self->question.recording, recording);
  if (explainer != NULL)
    somno_explainer_ref (explainer);
  g_clear_pointer (&self->question.explainer, somno_explainer_unref);
  self->question.explainer = explainer;
  ask (self);
}

void
somno_epoch_relevance_set_rule (SomnoEpochRelevance *self, SomnoRelevanceRule rule)
{
  if (rule == self->question.rule)
    return;

  self->question.rule = rule;
  ask (self);
}

void
somno_epoch_relevance_ask (SomnoEpochRelevance *self, SomnoStage stage)
{
  self->question.stage = stage;
  ask (self);
}

const SomnoExplanation *
somno_epoch_relevance_get_explanation (SomnoEpochRelevance *self)
{
  const SomnoExplanation *explanation = self->answer->explanation;
  gboolean is_current = explanation != NULL && self->question.explainer != NULL
                        && explanation->step == self->question.epoch;

  return is_current ? explanation : NULL;
}

const SomnoSpectrogram *
somno_epoch_relevance_get_spectrogram (SomnoEpochRelevance *self)
{
  return self->answer->spectrogram;
}

gboolean
somno_epoch_relevance_is_busy (SomnoEpochRelevance *self)
{
  return self->asking != NULL || self->timer != 0;
}
