/* The demo patient's breathing, breath by breath, and the oxygen that follows from it. The patient
 * has moderate obstructive apnea, worse on the back and in R. */

#include "core/base/somno-spans.h"
#include "core/demo/somno-demo-night.h"

#define MEAN_S_BETWEEN_RUNS 230
#define SIGH_SHARE 0.004 /* of the breaths */
#define RECOVERY_S 25
#define MIN_DESATURATION_PCT 3

typedef enum
{
  OBSTRUCTIVE,
  CENTRAL,
  MIXED,
  HYPOPNEA,
  AROUSAL_HYPOPNEA, /* with too little desaturation to count without its arousal */
  RERA,
  HARMLESS, /* as shallow as a hypopnea, with no consequence */
} Kind;

/* Dealt in this order, so that even a short night has each kind. */
static const Kind deck[] = {
  OBSTRUCTIVE, HYPOPNEA,         CENTRAL,  MIXED,       RERA,        HYPOPNEA,         OBSTRUCTIVE,
  OBSTRUCTIVE, AROUSAL_HYPOPNEA, HARMLESS, HYPOPNEA,    OBSTRUCTIVE, OBSTRUCTIVE,      OBSTRUCTIVE,
  HYPOPNEA,    HYPOPNEA,         RERA,     OBSTRUCTIVE, HYPOPNEA,    AROUSAL_HYPOPNEA,
};

typedef struct
{
  SomnoDemoNight *night;
  GRand *rand;
  double time_s;
  double depth; /* the slow waxing and waning of quiet breathing, about 0 */
  guint n_dealt;
} Planner;

static double
between (Planner *self, double low, double high)
{
  return g_rand_double_range (self->rand, low, high);
}

static gboolean
is_supine (const Planner *self)
{
  return fabs (self->night->angle_deg[MIN ((guint) self->time_s, self->night->n_seconds - 1)]) < 45;
}

static SomnoDemoBreath
quiet_breath (Planner *self)
{
  static const struct
  {
    double period_s, size, irregularity, snore;
  } stages[SOMNO_N_STAGES] = {
    { 3.8, 1.08, 0.26, 0 },   { 4.1, 1, 0.17, 0 },    { 4.2, 1, 0.14, 0.45 },
    { 4.1, 0.98, 0.09, 0.7 }, { 3.7, 0.94, 0.22, 0 },
  };
  SomnoStage stage = somno_demo_night_get_stage (self->night, self->time_s);
  double irregularity = stages[stage].irregularity;
  SomnoDemoBreath breath = { .onset_s = self->time_s };

  self->depth = 0.9 * self->depth + between (self, -0.04, 0.04);
  breath.duration_s = stages[stage].period_s * (1 + between (self, -irregularity, irregularity));
  breath.flow =
      stages[stage].size * (1 + self->depth + between (self, -irregularity, irregularity));
  if (between (self, 0, 1) < SIGH_SHARE)
    {
      breath.flow *= between (self, 1.5, 2);
      breath.duration_s *= between (self, 1.2, 1.5);
    }
  breath.effort = breath.flow * between (self, 0.96, 1.04);
  breath.snore = is_supine (self) ? stages[stage].snore * between (self, 0.5, 1) : 0;
  return breath;
}

static void
breathe (Planner *self, SomnoDemoBreath breath)
{
  g_array_append_val (self->night->breaths, breath);
  self->time_s += breath.duration_s;
}

/* @progress runs from 0 to 1 over the event; @flow is what a partly closed airway lets through. */
static void
breathe_in_event (Planner *self, Kind kind, double progress, double flow)
{
  SomnoDemoBreath breath = quiet_breath (self);

  breath.snore = 0;
  if (kind == CENTRAL || (kind == MIXED && progress < 0.5))
    {
      breath.flow = 0;
      breath.effort = 0;
    }
  else if (kind == OBSTRUCTIVE || kind == MIXED)
    {
      breath.flow = between (self, 0, 0.02);
      breath.effort = (0.45 + 0.65 * progress) * between (self, 0.92, 1.08);
      breath.paradox = 1;
    }
  else
    {
      breath.flow = flow * (1.06 - 0.12 * progress) * between (self, 0.92, 1.08);
      breath.effort = kind == RERA ? 0.95 + 0.4 * progress : 0.6 + 0.3 * progress;
      breath.paradox = kind == RERA ? 0.1 : 0.25;
      breath.flattened = kind != HARMLESS;
      breath.snore = kind == HARMLESS ? 0 : 0.35 + 0.55 * progress;
    }

  breathe (self, breath);
}

