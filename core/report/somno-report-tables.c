/* The report's tables. Those about events cover the protocol's headline period. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/measure/somno-hrv.h"
#include "core/scoring/somno-validity.h"

#define LIST_SHARE 0.62

static void
add_line (SomnoPrintTable *table, const char *label, SomnoNumberFormat format, double value)
{
  somno_print_table_add_text (table, label);
  somno_print_table_add_figure (table, format, value);
}

SomnoPrintTable *
somno_report_list_figures (const SomnoReportLayout *self, SomnoFigureGroup group,
                           const char *heading)
{
  g_autoptr (GArray) figures = somno_figures_list (group, self->indices);
  SomnoPrintTable *table = somno_print_table_new (LIST_SHARE, heading, "", NULL);

  for (guint i = 0; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);
      g_autofree char *value = somno_figure_to_text (figure);

      somno_print_table_add_text (table, figure->title);
      somno_print_table_add_text (table, value);
      somno_print_table_link_row (table, somno_report_link_figure (self, figure), NULL);
    }

  return table;
}

char *
somno_report_name_section (const SomnoReportLayout *self, const char *heading)
{
  const char *qualifier = somno_report_qualify_headline (self);

  return qualifier != NULL ? g_strdup_printf ("%s, %s", heading, qualifier) : g_strdup (heading);
}

static gboolean
has_counts (const SomnoIndices *part)
{
  return !isnan (part->all.ahi) || !isnan (part->all.arousal_index) || !isnan (part->all.odi_3)
         || !isnan (part->all.spo2_mean_pct);
}

/* A column for each part of the night, and the last for the whole. */
void
somno_report_add_periods (SomnoReportLayout *self)
{
  guint n_periods = self->protocol->n_periods;
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (0.34, "", NULL);
  g_autoptr (GPtrArray) columns = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);

  if (self->protocol->n_periods < 2)
    return;

  for (guint i = 1; i <= n_periods; i++)
    {
      const SomnoIndices *part = &self->indices->periods[i % n_periods];

      somno_print_table_add_column (table, _ (somno_period_kind_get_names (part->period)->title));
      g_ptr_array_add (columns, somno_figures_list_for_period (SOMNO_FIGURES_BY_PERIOD, part));
    }

  for (guint row = 0; row < ((GArray *) columns->pdata[0])->len; row++)
    for (guint i = 0; i < n_periods; i++)
      {
        const SomnoFigure *figure = &g_array_index ((GArray *) columns->pdata[i], SomnoFigure, row);
        g_autofree char *text = somno_figure_to_text (figure);

        if (i == 0)
          somno_print_table_add_text (table, figure->title);
        somno_print_table_add_text (table, text);
        if (row == 0)
          somno_print_table_stress_row (table);
      }

  somno_pages_add_table (self->pages, _ (self->protocol->type->parts_title), table);
}

void
somno_report_add_sleep (SomnoReportLayout *self)
{
  const SomnoIndices *night = self->night;
  g_autoptr (SomnoPrintTable) times =
      somno_report_list_figures (self, SOMNO_FIGURES_TIMES, _ ("Times"));
  g_autoptr (SomnoPrintTable) continuity =
      somno_report_list_figures (self, SOMNO_FIGURES_CONTINUITY, _ ("Continuity"));
  g_autoptr (SomnoPrintTable) stages = somno_print_table_new (
      0.12, _ ("Stage"), _ ("Minutes"), _ ("Of sleep time"), "", _ ("Of sleep period"), NULL);

  if (!self->protocol->staged)
    return;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      add_line (stages, somno_stage_to_string (stage), SOMNO_NUMBER_TENTHS,
                night->stage_min[stage]);
      somno_print_table_add_figure (stages, SOMNO_NUMBER_PERCENT, night->stage_pct[stage]);
      somno_print_table_add_bar (stages, night->stage_pct[stage] / 100,
                                 somno_palette_get_stage_color (somno_palette_get (FALSE), stage));
      somno_print_table_add_figure (stages, SOMNO_NUMBER_PERCENT, night->stage_period_pct[stage]);
      somno_print_table_link_row (stages, somno_report_link_stage (self, stage), NULL);
    }

  somno_pages_add_table_pair (self->pages, _ ("Sleep"), times, continuity);
  somno_pages_add_table (self->pages, NULL, stages);
  somno_pages_add_paragraph (
      self->pages, SOMNO_PRINT_STYLE_CAPTION,
      _ ("The minutes of W are those from lights off to lights on. Its percentage counts only the wake within the sleep period."));
}

