#include "core/practice/somno-comparison.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"

/* From the first stage to the last; the whole of time without any. */
static SomnoSpan
get_staged_span (const SomnoScoring *scoring)
{
  gint64 first = 0;
  gint64 last = (gint64) scoring->epochs->len - 1;

  while (first <= last && somno_scoring_get_stage (scoring, first) == SOMNO_STAGE_UNSCORED)
    first++;
  while (first <= last && somno_scoring_get_stage (scoring, last) == SOMNO_STAGE_UNSCORED)
    last--;

  if (first > last)
    return SOMNO_SPAN_ALL;

  return (SomnoSpan){ somno_scoring_get_epoch_span (scoring, first).start,
                      somno_scoring_get_epoch_span (scoring, last).end };
}

/* The end of the last epoch that the scoring has, or that one of its events touches. */
static SomnoTime
get_end (const SomnoScoring *scoring)
{
  gint64 n_epochs = scoring->epochs->len;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoTime end = somno_scoring_get_event (scoring, i)->span.end;

      n_epochs = MAX (n_epochs, somno_scoring_epoch_at (scoring, end - 1) + 1);
    }

  return somno_scoring_get_epoch_span (scoring, n_epochs).start;
}

static SomnoSpan
get_common_span (const SomnoScoring *reference, const SomnoScoring *other)
{
  SomnoSpan a = get_staged_span (reference);
  SomnoSpan b = get_staged_span (other);
  SomnoSpan common = { MAX (a.start, b.start), MIN (a.end, b.end) };

  if (common.start == SOMNO_SPAN_ALL.start)
    return (SomnoSpan){ reference->origin, MAX (get_end (reference), get_end (other)) };

  return common;
}

SomnoComparison
somno_compare (const SomnoScoring *reference, const SomnoScoring *other, guint n_classes)
{
  SomnoComparison self = { .stages = somno_agreement_of_scorings (reference, other, n_classes) };
  SomnoSpan common = get_common_span (reference, other);

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    {
      SomnoEventTypes types = somno_event_group_get_types (group);
      SomnoEventAgreement *events = &self.events[group];

      events->applies = somno_event_group_is_scored (group, reference)
                        && somno_event_group_is_scored (group, other);
      if (!events->applies)
        continue;

      events->match = somno_event_match (reference, other, types, common);
      events->by_epoch = somno_event_agreement_by_epoch (reference, other, types, common);
    }

  return self;
}

SomnoComparison
somno_compare_with_others (SomnoPanel panel, guint index, guint n_classes)
{
  g_autofree const SomnoScoring **others = g_new (const SomnoScoring *, panel.n);
  g_autoptr (SomnoScoring) consensus = NULL;
  guint n_others = 0;

  for (guint i = 0; i < panel.n; i++)
    if (i != index)
      others[n_others++] = panel.scorings[i];

  consensus = somno_consensus_new ((SomnoPanel){ others, n_others }, n_classes);
  return somno_compare (consensus, panel.scorings[index], n_classes);
}

static void
add_events (JsonBuilder *builder, SomnoEventGroup group, const SomnoEventAgreement *events)
{
  json_builder_begin_object (builder);
  somno_json_add_string (builder, "kind", somno_event_group_to_string (group));
  somno_json_add_int (builder, "reference", events->match.n_reference);
  somno_json_add_int (builder, "other", events->match.n_other);
  somno_json_add_int (builder, "matched", events->match.n_matched);
  somno_json_add_int (builder, "same_type", events->match.n_same_type);
  somno_json_add_number (builder, "precision", somno_event_match_get_precision (&events->match));
  somno_json_add_number (builder, "recall", somno_event_match_get_recall (&events->match));
  somno_json_add_number (builder, "f1", somno_event_match_get_f1 (&events->match));
  somno_json_add_number (builder, "epoch_accuracy",
                         somno_agreement_get_accuracy (&events->by_epoch));
  somno_json_add_number (builder, "epoch_kappa", somno_agreement_get_kappa (&events->by_epoch));
  json_builder_end_object (builder);
}

