#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"
#include "ui/traces/somno-epoch-relevance.h"

G_BEGIN_DECLS

/* The evidence for the current epoch: what it holds in a scorer's terms, what the model weighed,
 * and how much of that lies in other epochs. */
#define SOMNO_TYPE_WHY_CARD (somno_why_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoWhyCard, somno_why_card, SOMNO, WHY_CARD, GtkBox)

GtkWidget *somno_why_card_new (SomnoDocument *document, SomnoEpochRelevance *relevance_source);

G_END_DECLS
