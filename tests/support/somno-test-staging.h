#pragma once

#include "core/library/somno-library.h"
#include "core/model/somno-model.h"
#include "tests/support/somno-test-signal.h"

G_BEGIN_DECLS

#define SOMNO_TEST_STUDY_EPOCHS 40
#define SOMNO_TEST_REAL_NIGHT "data/ucddb-night/ucddb018.edf"

/* Writes a demo night called @name to the scratch folder, and returns its path. */
char *somno_test_write_demo (const char *name, guint32 seed, guint n_epochs);

/* Each asserts that it succeeds. */
SomnoRecording *somno_test_open_recording (const char *path);
SomnoScoring *somno_test_read_beside (SomnoRecording *recording);
SomnoModel *somno_test_load_stager (void);

/* The shipped stager's proposals. @warnings may be NULL. */
SomnoScoring *somno_test_stage (SomnoRecording *recording, GPtrArray *warnings);

/* Copies @n_epochs from @first on of a recording's best EEG, at @rate_hz. */
SomnoTestSignal somno_test_copy_eeg (SomnoRecording *recording, const char *label, guint rate_hz,
                                     guint first, guint n_epochs);

/* Adds a study with the EEG and the true stages of demo night @seed, but not marked as synthetic.
 * The stages are a person's if @reviewed, and else proposals. Returns its id. */
gint64 somno_test_add_staged_study (SomnoLibrary *library, guint32 seed, const char *patient_code,
                                    gboolean reviewed);

/* A finished EDF file, written again the way that an acquisition system writes it. */
typedef struct _SomnoTestReplay SomnoTestReplay;

/* Writes the header of @source to @path, with a record count of -1. */
SomnoTestReplay *somno_test_replay_new (const char *source, const char *path);
void somno_test_replay_free (SomnoTestReplay *self);

/* Writes on until the file holds @time of signal, which may end inside a record. */
void somno_test_replay_write_until (SomnoTestReplay *self, SomnoTime time);

/* Puts the count of the whole records so far into the header. */
void somno_test_replay_finish (SomnoTestReplay *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoTestReplay, somno_test_replay_free)

G_END_DECLS
