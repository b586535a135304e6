#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* The figures of the report that the side bar has no room for, as the scoring stands. */
#define SOMNO_TYPE_FIGURES_CARD (somno_figures_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoFiguresCard, somno_figures_card, SOMNO, FIGURES_CARD, GtkBox)

GtkWidget *somno_figures_card_new (SomnoDocument *document);

G_END_DECLS
