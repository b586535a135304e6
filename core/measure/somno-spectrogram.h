#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"
#include "core/signal/somno-time-frequency.h"

G_BEGIN_DECLS

/* A spectrogram that owns its values, in the derivation's unit squared per Hz. */
typedef SomnoTimeFrequency SomnoSpectrogram;

/**
 * somno_spectrogram_measure:
 *
 * Measures @n_frames spectra of the unfiltered signal across @span, up to 50 Hz. Each is the mean
 * over at most an epoch, so a longer @span costs no more than a night.
 *
 * Returns: (transfer full) (nullable): the spectrogram
 */
SomnoSpectrogram *somno_spectrogram_measure (SomnoRecording *recording,
                                             const SomnoDerivation *derivation, SomnoSpan span,
                                             guint n_frames, const SomnoProgress *progress,
                                             GError **error);

/* A measurement: the whole recording on the EEG that is chosen below. Without one it fails. */
SomnoSpectrogram *somno_spectrogram_measure_night (SomnoRecording *recording,
                                                   const SomnoProgress *progress, GError **error);

void somno_spectrogram_unref (SomnoSpectrogram *self);

/* The EEG that spectrograms are made from, a central one if possible; %FALSE without an EEG. */
gboolean somno_spectrogram_choose_eeg (SomnoRecording *recording, SomnoDerivation *derivation);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSpectrogram, somno_spectrogram_unref)

G_END_DECLS
