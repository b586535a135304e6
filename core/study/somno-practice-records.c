#include "core/study/somno-practice-records.h"

#include <glib/gi18n.h>
#include <math.h>

#include "core/base/somno-task.h"
#include "core/library/somno-assignments.h"
#include "core/library/somno-blinding.h"
#include "core/library/somno-practice-history.h"
#include "core/practice/somno-exam.h"
#include "core/study/somno-demo-study.h"

G_DEFINE_BOXED_TYPE (SomnoPracticeRecords, somno_practice_records, (g_rc_box_acquire),
                     somno_practice_records_unref)

/* Each task uses the members that it needs. The queue keeps the library. */
typedef struct
{
  SomnoLibrary *library;
  SomnoActor actor;
  const char *trainee;
  SomnoPracticeMode mode;
  gint64 study_id;
  gint64 practice_id;
  guint miss;
  gboolean for_supervisor;
  double pass_mark_pct;
  gint64 assignment_id;
  guint first_epoch;
  const char *due_date;
} Request;

static void
free_request (gpointer data)
{
  g_free ((char *) ((Request *) data)->trainee);
  g_free ((char *) ((Request *) data)->due_date);
  g_free (data);
}

static void
queue (gpointer (*run) (gpointer, const SomnoProgress *, GError **), GDestroyNotify free_result,
       Request request, GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  request.trainee = g_strdup (request.trainee);
  request.due_date = g_strdup (request.due_date);
  somno_task_queue (request.library, &(SomnoTaskFuncs){ run, free_request, free_result }, NULL,
                    g_memdup2 (&request, sizeof request), cancellable, callback, user_data);
}

static void
clear_records (gpointer data)
{
  SomnoPracticeRecords *self = data;

  g_strfreev (self->trainees);
  g_clear_pointer (&self->assignments, g_array_unref);
  g_clear_pointer (&self->histories, g_ptr_array_unref);
}

void
somno_practice_records_unref (SomnoPracticeRecords *self)
{
  g_rc_box_release_full (self, clear_records);
}

static gpointer
load_records (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (SomnoPracticeRecords) self = g_rc_box_new0 (SomnoPracticeRecords);
  GPtrArray *history;

  self->pass_mark_pct = somno_library_get_pass_mark_pct (request->library, error);
  if (isnan (self->pass_mark_pct)
      || (self->assignments = somno_library_list_assignments (request->library, error)) == NULL)
    return NULL;

  if (request->trainee == NULL)
    self->histories = somno_library_load_histories (request->library, &self->trainees, error);
  else if ((history = somno_library_load_history (request->library, request->trainee, error))
           != NULL)
    {
      self->trainees = g_strdupv ((char *[]){ (char *) request->trainee, NULL });
      self->histories = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);
      g_ptr_array_add (self->histories, history);
    }

  return self->histories != NULL ? g_steal_pointer (&self) : NULL;
}

void
somno_practice_records_load_async (SomnoLibrary *library, const char *trainee,
                                   GCancellable *cancellable, GAsyncReadyCallback callback,
                                   gpointer user_data)
{
  queue (load_records, (GDestroyNotify) somno_practice_records_unref,
         (Request){ library, .trainee = trainee }, cancellable, callback, user_data);
}

SomnoPracticeRecords *
somno_practice_records_load_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
add_demo (gpointer data, const SomnoProgress *progress, GError **error)
{
  Request *request = data;

  request->study_id =
      somno_library_add_demo (request->library, request->actor, NULL, progress, error);
  return NULL;
}

void
somno_practice_add_demo_async (SomnoLibrary *library, SomnoActor actor, GCancellable *cancellable,
                               SomnoProgressFunc progressed, GAsyncReadyCallback callback,
                               gpointer user_data)
{
  static const SomnoTaskFuncs funcs = { add_demo, free_request, NULL };
  Request request = { library, actor };

  somno_task_run_with_progress (&funcs, library, g_memdup2 (&request, sizeof request), cancellable,
                                progressed, callback, user_data);
}

