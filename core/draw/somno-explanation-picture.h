#pragma once

#include "core/model/somno-explanation.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/* Writes a PNG of an explanation under @title: the trace, tinted by relevance, above its
 * spectrogram, the heatmap and the neighbours' relevance. What the method gave none of is left
 * out. */
gboolean somno_explanation_save_picture (const SomnoExplanation *explanation,
                                         SomnoRecording *recording, const char *title,
                                         const char *path, GError **error);

G_END_DECLS
