#pragma once

#include <gio/gio.h>

#include "core/scoring/somno-event.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

/* Returns: (transfer full): the event's type, or the position that it names */
char *somno_event_format_title (const SomnoEvent *event);

/* Returns: (transfer full): such as "02:41:30 · 22 s · Proposed, 93% sure" */
char *somno_event_format_facts (const SomnoEvent *event, SomnoRules rules, SomnoTime start_clock);

/* A probability as it is shown. It is never 100, as no model is that sure. */
int somno_confidence_get_percent (double probability);

/* Returns: (transfer full): the types that "events.mark" is offered for, with their keys */
GMenuModel *somno_event_types_menu_new (const GArray *custom_types);

G_END_DECLS