static void
add_event_row (const SomnoReportLayout *self, SomnoPrintTable *table, SomnoEventType type)
{
  const SomnoIndices *part = self->headline;
  g_autofree char *place =
      g_strdup_printf (_ ("%s: the longest"), somno_event_type_get_title (type));

  add_line (table, somno_event_type_get_title (type), SOMNO_NUMBER_WHOLE, part->events[type].count);
  somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, part->events[type].per_h);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, part->events[type].mean_s);
  somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, part->events[type].longest_s);
  if (part->events[type].count > 0)
    somno_print_table_link_row (table, somno_report_link_longest_event (self, SOMNO_TYPES (type)),
                                place);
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

void
somno_report_add_breathing (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  double n_events = part->all.apneas + part->all.hypopneas;
  g_autofree char *heading = somno_report_name_section (self, _ ("Breathing"));
  g_autoptr (SomnoValidEvents) valid =
      somno_valid_events_new (self->scoring, self->protocol->rules);
  g_autofree char *invalid = somno_valid_events_describe (valid);
  g_autofree char *periodic = somno_number_format (SOMNO_NUMBER_MINUTES, part->cheyne_stokes_min);
  g_autofree char *basis = g_strdup_printf (
      part->staged
          ? _ ("Over %.1f min of sleep with usable signals. Cheyne-Stokes breathing: %s. %s %s")
          : _ (
              "Over %.1f min of monitoring with usable signals. Cheyne-Stokes breathing: %s. %s %s"),
      part->all.breathing_min, isnan (part->cheyne_stokes_min) ? _ ("not scored") : periodic,
      somno_hypopnea_rule_describe (self->protocol->hypopnea_rule), invalid ?: "");
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.34, _ ("Event"), _ ("Count"), _ ("Per hour"), _ ("Mean (s)"), _ ("Longest (s)"), NULL);

  if (isnan (part->all.ahi))
    return;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (somno_event_type_has (type, SOMNO_TRAIT_IN_AI)
        && (!somno_event_type_has (type, SOMNO_TRAIT_RARE) || part->events[type].count > 0))
      add_event_row (self, table, type);
  add_sum_row (table, _ ("All apneas (AI)"), part->all.apneas, part->all.ai);
  somno_print_table_link_row (
      table, somno_report_link_longest_event (self, somno_event_types_with (SOMNO_TRAIT_IN_AI)),
      _ ("Longest apnea"));
  add_event_row (self, table, SOMNO_EVENT_HYPOPNEA);
  add_sum_row (table,
               part->staged ? _ ("Apneas and hypopneas (AHI)") : _ ("Apneas and hypopneas (REI)"),
               n_events, part->all.ahi);
  if (part->staged)
    {
      add_event_row (self, table, SOMNO_EVENT_RERA);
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
  g_autofree char *marked = g_strconcat (
      label, round (stratum->breathing_min) < SOMNO_THIN_STRATUM_MIN ? " *" : "", NULL);

  add_line (table, marked, SOMNO_NUMBER_TENTHS, stratum->minutes);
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
finish_strata (SomnoReportLayout *self, const char *heading, SomnoPrintTable *table)
{
  g_autofree char *note = g_strdup_printf (
      _ ("* marks indices from under %d min, which are uncertain."), SOMNO_THIN_STRATUM_MIN);

  somno_pages_add_table (self->pages, heading, table);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, note);
}

void
somno_report_add_by_stage (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  g_autofree char *heading = somno_report_name_section (self, _ ("By stage"));
  g_autoptr (SomnoPrintTable) table = start_strata (part, _ ("Stage"));

  if (!part->staged || !has_counts (part))
    return;

  for (SomnoStage stage = SOMNO_STAGE_N1; stage <= SOMNO_STAGE_N3; stage++)
    add_stratum (table, somno_stage_to_string (stage), &part->stages[stage]);
  add_stratum (table, _ ("NREM"), &part->nrem);
  somno_print_table_stress_row (table);
  add_stratum (table, somno_stage_to_string (SOMNO_STAGE_R), &part->stages[SOMNO_STAGE_R]);
  somno_print_table_stress_row (table);
  finish_strata (self, heading, table);
}

