/* What each fuzz-*.c defines, and their helpers. */

#pragma once

#include "core/exchange/somno-exchange.h"

G_BEGIN_DECLS

/* In an input, this stands between a file and another that lies beside it. */
#define SOMNO_FUZZ_NEXT_FILE "<other file>"

/* libFuzzer's entry point. */
int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

/* Optional: changes an input so that most of its structure stays sound. Returns the new size. */
gsize LLVMFuzzerCustomMutator (guint8 *data, gsize size, gsize max_size, guint seed);

/* libFuzzer's own way to change bytes. It is missing where inputs are only replayed. */
__attribute__ ((weak)) gsize LLVMFuzzerMutate (guint8 *data, gsize size, gsize max_size);

/* Appends well-formed inputs to start from, as GByteArray. */
void somno_fuzz_add_seeds (GPtrArray *seeds);

/* Returns: (transfer full): the path of a file called @name in a folder that is removed on exit */
char *somno_fuzz_write (const char *name, const void *data, gsize size);

/* Likewise, but what follows %SOMNO_FUZZ_NEXT_FILE goes into a file called @next_name. */
char *somno_fuzz_write_pair (const char *name, const char *next_name, const guint8 *data,
                             gsize size);

/* Imports the file as a scoring and, if that works, checks it and computes its indices. */
void somno_fuzz_use_scoring (const char *path, const SomnoReadOptions *options);

/* Opens the file as a recording and, if that works, reads from every part of it. */
void somno_fuzz_use_recording (const char *path);

/* Aborts unless there is either a result, or else an error in valid UTF-8. */
void somno_fuzz_check_outcome (gconstpointer result, const GError *error);

G_END_DECLS
