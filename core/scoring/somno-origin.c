#include "core/scoring/somno-origin.h"

#include <string.h>

/* The note's reasons are read back, so they are not translated. Its text is the file's name. */
#define PREFIX "imported:"
#define STAGES " stages"
#define EVENTS " events"

SomnoEvent
somno_origin_make_note (const SomnoScoring *imported)
{
  SomnoEvent note = somno_event_make (SOMNO_EVENT_NOTE, (SomnoSpan){ 0, 0 });
  gboolean has_events =
      (imported->scored_families & somno_event_families_with (SOMNO_TRAIT_COUNTED)) != 0;

  note.text = g_strdup (imported->author);
  note.reasons = g_strconcat (PREFIX, somno_scoring_has_stages (imported) ? STAGES : "",
                              has_events ? EVENTS : "", NULL);
  return note;
}

const char *
somno_origin_find (const SomnoScoring *scoring, gboolean of_stages)
{
  const char *name = NULL;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *note = somno_scoring_get_event (scoring, i);

      if (note->type == SOMNO_EVENT_NOTE && note->reasons != NULL
          && g_str_has_prefix (note->reasons, PREFIX)
          && strstr (note->reasons, of_stages ? STAGES : EVENTS) != NULL)
        name = note->text;
    }

  return name;
}
