/* Finding studies by words, whatever their case and accents. */

#pragma once

#include "core/library/somno-study.h"

G_BEGIN_DECLS

/* Returns: (transfer full): @text without its case and accents */
char *somno_search_fold (const char *text);

/* Returns: (transfer full): the patient, date, reviewer and file name, folded for matching */
char *somno_study_get_search_text (const SomnoStudy *self);

/* Returns: (transfer full): the words of what a user typed, folded likewise */
GStrv somno_search_split (const char *typed);

/* Whether @search_text has all of @words in it. */
gboolean somno_search_matches (GStrv words, const char *search_text);

/* Whether two studies are nights of one patient: by their code, or without one by their name and
 * date of birth. Studies that name nobody belong with no other. */
gboolean somno_study_is_of_same_patient (const SomnoStudy *a, const SomnoStudy *b);

G_END_DECLS
