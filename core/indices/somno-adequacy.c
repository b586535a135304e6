#include "core/indices/somno-adequacy.h"

#include <string.h>

void
somno_adequacy_add (SomnoAdequacy *self, SomnoCaveat caveat, const char *format, ...)
{
  guint place = self->n_caveats;
  const char *end;
  va_list arguments;

  g_return_if_fail (self->n_caveats < SOMNO_MAX_CAVEATS);

  va_start (arguments, format);
  g_vsnprintf (caveat.message, sizeof caveat.message, format, arguments);
  va_end (arguments);

  /* A long message must not end in half a character. */
  g_utf8_validate (caveat.message, -1, &end);
  caveat.message[end - caveat.message] = '\0';

  while (caveat.is_inadequate && place > 0 && !self->caveats[place - 1].is_inadequate)
    place--;
  memmove (self->caveats + place + 1, self->caveats + place,
           (self->n_caveats++ - place) * sizeof caveat);
  self->caveats[place] = caveat;
}

const char *
somno_adequacy_get_inadequacy (const SomnoAdequacy *self)
{
  return self->n_caveats > 0 && self->caveats[0].is_inadequate ? self->caveats[0].message : NULL;
}

char *
somno_adequacy_join (const SomnoAdequacy *self, const char *separator)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < self->n_caveats; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? separator : "", self->caveats[i].message);
  return g_string_free (text, FALSE);
}
