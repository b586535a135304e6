/* A name is read by its parts: the word for its kind, then qualifiers, causes and suffixes. All
 * words here are folded patterns, as for somno_parse_has_word(). */

#include "core/exchange/somno-vocabulary.h"

#include "core/base/somno-parse.h"
#include "core/scoring/somno-plm.h"
#include "core/scoring/somno-treatment.h"

#include <string.h>

#define MAX_NAME_BYTES 100

#define APNEA "*apnea*|*apnoe*|*apnee*|apneia*|apneu*|apn"
#define HYPOPNEA "*hypopn*|hipopn*|ipopn*|hyp|hypo|hipo"
#define OBSTRUCTIVE "obstr*|obstrut*|ostrut*|obst|obs|o"
#define CENTRAL "central*|zentral*|centraal|cent|cen|c"
#define MIXED "mixed*|mixt*|gemischt*|mist*|gemengd*|mix|m"
#define AROUSAL                                                                                    \
  "arousal*|*arousal|weckreaktion*|microeveil*|microdespert*|microrisvegli*|ontwaakreactie"
#define DESATURATION "*desat*|dessat*|*entsatt*|saturatiedaling"
#define MOVEMENT "mov*|mvt|mouv*|beweg*"
#define SIDES                                                                                      \
  "left|right|both|bilateral|l|r|links|rechts|li|re|beide|gauche|droit*|izq*|derech*|sinistr*|"    \
  "destr*|esquerd*|direit*"
#define OXYGEN "spo2|sao2|o2|oxygen*|oxigen*|ossigeno|sauerstoff|zuurstof"
#define LIGHTS "light*|licht*|lumiere*|luces|luz|luzes|luci|luce"
#define POSITION                                                                                   \
  "body|posi*|pos|change|to|side|lage|korperlage|seite|lateral*|decubit*|cote|lado|houding|zij"
#define BREATHING "breath*|respira*|atmung|atem|ademhaling"
#define ONE_AFTER_ANOTHER "periodi*"

/* These add nothing to any name. */
#define FILLERS                                                                                    \
  "event*|evenement|ereignis|resp|respirat*|eeg|ekg|ecg|de|des|du|d|del|di|da|do|la|van|of|"       \
  "manual|manuel*|auto|automati*|scored|sleep|schlaf|sommeil|sueno|sonno|sono|slaap|sdo|sro|"      \
  "aasm|asda|adsa|standard|finding"

/* What follows one of these is a cause or a companion, never the kind. "(" and " - " become one. */
#define CONNECTORS                                                                                 \
  "with|w|without|wo|from|due|after|associated|resulting|mit|ohne|nach|durch|bei|avec|sans|apres|" \
  "origine|lie|liee|con|sin|senza|por|com|sem|met|zonder|door|na"

/* Causes that are no kind of their own. */
#define CAUSES                                                                                     \
  "to|a|an|the|un|une|una|um|uma|een|ein*|l|le|el|"                                                \
  "au|in|and|spon*|espont*|apon|aro|res|limb|leg|jambes|" MOVEMENT "|extern*|effort|chin|"         \
  "emg|cheshire|cortical*|non|specifi*|unspecifi*|nonspecifi*|flow|limit*|fluss*|heart|rate|"      \
  "herz*|cardi*|noise|brux*|micro|mikro|other|body|position|lml|lmr|lmb|" OXYGEN "|" OBSTRUCTIVE   \
  "|" CENTRAL "|" MIXED "|" ONE_AFTER_ANOTHER

typedef enum
{
  RANK_PLAIN,
  RANK_EFFECT, /* every other word is its cause, as in "Snore arousal" */
  RANK_ALONE,  /* takes no cause at all */
} Rank;

typedef struct
{
  const char *type;     /* its name; a type that the product lacks is a note */
  const char *needs[2]; /* for a kind of two words */
  const char *allows;   /* further words that say nothing more */
  const char *details;  /* and those that do */
  Rank rank;
  int variety; /* a position, or a hypopnea's kind */
} Kind;

