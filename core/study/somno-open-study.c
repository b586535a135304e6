/* Opening a study, and its state. */

#include "core/study/somno-open-study-private.h"

#include "core/base/somno-task.h"

#define POLL_INTERVAL_MS 700

enum
{
  PROP_RECORDING = 1,
  PROP_UNREADABLE,
  PROP_CAN_UNDO,
  PROP_CAN_REDO,
  PROP_SAVING,
  PROP_WAITING,
  PROP_STEPPING,
  PROP_ANALYSING,
  PROP_PROGRESS,
  PROP_UNSTAGED,
  N_PROPS
};

G_DEFINE_FINAL_TYPE (SomnoOpenStudy, somno_open_study, G_TYPE_OBJECT)

static void
somno_open_study_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  SomnoOpenStudy *self = SOMNO_OPEN_STUDY (object);

  switch (id)
    {
    case PROP_RECORDING:
      g_value_set_object (value, self->recording);
      break;
    case PROP_UNREADABLE:
      g_value_set_string (value, self->unreadable);
      break;
    case PROP_CAN_UNDO:
      g_value_set_boolean (value, somno_open_study_can_step (self, SOMNO_LOG_UNDO));
      break;
    case PROP_CAN_REDO:
      g_value_set_boolean (value, somno_open_study_can_step (self, SOMNO_LOG_REDO));
      break;
    case PROP_SAVING:
      g_value_set_boolean (value, somno_open_study_is_saving (self));
      break;
    case PROP_WAITING:
      g_value_set_boolean (value, self->waiting);
      break;
    case PROP_STEPPING:
      g_value_set_boolean (value, somno_open_study_is_stepping (self));
      break;
    case PROP_ANALYSING:
      g_value_set_uint (value, self->analysing);
      break;
    case PROP_PROGRESS:
      g_value_set_double (value, self->progress);
      break;
    case PROP_UNSTAGED:
      g_value_set_string (value, self->unstaged);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
    }
}

static void
somno_open_study_finalize (GObject *object)
{
  SomnoOpenStudy *self = SOMNO_OPEN_STUDY (object);

  g_clear_handle_id (&self->poll_timer, g_source_remove);
  g_clear_pointer (&self->stored, somno_stored_scoring_free);
  g_clear_pointer (&self->scoring, somno_scoring_free);
  g_clear_pointer (&self->details, somno_study_free);
  g_hash_table_unref (self->new_ids);
  g_clear_object (&self->analysis);
  g_clear_object (&self->recording);
  g_clear_object (&self->library);
  g_free (self->unreadable);
  g_free (self->unstaged);

  G_OBJECT_CLASS (somno_open_study_parent_class)->finalize (object);
}

