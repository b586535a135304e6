/* A lab's own event types. An event of one has the type %SOMNO_EVENT_CUSTOM and the name as its
 * text, so it is stored, exported and counted without the lab's list, which only adds how the type
 * looks and its key. */

#pragma once

#include "core/base/somno-json.h"
#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* The library's setting that holds the list. */
#define SOMNO_CUSTOM_TYPES_SETTING "event-types"

#define SOMNO_CUSTOM_NAME_MOST_CHARACTERS 40

typedef struct
{
  char *name;
  SomnoHue hue;
  gunichar key; /* in lower case, or 0 */
} SomnoCustomType;

/* Returns: (transfer full) (element-type SomnoCustomType): the list; empty for an empty @saved */
GArray *somno_custom_types_load (const char *saved);
char *somno_custom_types_save (const GArray *types);

/* Appends a copy of @type, unless its name is empty, too long or in use, or its key is in use. */
gboolean somno_custom_types_add (GArray *types, const SomnoCustomType *type, GError **error);

/* Returns: (nullable): the type with @name; @types may be %NULL */
const SomnoCustomType *somno_custom_types_find (const GArray *types, const char *name);

typedef struct
{
  const char *name; /* borrowed from an event */
  guint count;
  double total_s;
  double longest_s;
} SomnoCustomTotal;

/* Returns: (transfer full) (element-type SomnoCustomTotal): by name, of the @events that count, in
 *   wake as in sleep */
GArray *somno_custom_totals_count (const GArray *events);

/* Adds those totals to the object that @builder is in, as "custom_events". */
void somno_custom_totals_add_to_json (JsonBuilder *builder, const GArray *events);

G_END_DECLS
