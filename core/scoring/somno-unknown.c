#include "core/scoring/somno-unknown.h"

#include "core/base/somno-parse.h"

#include <string.h>

/* This is stored, and so never translated. */
#define OPENING "unknown name; may be:"

char *
somno_unknown_make_reasons (SomnoEventFamily families)
{
  GString *reasons = g_string_new (OPENING);

  for (guint family = 1; somno_event_family_to_string (family) != NULL; family <<= 1)
    if ((families & family) != 0)
      g_string_append_printf (reasons, " %s", somno_event_family_to_string (family));

  return g_string_free (reasons, FALSE);
}

SomnoEventFamily
somno_unknown_get_families (const SomnoEvent *event)
{
  SomnoEventFamily families = 0;

  if (event->type != SOMNO_EVENT_NOTE || event->reasons == NULL
      || !g_str_has_prefix (event->reasons, OPENING))
    return 0;

  for (guint family = 1; somno_event_family_to_string (family) != NULL; family <<= 1)
    if (somno_parse_has_word (event->reasons + strlen (OPENING),
                              somno_event_family_to_string (family)))
      families |= family;

  return families;
}
