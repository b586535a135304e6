#include "ui/traces/somno-place.h"

/* In a recording of several days, the first such time. */
static gboolean
go_to_clock (SomnoViewState *view_state, const guint64 *fields)
{
  SomnoTime start_clock = somno_view_state_get_start_clock (view_state);
  SomnoTime time = (SomnoTime) ((fields[0] * 60 + fields[1]) * 60 + fields[2]) * SOMNO_SECOND;

  /* The clock is shown in whole seconds. */
  if (start_clock != SOMNO_CLOCK_UNKNOWN)
    time = (time + SOMNO_SECOND - 1 - start_clock + SOMNO_DAY) % SOMNO_DAY;
  if (fields[1] >= 60 || fields[2] >= 60
      || !somno_span_contains (somno_view_state_get_extent (view_state), time))
    return FALSE;

  somno_view_state_go_to_time (view_state, time);
  return TRUE;
}

gboolean
somno_place_go_to (SomnoViewState *view_state, const char *text)
{
  g_auto (GStrv) parts = g_strsplit_set (text, ":.", 3);
  guint64 fields[3] = { 0 };
  guint n_fields = g_strv_length (parts);

  for (guint i = 0; i < n_fields; i++)
    if (!g_ascii_string_to_unsigned (g_strstrip (parts[i]), 10, 0, G_MAXUINT16, &fields[i], NULL))
      return FALSE;

  if (n_fields > 1)
    return go_to_clock (view_state, fields);
  if (fields[0] < 1 || fields[0] > somno_view_state_get_last_epoch (view_state) + 1)
    return FALSE;

  somno_view_state_go_to_epoch (view_state, (gint64) fields[0] - 1);
  return TRUE;
}
