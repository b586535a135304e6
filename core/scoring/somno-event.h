#pragma once

#include "core/scoring/somno-event-type.h"
#include "core/scoring/somno-stage.h"

G_BEGIN_DECLS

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

typedef enum
{
  SOMNO_HYPOPNEA_UNTYPED,
  SOMNO_HYPOPNEA_OBSTRUCTIVE,
  SOMNO_HYPOPNEA_CENTRAL,
} SomnoHypopneaKind;

/* Whether a label was decided along with others. The values are stored in the library. */
typedef enum
{
  SOMNO_BULK_NO,
  SOMNO_BULK_UNSEEN,
  SOMNO_BULK_SEEN, /* on a page that a person had in view */
} SomnoBulk;

typedef struct
{
  gint64 id; /* unique in its scoring, from 1 */
  SomnoEventType type;
  SomnoSpan span;
  SomnoLabelState state;
  SomnoBulk bulk;
  gboolean near_miss; /* failed its rule: shown on request, never counted or exported */
  char *channel;      /* a channel's or derivation's label, or NULL */
  char *text;         /* a person's or a file's words, or NULL */
  char *reasons;      /* a detector's grounds, in the rule's terms, or NULL */
  double confidence;  /* 0 to 1, or NaN */
  double value;       /* a desaturation's fall in percentage points, or NaN */
  double baseline;    /* peak-to-peak flow, or the SpO2 before a fall, in its unit; or NaN */

  SomnoHypopneaKind hypopnea_kind; /* untyped for every other event */

  /* A near miss that lacks only the desaturation or arousal that the rule asks for. */
  gboolean unconfirmed;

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

/* "obstructive" or "central", or %NULL when untyped; and the inverse. */
const char *somno_hypopnea_kind_to_string (SomnoHypopneaKind kind);
SomnoHypopneaKind somno_hypopnea_kind_from_string (const char *text);

/* The translated name of its type, with a hypopnea's kind: "Central hypopnea". */
const char *somno_event_get_title (const SomnoEvent *event);

/* The name in a position event's text, such as "supine", and its inverse. */
const char *somno_position_to_string (SomnoPosition position);
SomnoPosition somno_position_from_string (const char *text);
const char *somno_position_get_title (SomnoPosition position);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoEvent, somno_event_clear)

G_END_DECLS
