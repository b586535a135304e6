#include "core/practice/somno-comparison-tables.h"

#include "core/base/somno-csv.h"
#include "core/indices/somno-figure.h"

/* What the values that follow have in common. */
typedef struct
{
  GString *csv;
  const char *table;
  const char *reference;
  const char *compared;
  const char *row;
} Place;

static void
add_value (const Place *place, const char *column, double value)
{
  const char *const cells[] = { place->table, place->reference, place->compared, place->row,
                                column };

  for (gsize i = 0; i < G_N_ELEMENTS (cells); i++)
    somno_csv_add_text (place->csv, cells[i]);
  somno_csv_add_number (place->csv, value);
  somno_csv_end_row (place->csv);
}

GString *
somno_comparison_tables_new (void)
{
  return g_string_new ("table,reference,compared,row,column,value\n");
}

static void
add_agreement (const Place *place, const SomnoAgreement *stages)
{
  add_value (place, "epochs", somno_agreement_get_total (stages));
  add_value (place, "accuracy", somno_agreement_get_accuracy (stages));
  add_value (place, "kappa", somno_agreement_get_kappa (stages));
  add_value (place, "macro_f1", somno_agreement_get_macro_f1 (stages));
}

static void
add_events (const Place *place, const SomnoEventAgreement *events)
{
  add_value (place, "reference", events->match.n_reference);
  add_value (place, "other", events->match.n_other);
  add_value (place, "matched", events->match.n_matched);
  add_value (place, "same_type", events->match.n_same_type);
  add_value (place, "precision", somno_event_match_get_precision (&events->match));
  add_value (place, "recall", somno_event_match_get_recall (&events->match));
  add_value (place, "f1", somno_event_match_get_f1 (&events->match));
  add_value (place, "epoch_accuracy", somno_agreement_get_accuracy (&events->by_epoch));
  add_value (place, "epoch_kappa", somno_agreement_get_kappa (&events->by_epoch));
}

void
somno_comparison_tables_add_pair (GString *csv, const char *reference, const char *compared,
                                  const SomnoComparison *comparison)
{
  const SomnoAgreement *stages = &comparison->stages;
  guint n = stages->n_classes;

  add_agreement (&(Place){ csv, "agreement", reference, compared }, stages);
  for (guint row = 0; row < n; row++)
    for (guint column = 0; column < n; column++)
      add_value (&(Place){ csv, "confusion", reference, compared, somno_class_to_string (row, n) },
                 somno_class_to_string (column, n), stages->counts[row][column]);

  for (guint klass = 0; klass < n; klass++)
    {
      Place place = { csv, "classes", reference, compared, somno_class_to_string (klass, n) };

      add_value (&place, "epochs", somno_agreement_get_support (stages, klass));
      add_value (&place, "precision", somno_agreement_get_precision (stages, klass));
      add_value (&place, "recall", somno_agreement_get_recall (stages, klass));
      add_value (&place, "f1", somno_agreement_get_f1 (stages, klass));
    }

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (comparison->events[group].applies)
      add_events (
          &(Place){ csv, "events", reference, compared, somno_event_group_to_string (group) },
          &comparison->events[group]);
}

void
somno_comparison_tables_add_panel (GString *csv, SomnoPanel panel, const char *const *names,
                                   guint n_classes)
{
  if (panel.n < SOMNO_MIN_PANEL)
    return;

  for (guint i = 0; i < panel.n; i++)
    {
      SomnoComparison comparison = somno_compare_with_others (panel, i, n_classes);

      add_agreement (&(Place){ csv, "against_consensus", NULL, names[i] }, &comparison.stages);
    }
  add_value (&(Place){ csv, "panel" }, "fleiss_kappa",
             somno_panel_get_fleiss_kappa (panel, n_classes));
}

void
somno_comparison_tables_add_indices (GString *csv, const char *name, const SomnoIndices *indices)
{
  g_autoptr (GArray) figures = somno_figures_list_for_period (SOMNO_FIGURES_COMPARED, indices);

  for (guint i = 0; i < figures->len; i++)
    add_value (&(Place){ csv, "indices", NULL, name }, g_array_index (figures, SomnoFigure, i).key,
               g_array_index (figures, SomnoFigure, i).value);
}
