#pragma once

#include "core/base/somno-progress.h"
#include "core/model/somno-night.h"

G_BEGIN_DECLS

#define SOMNO_BEATS_RATE_HZ 2
#define SOMNO_BEATS_PER_MINUTE (60 * SOMNO_BEATS_RATE_HZ)

/* What the apnea networks read. Each is scaled to about 1, and is 0 where it is not known. */
typedef enum
{
  SOMNO_BEATS_INTERVAL,    /* the log interval, less its mean over the five minutes around */
  SOMNO_BEATS_VARIABILITY, /* the size of its change from one beat to the next */
  SOMNO_BEATS_N_HEART_INPUTS,

  SOMNO_BEATS_SPO2 = SOMNO_BEATS_N_HEART_INPUTS, /* likewise less its mean */
  SOMNO_BEATS_SPO2_SLOPE,
  SOMNO_BEATS_SPO2_MISSING, /* 1 where it is */
  SOMNO_BEATS_N_INPUTS
} SomnoBeatsInput;

/* One night's inputs, in a block that the night owns. */
typedef struct
{
  guint n_minutes;
  guint n_inputs;
  gboolean has_spo2;
  const guint8 *is_known; /* whether each minute has enough beats to be judged */
  float values[];         /* [n_minutes × SOMNO_BEATS_PER_MINUTE][n_inputs] */
} SomnoBeatsInputs;

/**
 * somno_beats_inputs_get:
 * @n_inputs: %SOMNO_BEATS_N_HEART_INPUTS or %SOMNO_BEATS_N_INPUTS
 *
 * Reads a table's beats, or finds a recording's, the first time that @night is asked.
 *
 * Returns: (transfer none) (nullable): the inputs; %SOMNO_MODEL_ERROR_MISSING_INPUT without beats
 */
const SomnoBeatsInputs *somno_beats_inputs_get (const SomnoNight *night, guint n_inputs,
                                                const SomnoProgress *progress, GError **error);

G_END_DECLS
