#pragma once

#include "core/study/somno-view-state.h"

G_BEGIN_DECLS

/**
 * somno_place_go_to:
 * @text: an epoch's number from 1, such as "412", or a clock time, such as "2:41" or "02:41:30"
 *
 * Returns: %FALSE, without moving, when @text is neither or lies outside the night
 */
gboolean somno_place_go_to (SomnoViewState *view_state, const char *text);

G_END_DECLS
