#pragma once

#include <glib-object.h>

#include "core/practice/somno-event-match.h"

G_BEGIN_DECLS

#define SOMNO_PRACTICE_ERROR (somno_practice_error_quark ())
GQuark somno_practice_error_quark (void);

typedef enum
{
  SOMNO_PRACTICE_ERROR_UNSUITED, /* the reference has too little to ask about */
  SOMNO_PRACTICE_ERROR_EXAM_PAUSED,
} SomnoPracticeError;

/* The values are stored in the library. */
typedef enum
{
  SOMNO_PRACTICE_LESSON,
  SOMNO_PRACTICE_STAGE_DRILL,
  SOMNO_PRACTICE_EVENT_DRILL, /* of apneas and hypopneas */
  SOMNO_PRACTICE_EXAM,
  SOMNO_PRACTICE_AROUSAL_DRILL,
  SOMNO_PRACTICE_LEG_DRILL,
  SOMNO_PRACTICE_COURSE,
  SOMNO_N_PRACTICE_MODES
} SomnoPracticeMode;

/* The least F1 of an exam's events of each kind, matched one to one. */
#define SOMNO_MATCH_MARK_PCT 50

/* So many events of a kind, missed or added, fail nobody: among few events F1 is mostly chance. */
#define SOMNO_FORGIVEN_EVENTS 2

/* An epoch to stage or, in an event drill, a page to mark. */
typedef struct
{
  SomnoSpan span;
  SomnoStage expected; /* unscored where there is no stage to grade */
  SomnoStage given;
  gboolean at_change; /* the reference has another stage just before or after */
  gboolean answered;
  guint spent_ms;
} SomnoQuestion;

/* One lesson, drill or exam. It holds its own copy of the right answers, so its grade stays the
 * same whatever becomes of the study. */
typedef struct
{
  gint64 id; /* in the library, or 0 */
  SomnoPracticeMode mode;
  char *trainee;
  gint64 study_id;
  gboolean synthetic;
  char *reference_scorer; /* NULL for an imported file, whose name may be the patient's */
  double pass_mark_pct;
  double match_mark_pct; /* 0 in an exam that was handed in before events were matched */
  gint64 assignment_id;  /* or 0 */
  gboolean discarded;    /* at @finished_s */
  gint64 started_s;      /* Unix time */
  gint64 finished_s;     /* 0 while it is under way */

  GArray *questions; /* SomnoQuestion */
  guint position;    /* the one on screen */

  SomnoScoring *key;   /* the reference's events; its scored families are those asked for */
  SomnoScoring *marks; /* the trainee's events */
} SomnoPractice;

/* A practice with no questions yet. */
SomnoPractice *somno_practice_new (SomnoPracticeMode mode, const char *trainee, gint64 study_id);
SomnoPractice *somno_practice_copy (const SomnoPractice *self);
void somno_practice_free (SomnoPractice *self);

#define SOMNO_TYPE_PRACTICE (somno_practice_get_type ())
GType somno_practice_get_type (void);

static inline gboolean
somno_practice_is_drill (const SomnoPractice *self)
{
  return self->mode != SOMNO_PRACTICE_LESSON && self->mode != SOMNO_PRACTICE_EXAM;
}

/* Whether it is a drill whose questions are pages to mark, and of which events. */
gboolean somno_practice_mode_has_pages (SomnoPracticeMode mode);
SomnoEventGroup somno_practice_mode_get_group (SomnoPracticeMode mode);

/* The translated name, such as "Stage drill". */
const char *somno_practice_mode_get_title (SomnoPracticeMode mode);

/* Returns: (transfer full): the local day on which it ended, or else began, as "2026-12-31" */
char *somno_practice_format_day (const SomnoPractice *self);

static inline SomnoQuestion *
somno_practice_get_question (const SomnoPractice *self, guint index)
{
  return &g_array_index (self->questions, SomnoQuestion, index);
}

/* Appends a question about @span, with the stage that @reference gives it when it is one epoch. */
void somno_practice_ask (SomnoPractice *self, const SomnoScoring *reference, SomnoSpan span);

/* Whether @scoring has another stage just before or after @epoch. */
gboolean somno_epoch_is_at_change (const SomnoScoring *scoring, gint64 epoch);

/* Asks also for the events of @families that @reference scored within the questions so far. */
void somno_practice_ask_events (SomnoPractice *self, const SomnoScoring *reference,
                                SomnoEventFamily families);

/* The types of event that the trainee is to mark. */
SomnoEventTypes somno_practice_get_types (const SomnoPractice *self);

/* From the start of the first question to the end of the last; not for a drill. */
SomnoSpan somno_practice_get_span (const SomnoPractice *self);

guint somno_practice_count_answered (const SomnoPractice *self);

/**
 * somno_practice_mark:
 * @channel: (nullable): the trace that it was drawn on
 *
 * Returns: the id of the trainee's new event; 0 when it touches no question that is still open, or
 *   is of a type that was not asked for
 */
gint64 somno_practice_mark (SomnoPractice *self, SomnoEventType type, SomnoSpan span,
                            const char *channel);

/* Whether the answers may be shown or learned from: those of an exam only once it is handed in. */
gboolean somno_practice_is_disclosed (const SomnoPractice *self);

typedef struct
{
  guint n_graded; /* answered questions that have a right answer */
  guint n_right;
  SomnoAgreement stages;
  SomnoEventAgreement events[SOMNO_N_EVENT_GROUPS];
  double seconds_per_epoch;                /* NaN without answers */
  double seconds_by_stage[SOMNO_N_STAGES]; /* in all, by the reference's stage */
  gboolean passed; /* the stages, and each kind of event, reach their marks */
} SomnoGrade;

/* Grades what has been answered so far. */
SomnoGrade somno_practice_grade (const SomnoPractice *self);

/* Whether the accuracy of @agreement reaches the pass mark of @self. */
gboolean somno_practice_is_pass (const SomnoPractice *self, const SomnoAgreement *agreement);

/* Whether @events reach the pass mark by epoch, and the mark for matching as well. */
gboolean somno_practice_passes_events (const SomnoPractice *self,
                                       const SomnoEventAgreement *events);

/* Whether the stage is the reference's or, in an event drill, every event on the page is. */
gboolean somno_practice_is_right (const SomnoPractice *self, const SomnoQuestion *question);

/**
 * somno_practice_pair_events:
 *
 * Returns: (transfer full) (element-type SomnoEventPair): the events of answered questions, the
 *   reference's paired with the trainee's, by onset
 */
GArray *somno_practice_pair_events (const SomnoPractice *self, SomnoEventGroup group);

/* A wrong stage, or an event that was missed, mistyped or marked where there is none. */
typedef struct
{
  SomnoSpan span;
  const SomnoQuestion *question; /* for a stage; otherwise NULL */
  SomnoEventPair events;
} SomnoMiss;

/* Returns: (transfer full) (element-type SomnoMiss): by onset, valid until @self changes */
GArray *somno_practice_list_misses (const SomnoPractice *self);

/* Returns: (transfer full): a translated line, such as "Hypopnea missed" */
char *somno_miss_describe (const SomnoMiss *miss);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPractice, somno_practice_free)

G_END_DECLS
