/* The parts of the method `context`, for one another. */

#pragma once

#include "core/model/context/somno-context-inputs.h"
#include "core/model/context/somno-context-leads.h"
#include "core/model/somno-method.h"
#include "core/scoring/somno-agreement.h"

G_BEGIN_DECLS

#define SOMNO_CONTEXT_MAX_MEMBERS 16

/* The networks' memory has no fixed end, but hardly anything lasts in it for more epochs than this.
 */
#define SOMNO_CONTEXT_REACH 64

/* An ensemble of networks, whose scores are averaged and divided by a temperature. A network's
 * first head is the sum of its second, which reads only the epoch itself, and of what it makes of
 * the others. One of format 1 has a single head, and reads a single EEG. */
typedef struct
{
  gboolean is_format_1;
  guint n_classes;
  guint n_members;
  SomnoNetwork *members[SOMNO_CONTEXT_MAX_MEMBERS];
  SomnoLevels usual;
  float temperature;
} SomnoContext;

/* An ensemble with fresh weights, built like the one in @like if that is given. */
SomnoContext *somno_context_new (const SomnoModelShape *shape, const SomnoSafetensors *like,
                                 guint32 seed);
void somno_context_free (SomnoContext *self);

void somno_context_save (const SomnoContext *self, SomnoSafetensors *file);
gboolean somno_context_load_levels (SomnoContext *self, const SomnoSafetensors *file,
                                    GError **error);
SomnoContext *somno_context_load (const SomnoModelShape *shape, const SomnoSafetensors *file,
                                  GError **error);

/* Returns: (transfer full): what the names of a member's weights begin with in a file */
char *somno_context_name_member (guint member);

/* One lead as the networks see it. */
typedef struct
{
  const SomnoContext *context;
  guint n_epochs;
  SomnoPredictors *predictors;
  SomnoContextScale scale;

  /* The sets of sites that it is read with, to be averaged: all, and all but the EOG. */
  guint readings[2];
  guint n_readings;
} SomnoContextView;

/* Finds the sleep in @lead at a first look, and sets every epoch against that sleep's levels. So
 * hours of wake around a night, or none at all, do not shift its stages. */
SomnoContextView *somno_context_view_new (const SomnoContext *context,
                                          const SomnoContextLead *lead);
void somno_context_view_free (SomnoContextView *self);

/* Whether the bands of @site go in for @epoch. */
gboolean somno_context_view_reads (const SomnoContextView *self, guint epoch, SomnoSite site);

/* Returns: (transfer full): [epochs][channels], the output of a member's @layer from @sites */
float *somno_context_view_run (const SomnoContextView *self, guint sites, const SomnoLayer *layer);

/* Returns: (transfer full): [members][epochs][classes], the scores before the softmax, each divided
 *   by the temperature */
float *somno_context_view_score_members (const SomnoContextView *self);

/* Returns: (transfer full): [epochs][classes], the mean of those */
float *somno_context_view_score (const SomnoContextView *self);

/* What the leads of a night say, and how much each counts in each epoch. */
typedef struct
{
  const SomnoContext *context;
  guint n_epochs;
  GPtrArray *leads;  /* SomnoContextLead */
  GPtrArray *views;  /* the SomnoContextView of each */
  GPtrArray *scores; /* and its [members][epochs][classes] */
  float *weights;    /* [epochs][leads]; a row adds up to 1, or to 0 without any signal */
} SomnoContextVote;

SomnoContextVote *somno_context_vote_new (const SomnoContext *context, const SomnoNight *night,
                                          const SomnoProgress *progress, GError **error);
void somno_context_vote_free (SomnoContextVote *self);

/* The scores of @epoch by one lead and one member. -1 stands for the mean of all that count. */
void somno_context_vote_get_scores (const SomnoContextVote *self, guint epoch, int lead, int member,
                                    float *scores);

static inline float
somno_context_vote_get_weight (const SomnoContextVote *self, guint epoch, guint lead)
{
  return self->weights[(gsize) epoch * self->leads->len + lead];
}

/* The hooks of SomnoMethod that have files of their own. */
gboolean somno_context_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                              const SomnoProgress *progress, GError **error);
gpointer somno_context_begin_explaining (gconstpointer state, const SomnoNight *night,
                                         GError **error);
gboolean somno_context_explain (gpointer explaining, const float *class_weights,
                                SomnoRelevanceRule rule, SomnoExplanation *explanation,
                                GError **error);
void somno_context_end_explaining (gpointer explaining);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoContext, somno_context_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoContextVote, somno_context_vote_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoContextView, somno_context_view_free)

G_END_DECLS
