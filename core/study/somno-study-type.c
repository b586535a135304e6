#include "core/study/somno-study-type.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"
#include "core/library/somno-study-protocol.h"
#include "core/scoring/somno-treatment.h"
#include "core/scoring/somno-trials.h"
#include "core/study/somno-open-study-private.h"

static void
follow_protocol (SomnoOpenStudy *self, const SomnoProtocol *before)
{
  SomnoProtocol now = somno_open_study_get_protocol (self);

  if (self->scoring->author_kind != SOMNO_AUTHOR_IMPORT
      && (now.rules != before->rules || now.type->left_out != before->type->left_out))
    somno_open_study_analyse_async (self, SOMNO_ANALYSIS_ALL, NULL, NULL);
}

static gpointer
set_choices (const SomnoStudyAccess *access, gpointer choices, GError **error)
{
  somno_library_set_choices (access->library, access->actor, access->clinical, choices, error);
  return NULL;
}

static void
on_changed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoOpenStudy *self = SOMNO_OPEN_STUDY (source);
  g_autoptr (GTask) task = user_data;
  g_autoptr (GError) error = NULL;

  if (somno_open_study_finish (self, result, &error))
    follow_protocol (self, g_task_get_task_data (task));
  somno_open_study_return (task, error);
}

void
somno_open_study_change_protocol_async (SomnoOpenStudy *self, const SomnoStudyCall *call,
                                        gpointer data, GAsyncReadyCallback callback,
                                        gpointer user_data)
{
  SomnoProtocol before = somno_open_study_get_protocol (self);
  GTask *task = somno_open_study_new_task (self, callback, user_data);

  g_task_set_task_data (task, g_memdup2 (&before, sizeof before), g_free);
  somno_open_study_call_async (self, call, data, on_changed, task);
}

void
somno_open_study_set_choices_async (SomnoOpenStudy *self, const SomnoProtocolChoices *choices,
                                    GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { set_choices, g_free, NULL, TRUE };

  somno_open_study_change_protocol_async (self, &call, g_memdup2 (choices, sizeof *choices),
                                          callback, user_data);
}

static gpointer
find_related (const SomnoStudyAccess *access, gpointer type, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (access->library, access->study_id, error);

  return study != NULL ? somno_library_find_related (access->library, study, type, error) : NULL;
}

void
somno_open_study_find_related_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                     gpointer user_data)
{
  static const SomnoStudyCall call = { find_related, NULL, (GDestroyNotify) g_ptr_array_unref };

  somno_open_study_call_async (self, &call, (gpointer) somno_open_study_get_protocol (self).type,
                               callback, user_data);
}

static gboolean
belongs (const SomnoStudyType *type, const SomnoTrace *trace)
{
  if (type->trials != NULL)
    return trace->pane == SOMNO_PANE_UPPER;

  return trace->derivation.role != SOMNO_ROLE_EEG && trace->derivation.role != SOMNO_ROLE_CHIN_EMG;
}

GArray *
somno_study_type_make_montage (const SomnoStudyType *type, SomnoRecording *recording)
{
  g_autoptr (GArray) montage = NULL;
  gboolean shows_own_pane = FALSE;

  if (type->uses_stages && type->trials == NULL)
    return NULL;

  montage = somno_montage_new (recording,
                               type->uses_stages ? SOMNO_MONTAGE_AASM : SOMNO_MONTAGE_RESPIRATORY);
  for (guint i = 0; i < montage->len; i++)
    {
      SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

      trace->visible = trace->visible && belongs (type, trace);
      shows_own_pane |= trace->visible && (trace->pane == SOMNO_PANE_UPPER) == type->uses_stages;
    }

  return shows_own_pane ? g_steal_pointer (&montage) : NULL;
}

void
somno_checklist_keep_to (SomnoChecklist *checklist, const SomnoProtocol *protocol,
                         const SomnoScoring *scoring, const SomnoSeen *seen)
{
  g_autoptr (GArray) trials = somno_trials_find (protocol->type->trials != NULL ? scoring : NULL,
                                                 somno_protocol_get_night (protocol).end);
  SomnoPassProgress *stages = &checklist->passes[SOMNO_PASS_STAGES];
  double seen_time = 0, all_time = 0;

  stages->applies &= protocol->staged;
  if (protocol->staged && trials->len == 0)
    return;

  checklist->n_undecided -= stages->n_undecided;
  stages->n_undecided = 0;
  for (guint i = 0; i < scoring->epochs->len; i++)
    stages->n_undecided +=
        somno_scoring_get_epoch (scoring, i)->state == SOMNO_LABEL_PROPOSED
        && somno_scoring_get_stage (scoring, i) != SOMNO_STAGE_UNSCORED
        && somno_spans_overlap (trials, somno_scoring_get_epoch_span (scoring, i)) > 0;
  checklist->n_undecided += stages->n_undecided;

  for (guint i = 0; seen != NULL && i < trials->len; i++)
    {
      SomnoSpan trial = g_array_index (trials, SomnoSpan, i);

      seen_time += (double) somno_spans_overlap (seen->spans[SOMNO_PASS_STAGES], trial);
      all_time += (double) somno_span_length (trial);
      stages->seen_share = seen_time / all_time;
    }
}

void
somno_review_keep_to (SomnoReview *review, const SomnoProtocol *protocol,
                      const SomnoScoring *scoring)
{
  g_autoptr (GArray) trials = somno_trials_find (protocol->type->trials != NULL ? scoring : NULL,
                                                 somno_protocol_get_night (protocol).end);

  for (guint i = review->items->len; protocol->type->left_out != 0 && i-- > 0;)
    {
      SomnoReviewItem item = g_array_index (review->items, SomnoReviewItem, i);
      const SomnoEvent *event = somno_scoring_find_event (scoring, item.event_id);

      if (event != NULL
              ? somno_protocol_looks_for (protocol, somno_event_type_get_family (event->type))
              : protocol->type->uses_stages
                    && (trials->len == 0 || somno_spans_overlap (trials, item.span) > 0))
        continue;

      *(event != NULL ? &review->n_events : &review->n_epochs) -= 1;
      g_array_remove_index (review->items, i);
    }
}

SomnoEdit *
somno_edit_leave_out (const SomnoScoring *scoring, SomnoSpan span)
{
  SomnoEvent artifact = somno_event_make (SOMNO_EVENT_ARTIFACT, span);

  artifact.text = _ ("Left out of the monitoring time");
  return somno_edit_add_event (scoring, &artifact);
}

SomnoEdit *
somno_edit_set_treatment (const SomnoScoring *scoring, SomnoEventType type, SomnoTime time,
                          const char *text)
{
  SomnoEvent mark = somno_event_make (type, (SomnoSpan){ time, time });
  SomnoTreatmentSetting setting = { 0 };
  g_autofree char *tidy = NULL;

  if (type == SOMNO_EVENT_PRESSURE ? !somno_treatment_parse_pressure (text, &setting)
                                   : !somno_treatment_parse_oxygen (text, &setting))
    return NULL;

  /* A flow is written as a single pressure is. */
  setting.pressure_cmh2o += setting.oxygen_l_min;
  tidy = somno_treatment_format_pressure (&setting);
  mark.text = tidy;
  return somno_edit_add_event (scoring, &mark);
}
