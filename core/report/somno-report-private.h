#pragma once

#include "core/indices/somno-figure.h"
#include "core/indices/somno-titration.h"
#include "core/report/somno-print-table.h"
#include "core/report/somno-report.h"

G_BEGIN_DECLS

/* A report being laid out. */
typedef struct
{
  const SomnoReport *report;
  const SomnoScoring *scoring;
  const SomnoSignature *signature; /* NULL for a draft */
  SomnoPages *pages;

  const SomnoNightIndices *indices;
  const SomnoProtocol *protocol;
  const SomnoIndices *night;
  const SomnoIndices *headline; /* of the period that leads, which may be the night */
} SomnoReportLayout;

/* Returns: (transfer full): the figures, with what the patient's other studies add to them */
SomnoTitration *somno_report_compute_titration (const SomnoReport *self,
                                                const SomnoNightIndices *indices);

/* The sections that only some types of study have. Each adds nothing to the others. */
void somno_report_add_rules_note (SomnoReportLayout *self);
void somno_report_add_best_setting (SomnoReportLayout *self);
void somno_report_add_pressures (SomnoReportLayout *self);
void somno_report_add_split_criteria (SomnoReportLayout *self);
void somno_report_add_daytime_caveats (SomnoReportLayout *self);
void somno_report_add_daytime_test (SomnoReportLayout *self);
void somno_report_add_home_test (SomnoReportLayout *self);

/* The type whose report this is. A recording with neither stages nor breathing, such as an ECG
 * alone, is no home test, and gets the general one. */
const SomnoStudyType *somno_report_get_form (const SomnoReportLayout *self);

/* Parts of the first page, for the types that arrange it in their own way. */
void somno_report_draw_card (SomnoPages *pages, SomnoBox card, const char *label, const char *value,
                             const char *detail);
void somno_report_draw_index_card (SomnoReportLayout *self, SomnoBox card);
void somno_report_draw_night (SomnoReportLayout *self, double height);

/* Lays out what the table in somno-report-sections.c has for this study. */
void somno_report_add_sections (SomnoReportLayout *self);

void somno_report_add_patient (SomnoReportLayout *self);
void somno_report_add_caveats (SomnoReportLayout *self);
void somno_report_add_impression (SomnoReportLayout *self);
void somno_report_add_summary (SomnoReportLayout *self);
void somno_report_add_night (SomnoReportLayout *self);
void somno_report_add_periods (SomnoReportLayout *self);
void somno_report_add_sleep (SomnoReportLayout *self);
void somno_report_add_breathing (SomnoReportLayout *self);
void somno_report_add_by_stage (SomnoReportLayout *self);
void somno_report_add_by_position (SomnoReportLayout *self);
void somno_report_add_oxygen_and_movements (SomnoReportLayout *self);
void somno_report_add_heart (SomnoReportLayout *self);
void somno_report_add_custom_events (SomnoReportLayout *self);
void somno_report_add_signal_quality (SomnoReportLayout *self);
void somno_report_add_alert (SomnoReportLayout *self);
void somno_report_add_rules (SomnoReportLayout *self);
void somno_report_add_co2 (SomnoReportLayout *self);
void somno_report_add_rhythm (SomnoReportLayout *self);
void somno_report_add_atonia (SomnoReportLayout *self);
void somno_report_add_pinned_pages (SomnoReportLayout *self);
void somno_report_add_method (SomnoReportLayout *self);
void somno_report_add_notes (SomnoReportLayout *self);
void somno_report_add_signature (SomnoReportLayout *self);

/* Returns: (transfer full): a table of the figures of @group, each leading to its signal */
SomnoPrintTable *somno_report_list_figures (const SomnoReportLayout *self, SomnoFigureGroup group,
                                            const char *heading);

/* Returns: (transfer full): @heading, and what the headline period is unless it is the night */
char *somno_report_name_section (const SomnoReportLayout *self, const char *heading);

/* Where a click leads. The first event of @types in @span gives way to the start of @span when
 * there is none. The longest event is that of the headline period, and a value of @trend is the
 * first such in sleep. */
SomnoSignalLink somno_report_link_figure (const SomnoReportLayout *self, const SomnoFigure *figure);
SomnoSignalLink somno_report_link_first_event (const SomnoReportLayout *self, SomnoEventTypes types,
                                               SomnoSpan span);
SomnoSignalLink somno_report_link_longest_event (const SomnoReportLayout *self,
                                                 SomnoEventTypes types);
SomnoSignalLink somno_report_link_stage (const SomnoReportLayout *self, SomnoStage stage);
SomnoSignalLink somno_report_link_value (const SomnoReportLayout *self, const GArray *trend,
                                         SomnoSpan span, double value);

/* From the height and the weight, or else as the referral gives it; NaN without either. */
double somno_report_get_bmi (const SomnoReport *self);

/* Returns: (transfer full): a line on who stands behind the labels, and what has none */
char *somno_report_describe_review (const SomnoReportLayout *self);

/* Returns: (nullable): what the headline period is, such as "before treatment"; %NULL for the night
 */
const char *somno_report_qualify_headline (const SomnoReportLayout *self);

G_END_DECLS