/* The first row that fits decides. */
/* clang-format off */
static const Kind kinds[] = {
  { "artifact", { "*artifact*|*artefa*" }, "signal",
    "blood|pressure|temperature|etco2|tcco2|ph|proximal|distal|eog|muscle|pulse|*saturation|nasal|therm*|"
    "thor*|abd*|chest|airflow|pleth", RANK_EFFECT },
  { "note", { AROUSAL, "autonom*|ptt|pleth|subcortical|vegetati*" }, .rank = RANK_EFFECT },
  { "rera", { "effort", "related" }, AROUSAL },
  { "rera", { "rera|reras|merr|mler" }, AROUSAL },
  { "arousal", { AROUSAL }, "micro|mikro", NULL, RANK_EFFECT },
  { "arousal", { "micro", "eveil*|despert*|risvegli*" }, NULL, NULL, RANK_EFFECT },

  { "obstructive_apnea", { APNEA "|a", OBSTRUCTIVE } },
  { "obstructive_apnea", { "oa" } },
  { "central_apnea", { APNEA "|a", CENTRAL } },
  { "central_apnea", { "ca" } },
  { "central_apnea", { "clear", "airway" }, APNEA },
  { "mixed_apnea", { APNEA "|a", MIXED } },
  { "apnea", { "apnea|apneas|apnoe|apnoea|apnee|apneia|apneu" }, NULL,
    "unclassified|unspecified|undefined|unknown|indetermin*" },
  { "hypopnea", { HYPOPNEA "|h", OBSTRUCTIVE }, .variety = SOMNO_HYPOPNEA_OBSTRUCTIVE },
  { "hypopnea", { HYPOPNEA "|h", CENTRAL }, .variety = SOMNO_HYPOPNEA_CENTRAL },
  { "hypopnea", { "oh" }, .variety = SOMNO_HYPOPNEA_OBSTRUCTIVE },
  { "hypopnea", { HYPOPNEA }, NULL, MIXED "|unclassified|unspecified|3|4|1a|1b|" DESATURATION },
  { "hypopnea", { "h", MIXED }, .details = MIXED },
  { "cheyne_stokes", { "cheyne*|csr|csb" }, "stokes|" BREATHING },
  { "cheyne_stokes", { "cs", BREATHING } },
  { "periodic_breathing", { ONE_AFTER_ANOTHER, BREATHING } },
  { "hypoventilation", { "*hypoventil*|hipoventil*|ipoventil*" } },
  { "snore", { "snor*|schnarch*|ronfl*|ronquido*|russa*|ronco*|snurk*" }, NULL,
    "single|train|episode|period*|vibratory" },
  { "desaturation", { DESATURATION }, OXYGEN "|relati*", "3|4" },
  { "desaturation", { "*saturation|" OXYGEN, "drop|dip|abfall|chute|caida|calo|queda" }, OXYGEN },

  { "leg_movement", { "leg|legs|limb|jamb*|pierna*|gamb*|perna*|been|benen|bein*", MOVEMENT },
    NULL, SIDES "|isol*|" ONE_AFTER_ANOTHER },
  { "leg_movement",
    { "legmov*|limbmov*|lm|lms|lma|plm|plms|plmw|plma|mj|mpj|mpp|*beinbeweg*|beenbeweg*" }, NULL,
    SIDES "|*twitch|isol*|single|body|position|" ONE_AFTER_ANOTHER },
  { "rem_without_atonia", { "rwa|rswa" } },

  { "wide_complex_tachycardia", { "tachycardia", "wide|wc" }, "complex" },
  { "narrow_complex_tachycardia", { "tachycardia", "narrow|nc" }, "complex" },
  { "tachycardia", { "tachy*|taquicard*|tachicard*" }, "sinus*" },
  { "bradycardia", { "brady*|bradicard*" }, "sinus*" },
  { "asystole", { "asystol*|asistol*|assistol*" } },
  { "atrial_fibrillation", { "fibril*", "atrial*|auricul*" } },
  { "atrial_fibrillation", { "afib|vorhofflimmern|boezemfibril*" } },

  { "lights_off", { LIGHTS, "*off|out|aus|eteint*|apagad*|spent*|uit" }, .rank = RANK_ALONE },
  { "lights_on", { LIGHTS, "on|lightson|an|ein|allum*|encendid*|acces*|aces*|aan" },
    .rank = RANK_ALONE },
  { "lights_off", { "beginning", "bed" }, "time|in" },
  { "lights_on", { "end", "bed" }, "time|in" },
  { "calibration", { "*calibra*|*kalibr*|biocal*|cal|cals|*eichung|etalonnage" }, NULL,
    "bio|physio*|patient|machine|start*|begin*|end*|stop" },
  { "calibration", { "eyes|augen|yeux|ojos|occhi|olhos|ogen",
                     "open*|close*|auf|zu|offen|geschlossen|ouvert*|ferm*|abiert*|cerrad*|apert*|"
                     "chius*|abert*|fechad*|dicht" }, .details = "*e*|auf|zu|o*|a*|c*|d*" },
  { "calibration", { "look", "left|right|up|down" }, .details = "look|and" },
  { "calibration", { "blink*|grit|grind|flex|hold" },
    .details = "blink*|eyes|teeth|foot|feet|breath|times|x|5|5x|" SIDES, .rank = RANK_ALONE },

  { "spindle", { "spindle*|*spindel*|fuseau*|huso*|fuso|fusi|spoel*" }, NULL, "fast|slow" },
  { "k_complex", { "kcomplex|complex*|komplex|complej*|compless*", "k|kcomplex" } },

  { "position", { "supin*|back|dos|dorsal|rucken*|rug*" }, POSITION, NULL, RANK_ALONE,
    SOMNO_POSITION_SUPINE },
  { "position", { "left|gauche|links*|linker*|izquierd*|sinistr*|esquerd*" }, POSITION, NULL,
    RANK_ALONE, SOMNO_POSITION_LEFT },
  { "position", { "right|droit*|rechts*|rechter*|derech*|destr*|direit*" }, POSITION, NULL,
    RANK_ALONE, SOMNO_POSITION_RIGHT },
  { "position", { "prone|prono|ventre|ventral|bauch*|buik*" }, POSITION, NULL, RANK_ALONE,
    SOMNO_POSITION_PRONE },
  { "position", { "upright|sitting|standing|debout|assis|aufrecht|sentado|erguido|seduto|eretto|"
                  "rechtop" }, POSITION, NULL, RANK_ALONE, SOMNO_POSITION_UPRIGHT },
  { "position", { "up", "position" }, NULL, NULL, RANK_ALONE, SOMNO_POSITION_UPRIGHT },
  { "position", { "unknown", "position" } },

  /* Known, and in no index. */
  { "note", { "flow*|fluss*|debit|flujo|fluxo", "*limit*" } },
  { "note", { "body|korperbeweg*|activity|" MOVEMENT }, "major|gross|corps|corporal" },
  { "note", { "recording|record|aufzeichnung|enregistrement|analy*|video",
              "start*|stop*|end*|paus*|resum*|debut|fin|begin*" }, "time|data|trends|period" },
  { "note", { "mcap|cap", "a1|a2|a3" } },
  { "note", { "paradox*" }, BREATHING },
  { "note", { "partialobstructive|brux*|rbd|rmd|hyperventil*|cough*|swallow*|leak*|fuite*|leck*" },
    "large|mask" },
  { "note", { "gain|montage|impedan*|sensitivity|filter" }, "new|change*|check|test" },
  { "note", { "comment*|kommentar|notes|notification|warning|avertissement|bookmark" }, "tech*" },
  { "note", { "ptt|heart|pulse", "drop|rise" }, "rate" },
  { "note", { "long", "rr" } },
  { "note", { "sinus*", "rhythm*" }, "normal" },
};
/* clang-format on */

