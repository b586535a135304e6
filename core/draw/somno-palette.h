#pragma once

#include <cairo.h>

#include "core/recording/somno-montage.h"
#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* 0xRRGGBB */
typedef guint32 SomnoColor;

typedef struct
{
  SomnoColor background;
  SomnoColor text;
  SomnoColor dim_text;
  SomnoColor grid;
  SomnoColor accent;
  SomnoColor hues[SOMNO_N_HUES];
} SomnoPalette;

/* Paper takes the light palette. */
const SomnoPalette *somno_palette_get (gboolean dark);

SomnoColor somno_palette_get_stage_color (const SomnoPalette *self, SomnoStage stage);
SomnoColor somno_palette_get_event_color (const SomnoPalette *self, SomnoEventType type);
SomnoColor somno_palette_get_position_color (const SomnoPalette *self, SomnoPosition position);
SomnoColor somno_palette_get_trace_color (const SomnoPalette *self, const SomnoTrace *trace);
SomnoColor somno_palette_get_state_color (const SomnoPalette *self, SomnoLabelState state);

/* The colour of relevance for a stage, or against it. */
SomnoColor somno_palette_get_relevance_color (const SomnoPalette *self, gboolean in_favor);

const char *somno_hue_get_title (SomnoHue hue);

/* @from at a @share of 0, @to at 1. */
SomnoColor somno_color_mix (SomnoColor from, SomnoColor to, double share);

void somno_set_source_color (cairo_t *cr, SomnoColor color, double alpha);

G_END_DECLS
