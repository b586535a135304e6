#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Where a study is on its way through the lab, in this order. The values are stored. */
typedef enum
{
  SOMNO_WORK_NEW,
  SOMNO_WORK_SCORING,
  SOMNO_WORK_READY,  /* for the clinician */
  SOMNO_WORK_SIGNED, /* from here on it is locked */
  SOMNO_WORK_SENT,
  SOMNO_N_WORK_STATES
} SomnoWorkState;

/* The name in files, such as "being_scored", and the translated one. */
const char *somno_work_state_to_string (SomnoWorkState state);
const char *somno_work_state_get_title (SomnoWorkState state);

G_END_DECLS
