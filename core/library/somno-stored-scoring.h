#pragma once

#include "core/library/somno-study.h"
#include "core/scoring/somno-edit.h"

G_BEGIN_DECLS

/* A scoring in the library, with its labels in memory. It belongs to one thread at a time. */
typedef struct
{
  gint64 id;
  gint64 study_id;
  gint64 revision;   /* the last row of its log that @scoring has in it, or 0 */
  gboolean can_undo; /* at that revision */
  gboolean can_redo;

  /* Read it, never write it. The pointer stays the same; what it holds follows the library. */
  SomnoScoring *scoring;

  /* Owned, nullable and free to be replaced: gives gaps and channel roles to the indices that the
   * study is listed with. */
  SomnoRecording *recording;
} SomnoStoredScoring;

/* One line of a study's list of scorings. */
typedef struct
{
  gint64 id;
  SomnoAuthorKind author_kind;
  char *author;
  gint64 created_s;     /* Unix time */
  guint signed_version; /* of the report that froze this copy; 0 for one that can be edited */
} SomnoScoringInfo;

/* The values are stored in the library. */
typedef enum
{
  SOMNO_LOG_EDIT,
  SOMNO_LOG_UNDO,
  SOMNO_LOG_REDO,
} SomnoLogAction;

typedef struct
{
  gint64 id;
  gint64 time_s; /* Unix time */
  char *who;
  char *text; /* translated, such as "Undone: Epoch 412: N2 changed to N3" */
  gboolean has_span;
  SomnoSpan span;
} SomnoLogEntry;

void somno_stored_scoring_free (SomnoStoredScoring *self);

/**
 * somno_library_add_scoring:
 * @scoring: copied
 *
 * Returns: the id of the study's new scoring, or 0 on failure
 */
gint64 somno_library_add_scoring (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                  const SomnoScoring *scoring, GError **error);

/**
 * somno_library_load_scoring:
 * @recording: (nullable): the study's recording
 *
 * Returns: (transfer full) (nullable): the scoring
 */
SomnoStoredScoring *somno_library_load_scoring (SomnoLibrary *self, gint64 scoring_id,
                                                SomnoRecording *recording, GError **error);

/* As somno_library_load_scoring(), for the study's clinical scoring. A study without one gets an
 * empty one by @actor, with an unscored epoch for each whole 30 s. */
SomnoStoredScoring *somno_library_load_clinical (SomnoLibrary *self, SomnoActor actor,
                                                 gint64 study_id, SomnoRecording *recording,
                                                 GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoScoringInfo): the oldest first */
GPtrArray *somno_library_list_scorings (SomnoLibrary *self, gint64 study_id, GError **error);

/* Refuses the clinical scoring and those of signed reports. */
gboolean somno_library_remove_scoring (SomnoLibrary *self, SomnoActor actor, gint64 scoring_id,
                                       GError **error);

/* A @scoring_id of 0 leaves the study without a reference. */
gboolean somno_library_set_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                      gint64 scoring_id, GError **error);

/* Adds @scoring as the study's reference, unless the study has one by now. */
gboolean somno_library_offer_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                        const SomnoScoring *scoring, GError **error);

/* Takes in what other processes have done to the scoring. @changed is optional. */
gboolean somno_library_refresh (SomnoLibrary *self, SomnoStoredScoring *stored, gboolean *changed,
                                GError **error);

/**
 * somno_library_commit:
 * @edit: built against @stored; an empty one does nothing
 *
 * Writes the edit and its row of the log in one transaction, and only then applies it to @stored,
 * along with what other processes have done. If one of them has decided the same label, it fails
 * with %SOMNO_LIBRARY_ERROR_CONFLICT, and @stored shows that decision.
 */
gboolean somno_library_commit (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                               SomnoEdit *edit, GError **error);

/* Commits somno_edit_merge() of the scoring as it is in the library, so it cannot conflict. */
gboolean somno_library_merge (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                              const SomnoScoring *proposal, SomnoEditScope scope, GError **error);

/**
 * somno_library_step:
 * @action: %SOMNO_LOG_UNDO or %SOMNO_LOG_REDO
 *
 * Undoes or redoes, as a new row of the log. If @stored lacks another process's edit, it only takes
 * that in and fails with %SOMNO_LIBRARY_ERROR_CONFLICT.
 *
 * Returns: (transfer full) (nullable): the edit as it was first made; %NULL without an error when
 *   there is none
 */
SomnoEdit *somno_library_step (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *stored,
                               SomnoLogAction action, GError **error);

/**
 * somno_library_read_log:
 * @before_id: the last entry that the caller has, or 0 to begin with the latest
 *
 * Returns: (transfer full) (nullable) (element-type SomnoLogEntry): up to @limit, latest first
 */
GPtrArray *somno_library_read_log (SomnoLibrary *self, gint64 scoring_id, gint64 before_id,
                                   guint limit, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoStoredScoring, somno_stored_scoring_free)

G_END_DECLS
