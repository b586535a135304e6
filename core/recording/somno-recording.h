#pragma once

#include <gio/gio.h>

#include "core/recording/somno-channel.h"
#include "core/recording/somno-role.h"

G_BEGIN_DECLS

/* An array of SomnoAnnotation that frees their texts. */
GArray *somno_annotation_array_new (void);

/* A user's correction of what was inferred about one channel. */
typedef struct
{
  guint channel;
  SomnoRole role;
  const char *unit; /* what the file's values are really in, such as "mV"; NULL keeps it */
} SomnoChannelOverride;

/* A recording on disk. It never changes once opened, so any thread may read from it. */
#define SOMNO_TYPE_RECORDING (somno_recording_get_type ())
G_DECLARE_FINAL_TYPE (SomnoRecording, somno_recording, SOMNO, RECORDING, GObject)

/**
 * somno_recording_open:
 *
 * Recognises the format by content. A file with no usable signal is refused. Any part of a night
 * that is split over numbered files opens the whole night, whose path is that of its first part.
 *
 * Returns: (transfer full) (nullable): the recording
 */
SomnoRecording *somno_recording_open (const char *path, GError **error);

/* Likewise, but also opens an EDF+ file that holds nothing but annotations. */
SomnoRecording *somno_recording_open_any (const char *path, GError **error);

/**
 * somno_recording_with_overrides:
 *
 * Returns: (transfer full): the same signals, with @overrides in place of any earlier ones
 */
SomnoRecording *somno_recording_with_overrides (SomnoRecording *self,
                                                const SomnoChannelOverride *overrides,
                                                guint n_overrides);

/**
 * somno_recording_new_excerpt:
 *
 * Returns: (transfer full): the channels, segments and samples of @span, with times that count from
 *   its start. It is for analysis only, and has no fingerprint.
 */
SomnoRecording *somno_recording_new_excerpt (SomnoRecording *whole, SomnoSpan span);

const char *somno_recording_get_path (SomnoRecording *self);

/* Such as "EDF", "EDF+D" or "WFDB". */
const char *somno_recording_get_format (SomnoRecording *self);

const SomnoHeaderPatient *somno_recording_get_patient (SomnoRecording *self);

/* Whether the header marks the signals as computed, as the demo night's does. */
gboolean somno_recording_is_synthetic (SomnoRecording *self);

/* Whether the header says that the file is still being written. Open it again to see more of it:
 * opening reads a few hundred small pieces, however long the recording is. */
gboolean somno_recording_is_growing (SomnoRecording *self);

/* Identifies the content, wherever the file is. It changes as the file grows. */
const char *somno_recording_get_fingerprint (SomnoRecording *self);

/* Whether this is the recording that had @fingerprint, unchanged or with more added since. */
gboolean somno_recording_grew_from (SomnoRecording *self, const char *fingerprint);

/* The same text for all recordings with the same labels, units and rates in the same order. */
const char *somno_recording_get_layout (SomnoRecording *self);

/* From the first sample to the end of the last, gaps included. */
SomnoTime somno_recording_get_duration (SomnoRecording *self);

/* The stretches that hold signal, in order; more than one when there are gaps. */
const SomnoSpan *somno_recording_get_segments (SomnoRecording *self, guint *n_segments);

/* The local time of day at the first sample, or %SOMNO_CLOCK_UNKNOWN. */
SomnoTime somno_recording_get_start_clock (SomnoRecording *self);

/* Returns: (nullable): the day of the first sample, when known */
const GDate *somno_recording_get_start_date (SomnoRecording *self);

guint somno_recording_get_n_channels (SomnoRecording *self);
const SomnoChannel *somno_recording_get_channel (SomnoRecording *self, guint channel);

/**
 * somno_recording_read_annotations:
 * @warnings: (nullable): gets a sentence for each kind of fault that was repaired
 *
 * Visits every record of the file.
 *
 * Returns: (transfer full) (nullable) (element-type SomnoAnnotation): the annotations
 */
GArray *somno_recording_read_annotations (SomnoRecording *self, GPtrArray *warnings,
                                          GError **error);

/* One translated sentence for each fault that was repaired; NULL-terminated. */
const char *const *somno_recording_get_warnings (SomnoRecording *self);

/* Fails once one of its files has been overwritten or cut short, and so does every read. A file may
 * grow, be touched or renamed, or have another renamed into its place. It costs a system call for
 * each file, and a few hundred small reads after a change. */
gboolean somno_recording_check (SomnoRecording *self, GError **error);

/**
 * somno_recording_read:
 * @first: the index of the first sample; sample i lies at i / rate_hz seconds, gaps included
 * @values: (out caller-allocates): @n_samples values in the channel's unit, NaN in gaps and
 *   outside the recording
 */
gboolean somno_recording_read (SomnoRecording *self, guint channel, gint64 first, gsize n_samples,
                               float *values, GError **error);

G_END_DECLS
