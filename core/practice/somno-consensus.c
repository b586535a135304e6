#include "core/practice/somno-consensus.h"

#include <glib/gi18n.h>

static SomnoStage
get_stage_during (const SomnoScoring *scoring, SomnoSpan epoch)
{
  return somno_scoring_get_stage_at (scoring, epoch.start + SOMNO_EPOCH / 2);
}

SomnoVotes
somno_panel_get_votes (SomnoPanel panel, SomnoSpan epoch, guint n_classes)
{
  SomnoVotes votes = { 0 };

  for (guint i = 0; i < panel.n; i++)
    {
      int klass = somno_class_of_stage (get_stage_during (panel.scorings[i], epoch), n_classes);

      if (klass == SOMNO_NO_CLASS)
        continue;

      votes.counts[klass]++;
      votes.n_votes++;
      votes.n_most = MAX (votes.n_most, votes.counts[klass]);
    }

  return votes;
}

char *
somno_votes_describe (const SomnoVotes *votes, guint n_classes)
{
  GString *text = g_string_new (NULL);

  for (guint count = votes->n_most; count > 0; count--)
    for (guint klass = 0; klass < n_classes; klass++)
      if (votes->counts[klass] == count)
        g_string_append_printf (text, "%s%s × %u", text->len > 0 ? ", " : "",
                                somno_class_get_title (klass, n_classes), count);

  return g_string_free (text, FALSE);
}

SomnoSpan
somno_panel_get_span (SomnoPanel panel)
{
  const SomnoScoring *grid = panel.scorings[0];
  gint64 first = 0;
  gint64 end = 0;

  for (guint i = 0; i < panel.n; i++)
    if (panel.scorings[i]->epochs->len > 0)
      {
        SomnoTime origin = panel.scorings[i]->origin;
        gint64 start = somno_scoring_epoch_at (grid, origin + SOMNO_EPOCH / 2 - 1);

        first = MIN (first, start);
        end = MAX (end, start + panel.scorings[i]->epochs->len);
      }

  return (SomnoSpan){ somno_scoring_get_epoch_span (grid, first).start,
                      somno_scoring_get_epoch_span (grid, end).start };
}

double
somno_panel_get_fleiss_kappa (SomnoPanel panel, guint n_classes)
{
  const SomnoScoring *grid = panel.scorings[0];
  double totals[SOMNO_MAX_CLASSES] = { 0 };
  double agreeing_pairs = 0;
  double n_votes = 0;
  double by_chance = 0;

  for (guint epoch = 0; epoch < grid->epochs->len; epoch++)
    {
      SomnoSpan span = somno_scoring_get_epoch_span (grid, epoch);
      SomnoVotes votes = somno_panel_get_votes (panel, span, n_classes);

      if (votes.n_votes < panel.n)
        continue;

      n_votes += panel.n;
      for (guint klass = 0; klass < n_classes; klass++)
        {
          totals[klass] += votes.counts[klass];
          agreeing_pairs += votes.counts[klass] * (votes.counts[klass] - 1.0);
        }
    }

  if (n_votes == 0 || panel.n < 2)
    return NAN;

  for (guint klass = 0; klass < n_classes; klass++)
    by_chance += pow (totals[klass] / n_votes, 2);

  return by_chance < 1 ? (agreeing_pairs / (n_votes * (panel.n - 1)) - by_chance) / (1 - by_chance)
                       : NAN;
}

/* Returns: for each scorer, the share of the others' labels that match their own. */
static double *
measure_reliability (SomnoPanel panel, guint n_classes)
{
  double *reliability = g_new0 (double, panel.n);

  for (guint i = 0; i < panel.n; i++)
    {
      SomnoAgreement pooled = somno_agreement_make (n_classes);

      for (guint other = 0; other < panel.n; other++)
        if (other != i)
          {
            SomnoAgreement pair =
                somno_agreement_of_scorings (panel.scorings[i], panel.scorings[other], n_classes);

            somno_agreement_merge (&pooled, &pair);
          }

      reliability[i] = fmax (somno_agreement_get_accuracy (&pooled), 0);
    }

  return reliability;
}

/* Of the scorers whose class got most votes, the most reliable one decides. Two on their own are
 * equally reliable, and then the class of the epoch @before goes on. */
