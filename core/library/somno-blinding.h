/* While someone has an exam under way or paused on a night, the library keeps from them all that
 * was scored or written of it. They are known by their account, and without one by the computer's
 * login, as anyone can type another name. */

#pragma once

#include "core/library/somno-library.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/* Fails with %SOMNO_LIBRARY_ERROR_FORBIDDEN for such a night; with a @study_id of 0, for any. */
gboolean somno_library_require_no_exam (SomnoLibrary *self, gint64 study_id, GError **error);

/* Likewise for work on a file, which needs nobody to be signed in. @self may be %NULL, and a
 * library that cannot be read refuses nothing. */
gboolean somno_library_allows_recording (SomnoLibrary *self, SomnoRecording *recording,
                                         GError **error);

G_END_DECLS
