/* The open study's requests, carried out one at a time.
 *
 * The next request is handed over only when the last one's outcome has been taken in. So nothing
 * needs a lock, and in between the edits that wait are fitted to what has happened meanwhile. */

#include "core/study/somno-open-study-private.h"

#include "core/base/somno-task.h"
#include "core/detect/somno-follow.h"
#include "core/library/somno-blinding.h"
#include "core/library/somno-worklist.h"

/* No commit takes this long unless another writer holds the library. */
#define WAITING_AFTER_MS 1000
#define RETRY_US (50 * G_TIME_SPAN_MILLISECOND)

typedef enum
{
  KIND_CALL,
  KIND_EDIT, /* its data is a SomnoEdit */
  KIND_STEP,
  KIND_REFRESH,
  KIND_POLL, /* its data is a Look */
} Kind;

/* The study as the library has it. */
typedef struct
{
  SomnoStudy *details;   /* NULL when nothing was written since it was last read */
  SomnoScoring *scoring; /* NULL when that is as it was */
  gboolean has_undo;
  gboolean has_redo;
} Reading;

typedef struct
{
  SomnoOpenStudy *study; /* kept by the task */
  Kind kind;
  const SomnoStudyCall *call;
  gpointer data;
  SomnoActor actor;
  GTask *task;
  SomnoProtocol protocol; /* for an edit */
  GArray *added_ids;      /* gint64: those that an edit's new events have in the draft */

  gpointer result;
  GError *error;
  Reading reading;
  GError *unreadable; /* of the recording */
  GError *withheld;   /* for an exam that was begun since */
} Request;

static void
free_request (Request *request)
{
  if (request->call->free_data != NULL)
    request->call->free_data (request->data);
  g_clear_pointer (&request->reading.details, somno_study_free);
  g_clear_pointer (&request->reading.scoring, somno_scoring_free);
  g_clear_pointer (&request->added_ids, g_array_unref);
  g_clear_error (&request->error);
  g_clear_error (&request->unreadable);
  g_clear_error (&request->withheld);
  g_object_unref (request->task);
  g_free (request);
}

/* @shown_revision is that of the scoring which the study shows. */
static gboolean
read_study (SomnoOpenStudy *self, gint64 shown_revision, Reading *reading, GError **error)
{
  gint64 stamp = somno_library_get_stamp (self->library);
  g_autoptr (SomnoStudy) details =
      somno_library_get_study (self->library, self->stored->study_id, error);

  if (details == NULL)
    return FALSE;

  if (details->clinical_id != self->stored->id)
    {
      SomnoStoredScoring *clinical = somno_library_load_scoring (
          self->library, details->clinical_id, self->stored->recording, error);

      if (clinical == NULL)
        return FALSE;
      somno_stored_scoring_free (self->stored);
      self->stored = clinical;
      shown_revision = -1;
    }
  else if (!somno_library_refresh (self->library, self->stored, NULL, error))
    return FALSE;

  if (self->stored->revision != shown_revision)
    reading->scoring = somno_scoring_copy (self->stored->scoring);
  reading->details = g_steal_pointer (&details);
  reading->has_undo = self->stored->can_undo;
  reading->has_redo = self->stored->can_redo;
  self->stamp = stamp;
  return TRUE;
}

static gpointer
run_request (gpointer data, const SomnoProgress *progress, GError **error)
{
  Request *request = data;
  SomnoOpenStudy *self = request->study;
  SomnoStudyAccess access = { self->library, request->actor, self->stored->study_id, self->stored };
  gint64 revision = self->stored->revision;

  /* A recording that cannot be read must not cost the person their edit; the poll reports it. */
  if (request->kind == KIND_EDIT && somno_edit_rebase (request->data, self->stored->scoring, FALSE))
    somno_edit_follow (request->data, self->stored->scoring, self->stored->recording,
                       &request->protocol, NULL);

  request->result = request->call->run (&access, request->data, &request->error);
  while (request->call->is_atomic
         && (g_error_matches (request->error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_BUSY)
             || g_error_matches (request->error, SOMNO_LIBRARY_ERROR,
                                 SOMNO_LIBRARY_ERROR_DISCONNECTED)))
    {
      g_clear_error (&request->error);
      g_usleep (RETRY_US);
      request->result = request->call->run (&access, request->data, &request->error);
    }

  if (request->kind == KIND_POLL)
    somno_recording_check (self->stored->recording, &request->unreadable);

  /* Someone who is signed out is refused too, and will have the study back. */
  if (request->kind == KIND_POLL && somno_library_get_stamp (self->library) != self->stamp
      && !somno_library_require_no_exam (self->library, access.study_id, &request->withheld)
      && (request->withheld->code != SOMNO_LIBRARY_ERROR_FORBIDDEN
          || !somno_library_allows (self->library, SOMNO_RIGHT_PRACTISE)))
    g_clear_error (&request->withheld);

  /* Even a failed write can bring in what someone else decided. A failed reading leaves the stamp
   * as it was, so the poll tries again. */
  if ((request->kind == KIND_REFRESH || self->stored->revision != revision
       || somno_library_get_stamp (self->library) != self->stamp)
      && !read_study (self, revision, &request->reading,
                      request->kind == KIND_REFRESH ? &request->error : NULL)
      && self->stored->revision != revision)
    request->reading.scoring = somno_scoring_copy (self->stored->scoring);

  return NULL;
}