gint64
somno_practice_add_demo_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish_boolean (result, error)
             ? ((Request *) somno_task_get_data (result))->study_id
             : 0;
}

static const SomnoAssignment *
find_assignment (const SomnoPracticeRecords *records, gint64 id, GError **error)
{
  for (guint i = 0; i < records->assignments->len; i++)
    {
      const SomnoAssignment *assignment = &g_array_index (records->assignments, SomnoAssignment, i);

      if (assignment->id == id
          && somno_assignment_find_attempt (assignment, records->histories->pdata[0]) == NULL)
        return assignment;
    }

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                       _ ("This exam was withdrawn, or you have had your attempt at it."));
  return NULL;
}

static gpointer
begin (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (SomnoPracticeRecords) records = load_records (data, progress, error);
  const GPtrArray *history = records != NULL ? records->histories->pdata[0] : NULL;
  const SomnoAssignment *assignment = NULL;
  g_autoptr (SomnoPracticeNight) night = NULL;
  g_autoptr (SomnoPractice) practice = NULL;
  gint64 study_id = request->study_id;
  guint start;

  if (history == NULL
      || (request->assignment_id != 0
          && (assignment = find_assignment (records, request->assignment_id, error)) == NULL))
    return NULL;

  if (assignment != NULL)
    study_id = assignment->study_id;
  else if (!somno_assignments_allow_study (records->assignments, history, study_id,
                                           g_get_real_time () / G_USEC_PER_SEC, error))
    return NULL;
  if (!somno_exam_allows_beginning (history, request->mode, study_id, error)
      || (night = somno_practice_night_load (request->library, study_id, error)) == NULL)
    return NULL;

  start = somno_practice_night_get_lesson_start (night, history);
  practice = somno_practice_night_begin (night, request->mode, request->trainee, history,
                                         records->pass_mark_pct, assignment, error);
  if (practice == NULL || !somno_progress_report (progress, 1, error)
      || (practice->mode == SOMNO_PRACTICE_EXAM
          && !somno_library_save_practice (request->library, request->actor, practice, error)))
    return NULL;

  return somno_practice_session_new (request->library, request->actor, g_steal_pointer (&night),
                                     g_steal_pointer (&practice), start);
}

void
somno_practice_begin_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                            SomnoPracticeMode mode, gint64 study_id, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data)
{
  queue (begin, g_object_unref, (Request){ library, actor, trainee, mode, study_id }, cancellable,
         callback, user_data);
}

void
somno_practice_take_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                           gint64 assignment_id, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data)
{
  queue (begin, g_object_unref,
         (Request){ library, actor, trainee, SOMNO_PRACTICE_EXAM, .assignment_id = assignment_id },
         cancellable, callback, user_data);
}

/* Returns: (transfer full) (nullable): the trainee's, if there is one */
static SomnoPractice *
load_paused_exam (const Request *request, GError **error)
{
  g_autoptr (GPtrArray) history =
      somno_library_load_history (request->library, request->trainee, error);
  const SomnoPractice *exam = history != NULL ? somno_exam_find_paused (history) : NULL;

  return exam != NULL ? somno_practice_copy (exam) : NULL;
}

static gpointer
load_result (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (GPtrArray) history =
      somno_library_load_history (request->library, request->trainee, error);

  if (history == NULL)
    return NULL;

  for (guint i = 0; i < history->len; i++)
    {
      SomnoPractice *practice = history->pdata[i];

      if (practice->id != request->practice_id || !somno_practice_is_disclosed (practice))
        continue;
      if ((!request->for_supervisor
           && !somno_exam_allows_study (history, practice->study_id, error))
          || !somno_library_require_no_exam (request->library, practice->study_id, error))
        return NULL;

      /* A lesson or drill that was cut off can only be reviewed. */
      practice->finished_s = MAX (practice->finished_s, practice->started_s);
      return g_ptr_array_steal_index (history, i);
    }

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                       _ ("This practice was ended in another window."));
  return NULL;
}

