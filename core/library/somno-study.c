/* A study's row: reading it, and changing what a person enters. */

#include "core/library/somno-study-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-csv.h"
#include "core/base/somno-parse.h"
#include "core/indices/somno-indices.h"
#include "core/library/somno-blinding-private.h"
#include "core/library/somno-roots.h"
#include "core/scoring/somno-review.h"

/* A night staged by hand is not finished while more of it than this has no stage. */
#define MOST_UNSTAGED_SHARE 0.1

#define SELECT_STUDIES                                                                                          \
  "SELECT id, revision, path, fingerprint, date, start_clock_us, duration_us, synthetic,"                       \
  " patient_name, patient_code, birth_date, sex, height_cm, weight_kg,"                                         \
  " work_state, work_since_s, assignee, amendment, progress, reviewer, position_us, clinical_id, reference_id," \
  " analysis_notes, notes, interpretation, ahi, tst_min, sleep_efficiency_pct, quality_index,"                  \
  " obstructive_ahi, is_treated, inadequacy, study_type, rules, age_years"                                      \
  " FROM studies "

/* The nights that a trainee may see. */
#define IS_FOR_PRACTICE "(synthetic != 0 OR reference_id IS NOT NULL)"

const char *
somno_study_status_to_string (SomnoStudyStatus status)
{
  static const char *const names[SOMNO_N_STUDY_STATUSES] = { "new", "in_review", "scored",
                                                             "signed" };

  return names[status];
}

void
somno_study_free (SomnoStudy *self)
{
  g_free (self->path);
  g_free (self->fingerprint);
  g_free (self->date);
  g_free (self->patient.name);
  g_free (self->patient.code);
  g_free (self->patient.birth_date);
  g_free (self->patient.sex);
  g_free (self->reviewer);
  g_free (self->assignee);
  g_free (self->amendment);
  g_free (self->visitors);
  g_free (self->inadequacy);
  g_free (self->analysis_notes);
  g_free (self->notes);
  g_free (self->interpretation);
  g_free (self);
}

char *
somno_study_get_title (const SomnoStudy *self)
{
  if (*self->patient.name != '\0')
    return g_strdup (self->patient.name);
  if (*self->patient.code != '\0')
    return g_strdup (self->patient.code);
  return g_filename_display_basename (self->path);
}

gboolean
somno_study_parse_date (const char *text, GDate *date)
{
  g_auto (GStrv) parts = g_strsplit (text, "-", -1);
  gint64 year, month, day;

  return g_strv_length (parts) == 3 && somno_parse_integer (parts[0], 1000, 9999, &year)
         && somno_parse_integer (parts[1], 1, 12, &month)
         && somno_parse_integer (parts[2], 1, 31, &day)
         && somno_parse_date ((int) day, (int) month, (int) year, date);
}

int
somno_study_get_age (const SomnoStudy *self)
{
  GDate birth = { 0 };
  GDate night = { 0 };

  if (self->choices.has_age)
    return self->choices.age_years;
  if (!somno_study_parse_date (self->patient.birth_date, &birth)
      || !somno_study_parse_date (self->date, &night))
    return SOMNO_AGE_UNKNOWN;

  return somno_age_on (&birth, &night);
}

SomnoProtocolChoices
somno_study_get_choices (const SomnoStudy *self)
{
  return (SomnoProtocolChoices){ self->choices.type, TRUE, somno_study_get_age (self),
                                 self->choices.rules };
}

SomnoProtocol
somno_study_get_protocol (const SomnoStudy *self, SomnoRecording *recording,
                          const SomnoScoring *scoring)
{
  SomnoProtocolChoices choices = somno_study_get_choices (self);

  return somno_protocol_infer (recording, scoring, &choices);
}

double
somno_study_get_figure (const SomnoStudy *self, const char *key)
{
  const struct
  {
    const char *key;
    double value;
  } kept[] = {
    { "ahi", self->ahi },
    { "tst_min", self->tst_min },
    { "sleep_efficiency_pct", self->sleep_efficiency_pct },
    { "quality_index", self->quality_index },
  };

  for (guint i = 0; i < G_N_ELEMENTS (kept); i++)
    if (g_str_equal (kept[i].key, key))
      return kept[i].value;

  g_return_val_if_reached (NAN);
}

static char *
dup_text (SomnoRows *rows)
{
  return g_strdup (somno_rows_text (rows) ?: "");
}

