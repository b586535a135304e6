/* Breathing is judged as the scoring stands before an edit and after it. Only where the two differ
 * are proposals replaced, so an edit changes nothing that does not depend on it. */

#include "core/detect/somno-follow.h"

#include "core/detect/somno-detection.h"
#include "core/scoring/somno-edit-private.h"
#include "core/scoring/somno-plm.h"

static gboolean
is_respiratory (const SomnoEvent *event)
{
  return event->id != 0 && somno_event_type_has (event->type, SOMNO_TRAIT_IN_RDI);
}

static gboolean
is_cause (const SomnoEvent *event)
{
  return event->id != 0 && somno_event_counts (event)
         && (is_respiratory (event) || event->type == SOMNO_EVENT_AROUSAL
             || event->type == SOMNO_EVENT_DESATURATION);
}

static gboolean
are_alike (const SomnoEvent *a, const SomnoEvent *b)
{
  return a->type == b->type && a->span.start == b->span.start && a->span.end == b->span.end
         && a->near_miss == b->near_miss;
}

/* An edit that proposes something is a merge, or has been followed already. */
static gboolean
has_consequences (const SomnoEdit *edit)
{
  gboolean changes_a_cause = FALSE;

  for (guint i = 0; i < edit->events->len; i++)
    {
      const SomnoEventChange *change = &g_array_index (edit->events, SomnoEventChange, i);
      const SomnoEvent *last = change->after.id != 0 ? &change->after : &change->before;

      if (last->state == SOMNO_LABEL_PROPOSED)
        return FALSE;
      changes_a_cause |=
          is_cause (&change->before) != is_cause (&change->after)
          || (is_cause (&change->after) && !are_alike (&change->before, &change->after));
    }

  return changes_a_cause && edit->kind != SOMNO_EDIT_REPLACE;
}

/* Nothing is proposed into breathing that a person or a file scored alone. */
static gboolean
has_proposed_breathing (const SomnoScoring *scoring)
{
  gboolean has_proposals = scoring->proposed_by != NULL;
  gboolean has_own = FALSE;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (is_respiratory (event) && event->was_proposed)
        return TRUE;
      has_proposals |= event->was_proposed;
      has_own |= is_respiratory (event);
    }

  return has_proposals && !has_own && (scoring->scored_families & SOMNO_FAMILY_BREATHING)
         && scoring->hypopnea_rule != SOMNO_HYPOPNEA_RULE_UNKNOWN;
}

/* Returns: (transfer full) (nullable): the proposals of @scoring, with its breathing judged anew */
static SomnoScoring *
judge (SomnoDetection detection, const SomnoScoring *scoring, GError **error)
{
  g_autoptr (SomnoScoring) proposals = somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  g_autoptr (GPtrArray) notes = somno_warnings_new ();
  gboolean ok;

  proposals->scored_families = scoring->scored_families;
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_SNORE
              ? somno_event_counts (event)
              : event->state == SOMNO_LABEL_PROPOSED && is_cause (event) && !is_respiratory (event))
        somno_scoring_add_event (proposals, event);
    }

  detection.options.staged = detection.options.staged ?: scoring;
  detection.options.decided = scoring;
  detection.scoring = proposals;
  detection.notes = notes;
  ok = somno_detect_apneas_and_hypopneas (&detection, NULL, error)
       && somno_detect_reras (&detection, NULL, error);
  g_clear_pointer (&detection.findings, g_array_unref);
  return ok ? g_steal_pointer (&proposals) : NULL;
}

/* Adds to @spans the respiratory events of @one that @other lacks. */
static void
add_differences (GArray *spans, const SomnoScoring *one, const SomnoScoring *other)
{
  for (guint i = 0, first = 0; i < one->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (one, i);
      gboolean has_twin = !is_respiratory (event);

      for (guint j = first; j < other->events->len && !has_twin; j++)
        {
          const SomnoEvent *twin = somno_scoring_get_event (other, j);

          if (twin->span.start > event->span.start)
            break;
          first = twin->span.start < event->span.start ? j : first;
          has_twin = are_alike (event, twin) && g_strcmp0 (event->reasons, twin->reasons) == 0;
        }

      if (!has_twin)
        somno_spans_add (spans, event->span);
    }
}

