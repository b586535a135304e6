/* Which desaturation and which arousal belong to each respiratory event. The links are worked out
 * from a scoring and never stored, so they hold for a person's events and a file's, and follow
 * every edit. */

#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* An arousal ends an event when it starts no later than this after it. */
#define SOMNO_AROUSAL_LAG (5 * SOMNO_SECOND)

/* The events are those of the scoring, valid until its events change. */
typedef struct
{
  const SomnoEvent *event;        /* an apnea, a hypopnea or a RERA */
  const SomnoEvent *desaturation; /* or NULL; its value is its depth */
  const SomnoEvent *arousal;      /* or NULL */
} SomnoLink;

/**
 * somno_links_find:
 *
 * Gives each desaturation and each arousal that counts to at most one respiratory event, allowing
 * for the time that this patient's blood takes to reach the oximeter.
 *
 * Returns: (transfer full) (element-type SomnoLink): a link for each respiratory event that is not
 *   rejected, near misses included, by onset
 */
GArray *somno_links_find (const SomnoScoring *scoring);

/* Returns: (nullable): the link that the event @id is a part of, in any of the three places */
const SomnoLink *somno_links_lookup (const GArray *links, gint64 id);

/* The depth of its desaturation: 0 without one, NaN for one whose depth a file did not give. */
double somno_link_get_fall_pct (const SomnoLink *self);

/* Whether it has the desaturation or the arousal that makes a hypopnea under @rule. A desaturation
 * of unknown depth is one of 3%. */
gboolean somno_link_meets_rule (const SomnoLink *self, SomnoHypopneaRule rule);

G_END_DECLS
