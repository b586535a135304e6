#pragma once

#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

/* What a question is about, as bits. In a stage drill bit n is stage n; in an event drill the bits
 * are the page's SomnoEventTypes. Each has one more bit of its own. */
typedef SomnoEventTypes SomnoTopics;

#define SOMNO_TOPIC_STAGE_CHANGE ((SomnoTopics) 1 << SOMNO_N_STAGES)
#define SOMNO_TOPIC_NO_EVENT SOMNO_TYPES (SOMNO_N_EVENT_TYPES)

/* Something that a trainee has lately got wrong more than once. */
typedef struct
{
  SomnoTopics topics;
  char *title;   /* translated, such as "N1 against R" */
  double weight; /* about the share of such questions that went wrong */
} SomnoWeakSpot;

/**
 * somno_weak_spots_find:
 * @history: (element-type SomnoPractice): one trainee's, the oldest first
 * @drill: %SOMNO_PRACTICE_STAGE_DRILL, or a drill of pages
 *
 * Returns: (transfer full) (element-type SomnoWeakSpot): up to three, the weakest first
 */
GArray *somno_weak_spots_find (const GPtrArray *history, SomnoPracticeMode drill);

/**
 * somno_misses_find_due:
 *
 * A miss returns in the next round. Once it is answered rightly it returns after a day, then after
 * a week, and then no more; another miss starts it over.
 *
 * Returns: (transfer full) (element-type SomnoSpan): the misses in that study whose time has come
 */
GArray *somno_misses_find_due (const GPtrArray *history, SomnoPracticeMode drill, gint64 study_id,
                               gint64 now_s);

G_END_DECLS
