/* The one list of what may leave in an anonymous export or an excerpt. Any text that a person or a
 * file supplied can hold a name, so a text leaves only if it is made of words that are listed. */

#pragma once

#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/**
 * somno_anonymous_labels:
 *
 * A label with an unlisted word gives way to the channel's role and electrodes or side.
 *
 * Returns: (transfer full): a label for each channel
 */
GStrv somno_anonymous_labels (SomnoRecording *recording);

/* Each returns its argument if that may leave, and else an empty text. */
const char *somno_anonymous_unit (const char *unit);
const char *somno_anonymous_sex (const char *sex);

/* Years, up to a limit that all who are older share. */
int somno_anonymous_age (int age);

/**
 * somno_anonymous_scoring:
 * @recording: (nullable): makes events name channels as somno_anonymous_labels() does
 *
 * Returns: (transfer full): the stages, the minutes, and the events' types, times and numbers
 */
SomnoScoring *somno_anonymous_scoring (const SomnoScoring *scoring, SomnoRecording *recording);

G_END_DECLS
