#pragma once

#include <gtk/gtk.h>

#include "core/indices/somno-figure.h"

G_BEGIN_DECLS

/* Small tables and tiles of plain text, rebuilt whenever their figures change. */

/* A table with a row of @headings, which is NULL-terminated. The first column holds names. */
GtkGrid *somno_table_new (const char *const *headings);

/* Starts a row with @name. */
void somno_table_add_row (GtkGrid *table, const char *name);

/* Appends a cell to the last row, taking @text. Returns the label, to be given a style. */
GtkWidget *somno_table_take_cell (GtkGrid *table, char *text);

/* Likewise a cell with @value, written as the report writes it. */
GtkWidget *somno_table_add_figure (GtkGrid *table, SomnoNumberFormat format, double value);

/* A boxed list in which nothing is selected, with @name for assistive technology. */
GtkListBox *somno_list_new (const char *name);

/* A row for it: a title, and then figures in columns. @texts is NULL-terminated. */
GtkWidget *somno_list_row_new (const char *const *texts);

/* A large figure over its caption, taking @figure. */
GtkWidget *somno_tile_new (char *figure, const char *caption);

/* Fills @box with @figures, an array of SomnoFigure: each value over its title. */
void somno_box_show_figures (GtkBox *box, const GArray *figures);

/* A label that wraps and starts at the left, with @css_class unless that is %NULL. */
GtkWidget *somno_paragraph_new (const char *text, const char *css_class);

/* Appends @content to @box, under @heading. */
void somno_box_add_section (GtkBox *box, const char *heading, GtkWidget *content);

/* Appends the first few of @warnings, which are sentences. */
void somno_box_add_warnings (GtkBox *box, const GPtrArray *warnings);

void somno_box_clear (GtkBox *box);

/* Adds @css_class to @widget, or removes it. */
void somno_set_css_class (GtkWidget *widget, const char *css_class, gboolean wanted);

G_END_DECLS
