#pragma once

#include "core/study/somno-review-session.h"

G_BEGIN_DECLS

/* How the user is going through the night, and so where a decision leads. */
typedef enum
{
  SOMNO_ROUTE_FREE,
  SOMNO_ROUTE_DOUBTFUL,
  SOMNO_ROUTE_PAGES,
} SomnoRoute;

struct _SomnoReviewSession
{
  GObject parent_instance;

  SomnoOpenStudy *study;
  SomnoViewState *view_state;
  GArray *montage;
  const SomnoBreathing *breathing;
  SomnoReviewFunc make_review;
  gpointer review_data;

  SomnoReviewPass pass;
  SomnoRoute route;
  SomnoPane paged_pane;

  SomnoSeen *seen;
  SomnoSeen *unsaved; /* NULL when there is none */
  guint saving_timer;
};

/* The selected event in the draft, or %NULL. */
const SomnoEvent *somno_review_session_get_selected (SomnoReviewSession *self);

/* Those that the page of @pane can be judged for. */
SomnoReviewPasses somno_review_session_get_in_view (SomnoReviewSession *self, SomnoPane pane);

/* Goes on from @decided, a copy of an event as it was; or with %NULL, from the current epoch. */
void somno_review_session_advance (SomnoReviewSession *self, SomnoRoute route,
                                   const SomnoEvent *decided);

G_END_DECLS
