#include "ui/study/somno-document.h"

#include "ui/common/somno-user-settings.h"

#define POLL_INTERVAL_MS 700

struct _SomnoDocument
{
  GObject parent_instance;

  SomnoLibrary *library;
  SomnoStudy *study;
  SomnoRecording *recording;
  SomnoStoredScoring *stored;
  GArray *montage;
  SomnoViewState *view_state;
  SomnoFindings *findings;
  GSettings *settings;

  gint64 stamp; /* of the library, when it was last read */
  guint saved_epoch;
  guint poll_timer;
};

enum
{
  CHANGED,
  SIGNALS_CHANGED,
  CHANNELS_CORRECTED,
  FAILED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (SomnoDocument, somno_document, G_TYPE_OBJECT)

/* Losing the place costs the user nothing that they entered, so a failure is not reported. */
static void
save_position (SomnoDocument *self)
{
  if (somno_view_state_get_epoch (self->view_state) == self->saved_epoch)
    return;

  self->saved_epoch = somno_view_state_get_epoch (self->view_state);
  somno_library_set_position (self->library, somno_user_settings_get_actor (), self->study->id,
                              somno_view_state_get_epoch_span (self->view_state).start, NULL);
}

static void
somno_document_dispose (GObject *object)
{
  SomnoDocument *self = SOMNO_DOCUMENT (object);

  if (self->poll_timer != 0)
    save_position (self);
  g_clear_handle_id (&self->poll_timer, g_source_remove);

  G_OBJECT_CLASS (somno_document_parent_class)->dispose (object);
}

static void
somno_document_finalize (GObject *object)
{
  SomnoDocument *self = SOMNO_DOCUMENT (object);

  g_clear_object (&self->findings);
  g_clear_object (&self->view_state);
  g_clear_object (&self->settings);
  g_clear_pointer (&self->montage, g_array_unref);
  g_clear_pointer (&self->stored, somno_stored_scoring_free);
  g_clear_pointer (&self->study, somno_study_free);
  g_clear_object (&self->recording);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_document_parent_class)->finalize (object);
}

