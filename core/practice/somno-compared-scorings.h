#pragma once

#include "core/practice/somno-comparison.h"

G_BEGIN_DECLS

/* One of a study's scorings. */
typedef struct
{
  gint64 id; /* 0 for the model's proposal, which is taken out of the clinical scoring */
  char *title;
  SomnoScoring *scoring;
  gboolean shown;
  gboolean is_clinical;
  gboolean is_reference; /* the study's, which trainees are measured against */
} SomnoComparedScoring;

/* The scorings of a study, and which of them are being compared. */
typedef struct
{
  GPtrArray *entries; /* SomnoComparedScoring */
  GPtrArray *shown;   /* those of them that are, the study's reference first */
  GPtrArray *panel; /* their scorings; among two or more people, a model's only with @model_votes */
  GPtrArray *voters; /* those of the panel that are opinions of their own */
  GPtrArray *voter_titles;

  /* With two or more shown. Without a @reference, @other is set against the other voters. */
  const SomnoComparedScoring *reference;
  const SomnoComparedScoring *other;
  SomnoScoring *of_others; /* their consensus, in that case */
  SomnoScoring *consensus; /* of the panel */
  guint n_classes;
  gboolean model_votes;
} SomnoComparedScorings;

/* The study's reviewer, and which of its scorings have a role. */
typedef struct
{
  gint64 clinical_id;
  gint64 reference_id;
  const char *reviewer;
} SomnoScoringRoles;

SomnoComparedScorings *somno_compared_scorings_new (void);
void somno_compared_scorings_free (SomnoComparedScorings *self);

/* Adds a copy of @scoring, unless it has no labels. A consensus is hidden unless it is the
 * reference. */
void somno_compared_scorings_add (SomnoComparedScorings *self, const SomnoScoringRoles *roles,
                                  gint64 id, const SomnoScoring *scoring);

/* After the last of those: adds what the model proposed, if a person has worked on it since. */
void somno_compared_scorings_add_proposal (SomnoComparedScorings *self,
                                           const SomnoScoringRoles *roles);

/* Takes over the choices of @previous as far as they still apply. */
void somno_compared_scorings_keep_choices (SomnoComparedScorings *self,
                                           const SomnoComparedScorings *previous);

/* Makes the shown scoring at @index one side of the pair; the index past the last is the consensus
 * of the others. Choosing for one side what the other has swaps the two. */
void somno_compared_scorings_choose (SomnoComparedScorings *self, gboolean as_reference,
                                     guint index);

/* Call it after adding, and after changing the classes, the pair, the votes, or what is shown. */
void somno_compared_scorings_update (SomnoComparedScorings *self);

static inline gboolean
somno_compared_scorings_has_pair (const SomnoComparedScorings *self)
{
  return self->other != NULL;
}

/* What @other is set against, and its name. */
const SomnoScoring *somno_compared_scorings_get_base (const SomnoComparedScorings *self);
const char *somno_compared_scorings_get_base_title (const SomnoComparedScorings *self);

/* Returns: (nullable): a consensus that someone has begun to settle and not finished */
const SomnoComparedScoring *
somno_compared_scorings_find_unsettled (const SomnoComparedScorings *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoComparedScorings, somno_compared_scorings_free)

G_END_DECLS
