/* A scorer who knows the true scoring of the demo night reviews it by keys alone, in the real
 * window at 1366x768, until the two are equal: every stage the same, and every event matched by
 * one of its type that overlaps it.
 *
 * The scorer decides what is doubtful, and then turns every page of both panes and mends what else
 * is wrong. The same corrections are also costed with the keys of version 0.1, as a lower bound:
 * there T goes round the types, “.” steps through all families, and A opens a dialog. */

#include <stdio.h>
#include <time.h>

#include "core/demo/somno-demo.h"
#include "core/indices/somno-indices.h"
#include "core/scoring/somno-marking.h"
#include "core/signal/somno-stats.h"
#include "tests/support/somno-bench.h"
#include "tests/ui/somno-window-test.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/score/somno-score-page.h"

#define MOST_TRIES 100

typedef struct
{
  SomnoDocument *document;
  SomnoViewState *view;
  SomnoReviewSession *review;
  GtkWidget *page;
  const SomnoScoring *scoring;
  const SomnoScoring *truth;

  guint n_keys, n_old_keys, n_pages, n_doubtful, n_unflagged;
  GArray *waits_ms; /* float */
  double started_ms;
} Scorer;

/* The drawing thread's own time, which other programs on the machine do not stretch. */
static double
now_ms (void)
{
  struct timespec time;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &time);
  return (double) time.tv_sec * 1e3 + (double) time.tv_nsec / 1e6;
}

static gboolean
start_wait (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer self)
{
  ((Scorer *) self)->started_ms = now_ms ();
  return TRUE;
}

static void
end_wait (Scorer *self)
{
  float wait_ms;

  somno_window_test_snapshot (self->page);
  wait_ms = (float) (now_ms () - self->started_ms);
  g_array_append_val (self->waits_ms, wait_ms);
}

/* Runs what the table of shortcuts gives @key, or the stage of a digit. */
static void
press (Scorer *self, const char *key)
{
  g_autoptr (GArray) rows = somno_shortcuts_list (SOMNO_KEYS_SCORE | SOMNO_KEYS_EVENTS);
  g_autofree char *detailed =
      g_ascii_isdigit (*key) ? g_strdup_printf ("score.stage(%s)", key) : NULL;
  g_autoptr (GVariant) target = NULL;
  g_autofree char *name = NULL;

  for (guint i = 0; i < rows->len && detailed == NULL; i++)
    {
      g_auto (GStrv) keys = g_strsplit (g_array_index (rows, SomnoShortcut, i).keys, " ", -1);

      if (g_strv_contains ((const char *const *) keys, key))
        detailed = g_strdup (g_array_index (rows, SomnoShortcut, i).action);
    }

  g_action_parse_detailed_name (detailed, &name, &target, NULL);
  self->started_ms = now_ms ();
  gtk_widget_activate_action_variant (self->page, name, target);
  end_wait (self);
  self->n_keys++;
  somno_window_test_wait_for_saving (self->document);
}

static gboolean
is_reviewed (const SomnoEvent *event)
{
  return somno_event_counts (event) && somno_event_type_get_info (event->type)->key != NULL;
}

/* The event of @scoring that stands for @event; one of its own type first. */
static const SomnoEvent *
find_twin (const SomnoScoring *scoring, const SomnoEvent *event)
{
  const SomnoEvent *twin = NULL;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *other = somno_scoring_get_event (scoring, i);

      if (somno_span_overlap (other->span, event->span) > 0 && somno_event_counts (other)
          && somno_event_can_become (other, event->type)
          && (twin == NULL || other->type == event->type))
        twin = other;
    }

  return twin;
}

static gboolean
is_wrong (const SomnoScoring *against, const SomnoEvent *event)
{
  const SomnoEvent *twin = is_reviewed (event) ? find_twin (against, event) : event;

  return twin == NULL || twin->type != event->type;
}

static void
decide_selected (Scorer *self)
{
  const SomnoEvent *event = somno_document_get_selected (self->document);
  const SomnoEvent *twin = find_twin (self->truth, event);

  self->n_old_keys++;
  if (!is_wrong (self->truth, event))
    press (self, "Return");
  else if (twin == NULL || !is_reviewed (twin))
    press (self, "X");
  else
    {
      for (SomnoEventType type = event->type; type != twin->type;
           type = somno_event_type_get_next (type))
        self->n_old_keys++;
      press (self, somno_event_type_get_info (twin->type)->key);
    }
}

static void
press_stage (Scorer *self)
{
  char key[2] = {
    (char) ('0' + somno_scoring_get_stage (self->truth, somno_view_state_get_epoch (self->view)))
  };

  self->n_old_keys++;
  press (self, key);
}

static guint
count_doubtful (Scorer *self)
{
  g_autoptr (SomnoReview) review = somno_review_session_make_review (self->review, self->scoring);

  return review->items->len;
}

static void
decide_doubtful (Scorer *self)
{
  self->n_old_keys++;
  for (press (self, "P"); count_doubtful (self) > 0; self->n_doubtful++)
    if (somno_view_state_get_selected (self->view) != 0)
      decide_selected (self);
    else
      press_stage (self);
}

