/* The same numbers mean different stages in different data sets. */

#pragma once

#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

typedef struct
{
  const char *name;  /* for --codes */
  const char *users; /* the programs and data sets that number stages so */
  const char *pairs;
} SomnoCodeSet;

/* Ends with a set whose name is NULL. */
extern const SomnoCodeSet somno_code_sets[];

#define SOMNO_MIN_CODE (-99)
#define SOMNO_MAX_CODE 99

typedef struct
{
  gboolean is_known[SOMNO_MAX_CODE - SOMNO_MIN_CODE + 1];
  gboolean is_stage_4[SOMNO_MAX_CODE - SOMNO_MIN_CODE + 1];
  SomnoStage stages[SOMNO_MAX_CODE - SOMNO_MIN_CODE + 1];
} SomnoCodes;

/* @text is the name of a set, or pairs such as "0=W,5=R". */
gboolean somno_codes_parse (const char *text, SomnoCodes *codes, GError **error);

gboolean somno_codes_find (const SomnoCodes *self, int code, SomnoStage *stage);

G_END_DECLS
