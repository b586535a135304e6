/* What the keys of event types do, for a technologist and a trainee alike. */

#pragma once

#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* Whether the key of @type retypes @event, rather than marking another. */
gboolean somno_event_can_become (const SomnoEvent *event, SomnoEventType type);

/* Where a new event of @type lies: in the middle of @around, and of its usual length. */
SomnoSpan somno_event_type_place (SomnoEventType type, SomnoSpan around);

/* The span of @event with its ends moved; it keeps some length if it has one. */
SomnoSpan somno_event_reshape (const SomnoEvent *event, SomnoTime start_by, SomnoTime end_by);

G_END_DECLS
