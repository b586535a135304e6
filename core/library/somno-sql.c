#include "core/library/somno-sql.h"

#include <math.h>

#include "core/library/somno-location.h"
#include "core/library/somno-postgres.h"
#include "core/library/somno-sqlite.h"

struct _SomnoDatabase
{
  const SomnoBackend *backend;
  gpointer connection;
  char *name;
  gboolean is_read_only;
  GThread *holder; /* atomic; the one in a transaction */

  GRecMutex lock;  /* over the connection and what follows */
  guint depth;     /* of transactions */
  GError *failure; /* of the transaction */
};

struct _SomnoTransaction
{
  SomnoDatabase *database;
  SomnoUser user;
};

struct _SomnoRows
{
  SomnoDatabase *database;
  gpointer statement; /* NULL when it could not be prepared */
  int column;
};

SomnoDatabase *
somno_database_connect (const char *location, const char *name, SomnoConnectMode mode,
                        GError **error)
{
  const SomnoBackend *backend = location != NULL && somno_location_is_server (location)
                                    ? &somno_postgres_backend
                                    : &somno_sqlite_backend;
  gpointer connection = backend->connect (location, name, mode, error);
  SomnoDatabase *self;

  if (connection == NULL)
    return NULL;

  self = g_new0 (SomnoDatabase, 1);
  self->backend = backend;
  self->connection = connection;
  self->name = g_strdup (name);
  self->is_read_only = mode == SOMNO_CONNECT_TO_READ;
  g_rec_mutex_init (&self->lock);
  return self;
}

void
somno_database_free (SomnoDatabase *self)
{
  self->backend->disconnect (self->connection);
  g_rec_mutex_clear (&self->lock);
  g_free (self->name);
  g_free (self);
}

void
somno_database_forbid_writing (SomnoDatabase *self)
{
  self->is_read_only = TRUE;
}

gboolean
somno_database_is_file (SomnoDatabase *self)
{
  return self->backend == &somno_sqlite_backend;
}

gboolean
somno_database_is_in_transaction (SomnoDatabase *self)
{
  return g_atomic_pointer_get (&self->holder) == g_thread_self ();
}

gint64
somno_database_get_stamp (SomnoDatabase *self)
{
  return self->backend->get_stamp (self->connection);
}

gboolean
somno_database_check (SomnoDatabase *self, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoTransaction) snapshot = somno_database_begin (self, SOMNO_READING);

  return self->backend->check == NULL || self->backend->check (self->connection, progress, error);
}

gboolean
somno_database_copy (SomnoDatabase *self, SomnoDatabase *target, const SomnoProgress *progress,
                     GError **error)
{
  g_autoptr (SomnoTransaction) snapshot = somno_database_begin (self, SOMNO_READING);

  return somno_database_check (self, progress, error)
         && self->backend->copy (self->connection, target->connection, progress, error);
}

SomnoTransaction *
somno_database_begin (SomnoDatabase *self, SomnoAccess access)
{
  SomnoTransaction *transaction = g_new0 (SomnoTransaction, 1);

  transaction->database = self;
  g_rec_mutex_lock (&self->lock);
  if (self->depth++ > 0)
    return transaction;

  g_atomic_pointer_set (&self->holder, g_thread_self ());
  if (access == SOMNO_WRITING && self->is_read_only)
    somno_library_fail (self->name, SOMNO_LIBRARY_ERROR_READ_ONLY, NULL, &self->failure);
  else
    self->backend->begin (self->connection, access, &self->failure);
  return transaction;
}

gboolean
somno_transaction_end (SomnoTransaction *self, GError **error)
{
  SomnoDatabase *database = self->database;

  if (database->depth == 1 && database->failure == NULL)
    database->backend->commit (database->connection, &database->failure);

  if (database->failure != NULL)
    g_propagate_error (error, g_error_copy (database->failure));
  return database->failure == NULL;
}

void
somno_transaction_free (SomnoTransaction *self)
{
  SomnoDatabase *database = self->database;

  if (--database->depth == 0)
    {
      database->backend->roll_back (database->connection);
      g_clear_error (&database->failure);
      g_atomic_pointer_set (&database->holder, NULL);
    }

  g_rec_mutex_unlock (&database->lock);
  g_free (self);
}

SomnoUser *
somno_transaction_get_user (SomnoTransaction *self)
{
  return &self->user;
}

void
somno_transaction_fail (SomnoTransaction *self, SomnoLibraryError code, const char *message)
{
  if (self->database->failure == NULL)
    g_set_error_literal (&self->database->failure, SOMNO_LIBRARY_ERROR, code, message);
}

gboolean
somno_transaction_has_failed (const SomnoTransaction *self)
{
  return self->database->failure != NULL;
}

void
somno_sql_run_script (SomnoTransaction *self, const char *script)
{
  SomnoDatabase *database = self->database;
  g_autofree char *sql = g_strdup (script);

  for (const char *const(*form)[2] = database->backend->dialect; (*form)[0] != NULL; form++)
    {
      g_autoptr (GRegex) pattern = g_regex_new ((*form)[0], 0, 0, NULL);
      g_autofree char *before = g_steal_pointer (&sql);

      sql = g_regex_replace (pattern, before, -1, 0, (*form)[1], 0, NULL);
    }

  if (database->failure == NULL)
    database->backend->run_script (database->connection, sql, &database->failure);
}

