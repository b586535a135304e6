/* Channels that share a label. Only core/recording includes this. */

#pragma once

#include "core/recording/somno-source.h"

G_BEGIN_DECLS

/* Some systems store an input for each sensor that could be plugged in, all under one label. This
 * finds those that nothing was plugged into. @channels has one for each signal of @source. */
void somno_twins_mark_dead (const SomnoSource *source, SomnoChannel *channels, GPtrArray *warnings);

G_END_DECLS
