#pragma once

#include "core/training/somno-evaluation.h"

G_BEGIN_DECLS

/* Writes the ROC curves of @evaluation, and its spread over the subjects, as a PNG. */
gboolean somno_curves_save_picture (const SomnoEvaluation *evaluation, const char *path,
                                    GError **error);

G_END_DECLS
