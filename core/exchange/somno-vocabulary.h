/* What other programs call stages and events. */

#pragma once

#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_MEANING_UNKNOWN,
  SOMNO_MEANING_STAGE,
  SOMNO_MEANING_EVENT,   /* a note, if it is known and enters no index */
  SOMNO_MEANING_IGNORED, /* left out on purpose */
} SomnoMeaningKind;

typedef struct
{
  SomnoMeaningKind kind;
  SomnoStage stage;
  gboolean is_lit; /* unscored because the lights are on */
  SomnoEventType type;
  SomnoPosition position;
  SomnoHypopneaKind hypopnea_kind;
  gboolean says_more; /* than the type does, as "Arousal (PLM)" */
  char setting[24];   /* the text of a mark of pressure or oxygen */
} SomnoMeaning;

/**
 * somno_vocabulary_find_stage:
 * @among_stages: whether @words stands where only a stage can. Only there is "A" or "Movement" one.
 *
 * R&K stages 3 and 4 are N3, and movement time is unscored. A bare number is never a stage.
 */
gboolean somno_vocabulary_find_stage (const char *words, gboolean among_stages, SomnoStage *stage);

/* Whether @words, which stand for N3, name stage 4 of the older rules. */
gboolean somno_vocabulary_is_stage_4 (const char *words);

/* Whether @words is Luna's stage for the time with the lights on. */
gboolean somno_vocabulary_is_lit (const char *words);

/* Whether @words is sleep that is not one of the five stages, such as "Sleep stage N". */
gboolean somno_vocabulary_is_vague_sleep (const char *words, gboolean among_stages);

/* Every word must fit, so that a remark such as "no apnea seen" is not taken for the event. */
gboolean somno_vocabulary_find_event (const char *words, SomnoTime length, SomnoMeaning *meaning);

/* The families of which a row with the unknown name @words could be an event. */
SomnoEventFamily somno_vocabulary_suspect (const char *words, SomnoTime length);

G_END_DECLS
