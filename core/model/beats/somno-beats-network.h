#pragma once

#include "core/model/beats/somno-beats-inputs.h"
#include "core/model/somno-method.h"

G_BEGIN_DECLS

/* No input further than this many minutes away changes a minute's score. */
#define SOMNO_BEATS_REACH_MIN 17

/* A method's data is the number of its inputs. */
static inline guint
somno_beats_count_inputs (const SomnoModelShape *shape)
{
  return *(const guint *) shape->method->data;
}

/* One member of the ensemble, which takes any number of minutes and scores each. */
SomnoNetwork *somno_beats_network_new (const SomnoModelShape *shape, guint32 seed);

/* Returns: (transfer full): what the names of that member's arrays begin with */
char *somno_beats_network_get_prefix (guint member);

/* SomnoMethod.train */
gboolean somno_beats_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                            const SomnoProgress *progress, GError **error);

G_END_DECLS