#define PRESSURE_WORDS                                                                             \
  "cpap|bipap|bilevel|bpap|pap|ipap|epap|ppc|pressure|druck|pression|presion|pressione|pressao|"   \
  "druk"
#define SETTING_WORDS                                                                              \
  "applied|set|start*|increas*|decreas*|chang*|raised|lowered|up|down|to|at|on|now|level|auf|a|"   \
  "bi|cm|h2o|h20|cmh2o|cmh20|cwp|mbar|hpa|l|lpm|min|liter*|litre*|suppl*|added|off"

static gboolean
has_word (const char *folded, const char *patterns)
{
  return patterns != NULL && somno_parse_has_word (folded, patterns);
}

/* Returns: (transfer full): @name folded, with "ObstructiveApnea" as two words */
static char *
spell_out (const char *name)
{
  g_autoptr (GString) spaced = g_string_new (NULL);

  for (const char *at = name; *at != '\0'; at++)
    {
      if (at - name >= 2 && g_ascii_isupper (*at) && g_ascii_islower (at[-1])
          && g_ascii_islower (at[-2]))
        g_string_append_c (spaced, ' ');
      if (at > name && (*at == '(' || g_str_has_prefix (at, " - ")))
        g_string_append (spaced, " with ");
      g_string_append_c (spaced, *at);
    }

  return somno_parse_fold (spaced->str);
}

