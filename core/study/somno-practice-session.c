#include "core/study/somno-practice-session-private.h"

#include "core/base/somno-task.h"
#include "core/library/somno-practice-history.h"

/* A longer stay on one page is a break, and is not counted as scoring. */
#define LONGEST_LOOK (2 * SOMNO_MINUTE)

/* How far around the epoch of a drill the trainee can look, as a scorer would. */
#define DRILL_CONTEXT (3 * SOMNO_EPOCH)

G_DEFINE_FINAL_TYPE (SomnoPracticeSession, somno_practice_session, G_TYPE_OBJECT)

static gboolean
is_drilling (SomnoPracticeSession *self)
{
  return self->misses == NULL && somno_practice_is_drill (self->practice);
}

gboolean
somno_practice_session_is_blind (SomnoPracticeSession *self)
{
  return self->practice->mode == SOMNO_PRACTICE_EXAM && self->misses == NULL;
}

/* The index of the question about the current epoch, or -1. */
static int
find_question (SomnoPracticeSession *self)
{
  SomnoTime time = somno_view_state_get_epoch_span (self->view_state).start + SOMNO_EPOCH / 2;

  for (guint i = 0; i < self->practice->questions->len; i++)
    if (somno_span_contains (somno_practice_get_question (self->practice, i)->span, time))
      return !is_drilling (self) || i == self->practice->position ? (int) i : -1;

  return -1;
}

const SomnoQuestion *
somno_practice_session_get_question (SomnoPracticeSession *self)
{
  int index = find_question (self);

  return index >= 0 ? somno_practice_get_question (self->practice, (guint) index) : NULL;
}

gboolean
somno_practice_session_is_revealed (SomnoPracticeSession *self)
{
  const SomnoQuestion *question = somno_practice_session_get_question (self);

  return !somno_practice_session_is_blind (self) && question != NULL && question->answered;
}

gboolean
somno_practice_session_trusts (SomnoPracticeSession *self, const SomnoExplanation *explanation)
{
  return somno_practice_session_is_revealed (self) && explanation != NULL
         && explanation->n_classes == SOMNO_N_STAGES
         && (int) explanation->klass == somno_practice_session_get_question (self)->expected;
}

static SomnoQuestion *
get_posed (SomnoPracticeSession *self)
{
  return somno_practice_get_question (self->practice, self->practice->position);
}

/* Returns: the milliseconds since it was last called */
static guint
take_time (SomnoPracticeSession *self)
{
  gint64 now = g_get_monotonic_time ();
  gint64 elapsed = MIN (now - self->looking_since, LONGEST_LOOK);

  self->looking_since = now;
  return (guint) (elapsed / G_TIME_SPAN_MILLISECOND);
}

static void
announce (SomnoPracticeSession *self)
{
  g_signal_emit_by_name (self, "changed");
}

typedef struct
{
  SomnoPracticeSession *session;
  SomnoPractice *practice;
  int number;
} Snapshot;

static void
free_snapshot (gpointer data)
{
  somno_practice_free (((Snapshot *) data)->practice);
  g_free (data);
}

/* A snapshot holds every answer, so one that has been overtaken need not be written. */
static gpointer
write_snapshot (gpointer data, const SomnoProgress *progress, GError **error)
{
  Snapshot *snapshot = data;
  SomnoPracticeSession *self = snapshot->session;

  snapshot->practice->id = self->stored_id;
  if (snapshot->number == g_atomic_int_get (&self->n_snapshots)
      && somno_library_save_practice (self->library, self->actor, snapshot->practice, error))
    self->stored_id = snapshot->practice->id;

  return NULL;
}

static void
on_saved (GObject *source, GAsyncResult *result, gpointer unused)
{
  SomnoPracticeSession *self = SOMNO_PRACTICE_SESSION (source);
  const SomnoPractice *saved = ((Snapshot *) somno_task_get_data (result))->practice;
  g_autoptr (GError) error = NULL;

  self->practice->id = saved->id;
  if (!somno_task_finish_boolean (result, &error))
    g_signal_emit_by_name (self, "failed", error);
  if (saved->finished_s == 0)
    return;

  self->closed = error == NULL || !somno_practice_session_is_blind (self);
  if (self->closed)
    {
      self->practice->finished_s = saved->finished_s;
      g_signal_emit_by_name (self, "ended");
    }
}

void
somno_practice_session_save (SomnoPracticeSession *self, gint64 finished_s)
{
  static const SomnoTaskFuncs funcs = { write_snapshot, free_snapshot, NULL };
  Snapshot *snapshot = g_new (Snapshot, 1);

  if (somno_practice_session_is_blind (self))
    get_posed (self)->spent_ms += take_time (self);

  *snapshot = (Snapshot){ self, somno_practice_copy (self->practice),
                          g_atomic_int_add (&self->n_snapshots, 1) + 1 };
  snapshot->practice->finished_s = finished_s;
  somno_task_queue (self->library, &funcs, self, snapshot, NULL, on_saved, NULL);
}

