#include "core/scoring/somno-stage.h"

#include <glib/gi18n.h>

const char *
somno_stage_to_string (SomnoStage stage)
{
  static const char *const names[] = { "?", "W", "N1", "N2", "N3", "R" };

  g_return_val_if_fail (stage >= SOMNO_STAGE_UNSCORED && stage <= SOMNO_STAGE_R, "?");

  return names[stage - SOMNO_STAGE_UNSCORED];
}

const char *
somno_label_state_get_title (SomnoLabelState state)
{
  static const char *const titles[] = { N_ ("Proposed"), N_ ("Accepted"), N_ ("Overridden"),
                                        N_ ("Rejected") };

  g_return_val_if_fail (state <= SOMNO_LABEL_REJECTED, "");

  return _ (titles[state]);
}
