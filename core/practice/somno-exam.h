#pragma once

#include "core/practice/somno-practice.h"

G_BEGIN_DECLS

/* Accreditation asks for this many consecutive epochs, from so many studies a quarter. */
#define SOMNO_EXAM_EPOCHS 200
#define SOMNO_EXAM_STUDIES_PER_QUARTER 3
#define SOMNO_EXAM_FAMILIES (SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS)

/**
 * somno_exam_draw:
 * @exam: a practice with no questions yet
 * @history: (element-type SomnoPractice): the trainee's
 *
 * Chooses a stretch at random among those that hold most kinds of stage and event, and that the
 * trainee has seen least.
 */
gboolean somno_exam_draw (SomnoPractice *exam, const SomnoScoring *reference,
                          const GPtrArray *history, GRand *rand, GError **error);

/* Likewise the stretch that begins with epoch @first, counted from 0. */
gboolean somno_exam_draw_at (SomnoPractice *exam, const SomnoScoring *reference, gint64 first,
                             GError **error);

/* Returns: (nullable): the exam in a trainee's @history that is neither handed in nor discarded */
SomnoPractice *somno_exam_find_paused (const GPtrArray *history);

/* Refuses the study of a paused exam in @history, as anything else on it would show the answers. */
gboolean somno_exam_allows_study (const GPtrArray *history, gint64 study_id, GError **error);

/* Likewise for beginning a practice of @mode; a trainee has one exam at a time. */
gboolean somno_exam_allows_beginning (const GPtrArray *history, SomnoPracticeMode mode,
                                      gint64 study_id, GError **error);

/* A quarter of a year, in local time. */
typedef struct
{
  int year;
  int number; /* 1 to 4 */
} SomnoQuarter;

SomnoQuarter somno_quarter_at (gint64 time_s);
SomnoQuarter somno_quarter_get_previous (SomnoQuarter quarter);

/* Returns: (transfer full): the translated name, such as "Q4 2026" */
char *somno_quarter_get_title (SomnoQuarter quarter);

/* Whether @practice is an exam that was handed in or discarded during @quarter. */
gboolean somno_quarter_holds_exam (SomnoQuarter quarter, const SomnoPractice *practice);

/* Whether the trainee with this @history had begun to practise by the end of @quarter. */
gboolean somno_quarter_has_trainee (SomnoQuarter quarter, const GPtrArray *history);

/* One scorer's exams of one quarter. Those on a synthetic night prove nothing, and are only
 * counted. */
typedef struct
{
  guint n_exams;
  guint n_synthetic;
  guint n_discarded; /* not among @n_exams */
  guint n_studies_passed;
  gboolean met; /* enough studies were passed */
  SomnoAgreement stages;
  SomnoEventAgreement events[SOMNO_N_EVENT_GROUPS];
} SomnoReliability;

/* Pools the exams of @quarter in one scorer's @history. */
SomnoReliability somno_reliability_summarize (const GPtrArray *history, SomnoQuarter quarter);

G_END_DECLS
