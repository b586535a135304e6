#include "core/demo/somno-demo-types.h"

#include "core/scoring/somno-treatment.h"

#define BIT(channel) (1u << SOMNO_DEMO_##channel)
#define HEAD_AND_LEGS                                                                              \
  (BIT (F4) | BIT (C4) | BIT (O2) | BIT (E1) | BIT (E2) | BIT (CHIN) | BIT (LEFT_LEG)              \
   | BIT (RIGHT_LEG))
#define BODY                                                                                       \
  (BIT (LEFT_LEG) | BIT (RIGHT_LEG) | BIT (SNORE) | BIT (THERMAL) | BIT (PRESSURE) | BIT (THORAX)  \
   | BIT (ABDOMEN) | BIT (SPO2) | BIT (POSITION))

#define EVENING (22 * SOMNO_HOUR + 45 * SOMNO_MINUTE)
#define MORNING (8 * SOMNO_HOUR + 55 * SOMNO_MINUTE)

#define EPOCHS_BEFORE_TRIALS 10
#define MOST_EPOCHS_APART 240
#define LEAST_EPOCHS_APART 90

/* At this the patient's airway stays open. */
#define ENOUGH_CMH2O 11.5
#define DESATURATION_WITHIN (30 * SOMNO_SECOND)

/* clang-format off */
static const SomnoDemoType types[] = {
  { "psg", "Synthetic demo night", 0, EVENING, 8, 0, 1 },
  { "split", "Synthetic demo split night", 14, EVENING, 8, 0, 4,
    .steps = { { 0.35, "5" }, { 0.43, "7" }, { 0.52, "9" }, { 0.63, "11" } } },
  { "titration", "Synthetic demo titration", 7, EVENING, 8, 0, 2,
    .steps = { { 0, "5" }, { 0.14, "7" }, { 0.27, "9" }, { 0.42, "11" }, { 0.8, "14/10" } } },
  { "hsat", "Synthetic demo home test", -14, EVENING, 8, HEAD_AND_LEGS, 1 },
  { "mslt", "Synthetic demo MSLT", 1, MORNING, 8.75, BODY, 0,
    .trials = { { 6, 6, 4, 20 }, { 10, 8, 22 }, { 8, 4, 10, 16 }, { 40 }, { 12, 10, 20 } } },
  { "mwt", "Synthetic demo MWT", 21, MORNING, 7, BODY, 0,
    .trials = { { 80 }, { 52, 3 }, { 37, 3 }, { 80 } } },
};
/* clang-format on */

const SomnoDemoType *
somno_demo_type_find (const SomnoStudyType *type)
{
  for (guint i = 0; type != NULL && i < G_N_ELEMENTS (types); i++)
    if (g_str_equal (types[i].name, type->name))
      return &types[i];

  return &types[0];
}

static void
add_mark (SomnoDemoNight *night, SomnoEventType type, guint epoch, const char *text)
{
  SomnoEvent mark = somno_event_make (type, somno_demo_span (epoch * SOMNO_EPOCH_S, 0));

  mark.text = (char *) text;
  somno_scoring_add_event (night->truth, &mark);
}

/* A short recording has its trials closer together, and then fewer of them. */
gboolean
somno_demo_plan_trials (SomnoDemoNight *night, guint n_epochs)
{
  static const SomnoStage stages[] = { SOMNO_STAGE_W, SOMNO_STAGE_N1, SOMNO_STAGE_N2,
                                       SOMNO_STAGE_R };
  const SomnoDemoTrial *trials = night->type->trials;
  guint n_trials = 0;
  guint apart;

  while (trials[n_trials].wake > 0)
    n_trials++;
  if (n_trials < 2)
    return FALSE;

  apart = (MAX (n_epochs, LEAST_EPOCHS_APART) - LEAST_EPOCHS_APART) / (n_trials - 1);
  apart = CLAMP (apart, LEAST_EPOCHS_APART, MOST_EPOCHS_APART);
  for (guint epoch = 0; epoch < n_epochs; epoch++)
    somno_scoring_set_stage (night->truth, epoch, SOMNO_STAGE_W);

  for (guint i = 0; i < n_trials && EPOCHS_BEFORE_TRIALS + i * apart < n_epochs; i++)
    {
      const guint lengths[] = { trials[i].wake, trials[i].n1, trials[i].n2, trials[i].rem };
      guint epoch = EPOCHS_BEFORE_TRIALS + i * apart;

      add_mark (night, SOMNO_EVENT_LIGHTS_OFF, epoch, NULL);
      for (guint bout = 0; bout < G_N_ELEMENTS (stages); bout++)
        for (guint j = 0; j < lengths[bout] && epoch < n_epochs; j++)
          somno_scoring_set_stage (night->truth, epoch++, stages[bout]);
      add_mark (night, SOMNO_EVENT_LIGHTS_ON, epoch, NULL);
    }

  return TRUE;
}

