#include "ui/common/somno-figures.h"

#include <glib/gi18n.h>

#define MOST_WARNINGS 5
#define NAME_WIDTH_CHARS 6
#define COLUMN_WIDTH_CHARS 15
#define SECTION_SPACING 6

/* Where the next cell of a table goes. */
typedef struct
{
  int row;
  int column;
} Cursor;

static G_DEFINE_QUARK (somno_table_cursor, cursor)

static GtkWidget *
add_cell (GtkGrid *table, const char *text)
{
  Cursor *cursor = g_object_get_qdata (G_OBJECT (table), cursor_quark ());
  GtkWidget *label = gtk_label_new (text);
  gboolean is_name = cursor->column == 0;

  gtk_label_set_xalign (GTK_LABEL (label), is_name ? 0 : 1);
  gtk_widget_set_hexpand (label, TRUE);
  gtk_widget_add_css_class (label, "numeric");
  if (is_name || cursor->row == 0)
    {
      gtk_label_set_ellipsize (GTK_LABEL (label), PANGO_ELLIPSIZE_END);
      gtk_widget_set_tooltip_text (label, *text != '\0' ? text : NULL);
    }
  if (is_name)
    gtk_label_set_width_chars (GTK_LABEL (label), NAME_WIDTH_CHARS);

  gtk_grid_attach (table, label, cursor->column++, cursor->row, 1, 1);
  return label;
}

GtkGrid *
somno_table_new (const char *const *headings)
{
  GtkGrid *table =
      g_object_new (GTK_TYPE_GRID, "column-spacing", 8, "row-spacing", 4, "hexpand", FALSE, NULL);

  g_object_set_qdata_full (G_OBJECT (table), cursor_quark (), g_new0 (Cursor, 1), g_free);
  for (; *headings != NULL; headings++)
    {
      GtkWidget *label = add_cell (table, *headings);

      gtk_widget_add_css_class (label, "caption");
      gtk_widget_add_css_class (label, "dim-label");
    }

  return table;
}

void
somno_table_add_row (GtkGrid *table, const char *name)
{
  Cursor *cursor = g_object_get_qdata (G_OBJECT (table), cursor_quark ());

  *cursor = (Cursor){ cursor->row + 1, 0 };
  add_cell (table, name);
}

GtkWidget *
somno_table_take_cell (GtkGrid *table, char *text)
{
  g_autofree char *owned = text;

  return add_cell (table, owned);
}

GtkWidget *
somno_table_add_figure (GtkGrid *table, SomnoNumberFormat format, double value)
{
  return somno_table_take_cell (table, somno_number_format (format, value));
}

GtkListBox *
somno_list_new (const char *name)
{
  GtkListBox *list = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);

  gtk_widget_add_css_class (GTK_WIDGET (list), "boxed-list");
  gtk_accessible_update_property (GTK_ACCESSIBLE (list), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  return list;
}

