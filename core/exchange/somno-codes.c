#include "core/exchange/somno-codes.h"

#include "core/base/somno-parse.h"
#include "core/exchange/somno-vocabulary.h"

#include <glib/gi18n.h>

const SomnoCodeSet somno_code_sets[] = {
  { "yasa", "YASA, Visbrain, BOAS", "0=W,1=N1,2=N2,3=N3,4=R,-1=?,-2=?,8=?" },
  { "nsrr", "NSRR, Profusion, SpiSOP", "0=W,1=N1,2=N2,3=N3,4=S4,5=R,6=?,7=?,8=?,9=?,10=?" },
  { "isruc", "ISRUC, Snooz", "0=W,1=N1,2=N2,3=N3,5=R,9=?" },
  { "ucddb", "UCDDB", "0=W,1=R,2=N1,3=N2,4=N3,5=S4,6=?,7=?,8=?" },
  { NULL },
};

static gboolean
add_pair (SomnoCodes *codes, const char *pair)
{
  g_auto (GStrv) halves = g_strsplit (pair, "=", 2);
  SomnoStage stage;
  gint64 code;

  if (g_strv_length (halves) != 2
      || !somno_parse_integer (halves[0], SOMNO_MIN_CODE, SOMNO_MAX_CODE, &code)
      || *g_strstrip (halves[1]) == '\0' || !somno_vocabulary_find_stage (halves[1], TRUE, &stage)
      || codes->is_known[code - SOMNO_MIN_CODE])
    return FALSE;

  codes->is_known[code - SOMNO_MIN_CODE] = TRUE;
  codes->stages[code - SOMNO_MIN_CODE] = stage;
  codes->is_stage_4[code - SOMNO_MIN_CODE] = somno_vocabulary_is_stage_4 (halves[1]);
  return TRUE;
}

gboolean
somno_codes_parse (const char *text, SomnoCodes *codes, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  const char *all_pairs = valid;
  g_auto (GStrv) pairs = NULL;
  gboolean understood = *text != '\0';

  for (const SomnoCodeSet *set = somno_code_sets; set->name != NULL; set++)
    if (g_ascii_strcasecmp (text, set->name) == 0)
      all_pairs = set->pairs;

  *codes = (SomnoCodes){ 0 };
  pairs = g_strsplit (all_pairs, ",", -1);
  for (char **pair = pairs; understood && *pair != NULL; pair++)
    understood = add_pair (codes, *pair);

  if (!understood)
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                 _ ("“%s” are no stage codes. Give yasa, nsrr, isruc, ucddb, or pairs such as "
                    "0=W,5=R"),
                 valid);

  return understood;
}

gboolean
somno_codes_find (const SomnoCodes *self, int code, SomnoStage *stage)
{
  *stage = self->stages[code - SOMNO_MIN_CODE];
  return self->is_known[code - SOMNO_MIN_CODE];
}
