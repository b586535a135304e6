/* The tables, as docs/library.md describes them and in the forms of somno-backend.h. A script that
 * has been released never changes: a new format version is a new script at the end of the list. */

#include "core/library/somno-schema.h"

#include <glib/gi18n.h>

#define EPOCH_COLUMNS                                                                              \
  "stage INTEGER NOT NULL, proposed INTEGER NOT NULL, state INTEGER NOT NULL,"                     \
  "bulk INTEGER NOT NULL, p_w REAL, p_n1 REAL, p_n2 REAL, p_n3 REAL, p_r REAL"

#define MINUTE_COLUMNS                                                                             \
  "apnea INTEGER NOT NULL, proposed INTEGER NOT NULL, state INTEGER NOT NULL,"                     \
  "bulk INTEGER NOT NULL, p_apnea REAL"

#define EVENT_COLUMNS                                                                              \
  "id INTEGER NOT NULL, type TEXT NOT NULL, start_us INTEGER NOT NULL, end_us INTEGER NOT NULL,"   \
  "state INTEGER NOT NULL, bulk INTEGER NOT NULL, near_miss INTEGER NOT NULL, channel TEXT,"       \
  "text TEXT, reasons TEXT, confidence REAL, value REAL, baseline REAL, proposed_type TEXT,"       \
  "proposed_start_us INTEGER NOT NULL, proposed_end_us INTEGER NOT NULL"

#define OUTLINE_COLUMNS                                                                            \
  "proposed_by TEXT, scored_families INTEGER NOT NULL, hypopnea_rule INTEGER NOT NULL,"            \
  "origin_us INTEGER NOT NULL, n_epochs INTEGER NOT NULL, n_minutes INTEGER NOT NULL"

#define OF_STUDY "study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE"
#define OF_SCORING "scoring_id INTEGER NOT NULL REFERENCES scorings ON DELETE CASCADE"
#define OF_EDIT "edit_id INTEGER NOT NULL REFERENCES edits ON DELETE CASCADE"
#define OF_PRACTICE "practice_id INTEGER NOT NULL REFERENCES practices ON DELETE CASCADE"

