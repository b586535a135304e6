#pragma once

#include "core/base/somno-progress.h"
#include "core/demo/somno-demo-faults.h"
#include "core/scoring/somno-protocol.h"

G_BEGIN_DECLS

#define SOMNO_DEMO_SHORTEST SOMNO_MINUTE
#define SOMNO_DEMO_LONGEST (100 * SOMNO_HOUR)

typedef struct
{
  guint32 seed;
  SomnoTime duration;    /* rounded to whole epochs */
  gboolean uniform_rate; /* all 16 channels at 256 Hz, not each at its usual rate */
  SomnoDemoFaults faults;
  const SomnoStudyType *type; /* NULL for a diagnostic night */
  double extra_runs; /* of respiratory events: with 1 they begin twice as readily as usual */
} SomnoDemoOptions;

/* The night that a new user sees. */
#define SOMNO_DEMO_OPTIONS_DEFAULT ((SomnoDemoOptions){ .seed = 1, .duration = 8 * SOMNO_HOUR })

/* Likewise for a study of @type, which may be %NULL, with that type's usual length. */
SomnoDemoOptions somno_demo_get_options (const SomnoStudyType *type);

/**
 * somno_demo_write:
 * @path: the EDF+ file to write, such as "demo.edf"
 *
 * Writes a synthetic study, and its true scoring beside it as STEM.stages.csv and
 * STEM.events.csv. The same options give the same files.
 *
 * Returns: (transfer full) (nullable): the true scoring
 */
SomnoScoring *somno_demo_write (const char *path, const SomnoDemoOptions *options,
                                const SomnoProgress *progress, GError **error);

G_END_DECLS
