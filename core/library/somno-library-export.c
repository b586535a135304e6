#include "core/library/somno-library-export.h"

#include "core/base/somno-csv.h"
#include "core/base/somno-output.h"
#include "core/exchange/somno-anonymous.h"
#include "core/exchange/somno-exchange.h"
#include "core/library/somno-audit.h"
#include "core/library/somno-blinding.h"
#include "core/library/somno-stored-scoring.h"

static void
add_study_row (GString *csv, const SomnoStudy *study, gboolean with_identities)
{
  int age = somno_study_get_age (study);

  somno_csv_add_number (csv, (double) study->id);
  if (with_identities)
    {
      g_autofree char *path = g_filename_display_name (study->path);

      somno_csv_add_text (csv, study->patient.name);
      somno_csv_add_text (csv, study->patient.code);
      somno_csv_add_text (csv, study->patient.birth_date);
      somno_csv_add_text (csv, study->date);
      somno_csv_add_text (csv, study->reviewer);
      somno_csv_add_text (csv, path);
    }
  else
    age = somno_anonymous_age (age);

  somno_csv_add_number (csv, age >= 0 ? age : NAN);
  somno_csv_add_text (csv, with_identities ? study->patient.sex
                                           : somno_anonymous_sex (study->patient.sex));
  somno_csv_add_text (csv, somno_study_status_to_string (study->status));
  somno_csv_add_number (csv, study->ahi);
  somno_csv_add_number (csv, study->tst_min);
  somno_csv_add_number (csv, study->sleep_efficiency_pct);
  somno_csv_add_number (csv, study->quality_index);
  somno_csv_add_number (csv, study->synthetic);
  somno_csv_end_row (csv);
}

gboolean
somno_studies_write_csv (GPtrArray *studies, const char *path, gboolean with_identities,
                         GError **error)
{
  g_autoptr (GString) csv = g_string_new ("study,");

  if (with_identities)
    g_string_append (csv, "patient,patient_id,birth_date,date,reviewer,path,");
  g_string_append (csv,
                   "age,sex,status,ahi,tst_min,sleep_efficiency_pct,quality_index,synthetic\n");

  for (guint i = 0; i < studies->len; i++)
    add_study_row (csv, studies->pdata[i], with_identities);
  return somno_output_save (path, csv->str, csv->len, error);
}

typedef struct
{
  SomnoLibrary *library;
  const char *folder;
  gboolean with_identities;
  GString *index;
  GPtrArray *written;
} Export;

static gboolean
export_scoring (Export *export, const SomnoStudy *study, const SomnoScoringInfo *info,
                GError **error)
{
  static const char *const author_kinds[] = { "person", "model", "import" };
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_scoring (export->library, info->id, NULL, error);
  g_autofree char *name =
      g_strdup_printf ("study-%" G_GINT64_FORMAT "-scoring-%" G_GINT64_FORMAT, study->id, info->id);
  g_autofree char *stem = g_build_filename (export->folder, name, NULL);
  g_autoptr (SomnoScoring) anonymous = NULL;

  if (stored == NULL)
    return FALSE;
  if (!export->with_identities)
    anonymous = somno_anonymous_scoring (stored->scoring, NULL);

  somno_csv_add_number (export->index, (double) study->id);
  somno_csv_add_number (export->index, (double) info->id);
  somno_csv_add_text (export->index, name);
  somno_csv_add_text (export->index, author_kinds[info->author_kind]);
  somno_csv_add_text (export->index, export->with_identities ? info->author : NULL);
  somno_csv_add_number (export->index, info->id == study->clinical_id);
  somno_csv_add_number (export->index, info->id == study->reference_id);
  somno_csv_add_number (export->index, info->signed_version > 0 ? info->signed_version : NAN);
  somno_csv_end_row (export->index);
  return somno_scoring_write_csv (anonymous ?: stored->scoring, stem, export->written, error);
}

static gboolean
export_study (Export *export, const SomnoStudy *study, GError **error)
{
  g_autoptr (GPtrArray) infos = somno_library_list_scorings (export->library, study->id, error);

  for (guint i = 0; infos != NULL && i < infos->len; i++)
    if (!export_scoring (export, study, infos->pdata[i], error))
      return FALSE;

  return infos != NULL;
}

gboolean
somno_library_export (SomnoLibrary *self, SomnoActor actor, const char *folder,
                      gboolean with_identities, GPtrArray *written, GError **error)
{
  g_autoptr (GPtrArray) studies = somno_library_list_studies (self, error);
  g_autoptr (GString) index =
      g_string_new ("study,scoring,stem,author_kind,author,clinical,reference,signed_version\n");
  g_autofree char *studies_path = g_build_filename (folder, "studies.csv", NULL);
  g_autofree char *index_path = g_build_filename (folder, "scorings.csv", NULL);
  Export export = { self, folder, with_identities, index, written };

  if (studies == NULL || !somno_library_require_no_exam (self, 0, error)
      || !somno_output_check (studies_path, error) || !somno_output_check (index_path, error)
      || !somno_library_log_export (self, actor, 0,
                                    with_identities ? "library" : "library-anonymous", error)
      || !somno_output_make_folder (folder, 0700, error))
    return FALSE;

  for (guint i = 0; i < studies->len; i++)
    if (!export_study (&export, studies->pdata[i], error))
      return FALSE;

  if (!somno_studies_write_csv (studies, studies_path, with_identities, error)
      || !somno_output_save (index_path, index->str, index->len, error))
    return FALSE;

  g_ptr_array_add (written, g_steal_pointer (&studies_path));
  g_ptr_array_add (written, g_steal_pointer (&index_path));
  return TRUE;
}
