#pragma once

#include "core/base/somno-progress.h"
#include "core/recording/somno-derivation.h"

G_BEGIN_DECLS

/* What is wrong with a signal at one time. */
typedef enum
{
  SOMNO_FAULT_NONE,
  SOMNO_FAULT_MISSING, /* a gap in the recording, or an oximeter's dropout */
  SOMNO_FAULT_FLAT,
  SOMNO_FAULT_CLIPPED, /* its peaks are cut off */
  SOMNO_FAULT_MAINS,   /* hum that a notch takes out */
  SOMNO_FAULT_NOISE,
  SOMNO_FAULT_RAILED,       /* held at the end of its range */
  SOMNO_FAULT_FROZEN,       /* an oximeter that repeats one reading */
  SOMNO_FAULT_DISCONNECTED, /* nothing but the amplifier's hiss, or the mains */
  SOMNO_FAULT_CALIBRATION,  /* a square wave */
  SOMNO_N_FAULTS
} SomnoFault;

/* Whether @source is an EEG, EOG, EMG or ECG, and not an amplifier's slow summary of one. */
gboolean somno_faults_is_electrical (const SomnoDerivation *source);

/* Judges each of the first @n_seconds of @source, which is no oximeter, into @faults. */
gboolean somno_faults_find (SomnoRecording *recording, const SomnoDerivation *source,
                            guint8 *faults, guint n_seconds, const SomnoProgress *progress,
                            GError **error);

/* Likewise from @first_second on, for a recording that has grown. */
gboolean somno_faults_find_from (SomnoRecording *recording, const SomnoDerivation *source,
                                 guint first_second, guint8 *faults, guint n_seconds,
                                 const SomnoProgress *progress, GError **error);

/* The translated name, such as "Mains hum". */
const char *somno_fault_get_title (SomnoFault fault);

G_END_DECLS
