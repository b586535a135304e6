/* The figures under the keys that scripts and signed reports rely on. */

#include "core/indices/somno-figure-private.h"

#include "core/base/somno-json.h"

static void
add_count (JsonBuilder *builder, const char *key, double count)
{
  if (isnan (count))
    somno_json_add_number (builder, key, NAN);
  else
    somno_json_add_int (builder, key, (gint64) count);
}

static void
add_severity (const SomnoIndices *self, JsonBuilder *builder)
{
  static const char *const names[] = { NULL, "normal", "mild", "moderate", "severe" };

  somno_json_add_string (builder, "severity",
                         names[self->severity - SOMNO_SEVERITY_NOT_APPLICABLE]);
}

static void
add_figures (const SomnoIndices *self, JsonBuilder *builder)
{
  for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
    {
      const char *parent = row->parent_key;

      if (row->flags & SOMNO_FIGURE_NOT_IN_JSON)
        continue;

      if (parent != NULL && g_strcmp0 (parent, row[-1].parent_key) != 0)
        somno_json_begin_object (builder, parent);
      if (row->flags & SOMNO_FIGURE_IS_COUNT)
        add_count (builder, row->key, somno_figure_row_get_value (row, self));
      else
        somno_json_add_number (builder, row->key, somno_figure_row_get_value (row, self));
      if (parent != NULL && g_strcmp0 (parent, row[1].parent_key) != 0)
        json_builder_end_object (builder);

      if (row->flags & SOMNO_FIGURE_THEN_SEVERITY)
        add_severity (self, builder);
    }
}

static void
add_stratum (const SomnoStratum *stratum, JsonBuilder *builder)
{
  add_count (builder, "apneas", stratum->apneas);
  add_count (builder, "hypopneas", stratum->hypopneas);
  somno_json_add_number (builder, "events_per_h", stratum->ahi);
  somno_json_add_number (builder, "odi_3", stratum->odi_3);
  somno_json_add_number (builder, "spo2_lowest_pct", stratum->spo2_lowest_pct);
}

static void
add_tables (const SomnoIndices *self, JsonBuilder *builder)
{
  somno_json_begin_array (builder, "stages");
  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      json_builder_begin_object (builder);
      somno_json_add_string (builder, "stage", somno_stage_to_string (stage));
      somno_json_add_number (builder, "minutes", self->stage_min[stage]);
      somno_json_add_number (builder, "tst_pct", self->stage_pct[stage]);
      somno_json_add_number (builder, "period_pct", self->stage_period_pct[stage]);
      add_stratum (&self->stages[stage], builder);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);

  somno_json_begin_array (builder, "positions");
  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    if (self->positions[position].minutes > 0)
      {
        json_builder_begin_object (builder);
        somno_json_add_string (builder, "position", somno_position_to_string (position));
        somno_json_add_number (builder, "minutes", self->positions[position].minutes);
        add_stratum (&self->positions[position], builder);
        json_builder_end_object (builder);
      }
  json_builder_end_array (builder);

  somno_json_begin_array (builder, "events");
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_COUNTED))
      {
        json_builder_begin_object (builder);
        somno_json_add_string (builder, "type", somno_event_type_to_string (type));
        add_count (builder, "count", self->events[type].count);
        somno_json_add_number (builder, "per_h", self->events[type].per_h);
        somno_json_add_number (builder, "mean_s", self->events[type].mean_s);
        somno_json_add_number (builder, "longest_s", self->events[type].longest_s);
        json_builder_end_object (builder);
      }
  json_builder_end_array (builder);
}

static gboolean
has_own_key (const SomnoFigureRow *row)
{
  return !(row->flags & SOMNO_FIGURE_NOT_IN_JSON) && row->parent_key == NULL;
}

static void
add_bases (const SomnoIndices *self, JsonBuilder *builder)
{
  somno_json_begin_object (builder, "basis_min");
  for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
    if (has_own_key (row) && !isnan (somno_figure_row_get_value (row, self)))
      somno_json_add_number (builder, row->key, G_STRUCT_MEMBER (double, self, row->basis_offset));
  json_builder_end_object (builder);
}

static void
add_adequacy (const SomnoNightIndices *night, JsonBuilder *builder)
{
  SomnoFigureFlags other_kind =
      night->protocol.staged ? SOMNO_FIGURE_IF_UNSTAGED : SOMNO_FIGURE_IF_STAGED;

  somno_json_begin_array (builder, "adequacy");
  for (guint i = 0; i < night->adequacy.n_caveats; i++)
    {
      const SomnoCaveat *caveat = &night->adequacy.caveats[i];

      json_builder_begin_object (builder);
      somno_json_add_string (builder, "code", caveat->code);
      somno_json_add_string (builder, "message", caveat->message);
      somno_json_begin_array (builder, "affects");
      for (const SomnoFigureRow *row = somno_figure_rows; row->key != NULL; row++)
        if (has_own_key (row) && !(row->flags & other_kind)
            && somno_figure_row_is_affected (row, caveat))
          json_builder_add_string_value (builder, row->key);
      if (caveat->other_key != NULL)
        json_builder_add_string_value (builder, caveat->other_key);
      if (caveat->is_inadequate)
        json_builder_add_string_value (builder, "severity");
      json_builder_end_array (builder);
      json_builder_end_object (builder);
    }
  json_builder_end_array (builder);
}

/* The key is there in every study, and null in one without such a period. */
static void
add_period (const SomnoNightIndices *night, SomnoPeriodKind kind, JsonBuilder *builder)
{
  json_builder_set_member_name (builder, somno_period_kind_get_names (kind)->key);
  for (guint i = 0; i < night->protocol.n_periods; i++)
    if (night->periods[i].period == kind)
      {
        json_builder_begin_object (builder);
        add_figures (&night->periods[i], builder);
        add_tables (&night->periods[i], builder);
        add_bases (&night->periods[i], builder);
        json_builder_end_object (builder);
        return;
      }

  json_builder_add_null_value (builder);
}

void
somno_figures_add_to_json (JsonBuilder *builder, const SomnoNightIndices *night)
{
  add_adequacy (night, builder);
  add_figures (&night->periods[0], builder);
  add_tables (&night->periods[0], builder);
  add_bases (&night->periods[0], builder);
  somno_json_add_string (builder, "hypopnea_rule",
                         somno_hypopnea_rule_to_string (night->protocol.hypopnea_rule));
  for (SomnoPeriodKind kind = 0; kind < SOMNO_N_PERIOD_KINDS; kind++)
    if (somno_period_kind_get_names (kind)->key != NULL)
      add_period (night, kind, builder);
}
