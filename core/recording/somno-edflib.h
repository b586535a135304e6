/* EDFlib keeps its open files in a global table without a lock, so it is only called here. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* In the header's description of the recording, this marks the signals as computed. */
#define SOMNO_EDF_SYNTHETIC_MARK "Somnoscore-synthetic"

/* Whether the file follows the EDF, EDF+, BDF or BDF+ specification as strictly as EDFlib asks.
 * EDFlib opens no discontinuous file, so for those the answer is %FALSE. */
gboolean somno_edflib_accepts (const char *path);

G_END_DECLS