static SomnoStudy *
read_study (SomnoRows *rows)
{
  SomnoStudy *study = g_new0 (SomnoStudy, 1);

  study->id = somno_rows_int (rows);
  study->revision = somno_rows_int (rows);
  study->path = somno_roots_resolve (somno_rows_text (rows) ?: "");
  study->fingerprint = dup_text (rows);
  study->date = dup_text (rows);
  study->start_clock = somno_rows_int (rows);
  study->duration = somno_rows_int (rows);
  study->synthetic = somno_rows_int (rows) != 0;
  study->patient.name = dup_text (rows);
  study->patient.code = dup_text (rows);
  study->patient.birth_date = dup_text (rows);
  study->patient.sex = dup_text (rows);
  study->patient.height_cm = somno_rows_real (rows);
  study->patient.weight_kg = somno_rows_real (rows);
  study->work_state = somno_rows_ranged (rows, 0, SOMNO_N_WORK_STATES - 1);
  study->work_since_s = somno_rows_int (rows);
  study->assignee = dup_text (rows);
  study->amendment = dup_text (rows);
  study->visitors = g_strdup ("");
  study->status = somno_rows_ranged (rows, SOMNO_STUDY_NEW, SOMNO_STUDY_SCORED);
  if (study->work_state >= SOMNO_WORK_SIGNED)
    study->status = SOMNO_STUDY_SIGNED;
  study->reviewer = dup_text (rows);
  study->position = somno_rows_int (rows);
  study->clinical_id = somno_rows_int (rows);
  study->reference_id = somno_rows_int (rows);
  study->analysis_notes = dup_text (rows);
  study->notes = dup_text (rows);
  study->interpretation = dup_text (rows);
  study->ahi = somno_rows_real (rows);
  study->tst_min = somno_rows_real (rows);
  study->sleep_efficiency_pct = somno_rows_real (rows);
  study->quality_index = somno_rows_real (rows);
  study->obstructive_ahi = somno_rows_real (rows);
  study->is_treated = somno_rows_int (rows) != 0;
  study->inadequacy = dup_text (rows);
  study->choices.type = somno_study_type_find (somno_rows_text (rows));
  study->choices.rules = somno_rules_from_string (somno_rows_text (rows));
  study->choices.age_years = (int) somno_rows_int (rows);
  study->choices.has_age = study->choices.age_years >= 0;
  return study;
}

static void
withhold_patient (SomnoStudy *study)
{
  char *const texts[] = { study->patient.name, study->patient.code,   study->patient.birth_date,
                          study->notes,        study->interpretation, study->amendment };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    *texts[i] = '\0';
}

static void
withhold_findings (SomnoTransaction *transaction, SomnoStudy *study)
{
  if (!somno_transaction_is_blind (transaction, study->id))
    return;

  study->ahi = study->obstructive_ahi = study->tst_min = NAN;
  study->sleep_efficiency_pct = study->quality_index = NAN;
  *study->notes = *study->interpretation = *study->amendment = '\0';
  *study->analysis_notes = *study->inadequacy = '\0';
}

static void
read_visitors (SomnoLibrary *self, SomnoTransaction *transaction, SomnoStudy *study)
{
  GString *names = g_string_new (NULL);
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT DISTINCT who FROM visits WHERE study_id = ? AND visitor != ? AND seen_s >= ?"
      " ORDER BY who",
      "lsl", study->id, somno_library_get_token (self),
      g_get_real_time () / G_USEC_PER_SEC - SOMNO_VISIT_OVER_S);

  while (somno_rows_next (rows))
    g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", somno_rows_text (rows));
  g_free (study->visitors);
  study->visitors = g_string_free (names, FALSE);
}

void
somno_study_require (SomnoTransaction *transaction, gint64 study_id)
{
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction, "SELECT " IS_FOR_PRACTICE " FROM studies WHERE id = ?", "l", study_id);

  if (!somno_rows_next (rows))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                            _ ("The study is not in the library."));
  else if (!somno_rows_int (rows))
    somno_transaction_require (transaction, SOMNO_RIGHT_READ);
}

SomnoStudy *
somno_library_get_study (SomnoLibrary *self, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, SELECT_STUDIES "WHERE id = ?", "l", study_id);
  g_autoptr (SomnoStudy) study = somno_rows_next (rows) ? read_study (rows) : NULL;

  if (study != NULL && somno_transaction_may (transaction, SOMNO_RIGHT_READ))
    read_visitors (self, transaction, study);
  else
    {
      somno_study_require (transaction, study_id);
      if (study != NULL)
        withhold_patient (study);
    }

  if (study != NULL)
    withhold_findings (transaction, study);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&study) : NULL;
}

GPtrArray *
somno_studies_read (SomnoTransaction *transaction, const char *condition)
{
  g_autofree char *sql =
      g_strconcat (SELECT_STUDIES "WHERE ", condition, " ORDER BY id DESC", NULL);
  g_autoptr (SomnoRows) rows = somno_sql_query (transaction, sql, "");
  GPtrArray *studies = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_study_free);

  while (somno_rows_next (rows))
    g_ptr_array_add (studies, read_study (rows));
  return studies;
}

