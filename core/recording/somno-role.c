#include "core/recording/somno-role.h"

#include "core/base/somno-parse.h"
#include "core/recording/somno-label.h"

#include <glib/gi18n.h>

static const struct
{
  const char *name;
  const char *title;
} roles[SOMNO_N_ROLES] = {
  [SOMNO_ROLE_OTHER] = { "other", N_ ("Other") },
  [SOMNO_ROLE_EEG] = { "eeg", N_ ("EEG") },
  [SOMNO_ROLE_REFERENCE] = { "reference", N_ ("Reference electrode") },
  [SOMNO_ROLE_EOG] = { "eog", N_ ("EOG") },
  [SOMNO_ROLE_CHIN_EMG] = { "chin_emg", N_ ("Chin EMG") },
  [SOMNO_ROLE_LEG_EMG] = { "leg_emg", N_ ("Leg EMG") },
  [SOMNO_ROLE_ECG] = { "ecg", N_ ("ECG") },
  [SOMNO_ROLE_SNORE] = { "snore", N_ ("Snore") },
  [SOMNO_ROLE_THERMAL_FLOW] = { "thermal_flow", N_ ("Thermal flow") },
  [SOMNO_ROLE_NASAL_PRESSURE] = { "nasal_pressure", N_ ("Nasal pressure") },
  [SOMNO_ROLE_FLOW] = { "flow", N_ ("Airflow") },
  [SOMNO_ROLE_PAP_FLOW] = { "pap_flow", N_ ("PAP flow") },
  [SOMNO_ROLE_THORAX] = { "thorax", N_ ("Thorax") },
  [SOMNO_ROLE_ABDOMEN] = { "abdomen", N_ ("Abdomen") },
  [SOMNO_ROLE_SPO2] = { "spo2", N_ ("SpO₂") },
  [SOMNO_ROLE_PULSE] = { "pulse", N_ ("Pulse rate") },
  [SOMNO_ROLE_PLETH] = { "pleth", N_ ("Pulse wave") },
  [SOMNO_ROLE_POSITION] = { "position", N_ ("Position") },
  [SOMNO_ROLE_RIP_FLOW] = { "rip_flow", N_ ("RIP flow or sum") },
  [SOMNO_ROLE_END_TIDAL_CO2] = { "end_tidal_co2", N_ ("End-tidal CO₂") },
  [SOMNO_ROLE_TRANSCUTANEOUS_CO2] = { "transcutaneous_co2", N_ ("Transcutaneous CO₂") },
  [SOMNO_ROLE_PAP_PRESSURE] = { "pap_pressure", N_ ("PAP pressure") },
  [SOMNO_ROLE_IPAP] = { "ipap", N_ ("IPAP") },
  [SOMNO_ROLE_LEAK] = { "leak", N_ ("Leak") },
  [SOMNO_ROLE_OXYGEN_FLOW] = { "oxygen_flow", N_ ("Oxygen flow") },
  [SOMNO_ROLE_ARM_EMG] = { "arm_emg", N_ ("Arm EMG") },
};

/* The first row that matches decides, so look-alikes come first, and the words that vendors put
 * before any label (EEG, EMG, Resp) come last. */
