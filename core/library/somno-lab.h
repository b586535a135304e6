/* The lab's settings. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Keys for somno_library_get_setting(). */
#define SOMNO_SETTING_LAB_NAME "lab-name"
#define SOMNO_SETTING_LAB_LOGO "lab-logo"                 /* a PNG image in base64 */
#define SOMNO_SETTING_PAPER "paper"                       /* "a4" or "letter" */
#define SOMNO_SETTING_OMITTED_SECTIONS "omitted-sections" /* of the report, with spaces between */
#define SOMNO_SETTING_HYPOPNEA_RULE "hypopnea-rule"       /* "1A" or "1B" */
#define SOMNO_SETTING_POSITION_CODES "position-codes"     /* as in #SomnoAnalyser */
#define SOMNO_SETTING_STAGER "stager"                     /* as for somno_model_open() */
#define SOMNO_SETTING_APNEA_MODEL "apnea-model"           /* likewise */

/* With accounts, only an administrator changes those whose key begins like these. */
#define SOMNO_SETTINGS_OF_ADMINISTRATOR "site-"
#define SOMNO_SETTING_IDLE_LOCK_MIN "site-idle-lock-min"
#define SOMNO_SETTING_WATCHED_FOLDER "site-watched-folder"
#define SOMNO_SETTING_RESULTS_FOLDER "site-results-folder"
#define SOMNO_SETTING_RESULTS_FORMAT "site-results-format" /* "hl7", the usual one, or "fhir" */
#define SOMNO_SETTING_PATIENT_ID_SYSTEM                                                            \
  "site-patient-id-system" /* who issues the patients' IDs                                         \
                            */

#define SOMNO_LONGEST_IDLE_LOCK_MIN 1440

G_END_DECLS