/* The first event of @from on the page that @against lacks, or has with another type. */
static const SomnoEvent *
find_wrong (const SomnoScoring *from, const SomnoScoring *against, SomnoSpan page,
            SomnoEventFamily families)
{
  for (guint i = 0; i < from->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (from, i);

      if (somno_span_contains (page, event->span.start)
          && (families & somno_event_type_get_family (event->type)) && is_wrong (against, event))
        return event;
    }

  return NULL;
}

static void
mend_event (Scorer *self, const SomnoEvent *wrong, SomnoSpan page)
{
  SomnoTime middle = page.start + (somno_span_length (page) - SOMNO_EPOCH) / 2;
  SomnoEvent key = { .id = wrong->id, .span = wrong->span };

  for (guint i = 0; i < self->scoring->events->len; i++)
    {
      const SomnoEvent *passed = somno_scoring_get_event (self->scoring, i);

      self->n_old_keys += !passed->near_miss && passed->span.start >= MIN (middle, key.span.start)
                          && passed->span.start <= MAX (middle, key.span.start);
    }

  for (guint i = 0; i < MOST_TRIES && somno_view_state_get_selected (self->view) != key.id; i++)
    {
      const SomnoEvent *selected = somno_document_get_selected (self->document);

      press (self,
             selected != NULL && somno_event_compare (selected, &key) > 0 ? "comma" : "period");
    }
  decide_selected (self);
}

/* In the dialog of version 0.1: A, the type if it is not the pane's own, the start, and Enter. */
static void
add_event (Scorer *self, const SomnoEvent *missing)
{
  gint64 home = somno_view_state_get_epoch (self->view);
  gint64 epoch =
      somno_scoring_epoch_at (self->scoring, (missing->span.start + missing->span.end) / 2);
  const SomnoEvent *added;

  self->n_old_keys +=
      2 * ABS (epoch - home) + 4
      + 3 * (missing->type != SOMNO_EVENT_HYPOPNEA && missing->type != SOMNO_EVENT_AROUSAL);
  for (gint64 i = home; i != epoch; i += epoch > home ? 1 : -1)
    press (self, epoch > home ? "Right" : "Left");
  if ((added = somno_document_get_selected (self->document)) != NULL
      && somno_event_can_become (added, missing->type))
    press (self, "Escape");

  press (self, somno_event_type_get_info (missing->type)->key);
  for (guint i = 0; i < MOST_TRIES && (added = somno_document_get_selected (self->document)) != NULL
                    && somno_span_overlap (added->span, missing->span) == 0;
       i++)
    press (self, added->span.start < missing->span.start ? "<Alt>Right" : "<Alt>Left");

  for (gint64 i = epoch; i != home; i += epoch > home ? -1 : 1)
    press (self, epoch > home ? "Left" : "Right");
}

static void
turn_pages (Scorer *self, SomnoPane pane, SomnoEventFamily families)
{
  for (SomnoSpan page = { 0 }; page.end < somno_view_state_get_extent (self->view).end;
       self->n_pages++)
    {
      SomnoTime done_until = page.end;
      guint epoch = somno_view_state_get_epoch (self->view);
      const SomnoEvent *event;

      page = somno_view_state_get_span (self->view, pane);
      page.start = MIN (page.start, done_until);
      for (guint i = 0;
           i < MOST_TRIES
           && (event = find_wrong (self->scoring, self->truth, page, families)) != NULL;
           i++, self->n_unflagged++)
        mend_event (self, event, page);
      for (guint i = 0;
           i < MOST_TRIES
           && (event = find_wrong (self->truth, self->scoring, page, families)) != NULL;
           i++, self->n_unflagged++)
        add_event (self, event);

      if (pane == SOMNO_PANE_UPPER
          && somno_scoring_get_stage (self->scoring, epoch)
                 != somno_scoring_get_stage (self->truth, epoch))
        press_stage (self);
      else
        {
          self->n_old_keys++;
          press (self, "<Shift>Return");
        }
    }
}

static guint
count_differences (Scorer *self)
{
  guint n = 0;

  for (guint i = 0; i < self->truth->epochs->len; i++)
    n += somno_scoring_get_stage (self->scoring, i) != somno_scoring_get_stage (self->truth, i);
  for (guint i = 0; i < self->truth->events->len; i++)
    n += is_wrong (self->scoring, somno_scoring_get_event (self->truth, i));
  for (guint i = 0; i < self->scoring->events->len; i++)
    n += is_wrong (self->truth, somno_scoring_get_event (self->scoring, i));

  return n;
}

