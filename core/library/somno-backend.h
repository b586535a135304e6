/* All that the library needs of a database system. Only somno-sql.c calls its functions.
 *
 * Statements are in the SQL that SQLite and PostgreSQL share, with parameters written `?` or `?1`.
 * The schema's scripts also use these forms, which a backend spells in its own way:
 *
 *   SERIAL KEY              an integer key that the database numbers
 *   UNREPEATED SERIAL KEY   likewise, never giving the number of a deleted row again
 *   CLUSTERED               after a table: its rows are best kept in the order of its key
 *   APPEND ONLY t;          rows of the table t never change and never go
 *   APPEND ONLY t WITH p (c);   likewise, but they go with the row of p that their column c names
 *
 * INTEGER and REAL are of 64 bits. */

#pragma once

#include "core/base/somno-progress.h"
#include "core/library/somno-library-error.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_READING,
  SOMNO_WRITING,
} SomnoAccess;

typedef enum
{
  SOMNO_CONNECT_TO_READ,  /* changes nothing */
  SOMNO_CONNECT_TO_WRITE, /* beside others; a commit is on the disk when it returns */
  SOMNO_CONNECT_TO_FILL,  /* a copy that nobody else sees; a temporary one without a location */
} SomnoConnectMode;

typedef struct
{
  enum
  {
    SOMNO_VALUE_INTEGER,
    SOMNO_VALUE_REAL,
    SOMNO_VALUE_TEXT,
    SOMNO_VALUE_BYTES,
  } type;
  gboolean is_null;
  gint64 integer;
  double real;
  const void *data; /* of a text or bytes, which are not owned */
  gsize size;       /* of bytes */
} SomnoValue;

/* One thread at a time uses a connection and its statements, but for get_stamp(). */
typedef struct
{
  /* Refuses a database of another program's. Errors call the library @name. */
  gpointer (*connect) (const char *location, const char *name, SomnoConnectMode mode,
                       GError **error);
  void (*disconnect) (gpointer connection);

  /* Writers take turns, so what one reads stays true until it commits. Readers see one moment. */
  gboolean (*begin) (gpointer connection, SomnoAccess access, GError **error);
  gboolean (*commit) (gpointer connection, GError **error);
  void (*roll_back) (gpointer connection); /* if there is anything to */

  gpointer (*prepare) (gpointer connection, const char *sql, GError **error);
  gboolean (*bind) (gpointer connection, gpointer statement, int number, const SomnoValue *value,
                    GError **error);
  gboolean (*step) (gpointer connection, gpointer statement, GError **error); /* whether to a row */
  void (*read_column) (gpointer statement, int column,
                       SomnoValue *value); /* as the type in @value */
  int (*count_changed_rows) (gpointer connection);
  gboolean (*finish) (gpointer connection, gpointer statement, GError **error);
  gboolean (*run_script) (gpointer connection, const char *script, GError **error);

  /* The format version, 0 in an empty database; -1 on failure. */
  int (*get_version) (gpointer connection, GError **error);
  gboolean (*set_version) (gpointer connection, int version, GError **error);

  /* A number that changes with every commit of anyone's. It waits for no writer. */
  gint64 (*get_stamp) (gpointer connection);

  /* These two are %NULL for a server, which looks after its own files.
   * Reads everything, and fails with %SOMNO_LIBRARY_ERROR_DAMAGED unless it is sound. */
  gboolean (*check) (gpointer connection, const SomnoProgress *progress, GError **error);

  /* Replaces all of @target, which is in no transaction. */
  gboolean (*copy) (gpointer source, gpointer target, const SomnoProgress *progress,
                    GError **error);

  /* The forms above, as patterns and their replacements; ends with a %NULL pattern. */
  const char *const (*dialect)[2];

  /* Statements for copying between backends. The first gives each column's table, its name, its
   * type's letter, and whether it is a key whose last number must be kept; a table comes after
   * those that it refers to. The others take a table's name, and to set it the number. */
  const char *list_columns;
  const char *get_last_key;
  const char *set_last_key[3];
} SomnoBackend;

G_END_DECLS
