/* The AHI by each hypopnea rule, and its obstructive and central parts, from one scoring. */

#include "core/base/somno-spans.h"
#include "core/indices/somno-indices-private.h"
#include "core/scoring/somno-links.h"

#define FALL_TOLERANCE_PCT 0.01

/* Where a scoring lists no desaturations, the nadir is looked for this long after an event. */
#define NADIR_LAG (30 * SOMNO_SECOND)

/* The answer of a rule for one event: 1, 0, or NaN where it cannot be known. They add up. */
typedef double Answer;

static double
measure_fall (const SomnoCounting *counting, const GArray *links, const SomnoLink *link)
{
  const SomnoLink *end = &g_array_index (links, SomnoLink, links->len);
  SomnoSpan span = { link->event->span.start, link->event->span.end + NADIR_LAG };

  if (link->desaturation != NULL)
    return somno_counting_measure_fall (counting, link->desaturation);
  if (counting->scoring->scored_families & SOMNO_FAMILY_OXYGEN)
    return 0;

  /* The next event has its own fall, which is under way by its end. */
  for (const SomnoLink *next = link + 1; next < end && next->event->span.start < span.end; next++)
    if (somno_event_counts (next->event) && next->event->span.start >= link->event->span.end)
      span.end = MIN (span.end, next->event->span.end);
  return somno_counting_measure_fall (counting, &(SomnoEvent){ .span = span, .value = NAN });
}

static Answer
meets_rule (const SomnoCounting *counting, const GArray *links, const SomnoLink *link,
            SomnoHypopneaRule rule)
{
  gboolean accepts_arousal =
      somno_hypopnea_rule_accepts_arousal (rule) && counting->protocol->staged;
  double fall_pct;

  if (link == NULL)
    return NAN;
  if (somno_link_meets_rule (link, rule))
    return 1;

  fall_pct = measure_fall (counting, links, link);
  if (fall_pct >= somno_hypopnea_rule_get_desaturation_pct (rule) - FALL_TOLERANCE_PCT)
    return 1;
  if (isnan (fall_pct)
      || (accepts_arousal && !(counting->scoring->scored_families & SOMNO_FAMILY_AROUSALS)))
    return NAN;
  return 0;
}

/* Under 1B the detector keeps the drops in flow that lack a 4% desaturation, as near misses. A
 * person or a file leaves them out, and then nothing tells how many there were. */
static double
count_passed_over (const SomnoIndices *self, const SomnoCounting *counting, const GArray *links)
{
  const SomnoScoring *scoring = counting->scoring;
  g_autoptr (GArray) covered = somno_counting_list_covered (counting, SOMNO_SENSORS_BREATHING);
  gboolean was_detected = FALSE;
  gboolean has_near_misses = FALSE;
  double count = 0;

  for (guint i = 0; i < links->len; i++)
    {
      const SomnoLink *link = &g_array_index (links, SomnoLink, i);
      const SomnoEvent *event = link->event;

      /* Files keep no near misses, so a scoring without any may have come through one. */
      has_near_misses |= event->near_miss;
      was_detected |= event->was_proposed && scoring->author_kind != SOMNO_AUTHOR_IMPORT;
      if (event->type == SOMNO_EVENT_RERA || !event->near_miss || !event->unconfirmed
          || !somno_span_contains (self->span, event->span.start)
          || somno_spans_overlap (covered, event->span) == 0)
        continue;

      count += meets_rule (counting, links, link, SOMNO_HYPOPNEA_RULE_1A);
    }

  return (was_detected && has_near_misses)
                 || (links->len == 0 && scoring->author_kind == SOMNO_AUTHOR_MODEL)
             ? count
             : NAN;
}

void
somno_indices_apply_rules (SomnoIndices *self, const SomnoCounting *counting)
{
  SomnoHypopneaRule rule = counting->protocol->hypopnea_rule;
  g_autoptr (GArray) links = somno_links_find (counting->scoring);
  g_autoptr (GHashTable) by_id = g_hash_table_new (g_int64_hash, g_int64_equal);
  double hours = self->all.breathing_min / 60;
  double n_central = 0;
  double n_1a = 0;
  double n_1b = 0;

  for (guint i = 0; i < links->len; i++)
    {
      SomnoLink *link = &g_array_index (links, SomnoLink, i);

      g_hash_table_insert (by_id, (gpointer) &link->event->id, link);
    }

  self->longest_apnea_s = NAN;
  for (guint i = 0; i < counting->counted->len; i++)
    {
      const SomnoEvent *event = counting->counted->pdata[i];
      const SomnoLink *link = g_hash_table_lookup (by_id, &event->id);

      n_central += event->type == SOMNO_EVENT_CENTRAL_APNEA
                   || event->hypopnea_kind == SOMNO_HYPOPNEA_CENTRAL;
      if (somno_event_type_has (event->type, SOMNO_TRAIT_IN_AI))
        self->longest_apnea_s = fmax (self->longest_apnea_s, self->events[event->type].longest_s);
      if (event->type != SOMNO_EVENT_HYPOPNEA)
        continue;

      /* A scorer's word holds for the rule that they scored by, and what meets 1B meets 1A. */
      n_1a += rule != SOMNO_HYPOPNEA_RULE_UNKNOWN
                  ? 1
                  : meets_rule (counting, links, link, SOMNO_HYPOPNEA_RULE_1A);
      n_1b += rule == SOMNO_HYPOPNEA_RULE_1B
                  ? 1
                  : meets_rule (counting, links, link, SOMNO_HYPOPNEA_RULE_1B);
    }

  if (rule == SOMNO_HYPOPNEA_RULE_1B)
    n_1a += count_passed_over (self, counting, links);
  if (rule == SOMNO_HYPOPNEA_RULE_FLOW_ONLY)
    n_1a = n_1b = NAN;

  self->ahi_1a = (self->all.apneas + n_1a) / hours;
  self->ahi_1b = (self->all.apneas + n_1b) / hours;
  self->central_ahi = n_central / hours;
  self->obstructive_ahi = (self->all.apneas + self->all.hypopneas - n_central) / hours;
}
