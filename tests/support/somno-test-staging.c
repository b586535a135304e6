#include "tests/support/somno-test-staging.h"

#include <fcntl.h>
#include <unistd.h>

#include "core/demo/somno-demo.h"
#include "core/exchange/somno-beside.h"
#include "core/recording/somno-derivation.h"
#include "core/signal/somno-resample.h"
#include "tests/support/somno-test-library.h"
#include "tests/support/somno-test.h"

/* Fields of an EDF header. */
#define FIELD_SIZE 8
#define HEADER_SIZE_AT 184
#define N_RECORDS_AT 236
#define RECORD_S_AT 244

struct _SomnoTestReplay
{
  GMappedFile *source;
  int fd;
  gsize header_size;
  gsize record_size;
  double record_s;
  gsize n_written;
};

char *
somno_test_write_demo (const char *name, guint32 seed, guint n_epochs)
{
  char *path = somno_test_scratch_path (name);
  g_autofree char *folder = g_path_get_dirname (path);
  SomnoDemoOptions options = { .seed = seed, .duration = n_epochs * SOMNO_EPOCH };
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoScoring) truth = NULL;

  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  truth = somno_demo_write (path, &options, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (truth->epochs->len, ==, n_epochs);

  return path;
}

SomnoRecording *
somno_test_open_recording (const char *path)
{
  g_autoptr (GError) error = NULL;
  SomnoRecording *recording = somno_recording_open (path, &error);

  g_assert_no_error (error);
  return recording;
}

SomnoScoring *
somno_test_read_beside (SomnoRecording *recording)
{
  g_autoptr (GError) error = NULL;
  SomnoScoring *scoring = somno_scoring_read_beside (recording, NULL, NULL, &error);

  g_assert_no_error (error);
  return scoring;
}

SomnoModel *
somno_test_load_stager (void)
{
  g_autoptr (GError) error = NULL;
  SomnoModel *model = somno_model_open (NULL, &error);

  g_assert_no_error (error);
  return model;
}

SomnoScoring *
somno_test_stage (SomnoRecording *recording, GPtrArray *warnings)
{
  g_autoptr (SomnoModel) model = somno_test_load_stager ();
  SomnoScoring *scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model");
  g_autoptr (GError) error = NULL;

  somno_model_propose (model, recording, scoring, warnings, NULL, &error);
  g_assert_no_error (error);

  return scoring;
}

SomnoTestSignal
somno_test_copy_eeg (SomnoRecording *recording, const char *label, guint rate_hz, guint first,
                     guint n_epochs)
{
  g_autoptr (GArray) found = somno_derivations_find (recording, SOMNO_ROLE_EEG);
  const SomnoDerivation *eeg = &g_array_index (found, SomnoDerivation, 0);
  gsize per_epoch = eeg->rate_hz * SOMNO_EPOCH_S;
  gsize n_values = n_epochs * per_epoch;
  g_autofree float *values = g_new (float, n_values);

  g_assert_true (somno_derivation_read (eeg, recording, first * per_epoch, n_values, values, NULL));

  return (SomnoTestSignal){ label, "uV", rate_hz, n_epochs * SOMNO_EPOCH_S,
                            somno_resample (values, n_values, eeg->rate_hz, rate_hz, &n_values) };
}

gint64
somno_test_add_staged_study (SomnoLibrary *library, guint32 seed, const char *patient_code,
                             gboolean reviewed)
{
  g_autofree char *path = somno_test_write_demo ("source.edf", seed, SOMNO_TEST_STUDY_EPOCHS);
  g_autoptr (SomnoRecording) demo = somno_test_open_recording (path);
  g_auto (SomnoTestSignal) eeg =
      somno_test_copy_eeg (demo, "C4-M1", 100, 0, SOMNO_TEST_STUDY_EPOCHS);
  g_autoptr (SomnoRecording) recording = somno_test_signals_record (&eeg, 1);
  g_autoptr (SomnoScoring) labels =
      reviewed ? somno_test_read_beside (demo) : somno_test_stage (recording, NULL);
  g_autoptr (SomnoStudy) study =
      somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, NULL);
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study->id, recording, NULL);
  SomnoPatient patient = { "", (char *) patient_code, "", "", NAN, NAN };

  g_assert_true (somno_library_set_patient (library, SOMNO_TEST_ACTOR, study->id, &patient, NULL));
  somno_test_library_commit (
      library, stored,
      reviewed ? somno_edit_replace (stored->scoring, labels)
               : somno_edit_merge (stored->scoring, labels, SOMNO_EDIT_SCOPE_ALL));

  return study->id;
}

static double
read_field (const SomnoTestReplay *self, gsize offset)
{
  g_autofree char *text =
      g_strndup (g_mapped_file_get_contents (self->source) + offset, FIELD_SIZE);

  return g_ascii_strtod (text, NULL);
}

static void
write_at (SomnoTestReplay *self, const char *data, gsize size, gsize offset)
{
  gssize n_written = pwrite (self->fd, data, size, offset);

  g_assert_cmpint (n_written, ==, size);
}

static void
write_count (SomnoTestReplay *self, int n_records)
{
  g_autofree char *field = g_strdup_printf ("%-*d", FIELD_SIZE, n_records);

  write_at (self, field, FIELD_SIZE, N_RECORDS_AT);
}

SomnoTestReplay *
somno_test_replay_new (const char *source, const char *path)
{
  SomnoTestReplay *self = g_new0 (SomnoTestReplay, 1);

  self->source = g_mapped_file_new (source, FALSE, NULL);
  g_assert_nonnull (self->source);
  self->fd = open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  g_assert_no_errno (self->fd);

  self->header_size = read_field (self, HEADER_SIZE_AT);
  self->record_s = read_field (self, RECORD_S_AT);
  self->record_size = (g_mapped_file_get_length (self->source) - self->header_size)
                      / read_field (self, N_RECORDS_AT);
  somno_test_replay_write_until (self, 0);
  write_count (self, -1);

  return self;
}

void
somno_test_replay_free (SomnoTestReplay *self)
{
  close (self->fd);
  g_mapped_file_unref (self->source);
  g_free (self);
}

void
somno_test_replay_write_until (SomnoTestReplay *self, SomnoTime time)
{
  gsize size = self->header_size + somno_time_to_s (time) / self->record_s * self->record_size;

  size = CLAMP (size, self->n_written, g_mapped_file_get_length (self->source));
  write_at (self, g_mapped_file_get_contents (self->source) + self->n_written,
            size - self->n_written, self->n_written);
  self->n_written = size;
}

void
somno_test_replay_finish (SomnoTestReplay *self)
{
  write_count (self, (self->n_written - self->header_size) / self->record_size);
}
