#pragma once

#include "core/recording/somno-montage.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* What a technologist looks for on one way through the night. The values are stored in the
 * library. */
typedef enum
{
  SOMNO_PASS_STAGES,
  SOMNO_PASS_AROUSALS,
  SOMNO_PASS_BREATHING, /* with desaturations and snoring */
  SOMNO_PASS_LEGS,
  SOMNO_N_PASSES
} SomnoReviewPass;

/* A set of passes; join sets with `|`. */
typedef guint SomnoReviewPasses;

#define SOMNO_PASSES(pass) (1U << (pass))
#define SOMNO_ALL_PASSES (SOMNO_PASSES (SOMNO_N_PASSES) - 1)

const char *somno_review_pass_get_title (SomnoReviewPass pass);

/* The families of events that @passes decide. */
SomnoEventFamily somno_review_passes_get_families (SomnoReviewPasses passes);

/* The pass that decides events of @type, as a set; empty when none does. */
SomnoReviewPasses somno_review_passes_of_type (SomnoEventType type);

/* Those that @pane has a trace for, and that can be judged on pages of @page_length. */
SomnoReviewPasses somno_review_passes_in_view (GArray *montage, SomnoPane pane,
                                               SomnoTime page_length);

/* For each pass, the time that a person has had in view, as a set for somno-spans.h. */
typedef struct
{
  GArray *spans[SOMNO_N_PASSES];
} SomnoSeen;

SomnoSeen *somno_seen_new (void);
void somno_seen_free (SomnoSeen *self);

/* Returns: those of @passes for which some of @page is new */
SomnoReviewPasses somno_seen_add (SomnoSeen *self, SomnoReviewPasses passes, SomnoSpan page);

/* How a label at @span counts when it is decided with others: as seen only when all of it has been
 * in view for @passes. @self may be %NULL. */
SomnoBulk somno_seen_get_bulk (const SomnoSeen *self, SomnoReviewPasses passes, SomnoSpan span);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSeen, somno_seen_free)

G_END_DECLS
