/* What a result says, in whichever format it is written. */

#pragma once

#include "core/library/somno-signed-report.h"

G_BEGIN_DECLS

#define SOMNO_LOINC_SLEEP_STUDY "28633-6"

/* The texts belong to the observations. */
typedef struct
{
  const char *code; /* the project's own: its path in the JSON of `indices`, with dots */
  const char *name;
  const char *loinc;  /* nullable */
  const char *value;  /* NULL when it was not measured */
  const char *unit;   /* in UCUM; NULL for a value that is a word */
  const char *caveat; /* nullable */
  gboolean is_spo2;
} SomnoObservation;

typedef struct
{
  const SomnoStudy *study;
  const SomnoSignature *signature; /* NULL for a draft */
  GBytes *pdf;
  const char *id_system; /* who issues the patients' IDs; may be empty */

  /* somno_observations_read() fills in the rest. */
  GArray *list;   /* SomnoObservation */
  const char *id; /* of the study, the same in every version */
  const char *interpretation;
  const char *caveats;     /* a sentence a line; may be empty */
  const char *family_name; /* all of a name that has no comma */
  const char *given_name;
  const char *sex; /* "F", "M", "X" or empty */
  GDate birth_date;
  GDateTime *start; /* local; NULL without a date */
  GDateTime *end;   /* NULL without a time of day */
  GDateTime *issued;
  GStringChunk *texts;
} SomnoObservations;

/* @indices is the JSON that is kept with a signature. */
gboolean somno_observations_read (SomnoObservations *self, const char *indices, GError **error);
void somno_observations_clear (SomnoObservations *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoObservations, somno_observations_clear)

G_END_DECLS
