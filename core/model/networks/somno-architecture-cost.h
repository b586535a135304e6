#pragma once

#include "core/model/somno-method.h"

G_BEGIN_DECLS

/* Whether the data of @method is a SomnoArchitecture. */
gboolean somno_method_is_architecture (const SomnoMethod *method);

/**
 * somno_architecture_measure_cost:
 * @time_s: (out): of all the rounds that @request allows, on this computer as it is loaded now
 * @n_bytes: (out): of a batch and the weights
 *
 * Reads some steps of the first night and learns from them, and scales that up.
 */
gboolean somno_architecture_measure_cost (const SomnoTrainingRequest *request, double *time_s,
                                          guint64 *n_bytes, GError **error);

G_END_DECLS
