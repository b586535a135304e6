#pragma once

#include <adwaita.h>

#include "core/scoring/somno-stage.h"

G_BEGIN_DECLS

/* Epochs as points on a plane, each in the colour and shape of its stage. A click on one, or the
 * arrow keys and Enter, emit "activated" (guint epoch). */
#define SOMNO_TYPE_EPOCH_MAP (somno_epoch_map_get_type ())
G_DECLARE_FINAL_TYPE (SomnoEpochMap, somno_epoch_map, SOMNO, EPOCH_MAP, GtkDrawingArea)

typedef struct
{
  guint epoch;
  SomnoStage stage;
  float x, y; /* in any unit */
} SomnoMapPoint;

/* Keeps a reference to @points, an array of SomnoMapPoint in the order of the night. */
void somno_epoch_map_set_points (SomnoEpochMap *self, GArray *points);

G_END_DECLS
