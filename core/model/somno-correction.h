#pragma once

#include "core/learn/somno-safetensors.h"
#include "core/scoring/somno-agreement.h"

G_BEGIN_DECLS

/* Ways to make a night's proposed stages follow one another as sleep does. */
typedef enum
{
  SOMNO_CORRECTION_NONE,
  SOMNO_CORRECTION_HMM,   /* the likeliest path through a hidden Markov model */
  SOMNO_CORRECTION_RULES, /* smoothing rules over three epochs */
  SOMNO_CORRECTION_BOTH,  /* the model, then the rules */
  SOMNO_N_CORRECTIONS
} SomnoCorrection;

/* "none", "hmm", "rules" or "both", and the inverse, which fails with %G_OPTION_ERROR. */
const char *somno_correction_to_string (SomnoCorrection correction);
gboolean somno_correction_from_string (const char *text, SomnoCorrection *correction,
                                       GError **error);

/* How often each stage followed each in the training nights. Start from `{ 0 }`. */
typedef struct
{
  double counts[SOMNO_N_STAGES][SOMNO_N_STAGES]; /* [before][after] */
} SomnoTransitions;

/* Counts one night. @stages holds a SomnoStage for each epoch. */
void somno_transitions_add (SomnoTransitions *self, const gint8 *stages, gsize n_epochs);

/* Keeps the counts in a model's file, and takes them from it. */
void somno_transitions_save (const SomnoTransitions *self, SomnoSafetensors *file);
gboolean somno_transitions_load (SomnoTransitions *self, const SomnoSafetensors *file,
                                 GError **error);

/**
 * somno_correct:
 * @probabilities: [epochs, classes] from any stager; NaN for an epoch that it could not score
 * @classes: (out caller-allocates): a class for each epoch, or %SOMNO_NO_CLASS
 *
 * Chooses each epoch's class: the likeliest, unless @correction overrules it. Nothing is carried
 * across an epoch without probabilities.
 */
void somno_correct (SomnoCorrection correction, const SomnoTransitions *transitions,
                    const float *probabilities, gsize n_epochs, guint n_classes, gint8 *classes);

G_END_DECLS
