#include "core/demo/somno-demo-night.h"

#include "core/base/somno-spans.h"

#define WHOLE_NIGHT_S (5 * 3600)
#define MIN_S_IN_ONE_POSITION (40 * 60)
#define MEAN_S_BETWEEN_AROUSALS 600
#define MEAN_S_BETWEEN_LEG_EPISODES 700

const SomnoDemoSensor somno_demo_sensors[SOMNO_DEMO_N_CHANNELS] = {
  [SOMNO_DEMO_F4] = { "F4-M1", "uV", 200, -500, 500 },
  [SOMNO_DEMO_C4] = { "C4-M1", "uV", 200, -500, 500 },
  [SOMNO_DEMO_O2] = { "O2-M1", "uV", 200, -500, 500 },
  [SOMNO_DEMO_E1] = { "E1-M2", "uV", 200, -800, 800 },
  [SOMNO_DEMO_E2] = { "E2-M2", "uV", 200, -800, 800 },
  [SOMNO_DEMO_CHIN] = { "Chin", "uV", 200, -500, 500 },
  [SOMNO_DEMO_ECG] = { "ECG", "uV", 200, -4000, 4000 },
  [SOMNO_DEMO_LEFT_LEG] = { "Left Leg", "uV", 200, -500, 500 },
  [SOMNO_DEMO_RIGHT_LEG] = { "Right Leg", "uV", 200, -500, 500 },
  [SOMNO_DEMO_SNORE] = { "Snore", "uV", 200, -1000, 1000 },
  [SOMNO_DEMO_THERMAL] = { "Thermistor", "uV", 25, -2000, 2000 },
  [SOMNO_DEMO_PRESSURE] = { "Nasal Pressure", "cmH2O", 100, -4, 4 },
  [SOMNO_DEMO_THORAX] = { "Thorax", "uV", 25, -2000, 2000 },
  [SOMNO_DEMO_ABDOMEN] = { "Abdomen", "uV", 25, -2000, 2000 },
  /* This range makes a step of the file 0.01%, so that whole percentages are stored exactly. */
  [SOMNO_DEMO_SPO2] = { "SpO2", "%", 1, 0, 655.35 },
  [SOMNO_DEMO_POSITION] = { "Position", "deg", 1, -180, 180 },
};

SomnoStage
somno_demo_night_get_stage (const SomnoDemoNight *self, double time_s)
{
  gint64 last = self->truth->epochs->len - 1;
  gint64 epoch = (gint64) floor (time_s / SOMNO_EPOCH_S);

  return somno_scoring_get_stage (self->truth, CLAMP (epoch, 0, last));
}

gboolean
somno_demo_night_is_asleep (const SomnoDemoNight *self, double from_s, double to_s)
{
  for (gint64 epoch = (gint64) floor (from_s / SOMNO_EPOCH_S); epoch * SOMNO_EPOCH_S < to_s;
       epoch++)
    if (!somno_stage_is_sleep (somno_scoring_get_stage (self->truth, epoch)))
      return FALSE;

  return TRUE;
}

double
somno_demo_night_get_patience (const SomnoDemoNight *self)
{
  return fmin ((double) self->n_seconds / WHOLE_NIGHT_S, 1);
}

void
somno_demo_night_swell_heart_rate (SomnoDemoNight *self, double onset_s, double duration_s,
                                   double bpm)
{
  for (guint t = (guint) ceil (onset_s); t < onset_s + duration_s && t < self->n_seconds; t++)
    self->heart_bpm[t] += bpm * pow (sin (G_PI * pow ((t - onset_s) / duration_s, 0.7)), 2);
}

void
somno_demo_night_add_event (SomnoDemoNight *self, SomnoEventType type, SomnoDemoChannel channel,
                            double onset_s, double duration_s)
{
  SomnoEvent event = somno_event_make (type, somno_demo_span (onset_s, duration_s));

  event.channel = (char *) somno_demo_sensors[channel].label;
  somno_scoring_add_event (self->truth, &event);
}

void
somno_demo_night_add_arousal (SomnoDemoNight *self, double onset_s, double duration_s)
{
  somno_demo_night_add_event (self, SOMNO_EVENT_AROUSAL, SOMNO_DEMO_C4, onset_s, duration_s);
  somno_spans_add (self->arousals, somno_demo_span (onset_s, duration_s));
  somno_demo_night_swell_heart_rate (self, onset_s, duration_s + 10, 9);
}

static void
add_jerk (SomnoDemoNight *self, SomnoDemoChannel leg, double onset_s, double duration_s)
{
  SomnoDemoJerk jerk = { onset_s, duration_s, leg };

  g_array_append_val (self->jerks, jerk);
  somno_demo_night_add_event (self, SOMNO_EVENT_LEG_MOVEMENT, leg, onset_s, duration_s);
}

