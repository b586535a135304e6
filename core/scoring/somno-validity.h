/* Which events of a scoring meet their rule, whoever marked them. */

#pragma once

#include "core/scoring/somno-edit.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

typedef struct
{
  /* SomnoEvent of the types that are counted, by onset. Their strings are the scoring's. Marks of
   * one event, and the movements of both legs, have become one. */
  GArray *events;

  guint n_too_short;
  guint n_repeated; /* marks of an event that is counted already; the other leg is none */
  SomnoEventFamily too_short_families;
} SomnoValidEvents;

/* Whether @event is over a second shorter than @rules allow. A mark without a length is not. */
gboolean somno_event_is_too_short (const SomnoEvent *event, SomnoRules rules);

/* Returns: (transfer full): what counts of @scoring; valid until its events change */
SomnoValidEvents *somno_valid_events_new (const SomnoScoring *scoring, SomnoRules rules);
void somno_valid_events_free (SomnoValidEvents *self);

/* Returns: (transfer full) (nullable): sentences on the marks that do not count, if there are any
 */
char *somno_valid_events_describe (const SomnoValidEvents *self);

/* Whether @edit puts lights off after the last lights on, or lights on before the first lights off.
 * Only a daytime test has a use for that. */
gboolean somno_edit_reverses_lights (const SomnoEdit *edit, const SomnoScoring *scoring);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoValidEvents, somno_valid_events_free)

G_END_DECLS
