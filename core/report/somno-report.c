#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/indices/somno-type-json.h"
#include "core/library/somno-study-protocol.h"
#include "core/measure/somno-co2.h"
#include "core/measure/somno-device.h"
#include "core/measure/somno-trends.h"
#include "core/scoring/somno-custom-type.h"

static void
clear_signals (gpointer data)
{
  SomnoReportSignals *self = data;

  g_object_unref (self->recording);
  g_clear_pointer (&self->trends.spo2_pct, g_array_unref);
  g_clear_pointer (&self->trends.heart_bpm, g_array_unref);
  g_clear_pointer (&self->trends.co2, somno_co2_unref);
  g_clear_pointer (&self->trends.sensors, somno_sensors_unref);
  g_clear_pointer (&self->leak_l_min, g_array_unref);
  g_clear_pointer (&self->trends.heartbeats, somno_heartbeats_unref);
  g_clear_pointer (&self->quality, somno_quality_unref);
}

SomnoReportSignals *
somno_report_signals_new (SomnoRecording *recording, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoReportSignals) self = g_atomic_rc_box_new0 (SomnoReportSignals);
  SomnoProgress rate = somno_progress_part (progress, 0, 0.2);
  SomnoProgress beats = somno_progress_part (progress, 0.2, 0.4);
  SomnoProgress quality = somno_progress_part (progress, 0.4, 1);

  self->recording = g_object_ref (recording);
  if ((self->trends.spo2_pct = somno_trends_read_spo2 (recording, error)) == NULL
      || (self->trends.heart_bpm = somno_trends_read_heart_rate (recording, &rate, error)) == NULL
      || (self->leak_l_min = somno_device_read_leak (recording, error)) == NULL
      || (self->trends.co2 = somno_co2_measure (recording, error)) == NULL
      || (self->trends.heartbeats = somno_heartbeats_detect (recording, &beats, error)) == NULL
      || (self->trends.sensors = somno_sensors_measure (recording, &quality, error)) == NULL
      || (self->quality = somno_quality_assess (recording, 0, NULL, error)) == NULL)
    return NULL;

  return g_steal_pointer (&self);
}

SomnoReportSignals *
somno_report_signals_ref (SomnoReportSignals *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
somno_report_signals_unref (SomnoReportSignals *self)
{
  g_atomic_rc_box_release_full (self, clear_signals);
}

SomnoReport *
somno_report_new (SomnoLibrary *library, SomnoStudy *study, SomnoScoring *scoring,
                  SomnoReportSignals *signals, GError **error)
{
  g_autoptr (SomnoReport) self = g_new0 (SomnoReport, 1);

  self->study = study;
  self->scoring = scoring;
  self->signals = somno_report_signals_ref (signals);
  self->signatures = g_ptr_array_new ();
  self->pinned_pages = g_ptr_array_new ();
  self->referral = SOMNO_REFERRAL_EMPTY;
  self->related =
      library != NULL ? somno_library_find_related (
          library, study, somno_study_get_protocol (study, signals->recording, scoring).type, error)
                      : g_ptr_array_new ();
  if (self->related == NULL || !somno_letterhead_load (&self->letterhead, library, error)
      || (self->omitted_sections = somno_report_read_omitted_sections (library, error)) == NULL
      || (library != NULL
          && !somno_library_get_referral (library, study->id, &self->referral, error)))
    return NULL;

  return g_steal_pointer (&self);
}

/* The study is read first: an edit that comes in between then makes signing fail. */
SomnoReport *
somno_report_load (SomnoLibrary *library, gint64 study_id, SomnoReportSignals *signals,
                   GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, error);
  g_autoptr (SomnoStoredScoring) stored = NULL;
  g_autoptr (GPtrArray) signatures = NULL;
  g_autoptr (GPtrArray) pinned_pages = NULL;
  SomnoReport *self;

  if (study == NULL
      || (stored = somno_library_load_scoring (library, study->clinical_id, NULL, error)) == NULL
      || (pinned_pages = somno_library_list_pinned_pages (library, study_id, error)) == NULL
      || (signatures = somno_library_list_signatures (library, study_id, error)) == NULL)
    return NULL;

  self = somno_report_new (library, g_steal_pointer (&study), somno_scoring_copy (stored->scoring),
                           signals, error);
  if (self == NULL)
    return NULL;

  g_ptr_array_unref (self->signatures);
  self->signatures = g_steal_pointer (&signatures);
  g_ptr_array_unref (self->pinned_pages);
  self->pinned_pages = g_steal_pointer (&pinned_pages);
  return self;
}

void
somno_report_free (SomnoReport *self)
{
  somno_study_free (self->study);
  somno_scoring_free (self->scoring);
  somno_report_signals_unref (self->signals);
  somno_letterhead_clear (&self->letterhead);
  g_strfreev (self->omitted_sections);
  somno_referral_clear (&self->referral);
  g_clear_pointer (&self->related, g_ptr_array_unref);
  g_ptr_array_unref (self->pinned_pages);
  g_ptr_array_unref (self->signatures);
  g_free (self);
}

const SomnoSignature *
somno_report_get_signature (const SomnoReport *self)
{
  return self->study->status == SOMNO_STUDY_SIGNED && self->signatures->len > 0
             ? self->signatures->pdata[0]
             : NULL;
}

