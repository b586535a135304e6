/* What SQL cannot work out (text without accents, the grade) is kept in `listings`, as of a study's
 * `listed_revision`. No edit pays for that: the few studies that have changed since are judged here
 * instead, and the table is brought up to date when they have become many. */

#include "core/library/somno-listing.h"

#include <string.h>

#include "core/indices/somno-indices-private.h"
#include "core/library/somno-search.h"
#include "core/library/somno-study-private.h"

#define MOST_UNLISTED 200

/* Words beyond these are looked for here. */
#define N_WORDS_IN_SQL 4

/* So that "Night 2" comes before "Night 10". */
#define DIGITS_IN_KEY 12

#define IS_UNLISTED "listed_revision != revision"

/* Others get their turn to write between these. */
#define BATCH_SIZE 1000
#define IS_IN_BATCH                                                                                \
  "id IN (SELECT id FROM studies WHERE " IS_UNLISTED                                               \
  " ORDER BY id LIMIT " G_STRINGIFY (BATCH_SIZE) ")"

#define IS_MINE "assignee = ?1 AND work_state < 3"
#define IS_ANYONES "CAST (?1 AS TEXT) IS NOT NULL"
G_STATIC_ASSERT (SOMNO_WORK_SIGNED == 3 && SOMNO_WORK_SENT == 4);

static const char *const sort_keys[] = {
  [SOMNO_ORDER_MINE_FIRST] = ("CASE WHEN " IS_MINE " THEN -work_since_s END"),
  [SOMNO_ORDER_ADDED] = "id",
  [SOMNO_ORDER_PATIENT] = "title_key",
  [SOMNO_ORDER_CODE] = "code_key",
  [SOMNO_ORDER_DATE] = "date",
  [SOMNO_ORDER_STATE] = "work_state",
  [SOMNO_ORDER_WAITING] = "CASE WHEN work_state < 4 AND work_since_s > 0 THEN -work_since_s END",
  [SOMNO_ORDER_ASSIGNEE] = "lower (assignee)",
  [SOMNO_ORDER_REVIEWER] = "lower (reviewer)",
  [SOMNO_ORDER_AHI] = "ahi",
  [SOMNO_ORDER_EFFICIENCY] = "sleep_efficiency_pct",
  [SOMNO_ORDER_QUALITY] = "quality_index",
};

SomnoSeverity
somno_study_get_severity (const SomnoStudy *self)
{
  SomnoProtocol protocol = somno_study_get_protocol (self, NULL, NULL);
  SomnoIndices indices = { .all.ahi = self->ahi, .obstructive_ahi = self->obstructive_ahi };

  return *self->inadequacy != '\0' || self->is_treated
             ? SOMNO_SEVERITY_NOT_APPLICABLE
             : somno_indices_grade (&indices, &protocol, 0);
}

double
somno_study_get_waiting_s (const SomnoStudy *self)
{
  gint64 waiting_s = g_get_real_time () / G_USEC_PER_SEC - self->work_since_s;

  return self->work_state == SOMNO_WORK_SENT || self->work_since_s == 0
             ? NAN
             : (double) MAX (waiting_s, 0);
}

void
somno_listing_free (SomnoListing *self)
{
  g_ptr_array_unref (self->studies);
  g_free (self);
}

static char *
make_key (const char *text)
{
  g_autofree char *folded = somno_search_fold (text);
  GString *key = g_string_new (NULL);

  for (const char *next = folded; *next != '\0';)
    {
      gsize n_digits = strspn (next, "0123456789");

      for (gsize i = n_digits; i > 0 && i < DIGITS_IN_KEY; i++)
        g_string_append_c (key, '0');
      g_string_append_len (key, next, (gssize) MAX (n_digits, 1));
      next += MAX (n_digits, 1);
    }

  return g_string_free (key, FALSE);
}

/* Returns: whether there may be more. A library that cannot be written is listed all the same, only
 * more slowly. */
