#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The ways in which a number is written for people. */
typedef enum
{
  SOMNO_NUMBER_WHOLE = 1,     /* 143 */
  SOMNO_NUMBER_TENTHS,        /* 12.3 */
  SOMNO_NUMBER_HUNDREDTHS,    /* 0.76 */
  SOMNO_NUMBER_PER_HOUR,      /* 12.3/h */
  SOMNO_NUMBER_PERCENT,       /* 87.5% */
  SOMNO_NUMBER_WHOLE_PERCENT, /* 94% */
  SOMNO_NUMBER_MINUTES,       /* 18.5 min */
  SOMNO_NUMBER_HOURS,         /* 6 h 42 min, from minutes */
  SOMNO_NUMBER_SHORT_HOURS,   /* 6:42 h, likewise */
  SOMNO_NUMBER_BPM,           /* 58 bpm */
  SOMNO_NUMBER_SECONDS,       /* 7.2 s */
  SOMNO_NUMBER_MMHG,          /* 46 mmHg */
  SOMNO_NUMBER_BURDEN,        /* 8.7 %·min/h */
} SomnoNumberFormat;

/* Returns: (transfer full): @value in the user's language; "n/a" when it is NaN */
char *somno_number_format (SomnoNumberFormat format, double value);

G_END_DECLS
