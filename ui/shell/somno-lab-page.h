#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* The administrator's page of the preferences: accounts, and the folders in which recordings arrive
 * and results leave. Property: "library". */
#define SOMNO_TYPE_LAB_PAGE (somno_lab_page_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLabPage, somno_lab_page, SOMNO, LAB_PAGE, AdwPreferencesPage)

G_END_DECLS