int
somno_sql_get_version (SomnoTransaction *self)
{
  SomnoDatabase *database = self->database;

  return database->failure == NULL
             ? database->backend->get_version (database->connection, &database->failure)
             : -1;
}

void
somno_sql_set_version (SomnoTransaction *self, int version)
{
  SomnoDatabase *database = self->database;

  if (database->failure == NULL)
    database->backend->set_version (database->connection, version, &database->failure);
}

const SomnoBackend *
somno_transaction_get_backend (const SomnoTransaction *self)
{
  return self->database->backend;
}

static SomnoValue
make_value (char type)
{
  return (SomnoValue){ type == 'd'   ? SOMNO_VALUE_REAL
                       : type == 's' ? SOMNO_VALUE_TEXT
                       : type == 'b' ? SOMNO_VALUE_BYTES
                                     : SOMNO_VALUE_INTEGER };
}

static SomnoValue
take_value (char type, va_list *values)
{
  SomnoValue value = make_value (type);

  switch (type)
    {
    case 'i':
      value.integer = va_arg (*values, int);
      return value;
    case 'l':
    case 'r':
      value.integer = va_arg (*values, gint64);
      value.is_null = type == 'r' && value.integer == 0;
      return value;
    case 'd':
      value.real = va_arg (*values, double);
      value.is_null = isnan (value.real);
      return value;
    case 's':
      value.data = va_arg (*values, const char *);
      value.is_null = value.data == NULL;
      return value;
    case 'b':
      value.data = g_bytes_get_data (va_arg (*values, GBytes *), &value.size);
      return value;
    default:
      g_return_val_if_reached (value);
    }
}

static SomnoRows *
prepare (SomnoDatabase *database, const char *sql)
{
  SomnoRows *rows = g_new0 (SomnoRows, 1);

  rows->database = database;
  if (database->failure == NULL)
    rows->statement = database->backend->prepare (database->connection, sql, &database->failure);
  return rows;
}

static void
bind_value (SomnoRows *rows, guint index, SomnoValue value)
{
  SomnoDatabase *database = rows->database;

  if (database->failure == NULL)
    database->backend->bind (database->connection, rows->statement, (int) index + 1, &value,
                             &database->failure);
}

static SomnoRows *
start (SomnoDatabase *database, const char *sql, const char *types, va_list *values)
{
  SomnoRows *rows = prepare (database, sql);

  for (guint i = 0; types[i] != '\0'; i++)
    bind_value (rows, i, take_value (types[i], values));
  return rows;
}

void
somno_sql_run_values (SomnoTransaction *self, const char *sql, const SomnoValue *values,
                      guint n_values)
{
  g_autoptr (SomnoRows) rows = prepare (self->database, sql);

  for (guint i = 0; i < n_values; i++)
    bind_value (rows, i, values[i]);
  somno_rows_next (rows);
}

SomnoRows *
somno_sql_query (SomnoTransaction *self, const char *sql, const char *types, ...)
{
  SomnoRows *rows;
  va_list values;

  va_start (values, types);
  rows = start (self->database, sql, types, &values);
  va_end (values);
  return rows;
}

int
somno_sql_run (SomnoTransaction *self, const char *sql, const char *types, ...)
{
  SomnoDatabase *database = self->database;
  g_autoptr (SomnoRows) rows = NULL;
  va_list values;

  va_start (values, types);
  rows = start (database, sql, types, &values);
  va_end (values);

  somno_rows_next (rows);
  return database->failure == NULL ? database->backend->count_changed_rows (database->connection)
                                   : 0;
}

gint64
somno_sql_get (SomnoTransaction *self, const char *sql, const char *types, ...)
{
  g_autoptr (SomnoRows) rows = NULL;
  va_list values;

  va_start (values, types);
  rows = start (self->database, sql, types, &values);
  va_end (values);

  return somno_rows_next (rows) ? somno_rows_int (rows) : 0;
}

gboolean
somno_rows_next (SomnoRows *self)
{
  SomnoDatabase *database = self->database;

  self->column = 0;
  return database->failure == NULL
         && database->backend->step (database->connection, self->statement, &database->failure);
}

SomnoValue
somno_rows_value (SomnoRows *self, char type)
{
  SomnoValue value = make_value (type);

  self->database->backend->read_column (self->statement, self->column++, &value);
  return value;
}

gint64
somno_rows_int (SomnoRows *self)
{
  return somno_rows_value (self, 'l').integer;
}

int
somno_rows_ranged (SomnoRows *self, int min, int max)
{
  SomnoDatabase *database = self->database;
  gint64 value = somno_rows_int (self);

  if (value >= min && value <= max)
    return (int) value;

  if (database->failure == NULL)
    somno_library_fail (database->name, SOMNO_LIBRARY_ERROR_DAMAGED, NULL, &database->failure);
  return min;
}

double
somno_rows_real (SomnoRows *self)
{
  SomnoValue value = somno_rows_value (self, 'd');

  return value.is_null ? NAN : value.real;
}

const char *
somno_rows_text (SomnoRows *self)
{
  return somno_rows_value (self, 's').data;
}

GBytes *
somno_rows_bytes (SomnoRows *self)
{
  SomnoValue value = somno_rows_value (self, 'b');

  return g_bytes_new (value.data, value.size);
}

void
somno_rows_free (SomnoRows *self)
{
  SomnoDatabase *database = self->database;

  if (self->statement != NULL)
    database->backend->finish (database->connection, self->statement,
                               database->failure == NULL ? &database->failure : NULL);
  g_free (self);
}
