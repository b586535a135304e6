#include "core/scoring/somno-checklist.h"

#include <glib/gi18n.h>

#include "core/base/somno-spans.h"

static gboolean
is_undecided (const SomnoEvent *event, SomnoEventFamily families)
{
  return event->state == SOMNO_LABEL_PROPOSED && !event->near_miss
         && (families & somno_event_type_get_family (event->type));
}

/* Narrows @night to the first lights off and the last lights on. Returns whether both are decided.
 */
static gboolean
find_lights (const SomnoScoring *scoring, SomnoSpan *night)
{
  const SomnoEvent *off = NULL;
  const SomnoEvent *on = NULL;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (somno_event_counts (event) && event->type == SOMNO_EVENT_LIGHTS_OFF && off == NULL)
        off = event;
      if (somno_event_counts (event) && event->type == SOMNO_EVENT_LIGHTS_ON)
        on = event;
    }

  night->start = off != NULL ? off->span.start : night->start;
  night->end = on != NULL ? on->span.start : night->end;
  return off != NULL && on != NULL && off->span.start < on->span.start
         && off->state != SOMNO_LABEL_PROPOSED && on->state != SOMNO_LABEL_PROPOSED;
}

SomnoChecklist
somno_checklist_make (const SomnoScoring *scoring, SomnoSpan extent, const SomnoSeen *seen)
{
  SomnoChecklist self = { .has_lights = find_lights (scoring, &extent) };
  SomnoEventFamily others = somno_event_families_with (SOMNO_TRAIT_COUNTED)
                            & ~somno_review_passes_get_families (SOMNO_ALL_PASSES);

  self.passes[SOMNO_PASS_STAGES].applies = somno_scoring_has_stages (scoring);
  self.passes[SOMNO_PASS_STAGES].n_undecided = somno_review_tally_epochs (scoring).n_undecided;

  for (SomnoReviewPass pass = 0; pass < SOMNO_N_PASSES; pass++)
    {
      SomnoEventFamily families = somno_review_passes_get_families (SOMNO_PASSES (pass));
      SomnoPassProgress *progress = &self.passes[pass];

      for (guint i = 0; i < scoring->events->len; i++)
        progress->n_undecided += is_undecided (somno_scoring_get_event (scoring, i), families);
      progress->applies |= (scoring->scored_families & families) || progress->n_undecided > 0;
      if (seen != NULL && extent.end > extent.start)
        progress->seen_share = (double) somno_spans_overlap (seen->spans[pass], extent)
                               / (double) somno_span_length (extent);
      self.n_undecided += progress->n_undecided;
    }

  for (guint i = 0; i < scoring->events->len; i++)
    self.n_findings += is_undecided (somno_scoring_get_event (scoring, i), others);
  self.n_undecided += self.n_findings;

  return self;
}

SomnoReviewPass
somno_checklist_get_next (const SomnoChecklist *self, SomnoReviewPass after)
{
  for (guint step = 1; step <= SOMNO_N_PASSES + 1; step++)
    {
      SomnoReviewPass pass = (after + step) % (SOMNO_N_PASSES + 1);

      if (pass < SOMNO_N_PASSES && self->passes[pass].n_undecided > 0)
        return pass;
    }

  return SOMNO_N_PASSES;
}

char *
somno_checklist_describe_rest (const SomnoChecklist *self)
{
  g_autoptr (GString) text = g_string_new (NULL);

  if (!self->has_lights)
    g_string_append_printf (text, "%s ", _ ("Lights off and lights on are not both set."));
  if (self->n_undecided > 0)
    g_string_append_printf (
        text,
        ngettext (
            "%u proposal is left and will be accepted; the report says whether its page was in view.",
            "%u proposals are left and will be accepted; the report says how many of them were on pages in view.",
            self->n_undecided),
        self->n_undecided);

  if (self->n_findings > 0)
    g_string_append_printf (
        g_string_append_c (text, ' '),
        ngettext ("%u is a finding of the heart, the CO₂ or the muscle tone: see the Events tab.",
                  "%u are findings of the heart, the CO₂ or the muscle tone: see the Events tab.",
                  self->n_findings),
        self->n_findings);

  return text->len > 0 ? g_strchomp (g_strdup (text->str)) : NULL;
}

void
somno_review_keep_passes (SomnoReview *review, const SomnoScoring *scoring,
                          SomnoReviewPasses passes)
{
  for (guint i = review->items->len; passes != SOMNO_ALL_PASSES && i-- > 0;)
    {
      gint64 id = g_array_index (review->items, SomnoReviewItem, i).event_id;

      if (passes
          & (id != 0 ? somno_review_passes_of_type (somno_scoring_find_event (scoring, id)->type)
                     : SOMNO_PASSES (SOMNO_PASS_STAGES)))
        continue;
      g_array_remove_index (review->items, i);
      review->n_events -= id != 0;
      review->n_epochs -= id == 0;
    }
}

const SomnoEvent *
somno_scoring_find_undecided (const SomnoScoring *self, SomnoEventFamily families,
                              const SomnoEvent *after)
{
  const SomnoEvent *first = NULL;

  for (guint i = 0; i < self->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (self, i);

      if (!is_undecided (event, families) || (after != NULL && event->id == after->id))
        continue;
      if (after == NULL || somno_event_compare (event, after) > 0)
        return event;
      first = first ?: event;
    }

  return first;
}
