#pragma once

#include "core/recording/somno-channel.h"

G_BEGIN_DECLS

/* The name in files, such as "chin_emg", and its inverse. */
const char *somno_role_to_string (SomnoRole role);
gboolean somno_role_from_string (const char *text, SomnoRole *role);

/* The translated name, such as "Chin EMG". */
const char *somno_role_get_title (SomnoRole role);

/* The role that a channel with this label and unit most likely has. */
SomnoRole somno_role_guess (const char *label, const char *unit);

G_END_DECLS
