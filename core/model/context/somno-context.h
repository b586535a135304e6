/* The parts of the method `context`, for one another. */

#pragma once

#include "core/model/context/somno-context-inputs.h"
#include "core/model/context/somno-context-leads.h"
#include "core/model/somno-method.h"

G_BEGIN_DECLS

#define SOMNO_CONTEXT_MAX_MEMBERS 16

/* The networks' memory has no fixed end, but hardly anything lasts in it for more epochs than this.
 */
#define SOMNO_CONTEXT_REACH 64

/* With less sleep than this, a night is set against the levels of all its epochs. */
#define SOMNO_CONTEXT_MIN_SLEEP_EPOCHS 30

/* An ensemble of networks, whose scores are averaged and divided by a temperature. */
typedef struct
{
  guint n_classes;
  guint n_members;
  SomnoNetwork *members[SOMNO_CONTEXT_MAX_MEMBERS];
  SomnoLevels usual;
  float temperature;
} SomnoContext;

/* An ensemble with fresh weights. */
SomnoContext *somno_context_new (const SomnoModelShape *shape, guint32 seed);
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
  guint n_epochs;
  SomnoPredictors *predictors;
  SomnoContextScale scale;
  float *inputs; /* a row for each epoch, and %SOMNO_CONTEXT_REACH empty ones at each end */
} SomnoContextView;

/* Finds the sleep in @lead at a first look, and sets every epoch against that sleep's levels. So
 * hours of wake around a night, or none at all, do not shift its stages. */
SomnoContextView *somno_context_view_new (const SomnoContext *context,
                                          const SomnoContextLead *lead);
void somno_context_view_free (SomnoContextView *self);

/* Returns: (transfer full): [epochs][channels], the output of a member's @layer */
float *somno_context_view_run (const SomnoContextView *self, const SomnoLayer *layer);

/* Returns: (transfer full): [epochs][classes], the ensemble's scores before the softmax */
float *somno_context_score (const SomnoContext *self, const SomnoContextView *view);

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
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoContextView, somno_context_view_free)

G_END_DECLS
