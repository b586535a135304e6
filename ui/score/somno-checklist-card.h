#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* What is left to do in a study, each item leading to that work, and the way to hand it over. */
#define SOMNO_TYPE_CHECKLIST_CARD (somno_checklist_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoChecklistCard, somno_checklist_card, SOMNO, CHECKLIST_CARD, GtkBox)

GtkWidget *somno_checklist_card_new (SomnoDocument *document);

G_END_DECLS
