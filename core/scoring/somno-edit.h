#pragma once

#include "core/scoring/somno-review-pass.h"

G_BEGIN_DECLS

/* The values are stored in the library: never renumber them. */
typedef enum
{
  SOMNO_EDIT_SET_STAGE,
  SOMNO_EDIT_ACCEPT_STAGE,
  SOMNO_EDIT_ACCEPT_REST,
  SOMNO_EDIT_ADD_EVENT,
  SOMNO_EDIT_MOVE_EVENT,
  SOMNO_EDIT_RETYPE_EVENT,
  SOMNO_EDIT_ANNOTATE_EVENT,
  SOMNO_EDIT_DELETE_EVENT,
  SOMNO_EDIT_ACCEPT_EVENT,
  SOMNO_EDIT_REJECT_EVENT,
  SOMNO_EDIT_PROMOTE_EVENT,
  SOMNO_EDIT_SET_MARK,
  SOMNO_EDIT_SET_MINUTE,
  SOMNO_EDIT_MARK_SCORED,
  SOMNO_EDIT_MERGE,
  SOMNO_EDIT_REPLACE,
  SOMNO_EDIT_ACCEPT_PAGE,
  SOMNO_EDIT_STAGE_RANGE,
  SOMNO_EDIT_ACCEPT_RANGE,
  SOMNO_EDIT_REJECT_RANGE,
  SOMNO_EDIT_RETYPE_RANGE,
  SOMNO_N_EDIT_KINDS
} SomnoEditKind;

/* The labels that an edit of many covers. */
typedef struct
{
  gboolean stages;
  gboolean minutes;
  SomnoEventFamily families;
} SomnoEditScope;

#define SOMNO_EDIT_SCOPE_ALL ((SomnoEditScope){ TRUE, TRUE, SOMNO_ALL_FAMILIES })

typedef struct
{
  guint index;
  SomnoEpoch before;
  SomnoEpoch after;
} SomnoEpochChange;

typedef struct
{
  guint index;
  SomnoMinute before;
  SomnoMinute after;
} SomnoMinuteChange;

/* The side on which the event does not exist has the id 0. */
typedef struct
{
  SomnoEvent before;
  SomnoEvent after;
} SomnoEventChange;

/* What an edit can change in a scoring besides its labels. */
typedef struct
{
  char *proposed_by;
  SomnoEventFamily scored_families;
  SomnoHypopneaRule hypopnea_rule;
  SomnoTime origin;
  guint n_epochs;
  guint n_minutes;
} SomnoOutline;

/* One step of work on a scoring, as its old and new values. The functions that build one hold the
 * rules of editing and leave the scoring alone; each returns an empty edit when there is nothing
 * to do, as for an epoch or an id that does not exist. */
typedef struct
{
  SomnoEditKind kind;
  GArray *epochs;  /* SomnoEpochChange */
  GArray *minutes; /* SomnoMinuteChange */
  GArray *events;  /* SomnoEventChange */
  SomnoOutline before;
  SomnoOutline after;
} SomnoEdit;

/* Accepts the proposal when it is @stage, rejects it when @stage is unscored, and overrides it
 * otherwise. Lengthens the scoring to hold @epoch. */
SomnoEdit *somno_edit_set_stage (const SomnoScoring *scoring, guint epoch, SomnoStage stage);

/* Accepts the stage of an epoch that is proposed, or was accepted only in bulk. */
SomnoEdit *somno_edit_accept_stage (const SomnoScoring *scoring, guint epoch);

/* The edits of many labels leave near misses aside. Each label counts as decided in bulk, and as
 * seen if @seen, which may be %NULL, holds all of it. */

/* Accepts every proposal within @scope. */
SomnoEdit *somno_edit_accept_rest (const SomnoScoring *scoring, SomnoEditScope scope,
                                   const SomnoSeen *seen);

/* Accepts the proposals of @passes that touch @page and have been seen whole. */
SomnoEdit *somno_edit_accept_page (const SomnoScoring *scoring, SomnoSpan page,
                                   SomnoReviewPasses passes, const SomnoSeen *seen);

/* Whether @event counts, is of @families and has its middle in @range. */
gboolean somno_range_holds (SomnoSpan range, SomnoEventFamily families, const SomnoEvent *event);

/* Stages the epochs whose middle is in @range, but for those that @recording, if given, lacks. */
SomnoEdit *somno_edit_stage_range (const SomnoScoring *scoring, SomnoSpan range, SomnoStage stage,
                                   SomnoRecording *recording, const SomnoSeen *seen);

/* Each is for the events that @range holds. Rejecting deletes a person's own, and retyping passes
 * over those that cannot have @type. */
