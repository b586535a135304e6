/* What the library keeps of how a study is looked at: its montage, its videos, and the lab's own
 * event types. */

#include "ui/study/somno-document-private.h"

#include "core/scoring/somno-custom-type.h"
#include "core/study/somno-study-type.h"
#include "ui/common/somno-user-settings.h"

/* A turn of the wheel is many changes. */
#define SAVE_MONTAGE_AFTER_S 1

typedef struct
{
  SomnoStudyView *view;
  char *usual_montage;
  char *custom_types;
  GStrv videos_beside;
} Stored;

static void
free_stored (Stored *stored)
{
  g_clear_pointer (&stored->view, somno_study_view_free);
  g_free (stored->usual_montage);
  g_free (stored->custom_types);
  g_strfreev (stored->videos_beside);
  g_free (stored);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Stored, free_stored)

static gpointer
read_stored (const SomnoStudyAccess *access, gpointer montage_name, GError **error)
{
  g_autoptr (Stored) stored = g_new0 (Stored, 1);

  if ((stored->view = somno_library_get_study_view (access->library, access->study_id, error))
          == NULL
      || (stored->custom_types =
              somno_library_get_setting (access->library, SOMNO_CUSTOM_TYPES_SETTING, error))
             == NULL)
    return NULL;

  stored->usual_montage =
      somno_library_get_text (access->library, SOMNO_MONTAGE_TEXT_KIND, montage_name, NULL);
  stored->videos_beside =
      somno_videos_find_beside (somno_recording_get_path (access->clinical->recording));
  return g_steal_pointer (&stored);
}

void
somno_document_read_view_async (SomnoOpenStudy *study, GAsyncReadyCallback callback,
                                gpointer user_data)
{
  static const SomnoStudyCall call = { read_stored, g_free, (GDestroyNotify) free_stored };
  g_autoptr (GSettings) settings = somno_user_settings_new ();

  somno_open_study_call_async (study, &call, g_settings_get_string (settings, "montage"), callback,
                               user_data);
}

gboolean
somno_document_read_view_finish (SomnoDocument *self, GAsyncResult *result, GError **error)
{
  g_autoptr (Stored) stored = somno_open_study_call_finish (self->study, result, error);
  SomnoRecording *recording = somno_document_get_recording (self);
  const char *montage;

  if (stored == NULL)
    return FALSE;

  montage = stored->view->montage ?: stored->usual_montage;
  self->type = somno_open_study_get_protocol (self->study).type;
  if (stored->view->montage == NULL)
    self->montage = somno_study_type_make_montage (self->type, recording);
  if (self->montage == NULL && montage != NULL)
    self->montage = somno_montage_load (montage, recording);
  if (self->montage == NULL)
    self->montage = somno_montage_new (recording, SOMNO_MONTAGE_AASM);

  self->custom_types = somno_custom_types_load (stored->custom_types);
  self->videos = g_array_ref (stored->view->videos);
  self->videos_are_found = self->videos->len == 0 && *stored->videos_beside != NULL;
  for (char **path = stored->videos_beside; self->videos_are_found && *path != NULL; path++)
    somno_videos_add (self->videos, *path, 0);

  self->review = somno_review_session_new (self->study, self->view_state, stored->view->seen);
  somno_review_session_set_montage (self->review, self->montage);
  return TRUE;
}

/* Like the place in the study, a montage is not worth a dialog to someone who may only read. */
static gpointer
store_montage (const SomnoStudyAccess *access, gpointer montage, GError **error)
{
  somno_library_set_study_montage (access->library, access->study_id, montage, NULL);
  return NULL;
}

void
somno_document_flush_montage (SomnoDocument *self)
{
  static const SomnoStudyCall call = { store_montage, g_free };

  if (self->montage_timer == 0)
    return;

  g_clear_handle_id (&self->montage_timer, g_source_remove);
  somno_open_study_call_async (
      self->study, &call, somno_montage_save (self->montage, somno_document_get_recording (self)),
      NULL, NULL);
}

static gboolean
on_montage_due (gpointer self)
{
  somno_document_flush_montage (self);
  return G_SOURCE_REMOVE;
}

GArray *
somno_document_get_montage (SomnoDocument *self)
{
  return self->montage;
}

void
somno_document_set_montage (SomnoDocument *self, GArray *montage)
{
  g_autoptr (GArray) previous = self->montage;

  self->montage = g_array_ref (montage);
  somno_review_session_set_montage (self->review, montage);
  g_clear_handle_id (&self->montage_timer, g_source_remove);
  self->montage_timer = g_timeout_add_seconds (SAVE_MONTAGE_AFTER_S, on_montage_due, self);
  g_signal_emit_by_name (self, "signals-changed");
}

void
somno_document_override_channel (SomnoDocument *self, const SomnoChannelOverride *override)
{
  /* A trace whose role changes starts again from that role's conventions. */
  for (guint i = 0; i < self->montage->len; i++)
    {
      SomnoTrace *trace = &g_array_index (self->montage, SomnoTrace, i);
      SomnoDerivation derivation = trace->derivation;

      if (derivation.channel == override->channel && derivation.role != override->role)
        {
          derivation.role = override->role;
          *trace = somno_trace_make (&derivation);
        }
    }

  somno_document_set_montage (self, self->montage);
  somno_open_study_correct_channel_async (self->study, override, NULL, NULL);
}

GArray *
somno_document_get_custom_types (SomnoDocument *self)
{
  return self->custom_types;
}

static gpointer
store_custom_types (const SomnoStudyAccess *access, gpointer text, GError **error)
{
  somno_library_set_setting (access->library, access->actor, SOMNO_CUSTOM_TYPES_SETTING, text,
                             error);
  return NULL;
}

void
somno_document_set_custom_types (SomnoDocument *self, GArray *types)
{
  static const SomnoStudyCall call = { store_custom_types, g_free, NULL, TRUE };
  g_autoptr (GArray) previous = self->custom_types;

  self->custom_types = g_array_ref (types);
  somno_open_study_call_async (self->study, &call, somno_custom_types_save (types), NULL, NULL);
  g_signal_emit_by_name (self, "changed");
}

GArray *
somno_document_get_videos (SomnoDocument *self, gboolean *are_found)
{
  if (are_found != NULL)
    *are_found = self->videos_are_found;

  return self->videos;
}

static gpointer
store_videos (const SomnoStudyAccess *access, gpointer videos, GError **error)
{
  somno_library_set_study_videos (access->library, access->actor, access->study_id, videos, error);
  return NULL;
}

void
somno_document_save_videos (SomnoDocument *self)
{
  static const SomnoStudyCall call = { store_videos, (GDestroyNotify) g_array_unref, NULL, TRUE };
  GArray *copy = somno_videos_new ();

  for (guint i = 0; i < self->videos->len; i++)
    somno_videos_add (copy, g_array_index (self->videos, SomnoVideo, i).path,
                      g_array_index (self->videos, SomnoVideo, i).offset);
  self->videos_are_found = FALSE;
  somno_open_study_call_async (self->study, &call, copy, NULL, NULL);
}

void
somno_document_follow_type (SomnoDocument *self)
{
  SomnoRecording *recording = somno_document_get_recording (self);
  const SomnoStudyType *before = self->type;
  g_autoptr (GArray) montage = NULL;

  self->type = somno_open_study_get_protocol (self->study).type;
  if (before == NULL || self->type->left_out == before->left_out)
    return;

  montage = somno_study_type_make_montage (self->type, recording)
                ?: somno_montage_new (recording, SOMNO_MONTAGE_AASM);
  somno_document_set_montage (self, montage);
}
