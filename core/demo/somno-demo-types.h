/* How the demo differs from one type of study to the next. All are of one patient, whose night
 * ends on the morning of the daytime tests. */

#pragma once

#include "core/demo/somno-demo-night.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/* A trial in the true scoring, in epochs from lights off. */
typedef struct
{
  guint wake, n1, n2, rem;
} SomnoDemoTrial;

typedef struct
{
  double from_share; /* of the night */
  const char *pressure;
} SomnoDemoStep;

struct _SomnoDemoType
{
  const char *name;
  const char *patient_name;
  int day; /* from 1 January 2024 */
  SomnoTime start_clock;
  double hours;
  guint32 left_out;         /* a bit for each SomnoDemoChannel that is not recorded */
  double collapse;          /* how readily the untreated airway closes; 1 in the diagnostic night */
  SomnoDemoTrial trials[6]; /* up to one of zeros */
  SomnoDemoStep steps[7];   /* up to one without a pressure */
};

/* @type may be %NULL, for the diagnostic night. */
const SomnoDemoType *somno_demo_type_find (const SomnoStudyType *type);

/* Takes from the true scoring what this type's sensors cannot show. */
void somno_demo_limit_truth (SomnoDemoNight *night);

G_END_DECLS