static void
recover (Planner *self, double overshoot, gboolean snorts)
{
  static const double shares[] = { 1, 0.8, 0.35 };

  for (guint i = 0; i < G_N_ELEMENTS (shares); i++)
    {
      SomnoDemoBreath breath = quiet_breath (self);

      breath.duration_s *= 0.86;
      breath.flow = breath.effort = 1 + overshoot * shares[i] * between (self, 0.85, 1.15);
      breath.snore = snorts && i == 0 ? 1 : 0;
      breathe (self, breath);
    }
}

/* The finger sees the fall a circulation time late; it is slow, and the recovery quick. */
static void
desaturate (Planner *self, double onset_s, double end_s, double fall_pct)
{
  SomnoDemoNight *night = self->night;
  double lag_s = between (self, 13, 18);
  guint start = (guint) (onset_s + lag_s);
  guint nadir = (guint) (end_s + lag_s);
  guint end = nadir + 9;
  double peak_pct;
  SomnoEvent event;

  if (end >= night->n_seconds)
    return;

  peak_pct = night->spo2_pct[start];
  for (guint t = start; t < end; t++)
    {
      double share = t <= nadir ? pow ((double) (t - start) / (nadir - start), 1.2)
                                : pow (cos (G_PI_2 * (t - nadir) / (end - nadir)), 2);

      night->spo2_pct[t] = (float) round (peak_pct - fall_pct * share);
    }

  if (fall_pct < MIN_DESATURATION_PCT)
    return;

  event = somno_event_make (SOMNO_EVENT_DESATURATION, somno_demo_span (start, nadir + 1 - start));
  event.channel = (char *) somno_demo_sensors[SOMNO_DEMO_SPO2].label;
  event.value = fall_pct;
  event.baseline = peak_pct;
  somno_scoring_add_event (night->truth, &event);
}

static double
choose_fall_pct (Planner *self, Kind kind, double duration_s, gboolean in_rem)
{
  if (kind == HYPOPNEA)
    return g_rand_int_range (self->rand, 3, in_rem ? 8 : 6);
  if (kind > HYPOPNEA)
    return 1;

  return round (1.5 + duration_s * between (self, 0.13, 0.19) * (in_rem ? 1.3 : 1));
}

static void
add_consequences (Planner *self, Kind kind, double onset_s)
{
  static const SomnoEventType types[] = {
    SOMNO_EVENT_OBSTRUCTIVE_APNEA, SOMNO_EVENT_CENTRAL_APNEA, SOMNO_EVENT_MIXED_APNEA,
    SOMNO_EVENT_HYPOPNEA,          SOMNO_EVENT_HYPOPNEA,      SOMNO_EVENT_RERA,
  };
  static const double arousal_chance[] = { 0.7, 0.2, 0.7, 0.4, 1, 1 };
  SomnoDemoNight *night = self->night;
  double end_s = self->time_s;
  double duration_s = end_s - onset_s;
  gboolean in_rem = somno_demo_night_get_stage (night, onset_s) == SOMNO_STAGE_R;

  somno_demo_night_add_event (night, types[kind],
                              kind <= MIXED ? SOMNO_DEMO_THERMAL : SOMNO_DEMO_PRESSURE, onset_s,
                              duration_s);
  desaturate (self, onset_s, end_s, choose_fall_pct (self, kind, duration_s, in_rem));
  somno_demo_night_swell_heart_rate (night, onset_s, duration_s + 8, kind <= MIXED ? -6 : -3);
  somno_demo_night_swell_heart_rate (night, end_s - 2, 20, kind <= MIXED ? 12 : 6);

  if (g_rand_double (self->rand) >= arousal_chance[kind])
    return;

  somno_demo_night_add_arousal (night, end_s - between (self, 0, 1), between (self, 4.5, 10));
  if (kind == OBSTRUCTIVE && g_rand_double (self->rand) < 0.2)
    {
      SomnoDemoJerk jerk = { end_s - 0.8, between (self, 1.5, 3), SOMNO_DEMO_RIGHT_LEG };

      g_array_append_val (night->jerks, jerk);
    }
}

