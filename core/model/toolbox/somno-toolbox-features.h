#pragma once

#include "core/model/somno-feature-table.h"
#include "core/model/toolbox/somno-modality.h"

G_BEGIN_DECLS

/**
 * somno_toolbox_features_measure:
 * @night: a recording
 * @wanted: the modalities to measure, as far as the recording has them alive
 *
 * It is %SOMNO_MODEL_ERROR_MISSING_INPUT when it has none of them.
 *
 * Returns: (transfer full) (nullable): the features of somno-feature-catalog.h
 */
SomnoFeatureTable *somno_toolbox_features_measure (const SomnoNight *night, SomnoModalities wanted,
                                                   const SomnoProgress *progress, GError **error);

G_END_DECLS