/* clang-format off */
static const char version_1[] =
  "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);"
  "CREATE TABLE texts (kind TEXT NOT NULL, name TEXT NOT NULL, text TEXT NOT NULL,"
  "  PRIMARY KEY (kind, name));"

  "CREATE TABLE studies (id UNREPEATED SERIAL KEY, path TEXT NOT NULL,"
  "  fingerprint TEXT NOT NULL UNIQUE, layout TEXT NOT NULL, date TEXT NOT NULL,"
  "  start_clock_us INTEGER NOT NULL, duration_us INTEGER NOT NULL, synthetic INTEGER NOT NULL,"
  "  patient_name TEXT NOT NULL, patient_code TEXT NOT NULL, birth_date TEXT NOT NULL,"
  "  sex TEXT NOT NULL, height_cm REAL, weight_kg REAL,"
  "  progress INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 1,"
  "  signed_revision INTEGER NOT NULL DEFAULT 0, reviewer TEXT NOT NULL DEFAULT '',"
  "  position_us INTEGER NOT NULL DEFAULT 0, clinical_id INTEGER, reference_id INTEGER,"
  "  analysis_notes TEXT NOT NULL DEFAULT '', notes TEXT NOT NULL DEFAULT '',"
  "  interpretation TEXT NOT NULL DEFAULT '',"
  "  ahi REAL, tst_min REAL, sleep_efficiency_pct REAL, quality_index REAL);"
  "CREATE INDEX studies_by_start ON studies (date, start_clock_us, layout);"
  "CREATE TABLE study_channels (" OF_STUDY ", channel INTEGER NOT NULL, role TEXT NOT NULL,"
  "  unit TEXT, PRIMARY KEY (study_id, channel)) CLUSTERED;"
  "CREATE TABLE layout_channels (layout TEXT NOT NULL, channel INTEGER NOT NULL,"
  "  role TEXT NOT NULL, unit TEXT, PRIMARY KEY (layout, channel)) CLUSTERED;"

  "CREATE TABLE scorings (id UNREPEATED SERIAL KEY, " OF_STUDY ","
  "  author_kind INTEGER NOT NULL, author TEXT NOT NULL, created_s INTEGER NOT NULL,"
  "  last_event_id INTEGER NOT NULL, " OUTLINE_COLUMNS ");"
  "CREATE INDEX scorings_by_study ON scorings (study_id);"
  "CREATE TABLE epochs (" OF_SCORING ", number INTEGER NOT NULL, " EPOCH_COLUMNS ","
  "  PRIMARY KEY (scoring_id, number)) CLUSTERED;"
  "CREATE TABLE minutes (" OF_SCORING ", number INTEGER NOT NULL, " MINUTE_COLUMNS ","
  "  PRIMARY KEY (scoring_id, number)) CLUSTERED;"
  "CREATE TABLE events (" OF_SCORING ", " EVENT_COLUMNS ","
  "  PRIMARY KEY (scoring_id, id)) CLUSTERED;"

  "CREATE TABLE edits (id SERIAL KEY, " OF_SCORING ", time_s INTEGER NOT NULL,"
  "  who TEXT NOT NULL, action INTEGER NOT NULL, kind INTEGER NOT NULL,"
  "  next_undo_id INTEGER, next_redo_id INTEGER);"
  "CREATE INDEX edits_by_scoring ON edits (scoring_id, id);"
  "CREATE TABLE edit_outlines (" OF_EDIT ", is_new INTEGER NOT NULL, " OUTLINE_COLUMNS ","
  "  PRIMARY KEY (edit_id, is_new)) CLUSTERED;"
  "CREATE TABLE edit_epochs (" OF_EDIT ", number INTEGER NOT NULL, is_new INTEGER NOT NULL,"
  "  " EPOCH_COLUMNS ", PRIMARY KEY (edit_id, number, is_new)) CLUSTERED;"
  "CREATE TABLE edit_minutes (" OF_EDIT ", number INTEGER NOT NULL, is_new INTEGER NOT NULL,"
  "  " MINUTE_COLUMNS ", PRIMARY KEY (edit_id, number, is_new)) CLUSTERED;"
  "CREATE TABLE edit_events (" OF_EDIT ", number INTEGER NOT NULL, is_new INTEGER NOT NULL,"
  "  " EVENT_COLUMNS ", PRIMARY KEY (edit_id, number, is_new)) CLUSTERED;"
  "APPEND ONLY edits WITH scorings (scoring_id);"
  "APPEND ONLY edit_outlines WITH edits (edit_id);"
  "APPEND ONLY edit_epochs WITH edits (edit_id);"
  "APPEND ONLY edit_minutes WITH edits (edit_id);"
  "APPEND ONLY edit_events WITH edits (edit_id);"

  "CREATE TABLE reports (" OF_STUDY ", version INTEGER NOT NULL,"
  "  scoring_id INTEGER NOT NULL UNIQUE, signer TEXT NOT NULL, signed_s INTEGER NOT NULL,"
  "  indices TEXT NOT NULL, pdf BLOB NOT NULL, PRIMARY KEY (study_id, version));"
  "APPEND ONLY reports WITH studies (study_id);"

  "CREATE TABLE practices (id SERIAL KEY, trainee TEXT NOT NULL,"
  "  study_id INTEGER NOT NULL, mode INTEGER NOT NULL,"
  "  started_s INTEGER NOT NULL, finished_s INTEGER NOT NULL, pass_mark_pct REAL NOT NULL,"
  "  reference_scorer TEXT, synthetic INTEGER NOT NULL, scored_families INTEGER NOT NULL,"
  "  hypopnea_rule INTEGER NOT NULL, position INTEGER NOT NULL);"
  "CREATE INDEX practices_by_trainee ON practices (trainee, started_s);"
  "CREATE TABLE practice_questions (" OF_PRACTICE ", number INTEGER NOT NULL,"
  "  start_us INTEGER NOT NULL, end_us INTEGER NOT NULL, expected INTEGER NOT NULL,"
  "  given INTEGER NOT NULL, at_change INTEGER NOT NULL, answered INTEGER NOT NULL,"
  "  spent_ms INTEGER NOT NULL, PRIMARY KEY (practice_id, number)) CLUSTERED;"
  "CREATE TABLE practice_events (" OF_PRACTICE ", by_trainee INTEGER NOT NULL,"
  "  type TEXT NOT NULL, start_us INTEGER NOT NULL, end_us INTEGER NOT NULL, channel TEXT);"
  "CREATE INDEX practice_events_by_practice ON practice_events (practice_id);";

