/* Which rules a young patient was scored by, and what that leaves open. */

#include "core/report/somno-report-private.h"

void
somno_report_add_rules_note (SomnoReportLayout *self)
{
  const SomnoProtocol *protocol = self->protocol;
  g_autofree char *note = somno_protocol_describe_rules (protocol, self->scoring);

  if (note == NULL)
    return;

  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_STRONG, note);
  somno_pages_skip (self->pages, 4);
}
