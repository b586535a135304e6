/* The sections that only some types of study have. Each adds nothing to the others. */

#pragma once

#include "core/indices/somno-daytime.h"
#include "core/indices/somno-titration.h"
#include "core/report/somno-report-private.h"

G_BEGIN_DECLS

/* Returns: (transfer full): the figures, with what the patient's other studies add to them */
SomnoTitration *somno_report_compute_titration (const SomnoReport *self,
                                                const SomnoNightIndices *indices);

void somno_report_add_rules_note (SomnoReportLayout *self);
void somno_report_add_best_setting (SomnoReportLayout *self);
void somno_report_add_pressures (SomnoReportLayout *self);
void somno_report_add_split_criteria (SomnoReportLayout *self);
void somno_report_add_daytime_caveats (SomnoReportLayout *self);
void somno_report_add_daytime_test (SomnoReportLayout *self);
void somno_report_add_home_test (SomnoReportLayout *self);

G_END_DECLS
