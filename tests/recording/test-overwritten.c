/* What happens to a recording's files while it is open. */

#include "tests/support/somno-test-edf.h"
#include "tests/support/somno-test.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <matio.h>
#include <string.h>
#include <unistd.h>

#define HEADER_BYTES 512
#define N_RECORDS_FIELD 236
#define RECORD_BYTES 20

/* Into the file that is there, as `cp -p` does. */
static void
write_in_place (const char *path, const void *data, gsize size, int flags)
{
  int fd = g_open (path, O_WRONLY | flags, 0);
  GStatBuf before;

  g_assert_no_errno (fstat (fd, &before));
  g_assert_cmpint (write (fd, data, size), ==, (gssize) size);
  g_assert_no_errno (futimens (fd, (struct timespec[]){ before.st_atim, before.st_mtim }));
  close (fd);
}

/* The same header, and other samples. */
static void
overwrite_edf (const char *path, const SomnoTestEdf *edf)
{
  g_autoptr (GByteArray) bytes = somno_test_edf_build (edf);

  for (guint i = HEADER_BYTES; i < bytes->len; i++)
    bytes->data[i] ^= 1;
  write_in_place (path, bytes->data, bytes->len, O_TRUNC);
}

static void
assert_stopped (SomnoRecording *recording, const char *name)
{
  g_autoptr (GError) error = NULL;
  float value = 0;

  g_assert_false (somno_recording_read (recording, 0, 1, 1, &value, &error));
  g_assert_true (isnan (value));
  g_assert_nonnull (strstr (error->message, name));
  g_assert_nonnull (strstr (error->message, "overwritten"));
  g_assert_false (somno_recording_check (recording, NULL));
  g_assert_null (somno_recording_read_annotations (recording, NULL, NULL));
}

static void
assert_original (SomnoRecording *recording)
{
  float value;

  g_assert_true (somno_recording_read (recording, 0, 35, 1, &value, NULL));
  g_assert_cmpfloat (value, ==, 0.5 * somno_test_edf_get_stored (0, 35));
}

static void
test_edf (void)
{
  for (int is_bdf = 0; is_bdf < 2; is_bdf++)
    for (guint n_records = 3; n_records <= 5; n_records++)
      {
        g_autofree char *path = somno_test_edf_write (&(SomnoTestEdf){ is_bdf, 4 }, "night.edf");
        g_autoptr (SomnoRecording) recording = NULL;
        g_autoptr (SomnoRecording) stretch = NULL;

        /* Old enough for its times to be trusted, and then too new. */
        g_usleep (is_bdf ? 0 : 30000);
        recording = somno_recording_open (path, NULL);
        stretch = somno_recording_new_excerpt (recording, (SomnoSpan){ 0, SOMNO_SECOND });
        overwrite_edf (path, &(SomnoTestEdf){ is_bdf, n_records });
        g_usleep (is_bdf ? 0 : 30000);
        assert_stopped (stretch, "night.edf");
        assert_stopped (recording, "night.edf");
      }
}

static void
test_part (void)
{
  const SomnoTestEdf second = { .time = "23.59.04" };
  g_autofree char *first_path = somno_test_edf_write (&(SomnoTestEdf){ 0 }, "n1.edf");
  g_autofree char *second_path = somno_test_edf_write (&second, "n2.edf");
  g_autoptr (SomnoRecording) night = somno_recording_open (first_path, NULL);

  g_assert_cmpint (somno_recording_get_duration (night), ==, 8 * SOMNO_SECOND);
  overwrite_edf (second_path, &second);
  assert_stopped (night, "n2.edf");
}

static void
test_wfdb (void)
{
  g_autofree char *samples = somno_test_write_file ("r.dat", "aabbccdd", -1);
  g_autofree char *header = somno_test_write_file ("r.hea", "r 1 1\nr.dat 16\n", -1);
  g_autoptr (SomnoRecording) recording = somno_recording_open (header, NULL);

  write_in_place (samples, "ee", 2, O_APPEND);
  g_assert_true (somno_recording_check (recording, NULL));
  write_in_place (samples, "aaxxccdd", 8, O_TRUNC);
  assert_stopped (recording, "r.dat");
}

static char *
write_mat (const char *name, double first_value)
{
  char *path = somno_test_scratch_path (name);
  mat_t *file = Mat_CreateVer (path, "MATLAB 5.0", MAT_FT_MAT5);
  double values[32] = { first_value };

  for (int is_rate = 0; is_rate < 2; is_rate++)
    {
      matvar_t *variable = Mat_VarCreate (is_rate ? "fs" : "C4", MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                                          (size_t[]){ 1, is_rate ? 1 : 32 }, values, 0);

      Mat_VarWrite (file, variable, MAT_COMPRESSION_NONE);
      Mat_VarFree (variable);
    }

  Mat_Close (file);
  return path;
}

static void
test_mat (void)
{
  g_autofree char *path = write_mat ("night.mat", 1);
  g_autofree char *other = write_mat ("other.mat", 2);
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);
  g_autofree char *bytes = NULL;
  gsize size;

  g_assert_no_errno (g_utime (path, NULL));
  g_assert_true (somno_recording_check (recording, NULL));
  g_assert_true (g_file_get_contents (other, &bytes, &size, NULL));
  write_in_place (path, bytes, size, O_TRUNC);
  assert_stopped (recording, "night.mat");
}

static void
test_harmless_changes (void)
{
  g_autofree char *path =
      somno_test_edf_write (&(SomnoTestEdf){ .declared_records = "-1" }, "night.edf");
  g_autofree char *moved = somno_test_scratch_path ("moved.edf");
  g_autofree char *other = somno_test_edf_write (&(SomnoTestEdf){ .is_bdf = TRUE }, "other.edf");
  g_autoptr (GByteArray) finished = somno_test_edf_build (&(SomnoTestEdf){ .n_records = 9 });
  g_autoptr (SomnoRecording) recording = somno_recording_open (path, NULL);

  write_in_place (path, (char[RECORD_BYTES]){ 0 }, RECORD_BYTES, O_APPEND);
  assert_original (recording);

  /* A longer copy of the same night arrives, with its count of records filled in. */
  write_in_place (path, finished->data, N_RECORDS_FIELD, O_TRUNC);
  g_assert_false (somno_recording_check (recording, NULL));
  write_in_place (path, finished->data, finished->len, 0);
  assert_original (recording);

  g_assert_no_errno (g_utime (path, NULL));
  assert_original (recording);
  g_assert_no_errno (g_rename (path, moved));
  assert_original (recording);
  g_assert_no_errno (g_rename (other, moved));
  assert_original (recording);
}

int
main (int argc, char **argv)
{
  somno_test_init (&argc, &argv);
  g_test_add_func ("/overwritten/edf-and-bdf-of-any-size-stop", test_edf);
  g_test_add_func ("/overwritten/one-part-stops-the-night", test_part);
  g_test_add_func ("/overwritten/wfdb-names-its-signal-file", test_wfdb);
  g_test_add_func ("/overwritten/mat-stops", test_mat);
  g_test_add_func ("/overwritten/growing-touching-and-renaming-do-not", test_harmless_changes);
  return g_test_run ();
}
