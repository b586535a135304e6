/* The settings of positive airway pressure and added oxygen, as a scoring's marks give them. */

#pragma once

#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

/* No device gives more. */
#define SOMNO_MAX_PRESSURE_CMH2O 50
#define SOMNO_MAX_OXYGEN_L_MIN 15

/* What does not apply is 0, so that settings can be compared with ==. */
typedef struct
{
  double pressure_cmh2o; /* CPAP, or EPAP when bilevel; 0 with the device off */
  double ipap_cmh2o;
  double backup_per_min;
  double oxygen_l_min;
} SomnoTreatmentSetting;

/* A stretch at one setting. */
typedef struct
{
  SomnoSpan span;
  SomnoTreatmentSetting setting;
} SomnoTreatmentStep;

/* Reads the text of a pressure mark: "8", "12/8", or "12/8/14" with a backup rate. "0" is the
 * device off. The oxygen is left alone, and so is all of @setting when @text is no pressure. */
gboolean somno_treatment_parse_pressure (const char *text, SomnoTreatmentSetting *setting);

/* Likewise the text of a mark of added oxygen, in L/min. */
gboolean somno_treatment_parse_oxygen (const char *text, SomnoTreatmentSetting *setting);

/* Returns: (transfer full): the text of a pressure mark for @setting */
char *somno_treatment_format_pressure (const SomnoTreatmentSetting *setting);

/* Orders settings by pressure, then IPAP, backup rate and oxygen. */
int somno_treatment_compare (const SomnoTreatmentSetting *first,
                             const SomnoTreatmentSetting *second);

/* Returns: (transfer full) (element-type SomnoTreatmentStep): the stretches of @span under pressure
 *   or oxygen, in order. The time after a mark that cannot be read belongs to none. */
GArray *somno_treatment_find_steps (const SomnoScoring *scoring, SomnoSpan span);

/* How many marks of pressure or oxygen cannot be read. */
guint somno_treatment_count_unreadable (const SomnoScoring *scoring);

G_END_DECLS
