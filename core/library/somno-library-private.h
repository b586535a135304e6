#pragma once

#include <sqlite3.h>

#include "core/library/somno-sql.h"
#include "core/library/somno-stored-scoring.h"

G_BEGIN_DECLS

/* "Somn", in the file's header. */
#define SOMNO_LIBRARY_APPLICATION_ID 0x536f6d6e

struct _SomnoLibrary
{
  GObject parent_instance;

  char *path;
  GRecMutex lock; /* over all that follows */
  sqlite3 *db;
  GHashTable *statements; /* the idle ones, by their SQL */
  guint depth;            /* of transactions */
  GError *failure;        /* of the transaction */
  gint64 n_commits;
};

/* Sets the error for an SQLite result code, naming the file at @path, and returns %FALSE. */
gboolean somno_library_fail (const char *path, int code, GError **error);

/* Opens a file that exists and checks what it is, changing nothing. */
SomnoLibrary *somno_library_connect (const char *path, gboolean read_only, GError **error);

/* Runs @pragmas, outside any transaction. */
gboolean somno_library_set_pragmas (SomnoLibrary *self, const char *pragmas, GError **error);

/* The scripts that lead from each format version to the next, from an empty file on;
 * NULL-terminated. The present version is their number. */
extern const char *const somno_library_migrations[];

/* Runs those of @migrations that the file has not had, in one transaction after a backup. */
gboolean somno_library_migrate (SomnoLibrary *self, const char *const *migrations, GError **error);

/* Returns: (transfer full): the folder of the lab's models */
char *somno_lab_models_get_folder (SomnoLibrary *self);

/* Whether somno_library_add_model() could have given a file in it this name. */
gboolean somno_lab_models_owns_name (const char *name);

/* The first puts the models of @library into a backup. The second takes them out of a library that
 * has just been restored. */
void somno_backup_pack_models (SomnoTransaction *backup, SomnoLibrary *library);
gboolean somno_backup_unpack_models (SomnoLibrary *library, GError **error);

/* Fails @transaction when the study is not there. */
void somno_study_require (SomnoTransaction *transaction, gint64 study_id);

/* Brings the status and the listed indices of a study up to date, if @scoring is its clinical one.
 * @reviewer is %NULL when no person made the change. */
void somno_study_follow_scoring (SomnoTransaction *transaction, const SomnoStoredScoring *stored,
                                 const SomnoScoring *scoring, const char *reviewer);

/* The rows of a scoring's labels. */
void somno_labels_insert (SomnoTransaction *transaction, gint64 scoring_id,
                          const SomnoScoring *scoring);
void somno_labels_read (SomnoTransaction *transaction, gint64 scoring_id, SomnoScoring *scoring);

/* Writes what @edit changes to the scoring's rows, and its old and new values to the log's. */
void somno_labels_write_edit (SomnoTransaction *transaction, gint64 scoring_id, gint64 edit_id,
                              const SomnoEdit *edit);

/* Returns: (transfer full): the edit in a row of the log */
SomnoEdit *somno_labels_read_edit (SomnoTransaction *transaction, gint64 edit_id);

/* Fails @transaction for the frozen scoring of a signed report. */
void somno_stored_scoring_require_editable (SomnoTransaction *transaction, gint64 scoring_id);

/* Puts @fresh, which it frees, in place of the labels of @stored. */
void somno_stored_scoring_take (SomnoStoredScoring *stored, SomnoScoring *fresh, gint64 revision);

G_END_DECLS
