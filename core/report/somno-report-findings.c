/* The sections on both hypopnea rules, the PCO2, the heart's rhythm and R without atonia. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

/* A rate is taken over this many intervals, so that no single beat makes an extreme. */
#define RATE_INTERVALS 2

static const char *
explain_rules (const SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;

  switch (self->protocol->hypopnea_rule)
    {
    case SOMNO_HYPOPNEA_RULE_FLOW_ONLY:
      return _ ("Neither rule can be applied without SpO2.");
    case SOMNO_HYPOPNEA_RULE_1B:
      return isnan (part->ahi_1a)
                 ? _ ("This scoring holds no hypopneas but those of 1B, so 1A is not known.")
                 : _ ("The figure for 1A adds drops in flow that were detected and not reviewed.");
    case SOMNO_HYPOPNEA_RULE_UNKNOWN:
      if (isnan (part->ahi_1a) || isnan (part->ahi_1b))
        return _ ("The scoring lacks the desaturations or arousals to apply both.");
      return _ ("Both count only the hypopneas that the file lists; if it was scored by 1B, the "
                "figure for 1A is too low.");
    default:
      return isnan (part->ahi_1b) ? _ ("The depth of the desaturations is not known.") : "";
    }
}

void
somno_report_add_rules (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  g_autofree char *heading = somno_report_name_section (self, _ ("Indices of breathing"));
  g_autoptr (SomnoPrintTable) rules =
      somno_report_list_figures (self, SOMNO_FIGURES_RULES, _ ("By rule and kind"));
  g_autoptr (SomnoPrintTable) more =
      somno_report_list_figures (self, SOMNO_FIGURES_BREATHING, _ ("Pattern and burden"));
  g_autofree char *note =
      g_strjoin (" ",
                 /* xgettext:no-c-format */
                 _ ("Rule 1A takes a 3% desaturation or an arousal, and 1B a 4% desaturation."),
                 explain_rules (self),
                 part->events[SOMNO_EVENT_APNEA].count > 0
                     ? _ ("Apneas and hypopneas of unknown type count as obstructive.")
                     : _ ("Hypopneas of unknown type count as obstructive."),
                 NULL);

  if (isnan (part->all.ahi))
    return;

  somno_pages_add_table_pair (self->pages, heading, rules, more);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION, note);
}

static void
add_answer (SomnoPrintTable *table, const char *label, double minutes)
{
  g_autofree char *found = g_strdup_printf (_ ("Yes, %.1f min"), minutes);

  somno_print_table_add_text (table, label);
  somno_print_table_add_text (table, isnan (minutes) ? _ ("Not scored")
                                     : minutes > 0   ? found
                                                     : _ ("No"));
}

void
somno_report_add_co2 (SomnoReportLayout *self)
{
  const SomnoIndices *part = self->headline;
  const SomnoTrends *trends = &self->report->signals->trends;
  gboolean is_child = self->protocol->rules == SOMNO_RULES_CHILD;
  g_autofree char *heading = somno_report_name_section (self, _ ("Carbon dioxide"));
  g_autoptr (SomnoPrintTable) levels = somno_report_list_figures (
      self, SOMNO_FIGURES_CO2,
      trends->co2->source.role == SOMNO_ROLE_END_TIDAL_CO2 ? _ ("End-tidal")
                                                           : _ ("Transcutaneous"));
  g_autoptr (SomnoPrintTable) times =
      somno_report_list_figures (self, SOMNO_FIGURES_CO2_TIMES, _ ("Time"));

  if (isnan (part->co2_min) && !(part->hypoventilation_min > 0))
    {
      if (is_child && !isnan (part->all.ahi))
        somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                                   _ ("No PCO2 was measured, so hypoventilation was not scored."));
      return;
    }

  add_answer (times, _ ("Hypoventilation"), part->hypoventilation_min);
  somno_print_table_stress_row (times);
  somno_print_table_link_row (
      times, somno_report_link_longest_event (self, SOMNO_TYPES (SOMNO_EVENT_HYPOVENTILATION)),
      _ ("Hypoventilation"));
  if (isnan (part->co2_min))
    somno_pages_add_table (self->pages, heading, times);
  else
    somno_pages_add_table_pair (self->pages, heading, levels, times);
  somno_pages_add_paragraph (
      self->pages, SOMNO_PRINT_STYLE_CAPTION,
      is_child
          /* xgettext:no-c-format */
          ? _ ("A child hypoventilates when the PCO2 is over 50 mmHg for more than 25% of sleep.")
          : _ ("Hypoventilation is 10 min of sleep over 55 mmHg, or over 50 mmHg and at least "
               "10 above the value awake."));
}

typedef struct
{
  guint count;
  double minutes;
  double extreme; /* a pause in seconds, or a rate */
  const SomnoEvent *worst;
} Rhythm;

/* The highest rate in @span, or with a @sign of -1 the lowest; NaN without beats. */
static double
measure_extreme_bpm (const SomnoHeartbeats *heart, SomnoSpan span, double sign)
{
  double extreme = NAN;

  for (guint i =
           somno_heartbeats_find (heart, somno_time_to_s (span.start) - 0.05) + RATE_INTERVALS;
       i < heart->n_beats && heart->beats[i].time_s <= somno_time_to_s (span.end) + 0.05; i++)
    extreme =
        fmax (extreme, sign * 60 * RATE_INTERVALS
                           / (heart->beats[i].time_s - heart->beats[i - RATE_INTERVALS].time_s));
  return sign * extreme;
}

