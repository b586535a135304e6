#pragma once

#include "core/indices/somno-indices.h"
#include "core/study/somno-review-session.h"
#include "ui/study/somno-findings.h"

G_BEGIN_DECLS

/* How a window shows an open study: the place in it, the montage and the findings, shared by the
 * pages. Letting go of it closes the study. Signals:
 *
 * "changed" () and "failed" (const GError *): the study's, once the view state has followed
 * "signals-changed" (): the montage or the recording
 * "stepped" (const char *): what was undone or redone, in words */
#define SOMNO_TYPE_DOCUMENT (somno_document_get_type ())
G_DECLARE_FINAL_TYPE (SomnoDocument, somno_document, SOMNO, DOCUMENT, GObject)

/* As somno_open_study_new_async(), for this user and with their montage. */
void somno_document_new_async (SomnoLibrary *library, const char *path, gint64 study_id,
                               GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data);

/* Returns: (transfer full) (nullable): the document */
SomnoDocument *somno_document_new_finish (GAsyncResult *result, GError **error);

/* These stay the same. */
SomnoOpenStudy *somno_document_get_open_study (SomnoDocument *self);
SomnoViewState *somno_document_get_view_state (SomnoDocument *self);
SomnoFindings *somno_document_get_findings (SomnoDocument *self);
SomnoReviewSession *somno_document_get_review (SomnoDocument *self);

/* Short for those of the open study. */
SomnoLibrary *somno_document_get_library (SomnoDocument *self);
const SomnoStudy *somno_document_get_study (SomnoDocument *self);
SomnoRecording *somno_document_get_recording (SomnoDocument *self);
const SomnoScoring *somno_document_get_scoring (SomnoDocument *self);
const SomnoScoring *somno_document_get_draft (SomnoDocument *self);
void somno_document_refresh (SomnoDocument *self);

/* Returns: (nullable): the selected event as it is shown, valid until the scoring changes */
const SomnoEvent *somno_document_get_selected (SomnoDocument *self);

/* Selects the event and goes to it. */
void somno_document_show_event (SomnoDocument *self, gint64 event_id);

/* somno_open_study_commit_async(), which also selects the edit's event. The open study is the
 * source of @callback. */
void somno_document_commit_async (SomnoDocument *self, SomnoEdit *edit,
                                  GAsyncReadyCallback callback, gpointer user_data);

/* Likewise, leaving a failure to "failed". */
void somno_document_commit (SomnoDocument *self, SomnoEdit *edit);

/* Undoes or redoes, and then goes to where that happened. */
void somno_document_step (SomnoDocument *self, SomnoLogAction action);

/* What saved montages are filed under among the library's texts. */
#define SOMNO_MONTAGE_TEXT_KIND "montage"

/* It may be replaced before "signals-changed". */
GArray *somno_document_get_montage (SomnoDocument *self);

/* Takes a reference to @montage, which may be the document's own after changes. It stays
 * with the study. */
void somno_document_set_montage (SomnoDocument *self, GArray *montage);

/* Corrects a channel in the study, and its traces in the montage. */
void somno_document_override_channel (SomnoDocument *self, const SomnoChannelOverride *override);

/* The lab's SomnoCustomType, as they were when the study was opened or last set. The array may be
 * replaced before "changed". */
GArray *somno_document_get_custom_types (SomnoDocument *self);

/* Takes a reference to @types. */
void somno_document_set_custom_types (SomnoDocument *self, GArray *types);

/* The study's SomnoVideo; while it has none, those that lie beside its recording, which @are_found
 * tells. Save them after a change. */
GArray *somno_document_get_videos (SomnoDocument *self, gboolean *are_found);
void somno_document_save_videos (SomnoDocument *self);

G_END_DECLS
