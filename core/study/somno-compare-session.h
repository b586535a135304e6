#pragma once

#include "core/practice/somno-compared-scorings.h"
#include "core/study/somno-open-study.h"
#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/* Which disagreements are stepped through. */
typedef enum
{
  SOMNO_ROUTE_EPOCHS,
  SOMNO_ROUTE_EVENTS,
  SOMNO_ROUTE_CELL, /* of the confusion matrix */
} SomnoRoute;

/* A study's scorings being compared, stepped through and settled into a new reference. It never
 * changes the clinical scoring. Signals, of which the first three come in this order:
 *
 * "chosen" (): the pair, the classes or those that are shown
 * "stops-changed" (): the route, its disagreements or the consensus being settled
 * "moved" (): the epoch or the event
 * "listed" (): after those, when the scorings were read
 * "reference-set" (gint64 scoring_id)
 * "failed" (const char *heading, const GError *) */
#define SOMNO_TYPE_COMPARE_SESSION (somno_compare_session_get_type ())
G_DECLARE_FINAL_TYPE (SomnoCompareSession, somno_compare_session, SOMNO, COMPARE_SESSION, GObject)

/* @view_state must be its own, as the events that it selects are not the clinical scoring's. */
SomnoCompareSession *somno_compare_session_new (SomnoOpenStudy *study, SomnoViewState *view_state);

typedef struct
{
  SomnoViewState *view_state;
  SomnoComparedScorings *compared; /* empty until it is first listed */
  SomnoScoring *settling;          /* the consensus being settled, as it is stored; or NULL */
  SomnoRoute route;
  GArray *stops; /* SomnoDispute; empty without a pair */
} SomnoCompareState;

/* The pointer stays the same; its members may be replaced before a signal. */
const SomnoCompareState *somno_compare_session_get_state (SomnoCompareSession *self);

/* Reads every scoring that has labels, signed copies apart, and keeps the choices. */
void somno_compare_session_reload (SomnoCompareSession *self);

/* Each of these choices is among the state's scorings. */
void somno_compare_session_show (SomnoCompareSession *self, SomnoComparedScoring *entry,
                                 gboolean shown);
void somno_compare_session_choose (SomnoCompareSession *self, gboolean as_reference, guint index);
void somno_compare_session_set_classes (SomnoCompareSession *self, guint n_classes);
void somno_compare_session_set_model_votes (SomnoCompareSession *self, gboolean model_votes);
void somno_compare_session_set_route (SomnoCompareSession *self, SomnoRoute route);

/* Takes the route of that cell, and goes to its next epoch. */
void somno_compare_session_show_cell (SomnoCompareSession *self, guint reference_class,
                                      guint other_class);

/* Goes to the next or the previous stop, round the ends. */
void somno_compare_session_step (SomnoCompareSession *self, int direction);

/* Returns: how many stops lie before the position; @at_stop tells whether the next one is it */
guint somno_compare_session_locate (SomnoCompareSession *self, gboolean *at_stop);

/* Returns: (nullable): the disputed event that the user is at */
const SomnoEvent *somno_compare_session_get_event (SomnoCompareSession *self);

/* The scoring whose events are looked at: a consensus, or else the compared one of the pair. */
const SomnoScoring *somno_compare_session_get_inspected (SomnoCompareSession *self);

/* The study emits "changed" after each of these. A @scoring_id of 0 leaves it without a reference.
 */
void somno_compare_session_set_reference (SomnoCompareSession *self, gint64 scoring_id);
void somno_compare_session_remove (SomnoCompareSession *self, gint64 scoring_id);

/* Writes @csv to @path, and logs the export. */
void somno_compare_session_export (SomnoCompareSession *self, const char *path, const char *csv);

/* A bad file does not stop the rest; "failed" tells of all remarks at once. */
void somno_compare_session_add_files (SomnoCompareSession *self, const char *const *paths);

typedef enum
{
  SOMNO_SETTLE_TOGGLE, /* stops, or else takes up an unsettled consensus or stores a new one */
  SOMNO_SETTLE_STAGE,
  SOMNO_SETTLE_KEEP,
  SOMNO_SETTLE_REJECT,
  SOMNO_SETTLE_RETYPE,
  SOMNO_SETTLE_UNDO,
  SOMNO_SETTLE_FINISH, /* the rest follows the consensus, which becomes the reference */
} SomnoSettleAction;

/**
 * somno_compare_session_settle:
 * @stage: for %SOMNO_SETTLE_STAGE
 *
 * A decision is stored, then shown, and leads to the next stop. One that is given before the last
 * is stored waits for it, and is about that next stop unless the user has gone elsewhere.
 */
void somno_compare_session_settle (SomnoCompareSession *self, SomnoActor actor,
                                   SomnoSettleAction action, SomnoStage stage);

/* Whether it is settling, or has been told to. */
gboolean somno_compare_session_takes_decisions (SomnoCompareSession *self);
gboolean somno_compare_session_can_settle (SomnoCompareSession *self);
guint somno_compare_session_count_unsettled (SomnoCompareSession *self);

G_END_DECLS