static int
choose_class (SomnoPanel panel, const double *reliability, SomnoSpan span, SomnoStage before,
              guint n_classes)
{
  SomnoVotes votes = somno_panel_get_votes (panel, span, n_classes);
  int chosen = SOMNO_NO_CLASS;
  double best = -1;

  for (guint i = 0; i < panel.n; i++)
    {
      int klass = somno_class_of_stage (get_stage_during (panel.scorings[i], span), n_classes);

      if (klass == SOMNO_NO_CLASS || votes.counts[klass] < votes.n_most)
        continue;

      if (reliability[i] > best
          || (reliability[i] == best && klass == somno_class_of_stage (before, n_classes)))
        {
          chosen = klass;
          best = reliability[i];
        }
    }

  return chosen;
}

static SomnoEpoch
vote_on_epoch (SomnoPanel panel, const double *reliability, SomnoSpan span, SomnoStage before,
               guint n_classes)
{
  SomnoVotes votes = somno_panel_get_votes (panel, span, SOMNO_N_STAGES);
  int klass = choose_class (panel, reliability, span, before, n_classes);
  SomnoEpoch epoch = SOMNO_EPOCH_UNSCORED;
  guint most = 0;

  if (klass == SOMNO_NO_CLASS)
    return epoch;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      epoch.probability[stage] = (float) votes.counts[stage] / (float) votes.n_votes;
      if (somno_class_of_stage (stage, n_classes) == klass && votes.counts[stage] > most)
        {
          epoch.stage = epoch.proposed = stage;
          most = votes.counts[stage];
        }
    }

  epoch.bulk = !somno_votes_differ (&votes);
  epoch.state = epoch.bulk ? SOMNO_LABEL_ACCEPTED : SOMNO_LABEL_PROPOSED;
  return epoch;
}

/* The marks that several scorers put on one event. */
typedef struct
{
  const SomnoEvent *first;
  guint n_marks;
  guint n_of_type[SOMNO_N_EVENT_TYPES];
  SomnoSpan sum;
} Cluster;

static SomnoSpan
get_mean_span (const Cluster *cluster)
{
  return (SomnoSpan){ cluster->sum.start / cluster->n_marks, cluster->sum.end / cluster->n_marks };
}

/* Adds each event of @scoring to the cluster that it matches, or to a new one. */
static void
cluster_events (GArray *clusters, const SomnoScoring *scoring, SomnoEventTypes types)
{
  g_autoptr (SomnoScoring) so_far = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  g_autoptr (GArray) pairs = NULL;

  for (guint i = 0; i < clusters->len; i++)
    {
      const Cluster *cluster = &g_array_index (clusters, Cluster, i);
      SomnoEvent mean = somno_event_make (cluster->first->type, get_mean_span (cluster));

      mean.id = i + 1;
      somno_scoring_add_event (so_far, &mean);
    }

  pairs = somno_event_pairs_find (so_far, scoring, types, SOMNO_SPAN_ALL);
  for (guint i = 0; i < pairs->len; i++)
    {
      const SomnoEventPair *pair = &g_array_index (pairs, SomnoEventPair, i);
      Cluster fresh = { .first = pair->other };
      Cluster *cluster;

      if (pair->other == NULL)
        continue;
      if (pair->reference == NULL)
        g_array_append_val (clusters, fresh);

      cluster = &g_array_index (
          clusters, Cluster, (pair->reference != NULL ? pair->reference->id : clusters->len) - 1);
      cluster->n_marks++;
      cluster->n_of_type[pair->other->type]++;
      cluster->sum.start += pair->other->span.start;
      cluster->sum.end += pair->other->span.end;
    }
}

static void
add_cluster (SomnoScoring *consensus, const Cluster *cluster, guint n_voters)
{
  SomnoEventType type = cluster->first->type;
  g_auto (SomnoEvent) event = { 0 };

  for (SomnoEventType candidate = 0; candidate < SOMNO_N_EVENT_TYPES; candidate++)
    if (cluster->n_of_type[candidate] > cluster->n_of_type[type])
      type = candidate;

  event = somno_event_make_proposal (type, get_mean_span (cluster),
                                     (double) cluster->n_marks / n_voters);
  event.channel = g_strdup (cluster->first->channel);
  event.value = cluster->first->value;
  event.reasons = g_strdup_printf (
      ngettext ("Marked by %u of %u scorer", "Marked by %u of %u scorers", n_voters),
      cluster->n_marks, n_voters);
  event.near_miss = 2 * cluster->n_marks < n_voters;
  event.bulk = cluster->n_of_type[type] == n_voters;
  event.state = event.bulk ? SOMNO_LABEL_ACCEPTED : SOMNO_LABEL_PROPOSED;
  somno_scoring_add_event (consensus, &event);
}

