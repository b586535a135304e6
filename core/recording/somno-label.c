#include "core/recording/somno-label.h"

#include "core/base/somno-parse.h"

#include <string.h>

#define LEFT_WORDS                                                                                            \
  "l|left*|*left|li|links|g|gauche|izq*|sx|sin|lat|lleg|larm|arml|lfds|fdsl|legl|plml|tibl|eogl|leog|loc|e1|" \
  "eog1|eog 1"
#define RIGHT_WORDS                                                                                          \
  "r|right*|*right|re|rechts|d|droit*|der*|dx|rat|rleg|rarm|armr|rfds|fdsr|legr|plmr|tibr|eogr|reog|roc|e2|" \
  "eog2|eog 2"

/* Returns: the length of the electrode's name at the start of @word, or 0 */
static gsize
match_electrode (const char *word, SomnoElectrode *electrode)
{
  static const struct
  {
    const char *spelling;
    SomnoElectrode electrode;
  } named[] = {
    { "m1", { "M1", SOMNO_ROLE_REFERENCE } }, { "m2", { "M2", SOMNO_ROLE_REFERENCE } },
    { "a1", { "A1", SOMNO_ROLE_REFERENCE } }, { "a2", { "A2", SOMNO_ROLE_REFERENCE } },
    { "e1", { "E1", SOMNO_ROLE_EOG } },       { "e2", { "E2", SOMNO_ROLE_EOG } },
    { "loc", { "E1", SOMNO_ROLE_EOG } },      { "roc", { "E2", SOMNO_ROLE_EOG } },
    { "leog", { "E1", SOMNO_ROLE_EOG } },     { "reog", { "E2", SOMNO_ROLE_EOG } },
    { "log", { "E1", SOMNO_ROLE_EOG } },      { "rog", { "E2", SOMNO_ROLE_EOG } },
    { "01", { "O1", SOMNO_ROLE_EEG } },       { "02", { "O2", SOMNO_ROLE_EEG } },
  };
  static const char *const rows[] = { "Fp", "AF", "FT", "FC", "TP", "CP",
                                      "PO", "F",  "C",  "T",  "P",  "O" };

  for (guint i = 0; i < G_N_ELEMENTS (named); i++)
    if (g_str_has_prefix (word, named[i].spelling))
      {
        *electrode = named[i].electrode;
        return strlen (named[i].spelling);
      }

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      gsize length = strlen (rows[i]);
      int n_digits;

      if (g_ascii_strncasecmp (word, rows[i], length) != 0 || word[length] == '\0'
          || strchr ("z123456789", word[length]) == NULL)
        continue;

      n_digits = g_str_has_prefix (word + length, "10") ? 2 : 1;
      g_snprintf (electrode->name, sizeof electrode->name, "%s%.*s", rows[i], n_digits,
                  word + length);
      electrode->role = SOMNO_ROLE_EEG;
      return length + n_digits;
    }

  return 0;
}

/* Appends the one or two electrodes that make up the whole of @word, if any do. */
static guint
parse_word (const char *word, SomnoElectrode *electrodes)
{
  static const char *const common[] = { "ref", "avg", "av", "cle", "ler", "gnd", NULL };
  gsize first = match_electrode (word, &electrodes[0]);
  gsize second = first > 0 ? match_electrode (word + first, &electrodes[1]) : 0;

  if (first > 0 && word[first + second] == '\0')
    return second > 0 ? 2 : 1;

  if (!g_strv_contains (common, word))
    return 0;

  electrodes[0] = (SomnoElectrode){ .role = SOMNO_ROLE_OTHER };
  g_strlcpy (electrodes[0].name, word, sizeof electrodes[0].name);
  return 1;
}

static SomnoSide
find_side (const char *folded)
{
  gboolean left = somno_parse_has_word (folded, LEFT_WORDS);
  gboolean right = somno_parse_has_word (folded, RIGHT_WORDS);

  return left == right ? SOMNO_SIDE_NONE : left ? SOMNO_SIDE_LEFT : SOMNO_SIDE_RIGHT;
}

