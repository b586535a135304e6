/* What a user says that a name in a file means, written NAME=TYPE. */

#pragma once

#include "core/exchange/somno-vocabulary.h"

G_BEGIN_DECLS

#define SOMNO_ANSWER_IGNORE "ignore"

/**
 * somno_answer_parse:
 * @name: (out) (optional) (transfer full): what stands before the last "="
 *
 * TYPE is an event type, a stage, a position, a kind of hypopnea, or "ignore".
 */
gboolean somno_answer_parse (const char *answer, char **name, SomnoMeaning *meaning,
                             GError **error);

/* Returns: (transfer full): what two names have in common when only their letter case differs */
char *somno_answer_make_key (const char *name);

/* Whether one of the NULL-terminated @answers, which may be NULL, is for @name. */
gboolean somno_answers_have (const char *const *answers, const char *name);

/* The TYPE for @meaning. An unknown name is a note. */
const char *somno_meaning_to_string (const SomnoMeaning *meaning);

/* Returns: (transfer full): its translated name */
char *somno_meaning_get_title (const SomnoMeaning *meaning);

/* Returns: (transfer full) (element-type SomnoMeaning): all that a name can be said to mean */
GArray *somno_meanings_list (void);

G_END_DECLS
