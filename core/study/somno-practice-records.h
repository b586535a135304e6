/* What trainees and supervisors ask of the library. All but the demo night goes through its queue,
 * and so sees every answer that was given before. */

#pragma once

#include "core/base/somno-progress.h"
#include "core/study/somno-practice-session.h"

G_BEGIN_DECLS

typedef struct
{
  double pass_mark_pct;
  GStrv trainees;
  GPtrArray *histories; /* for each trainee, an array of SomnoPractice with the oldest first */
  GArray *assignments;  /* SomnoAssignment, the latest first */
} SomnoPracticeRecords;

/* Reference-counted. */
#define SOMNO_TYPE_PRACTICE_RECORDS (somno_practice_records_get_type ())
GType somno_practice_records_get_type (void);
void somno_practice_records_unref (SomnoPracticeRecords *self);

/* Of @trainee alone, or with %NULL of everyone who has practised. */
void somno_practice_records_load_async (SomnoLibrary *library, const char *trainee,
                                        GCancellable *cancellable, GAsyncReadyCallback callback,
                                        gpointer user_data);
SomnoPracticeRecords *somno_practice_records_load_finish (GAsyncResult *result, GError **error);

/* somno_library_add_demo() on a thread of its own. */
void somno_practice_add_demo_async (SomnoLibrary *library, SomnoActor actor,
                                    GCancellable *cancellable, SomnoProgressFunc progressed,
                                    GAsyncReadyCallback callback, gpointer user_data);
gint64 somno_practice_add_demo_finish (GAsyncResult *result, GError **error);

/* A new exam is on record before it begins. */
void somno_practice_begin_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                                 SomnoPracticeMode mode, gint64 study_id, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);

/* Likewise the exam of an assignment, at which the trainee has one attempt. */
void somno_practice_take_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                                gint64 assignment_id, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data);

/* Opens the paused exam. */
void somno_practice_resume_async (SomnoLibrary *library, SomnoActor actor, const char *trainee,
                                  GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);

/* Opens the practice @id as it is stored, at its miss number @miss. */
void somno_practice_review_async (SomnoLibrary *library, const char *trainee, gint64 id, guint miss,
                                  GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);

/* For those four. Returns: (transfer full): %NULL without an error when no exam is paused */
SomnoPracticeSession *somno_practice_open_finish (GAsyncResult *result, GError **error);

/* Only a supervisor gets a result from the night of the trainee's paused exam, and nobody from that
 * of their own. */
void somno_practice_load_result_async (SomnoLibrary *library, const char *trainee, gint64 id,
                                       gboolean for_supervisor, GCancellable *cancellable,
                                       GAsyncReadyCallback callback, gpointer user_data);
SomnoPractice *somno_practice_load_result_finish (GAsyncResult *result, GError **error);

/* These are written even if they are cancelled, and end with somno_library_write_finish(). */
void somno_practice_discard_exam_async (SomnoLibrary *library, SomnoActor actor,
                                        const char *trainee, GCancellable *cancellable,
                                        GAsyncReadyCallback callback, gpointer user_data);
void somno_practice_set_pass_mark_async (SomnoLibrary *library, SomnoActor actor,
                                         double pass_mark_pct, GCancellable *cancellable,
                                         GAsyncReadyCallback callback, gpointer user_data);
void somno_practice_assign_async (SomnoLibrary *library, SomnoActor actor, gint64 study_id,
                                  guint first_epoch, const char *due_date,
                                  GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);
void somno_practice_withdraw_async (SomnoLibrary *library, SomnoActor actor, gint64 assignment_id,
                                    GCancellable *cancellable, GAsyncReadyCallback callback,
                                    gpointer user_data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPracticeRecords, somno_practice_records_unref)

G_END_DECLS
