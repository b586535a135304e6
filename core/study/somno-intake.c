#include "core/study/somno-intake.h"

#include <glib/gi18n.h>

#include "core/exchange/somno-beside.h"
#include "core/library/somno-lab-names.h"
#include "core/library/somno-study-protocol.h"
#include "core/study/somno-analyser.h"
#include "core/study/somno-results-folder.h"

GStrv
somno_intake_expand (const char *path, GError **error)
{
  g_auto (GStrv) paths = NULL;

  if (!g_file_test (path, G_FILE_TEST_IS_DIR))
    return g_strdupv ((char *[]){ (char *) path, NULL });

  paths = somno_recordings_find_in (path, error);
  if (paths == NULL || paths[0] != NULL)
    return g_steal_pointer (&paths);

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND, _ ("“%s” holds no recording."), path);
  return NULL;
}

static gboolean
has_labels (const SomnoScoring *scoring)
{
  return somno_scoring_has_stages (scoring) || scoring->events->len > 0 || scoring->minutes->len > 0
         || scoring->scored_families != 0;
}

/* Returns: (nullable): the results of `score`; %NULL without an error when there are none to use */
static SomnoAnalysis *
read_results (SomnoLibrary *self, const SomnoStoredScoring *stored, const SomnoAnalyser *analyser,
              const char *folder, GPtrArray *warnings, GError **error)
{
  g_autoptr (GArray) overrides = somno_library_get_overrides (self, stored->study_id, error);
  g_autofree char *settings = NULL;

  if (overrides == NULL
      || (settings = somno_analyser_describe (analyser, SOMNO_ANALYSIS_ALL, error)) == NULL)
    return NULL;
  if (overrides->len > 0)
    {
      somno_warn (
          warnings,
          _ ("The library has corrections to these channels that the results lack, so the recording was scored now."));
      return NULL;
    }

  return somno_results_folder_read (folder, stored->recording, settings, warnings, error);
}

static gboolean
propose (SomnoLibrary *self, const SomnoStudy *study, SomnoStoredScoring *stored,
         const SomnoIntakeOptions *options, GPtrArray *warnings, const SomnoProgress *progress,
         GError **error)
{
  g_autoptr (SomnoAnalysis) analysis = NULL;
  g_autofree char *notes = NULL;
  g_auto (SomnoAnalyser) analyser = { .choices = study->choices };
  GError *failure = NULL;

  if (!somno_analyser_read_lab (&analyser, self, SOMNO_ANALYSIS_ALL, error))
    return FALSE;

  if (options->results_folder != NULL)
    analysis = read_results (self, stored, &analyser, options->results_folder, warnings, &failure);

  /* Results are filed under the choices that were given; the age may come from the library too. */
  analyser.choices.age_years = somno_study_get_age (study);
  analyser.choices.has_age = TRUE;
  if (analysis == NULL && failure == NULL)
    analysis = somno_analyser_run (&analyser, stored->recording, SOMNO_ANALYSIS_ALL, NULL, progress,
                                   &failure);
  if (analysis == NULL)
    {
      g_propagate_error (error, failure);
      return FALSE;
    }

  notes = g_strjoinv ("\n", analysis->notes);
  return somno_analysis_store (analysis, SOMNO_ANALYSIS_ALL, notes, self, options->actor, stored,
                               error);
}

static gboolean
store_choices (SomnoLibrary *self, SomnoStudy *study, SomnoStoredScoring *stored,
               const SomnoIntakeOptions *options, GError **error)
{
  const SomnoProtocolChoices *given = &options->choices;

  if (given->type == NULL && given->rules == SOMNO_RULES_BY_AGE && !given->has_age)
    return TRUE;

  study->choices.type = given->type ?: study->choices.type;
  study->choices.rules = given->rules ?: study->choices.rules;
  study->choices.has_age |= given->has_age;
  if (given->has_age)
    study->choices.age_years = given->age_years;
  return somno_library_set_choices (self, options->actor, stored, &study->choices, error);
}

gboolean
somno_library_take_in_reference (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                 SomnoRecording *recording, const SomnoReadOptions *reading,
                                 GPtrArray *warnings, GError **error)
{
  g_auto (GStrv) remembered = somno_library_list_answers (self, error);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  SomnoReadOptions options = reading != NULL ? *reading : (SomnoReadOptions){ 0 };
  g_autoptr (SomnoScoring) beside = NULL;
  g_auto (GStrv) answers = NULL;

  if (remembered == NULL)
    return FALSE;

  g_strv_builder_addv (builder, (const char **) remembered);
  if (options.answers != NULL)
    g_strv_builder_addv (builder, (const char **) options.answers);
  answers = g_strv_builder_end (builder);
  options.answers = (const char *const *) answers;
  beside = somno_scoring_read_beside (recording, &options, warnings, error);
  return beside != NULL && somno_library_offer_reference (self, actor, study_id, beside, error);
}

SomnoStudy *
somno_library_take_in (SomnoLibrary *self, const char *path, const SomnoIntakeOptions *options,
                       gboolean *is_new, GPtrArray *warnings, const SomnoProgress *progress,
                       GError **error)
{
  g_autoptr (SomnoRecording) file = somno_recording_open (path, error);
  g_autoptr (SomnoRecording) recording = NULL;
  g_autoptr (SomnoStudy) study = NULL;
  g_autoptr (SomnoStoredScoring) stored = NULL;

  if (file == NULL
      || (study = somno_library_add_study (self, options->actor, file, is_new, error)) == NULL
      || (recording = somno_library_open_recording (self, study, error)) == NULL
      || (stored = somno_library_load_clinical (self, options->actor, study->id, recording, error))
             == NULL)
    return NULL;

  somno_warn_all (warnings, somno_recording_get_warnings (file));

  if (!store_choices (self, study, stored, options, error))
    return NULL;
  if (!has_labels (stored->scoring)
      && !propose (self, study, stored, options, warnings, progress, error))
    return NULL;
  if (options->with_reference && study->reference_id == 0
      && !somno_library_take_in_reference (self, options->actor, study->id, recording,
                                           options->reading, warnings, error))
    return NULL;

  return somno_library_get_study (self, study->id, error);
}
