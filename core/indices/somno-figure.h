#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The ways in which an index is written for people. */
typedef enum
{
  SOMNO_FIGURE_WHOLE,         /* 143 */
  SOMNO_FIGURE_TENTHS,        /* 12.3 */
  SOMNO_FIGURE_HUNDREDTHS,    /* 0.76 */
  SOMNO_FIGURE_PER_HOUR,      /* 12.3/h */
  SOMNO_FIGURE_PERCENT,       /* 87.5% */
  SOMNO_FIGURE_WHOLE_PERCENT, /* 94% */
  SOMNO_FIGURE_MINUTES,       /* 18.5 min */
  SOMNO_FIGURE_HOURS,         /* 6 h 42 min, from minutes */
  SOMNO_FIGURE_BPM,           /* 58 bpm */
} SomnoFigure;

/* Returns: (transfer full): @value in the user's language; "n/a" when it is NaN */
char *somno_figure_format (SomnoFigure figure, double value);

G_END_DECLS
