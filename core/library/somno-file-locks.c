#include "core/library/somno-file-locks.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct
{
  dev_t device;
  ino_t inode;
  int first_fd;
  int locking_fd;
} LockedFile;

/* Of the whole process, as the locks that they stand in for are. */
static GSList *locked_files;
G_LOCK_DEFINE_STATIC (locked_files);

/* Returns: (nullable): %NULL with `errno` set on failure */
static LockedFile *
find_or_add (int fd)
{
  char path[32];
  struct stat status;
  LockedFile file;

  if (fstat (fd, &status) != 0)
    return NULL;

  for (GSList *item = locked_files; item != NULL; item = item->next)
    {
      LockedFile *known = item->data;

      if (known->device == status.st_dev && known->inode == status.st_ino)
        return known;
    }

  /* The first to lock may only read, and a later one need a lock for writing. */
  g_snprintf (path, sizeof path, "/proc/self/fd/%d", fd);
  file = (LockedFile){ status.st_dev, status.st_ino, fd, -1 };
  if ((fcntl (fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
    file.locking_fd = open (path, O_RDWR | O_CLOEXEC);
  if (file.locking_fd < 0 && (file.locking_fd = fcntl (fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)) < 0)
    return NULL;

  locked_files = g_slist_prepend (locked_files, g_memdup2 (&file, sizeof file));
  return locked_files->data;
}

static void
forget (LockedFile *file)
{
  close (file->locking_fd);
  locked_files = g_slist_remove (locked_files, file);
  g_free (file);
}

static int
apply_lock (int fd, int command, struct flock *lock)
{
  gboolean ends_all =
      command == F_OFD_SETLK && lock->l_type == F_UNLCK && lock->l_start == 0 && lock->l_len == 0;
  LockedFile *file;
  int result, cause;

  G_LOCK (locked_files);
  file = find_or_add (fd);
  lock->l_pid = 0;
  result = file != NULL ? fcntl (file->locking_fd, command, lock) : -1;
  cause = errno;
  if (result == 0 && ends_all)
    forget (file);
  G_UNLOCK (locked_files);

  errno = cause;
  return result;
}

int
somno_file_locks_fcntl (int fd, int command, ...)
{
  va_list arguments;
  void *argument;

  /* As the C library does, whatever the command takes. */
  va_start (arguments, command);
  argument = va_arg (arguments, void *);
  va_end (arguments);

  /* Waiting would hold up every thread, and SQLite tries again by itself. */
  if (command == F_SETLK || command == F_SETLKW)
    return apply_lock (fd, F_OFD_SETLK, argument);
  return command == F_GETLK ? apply_lock (fd, F_OFD_GETLK, argument)
                            : fcntl (fd, command, argument);
}

int
somno_file_locks_close (int fd)
{
  G_LOCK (locked_files);
  for (GSList *item = locked_files; item != NULL; item = item->next)
    if (((LockedFile *) item->data)->first_fd == fd)
      {
        forget (item->data);
        break;
      }
  G_UNLOCK (locked_files);

  return close (fd);
}
