/* The tie between a study and its recording: recognising it, following it, and reading it with
 * the corrections to its channels. */

#include "core/library/somno-study-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-roots.h"

static char *
format_date (const GDate *date)
{
  return somno_date_format (date) ?: g_strdup ("");
}

SomnoStudy *
somno_study_new (SomnoRecording *recording)
{
  const SomnoHeaderPatient *patient = somno_recording_get_patient (recording);
  SomnoStudy study = {
    .path = g_canonicalize_filename (somno_recording_get_path (recording), NULL),
    .fingerprint = g_strdup (somno_recording_get_fingerprint (recording)),
    .date = format_date (somno_recording_get_start_date (recording)),
    .start_clock = somno_recording_get_start_clock (recording),
    .duration = somno_recording_get_duration (recording),
    .synthetic = somno_recording_is_synthetic (recording),
    .patient = { g_strdup (patient->name ?: ""), g_strdup (patient->id ?: ""),
                 format_date (&patient->birth_date), g_strdup (patient->sex ?: ""), NAN, NAN },
    .reviewer = g_strdup (""),
    .assignee = g_strdup (""),
    .amendment = g_strdup (""),
    .visitors = g_strdup (""),
    .analysis_notes = g_strdup (""),
    .notes = g_strdup (""),
    .interpretation = g_strdup (""),
    .ahi = NAN,
    .tst_min = NAN,
    .sleep_efficiency_pct = NAN,
    .quality_index = NAN,
    .obstructive_ahi = NAN,
    .inadequacy = g_strdup (""),
  };

  return g_memdup2 (&study, sizeof study);
}

static char *
get_stored_path (SomnoRecording *recording)
{
  g_autofree char *path = g_canonicalize_filename (somno_recording_get_path (recording), NULL);

  return somno_roots_shorten (path);
}

static gint64
find_study (SomnoTransaction *transaction, SomnoRecording *recording)
{
  g_autofree char *date = format_date (somno_recording_get_start_date (recording));
  g_autofree char *path = get_stored_path (recording);
  g_autoptr (SomnoRows) shorter = NULL;
  gint64 id = somno_sql_get (transaction, "SELECT id FROM studies WHERE fingerprint = ?", "s",
                             somno_recording_get_fingerprint (recording));

  if (id != 0)
    return id;

  /* An anonymised cohort shares one start, and trying a fingerprint means reading the file, so
   * only the likeliest few are tried. */
  shorter = somno_sql_query (transaction,
                             "SELECT id, fingerprint FROM studies WHERE date = ?"
                             " AND start_clock_us = ? AND layout = ? AND duration_us < ?"
                             " ORDER BY path = ? DESC, id DESC LIMIT 3",
                             "slsls", date, somno_recording_get_start_clock (recording),
                             somno_recording_get_layout (recording),
                             somno_recording_get_duration (recording), path);
  while (somno_rows_next (shorter))
    {
      id = somno_rows_int (shorter);
      if (somno_recording_grew_from (recording, somno_rows_text (shorter)))
        return id;
    }

  return 0;
}

gint64
somno_library_find_study (SomnoLibrary *self, SomnoRecording *recording, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  gint64 id = find_study (transaction, recording);

  return somno_transaction_end (transaction, error) ? id : -1;
}

static gint64
insert_study (SomnoTransaction *transaction, SomnoActor actor, SomnoRecording *recording)
{
  g_autoptr (SomnoStudy) study = somno_study_new (recording);
  g_autofree char *path = get_stored_path (recording);
  gint64 id = somno_sql_get (
      transaction,
      "INSERT INTO studies (path, fingerprint, layout, date, start_clock_us, duration_us,"
      " synthetic, patient_name, patient_code, birth_date, sex)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
      "ssssllissss", path, study->fingerprint, somno_recording_get_layout (recording), study->date,
      study->start_clock, study->duration, study->synthetic, study->patient.name,
      study->patient.code, study->patient.birth_date, study->patient.sex);

  somno_sql_run (transaction,
                 "INSERT INTO study_channels"
                 " SELECT ?, channel, role, unit FROM layout_channels WHERE layout = ?",
                 "ls", id, somno_recording_get_layout (recording));
  somno_sql_run (transaction, "UPDATE studies SET work_since_s = ? WHERE id = ?", "ll",
                 g_get_real_time () / G_USEC_PER_SEC, id);
  somno_transaction_log (transaction, actor, "add-study", id, NULL);
  return id;
}

static void
link_study (SomnoTransaction *transaction, SomnoActor actor, gint64 study_id,
            SomnoRecording *recording)
{
  g_autofree char *path = get_stored_path (recording);

  somno_sql_run (
      transaction,
      "UPDATE studies SET path = ?, fingerprint = ?, duration_us = ?, listed_revision = 0"
      " WHERE id = ?",
      "ssll", path, somno_recording_get_fingerprint (recording),
      somno_recording_get_duration (recording), study_id);
  somno_transaction_log (transaction, actor, "link-recording", study_id, NULL);
}

/* A copy on a memory stick must not take the place of an original that is still there. */
static gboolean
is_up_to_date (const SomnoStudy *study, SomnoRecording *recording, const char *path)
{
  g_autoptr (SomnoRecording) original = NULL;

  if (!g_str_equal (study->fingerprint, somno_recording_get_fingerprint (recording)))
    return FALSE;
  if (g_str_equal (study->path, path))
    return TRUE;

  original = somno_recording_open (study->path, NULL);
  return original != NULL && somno_recording_grew_from (original, study->fingerprint);
}