static gboolean
catch_up (SomnoLibrary *self)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_WRITING);
  g_autoptr (GPtrArray) studies = somno_studies_read (transaction, IS_IN_BATCH);

  for (guint i = 0; i < studies->len; i++)
    {
      const SomnoStudy *study = studies->pdata[i];
      g_autofree char *text = somno_study_get_search_text (study);
      g_autofree char *title = somno_study_get_title (study);
      g_autofree char *title_key = make_key (title);
      g_autofree char *code_key = make_key (study->patient.code);

      somno_sql_run (transaction,
                     "INSERT INTO listings VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (study_id) DO"
                     " UPDATE SET search_text = ?2, title_key = ?3, code_key = ?4, severity = ?5",
                     "lsssi", study->id, text, title_key, code_key,
                     somno_study_get_severity (study));
    }

  somno_sql_run (transaction, "UPDATE studies SET listed_revision = revision WHERE " IS_IN_BATCH,
                 "");
  return somno_transaction_end (transaction, NULL) && studies->len == BATCH_SIZE;
}

static gint64
count_unlisted (SomnoLibrary *self)
{
  g_autoptr (SomnoTransaction) transaction = somno_transaction_begin (self, SOMNO_READING);

  return somno_sql_get (transaction, "SELECT count (*) FROM studies WHERE " IS_UNLISTED, "");
}

static gboolean
matches (const SomnoStudy *study, GStrv words, SomnoSeverity severity)
{
  g_autofree char *text = somno_study_get_search_text (study);

  return somno_search_matches (words, text)
         && (severity == SOMNO_SEVERITY_NOT_APPLICABLE
             || somno_study_get_severity (study) == severity);
}

/* Returns: (transfer full) (nullable): SQL for the ids of the listed studies that match, and of the
 * others that do; %NULL when all do */
static char *
select_matches (SomnoTransaction *transaction, GStrv words, SomnoSeverity severity)
{
  g_autoptr (GPtrArray) unlisted = NULL;
  GString *sql;

  if (*words == NULL && severity == SOMNO_SEVERITY_NOT_APPLICABLE)
    return NULL;

  unlisted = somno_studies_read (transaction, IS_UNLISTED);
  sql = g_string_new ("(SELECT study_id FROM listings WHERE study_id NOT IN (0");
  for (guint i = 0; i < unlisted->len; i++)
    g_string_append_printf (sql, ",%" G_GINT64_FORMAT, ((SomnoStudy *) unlisted->pdata[i])->id);
  g_string_append (sql, ")");

  for (guint i = 0; i < MIN (g_strv_length (words), N_WORDS_IN_SQL); i++)
    g_string_append_printf (sql, " AND search_text LIKE ?%u ESCAPE '!'", i + 2);
  if (severity != SOMNO_SEVERITY_NOT_APPLICABLE)
    g_string_append_printf (sql, " AND severity = %d", severity);

  g_string_append (sql, " UNION ALL SELECT id FROM studies WHERE id IN (0");
  for (guint i = 0; i < unlisted->len; i++)
    if (matches (unlisted->pdata[i], words, severity))
      g_string_append_printf (sql, ",%" G_GINT64_FORMAT, ((SomnoStudy *) unlisted->pdata[i])->id);
  return g_string_free (g_string_append (sql, "))"), FALSE);
}

/* Only numbers of our own are written into it. ?1 is the user, and the words follow. */
static char *
make_condition (const SomnoStudyQuery *query, const char *matching)
{
  GString *sql = g_string_new (query->only_mine ? "assignee = ?1" : IS_ANYONES);

  if (query->states != 0)
    {
      g_string_append (sql, " AND work_state IN (-1");
      for (guint state = 0; state < SOMNO_N_WORK_STATES; state++)
        if (query->states & (1u << state))
          g_string_append_printf (sql, ",%u", state);
      g_string_append (sql, ")");
    }
  if (matching != NULL)
    g_string_append_printf (sql, " AND id IN %s", matching);
  return g_string_free (sql, FALSE);
}

static char *
make_pattern (const char *word)
{
  GString *pattern = g_string_new ("%");

  for (const char *c = word; *c != '\0'; c++)
    g_string_append_printf (pattern, strchr ("%_!", *c) != NULL ? "!%c" : "%c", *c);
  return g_string_free (g_string_append_c (pattern, '%'), FALSE);
}

