/* An interpretation may hold fields such as {ahi}. They are stored as they were typed, and are
 * filled in each time that the report is laid out. */

#pragma once

#include "core/report/somno-report.h"

G_BEGIN_DECLS

/* What a lab's templates are filed under among the library's texts. */
#define SOMNO_TEMPLATE_TEXT_KIND "interpretation"

typedef struct
{
  char *name;
  char *text;
} SomnoTemplate;

/* Returns: (transfer full) (nullable) (element-type SomnoTemplate): the lab's, by name */
GArray *somno_templates_list (SomnoLibrary *library, GError **error);

/* A translated text to start from. */
const char *somno_template_get_example (void);

typedef struct
{
  const char *key;
  const char *title; /* translated */
  char *value;       /* as it prints, with its unit */
} SomnoField;

/* Returns: (transfer full) (element-type SomnoField): the patient's details, and every figure */
GArray *somno_fields_list (const SomnoReport *report, const SomnoNightIndices *indices);

/* Returns: (transfer full): @text with the values of @fields. Other braces stay as they are. */
char *somno_fields_fill (const GArray *fields, const char *text);

G_END_DECLS
