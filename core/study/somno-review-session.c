/* Where the review goes, and what it has had in view. */

#include "core/study/somno-review-session-private.h"

#include <glib/gi18n.h>

#include "core/library/somno-study-view.h"
#include "core/study/somno-study-type.h"

#define SAVE_SEEN_AFTER_S 3

G_DEFINE_FINAL_TYPE (SomnoReviewSession, somno_review_session, G_TYPE_OBJECT)

static void
somno_review_session_finalize (GObject *object)
{
  SomnoReviewSession *self = SOMNO_REVIEW_SESSION (object);

  somno_review_session_flush (self);
  somno_seen_free (self->seen);
  g_clear_pointer (&self->montage, g_array_unref);
  g_object_unref (self->view_state);
  g_object_unref (self->study);
  G_OBJECT_CLASS (somno_review_session_parent_class)->finalize (object);
}

static void
somno_review_session_class_init (SomnoReviewSessionClass *klass)
{
  GType type = G_TYPE_FROM_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_review_session_finalize;
  g_signal_new ("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new ("told", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                G_TYPE_STRING);
}

static void
somno_review_session_init (SomnoReviewSession *self)
{
  self->pass = SOMNO_N_PASSES;
  self->seen = somno_seen_new ();
}

static void
leave_doubtful (SomnoReviewSession *self)
{
  if (self->route == SOMNO_ROUTE_DOUBTFUL)
    self->route = SOMNO_ROUTE_FREE;
}

SomnoReviewSession *
somno_review_session_new (SomnoOpenStudy *study, SomnoViewState *view_state, const SomnoSeen *seen)
{
  SomnoReviewSession *self = g_object_new (SOMNO_TYPE_REVIEW_SESSION, NULL);

  self->study = g_object_ref (study);
  self->view_state = g_object_ref (view_state);
  for (SomnoReviewPass pass = 0; seen != NULL && pass < SOMNO_N_PASSES; pass++)
    g_array_append_vals (self->seen->spans[pass], seen->spans[pass]->data, seen->spans[pass]->len);
  g_signal_connect_object (view_state, "moved", G_CALLBACK (leave_doubtful), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (view_state, "notify::selected", G_CALLBACK (leave_doubtful), self,
                           G_CONNECT_SWAPPED);
  return self;
}

void
somno_review_session_set_montage (SomnoReviewSession *self, GArray *montage)
{
  g_array_ref (montage);
  g_clear_pointer (&self->montage, g_array_unref);
  self->montage = montage;
}

void
somno_review_session_set_breathing (SomnoReviewSession *self, const SomnoBreathing *breathing)
{
  self->breathing = breathing;
}

void
somno_review_session_set_review_func (SomnoReviewSession *self, SomnoReviewFunc func,
                                      gpointer user_data)
{
  self->make_review = func;
  self->review_data = user_data;
}

static SomnoReviewPasses
get_passes (SomnoReviewSession *self)
{
  return self->pass < SOMNO_N_PASSES ? SOMNO_PASSES (self->pass) : SOMNO_ALL_PASSES;
}

SomnoReview *
somno_review_session_make_review (SomnoReviewSession *self, const SomnoScoring *scoring)
{
  SomnoReview *review = self->make_review != NULL
                            ? self->make_review (self->review_data, scoring)
                            : somno_review_new (scoring, NULL, 0, SOMNO_REVIEW_DEFAULT_CONFIDENCE);
  SomnoProtocol protocol = somno_open_study_get_protocol (self->study);

  somno_review_keep_to (review, &protocol, scoring);
  somno_review_keep_passes (review, scoring, get_passes (self));
  return review;
}

static gpointer
save_seen (const SomnoStudyAccess *access, gpointer seen, GError **error)
{
  somno_library_add_seen (access->library, access->actor, access->study_id, seen, error);
  return NULL;
}

/* Someone who may only read a study can still page through it, so a failure is not reported. It
 * errs on the safe side: the pages count as not seen. */
static void
on_seen_saved (GObject *source, GAsyncResult *result, gpointer user_data)
{
  somno_open_study_finish (SOMNO_OPEN_STUDY (source), result, NULL);
}

void
somno_review_session_flush (SomnoReviewSession *self)
{
  static const SomnoStudyCall call = { save_seen, (GDestroyNotify) somno_seen_free, NULL, TRUE };

  g_clear_handle_id (&self->saving_timer, g_source_remove);
  if (self->unsaved != NULL)
    somno_open_study_call_async (self->study, &call, g_steal_pointer (&self->unsaved),
                                 on_seen_saved, NULL);
}

static gboolean
on_saving_due (gpointer user_data)
{
  somno_review_session_flush (user_data);
  return G_SOURCE_REMOVE;
}

SomnoReviewPasses
somno_review_session_get_in_view (SomnoReviewSession *self, SomnoPane pane)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, pane);

  return self->montage != NULL
             ? somno_review_passes_in_view (self->montage, pane, somno_span_length (page))
             : 0;
}

