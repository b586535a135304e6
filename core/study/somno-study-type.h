/* What the type of an open study asks of whoever shows it. */

#pragma once

#include "core/recording/somno-montage.h"
#include "core/scoring/somno-checklist.h"
#include "core/scoring/somno-review.h"
#include "core/study/somno-open-study.h"

G_BEGIN_DECLS

/* Stores @choices. If they change what is looked for or by which rules, the study is analysed
 * again, which leaves a person's decisions alone. Finish with somno_open_study_finish(). */
void somno_open_study_set_choices_async (SomnoOpenStudy *self, const SomnoProtocolChoices *choices,
                                         GAsyncReadyCallback callback, gpointer user_data);

/* somno_open_study_call_async() for any other change that may alter the protocol, such as a date of
 * birth. Finish likewise. */
void somno_open_study_change_protocol_async (SomnoOpenStudy *self, const SomnoStudyCall *call,
                                             gpointer data, GAsyncReadyCallback callback,
                                             gpointer user_data);

/* Finish with somno_open_study_call_finish(), which gives what somno_library_find_related() does.
 */
void somno_open_study_find_related_async (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                          gpointer user_data);

/* Returns: (transfer full) (nullable): the montage that @type is read in: the breathing alone for a
 *   home test, and the head alone for a daytime test. %NULL for a night, which takes the usual. */
GArray *somno_study_type_make_montage (const SomnoStudyType *type, SomnoRecording *recording);

/* Makes the stages of @checklist those that this type needs: none, or those of its trials. */
void somno_checklist_keep_to (SomnoChecklist *checklist, const SomnoProtocol *protocol,
                              const SomnoScoring *scoring, const SomnoSeen *seen);

/* Takes from @review what no figure of this type rests on: the epochs of a study without stages,
 * those between trials, and the events that the type leaves out. */
void somno_review_keep_to (SomnoReview *review, const SomnoProtocol *protocol,
                           const SomnoScoring *scoring);

/* Returns: (transfer full): an edit that takes @span out of the time that indices are over */
SomnoEdit *somno_edit_leave_out (const SomnoScoring *scoring, SomnoSpan span);

/**
 * somno_edit_set_treatment:
 * @type: %SOMNO_EVENT_PRESSURE or %SOMNO_EVENT_ADDED_OXYGEN
 *
 * Returns: (transfer full) (nullable): an edit that makes @text the setting from @time on; %NULL
 *   when it is no setting
 */
SomnoEdit *somno_edit_set_treatment (const SomnoScoring *scoring, SomnoEventType type,
                                     SomnoTime time, const char *text);

G_END_DECLS