static double
choose_duration_s (Planner *self, Kind kind)
{
  gboolean in_rem = somno_demo_night_get_stage (self->night, self->time_s) == SOMNO_STAGE_R;

  if (kind == CENTRAL)
    return between (self, 12, 20);
  if (kind == MIXED)
    return between (self, 22, 34);
  if (kind == OBSTRUCTIVE && in_rem)
    return 16 + 54 * pow (g_rand_double (self->rand), 2.5);

  return between (self, 14, kind == HARMLESS ? 18 : 30);
}

/* Returns: %FALSE, with nothing added, when the patient would wake before it is over */
static gboolean
add_next_event (Planner *self)
{
  Kind kind = deck[self->n_dealt % G_N_ELEMENTS (deck)];
  double onset_s = self->time_s;
  double duration_s = choose_duration_s (self, kind);
  double flow = kind == RERA ? between (self, 0.86, 0.92) : between (self, 0.35, 0.56);

  if (!somno_demo_night_is_asleep (self->night, onset_s - 15,
                                   onset_s + duration_s + 2 * RECOVERY_S))
    return FALSE;

  while (self->time_s < onset_s + duration_s)
    breathe_in_event (self, kind, (self->time_s - onset_s) / duration_s, flow);

  somno_spans_add (self->night->dips, somno_demo_span (onset_s, self->time_s - onset_s));
  if (kind != HARMLESS)
    add_consequences (self, kind, onset_s);
  recover (self,
           kind == HARMLESS ? 0.1
           : kind <= MIXED  ? between (self, 0.4, 1)
                            : between (self, 0.2, 0.6),
           kind == OBSTRUCTIVE);

  self->n_dealt++;
  return TRUE;
}

static double
get_propensity (const Planner *self)
{
  static const double by_stage[SOMNO_N_STAGES] = { 0, 1.2, 0.7, 0.04, 1.7 };

  return by_stage[somno_demo_night_get_stage (self->night, self->time_s)]
         * (is_supine (self) ? 1 : 0.3) * somno_demo_night_get_collapse (self->night, self->time_s);
}

/* Events come in runs; apneas may follow each other with only the gasps between them. */
static void
add_run (Planner *self)
{
  double patience = somno_demo_night_get_patience (self->night);
  long n_events = 2 + lround (patience * get_propensity (self) * between (self, 0, 12));

  for (long i = 0; i < n_events && add_next_event (self); i++)
    {
      Kind last = deck[(self->n_dealt - 1) % G_N_ELEMENTS (deck)];
      Kind next = deck[self->n_dealt % G_N_ELEMENTS (deck)];
      int n_quiet = last <= MIXED && next <= MIXED ? g_rand_int_range (self->rand, 0, 4)
                                                   : g_rand_int_range (self->rand, 5, 10);

      for (int j = 0; j < n_quiet; j++)
        breathe (self, quiet_breath (self));
    }
}

static void
plan_resting_spo2 (Planner *self)
{
  static const double stage_pct[SOMNO_N_STAGES] = { 97, 96.4, 96, 95.8, 95.7 };
  double level = stage_pct[SOMNO_STAGE_W];
  double wander = 0;

  for (guint t = 0; t < self->night->n_seconds; t++)
    {
      level += (stage_pct[somno_demo_night_get_stage (self->night, t)] - level) / 90;
      wander = 0.99 * wander + between (self, -0.06, 0.06);
      self->night->spo2_pct[t] = (float) round (level + wander);
    }
}

void
somno_demo_plan_breathing (SomnoDemoNight *night, GRand *rand)
{
  Planner planner = { .night = night, .rand = rand };
  double patience = fmax (somno_demo_night_get_patience (night), 0.1) / (1 + night->extra_runs);

  plan_resting_spo2 (&planner);
  while (planner.time_s < night->n_seconds)
    {
      SomnoDemoBreath breath = quiet_breath (&planner);

      breathe (&planner, breath);
      if (g_rand_double (rand) * MEAN_S_BETWEEN_RUNS * patience
          < get_propensity (&planner) * breath.duration_s)
        add_run (&planner);
    }
}
