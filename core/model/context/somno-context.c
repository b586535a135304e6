/* The shipped stager: each epoch's own evidence from its features, plus that of its context. */

#include "core/model/context/somno-context.h"

#include <glib/gi18n.h>

#include "core/signal/somno-stats.h"

/* The gamma band ends at 45 Hz. */
#define FULL_RATE_HZ 90

/* Less than this much signal says little about the night's own levels. */
#define MIN_RELIABLE_EPOCHS 120

/* A channel that was used for less of the night is named with its share. */
#define NEARLY_ALL_PCT 95

static const SomnoSetting SETTINGS[] = {
  { "members", "3", N_ ("How many networks to train and average"), 1, SOMNO_CONTEXT_MAX_MEMBERS,
    .flags = SOMNO_SETTING_SHAPES_MODEL | SOMNO_SETTING_WHOLE },
  { "width", "1", N_ ("The size of the layers, as a multiple of the usual"), 0.1, 4,
    .flags = SOMNO_SETTING_SHAPES_MODEL },
  { "rounds", NULL, N_ ("How many times to go through the nights"), 1, 1000,
    .flags = SOMNO_SETTING_WHOLE },
  { "learning-rate", NULL, N_ ("The highest learning rate"), 1e-6, 1 },
  { "temperature", NULL, N_ ("What to divide the scores by, rather than fit it in validation"), 0.1,
    10 },
  { NULL },
};

static gboolean
check (const SomnoModelShape *shape, const SomnoNight *night, GError **error)
{
  return somno_context_check_night (night, error);
}

static gpointer
load (const SomnoModelShape *shape, const SomnoSafetensors *file, GError **error)
{
  return somno_context_load (shape, file, error);
}

/* Models of format 1 average the leads' probabilities rather than their scores. */
static void
find_probability (const SomnoContextVote *vote, guint epoch, float *probability)
{
  guint n_classes = vote->context->n_classes;

  if (!vote->context->is_format_1)
    {
      somno_context_vote_get_scores (vote, epoch, -1, -1, probability);
      somno_softmax (probability, 1, n_classes);
      return;
    }

  memset (probability, 0, n_classes * sizeof (float));
  for (guint lead = 0; lead < vote->leads->len; lead++)
    {
      float row[SOMNO_MAX_CLASSES];

      somno_context_vote_get_scores (vote, epoch, lead, -1, row);
      somno_softmax (row, 1, n_classes);
      for (guint klass = 0; klass < n_classes; klass++)
        probability[klass] += somno_context_vote_get_weight (vote, epoch, lead) * row[klass];
    }
}

static guint
choose_class (const SomnoContextVote *vote, guint epoch, int lead, int member)
{
  float scores[SOMNO_MAX_CLASSES];

  somno_context_vote_get_scores (vote, epoch, lead, member, scores);
  return somno_argmax (scores, vote->context->n_classes);
}

/* A lead that was outvoted dissents too, but a spare one is not asked. */
static SomnoDissent
find_dissent (const SomnoContextVote *vote, guint epoch, guint klass)
{
  SomnoDissent dissent = 0;

  for (guint i = 0; i < vote->leads->len; i++)
    {
      const SomnoContextLead *lead = vote->leads->pdata[i];

      if (!lead->is_spare && somno_context_lead_has_epoch (lead, epoch)
          && choose_class (vote, epoch, i, -1) != klass)
        dissent |= SOMNO_DISSENT_CHANNEL;
    }

  for (guint member = 0; member < vote->context->n_members; member++)
    if (choose_class (vote, epoch, -1, member) != klass)
      dissent |= SOMNO_DISSENT_MEMBER;

  return dissent;
}

static void
add_source (GPtrArray *list, const char *label, guint n_used, guint n_judged)
{
  guint pct = MAX (100 * n_used / n_judged, 1);

  if (pct >= NEARLY_ALL_PCT)
    somno_warn (list, _ ("“%s”"), label);
  else
    /* Translators: a channel, and the share of the night in which it was used. */
    somno_warn (list, _ ("“%s” (%u%% of the epochs)"), label, pct);
}

static char *
join_sources (const GPtrArray *list)
{
  g_autoptr (GString) most = g_string_new (NULL);

  for (guint i = 0; i + 1 < list->len; i++)
    g_string_append_printf (most, "%s%s", i > 0 ? ", " : "", (const char *) list->pdata[i]);

  return list->len > 1 ? g_strdup_printf (_ ("%s and %s"), most->str,
                                          (const char *) list->pdata[list->len - 1])
                       : g_strdup (list->pdata[0]);
}

/* The epochs in which @site counted, with one lead or with any if that is -1. */
static guint
count_uses (const SomnoContextVote *vote, int lead, SomnoSite site, const char **label)
{
  guint count = 0;

  for (guint epoch = 0; epoch < vote->n_epochs; epoch++)
    for (guint i = 0; i < vote->leads->len; i++)
      {
        const SomnoContextLead *one = vote->leads->pdata[i];

        if ((lead < 0 || (int) i == lead) && somno_context_vote_get_weight (vote, epoch, i) > 0
            && (site == SOMNO_SITE_EEG
                || somno_context_view_reads (vote->views->pdata[i], epoch, site)))
          {
            *label = somno_context_lead_get_label (one, site);
            count++;
            break;
          }
      }

  return count;
}