SomnoEdit *somno_edit_accept_range (const SomnoScoring *scoring, SomnoSpan range,
                                    SomnoEventFamily families, const SomnoSeen *seen);
SomnoEdit *somno_edit_reject_range (const SomnoScoring *scoring, SomnoSpan range,
                                    SomnoEventFamily families, const SomnoSeen *seen);
SomnoEdit *somno_edit_retype_range (const SomnoScoring *scoring, SomnoSpan range,
                                    SomnoEventType type, const SomnoSeen *seen);

/* Adds a copy of @event as a person's own, and counts its family as scored. Lights off, lights on
 * and the start of treatment take the place of an earlier one. */
SomnoEdit *somno_edit_add_event (const SomnoScoring *scoring, const SomnoEvent *event);

/* Moves or resizes. This and retyping override a proposal, unless they lead back to it. */
SomnoEdit *somno_edit_move_event (const SomnoScoring *scoring, gint64 id, SomnoSpan span);
SomnoEdit *somno_edit_retype_event (const SomnoScoring *scoring, gint64 id, SomnoEventType type);

/* Makes the event a hypopnea of @kind. */
SomnoEdit *somno_edit_set_hypopnea_kind (const SomnoScoring *scoring, gint64 id,
                                         SomnoHypopneaKind kind);

/* Sets the text, which accepts a proposal so that scoring again keeps the words. */
SomnoEdit *somno_edit_annotate_event (const SomnoScoring *scoring, gint64 id, const char *text);

/* Removes a person's event. A detector's is rejected instead, so that it is not proposed again. */
SomnoEdit *somno_edit_delete_event (const SomnoScoring *scoring, gint64 id);

/* Accepts a proposed or rejected event, or promotes a near miss. */
SomnoEdit *somno_edit_accept_event (const SomnoScoring *scoring, gint64 id);
SomnoEdit *somno_edit_reject_event (const SomnoScoring *scoring, gint64 id);

/* Puts the one lights off, lights on or start of treatment at @time. */
SomnoEdit *somno_edit_set_mark (const SomnoScoring *scoring, SomnoEventType type, SomnoTime time);

/* Accepts the minute's proposal when it is @apnea, and overrides it otherwise. */
SomnoEdit *somno_edit_set_minute (const SomnoScoring *scoring, guint minute, gboolean apnea);

/* Records that @families were looked for, so that finding none gives an index of 0. */
SomnoEdit *somno_edit_mark_scored (const SomnoScoring *scoring, SomnoEventFamily families);

/**
 * somno_edit_merge:
 *
 * Puts the labels of @proposal in place of the earlier proposals within @scope, lengthening the
 * scoring as needed. What a person decided stays, and no event is proposed on top of it, rejected
 * ones included. Undo passes over a merge.
 */
SomnoEdit *somno_edit_merge (const SomnoScoring *scoring, const SomnoScoring *proposal,
                             SomnoEditScope scope);

/* Puts the stages, the minutes and the families of events that @imported has in place of the
 * scoring's, decided or not. The model's proposal stays beside each stage. Nobody has seen the new
 * labels one by one, so they count as decided in bulk. */
SomnoEdit *somno_edit_replace (const SomnoScoring *scoring, const SomnoScoring *imported);

/* An edit of @scoring that changes nothing yet; with %NULL, the caller fills in the outlines. */
SomnoEdit *somno_edit_new (SomnoEditKind kind, const SomnoScoring *scoring);
void somno_edit_free (SomnoEdit *self);
gboolean somno_edit_is_empty (const SomnoEdit *self);

/* Swaps the old and the new values. */
void somno_edit_invert (SomnoEdit *self);

/**
 * somno_edit_rebase:
 * @restores: whether this is an undo or a redo, whose events keep their ids
 *
 * Fits an edit to a scoring that has changed since it was built.
 *
 * Returns: %FALSE when it would overwrite a decision that its author has not seen
 */
gboolean somno_edit_rebase (SomnoEdit *self, const SomnoScoring *scoring, gboolean restores);

/* For a scoring in the library, use somno_library_commit() instead. */
void somno_edit_apply (const SomnoEdit *self, SomnoScoring *scoring);

/* Where an edit happened, or began; %FALSE for an edit of the whole night. */
gboolean somno_edit_get_span (const SomnoEdit *self, SomnoSpan *span);

/* The event that an edit of one event leaves in the scoring, or 0. */
gint64 somno_edit_get_event_id (const SomnoEdit *self);

/* Returns: (transfer full): a translated line, such as "Epoch 412: N2 changed to N3" */
char *somno_edit_describe (const SomnoEdit *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoEdit, somno_edit_free)

G_END_DECLS