static void
take_reading (SomnoOpenStudy *self, Reading *reading)
{
  if (reading->scoring != NULL)
    {
      SomnoScoring outdated = *self->scoring;

      *self->scoring = *reading->scoring;
      *reading->scoring = outdated;
    }

  if (reading->details != NULL)
    {
      SomnoStudy *outdated = self->details;

      self->details = reading->details;
      reading->details = outdated;
      self->has_undo = reading->has_undo;
      self->has_redo = reading->has_redo;
    }
}

gboolean
somno_open_study_load (SomnoOpenStudy *self, GError **error)
{
  Reading reading = { 0 };

  if (!read_study (self, -1, &reading, error))
    return FALSE;

  self->scoring = g_steal_pointer (&reading.scoring);
  take_reading (self, &reading);
  somno_study_free (reading.details);
  return TRUE;
}

/* Others write to the library all the time, and mostly about other studies. */
static gboolean
is_news (SomnoOpenStudy *self, const Request *request)
{
  const SomnoStudy *a = self->details;
  const SomnoStudy *b = request->reading.details;

  if (request->reading.scoring != NULL || b == NULL || request->kind != KIND_POLL)
    return request->reading.scoring != NULL || b != NULL;

  return a->revision != b->revision || a->work_state != b->work_state
         || a->reference_id != b->reference_id
         || !g_str_equal (a->analysis_notes, b->analysis_notes)
         || !g_str_equal (a->visitors, b->visitors);
}

static GArray *
list_added_ids (const SomnoEdit *edit)
{
  GArray *ids = g_array_new (FALSE, FALSE, sizeof (gint64));

  for (guint i = 0; i < edit->events->len; i++)
    {
      const SomnoEventChange *change = &g_array_index (edit->events, SomnoEventChange, i);

      if (change->before.id == 0)
        g_array_append_val (ids, change->after.id);
    }

  return ids;
}

/* The events of an edit that fails get an id that no event has, so what builds on them fails. */
static void
note_new_ids (SomnoOpenStudy *self, Request *request, gboolean fits)
{
  g_autoptr (GArray) before = g_steal_pointer (&request->added_ids);

  request->added_ids = list_added_ids (request->data);
  for (guint i = 0; i < MIN (before->len, request->added_ids->len); i++)
    {
      gint64 id = fits ? g_array_index (request->added_ids, gint64, i) : -1;

      g_hash_table_insert (self->new_ids, g_memdup2 (&g_array_index (before, gint64, i), sizeof id),
                           g_memdup2 (&id, sizeof id));
    }
}

gint64
somno_open_study_follow_event (SomnoOpenStudy *self, gint64 event_id)
{
  const gint64 *id = g_hash_table_lookup (self->new_ids, &event_id);

  return id != NULL ? *id : event_id;
}

static void
add_to_draft (SomnoOpenStudy *self, const SomnoEdit *edit)
{
  if (self->draft == NULL)
    self->draft = somno_scoring_copy (self->scoring);
  somno_edit_apply (edit, self->draft);
}

/* An edit that no longer fits stays in the queue, where the library refuses it in its turn. */
static void
refit_edit (gpointer data, gpointer user_data)
{
  SomnoOpenStudy *self = user_data;
  Request *request = data;
  SomnoEdit *edit = request->data;
  gboolean fits;

  if (request->kind != KIND_EDIT)
    return;

  for (guint i = 0; i < edit->events->len; i++)
    {
      SomnoEventChange *change = &g_array_index (edit->events, SomnoEventChange, i);

      change->before.id = somno_open_study_follow_event (self, change->before.id);
      if (change->before.id != 0 && change->after.id != 0)
        change->after.id = change->before.id;
    }

  fits = somno_edit_rebase (edit, somno_open_study_get_draft (self), FALSE);
  note_new_ids (self, request, fits);
  if (fits)
    add_to_draft (self, edit);
}

