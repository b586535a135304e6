/* The events of a lab's own types. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/scoring/somno-custom-type.h"

void
somno_report_add_custom_events (SomnoReportLayout *self)
{
  g_autoptr (GArray) totals = somno_custom_totals_count (self->scoring->events);
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.34, _ ("Event"), _ ("Count"), _ ("Mean (s)"), _ ("Longest (s)"), NULL);

  if (totals->len == 0)
    return;

  for (guint i = 0; i < totals->len; i++)
    {
      const SomnoCustomTotal *total = &g_array_index (totals, SomnoCustomTotal, i);

      somno_print_table_add_text (table, total->name);
      somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, total->count);
      somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, total->total_s / total->count);
      somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, total->longest_s);
    }

  somno_pages_add_table (self->pages, _ ("The lab’s own events"), table);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                             _ ("As marked in the whole recording, awake or asleep."));
}
