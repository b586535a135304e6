#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* The kinds of signal that the toolbox measures. */
typedef enum
{
  SOMNO_MODALITY_EEG,
  SOMNO_MODALITY_EOG,
  SOMNO_MODALITY_EMG,
  SOMNO_MODALITY_ECG,
  SOMNO_N_MODALITIES
} SomnoModality;

/* A set of channels. Bit i is the best one of modality i, and each next four bits the next best. */
typedef guint SomnoModalities;

#define SOMNO_ONLY(modality) (1u << (modality))
#define SOMNO_ALL_MODALITIES (SOMNO_ONLY (SOMNO_N_MODALITIES) - 1)

#define SOMNO_CHANNELS_PER_MODALITY 8
#define SOMNO_NTH_CHANNEL(modality, rank) (SOMNO_ONLY (modality) << (SOMNO_N_MODALITIES * (rank)))
#define SOMNO_CHANNELS_OF(modality) (0x11111111u << (modality))
#define SOMNO_ALL_CHANNELS G_MAXUINT32

/* Every signal is brought to this rate, and the EMG to twice as much. */
#define SOMNO_TOOLBOX_RATE_HZ 128

/* The name in options and features, such as "eeg", and the translated one. */
const char *somno_modality_to_string (SomnoModality modality);
const char *somno_modality_get_title (SomnoModality modality);

/* The rate of a conditioned signal, its values in an epoch, and the low edge of its band. */
guint somno_modality_get_rate_hz (SomnoModality modality);
gsize somno_modality_get_epoch_length (SomnoModality modality);
double somno_modality_get_low_hz (SomnoModality modality);

/* Reads a list such as "eeg,eeg:2,emg"; and writes one, or its translated form "EEG + EMG". */
gboolean somno_modalities_from_string (const char *text, SomnoModalities *modalities,
                                       GError **error);
char *somno_modalities_to_string (SomnoModalities modalities);
char *somno_modalities_get_title (SomnoModalities modalities);

/* Returns: (transfer full) (element-type SomnoDerivation): the signals that can stand for
 * @modality, the best first */
GArray *somno_modality_find (SomnoModality modality, SomnoRecording *recording);

/**
 * somno_modality_read:
 *
 * Reads @n_epochs from @origin at the modality's rate, filtered to its band and rid of mains hum.
 *
 * Returns: (transfer full) (nullable): the signal in µV, NaN in gaps
 */
float *somno_modality_read (SomnoModality modality, SomnoRecording *recording,
                            const SomnoDerivation *derivation, SomnoTime origin, guint n_epochs,
                            GError **error);

/**
 * somno_modality_condition:
 * @values: (inout): a night from somno_modality_read()
 *
 * Cuts what lies over five standard deviations from the mean, scales the rest to reach ±100, and
 * sets each epoch that is flat or touches a gap to NaN.
 *
 * Returns: whether any epoch is left
 */
gboolean somno_modality_condition (SomnoModality modality, float *values, guint n_epochs);

G_END_DECLS
