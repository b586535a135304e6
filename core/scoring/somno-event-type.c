#include "core/scoring/somno-event-type.h"

#include <glib/gi18n.h>
#include <limits.h>

G_STATIC_ASSERT (SOMNO_N_EVENT_TYPES < sizeof (SomnoEventTypes) * CHAR_BIT);
G_STATIC_ASSERT (SOMNO_ROLE_OTHER == 0);

#define ADULT_AGE 18

#define APNEA_TRAITS                                                                               \
  (SOMNO_TRAIT_IN_AI | SOMNO_TRAIT_IN_AHI | SOMNO_TRAIT_IN_RDI | SOMNO_TRAIT_COUNTED)
#define APNEA_SENSORS                                                                              \
  SOMNO_ROLE_THERMAL_FLOW, SOMNO_ROLE_FLOW, SOMNO_ROLE_NASAL_PRESSURE, SOMNO_ROLE_PAP_FLOW,        \
      SOMNO_ROLE_THORAX
#define HYPOPNEA_SENSORS                                                                           \
  SOMNO_ROLE_NASAL_PRESSURE, SOMNO_ROLE_FLOW, SOMNO_ROLE_THERMAL_FLOW, SOMNO_ROLE_PAP_FLOW,        \
      SOMNO_ROLE_THORAX
#define FINDING_TRAITS (SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_RARE | SOMNO_TRAIT_INCIDENTAL)
#define RESPIRATORY "Respiratory|Respiratory"

