#include "core/indices/somno-number.h"

#include <glib/gi18n.h>
#include <math.h>

char *
somno_number_format (SomnoNumberFormat format, double value)
{
  /* Halves go up, as they do for the severity; printf would round them to even. */
  double whole = round (value);
  double tenths = round (value * 10) / 10;

  if (!isfinite (value))
    /* Translators: short for "not applicable" */
    return g_strdup (_ ("n/a"));

  switch (format)
    {
    case SOMNO_NUMBER_WHOLE:
      return g_strdup_printf ("%.0f", whole);
    case SOMNO_NUMBER_TENTHS:
      return g_strdup_printf ("%.1f", tenths);
    case SOMNO_NUMBER_HUNDREDTHS:
      /* The sum turns the -0.00 of a kappa near chance into 0.00. */
      return g_strdup_printf ("%.2f", round (value * 100) / 100 + 0.0);
    case SOMNO_NUMBER_PER_HOUR:
      return g_strdup_printf (_ ("%.1f/h"), tenths);
    case SOMNO_NUMBER_PERCENT:
      return g_strdup_printf (_ ("%.1f%%"), tenths);
    case SOMNO_NUMBER_WHOLE_PERCENT:
      return g_strdup_printf (_ ("%.0f%%"), whole);
    case SOMNO_NUMBER_MINUTES:
      return g_strdup_printf (_ ("%.1f min"), tenths);
    case SOMNO_NUMBER_HOURS:
      return g_strdup_printf (_ ("%.0f h %02.0f min"), floor (whole / 60), fmod (whole, 60));
    case SOMNO_NUMBER_SHORT_HOURS:
      return g_strdup_printf (_ ("%d:%02d h"), (int) whole / 60, (int) whole % 60);
    case SOMNO_NUMBER_BPM:
      return g_strdup_printf (_ ("%.0f bpm"), whole);
    case SOMNO_NUMBER_SECONDS:
      return g_strdup_printf (_ ("%.1f s"), tenths);
    case SOMNO_NUMBER_MMHG:
      return g_strdup_printf (_ ("%.0f mmHg"), whole);
    case SOMNO_NUMBER_BURDEN:
      return g_strdup_printf (_ ("%.1f %%·min/h"), tenths);
    default:
      g_return_val_if_reached (NULL);
    }
}
