#pragma once

#include "core/library/somno-study.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

typedef struct
{
  guint version; /* from 1 in each study */
  char *signer;
  gint64 signed_s; /* Unix time */
} SomnoSignature;

/* Returns: (transfer full): when it was signed, as "2024-12-31 14:05 CET" */
char *somno_signature_format_time (const SomnoSignature *self);

/**
 * somno_library_add_signed_report:
 * @study: as the report shows it
 * @scoring: its clinical scoring, of which a frozen copy is kept
 * @indices: as JSON
 *
 * Keeps a signed report for good and marks the study as signed. If the study has changed since it
 * was read, it fails with %SOMNO_LIBRARY_ERROR_CONFLICT: nobody signs what they have not seen.
 */
gboolean somno_library_add_signed_report (SomnoLibrary *self, SomnoActor actor,
                                          const SomnoStudy *study, const SomnoScoring *scoring,
                                          const SomnoSignature *signature, const char *indices,
                                          GBytes *pdf, GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoSignature): the latest version first */
GPtrArray *somno_library_list_signatures (SomnoLibrary *self, gint64 study_id, GError **error);

/* Returns: (transfer full) (nullable): the PDF as it was signed */
GBytes *somno_library_get_signed_pdf (SomnoLibrary *self, gint64 study_id, guint version,
                                      GError **error);

G_END_DECLS
