/* What limits a study, in a clinician's words. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

#define SOMNO_MAX_CAVEATS 24

/* What figures are about. */
typedef enum
{
  SOMNO_SUBJECT_SLEEP = 1 << 0,
  SOMNO_SUBJECT_BREATHING = 1 << 1,
  SOMNO_SUBJECT_OXYGEN = 1 << 2,
  SOMNO_SUBJECT_AROUSALS = 1 << 3,
  SOMNO_SUBJECT_LEGS = 1 << 4,
  SOMNO_SUBJECT_HEART = 1 << 5,
} SomnoSubjects;

/* Its pointers are to constants. */
typedef struct
{
  const char *code;       /* for scripts, such as "oximetry_lost" */
  SomnoSubjects subjects; /* it bears on all figures of these, */
  const char *keys;       /* on those of the table with these keys, with spaces between; or NULL */
  const char *other_key;  /* and on this key of the JSON that is not in the table; or NULL */
  gboolean is_inadequate; /* the study gets no severity, and signing takes an acknowledgement */
  char message[400];      /* translated sentences */
} SomnoCaveat;

/* A plain value that owns nothing. Those that make the study inadequate come first. */
typedef struct
{
  SomnoCaveat caveats[SOMNO_MAX_CAVEATS];
  guint n_caveats;
} SomnoAdequacy;

/* Adds @caveat, with the message that @format gives. */
void somno_adequacy_add (SomnoAdequacy *self, SomnoCaveat caveat, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

/* Returns: (nullable): the message that an inadequate study leads with; %NULL for any other */
const char *somno_adequacy_get_inadequacy (const SomnoAdequacy *self);

/* Returns: (transfer full): all messages, with @separator between */
char *somno_adequacy_join (const SomnoAdequacy *self, const char *separator);

G_END_DECLS
