#pragma once

#include "core/library/somno-study.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

typedef struct
{
  guint version; /* from 1 in each study */
  char *signer;
  gint64 signed_s; /* Unix time */
  char *amendment; /* why it replaces the version before, or empty */
} SomnoSignature;

/* Returns: (transfer full): when it was signed, as "2024-12-31 14:05 CET" */
char *somno_signature_format_time (const SomnoSignature *self);

/**
 * somno_library_add_signed_report:
 * @study: as the report shows it
 * @scoring: its clinical scoring, of which a frozen copy is kept
 * @indices: as JSON
 *
 * Keeps a signed report for good and locks the study. With accounts, the signer is the clinician
 * who is signed in and has just confirmed their password. If the study has changed since it
 * was read, it fails with %SOMNO_LIBRARY_ERROR_CONFLICT: nobody signs what they have not seen.
 */
gboolean somno_library_add_signed_report (SomnoLibrary *self, SomnoActor actor,
                                          const SomnoStudy *study, const SomnoScoring *scoring,
                                          const SomnoSignature *signature, const char *indices,
                                          GBytes *pdf, GError **error);

/* Unlocks a signed study for its next version, which will carry @reason. */
gboolean somno_library_amend (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                              const char *reason, GError **error);

/* Returns: (transfer full) (nullable) (element-type SomnoSignature): the latest version first */
GPtrArray *somno_library_list_signatures (SomnoLibrary *self, gint64 study_id, GError **error);

/* Returns: (transfer full) (nullable): the PDF as it was signed */
GBytes *somno_library_get_signed_pdf (SomnoLibrary *self, gint64 study_id, guint version,
                                      GError **error);

/* Returns: (transfer full) (nullable): its indices as they were signed, in JSON */
char *somno_library_get_signed_indices (SomnoLibrary *self, gint64 study_id, guint version,
                                        GError **error);

G_END_DECLS