static void
somno_document_class_init (SomnoDocumentClass *klass)
{
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_document_dispose;
  G_OBJECT_CLASS (klass)->finalize = somno_document_finalize;

  signals[CHANGED] =
      g_signal_new ("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[SIGNALS_CHANGED] = g_signal_new ("signals-changed", type, G_SIGNAL_RUN_LAST, 0, NULL,
                                           NULL, NULL, G_TYPE_NONE, 0);
  signals[CHANNELS_CORRECTED] = g_signal_new ("channels-corrected", type, G_SIGNAL_RUN_LAST, 0,
                                              NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[FAILED] = g_signal_new ("failed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 1, G_TYPE_ERROR);
}

static void
somno_document_init (SomnoDocument *self)
{
}

static SomnoStudy *
find_study (SomnoLibrary *library, const char *path, gint64 study_id, GError **error)
{
  g_autoptr (SomnoRecording) recording = NULL;

  if (path == NULL)
    return somno_library_get_study (library, study_id, error);

  recording = somno_recording_open (path, error);
  return recording != NULL ? somno_library_add_study (library, somno_user_settings_get_actor (),
                                                      recording, NULL, error)
                           : NULL;
}

SomnoDocument *
somno_document_load (SomnoLibrary *library, const char *path, gint64 study_id, GError **error)
{
  g_autoptr (SomnoDocument) self = g_object_new (SOMNO_TYPE_DOCUMENT, NULL);

  self->library = g_object_ref (library);
  self->study = find_study (library, path, study_id, error);
  if (self->study == NULL)
    return NULL;

  self->recording = somno_library_open_recording (library, self->study, error);
  if (self->recording == NULL)
    return NULL;

  self->stored = somno_library_load_clinical (library, somno_user_settings_get_actor (),
                                              self->study->id, self->recording, error);
  return self->stored != NULL ? g_steal_pointer (&self) : NULL;
}

static SomnoSpan
get_extent (SomnoDocument *self)
{
  return (SomnoSpan){ 0, somno_recording_get_duration (self->recording) };
}

static void
announce_change (SomnoDocument *self)
{
  SomnoStudy *study = somno_library_get_study (self->library, self->study->id, NULL);

  if (study != NULL)
    {
      somno_study_free (self->study);
      self->study = study;
    }

  somno_view_state_set_extent (self->view_state, get_extent (self), self->stored->scoring->origin);
  if (somno_document_get_selected (self) == NULL)
    somno_view_state_unselect (self->view_state);
  somno_findings_set_source (self->findings, self->recording, self->stored->scoring);
  g_signal_emit (self, signals[CHANGED], 0);
}

static gboolean
differs_in_details (const SomnoStudy *a, const SomnoStudy *b)
{
  g_autofree char *title_a = somno_study_get_title (a);
  g_autofree char *title_b = somno_study_get_title (b);

  return a->status != b->status || a->reference_id != b->reference_id
         || !g_str_equal (title_a, title_b) || !g_str_equal (a->analysis_notes, b->analysis_notes);
}

/* Returns whether the pages have anything new to show. */
static gboolean
take_in_library (SomnoDocument *self)
{
  g_autoptr (SomnoStudy) study = NULL;
  SomnoStoredScoring *clinical = NULL;
  gboolean changed = FALSE;

  self->stamp = somno_library_get_stamp (self->library);
  study = somno_library_get_study (self->library, self->study->id, NULL);
  if (study == NULL)
    return FALSE;

  if (study->clinical_id != self->stored->id)
    clinical =
        somno_library_load_scoring (self->library, study->clinical_id, self->recording, NULL);
  if (clinical != NULL)
    {
      somno_stored_scoring_free (self->stored);
      self->stored = clinical;
      return TRUE;
    }

  somno_library_refresh (self->library, self->stored, &changed, NULL);
  return changed || differs_in_details (study, self->study);
}

void
somno_document_refresh (SomnoDocument *self)
{
  take_in_library (self);
  announce_change (self);
}

static gboolean
on_poll (gpointer user_data)
{
  SomnoDocument *self = user_data;

  save_position (self);
  if (somno_library_get_stamp (self->library) != self->stamp && take_in_library (self))
    announce_change (self);

  return G_SOURCE_CONTINUE;
}

GArray *
somno_document_load_montage (SomnoDocument *self, const char *name)
{
  g_autofree char *saved =
      somno_library_get_text (self->library, SOMNO_MONTAGE_TEXT_KIND, name, NULL);

  return saved != NULL ? somno_montage_load (saved, self->recording) : NULL;
}

static GArray *
choose_montage (SomnoDocument *self)
{
  g_autofree char *name = g_settings_get_string (self->settings, "montage");
  GArray *montage = somno_document_load_montage (self, name);

  return montage != NULL ? montage : somno_montage_new (self->recording, SOMNO_MONTAGE_AASM);
}

void
somno_document_start (SomnoDocument *self)
{
  g_return_if_fail (self->view_state == NULL);

  self->settings = somno_user_settings_new ();
  self->montage = choose_montage (self);
  self->view_state = somno_view_state_new (get_extent (self), self->stored->scoring->origin,
                                           somno_recording_get_start_clock (self->recording));
  somno_view_state_go_to_time (self->view_state, self->study->position);
  self->saved_epoch = somno_view_state_get_epoch (self->view_state);

  self->findings = somno_findings_new (self->library);
  somno_findings_set_source (self->findings, self->recording, self->stored->scoring);
  self->poll_timer = g_timeout_add (POLL_INTERVAL_MS, on_poll, self);
}

SomnoLibrary *
somno_document_get_library (SomnoDocument *self)
{
  return self->library;
}

const SomnoStudy *
somno_document_get_study (SomnoDocument *self)
{
  return self->study;
}

SomnoRecording *
somno_document_get_recording (SomnoDocument *self)
{
  return self->recording;
}

const SomnoScoring *
somno_document_get_scoring (SomnoDocument *self)
{
  return self->stored->scoring;
}

SomnoStoredScoring *
somno_document_get_stored (SomnoDocument *self)
{
  return self->stored;
}

GArray *
somno_document_get_montage (SomnoDocument *self)
{
  return self->montage;
}

SomnoViewState *
somno_document_get_view_state (SomnoDocument *self)
{
  return self->view_state;
}

SomnoFindings *
somno_document_get_findings (SomnoDocument *self)
{
  return self->findings;
}

const SomnoEvent *
somno_document_get_selected (SomnoDocument *self)
{
  gint64 id = somno_view_state_get_selected (self->view_state);

  return id != 0 ? somno_scoring_find_event (self->stored->scoring, id) : NULL;
}

void
somno_document_show_event (SomnoDocument *self, gint64 event_id)
{
  const SomnoEvent *event = somno_scoring_find_event (self->stored->scoring, event_id);
  SomnoTime lead;

  if (event == NULL)
    return;

  /* Into the event, so that the longer page holds its end too. */
  lead = event->type == SOMNO_EVENT_POSITION
             ? 0
             : MIN (somno_span_length (event->span) / 2, SOMNO_EPOCH);
  somno_view_state_go_to_time (self->view_state, event->span.start + lead);
  somno_view_state_select (self->view_state, event->id, event->span);
}

/* Even a failed write can bring in what someone else decided. */
static gboolean
finish_writing (SomnoDocument *self, const GError *error)
{
  announce_change (self);
  if (error != NULL)
    g_signal_emit (self, signals[FAILED], 0, error);

  return error == NULL;
}

gboolean
somno_document_commit (SomnoDocument *self, SomnoEdit *edit)
{
  g_autoptr (SomnoEdit) owned = edit;
  g_autoptr (GError) error = NULL;
  const SomnoEvent *event = NULL;

  if (somno_edit_is_empty (edit))
    return TRUE;

  if (somno_library_commit (self->library, somno_user_settings_get_actor (), self->stored, edit,
                            &error))
    event = somno_scoring_find_event (self->stored->scoring, somno_edit_get_event_id (edit));
  if (event != NULL)
    somno_view_state_select (self->view_state, event->id, event->span);

  return finish_writing (self, error);
}

gboolean
somno_document_merge (SomnoDocument *self, const SomnoScoring *proposal, SomnoEditScope scope)
{
  g_autoptr (GError) error = NULL;

  somno_library_merge (self->library, somno_user_settings_get_actor (), self->stored, proposal,
                       scope, &error);
  return finish_writing (self, error);
}

char *
somno_document_step (SomnoDocument *self, SomnoLogAction action)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoEdit) edit = somno_library_step (self->library, somno_user_settings_get_actor (),
                                                   self->stored, action, &error);
  SomnoSpan span;

  if (!finish_writing (self, error) || edit == NULL)
    return NULL;

  somno_view_state_unselect (self->view_state);
  if (somno_edit_get_span (edit, &span))
    somno_view_state_go_to_time (self->view_state, span.start);
  somno_document_show_event (self, somno_edit_get_event_id (edit));
  return somno_edit_describe (edit);
}

