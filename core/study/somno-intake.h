#pragma once

#include "core/base/somno-progress.h"
#include "core/exchange/somno-exchange.h"
#include "core/library/somno-study.h"

G_BEGIN_DECLS

typedef struct
{
  SomnoActor actor;

  /* A folder that `score` wrote to, or NULL. Its results are taken in place of an analysis if they
   * were made with the lab's settings. */
  const char *results_folder;

  /* Whether the scoring that lies beside the recording becomes the study's reference. */
  gboolean with_reference;

  /* Stored with the study in place of its earlier choices, as far as they are given. */
  SomnoProtocolChoices choices;
  const SomnoReadOptions *reading; /* of that reference; nullable; the lab's names are added */
} SomnoIntakeOptions;

/**
 * somno_library_take_in:
 * @is_new: (out): %FALSE when the library had this recording already
 * @warnings: (nullable): gets what the user should be told
 *
 * Adds the recording at @path and gives it proposals, unless it has labels already. After a
 * failure or a cancellation, calling it again finishes the job. Any thread may call it.
 *
 * Returns: (transfer full) (nullable): the study
 */
SomnoStudy *somno_library_take_in (SomnoLibrary *self, const char *path,
                                   const SomnoIntakeOptions *options, gboolean *is_new,
                                   GPtrArray *warnings, const SomnoProgress *progress,
                                   GError **error);

/* Makes the scoring that lies beside @recording the reference of its study. */
gboolean somno_library_take_in_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                          SomnoRecording *recording,
                                          const SomnoReadOptions *reading, GPtrArray *warnings,
                                          GError **error);

/* Returns: (transfer full) (nullable): the recordings in the folder @path, or else just @path. A
 * folder without any is an error. */
GStrv somno_intake_expand (const char *path, GError **error);

G_END_DECLS