static void
plan_lights (SomnoDemoNight *self)
{
  guint n_epochs = self->truth->epochs->len;
  guint first = 0;
  guint after = n_epochs;
  SomnoEvent off, on;

  while (first < n_epochs && somno_scoring_get_stage (self->truth, first) == SOMNO_STAGE_W)
    first++;
  while (after > first && somno_scoring_get_stage (self->truth, after - 1) == SOMNO_STAGE_W)
    after--;

  first /= 6;
  after = n_epochs - (n_epochs - after) / 4;
  off = somno_event_make (SOMNO_EVENT_LIGHTS_OFF, somno_demo_span (first * SOMNO_EPOCH_S, 0));
  on = somno_event_make (SOMNO_EVENT_LIGHTS_ON, somno_demo_span (after * SOMNO_EPOCH_S, 0));
  somno_scoring_add_event (self->truth, &off);
  somno_scoring_add_event (self->truth, &on);
}

static void
lie (SomnoDemoNight *self, guint turn, guint from_s, guint to_s, GRand *rand)
{
  static const struct
  {
    SomnoPosition position;
    double angle_deg;
  } turns[] = {
    { SOMNO_POSITION_SUPINE, 0 }, { SOMNO_POSITION_LEFT, -90 }, { SOMNO_POSITION_SUPINE, 0 },
    { SOMNO_POSITION_RIGHT, 90 }, { SOMNO_POSITION_LEFT, -90 }, { SOMNO_POSITION_SUPINE, 0 },
    { SOMNO_POSITION_RIGHT, 90 },
  };
  guint index = turn % G_N_ELEMENTS (turns);
  double angle_deg = turns[index].angle_deg + g_rand_double_range (rand, -14, 14);
  SomnoEvent event =
      somno_event_make (SOMNO_EVENT_POSITION, somno_demo_span (from_s, to_s - from_s));

  event.channel = (char *) somno_demo_sensors[SOMNO_DEMO_POSITION].label;
  event.text = (char *) somno_position_to_string (turns[index].position);
  somno_scoring_add_event (self->truth, &event);

  for (guint t = from_s; t < to_s; t++)
    self->angle_deg[t] = (float) angle_deg;
}

/* Every awakening starts with an arousal, and some with turning over. */
static void
plan_wake (SomnoDemoNight *self, GRand *rand)
{
  guint n_turns = 0;
  guint turned_s = 0;

  for (guint t = SOMNO_EPOCH_S; t < self->n_seconds; t += SOMNO_EPOCH_S)
    {
      gboolean wakes = somno_demo_night_is_asleep (self, t - 1, t);
      double onset_s = t + g_rand_double_range (rand, 5, 14);
      double duration_s = g_rand_double_range (rand, 4, 8);

      if (somno_demo_night_get_stage (self, t) != SOMNO_STAGE_W)
        continue;

      if (wakes)
        somno_demo_night_add_arousal (self, t - g_rand_double_range (rand, 2, 6), 14);

      if (wakes && t - turned_s > MIN_S_IN_ONE_POSITION)
        {
          lie (self, n_turns++, turned_s, (guint) onset_s + 2, rand);
          turned_s = (guint) onset_s + 2;
        }
      else if (g_rand_double (rand) > 0.1)
        continue;

      somno_spans_add (self->stirs, somno_demo_span (onset_s, duration_s));
      somno_demo_night_swell_heart_rate (self, onset_s, 25, 12);
      add_jerk (self, SOMNO_DEMO_LEFT_LEG, onset_s + 0.5, duration_s - 1);
      add_jerk (self, SOMNO_DEMO_RIGHT_LEG, onset_s + 1, duration_s - 2);
    }

  lie (self, n_turns, turned_s, self->n_seconds, rand);
}

static void
plan_resting_heart_rate (SomnoDemoNight *self, GRand *rand)
{
  static const double stage_bpm[SOMNO_N_STAGES] = { 70, 63, 59, 57, 65 };
  static const double stage_unrest[SOMNO_N_STAGES] = { 1.5, 1.0, 0.7, 0.35, 1.6 };
  double level = stage_bpm[SOMNO_STAGE_W];
  double wander = 0;

  for (guint t = 0; t < self->n_seconds; t++)
    {
      SomnoStage stage = somno_demo_night_get_stage (self, t);

      level += (stage_bpm[stage] - level) / 40;
      wander = 0.93 * wander + stage_unrest[stage] * g_rand_double_range (rand, -1, 1);
      self->heart_bpm[t] = (float) (level + wander);
    }
}

static gboolean
is_undisturbed (const SomnoDemoNight *self, double time_s, double margin_s)
{
  SomnoSpan around = somno_demo_span (time_s - margin_s, 2 * margin_s);

  return somno_demo_night_is_asleep (self, time_s - margin_s, time_s + margin_s)
         && somno_spans_overlap (self->dips, around) == 0
         && somno_spans_overlap (self->arousals, around) == 0;
}

