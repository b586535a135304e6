#include "ui/compare/somno-compare-figures.h"

#include <glib/gi18n.h>

#include "core/indices/somno-figure.h"
#include "core/practice/somno-comparison-tables.h"
#include "ui/common/somno-figures.h"
#include "ui/compare/somno-agreement-tables.h"

static void
add_stages (GtkBox *box, const SomnoAgreement *stages, const char *cell_action)
{
  GtkWidget *matrix;

  if (somno_agreement_get_total (stages) == 0)
    {
      gtk_box_append (box, somno_paragraph_new (_ ("No epoch has a stage in both."), "dim-label"));
      return;
    }

  matrix = gtk_box_new (GTK_ORIENTATION_VERTICAL, 6);
  gtk_box_append (GTK_BOX (matrix), somno_confusion_grid_new (stages, cell_action));
  gtk_box_append (
      GTK_BOX (matrix),
      somno_paragraph_new (_ ("Rows are the reference. A cell leads to its epochs."), "footnote"));
  gtk_box_append (box, somno_agreement_tiles_new (stages));
  gtk_box_append (box, matrix);
  somno_box_add_section (box, _ ("By Stage"), somno_class_table_new (stages));
}

static void
add_panel (GtkBox *box, const SomnoComparedScorings *compared)
{
  SomnoPanel panel = somno_panel_of (compared->voters);
  GtkGrid *table = somno_table_new ((const char *[]){ "", _ ("Accuracy"), _ ("Kappa"), NULL });

  for (guint i = 0; i < panel.n; i++)
    {
      SomnoAgreement stages = somno_compare_with_others (panel, i, compared->n_classes).stages;

      somno_table_add_row (table, compared->voter_titles->pdata[i]);
      somno_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                              100 * somno_agreement_get_accuracy (&stages));
      somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS, somno_agreement_get_kappa (&stages));
    }

  somno_table_add_row (table, _ ("All together (Fleiss)"));
  somno_table_take_cell (table, g_strdup (""));
  gtk_widget_add_css_class (
      somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS,
                              somno_panel_get_fleiss_kappa (panel, compared->n_classes)),
      "heading");
  somno_box_add_section (box, _ ("Against the Consensus of the Others"), GTK_WIDGET (table));
}

static SomnoIndices
count (const SomnoScoring *scoring, const SomnoStudy *study, SomnoRecording *recording)
{
  SomnoProtocol protocol = somno_study_get_protocol (study, recording, scoring);

  return somno_indices_compute_night (&protocol, scoring, recording, NULL).periods[0];
}

static void
add_indices (GtkBox *box, const SomnoComparedScorings *compared, const SomnoStudy *study,
             SomnoRecording *recording)
{
  SomnoIndices base = count (somno_compared_scorings_get_base (compared), study, recording);
  SomnoIndices other = count (compared->other->scoring, study, recording);
  GtkGrid *table = somno_table_new ((const char *[]){ "", _ ("Reference"), _ ("Compared"), NULL });
  g_autoptr (GArray) of_base = somno_figures_list_for_period (SOMNO_FIGURES_COMPARED, &base);
  g_autoptr (GArray) of_other = somno_figures_list_for_period (SOMNO_FIGURES_COMPARED, &other);

  for (guint i = 0; i < of_base->len; i++)
    {
      const SomnoFigure *first = &g_array_index (of_base, SomnoFigure, i);
      const SomnoFigure *second = &g_array_index (of_other, SomnoFigure, i);

      if (isnan (first->value) && isnan (second->value))
        continue;

      somno_table_add_row (table, first->title);
      somno_table_take_cell (table, somno_figure_to_text (first));
      somno_table_take_cell (table, somno_figure_to_text (second));
    }

  somno_box_add_section (box, _ ("Indices"), GTK_WIDGET (table));
}

void
somno_compare_figures_fill (GtkBox *box, const SomnoComparedScorings *compared,
                            const SomnoStudy *study, SomnoRecording *recording,
                            const char *cell_action)
{
  SomnoComparison comparison = somno_compare (somno_compared_scorings_get_base (compared),
                                              compared->other->scoring, compared->n_classes);
  GtkWidget *events = somno_event_table_new (comparison.events);

  somno_box_clear (box);
  add_stages (box, &comparison.stages, cell_action);
  if (compared->voters->len >= SOMNO_MIN_PANEL)
    add_panel (box, compared);
  if (events != NULL)
    somno_box_add_section (box, _ ("Events, Matched by Overlap"), events);
  add_indices (box, compared, study, recording);
}

GString *
somno_compare_figures_to_csv (const SomnoComparedScorings *compared, const SomnoStudy *study,
                              SomnoRecording *recording)
{
  const SomnoScoring *base = somno_compared_scorings_get_base (compared);
  const char *base_title = somno_compared_scorings_get_base_title (compared);
  SomnoComparison comparison = somno_compare (base, compared->other->scoring, compared->n_classes);
  SomnoIndices of_base = count (base, study, recording);
  SomnoIndices of_other = count (compared->other->scoring, study, recording);
  GString *csv = somno_comparison_tables_new ();

  somno_comparison_tables_add_pair (csv, base_title, compared->other->title, &comparison);
  somno_comparison_tables_add_panel (csv, somno_panel_of (compared->voters),
                                     (const char *const *) compared->voter_titles->pdata,
                                     compared->n_classes);
  somno_comparison_tables_add_indices (csv, base_title, &of_base);
  somno_comparison_tables_add_indices (csv, compared->other->title, &of_other);
  return csv;
}
