#pragma once

#include "core/model/networks/somno-network-model.h"

G_BEGIN_DECLS

/* The steps to read at a time, so that memory does not grow with the length of a night. */
#define SOMNO_STEPS_PER_READ 32

/* A night's signals, cleaned and at a network's rate. A table of heartbeats gives a drawn ECG. */
typedef struct _SomnoSignalReader SomnoSignalReader;

/* @model and @night outlive the reader. */
SomnoSignalReader *somno_signal_reader_new (const SomnoNetworkModel *model, const SomnoNight *night,
                                            const SomnoProgress *progress, GError **error);
void somno_signal_reader_free (SomnoSignalReader *self);

/* The label of the signal that an input channel has in this night. */
const char *somno_signal_reader_get_label (const SomnoSignalReader *self, guint channel);

/**
 * somno_signal_reader_read:
 * @n_steps: at most %SOMNO_STEPS_PER_READ
 * @usable: (out caller-allocates): for each step, whether every channel has signal in most of it
 *
 * Reads steps with their neighbours, so that the window of step @first + i begins i steps in.
 *
 * Returns: (transfer none) (nullable): [samples][channels], 0 where there is no signal
 */
const float *somno_signal_reader_read (SomnoSignalReader *self, guint first, guint n_steps,
                                       gboolean *usable, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoSignalReader, somno_signal_reader_free)

G_END_DECLS
