/* Notices that an open recording has been overwritten. Only core/recording includes this.
 *
 * A file's times say when to look, but not what happened: they also change as it grows, is touched
 * or is renamed. So the samples behind the fingerprint are then read again, and decide. The header
 * is left out, as recorders rewrite it when they finish, and what was read of it is kept. */

#pragma once

#include "core/recording/somno-source.h"

G_BEGIN_DECLS

/* Gives a source that has just been opened its fingerprint, and notes what its files hold. */
gboolean somno_watch_start (SomnoSource *source, GError **error);

/* As somno_recording_check(). Any thread may call it. */
gboolean somno_watch_check (SomnoSource *source, GError **error);

G_END_DECLS
