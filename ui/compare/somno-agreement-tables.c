#include "ui/compare/somno-agreement-tables.h"

#include <glib/gi18n.h>

#include "core/indices/somno-number.h"
#include "ui/common/somno-figures.h"

GtkWidget *
somno_agreement_tiles_new (const SomnoAgreement *agreement)
{
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "spacing", 8, "homogeneous", TRUE, NULL);

  gtk_box_append (
      box, somno_tile_new (somno_number_format (SOMNO_NUMBER_PERCENT,
                                                100 * somno_agreement_get_accuracy (agreement)),
                           _ ("Accuracy")));
  gtk_box_append (box, somno_tile_new (somno_number_format (SOMNO_NUMBER_HUNDREDTHS,
                                                            somno_agreement_get_kappa (agreement)),
                                       _ ("Kappa")));
  gtk_box_append (box,
                  somno_tile_new (somno_number_format (SOMNO_NUMBER_HUNDREDTHS,
                                                       somno_agreement_get_macro_f1 (agreement)),
                                  _ ("Macro F1")));
  return GTK_WIDGET (box);
}

/* A cell is tinted by its share of its row; a mistake needs a smaller share to stand out. */
static const char *
choose_tint (double share, gboolean agrees)
{
  if (agrees)
    return share >= 0.85 ? "agree-3" : share >= 0.6 ? "agree-2" : "agree-1";

  return share >= 0.25 ? "differ-3" : share >= 0.08 ? "differ-2" : "differ-1";
}

static GtkWidget *
make_cell (const SomnoAgreement *agreement, guint row, guint column, const char *action)
{
  guint count = agreement->counts[row][column];
  g_autofree char *text = g_strdup_printf ("%u", count);
  g_autofree char *description = g_strdup_printf (
      ngettext ("%u epoch of %s scored as %s", "%u epochs of %s scored as %s", count), count,
      somno_class_get_title (row, agreement->n_classes),
      somno_class_get_title (column, agreement->n_classes));
  GtkWidget *cell =
      count > 0 && action != NULL ? gtk_button_new_with_label (text) : gtk_label_new (text);

  if (GTK_IS_BUTTON (cell))
    {
      gtk_actionable_set_action_target (GTK_ACTIONABLE (cell), "(uu)", row, column);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (cell), action);
      gtk_accessible_reset_relation (GTK_ACCESSIBLE (cell), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
    }

  gtk_widget_add_css_class (cell, "confusion-cell");
  gtk_widget_add_css_class (
      cell, count > 0 ? choose_tint ((double) count / somno_agreement_get_support (agreement, row),
                                     row == column)
                      : "dim-label");
  gtk_widget_set_tooltip_text (cell, description);
  gtk_accessible_update_property (GTK_ACCESSIBLE (cell), GTK_ACCESSIBLE_PROPERTY_LABEL, description,
                                  -1);
  return cell;
}

GtkWidget *
somno_confusion_grid_new (const SomnoAgreement *agreement, const char *action)
{
  GtkGrid *grid = g_object_new (GTK_TYPE_GRID, "row-spacing", 2, "column-spacing", 2,
                                "column-homogeneous", TRUE, NULL);

  for (guint klass = 0; klass < agreement->n_classes; klass++)
    {
      const char *title = somno_class_get_title (klass, agreement->n_classes);

      gtk_grid_attach (grid, gtk_label_new (title), (int) klass + 1, 0, 1, 1);
      gtk_grid_attach (grid, somno_paragraph_new (title, NULL), 0, (int) klass + 1, 1, 1);
      for (guint column = 0; column < agreement->n_classes; column++)
        gtk_grid_attach (grid, make_cell (agreement, klass, column, action), (int) column + 1,
                         (int) klass + 1, 1, 1);
    }

  return GTK_WIDGET (grid);
}

GtkWidget *
somno_class_table_new (const SomnoAgreement *agreement)
{
  GtkGrid *table = somno_table_new (
      (const char *[]){ "", _ ("Epochs"), _ ("Precision"), _ ("Recall"), _ ("F1"), NULL });

  for (guint klass = 0; klass < agreement->n_classes; klass++)
    {
      somno_table_add_row (table, somno_class_get_title (klass, agreement->n_classes));
      somno_table_add_figure (table, SOMNO_NUMBER_WHOLE,
                              somno_agreement_get_support (agreement, klass));
      somno_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                              100 * somno_agreement_get_precision (agreement, klass));
      somno_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                              100 * somno_agreement_get_recall (agreement, klass));
      somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS,
                              somno_agreement_get_f1 (agreement, klass));
    }

  return GTK_WIDGET (table);
}

enum
{
  ROW_REFERENCE,
  ROW_OTHER,
  ROW_MATCHED,
  ROW_SAME_TYPE,
  ROW_PRECISION,
  ROW_RECALL,
  ROW_F1,
  ROW_BY_EPOCH,
  N_EVENT_ROWS
};

static char *
format_event_figure (const SomnoEventAgreement *events, int row)
{
  const SomnoEventMatch *match = &events->match;
  const guint counts[] = { match->n_reference, match->n_other, match->n_matched,
                           match->n_same_type };

  switch (row)
    {
    case ROW_PRECISION:
      return somno_number_format (SOMNO_NUMBER_PERCENT,
                                  100 * somno_event_match_get_precision (match));
    case ROW_RECALL:
      return somno_number_format (SOMNO_NUMBER_PERCENT, 100 * somno_event_match_get_recall (match));
    case ROW_F1:
      return somno_number_format (SOMNO_NUMBER_HUNDREDTHS, somno_event_match_get_f1 (match));
    case ROW_BY_EPOCH:
      return somno_number_format (SOMNO_NUMBER_PERCENT,
                                  100 * somno_agreement_get_accuracy (&events->by_epoch));
    default:
      return somno_number_format (SOMNO_NUMBER_WHOLE, counts[row]);
    }
}

GtkWidget *
somno_event_table_new (const SomnoEventAgreement *events)
{
  static const char *const rows[N_EVENT_ROWS] = {
    N_ ("Reference"), N_ ("Marked"), N_ ("Matched"), N_ ("Same type"),
    N_ ("Precision"), N_ ("Recall"), N_ ("F1"),      N_ ("By epoch"),
  };
  static const char *const columns[SOMNO_N_EVENT_GROUPS] = { N_ ("Breathing"), N_ ("Arousals"),
                                                             N_ ("Legs"), N_ ("Oxygen") };
  const char *headings[SOMNO_N_EVENT_GROUPS + 2] = { "" };
  guint n_headings = 1;
  GtkGrid *table;

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (events[group].applies)
      headings[n_headings++] = _ (columns[group]);
  if (n_headings == 1)
    return NULL;

  table = somno_table_new (headings);
  for (int row = 0; row < N_EVENT_ROWS; row++)
    {
      somno_table_add_row (table, _ (rows[row]));
      for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
        if (events[group].applies)
          somno_table_take_cell (table, format_event_figure (&events[group], row));
    }

  return GTK_WIDGET (table);
}
