#include "core/training/somno-budget.h"

#include <glib/gi18n.h>

#include "core/model/networks/somno-architecture-cost.h"
#include "core/model/networks/somno-architecture.h"

#define MIN_ROUNDS 3
#define TRIAL_S 1.0
#define TRIAL_STEPS 2000

/* The program itself, and what the methods on features keep of each step. */
#define BASE_BYTES 50e6
#define BYTES_PER_TABLE_STEP 600
#define BYTES_PER_SIGNAL_STEP 4000

/* From this fraction on, the time left goes by the pace alone. */
#define PACE_KNOWN 0.3

/* Past the last row, the papers' settings hold. */
static const struct
{
  double below_labels;
  double width;
  double batch_size;
  double learning_rate;
  double n_shown; /* examples, over all rounds */
} SIZES[] = {
  { 5000, 0.25, 16, 0.003, 7000 },
  { 20000, 0.5, 32, 0.002, 100000 },
};

static double
count_labels (const SomnoDataset *dataset)
{
  double count = 0;

  for (guint i = 0; i < dataset->nights->len; i++)
    count += somno_night_count_labels (somno_dataset_get_night (dataset, i));

  return count;
}

static void
choose (SomnoRecipe *recipe, const char *name, double value, GString *chosen)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (digits, sizeof digits, "%g", value);
  if (!somno_settings_is_set (recipe->settings, name)
      && somno_settings_set (recipe->settings, name, digits, NULL))
    g_string_append_printf (chosen, "%s%s %s", chosen->len > 0 ? ", " : "", name, digits);
}

char *
somno_budget_suit_data (SomnoRecipe *recipe, const SomnoDataset *dataset)
{
  const SomnoArchitecture *architecture = recipe->method->data;
  g_autoptr (GString) chosen = g_string_new (NULL);
  double n_labels =
      count_labels (dataset) * somno_settings_get_number_or (recipe->settings, "subsample", 1);
  guint i = 0;

  while (i < G_N_ELEMENTS (SIZES) && n_labels >= SIZES[i].below_labels)
    i++;
  if (!somno_method_is_architecture (recipe->method) || i == G_N_ELEMENTS (SIZES))
    return NULL;

  /* A rate suits a batch size, and fine-tuning wants no quicker one. */
  if (recipe->from == NULL && !somno_settings_is_set (recipe->settings, "batch-size"))
    choose (recipe, "learning-rate", SIZES[i].learning_rate, chosen);
  if (recipe->from == NULL)
    choose (recipe, "width", SIZES[i].width, chosen);
  choose (recipe, "batch-size", SIZES[i].batch_size, chosen);
  choose (recipe, "rounds",
          CLAMP (ceil (SIZES[i].n_shown / n_labels), MIN_ROUNDS, architecture->n_rounds), chosen);

  return chosen->len > 0
             /* Translators: %s is a list of settings, such as “width 0.25, rounds 3”. */
             ? g_strdup_printf (_ ("Chosen to suit this little data: %s"), chosen->str)
             : NULL;
}

typedef struct
{
  GTimer *timer;
  GCancellable *cancellable;
  double halfway_s, halfway_fraction;
  double total_s; /* foreseen when the trial was stopped */
} Trial;

/* The pace is that of the trial's second half, when the features have mostly been measured. */
static void
watch_trial (double fraction, gpointer user_data)
{
  Trial *trial = user_data;
  double elapsed_s = g_timer_elapsed (trial->timer, NULL);

  if (elapsed_s < TRIAL_S / 2)
    {
      trial->halfway_s = elapsed_s;
      trial->halfway_fraction = fraction;
    }
  else if (elapsed_s > TRIAL_S && fraction > trial->halfway_fraction && isnan (trial->total_s))
    {
      trial->total_s =
          elapsed_s
          + (1 - fraction) * (elapsed_s - trial->halfway_s) / (fraction - trial->halfway_fraction);
      g_cancellable_cancel (trial->cancellable);
    }
}

