#pragma once

#include <adwaita.h>

#include "core/library/somno-library.h"

G_BEGIN_DECLS

/* The library's whole log, to search and export. */
#define SOMNO_TYPE_AUDIT_WINDOW (somno_audit_window_get_type ())
G_DECLARE_FINAL_TYPE (SomnoAuditWindow, somno_audit_window, SOMNO, AUDIT_WINDOW, AdwWindow)

GtkWindow *somno_audit_window_new (GtkWindow *parent, SomnoLibrary *library);

G_END_DECLS
