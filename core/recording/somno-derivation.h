#pragma once

#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

#define SOMNO_NO_REFERENCE (-1)

/* A signal as it is shown and analysed: one channel, or the difference of two at one rate. */
typedef struct
{
  guint channel;
  int reference;     /* the channel to subtract, or %SOMNO_NO_REFERENCE */
  gboolean inverted; /* to read a channel stored as M1-C4 as C4-M1 */
  SomnoRole role;
  double rate_hz;
  char label[80];    /* such as "C4-M1" */
  char electrode[8]; /* the exploring one, such as "C4" or "E1"; empty when the label names none */
} SomnoDerivation;

/* @channel less @reference, labelled after both. */
SomnoDerivation somno_derivation_make (SomnoRecording *recording, guint channel, int reference);

/* Turns a channel that is stored as M1-C4 into C4-M1, and leaves any other as it is. */
void somno_derivation_set_upright (SomnoDerivation *self, SomnoRecording *recording);

/**
 * somno_derivations_find:
 *
 * Lists the usable signals of @role, referencing bare electrodes as the AASM montage does. EEG
 * comes as F4-M1, C4-M1, O2-M1, their backups and then the rest; left comes before right.
 *
 * Returns: (transfer full) (element-type SomnoDerivation): the signals, possibly none
 */
GArray *somno_derivations_find (SomnoRecording *recording, SomnoRole role);

/* For work on one EEG: a central one sees both the occipital alpha and the frontal activity. */
void somno_derivations_put_central_first (GArray *derivations);

/* As somno_recording_read(). */
gboolean somno_derivation_read (const SomnoDerivation *self, SomnoRecording *recording,
                                gint64 first, gsize n_samples, float *values, GError **error);

/* The number of samples from the recording's start to its end. */
gint64 somno_derivation_get_n_samples (const SomnoDerivation *self, SomnoRecording *recording);

G_END_DECLS
