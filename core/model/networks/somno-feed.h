#pragma once

#include "core/model/networks/somno-setup.h"

G_BEGIN_DECLS

/* The steps to read at a time, so that memory does not grow with the length of a night. */
#define SOMNO_FEED_STEPS 32

/* A night's signals, cleaned and at a network's rate. A table of heartbeats gives a drawn ECG. */
typedef struct _SomnoFeed SomnoFeed;

/* @setup and @night outlive the feed. */
SomnoFeed *somno_feed_new (const SomnoSetup *setup, const SomnoNight *night,
                           const SomnoProgress *progress, GError **error);
void somno_feed_free (SomnoFeed *self);

/* The label of the signal that an input channel has in this night. */
const char *somno_feed_get_label (const SomnoFeed *self, guint channel);

/**
 * somno_feed_read:
 * @n_steps: at most %SOMNO_FEED_STEPS
 * @usable: (out caller-allocates): for each step, whether every channel has signal in most of it
 *
 * Reads steps with their neighbours, so that the window of step @first + i begins i steps in.
 *
 * Returns: (transfer none) (nullable): [samples][channels], 0 where there is no signal
 */
const float *somno_feed_read (SomnoFeed *self, guint first, guint n_steps, gboolean *usable,
                              GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoFeed, somno_feed_free)

G_END_DECLS
