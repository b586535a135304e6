#include "core/indices/somno-type-json.h"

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
add_unless_zero (JsonBuilder *builder, const char *key, double value)
{
  somno_json_add_number (builder, key, value > 0 ? value : NAN);
}

static void
add_row (JsonBuilder *builder, const SomnoTitrationRow *row)
{
  json_builder_begin_object (builder);
  somno_json_add_number (builder, "pressure_cmh2o", row->setting.pressure_cmh2o);
  add_unless_zero (builder, "ipap_cmh2o", row->setting.ipap_cmh2o);
  add_unless_zero (builder, "backup_per_min", row->setting.backup_per_min);
  add_unless_zero (builder, "oxygen_l_min", row->setting.oxygen_l_min);
  somno_json_add_number (builder, "minutes", row->minutes);
  somno_json_add_number (builder, "tst_min", row->tst_min);
  somno_json_add_number (builder, "rem_min", row->rem_min);
  somno_json_add_number (builder, "supine_rem_min", row->supine_rem_min);
  add_count (builder, "obstructive_apneas", row->obstructive_apneas);
  add_count (builder, "central_apneas", row->central_apneas);
  add_count (builder, "mixed_apneas", row->mixed_apneas);
  add_count (builder, "hypopneas", row->hypopneas);
  add_count (builder, "reras", row->reras);
  somno_json_add_number (builder, "ahi", row->ahi);
  somno_json_add_number (builder, "rdi", row->rdi);
  somno_json_add_number (builder, "arousal_index", row->arousal_index);
  somno_json_add_number (builder, "spo2_mean_pct", row->spo2_mean_pct);
  somno_json_add_number (builder, "spo2_lowest_pct", row->spo2_lowest_pct);
  somno_json_add_number (builder, "leak_l_min", row->leak_l_min);
  somno_json_add_string (builder, "grade", somno_titration_grade_to_string (row->grade));
  json_builder_end_object (builder);
}

static void
add_trial (JsonBuilder *builder, const SomnoTrial *trial)
{
  json_builder_begin_object (builder);
  somno_json_add_number (builder, "lights_off_s",
                         somno_time_to_s (trial->offset + trial->span.start));
  somno_json_add_number (builder, "lights_on_s", somno_time_to_s (trial->offset + trial->span.end));
  somno_json_add_number (builder, "sleep_latency_min", trial->sleep_latency_min);
  somno_json_add_number (builder, "rem_latency_min", trial->rem_latency_min);
  somno_json_add_boolean (builder, "slept", trial->has_slept);
  somno_json_add_boolean (builder, "complete", !trial->is_incomplete);
  json_builder_end_object (builder);
}

/* Returns: whether the array was begun; if it does not apply, it is null instead */
static gboolean
begin_array_if (JsonBuilder *builder, const char *key, gboolean applies)
{
  if (applies)
    somno_json_begin_array (builder, key);
  else
    somno_json_add_string (builder, key, NULL);
  return applies;
}

void
somno_type_figures_add_to_json (JsonBuilder *builder, const SomnoNightIndices *night,
                                const SomnoTitration *titration, const SomnoDaytimeTest *daytime)
{
  const SomnoProtocol *protocol = &night->protocol;
  const SomnoTitrationRow *best = somno_titration_get_best (titration);
  SomnoSplitCriteria split;

  somno_json_add_string (builder, "study_type", protocol->type->name);
  somno_json_add_string (builder, "rules", somno_rules_to_string (protocol->rules));

  if (begin_array_if (builder, "pressures", protocol->type->treats))
    {
      for (guint i = 0; i < titration->rows->len; i++)
        add_row (builder, &g_array_index (titration->rows, SomnoTitrationRow, i));
      json_builder_end_array (builder);
    }
  somno_json_add_string (builder, "titration_grade",
                         best != NULL ? somno_titration_grade_to_string (best->grade) : NULL);
  somno_json_add_string (
      builder, "split_criteria",
      somno_split_check (night, &split) ? somno_split_verdict_to_string (split.verdict) : NULL);

  if (begin_array_if (builder, "trials", daytime->rules != NULL))
    {
      for (guint i = 0; i < daytime->trials->len; i++)
        add_trial (builder, &g_array_index (daytime->trials, SomnoTrial, i));
      json_builder_end_array (builder);
    }
  somno_json_add_number (builder, "mean_sleep_latency_min", daytime->mean_sleep_latency_min);
  add_count (builder, "soremps", daytime->soremps);
}
