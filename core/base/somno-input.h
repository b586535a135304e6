#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

/* An open file that any thread may read from. It is not mapped, because files on network shares
 * grow, shrink and vanish. */
typedef struct
{
  int fd;
  char *name;    /* the path as UTF-8, for messages */
  gint64 size;   /* when it was opened */
  guint64 stamp; /* for its owner, of when the content was last found to be the same */
} SomnoInput;

/**
 * somno_input_open:
 *
 * Refuses folders, pipes and devices.
 *
 * Returns: (transfer full) (nullable): the file
 */
SomnoInput *somno_input_open (const char *path, GError **error);

/* Reads exactly @size bytes; a file that ends before them is an error. */
gboolean somno_input_read (const SomnoInput *self, gint64 offset, gsize size, void *buffer,
                           GError **error);

/* A number that changes whenever the file is written to, and also when it is touched or renamed. It
 * is 0 while the last change is so recent that the next one might be given the same time. */
guint64 somno_input_get_stamp (const SomnoInput *self);

/* Sets an error that names the file and then the cause given, and returns %FALSE. */
gboolean somno_input_fail (const SomnoInput *self, GError **error, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

void somno_input_free (SomnoInput *self);

/* From this call on every file that is opened is remembered, and no output replaces it. A program
 * makes it as it starts. */
void somno_inputs_start_remembering (void);

/* Remembers the file at @path, which is read by other means. */
void somno_inputs_remember (const char *path);

/* For an earlier output that was read only to carry on from it. */
void somno_inputs_forget (const char *path);

/* Whether the file at @path has been read, under any name. */
gboolean somno_inputs_contain (const char *path);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoInput, somno_input_free)

G_END_DECLS
