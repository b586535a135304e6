#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* Names a study's type and rules in the header bar, with a menu that changes them. */
#define SOMNO_TYPE_PROTOCOL_BUTTON (somno_protocol_button_get_type ())
G_DECLARE_FINAL_TYPE (SomnoProtocolButton, somno_protocol_button, SOMNO, PROTOCOL_BUTTON, AdwBin)

/* Shows @document as it is now. Without one the button is hidden. */
void somno_protocol_button_show (SomnoProtocolButton *self, SomnoDocument *document);

G_END_DECLS
