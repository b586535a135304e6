#include "core/library/somno-study-protocol.h"

#include <glib/gi18n.h>

#include "core/library/somno-changes.h"
#include "core/library/somno-study-private.h"

#define MOST_BEFORE_TITRATION 5

static gboolean
check_rules (const SomnoStudy *study, const SomnoProtocolChoices *choices, GError **error)
{
  SomnoStudy changed = *study;
  SomnoProtocol protocol;

  changed.choices = *choices;
  protocol = somno_study_get_protocol (&changed, NULL, NULL);
  if (choices->rules == study->choices.rules || choices->rules == SOMNO_RULES_BY_AGE
      || choices->rules == protocol.rules)
    return TRUE;

  g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_FAILED,
                       _ ("The rules can be chosen only from 13 to 17 years of age."));
  return FALSE;
}

static char *
format_age (const SomnoProtocolChoices *choices)
{
  return choices->has_age ? g_strdup_printf ("%d", choices->age_years) : NULL;
}

static void
log_choices (SomnoTransaction *transaction, const SomnoProtocolChoices *before,
             const SomnoProtocolChoices *after)
{
  g_autofree char *age_before = format_age (before);
  g_autofree char *age_after = format_age (after);

  somno_transaction_log_value (transaction, "study_type",
                               before->type != NULL ? before->type->name : NULL,
                               after->type != NULL ? after->type->name : NULL);
  somno_transaction_log_value (transaction, "rules", somno_rules_to_string (before->rules),
                               somno_rules_to_string (after->rules));
  somno_transaction_log_value (transaction, "age_years", age_before, age_after);
}

gboolean
somno_library_set_choices (SomnoLibrary *self, SomnoActor actor, SomnoStoredScoring *clinical,
                           const SomnoProtocolChoices *choices, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (self, clinical->study_id, error);
  g_autoptr (SomnoTransaction) transaction = NULL;
  const char *type = choices->type != NULL ? choices->type->name : "";
  const char *rules = somno_rules_to_string (choices->rules) ?: "";

  if (study == NULL || !check_rules (study, choices, error)
      || !somno_library_refresh (self, clinical, NULL, error))
    return FALSE;

  transaction = somno_transaction_begin (self, SOMNO_WRITING);
  if (somno_sql_run (transaction,
                     "UPDATE studies SET study_type = ?2, rules = ?3, age_years = ?4"
                     " WHERE id = ?1 AND (study_type != ?2 OR rules != ?3 OR age_years != ?4)",
                     "lssi", study->id, type, rules,
                     choices->has_age ? choices->age_years : SOMNO_AGE_UNKNOWN))
    {
      somno_transaction_log (transaction, actor, "set-protocol", study->id, NULL);
      log_choices (transaction, &study->choices, choices);
      somno_study_follow_scoring (transaction, study->id, clinical->recording, clinical->id,
                                  clinical->scoring, NULL);
    }
  return somno_transaction_end (transaction, error);
}

static void
free_related (gpointer data)
{
  SomnoRelatedStudy *related = data;

  somno_study_free (related->study);
  somno_scoring_free (related->scoring);
  g_free (related);
}

static gboolean
find_start (const char *day, SomnoTime clock, SomnoTime *start)
{
  GDate date = { 0 };

  if (clock == SOMNO_CLOCK_UNKNOWN || !somno_study_parse_date (day, &date))
    return FALSE;

  *start = g_date_get_julian (&date) * SOMNO_DAY + clock;
  return TRUE;
}

typedef struct
{
  gint64 id;
  SomnoTime offset;
} Candidate;

/* The latest first. */
static GArray *
list_candidates (SomnoLibrary *self, const SomnoStudy *study, SomnoSpan offsets, guint most,
                 GError **error)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_autoptr (SomnoRows) rows = somno_sql_query (
      transaction,
      "SELECT id, date, start_clock_us FROM studies WHERE id != ?1 AND clinical_id IS NOT NULL"
      " AND patient_code = ?2 AND birth_date = ?4 AND synthetic = ?5"
      " AND (?2 != '' OR (patient_name = ?3 AND ?3 != '' AND ?4 != ''))"
      " ORDER BY date DESC, start_clock_us DESC",
      "lsssi", study->id, study->patient.code, study->patient.name, study->patient.birth_date,
      study->synthetic);
  SomnoTime own_start = 0;
  gboolean is_dated = find_start (study->date, study->start_clock, &own_start);

  while (somno_rows_next (rows))
    {
      Candidate candidate = { somno_rows_int (rows) };
      const char *day = somno_rows_text (rows);
      SomnoTime start;

      if (!is_dated || !find_start (day ?: "", somno_rows_int (rows), &start))
        continue;

      candidate.offset = start - own_start;
      if (somno_span_contains (offsets, candidate.offset) && candidates->len < most)
        g_array_append_val (candidates, candidate);
    }

  return somno_transaction_end (transaction, error) ? g_steal_pointer (&candidates) : NULL;
}

GPtrArray *
somno_library_find_related (SomnoLibrary *self, const SomnoStudy *study, const SomnoStudyType *type,
                            GError **error)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (free_related);
  g_autoptr (GArray) candidates = NULL;

  if (type->trials != NULL)
    candidates =
        list_candidates (self, study, (SomnoSpan){ -SOMNO_DAY, SOMNO_DAY }, G_MAXUINT, error);
  else if (type->treats && type->divide == NULL)
    candidates =
        list_candidates (self, study, (SomnoSpan){ G_MININT64, 0 }, MOST_BEFORE_TITRATION, error);
  else
    return g_steal_pointer (&found);

  for (guint i = 0; candidates != NULL && i < candidates->len; i++)
    {
      Candidate candidate = g_array_index (candidates, Candidate, candidates->len - 1 - i);
      g_autoptr (SomnoStudy) other = somno_library_get_study (self, candidate.id, error);
      g_autoptr (SomnoStoredScoring) stored =
          other != NULL ? somno_library_load_scoring (self, other->clinical_id, NULL, error) : NULL;
      SomnoRelatedStudy *related;

      if (stored == NULL)
        return NULL;

      related = g_new (SomnoRelatedStudy, 1);
      related->scoring = somno_scoring_copy (stored->scoring);
      related->protocol = somno_study_get_protocol (other, NULL, related->scoring);
      related->offset = candidate.offset;
      related->study = g_steal_pointer (&other);
      g_ptr_array_add (found, related);
    }

  return candidates != NULL ? g_steal_pointer (&found) : NULL;
}

SomnoDaytimeTest *
somno_related_compute_daytime (const GPtrArray *related, const SomnoProtocol *protocol,
                               const SomnoScoring *scoring)
{
  SomnoDaytimeTest *test = somno_daytime_test_new (protocol, scoring);

  for (guint i = 0; related != NULL && i < related->len; i++)
    {
      const SomnoRelatedStudy *other = related->pdata[i];

      somno_daytime_test_join (test, &other->protocol, other->scoring, other->offset,
                               other->study->choices.type != NULL, other->study->ahi);
    }

  return test;
}

double
somno_related_get_baseline (const GPtrArray *related, const SomnoStudy **study)
{
  for (guint i = related != NULL ? related->len : 0; i-- > 0;)
    {
      const SomnoRelatedStudy *other = related->pdata[i];
      gboolean is_untreated = !other->protocol.type->treats || other->protocol.headline > 0;

      if (!is_untreated || other->protocol.type->trials != NULL || isnan (other->study->ahi))
        continue;
      if (study != NULL)
        *study = other->study;
      return other->study->ahi;
    }

  return NAN;
}
