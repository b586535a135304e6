#pragma once

#include "core/scoring/somno-event.h"

G_BEGIN_DECLS

/* An epoch is W when wake fills most of it, so an arousal that starts this far into the first one
 * still came out of sleep, and counts. */
#define SOMNO_AROUSAL_INTO_WAKE (SOMNO_EPOCH / 2)

/* No event is scored from a slower channel, so it does not count as a working sensor. It cannot
 * show how large a breath is, EEG over 16 Hz, or enough of a muscle's spectrum. */
#define SOMNO_MIN_FLOW_RATE_HZ 4
#define SOMNO_MIN_EEG_RATE_HZ 50
#define SOMNO_MIN_EMG_RATE_HZ 50

/* The values of these two enumerations are stored in the library. */
typedef enum
{
  SOMNO_AUTHOR_PERSON,
  SOMNO_AUTHOR_MODEL,
  SOMNO_AUTHOR_IMPORT,
} SomnoAuthorKind;

typedef enum
{
  SOMNO_HYPOPNEA_RULE_UNKNOWN,   /* the events came from a file that does not say */
  SOMNO_HYPOPNEA_RULE_1A,        /* a 3% desaturation or an arousal */
  SOMNO_HYPOPNEA_RULE_1B,        /* a 4% desaturation */
  SOMNO_HYPOPNEA_RULE_FLOW_ONLY, /* PAP flow with neither SpO2 nor EEG; never a choice */
} SomnoHypopneaRule;

typedef struct
{
  SomnoStage stage;    /* the one that counts */
  SomnoStage proposed; /* a model's, or unscored */
  SomnoLabelState state;
  SomnoBulk bulk;
  float probability[SOMNO_N_STAGES]; /* the model's; all 0 without one */
  gboolean
      is_stage_4; /* a file gave this N3 as stage 4; only training asks, and it is not stored */
} SomnoEpoch;

#define SOMNO_EPOCH_UNSCORED                                                                       \
  ((SomnoEpoch){ .stage = SOMNO_STAGE_UNSCORED, .proposed = SOMNO_STAGE_UNSCORED })

/* The screening estimate from the heartbeat for one minute. It never enters an AHI. */
typedef struct
{
  int apnea; /* 1, 0, or -1 for unknown */
  int proposed;
  SomnoLabelState state;
  SomnoBulk bulk;
  float probability; /* NaN without a model */
} SomnoMinute;

#define SOMNO_MINUTE_UNKNOWN ((SomnoMinute){ .apnea = -1, .proposed = -1, .probability = NAN })

/* One author's labels for a night. Analyses and file readers fill one in directly; once it is in
 * the library it changes only through edits. */
typedef struct
{
  SomnoAuthorKind author_kind;
  char *author;      /* a person's name, a model's name and version, or a file's name */
  char *proposed_by; /* the model behind the proposed stages, or NULL */

  /* The families of events that were looked for. Finding no apnea gives an AHI of 0; not looking
   * gives none. */
  SomnoEventFamily scored_families;
  SomnoHypopneaRule hypopnea_rule;

  SomnoTime origin; /* the onset of the first epoch */
  GArray *epochs;   /* SomnoEpoch */
  GArray *events;   /* SomnoEvent, by onset */
  GArray *minutes;  /* SomnoMinute; minute i starts i minutes into the recording */
  gint64 last_event_id;
} SomnoScoring;

SomnoScoring *somno_scoring_new (SomnoAuthorKind author_kind, const char *author);
SomnoScoring *somno_scoring_copy (const SomnoScoring *self);
void somno_scoring_free (SomnoScoring *self);

/* Each shortens the scoring, or lengthens it with unscored epochs or unknown minutes. */
void somno_scoring_set_n_epochs (SomnoScoring *self, guint n_epochs);
void somno_scoring_set_n_minutes (SomnoScoring *self, guint n_minutes);

/* Gives an epoch the stage that a person or a file gave it, lengthening the scoring to hold it. */
void somno_scoring_set_stage (SomnoScoring *self, guint epoch, SomnoStage stage);

/* Gives an epoch the likeliest stage of @probability as a proposal, likewise. */
void somno_scoring_propose_stage (SomnoScoring *self, guint epoch, const float *probability);

/* Epochs count from 0. The result lies outside the scoring when @time does. */
gint64 somno_scoring_epoch_at (const SomnoScoring *self, SomnoTime time);
SomnoSpan somno_scoring_get_epoch_span (const SomnoScoring *self, gint64 epoch);

/* Unscored for an epoch outside the scoring. */
SomnoStage somno_scoring_get_stage (const SomnoScoring *self, gint64 epoch);

/* Likewise, of the epoch that holds @time. */
SomnoStage somno_scoring_get_stage_at (const SomnoScoring *self, SomnoTime time);

/* Whether any epoch has a stage. */
gboolean somno_scoring_has_stages (const SomnoScoring *self);

/**
 * somno_scoring_add_event:
 * @event: copied; one whose id is 0 gets the next free id
 *
 * Returns: the id
 */
gint64 somno_scoring_add_event (SomnoScoring *self, const SomnoEvent *event);

/* Returns: (nullable): the event, valid until the events change */
const SomnoEvent *somno_scoring_find_event (const SomnoScoring *self, gint64 id);
void somno_scoring_remove_event (SomnoScoring *self, gint64 id);

static inline SomnoEpoch *
somno_scoring_get_epoch (const SomnoScoring *self, guint index)
{
  return &g_array_index (self->epochs, SomnoEpoch, index);
}

static inline SomnoEvent *
somno_scoring_get_event (const SomnoScoring *self, guint index)
{
  return &g_array_index (self->events, SomnoEvent, index);
}

static inline SomnoMinute *
somno_scoring_get_minute (const SomnoScoring *self, guint index)
{
  return &g_array_index (self->minutes, SomnoMinute, index);
}

/* The model's probability for the stage that it proposed; NaN without a proposal. */
static inline double
somno_epoch_get_confidence (const SomnoEpoch *epoch)
{
  return epoch->proposed == SOMNO_STAGE_UNSCORED ? NAN : epoch->probability[epoch->proposed];
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoScoring, somno_scoring_free)

G_END_DECLS