static gboolean
is_cause (const char *word)
{
  return has_word (
      word, CAUSES
      "|" APNEA "|" HYPOPNEA "|" DESATURATION "|" AROUSAL
      "|rera|*movement|*limitation|lm|plm|plms|mj|mpj|snor*|schnarch*|ronfl*|ronq*|eveil|3|4");
}

/* The kind's own word must be among the first @n_head of @words. */
static gboolean
fits (const Kind *kind, char **words, guint n_head, gboolean *says_more)
{
  gboolean has_first = FALSE;
  gboolean has_second = kind->needs[1] == NULL;
  gboolean is_tail = FALSE;

  *says_more = FALSE;
  for (guint i = 0; words[i] != NULL; i++)
    {
      gboolean is_first = has_word (words[i], kind->needs[0]);
      gboolean is_second = has_word (words[i], kind->needs[1]);

      has_first |= is_first && i < n_head;
      has_second |= is_second;
      if (has_word (words[i], CONNECTORS))
        is_tail = has_first;
      else if (has_word (words[i], kind->details))
        *says_more = TRUE;
      else if (is_first || is_second || has_word (words[i], kind->allows)
               || has_word (words[i], FILLERS))
        continue;
      else if ((kind->rank == RANK_EFFECT || (is_tail && kind->rank == RANK_PLAIN))
               && is_cause (words[i]))
        *says_more = TRUE;
      else
        return FALSE;
    }

  return has_first && has_second;
}

static const Kind *
find_kind (const char *folded, gboolean *says_more)
{
  g_auto (GStrv) words = g_strsplit (folded, " ", -1);
  gboolean starts_with_arousal = words[0] != NULL && has_word (words[0], AROUSAL);
  guint n_head = 0;

  /* "Respiratory event - Hypopnea" has its kind after the connector. */
  for (gboolean has_content = FALSE;
       words[n_head] != NULL && !(has_content && has_word (words[n_head], CONNECTORS)); n_head++)
    has_content |= !has_word (words[n_head], FILLERS "|" CONNECTORS);

  for (const Kind *kind = kinds; kind < kinds + G_N_ELEMENTS (kinds); kind++)
    if (has_word (folded, kind->needs[0]) && !(starts_with_arousal && kind->rank != RANK_EFFECT)
        && fits (kind, words, n_head, says_more))
      return kind;

  return NULL;
}

/* Takes the numbers out of @name. Returns: (transfer full): the rest, folded */
static char *
take_numbers (const char *name, double *numbers, guint max_numbers, guint *n_numbers)
{
  g_autofree char *rest = g_strdup (name);

  for (char *at = rest; *at != '\0'; at++)
    if (at[0] == '2' && at > rest && strchr ("hHoO", at[-1]) != NULL)
      at += at[1] == '0';
    else if (g_ascii_isdigit (*at))
      {
        gsize length = strspn (at, "0123456789.,");
        g_autofree char *digits = g_strdelimit (g_strndup (at, length), ",", '.');

        if (*n_numbers < max_numbers)
          numbers[*n_numbers] = g_ascii_strtod (digits, NULL);
        ++*n_numbers;
        memset (at, ' ', length);
      }

  return somno_parse_fold (rest);
}

/* "CPAP 8", "IPAP 12 EPAP 8 cmH2O", "Bilevel 12/8", "CPAP off" and "O2 2 L/min". */
static gboolean
find_setting (const char *name, SomnoMeaning *meaning)
{
  double numbers[3] = { 0 };
  guint n_numbers = 0;
  g_autofree char *folded = take_numbers (name, numbers, G_N_ELEMENTS (numbers), &n_numbers);
  g_auto (GStrv) words = g_strsplit (folded, " ", -1);
  gboolean is_oxygen = has_word (folded, "o2|oxygen|sauerstoff|oxygene");
  gboolean is_off = has_word (folded, "off");
  g_autofree char *text = NULL;
  SomnoTreatmentSetting setting = { 0 };

  if (is_oxygen == has_word (folded, PRESSURE_WORDS) || is_off != (n_numbers == 0)
      || n_numbers > (is_oxygen ? 1 : 3) || (is_off && has_word (folded, "pressure"))
      || (n_numbers == 1 && has_word (folded, "ipap|bipap|bpap|bilevel"))
      || (is_oxygen && !is_off && !has_word (folded, "l|lpm|liter*|litre*")))
    return FALSE;

  for (char **word = words; *word != NULL; word++)
    if (!has_word (*word, PRESSURE_WORDS "|" SETTING_WORDS "|o2|oxygen*|sauerstoff"))
      return FALSE;

  /* "Pressure 8 to 10" is no bilevel setting. */
  if (n_numbers > 1 && strchr (name, '/') == NULL && !has_word (folded, "ipap"))
    return FALSE;

  setting.pressure_cmh2o = n_numbers > 1 ? MIN (numbers[0], numbers[1]) : numbers[0];
  setting.ipap_cmh2o = n_numbers > 1 ? MAX (numbers[0], numbers[1]) : 0;
  setting.backup_per_min = numbers[2];
  text = somno_treatment_format_pressure (&setting);
  if (!(is_oxygen ? somno_treatment_parse_oxygen : somno_treatment_parse_pressure) (text, &setting))
    return FALSE;

  meaning->type = is_oxygen ? SOMNO_EVENT_ADDED_OXYGEN : SOMNO_EVENT_PRESSURE;
  g_strlcpy (meaning->setting, text, sizeof meaning->setting);
  return TRUE;
}