/* Those who scored @group vote on @types. */
static void
vote_on_events (SomnoScoring *consensus, SomnoPanel panel, SomnoEventGroup group,
                SomnoEventTypes types)
{
  g_autoptr (GArray) clusters = g_array_new (FALSE, FALSE, sizeof (Cluster));
  guint n_voters = 0;

  for (guint i = 0; i < panel.n; i++)
    {
      const SomnoScoring *scoring = panel.scorings[i];

      if (!somno_event_group_is_scored (group, scoring))
        continue;

      /* The consensus follows a hypopnea rule only when all of its scorers did. */
      if (group == SOMNO_GROUP_RESPIRATORY)
        consensus->hypopnea_rule =
            n_voters == 0 || scoring->hypopnea_rule == consensus->hypopnea_rule
                ? scoring->hypopnea_rule
                : SOMNO_HYPOPNEA_RULE_UNKNOWN;

      consensus->scored_families |= somno_event_group_get_family (group);
      cluster_events (clusters, scoring, types);
      n_voters++;
    }

  for (guint i = 0; i < clusters->len; i++)
    add_cluster (consensus, &g_array_index (clusters, Cluster, i), n_voters);
}

/* These say what time the indices are over. They are not voted on. */
static const SomnoEventType FRAMING_TYPES[] = {
  SOMNO_EVENT_LIGHTS_OFF, SOMNO_EVENT_LIGHTS_ON, SOMNO_EVENT_TREATMENT_START,
  SOMNO_EVENT_ARTIFACT,   SOMNO_EVENT_POSITION,
};

/* Takes every event of @type from the first scorer who has any. */
static void
take_from_first (SomnoScoring *consensus, SomnoPanel panel, SomnoEventType type)
{
  guint n_before = consensus->events->len;

  for (guint i = 0; i < panel.n && consensus->events->len == n_before; i++)
    for (guint e = 0; e < panel.scorings[i]->events->len; e++)
      {
        const SomnoEvent *event = somno_scoring_get_event (panel.scorings[i], e);
        SomnoEvent taken = somno_event_make (type, event->span);

        if (event->type != type || !somno_event_counts (event))
          continue;

        taken.channel = event->channel;
        taken.text = event->text;
        somno_scoring_add_event (consensus, &taken);
        consensus->scored_families |= panel.scorings[i]->scored_families
                                      & somno_event_type_get_family (type) & ~SOMNO_FAMILY_MARKS;
      }
}

SomnoScoring *
somno_consensus_new (SomnoPanel panel, guint n_classes)
{
  g_autofree double *reliability = NULL;
  SomnoScoring *consensus;
  SomnoSpan span;

  g_return_val_if_fail (panel.n > 0, NULL);

  reliability = measure_reliability (panel, n_classes);
  span = somno_panel_get_span (panel);
  consensus = somno_scoring_new (SOMNO_AUTHOR_PERSON, NULL);
  consensus->proposed_by = g_strdup (SOMNO_CONSENSUS_NAME);
  consensus->origin = span.start;
  somno_scoring_set_n_epochs (consensus, (guint) (somno_span_length (span) / SOMNO_EPOCH));

  for (guint i = 0; i < consensus->epochs->len; i++)
    *somno_scoring_get_epoch (consensus, i) =
        vote_on_epoch (panel, reliability, somno_scoring_get_epoch_span (consensus, i),
                       somno_scoring_get_stage (consensus, (gint64) i - 1), n_classes);

  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    vote_on_events (consensus, panel, group, somno_event_group_get_types (group));
  vote_on_events (consensus, panel, SOMNO_GROUP_RESPIRATORY, SOMNO_TYPES (SOMNO_EVENT_RERA));
  vote_on_events (consensus, panel, SOMNO_GROUP_RESPIRATORY,
                  SOMNO_TYPES (SOMNO_EVENT_CHEYNE_STOKES));
  for (gsize i = 0; i < G_N_ELEMENTS (FRAMING_TYPES); i++)
    take_from_first (consensus, panel, FRAMING_TYPES[i]);

  return consensus;
}

gboolean
somno_scoring_is_consensus (const SomnoScoring *scoring)
{
  return g_strcmp0 (scoring->proposed_by, SOMNO_CONSENSUS_NAME) == 0;
}