static void
report (Scorer *self)
{
  g_autofree char *aim = g_strdup_printf ("≤ %.0f", 1.2 * self->n_doubtful + self->n_pages);
  SomnoNightIndices indices =
      somno_open_study_compute_indices (somno_document_get_open_study (self->document), NULL);
  float *waits_ms = (float *) self->waits_ms->data;
  guint n_late = 0;
  float longest_ms = 0;

  for (guint i = 0; i < self->waits_ms->len; i++)
    {
      longest_ms = MAX (longest_ms, waits_ms[i]);
      n_late += waits_ms[i] > 16;
    }

  somno_bench_row ("Review: AHI of the demo night", indices.periods[0].ahi, "/h", NULL);
  somno_bench_row ("Review: doubtful items", self->n_doubtful, "", NULL);
  somno_bench_row ("Review: pages of 30 s and of 2 min", self->n_pages, "", NULL);
  somno_bench_row ("Review: wrong or missing events that were not doubtful", self->n_unflagged, "",
                   NULL);
  somno_bench_row ("Review: key presses", self->n_keys, "", aim);
  somno_bench_row ("Review: the same with the keys of 0.1, at least", self->n_old_keys, "", NULL);
  somno_bench_row ("Review: differences left from the true scoring", count_differences (self), "",
                   "0");
  somno_bench_row ("Review: labels accepted in bulk, such as R without atonia",
                   somno_review_tally_epochs (self->scoring).n_in_bulk
                       + somno_review_tally_events (self->scoring).n_in_bulk,
                   "", NULL);
  somno_bench_row ("Review: median work for a frame", somno_median (waits_ms, self->waits_ms->len),
                   "ms", "≤ 16 ms");
  somno_bench_row ("Review: longest work for a frame", longest_ms, "ms", "≤ 16 ms");
  somno_bench_row ("Review: frames over 16 ms", 100.0 * n_late / self->waits_ms->len, "%", "0");
}

static void
review (Scorer *self)
{
  decide_doubtful (self);
  decide_doubtful (self);
  turn_pages (self, SOMNO_PANE_UPPER, SOMNO_FAMILY_AROUSALS);
  decide_doubtful (self);
  decide_doubtful (self);
  turn_pages (self, SOMNO_PANE_LOWER, SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_LEGS);
  self->n_old_keys++;
  press (self, "<Control>Return");
  report (self);
}

/* Another way to work: every respiratory event is looked at and decided on its own. */
static void
decide_each_event (Scorer *self)
{
  const SomnoEvent *first =
      somno_scoring_find_undecided (self->scoring, SOMNO_FAMILY_BREATHING, NULL);
  guint n_events = 0;
  guint n_steps = 0;

  /* With “.” from one to the next, over the events of other families between them. */
  for (guint i = first - somno_scoring_get_event (self->scoring, 0); i < self->scoring->events->len;
       i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self->scoring, i);

      n_steps += !event->near_miss;
      if (!event->near_miss && somno_event_type_get_family (event->type) == SOMNO_FAMILY_BREATHING)
        {
          self->n_old_keys += n_steps;
          n_steps = 0;
        }
    }

  for (somno_document_show_event (self->document, first->id);
       somno_view_state_get_selected (self->view) != 0; n_events++)
    decide_selected (self);

  somno_bench_row ("Review: respiratory events, each decided on its own", n_events, "", NULL);
  somno_bench_row ("Review: key presses for those", self->n_keys, "", NULL);
  somno_bench_row ("Review: the same with the keys of 0.1", self->n_old_keys, "", NULL);
}

static void
run (const char *name, const char *night, const SomnoScoring *truth, void (*work) (Scorer *self))
{
  g_autofree char *library = somno_bench_cache_path (name);
  g_autoptr (GArray) waits_ms = g_array_new (FALSE, FALSE, sizeof (float));
  Scorer self = { .truth = truth, .waits_ms = waits_ms };
  SomnoWindow *window;
  guint changed;
  gulong hook;

  remove (library);
  g_setenv ("SOMNOSCORE_LIBRARY", library, TRUE);
  window = somno_window_test_new ();
  self.document = somno_window_test_open (window, night);
  self.view = somno_document_get_view_state (self.document);
  self.review = somno_document_get_review (self.document);
  self.scoring = somno_document_get_scoring (self.document);
  self.page = somno_window_test_find (window, SOMNO_TYPE_SCORE_PAGE);

  /* A decision takes a second frame, once it is saved. */
  changed = g_signal_lookup ("changed", SOMNO_TYPE_OPEN_STUDY);
  hook = g_signal_add_emission_hook (changed, 0, start_wait, &self, NULL);
  g_signal_connect_data (somno_document_get_open_study (self.document), "changed",
                         G_CALLBACK (end_wait), &self, NULL, G_CONNECT_AFTER | G_CONNECT_SWAPPED);
  work (&self);
  g_signal_remove_emission_hook (changed, hook);
  g_signal_handlers_disconnect_by_data (somno_document_get_open_study (self.document), &self);
  somno_window_test_close (window);
}

int
main (void)
{
  g_autofree char *night = somno_bench_cache_path ("review-night.edf");
  SomnoDemoOptions options = { .seed = 1, .duration = 8 * SOMNO_HOUR, .extra_runs = 5 };
  g_autoptr (SomnoScoring) truth = somno_demo_write (night, &options, NULL, NULL);

  somno_window_test_start_application ("1366x768x24");
  run ("review-events.db", night, truth, decide_each_event);
  run ("review-night.db", night, truth, review);
  return 0;
}
