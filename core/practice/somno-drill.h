#pragma once

#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

#define SOMNO_DRILL_EPOCHS 20
#define SOMNO_DRILL_PAGES 8
#define SOMNO_DRILL_PAGE_EPOCHS 4

/**
 * somno_drill_draw:
 * @drill: a stage or event drill with its start time and no questions yet
 * @history: (element-type SomnoPractice): the trainee's, the oldest first
 *
 * Fills a round, in random order: up to two fifths are misses that are due, most of the rest come
 * from the trainee's weak spots, and the others evenly from every stage or type. No page of an
 * event drill cuts through an event, and some have none.
 */
gboolean somno_drill_draw (SomnoPractice *drill, const SomnoScoring *reference,
                           const GPtrArray *history, GRand *rand, GError **error);

G_END_DECLS