static gboolean
find_type (const char *words, SomnoTime length, SomnoMeaning *meaning)
{
  g_autofree char *plain = somno_parse_fold (words);
  g_autofree char *folded = NULL;
  const Kind *kind;

  if (somno_event_type_from_string (g_strdelimit (plain, " ", '_'), &meaning->type)
      || find_setting (words, meaning))
    return TRUE;

  folded = spell_out (words);
  kind = find_kind (folded, &meaning->says_more);
  if (kind == NULL)
    return FALSE;

  somno_event_type_from_string (kind->type, &meaning->type);
  if (meaning->type == SOMNO_EVENT_POSITION)
    meaning->position = kind->variety;
  else if (meaning->type == SOMNO_EVENT_HYPOPNEA)
    meaning->hypopnea_kind = kind->variety;

  /* Some programs mark a whole series as PLM, beside its single movements. */
  if (meaning->type == SOMNO_EVENT_LEG_MOVEMENT && length > SOMNO_LEG_MOVEMENT_LONGEST
      && has_word (folded, "plm*|mpj|" ONE_AFTER_ANOTHER))
    meaning->type = SOMNO_EVENT_NOTE;

  meaning->says_more |=
      meaning->type == SOMNO_EVENT_NOTE || meaning->type == SOMNO_EVENT_CALIBRATION;
  return TRUE;
}

gboolean
somno_vocabulary_find_event (const char *words, SomnoTime length, SomnoMeaning *meaning)
{
  *meaning = (SomnoMeaning){ SOMNO_MEANING_EVENT, .type = SOMNO_EVENT_NOTE };
  if (strlen (words) <= MAX_NAME_BYTES && strchr (words, '?') == NULL
      && find_type (words, length, meaning))
    return TRUE;

  *meaning = (SomnoMeaning){ .type = SOMNO_EVENT_NOTE, .says_more = TRUE };
  return FALSE;
}

SomnoEventFamily
somno_vocabulary_suspect (const char *words, SomnoTime length)
{
  static const struct
  {
    SomnoEventFamily family;
    const char *hints;
    double shortest_s;
    double longest_s;
  } suspects[] = {
    { SOMNO_FAMILY_BREATHING, APNEA "|" HYPOPNEA "|unsure|obstr*|rera|resp|respirat*", 8, 180 },
    { SOMNO_FAMILY_OXYGEN, DESATURATION "|" OXYGEN, 5, 180 },
    { SOMNO_FAMILY_AROUSALS, AROUSAL "|eveil*|despert*|risvegli*", 3, 30 },
    { SOMNO_FAMILY_LEGS, "leg|limb|lm|plm*|bein*|jamb*", 0.5, 10 },
  };
  g_autofree char *folded = spell_out (words);
  double length_s = somno_time_to_s (length);
  SomnoEventFamily by_name = 0;
  SomnoEventFamily by_length = 0;
  guint n_words = 1;

  for (const char *at = folded; *at != '\0'; at++)
    n_words += *at == ' ';

  for (guint i = 0; i < G_N_ELEMENTS (suspects); i++)
    {
      if (has_word (folded, suspects[i].hints))
        by_name |= suspects[i].family;
      if (length_s >= suspects[i].shortest_s && length_s <= suspects[i].longest_s)
        by_length |= suspects[i].family;
    }

  /* A sentence without a length is a remark. */
  if (length == 0 && n_words > 2)
    return 0;

  return by_name != 0 ? by_name : by_length;
}
