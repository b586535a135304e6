#pragma once

#include "core/base/somno-hue.h"
#include "core/base/somno-time.h"
#include "core/recording/somno-role.h"

G_BEGIN_DECLS

/* Files and the library hold the names of these, not the numbers. Lists show them in this order,
 * and no rule goes by it: ask the table what a type is. */
typedef enum
{
  SOMNO_EVENT_OBSTRUCTIVE_APNEA,
  SOMNO_EVENT_CENTRAL_APNEA,
  SOMNO_EVENT_MIXED_APNEA,
  SOMNO_EVENT_APNEA, /* of unknown type */
  SOMNO_EVENT_HYPOPNEA,
  SOMNO_EVENT_RERA,
  SOMNO_EVENT_CHEYNE_STOKES,
  SOMNO_EVENT_DESATURATION,
  SOMNO_EVENT_AROUSAL,
  SOMNO_EVENT_LEG_MOVEMENT,
  SOMNO_EVENT_ARTIFACT, /* of its channel; of every channel when it names none */
  SOMNO_EVENT_POSITION, /* the text is a position's name; it holds until the next one */
  SOMNO_EVENT_LIGHTS_OFF,
  SOMNO_EVENT_LIGHTS_ON,
  SOMNO_EVENT_TREATMENT_START, /* divides a split night */
  SOMNO_EVENT_NOTE,
  SOMNO_EVENT_SPINDLE,
  SOMNO_EVENT_K_COMPLEX,
  SOMNO_EVENT_SLOW_WAVE,
  SOMNO_EVENT_ALPHA,
  SOMNO_EVENT_RAPID_EYE_MOVEMENT,
  SOMNO_EVENT_PRESSURE,     /* the text is "8" or "12/8", in cmH2O; it holds until the next one */
  SOMNO_EVENT_ADDED_OXYGEN, /* the text is the flow in L/min; likewise */
  SOMNO_EVENT_SNORE,        /* a run of snores */
  SOMNO_EVENT_CALIBRATION,
  SOMNO_EVENT_HYPOVENTILATION,
  SOMNO_EVENT_REM_WITHOUT_ATONIA,
  SOMNO_EVENT_ASYSTOLE,
  SOMNO_EVENT_BRADYCARDIA,
  SOMNO_EVENT_TACHYCARDIA,
  SOMNO_EVENT_WIDE_TACHYCARDIA,
  SOMNO_EVENT_NARROW_TACHYCARDIA,
  SOMNO_EVENT_ATRIAL_FIBRILLATION,
  SOMNO_EVENT_HEART_BLOCK,
  SOMNO_EVENT_PACED_RHYTHM,
  SOMNO_EVENT_PERIODIC_BREATHING,
  SOMNO_EVENT_CUSTOM, /* one of a lab's own; the text is its name */
  SOMNO_N_EVENT_TYPES
} SomnoEventType;

/* A set of event types, such as `SOMNO_TYPES (SOMNO_EVENT_AROUSAL)`; join sets with `|`. */
typedef guint64 SomnoEventTypes;

#define SOMNO_TYPES(type) ((SomnoEventTypes) 1 << (type))

/* What is scored in one pass, from one set of sensors. The values are stored in the library, and a
 * new family takes the next bit. */
typedef enum
{
  SOMNO_FAMILY_BREATHING = 1 << 0,
  SOMNO_FAMILY_OXYGEN = 1 << 1,
  SOMNO_FAMILY_AROUSALS = 1 << 2,
  SOMNO_FAMILY_LEGS = 1 << 3,
  SOMNO_FAMILY_POSITION = 1 << 4,
  SOMNO_FAMILY_ARTIFACTS = 1 << 5,
  SOMNO_FAMILY_MARKS = 1 << 6, /* lights, the start of treatment, notes */
  SOMNO_FAMILY_PATTERNS = 1 << 7,
  SOMNO_FAMILY_TREATMENT = 1 << 8, /* pressures and added oxygen */
  SOMNO_FAMILY_CO2 = 1 << 9,
  SOMNO_FAMILY_ATONIA = 1 << 10,
  SOMNO_FAMILY_HEART = 1 << 11,
  SOMNO_FAMILY_CUSTOM = 1 << 12,
  SOMNO_FAMILY_SNORING = 1 << 13,
  SOMNO_ALL_FAMILIES = G_MAXINT32,
} SomnoEventFamily;

