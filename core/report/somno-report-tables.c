/* The report's tables. In a split night, those about events cover the part before treatment, since
 * an index over both parts describes neither. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/measure/somno-hrv.h"

#define LIST_SHARE 0.68

static void
add_line (SomnoPrintTable *table, const char *label, SomnoNumberFormat format, double value)
{
  somno_print_table_add_text (table, label);
  somno_print_table_add_figure (table, format, value);
}

static char *
name_section (const SomnoReportLayout *self, const char *heading)
{
  return self->is_split ? g_strdup_printf (_ ("%s, before treatment"), heading)
                        : g_strdup (heading);
}

static void
add_split_night (SomnoReportLayout *self)
{
#define AT(member) G_STRUCT_OFFSET (SomnoIndices, member)
  const struct
  {
    const char *label;
    SomnoNumberFormat format;
    glong offset;
  } rows[] = {
    { self->night.staged ? _ ("AHI") : _ ("REI"), SOMNO_NUMBER_PER_HOUR, AT (all.ahi) },
    { _ ("In R"), SOMNO_NUMBER_PER_HOUR, AT (stages[SOMNO_STAGE_R].ahi) },
    { _ ("In NREM"), SOMNO_NUMBER_PER_HOUR, AT (nrem.ahi) },
    { somno_position_get_title (SOMNO_POSITION_SUPINE), SOMNO_NUMBER_PER_HOUR,
      AT (positions[SOMNO_POSITION_SUPINE].ahi) },
    { _ ("Central apnea index"), SOMNO_NUMBER_PER_HOUR,
      AT (events[SOMNO_EVENT_CENTRAL_APNEA].per_h) },
    { _ ("ODI 3%"), SOMNO_NUMBER_PER_HOUR, AT (all.odi_3) },
    { _ ("Lowest SpO2"), SOMNO_NUMBER_WHOLE_PERCENT, AT (all.spo2_lowest_pct) },
    { _ ("Time under 90%"), SOMNO_NUMBER_MINUTES, AT (spo2_under_90_min) },
    { _ ("Arousal index"), SOMNO_NUMBER_PER_HOUR, AT (all.arousal_index) },
    { _ ("PLM index"), SOMNO_NUMBER_PER_HOUR, AT (plmi) },
    { _ ("Recording time"), SOMNO_NUMBER_MINUTES, AT (trt_min) },
    { _ ("Total sleep time"), SOMNO_NUMBER_MINUTES, AT (tst_min) },
    { _ ("Time in R"), SOMNO_NUMBER_MINUTES, AT (stage_min[SOMNO_STAGE_R]) },
    { _ ("Sleep efficiency"), SOMNO_NUMBER_PERCENT, AT (sleep_efficiency_pct) },
  };
#undef AT
  const SomnoIndices *parts[] = { &self->diagnostic, &self->treatment, &self->night };
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.34, "", _ ("Diagnostic part"), _ ("Treatment part"), _ ("Whole night"), NULL);

  for (guint row = 0; row < G_N_ELEMENTS (rows); row++)
    {
      somno_print_table_add_text (table, rows[row].label);
      for (guint part = 0; part < G_N_ELEMENTS (parts); part++)
        somno_print_table_add_figure (table, rows[row].format,
                                      G_STRUCT_MEMBER (double, parts[part], rows[row].offset));
      if (row == 0)
        somno_print_table_stress_row (table);
    }

  somno_pages_add_table (self->pages, _ ("The two parts of the night"), table);
}

static void
add_sleep (SomnoReportLayout *self)
{
  const SomnoIndices *night = &self->night;
  g_autoptr (SomnoPrintTable) times = somno_print_table_new (LIST_SHARE, _ ("Times"), "", NULL);
  g_autoptr (SomnoPrintTable) continuity =
      somno_print_table_new (LIST_SHARE, _ ("Continuity"), "", NULL);
  g_autoptr (SomnoPrintTable) stages = somno_print_table_new (
      0.12, _ ("Stage"), _ ("Minutes"), _ ("Of sleep time"), "", _ ("Of sleep period"), NULL);

  add_line (times, _ ("Recording time (TRT)"), SOMNO_NUMBER_MINUTES, night->trt_min);
  add_line (times, _ ("Sleep period"), SOMNO_NUMBER_MINUTES, night->sleep_period_min);
  add_line (times, _ ("Total sleep time (TST)"), SOMNO_NUMBER_MINUTES, night->tst_min);
  add_line (times, _ ("Sleep latency"), SOMNO_NUMBER_MINUTES, night->sleep_latency_min);
  add_line (times, _ ("R latency"), SOMNO_NUMBER_MINUTES, night->rem_latency_min);
  add_line (times, _ ("Time without a stage"), SOMNO_NUMBER_MINUTES, night->unscored_min);

  add_line (continuity, _ ("Sleep efficiency"), SOMNO_NUMBER_PERCENT, night->sleep_efficiency_pct);
  add_line (continuity, _ ("Wake after sleep onset (WASO)"), SOMNO_NUMBER_MINUTES, night->waso_min);
  add_line (continuity, _ ("Awakenings"), SOMNO_NUMBER_WHOLE, night->awakenings);
  add_line (continuity, _ ("Awakening index"), SOMNO_NUMBER_PER_HOUR, night->awakenings_per_h);
  add_line (continuity, _ ("Stage shifts"), SOMNO_NUMBER_PER_HOUR, night->stage_shifts_per_h);
  add_line (continuity, _ ("R periods"), SOMNO_NUMBER_WHOLE, night->rem_periods);

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      add_line (stages, somno_stage_to_string (stage), SOMNO_NUMBER_TENTHS,
                night->stage_min[stage]);
      somno_print_table_add_figure (stages, SOMNO_NUMBER_PERCENT, night->stage_pct[stage]);
      somno_print_table_add_bar (stages, night->stage_pct[stage] / 100,
                                 somno_palette_get_stage_color (somno_palette_get (FALSE), stage));
      somno_print_table_add_figure (stages, SOMNO_NUMBER_PERCENT, night->stage_period_pct[stage]);
    }

  somno_pages_add_table_pair (self->pages, _ ("Sleep"), times, continuity);
  somno_pages_add_table (self->pages, NULL, stages);
}

static void
add_event_row (SomnoPrintTable *table, const SomnoIndices *part, SomnoEventType type)
{
  add_line (table, somno_event_type_get_title (type), SOMNO_NUMBER_WHOLE, part->events[type].count);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, part->events[type].per_h);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, part->events[type].mean_s);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, part->events[type].longest_s);
}

static void
add_sum_row (SomnoPrintTable *table, const char *label, double count, double per_h)
{
  add_line (table, label, SOMNO_NUMBER_WHOLE, count);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, per_h);
  somno_print_table_add_text (table, "");
  somno_print_table_add_text (table, "");
  somno_print_table_stress_row (table);
}

static void
add_breathing (SomnoReportLayout *self)
{
  const SomnoIndices *part = &self->diagnostic;
  double n_events = part->all.apneas + part->all.hypopneas;
  g_autofree char *heading = name_section (self, _ ("Breathing"));
  g_autofree char *basis = g_strdup_printf (
      part->staged ? _ ("Over %.1f min of sleep with usable airflow. Cheyne-Stokes breathing: "
                        "%.1f min. %s")
                   : _ ("Over %.1f min of monitoring with usable airflow. Cheyne-Stokes breathing: "
                        "%.1f min. %s"),
      part->breathing_min, part->cheyne_stokes_min, somno_report_describe_rule (self->scoring));
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.34, _ ("Event"), _ ("Count"), _ ("Per hour"), _ ("Mean (s)"), _ ("Longest (s)"), NULL);

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_IN_AI)
        && (!somno_event_type_has (type, SOMNO_TRAIT_RARE) || part->events[type].count > 0))
      add_event_row (table, part, type);
  add_sum_row (table, _ ("All apneas (AI)"), part->all.apneas, part->all.ai);
  add_event_row (table, part, SOMNO_EVENT_HYPOPNEA);
  add_sum_row (table,
               part->staged ? _ ("Apneas and hypopneas (AHI)") : _ ("Apneas and hypopneas (REI)"),
               n_events, part->all.ahi);
  if (part->staged)
    {
      add_event_row (table, part, SOMNO_EVENT_RERA);
      add_sum_row (table, _ ("With RERAs (RDI)"), n_events + part->events[SOMNO_EVENT_RERA].count,
                   part->rdi);
    }

  somno_pages_add_table (self->pages, heading, table);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, basis);
}

static SomnoPrintTable *
start_strata (const SomnoIndices *part, const char *kind)
{
  return somno_print_table_new (0.14, kind, _ ("Minutes"), _ ("Apneas"), _ ("Hypopneas"), _ ("AI"),
                                _ ("HI"), part->staged ? _ ("AHI") : _ ("REI"), _ ("ArI"),
                                _ ("ODI 3%"), _ ("Min. SpO2"), NULL);
}

static void
add_stratum (SomnoPrintTable *table, const char *label, const SomnoStratum *stratum)
{
  add_line (table, label, SOMNO_NUMBER_TENTHS, stratum->minutes);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, stratum->apneas);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, stratum->hypopneas);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, stratum->ai);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, stratum->hi);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, stratum->ahi);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, stratum->arousal_index);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, stratum->odi_3);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE_PERCENT, stratum->spo2_lowest_pct);
}

static void
add_by_stage (SomnoReportLayout *self)
{
  const SomnoIndices *part = &self->diagnostic;
  g_autofree char *heading = name_section (self, _ ("By stage"));
  g_autoptr (SomnoPrintTable) table = start_strata (part, _ ("Stage"));

  for (SomnoStage stage = SOMNO_STAGE_N1; stage <= SOMNO_STAGE_N3; stage++)
    add_stratum (table, somno_stage_to_string (stage), &part->stages[stage]);
  add_stratum (table, _ ("NREM"), &part->nrem);
  somno_print_table_stress_row (table);
  add_stratum (table, somno_stage_to_string (SOMNO_STAGE_R), &part->stages[SOMNO_STAGE_R]);
  somno_print_table_stress_row (table);
  somno_pages_add_table (self->pages, heading, table);
}

static void
add_by_position (SomnoReportLayout *self)
{
  const SomnoIndices *part = &self->diagnostic;
  g_autofree char *heading = name_section (self, _ ("By position"));
  g_autoptr (SomnoPrintTable) table = start_strata (part, _ ("Position"));

  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    if (position != SOMNO_POSITION_SUPINE && part->positions[position].minutes > 0)
      add_stratum (table, somno_position_get_title (position), &part->positions[position]);
  add_stratum (table, _ ("Not supine"), &part->not_supine);
  somno_print_table_stress_row (table);
  add_stratum (table, somno_position_get_title (SOMNO_POSITION_SUPINE),
               &part->positions[SOMNO_POSITION_SUPINE]);
  somno_print_table_stress_row (table);
  somno_pages_add_table (self->pages, heading, table);
}

static void
add_oxygen_and_movements (SomnoReportLayout *self)
{
  const SomnoIndices *part = &self->diagnostic;
  g_autofree char *heading = name_section (self, _ ("Oxygen, arousals and legs"));
  g_autoptr (SomnoPrintTable) oxygen = somno_print_table_new (
      LIST_SHARE, part->staged ? _ ("Oxygen in sleep") : _ ("Oxygen"), "", NULL);
  g_autoptr (SomnoPrintTable) moves =
      somno_print_table_new (LIST_SHARE, _ ("Arousals and legs"), "", NULL);

  add_line (oxygen, _ ("Mean SpO2"), SOMNO_NUMBER_PERCENT, part->all.spo2_mean_pct);
  add_line (oxygen, _ ("Lowest SpO2"), SOMNO_NUMBER_WHOLE_PERCENT, part->all.spo2_lowest_pct);
  add_line (oxygen, _ ("Time under 90%"), SOMNO_NUMBER_MINUTES, part->spo2_under_90_min);
  add_line (oxygen, _ ("Time under 88%"), SOMNO_NUMBER_MINUTES, part->spo2_under_88_min);
  add_line (oxygen, _ ("ODI 3%"), SOMNO_NUMBER_PER_HOUR, part->all.odi_3);
  add_line (oxygen, _ ("ODI 4%"), SOMNO_NUMBER_PER_HOUR, part->odi_4);
  add_line (oxygen, _ ("Mean SpO2 awake"), SOMNO_NUMBER_PERCENT, part->spo2_awake_pct);

  add_line (moves, _ ("Arousals"), SOMNO_NUMBER_WHOLE, part->events[SOMNO_EVENT_AROUSAL].count);
  add_line (moves, _ ("Arousal index (ArI)"), SOMNO_NUMBER_PER_HOUR, part->all.arousal_index);
  add_line (moves, _ ("Leg movements"), SOMNO_NUMBER_WHOLE,
            part->events[SOMNO_EVENT_LEG_MOVEMENT].count);
  add_line (moves, _ ("Periodic leg movements"), SOMNO_NUMBER_WHOLE, part->plms);
  add_line (moves, _ ("PLM index (PLMI)"), SOMNO_NUMBER_PER_HOUR, part->plmi);
  add_line (moves, _ ("PLMs with an arousal"), SOMNO_NUMBER_WHOLE, part->plm_arousals);
  add_line (moves, _ ("PLM arousal index (PLMArI)"), SOMNO_NUMBER_PER_HOUR,
            part->plm_arousal_index);

  somno_pages_add_table_pair (self->pages, heading, oxygen, moves);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                             part->staged
                                 ? _ ("Desaturations that lie wholly in wake are not counted.")
                                 : _ ("Without stages, all of the monitoring time is counted, wake "
                                      "included."));
}

static void
add_heart_row (SomnoPrintTable *table, const char *label, double mean_bpm, const SomnoHrv *hrv)
{
  add_line (table, label, SOMNO_NUMBER_WHOLE, mean_bpm);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, hrv->sdnn_ms);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, hrv->rmssd_ms);
  somno_print_table_add_figure (table, SOMNO_NUMBER_PERCENT, hrv->pnn50_pct);
}

static void
add_heart (SomnoReportLayout *self)
{
  const SomnoIndices *night = &self->night;
  SomnoNightHrv hrv =
      somno_hrv_measure_night (self->report->signals->heartbeats, self->scoring, night->span);
  g_autofree char *range =
      g_strdup_printf (night->staged ? _ ("In sleep, the heart rate lay between %.0f and %.0f bpm.")
                                     : _ ("The heart rate lay between %.0f and %.0f bpm."),
                       night->heart_lowest_bpm, night->heart_highest_bpm);
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.2, "", _ ("Mean rate (bpm)"), _ ("SDNN (ms)"), _ ("RMSSD (ms)"), _ ("pNN50"), NULL);

  for (SomnoStage stage = SOMNO_STAGE_W; night->staged && stage <= SOMNO_STAGE_R; stage++)
    add_heart_row (table, somno_stage_to_string (stage), night->stages[stage].heart_mean_bpm,
                   &hrv.stages[stage]);
  add_heart_row (table, night->staged ? _ ("All sleep") : _ ("Whole night"),
                 night->all.heart_mean_bpm, night->staged ? &hrv.sleep : &hrv.night);
  somno_print_table_stress_row (table);

  somno_pages_add_table (self->pages, _ ("Heart"), table);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, range);
}

static SomnoFault
find_main_fault (const SomnoSignalQuality *signal)
{
  SomnoFault main = SOMNO_FAULT_NONE + 1;

  for (SomnoFault fault = main; fault < SOMNO_N_FAULTS; fault++)
    if (signal->share_pct[fault] > signal->share_pct[main])
      main = fault;
  return signal->share_pct[main] >= 0.5 ? main : SOMNO_FAULT_NONE;
}

static void
add_signal_quality (SomnoReportLayout *self)
{
  /* As many as fit on a page in two columns; a dense EEG cap has more. */
  const guint per_pair = 80;
  const SomnoQuality *quality = self->report->signals->quality;

  for (guint first = 0; first < quality->n_signals; first += per_pair)
    {
      guint count = MIN (per_pair, quality->n_signals - first);
      SomnoPrintTable *halves[2];

      for (guint side = 0; side < 2; side++)
        halves[side] =
            somno_print_table_new (0.42, _ ("Signal"), _ ("Good"), _ ("Main fault"), NULL);

      for (guint i = 0; i < count; i++)
        {
          const SomnoSignalQuality *signal = &quality->signals[first + i];
          SomnoPrintTable *table = halves[2 * i >= count];
          SomnoFault fault = find_main_fault (signal);

          /* Rounded down, so that 100% means no fault at all. */
          add_line (table, signal->label, SOMNO_NUMBER_WHOLE_PERCENT,
                    floor (signal->share_pct[SOMNO_FAULT_NONE] + 1e-3));
          somno_print_table_add_text (
              table, fault != SOMNO_FAULT_NONE ? somno_fault_get_title (fault) : "–");
        }

      if (count > 1)
        somno_pages_add_table_pair (self->pages, first == 0 ? _ ("Signal quality") : NULL,
                                    halves[0], halves[1]);
      else
        somno_pages_add_table (self->pages, first == 0 ? _ ("Signal quality") : NULL, halves[0]);
      somno_print_table_free (halves[0]);
      somno_print_table_free (halves[1]);
    }
}

void
somno_report_add_tables (SomnoReportLayout *self)
{
  const SomnoIndices *part = &self->diagnostic;
  gboolean has_counts = !isnan (part->all.ahi) || !isnan (part->all.arousal_index)
                        || !isnan (part->all.odi_3) || !isnan (part->all.spo2_mean_pct);

  if (self->is_split)
    add_split_night (self);
  if (self->night.staged)
    add_sleep (self);
  if (!isnan (part->all.ahi))
    add_breathing (self);
  if (part->staged && has_counts)
    add_by_stage (self);
  if (has_counts && part->positions[SOMNO_POSITION_SUPINE].minutes + part->not_supine.minutes > 0)
    add_by_position (self);
  if (has_counts || !isnan (part->plmi))
    add_oxygen_and_movements (self);
  if (!isnan (self->night.all.heart_mean_bpm))
    add_heart (self);
  add_signal_quality (self);
}
