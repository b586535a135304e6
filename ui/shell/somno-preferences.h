#pragma once

#include <adwaita.h>

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* The user's own settings, and the lab's rules for scoring. */
#define SOMNO_TYPE_PREFERENCES (somno_preferences_get_type ())
G_DECLARE_FINAL_TYPE (SomnoPreferences, somno_preferences, SOMNO, PREFERENCES, AdwPreferencesWindow)

/* Without a @library it offers only the choice of one. */
GtkWindow *somno_preferences_new (GtkWindow *parent, SomnoLibrary *library);

G_END_DECLS