static void
name_sources (const SomnoContextVote *vote, guint n_judged, SomnoPrediction *prediction)
{
  g_autoptr (GPtrArray) eeg = somno_warnings_new ();
  g_autoptr (GPtrArray) others = somno_warnings_new ();
  g_autofree char *of_eeg = NULL;
  g_autofree char *of_others = NULL;
  const char *label = NULL;
  guint n_used;

  prediction->has_more_channels = vote->leads->len > 1;
  for (guint lead = 0; lead < vote->leads->len; lead++)
    if ((n_used = count_uses (vote, lead, SOMNO_SITE_EEG, &label)) > 0)
      add_source (eeg, label, n_used, n_judged);
  for (SomnoSite site = SOMNO_SITE_POSTERIOR; site < SOMNO_N_SITES; site++)
    if ((n_used = count_uses (vote, -1, site, &label)) > 0)
      {
        add_source (others, label, n_used, n_judged);
        prediction->has_more_channels = TRUE;
      }

  of_eeg = join_sources (eeg);
  of_others = others->len > 0 ? join_sources (others) : NULL;
  if (of_others != NULL)
    somno_warn (prediction->warnings, _ ("Stages were proposed from %s, with the help of %s."),
                of_eeg, of_others);
  else
    somno_warn (prediction->warnings, _ ("Stages were proposed from %s."), of_eeg);
}

static void
warn_of_signal (SomnoPrediction *prediction, const SomnoContextLead *best, guint n_judged)
{
  const SomnoDerivation *derivation = &best->signals[SOMNO_SITE_EEG].derivation;
  guint n_unjudged = prediction->n_steps - n_judged;

  if (n_unjudged > 0)
    somno_warn (prediction->warnings,
                ngettext ("%u epoch is left unscored because it has no usable EEG.",
                          "%u epochs are left unscored because they have no usable EEG.",
                          n_unjudged),
                n_unjudged);
  if (n_judged < MIN_RELIABLE_EPOCHS)
    somno_warn (prediction->warnings,
                _ ("With under an hour of EEG, the stages are less reliable."));
  if (best->posterior)
    somno_warn (prediction->warnings,
                _ ("There is no frontal or central EEG. Stages from %s are less reliable."),
                derivation->label);
  if (derivation->rate_hz > 0 && derivation->rate_hz < FULL_RATE_HZ)
    somno_warn (prediction->warnings,
                _ ("The EEG has only %g samples a second, so the stages are less reliable."),
                derivation->rate_hz);
}

static gboolean
predict (gconstpointer state, const SomnoNight *night, SomnoPrediction *prediction,
         const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoContextVote) vote = somno_context_vote_new (state, night, progress, error);
  guint n_judged = 0;

  if (vote == NULL)
    return FALSE;

  prediction->dissent = g_new0 (guint8, night->n_steps);
  for (gsize epoch = 0; epoch < night->n_steps; epoch++)
    for (guint lead = 0; lead < vote->leads->len; lead++)
      if (somno_context_vote_get_weight (vote, epoch, lead) > 0)
        {
          float *row = prediction->probability + epoch * prediction->n_classes;

          find_probability (vote, epoch, row);
          prediction->dissent[epoch] =
              find_dissent (vote, epoch, somno_argmax (row, prediction->n_classes));
          n_judged++;
          break;
        }

  if (n_judged > 0)
    {
      name_sources (vote, n_judged, prediction);
      warn_of_signal (prediction, vote->leads->pdata[0], n_judged);
    }
  else
    somno_warn (prediction->warnings,
                _ ("No stages are proposed, because the EEG is flat or only noise."));

  return TRUE;
}

static const char *const *
list_layers (gconstpointer state)
{
  return somno_network_get_blocks (((const SomnoContext *) state)->members[0]);
}

/* Each member has a space of its own, so this looks into the first, on the best lead. */
static gboolean
read_layer (gconstpointer state, const SomnoNight *night, const char *name,
            SomnoLayerOutput *output, const SomnoProgress *progress, GError **error)
{
  const SomnoContext *self = state;
  const SomnoLayer *layer = somno_network_find_block (self->members[0], name);
  g_autofree SomnoContextLead *lead =
      somno_context_measure_best_lead (night, self->is_format_1, progress, error);
  g_autoptr (SomnoContextView) view = NULL;

  if (lead == NULL)
    return FALSE;

  view = somno_context_view_new (self, lead);
  output->n_dims = somno_layer_get_shape (layer).channels;
  output->values = somno_context_view_run (view, SOMNO_ALL_SITES, layer);
  for (gsize i = 0; i < (gsize) lead->n_epochs * output->n_dims; i++)
    if (!somno_context_lead_has_epoch (lead, i / output->n_dims))
      output->values[i] = NAN;

  return TRUE;
}

const SomnoMethod somno_method_context = {
  .name = "context",
  .summary = N_ ("An epoch’s own spectral and wavelet features, plus its context"),
  .inputs = N_ ("Any EEG, best frontal or central; also a posterior EEG and the EOG"),
  .task = SOMNO_TASK_STAGES,
  .can_fine_tune = TRUE,
  .extends_cache = TRUE,
  .weighs_patterns = TRUE,
  .settings = SETTINGS,
  .check = check,
  .train = somno_context_train,
  .load = load,
  .free = (GDestroyNotify) somno_context_free,
  .predict = predict,
  .begin_explaining = somno_context_begin_explaining,
  .explain = somno_context_explain,
  .end_explaining = somno_context_end_explaining,
  .list_layers = list_layers,
  .read_layer = read_layer,
};