void
somno_demo_plan_pressures (SomnoDemoNight *night)
{
  for (const SomnoDemoStep *step = night->type->steps; step->pressure != NULL; step++)
    {
      guint epoch = (guint) (step->from_share * night->truth->epochs->len);
      SomnoTreatmentSetting setting = { 0 };

      if (step == night->type->steps && epoch > 0)
        add_mark (night, SOMNO_EVENT_TREATMENT_START, epoch, NULL);
      add_mark (night, SOMNO_EVENT_PRESSURE, epoch, step->pressure);
      somno_treatment_parse_pressure (step->pressure, &setting);
      night->truth->scored_families |= SOMNO_FAMILY_TREATMENT;
      for (guint t = epoch * SOMNO_EPOCH_S; t < night->n_seconds; t++)
        {
          night->device[SOMNO_DEMO_EPAP][t] = (float) setting.pressure_cmh2o;
          night->device[SOMNO_DEMO_IPAP][t] =
              (float) (setting.ipap_cmh2o ?: setting.pressure_cmh2o);
          night->device[SOMNO_DEMO_LEAK][t] =
              (float) (0.9 * setting.pressure_cmh2o + 3 * pow (sin (t / 700.0), 4));
        }
    }
}

double
somno_demo_night_get_collapse (const SomnoDemoNight *night, double time_s)
{
  guint t = MIN ((guint) time_s, night->n_seconds - 1);
  double pressure = (night->device[SOMNO_DEMO_EPAP][t] + night->device[SOMNO_DEMO_IPAP][t]) / 2;

  return night->type->collapse * fmax (1 - pressure / ENOUGH_CMH2O, 0.03);
}

static gboolean
desaturates (const SomnoScoring *truth, guint index)
{
  SomnoTime latest = somno_scoring_get_event (truth, index)->span.end + DESATURATION_WITHIN;

  for (guint i = index; i < truth->events->len; i++)
    if (somno_scoring_get_event (truth, i)->type == SOMNO_EVENT_DESATURATION)
      return somno_scoring_get_event (truth, i)->span.start < latest;

  return FALSE;
}

void
somno_demo_limit_truth (SomnoDemoNight *night)
{
  const SomnoStudyType *type = somno_study_type_find (night->type->name);
  SomnoScoring *truth = night->truth;
  SomnoEventFamily unseen = type->left_out;

  if (night->type->left_out & BIT (LEFT_LEG))
    unseen |= SOMNO_FAMILY_LEGS;
  if (night->type->left_out & BIT (POSITION))
    unseen |= SOMNO_FAMILY_POSITION;

  truth->scored_families &= ~unseen;
  for (guint i = truth->events->len; i-- > 0;)
    {
      const SomnoEvent *event = somno_scoring_get_event (truth, i);
      gboolean needs_eeg = somno_event_type_has (event->type, SOMNO_TRAIT_NEEDS_STAGES)
                           || (event->type == SOMNO_EVENT_HYPOPNEA && !desaturates (truth, i));

      if ((unseen & somno_event_type_get_family (event->type)) || (needs_eeg && !type->uses_stages))
        somno_scoring_remove_event (truth, event->id);
    }

  for (guint epoch = 0; !type->uses_stages && epoch < truth->epochs->len; epoch++)
    *somno_scoring_get_epoch (truth, epoch) = SOMNO_EPOCH_UNSCORED;
}
