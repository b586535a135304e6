#pragma once

#include "core/library/somno-stored-scoring.h"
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
  GPtrArray *shown_scorings;
  GPtrArray *voters; /* the scorings that are shown and are opinions of their own */
  GPtrArray *voter_titles;

  /* With two or more shown. Without a @reference, @other is set against the other voters. */
  const SomnoComparedScoring *reference;
  const SomnoComparedScoring *other;
  SomnoScoring *of_others; /* their consensus, in that case */
  SomnoScoring *consensus; /* of all that are shown */
  guint n_classes;
} SomnoComparedScorings;

/**
 * somno_compared_scorings_load:
 * @previous: (nullable): whose choices are kept as far as they still apply
 *
 * Returns: (transfer full) (nullable): every scoring that has labels, signed copies apart
 */
SomnoComparedScorings *somno_compared_scorings_load (SomnoLibrary *library, gint64 study_id,
                                                     const SomnoComparedScorings *previous,
                                                     GError **error);

void somno_compared_scorings_free (SomnoComparedScorings *self);

/* Call it after changing the classes, the pair, or whether an entry is shown. */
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

G_END_DECLS
