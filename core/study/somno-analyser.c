#include "core/study/somno-analyser.h"

#include "core/model/somno-model.h"

static char *
get_setting (SomnoLibrary *self, const char *key, GError **error)
{
  return self != NULL ? somno_library_get_setting (self, key, error) : g_strdup ("");
}

/* A model that the lab chose and that cannot be read is an error: another must not stand in. */
static gboolean
open_chosen_model (SomnoLibrary *self, const char *key, SomnoModel **model, GError **error)
{
  g_autofree char *chosen = get_setting (self, key, error);

  if (chosen == NULL || *chosen == '\0')
    return chosen != NULL;

  *model = somno_model_open (chosen, error);
  return *model != NULL;
}

SomnoAnalysis *
somno_library_analyse (SomnoLibrary *self, SomnoRecording *recording, SomnoAnalysisParts parts,
                       const SomnoScoring *existing, const SomnoProgress *progress, GError **error)
{
  g_autofree char *rule = get_setting (self, SOMNO_SETTING_HYPOPNEA_RULE, error);
  g_autofree char *position_codes =
      rule != NULL ? get_setting (self, SOMNO_SETTING_POSITION_CODES, error) : NULL;
  g_autoptr (SomnoModel) stager = NULL;
  g_autoptr (SomnoModel) apnea_model = NULL;

  if (position_codes == NULL)
    return NULL;
  if ((parts & SOMNO_ANALYSIS_STAGES)
      && !open_chosen_model (self, SOMNO_SETTING_STAGER, &stager, error))
    return NULL;
  if ((parts & SOMNO_ANALYSIS_MINUTES)
      && !open_chosen_model (self, SOMNO_SETTING_APNEA_MODEL, &apnea_model, error))
    return NULL;

  SomnoAnalysisOptions options = {
    .parts = parts,
    .stager = stager,
    .apnea_model = apnea_model,
    .hypopnea_rule = g_strcmp0 (rule, "1B") == 0 ? SOMNO_HYPOPNEA_RULE_1B : SOMNO_HYPOPNEA_RULE_1A,
    .position_codes = *position_codes != '\0' ? position_codes : NULL,
    .existing = existing,
  };

  return somno_analysis_run (recording, &options, progress, error);
}

SomnoEditScope
somno_analysis_parts_get_scope (SomnoAnalysisParts parts)
{
  return (SomnoEditScope){
    .stages = (parts & SOMNO_ANALYSIS_STAGES) != 0,
    .minutes = (parts & SOMNO_ANALYSIS_MINUTES) != 0,
    .families = (parts & SOMNO_ANALYSIS_EVENTS) ? SOMNO_EDIT_SCOPE_ALL.families : 0,
  };
}