static SomnoRows *
run (SomnoTransaction *transaction, const char *sql, const char *who, GPtrArray *patterns)
{
  const char *texts[N_WORDS_IN_SQL] = { NULL };
  char types[N_WORDS_IN_SQL + 2] = "s";

  for (guint i = 0; i < patterns->len; i++)
    {
      texts[i] = patterns->pdata[i];
      types[i + 1] = 's';
    }

  return somno_sql_query (transaction, sql, types, who, texts[0], texts[1], texts[2], texts[3]);
}

static gboolean
sorts_by_listing (const SomnoStudyQuery *query)
{
  return query->order == SOMNO_ORDER_PATIENT || query->order == SOMNO_ORDER_CODE;
}

/* What does not apply sorts below every number. */
static char *
make_select (const SomnoStudyQuery *query, const char *condition, guint limit)
{
  gboolean is_descending = query->is_descending || query->order == SOMNO_ORDER_MINE_FIRST;

  return g_strdup_printf ("SELECT id FROM studies %s WHERE %s ORDER BY %s %s, id DESC LIMIT %u",
                          sorts_by_listing (query) ? "LEFT JOIN listings ON study_id = id" : "",
                          condition, sort_keys[query->order],
                          is_descending ? "DESC NULLS LAST" : "ASC NULLS FIRST", limit ?: G_MAXINT);
}

static void
fill (SomnoListing *listing, SomnoLibrary *self, SomnoTransaction *transaction, const char *who,
      const SomnoStudyQuery *query)
{
  g_auto (GStrv) words = somno_search_split (query->words ?: "");
  gboolean has_more_words = g_strv_length (words) > N_WORDS_IN_SQL;
  g_autoptr (GPtrArray) patterns = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *matching = select_matches (transaction, words, query->severity);
  g_autofree char *condition = make_condition (query, matching);
  g_autofree char *select = make_select (query, condition, has_more_words ? 0 : query->limit);
  g_autofree char *count =
      matching != NULL && query->states == 0 && !query->only_mine
          ? g_strconcat ("SELECT count (*) FROM ", matching, " AS matching WHERE " IS_ANYONES, NULL)
          : g_strconcat ("SELECT count (*) FROM studies WHERE ", condition, NULL);
  g_autoptr (SomnoRows) rows = NULL;

  for (guint i = 0; i < N_WORDS_IN_SQL && words[i] != NULL; i++)
    g_ptr_array_add (patterns, make_pattern (words[i]));

  rows = run (transaction, select, who, patterns);
  while (somno_rows_next (rows))
    {
      g_autoptr (SomnoStudy) study = somno_library_get_study (self, somno_rows_int (rows), NULL);

      if (study != NULL && (!has_more_words || matches (study, words, query->severity)))
        g_ptr_array_add (listing->studies, g_steal_pointer (&study));
    }

  listing->n_matching = listing->studies->len;
  if (!has_more_words && listing->n_matching == query->limit && query->limit > 0)
    {
      g_autoptr (SomnoRows) counted = run (transaction, count, who, patterns);

      listing->n_matching = somno_rows_next (counted) ? (guint) somno_rows_int (counted) : 0;
    }
}

SomnoListing *
somno_library_list_work (SomnoLibrary *self, SomnoActor actor, const SomnoStudyQuery *query,
                         GError **error)
{
  g_autoptr (SomnoListing) listing = g_new0 (SomnoListing, 1);
  g_autoptr (SomnoTransaction) transaction = NULL;

  listing->studies = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_study_free);
  if (count_unlisted (self) > (sorts_by_listing (query) ? 0 : MOST_UNLISTED))
    while (catch_up (self))
      continue;

  transaction = somno_transaction_begin (self, SOMNO_READING);
  somno_transaction_require (transaction, SOMNO_RIGHT_READ);
  fill (listing, self, transaction, somno_transaction_get_who (transaction, actor), query);
  listing->n_all = (guint) somno_sql_get (transaction, "SELECT count (*) FROM studies", "");
  return somno_transaction_end (transaction, error) ? g_steal_pointer (&listing) : NULL;
}
