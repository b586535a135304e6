#pragma once

#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

typedef struct
{
  const SomnoScoring *staged; /* whose stages to go by; it need have none */
  SomnoHypopneaRule hypopnea_rule;
  const char *position_codes; /* or NULL */
  SomnoTime longest_stretch;  /* that is held in memory at once; 0 for 16 h */
  SomnoEventFamily left_out;  /* by the type of study */
  SomnoRules rules;           /* the adult ones unless these are the child's */
  int age_years;              /* of a child, or %SOMNO_AGE_UNKNOWN */

  /* A scoring whose decided arousals, desaturations and respiratory events are given; or NULL. */
  const SomnoScoring *decided;
} SomnoEventOptions;

G_END_DECLS