SomnoLead
somno_label_parse (const char *label)
{
  g_autofree char *folded = somno_parse_fold (label);
  g_auto (GStrv) words = g_strsplit (folded, " ", -1);
  SomnoElectrode found[3];
  SomnoLead lead = { .side = find_side (folded) };
  guint n_found = 0;

  /* "EOG left" and "EOG1:M2" name the eye without its electrode. */
  if (lead.side != SOMNO_SIDE_NONE && somno_parse_has_word (folded, "eog*")
      && !somno_parse_has_word (folded, "e1|e2|loc|roc"))
    match_electrode (lead.side == SOMNO_SIDE_LEFT ? "e1" : "e2", &found[n_found++]);

  for (guint i = 0; words[i] != NULL && n_found < 2; i++)
    n_found += parse_word (words[i], found + n_found);

  if (n_found == 0 || found[0].role == SOMNO_ROLE_OTHER)
    return lead;

  lead.inverted = n_found > 1 && found[0].role == SOMNO_ROLE_REFERENCE
                  && (found[1].role == SOMNO_ROLE_EEG || found[1].role == SOMNO_ROLE_EOG);
  lead.active = found[lead.inverted];
  if (n_found > 1)
    lead.reference = found[!lead.inverted];

  return lead;
}

#define MAX_INPUTS 9

typedef struct
{
  const char *labels; /* any of these, folded and with | between them */
  const char *meaning;
} Input;

/* Cohorts whose labels say little. Each is known by having every label of its @signature. */
static const struct
{
  const char *signature[MAX_INPUTS + 1];
  Input inputs[MAX_INPUTS];
} layouts[] = {
  /* ISRUC */
  { { "sao2|spo2", "x1|24", "x2|25", "x3|26", "x4|27", "x5|28", "x6|29", "x7|30", "x8|31" },
    { { "x1|24", "Chin" },
      { "x2|25", "ECG" },
      { "x3|26", "Leg" },
      { "x4|27", "Leg" },
      { "x5|28", "Snore" },
      { "x6|29", "Flow" },
      { "x7|30", "Thorax" },
      { "x8|31", "Abdomen" } } },
  /* MESA */
  { { "eeg1", "eeg2", "eeg3", "flow", "thor", "abdo" },
    { { "eeg1", "Fz-Cz" },
      { "eeg2", "Cz-Oz" },
      { "eeg3", "C4-M1" },
      { "flow", "Nasal pressure" },
      { "aux ac", "Thermistor" } } },
  /* MESA's breathing channels on their own */
  { { "flow", "aux ac" }, { { "flow", "Nasal pressure" }, { "aux ac", "Thermistor" } } },
  /* SHHS */
  { { "eeg", "eeg sec|eeg2|eeg 2", "thor res", "abdo res" },
    { { "eeg", "C4-A1" }, { "eeg sec|eeg2|eeg 2", "C3-A2" } } },
};

/* Returns: the first channel whose whole label is one of @labels */
static SomnoChannel *
find_channel (SomnoChannel *channels, GPtrArray *folded, const char *labels)
{
  g_auto (GStrv) each = g_strsplit (labels, "|", -1);

  for (guint i = 0; i < folded->len; i++)
    if (g_strv_contains ((const char *const *) each, folded->pdata[i]))
      return &channels[i];

  return NULL;
}

void
somno_label_apply_known_layouts (SomnoChannel *channels, guint n_channels)
{
  g_autoptr (GPtrArray) folded = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < n_channels; i++)
    g_ptr_array_add (folded, somno_parse_fold (channels[i].label));

  for (guint i = 0; i < G_N_ELEMENTS (layouts); i++)
    {
      const char *const *missing = layouts[i].signature;

      while (*missing != NULL && find_channel (channels, folded, *missing) != NULL)
        missing++;

      for (const Input *input = layouts[i].inputs; *missing == NULL && input->labels != NULL;
           input++)
        {
          SomnoChannel *channel = find_channel (channels, folded, input->labels);

          if (channel != NULL)
            channel->meaning = input->meaning;
        }
    }
}
