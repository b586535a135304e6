/* The indices under the keys that scripts and signed reports rely on. */

#include "core/indices/somno-indices.h"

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
add_sleep (const SomnoIndices *self, JsonBuilder *builder)
{
  static const char *const parts[] = { "sleep_latency", "tst", "sleep_efficiency", "waso" };

  somno_json_add_number (builder, "trt_min", self->trt_min);
  somno_json_add_number (builder, "tst_min", self->tst_min);
  somno_json_add_number (builder, "sleep_latency_min", self->sleep_latency_min);
  somno_json_add_number (builder, "rem_latency_min", self->rem_latency_min);
  somno_json_add_number (builder, "waso_min", self->waso_min);
  somno_json_add_number (builder, "sleep_efficiency_pct", self->sleep_efficiency_pct);
  somno_json_add_number (builder, "unscored_min", self->unscored_min);
  somno_json_add_number (builder, "sleep_period_min", self->sleep_period_min);
  somno_json_add_number (builder, "wake_in_period_pct", self->wake_in_period_pct);
  somno_json_add_number (builder, "stage_shifts_per_h", self->stage_shifts_per_h);
  add_count (builder, "awakenings", self->awakenings);
  somno_json_add_number (builder, "awakenings_per_h", self->awakenings_per_h);
  add_count (builder, "rem_periods", self->rem_periods);
  somno_json_add_number (builder, "quality_index", self->quality_index);

  somno_json_begin_object (builder, "quality_points");
  for (guint i = 0; i < SOMNO_N_QUALITY_PARTS; i++)
    add_count (builder, parts[i], self->quality_points[i]);
  json_builder_end_object (builder);
}

static void
add_events (const SomnoIndices *self, JsonBuilder *builder)
{
  static const char *const severities[] = { NULL, "normal", "mild", "moderate", "severe" };
  SomnoSeverity severity = somno_severity_from_index (somno_indices_get_event_index (self));
  double in_sleep = self->staged ? 1 : NAN;

  somno_json_add_number (builder, "ahi", self->ahi);
  somno_json_add_number (builder, "ai", self->all.ai);
  somno_json_add_number (builder, "hi", self->all.hi);
  somno_json_add_number (builder, "rdi", self->rdi);
  somno_json_add_number (builder, "rei", self->rei);
  somno_json_add_string (builder, "severity", severities[severity - SOMNO_SEVERITY_NOT_APPLICABLE]);
  somno_json_add_number (builder, "ahi_rem", self->stages[SOMNO_STAGE_R].ahi);
  somno_json_add_number (builder, "ahi_nrem", self->nrem.ahi);
  somno_json_add_number (builder, "ahi_supine",
                         in_sleep * self->positions[SOMNO_POSITION_SUPINE].ahi);
  somno_json_add_number (builder, "ahi_not_supine", in_sleep * self->not_supine.ahi);
  somno_json_add_number (builder, "breathing_min", self->breathing_min);
  somno_json_add_number (builder, "cheyne_stokes_min", self->cheyne_stokes_min);
  somno_json_add_number (builder, "odi_3", self->all.odi_3);
  somno_json_add_number (builder, "odi_4", self->odi_4);
  somno_json_add_number (builder, "spo2_mean_pct", self->all.spo2_mean_pct);
  somno_json_add_number (builder, "spo2_lowest_pct", self->all.spo2_lowest_pct);
  somno_json_add_number (builder, "spo2_awake_pct", self->spo2_awake_pct);
  somno_json_add_number (builder, "spo2_under_90_min", self->spo2_under_90_min);
  somno_json_add_number (builder, "spo2_under_90_pct", self->spo2_under_90_pct);
  somno_json_add_number (builder, "spo2_under_88_min", self->spo2_under_88_min);
  somno_json_add_number (builder, "arousal_index", self->all.arousal_index);
  somno_json_add_number (builder, "plmi", self->plmi);
  somno_json_add_number (builder, "plm_arousal_index", self->plm_arousal_index);
  somno_json_add_number (builder, "heart_mean_bpm", self->all.heart_mean_bpm);
  somno_json_add_number (builder, "heart_lowest_bpm", self->heart_lowest_bpm);
  somno_json_add_number (builder, "heart_highest_bpm", self->heart_highest_bpm);
  somno_json_add_number (builder, "ecg_apnea_min_per_h", self->ecg_apnea_min_per_h);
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

static void
add_all (const SomnoIndices *self, JsonBuilder *builder)
{
  add_sleep (self, builder);
  add_events (self, builder);
  add_tables (self, builder);
}

static void
add_part (const SomnoIndices *part, JsonBuilder *builder, const char *key)
{
  json_builder_set_member_name (builder, key);
  if (part == NULL)
    {
      json_builder_add_null_value (builder);
      return;
    }

  json_builder_begin_object (builder);
  add_all (part, builder);
  json_builder_end_object (builder);
}

void
somno_indices_add_to_json (JsonBuilder *builder, const SomnoScoring *scoring,
                           SomnoRecording *recording, const SomnoTrends *trends)
{
  static const char *const rules[] = { NULL, "1A", "1B" };
  SomnoIndices night = somno_indices_compute (scoring, recording, trends);
  SomnoIndices diagnostic;
  SomnoIndices treatment;
  gboolean is_split =
      somno_indices_compute_split (scoring, recording, trends, &diagnostic, &treatment);

  add_all (&night, builder);
  somno_json_add_string (builder, "hypopnea_rule", rules[scoring->hypopnea_rule]);
  add_part (is_split ? &diagnostic : NULL, builder, "diagnostic");
  add_part (is_split ? &treatment : NULL, builder, "treatment");
}