void
somno_practice_load_result_async (SomnoLibrary *library, const char *trainee, gint64 id,
                                  gboolean for_supervisor, GCancellable *cancellable,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue (
      load_result, (GDestroyNotify) somno_practice_free,
      (Request){ library, .trainee = trainee, .practice_id = id, .for_supervisor = for_supervisor },
      cancellable, callback, user_data);
}

SomnoPractice *
somno_practice_load_result_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
open_stored (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (SomnoPractice) practice = request->mode == SOMNO_PRACTICE_EXAM
                                           ? load_paused_exam (request, error)
                                           : load_result (data, progress, error);
  SomnoPracticeNight *night = NULL;

  if (practice != NULL)
    night = practice->finished_s == 0
                ? somno_practice_night_load_blind (request->library, practice->study_id, error)
                : somno_practice_night_load (request->library, practice->study_id, error);

  /* Saving closes the night on this computer too, wherever the exam was begun. */
  if (night != NULL && practice->finished_s == 0
      && !somno_library_save_practice (request->library, request->actor, practice, error))
    g_clear_pointer (&night, somno_practice_night_free);

  return night != NULL ? somno_practice_session_new (request->library, request->actor, night,
                                                     g_steal_pointer (&practice), request->miss)
                       : NULL;
}

void
somno_practice_resume_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                             GCancellable *cancellable, GAsyncReadyCallback callback,
                             gpointer user_data)
{
  queue (open_stored, g_object_unref, (Request){ library, actor, trainee, SOMNO_PRACTICE_EXAM },
         cancellable, callback, user_data);
}

void
somno_practice_review_async (SomnoLibrary *library, const char *trainee, gint64 id, guint miss,
                             GCancellable *cancellable, GAsyncReadyCallback callback,
                             gpointer user_data)
{
  queue (open_stored, g_object_unref,
         (Request){ library, .trainee = trainee, .practice_id = id, .miss = miss }, cancellable,
         callback, user_data);
}

SomnoPracticeSession *
somno_practice_open_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
discard_exam (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_autoptr (SomnoPractice) exam = load_paused_exam (request, error);

  if (exam != NULL)
    somno_library_discard_practice (request->library, request->actor, exam->id, error);
  return NULL;
}

void
somno_practice_discard_exam_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                                   GCancellable *cancellable, GAsyncReadyCallback callback,
                                   gpointer user_data)
{
  queue (discard_exam, NULL, (Request){ library, actor, trainee }, cancellable, callback,
         user_data);
}

static gpointer
set_pass_mark (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;

  somno_library_set_pass_mark_pct (request->library, request->actor, request->pass_mark_pct, error);
  return NULL;
}

void
somno_practice_set_pass_mark_async (SomnoLibrary *library, SomnoActor actor, double pass_mark_pct,
                                    GCancellable *cancellable, GAsyncReadyCallback callback,
                                    gpointer user_data)
{
  queue (set_pass_mark, NULL, (Request){ library, actor, .pass_mark_pct = pass_mark_pct },
         cancellable, callback, user_data);
}

static gpointer
assign (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;

  somno_library_assign_exam (request->library, request->actor, request->study_id,
                             request->first_epoch, request->due_date, error);
  return NULL;
}

void
somno_practice_assign_async (SomnoLibrary *library, SomnoActor actor, gint64 study_id,
                             guint first_epoch, const char *due_date, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
  queue (assign, NULL,
         (Request){ library, actor, .study_id = study_id, .first_epoch = first_epoch,
                    .due_date = due_date },
         cancellable, callback, user_data);
}

static gpointer
withdraw (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;

  somno_library_withdraw_exam (request->library, request->actor, request->assignment_id, error);
  return NULL;
}

void
somno_practice_withdraw_async (SomnoLibrary *library, SomnoActor actor, gint64 assignment_id,
                               GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data)
{
  queue (withdraw, NULL, (Request){ library, actor, .assignment_id = assignment_id }, cancellable,
         callback, user_data);
}
