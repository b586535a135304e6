#include "core/exchange/somno-families.h"

#include "core/base/somno-parse.h"

#include <string.h>

#define KEY "scored="

static const char *const rule_names[] = {
  [SOMNO_HYPOPNEA_RULE_UNKNOWN] = "",
  [SOMNO_HYPOPNEA_RULE_1A] = "rule_1a",
  [SOMNO_HYPOPNEA_RULE_1B] = "rule_1b",
  [SOMNO_HYPOPNEA_RULE_FLOW_ONLY] = "flow_only",
};

SomnoEventFamily
somno_families_infer (const SomnoScoring *scoring)
{
  SomnoEventFamily families = 0;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (somno_event_counts (event) && !somno_event_type_has (event->type, SOMNO_TRAIT_INCIDENTAL))
        families |= somno_event_type_get_family (event->type);
    }

  return families;
}

gboolean
somno_families_need_declaring (const SomnoScoring *scoring)
{
  return ((somno_families_infer (scoring) ^ scoring->scored_families)
          & somno_event_families_with (SOMNO_TRAIT_COUNTED))
             != 0
         || (scoring->hypopnea_rule != SOMNO_HYPOPNEA_RULE_UNKNOWN
             && (scoring->scored_families & SOMNO_FAMILY_BREATHING) != 0);
}

char *
somno_families_declare (const SomnoScoring *scoring)
{
  GString *text = g_string_new (KEY);

  for (guint family = 1; somno_event_family_to_string (family) != NULL; family <<= 1)
    if ((scoring->scored_families & family) != 0)
      g_string_append_printf (text, "%s ", somno_event_family_to_string (family));

  g_string_append (text, rule_names[scoring->hypopnea_rule]);
  return g_strchomp (g_string_free (text, FALSE));
}

gboolean
somno_families_parse (const char *text, SomnoScoring *scoring)
{
  g_autofree char *words = NULL;

  if (g_ascii_strncasecmp (text, KEY, strlen (KEY)) != 0)
    return FALSE;

  words = somno_parse_fold (text);
  for (guint family = 1; somno_event_family_to_string (family) != NULL; family <<= 1)
    if (somno_parse_has_word (words, somno_event_family_to_string (family)))
      scoring->scored_families |= family;

  if (somno_parse_has_word (words, "rule 1a"))
    scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1A;
  else if (somno_parse_has_word (words, "rule 1b"))
    scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1B;
  else if (somno_parse_has_word (words, "flow only"))
    scoring->hypopnea_rule = SOMNO_HYPOPNEA_RULE_FLOW_ONLY;

  return TRUE;
}
