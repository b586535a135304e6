#include "core/library/somno-practice-night.h"

#include <glib/gi18n.h>

#include "core/library/somno-stored-scoring.h"
#include "core/practice/somno-consensus.h"
#include "core/practice/somno-drill.h"
#include "core/practice/somno-exam.h"
#include "core/practice/somno-first-course.h"
#include "core/recording/somno-derivation.h"
#include "core/scoring/somno-event-type.h"
#include "core/scoring/somno-recorded.h"

#define LESSON_LEAD_EPOCHS 3

void
somno_practice_night_free (SomnoPracticeNight *self)
{
  g_clear_object (&self->recording);
  g_clear_pointer (&self->reference, somno_scoring_free);
  g_free (self->reference_scorer);
  g_ptr_array_unref (self->experts);
  g_free (self);
}

char *
somno_practice_night_get_title (gint64 study_id, gboolean synthetic)
{
  return synthetic ? g_strdup_printf (_ ("Night %d (synthetic)"), (int) study_id)
                   : g_strdup_printf (_ ("Night %d"), (int) study_id);
}

static gboolean
has_signal_for (SomnoRecording *recording, SomnoEventType type)
{
  for (const SomnoRole *role = somno_event_type_get_roles (type); *role != SOMNO_ROLE_OTHER; role++)
    {
      g_autoptr (GArray) derivations = somno_derivations_find (recording, *role);

      if (derivations->len > 0)
        return TRUE;
    }

  return FALSE;
}

/* A proposal that nobody has decided is no expert's label. */
static SomnoScoring *
copy_decided_stages (const SomnoScoring *scoring, SomnoRecording *recording)
{
  SomnoScoring *copy = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  gint64 last = somno_scoring_epoch_at (scoring, somno_recording_get_duration (recording) - 1);
  gboolean has_eeg = has_signal_for (recording, SOMNO_EVENT_AROUSAL);

  copy->origin = scoring->origin;
  somno_scoring_set_n_epochs (copy, (guint) CLAMP (last + 1, 0, scoring->epochs->len));
  for (guint i = 0; has_eeg && i < copy->epochs->len; i++)
    if (somno_scoring_get_epoch (scoring, i)->state != SOMNO_LABEL_PROPOSED
        && somno_epoch_is_recorded (somno_scoring_get_epoch_span (scoring, i), recording))
      somno_scoring_set_stage (copy, i, somno_scoring_get_stage (scoring, i));

  return copy;
}

static SomnoScoring *
make_reference (const SomnoScoring *scoring, SomnoRecording *recording)
{
  static const SomnoEventType asked[] = { SOMNO_EVENT_HYPOPNEA, SOMNO_EVENT_AROUSAL,
                                          SOMNO_EVENT_LEG_MOVEMENT };
  SomnoScoring *reference = copy_decided_stages (scoring, recording);

  reference->hypopnea_rule = scoring->hypopnea_rule;
  for (gsize i = 0; i < G_N_ELEMENTS (asked); i++)
    if (has_signal_for (recording, asked[i]))
      reference->scored_families |=
          scoring->scored_families & somno_event_type_get_family (asked[i]);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (scoring, i);
      SomnoEventFamily family = somno_event_type_get_family (event.type);

      if (!somno_event_counts (&event) || !(reference->scored_families & family))
        continue;

      if (event.state == SOMNO_LABEL_PROPOSED)
        reference->scored_families &= ~family;
      event.text = NULL;
      somno_scoring_add_event (reference, &event);
    }

  return reference;
}

/* A file that was also imported as the clinical scoring must not vote twice. */
static void
add_expert (SomnoPracticeNight *self, const SomnoScoring *scoring)
{
  g_autoptr (SomnoScoring) expert = copy_decided_stages (scoring, self->recording);

  if (somno_scoring_is_consensus (scoring) || !somno_scoring_has_stages (expert))
    return;

  for (guint i = 0; i < self->experts->len; i++)
    {
      SomnoAgreement agreement =
          somno_agreement_of_scorings (self->experts->pdata[i], expert, SOMNO_N_STAGES);

      if (somno_agreement_get_accuracy (&agreement) == 1
          && somno_agreement_get_total (&agreement) >= SOMNO_EXAM_EPOCHS)
        return;
    }

  g_ptr_array_add (self->experts, g_steal_pointer (&expert));
}

static gboolean
read_scorings (SomnoPracticeNight *self, SomnoLibrary *library, const SomnoStudy *study,
               GError **error)
{
  g_autoptr (GPtrArray) infos = somno_library_list_scorings (library, study->id, error);

  for (guint i = 0; infos != NULL && i < infos->len; i++)
    {
      const SomnoScoringInfo *info = infos->pdata[i];
      g_autoptr (SomnoStoredScoring) stored =
          somno_library_load_scoring (library, info->id, NULL, error);

      if (stored == NULL)
        return FALSE;

      if (info->signed_version == 0)
        add_expert (self, stored->scoring);
      if (info->id != study->reference_id)
        continue;

      self->reference = make_reference (stored->scoring, self->recording);
      if (info->id == study->clinical_id && *study->reviewer != '\0')
        self->reference_scorer = g_strdup (study->reviewer);
      else if (info->author_kind != SOMNO_AUTHOR_IMPORT)
        self->reference_scorer = g_strdup (info->author);
    }

  return infos != NULL;
}

