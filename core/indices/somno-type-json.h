#pragma once

#include <json-glib/json-glib.h>

#include "core/indices/somno-daytime.h"
#include "core/indices/somno-titration.h"

G_BEGIN_DECLS

/* Adds the study's type, its rules and the figures of its pressures and trials to the object that
 * @builder is in. Every key is there in every study, and null where it does not apply. */
void somno_type_figures_add_to_json (JsonBuilder *builder, const SomnoNightIndices *night,
                                     const SomnoTitration *titration,
                                     const SomnoDaytimeTest *daytime);

G_END_DECLS
