/* The edits that take in another scoring: a new proposal, or an import. */

#include "core/scoring/somno-edit-private.h"

#include "core/scoring/somno-origin.h"

#include "core/scoring/somno-trials.h"

/* Proposals of a change of position this close together are the same change. */
#define SAME_POSITION_WITHIN SOMNO_EPOCH

/* A stretch of time that an event of the scoring stands for. */
typedef struct
{
  SomnoSpan span;
  const SomnoEvent *event; /* NULL once a new proposal has taken its place */
} Claim;

/* The claims of one kind of event, by onset, searched in order of onset. */
typedef struct
{
  GArray *claims;
  SomnoTime longest;
  guint first_in_reach;
} Lane;

/* One stretch of breathing is one of these at most, so they share a lane. */
static SomnoEventType
lane_of (SomnoEventType type)
{
  return somno_event_type_has (type, SOMNO_TRAIT_IN_RDI) ? SOMNO_EVENT_APNEA : type;
}

static void
add_claim (Lane *lanes, const SomnoEvent *event, SomnoEventType type, SomnoSpan span)
{
  Lane *lane = &lanes[lane_of (type)];
  Claim claim = { span, event };

  g_array_append_val (lane->claims, claim);
  lane->longest = MAX (lane->longest, somno_span_length (span));
}

static int
compare_claims (gconstpointer first, gconstpointer second)
{
  SomnoTime a = ((const Claim *) first)->span.start;
  SomnoTime b = ((const Claim *) second)->span.start;

  return (a > b) - (a < b);
}

/* A decided event also claims the place where it was proposed before a person moved it. */
static void
fill_lanes (Lane *lanes, const SomnoScoring *scoring, gboolean decided)
{
  for (guint i = 0; i < SOMNO_N_EVENT_TYPES; i++)
    lanes[i] = (Lane){ .claims = g_array_new (FALSE, FALSE, sizeof (Claim)) };

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (decided != (event->state != SOMNO_LABEL_PROPOSED))
        continue;
      add_claim (lanes, event, event->type, event->span);
      if (decided && event->was_proposed)
        add_claim (lanes, event, event->proposed_type, event->proposed_span);
    }

  for (guint i = 0; i < SOMNO_N_EVENT_TYPES; i++)
    g_array_sort (lanes[i].claims, compare_claims);
}

static gboolean
claim_covers (const Claim *claim, const SomnoEvent *event)
{
  SomnoTime overlap = somno_span_overlap (claim->span, event->span);

  if (somno_event_type_has (event->type, SOMNO_TRAIT_PER_CHANNEL) && claim->event->channel != NULL
      && g_strcmp0 (claim->event->channel, event->channel) != 0)
    return FALSE;

  if (somno_event_type_has (event->type, SOMNO_TRAIT_INSTANT))
    return ABS (claim->span.start - event->span.start) < SAME_POSITION_WITHIN;

  /* A few seconds that a person marked must not hide a sensor that was dead for an hour. */
  if (event->type == SOMNO_EVENT_ARTIFACT)
    return 2 * overlap >= somno_span_length (event->span);

  return overlap > 0 || claim->span.start == event->span.start;
}

static Claim *
find_claim (Lane *lanes, const SomnoScoring *proposal, const SomnoEvent *event)
{
  Lane *lane = &lanes[lane_of (event->type)];

  for (guint i = lane->first_in_reach; i < lane->claims->len; i++)
    {
      Claim *claim = &g_array_index (lane->claims, Claim, i);

      if (claim->event != NULL && somno_marks_are_rivals (proposal, claim->event, event))
        return claim;
      if (somno_event_type_has (event->type, SOMNO_TRAIT_SINGLE))
        continue;
      if (claim->span.start > event->span.end + SAME_POSITION_WITHIN)
        break;
      if (claim->span.start + lane->longest + SAME_POSITION_WITHIN < event->span.start)
        lane->first_in_reach = i + 1;
      else if (claim->event != NULL && claim_covers (claim, event))
        return claim;
    }

  return NULL;
}

/* A proposal that is made again keeps its id, so that the selection and Redo still find it. */
static void
propose_event (SomnoEdit *edit, Lane *earlier, const SomnoScoring *proposal, SomnoEvent event,
               gint64 *last_id)
{
  Claim *claim = find_claim (earlier, proposal, &event);

  event.id = claim != NULL ? claim->event->id : ++*last_id;
  event.state = SOMNO_LABEL_PROPOSED;
  event.was_proposed = TRUE;
  event.proposed_type = event.type;
  event.proposed_span = event.span;
  somno_edit_change_event (edit, claim != NULL ? claim->event : NULL, &event);
  if (claim != NULL)
    claim->event = NULL;
}

