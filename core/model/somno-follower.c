#include "core/model/somno-follower.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "core/model/somno-model-private.h"

/* A method that measures a night anew each time looks back only this far, so as to keep up. */
#define LOOK_BACK_EPOCHS 120

/* Of those, the first have lost the epochs before them, and keep the stages that they had. */
#define N_UNREVISED_EPOCHS 60

struct _SomnoFollower
{
  char *path;
  SomnoModel *model;
  GArray *overrides;
  GStatBuf seen; /* the file when it was last read; all 0 to read it again */
  SomnoRecording *recording;
  SomnoNight *night;
  SomnoScoring *scoring;
  guint n_staged;
  gboolean has_new_stages;
  GError *problem;
};

SomnoFollower *
somno_follower_new (const char *path, SomnoModel *model, SomnoTime origin)
{
  const SomnoModelInfo *info = somno_model_get_info (model);
  SomnoFollower *self;

  g_return_val_if_fail (info->shape.method->task == SOMNO_TASK_STAGES, NULL);

  self = g_new0 (SomnoFollower, 1);
  self->path = g_strdup (path);
  self->model = somno_model_ref (model);
  self->overrides = somno_overrides_copy (NULL, 0);
  self->scoring = somno_scoring_new (SOMNO_AUTHOR_MODEL, info->label);
  self->scoring->origin = origin;

  return self;
}

void
somno_follower_free (SomnoFollower *self)
{
  g_free (self->path);
  somno_model_unref (self->model);
  g_array_unref (self->overrides);
  g_clear_object (&self->recording);
  g_clear_pointer (&self->night, somno_night_free);
  somno_scoring_free (self->scoring);
  g_clear_error (&self->problem);
  g_free (self);
}

void
somno_follower_set_overrides (SomnoFollower *self, const SomnoChannelOverride *overrides,
                              guint n_overrides)
{
  g_array_unref (self->overrides);
  self->overrides = somno_overrides_copy (overrides, n_overrides);
  g_clear_pointer (&self->night, somno_night_free);
  self->seen = (GStatBuf){ 0 };
  self->n_staged = 0;
}

static gboolean
reopen (SomnoFollower *self, GError **error)
{
  g_autoptr (SomnoRecording) recording = somno_recording_open (self->path, error);

  if (recording == NULL)
    return FALSE;

  if (self->recording != NULL
      && !somno_recording_grew_from (recording, somno_recording_get_fingerprint (self->recording)))
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                   _ ("“%s” is no longer the recording that was being followed"), self->path);
      return FALSE;
    }

  g_clear_object (&self->recording);
  self->recording = somno_recording_with_overrides (
      recording, (const SomnoChannelOverride *) self->overrides->data, self->overrides->len);

  return TRUE;
}

static gboolean
stage_new_epochs (SomnoFollower *self, GCancellable *cancellable, GError **error)
{
  const SomnoMethod *method = somno_model_get_info (self->model)->shape.method;
  SomnoProgress progress = { .cancellable = cancellable };
  g_autoptr (SomnoPrediction) prediction = NULL;
  guint first = 0;

  if (!method->extends_cache && self->n_staged > LOOK_BACK_EPOCHS)
    first = self->n_staged - LOOK_BACK_EPOCHS;
  if (self->night == NULL || !method->extends_cache)
    {
      g_clear_pointer (&self->night, somno_night_free);
      self->night = somno_night_new (self->recording, SOMNO_TASK_STAGES, NULL);
      self->night->origin = self->scoring->origin + first * SOMNO_EPOCH;
    }

  somno_night_grow (self->night, self->recording);
  if (first + self->night->n_steps <= self->n_staged)
    return TRUE;

  prediction = somno_model_predict (self->model, self->night, &progress, error);
  if (prediction == NULL)
    return FALSE;

  somno_model_put_stages (self->model, prediction, first, first > 0 ? N_UNREVISED_EPOCHS : 0,
                          self->scoring);
  self->n_staged = first + prediction->n_steps;
  self->has_new_stages = TRUE;

  return TRUE;
}

static gboolean
is_unchanged (const GStatBuf *a, const GStatBuf *b)
{
  return a->st_ino == b->st_ino && a->st_size == b->st_size
         && a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

SomnoFollowState
somno_follower_poll (SomnoFollower *self, GCancellable *cancellable)
{
  SomnoTime before = self->recording != NULL ? somno_recording_get_duration (self->recording) : 0;
  GStatBuf now = { 0 };

  self->has_new_stages = FALSE;
  if (g_stat (self->path, &now) != 0 || self->recording == NULL
      || !is_unchanged (&now, &self->seen))
    {
      g_clear_error (&self->problem);
      self->seen = (GStatBuf){ 0 };
      if (!reopen (self, &self->problem))
        return SOMNO_FOLLOW_UNAVAILABLE;

      /* After a failure that may pass, the next poll tries again. */
      if (stage_new_epochs (self, cancellable, &self->problem)
          || g_error_matches (self->problem, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_MISSING_INPUT))
        self->seen = now;
    }

  if (self->has_new_stages || somno_recording_get_duration (self->recording) > before)
    return SOMNO_FOLLOW_GREW;

  return somno_recording_is_growing (self->recording) ? SOMNO_FOLLOW_WAITING
                                                      : SOMNO_FOLLOW_FINISHED;
}

SomnoRecording *
somno_follower_get_recording (const SomnoFollower *self)
{
  return self->recording;
}

const SomnoScoring *
somno_follower_get_scoring (const SomnoFollower *self)
{
  return self->scoring;
}

gboolean
somno_follower_has_new_stages (const SomnoFollower *self)
{
  return self->has_new_stages;
}

const GError *
somno_follower_get_problem (const SomnoFollower *self)
{
  return self->problem;
}
