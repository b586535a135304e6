#pragma once

#include <gtk/gtk.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* What is particular to the study's type: its monitoring time, its pressures or its trials, and the
 * rules of a child. It is hidden for an adult's diagnostic night. */
#define SOMNO_TYPE_PROTOCOL_CARD (somno_protocol_card_get_type ())
G_DECLARE_FINAL_TYPE (SomnoProtocolCard, somno_protocol_card, SOMNO, PROTOCOL_CARD, GtkBox)

GtkWidget *somno_protocol_card_new (SomnoDocument *document);

/* Asks for the pressure and the oxygen from the current epoch on. */
void somno_protocol_card_ask_setting (SomnoProtocolCard *self);

G_END_DECLS
