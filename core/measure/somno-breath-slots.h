/* A stretch of breathing, divided into breaths and the pauses between them, and what each is
 * measured against. Only core/measure includes this. */

#pragma once

#include "core/measure/somno-breaths.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_SLOT_ORDINARY,
  SOMNO_SLOT_REDUCED,
  SOMNO_SLOT_RECOVERING,
} SomnoSlotKind;

typedef struct
{
  int start; /* frames; the next slot starts at this one's end */
  int end;
  int trough;
  float depth; /* 0 for a pause */
  SomnoSlotKind kind;
  float baseline; /* a depth */
} SomnoSlot;

/* Returns: (transfer full) (element-type SomnoSlot): those of the breaths from @first to @after */
GArray *somno_slots_make (const SomnoBreaths *sensor, guint first, guint after);

/* The depth of a normal breath, followed from slot to slot. Start it as all zeros. */
typedef struct
{
  int since;    /* the slot before which all is forgotten */
  float stable; /* as it last was */
} SomnoBaseline;

/* Forgets what came before the slot @index, where the sensor or the patient has moved. The breaths
 * of the next two minutes stand in; less those that are both small among them and no deeper than
 * @paused. */
void somno_baseline_restart (SomnoBaseline *self, const GArray *slots, int index, double paused);

/* The baseline for a drop that starts at the slot @index, by the kinds of those before it. */
float somno_baseline_follow (SomnoBaseline *self, const GArray *slots, int index);

/* Gives each slot the largest breaths on either side of it as its baseline. */
void somno_slots_use_largest (GArray *slots);

/* Whether most of the two minutes before the slot @index has breaths of one depth. */
gboolean somno_slots_are_stable (const GArray *slots, int index);

static inline SomnoSlot *
somno_slots_get (const GArray *slots, int index)
{
  return &g_array_index (slots, SomnoSlot, index);
}

G_END_DECLS
