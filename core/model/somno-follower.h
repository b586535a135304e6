#pragma once

#include "core/model/somno-model.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_FOLLOW_WAITING,     /* the file is as it was */
  SOMNO_FOLLOW_GREW,        /* there is more signal, and perhaps more stages */
  SOMNO_FOLLOW_UNAVAILABLE, /* it is gone, unreadable or another recording; it may come back */
  SOMNO_FOLLOW_FINISHED,    /* it is as it was, and its header says that it is complete */
} SomnoFollowState;

/* Stages a recording while it is being written. One thread at a time may use it. */
typedef struct _SomnoFollower SomnoFollower;

/**
 * somno_follower_new:
 * @model: a stager
 * @origin: the onset of the first epoch
 *
 * The file need not exist yet.
 */
SomnoFollower *somno_follower_new (const char *path, SomnoModel *model, SomnoTime origin);
void somno_follower_free (SomnoFollower *self);

/* Corrects the channels of the recording from the next poll on. */
void somno_follower_set_overrides (SomnoFollower *self, const SomnoChannelOverride *overrides,
                                   guint n_overrides);

/**
 * somno_follower_poll:
 *
 * Looks at the file once. Each epoch that has ended gets a stage from the signal so far, and the
 * stages before it are revised. This is quick while nothing is new, so call it a few times a
 * second, though not on the main thread.
 */
SomnoFollowState somno_follower_poll (SomnoFollower *self, GCancellable *cancellable);

/* Returns: (transfer none) (nullable): the recording as it last was */
SomnoRecording *somno_follower_get_recording (const SomnoFollower *self);

/* The proposals so far, for somno_edit_merge(), which leaves a person's decisions alone. */
const SomnoScoring *somno_follower_get_scoring (const SomnoFollower *self);

/* Whether the last poll changed those. */
gboolean somno_follower_has_new_stages (const SomnoFollower *self);

/* Returns: (nullable): why the file is unavailable, or else why it cannot be staged */
const GError *somno_follower_get_problem (const SomnoFollower *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoFollower, somno_follower_free)

G_END_DECLS