static void
set_waiting (SomnoOpenStudy *self, gboolean waiting)
{
  if (self->waiting == waiting)
    return;

  self->waiting = waiting;
  g_object_notify (G_OBJECT (self), "waiting");
}

static gboolean
on_waited (gpointer user_data)
{
  SomnoOpenStudy *self = user_data;

  self->waiting_timer = 0;
  set_waiting (self, TRUE);
  return G_SOURCE_REMOVE;
}

/* Counts @request in or out. */
static void
count (SomnoOpenStudy *self, const Request *request, int change)
{
  GObject *object = G_OBJECT (self);

  if (request->kind == KIND_POLL)
    return;

  self->n_saving += change;
  self->n_edits += request->kind == KIND_EDIT ? change : 0;
  self->n_steps += request->kind == KIND_STEP ? change : 0;

  if (change < 0)
    {
      g_clear_handle_id (&self->waiting_timer, g_source_remove);
      set_waiting (self, FALSE);
    }
  if (self->n_saving > 0 && self->waiting_timer == 0 && !self->waiting)
    self->waiting_timer = g_timeout_add (WAITING_AFTER_MS, on_waited, self);

  g_object_notify (object, "can-undo");
  g_object_notify (object, "can-redo");
  if (self->n_saving == (change > 0 ? 1 : 0))
    g_object_notify (object, "saving");
  if (request->kind == KIND_STEP && self->n_steps == (change > 0 ? 1 : 0))
    g_object_notify (object, "stepping");
}

static void
announce_failure (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (SOMNO_OPEN_STUDY (source), result, &error))
    g_signal_emit_by_name (source, "failed", error);
}

GTask *
somno_open_study_new_task (SomnoOpenStudy *self, GAsyncReadyCallback callback, gpointer user_data)
{
  return g_task_new (self, NULL, callback != NULL ? callback : announce_failure, user_data);
}

void
somno_open_study_return (GTask *task, const GError *error)
{
  if (error != NULL)
    g_task_return_error (task, g_error_copy (error));
  else
    g_task_return_pointer (task, NULL, NULL);
}

static void
answer (Request *request)
{
  if (request->error != NULL && request->kind == KIND_EDIT)
    {
      g_autofree char *what = somno_edit_describe (request->data);

      g_prefix_error (&request->error, "%s\n", what);
    }

  if (request->error != NULL)
    g_task_return_error (request->task, g_steal_pointer (&request->error));
  else
    g_task_return_pointer (request->task, request->result, request->call->free_result);
}

static void start_first (SomnoOpenStudy *self);

static void
on_request_done (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoOpenStudy *self = SOMNO_OPEN_STUDY (source);
  Request *request = g_queue_pop_head (&self->requests);
  gboolean changed = is_news (self, request);

  take_reading (self, &request->reading);
  g_clear_pointer (&self->draft, somno_scoring_free);
  if (request->kind == KIND_EDIT)
    note_new_ids (self, request, request->error == NULL);
  g_queue_foreach (&self->requests, refit_edit, self);
  if (self->requests.length > 0)
    start_first (self);

  if (changed || request->error != NULL)
    g_signal_emit_by_name (self, "changed");
  g_hash_table_remove_all (self->new_ids);

  /* A file that is too short may come right again. */
  if (request->kind == KIND_POLL && (request->unreadable == NULL) != (self->unreadable == NULL))
    {
      g_free (self->unreadable);
      self->unreadable =
          request->unreadable != NULL ? g_utf8_make_valid (request->unreadable->message, -1) : NULL;
      g_object_notify (G_OBJECT (self), "unreadable");
    }

  if (request->withheld != NULL)
    g_signal_emit_by_name (self, "withheld", request->withheld);

  /* Whoever waits for the count to fall finds that the answer has been acted on. */
  answer (request);
  count (self, request, -1);
  free_request (request);
}

static void
start_first (SomnoOpenStudy *self)
{
  static const SomnoTaskFuncs funcs = { run_request };

  g_set_object (&self->stored->recording, self->recording);
  somno_task_queue (self->library, &funcs, self, g_queue_peek_head (&self->requests), NULL,
                    on_request_done, NULL);
}