/* A page says nothing for the events that are proposed only after it was left. */
static SomnoReviewPasses
get_proposed_passes (SomnoReviewSession *self)
{
  SomnoEventFamily scored = somno_open_study_get_scoring (self->study)->scored_families;
  SomnoReviewPasses passes = SOMNO_PASSES (SOMNO_PASS_STAGES);

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    if (scored & somno_review_passes_get_families (SOMNO_PASSES (pass)))
      passes |= SOMNO_PASSES (pass);

  return passes;
}

void
somno_review_session_see_pages (SomnoReviewSession *self)
{
  gboolean is_news = FALSE;

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    {
      SomnoSpan page = somno_view_state_get_span (self->view_state, pane);
      SomnoReviewPasses added = somno_seen_add (
          self->seen, somno_review_session_get_in_view (self, pane) & get_proposed_passes (self),
          page);

      if (added == 0)
        continue;
      if (self->unsaved == NULL)
        {
          self->unsaved = somno_seen_new ();
          self->saving_timer = g_timeout_add_seconds (SAVE_SEEN_AFTER_S, on_saving_due, self);
        }
      somno_seen_add (self->unsaved, added, page);
      is_news = TRUE;
    }

  if (is_news)
    g_signal_emit_by_name (self, "changed");
}

const SomnoSeen *
somno_review_session_get_seen (SomnoReviewSession *self)
{
  return self->seen;
}

SomnoChecklist
somno_review_session_get_checklist (SomnoReviewSession *self)
{
  SomnoChecklist checklist =
      somno_checklist_make (somno_open_study_get_scoring (self->study),
                            somno_view_state_get_extent (self->view_state), self->seen);
  SomnoProtocol protocol = somno_open_study_get_protocol (self->study);

  somno_checklist_keep_to (&checklist, &protocol, somno_open_study_get_scoring (self->study),
                           self->seen);
  return checklist;
}

SomnoReviewPass
somno_review_session_get_pass (SomnoReviewSession *self)
{
  return self->pass;
}

static SomnoPane
find_pane (SomnoReviewSession *self, SomnoReviewPasses passes, SomnoPane otherwise)
{
  for (SomnoPane step = 0; self->montage != NULL && step < SOMNO_N_PANES; step++)
    if (somno_review_passes_in_view (self->montage, (otherwise + step) % SOMNO_N_PANES, 0) & passes)
      return (otherwise + step) % SOMNO_N_PANES;

  return otherwise;
}

SomnoPane
somno_review_session_get_pane (SomnoReviewSession *self, SomnoPane otherwise)
{
  return find_pane (self, get_passes (self), otherwise);
}

SomnoEventFamily
somno_review_session_get_families (SomnoReviewSession *self)
{
  return somno_review_passes_get_families (get_passes (self))
             ?: somno_review_passes_get_families (SOMNO_ALL_PASSES);
}

const SomnoEvent *
somno_review_session_get_selected (SomnoReviewSession *self)
{
  return somno_scoring_find_event (somno_open_study_get_draft (self->study),
                                   somno_view_state_get_selected (self->view_state));
}

void
somno_review_session_commit_async (SomnoReviewSession *self, SomnoEdit *edit,
                                   GAsyncReadyCallback callback, gpointer user_data)
{
  gint64 id = somno_edit_get_event_id (edit) ?: somno_view_state_get_selected (self->view_state);
  const SomnoEvent *event;

  somno_open_study_commit_async (self->study, edit, callback, user_data);
  if ((event = somno_scoring_find_event (somno_open_study_get_draft (self->study), id)) != NULL)
    somno_view_state_select (self->view_state, id, event->span);
  else
    somno_view_state_unselect (self->view_state);
}

void
somno_review_session_show_event (SomnoReviewSession *self, gint64 event_id)
{
  const SomnoEvent *event =
      somno_scoring_find_event (somno_open_study_get_draft (self->study), event_id);
  SomnoPane pane;
  SomnoTime length, page;

  if (event == NULL)
    return;

  self->route = SOMNO_ROUTE_FREE;

  /* Of an event that is too long for the page, the start. */
  pane = find_pane (self, somno_review_passes_of_type (event->type), SOMNO_PANE_LOWER);
  page = somno_span_length (somno_view_state_get_span (self->view_state, pane));
  length = event->type == SOMNO_EVENT_POSITION ? 0 : somno_span_length (event->span);
  somno_view_state_centre (self->view_state, pane,
                           event->span.start + (length < page ? length / 2 : page / 4));
  somno_view_state_select (self->view_state, event_id, event->span);
}

static gboolean
go_to_doubtful (SomnoReviewSession *self, SomnoTime onset, gint64 event_id, gboolean forward)
{
  g_autoptr (SomnoReview) review =
      somno_review_session_make_review (self, somno_open_study_get_draft (self->study));
  const SomnoReviewItem *item =
      (forward ? somno_review_next : somno_review_previous) (review, onset, event_id);

  if (item == NULL)
    return FALSE;

  somno_review_session_let_go (self);
  if (item->event_id != 0)
    somno_review_session_show_event (self, item->event_id);
  else
    somno_view_state_go_to_time (self->view_state, item->span.start);
  self->route = SOMNO_ROUTE_DOUBTFUL;
  return TRUE;
}