void
somno_report_add_by_position (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  g_autofree char *heading = somno_report_name_section (self, _ ("By position"));
  g_autoptr (SomnoPrintTable) table = start_strata (part, _ ("Position"));

  if (!has_counts (part)
      || !(part->positions[SOMNO_POSITION_SUPINE].minutes + part->not_supine.minutes > 0))
    return;

  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    if (position != SOMNO_POSITION_SUPINE && part->positions[position].minutes > 0)
      add_stratum (table, somno_position_get_title (position), &part->positions[position]);
  add_stratum (table, _ ("Not supine"), &part->not_supine);
  somno_print_table_stress_row (table);
  add_stratum (table, somno_position_get_title (SOMNO_POSITION_SUPINE),
               &part->positions[SOMNO_POSITION_SUPINE]);
  somno_print_table_stress_row (table);
  finish_strata (self, heading, table);
}

void
somno_report_add_oxygen_and_movements (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  g_autofree char *heading = somno_report_name_section (self, _ ("Oxygen, arousals and legs"));
  g_autoptr (SomnoPrintTable) oxygen = somno_report_list_figures (
      self, SOMNO_FIGURES_OXYGEN, part->staged ? _ ("Oxygen in sleep") : _ ("Oxygen"));
  g_autoptr (SomnoPrintTable) moves =
      somno_report_list_figures (self, SOMNO_FIGURES_MOVEMENTS, _ ("Arousals and legs"));

  if (!has_counts (part) && isnan (part->plmi))
    return;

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

void
somno_report_add_heart (SomnoReportLayout *self)
{
  const SomnoIndices *night = self->night;
  SomnoNightHrv hrv = somno_hrv_measure_night (self->report->signals->trends.heartbeats,
                                               self->scoring, night->span);
  g_autofree char *range =
      g_strdup_printf (night->staged ? _ ("In sleep, the heart rate lay between %.0f and %.0f bpm.")
                                     : _ ("The heart rate lay between %.0f and %.0f bpm."),
                       night->heart_lowest_bpm, night->heart_highest_bpm);
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.2, "", _ ("Mean rate (bpm)"), _ ("SDNN (ms)"), _ ("RMSSD (ms)"), _ ("pNN50"), NULL);

  if (isnan (night->all.heart_mean_bpm))
    return;

  for (SomnoStage stage = SOMNO_STAGE_W; night->staged && stage <= SOMNO_STAGE_R; stage++)
    add_heart_row (table, somno_stage_to_string (stage), night->stages[stage].heart_mean_bpm,
                   &hrv.stages[stage]);
  add_heart_row (table, night->staged ? _ ("All sleep") : _ ("Whole night"),
                 night->all.heart_mean_bpm, night->staged ? &hrv.sleep : &hrv.night);
  somno_print_table_stress_row (table);

  somno_pages_add_table (self->pages, _ ("Heart"), table);
  if (!isnan (night->heart_highest_bpm))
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

/* The channels of a known kind whose quality is not judged. */
static void
list_other_signals (SomnoReportLayout *self)
{
  SomnoRecording *recording = self->report->signals->recording;
  const SomnoQuality *quality = self->report->signals->quality;
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < somno_recording_get_n_channels (recording); i++)
    {
      const SomnoChannel *channel = somno_recording_get_channel (recording, i);
      gboolean is_left = channel->role != SOMNO_ROLE_OTHER && channel->role != SOMNO_ROLE_REFERENCE;

      for (guint j = 0; j < quality->n_signals; j++)
        is_left &= quality->signals[j].role != channel->role;
      if (is_left)
        g_string_append_printf (text, "%s %s", text->len > 0 ? "," : _ ("Also recorded:"),
                                channel->label);
    }

  if (text->len > 0)
    somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, text->str);
}

void
somno_report_add_signal_quality (SomnoReportLayout *self)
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
        somno_pages_add_table_pair (self->pages,
                                    first == 0 ? _ ("Signals recorded, and their quality") : NULL,
                                    halves[0], halves[1]);
      else
        somno_pages_add_table (
            self->pages, first == 0 ? _ ("Signals recorded, and their quality") : NULL, halves[0]);
      somno_print_table_free (halves[0]);
      somno_print_table_free (halves[1]);
    }

  list_other_signals (self);
}
