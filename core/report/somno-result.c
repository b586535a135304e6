#include "core/report/somno-result.h"

#include <glib/gi18n.h>

#include "core/base/somno-output.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-roots.h"
#include "core/library/somno-worklist.h"
#include "core/report/somno-fhir.h"
#include "core/report/somno-hl7.h"

static const struct
{
  const char *ending;
  const char *logged_as;
  GBytes *(*write) (const SomnoObservations *observations);
} formats[] = {
  [SOMNO_RESULT_FHIR] = { ".json", "report-fhir", somno_observations_to_fhir },
  [SOMNO_RESULT_HL7] = { ".hl7", "report-hl7", somno_observations_to_hl7 },
};

gboolean
somno_result_format_from_path (const char *path, SomnoResultFormat *format)
{
  g_autofree char *lower = g_ascii_strdown (path, -1);

  for (*format = 0; *format < G_N_ELEMENTS (formats); (*format)++)
    if (g_str_has_suffix (lower, formats[*format].ending))
      return TRUE;

  return FALSE;
}

/* @observations has its study, signature and PDF. */
static GBytes *
write_result (SomnoObservations *observations, SomnoLibrary *library, const char *indices,
              SomnoResultFormat format, GError **error)
{
  g_autofree char *id_system =
      library != NULL ? somno_library_get_setting (library, SOMNO_SETTING_PATIENT_ID_SYSTEM, error)
                      : g_strdup ("");

  observations->id_system = id_system;
  return id_system != NULL && somno_observations_read (observations, indices, error)
             ? formats[format].write (observations)
             : NULL;
}

static GBytes *
write_signed (SomnoObservations *observations, SomnoLibrary *library, SomnoResultFormat format,
              GError **error)
{
  gint64 study_id = observations->study->id;
  guint version = observations->signature->version;
  g_autoptr (GBytes) pdf = somno_library_get_signed_pdf (library, study_id, version, error);
  g_autofree char *indices =
      pdf != NULL ? somno_library_get_signed_indices (library, study_id, version, error) : NULL;

  observations->pdf = pdf;
  return indices != NULL ? write_result (observations, library, indices, format, error) : NULL;
}

static GBytes *
get_result (const SomnoReport *self, SomnoLibrary *library, SomnoResultFormat format,
            GError **error)
{
  g_auto (SomnoObservations) observations = { self->study, somno_report_get_signature (self) };
  g_autoptr (GBytes) pdf = NULL;
  g_autofree char *indices = NULL;

  if (observations.signature != NULL)
    return write_signed (&observations, library, format, error);

  observations.pdf = pdf = somno_report_get_pdf (self, library, error);
  indices = somno_report_get_indices (self);
  return pdf != NULL ? write_result (&observations, library, indices, format, error) : NULL;
}

gboolean
somno_report_save (const SomnoReport *self, SomnoLibrary *library, SomnoActor actor,
                   const char *path, GError **error)
{
  SomnoResultFormat format;
  gboolean is_result = somno_result_format_from_path (path, &format);
  const char *kind = is_result ? formats[format].logged_as : "report-pdf";
  g_autoptr (GBytes) bytes = is_result ? get_result (self, library, format, error)
                                       : somno_report_get_pdf (self, library, error);
  g_autoptr (SomnoOutput) output = bytes != NULL ? somno_output_new (path, error) : NULL;

  return output != NULL
         && somno_output_write (output, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes),
                                error)
         && (self->study->id == 0
             || somno_library_log_export (library, actor, self->study->id, kind, error))
         && somno_output_commit (output, error);
}

SomnoReport *
somno_report_read (SomnoLibrary *library, gint64 study_id, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, error);
  g_autoptr (SomnoRecording) recording =
      study != NULL ? somno_library_open_recording (library, study, error) : NULL;
  g_autoptr (SomnoReportSignals) signals =
      recording != NULL ? somno_report_signals_new (recording, NULL, error) : NULL;

  return signals != NULL ? somno_report_load (library, study_id, signals, error) : NULL;
}

static gboolean
check_sendable (const SomnoStudy *study, const GPtrArray *signatures, GError **error)
{
  const char *cause =
      study->status != SOMNO_STUDY_SIGNED || signatures->len == 0
          ? _ ("Only a signed report can be sent.")
      : *study->patient.code == '\0' && !study->synthetic
          ? _ ("The patient has no ID, so the hospital could not tell whose result this is. Amend "
               "the report and add it.")
          : NULL;

  if (cause != NULL)
    g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED, cause);
  return cause == NULL;
}

/* The signatures are read first: an amendment in between then makes the study unsendable. */
char *
somno_library_send_result (SomnoLibrary *self, SomnoActor actor, gint64 study_id, GError **error)
{
  g_autofree char *stored = somno_library_get_setting (self, SOMNO_SETTING_RESULTS_FOLDER, error);
  g_autofree char *folder = stored != NULL ? somno_roots_resolve (stored) : NULL;
  g_autofree char *format_name = NULL;
  g_autoptr (GPtrArray) signatures = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  g_auto (SomnoObservations) observations = { 0 };
  g_autoptr (GBytes) result = NULL;
  g_autofree char *path = NULL;
  SomnoResultFormat format;

  if (folder == NULL || *folder == '\0' || !somno_roots_check_resolved (folder, error)
      || (format_name = somno_library_get_setting (self, SOMNO_SETTING_RESULTS_FORMAT, error))
             == NULL
      || (signatures = somno_library_list_signatures (self, study_id, error)) == NULL
      || (study = somno_library_get_study (self, study_id, error)) == NULL
      || !check_sendable (study, signatures, error))
    return NULL;

  format = g_str_equal (format_name, "fhir") ? SOMNO_RESULT_FHIR : SOMNO_RESULT_HL7;
  observations.study = study;
  observations.signature = signatures->pdata[0];
  result = write_signed (&observations, self, format, error);
  if (result == NULL)
    return NULL;

  path = g_strdup_printf ("%s/%s-v%u%s", folder, observations.id, observations.signature->version,
                          formats[format].ending);
  return somno_output_save (path, g_bytes_get_data (result, NULL), g_bytes_get_size (result), error)
                 && somno_library_set_work_state (self, actor, study_id, SOMNO_WORK_SENT, error)
             ? g_steal_pointer (&path)
             : NULL;
}
