#include "ui/score/somno-minute-relevance.h"

#include "core/base/somno-task.h"
#include "core/model/beats/somno-beats.h"

#define APNEA_CLASS 1

/* A question, and later its answer. */
typedef struct
{
  SomnoRecording *recording;
  guint minute;
  SomnoExplainer *explainer; /* passed on from one question about a recording to the next */
  SomnoExplanation *explanation;
} Query;

struct _SomnoMinuteRelevance
{
  GObject parent_instance;

  Query *answer;
  GCancellable *asking;
};

G_DEFINE_FINAL_TYPE (SomnoMinuteRelevance, somno_minute_relevance, G_TYPE_OBJECT)

static Query *
query_new (SomnoRecording *recording, guint minute, SomnoExplainer *explainer)
{
  Query query = { g_object_ref (recording), minute,
                  explainer != NULL ? somno_explainer_ref (explainer) : NULL };

  return g_memdup2 (&query, sizeof query);
}

static void
query_free (gpointer data)
{
  Query *query = data;

  g_clear_pointer (&query->explanation, somno_explanation_free);
  g_clear_pointer (&query->explainer, somno_explainer_unref);
  g_object_unref (query->recording);
  g_free (query);
}

static SomnoExplainer *
make_explainer (SomnoRecording *recording)
{
  g_autoptr (SomnoModel) model = somno_beats_load_shipped (recording, NULL);
  g_autoptr (SomnoNight) night = somno_night_new (recording, SOMNO_TASK_APNEA, NULL);

  return model != NULL ? somno_explainer_new (model, night, NULL) : NULL;
}

/* A minute that cannot be explained is an answer too, or it would be asked about for ever. */
static gpointer
find_answer (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Query *question = data;
  Query *answer = query_new (question->recording, question->minute, question->explainer);

  if (answer->explainer == NULL)
    answer->explainer = make_explainer (answer->recording);
  if (answer->explainer != NULL)
    answer->explanation = somno_explainer_explain (answer->explainer, answer->minute, APNEA_CLASS,
                                                   SOMNO_RELEVANCE_EPSILON, NULL);

  return answer;
}

static void
on_answered (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoMinuteRelevance *self = owner;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->asking);
  g_clear_pointer (&self->answer, query_free);
  self->answer = somno_task_finish (result, NULL);
  g_signal_emit_by_name (self, "changed");
}

static void
somno_minute_relevance_finalize (GObject *object)
{
  SomnoMinuteRelevance *self = SOMNO_MINUTE_RELEVANCE (object);

  somno_cancellable_clear (&self->asking);
  g_clear_pointer (&self->answer, query_free);

  G_OBJECT_CLASS (somno_minute_relevance_parent_class)->finalize (object);
}

static void
somno_minute_relevance_class_init (SomnoMinuteRelevanceClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_minute_relevance_finalize;
  g_signal_new ("changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
}

static void
somno_minute_relevance_init (SomnoMinuteRelevance *self)
{
}

SomnoMinuteRelevance *
somno_minute_relevance_new (void)
{
  return g_object_new (SOMNO_TYPE_MINUTE_RELEVANCE, NULL);
}

const SomnoExplanation *
somno_minute_relevance_ask (SomnoMinuteRelevance *self, SomnoRecording *recording, guint minute)
{
  static const SomnoTaskFuncs funcs = { find_answer, query_free, query_free };
  gboolean is_same_night = self->answer != NULL && self->answer->recording == recording;

  if (is_same_night && self->answer->minute == minute)
    return self->answer->explanation;

  /* One question at a time: quick paging skips the minutes in between. */
  if (self->asking == NULL)
    somno_task_run (&funcs, NULL,
                    query_new (recording, minute, is_same_night ? self->answer->explainer : NULL),
                    somno_cancellable_renew (&self->asking), on_answered, self);

  return NULL;
}