static void
on_moved (SomnoPracticeSession *self)
{
  if (somno_practice_session_is_blind (self) && find_question (self) >= 0)
    {
      get_posed (self)->spent_ms += take_time (self);
      self->practice->position = (guint) find_question (self);
    }
  else if (self->practice->mode == SOMNO_PRACTICE_LESSON)
    take_time (self);

  announce (self);
}

static SomnoSpan
limit_to_recording (SomnoPracticeSession *self, SomnoSpan span)
{
  SomnoTime duration = somno_recording_get_duration (self->night->recording);

  return (SomnoSpan){ CLAMP (span.start, 0, duration - 1), CLAMP (span.end, 1, duration) };
}

/* A drill keeps the view near its question, so that the trainee cannot get lost. */
static void
pose (SomnoPracticeSession *self, guint position)
{
  SomnoSpan span = somno_practice_get_question (self->practice, position)->span;
  SomnoTime context = somno_practice_mode_has_pages (self->practice->mode) ? 0 : DRILL_CONTEXT;

  self->practice->position = position;
  somno_view_state_unselect (self->view_state);
  somno_view_state_set_extent (
      self->view_state,
      limit_to_recording (self, (SomnoSpan){ span.start - context, span.end + context }),
      self->origin);
  somno_view_state_go_to_time (self->view_state, span.start);
  take_time (self);
  announce (self);
}

static void
show_miss (SomnoPracticeSession *self, guint index)
{
  SomnoSpan span = g_array_index (self->misses, SomnoMiss, index).span;

  self->miss = index;
  somno_view_state_go_to_time (self->view_state,
                               span.start + MIN (somno_span_length (span), SOMNO_EPOCH) / 2);
  announce (self);
}

const SomnoMiss *
somno_practice_session_get_miss (SomnoPracticeSession *self, guint *index, guint *n_misses)
{
  if (self->misses == NULL || self->misses->len == 0)
    return NULL;

  *index = self->miss;
  *n_misses = self->misses->len;
  return &g_array_index (self->misses, SomnoMiss, self->miss);
}

static void
record_answer (SomnoPracticeSession *self, SomnoStage stage)
{
  SomnoQuestion *question = get_posed (self);

  question->given = stage;
  question->answered = TRUE;
  question->spent_ms += take_time (self);
  somno_view_state_unselect (self->view_state);
  somno_practice_session_save (self, 0);
  announce (self);
}

void
somno_practice_session_answer (SomnoPracticeSession *self, SomnoStage stage)
{
  SomnoPractice *practice = self->practice;

  if (self->closed || practice->finished_s != 0 || somno_practice_mode_has_pages (practice->mode)
      || somno_practice_session_is_revealed (self))
    return;

  if (practice->mode == SOMNO_PRACTICE_LESSON)
    {
      practice->position = practice->questions->len;
      somno_practice_ask (practice, self->night->reference,
                          somno_view_state_get_epoch_span (self->view_state));
    }

  /* An answer given while looking at a neighbour only leads back to the question. */
  if (find_question (self) < 0)
    somno_view_state_go_to_time (self->view_state, get_posed (self)->span.start);
  else
    record_answer (self, stage);

  if (somno_practice_session_is_blind (self))
    somno_view_state_step (self->view_state, 1);
}

static void
end (SomnoPracticeSession *self)
{
  self->closed = TRUE;
  g_signal_emit_by_name (self, "ended");
}

static void
finish (SomnoPracticeSession *self)
{
  self->closed = TRUE;
  if (somno_practice_count_answered (self->practice) > 0)
    somno_practice_session_save (self, g_get_real_time () / G_USEC_PER_SEC);
  else
    end (self);
}

gboolean
somno_practice_session_can_hand_in (SomnoPracticeSession *self)
{
  return somno_practice_session_is_blind (self)
         && somno_practice_count_answered (self->practice) == self->practice->questions->len;
}

void
somno_practice_session_hand_in (SomnoPracticeSession *self)
{
  if (!self->closed && somno_practice_session_can_hand_in (self))
    finish (self);
}

void
somno_practice_session_leave (SomnoPracticeSession *self)
{
  if (self->closed)
    return;

  /* A pause does not wait: the window must unlock even when the library cannot be written. */
  if (somno_practice_session_is_blind (self))
    somno_practice_session_save (self, 0);
  if (self->misses == NULL && !somno_practice_session_is_blind (self))
    finish (self);
  else
    end (self);
}

