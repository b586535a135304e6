#include "app/cli/somno-cli-protocol.h"

#include <glib/gi18n.h>

#include "core/base/somno-parse.h"

#define OLDEST_YEARS 130

gboolean
somno_cli_protocol_read (const SomnoCliProtocol *self, SomnoProtocolChoices *choices,
                         GError **error)
{
  double years;

  if (self->type != NULL && (choices->type = somno_study_type_find (self->type)) == NULL)
    return somno_cli_wrong_call (error,
                                 _ ("--study-type is psg, split, titration, hsat, mslt or mwt"));

  if (self->age != NULL)
    {
      if (!somno_parse_number (self->age, &years) || years < 0 || years > OLDEST_YEARS)
        return somno_cli_wrong_call (error, _ ("--age is from 0 to %d years"), OLDEST_YEARS);
      choices->has_age = TRUE;
      choices->age_years = (int) years;
    }

  if (self->rules == NULL)
    return TRUE;

  choices->rules = somno_rules_from_string (self->rules);
  if (choices->rules == SOMNO_RULES_BY_AGE)
    return somno_cli_wrong_call (error, _ ("--rules is adult or child"));
  if (somno_protocol_infer (NULL, NULL, choices).rules != choices->rules)
    return somno_cli_wrong_call (error, _ ("The rules can be chosen only from 13 to 17 years"));
  return TRUE;
}

void
somno_cli_protocol_clear (SomnoCliProtocol *self)
{
  g_free (self->type);
  g_free (self->age);
  g_free (self->rules);
}
