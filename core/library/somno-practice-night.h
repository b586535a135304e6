#pragma once

#include "core/library/somno-library.h"
#include "core/practice/somno-assignment.h"
#include "core/recording/somno-recording.h"

G_BEGIN_DECLS

/* What practice may know of a study. The recording's path and header name the patient, so nothing
 * but its signals may be shown. */
typedef struct
{
  gint64 study_id;
  gboolean synthetic;
  SomnoRecording *recording;

  /* The labels that a person stands behind, as far as the recording has the signals to score them
   * from; no notes. */
  SomnoScoring *reference;
  char *reference_scorer; /* NULL for an imported file */

  GPtrArray *experts; /* SomnoScoring: the stages that each person or imported file gave */
} SomnoPracticeNight;

/**
 * somno_practice_night_load:
 *
 * Reads from the disk. No error names the patient or the file.
 *
 * Returns: (transfer full) (nullable): the night
 */
SomnoPracticeNight *somno_practice_night_load (SomnoLibrary *library, gint64 study_id,
                                               GError **error);

/* Likewise with an empty reference and no experts, for an exam that has its questions. */
SomnoPracticeNight *somno_practice_night_load_blind (SomnoLibrary *library, gint64 study_id,
                                                     GError **error);

void somno_practice_night_free (SomnoPracticeNight *self);

/* Returns: (transfer full): the name that a study goes by in practice, such as "Night 12" */
char *somno_practice_night_get_title (gint64 study_id, gboolean synthetic);

/**
 * somno_practice_night_begin:
 * @history: (element-type SomnoPractice): the trainee's
 * @assignment: (nullable): the stretch of an exam
 *
 * Draws the questions of a drill or an exam; a lesson gets its own as they are answered. While the
 * trainee has an exam paused on this night, everything is refused, as it would show the answers.
 *
 * Returns: (transfer full) (nullable): a practice that is not stored yet
 */
SomnoPractice *somno_practice_night_begin (const SomnoPracticeNight *self, SomnoPracticeMode mode,
                                           const char *trainee, const GPtrArray *history,
                                           double pass_mark_pct, const SomnoAssignment *assignment,
                                           GError **error);

/* Where a lesson starts: after the last one on this night, or else shortly before sleep. */
guint somno_practice_night_get_lesson_start (const SomnoPracticeNight *self,
                                             const GPtrArray *history);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPracticeNight, somno_practice_night_free)

G_END_DECLS
