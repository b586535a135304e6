/* The figures of a study, as every output gets them. The table in somno-figure-table.c says what
 * each is called, how it is written and where it is shown. */

#pragma once

#include <json-glib/json-glib.h>

#include "core/indices/somno-indices.h"
#include "core/indices/somno-number.h"

G_BEGIN_DECLS

/* The places that show a list of figures. */
typedef enum
{
  SOMNO_FIGURES_SIDE_BAR,
  SOMNO_FIGURES_NIGHT_TAB,
  SOMNO_FIGURES_LIBRARY, /* each needs a column in the library too */
  SOMNO_FIGURES_COMPARED,

  /* The report's first page. A card has room for three, and the strip for seven. */
  SOMNO_FIGURES_HEADLINE, /* the one that is graded */
  SOMNO_FIGURES_SLEEP_CARD,
  SOMNO_FIGURES_EFFICIENCY_CARD,
  SOMNO_FIGURES_OXYGEN_CARD,
  SOMNO_FIGURES_STRIP,

  /* The report's tables. */
  SOMNO_FIGURES_BY_PERIOD,
  SOMNO_FIGURES_TIMES,
  SOMNO_FIGURES_CONTINUITY,
  SOMNO_FIGURES_OXYGEN,
  SOMNO_FIGURES_MOVEMENTS,
  SOMNO_FIGURES_RULES,
  SOMNO_FIGURES_BREATHING,
  SOMNO_FIGURES_CO2,
  SOMNO_FIGURES_CO2_TIMES,
  SOMNO_FIGURES_ATONIA,

  SOMNO_FIGURES_ALL, /* for templates; no row need name it */
  SOMNO_N_FIGURE_GROUPS
} SomnoFigureGroup;

typedef struct
{
  const char *key;
  const char *name;         /* translated */
  const char *title;        /* likewise, as its group has it */
  SomnoNumberFormat format; /* which holds the unit */
  double value;             /* NaN where it was not measured or does not apply */
  double basis_min;         /* the time that it rests on */
  SomnoPeriodKind period;
  gboolean is_thin; /* that time is too short for the value to stand without it */
  const char
      *caveat; /* the first that bears on it, in the night that it was listed from; or NULL */
} SomnoFigure;

/**
 * somno_figures_list:
 *
 * Figures of sleep are over the whole night, and those of events over the protocol's headline
 * period. One that is not for this kind of study, such as the REI of a staged night, is left out.
 *
 * Returns: (transfer full) (element-type SomnoFigure): the figures of @group, in its order
 */
GArray *somno_figures_list (SomnoFigureGroup group, const SomnoNightIndices *night);

/* Likewise, all over one period. %SOMNO_FIGURES_COMPARED leaves none out, so that the lists of two
 * scorings match. */
GArray *somno_figures_list_for_period (SomnoFigureGroup group, const SomnoIndices *indices);

/* The AHI, or the REI of a night without stages, over the period with the index @period. */
SomnoFigure somno_figure_get_event_index (const SomnoNightIndices *night, guint period);

/* The figure with @key as @group shows it, for a @value that was kept from an earlier count. */
SomnoFigure somno_figure_from_value (SomnoFigureGroup group, const char *key, double value);

/* Returns: (transfer full): the value and its unit, and the minutes of a thin one; "n/a" without
 * a value */
char *somno_figure_to_text (const SomnoFigure *self);

/* Returns: (transfer full): the title, or for a part of the night such as "AHI before treatment";
 * with @is_short, "AHI untreated" */
char *somno_figure_get_full_title (const SomnoFigure *self, gboolean is_short);

/* Adds every figure of the night to the object that @builder is in, and those of each other period
 * under its key. */
void somno_figures_add_to_json (JsonBuilder *builder, const SomnoNightIndices *night);

G_END_DECLS
