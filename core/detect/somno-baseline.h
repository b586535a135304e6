#pragma once

#include "core/detect/somno-breath-signal.h"

G_BEGIN_DECLS

/* The size of a normal breath, followed through a night from its start. */
typedef struct _SomnoBaseline SomnoBaseline;

SomnoBaseline *somno_baseline_new (const SomnoBreathSignal *signal);
void somno_baseline_free (SomnoBaseline *self);

/* The excursion against which a drop that starts at @frame is measured; NaN without breaths. */
float somno_baseline_get (SomnoBaseline *self, int frame);

/* Keeps the breaths of a drop out of later baselines. */
void somno_baseline_exclude (SomnoBaseline *self, int first, int after);

/* Forgets the breaths before @frame, where the sensor has moved. Until there are new ones, those
 * of the next two minutes stand in. */
void somno_baseline_restart (SomnoBaseline *self, int frame);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoBaseline, somno_baseline_free)

G_END_DECLS
