#include "core/base/somno-time.h"

char *
somno_time_format_clock (SomnoTime start_clock, SomnoTime time, gboolean with_seconds)
{
  SomnoTime shown = start_clock == SOMNO_CLOCK_UNKNOWN
                        ? MAX (time, 0)
                        : ((start_clock + time) % SOMNO_DAY + SOMNO_DAY) % SOMNO_DAY;
  int hours = (int) (shown / SOMNO_HOUR);
  int minutes = (int) (shown / SOMNO_MINUTE % 60);

  if (!with_seconds)
    return g_strdup_printf ("%02d:%02d", hours, minutes);

  return g_strdup_printf ("%02d:%02d:%02d", hours, minutes, (int) (shown / SOMNO_SECOND % 60));
}

char *
somno_date_format (const GDate *date)
{
  if (date == NULL || !g_date_valid (date))
    return NULL;

  return g_strdup_printf ("%04d-%02d-%02d", g_date_get_year (date), g_date_get_month (date),
                          g_date_get_day (date));
}
