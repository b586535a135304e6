#pragma once

#include "core/measure/somno-epoch-meter.h"

G_BEGIN_DECLS

/* What is read of an epoch: one EEG, and beside it a posterior EEG and the EOG if there are any. */
typedef enum
{
  SOMNO_SITE_EEG,
  SOMNO_SITE_POSTERIOR,
  SOMNO_SITE_EOG,
  SOMNO_N_SITES
} SomnoSite;

#define SOMNO_ALL_SITES ((1u << SOMNO_N_SITES) - 1)

typedef struct
{
  float features[SOMNO_N_FEATURES];                 /* of the EEG; NaN where it is not usable */
  float bands[SOMNO_N_SITES][SOMNO_N_STEADY_BANDS]; /* each site with a gain of its own, or NaN */
} SomnoMeasures;

/* A predictor is a feature, its logarithm, or the logarithm of the ratio of two. The network gets
 * each predictor twice: set against the night's own level, and against that of the training nights.
 * Two inputs follow that say how well the night supports its level, and a network of format 1 takes
 * no more. Then each site has its bands against the night's level, their shape, and a flag. */
#define SOMNO_N_PREDICTORS 32
#define SOMNO_N_PREDICTOR_INPUTS (2 * SOMNO_N_PREDICTORS)
#define SOMNO_N_FORMAT_1_INPUTS (SOMNO_N_PREDICTOR_INPUTS + 2)
#define SOMNO_N_SITE_INPUTS (2 * SOMNO_N_STEADY_BANDS + 1)
#define SOMNO_N_CONTEXT_INPUTS (SOMNO_N_FORMAT_1_INPUTS + SOMNO_N_SITES * SOMNO_N_SITE_INPUTS)

/* The predictors and then the bands. All are on scales on which a mean makes sense. */
#define SOMNO_PREDICTOR_OF_BAND(site, band)                                                        \
  (SOMNO_N_PREDICTORS + SOMNO_N_STEADY_BANDS * (site) + (band))
#define SOMNO_N_PREDICTOR_VALUES SOMNO_PREDICTOR_OF_BAND (SOMNO_N_SITES, 0)

typedef struct
{
  float values[SOMNO_N_PREDICTOR_VALUES]; /* NaN where there is no signal */
} SomnoPredictors;

/* The median of each predictor over some epochs, and the distance between its quartiles. */
typedef struct
{
  SomnoPredictors centre;
  SomnoPredictors spread;
} SomnoLevels;

/* What the epochs of one night are set against. */
typedef struct
{
  const SomnoLevels *usual; /* of sleep in the training nights */
  gboolean is_format_1;
  SomnoPredictors own; /* the medians of the night's sleep */
  float support;       /* how far those can be leaned on, from 0 to 1 */
} SomnoContextScale;

SomnoPredictors somno_predictors_of (const SomnoMeasures *measures);

/* Likewise from the features alone. */
SomnoPredictors somno_predictors_of_features (const float *features);

/* The two features whose ratio is @predictor, which is %SOMNO_N_FEATURES or later. */
const guint *somno_predictor_get_ratio (guint predictor);

/* Works out the ratios again after features have been changed. */
void somno_predictors_update_ratios (SomnoPredictors *self);

/* Each leaves out the epochs that have no signal. */
SomnoPredictors somno_predictors_quantile (const SomnoPredictors *epochs, guint n_epochs,
                                           double fraction);
SomnoLevels somno_levels_of (const SomnoPredictors *epochs, guint n_epochs);

/* The support that so many epochs of sleep give. With none, a night of format 1 is set against the
 * medians of all its epochs, and any other against nothing of its own. */
float somno_context_find_support (guint n_sleep_epochs, gboolean is_format_1);

/* Writes the inputs of one epoch as far as the bits of @sites allow; all 0 when it has no EEG. */
void somno_context_write_inputs (const SomnoContextScale *scale, const SomnoPredictors *predictors,
                                 guint sites, float *inputs);

static inline guint
somno_context_count_inputs (gboolean is_format_1)
{
  return is_format_1 ? SOMNO_N_FORMAT_1_INPUTS : SOMNO_N_CONTEXT_INPUTS;
}

G_END_DECLS
