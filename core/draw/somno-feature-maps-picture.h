#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* Writes what somno_feature_maps_read() gave as a PNG, a panel for each block. */
gboolean somno_feature_maps_save_picture (const GArray *all, const char *title, const char *path,
                                          GError **error);

G_END_DECLS
