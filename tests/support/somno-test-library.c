#include "tests/support/somno-test-library.h"

#include <glib/gstdio.h>
#include <string.h>

#include "core/exchange/somno-edf-writer.h"
#include "tests/support/somno-test-scoring.h"
#include "tests/support/somno-test-server.h"
#include "tests/support/somno-test.h"

#define EEG_RATE_HZ 100
#define FLOW_RATE_HZ 10

SomnoScoring *
somno_test_proposal_new (const char *stages)
{
  g_autoptr (SomnoScoring) spelled = somno_test_scoring_new (stages);
  SomnoScoring *proposal = somno_scoring_new (SOMNO_AUTHOR_MODEL, "Model A");

  for (guint i = 0; i < spelled->epochs->len; i++)
    {
      float probability[SOMNO_N_STAGES] = { 0.05f, 0.05f, 0.05f, 0.05f, 0.05f };

      if (somno_scoring_get_stage (spelled, i) == SOMNO_STAGE_UNSCORED)
        continue;
      probability[somno_scoring_get_stage (spelled, i)] = 0.8f;
      somno_scoring_propose_stage (proposal, i, probability);
    }

  somno_scoring_set_n_epochs (proposal, spelled->epochs->len);
  proposal->proposed_by = g_strdup (proposal->author);
  return proposal;
}

SomnoRecording *
somno_test_recording_new (const char *name, const char *patient, guint n_epochs)
{
  static const SomnoEdfChannel channels[] = {
    { "C4-M1", "uV", EEG_RATE_HZ, -200, 200 },
    { "Thermistor", "mV", FLOW_RATE_HZ, -2, 2 },
    { "Nasal pressure", "mbar", FLOW_RATE_HZ, -2, 2 },
    { "SpO2", "%", 1, 0, 100 },
  };
  g_autofree char *path = somno_test_scratch_path (name);
  SomnoEdfPlan plan = { channels, G_N_ELEMENTS (channels), .n_records = n_epochs * SOMNO_EPOCH_S,
                        .start.clock = 23 * SOMNO_HOUR, .patient_name = patient };
  g_autoptr (SomnoEdfWriter) writer = NULL;
  g_autoptr (GError) error = NULL;
  SomnoRecording *recording;

  g_date_set_dmy (&plan.start.date, 14, G_DATE_MARCH, 2024);
  g_unlink (path);
  writer = somno_edf_writer_new (path, &plan, &error);
  g_assert_no_error (error);

  for (guint second = 0; second < plan.n_records; second++)
    {
      float eeg[EEG_RATE_HZ];
      float flow[FLOW_RATE_HZ];

      for (guint i = 0; i < EEG_RATE_HZ; i++)
        eeg[i] = (float) (50 * sin (7.1 * (second + (double) i / EEG_RATE_HZ)));
      for (guint i = 0; i < FLOW_RATE_HZ; i++)
        flow[i] = (float) sin (1.5 * (second + (double) i / FLOW_RATE_HZ));
      somno_edf_writer_write (writer, (const float *[]){ eeg, flow, flow, &(float){ 95 } }, 1,
                              &error);
      g_assert_no_error (error);
    }

  somno_edf_writer_finish (writer, &error);
  g_assert_no_error (error);
  recording = somno_recording_open (path, &error);
  g_assert_no_error (error);
  return recording;
}

SomnoLibrary *
somno_test_library_open (void)
{
  g_autoptr (GError) error = NULL;
  SomnoLibrary *library;

  somno_test_choose_library ();
  library = somno_library_open (NULL, &error);
  g_assert_no_error (error);
  return library;
}

SomnoStoredScoring *
somno_test_library_add (SomnoLibrary *library, const char *patient, const char *stages)
{
  g_autofree char *name = g_strconcat (patient, ".edf", NULL);
  g_autoptr (SomnoRecording) recording =
      somno_test_recording_new (name, patient, (guint) strlen (stages));
  g_autoptr (SomnoScoring) proposal = somno_test_proposal_new (stages);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoStudy) study =
      somno_library_add_study (library, SOMNO_TEST_ACTOR, recording, NULL, &error);
  SomnoStoredScoring *stored;

  g_assert_no_error (error);
  stored = somno_library_load_clinical (library, SOMNO_TEST_ACTOR, study->id, recording, &error);
  g_assert_no_error (error);
  somno_library_merge (library, SOMNO_TEST_ACTOR, stored, proposal, SOMNO_EDIT_SCOPE_ALL, &error);
  g_assert_no_error (error);
  return stored;
}

void
somno_test_library_commit (SomnoLibrary *library, SomnoStoredScoring *stored, SomnoEdit *edit)
{
  g_autoptr (GError) error = NULL;

  somno_library_commit (library, SOMNO_TEST_ACTOR, stored, edit, &error);
  g_assert_no_error (error);
  somno_edit_free (edit);
}

void
somno_test_library_assert_stages (SomnoLibrary *library, gint64 scoring_id, const char *expected)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoStoredScoring) stored =
      somno_library_load_scoring (library, scoring_id, NULL, &error);
  g_autofree char *stages = NULL;

  g_assert_no_error (error);
  stages = somno_test_scoring_spell (stored->scoring);
  g_assert_cmpstr (stages, ==, expected);
}
