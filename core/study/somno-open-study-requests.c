/* The open study's requests that are not a person's edits of the scoring. */

#include "core/study/somno-open-study-private.h"

#include "core/study/somno-study-type.h"

typedef struct
{
  SomnoScoring *proposal;
  SomnoEditScope scope;
} Merge;

static void
free_merge (gpointer data)
{
  somno_scoring_free (((Merge *) data)->proposal);
  g_free (data);
}

static gpointer
merge (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const Merge *what = data;

  somno_library_merge (access->library, access->actor, access->clinical, what->proposal,
                       what->scope, error);
  return NULL;
}

void
somno_open_study_merge_async (SomnoOpenStudy *self, const SomnoScoring *proposal,
                              SomnoEditScope scope, GAsyncReadyCallback callback,
                              gpointer user_data)
{
  static const SomnoStudyCall call = { merge, free_merge, NULL, TRUE };
  Merge what = { somno_scoring_copy (proposal), scope };

  somno_open_study_call_async (self, &call, g_memdup2 (&what, sizeof what), callback, user_data);
}

typedef struct
{
  SomnoStudyText which;
  char *text;
} Text;

static void
free_text (gpointer data)
{
  g_free (((Text *) data)->text);
  g_free (data);
}

static gpointer
set_text (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const Text *text = data;

  somno_library_set_study_text (access->library, access->actor, access->study_id, text->which,
                                text->text, error);
  return NULL;
}

void
somno_open_study_set_text_async (SomnoOpenStudy *self, SomnoStudyText which, const char *text,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { set_text, free_text, NULL, TRUE };
  Text copy = { which, g_strdup (text) };

  somno_open_study_call_async (self, &call, g_memdup2 (&copy, sizeof copy), callback, user_data);
}

static void
free_patient (gpointer data)
{
  SomnoPatient *patient = data;

  g_free (patient->name);
  g_free (patient->code);
  g_free (patient->birth_date);
  g_free (patient->sex);
  g_free (patient);
}

static gpointer
set_patient (const SomnoStudyAccess *access, gpointer patient, GError **error)
{
  somno_library_set_patient (access->library, access->actor, access->study_id, patient, error);
  return NULL;
}

void
somno_open_study_set_patient_async (SomnoOpenStudy *self, const SomnoPatient *patient,
                                    GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { set_patient, free_patient, NULL, TRUE };
  SomnoPatient *copy = g_memdup2 (patient, sizeof *patient);

  copy->name = g_strdup (patient->name);
  copy->code = g_strdup (patient->code);
  copy->birth_date = g_strdup (patient->birth_date);
  copy->sex = g_strdup (patient->sex);
  somno_open_study_change_protocol_async (self, &call, copy, callback, user_data);
}

static void
free_override (gpointer data)
{
  g_free ((char *) ((SomnoChannelOverride *) data)->unit);
  g_free (data);
}

/* Returns the corrected recording. */
static gpointer
correct_channel (const SomnoStudyAccess *access, gpointer data, GError **error)
{
  const SomnoChannelOverride *override = data;
  g_autoptr (GArray) saved = somno_library_get_overrides (access->library, access->study_id, error);
  g_autofree SomnoChannelOverride *overrides = NULL;
  guint n_overrides = 1;

  if (saved == NULL)
    return NULL;

  overrides = g_new (SomnoChannelOverride, saved->len + 1);
  overrides[0] = *override;
  for (guint i = 0; i < saved->len; i++)
    {
      const SomnoChannelOverride *earlier = &g_array_index (saved, SomnoChannelOverride, i);

      if (earlier->channel != override->channel)
        overrides[n_overrides++] = *earlier;
      else if (override->unit == NULL)
        overrides[0].unit = earlier->unit;
    }

  if (!somno_library_set_overrides (access->library, access->actor, access->study_id, overrides,
                                    n_overrides, error))
    return NULL;

  return somno_recording_with_overrides (access->clinical->recording, overrides, n_overrides);
}

static void
on_channel_corrected (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoOpenStudy *self = SOMNO_OPEN_STUDY (source);
  g_autoptr (GTask) task = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoRecording) recording = somno_open_study_call_finish (self, result, &error);

  if (recording != NULL)
    {
      somno_open_study_extend (self, recording);
      somno_open_study_analyse_async (self, SOMNO_ANALYSIS_ALL, NULL, NULL);
    }
  somno_open_study_return (task, error);
}

void
somno_open_study_correct_channel_async (SomnoOpenStudy *self, const SomnoChannelOverride *override,
                                        GAsyncReadyCallback callback, gpointer user_data)
{
  static const SomnoStudyCall call = { correct_channel, free_override, g_object_unref, TRUE };
  SomnoChannelOverride *copy = g_memdup2 (override, sizeof *override);

  copy->unit = g_strdup (override->unit);
  somno_open_study_call_async (self, &call, copy, on_channel_corrected,
                               somno_open_study_new_task (self, callback, user_data));
}
