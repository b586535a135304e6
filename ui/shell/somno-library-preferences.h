#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* The page of Preferences that says which library this computer uses, and where its roots are. Its
 * "library" is the open one, or %NULL when that could not be opened. */
#define SOMNO_TYPE_LIBRARY_PREFERENCES (somno_library_preferences_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLibraryPreferences, somno_library_preferences, SOMNO,
                      LIBRARY_PREFERENCES, AdwPreferencesPage)

G_END_DECLS
