#pragma once

#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/* Whether @epoch can have a stage. One stands for the whole 30 s in every index, so more than half
 * of them must lie outside the gaps of @recording and before its end. */
gboolean somno_epoch_is_recorded (SomnoSpan epoch, SomnoRecording *recording);

G_END_DECLS
