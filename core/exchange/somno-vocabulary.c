#include "core/exchange/somno-vocabulary.h"

#include "core/base/somno-parse.h"
#include "core/scoring/somno-plm.h"

#include <string.h>

#define MAX_NAME_BYTES 100

#define APNEA "*apnea*|*apnoe*|*apnee*|apn|a"
#define OBSTRUCTIVE "obstr*|obst|o"
#define CENTRAL "central*|zentral*|c"
#define MIXED "mixed*|mixt*|gemischt*|m"
#define SIDES "left|right|both|l|r|links|rechts|gauche|droite"
#define SPO2 "spo2|sao2|o2|oxygen"
#define LIGHTS "light*|licht*|lumiere*|luces"
#define POSITION "body|position|pos|change|to|side|lage"

/* Words that add nothing to any event's name. */
#define FILLERS "event|resp|respiratory|eeg|de|des|du"

static const struct
{
  SomnoEventType type;
  const char *needs[2];
  const char *allows;  /* further words that say nothing more */
  const char *details; /* and those that do */
  SomnoPosition position;
} events[] = {
  { SOMNO_EVENT_OBSTRUCTIVE_APNEA, { APNEA, OBSTRUCTIVE }, "sleep" },
  { SOMNO_EVENT_OBSTRUCTIVE_APNEA, { "oa" } },
  { SOMNO_EVENT_CENTRAL_APNEA, { APNEA, CENTRAL }, "sleep" },
  { SOMNO_EVENT_CENTRAL_APNEA, { "ca" } },
  { SOMNO_EVENT_MIXED_APNEA, { APNEA, MIXED }, "sleep" },
  { SOMNO_EVENT_APNEA, { "apnea|apnoe|apnoea|apnee" }, NULL, "unclassified|unspecified" },
  { SOMNO_EVENT_HYPOPNEA,
    { "*hypopn*|hipopn*|hyp" },
    NULL,
    OBSTRUCTIVE "|" CENTRAL "|" MIXED "|h|unclassified" },
  { SOMNO_EVENT_RERA, { "rera|merr" }, "arousal" },
  { SOMNO_EVENT_RERA, { "effort", "related" }, "arousal" },
  { SOMNO_EVENT_CHEYNE_STOKES, { "cheyne*|csr" }, "stokes|breathing|respiration|atmung" },
  { SOMNO_EVENT_DESATURATION, { "*desat*|entsatt*" }, SPO2 "|relative" },
  { SOMNO_EVENT_AROUSAL,
    { "arousal|weckreaktion|microarousal" },
    "asda|aasm|micro|standard",
    "spont*|spon|aro|res|limb|lm|plm|leg|movement|external|snore|apnea|hypopnea|desat*|resulting|"
    "from|effort|chin|emg|periodic|cheshire" },
  { SOMNO_EVENT_AROUSAL, { "micro", "eveil" }, NULL, "spont*|respi*|mj|mpj" },
  { SOMNO_EVENT_LEG_MOVEMENT, { "leg|limb", "mov*" }, NULL, SIDES "|periodic" },
  { SOMNO_EVENT_LEG_MOVEMENT,
    { "legmov*|limbmov*|lm|plm|mj|beinbewegung" },
    NULL,
    SIDES "|isolated" },
  { SOMNO_EVENT_ARTIFACT,
    { "artifact|artefact|artefakt|artefacto" },
    "signal",
    SPO2 "|ecg|emg|flow|blood|pressure|body|temperature|etco2|tcco2" },
  { SOMNO_EVENT_LIGHTS_OFF, { LIGHTS, "*off|out|aus|eteint*|apagadas" } },
  { SOMNO_EVENT_LIGHTS_ON, { LIGHTS, "on|lightson|an|ein|allum*|encendidas" } },
  { SOMNO_EVENT_SPINDLE, { "spindle|spindel|fuseau" }, "sleep", "fast|slow" },
  { SOMNO_EVENT_K_COMPLEX, { "kcomplex|complex|komplex|complexe", "k|kcomplex" } },
  { SOMNO_EVENT_POSITION, { "supine|back|dos|rucken*" }, POSITION, NULL, SOMNO_POSITION_SUPINE },
  { SOMNO_EVENT_POSITION, { "left|gauche|links" }, POSITION, NULL, SOMNO_POSITION_LEFT },
  { SOMNO_EVENT_POSITION, { "right|droite|rechts" }, POSITION, NULL, SOMNO_POSITION_RIGHT },
  { SOMNO_EVENT_POSITION, { "prone|ventre|bauch*" }, POSITION, NULL, SOMNO_POSITION_PRONE },
  { SOMNO_EVENT_POSITION, { "upright|debout|aufrecht" }, POSITION, NULL, SOMNO_POSITION_UPRIGHT },
  { SOMNO_EVENT_POSITION, { "unknown", "position" } },
};

