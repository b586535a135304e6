#pragma once

#include "core/model/context/somno-context-inputs.h"
#include "core/model/context/somno-context-leads.h"

G_BEGIN_DECLS

/* An imagined amplifier and pair of electrodes. Training sees every window through a new one, so
 * that the model does not come to rely on the equipment of the training nights. Each array has an
 * element for each feature or input. */
typedef struct
{
  float gains[SOMNO_N_FEATURES];
  float mastoid_rise; /* part of those: the logarithm of what a mastoid reference adds at most */

  /* What the signal picks up: the amplifier's hiss, or the heartbeat through a mastoid. */
  float added[SOMNO_N_FEATURES];
  gboolean adds_spikes;

  /* Away from the forehead, less of the eyes' movements reaches the EEG. */
  float eyes_removed; /* from 0 to 1 */
  float without_eyes[SOMNO_N_FEATURES];

  /* The electrode lies this share of the way from the EEG to the posterior one, whose bands are
   * usually so much higher. */
  float further_back;
  float posterior_gain;

  float band_gains[SOMNO_N_SITES][SOMNO_N_STEADY_BANDS]; /* their logarithms */

  float input_gains[SOMNO_N_CONTEXT_INPUTS];
  float input_offsets[SOMNO_N_CONTEXT_INPUTS];
} SomnoRandomAmplifier;

/* Draws an amplifier for the signal of @lead. */
SomnoRandomAmplifier somno_random_amplifier_draw (GRand *rand, const SomnoContextLead *lead);

/* Changes the measures of an epoch of @stage into what the amplifier would have measured. */
void somno_random_amplifier_change_measures (const SomnoRandomAmplifier *self, SomnoStage stage,
                                             SomnoMeasures *measures);

/* Stretches and shifts each of the epoch's inputs, for whatever else may differ. */
void somno_random_amplifier_change_inputs (const SomnoRandomAmplifier *self,
                                           const SomnoContextScale *scale, float *inputs);

G_END_DECLS
