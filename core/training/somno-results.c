#include "core/training/somno-results.h"

#include "core/base/somno-json.h"
#include "core/base/somno-warning.h"

static void
heading_clear (gpointer data)
{
  SomnoResultsHeading *heading = data;

  g_free (heading->name);
  g_free (heading->title);
}

static GArray *
headings_new (void)
{
  GArray *headings = g_array_new (FALSE, FALSE, sizeof (SomnoResultsHeading));

  g_array_set_clear_func (headings, heading_clear);
  return headings;
}

SomnoResults *
somno_results_new (SomnoResultsKind kind, const char *row_key, const char *column_key,
                   const char *row_title)
{
  SomnoResults *self = g_new (SomnoResults, 1);

  *self = (SomnoResults){ .kind = kind,
                          .n_runs = 1,
                          .row_key = row_key,
                          .column_key = column_key,
                          .row_title = row_title,
                          .rows = headings_new (),
                          .columns = headings_new (),
                          .warnings = somno_warnings_new () };
  return self;
}

void
somno_results_free (SomnoResults *self)
{
  for (guint i = 0; i < self->rows->len * self->columns->len; i++)
    heading_clear (&self->cells[i].feature);
  g_free (self->cells);
  g_array_unref (self->rows);
  g_array_unref (self->columns);
  g_ptr_array_unref (self->warnings);
  g_free (self->title);
  g_free (self->note);
  g_free (self);
}

void
somno_results_add_column (SomnoResults *self, char *name, char *title)
{
  SomnoResultsHeading heading = { name, title };

  g_return_if_fail (self->rows->len == 0);

  g_array_append_val (self->columns, heading);
}

void
somno_results_add_row (SomnoResults *self, char *name, char *title)
{
  SomnoResultsHeading heading = { name, title };

  g_array_append_val (self->rows, heading);
  self->cells = g_renew (SomnoResult, self->cells, (self->rows->len * self->columns->len));
  for (guint column = 0; column < self->columns->len; column++)
    *somno_results_get_cell (self, self->rows->len - 1, column) =
        (SomnoResult){ .agreement = somno_agreement_make (SOMNO_MAX_CLASSES) };
}

/* A count goes into JSON as a number. */
static void
add_heading (JsonBuilder *builder, const char *key, const SomnoResultsHeading *heading)
{
  const char *const counts[] = { "classes", "features", "rank", NULL };

  if (g_strv_contains (counts, key))
    somno_json_add_int (builder, key, g_ascii_strtoll (heading->name, NULL, 10));
  else
    somno_json_add_string (builder, key, heading->name);
}

static void
add_cell (const SomnoResults *self, guint row, guint column, JsonBuilder *builder)
{
  const SomnoResult *cell = somno_results_get_cell (self, row, column);

  json_builder_begin_object (builder);
  add_heading (builder, self->row_key, somno_results_get_row (self, row));
  add_heading (builder, self->column_key, somno_results_get_column (self, column));
  if (self->kind == SOMNO_RESULTS_RANKINGS)
    {
      somno_json_add_string (builder, "feature", cell->feature.name);
      somno_json_add_number (builder, "importance", cell->importance);
    }
  else
    {
      somno_json_add_int (builder, "epochs",
                          somno_agreement_get_total (&cell->agreement) / self->n_runs);
      somno_json_add_number (builder, "accuracy", somno_agreement_get_accuracy (&cell->agreement));
      somno_json_add_number (builder, "kappa", somno_agreement_get_kappa (&cell->agreement));
      somno_json_add_number (builder, "macro_f1", somno_agreement_get_macro_f1 (&cell->agreement));
      if (cell->agreement.n_classes >= SOMNO_N_STAGES)
        somno_json_add_number (builder, "n1_recall",
                               somno_agreement_get_recall (&cell->agreement, SOMNO_STAGE_N1));
    }
  if (self->n_runs > 1)
    somno_json_add_number (builder, "deviation", cell->deviation);
  if (cell->n_chosen > 0)
    somno_json_add_int (builder, "chosen", cell->n_chosen);
  json_builder_end_object (builder);
}

void
somno_results_add_to_json (const SomnoResults *self, JsonBuilder *builder)
{
  somno_json_add_int (builder, "runs", self->n_runs);
  somno_json_begin_array (builder, "results");
  for (guint row = 0; row < self->rows->len; row++)
    for (guint column = 0; column < self->columns->len; column++)
      add_cell (self, row, column, builder);
  json_builder_end_array (builder);
}