/* Whatever else a page loses on its way through a clinic, it must say whose it is. */
static char *
describe_subject (const SomnoStudy *study)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree char *title = somno_study_get_title (study);
  g_auto (GStrv) parts = NULL;

  if (*study->date != '\0')
    g_strv_builder_add (builder, study->date);
  if (*study->patient.name != '\0' && *study->patient.code != '\0')
    g_strv_builder_add (builder, study->patient.code);
  g_strv_builder_add (builder, title);

  parts = g_strv_builder_end (builder);
  return g_strjoinv ("  ·  ", parts);
}

SomnoNightIndices
somno_report_compute_indices (const SomnoReport *self)
{
  SomnoRecording *recording = self->signals->recording;
  SomnoProtocol protocol = somno_study_get_protocol (self->study, recording, self->scoring);

  return somno_indices_compute_night (&protocol, self->scoring, recording, &self->signals->trends);
}

static SomnoPages *
lay_out (const SomnoReport *self, const SomnoSignature *signature)
{
  SomnoNightIndices indices = somno_report_compute_indices (self);
  g_autofree char *subject = describe_subject (self->study);
  g_autofree char *stamp = signature != NULL
                               ? g_strdup_printf (_ ("Signed · version %u"), signature->version)
                               : g_strdup (_ ("DRAFT · not signed"));
  SomnoReportLayout layout = {
    .report = self,
    .scoring = self->scoring,
    .signature = signature,
    .indices = &indices,
    .protocol = &indices.protocol,
    .night = &indices.periods[0],
    .headline = &indices.periods[indices.protocol.headline],
  };

  layout.pages = somno_pages_new (
      &self->letterhead, _ (somno_report_get_form (&layout)->report_title), subject,
      _ ("Made with Somnoscore, which is not a certified medical device."));
  somno_pages_add_stamp (layout.pages, stamp,
                         signature != NULL ? SOMNO_PRINT_GOOD : SOMNO_PRINT_CAUTION);
  if (self->study->synthetic)
    somno_pages_add_stamp (layout.pages, _ ("Synthetic data"), SOMNO_PRINT_BRAND);

  somno_report_add_sections (&layout);
  somno_pages_finish (layout.pages);
  return layout.pages;
}

SomnoPages *
somno_report_lay_out (const SomnoReport *self)
{
  return lay_out (self, somno_report_get_signature (self));
}

static GBytes *
make_pdf (const SomnoReport *self, const SomnoSignature *signature, GError **error)
{
  g_autoptr (SomnoPages) pages = lay_out (self, signature);

  return somno_pages_to_pdf (pages, error);
}

GBytes *
somno_report_get_pdf (const SomnoReport *self, SomnoLibrary *library, GError **error)
{
  const SomnoSignature *signature = somno_report_get_signature (self);

  if (signature == NULL)
    return make_pdf (self, NULL, error);
  return somno_library_get_signed_pdf (library, self->study->id, signature->version, error);
}

char *
somno_report_get_indices (const SomnoReport *self)
{
  SomnoNightIndices indices = somno_report_compute_indices (self);
  g_autoptr (SomnoTitration) titration = somno_report_compute_titration (self, &indices);
  g_autoptr (SomnoDaytimeTest) daytime =
      somno_related_compute_daytime (self->related, &indices.protocol, self->scoring);
  g_autoptr (JsonBuilder) builder = json_builder_new ();
  g_autoptr (JsonNode) root = NULL;
  g_autofree char *impression = somno_report_get_impression (self);

  somno_daytime_test_judge (daytime, &indices.adequacy);
  json_builder_begin_object (builder);
  somno_figures_add_to_json (builder, &indices);
  somno_custom_totals_add_to_json (builder, self->scoring->events);
  somno_type_figures_add_to_json (builder, &indices, titration, daytime);
  somno_json_add_string (builder, "interpretation", impression);
  json_builder_end_object (builder);
  root = json_builder_get_root (builder);
  return json_to_string (root, FALSE);
}

char *
somno_report_get_inadequacy (const SomnoReport *self)
{
  SomnoNightIndices indices = somno_report_compute_indices (self);

  return g_strdup (somno_adequacy_get_inadequacy (&indices.adequacy));
}

gboolean
somno_report_sign (const SomnoReport *self, SomnoLibrary *library, SomnoActor actor,
                   const char *signer, GError **error)
{
  g_autofree char *name = g_strstrip (g_strdup (somno_library_get_user (library).name ?: signer));
  SomnoSignature signature = {
    .version = self->signatures->len + 1,
    .signer = name,
    .signed_s = g_get_real_time () / G_USEC_PER_SEC,
    .amendment = self->study->amendment,
  };
  g_autofree char *indices = somno_report_get_indices (self);
  g_autofree char *inadequacy = somno_report_get_inadequacy (self);
  g_autoptr (GBytes) pdf = NULL;

  if (*name == '\0')
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                           _ ("A signature needs a name."));
      return FALSE;
    }

  if (inadequacy != NULL && !self->inadequacy_acknowledged)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                   _ ("The study is inadequate, and the signer has to acknowledge that. %s"),
                   inadequacy);
      return FALSE;
    }

  pdf = make_pdf (self, &signature, error);
  return pdf != NULL
         && somno_library_add_signed_report (library, actor, self->study, self->scoring, &signature,
                                             indices, pdf, error);
}