static const char version_2[] =
  "ALTER TABLE events ADD COLUMN hypopnea_kind TEXT;"
  "ALTER TABLE events ADD COLUMN unconfirmed INTEGER NOT NULL DEFAULT 0;"
  "ALTER TABLE edit_events ADD COLUMN hypopnea_kind TEXT;"
  "ALTER TABLE edit_events ADD COLUMN unconfirmed INTEGER NOT NULL DEFAULT 0;"

  "CREATE TABLE changes (id SERIAL KEY, time_s INTEGER NOT NULL, who TEXT NOT NULL,"
  "  action TEXT NOT NULL, study_id INTEGER, subject TEXT);"
  "CREATE INDEX changes_by_study ON changes (study_id, id);"
  "CREATE TABLE change_values (change_id INTEGER NOT NULL REFERENCES changes,"
  "  study_id INTEGER REFERENCES studies ON DELETE CASCADE, field TEXT NOT NULL,"
  "  old_value TEXT NOT NULL, new_value TEXT NOT NULL, PRIMARY KEY (change_id, field));"
  "CREATE INDEX change_values_by_study ON change_values (study_id);"
  "APPEND ONLY change_values WITH studies (study_id);"

  "CREATE TABLE accounts (key TEXT PRIMARY KEY, name TEXT NOT NULL, roles INTEGER NOT NULL,"
  "  password_hash TEXT NOT NULL);"
  "CREATE TABLE wrong_passwords (name TEXT PRIMARY KEY, n_wrong INTEGER NOT NULL,"
  "  time_ms INTEGER NOT NULL);"
  "CREATE TABLE visits (" OF_STUDY ", visitor TEXT NOT NULL, who TEXT NOT NULL,"
  "  seen_s INTEGER NOT NULL, PRIMARY KEY (study_id, visitor));"

  "ALTER TABLE studies ADD COLUMN work_state INTEGER NOT NULL DEFAULT 0;"
  "ALTER TABLE studies ADD COLUMN work_since_s INTEGER NOT NULL DEFAULT 0;"
  "ALTER TABLE studies ADD COLUMN assignee TEXT NOT NULL DEFAULT '';"
  "ALTER TABLE studies ADD COLUMN amendment TEXT NOT NULL DEFAULT '';"
  "ALTER TABLE studies ADD COLUMN study_type TEXT NOT NULL DEFAULT '';"
  "ALTER TABLE studies ADD COLUMN rules TEXT NOT NULL DEFAULT '';"
  "ALTER TABLE studies ADD COLUMN age_years INTEGER NOT NULL DEFAULT -1;"
  "ALTER TABLE studies ADD COLUMN obstructive_ahi REAL;"
  "ALTER TABLE studies ADD COLUMN is_treated INTEGER NOT NULL DEFAULT 0;"
  "ALTER TABLE studies ADD COLUMN inadequacy TEXT NOT NULL DEFAULT '';"
  "UPDATE studies SET inadequacy = 'The index rests on too little time for a severity.'"
  "  WHERE ahi IS NOT NULL AND (tst_min < 120 OR (tst_min IS NULL AND duration_us < 14400000000));"
  "CREATE INDEX studies_by_patient_code ON studies (patient_code);"
  "ALTER TABLE reports ADD COLUMN amendment TEXT NOT NULL DEFAULT '';"
  "CREATE TABLE arrivals (mark TEXT PRIMARY KEY);"
  "CREATE TABLE listings (study_id INTEGER PRIMARY KEY REFERENCES studies ON DELETE CASCADE,"
  "  search_text TEXT NOT NULL, title_key TEXT NOT NULL, code_key TEXT NOT NULL,"
  "  severity INTEGER NOT NULL);"
  "ALTER TABLE studies ADD COLUMN listed_revision INTEGER NOT NULL DEFAULT 0;"
  "CREATE INDEX studies_unlisted ON studies (id) WHERE listed_revision != revision;"
  "CREATE INDEX studies_by_work ON studies (assignee, work_state, work_since_s);"
  "UPDATE studies SET"
  "  work_state = CASE WHEN signed_revision = revision THEN 3 WHEN progress > 0 THEN 1 ELSE 0 END,"
  "  work_since_s = coalesce ((SELECT max (created_s) FROM scorings"
  "    WHERE study_id = studies.id), 0);"

  "ALTER TABLE practices ADD COLUMN discarded INTEGER NOT NULL DEFAULT 0;"
  "ALTER TABLE practices ADD COLUMN match_mark_pct REAL NOT NULL DEFAULT 0;"
  "ALTER TABLE practices ADD COLUMN login TEXT NOT NULL DEFAULT '';"
  "ALTER TABLE practices ADD COLUMN assignment_id INTEGER;"
  "UPDATE practices SET match_mark_pct = 50 WHERE finished_s = 0;"
  "CREATE INDEX practices_under_exam ON practices (study_id) WHERE mode = 3 AND finished_s = 0;"
  "CREATE UNIQUE INDEX practices_by_assignment ON practices (assignment_id, trainee);"
  "CREATE TABLE assignments (id UNREPEATED SERIAL KEY, " OF_STUDY ","
  "  start_us INTEGER NOT NULL, due_date TEXT NOT NULL, assigner TEXT NOT NULL);"

  "APPEND ONLY changes;"
  "CREATE TABLE IF NOT EXISTS model_files (name TEXT PRIMARY KEY, bytes BLOB NOT NULL);"

  "CREATE TABLE referrals (" OF_STUDY ", referrer TEXT NOT NULL, indication TEXT NOT NULL,"
  "  medication TEXT NOT NULL, epworth REAL, bmi REAL, PRIMARY KEY (study_id));"
  "CREATE TABLE pinned_pages (id SERIAL KEY, " OF_STUDY ", upper_start_us INTEGER NOT NULL,"
  "  upper_end_us INTEGER NOT NULL, lower_start_us INTEGER NOT NULL,"
  "  lower_end_us INTEGER NOT NULL, montage TEXT NOT NULL, caption TEXT NOT NULL);"

  "CREATE TABLE study_montages (" OF_STUDY ", montage TEXT NOT NULL, PRIMARY KEY (study_id));"
  "CREATE TABLE study_videos (" OF_STUDY ", number INTEGER NOT NULL, path TEXT NOT NULL,"
  "  offset_us INTEGER NOT NULL, PRIMARY KEY (study_id, number));"
  "CREATE TABLE seen_spans (" OF_STUDY ", pass INTEGER NOT NULL, start_us INTEGER NOT NULL,"
  "  end_us INTEGER NOT NULL, who TEXT NOT NULL, time_s INTEGER NOT NULL);"
  "CREATE INDEX seen_spans_by_study ON seen_spans (study_id);";
/* clang-format on */

const char *const somno_library_migrations[] = { version_1, version_2, NULL };

int
somno_schema_read_version (SomnoDatabase *database, const char *name, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_database_begin (database, SOMNO_READING);
  g_autofree char *shown = g_filename_display_name (name);
  int version = somno_sql_get_version (transaction);

  if (!somno_transaction_end (transaction, error))
    return -1;
  if (version < (int) G_N_ELEMENTS (somno_library_migrations))
    return version;

  g_set_error (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_TOO_NEW,
               _ ("The library “%s” was written by a newer version of Somnoscore. It has been "
                  "left as it is; update Somnoscore to open it."),
               shown);
  return -1;
}

gboolean
somno_schema_migrate (SomnoDatabase *database, const char *const *migrations, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_database_begin (database, SOMNO_WRITING);
  int latest = (int) g_strv_length ((char **) migrations);

  /* Another process may have got there first. */
  for (int version = somno_sql_get_version (transaction); version >= 0 && version < latest;
       version++)
    {
      somno_sql_run_script (transaction, migrations[version]);
      somno_sql_set_version (transaction, version + 1);
    }

  return somno_transaction_end (transaction, error);
}
