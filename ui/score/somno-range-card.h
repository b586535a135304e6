#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* What the selected range holds, and what can be done with it. It is hidden without one. */
#define SOMNO_TYPE_RANGE_CARD (somno_range_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoRangeCard, somno_range_card, SOMNO, RANGE_CARD, GtkBox)

GtkWidget *somno_range_card_new (SomnoDocument *document);

G_END_DECLS