GtkWidget *
somno_list_row_new (const char *const *texts)
{
  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12));
  GtkWidget *row = g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
  g_autofree char *name = g_strjoinv (", ", (char **) texts);

  gtk_box_append (box, g_object_new (GTK_TYPE_LABEL, "label", texts[0], "xalign", 0.0F, "hexpand",
                                     TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
  for (gsize i = 1; texts[i] != NULL; i++)
    gtk_box_append (box, g_object_new (GTK_TYPE_LABEL, "label", texts[i], "xalign", 1.0F,
                                       "width-chars", COLUMN_WIDTH_CHARS, "css-classes",
                                       (const char *[]){ "numeric", NULL }, NULL));

  gtk_widget_add_css_class (GTK_WIDGET (box), "figure-row");
  gtk_accessible_update_property (GTK_ACCESSIBLE (row), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  return row;
}

GtkWidget *
somno_tile_new (char *figure, const char *caption)
{
  g_autofree char *owned = figure;
  GtkWidget *tile = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

  gtk_box_append (GTK_BOX (tile),
                  g_object_new (GTK_TYPE_LABEL, "label", owned, "css-classes",
                                (const char *[]){ "title-2", "numeric", NULL }, NULL));
  gtk_box_append (GTK_BOX (tile),
                  g_object_new (GTK_TYPE_LABEL, "label", caption, "wrap", TRUE, "justify",
                                GTK_JUSTIFY_CENTER, "css-classes",
                                (const char *[]){ "caption", "dim-label", NULL }, NULL));
  gtk_widget_add_css_class (tile, "card");
  gtk_widget_add_css_class (tile, "figure-tile");
  return tile;
}

static char *
describe_basis (const SomnoFigure *figure)
{
  g_autofree char *time = somno_number_format (SOMNO_NUMBER_HOURS, figure->basis_min);

  if (isfinite (figure->value) && figure->caveat != NULL)
    /* Translators: the time that a figure is taken over, and a sentence on what limits it */
    return g_strdup_printf (_ ("Based on %s. %s"), time, figure->caveat);

  /* Translators: %s is the time that a figure is taken over, such as "6 h 42 min" */
  return isfinite (figure->value) ? g_strdup_printf (_ ("Based on %s"), time)
                                  : g_strdup (_ ("Not applicable"));
}

void
somno_box_show_figures (GtkBox *box, const GArray *figures)
{
  somno_box_clear (box);
  for (guint i = 0; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);
      g_autofree char *value =
          isfinite (figure->value) ? somno_figure_to_text (figure) : g_strdup ("–");
      g_autofree char *title = somno_figure_get_full_title (figure, TRUE);
      g_autofree char *basis = describe_basis (figure);
      GtkBox *column = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                     "tooltip-text", basis, NULL);

      gtk_box_append (column, g_object_new (GTK_TYPE_LABEL, "label", value, "css-classes",
                                            (const char *[]){ "title-4", "numeric", NULL }, NULL));
      gtk_box_append (column,
                      g_object_new (GTK_TYPE_LABEL, "label", title, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "css-classes",
                                    (const char *[]){ "caption", "dim-label", NULL }, NULL));
      gtk_box_append (box, GTK_WIDGET (column));
    }
}

GtkWidget *
somno_paragraph_new (const char *text, const char *css_class)
{
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, "xalign", 0.0F, NULL);

  if (css_class != NULL)
    gtk_widget_add_css_class (label, css_class);
  return label;
}

void
somno_box_add_section (GtkBox *box, const char *heading, GtkWidget *content)
{
  GtkWidget *section = gtk_box_new (GTK_ORIENTATION_VERTICAL, SECTION_SPACING);

  gtk_box_append (GTK_BOX (section), somno_paragraph_new (heading, "heading"));
  gtk_box_append (GTK_BOX (section), content);
  gtk_box_append (box, section);
}

void
somno_box_add_warnings (GtkBox *box, const GPtrArray *warnings)
{
  guint n_shown = MIN (warnings->len, MOST_WARNINGS);
  guint n_left = warnings->len - n_shown;
  g_autofree char *rest = g_strdup_printf (
      ngettext ("There is %u more warning.", "There are %u more warnings.", n_left), n_left);

  for (guint i = 0; i < n_shown; i++)
    gtk_box_append (box, somno_paragraph_new (warnings->pdata[i], "warning"));
  if (n_left > 0)
    gtk_box_append (box, somno_paragraph_new (rest, "warning"));
}

void
somno_box_clear (GtkBox *box)
{
  for (GtkWidget *child; (child = gtk_widget_get_first_child (GTK_WIDGET (box))) != NULL;)
    gtk_box_remove (box, child);
}

void
somno_set_css_class (GtkWidget *widget, const char *css_class, gboolean wanted)
{
  if (wanted)
    gtk_widget_add_css_class (widget, css_class);
  else
    gtk_widget_remove_css_class (widget, css_class);
}
