#pragma once

#include "core/learn/somno-safetensors.h"
#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

#define SOMNO_MODEL_ERROR (somno_model_error_quark ())
GQuark somno_model_error_quark (void);

typedef enum
{
  SOMNO_MODEL_ERROR_MISSING_INPUT, /* a night lacks a channel or a table that the method needs */
  SOMNO_MODEL_ERROR_DAMAGED,       /* a model's file or a table */
  SOMNO_MODEL_ERROR_UNKNOWN,       /* a method, a layer or a format version */
  SOMNO_MODEL_ERROR_BAD_SETTING,
  SOMNO_MODEL_ERROR_TOO_FEW, /* nights, subjects or labels */
  SOMNO_MODEL_ERROR_UNSUPPORTED,
} SomnoModelError;

/* What is labelled. An epoch or a minute is called a step where either will do. */
typedef enum
{
  SOMNO_TASK_STAGES, /* a stage for each epoch */
  SOMNO_TASK_APNEA,  /* 0 or 1 for each minute */
} SomnoTask;

static inline SomnoTime
somno_task_get_step (SomnoTask task)
{
  return task == SOMNO_TASK_STAGES ? SOMNO_EPOCH : SOMNO_MINUTE;
}

/* A night as a method meets it: a recording or a table of features, with a label for each step. It
 * holds no signal, so a data set can list thousands. One thread at a time may use it. */
typedef struct
{
  SomnoTask task;
  char *name;    /* such as "SC4001" */
  char *subject; /* the same for all nights of one person */
  char *cohort;
  char *path;
  gboolean is_table;
  gboolean one_eeg; /* asks a method that reads whatever channels there are to do with one EEG */

  SomnoTime origin; /* the onset of the first step */
  guint n_steps;
  gint8 *labels;   /* a stage, or 0 or 1; -1 where unknown or held back */
  GBytes *stage_4; /* a byte for each step, 1 where N3 was scored as stage 4; or NULL */

  /*< private >*/
  GArray *overrides;
  SomnoRecording *recording;
  GHashTable *cache;
} SomnoNight;

/**
 * somno_night_new:
 * @scoring: (nullable): gives the labels and the first epoch's onset
 *
 * Returns: (transfer full): a night of every whole step of @recording, which it keeps open
 */
SomnoNight *somno_night_new (SomnoRecording *recording, SomnoTask task,
                             const SomnoScoring *scoring);

/* A night from a table with a `stage` or an `apnea` array. */
SomnoNight *somno_night_new_from_table (const char *path, GError **error);

/* A copy with labels of its own. The cache is shared. */
SomnoNight *somno_night_copy (const SomnoNight *self);
void somno_night_free (SomnoNight *self);

/* Lets go of the open recording. From now on it is opened on demand, with @overrides. */
void somno_night_close (SomnoNight *self, const SomnoChannelOverride *overrides, guint n_overrides);

/* Returns: (transfer full) (element-type SomnoChannelOverride): a copy that needs no clearing */
GArray *somno_overrides_copy (const SomnoChannelOverride *overrides, guint n_overrides);

/* Goes on with @recording, which has grown from the night's own. The labels are dropped, and the
 * cache is kept. */
void somno_night_grow (SomnoNight *self, SomnoRecording *recording);

/* Each returns a new reference, or fails with %SOMNO_MODEL_ERROR_MISSING_INPUT when the night is of
 * the other kind. */
SomnoRecording *somno_night_open_recording (const SomnoNight *self, GError **error);
SomnoSafetensors *somno_night_open_table (const SomnoNight *self, GError **error);

/* The class of a step when stages are merged into @n_classes, or its apnea label; -1 for none. */
int somno_night_get_class (const SomnoNight *self, guint step, guint n_classes);

guint somno_night_count_labels (const SomnoNight *self);

/* A method may keep what is small and slow to compute, such as features, for the next fold. The
 * night takes over the reference to @bytes; looking up gives none, and %NULL if there is nothing.
 */
void somno_night_keep (const SomnoNight *self, const char *key, GBytes *bytes);
GBytes *somno_night_look_up (const SomnoNight *self, const char *key);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoNight, somno_night_free)

G_END_DECLS
