#include "core/indices/somno-figure-private.h"

#include <glib/gi18n.h>

static gboolean
applies (const SomnoFigureRow *row, const SomnoIndices *indices)
{
  return !(row->flags & (indices->staged ? SOMNO_FIGURE_IF_UNSTAGED : SOMNO_FIGURE_IF_STAGED));
}

double
somno_figure_row_get_value (const SomnoFigureRow *row, const SomnoIndices *indices)
{
  return applies (row, indices) ? G_STRUCT_MEMBER (double, indices, row->value_offset) : NAN;
}

/* What a figure is about shows in the time that it rests on. */
static SomnoSubjects
get_subject (const SomnoFigureRow *row)
{
  const gsize strata = offsetof (SomnoIndices, all);
  gsize basis = row->basis_offset;

  if (row->flags & SOMNO_FIGURE_OF_NIGHT)
    return basis == offsetof (SomnoIndices, trt_min) ? 0 : SOMNO_SUBJECT_SLEEP;
  if (basis >= strata && basis < offsetof (SomnoIndices, not_supine) + sizeof (SomnoStratum))
    return (basis - strata) % sizeof (SomnoStratum) == offsetof (SomnoStratum, spo2_min)
               ? SOMNO_SUBJECT_OXYGEN
               : SOMNO_SUBJECT_BREATHING;

  switch (basis)
    {
    case offsetof (SomnoIndices, desaturation_min):
      return SOMNO_SUBJECT_OXYGEN;
    case offsetof (SomnoIndices, arousal_min):
      return SOMNO_SUBJECT_AROUSALS;
    case offsetof (SomnoIndices, legs_min):
      return SOMNO_SUBJECT_LEGS;
    case offsetof (SomnoIndices, heart_min):
    case offsetof (SomnoIndices, screened_min):
      return SOMNO_SUBJECT_HEART;
    default:
      return 0;
    }
}

gboolean
somno_figure_row_is_affected (const SomnoFigureRow *row, const SomnoCaveat *caveat)
{
  g_auto (GStrv) keys = g_strsplit (caveat->keys ?: "", " ", -1);

  return (get_subject (row) & caveat->subjects) != 0
         || g_strv_contains ((const char *const *) keys, row->key);
}

static const char *
find_caveat (const SomnoFigureRow *row, const SomnoAdequacy *adequacy)
{
  for (guint i = 0; adequacy != NULL && i < adequacy->n_caveats; i++)
    if (somno_figure_row_is_affected (row, &adequacy->caveats[i]))
      return adequacy->caveats[i].message;

  return NULL;
}

static SomnoFigure
make_figure (const SomnoFigureRow *row, SomnoFigureGroup group, double value)
{
  const SomnoFigurePlace *place = &row->places[group];

  return (SomnoFigure){
    .key = row->key,
    .name = _ (row->name),
    .title = _ (place->title ?: row->name),
    .format = place->format ?: row->format,
    .value = value,
    .basis_min = NAN,
  };
}

static GArray *
list_figures (SomnoFigureGroup group, const SomnoIndices *of_sleep, const SomnoIndices *of_events,
              const SomnoAdequacy *adequacy)
{
  GArray *figures = g_array_new (FALSE, FALSE, sizeof (SomnoFigure));
  guint last_rank = 1;

  for (guint rank = 1; rank <= last_rank; rank++)
    for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
      {
        const SomnoIndices *indices = row->flags & SOMNO_FIGURE_OF_NIGHT ? of_sleep : of_events;
        guint own_rank =
            group == SOMNO_FIGURES_ALL ? row->parent_key == NULL : row->places[group].rank;
        SomnoFigure figure;

        last_rank = MAX (last_rank, own_rank);
        if (own_rank != rank
            || !(applies (row, indices) || group == SOMNO_FIGURES_COMPARED
                 || group == SOMNO_FIGURES_ALL))
          continue;

        /* The side bar has no room for the figures of sleep in a study that has no stages. */
        if (group == SOMNO_FIGURES_SIDE_BAR && (row->flags & SOMNO_FIGURE_OF_NIGHT)
            && !indices->staged)
          continue;

        figure = make_figure (row, group, somno_figure_row_get_value (row, indices));
        figure.basis_min = G_STRUCT_MEMBER (double, indices, row->basis_offset);
        figure.period = indices->period;
        figure.caveat = find_caveat (row, adequacy);
        figure.is_thin = (row->flags & SOMNO_FIGURE_OF_STRATUM)
                         && round (figure.basis_min) < SOMNO_THIN_STRATUM_MIN;
        if ((row->flags & SOMNO_FIGURE_IF_KNOWN) && isnan (figure.value)
            && group != SOMNO_FIGURES_ALL)
          continue;
        if (!(figure.is_thin && group == SOMNO_FIGURES_STRIP
              && figure.basis_min < SOMNO_LEAST_STRATUM_MIN))
          g_array_append_val (figures, figure);
      }

  return figures;
}

GArray *
somno_figures_list (SomnoFigureGroup group, const SomnoNightIndices *night)
{
  return list_figures (group, &night->periods[0], &night->periods[night->protocol.headline],
                       &night->adequacy);
}

GArray *
somno_figures_list_for_period (SomnoFigureGroup group, const SomnoIndices *indices)
{
  return list_figures (group, indices, indices, NULL);
}

SomnoFigure
somno_figure_get_event_index (const SomnoNightIndices *night, guint period)
{
  g_autoptr (GArray) figures =
      somno_figures_list_for_period (SOMNO_FIGURES_HEADLINE, &night->periods[period]);

  return g_array_index (figures, SomnoFigure, 0);
}

SomnoFigure
somno_figure_from_value (SomnoFigureGroup group, const char *key, double value)
{
  for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
    if (g_str_equal (row->key, key))
      return make_figure (row, group, value);

  g_return_val_if_reached (make_figure (somno_figure_rows, group, NAN));
}

char *
somno_figure_to_text (const SomnoFigure *self)
{
  g_autofree char *value = somno_number_format (self->format, self->value);

  if (!self->is_thin || isnan (self->value))
    return g_steal_pointer (&value);

  /* Translators: an index and the few minutes that it rests on, "40.0/h (12 min)" */
  return g_strdup_printf (_ ("%s (%.0f min)"), value, round (self->basis_min));
}

char *
somno_figure_get_full_title (const SomnoFigure *self, gboolean is_short)
{
  const SomnoPeriodNames *names = somno_period_kind_get_names (self->period);
  const char *qualifier = is_short ? names->short_qualifier : names->qualifier;

  if (qualifier == NULL)
    return g_strdup (self->title);

  /* Translators: a figure and the part of the night that it is over, "AHI before treatment" */
  return g_strdup_printf (C_ ("figure of a period", "%s %s"), self->name, _ (qualifier));
}
