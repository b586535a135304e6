#pragma once

#include "core/indices/somno-figure.h"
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

/* The report's parts, in their order. */
void somno_report_add_patient (SomnoReportLayout *self);
void somno_report_add_summary (SomnoReportLayout *self);
void somno_report_add_night (SomnoReportLayout *self);
void somno_report_add_tables (SomnoReportLayout *self);
void somno_report_add_closing (SomnoReportLayout *self);

/* Returns: (transfer full): a line on who stands behind the labels, and what has none */
char *somno_report_describe_review (const SomnoReportLayout *self);

/* Returns: (nullable): what the headline period is, such as "before treatment"; %NULL for the night
 */
const char *somno_report_qualify_headline (const SomnoReportLayout *self);

G_END_DECLS
