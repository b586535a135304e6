#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Returns: (nullable): the name of the network file system that the file at @path is on, such as
 * "NFS"; %NULL for a local one */
const char *somno_file_system_find_network (const char *path);

/* Likewise for a file system in user space, by the table of mounts in the file @mounts_path. */
const char *somno_file_system_find_network_mount (const char *path, const char *mounts_path);

G_END_DECLS