GPtrArray *
somno_library_list_studies (SomnoLibrary *self, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  gboolean may_read = somno_transaction_may (transaction, SOMNO_RIGHT_READ);
  g_autoptr (GPtrArray) studies =
      somno_studies_read (transaction, may_read ? "id > 0" : IS_FOR_PRACTICE);
  gboolean has_exam = somno_transaction_is_blind (transaction, 0);

  for (guint i = 0; has_exam && i < studies->len; i++)
    withhold_findings (transaction, studies->pdata[i]);
  for (guint i = 0; !may_read && i < studies->len; i++)
    withhold_patient (studies->pdata[i]);
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&studies) : NULL;
}

gboolean
somno_library_remove_study (SomnoLibrary *self, SomnoActor actor, gint64 study_id, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_study_require (transaction, study_id);
  somno_transaction_log (transaction, actor, "remove-study", study_id, NULL);
  if (somno_sql_get (transaction, "SELECT 1 FROM reports WHERE study_id = ?", "l", study_id))
    somno_transaction_fail (transaction, SOMNO_LIBRARY_ERROR_LOCKED,
                            _ ("A study with a signed report cannot be removed."));
  somno_sql_run (transaction, "DELETE FROM studies WHERE id = ?", "l", study_id);
  return somno_transaction_end (transaction, error);
}

static void
log_measure (SomnoTransaction *transaction, const char *field, double old_value, double new_value)
{
  g_autoptr (GString) old_text = g_string_new (NULL);
  g_autoptr (GString) new_text = g_string_new (NULL);

  somno_csv_append_number (old_text, old_value);
  somno_csv_append_number (new_text, new_value);
  somno_transaction_log_value (transaction, field, old_text->str, new_text->str);
}

static void
log_patient (SomnoTransaction *transaction, const SomnoPatient *before, const SomnoPatient *after)
{
  somno_transaction_log_value (transaction, "patient_name", before->name, after->name);
  somno_transaction_log_value (transaction, "patient_code", before->code, after->code);
  somno_transaction_log_value (transaction, "birth_date", before->birth_date, after->birth_date);
  somno_transaction_log_value (transaction, "sex", before->sex, after->sex);
  log_measure (transaction, "height_cm", before->height_cm, after->height_cm);
  log_measure (transaction, "weight_kg", before->weight_kg, after->weight_kg);
}

gboolean
somno_library_set_patient (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                           const SomnoPatient *patient, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoStudy) before = somno_library_get_study (self, study_id, NULL);

  if (somno_sql_run (transaction,
                     "UPDATE studies SET (patient_name, patient_code, birth_date, sex, height_cm,"
                     " weight_kg, revision) = (?2, ?3, ?4, ?5, ?6, ?7, revision + 1) WHERE id = ?1"
                     " AND (patient_name, patient_code, birth_date, sex, height_cm, weight_kg)"
                     " IS DISTINCT FROM (?2, ?3, ?4, ?5, ?6, ?7)",
                     "lssssdd", study_id, patient->name ?: "", patient->code ?: "",
                     patient->birth_date ?: "", patient->sex ?: "", patient->height_cm,
                     patient->weight_kg))
    {
      somno_transaction_log (transaction, actor, "set-patient", study_id, NULL);
      log_patient (transaction, &before->patient, patient);
    }
  return somno_transaction_end (transaction, error);
}

gboolean
somno_library_set_study_text (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                              SomnoStudyText which, const char *text, GError **error)
{
#define SET_TEXT(column)                                                                           \
  {                                                                                                \
#column, offsetof(SomnoStudy, column),                                                         \
        "UPDATE studies SET " #column " = ?2, revision = revision + 1"                             \
        " WHERE id = ?1 AND " #column " != ?2"                                                     \
  }
  static const struct
  {
    const char *column;
    gsize offset;
    const char *statement;
  } texts[] = {
    [SOMNO_STUDY_TEXT_ANALYSIS_NOTES] = SET_TEXT (analysis_notes),
    [SOMNO_STUDY_TEXT_NOTES] = SET_TEXT (notes),
    [SOMNO_STUDY_TEXT_INTERPRETATION] = SET_TEXT (interpretation),
  };
#undef SET_TEXT
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (SomnoStudy) before = somno_library_get_study (self, study_id, NULL);

  if (which == SOMNO_STUDY_TEXT_INTERPRETATION)
    somno_transaction_require (transaction, SOMNO_RIGHT_SIGN);
  if (somno_sql_run (transaction, texts[which].statement, "ls", study_id, text ?: ""))
    {
      somno_transaction_log (transaction, actor, "set-study-text", study_id, texts[which].column);
      somno_transaction_log_value (transaction, texts[which].column,
                                   G_STRUCT_MEMBER (char *, before, texts[which].offset), text);
    }
  return somno_transaction_end (transaction, error);
}

