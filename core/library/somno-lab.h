/* The lab's settings. */

#pragma once

#include "core/library/somno-library.h"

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

G_END_DECLS
