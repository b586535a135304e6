/* The questions that add and change accounts. Each calls @saved with @widget when it is done. */

#pragma once

#include "core/library/somno-library.h"
#include "ui/common/somno-saving.h"

G_BEGIN_DECLS

/* The first one turns accounts on. */
void somno_ask_for_new_account (GtkWidget *widget, SomnoLibrary *library, SomnoSavedFunc saved);

void somno_ask_for_roles (GtkWidget *widget, SomnoLibrary *library, SomnoUser account,
                          SomnoSavedFunc saved);

/* The user's own needs the old one. */
void somno_ask_for_new_password (GtkWidget *widget, SomnoLibrary *library, const char *name);

void somno_ask_to_end_accounts (GtkWidget *widget, SomnoLibrary *library, SomnoSavedFunc saved);

G_END_DECLS
