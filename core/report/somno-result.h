/* A report as a hospital's systems take it: its figures with their units and codes, the
 * interpretation and the PDF. docs/results.md describes both formats. */

#pragma once

#include "core/report/somno-report.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_RESULT_FHIR,
  SOMNO_RESULT_HL7,
} SomnoResultFormat;

/* By the ending of @path, ".json" or ".hl7". */
gboolean somno_result_format_from_path (const char *path, SomnoResultFormat *format);

/**
 * somno_report_save:
 * @library: (nullable): which a signed report needs. All of its result is as it was signed.
 *
 * Writes the result if @path has the ending of one, and else the PDF. The export is logged.
 */
gboolean somno_report_save (const SomnoReport *self, SomnoLibrary *library, SomnoActor actor,
                            const char *path, GError **error);

/* Returns: (transfer full) (nullable): as somno_report_load(), reading the recording too */
SomnoReport *somno_report_read (SomnoLibrary *library, gint64 study_id, GError **error);

/**
 * somno_library_send_result:
 *
 * Puts the result of a signed study into the lab's folder for results, whole or not at all, and
 * marks the study as sent. Sending it again gives the same name.
 *
 * Returns: (transfer full) (nullable): the file; %NULL without an error if the lab has no folder
 */
char *somno_library_send_result (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                 GError **error);

G_END_DECLS
