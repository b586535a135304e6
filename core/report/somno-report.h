/* The clinical report of one night. */

#pragma once

#include "core/indices/somno-indices.h"
#include "core/library/somno-report-details.h"
#include "core/library/somno-signed-report.h"
#include "core/measure/somno-heartbeats.h"
#include "core/measure/somno-quality.h"
#include "core/report/somno-pages.h"

G_BEGIN_DECLS

/* What a report needs from the samples. It takes a second or so to measure and no edit changes it,
 * so keep it for as long as the recording is open. Any thread may share it. */
typedef struct
{
  SomnoRecording *recording;
  SomnoTrends trends;
  GArray *leak_l_min;
  SomnoQuality *quality;
} SomnoReportSignals;

/* Returns: (transfer full) (nullable): the measurements */
SomnoReportSignals *somno_report_signals_new (SomnoRecording *recording,
                                              const SomnoProgress *progress, GError **error);
SomnoReportSignals *somno_report_signals_ref (SomnoReportSignals *self);
void somno_report_signals_unref (SomnoReportSignals *self);

/* Everything that a report says, as it was at one moment. It owns its members. */
typedef struct
{
  SomnoStudy *study;
  SomnoScoring *scoring;
  SomnoReportSignals *signals;
  SomnoLetterhead letterhead;
  GStrv omitted_sections;
  SomnoReferral referral;
  GPtrArray *related;      /* SomnoRelatedStudy */
  GPtrArray *pinned_pages; /* SomnoPinnedPage */
  GPtrArray *signatures; /* SomnoSignature, the latest first; it holds while the study is signed */
  gboolean inadequacy_acknowledged; /* by whoever is about to sign it */
} SomnoReport;

/**
 * somno_report_new:
 * @library: (nullable): gives the letterhead, the choice of sections and the referral
 * @study: (transfer full): the patient and the notes
 * @scoring: (transfer full): any scoring of the recording
 *
 * Returns: (transfer full): a draft
 */
SomnoReport *somno_report_new (SomnoLibrary *library, SomnoStudy *study, SomnoScoring *scoring,
                               SomnoReportSignals *signals, GError **error);

/* Returns: (transfer full) (nullable): the report of a study's clinical scoring, signed or not */
SomnoReport *somno_report_load (SomnoLibrary *library, gint64 study_id, SomnoReportSignals *signals,
                                GError **error);

void somno_report_free (SomnoReport *self);

/* Returns: (transfer full) (nullable): why the study is inadequate, if it is */
char *somno_report_get_inadequacy (const SomnoReport *self);

/* Returns: (nullable): the signature under the report as it stands; %NULL for a draft */
const SomnoSignature *somno_report_get_signature (const SomnoReport *self);

SomnoNightIndices somno_report_compute_indices (const SomnoReport *self);

/* Returns: (transfer full): the physician's interpretation, with its fields filled in */
char *somno_report_get_impression (const SomnoReport *self);

/* Returns: (transfer full): the finished pages */
SomnoPages *somno_report_lay_out (const SomnoReport *self);

/* Returns: (transfer full) (nullable): the PDF that was kept at signing, or that of the draft */
GBytes *somno_report_get_pdf (const SomnoReport *self, SomnoLibrary *library, GError **error);

/* Returns: (transfer full): the JSON that signing keeps: the indices, and the interpretation */
char *somno_report_get_indices (const SomnoReport *self);

/* Signs a draft from somno_report_load() as the study's next version, and keeps its scoring, its
 * indices and its PDF in one transaction. Load the report again to see it signed. */
gboolean somno_report_sign (const SomnoReport *self, SomnoLibrary *library, SomnoActor actor,
                            const char *signer, GError **error);

typedef struct
{
  const char *name;
  const char *title; /* marked with N_(); %NULL for a section that a lab cannot leave out */
} SomnoReportSection;

/* Returns: (nullable): the sections in their order; %NULL after the last */
const SomnoReportSection *somno_report_get_section (guint index);

/* Returns: (transfer full) (nullable): the names of the sections that the lab leaves out; none when
 * @library is %NULL */
GStrv somno_report_read_omitted_sections (SomnoLibrary *library, GError **error);
gboolean somno_report_save_omitted_sections (SomnoLibrary *library, SomnoActor actor,
                                             const char *const *names, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoReportSignals, somno_report_signals_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoReport, somno_report_free)

G_END_DECLS
