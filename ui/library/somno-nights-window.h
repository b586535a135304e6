#pragma once

#include <adwaita.h>

#include "ui/library/somno-study-item.h"

G_BEGIN_DECLS

/* One patient's nights side by side, under the trends of their indices. */
#define SOMNO_TYPE_NIGHTS_WINDOW (somno_nights_window_get_type ())
G_DECLARE_FINAL_TYPE (SomnoNightsWindow, somno_nights_window, SOMNO, NIGHTS_WINDOW, AdwWindow)

/* @items: (element-type SomnoStudyItem): at least one */
void somno_nights_window_show (GtkWidget *widget, SomnoLibrary *library, GPtrArray *items);

G_END_DECLS