static const struct
{
  SomnoRole role;
  const char *words;
} rules[] = {
  { SOMNO_ROLE_OTHER, "imp|imped*|off|*quality*|qualit*|calidad|stat|status|limit*|inductan*|cal|"
                      "phase|br flow|resp rate|masset*|alarm|temp|eeg spind|eeg alpha|eeg delta|"
                      "eog sem|eog rem|trig*|dtrig|ext8|*papmin|*papmax|psmin|psmax|maxpress|"
                      "oxstat*|flowlim*|cnep|blood|fio2|tcpo2" },
  { SOMNO_ROLE_RIP_FLOW,
    "*sum|summe|somme|suma|xflow|rip flow|ripflow|flow rip|flux rip|cripflow" },
  { SOMNO_ROLE_TRANSCUTANEOUS_CO2, "*tcco2*|tcpco2*|tc co2|tc pco2|tco2|tpco2|co2 tc|pco2 tc|"
                                   "transcut*|transkut*" },
  { SOMNO_ROLE_END_TIDAL_CO2, "*etco2*|eco2|co2|co2w*|capno*|kapno*|end tidal|endtidal" },
  { SOMNO_ROLE_LEAK, "*leak*|fuite*|leck*|fuga*|perdit*|lekkage" },
  { SOMNO_ROLE_OXYGEN_FLOW, "o2 flow|o2flow|oxygen flow|flow o2|supp o2|o2 lpm|debit o2|o2 fluss" },
  { SOMNO_ROLE_ARM_EMG, "arm|arms|larm|rarm|arml|armr|forearm|unterarm|fds*|lfds|rfds|flexor|"
                        "bras|brazo|braccio" },
  { SOMNO_ROLE_SNORE, "*snor*|schnarc*|ronfl*|ronq*|russ*|mic|micro|microf*|*microph*|mikro*|"
                      "sound|soud|phono" },
  { SOMNO_ROLE_PLETH, "plet*|*pleth*|ppg|pulse wave*|pulsewave*|pulswelle" },
  { SOMNO_ROLE_SPO2, "spo2*|sao2*|so2|sp02|sa02|osat|sato2|sat|saturat*|oximetry|o2 sat*" },
  { SOMNO_ROLE_PULSE, "puls*|pouls|hr|h r|pr|hrate|heart rate|heartrate|bpm|frq car*|hf zent*" },
  { SOMNO_ROLE_POSITION, "pos|posi*|posang*|possens*|body|bodypos*|lage|*perlage" },
  { SOMNO_ROLE_ECG, "ecg*|ekg*|*subcl*|sub cl*|r l sub|mlii|v1|v2|v3|v4|v5|v6" },
  { SOMNO_ROLE_THORAX, "chest|chst|thor*|tho|thx|thrx|effort th|torax|torac*|t rax|ribcage|brust|"
                       "resp c" },
  { SOMNO_ROLE_ABDOMEN, "abd*|addom*|adddom*|bauch|resp a" },
  { SOMNO_ROLE_PAP_FLOW, "cflow|c flow|*pap flow|*papflow|flow cpap|flow pap|flow 40ms|mask flow" },
  { SOMNO_ROLE_IPAP, "ipap*" },
  { SOMNO_ROLE_PAP_PRESSURE, "cpap|epap|pap|cpres*|c pres*|*pappres*|mask pres*|maskpres*|"
                             "press patient|eprpress|press 2s|press 40ms|ppc|maskendruck|"
                             "presion de masc*|presi n de masc*|pression masq*" },
  { SOMNO_ROLE_THERMAL_FLOW, "ther*|*thermist*|termi*|termo*|flow th|flow t|new air|newair" },
  { SOMNO_ROLE_NASAL_PRESSURE,
    "*nasal pres*|nasalp*|ptaf|cannul*|canul*|can|pflow|pressure flow|"
    "druck flow|presion nasal|flujo por pres*|pression nas*|"
    "pres|pnasal*|p nasal*|naf|naf2p*|npt|npres*|nas pres*|nasal pr|"
    "pressure nas*|nasendruck|staudruck|pressione nas*|pressao nas*|neusdruk" },
  { SOMNO_ROLE_THERMAL_FLOW, "oro nasal|oronasal|resp n" },
  { SOMNO_ROLE_FLOW, "*flow|flux|flujo|fluss*|nasal" },
  { SOMNO_ROLE_LEG_EMG, "*leg*|limb|lat|rat|plm*|tib*|bein*|jamb*|pierna|gamba|sx1|dx1|left le" },
  { SOMNO_ROLE_CHIN_EMG, "*chin*|subm*|menton|mental*|ment|kinn|milo*" },
  { SOMNO_ROLE_EOG, "*eog*|*eye|ojo" },
  { SOMNO_ROLE_OTHER, "emg aux*" },
  { SOMNO_ROLE_CHIN_EMG, "emg" },
};

const char *
somno_role_to_string (SomnoRole role)
{
  return roles[role].name;
}

gboolean
somno_role_from_string (const char *text, SomnoRole *role)
{
  for (SomnoRole candidate = 0; candidate < SOMNO_N_ROLES; candidate++)
    if (g_strcmp0 (text, roles[candidate].name) == 0)
      {
        *role = candidate;
        return TRUE;
      }

  return FALSE;
}

const char *
somno_role_get_title (SomnoRole role)
{
  return _ (roles[role].title);
}

static gboolean
is_nox_chin (const char *label, const char *unit)
{
  static const char *const labels[] = { "1", "2", "F", NULL };

  return g_str_equal (label, "1-2") || g_str_equal (label, "1-F") || g_str_equal (label, "2-F")
         || (g_str_equal (unit, "V") && g_strv_contains (labels, label));
}

SomnoRole
somno_role_guess (const char *label, const char *unit)
{
  g_autofree char *words = somno_parse_fold (label);
  g_autofree char *unit_words = somno_parse_fold (unit);
  SomnoLead lead;

  if (somno_parse_has_word (unit_words, "*ohm*") || g_str_has_suffix (unit, "Ω"))
    return SOMNO_ROLE_OTHER;
  if (is_nox_chin (label, unit))
    return SOMNO_ROLE_CHIN_EMG;

  for (guint i = 0; i < G_N_ELEMENTS (rules); i++)
    if (somno_parse_has_word (words, rules[i].words))
      return rules[i].role;

  /* O2 is also oxygen, and P1 a pressure. */
  if (somno_parse_has_word (words, "o2|oxygen") && somno_parse_has_word (unit_words, "l|lpm"))
    return SOMNO_ROLE_OXYGEN_FLOW;
  if (g_str_equal (unit, "%") || somno_parse_has_word (unit_words, "cm*|mmhg|*bar|l|lpm|bpm"))
    return SOMNO_ROLE_OTHER;

  lead = somno_label_parse (label);

  /* In "X1-A2" or "14-M2" the mastoid is only the reference. */
  if (lead.active.role == SOMNO_ROLE_REFERENCE
      && !g_regex_match_simple ("^((eeg|psg|pol) )?[am][12]", words, 0, 0))
    return SOMNO_ROLE_OTHER;
  if (lead.active.role != SOMNO_ROLE_OTHER)
    return lead.active.role;

  if (somno_parse_has_word (words, "eeg|central|frontal|occipital")
      && !somno_parse_has_word (words, "ref eeg|spare"))
    return SOMNO_ROLE_EEG;

  return SOMNO_ROLE_OTHER;
}
