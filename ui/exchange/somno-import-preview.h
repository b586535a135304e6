#pragma once

#include <gtk/gtk.h>

#include "core/exchange/somno-exchange.h"
#include "ui/exchange/somno-name-row.h"

G_BEGIN_DECLS

/* Each returns a new widget that keeps a copy of what it needs. */

/* The hypnogram and the events on the recording's time axis, with what lies past its end shaded. */
GtkWidget *somno_import_preview_chart (const SomnoScoring *scoring, SomnoRecording *recording);

/* How much there is, and which indices the file can give. */
GtkWidget *somno_import_preview_summary (const SomnoScoring *scoring, SomnoRecording *recording);

/* What the file's names were taken to mean, each with a drop-down: the unknown and the answered
 * ones if @open_ones, else the others. %NULL when there are none. */
GtkWidget *somno_import_preview_names (const SomnoImport *import, gboolean open_ones,
                                       SomnoAnsweredFunc answered, gpointer owner);

G_END_DECLS
