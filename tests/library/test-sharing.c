/* One library used by several threads and programs at once. */

#include <fcntl.h>
#include <glib/gstdio.h>
#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "core/library/somno-backup.h"
#include "core/library/somno-file-system.h"
#include "core/library/somno-library-private.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test-staging.h"
#include "tests/support/somno-test.h"

/* In the -shm file, by sqlite.org/walformat.html. */
#define WRITE_LOCK_BYTE 120

#define N_PROGRAMS 3

static gboolean is_on_nfs;

/* Takes the place of the C library's in this program. */
int
statfs (const char *file, struct statfs *buf)
{
  *buf = (struct statfs){ .f_type = is_on_nfs ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC };
  return 0;
}

static int
open_part (SomnoLibrary *library, const char *suffix)
{
  g_autofree char *path = g_strconcat (somno_library_get_path (library), suffix, NULL);
  int fd = g_open (path, O_RDWR | O_CLOEXEC, 0);

  g_assert_cmpint (fd, >=, 0);
  return fd;
}

/* What the file chooser does to the files of a folder. */
static void
browse (SomnoLibrary *library)
{
  close (open_part (library, ""));
  close (open_part (library, "-wal"));
  close (open_part (library, "-shm"));
}

static guint
count_listed_by_cli (void)
{
  g_autoptr (JsonNode) listed = somno_test_cli_json ("library", "list", NULL);

  return json_array_get_length (json_node_get_array (listed));
}

static void
test_browsing_loses_nothing (void)
{
  static const char *const patients[] = { "Patient A", "Patient B", "Patient C" };
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();

  for (guint i = 0; i < G_N_ELEMENTS (patients); i++)
    {
      somno_stored_scoring_free (somno_test_library_add (library, patients[i], "W2"));
      browse (library);
      g_assert_cmpuint (count_listed_by_cli (), ==, i + 1);
    }

  g_assert_true (somno_library_check (library, NULL, NULL));
}

static gboolean
can_take_posix_lock (SomnoLibrary *library)
{
  struct flock lock = { .l_type = F_WRLCK, .l_start = WRITE_LOCK_BYTE, .l_len = 1 };
  int fd = open_part (library, "-shm");
  gboolean was_taken = fcntl (fd, F_SETLK, &lock) == 0;

  close (fd);
  return was_taken;
}

static void
test_writer_excludes_posix_locks (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoTransaction *transaction = somno_transaction_begin (library, SOMNO_WRITING);

  browse (library);
  g_assert_false (can_take_posix_lock (library));
  somno_transaction_free (transaction);
  g_assert_true (can_take_posix_lock (library));
}

/* The second shares the locks that the first has set, and must be able to lift them. */
static void
test_last_to_close_empties_the_log (void)
{
  SomnoLibrary *first = somno_test_library_open ();
  SomnoLibrary *second = somno_test_library_open ();
  g_autofree char *log = g_strconcat (somno_library_get_path (first), "-wal", NULL);

  somno_library_get_stamp (second);
  g_object_unref (first);
  somno_stored_scoring_free (somno_test_library_add (second, "Patient A", "W2"));
  g_assert_cmpuint (count_listed_by_cli (), ==, 1);
  g_assert_true (g_file_test (log, G_FILE_TEST_EXISTS));

  g_object_unref (second);
  g_assert_false (g_file_test (log, G_FILE_TEST_EXISTS));
}

static gpointer
read_stamp (gpointer library)
{
  return GINT_TO_POINTER (somno_library_get_stamp (library));
}

static gpointer
read_paper (gpointer library)
{
  return somno_library_get_setting (library, "paper", NULL);
}

static gpointer
run_in_thread (GThreadFunc func, SomnoLibrary *library)
{
  return g_thread_join (g_thread_new (NULL, func, library));
}