static void
enqueue (SomnoOpenStudy *self, Kind kind, const SomnoStudyCall *call, gpointer data,
         GAsyncReadyCallback callback, gpointer user_data)
{
  Request *request = g_new (Request, 1);

  *request = (Request){
    .study = self,
    .kind = kind,
    .call = call,
    .data = data,
    .actor = self->actor,
    .task = somno_open_study_new_task (self, callback, user_data),
    .added_ids = kind == KIND_EDIT ? list_added_ids (data) : NULL,
  };

  if (kind == KIND_EDIT)
    request->protocol = somno_open_study_get_protocol (self);

  g_queue_push_tail (&self->requests, request);
  if (self->requests.length == 1)
    start_first (self);
  count (self, request, 1);
}

void
somno_open_study_call_async (SomnoOpenStudy *self, const SomnoStudyCall *call, gpointer data,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  enqueue (self, KIND_CALL, call, data, callback, user_data);
}

gpointer
somno_open_study_call_finish (SomnoOpenStudy *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail (g_task_is_valid (result, self), NULL);

  return g_task_propagate_pointer (G_TASK (result), error);
}

gboolean
somno_open_study_finish (SomnoOpenStudy *self, GAsyncResult *result, GError **error)
{
  g_return_val_if_fail (g_task_is_valid (result, self), FALSE);

  return !g_task_had_error (G_TASK (result)) || g_task_propagate_boolean (G_TASK (result), error);
}

static gpointer
commit (const SomnoStudyAccess *access, gpointer edit, GError **error)
{
  somno_library_commit (access->library, access->actor, access->clinical, edit, error);
  return NULL;
}

void
somno_open_study_commit_async (SomnoOpenStudy *self, SomnoEdit *edit, GAsyncReadyCallback callback,
                               gpointer user_data)
{
  static const SomnoStudyCall call = { commit, (GDestroyNotify) somno_edit_free, NULL, TRUE };
  gboolean is_empty = somno_edit_is_empty (edit);

  if (!is_empty)
    add_to_draft (self, edit);
  enqueue (self, is_empty ? KIND_CALL : KIND_EDIT, &call, edit, callback, user_data);
}

static gpointer
step (const SomnoStudyAccess *access, gpointer action, GError **error)
{
  return somno_library_step (access->library, access->actor, access->clinical,
                             GPOINTER_TO_INT (action), error);
}

void
somno_open_study_step_async (SomnoOpenStudy *self, SomnoLogAction action,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { step, NULL, (GDestroyNotify) somno_edit_free, TRUE };

  enqueue (self, KIND_STEP, &call, GINT_TO_POINTER (action), callback, user_data);
}

SomnoEdit *
somno_open_study_step_finish (SomnoOpenStudy *self, GAsyncResult *result, GError **error)
{
  return somno_open_study_call_finish (self, result, error);
}

typedef struct
{
  SomnoOpenStudy *study; /* kept by the request */
  gboolean has_moved;
  SomnoTime position;
  gboolean is_closing;
} Look;

/* The opening is logged here, so that the first page waits for no writer. A failure costs the user
 * nothing that they entered, so it is not reported, and the visit is tried again at the next look.
 */
static gpointer
look (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const Look *what = data;
  gint64 *visited = &what->study->visited;
  gint64 now = g_get_monotonic_time ();

  if ((*visited == 0 || now - *visited > SOMNO_VISIT_INTERVAL_S * G_TIME_SPAN_SECOND)
      && somno_library_visit (access->library, access->actor, access->study_id,
                              *visited == 0 ? SOMNO_VISIT_OPEN : SOMNO_VISIT_STAY, NULL))
    *visited = now;
  if (what->has_moved)
    somno_library_set_position (access->library, access->actor, access->study_id, what->position,
                                NULL);
  if (what->is_closing)
    somno_library_visit (access->library, access->actor, access->study_id, SOMNO_VISIT_CLOSE, NULL);
  return NULL;
}

static void
look_in (SomnoOpenStudy *self, Kind kind, GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { look, g_free };
  Look what = { self, self->position != self->saved_position, self->position,
                self->poll_timer == 0 };

  self->saved_position = self->position;
  enqueue (self, kind, &call, g_memdup2 (&what, sizeof what), callback, user_data);
}

void
somno_open_study_poll (SomnoOpenStudy *self)
{
  if (self->requests.length == 0)
    look_in (self, KIND_POLL, NULL, NULL);
}

void
somno_open_study_refresh_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                gpointer user_data)
{
  look_in (self, KIND_REFRESH, callback, user_data);
}

void
somno_open_study_close_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                              gpointer user_data)
{
  g_clear_handle_id (&self->poll_timer, g_source_remove);
  somno_open_study_stop_analysing (self);
  look_in (self, KIND_POLL, callback, user_data);
}
