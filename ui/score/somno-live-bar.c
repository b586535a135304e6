#include "ui/score/somno-live-bar.h"

#include <glib/gi18n.h>

#include "core/library/somno-lab-models.h"
#include "core/model/somno-follower.h"
#include "ui/common/somno-work.h"

#define POLL_INTERVAL_MS 250
/* Events must keep up with the sleep time, or the AHI would fall as the night grows. */
#define RESCORE_INTERVAL G_TIME_SPAN_MINUTE

#define QUIET_AFTER (45 * G_TIME_SPAN_SECOND)

/* Shared with the poll under way, which may outlive the bar. */
typedef struct
{
  SomnoLibrary *library;
  gint64 study_id;
  char *path;
  SomnoTime origin;
  SomnoFollower *follower;
  SomnoFollowState state;
} Watch;

struct _SomnoLiveBar
{
  GtkBox parent_instance;

  SomnoDocument *document;
  Watch *watch;
  GCancellable *polling;
  guint timer;
  gint64 grew_at; /* both in monotonic time */
  gint64 rescored_at;

  GtkLabel *status_label;
};

G_DEFINE_FINAL_TYPE (SomnoLiveBar, somno_live_bar, GTK_TYPE_BOX)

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
      g_autoptr (SomnoModel) model = somno_library_open_stager (watch->library, error);

      if (model == NULL)
        return NULL;
      watch->follower = somno_follower_new (watch->path, model, watch->origin);
    }

  somno_follower_set_overrides (watch->follower, (const SomnoChannelOverride *) overrides->data,
                                overrides->len);
  watch->state = somno_follower_poll (watch->follower, progress->cancellable);
  return NULL;
}

/* Someone who is looking at the newest signal keeps doing so. */
static void
take_in_growth (SomnoLiveBar *self)
{
  SomnoFollower *follower = self->watch->follower;
  SomnoRecording *recording = somno_follower_get_recording (follower);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  guint last_before = somno_view_state_get_last_epoch (view_state);
  gboolean at_end = somno_view_state_get_epoch (view_state) == last_before;

  if (somno_recording_get_duration (recording) > somno_view_state_get_extent (view_state).end)
    {
      self->grew_at = g_get_monotonic_time ();
      somno_document_extend (self->document, recording);
    }

  if (somno_follower_has_new_stages (follower))
    somno_document_merge (self->document, somno_follower_get_scoring (follower),
                          (SomnoEditScope){ .stages = TRUE });
  if (at_end && somno_view_state_get_last_epoch (view_state) > last_before)
    somno_view_state_go_to_epoch (view_state, somno_view_state_get_last_epoch (view_state));
}

static const char *
describe_state (SomnoLiveBar *self)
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
keep_events_up (SomnoLiveBar *self)
{
  gint64 now = g_get_monotonic_time ();

  if (self->grew_at <= self->rescored_at
      || (now - self->rescored_at < RESCORE_INTERVAL
          && self->watch->state != SOMNO_FOLLOW_FINISHED))
    return;

  self->rescored_at = now;
  gtk_widget_activate_action (GTK_WIDGET (self), "score.rescore", NULL);
}

static gboolean start_poll (gpointer user_data);

static void
on_polled (gpointer owner, gpointer result, const GError *error)
{
  SomnoLiveBar *self = owner;

  if (error == NULL && self->watch->state == SOMNO_FOLLOW_GREW)
    take_in_growth (self);
  keep_events_up (self);

  gtk_label_set_text (self->status_label, error != NULL ? error->message : describe_state (self));
  if (error == NULL && self->watch->state != SOMNO_FOLLOW_FINISHED)
    self->timer = g_timeout_add (POLL_INTERVAL_MS, start_poll, self);
}

static gboolean
start_poll (gpointer user_data)
{
  static const SomnoWork work = { poll_file, release_watch, NULL, on_polled };
  SomnoLiveBar *self = user_data;

  self->timer = 0;
  somno_work_start (&work, self, g_rc_box_acquire (self->watch), &self->polling);
  return G_SOURCE_REMOVE;
}

static void
somno_live_bar_finalize (GObject *object)
{
  SomnoLiveBar *self = SOMNO_LIVE_BAR (object);

  somno_work_cancel (&self->polling);
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->watch, release_watch);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_live_bar_parent_class)->finalize (object);
}

static void
somno_live_bar_class_init (SomnoLiveBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_live_bar_finalize;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-live-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLiveBar, status_label);
}

static void
somno_live_bar_init (SomnoLiveBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_live_bar_new (SomnoDocument *document)
{
  SomnoLiveBar *self = g_object_new (SOMNO_TYPE_LIVE_BAR, NULL);
  SomnoRecording *recording = somno_document_get_recording (document);
  const SomnoStudy *study = somno_document_get_study (document);

  /* Some systems never write the final length, so a signed study is taken to have ended. */
  if (!somno_recording_is_growing (recording) || study->status == SOMNO_STUDY_SIGNED)
    return GTK_WIDGET (self);

  self->document = g_object_ref (document);
  self->watch = g_rc_box_new (Watch);
  *self->watch = (Watch){
    .library = g_object_ref (somno_document_get_library (document)),
    .study_id = study->id,
    .path = g_strdup (somno_recording_get_path (recording)),
    .origin = somno_document_get_scoring (document)->origin,
  };

  self->grew_at = self->rescored_at = g_get_monotonic_time ();
  gtk_widget_show (GTK_WIDGET (self));
  start_poll (self);
  return GTK_WIDGET (self);
}
