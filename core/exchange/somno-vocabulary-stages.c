#include "core/exchange/somno-vocabulary.h"

#include "core/base/somno-parse.h"

#include <string.h>

#define MAX_NAME_BYTES 100

/* Words around a stage's name. Only the first kind makes a stage of a bare number. */
#define STAGE_WORDS                                                                                \
  "sleepstage|schlafstadium|slaapstadium|stage|stadium|stade|stadio|estadio|estagio|fase|etapa|"   \
  "sleep|schlaf|sommeil|sueno|sonno|sono|slaap"
#define PREFIXES "sdo|sro|de|del|di|do"
#define SUFFIXES "manual|auto|state"

/* The names are folded, and without spaces. */
static const struct
{
  SomnoStage stage;
  const char *anywhere;
  const char *among_stages;
  const char *after_stage; /* only with a word such as "stage" */
} stages[] = {
  { SOMNO_STAGE_W, "w|wk|wake|wach|eveil|veille|s0|vigilia|veglia|waak|wakefulness",
    "awake|waking|wakker|despierto|sveglio|acordado|wak", "0" },
  { SOMNO_STAGE_N1, "n1|s1|nrem1|nonrem1|nonrapideyemovementsleepn1", "", "1|i" },
  { SOMNO_STAGE_N2, "n2|s2|nrem2|nonrem2|nonrapideyemovementsleepn2", "", "2|ii" },
  { SOMNO_STAGE_N3,
    "n3|n4|s3|s4|nrem3|nrem4|nonrem3|nonrem4|n34|nonrapideyemovementsleepn3|"
    "nonrapideyemovementsleepn4",
    "sws|deep|tief|lentprofond|profond|profundo|profondo|diepe", "3|4|34|iii|iv" },
  { SOMNO_STAGE_R, "r|rem|sparadoxal", "sp|paradoxal|paradoxical|mor|rapideyemovement", "" },
  { SOMNO_STAGE_UNSCORED, "unscored|notscored|movementtime|nostage|unstaged",
    "u|uns|ns|no|unknown|unsure|undefined|unscorable|inconclusive|missing|na|nan|l|lights|m|mt|"
    "mvt|movement|mouvement|movimiento|movimento|beweging|bewegung|a|art|artefact|artifact|"
    "artefakt|artefacto|artefatto|artefato|indetermine|unbekannt",
    "" },
};

/* Returns: the length of the first of @list that starts @name, or ends it if @at_end; else 0 */
static gsize
match_affix (const GString *name, const char *list, gboolean at_end)
{
  for (const char *at = list; *at != '\0'; at += *at == '|')
    {
      gsize length = strcspn (at, "|");

      if (length <= name->len
          && memcmp (at, name->str + (at_end ? name->len - length : 0), length) == 0)
        return length;
      at += length;
    }

  return 0;
}

static gboolean
is_one_of (const char *word, const char *list)
{
  gsize length = strlen (word);

  for (const char *at = list; *at != '\0'; at += *at == '|')
    {
      if (strncmp (at, word, length) == 0 && (at[length] == '|' || at[length] == '\0'))
        return TRUE;
      at += strcspn (at, "|");
    }

  return FALSE;
}

/* Returns: (transfer full): @words folded, without spaces and the words around the name */
static char *
find_name (const char *words, gboolean *after_stage)
{
  g_autofree char *folded = somno_parse_fold (strlen (words) > MAX_NAME_BYTES ? "x" : words);
  GString *name = g_string_new (folded);
  gsize length;

  g_string_replace (name, " ", "", 0);
  *after_stage = g_str_has_prefix (folded, "sdo ") || g_str_has_prefix (folded, "sro ");
  if (*after_stage)
    g_string_erase (name, 0, strlen ("sdo"));

  g_string_truncate (name, name->len - match_affix (name, SUFFIXES, TRUE));
  while ((length = match_affix (name, STAGE_WORDS, FALSE)) > 0)
    {
      g_string_erase (name, 0, (gssize) length);
      *after_stage = TRUE;
      if (somno_parse_has_word (folded, PREFIXES))
        g_string_erase (name, 0, (gssize) match_affix (name, "del|de|di|do", FALSE));
    }

  length = g_str_equal (name->str, "nostage") ? 0 : match_affix (name, STAGE_WORDS, TRUE);
  g_string_truncate (name, name->len - length);
  *after_stage |= length > 0 && !g_ascii_isdigit (name->str[0]) && name->len > 2;
  return g_string_free (name, FALSE);
}

gboolean
somno_vocabulary_find_stage (const char *words, gboolean among_stages, SomnoStage *stage)
{
  gboolean after_stage;
  g_autofree char *name = find_name (words, &after_stage);

  *stage = SOMNO_STAGE_UNSCORED;
  if (*name == '\0')
    return g_str_equal (words, "?") || (after_stage && strchr (words, '?') != NULL)
           || (among_stages && *words == '\0');
  if (g_str_equal (name, "no"))
    return among_stages;

  for (guint i = 0; i < G_N_ELEMENTS (stages); i++)
    if (is_one_of (name, stages[i].anywhere)
        || ((among_stages || after_stage) && is_one_of (name, stages[i].among_stages))
        || (after_stage && is_one_of (name, stages[i].after_stage)))
      {
        *stage = stages[i].stage;
        return TRUE;
      }

  return FALSE;
}

gboolean
somno_vocabulary_is_stage_4 (const char *words)
{
  gboolean after_stage;
  g_autofree char *name = find_name (words, &after_stage);

  return is_one_of (name, "n4|s4|nrem4|nonrem4|nonrapideyemovementsleepn4")
         || (after_stage && is_one_of (name, "4|iv"));
}

gboolean
somno_vocabulary_is_lit (const char *words)
{
  return g_ascii_strcasecmp (words, "L") == 0 || g_ascii_strcasecmp (words, "lights") == 0;
}

gboolean
somno_vocabulary_is_vague_sleep (const char *words, gboolean among_stages)
{
  gboolean after_stage;
  g_autofree char *name = find_name (words, &after_stage);

  return is_one_of (name, "nrem|nonrem")
         || ((among_stages || after_stage)
             && is_one_of (name, "n|nr|t|light|leger|leicht|ligero|leggero|leve|lichte|quiet|"
                                 "active|transitional|indeterminate"));
}