void
somno_comparison_add_to_json (const SomnoComparison *self, JsonBuilder *builder)
{
  somno_agreement_add_to_json (&self->stages, NULL, builder);
  somno_json_begin_array (builder, "events");
  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (self->events[group].applies)
      add_events (builder, group, &self->events[group]);
  json_builder_end_array (builder);
}

SomnoScoring *
somno_scoring_extract_proposal (const SomnoScoring *scoring)
{
  SomnoScoring *proposal;

  if (scoring->proposed_by == NULL || somno_scoring_is_consensus (scoring))
    return NULL;

  proposal = somno_scoring_new (SOMNO_AUTHOR_MODEL, scoring->proposed_by);
  proposal->origin = scoring->origin;
  proposal->hypopnea_rule = scoring->hypopnea_rule;
  for (guint i = 0; i < scoring->epochs->len; i++)
    somno_scoring_set_stage (proposal, i, somno_scoring_get_epoch (scoring, i)->proposed);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (scoring, i);
      gboolean is_mark = somno_event_type_get_family (event.type) == SOMNO_FAMILY_MARKS;

      /* Lights off and on are kept, so that both sets of indices are over the same time. */
      if (event.was_proposed)
        {
          event.type = event.proposed_type;
          event.span = event.proposed_span;
          event.state = SOMNO_LABEL_PROPOSED;
          proposal->scored_families |= somno_event_type_get_family (event.type);
        }
      if (event.was_proposed || is_mark)
        somno_scoring_add_event (proposal, &event);
    }

  return proposal;
}

static GArray *
disputes_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (SomnoDispute));
}

GArray *
somno_disputes_of_stages (SomnoPanel panel, guint n_classes)
{
  SomnoSpan night = somno_panel_get_span (panel);
  GArray *disputes = disputes_new ();

  for (SomnoTime start = night.start; start < night.end; start += SOMNO_EPOCH)
    {
      SomnoDispute dispute = { { start, start + SOMNO_EPOCH }, 0 };
      SomnoVotes votes = somno_panel_get_votes (panel, dispute.span, n_classes);

      if (somno_votes_differ (&votes))
        g_array_append_val (disputes, dispute);
    }

  return disputes;
}

GArray *
somno_disputes_of_undecided_epochs (const SomnoScoring *consensus)
{
  GArray *disputes = disputes_new ();

  for (guint i = 0; i < consensus->epochs->len; i++)
    {
      const SomnoEpoch *epoch = somno_scoring_get_epoch (consensus, i);
      SomnoDispute dispute = { somno_scoring_get_epoch_span (consensus, i), 0 };

      if (epoch->state == SOMNO_LABEL_PROPOSED && epoch->stage != SOMNO_STAGE_UNSCORED)
        g_array_append_val (disputes, dispute);
    }

  return disputes;
}

GArray *
somno_disputes_of_events (const SomnoScoring *consensus)
{
  GArray *disputes = disputes_new ();

  for (guint i = 0; i < consensus->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (consensus, i);
      SomnoDispute dispute = { event->span, event->id };

      if (event->state == SOMNO_LABEL_PROPOSED)
        g_array_append_val (disputes, dispute);
    }

  return disputes;
}

GArray *
somno_disputes_of_cell (const SomnoScoring *reference, const SomnoScoring *other, guint n_classes,
                        guint reference_class, guint other_class)
{
  GArray *disputes = disputes_new ();

  for (guint epoch = 0; epoch < reference->epochs->len; epoch++)
    {
      SomnoDispute dispute = { somno_scoring_get_epoch_span (reference, epoch), 0 };
      SomnoStage expected = somno_scoring_get_stage (reference, epoch);
      SomnoStage given = somno_aligned_stage (reference, epoch, other);

      if (somno_class_of_stage (expected, n_classes) == (int) reference_class
          && somno_class_of_stage (given, n_classes) == (int) other_class)
        g_array_append_val (disputes, dispute);
    }

  return disputes;
}
