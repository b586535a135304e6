#pragma once

#include "core/library/somno-practice-night.h"
#include "core/model/somno-explanation.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* A practice being done, or a finished one being reviewed: where the trainee is, what may be shown
 * there, and how long they take. Every answer is stored as it is given, through the library's
 * queue. Signals:
 *
 * "changed" (): the place, an answer or the selection
 * "failed" (const GError *): it could not be stored; the next answer tries again
 * "ended" (): it is finished or paused, or its review is over; it takes no more answers */
#define SOMNO_TYPE_PRACTICE_SESSION (somno_practice_session_get_type ())
G_DECLARE_FINAL_TYPE (SomnoPracticeSession, somno_practice_session, SOMNO, PRACTICE_SESSION,
                      GObject)

/* Takes @night and @practice. A finished practice is reviewed, and @start is then the index of a
 * miss; for a lesson it is an epoch. */
SomnoPracticeSession *somno_practice_session_new (SomnoLibrary *library, SomnoActor actor,
                                                  SomnoPracticeNight *night,
                                                  SomnoPractice *practice, guint start);

SomnoLibrary *somno_practice_session_get_library (SomnoPracticeSession *self);
const SomnoPracticeNight *somno_practice_session_get_night (SomnoPracticeSession *self);
const SomnoPractice *somno_practice_session_get_practice (SomnoPracticeSession *self);
SomnoViewState *somno_practice_session_get_view_state (SomnoPracticeSession *self);

/* The onset of the view state's epoch 0. */
SomnoTime somno_practice_session_get_origin (SomnoPracticeSession *self);

/* Whether it is an exam under way, in which nothing of the reference or a model may be shown. */
gboolean somno_practice_session_is_blind (SomnoPracticeSession *self);

/* Returns: (nullable): the question about the current epoch; a lesson has none until answered */
const SomnoQuestion *somno_practice_session_get_question (SomnoPracticeSession *self);

/* Whether the right answer to that question may be shown. */
gboolean somno_practice_session_is_revealed (SomnoPracticeSession *self);

/* Whether @explanation (nullable) is of that right answer, and so fit to learn from. */
gboolean somno_practice_session_trusts (SomnoPracticeSession *self,
                                        const SomnoExplanation *explanation);

/* Returns: (nullable): in a review, the miss that was last gone to, and its place among them */
const SomnoMiss *somno_practice_session_get_miss (SomnoPracticeSession *self, guint *index,
                                                  guint *n_misses);

/* The types of event that can be marked at the moment. */
SomnoEventTypes somno_practice_session_get_open_types (SomnoPracticeSession *self);

/* Stages the current epoch. An exam moves on, and lets the answer be changed; the others do not. */
void somno_practice_session_answer (SomnoPracticeSession *self, SomnoStage stage);

/* Checks a page of events, or goes to the next question, unanswered epoch or miss; past the last
 * one a drill or a review ends. Only a review and an exam go back, for a negative @direction. */
void somno_practice_session_advance (SomnoPracticeSession *self, int direction);

/* Marks an event and selects it; %FALSE when no such event is asked for there. */
gboolean somno_practice_session_mark (SomnoPracticeSession *self, SomnoEventType type,
                                      SomnoSpan span, const char *channel);

/* Returns: (nullable): the trainee's selected event, while it can be changed */
const SomnoEvent *somno_practice_session_get_selected (SomnoPracticeSession *self);

/* Gives one of the trainee's events another type or span; an empty span removes it. */
void somno_practice_session_change_mark (SomnoPracticeSession *self, gint64 id, SomnoEventType type,
                                         SomnoSpan span);

/* Retypes the selected event if it is of @type's family, and else marks one in the current epoch.
 */
void somno_practice_session_mark_here (SomnoPracticeSession *self, SomnoEventType type);

/* Goes round the trainee's events on the lower page. */
void somno_practice_session_select_next (SomnoPracticeSession *self, int direction);

/* Moves the ends of the selected event, which keeps a least length. */
void somno_practice_session_reshape (SomnoPracticeSession *self, SomnoTime start_by,
                                     SomnoTime end_by);
void somno_practice_session_remove_selected (SomnoPracticeSession *self);

gboolean somno_practice_session_can_hand_in (SomnoPracticeSession *self);

/* Hands in an exam whose epochs all have a stage. It stays open if that cannot be stored. */
void somno_practice_session_hand_in (SomnoPracticeSession *self);

/* Pauses an exam, and ends anything else. */
void somno_practice_session_leave (SomnoPracticeSession *self);

G_END_DECLS
