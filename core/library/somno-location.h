/* Where a library is: the path of a file, or the `postgresql://` URI of a database. A URI may hold
 * a password, so a location is never shown or logged; its name is. */

#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

gboolean somno_location_is_server (const char *location);

/* Returns: (transfer full) (nullable): a file's absolute path, or a URI with only the user, host,
 *   port and database. The error for a URI that cannot be read does not quote it. */
char *somno_location_get_name (const char *location, GError **error);

/* Returns: (transfer full) (nullable): `SOMNOSCORE_LIBRARY`, or else the one that was chosen on
 *   this computer, or else library.db in the user's data folder */
char *somno_location_get_default (GError **error);

/* Returns: (transfer full) (nullable): the one chosen on this computer; empty for none */
char *somno_location_get_chosen (GError **error);

/* An empty @location chooses none. A URI with a password in it is refused. */
gboolean somno_location_choose (const char *location, GError **error);

/* The database's password in the user's keyring, under the name of @uri. Both can wait for the user
 * to unlock it. The first refuses a URI that holds a password, and saves no empty one. */
gboolean somno_location_save_password (const char *uri, const char *password, GError **error);
char *somno_location_look_up_password (const char *name);

/* What this computer knows of the lab: the chosen library, and where it mounts the named roots.
 * Returns: (transfer full) (nullable): the file's contents, which are empty when there is none */
GKeyFile *somno_computer_settings_load (GError **error);
gboolean somno_computer_settings_save (GKeyFile *settings, GError **error);

G_END_DECLS
