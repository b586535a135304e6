#pragma once

#include "core/study/somno-open-study.h"

G_BEGIN_DECLS

struct _SomnoOpenStudy
{
  GObject parent_instance;

  SomnoLibrary *library;
  SomnoActor actor;
  SomnoRecording *recording;
  char *unreadable;

  /* As last committed. */
  SomnoStudy *details;
  SomnoScoring *scoring;
  gboolean has_undo;
  gboolean has_redo;

  /* The first request is on the other thread, and these two are its alone meanwhile. */
  GQueue requests;
  SomnoStoredScoring *stored;
  gint64 stamp; /* of the library, when it was last read */

  SomnoScoring *draft; /* NULL while no edit is under way */
  GHashTable *new_ids; /* of events, by the ids that they had in the draft */
  guint n_saving;      /* the requests but for the poll */
  guint n_edits;
  guint n_steps;
  gboolean waiting;
  guint waiting_timer;

  SomnoTime position;
  SomnoTime saved_position;
  gint64 visited;   /* when the library was last told, on the monotonic clock; the thread's alone */
  guint poll_timer; /* 0 once it is closed */

  GCancellable *analysis;
  SomnoAnalysisParts analysing;
  double progress;
  char *unstaged;
};

/* Reads the study for the first time, on any thread. */
gboolean somno_open_study_load (SomnoOpenStudy *self, GError **error);

/* Takes in what others did and saves the position, unless a request is under way. */
void somno_open_study_poll (SomnoOpenStudy *self);

/* For a request of several parts, which somno_open_study_return() ends. */
GTask *somno_open_study_new_task (SomnoOpenStudy *self, GAsyncReadyCallback callback,
                                  gpointer user_data);

/* @error: (nullable) */
void somno_open_study_return (GTask *task, const GError *error);

G_END_DECLS
