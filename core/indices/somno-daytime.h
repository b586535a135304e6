/* The figures of an MSLT or an MWT. */

#pragma once

#include "core/indices/somno-adequacy.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

typedef struct
{
  const SomnoScoring *scoring; /* not owned */
  SomnoTime offset;            /* of that scoring's recording, from the start of the study's own */
  SomnoSpan span;              /* from lights off to lights on, in that scoring's time */
  gboolean has_slept;
  double sleep_latency_min; /* the rules' limit without sleep; NaN without any stage */
  double rem_latency_min;   /* from sleep onset; NaN without R in time */
  gboolean is_soremp;
  gboolean is_incomplete; /* it was ended early, or lacks stages where they matter */
} SomnoTrial;

typedef struct
{
  const SomnoTrialRules *rules; /* NULL for a study that is no daytime test */
  GArray *trials;               /* SomnoTrial, in the order of time */
  double mean_sleep_latency_min;
  double soremps; /* in the trials; NaN for an MWT */

  /* The night before; all NaN without one. */
  double night_trt_min;
  double night_tst_min;
  double night_rem_latency_min;
  double night_ahi;
  gboolean night_was_treated;
} SomnoDaytimeTest;

typedef enum
{
  SOMNO_DAYTIME_UNDECIDED, /* too few trials, or an incomplete one */
  SOMNO_DAYTIME_NORMAL,
  SOMNO_DAYTIME_SHORT,
  SOMNO_DAYTIME_SHORT_WITH_SOREMPS, /* two or more, the night's included */
} SomnoDaytimeFinding;

/* Returns: (transfer full): with the trials of @scoring, which must outlive it. A scoring of up to
 *   an hour without lights marks is one trial. */
SomnoDaytimeTest *somno_daytime_test_new (const SomnoProtocol *protocol,
                                          const SomnoScoring *scoring);
void somno_daytime_test_free (SomnoDaytimeTest *self);

/**
 * somno_daytime_test_join:
 * @offset: from the start of the study's own recording to that of @scoring
 * @is_typed: whether a person chose the type of @protocol
 * @ahi: as the library lists it
 *
 * Takes in another study of the patient if it holds trials of the same day, or is the night before.
 * Call it in the order of time.
 *
 * Returns: whether it was taken in
 */
gboolean somno_daytime_test_join (SomnoDaytimeTest *self, const SomnoProtocol *protocol,
                                  const SomnoScoring *scoring, SomnoTime offset, gboolean is_typed,
                                  double ahi);

gboolean somno_daytime_test_night_has_soremp (const SomnoDaytimeTest *self);

SomnoDaytimeFinding somno_daytime_test_get_finding (const SomnoDaytimeTest *self);

/* Returns: (transfer full): a translated sentence for each way in which the test departs from its
 *   protocol. The night is judged only when @with_night says that it was looked for. */
GStrv somno_daytime_test_list_caveats (const SomnoDaytimeTest *self, gboolean with_night);

/* Adds those that are not about the night before to @adequacy, for a script to read. */
void somno_daytime_test_judge (const SomnoDaytimeTest *self, SomnoAdequacy *adequacy);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDaytimeTest, somno_daytime_test_free)

G_END_DECLS
