#include "core/study/somno-demo-study.h"

#include "core/base/somno-output.h"
#include "core/demo/somno-demo.h"
#include "core/library/somno-stored-scoring.h"
#include "core/study/somno-intake.h"

gint64
somno_library_add_demo (SomnoLibrary *self, SomnoActor actor, const SomnoStudyType *type,
                        const SomnoProgress *progress, GError **error)
{
  g_autofree char *folder = somno_library_get_folder (self);
  g_autofree char *name = type != NULL ? g_strdup_printf ("somnoscore-demo-%s.edf", type->name)
                                       : g_strdup ("somnoscore-demo.edf");
  g_autofree char *path = g_build_filename (folder, name, NULL);
  SomnoDemoOptions options = somno_demo_get_options (type);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoStudy) study = NULL;

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    {
      g_autoptr (SomnoScoring) truth = somno_output_make_folder (folder, 0700, error)
                                           ? somno_demo_write (path, &options, progress, error)
                                           : NULL;

      if (truth == NULL)
        return 0;
    }

  recording = somno_recording_open (path, error);
  study = recording != NULL ? somno_library_add_study (self, actor, recording, NULL, error) : NULL;
  if (study == NULL
      || (study->reference_id == 0
          && !somno_library_take_in_reference (self, actor, study->id, recording, NULL, NULL,
                                               error)))
    return 0;

  return study->id;
}
