#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"
#include "ui/traces/somno-panes.h"

G_BEGIN_DECLS

/* What the ruler last measured on @panes, with its spectrum, and the sum of the stretches
 * measured on that trace in this epoch. It hides when there are none. */
#define SOMNO_TYPE_RULER_CARD (somno_ruler_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoRulerCard, somno_ruler_card, SOMNO, RULER_CARD, GtkBox)

GtkWidget *somno_ruler_card_new (SomnoDocument *document, SomnoPanes *panes);

void somno_ruler_card_clear (SomnoRulerCard *self);

/* For the keys: move the ends of the last stretch by steps of a 120th of the page, take it to the
 * next trace or the one before, and leave it where it is to begin another. */
void somno_ruler_card_reshape (SomnoRulerCard *self, int start_by, int end_by);
void somno_ruler_card_change_trace (SomnoRulerCard *self, int direction);
void somno_ruler_card_keep (SomnoRulerCard *self);

G_END_DECLS