/* Starts the training on the first nights. Its errors are left for the real one to meet. */
static void
estimate_by_trial (SomnoTrainingRequest request, SomnoBudget *budget)
{
  const SomnoDataset *all = request.training;
  g_autoptr (SomnoDataset) some = somno_dataset_new (all->task);
  g_autoptr (SomnoSafetensors) file = somno_safetensors_new ();
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GTimer) timer = g_timer_new ();
  Trial trial = { timer, cancellable, .total_s = NAN };
  guint counts[SOMNO_MAX_CLASSES] = { 0 };
  guint n_tried = 0, commonest = 0;

  for (guint i = 0; i < all->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (all, i);

      budget->n_bytes += (guint64) night->n_steps
                         * (night->is_table ? BYTES_PER_TABLE_STEP : BYTES_PER_SIGNAL_STEP);
      if (n_tried > commonest && (n_tried >= TRIAL_STEPS || !night->is_table))
        continue;

      g_ptr_array_add (some->nights, somno_night_copy (night));
      for (guint step = 0; step < night->n_steps; step++)
        if (night->labels[step] >= 0)
          {
            guint count = ++counts[somno_night_get_class (night, step, request.shape.n_classes)];

            commonest = MAX (commonest, count);
            n_tried++;
          }
    }

  if (n_tried == commonest)
    return;

  request.training = some;
  request.shape.method->train (&request, file, &(SomnoProgress){ cancellable, watch_trial, &trial },
                               NULL);
  budget->time_s = (isnan (trial.total_s) ? g_timer_elapsed (timer, NULL) : trial.total_s)
                   * count_labels (all) / n_tried;
}

gboolean
somno_budget_estimate (const SomnoRecipe *recipe, const SomnoDataset *dataset, SomnoBudget *budget,
                       GError **error)
{
  SomnoTrainingRequest request = {
    .shape = { recipe->method, recipe->settings, recipe->n_classes },
    .training = dataset,
    .from = recipe->from != NULL ? somno_model_get_file (recipe->from) : NULL,
    .seed = recipe->seed,
    .n_threads = recipe->n_threads,
  };

  *budget = (SomnoBudget){ 0 };
  if (!somno_method_is_architecture (recipe->method))
    estimate_by_trial (request, budget);
  else if (!somno_architecture_measure_cost (&request, &budget->time_s, &budget->n_bytes, error))
    return FALSE;

  budget->n_bytes += BASE_BYTES;
  return TRUE;
}

static char *
format_time (double time_s)
{
  guint seconds = 10 * (guint) CLAMP (ceil (time_s / 10), 1, G_MAXINT / 10);
  guint minutes = (seconds + 30) / 60;
  guint hours = (minutes + 30) / 60;

  if (seconds < 60)
    return g_strdup_printf (ngettext ("%u second", "%u seconds", seconds), seconds);
  if (minutes < 100)
    return g_strdup_printf (ngettext ("%u minute", "%u minutes", minutes), minutes);

  return g_strdup_printf (ngettext ("%u hour", "%u hours", hours), hours);
}

char *
somno_budget_describe (const SomnoBudget *self)
{
  g_autofree char *time = format_time (self->time_s);

  return g_strdup_printf (_ ("About %s and %.0f MB of memory"), time,
                          10 * ceil ((double) self->n_bytes / 10e6));
}

double
somno_budget_get_left_s (const SomnoBudget *self, double elapsed_s, double fraction)
{
  double by_estimate = fmax (self->time_s - elapsed_s, self->time_s * (1 - fraction) / 2);
  double trust = fmin (fraction / PACE_KNOWN, 1);

  return fraction > 0 ? trust * elapsed_s * (1 - fraction) / fraction + (1 - trust) * by_estimate
                      : by_estimate;
}

char *
somno_budget_describe_left (const SomnoBudget *self, double elapsed_s, double fraction)
{
  g_autofree char *time = format_time (somno_budget_get_left_s (self, elapsed_s, fraction));

  return g_strdup_printf (_ ("About %s left"), time);
}
