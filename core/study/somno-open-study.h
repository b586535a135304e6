#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-stored-scoring.h"
#include "core/study/somno-analyser.h"

G_BEGIN_DECLS

/* A study that someone has open. It belongs to the main context in which it was opened, and never
 * waits for the library there: requests are carried out on another thread, one at a time and in
 * order, and what they did is shown once it is committed. They cannot be cancelled, wait as long as
 * another writer holds the library, and keep the study alive. What other windows and programs do
 * is taken in within a second or so.
 *
 * Properties, all read-only:
 *
 * "recording" (SomnoRecording)
 * "unreadable" (string): why that can no longer be read, or %NULL
 * "can-undo", "can-redo" (boolean): also while a request that will make it so is under way
 * "saving" (boolean): a request is under way
 * "waiting" (boolean): and has been for long enough to say so
 * "stepping" (boolean): an undo or a redo is under way, so the draft is not what is to come
 * "analysing" (guint): the #SomnoAnalysisParts being worked out, or 0
 * "progress" (double): of those
 * "unstaged" (string): why the last analysis proposed no stages, or %NULL
 *
 * Signals:
 *
 * "changed" (): the clinical scoring, the study's details or its other scorings
 * "failed" (const GError *): a request that was given no callback
 * "withheld" (const GError *): its user has begun an exam on it, and must no longer see it
 * "analysis-failed" (const GError *): likewise an analysis */
#define SOMNO_TYPE_OPEN_STUDY (somno_open_study_get_type ())
G_DECLARE_FINAL_TYPE (SomnoOpenStudy, somno_open_study, SOMNO, OPEN_STUDY, GObject)

/**
 * somno_open_study_new_async:
 * @path: (nullable): a recording, which joins the library if it is new; %NULL opens @study_id
 */
void somno_open_study_new_async (SomnoLibrary *library, const char *path, gint64 study_id,
                                 SomnoActor actor, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);

/* Returns: (transfer full) (nullable): the study */
SomnoOpenStudy *somno_open_study_new_finish (GAsyncResult *result, GError **error);

/* These two stay the same, and what the scoring holds follows the library. */
SomnoLibrary *somno_open_study_get_library (SomnoOpenStudy *self);
const SomnoScoring *somno_open_study_get_scoring (SomnoOpenStudy *self);

/* These are valid until the main context next runs. */
const SomnoStudy *somno_open_study_get_details (SomnoOpenStudy *self);
SomnoRecording *somno_open_study_get_recording (SomnoOpenStudy *self);

/* Likewise: the scoring as it will be once the edits under way are committed. Build edits against
 * this, and never show it. */
const SomnoScoring *somno_open_study_get_draft (SomnoOpenStudy *self);

/* Both follow from the scoring as it is committed, and are quick. @trends is nullable. */
SomnoProtocol somno_open_study_get_protocol (SomnoOpenStudy *self);
SomnoNightIndices somno_open_study_compute_indices (SomnoOpenStudy *self,
                                                    const SomnoTrends *trends);

/* An event of the draft gets another id when others are added before it is committed.
 * Returns: during "changed", the id that the event @event_id has from now on */
gint64 somno_open_study_follow_event (SomnoOpenStudy *self, gint64 event_id);

gboolean somno_open_study_can_step (SomnoOpenStudy *self, SomnoLogAction action);
gboolean somno_open_study_is_saving (SomnoOpenStudy *self);
gboolean somno_open_study_is_stepping (SomnoOpenStudy *self);

/* Who makes the requests from now on. */
void somno_open_study_set_actor (SomnoOpenStudy *self, SomnoActor actor);

/* Where the study is being viewed. It is saved by and by. */
void somno_open_study_set_position (SomnoOpenStudy *self, SomnoTime position);

/* Stops analysing and following the library, and saves the position after what is under way. */
void somno_open_study_close_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                   gpointer user_data);

/* Requests. Each calls back after its "changed", and @callback may be %NULL. */

/* Finishes any request that has no _finish of its own. */
gboolean somno_open_study_finish (SomnoOpenStudy *self, GAsyncResult *result, GError **error);

/* @edit: (transfer full): built against the draft */
void somno_open_study_commit_async (SomnoOpenStudy *self, SomnoEdit *edit,
                                    GAsyncReadyCallback callback, gpointer user_data);

/* Puts a copy of @proposal in place of the earlier proposals within @scope. */
void somno_open_study_merge_async (SomnoOpenStudy *self, const SomnoScoring *proposal,
                                   SomnoEditScope scope, GAsyncReadyCallback callback,
                                   gpointer user_data);

/* Undoes or redoes. */
void somno_open_study_step_async (SomnoOpenStudy *self, SomnoLogAction action,
                                  GAsyncReadyCallback callback, gpointer user_data);

/* Returns: (transfer full) (nullable): the edit as it was first made; %NULL without an error when
 *   there was none */
SomnoEdit *somno_open_study_step_finish (SomnoOpenStudy *self, GAsyncResult *result,
                                         GError **error);

void somno_open_study_set_text_async (SomnoOpenStudy *self, SomnoStudyText which, const char *text,
                                      GAsyncReadyCallback callback, gpointer user_data);
void somno_open_study_set_patient_async (SomnoOpenStudy *self, const SomnoPatient *patient,
                                         GAsyncReadyCallback callback, gpointer user_data);

/* Corrects a channel's role and unit, for this study and later ones with the same channels. The
 * study is then analysed again. */
void somno_open_study_correct_channel_async (SomnoOpenStudy *self,
                                             const SomnoChannelOverride *override,
                                             GAsyncReadyCallback callback, gpointer user_data);

/* Reads the study again, and emits "changed" whatever it finds. */
void somno_open_study_refresh_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                     gpointer user_data);

/* What a request has to work with on the other thread. */
typedef struct
{
  SomnoLibrary *library;
  SomnoActor actor;
  gint64 study_id;
  SomnoStoredScoring *clinical;
} SomnoStudyAccess;

typedef struct
{
  /* Returns the result, which may be %NULL, or sets @error. */
  gpointer (*run) (const SomnoStudyAccess *access, gpointer data, GError **error);
  GDestroyNotify free_data;   /* nullable */
  GDestroyNotify free_result; /* nullable */
  gboolean is_atomic;         /* a failure changes nothing, so it is tried again while busy */
} SomnoStudyCall;

/* Any other use of the library, in its turn. "changed" follows if it wrote anything. */
void somno_open_study_call_async (SomnoOpenStudy *self, const SomnoStudyCall *call, gpointer data,
                                  GAsyncReadyCallback callback, gpointer user_data);

/* Returns: (transfer full): what the call's run returned */
gpointer somno_open_study_call_finish (SomnoOpenStudy *self, GAsyncResult *result, GError **error);

/* Takes @recording, a longer version of the study's own. */
void somno_open_study_extend (SomnoOpenStudy *self, SomnoRecording *recording);

/* What has yet to be proposed. Nothing is, in a study that was imported, finished or signed. */
SomnoAnalysisParts somno_open_study_get_missing_parts (SomnoOpenStudy *self);

/* Proposes @parts with the lab's analyser, the stages first, in place of an analysis that is under
 * way. One that is stopped or replaced ends with %G_IO_ERROR_CANCELLED. */
void somno_open_study_analyse_async (SomnoOpenStudy *self, SomnoAnalysisParts parts,
                                     GAsyncReadyCallback callback, gpointer user_data);
void somno_open_study_stop_analysing (SomnoOpenStudy *self);

G_END_DECLS
