#include "core/library/somno-library-copy.h"

#include <glib/gi18n.h>

#include "core/library/somno-schema.h"

typedef struct
{
  char *name;
  GString *columns; /* with commas between */
  GString *types;   /* as for somno_sql_query() */
  gboolean has_serial_key;
} Table;

/* Of a table's rows, in whatever order they come. */
typedef struct
{
  gint64 n_rows;
  guint64 sum;
} Digest;

static void
free_table (gpointer data)
{
  Table *table = data;

  g_free (table->name);
  g_string_free (table->columns, TRUE);
  g_string_free (table->types, TRUE);
  g_free (table);
}

static GPtrArray *
list_tables (SomnoTransaction *transaction)
{
  g_autoptr (SomnoRows) rows =
      somno_sql_query (transaction, somno_transaction_get_backend (transaction)->list_columns, "");
  GPtrArray *tables = g_ptr_array_new_with_free_func (free_table);
  Table *table = NULL;

  while (somno_rows_next (rows))
    {
      const char *name = somno_rows_text (rows);

      if (table == NULL || !g_str_equal (table->name, name))
        {
          table = g_new (Table, 1);
          *table = (Table){ g_strdup (name), g_string_new (NULL), g_string_new (NULL) };
          g_ptr_array_add (tables, table);
        }

      g_string_append_printf (table->columns, "%s\"%s\"", table->types->len > 0 ? ", " : "",
                              somno_rows_text (rows));
      g_string_append (table->types, somno_rows_text (rows));
      table->has_serial_key |= somno_rows_int (rows) != 0;
    }

  return tables;
}

static gboolean
is_same_table (gconstpointer first, gconstpointer second)
{
  const Table *a = first;
  const Table *b = second;

  return g_str_equal (a->name, b->name) && g_string_equal (a->columns, b->columns);
}

static void
fail_at (SomnoTransaction *target, const char *message, const Table *table)
{
  g_autofree char *whole = g_strdup_printf ("%s (%s)", message, table->name);

  somno_transaction_fail (target, SOMNO_LIBRARY_ERROR_FAILED, whole);
}

static void
check_fits (SomnoTransaction *source, SomnoTransaction *target, GPtrArray *tables)
{
  g_autoptr (GPtrArray) given = list_tables (source);

  for (guint i = 0; i < given->len; i++)
    if (!g_ptr_array_find_with_equal_func (tables, given->pdata[i], is_same_table, NULL))
      fail_at (target,
               _ ("The library has a table that is not Somnoscore’s, and a copy would lack it"),
               given->pdata[i]);

  for (guint i = 0; i < tables->len; i++)
    {
      const Table *table = tables->pdata[i];
      g_autofree char *sql = g_strdup_printf ("SELECT 1 FROM %s LIMIT 1", table->name);

      if (somno_sql_get (target, sql, "") != 0)
        fail_at (target, _ ("The library to copy into is not empty"), table);
    }
}

static void
add_to_digest (Digest *digest, const SomnoValue *values, guint n_values)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  guint64 words[4];
  gsize size = sizeof words;

  for (const SomnoValue *value = values; value < values + n_values; value++)
    {
      /* SQLite keeps no sign on a zero. */
      double real = value->real == 0 ? 0 : value->real;
      gint64 length = value->is_null                    ? -1
                      : value->type == SOMNO_VALUE_TEXT ? (gint64) strlen (value->data)
                                                        : (gint64) value->size;

      g_checksum_update (checksum, (const guchar *) &length, sizeof length);
      g_checksum_update (checksum, (const guchar *) &value->integer, sizeof value->integer);
      g_checksum_update (checksum, (const guchar *) &real, sizeof real);
      if (length > 0)
        g_checksum_update (checksum, value->data, length);
    }

  g_checksum_get_digest (checksum, (guint8 *) words, &size);
  digest->sum += words[0];
  digest->n_rows++;
}

/* Reads all of @table, and writes each row to @target if there is one. */
static Digest
read_table (SomnoTransaction *source, const Table *table, SomnoTransaction *target)
{
  guint n_columns = (guint) table->types->len;
  g_autofree char *select = g_strdup_printf ("SELECT %s FROM %s", table->columns->str, table->name);
  g_autoptr (GString) insert = g_string_new (NULL);
  g_autoptr (SomnoRows) rows = somno_sql_query (source, select, "");
  g_autofree SomnoValue *values = g_new (SomnoValue, n_columns);
  Digest digest = { 0 };

  g_string_printf (insert, "INSERT INTO %s (%s) VALUES (", table->name, table->columns->str);
  for (guint i = 0; i < n_columns; i++)
    g_string_append (insert, i + 1 < n_columns ? "?, " : "?)");

  while (somno_rows_next (rows))
    {
      for (guint i = 0; i < n_columns; i++)
        values[i] = somno_rows_value (rows, table->types->str[i]);
      add_to_digest (&digest, values, n_columns);
      if (target != NULL)
        somno_sql_run_values (target, insert->str, values, n_columns);
    }

  return digest;
}

/* The log still names studies that were removed, so their numbers must not be given out again. */
static void
copy_last_key (SomnoTransaction *source, const Table *table, SomnoTransaction *target)
{
  g_autofree char *sql = g_strdup_printf ("SELECT max (id) FROM %s", table->name);
  gint64 highest = somno_sql_get (source, sql, "");
  gint64 given = somno_sql_get (source, somno_transaction_get_backend (source)->get_last_key, "s",
                                table->name);

  for (const char *const *setting = somno_transaction_get_backend (target)->set_last_key;
       *setting != NULL && MAX (highest, given) > 0; setting++)
    somno_sql_run (target, *setting, "sl", table->name, MAX (highest, given));
}

gboolean
somno_database_copy_rows (SomnoDatabase *source, SomnoDatabase *target, gint64 *n_rows,
                          const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoTransaction) from = somno_database_begin (source, SOMNO_READING);
  g_autoptr (SomnoTransaction) to = somno_database_begin (target, SOMNO_WRITING);
  g_autoptr (GPtrArray) tables = NULL;
  gint64 total = 0;

  if (!somno_schema_migrate (target, somno_library_migrations, error))
    return FALSE;

  tables = list_tables (to);
  check_fits (from, to, tables);
  for (guint i = 0; i < tables->len && !somno_transaction_has_failed (to); i++)
    {
      const Table *table = tables->pdata[i];
      Digest sent = read_table (from, table, to);
      Digest arrived = read_table (to, table, NULL);

      if (sent.n_rows != arrived.n_rows || sent.sum != arrived.sum)
        fail_at (to, _ ("The copy differs from the library, and was not kept"), table);
      if (table->has_serial_key)
        copy_last_key (from, table, to);
      total += sent.n_rows;
      if (!somno_progress_report (progress, (i + 1.0) / tables->len, error))
        return FALSE;
    }

  if (n_rows != NULL)
    *n_rows = total;
  return somno_transaction_end (from, error) && somno_transaction_end (to, error);
}
