#pragma once

#include <gio/gio.h>

#include "core/library/somno-actor.h"
#include "core/library/somno-library-error.h"

G_BEGIN_DECLS

/* The file or database that holds studies (somno-study.h) and their scorings
 * (somno-stored-scoring.h). Any thread may use one object, and any number of processes one library.
 * What a function has written is on the disk when it returns. */
#define SOMNO_TYPE_LIBRARY (somno_library_get_type ())
G_DECLARE_FINAL_TYPE (SomnoLibrary, somno_library, SOMNO, LIBRARY, GObject)

/**
 * somno_library_open:
 * @location: (nullable): as in somno-location.h; %NULL for the default
 *
 * Creates the library when there is none, and migrates an older one after backing it up. An older
 * one that cannot be written is read through a temporary copy.
 *
 * Returns: (transfer full) (nullable): the library
 */
SomnoLibrary *somno_library_open (const char *location, GError **error);

/* The file's path, or the database's address without its password. */
const char *somno_library_get_path (SomnoLibrary *self);

gboolean somno_library_is_on_server (SomnoLibrary *self);

/* Returns: (transfer full): where its models and its demo nights are on this computer */
char *somno_library_get_folder (SomnoLibrary *self);

/* Returns: (transfer full) (nullable): what the user must be told of a library that is on a network
 * file system, where it is not safe; %NULL for any other */
char *somno_library_get_warning (SomnoLibrary *self);

/* Who is signed in (somno-accounts.h), as of the library's last use. These wait for nothing. With
 * accounts, the user has no role until someone signs in. */
SomnoUser somno_library_get_user (SomnoLibrary *self);
gboolean somno_library_has_accounts (SomnoLibrary *self);
gboolean somno_library_allows (SomnoLibrary *self, SomnoRight right);

/* Fails unless the user has @right now. */
gboolean somno_library_require (SomnoLibrary *self, SomnoRight right, GError **error);

/* Makes it a programming error to read or write on @thread, such as the one that draws. Call it
 * before other threads have @self. */
void somno_library_bar_thread (SomnoLibrary *self, GThread *thread);

/* A number that changes whenever any process writes to the library. It waits for no writer and no
 * other thread. */
gint64 somno_library_get_stamp (SomnoLibrary *self);

/* Returns: (transfer full) (nullable): a setting of the lab, which is empty when it is not set;
 * %NULL on failure */
char *somno_library_get_setting (SomnoLibrary *self, const char *key, GError **error);

/* A %NULL @value unsets it. */
gboolean somno_library_set_setting (SomnoLibrary *self, SomnoActor actor, const char *key,
                                    const char *value, GError **error);

/* Returns: (transfer full) (nullable): the names of the saved texts of @kind, such as "montage" */
GStrv somno_library_list_texts (SomnoLibrary *self, const char *kind, GError **error);

/* Returns: (transfer full) (nullable): a saved text, or %SOMNO_LIBRARY_ERROR_NOT_FOUND */
char *somno_library_get_text (SomnoLibrary *self, const char *kind, const char *name,
                              GError **error);

/* A %NULL @text removes it. */
gboolean somno_library_set_text (SomnoLibrary *self, SomnoActor actor, const char *kind,
                                 const char *name, const char *text, GError **error);

G_END_DECLS