static void
somno_open_study_class_init (SomnoOpenStudyClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags flags = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  static GParamSpec *properties[N_PROPS];

  object_class->get_property = somno_open_study_get_property;
  object_class->finalize = somno_open_study_finalize;

  properties[PROP_RECORDING] =
      g_param_spec_object ("recording", NULL, NULL, SOMNO_TYPE_RECORDING, flags);
  properties[PROP_UNREADABLE] = g_param_spec_string ("unreadable", NULL, NULL, NULL, flags);
  properties[PROP_CAN_UNDO] = g_param_spec_boolean ("can-undo", NULL, NULL, FALSE, flags);
  properties[PROP_CAN_REDO] = g_param_spec_boolean ("can-redo", NULL, NULL, FALSE, flags);
  properties[PROP_SAVING] = g_param_spec_boolean ("saving", NULL, NULL, FALSE, flags);
  properties[PROP_WAITING] = g_param_spec_boolean ("waiting", NULL, NULL, FALSE, flags);
  properties[PROP_STEPPING] = g_param_spec_boolean ("stepping", NULL, NULL, FALSE, flags);
  properties[PROP_ANALYSING] =
      g_param_spec_uint ("analysing", NULL, NULL, 0, SOMNO_ANALYSIS_ALL, 0, flags);
  properties[PROP_PROGRESS] = g_param_spec_double ("progress", NULL, NULL, 0, 1, 0, flags);
  properties[PROP_UNSTAGED] = g_param_spec_string ("unstaged", NULL, NULL, NULL, flags);
  g_object_class_install_properties (object_class, N_PROPS, properties);

  g_signal_new ("changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
  g_signal_new ("failed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_ERROR);
  g_signal_new ("withheld", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_ERROR);
  g_signal_new ("analysis-failed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                NULL, G_TYPE_NONE, 1, G_TYPE_ERROR);
}

static void
somno_open_study_init (SomnoOpenStudy *self)
{
  self->new_ids = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, g_free);
}

typedef struct
{
  SomnoOpenStudy *study;
  char *path;
  gint64 study_id;
} Opening;

static void
free_opening (gpointer data)
{
  Opening *opening = data;

  g_object_unref (opening->study);
  g_free (opening->path);
  g_free (opening);
}

static SomnoStudy *
find_study (SomnoOpenStudy *self, const char *path, gint64 study_id, GError **error)
{
  g_autoptr (SomnoRecording) file = NULL;

  if (path == NULL)
    return somno_library_get_study (self->library, study_id, error);

  file = somno_recording_open (path, error);
  return file != NULL ? somno_library_add_study (self->library, self->actor, file, NULL, error)
                      : NULL;
}

static gpointer
open_study (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Opening *opening = data;
  SomnoOpenStudy *self = opening->study;

  if (!somno_library_require (self->library, SOMNO_RIGHT_READ, error)
      || (self->details = find_study (self, opening->path, opening->study_id, error)) == NULL
      || (self->recording = somno_library_open_recording (self->library, self->details, error))
             == NULL
      || (self->stored = somno_library_load_clinical (self->library, self->actor, self->details->id,
                                                      self->recording, error))
             == NULL
      || !somno_open_study_load (self, error))
    return NULL;

  self->position = self->saved_position = self->details->position;
  return g_object_ref (self);
}

/* A study that was just closed hands its requests to the library one at a time, and an opening must
 * not get between them. The limit keeps two that wait from holding up each other for ever. */
#define MOST_TURNS_YIELDED 200

typedef struct
{
  Opening *opening;
  GCancellable *cancellable;
  GAsyncReadyCallback callback;
  gpointer user_data;
  guint n_yielded;
} Turn;

static void
open_when_idle (GObject *library, GAsyncResult *result, gpointer data)
{
  static const SomnoTaskFuncs funcs = { open_study, free_opening, g_object_unref };
  Turn *turn = data;

  if (somno_task_queue_is_busy (library) && turn->n_yielded++ < MOST_TURNS_YIELDED)
    {
      somno_task_queue_flush (library, NULL, open_when_idle, turn);
      return;
    }

  somno_task_queue (library, &funcs, NULL, turn->opening, turn->cancellable, turn->callback,
                    turn->user_data);
  g_clear_object (&turn->cancellable);
  g_free (turn);
}

void
somno_open_study_new_async (SomnoLibrary *library, const char *path, gint64 study_id,
                            SomnoActor actor, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data)
{
  Opening opening = { g_object_new (SOMNO_TYPE_OPEN_STUDY, NULL), g_strdup (path), study_id };
  Turn turn;

  opening.study->library = g_object_ref (library);
  opening.study->actor = actor;
  turn = (Turn){ g_memdup2 (&opening, sizeof opening), NULL, callback, user_data };
  g_set_object (&turn.cancellable, cancellable);
  open_when_idle (G_OBJECT (library), NULL, g_memdup2 (&turn, sizeof turn));
}

static gboolean
on_poll (gpointer user_data)
{
  somno_open_study_poll (user_data);
  return G_SOURCE_CONTINUE;
}

SomnoOpenStudy *
somno_open_study_new_finish (GAsyncResult *result, GError **error)
{
  SomnoOpenStudy *self = somno_task_finish (result, error);

  if (self != NULL)
    self->poll_timer = g_timeout_add (POLL_INTERVAL_MS, on_poll, self);
  return self;
}

SomnoLibrary *
somno_open_study_get_library (SomnoOpenStudy *self)
{
  return self->library;
}

const SomnoScoring *
somno_open_study_get_scoring (SomnoOpenStudy *self)
{
  return self->scoring;
}

const SomnoStudy *
somno_open_study_get_details (SomnoOpenStudy *self)
{
  return self->details;
}

SomnoRecording *
somno_open_study_get_recording (SomnoOpenStudy *self)
{
  return self->recording;
}

const SomnoScoring *
somno_open_study_get_draft (SomnoOpenStudy *self)
{
  return self->draft != NULL ? self->draft : self->scoring;
}

SomnoProtocol
somno_open_study_get_protocol (SomnoOpenStudy *self)
{
  return somno_study_get_protocol (self->details, self->recording, self->scoring);
}

SomnoNightIndices
somno_open_study_compute_indices (SomnoOpenStudy *self, const SomnoTrends *trends)
{
  SomnoProtocol protocol = somno_open_study_get_protocol (self);

  return somno_indices_compute_night (&protocol, self->scoring, self->recording, trends);
}

gboolean
somno_open_study_can_step (SomnoOpenStudy *self, SomnoLogAction action)
{
  if (self->n_steps > 0)
    return TRUE;

  return action == SOMNO_LOG_UNDO ? self->has_undo || self->n_edits > 0
                                  : self->has_redo && self->n_edits == 0;
}

gboolean
somno_open_study_is_saving (SomnoOpenStudy *self)
{
  return self->n_saving > 0;
}

gboolean
somno_open_study_is_stepping (SomnoOpenStudy *self)
{
  return self->n_steps > 0;
}

void
somno_open_study_set_actor (SomnoOpenStudy *self, SomnoActor actor)
{
  self->actor = actor;
}

void
somno_open_study_set_position (SomnoOpenStudy *self, SomnoTime position)
{
  self->position = position;
}

void
somno_open_study_extend (SomnoOpenStudy *self, SomnoRecording *recording)
{
  if (!g_set_object (&self->recording, recording))
    return;

  g_object_notify (G_OBJECT (self), "recording");
  g_signal_emit_by_name (self, "changed");
}