static gboolean
is_within (const GArray *spans, const SomnoEvent *event)
{
  return is_respiratory (event) && somno_spans_overlap (spans, event->span) > 0;
}

/* Records in @follow_up how the respiratory proposals of @after change. */
static gboolean
follow_breathing (SomnoEdit *follow_up, const SomnoScoring *before, const SomnoScoring *after,
                  SomnoDetection detection, GError **error)
{
  g_autoptr (SomnoBreathing) breathing = somno_breathing_measure (detection.recording, NULL, error);
  g_autoptr (GArray) changed = somno_spans_new ();
  g_autoptr (GArray) reductions = NULL;
  g_autoptr (SomnoScoring) was = NULL;
  g_autoptr (SomnoScoring) is = NULL;
  g_autoptr (SomnoEdit) merge = NULL;

  if (breathing == NULL)
    return FALSE;

  detection.breathing = breathing;
  reductions = somno_reductions_find (breathing, detection.options.rules);
  if (somno_breathing_ever_works (breathing))
    detection.reductions = reductions;

  was = judge (detection, before, error);
  is = was != NULL ? judge (detection, after, error) : NULL;
  if (is == NULL)
    return FALSE;

  add_differences (changed, was, is);
  add_differences (changed, is, was);
  merge = somno_edit_merge (after, is, (SomnoEditScope){ .families = SOMNO_FAMILY_BREATHING });
  for (guint i = 0; i < merge->events->len; i++)
    {
      const SomnoEventChange *change = &g_array_index (merge->events, SomnoEventChange, i);

      if (is_within (changed, &change->before) || is_within (changed, &change->after))
        somno_edit_change_event (follow_up, change->before.id != 0 ? &change->before : NULL,
                                 change->after.id != 0 ? &change->after : NULL);
    }

  return TRUE;
}

static void
follow_legs (SomnoEdit *edit, const SomnoScoring *before, const SomnoScoring *after)
{
  g_autoptr (GArray) were = somno_plm_list_respiratory_zones (before);
  g_autoptr (GArray) are = somno_plm_list_respiratory_zones (after);

  for (guint i = 0; i < after->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (after, i);
      gboolean is_beside = somno_spans_overlap (are, event->span) > 0;

      if (event->type == SOMNO_EVENT_LEG_MOVEMENT && event->state == SOMNO_LABEL_PROPOSED
          && is_beside != (somno_spans_overlap (were, event->span) > 0))
        {
          g_auto (SomnoEvent) judged = somno_leg_movement_judge_again (event, is_beside);

          somno_edit_change_event (edit, event, &judged);
        }
    }
}

gboolean
somno_edit_follow (SomnoEdit *edit, const SomnoScoring *scoring, SomnoRecording *recording,
                   const SomnoProtocol *protocol, GError **error)
{
  g_autoptr (SomnoScoring) no_stages =
      protocol->type->uses_stages ? NULL : somno_scoring_new (SOMNO_AUTHOR_MODEL, NULL);
  SomnoDetection detection = { recording,
                               { .staged = no_stages,
                                 .hypopnea_rule = scoring->hypopnea_rule,
                                 .rules = protocol->rules,
                                 .age_years = protocol->age_years } };
  g_autoptr (SomnoScoring) after = NULL;
  g_autoptr (SomnoEdit) follow_up = NULL;

  if (!has_consequences (edit))
    return TRUE;

  after = somno_scoring_copy (scoring);
  somno_edit_apply (edit, after);
  follow_up = somno_edit_new (edit->kind, after);
  if (has_proposed_breathing (scoring)
      && !follow_breathing (follow_up, scoring, after, detection, error))
    return FALSE;

  somno_edit_apply (follow_up, after);
  for (guint i = 0; i < follow_up->events->len; i++)
    {
      const SomnoEventChange *change = &g_array_index (follow_up->events, SomnoEventChange, i);

      somno_edit_change_event (edit, change->before.id != 0 ? &change->before : NULL,
                               change->after.id != 0 ? &change->after : NULL);
    }

  follow_legs (edit, scoring, after);
  return TRUE;
}
