#pragma once

#include "core/library/somno-stored-scoring.h"

G_BEGIN_DECLS

#define SOMNO_TEST_ACTOR (somno_actor_named ("Scorer A"))

/* A proposal by "Model A", spelled as for somno_test_scoring_new(). */
SomnoScoring *somno_test_proposal_new (const char *stages);

/**
 * somno_test_recording_new:
 * @name: of the file in the scratch folder
 * @patient: whose name is in the header, which makes the recording differ from others'
 *
 * Returns: (transfer full): slow waves on C4-M1, two flow sensors and an SpO2 of 95%
 */
SomnoRecording *somno_test_recording_new (const char *name, const char *patient, guint n_epochs);

/* Opens the test's own library, asserting that it can. */
SomnoLibrary *somno_test_library_open (void);

/* Adds a study of @patient with @stages as proposals, and returns its clinical scoring. */
SomnoStoredScoring *somno_test_library_add (SomnoLibrary *library, const char *patient,
                                            const char *stages);

/* Commits @edit as "Scorer A", asserting that it can, and frees it. */
void somno_test_library_commit (SomnoLibrary *library, SomnoStoredScoring *stored, SomnoEdit *edit);

/* Asserts the stages that the library holds for a scoring. */
void somno_test_library_assert_stages (SomnoLibrary *library, gint64 scoring_id,
                                       const char *expected);

G_END_DECLS
