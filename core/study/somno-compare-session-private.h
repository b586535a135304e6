#pragma once

#include "core/study/somno-compare-session.h"

G_BEGIN_DECLS

typedef struct
{
  guint epoch;
  gint64 event_id;
} SomnoComparePlace;

struct _SomnoCompareSession
{
  GObject parent_instance;

  SomnoOpenStudy *study;
  SomnoCompareState state;
  guint cell[2];        /* the reference's class and the other's */
  gint64 visited_event; /* in the consensus, or 0 */

  gint64 settling_id;
  SomnoStoredScoring *stored; /* of that; NULL while a task has it */
  GQueue commands;            /* the first is under way */
  SomnoComparePlace place;    /* of the last one that was begun or given */
};

/* Each works out what follows from a change of its kind, and emits the signals. */
void somno_compare_session_update_choice (SomnoCompareSession *self);
void somno_compare_session_update_stops (SomnoCompareSession *self);

/* somno-compare-session-store.c */
SomnoComparedScorings *somno_compared_scorings_load (SomnoLibrary *library, gint64 study_id,
                                                     GError **error);

G_END_DECLS