/* Returns the families of the earlier proposals that were not made again. */
static SomnoEventFamily
withdraw_unclaimed (SomnoEdit *edit, const Lane *lane, SomnoEventFamily families)
{
  SomnoEventFamily withdrawn = 0;

  for (guint i = 0; i < lane->claims->len; i++)
    {
      const SomnoEvent *event = g_array_index (lane->claims, Claim, i).event;

      if (event != NULL && (families & somno_event_type_get_family (event->type)))
        {
          somno_edit_change_event (edit, event, NULL);
          withdrawn |= somno_event_type_get_family (event->type);
        }
    }

  return withdrawn;
}

/* Hypopneas that were decided under one rule and proposed under another follow neither. */
static SomnoHypopneaRule
merged_rule (const SomnoScoring *scoring, SomnoHypopneaRule rule)
{
  for (guint i = 0; rule != scoring->hypopnea_rule && i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == SOMNO_EVENT_HYPOPNEA && event->state != SOMNO_LABEL_PROPOSED
          && somno_event_counts (event))
        return SOMNO_HYPOPNEA_RULE_UNKNOWN;
    }

  return rule;
}

static void
merge_events (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoScoring *proposal,
              SomnoEventFamily families)
{
  Lane decided[SOMNO_N_EVENT_TYPES];
  Lane earlier[SOMNO_N_EVENT_TYPES];
  gint64 last_id = scoring->last_event_id;

  fill_lanes (decided, scoring, TRUE);
  fill_lanes (earlier, scoring, FALSE);

  for (guint i = 0; i < proposal->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (proposal, i);

      if ((families & somno_event_type_get_family (event->type))
          && event->state != SOMNO_LABEL_REJECTED && find_claim (decided, proposal, event) == NULL)
        propose_event (edit, earlier, proposal, *event, &last_id);
    }

  /* A family that can no longer be scored must not be left looking as if nothing was found. */
  for (guint i = 0; i < SOMNO_N_EVENT_TYPES; i++)
    {
      edit->after.scored_families &= ~withdraw_unclaimed (edit, &earlier[i], families);
      g_array_unref (earlier[i].claims);
      g_array_unref (decided[i].claims);
    }

  edit->after.scored_families |= proposal->scored_families & families;
  if (proposal->scored_families & families & SOMNO_FAMILY_BREATHING)
    edit->after.hypopnea_rule = merged_rule (scoring, proposal->hypopnea_rule);
}

/* The epoch of @source that holds the middle of epoch @index of a scoring that starts at @origin.
 */
static SomnoEpoch
epoch_of (const SomnoScoring *source, SomnoTime origin, guint index)
{
  gint64 epoch = somno_scoring_epoch_at (source, origin + index * SOMNO_EPOCH + SOMNO_EPOCH / 2);

  return epoch >= 0 && epoch < source->epochs->len
             ? *somno_scoring_get_epoch (source, (guint) epoch)
             : SOMNO_EPOCH_UNSCORED;
}

static void
merge_stages (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoScoring *proposal)
{
  SomnoOutline *after = &edit->after;
  SomnoTime end = somno_scoring_get_epoch_span (proposal, proposal->epochs->len).start;

  if (scoring->epochs->len == 0)
    after->origin = proposal->origin;
  after->n_epochs = MAX (after->n_epochs, (guint) (MAX (end - after->origin, 0) / SOMNO_EPOCH));

  for (guint i = 0; i < after->n_epochs; i++)
    {
      SomnoEpoch label = epoch_of (proposal, after->origin, i);

      label.proposed = label.stage;
      label.state = SOMNO_LABEL_PROPOSED;
      label.bulk = SOMNO_BULK_NO;
      if (epoch_of (scoring, after->origin, i).state == SOMNO_LABEL_PROPOSED)
        somno_edit_change_epoch (edit, scoring, i, &label);
    }

  if (somno_scoring_has_stages (proposal))
    {
      g_free (after->proposed_by);
      after->proposed_by = g_strdup (proposal->proposed_by ?: proposal->author);
    }
}

static void
merge_minutes (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoScoring *proposal)
{
  edit->after.n_minutes = MAX (scoring->minutes->len, proposal->minutes->len);
  for (guint i = 0; i < edit->after.n_minutes; i++)
    {
      SomnoMinute label = i < proposal->minutes->len ? *somno_scoring_get_minute (proposal, i)
                                                     : SOMNO_MINUTE_UNKNOWN;

      label.proposed = label.apnea;
      label.state = SOMNO_LABEL_PROPOSED;
      label.bulk = SOMNO_BULK_NO;
      if (i >= scoring->minutes->len
          || somno_scoring_get_minute (scoring, i)->state == SOMNO_LABEL_PROPOSED)
        somno_edit_change_minute (edit, scoring, i, &label);
    }
}