static SomnoPracticeNight *
load (SomnoLibrary *library, gint64 study_id, gboolean is_blind, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (library, study_id, error);
  g_autoptr (SomnoPracticeNight) self = NULL;

  if (study == NULL)
    return NULL;

  self = g_new0 (SomnoPracticeNight, 1);
  self->study_id = study_id;
  self->synthetic = study->synthetic;
  self->experts = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_scoring_free);
  self->recording = somno_library_open_recording (library, study, NULL);
  if (self->recording == NULL)
    g_set_error_literal (error, SOMNO_LIBRARY_ERROR, SOMNO_LIBRARY_ERROR_NOT_FOUND,
                         _ ("The recording of this night cannot be opened. It may have moved; a "
                            "supervisor can relink it in the library."));
  else if (is_blind)
    self->reference = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  else if (!read_scorings (self, library, study, error))
    return NULL;
  else if (self->reference == NULL)
    g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
                         _ ("This night no longer has a reference scoring."));

  return self->reference != NULL ? g_steal_pointer (&self) : NULL;
}

SomnoPracticeNight *
somno_practice_night_load (SomnoLibrary *library, gint64 study_id, GError **error)
{
  return load (library, study_id, FALSE, error);
}

SomnoPracticeNight *
somno_practice_night_load_blind (SomnoLibrary *library, gint64 study_id, GError **error)
{
  return load (library, study_id, TRUE, error);
}

static gboolean
draw (const SomnoPracticeNight *self, SomnoPractice *practice, const GPtrArray *history,
      const SomnoAssignment *assignment, GError **error)
{
  g_autoptr (GRand) rand = g_rand_new ();

  if (assignment != NULL)
    return somno_exam_draw_at (practice, self->reference,
                               somno_scoring_epoch_at (self->reference, assignment->start), error);
  if (practice->mode == SOMNO_PRACTICE_COURSE)
    {
      /* Its error would name the file. Without patterns, the steps go by the stages alone. */
      g_autoptr (SomnoPatterns) patterns = somno_patterns_detect (self->recording, NULL, NULL);

      return somno_course_draw (practice, somno_course_get_step (history), self->reference,
                                patterns, somno_panel_of (self->experts), rand, error);
    }
  if (practice->mode == SOMNO_PRACTICE_EXAM)
    return somno_exam_draw (practice, self->reference, history, rand, error);
  if (practice->mode != SOMNO_PRACTICE_LESSON)
    return somno_drill_draw (practice, self->reference, history, rand, error);
  if (somno_scoring_has_stages (self->reference))
    return TRUE;

  g_set_error_literal (error, SOMNO_PRACTICE_ERROR, SOMNO_PRACTICE_ERROR_UNSUITED,
                       _ ("This reference has no stages that a person decided."));
  return FALSE;
}

SomnoPractice *
somno_practice_night_begin (const SomnoPracticeNight *self, SomnoPracticeMode mode,
                            const char *trainee, const GPtrArray *history, double pass_mark_pct,
                            const SomnoAssignment *assignment, GError **error)
{
  g_autoptr (SomnoPractice) practice = somno_practice_new (mode, trainee, self->study_id);

  if (!somno_exam_allows_study (history, self->study_id, error))
    return NULL;

  practice->synthetic = self->synthetic;
  practice->reference_scorer = g_strdup (self->reference_scorer);
  practice->pass_mark_pct = pass_mark_pct;
  practice->started_s = g_get_real_time () / G_USEC_PER_SEC;
  practice->assignment_id = assignment != NULL ? assignment->id : 0;
  return draw (self, practice, history, assignment, error) ? g_steal_pointer (&practice) : NULL;
}

guint
somno_practice_night_get_lesson_start (const SomnoPracticeNight *self, const GPtrArray *history)
{
  guint n_epochs = self->reference->epochs->len;
  guint onset = 0;

  for (guint i = history->len; i-- > 0;)
    {
      const SomnoPractice *past = history->pdata[i];

      if (past->mode == SOMNO_PRACTICE_LESSON && past->study_id == self->study_id)
        {
          gint64 next =
              somno_scoring_epoch_at (self->reference, somno_practice_get_span (past).end);

          if (next >= 0 && next < n_epochs)
            return (guint) next;
          break;
        }
    }

  while (onset < n_epochs
         && !somno_stage_is_sleep (somno_scoring_get_stage (self->reference, onset)))
    onset++;

  return onset < n_epochs && onset > LESSON_LEAD_EPOCHS ? onset - LESSON_LEAD_EPOCHS : 0;
}