typedef enum
{
  /* What it counts toward. */
  SOMNO_TRAIT_IN_AI = 1 << 0,
  SOMNO_TRAIT_IN_AHI = 1 << 1,
  SOMNO_TRAIT_IN_RDI = 1 << 2,
  SOMNO_TRAIT_COUNTED = 1 << 3, /* has a count and a rate of its own */

  SOMNO_TRAIT_NEEDS_STAGES = 1 << 4, /* cannot be known in a study without them */
  SOMNO_TRAIT_RARE = 1 << 5,         /* listed only where it was found */
  SOMNO_TRAIT_INCIDENTAL = 1 << 6,   /* a file may list it without the rest of its family */
  SOMNO_TRAIT_INSTANT = 1 << 7,      /* has no length */
  SOMNO_TRAIT_SINGLE = 1 << 8,       /* a new one takes the place of the last */
  SOMNO_TRAIT_STATE = 1 << 9,        /* may go on for hours */
  SOMNO_TRAIT_PER_CHANNEL = 1 << 10, /* one on another channel is another event */
  SOMNO_TRAIT_IN_RUNS = 1 << 11,     /* many follow each other, and one label serves them */
} SomnoEventTraits;

/* A row of the table of event types. The titles are not yet translated. */
typedef struct
{
  const char *name; /* in files, such as "obstructive_apnea" */
  const char *title;
  const char *short_title; /* where its family goes without saying, or NULL */
  SomnoEventFamily family;
  SomnoEventTraits traits;
  double least_length_s; /* by the adult rules */
  double usual_length_s; /* of one that is marked by its key */
  int least_age_years;   /* at which its rule holds */
  const char *key;       /* as GTK spells it, or NULL */
  SomnoHue hue;
  SomnoRole roles[6]; /* of the channels that it is scored from, best first; may be none */

  /* In NSRR's XML; NULL for the plain name. */
  const char *export_group;
  const char *export_text;
} SomnoEventTypeInfo;

const SomnoEventTypeInfo *somno_event_type_get_info (SomnoEventType type);

/* The name in files, and its inverse. */
const char *somno_event_type_to_string (SomnoEventType type);
gboolean somno_event_type_from_string (const char *text, SomnoEventType *type);

/* The translated names, such as "Obstructive apnea" and "Obstructive". */
const char *somno_event_type_get_title (SomnoEventType type);
const char *somno_event_type_get_short_title (SomnoEventType type);

SomnoEventFamily somno_event_type_get_family (SomnoEventType type);

/* Ends in %SOMNO_ROLE_OTHER. */
const SomnoRole *somno_event_type_get_roles (SomnoEventType type);

/* Whether @type has any of @traits. */
gboolean somno_event_type_has (SomnoEventType type, SomnoEventTraits traits);

/* Whether the rule for @type holds for a patient who is scored as a child, or is not. @age_years is
 * negative when it is not known. */
gboolean somno_event_type_suits_age (SomnoEventType type, gboolean is_child, int age_years);

/* The types that have any of @traits, and the families of those. */
SomnoEventTypes somno_event_types_with (SomnoEventTraits traits);
SomnoEventFamily somno_event_families_with (SomnoEventTraits traits);

SomnoEventTypes somno_event_types_of (SomnoEventFamily families);

/* The name in files of one family, such as "legs"; %NULL for a bit that is not in use. */
const char *somno_event_family_to_string (SomnoEventFamily family);

/* The event that a scorer most often marks on a channel of @role. */
SomnoEventType somno_event_type_for_role (SomnoRole role);

/* The next of the types that a scorer chooses between for one stretch of breathing, going round. */
SomnoEventType somno_event_type_get_next (SomnoEventType type);

G_END_DECLS