static void
start_paging (SomnoReviewSession *self)
{
  somno_review_session_let_go (self);
  somno_view_state_go_to_epoch (self->view_state, 0);
  self->route = SOMNO_ROUTE_PAGES;
  self->paged_pane = somno_review_session_get_pane (self, SOMNO_PANE_UPPER);
  g_signal_emit_by_name (self, "told",
                         _ ("Nothing here is doubtful. Shift+Enter accepts a page and goes on"));
}

void
somno_review_session_start_pass (SomnoReviewSession *self, SomnoReviewPass pass)
{
  self->pass = pass;
  if (pass < SOMNO_N_PASSES && !go_to_doubtful (self, G_MININT64, 0, TRUE))
    start_paging (self);
  g_signal_emit_by_name (self, "changed");
}

static gboolean
go_from (SomnoReviewSession *self, const SomnoEvent *event, gboolean forward)
{
  return event != NULL
             ? go_to_doubtful (self, event->span.start, event->id, forward)
             : go_to_doubtful (self, somno_view_state_get_epoch_span (self->view_state).start, 0,
                               forward);
}

void
somno_review_session_go (SomnoReviewSession *self, gboolean forward)
{
  if (!go_from (self, somno_review_session_get_selected (self), forward))
    g_signal_emit_by_name (self, "told", _ ("Nothing else needs review"));
}

/* While paging, the page stays put for an event that it shows. */
static gboolean
select_on_page (SomnoReviewSession *self, const SomnoEvent *event)
{
  SomnoSpan page = somno_view_state_get_span (self->view_state, self->paged_pane);

  if (self->route != SOMNO_ROUTE_PAGES || event->span.end < page.start
      || event->span.start >= page.end)
    return FALSE;

  somno_view_state_select (self->view_state, event->id, event->span);
  return TRUE;
}

void
somno_review_session_select (SomnoReviewSession *self, int direction, gboolean near_misses)
{
  const SomnoScoring *scoring = somno_open_study_get_draft (self->study);
  const SomnoEvent *selected = somno_review_session_get_selected (self);
  gboolean is_paging = self->route == SOMNO_ROUTE_PAGES;
  SomnoSpan from = is_paging ? somno_view_state_get_span (self->view_state, self->paged_pane)
                             : somno_view_state_get_epoch_span (self->view_state);
  SomnoEventFamily families = somno_review_passes_get_families (
      is_paging ? somno_review_session_get_in_view (self, self->paged_pane) : get_passes (self));
  gint64 n = scoring->events->len;

  if (families == 0 || (!is_paging && self->pass == SOMNO_N_PASSES))
    families = SOMNO_ALL_FAMILIES;

  for (gint64 i = direction > 0 ? 0 : n - 1; i >= 0 && i < n; i += direction)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      gboolean is_beyond = selected != NULL ? somno_event_compare (event, selected) * direction > 0
                           : direction < 0  ? event->span.start < from.end
                                            : event->span.start >= from.start;

      if (!is_beyond || (event->near_miss && !near_misses)
          || !(families & somno_event_type_get_family (event->type)))
        continue;
      if (!select_on_page (self, event))
        somno_review_session_show_event (self, event->id);
      return;
    }
}

void
somno_review_session_let_go (SomnoReviewSession *self)
{
  somno_view_state_unselect (self->view_state);
  somno_view_state_set_range (self->view_state, (SomnoSpan){ 0 });
  if (self->route == SOMNO_ROUTE_PAGES)
    self->route = SOMNO_ROUTE_FREE;
}

static void
advance_in_family (SomnoReviewSession *self, const SomnoEvent *decided)
{
  const SomnoEvent *next =
      somno_scoring_find_undecided (somno_open_study_get_draft (self->study),
                                    somno_event_type_get_family (decided->type), decided);

  somno_view_state_unselect (self->view_state);
  if (self->route == SOMNO_ROUTE_PAGES)
    {
      if (next != NULL && somno_event_compare (next, decided) > 0)
        select_on_page (self, next);
    }
  else if (next != NULL)
    somno_review_session_show_event (self, next->id);
  else
    g_signal_emit_by_name (self, "told", _ ("Every event of this kind is decided"));
}

/* Taking back a mark of one's own is a correction, not a step of the review. */
void
somno_review_session_advance (SomnoReviewSession *self, SomnoRoute route, const SomnoEvent *decided)
{
  if (route != SOMNO_ROUTE_DOUBTFUL && decided == NULL)
    somno_view_state_go_to_epoch (self->view_state,
                                  somno_view_state_get_epoch (self->view_state) + 1);
  else if (route != SOMNO_ROUTE_DOUBTFUL && decided->was_proposed)
    advance_in_family (self, decided);
  else if (route != SOMNO_ROUTE_DOUBTFUL)
    somno_view_state_unselect (self->view_state);
  else if (go_from (self, decided, TRUE))
    return;
  else if (self->pass < SOMNO_N_PASSES)
    start_paging (self);
  else
    {
      self->route = SOMNO_ROUTE_FREE;
      g_signal_emit_by_name (self, "told", _ ("Nothing else needs review"));
    }
}