void
somno_document_set_montage (SomnoDocument *self, GArray *montage)
{
  g_autoptr (GArray) previous = self->montage;

  self->montage = g_array_ref (montage);
  g_signal_emit (self, signals[SIGNALS_CHANGED], 0);
}

void
somno_document_extend (SomnoDocument *self, SomnoRecording *recording)
{
  g_set_object (&self->recording, recording);
  g_set_object (&self->stored->recording, recording);
  g_signal_emit (self, signals[SIGNALS_CHANGED], 0);
  announce_change (self);
}

static SomnoRecording *
save_override (SomnoDocument *self, const SomnoChannelOverride *override, GError **error)
{
  g_autoptr (GArray) saved = somno_library_get_overrides (self->library, self->study->id, error);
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

  if (!somno_library_set_overrides (self->library, somno_user_settings_get_actor (),
                                    self->study->id, overrides, n_overrides, error))
    return NULL;

  return somno_recording_with_overrides (self->recording, overrides, n_overrides);
}

void
somno_document_override_channel (SomnoDocument *self, const SomnoChannelOverride *override)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoRecording) recording = save_override (self, override, &error);

  if (recording == NULL)
    {
      finish_writing (self, error);
      return;
    }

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

  somno_document_extend (self, recording);
  g_signal_emit (self, signals[CHANNELS_CORRECTED], 0);
}