void
somno_study_move (SomnoTransaction *transaction, const SomnoStudy *study, SomnoWorkState state)
{
  somno_sql_run (transaction,
                 "UPDATE studies SET work_state = ?2, work_since_s = ?3"
                 " WHERE id = ?1 AND work_state != ?2",
                 "lil", study->id, state, g_get_real_time () / G_USEC_PER_SEC);
  somno_transaction_log_value (transaction, "work_state",
                               somno_work_state_to_string (study->work_state),
                               somno_work_state_to_string (state));
}

gboolean
somno_library_set_position (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                            SomnoTime position, GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);

  somno_sql_run (transaction, "UPDATE studies SET position_us = ? WHERE id = ?", "ll", position,
                 study_id);
  return somno_transaction_end (transaction, error);
}

static gboolean
is_finished (const SomnoScoring *scoring, const SomnoProtocol *protocol)
{
  SomnoReviewTally epochs =
      protocol->type->uses_stages ? somno_review_tally_epochs (scoring) : (SomnoReviewTally){ 0 };
  gboolean has_breathing = (scoring->scored_families & SOMNO_FAMILY_BREATHING) != 0;

  if (epochs.n_undecided + somno_review_tally_events (scoring).n_undecided > 0)
    return FALSE;
  if (epochs.n_total > 0)
    return scoring->proposed_by != NULL || scoring->author_kind == SOMNO_AUTHOR_IMPORT
           || epochs.n_total >= (1 - MOST_UNSTAGED_SHARE) * scoring->epochs->len;

  /* The minutes matter only where they are all that a study has. */
  for (guint i = 0; !has_breathing && i < scoring->minutes->len; i++)
    if (somno_scoring_get_minute (scoring, i)->apnea >= 0
        && somno_scoring_get_minute (scoring, i)->state == SOMNO_LABEL_PROPOSED)
      return FALSE;

  return has_breathing || scoring->minutes->len > 0;
}

SomnoProtocol
somno_study_read_protocol (SomnoTransaction *transaction, gint64 study_id,
                           SomnoRecording *recording, const SomnoScoring *scoring)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, SELECT_STUDIES "WHERE id = ?", "l", study_id);
  g_autoptr (SomnoStudy) study = somno_rows_next (rows) ? read_study (rows) : NULL;

  return study != NULL ? somno_study_get_protocol (study, recording, scoring)
                       : somno_protocol_infer (recording, scoring, NULL);
}

/* The analysis marks where sensors were lost, but labels from a file or a person do not. Without a
 * readable recording, and while it grows, those marks are all there is to go by. */
static SomnoSensors *
measure_sensors (SomnoRecording *recording, const SomnoScoring *scoring)
{
  if (recording == NULL || somno_recording_is_growing (recording) || scoring->scored_families == 0)
    return NULL;

  return somno_sensors_measure (recording, NULL, NULL);
}

void
somno_study_follow_scoring (SomnoTransaction *transaction, gint64 study_id,
                            SomnoRecording *recording, gint64 scoring_id,
                            const SomnoScoring *scoring, const char *reviewer)
{
  g_autoptr (SomnoSensors) sensors = measure_sensors (recording, scoring);
  SomnoProtocol protocol = somno_study_read_protocol (transaction, study_id, recording, scoring);
  SomnoNightIndices indices = somno_indices_compute_night (&protocol, scoring, recording,
                                                           &(SomnoTrends){ .sensors = sensors });
  const SomnoIndices *night = &indices.periods[0];

  somno_sql_run (
      transaction,
      "UPDATE studies SET revision = revision + 1, reviewer = coalesce (?3, reviewer),"
      " progress = CASE WHEN coalesce (?3, reviewer) = '' AND ?4 = 0 THEN ?5 ELSE ?6 END,"
      " ahi = ?7, tst_min = ?8, sleep_efficiency_pct = ?9, quality_index = ?10,"
      " obstructive_ahi = ?11, inadequacy = ?12, is_treated = ?13"
      " WHERE id = ?1 AND clinical_id = ?2",
      "llsiiidddddsi", study_id, scoring_id, reviewer,
      somno_review_tally_epochs (scoring).n_one_by_one > 0, SOMNO_STUDY_NEW,
      is_finished (scoring, &protocol) ? SOMNO_STUDY_SCORED : SOMNO_STUDY_IN_REVIEW,
      indices.periods[protocol.headline].all.ahi, night->tst_min, night->sleep_efficiency_pct,
      night->quality_index, indices.periods[protocol.headline].obstructive_ahi,
      somno_adequacy_get_inadequacy (&indices.adequacy) ?: "",
      protocol.type->treats && protocol.type->parts_title == NULL);
}