SomnoStudy *
somno_library_add_study (SomnoLibrary *self, SomnoActor actor, SomnoRecording *recording,
                         gboolean *is_new, GError **error)
{
  g_autofree char *path = g_canonicalize_filename (somno_recording_get_path (recording), NULL);
  g_autoptr (SomnoStudy) study =
      somno_library_get_study (self, somno_library_find_study (self, recording, NULL), NULL);
  g_autoptr (SomnoTransaction) transaction = NULL;
  gint64 id;

  if (is_new != NULL)
    *is_new = FALSE;
  if (study != NULL && is_up_to_date (study, recording, path))
    return g_steal_pointer (&study);

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  id = find_study (transaction, recording);
  if (is_new != NULL)
    *is_new = id == 0;
  if (id == 0)
    id = insert_study (transaction, actor, recording);
  else
    link_study (transaction, actor, id, recording);

  g_clear_pointer (&study, somno_study_free);
  study = somno_library_get_study (self, id, NULL);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&study) : NULL;
}

static gboolean
check_is_of_study (SomnoRecording *recording, const SomnoStudy *study, GError **error)
{
  g_autofree char *name = g_filename_display_name (somno_recording_get_path (recording));

  if (somno_recording_grew_from (recording, study->fingerprint))
    return TRUE;

  g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
               _ ("“%s” is not the recording that this study was scored on."), name);
  return FALSE;
}

gboolean
somno_library_relink_study (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                            SomnoRecording *recording, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (self, study_id, error);
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (study == NULL || !check_is_of_study (recording, study, error))
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  link_study (transaction, actor, study_id, recording);
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_set_root (SomnoLibrary *self, SomnoActor actor, const char *name, const char *folder,
                        GError **error)
{
  g_autofree char *absolute = folder != NULL ? g_canonicalize_filename (folder, NULL) : NULL;
  g_autoptr (SomnoTransaction) transaction = NULL;

  if (!somno_roots_set (name, folder, error))
    return FALSE;
  if (folder == NULL)
    return TRUE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  if (somno_sql_run (transaction,
                     "UPDATE studies SET path = '@' || ?1 || substr (path, length (?2) + 1)"
                     " WHERE substr (path, 1, length (?2) + 1) = ?2 || '/'",
                     "ss", name, absolute)
      > 0)
    somno_transaction_log (transaction, actor, "set-root", 0, name);
  return somno_transaction_end (transaction, error);
}

SomnoRecording *
somno_library_open_recording (SomnoLibrary *self, const SomnoStudy *study, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (GArray) overrides = NULL;

  if (!somno_roots_check_resolved (study->path, error))
    return NULL;
  if (!g_file_test (study->path, G_FILE_TEST_EXISTS))
    {
      g_autofree char *name = g_filename_display_name (study->path);

      g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                   _ ("The recording “%s” has been moved or removed."), name);
      return NULL;
    }

  recording = somno_recording_open (study->path, error);
  if (recording == NULL || !check_is_of_study (recording, study, error))
    return NULL;

  overrides = somno_library_get_overrides (self, study->id, error);
  if (overrides == NULL)
    return NULL;
  return somno_recording_with_overrides (recording, (SomnoChannelOverride *) overrides->data,
                                         overrides->len);
}

GArray *
somno_library_get_overrides (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GArray) overrides = g_array_new (FALSE, FALSE, sizeof (SomnoChannelOverride));
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT channel, role, unit FROM study_channels WHERE study_id = ? ORDER BY channel", "l",
      study_id);

  while (somno_rows_next (rows))
    {
      SomnoChannelOverride override = { .channel = (guint) somno_rows_int (rows) };

      somno_role_from_string (somno_rows_text (rows), &override.role);
      override.unit = g_intern_string (somno_rows_text (rows));
      g_array_append_val (overrides, override);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&overrides) : NULL;
}

gboolean
somno_library_set_overrides (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                             const SomnoChannelOverride *overrides, guint n_overrides,
                             GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_study_require (transaction, study_id);
  somno_sql_run (transaction, "DELETE FROM study_channels WHERE study_id = ?", "l", study_id);
  for (guint i = 0; i < n_overrides; i++)
    somno_sql_run (transaction,
                   "INSERT INTO study_channels VALUES (?, ?, ?, ?) ON CONFLICT (study_id, channel)"
                   " DO UPDATE SET role = excluded.role, unit = excluded.unit",
                   "liss", study_id, overrides[i].channel, somno_role_to_string (overrides[i].role),
                   overrides[i].unit);

  somno_sql_run (
      transaction,
      "DELETE FROM layout_channels WHERE layout = (SELECT layout FROM studies WHERE id = ?)", "l",
      study_id);
  somno_sql_run (transaction,
                 "INSERT INTO layout_channels SELECT layout, channel, role, unit"
                 " FROM study_channels JOIN studies ON id = study_id WHERE id = ?",
                 "l", study_id);
  somno_sql_run (transaction, "UPDATE studies SET revision = revision + 1 WHERE id = ?", "l",
                 study_id);
  somno_transaction_log (transaction, actor, "set-channels", study_id, NULL);
  return somno_transaction_end (transaction, error);
}
