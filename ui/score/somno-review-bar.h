#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* How much still needs a person and why this place does, over the night's main indices. */
#define SOMNO_TYPE_REVIEW_BAR (somno_review_bar_get_type ())
G_DECLARE_FINAL_TYPE (SomnoReviewBar, somno_review_bar, SOMNO, REVIEW_BAR, GtkBox)

GtkWidget *somno_review_bar_new (SomnoDocument *document);

G_END_DECLS