SomnoEdit *
somno_edit_merge (const SomnoScoring *scoring, const SomnoScoring *proposal, SomnoEditScope scope)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_MERGE, scoring);

  if (scope.stages)
    merge_stages (edit, scoring, proposal);
  if (scope.minutes)
    merge_minutes (edit, scoring, proposal);
  merge_events (edit, scoring, proposal, scope.families);
  return edit;
}

static void
replace_stages (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoScoring *imported)
{
  edit->after.origin = imported->origin;
  edit->after.n_epochs = imported->epochs->len;

  for (guint i = 0; i < MAX (scoring->epochs->len, imported->epochs->len); i++)
    {
      SomnoEpoch label = epoch_of (imported, imported->origin, i);
      SomnoEpoch earlier = epoch_of (scoring, imported->origin, i);

      if (i < imported->epochs->len && label.proposed == SOMNO_STAGE_UNSCORED
          && earlier.proposed != SOMNO_STAGE_UNSCORED)
        label = somno_edit_decide_epoch (earlier, label.stage);
      label.bulk = label.state != SOMNO_LABEL_PROPOSED;
      somno_edit_change_epoch (edit, scoring, i, &label);
    }
}

/* What the model proposed stays as rejected, so that it can still be compared with the import. */
static void
displace_event (SomnoEdit *edit, const SomnoEvent *event, gboolean keeps_proposal)
{
  SomnoEvent rejected = *event;

  rejected.state = SOMNO_LABEL_REJECTED;
  rejected.bulk = TRUE;
  if (!event->was_proposed || !keeps_proposal)
    somno_edit_change_event (edit, event, NULL);
  else if (event->state != SOMNO_LABEL_REJECTED)
    somno_edit_change_event (edit, event, &rejected);
}

static void
replace_events (SomnoEdit *edit, const SomnoScoring *scoring, const SomnoScoring *imported)
{
  SomnoEventFamily families = imported->scored_families;
  SomnoEventFamily replaced_whole = SOMNO_FAMILY_MARKS;
  gboolean has_type[SOMNO_N_EVENT_TYPES] = { FALSE };

  for (guint i = 0; i < imported->events->len; i++)
    {
      SomnoEvent event = *somno_scoring_get_event (imported, i);

      has_type[event.type] = TRUE;
      families |= somno_event_type_get_family (event.type);
      if (event.was_proposed)
        replaced_whole |= somno_event_type_get_family (event.type);
      event.id = scoring->last_event_id + 1 + i;
      event.bulk = event.state != SOMNO_LABEL_PROPOSED;
      somno_edit_change_event (edit, NULL, &event);
    }

  /* A file with a note in it says nothing about the lights, and notes only ever add up. */
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      SomnoEventFamily family = somno_event_type_get_family (event->type);

      if (family == SOMNO_FAMILY_MARKS ? has_type[event->type] && event->type != SOMNO_EVENT_NOTE
                                       : (families & family) != 0)
        displace_event (edit, event, (replaced_whole & family) == 0);
    }

  edit->after.scored_families |= families;
  if (families & SOMNO_FAMILY_BREATHING)
    edit->after.hypopnea_rule = imported->hypopnea_rule;
}

SomnoEdit *
somno_edit_replace (const SomnoScoring *scoring, const SomnoScoring *imported)
{
  SomnoEdit *edit = somno_edit_new (SOMNO_EDIT_REPLACE, scoring);
  guint n_minutes = imported->minutes->len;

  if (somno_scoring_has_stages (imported))
    replace_stages (edit, scoring, imported);

  for (guint i = 0; n_minutes > 0 && i < MAX (n_minutes, scoring->minutes->len); i++)
    somno_edit_change_minute (edit, scoring, i,
                              i < n_minutes ? somno_scoring_get_minute (imported, i)
                                            : &SOMNO_MINUTE_UNKNOWN);
  if (n_minutes > 0)
    edit->after.n_minutes = n_minutes;

  replace_events (edit, scoring, imported);
  if (imported->author_kind == SOMNO_AUTHOR_IMPORT && !somno_edit_is_empty (edit))
    {
      g_auto (SomnoEvent) note = somno_origin_make_note (imported);

      note.id = scoring->last_event_id + 1 + imported->events->len;
      note.bulk = TRUE;
      somno_edit_change_event (edit, NULL, &note);
    }
  return edit;
}
