#pragma once

#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

/* An exam on one stretch that a supervisor has set for everyone. Each has one attempt at it. */
typedef struct
{
  gint64 id;
  gint64 study_id;
  gboolean synthetic;
  SomnoTime start;
  char due_date[sizeof "2026-12-31"]; /* the last day, in local time */
  gboolean is_closed;                 /* to the user, who has an exam open on that night */
} SomnoAssignment;

/* Returns: (nullable): the attempt in a trainee's @history, which may be paused or discarded */
const SomnoPractice *somno_assignment_find_attempt (const SomnoAssignment *self,
                                                    const GPtrArray *history);

/* Whether its day had passed at @time_s. It can still be taken, and is then marked as late. */
gboolean somno_assignment_is_overdue (const SomnoAssignment *self, gint64 time_s);

/* Refuses other practice on a night whose assignment the trainee has yet to take, until its day. */
gboolean somno_assignments_allow_study (const GArray *assignments, const GPtrArray *history,
                                        gint64 study_id, gint64 now_s, GError **error);

/* An epoch or an event on which some of the group left the reference. */
typedef struct
{
  SomnoSpan span;
  char *text; /* translated, such as "Reference N2; the group N1 × 2, N2 × 1" */
  guint n_differing;
  const SomnoPractice *exam; /* of one who did */
  guint miss;                /* its place among that exam's misses */
} SomnoGroupMiss;

/**
 * somno_group_list_misses:
 * @exams: (element-type SomnoPractice): those handed in for one assignment
 *
 * Returns: (transfer full) (element-type SomnoGroupMiss): those that most people share first
 */
GArray *somno_group_list_misses (const GPtrArray *exams);

G_END_DECLS
