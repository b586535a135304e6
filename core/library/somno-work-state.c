#include "core/library/somno-work-state.h"

#include <glib/gi18n.h>

static const struct
{
  const char *name;
  const char *title;
} states[SOMNO_N_WORK_STATES] = {
  { "new", NC_ ("study status", "New") },
  { "being_scored", NC_ ("study status", "Being scored") },
  { "ready", NC_ ("study status", "Ready for clinician") },
  { "signed", NC_ ("study status", "Signed") },
  { "sent", NC_ ("study status", "Sent") },
};

const char *
somno_work_state_to_string (SomnoWorkState state)
{
  return states[state].name;
}

const char *
somno_work_state_get_title (SomnoWorkState state)
{
  return g_dpgettext2 (NULL, "study status", states[state].title);
}
