/* POSIX locks that outlast close().
 *
 * A process loses all its POSIX locks on a file when it closes any descriptor of it, as the file
 * chooser does with each file that it shows. The locks of an open file description are not lost so,
 * and they exclude, and are excluded by, the POSIX locks of other programs.
 *
 * Putting one kind in place of the other is not enough. SQLite counts on its connections sharing
 * their locks, and sets through one descriptor what it lifts through another. So all locks on a
 * file are set on one description, which is kept for that alone. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* In place of fcntl() and close(). The locks on a file end when all of it is unlocked, or when the
 * descriptor that first locked it is given to somno_file_locks_close(). */
int somno_file_locks_fcntl (int fd, int command, ...);
int somno_file_locks_close (int fd);

G_END_DECLS
