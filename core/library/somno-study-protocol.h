/* What people have settled about a study's protocol, and the patient's other studies that its
 * figures draw on. */

#pragma once

#include "core/indices/somno-daytime.h"
#include "core/library/somno-stored-scoring.h"

G_BEGIN_DECLS

/* Stores the type, the rules and the age of @choices for the study of @clinical. Rules that the
 * patient's age does not leave to choice are refused. */
gboolean somno_library_set_choices (SomnoLibrary *self, SomnoActor actor,
                                    SomnoStoredScoring *clinical,
                                    const SomnoProtocolChoices *choices, GError **error);

/* Another study of the same patient, with its clinical scoring. */
typedef struct
{
  SomnoStudy *study;
  SomnoScoring *scoring;
  SomnoProtocol protocol;
  SomnoTime offset; /* from the start of the study at hand to the start of this one */
} SomnoRelatedStudy;

/**
 * somno_library_find_related:
 *
 * A patient is known by their code, or without one by name and date of birth together. A daytime
 * test draws on the studies from a day before it to a day after, and a titration on the last five
 * before it. Other types draw on none, and nor does a study whose start is unknown.
 *
 * Returns: (transfer full) (nullable) (element-type SomnoRelatedStudy): the earliest first
 */
GPtrArray *somno_library_find_related (SomnoLibrary *self, const SomnoStudy *study,
                                       const SomnoStudyType *type, GError **error);

/* Returns: (transfer full): the daytime test of @scoring, joined with what @related adds to it. It
 *   points into both. @related may be %NULL. */
SomnoDaytimeTest *somno_related_compute_daytime (const GPtrArray *related,
                                                 const SomnoProtocol *protocol,
                                                 const SomnoScoring *scoring);

/* The index of the latest untreated night among @related, which may be %NULL; NaN without one.
 * @study is optional. */
double somno_related_get_baseline (const GPtrArray *related, const SomnoStudy **study);

G_END_DECLS
