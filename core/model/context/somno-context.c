/* The shipped stager: convolutions and a recurrent layer across the epochs' features. */

#include "core/model/context/somno-context.h"

#include <glib/gi18n.h>

/* The gamma band ends at 45 Hz. */
#define FULL_RATE_HZ 90

/* Less than this much signal says little about the night's own levels. */
#define MIN_RELIABLE_EPOCHS 120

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

/* Adds a lead's probabilities to @sums, and counts its votes. A spare lead only fills in. */
static void
add_votes (const SomnoContext *self, const SomnoContextLead *lead, float *sums, guint *n_votes)
{
  g_autoptr (SomnoContextView) view = somno_context_view_new (self, lead);
  g_autofree float *probability = somno_context_score (self, view);

  somno_softmax (probability, lead->n_epochs, self->n_classes);
  for (gsize epoch = 0; epoch < lead->n_epochs; epoch++)
    if (somno_context_lead_has_epoch (lead, epoch) && !(lead->is_spare && n_votes[epoch] > 0))
      {
        for (gsize i = epoch * self->n_classes; i < (epoch + 1) * self->n_classes; i++)
          sums[i] += probability[i];
        n_votes[epoch]++;
      }
}

static void
warn_of_signal (SomnoPrediction *prediction, const SomnoContextLead *best, guint n_judged)
{
  const SomnoDerivation *derivation = &best->eeg.derivation;
  guint n_unjudged = prediction->n_steps - n_judged;

  if (n_unjudged > 0)
    somno_warn (prediction->warnings,
                ngettext ("%u epoch is left unscored because its EEG is missing or flat.",
                          "%u epochs are left unscored because their EEG is missing or flat.",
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
  const SomnoContext *self = state;
  g_autoptr (GPtrArray) leads = somno_context_measure_leads (night, progress, error);
  g_autofree float *sums = g_new0 (float, (gsize) night->n_steps * self->n_classes);
  g_autofree guint *n_votes = g_new0 (guint, night->n_steps);
  guint n_judged = 0;

  if (leads == NULL)
    return FALSE;

  for (guint i = 0; i < leads->len; i++)
    add_votes (self, leads->pdata[i], sums, n_votes);

  for (gsize epoch = 0; epoch < night->n_steps; epoch++)
    if (n_votes[epoch] > 0)
      {
        for (gsize i = epoch * self->n_classes; i < (epoch + 1) * self->n_classes; i++)
          prediction->probability[i] = sums[i] / n_votes[epoch];
        n_judged++;
      }

  if (leads->len > 0)
    warn_of_signal (prediction, leads->pdata[0], n_judged);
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
  g_autofree SomnoContextLead *lead = somno_context_measure_best_lead (night, progress, error);
  g_autoptr (SomnoContextView) view = NULL;

  if (lead == NULL)
    return FALSE;

  view = somno_context_view_new (self, lead);
  output->n_dims = somno_layer_get_shape (layer).channels;
  output->values = somno_context_view_run (view, layer);
  for (gsize i = 0; i < (gsize) lead->n_epochs * output->n_dims; i++)
    if (!somno_context_lead_has_epoch (lead, i / output->n_dims))
      output->values[i] = NAN;

  return TRUE;
}

const SomnoMethod somno_method_context = {
  .name = "context",
  .summary = N_ ("A sequence network over 20 spectral and wavelet features"),
  .inputs = N_ ("Any EEG, best frontal or central"),
  .task = SOMNO_TASK_STAGES,
  .can_fine_tune = TRUE,
  .extends_cache = TRUE,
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
