#include "core/model/context/somno-context-examples.h"

#include <glib/gi18n.h>

#include "core/base/somno-parallel.h"

#define ROUNDS 24
#define LEARNING_RATE 0.014
#define FINE_TUNING_ROUNDS 10
#define FINE_TUNING_LEARNING_RATE 1e-3
#define BATCH_WINDOWS 12
#define WEIGHT_DECAY 0.1

/* The temperature is the best of a geometric series between these. */
#define MIN_TEMPERATURE 0.7
#define MAX_TEMPERATURE 3.0
#define N_TEMPERATURES 60

/* Of the progress. */
#define MEASURING_SHARE 0.1

static SomnoTraining
plan_training (const SomnoTrainingRequest *request, guint member)
{
  gboolean fine = request->from != NULL;
  guint n_rounds = somno_settings_get_number_or (request->shape.settings, "rounds",
                                                 fine ? FINE_TUNING_ROUNDS : ROUNDS);

  return (SomnoTraining){
    .n_rounds = n_rounds,
    .batch_size = BATCH_WINDOWS,
    .learning_rate = somno_settings_get_number_or (
        request->shape.settings, "learning-rate", fine ? FINE_TUNING_LEARNING_RATE : LEARNING_RATE),
    .schedule = SOMNO_SCHEDULE_COSINE,
    /* A few nights are soon learned by heart, so fine-tuning keeps its best round. */
    .patience = fine && request->validation != NULL ? n_rounds : 0,
    .weight_decay = WEIGHT_DECAY,
    .max_norm = 1,
    .seed = request->seed * SOMNO_CONTEXT_MAX_MEMBERS + member,
    .n_threads = 1,
    .user_data = request->user_data,
  };
}

static gboolean
take_over (SomnoContext *self, const SomnoSafetensors *from, GError **error)
{
  for (guint i = 0; i < self->n_members; i++)
    {
      g_autofree char *prefix = somno_context_name_member (i);

      if (somno_network_load_matching (self->members[i], from, prefix) < 0.5)
        {
          g_set_error (error, SOMNO_MODEL_ERROR, SOMNO_MODEL_ERROR_BAD_SETTING,
                       _ ("Fine-tuning cannot change a model's width or add members to it"));
          return FALSE;
        }
    }

  return somno_context_load_levels (self, from, error);
}

static double
temperature_at (guint index)
{
  return MIN_TEMPERATURE * pow (MAX_TEMPERATURE / MIN_TEMPERATURE, index / (N_TEMPERATURES - 1.0));
}

static void
add_losses (const SomnoContext *self, const SomnoNight *night, const SomnoContextLead *lead,
            double *losses)
{
  g_autoptr (SomnoContextView) view = somno_context_view_new (self, lead);
  g_autofree float *scores = somno_context_view_score (view);

  for (guint i = 0; i < N_TEMPERATURES; i++)
    {
      float factor = self->temperature / temperature_at (i);

      for (gsize epoch = 0; epoch < lead->n_epochs; epoch++)
        {
          const float *row = scores + epoch * self->n_classes;
          int klass = somno_night_get_class (night, epoch, self->n_classes);
          double sum = 0;

          if (klass < 0 || !somno_context_lead_has_epoch (lead, epoch))
            continue;

          for (guint other = 0; other < self->n_classes; other++)
            sum += exp ((row[other] - row[klass]) * factor);
          losses[i] += log (sum);
        }
    }
}

/* Chooses the temperature under which the labels of @dataset are likeliest (Guo and others 2017).
 */
static gboolean
calibrate (SomnoContext *self, const SomnoDataset *dataset, GError **error)
{
  double losses[N_TEMPERATURES] = { 0 };
  guint best = 0;

  for (guint i = 0; i < dataset->nights->len; i++)
    {
      const SomnoNight *night = somno_dataset_get_night (dataset, i);
      g_autoptr (GPtrArray) leads =
          somno_context_measure_leads (night, self->is_format_1, NULL, error);

      if (leads == NULL)
        return FALSE;
      if (leads->len > 0)
        add_losses (self, night, leads->pdata[0], losses);
    }

  for (guint i = 1; i < N_TEMPERATURES; i++)
    if (losses[i] < losses[best])
      best = i;
  self->temperature = temperature_at (best);

  return TRUE;
}

/* The members learn side by side, each on one thread, so the threads do not change the result. */
typedef struct
{
  SomnoContext *context;
  const SomnoTrainingRequest *request;
  SomnoExamples varied;
  const SomnoExamples *plain;
  const SomnoProgress *progress;
  guint n_workers;
  GError *errors[SOMNO_CONTEXT_MAX_MEMBERS];
} Team;

/* Only the first worker is on the caller's thread, and may report. */
static void
train_some_members (guint worker, gpointer user_data)
{
  Team *team = user_data;
  double n_members = team->context->n_members;

  for (guint i = worker; i < n_members && team->errors[worker] == NULL; i += team->n_workers)
    {
      SomnoTraining plan = plan_training (team->request, i);
      SomnoProgress part = somno_progress_part (team->progress, i / n_members,
                                                MIN ((i + team->n_workers) / n_members, 1));

      plan.round_func = worker == 0 ? team->request->round_func : NULL;
      part.func = worker == 0 ? part.func : NULL;
      somno_network_train (team->context->members[i], &plan, &team->varied, team->plain, &part,
                           &team->errors[worker]);
    }
}

static gboolean
train_members (SomnoContext *self, const SomnoTrainingRequest *request,
               SomnoContextExamples *training, SomnoContextExamples *validation,
               const SomnoProgress *progress, GError **error)
{
  SomnoExamples plain = { 0 };
  Team team = { self,
                request,
                somno_context_examples_for_training (training),
                validation != NULL ? &plain : NULL,
                progress,
                CLAMP (request->n_threads, 1, self->n_members) };
  gboolean ok = TRUE;

  if (validation != NULL)
    plain = somno_context_examples_for_validation (validation);

  somno_parallel_run (team.n_workers, train_some_members, &team);
  for (guint worker = 0; worker < team.n_workers; worker++)
    if (team.errors[worker] != NULL)
      {
        g_propagate_error (ok ? error : NULL, team.errors[worker]);
        ok = FALSE;
      }

  return ok;
}

gboolean
somno_context_train (const SomnoTrainingRequest *request, SomnoSafetensors *file,
                     const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoContext) self = somno_context_new (&request->shape, request->from, request->seed);
  g_autoptr (SomnoContextExamples) training = NULL;
  g_autoptr (SomnoContextExamples) validation = NULL;
  SomnoProgress first = somno_progress_part (progress, 0, MEASURING_SHARE * 0.8);
  SomnoProgress second = somno_progress_part (progress, MEASURING_SHARE * 0.8, MEASURING_SHARE);
  SomnoProgress rest = somno_progress_part (progress, MEASURING_SHARE, 1);

  training = somno_context_examples_new (request->training, self, &first, error);
  if (training == NULL)
    return FALSE;

  if (request->validation != NULL)
    {
      validation = somno_context_examples_new (request->validation, self, &second, error);
      if (validation == NULL)
        return FALSE;
    }

  self->usual = somno_context_examples_measure_levels (training);
  if ((request->from != NULL && !take_over (self, request->from, error))
      || !train_members (self, request, training, validation, &rest, error)
      || (validation != NULL && !calibrate (self, request->validation, error)))
    return FALSE;

  self->temperature =
      somno_settings_get_number_or (request->shape.settings, "temperature", self->temperature);
  somno_context_save (self, file);

  return TRUE;
}
