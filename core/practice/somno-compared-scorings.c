#include "core/practice/somno-compared-scorings.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-review.h"

/* It would fill the room that there is for telling files apart. */
#define CSV_SUFFIX ".stages.csv"

static void
free_entry (gpointer data)
{
  SomnoComparedScoring *entry = data;

  g_free (entry->title);
  somno_scoring_free (entry->scoring);
  g_free (entry);
}

void
somno_compared_scorings_free (SomnoComparedScorings *self)
{
  g_ptr_array_unref (self->entries);
  g_ptr_array_unref (self->shown);
  g_ptr_array_unref (self->panel);
  g_ptr_array_unref (self->voters);
  g_ptr_array_unref (self->voter_titles);
  g_clear_pointer (&self->of_others, somno_scoring_free);
  g_clear_pointer (&self->consensus, somno_scoring_free);
  g_free (self);
}

static guint
count_decided (const SomnoScoring *scoring)
{
  SomnoReviewTally epochs = somno_review_tally_epochs (scoring);
  SomnoReviewTally events = somno_review_tally_events (scoring);

  return epochs.n_total - epochs.n_undecided + events.n_total - events.n_undecided;
}

static char *
make_title (const SomnoScoring *scoring, const SomnoScoringRoles *roles, gboolean is_clinical)
{
  const char *author = scoring->author ?: "";

  if (somno_scoring_is_consensus (scoring))
    return g_strdup_printf (_ ("Settled by %s"), author);
  if (scoring->author_kind == SOMNO_AUTHOR_MODEL)
    return g_strdup_printf (_ ("Model: %s"), author);
  if (!is_clinical)
    return g_strndup (author,
                      strlen (author)
                          - (g_str_has_suffix (author, CSV_SUFFIX) ? strlen (CSV_SUFFIX) : 0));
  if (count_decided (scoring) == 0)
    return g_strdup (_ ("Automatic scoring"));

  return g_strdup_printf (_ ("Clinical: %s"), *roles->reviewer != '\0' ? roles->reviewer : author);
}

/* Takes @scoring. */
static SomnoComparedScoring *
add_entry (SomnoComparedScorings *self, const SomnoScoringRoles *roles, gint64 id,
           SomnoScoring *scoring)
{
  SomnoComparedScoring *entry = g_new0 (SomnoComparedScoring, 1);

  entry->id = id;
  entry->scoring = scoring;
  entry->is_clinical = id != 0 && id == roles->clinical_id;
  entry->is_reference = id != 0 && id == roles->reference_id;
  entry->title = make_title (scoring, roles, entry->is_clinical);
  entry->shown = entry->is_reference || (id != 0 && !somno_scoring_is_consensus (scoring));
  g_ptr_array_insert (self->entries, entry->is_reference ? 0 : -1, entry);
  return entry;
}

void
somno_compared_scorings_add (SomnoComparedScorings *self, const SomnoScoringRoles *roles, gint64 id,
                             const SomnoScoring *scoring)
{
  if (somno_scoring_has_stages (scoring) || scoring->scored_families != 0)
    add_entry (self, roles, id, somno_scoring_copy (scoring));
}

void
somno_compared_scorings_add_proposal (SomnoComparedScorings *self, const SomnoScoringRoles *roles)
{
  /* It mostly repeats the clinical scoring, so it is shown only for want of anything else. */
  gboolean wanted = self->entries->len < 2;
  SomnoScoring *proposal = NULL;

  for (guint i = 0; proposal == NULL && i < self->entries->len; i++)
    {
      const SomnoComparedScoring *entry = self->entries->pdata[i];

      if (entry->is_clinical && count_decided (entry->scoring) > 0)
        proposal = somno_scoring_extract_proposal (entry->scoring);
    }

  if (proposal != NULL)
    add_entry (self, roles, 0, proposal)->shown = wanted;
}

static SomnoComparedScoring *
find_same (const SomnoComparedScorings *self, const SomnoComparedScoring *wanted)
{
  for (guint i = 0; wanted != NULL && i < self->entries->len; i++)
    if (((SomnoComparedScoring *) self->entries->pdata[i])->id == wanted->id)
      return self->entries->pdata[i];

  return NULL;
}

/* A new reference takes the place of the pair that was chosen. */
void
somno_compared_scorings_keep_choices (SomnoComparedScorings *self,
                                      const SomnoComparedScorings *previous)
{
  gboolean has_new_reference = FALSE;

  self->n_classes = previous->n_classes;
  self->model_votes = previous->model_votes;
  for (guint i = 0; i < self->entries->len; i++)
    {
      SomnoComparedScoring *entry = self->entries->pdata[i];
      const SomnoComparedScoring *before = find_same (previous, entry);

      if (entry->is_reference && (before == NULL || !before->is_reference))
        has_new_reference = TRUE;
      else if (before != NULL && (entry->id != 0 || previous->entries->len == self->entries->len))
        entry->shown = before->shown;
    }

  if (!has_new_reference)
    {
      self->reference = find_same (self, previous->reference);
      self->other = find_same (self, previous->other);
    }
}

