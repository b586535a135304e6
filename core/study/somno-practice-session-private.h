#pragma once

#include "core/study/somno-practice-session.h"

G_BEGIN_DECLS

struct _SomnoPracticeSession
{
  GObject parent_instance;

  SomnoLibrary *library;
  SomnoActor actor;
  SomnoPracticeNight *night;
  SomnoPractice *practice;
  SomnoViewState *view_state;
  SomnoTime origin;

  GArray *misses; /* only in a review */
  guint miss;

  gint64 looking_since; /* monotonic time */
  gboolean closed;      /* it has ended, or will once it is stored */

  gint64 stored_id; /* only for the library's queue */
  int n_snapshots;  /* atomic */
};

/* Queues a write of the practice as it stands. A @finished_s other than 0 then ends it. */
void somno_practice_session_save (SomnoPracticeSession *self, gint64 finished_s);

G_END_DECLS
