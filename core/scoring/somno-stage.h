#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The values are those of feature tables and of the library: never renumber them. */
typedef enum
{
  SOMNO_STAGE_UNSCORED = -1,
  SOMNO_STAGE_W,
  SOMNO_STAGE_N1,
  SOMNO_STAGE_N2,
  SOMNO_STAGE_N3,
  SOMNO_STAGE_R,
} SomnoStage;

#define SOMNO_N_STAGES 5

/* Who stands behind a label. The values are stored in the library. */
typedef enum
{
  SOMNO_LABEL_PROPOSED,   /* by a model or a detector, and nobody has decided */
  SOMNO_LABEL_ACCEPTED,   /* a person agreed with the proposal, or gave a label that had none */
  SOMNO_LABEL_OVERRIDDEN, /* a person changed the proposal */
  SOMNO_LABEL_REJECTED,   /* a person struck the proposal out */
} SomnoLabelState;

/* "W", "N1", "N2", "N3", "R" or "?", the same in every language. */
const char *somno_stage_to_string (SomnoStage stage);

/* The translated word for @state. */
const char *somno_label_state_get_title (SomnoLabelState state);

static inline gboolean
somno_stage_is_sleep (SomnoStage stage)
{
  return stage > SOMNO_STAGE_W;
}

G_END_DECLS