SomnoComparedScorings *
somno_compared_scorings_new (void)
{
  SomnoComparedScorings *self = g_new0 (SomnoComparedScorings, 1);

  self->entries = g_ptr_array_new_with_free_func (free_entry);
  self->shown = g_ptr_array_new ();
  self->panel = g_ptr_array_new ();
  self->voters = g_ptr_array_new ();
  self->voter_titles = g_ptr_array_new ();
  self->n_classes = SOMNO_N_STAGES;
  return self;
}

/* Proposals that nobody has looked at are the model's opinion, wherever they are kept. */
static gboolean
is_of_model (const SomnoScoring *scoring)
{
  SomnoReviewTally epochs = somno_review_tally_epochs (scoring);

  return !somno_scoring_is_consensus (scoring)
         && (scoring->author_kind == SOMNO_AUTHOR_MODEL
             || (epochs.n_total > 0 ? epochs.n_undecided == epochs.n_total
                                    : somno_review_tally_events (scoring).n_total > 0
                                          && count_decided (scoring) == 0));
}

static guint
count_people (const SomnoComparedScorings *self)
{
  guint n_people = 0;

  for (guint i = 0; i < self->entries->len; i++)
    {
      const SomnoComparedScoring *entry = self->entries->pdata[i];

      n_people += entry->shown && !is_of_model (entry->scoring)
                  && !somno_scoring_is_consensus (entry->scoring);
    }

  return n_people;
}

static void
list_shown (SomnoComparedScorings *self)
{
  gboolean model_votes = self->model_votes || count_people (self) < 2;

  g_ptr_array_set_size (self->shown, 0);
  g_ptr_array_set_size (self->panel, 0);
  g_ptr_array_set_size (self->voters, 0);
  g_ptr_array_set_size (self->voter_titles, 0);
  for (guint i = 0; i < self->entries->len; i++)
    {
      SomnoComparedScoring *entry = self->entries->pdata[i];

      if (!entry->shown)
        continue;

      g_ptr_array_add (self->shown, entry);
      if (!model_votes && is_of_model (entry->scoring))
        continue;

      g_ptr_array_add (self->panel, entry->scoring);
      if (!somno_scoring_is_consensus (entry->scoring))
        {
          g_ptr_array_add (self->voters, entry->scoring);
          g_ptr_array_add (self->voter_titles, entry->title);
        }
    }
}

static const SomnoComparedScoring *
get_first_but (const SomnoComparedScorings *self, const SomnoComparedScoring *taken)
{
  return self->shown->pdata[self->shown->pdata[0] == taken];
}

static void
choose_pair (SomnoComparedScorings *self)
{
  const SomnoComparedScoring *first = self->shown->pdata[0];
  gboolean against_others =
      self->reference == NULL && self->other != NULL && self->voters->len >= SOMNO_MIN_PANEL;

  if (self->reference != NULL && !self->reference->shown)
    self->reference = self->other = NULL;
  if (self->other != NULL && !self->other->shown)
    self->other = NULL;

  /* Unless it is the study's reference, the clinical scoring is the one to be measured. */
  if (self->reference == NULL && self->other == NULL && first->is_clinical && !first->is_reference)
    self->other = first;
  if (!against_others && self->reference == NULL)
    self->reference = get_first_but (self, self->other);
  if (self->other == NULL || self->other == self->reference)
    self->other = get_first_but (self, self->reference);
}

void
somno_compared_scorings_choose (SomnoComparedScorings *self, gboolean as_reference, guint index)
{
  const SomnoComparedScoring **side = as_reference ? &self->reference : &self->other;
  const SomnoComparedScoring **opposite = as_reference ? &self->other : &self->reference;
  const SomnoComparedScoring *chosen = index < self->shown->len ? self->shown->pdata[index] : NULL;

  if (chosen == *opposite)
    *opposite = *side;
  *side = chosen;
}

void
somno_compared_scorings_update (SomnoComparedScorings *self)
{
  g_clear_pointer (&self->of_others, somno_scoring_free);
  g_clear_pointer (&self->consensus, somno_scoring_free);
  list_shown (self);
  if (self->shown->len < 2)
    {
      self->reference = self->other = NULL;
      return;
    }

  choose_pair (self);
  self->consensus = somno_consensus_new (somno_panel_of (self->panel), self->n_classes);
  if (self->reference == NULL)
    {
      g_autoptr (GPtrArray) others = g_ptr_array_copy (self->voters, NULL, NULL);

      g_ptr_array_remove (others, self->other->scoring);
      self->of_others = somno_consensus_new (somno_panel_of (others), self->n_classes);
    }
}

const SomnoScoring *
somno_compared_scorings_get_base (const SomnoComparedScorings *self)
{
  return self->reference != NULL ? self->reference->scoring : self->of_others;
}

const char *
somno_compared_scorings_get_base_title (const SomnoComparedScorings *self)
{
  return self->reference != NULL ? self->reference->title : _ ("Consensus of the others");
}

const SomnoComparedScoring *
somno_compared_scorings_find_unsettled (const SomnoComparedScorings *self)
{
  for (guint i = self->entries->len; i-- > 0;)
    {
      const SomnoComparedScoring *entry = self->entries->pdata[i];

      if (somno_scoring_is_consensus (entry->scoring) && !entry->is_reference
          && somno_review_tally_epochs (entry->scoring).n_undecided
                     + somno_review_tally_events (entry->scoring).n_undecided
                 > 0)
        return entry;
    }

  return NULL;
}