static void
go_to_unanswered (SomnoPracticeSession *self, int direction)
{
  guint n = self->practice->questions->len;

  for (guint step = 1; step < n; step++)
    {
      guint index = (self->practice->position + (direction > 0 ? step : n - step)) % n;
      const SomnoQuestion *question = somno_practice_get_question (self->practice, index);

      if (!question->answered)
        {
          somno_view_state_go_to_time (self->view_state, question->span.start);
          return;
        }
    }
}

static void
advance_drill (SomnoPracticeSession *self)
{
  if (!get_posed (self)->answered && somno_practice_mode_has_pages (self->practice->mode))
    record_answer (self, SOMNO_STAGE_UNSCORED);
  else if (!get_posed (self)->answered)
    somno_view_state_go_to_time (self->view_state, get_posed (self)->span.start);
  else if (self->practice->position + 1 < self->practice->questions->len)
    pose (self, self->practice->position + 1);
  else
    finish (self);
}

void
somno_practice_session_advance (SomnoPracticeSession *self, int direction)
{
  if (self->closed)
    return;

  if (self->misses != NULL && direction < 0)
    show_miss (self, MAX (self->miss, 1) - 1);
  else if (self->misses != NULL && self->miss + 1 < self->misses->len)
    show_miss (self, self->miss + 1);
  else if (self->misses != NULL)
    somno_practice_session_leave (self);
  else if (somno_practice_session_is_blind (self))
    go_to_unanswered (self, direction);
  else if (!is_drilling (self))
    somno_view_state_step (self->view_state, direction);
  else if (direction > 0)
    advance_drill (self);
}

static void
somno_practice_session_finalize (GObject *object)
{
  SomnoPracticeSession *self = SOMNO_PRACTICE_SESSION (object);

  g_clear_pointer (&self->misses, g_array_unref);
  somno_practice_free (self->practice);
  somno_practice_night_free (self->night);
  g_object_unref (self->view_state);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_practice_session_parent_class)->finalize (object);
}

static void
somno_practice_session_class_init (SomnoPracticeSessionClass *klass)
{
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_practice_session_finalize;
  g_signal_new ("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("ended", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("failed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_ERROR);
}

static void
somno_practice_session_init (SomnoPracticeSession *self)
{
  self->looking_since = g_get_monotonic_time ();
}

/* The reference may have been replaced since the questions were drawn; the epochs are theirs. */
static SomnoTime
find_origin (const SomnoScoring *reference, const SomnoPractice *practice)
{
  SomnoTime start;

  if (practice->questions->len == 0)
    return reference->origin;

  start = somno_practice_get_question (practice, 0)->span.start;
  return start - MAX (somno_scoring_epoch_at (reference, start), 0) * SOMNO_EPOCH;
}

SomnoPracticeSession *
somno_practice_session_new (SomnoLibrary *library, SomnoActor actor, SomnoPracticeNight *night,
                            SomnoPractice *practice, guint start)
{
  SomnoPracticeSession *self = g_object_new (SOMNO_TYPE_PRACTICE_SESSION, NULL);
  SomnoSpan extent;

  self->library = g_object_ref (library);
  self->actor = actor;
  self->stored_id = practice->id;
  self->night = night;
  self->practice = practice;
  self->origin = find_origin (night->reference, practice);
  self->misses = practice->finished_s != 0 ? somno_practice_list_misses (practice) : NULL;
  extent = practice->mode == SOMNO_PRACTICE_EXAM ? somno_practice_get_span (practice)
                                                 : (SomnoSpan){ self->origin, G_MAXINT64 };

  /* Elapsed time, as the hour at which someone went to bed helps to tell who it was. */
  self->view_state =
      somno_view_state_new (limit_to_recording (self, extent), self->origin, SOMNO_CLOCK_UNKNOWN);

  if (self->misses != NULL && start < self->misses->len)
    show_miss (self, start);
  else if (is_drilling (self))
    pose (self, 0);
  else if (somno_practice_session_is_blind (self))
    somno_view_state_go_to_time (self->view_state, get_posed (self)->span.start);
  else
    somno_view_state_go_to_epoch (self->view_state, start);

  g_signal_connect_object (self->view_state, "moved", G_CALLBACK (on_moved), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->view_state, "notify::selected", G_CALLBACK (announce), self,
                           G_CONNECT_SWAPPED);
  return self;
}

SomnoLibrary *
somno_practice_session_get_library (SomnoPracticeSession *self)
{
  return self->library;
}

const SomnoPracticeNight *
somno_practice_session_get_night (SomnoPracticeSession *self)
{
  return self->night;
}

const SomnoPractice *
somno_practice_session_get_practice (SomnoPracticeSession *self)
{
  return self->practice;
}

SomnoViewState *
somno_practice_session_get_view_state (SomnoPracticeSession *self)
{
  return self->view_state;
}

SomnoTime
somno_practice_session_get_origin (SomnoPracticeSession *self)
{
  return self->origin;
}