/* Returns: the time at which the series is over */
static double
plan_leg_series (SomnoDemoNight *self, double time_s, guint n_movements, GRand *rand)
{
  double period_s = g_rand_double_range (rand, 22, 34);
  SomnoDemoChannel leg = g_rand_boolean (rand) ? SOMNO_DEMO_LEFT_LEG : SOMNO_DEMO_RIGHT_LEG;
  SomnoDemoChannel other = leg == SOMNO_DEMO_LEFT_LEG ? SOMNO_DEMO_RIGHT_LEG : SOMNO_DEMO_LEFT_LEG;

  for (guint i = 0; i < n_movements && is_undisturbed (self, time_s, 12); i++)
    {
      add_jerk (self, leg, time_s, g_rand_double_range (rand, 1.2, 3.5));
      if (g_rand_double (rand) < 0.35)
        add_jerk (self, other, time_s + g_rand_double_range (rand, 0.1, 0.8),
                  g_rand_double_range (rand, 1, 2.5));

      somno_demo_night_swell_heart_rate (self, time_s, 10, 4);
      if (g_rand_double (rand) < 0.1)
        somno_demo_night_add_arousal (self, time_s + 0.4, g_rand_double_range (rand, 4, 6));

      time_s += period_s * g_rand_double_range (rand, 0.88, 1.15);
    }

  return time_s;
}

static void
plan_legs_and_arousals (SomnoDemoNight *self, GRand *rand)
{
  double patience = somno_demo_night_get_patience (self);
  guint n_episodes = 0;

  for (double t = 0; t < self->n_seconds;)
    {
      gboolean periodic = n_episodes % 4 == 0;

      t += 20 + 2 * MEAN_S_BETWEEN_LEG_EPISODES * patience * g_rand_double (rand);
      while (t < self->n_seconds
             && (!is_undisturbed (self, t, 20)
                 || (periodic && somno_demo_night_get_stage (self, t) == SOMNO_STAGE_R)))
        t += 7;

      t = plan_leg_series (
          self, t, periodic ? 5 + lround (patience * g_rand_int_range (rand, 6, 26)) : 1, rand);
      n_episodes++;
    }

  for (double t = 0; t < self->n_seconds;)
    {
      t += 60 + 2 * MEAN_S_BETWEEN_AROUSALS * patience * g_rand_double (rand);
      if (is_undisturbed (self, t, 30))
        somno_demo_night_add_arousal (self, t, g_rand_double_range (rand, 4, 11));
    }
}

static int
compare_jerks (const void *a, const void *b)
{
  double later_s = ((const SomnoDemoJerk *) a)->onset_s - ((const SomnoDemoJerk *) b)->onset_s;

  return (later_s > 0) - (later_s < 0);
}

SomnoDemoNight *
somno_demo_night_new (const SomnoDemoType *type, guint32 seed, guint n_epochs, double extra_runs)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  SomnoDemoNight *self = g_new0 (SomnoDemoNight, 1);

  self->type = type;
  self->extra_runs = extra_runs;
  self->truth = somno_scoring_new (SOMNO_AUTHOR_IMPORT, "Synthetic truth");
  self->truth->hypopnea_rule = SOMNO_HYPOPNEA_RULE_1A;
  self->truth->scored_families = SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN
                                 | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS | SOMNO_FAMILY_POSITION
                                 | SOMNO_FAMILY_MARKS;
  self->n_seconds = n_epochs * SOMNO_EPOCH_S;
  self->breaths = g_array_new (FALSE, FALSE, sizeof (SomnoDemoBreath));
  self->jerks = g_array_new (FALSE, FALSE, sizeof (SomnoDemoJerk));
  self->arousals = somno_spans_new ();
  self->dips = somno_spans_new ();
  self->stirs = somno_spans_new ();
  self->spo2_pct = g_new (float, self->n_seconds);
  self->heart_bpm = g_new (float, self->n_seconds);
  self->angle_deg = g_new (float, self->n_seconds);
  for (guint i = 0; i < SOMNO_DEMO_N_DEVICE_CHANNELS; i++)
    self->device[i] = g_new0 (float, self->n_seconds);

  if (!somno_demo_plan_trials (self, n_epochs))
    {
      somno_demo_plan_stages (self->truth, n_epochs, rand);
      plan_lights (self);
    }
  somno_demo_plan_pressures (self);
  plan_resting_heart_rate (self, rand);
  plan_wake (self, rand);
  somno_demo_plan_breathing (self, rand);
  plan_legs_and_arousals (self, rand);
  g_array_sort (self->jerks, compare_jerks);

  return self;
}

void
somno_demo_night_free (SomnoDemoNight *self)
{
  g_clear_pointer (&self->truth, somno_scoring_free);
  g_array_unref (self->breaths);
  g_array_unref (self->jerks);
  g_array_unref (self->arousals);
  g_array_unref (self->dips);
  g_array_unref (self->stirs);
  g_free (self->spo2_pct);
  g_free (self->heart_bpm);
  g_free (self->angle_deg);
  for (guint i = 0; i < SOMNO_DEMO_N_DEVICE_CHANNELS; i++)
    g_free (self->device[i]);
  g_free (self);
}
