#pragma once

#include <adwaita.h>

#include "ui/study/somno-document.h"

G_BEGIN_DECLS

/* Where a lab defines its own event types. Each change is saved as it is made. */
#define SOMNO_TYPE_CUSTOM_TYPES_DIALOG (somno_custom_types_dialog_get_type ())
G_DECLARE_FINAL_TYPE (SomnoCustomTypesDialog, somno_custom_types_dialog, SOMNO, CUSTOM_TYPES_DIALOG,
                      AdwWindow)

void somno_custom_types_dialog_present (GtkWidget *parent, SomnoDocument *document);

G_END_DECLS
