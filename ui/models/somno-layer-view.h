#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Maps the epochs of a night as one layer of a model sees them. Property: "library". */
#define SOMNO_TYPE_LAYER_VIEW (somno_layer_view_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLayerView, somno_layer_view, SOMNO, LAYER_VIEW, AdwBin)

G_END_DECLS