static void
test_reading_waits_for_no_writer (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  gpointer stamp = read_stamp (library);
  SomnoTransaction *transaction = somno_transaction_begin (library, SOMNO_WRITING);
  g_autofree char *paper = NULL;

  g_assert_true (somno_library_set_setting (library, SOMNO_TEST_ACTOR, "paper", "a4", NULL));
  paper = run_in_thread (read_paper, library);
  g_assert_cmpstr (paper, ==, "");
  g_assert_true (run_in_thread (read_stamp, library) == stamp);
  g_assert_true (somno_transaction_end (transaction, NULL));
  somno_transaction_free (transaction);

  transaction = somno_transaction_begin (library, SOMNO_READING);
  g_assert_true (run_in_thread (read_stamp, library) != stamp);
  somno_transaction_free (transaction);
}

static gpointer
add_with_reference (gpointer path)
{
  return somno_test_cli_json ("library", "add", path, "--with-reference", NULL);
}

/* The programs are held at their first write, each having seen that there is no reference. */
static void
test_reference_is_stored_once (void)
{
  g_autofree char *path = somno_test_write_demo ("night.edf", 1, 20);
  g_autoptr (JsonNode) added = somno_test_cli_json ("library", "add", path, NULL);
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  SomnoTransaction *hold = somno_transaction_begin (library, SOMNO_WRITING);
  g_autoptr (GPtrArray) scorings = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  GThread *programs[N_PROGRAMS];

  for (guint i = 0; i < N_PROGRAMS; i++)
    programs[i] = g_thread_new (NULL, add_with_reference, path);
  g_usleep (G_USEC_PER_SEC);
  somno_transaction_free (hold);
  for (guint i = 0; i < N_PROGRAMS; i++)
    json_node_unref (g_thread_join (programs[i]));

  study = somno_library_get_study (library, 1, NULL);
  scorings = somno_library_list_scorings (library, 1, NULL);
  g_assert_cmpuint (scorings->len, ==, 2);
  g_assert_cmpint (study->reference_id, ==, ((SomnoScoringInfo *) scorings->pdata[1])->id);
}

static void
test_network_is_warned_of (void)
{
  g_autoptr (SomnoLibrary) library = somno_test_library_open ();
  g_autofree char *warning = NULL;

  g_assert_null (somno_library_get_warning (library));
  is_on_nfs = TRUE;
  warning = somno_library_get_warning (library);
  is_on_nfs = FALSE;
  g_assert_nonnull (strstr (warning, "NFS"));
  g_assert_nonnull (strstr (warning, "local disk"));
}

static void
test_innermost_mount_counts (void)
{
  g_autofree char *mounts = somno_test_scratch_path ("mounts");

  g_assert_true (g_file_set_contents (mounts,
                                      "/dev/sda1 / ext4 rw 0 0\n"
                                      "lab: /mnt/sleep\\040lab fuse.sshfs rw 0 0\n"
                                      "/dev/sdb1 /mnt/sleep\\040lab/stick fuseblk rw 0 0\n",
                                      -1, NULL));
  g_assert_cmpstr (somno_file_system_find_network_mount ("/mnt/sleep lab/a.db", mounts), ==,
                   "sshfs");
  g_assert_null (somno_file_system_find_network_mount ("/mnt/sleep lab/stick/a.db", mounts));
  g_assert_null (somno_file_system_find_network_mount ("/mnt/sleep lab 2/a.db", mounts));
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/sharing/browsing-the-folder-loses-nothing", test_browsing_loses_nothing);
  g_test_add_func ("/sharing/a-writer-excludes-posix-locks", test_writer_excludes_posix_locks);
  g_test_add_func ("/sharing/the-last-to-close-empties-the-log",
                   test_last_to_close_empties_the_log);
  g_test_add_func ("/sharing/reading-waits-for-no-writer", test_reading_waits_for_no_writer);
  g_test_add_func ("/sharing/programs-at-once-store-one-reference", test_reference_is_stored_once);
  g_test_add_func ("/sharing/a-network-file-system-is-warned-of", test_network_is_warned_of);
  g_test_add_func ("/sharing/the-innermost-mount-counts", test_innermost_mount_counts);
  return g_test_run ();
}