/* A rhythm matters whenever it happens, so all of the recording counts, wake included. */
static Rhythm
sum_rhythm (const SomnoReportLayout *self, SomnoEventType type)
{
  double sign = type == SOMNO_EVENT_BRADYCARDIA || type == SOMNO_EVENT_HEART_BLOCK ? -1 : 1;
  Rhythm rhythm = { .extreme = NAN };

  for (guint i = 0; i < self->scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);
      double length_s = somno_time_to_s (somno_span_length (event->span));
      double extreme;

      if (event->type != type || !somno_event_counts (event))
        continue;

      extreme =
          type == SOMNO_EVENT_ASYSTOLE
              ? length_s
              : measure_extreme_bpm (self->report->signals->trends.heartbeats, event->span, sign);
      rhythm.count++;
      rhythm.minutes += length_s / 60;
      if (isnan (rhythm.extreme) || sign * extreme > sign * rhythm.extreme)
        rhythm = (Rhythm){ rhythm.count, rhythm.minutes, extreme, event };
    }

  return rhythm;
}

static const char *
describe_absence (const SomnoReportLayout *self, SomnoEventType type)
{
  /* Only those that are counted have a detector. */
  if (!somno_event_type_has (type, SOMNO_TRAIT_COUNTED))
    return _ ("None marked");
  if (!somno_event_type_suits_age (type, self->protocol->rules == SOMNO_RULES_CHILD,
                                   self->protocol->age_years))
    return _ ("Not scored (age)");
  return self->scoring->scored_families & SOMNO_FAMILY_HEART ? _ ("No") : _ ("Not scored");
}

static char *
describe_extreme (SomnoEventType type, double extreme)
{
  if (isnan (extreme))
    return g_strdup ("");
  if (type == SOMNO_EVENT_ASYSTOLE)
    return g_strdup_printf (_ ("longest %.1f s"), extreme);
  return g_strdup_printf (type == SOMNO_EVENT_BRADYCARDIA || type == SOMNO_EVENT_HEART_BLOCK
                              ? _ ("lowest %.0f bpm")
                              : _ ("highest %.0f bpm"),
                          extreme);
}

void
somno_report_add_rhythm (SomnoReportLayout *self)
{
  g_autoptr (SomnoPrintTable) table = somno_print_table_new (
      0.34, _ ("Event"), _ ("Found"), _ ("Count"), _ ("Minutes"), _ ("Extreme"), NULL);
  gboolean is_brief = !self->protocol->staged || self->protocol->type->trials != NULL;
  guint n_found = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    {
      gboolean is_rhythm = somno_event_type_get_family (type) == SOMNO_FAMILY_HEART;
      Rhythm rhythm = is_rhythm ? sum_rhythm (self, type) : (Rhythm){ 0 };
      g_autofree char *extreme = describe_extreme (type, rhythm.extreme);

      if (!is_rhythm || (is_brief && rhythm.count == 0))
        continue;

      somno_print_table_add_text (table, somno_event_type_get_title (type));
      somno_print_table_add_text (table,
                                  rhythm.count > 0 ? _ ("Yes") : describe_absence (self, type));
      for (guint i = 0; rhythm.count == 0 && i < 3; i++)
        somno_print_table_add_text (table, "");
      if (rhythm.count == 0)
        continue;

      somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, rhythm.count);
      somno_print_table_add_figure (table, SOMNO_NUMBER_TENTHS, rhythm.minutes);
      somno_print_table_add_text (table, extreme);
      somno_print_table_stress_row (table);
      somno_print_table_link_row (
          table, (SomnoSignalLink){ TRUE, rhythm.worst->span.start, rhythm.worst->id },
          somno_event_type_get_title (type));
      n_found++;
    }

  if (n_found == 0 && (is_brief || self->report->signals->trends.heartbeats->n_beats == 0))
    return;

  somno_pages_add_table (self->pages, _ ("Cardiac events"), table);
  somno_pages_add_paragraph (
      self->pages, SOMNO_PRINT_STYLE_CAPTION,
      _ ("Over the whole recording. Asystole, bradycardia and tachycardia are "
         "proposed from one ECG lead; only a person marks the others."));
}

/* A pause of the heart must not wait for a later page, or go with a section that is left out. */
void
somno_report_add_alert (SomnoReportLayout *self)
{
  Rhythm pauses = sum_rhythm (self, SOMNO_EVENT_ASYSTOLE);
  SomnoBox line = somno_pages_get_room (self->pages);
  g_autofree char *clock = NULL;
  g_autofree char *text = NULL;

  if (pauses.count == 0)
    return;

  clock =
      somno_time_format_clock (self->report->study->start_clock, pauses.worst->span.start, TRUE);
  text = g_strdup_printf (
      ngettext ("Asystole: %u pause of the heart, of %.1f s at %s.",
                "Asystole: %u pauses of the heart, the longest of %.1f s at %s.", pauses.count),
      pauses.count, pauses.extreme, clock);
  line.height = somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_STRONG, line.width, text);
  somno_pages_add_link (self->pages, line,
                        (SomnoSignalLink){ TRUE, pauses.worst->span.start, pauses.worst->id },
                        NULL);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_STRONG, text);
}

void
somno_report_add_atonia (SomnoReportLayout *self)
{
  g_autoptr (SomnoPrintTable) table =
      somno_report_list_figures (self, SOMNO_FIGURES_ATONIA, _ ("Muscle tone in R"));

  if (isnan (self->night->rwa_pct))
    return;

  somno_pages_add_table (self->pages, _ ("R without atonia"), table);
  somno_pages_add_paragraph (
      self->pages, SOMNO_PRINT_STYLE_CAPTION,
      _ ("An epoch counts when half of its 3 s mini-epochs have any activity "
         "in the chin or a burst in a limb."));
}
