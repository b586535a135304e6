#pragma once

#include "core/practice/somno-exam.h"
#include "core/report/somno-pages.h"

G_BEGIN_DECLS

/**
 * somno_reliability_report_new:
 *
 * Lays out every scorer's exams of @quarter, with a place to sign. It names no patient.
 *
 * Returns: (transfer full) (nullable): the finished pages
 */
SomnoPages *somno_reliability_report_new (SomnoLibrary *library, SomnoQuarter quarter,
                                          GError **error);

G_END_DECLS