static const struct
{
  SomnoStage stage;
  const char *anywhere;
  const char *among_stages;
  const char *after_stage; /* only after a word such as "stage" */
} stages[] = {
  { SOMNO_STAGE_W, "w|wake|wach|eveil|veille|s0|vigilia|veglia", "awake|wk|waking", "0" },
  { SOMNO_STAGE_N1, "n1|s1|nrem1|nonrem1", "", "1|i" },
  { SOMNO_STAGE_N2, "n2|s2|nrem2|nonrem2", "", "2|ii" },
  { SOMNO_STAGE_N3, "n3|n4|s3|s4|nrem3|nrem4|nonrem3|nonrem4|n34", "sws", "3|4|34|iii|iv" },
  { SOMNO_STAGE_R, "r|rem", "sp|paradoxal", "" },
  { SOMNO_STAGE_UNSCORED, "unscored|notscored|movementtime",
    "u|uns|unknown|unsure|undefined|na|nan|l|m|mt|mvt|movement|bewegung|a|art|artefact|artifact|"
    "artefakt",
    "" },
};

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

gboolean
somno_vocabulary_find_stage (const char *words, gboolean among_stages, SomnoStage *stage)
{
  static const char *const openings[] = { "sleep", "schlaf", "stage", "stadium", "stade" };
  g_autoptr (GString) joined = NULL;
  g_autofree char *folded = NULL;
  gboolean after_stage = FALSE;
  const char *name;

  if (strlen (words) > MAX_NAME_BYTES)
    return FALSE;

  folded = somno_parse_fold (words);
  joined = g_string_new (folded);
  g_string_replace (joined, " ", "", 0);
  if (g_str_has_suffix (joined->str, "sleep"))
    g_string_truncate (joined, joined->len - strlen ("sleep"));

  name = joined->str;
  for (guint i = 0; i < G_N_ELEMENTS (openings); i++)
    if (g_str_has_prefix (name, openings[i]))
      {
        name += strlen (openings[i]);
        after_stage = TRUE;
      }

  *stage = SOMNO_STAGE_UNSCORED;
  if (*name == '\0')
    return g_str_equal (words, "?") || (after_stage && strchr (words, '?') != NULL)
           || (among_stages && *words == '\0');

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

static gboolean
has_word (const char *folded, const char *patterns)
{
  return patterns != NULL && somno_parse_has_word (folded, patterns);
}

static gboolean
fits_rule (const char *folded, char **words, guint rule, gboolean *says_more)
{
  const char *const *needs = events[rule].needs;

  if (!has_word (folded, needs[0]) || (needs[1] != NULL && !has_word (folded, needs[1])))
    return FALSE;

  *says_more = FALSE;
  for (char **word = words; *word != NULL; word++)
    if (!has_word (*word, needs[0]) && !has_word (*word, needs[1])
        && !has_word (*word, events[rule].allows) && !has_word (*word, FILLERS))
      {
        if (!has_word (*word, events[rule].details))
          return FALSE;
        *says_more = TRUE;
      }

  return TRUE;
}

gboolean
somno_vocabulary_find_event (const char *words, SomnoTime length, SomnoEventMeaning *meaning)
{
  g_autofree char *folded = NULL;
  g_autofree char *own_name = NULL;
  g_auto (GStrv) each = NULL;

  *meaning = (SomnoEventMeaning){ .type = SOMNO_EVENT_NOTE };
  if (strlen (words) > MAX_NAME_BYTES || strchr (words, '?') != NULL)
    return FALSE;

  folded = somno_parse_fold (words);
  own_name = g_strdelimit (g_strdup (folded), " ", '_');
  if (somno_event_type_from_string (own_name, &meaning->type))
    return TRUE;

  /* Some programs mark a whole series as PLM, beside its single movements. */
  if (length > SOMNO_LEG_MOVEMENT_LONGEST && has_word (folded, "plm|periodic")
      && !has_word (folded, "arousal"))
    return FALSE;

  each = g_strsplit (folded, " ", -1);
  for (guint i = 0; i < G_N_ELEMENTS (events); i++)
    if (fits_rule (folded, each, i, &meaning->says_more))
      {
        meaning->type = events[i].type;
        meaning->position = events[i].position;
        return TRUE;
      }

  meaning->says_more = FALSE;
  return FALSE;
}
