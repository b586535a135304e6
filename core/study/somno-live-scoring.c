#include "core/study/somno-live-scoring.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/model/somno-follower.h"

#define POLL_INTERVAL_MS 250
/* Events must keep up with the sleep time, or the AHI would fall as the night grows. */
#define RESCORE_INTERVAL G_TIME_SPAN_MINUTE

#define QUIET_AFTER (45 * G_TIME_SPAN_SECOND)

/* Shared with the poll under way, which may outlive the object. */
typedef struct
{
  SomnoLibrary *library;
  gint64 study_id;
  char *path;
  SomnoTime origin;
  SomnoFollower *follower;
  SomnoFollowState state;
} Watch;

struct _SomnoLiveScoring
{
  GObject parent_instance;

  SomnoOpenStudy *study;
  Watch *watch;
  GCancellable *polling;
  guint timer;
  gint64 grew_at; /* both in monotonic time */
  gint64 rescored_at;
  char *status;
};

G_DEFINE_FINAL_TYPE (SomnoLiveScoring, somno_live_scoring, G_TYPE_OBJECT)

static void
clear_watch (gpointer data)
{
  Watch *watch = data;

  g_clear_pointer (&watch->follower, somno_follower_free);
  g_object_unref (watch->library);
  g_free (watch->path);
}

static void
release_watch (gpointer watch)
{
  g_rc_box_release_full (watch, clear_watch);
}

static gpointer
poll_file (gpointer data, const SomnoProgress *progress, GError **error)
{
  Watch *watch = data;
  g_autoptr (GArray) overrides =
      somno_library_get_overrides (watch->library, watch->study_id, error);

  if (overrides == NULL)
    return NULL;

  if (watch->follower == NULL)
    {
      g_auto (SomnoAnalyser) analyser = { 0 };
      g_autoptr (SomnoModel) model = NULL;

      if (!somno_analyser_read_lab (&analyser, watch->library, SOMNO_ANALYSIS_STAGES, error)
          || (model = somno_analyser_open_stager (&analyser, error)) == NULL)
        return NULL;
      watch->follower = somno_follower_new (watch->path, model, watch->origin);
    }

  somno_follower_set_overrides (watch->follower, (const SomnoChannelOverride *) overrides->data,
                                overrides->len);
  watch->state = somno_follower_poll (watch->follower, progress->cancellable);
  return NULL;
}

static void
take_in_growth (SomnoLiveScoring *self)
{
  SomnoFollower *follower = self->watch->follower;
  SomnoRecording *recording = somno_follower_get_recording (follower);

  if (somno_recording_get_duration (recording)
      > somno_recording_get_duration (somno_open_study_get_recording (self->study)))
    {
      self->grew_at = g_get_monotonic_time ();
      somno_open_study_extend (self->study, recording);
    }

  if (somno_follower_has_new_stages (follower))
    somno_open_study_merge_async (self->study, somno_follower_get_scoring (follower),
                                  (SomnoEditScope){ .stages = TRUE }, NULL, NULL);
}

static const char *
describe_state (SomnoLiveScoring *self)
{
  const GError *problem = somno_follower_get_problem (self->watch->follower);

  if (problem != NULL)
    return problem->message;
  if (self->watch->state == SOMNO_FOLLOW_FINISHED)
    return _ ("The recording has ended.");
  if (g_get_monotonic_time () - self->grew_at > QUIET_AFTER)
    return _ ("Nothing is being added to the recording at the moment.");

  return _ ("Recording. The latest stages are provisional, and events follow within a minute.");
}

static void
keep_events_up (SomnoLiveScoring *self)
{
  gint64 now = g_get_monotonic_time ();

  if (self->grew_at <= self->rescored_at
      || (now - self->rescored_at < RESCORE_INTERVAL
          && self->watch->state != SOMNO_FOLLOW_FINISHED))
    return;

  self->rescored_at = now;
  somno_open_study_analyse_async (self->study, SOMNO_ANALYSIS_ALL, NULL, NULL);
}

static gboolean start_poll (gpointer user_data);

static void
on_polled (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLiveScoring *self = user_data;
  g_autoptr (GError) error = NULL;
  const char *status;

  if (somno_task_was_cancelled (result))
    return;

  if (somno_task_finish_boolean (result, &error) && self->watch->state == SOMNO_FOLLOW_GREW)
    take_in_growth (self);
  keep_events_up (self);

  status = error != NULL ? error->message : describe_state (self);
  if (g_strcmp0 (status, self->status) != 0)
    {
      g_free (self->status);
      self->status = g_strdup (status);
      g_object_notify (G_OBJECT (self), "status");
    }

  if (error == NULL && self->watch->state != SOMNO_FOLLOW_FINISHED)
    self->timer = g_timeout_add (POLL_INTERVAL_MS, start_poll, self);
}

static gboolean
start_poll (gpointer user_data)
{
  static const SomnoTaskFuncs funcs = { poll_file, release_watch };
  SomnoLiveScoring *self = user_data;

  self->timer = 0;
  somno_task_run (&funcs, NULL, g_rc_box_acquire (self->watch),
                  somno_cancellable_renew (&self->polling), on_polled, self);
  return G_SOURCE_REMOVE;
}

static void
somno_live_scoring_finalize (GObject *object)
{
  SomnoLiveScoring *self = SOMNO_LIVE_SCORING (object);

  somno_cancellable_clear (&self->polling);
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->watch, release_watch);
  g_clear_object (&self->study);
  g_free (self->status);

  G_OBJECT_CLASS (somno_live_scoring_parent_class)->finalize (object);
}

static void
somno_live_scoring_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_string (value, SOMNO_LIVE_SCORING (object)->status);
}

static void
somno_live_scoring_class_init (SomnoLiveScoringClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->finalize = somno_live_scoring_finalize;
  object_class->get_property = somno_live_scoring_get_property;
  g_object_class_install_property (
      object_class, 1,
      g_param_spec_string ("status", NULL, NULL, NULL, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
somno_live_scoring_init (SomnoLiveScoring *self)
{
  self->grew_at = self->rescored_at = g_get_monotonic_time ();
}

SomnoLiveScoring *
somno_live_scoring_new (SomnoOpenStudy *study)
{
  SomnoRecording *recording = somno_open_study_get_recording (study);
  const SomnoStudy *details = somno_open_study_get_details (study);
  SomnoLiveScoring *self;

  /* Some systems never write the final length, so a signed study is taken to have ended. */
  if (!somno_recording_is_growing (recording) || details->status == SOMNO_STUDY_SIGNED)
    return NULL;

  self = g_object_new (SOMNO_TYPE_LIVE_SCORING, NULL);
  self->study = g_object_ref (study);
  self->watch = g_rc_box_new (Watch);
  *self->watch = (Watch){
    .library = g_object_ref (somno_open_study_get_library (study)),
    .study_id = details->id,
    .path = g_strdup (somno_recording_get_path (recording)),
    .origin = somno_open_study_get_scoring (study)->origin,
  };

  start_poll (self);
  return self;
}
