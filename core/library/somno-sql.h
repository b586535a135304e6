/* Transactions and statements, for the files of core/library only.
 *
 * A transaction remembers its first failure. Every later statement in it does nothing, and
 * somno_transaction_end() reports that failure, so the code between needs no checks. */

#pragma once

#include "core/library/somno-actor.h"
#include "core/library/somno-backend.h"

G_BEGIN_DECLS

typedef struct _SomnoDatabase SomnoDatabase;
typedef struct _SomnoTransaction SomnoTransaction;
typedef struct _SomnoRows SomnoRows;

/* A connection that any thread may use. Errors call the library @name. */
SomnoDatabase *somno_database_connect (const char *location, const char *name,
                                       SomnoConnectMode mode, GError **error);
void somno_database_free (SomnoDatabase *self);
void somno_database_forbid_writing (SomnoDatabase *self);

gboolean somno_database_is_file (SomnoDatabase *self);

/* Whether the calling thread is. */
gboolean somno_database_is_in_transaction (SomnoDatabase *self);

/* As in #SomnoBackend. Copying is from file to file, and checks @self first; no other thread may be
 * using @target. */
gint64 somno_database_get_stamp (SomnoDatabase *self);
gboolean somno_database_check (SomnoDatabase *self, const SomnoProgress *progress, GError **error);
gboolean somno_database_copy (SomnoDatabase *self, SomnoDatabase *target,
                              const SomnoProgress *progress, GError **error);

/**
 * somno_database_begin:
 *
 * Keeps other threads out of @self until it is freed. One begun inside another is part of it,
 * and may write only if that one does.
 *
 * Returns: (transfer full): the transaction
 */
SomnoTransaction *somno_database_begin (SomnoDatabase *self, SomnoAccess access);

/* Commits, unless something has failed. */
gboolean somno_transaction_end (SomnoTransaction *self, GError **error);

/* Rolls back what was not committed. */
void somno_transaction_free (SomnoTransaction *self);

/* Whose it is, for its beginner to fill in. Until then it has no role. */
SomnoUser *somno_transaction_get_user (SomnoTransaction *self);

/* Fails for a reason of the caller's, unless it has failed already. */
void somno_transaction_fail (SomnoTransaction *self, SomnoLibraryError code, const char *message);
gboolean somno_transaction_has_failed (const SomnoTransaction *self);

/**
 * somno_sql_query:
 * @types: a letter for each parameter that follows: `i` int, `l` gint64, `r` a gint64 id whose 0 is
 *   NULL, `d` a double whose NaN is NULL, `s` a string or NULL, `b` a GBytes
 *
 * Returns: (transfer full): the rows, to be freed before the transaction
 */
SomnoRows *somno_sql_query (SomnoTransaction *self, const char *sql, const char *types, ...);

/* Runs a statement for its effect, and returns the number of rows that it changed. */
int somno_sql_run (SomnoTransaction *self, const char *sql, const char *types, ...);

/* Likewise, for a statement whose parameters are known only when it runs. */
void somno_sql_run_values (SomnoTransaction *self, const char *sql, const SomnoValue *values,
                           guint n_values);

/* The first value of the first row, as of an INSERT with RETURNING; 0 when there is none. */
gint64 somno_sql_get (SomnoTransaction *self, const char *sql, const char *types, ...);

/* Runs any number of statements that have no parameters. */
void somno_sql_run_script (SomnoTransaction *self, const char *script);

/* As in #SomnoBackend. */
int somno_sql_get_version (SomnoTransaction *self);
void somno_sql_set_version (SomnoTransaction *self, int version);
const SomnoBackend *somno_transaction_get_backend (const SomnoTransaction *self);

gboolean somno_rows_next (SomnoRows *self);

/* Each reads the next column of the row. NULL reads as 0, NaN or %NULL; a text lasts as long as
 * the row. Read into separate statements: C leaves the order within an initializer open. */
gint64 somno_rows_int (SomnoRows *self);
double somno_rows_real (SomnoRows *self);
const char *somno_rows_text (SomnoRows *self);
GBytes *somno_rows_bytes (SomnoRows *self);
SomnoValue somno_rows_value (SomnoRows *self, char type);

/* Likewise, for a value that indexes something: one out of range means that the file is damaged,
 * fails the transaction and reads as @min. */
int somno_rows_ranged (SomnoRows *self, int min, int max);

void somno_rows_free (SomnoRows *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoDatabase, somno_database_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTransaction, somno_transaction_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoRows, somno_rows_free)

G_END_DECLS
