#pragma once

#include <math.h>

/* NaN when there is nothing to divide by. */
static inline double
somno_ratio (double part, double whole)
{
  return whole > 0 ? part / whole : NAN;
}
