#pragma once

#include "core/measure/somno-breathing.h"
#include "core/scoring/somno-checklist.h"
#include "core/study/somno-open-study.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* A person's way through an open study: what each command decides, where it leads next, and which
 * pages have been in view. A command applies to the range of the view state, or else to the
 * selected event, or else to the current epoch.
 *
 * After a decision the session goes to the next doubtful item if the user came by
 * somno_review_session_go(), stays on the page while the user accepts page after page, and
 * otherwise goes to the next undecided event of the same family, or to the next epoch.
 *
 * Signals: "changed" (): the pass, or what has been seen; "told" (const char *): words for the user
 */
#define SOMNO_TYPE_REVIEW_SESSION (somno_review_session_get_type ())
G_DECLARE_FINAL_TYPE (SomnoReviewSession, somno_review_session, SOMNO, REVIEW_SESSION, GObject)

/* Returns: (transfer full): what is doubtful in @scoring */
typedef SomnoReview *(*SomnoReviewFunc) (gpointer user_data, const SomnoScoring *scoring);

/* @seen, what had been in view before, is copied. */
SomnoReviewSession *somno_review_session_new (SomnoOpenStudy *study, SomnoViewState *view_state,
                                              const SomnoSeen *seen);

/* Takes a reference to @montage, which says what each pane can be judged for. */
void somno_review_session_set_montage (SomnoReviewSession *self, GArray *montage);

/* Borrows @breathing, which may be %NULL. With it, new respiratory events are fitted to breaths. */
void somno_review_session_set_breathing (SomnoReviewSession *self, const SomnoBreathing *breathing);

/* Without one, the default confidence decides. */
void somno_review_session_set_review_func (SomnoReviewSession *self, SomnoReviewFunc func,
                                           gpointer user_data);

/* Returns: (transfer full): what is doubtful in @scoring, within the pass */
SomnoReview *somno_review_session_make_review (SomnoReviewSession *self,
                                               const SomnoScoring *scoring);

/* Credits the pages that both panes show now. Every decision does so too. */
void somno_review_session_see_pages (SomnoReviewSession *self);
const SomnoSeen *somno_review_session_get_seen (SomnoReviewSession *self);

/* Stores what has been seen, which otherwise happens within a few seconds. */
void somno_review_session_flush (SomnoReviewSession *self);

SomnoChecklist somno_review_session_get_checklist (SomnoReviewSession *self);

/* The pass that commands keep to; %SOMNO_N_PASSES for all. */
SomnoReviewPass somno_review_session_get_pass (SomnoReviewSession *self);

/* Goes to the first doubtful item of @pass, or else to its first page. */
void somno_review_session_start_pass (SomnoReviewSession *self, SomnoReviewPass pass);

/* The pane in which the pass is judged; @otherwise when there is none. */
SomnoPane somno_review_session_get_pane (SomnoReviewSession *self, SomnoPane otherwise);

/* The families of events that a command on the range covers. */
SomnoEventFamily somno_review_session_get_families (SomnoReviewSession *self);

/* somno_open_study_commit_async(), which also selects the edit's event. */
void somno_review_session_commit_async (SomnoReviewSession *self, SomnoEdit *edit,
                                        GAsyncReadyCallback callback, gpointer user_data);

/* Selects the event, and brings it to the middle of its pane. */
void somno_review_session_show_event (SomnoReviewSession *self, gint64 event_id);

/* Goes to the next doubtful item, or to the one before. */
void somno_review_session_go (SomnoReviewSession *self, gboolean forward);

/* Selects the next event of the pass, or with a negative @direction the one before. */
void somno_review_session_select (SomnoReviewSession *self, int direction, gboolean near_misses);

/* Lets go of the selected event and the range, and stops going page by page. */
void somno_review_session_let_go (SomnoReviewSession *self);

void somno_review_session_stage (SomnoReviewSession *self, SomnoStage stage);
void somno_review_session_accept (SomnoReviewSession *self);
void somno_review_session_accept_epoch (SomnoReviewSession *self);
void somno_review_session_reject (SomnoReviewSession *self);

/* Accepts what the page of @pane shows whole, or completes, and turns that page. */
void somno_review_session_accept_page (SomnoReviewSession *self, SomnoPane pane);
void somno_review_session_accept_rest (SomnoReviewSession *self, SomnoEditScope scope);

/**
 * somno_review_session_mark:
 * @name: (nullable): the lab's name, for %SOMNO_EVENT_CUSTOM
 * @around: where a new event is to be when there is no range, such as the current epoch
 *
 * Gives @type to the events of the range or to the selected one, if they can have it, and
 * otherwise marks a new event.
 */
void somno_review_session_mark (SomnoReviewSession *self, SomnoEventType type, const char *name,
                                SomnoSpan around);

/* Adds a copy of @event, which a person drew. */
void somno_review_session_add (SomnoReviewSession *self, const SomnoEvent *event);

/* Selects as the range the reduction of breathing at @time, if there is one that no event has. */
void somno_review_session_propose_extent (SomnoReviewSession *self, SomnoTime time);

/* Moves the ends of the selected event. */
void somno_review_session_reshape (SomnoReviewSession *self, SomnoTime start_by, SomnoTime end_by);

G_END_DECLS