/* clang-format off */
static const SomnoEventTypeInfo types[SOMNO_N_EVENT_TYPES] = {
  [SOMNO_EVENT_OBSTRUCTIVE_APNEA] = {
    "obstructive_apnea", N_ ("Obstructive apnea"), NC_ ("apnea", "Obstructive"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_VERMILION,
    .roles = { APNEA_SENSORS },
    .traits = APNEA_TRAITS,
    .least_length_s = 10, .usual_length_s = 20, .key = "O",
    .export_group = RESPIRATORY, .export_text = "Obstructive apnea|Obstructive Apnea",
  },
  [SOMNO_EVENT_CENTRAL_APNEA] = {
    "central_apnea", N_ ("Central apnea"), NC_ ("apnea", "Central"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_INDIGO,
    .roles = { APNEA_SENSORS },
    .traits = APNEA_TRAITS,
    .least_length_s = 10, .usual_length_s = 20, .key = "C",
    .export_group = RESPIRATORY, .export_text = "Central apnea|Central Apnea",
  },
  [SOMNO_EVENT_MIXED_APNEA] = {
    "mixed_apnea", N_ ("Mixed apnea"), NC_ ("apnea", "Mixed"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_PURPLE,
    .roles = { APNEA_SENSORS },
    .traits = APNEA_TRAITS,
    .least_length_s = 10, .usual_length_s = 20, .key = "M",
    .export_group = RESPIRATORY, .export_text = "Mixed apnea|Mixed Apnea",
  },
  [SOMNO_EVENT_APNEA] = {
    "apnea", N_ ("Apnea"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_VERMILION,
    .roles = { APNEA_SENSORS },
    .traits = APNEA_TRAITS | SOMNO_TRAIT_RARE,
    .least_length_s = 10,
    .export_group = RESPIRATORY, .export_text = "Apnea|Apnea",
  },
  [SOMNO_EVENT_HYPOPNEA] = {
    "hypopnea", N_ ("Hypopnea"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_SKY,
    .roles = { HYPOPNEA_SENSORS },
    .traits = SOMNO_TRAIT_IN_AHI | SOMNO_TRAIT_IN_RDI | SOMNO_TRAIT_COUNTED,
    .least_length_s = 10, .usual_length_s = 20, .key = "H",
    .export_group = RESPIRATORY, .export_text = "Hypopnea|Hypopnea",
  },
  [SOMNO_EVENT_RERA] = {
    "rera", N_ ("RERA"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_ORANGE,
    .roles = { HYPOPNEA_SENSORS },
    .traits = SOMNO_TRAIT_IN_RDI | SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_NEEDS_STAGES
              | SOMNO_TRAIT_INCIDENTAL,
    .least_length_s = 10,
    .export_group = RESPIRATORY, .export_text = "Respiratory effort related arousal|RERA",
  },
  [SOMNO_EVENT_CHEYNE_STOKES] = {
    "cheyne_stokes", N_ ("Cheyne-Stokes breathing"), NC_ ("apnea", "Cheyne-Stokes"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_INDIGO,
    .roles = { SOMNO_ROLE_THORAX, SOMNO_ROLE_ABDOMEN },
    .traits = SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_RARE | SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_DESATURATION] = {
    "desaturation", N_ ("Desaturation"),
    .family = SOMNO_FAMILY_OXYGEN, .hue = SOMNO_HUE_BLUE, .roles = { SOMNO_ROLE_SPO2 },
    .traits = SOMNO_TRAIT_COUNTED,
    .export_group = RESPIRATORY, .export_text = "SpO2 desaturation|SpO2 desaturation",
  },
  [SOMNO_EVENT_AROUSAL] = {
    "arousal", N_ ("Arousal"),
    .family = SOMNO_FAMILY_AROUSALS, .hue = SOMNO_HUE_ORANGE, .roles = { SOMNO_ROLE_EEG },
    .traits = SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_NEEDS_STAGES,
    .least_length_s = 3, .usual_length_s = 6, .key = "A",
    .export_group = "Arousals|Arousals", .export_text = "Arousal|Arousal ()",
  },
  [SOMNO_EVENT_LEG_MOVEMENT] = {
    "leg_movement", N_ ("Leg movement"), NC_ ("apnea", "Legs"),
    .family = SOMNO_FAMILY_LEGS, .hue = SOMNO_HUE_GREEN, .roles = { SOMNO_ROLE_LEG_EMG },
    .traits = SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_PER_CHANNEL,
    .least_length_s = 0.5, .usual_length_s = 2, .key = "L",
    .export_group = "Limb Movement|Limb Movement",
    .export_text = "Limb movement|Limb Movement",
  },
  [SOMNO_EVENT_ARTIFACT] = {
    "artifact", N_ ("Artifact"),
    .family = SOMNO_FAMILY_ARTIFACTS, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_STATE | SOMNO_TRAIT_PER_CHANNEL,
  },
  [SOMNO_EVENT_POSITION] = {
    "position", N_ ("Position"),
    .family = SOMNO_FAMILY_POSITION, .hue = SOMNO_HUE_GREY, .roles = { SOMNO_ROLE_POSITION },
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_LIGHTS_OFF] = {
    "lights_off", N_ ("Lights off"),
    .family = SOMNO_FAMILY_MARKS, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_SINGLE,
  },
  [SOMNO_EVENT_LIGHTS_ON] = {
    "lights_on", N_ ("Lights on"),
    .family = SOMNO_FAMILY_MARKS, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_SINGLE,
  },
  [SOMNO_EVENT_TREATMENT_START] = {
    "treatment_start", N_ ("Treatment start"),
    .family = SOMNO_FAMILY_MARKS, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_SINGLE,
  },
  [SOMNO_EVENT_NOTE] = {
    "note", N_ ("Note"),
    .family = SOMNO_FAMILY_MARKS, .hue = SOMNO_HUE_GREY,
  },
  [SOMNO_EVENT_SPINDLE] = {
    "spindle", N_ ("Spindle"),
    .family = SOMNO_FAMILY_PATTERNS, .hue = SOMNO_HUE_GREEN, .roles = { SOMNO_ROLE_EEG },
    .traits = SOMNO_TRAIT_PER_CHANNEL,
  },
  [SOMNO_EVENT_K_COMPLEX] = {
    "k_complex", N_ ("K-complex"),
    .family = SOMNO_FAMILY_PATTERNS, .hue = SOMNO_HUE_VERMILION,
    .roles = { SOMNO_ROLE_EEG },
    .traits = SOMNO_TRAIT_PER_CHANNEL,
  },
  [SOMNO_EVENT_SLOW_WAVE] = {
    "slow_wave", N_ ("Slow wave"),
    .family = SOMNO_FAMILY_PATTERNS, .hue = SOMNO_HUE_INDIGO, .roles = { SOMNO_ROLE_EEG },
    .traits = SOMNO_TRAIT_PER_CHANNEL | SOMNO_TRAIT_IN_RUNS,
  },
  [SOMNO_EVENT_ALPHA] = {
    "alpha", N_ ("Alpha"),
    .family = SOMNO_FAMILY_PATTERNS, .hue = SOMNO_HUE_ORANGE, .roles = { SOMNO_ROLE_EEG },
    .traits = SOMNO_TRAIT_PER_CHANNEL | SOMNO_TRAIT_IN_RUNS,
  },
  [SOMNO_EVENT_RAPID_EYE_MOVEMENT] = {
    "rapid_eye_movement", N_ ("Rapid eye movement"),
    .family = SOMNO_FAMILY_PATTERNS, .hue = SOMNO_HUE_PURPLE, .roles = { SOMNO_ROLE_EOG },
    .traits = SOMNO_TRAIT_PER_CHANNEL | SOMNO_TRAIT_IN_RUNS,
  },
  [SOMNO_EVENT_PRESSURE] = {
    "pressure", N_ ("Pressure"),
    .family = SOMNO_FAMILY_TREATMENT, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_ADDED_OXYGEN] = {
    "added_oxygen", N_ ("Added oxygen"),
    .family = SOMNO_FAMILY_TREATMENT, .hue = SOMNO_HUE_GREY,
    .traits = SOMNO_TRAIT_INSTANT | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_SNORE] = {
    "snore", N_ ("Snoring"),
    .family = SOMNO_FAMILY_SNORING, .hue = SOMNO_HUE_GREY,
    .roles = { SOMNO_ROLE_SNORE, SOMNO_ROLE_NASAL_PRESSURE },
    .traits = SOMNO_TRAIT_COUNTED | SOMNO_TRAIT_RARE | SOMNO_TRAIT_STATE,
    .export_group = RESPIRATORY, .export_text = "Snore|Snore",
  },
  [SOMNO_EVENT_CALIBRATION] = {
    "calibration", N_ ("Calibration"),
    .family = SOMNO_FAMILY_MARKS, .hue = SOMNO_HUE_GREY,
  },
  [SOMNO_EVENT_HYPOVENTILATION] = {
    "hypoventilation", N_ ("Hypoventilation"),
    .family = SOMNO_FAMILY_CO2, .hue = SOMNO_HUE_PURPLE,
    .roles = { SOMNO_ROLE_TRANSCUTANEOUS_CO2, SOMNO_ROLE_END_TIDAL_CO2 },
    .traits = FINDING_TRAITS | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_REM_WITHOUT_ATONIA] = {
    "rem_without_atonia", N_ ("R without atonia"),
    .family = SOMNO_FAMILY_ATONIA, .hue = SOMNO_HUE_GREEN, .roles = { SOMNO_ROLE_CHIN_EMG },
    .traits = FINDING_TRAITS | SOMNO_TRAIT_NEEDS_STAGES,
  },
  [SOMNO_EVENT_ASYSTOLE] = {
    "asystole", N_ ("Asystole"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_VERMILION, .roles = { SOMNO_ROLE_ECG },
    .traits = FINDING_TRAITS, .least_length_s = 3, .least_age_years = 6,
  },
  [SOMNO_EVENT_BRADYCARDIA] = {
    "bradycardia", N_ ("Bradycardia"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_INDIGO, .roles = { SOMNO_ROLE_ECG },
    .traits = FINDING_TRAITS | SOMNO_TRAIT_STATE, .least_age_years = 6,
  },
  [SOMNO_EVENT_TACHYCARDIA] = {
    "tachycardia", N_ ("Tachycardia"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_ORANGE, .roles = { SOMNO_ROLE_ECG },
    .traits = FINDING_TRAITS | SOMNO_TRAIT_STATE, .least_age_years = ADULT_AGE,
  },
  [SOMNO_EVENT_WIDE_TACHYCARDIA] = {
    "wide_complex_tachycardia", N_ ("Wide complex tachycardia"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_VERMILION, .roles = { SOMNO_ROLE_ECG },
    .traits = SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_NARROW_TACHYCARDIA] = {
    "narrow_complex_tachycardia", N_ ("Narrow complex tachycardia"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_ORANGE, .roles = { SOMNO_ROLE_ECG },
    .traits = SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_ATRIAL_FIBRILLATION] = {
    "atrial_fibrillation", N_ ("Atrial fibrillation"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_PURPLE, .roles = { SOMNO_ROLE_ECG },
    .traits = SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_HEART_BLOCK] = {
    "heart_block", N_ ("Second or third degree block"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_INDIGO, .roles = { SOMNO_ROLE_ECG },
    .traits = SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_PACED_RHYTHM] = {
    "paced_rhythm", N_ ("Paced rhythm"),
    .family = SOMNO_FAMILY_HEART, .hue = SOMNO_HUE_SKY, .roles = { SOMNO_ROLE_ECG },
    .traits = SOMNO_TRAIT_INCIDENTAL | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_PERIODIC_BREATHING] = {
    "periodic_breathing", N_ ("Periodic breathing"), NC_ ("apnea", "Periodic"),
    .family = SOMNO_FAMILY_BREATHING, .hue = SOMNO_HUE_INDIGO,
    .roles = { SOMNO_ROLE_THORAX, SOMNO_ROLE_ABDOMEN },
    .traits = FINDING_TRAITS | SOMNO_TRAIT_STATE,
  },
  [SOMNO_EVENT_CUSTOM] = {
    "custom", N_ ("Lab event"), .family = SOMNO_FAMILY_CUSTOM, .hue = SOMNO_HUE_PURPLE,
  },
};
/* clang-format on */

static const struct
{
  SomnoEventFamily family;
  const char *name;
} family_names[] = {
  { SOMNO_FAMILY_BREATHING, "breathing" }, { SOMNO_FAMILY_OXYGEN, "oxygen" },
  { SOMNO_FAMILY_AROUSALS, "arousals" },   { SOMNO_FAMILY_LEGS, "legs" },
  { SOMNO_FAMILY_POSITION, "position" },   { SOMNO_FAMILY_ARTIFACTS, "artifacts" },
  { SOMNO_FAMILY_MARKS, "marks" },         { SOMNO_FAMILY_PATTERNS, "patterns" },
  { SOMNO_FAMILY_TREATMENT, "treatment" }, { SOMNO_FAMILY_CO2, "co2" },
  { SOMNO_FAMILY_ATONIA, "atonia" },       { SOMNO_FAMILY_HEART, "heart" },
  { SOMNO_FAMILY_CUSTOM, "custom" },       { SOMNO_FAMILY_SNORING, "snoring" },
};

const SomnoEventTypeInfo *
somno_event_type_get_info (SomnoEventType type)
{
  return &types[type];
}

const char *
somno_event_type_to_string (SomnoEventType type)
{
  return types[type].name;
}

gboolean
somno_event_type_from_string (const char *text, SomnoEventType *type)
{
  for (SomnoEventType candidate = 0; candidate < SOMNO_N_EVENT_TYPES; candidate++)
    if (g_strcmp0 (text, types[candidate].name) == 0)
      {
        *type = candidate;
        return TRUE;
      }

  return FALSE;
}

const char *
somno_event_type_get_title (SomnoEventType type)
{
  return _ (types[type].title);
}

SomnoEventFamily
somno_event_type_get_family (SomnoEventType type)
{
  return types[type].family;
}

const char *
somno_event_type_get_short_title (SomnoEventType type)
{
  const char *title = types[type].short_title;

  return title != NULL ? g_dpgettext2 (NULL, "apnea", title) : somno_event_type_get_title (type);
}

const SomnoRole *
somno_event_type_get_roles (SomnoEventType type)
{
  return types[type].roles;
}

gboolean
somno_event_type_has (SomnoEventType type, SomnoEventTraits traits)
{
  return (types[type].traits & traits) != 0;
}

gboolean
somno_event_type_suits_age (SomnoEventType type, gboolean is_child, int age_years)
{
  return !is_child || (age_years >= 0 ? age_years : ADULT_AGE - 1) >= types[type].least_age_years;
}

SomnoEventTypes
somno_event_types_with (SomnoEventTraits traits)
{
  SomnoEventTypes found = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (types[type].traits & traits)
      found |= SOMNO_TYPES (type);

  return found;
}

SomnoEventFamily
somno_event_families_with (SomnoEventTraits traits)
{
  SomnoEventFamily found = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (types[type].traits & traits)
      found |= types[type].family;

  return found;
}

SomnoEventTypes
somno_event_types_of (SomnoEventFamily families)
{
  SomnoEventTypes found = 0;

  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (types[type].family & families)
      found |= SOMNO_TYPES (type);

  return found;
}

const char *
somno_event_family_to_string (SomnoEventFamily family)
{
  for (guint i = 0; i < G_N_ELEMENTS (family_names); i++)
    if (family_names[i].family == family)
      return family_names[i].name;

  return NULL;
}

SomnoEventType
somno_event_type_for_role (SomnoRole role)
{
  switch (role)
    {
    case SOMNO_ROLE_EEG:
    case SOMNO_ROLE_EOG:
    case SOMNO_ROLE_CHIN_EMG:
      return SOMNO_EVENT_AROUSAL;
    case SOMNO_ROLE_LEG_EMG:
      return SOMNO_EVENT_LEG_MOVEMENT;
    case SOMNO_ROLE_THERMAL_FLOW:
    case SOMNO_ROLE_FLOW:
    case SOMNO_ROLE_PAP_FLOW:
      return SOMNO_EVENT_OBSTRUCTIVE_APNEA;
    case SOMNO_ROLE_NASAL_PRESSURE:
      return SOMNO_EVENT_HYPOPNEA;
    case SOMNO_ROLE_THORAX:
    case SOMNO_ROLE_ABDOMEN:
      return SOMNO_EVENT_CENTRAL_APNEA;
    case SOMNO_ROLE_SPO2:
      return SOMNO_EVENT_DESATURATION;
    case SOMNO_ROLE_POSITION:
      return SOMNO_EVENT_POSITION;
    default:
      return SOMNO_EVENT_ARTIFACT;
    }
}

SomnoEventType
somno_event_type_get_next (SomnoEventType type)
{
  SomnoEventType next = type;

  if (!somno_event_type_has (type, SOMNO_TRAIT_IN_RDI))
    return type;
  if (somno_event_type_has (type, SOMNO_TRAIT_RARE))
    return SOMNO_EVENT_OBSTRUCTIVE_APNEA;

  do
    next = (next + 1) % SOMNO_N_EVENT_TYPES;
  while (!somno_event_type_has (next, SOMNO_TRAIT_IN_RDI)
         || somno_event_type_has (next, SOMNO_TRAIT_RARE));

  return next;
}
