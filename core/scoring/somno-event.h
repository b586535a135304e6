#pragma once

#include "core/base/somno-time.h"
#include "core/scoring/somno-stage.h"

G_BEGIN_DECLS

/* Files and the library hold the names of these, not the numbers. */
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
  SOMNO_N_EVENT_TYPES
} SomnoEventType;

/* A set of event types, such as `SOMNO_TYPES (SOMNO_EVENT_AROUSAL)`; join sets with `|`. */
typedef guint32 SomnoEventTypes;

#define SOMNO_TYPES(type) ((SomnoEventTypes) 1 << (type))

/* What is scored in one pass, from one set of sensors. The values are stored in the library. */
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
} SomnoEventFamily;

#define SOMNO_FAMILIES_WITH_INDICES                                                                \
  (SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS)

typedef enum
{
  SOMNO_POSITION_UNKNOWN,
  SOMNO_POSITION_SUPINE,
  SOMNO_POSITION_LEFT,
  SOMNO_POSITION_RIGHT,
  SOMNO_POSITION_PRONE,
  SOMNO_POSITION_UPRIGHT,
  SOMNO_N_POSITIONS
} SomnoPosition;

typedef struct
{
  gint64 id; /* unique in its scoring, from 1 */
  SomnoEventType type;
  SomnoSpan span;
  SomnoLabelState state;
  gboolean bulk;      /* accepted along with others, not on its own */
  gboolean near_miss; /* failed its rule: shown on request, never counted or exported */
  char *channel;      /* a channel's or derivation's label, or NULL */
  char *text;         /* a person's or a file's words, or NULL */
  char *reasons;      /* a detector's grounds, in the rule's terms, or NULL */
  double confidence;  /* 0 to 1, or NaN */
  double value;       /* a desaturation's fall in percentage points, or NaN */
  double baseline;    /* peak-to-peak flow, or the SpO2 before a fall, in its unit; or NaN */

  /* What a detector proposed, when one did. */
  gboolean was_proposed;
  SomnoEventType proposed_type;
  SomnoSpan proposed_span;
} SomnoEvent;

/* An event that a person or a file gave: accepted, with no proposal behind it. */
SomnoEvent somno_event_make (SomnoEventType type, SomnoSpan span);

/* An event that a detector proposes. */
SomnoEvent somno_event_make_proposal (SomnoEventType type, SomnoSpan span, double confidence);

/* A copy that owns its strings; release it with somno_event_clear(). */
SomnoEvent somno_event_copy (const SomnoEvent *event);
void somno_event_clear (SomnoEvent *event);

/* An array of SomnoEvent that clears its elements. */
GArray *somno_event_array_new (void);

/* Orders two SomnoEvent by onset. Ties go by id, so that the order of edits does not matter. */
int somno_event_compare (gconstpointer first, gconstpointer second);

/* Whether @event is part of the result: neither rejected nor a near miss. */
gboolean somno_event_counts (const SomnoEvent *event);

/* The name in files, such as "obstructive_apnea", and its inverse. */
const char *somno_event_type_to_string (SomnoEventType type);
gboolean somno_event_type_from_string (const char *text, SomnoEventType *type);

/* The translated name, such as "Obstructive apnea". */
const char *somno_event_type_get_title (SomnoEventType type);
SomnoEventFamily somno_event_type_get_family (SomnoEventType type);
gboolean somno_event_type_is_apnea (SomnoEventType type);

/* An apnea, a hypopnea or a RERA. */
gboolean somno_event_type_is_respiratory (SomnoEventType type);

/* The name in a position event's text, such as "supine", and its inverse. */
const char *somno_position_to_string (SomnoPosition position);
SomnoPosition somno_position_from_string (const char *text);
const char *somno_position_get_title (SomnoPosition position);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoEvent, somno_event_clear)

G_END_DECLS
