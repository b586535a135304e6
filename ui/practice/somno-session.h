#pragma once

#include "core/library/somno-practice-night.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* A practice being done, or a finished one being reviewed: where the trainee is, what may be shown
 * there, and how long they take. Every answer is stored as it is given. Signals:
 *
 * "changed" (): the place, an answer or the selection
 * "failed" (const GError *): it could not be stored; the next answer tries again
 * "ended" (): it is finished or paused, or its review is over */
#define SOMNO_TYPE_SESSION (somno_session_get_type ())
G_DECLARE_FINAL_TYPE (SomnoSession, somno_session, SOMNO, SESSION, GObject)

/* Takes @night and @practice. A finished practice is reviewed, and @start is then the index of a
 * miss; for a lesson it is an epoch. */
SomnoSession *somno_session_new (SomnoLibrary *library, SomnoPracticeNight *night,
                                 SomnoPractice *practice, guint start);

const SomnoPracticeNight *somno_session_get_night (SomnoSession *self);
const SomnoPractice *somno_session_get_practice (SomnoSession *self);
SomnoViewState *somno_session_get_view_state (SomnoSession *self);

/* The onset of the view state's epoch 0. */
SomnoTime somno_session_get_origin (SomnoSession *self);

/* Whether it is an exam under way, in which nothing of the reference or a model may be shown. */
gboolean somno_session_is_blind (SomnoSession *self);

/* Returns: (nullable): the question about the current epoch; a lesson has none until answered */
const SomnoQuestion *somno_session_get_question (SomnoSession *self);

/* Whether the right answer to that question may be shown. */
gboolean somno_session_is_revealed (SomnoSession *self);

/* Returns: (nullable): in a review, the miss that was last gone to, and its place among them */
const SomnoMiss *somno_session_get_miss (SomnoSession *self, guint *index, guint *n_misses);

/* The types of event that can be marked at the moment. */
SomnoEventTypes somno_session_get_open_types (SomnoSession *self);

/* Stages the current epoch. An exam moves on, and lets the answer be changed; the others do not. */
void somno_session_answer (SomnoSession *self, SomnoStage stage);

/* Checks a page of events, or goes to the next question, unanswered epoch or miss; past the last
 * one a drill or a review ends. Only a review and an exam go back, for a negative @direction. */
void somno_session_advance (SomnoSession *self, int direction);

/* Marks an event and selects it; %FALSE when no such event is asked for there. */
gboolean somno_session_mark (SomnoSession *self, SomnoEventType type, SomnoSpan span,
                             const char *channel);

/* Returns: (nullable): the trainee's selected event, while it can be changed */
const SomnoEvent *somno_session_get_selected (SomnoSession *self);

/* Gives one of the trainee's events another type or span; an empty span removes it. */
void somno_session_change_mark (SomnoSession *self, gint64 id, SomnoEventType type, SomnoSpan span);

/* Stores an exam that is about to begin, so that it is on record. */
gboolean somno_session_save (SomnoSession *self);

/* Hands in an exam whose epochs all have a stage. */
void somno_session_hand_in (SomnoSession *self);

/* Pauses an exam, and ends anything else. */
void somno_session_leave (SomnoSession *self);

G_END_DECLS
