#include "core/scoring/somno-protocol.h"

#include "core/scoring/somno-treatment.h"
#include "core/scoring/somno-trials.h"

#include <glib/gi18n.h>

#define ADULT_AGE_YEARS 18
#define CHOICE_AGE_YEARS 13

/* A first pressure sooner than this after lights off is a titration that was marked late. */
#define LEAST_DIAGNOSTIC_PART (30 * SOMNO_MINUTE)

static const SomnoTrialRules mslt = {
  .least_trials = 4, .limit_min = 20, .nap_min = 15, .wants_night = TRUE, .limit_is_short = TRUE
};
static const SomnoTrialRules mwt = { .least_trials = 4, .limit_min = 40 };

static const SomnoPeriodNames period_names[SOMNO_N_PERIOD_KINDS] = {
  [SOMNO_PERIOD_NIGHT] = { .title = N_ ("Whole night") },
  [SOMNO_PERIOD_DIAGNOSTIC] = { "diagnostic", N_ ("Diagnostic part"),
                                .qualifier = N_ ("before treatment"),
                                .short_qualifier = N_ ("untreated") },
  [SOMNO_PERIOD_TREATMENT] = { "treatment", N_ ("Treatment part"), .lead_in = N_ ("On treatment"),
                               .chart_label = N_ ("Treatment") },
};

static const struct
{
  const char *name;
  double desaturation_pct;
  gboolean accepts_arousal;
  const char *description;
} hypopnea_rules[] = {
  [SOMNO_HYPOPNEA_RULE_UNKNOWN] = { NULL, 3, TRUE,
                                    N_ ("The scoring does not name one hypopnea rule.") },
  [SOMNO_HYPOPNEA_RULE_1A] = { "1A", 3, TRUE,
                               /* xgettext:no-c-format */
                               N_ ("Hypopneas by AASM rule 1A: a 3% desaturation or an arousal.") },
  [SOMNO_HYPOPNEA_RULE_FLOW_ONLY] = { "flow-only", 0, TRUE,
                                      N_ ("Flow-only index: without SpO2 or EEG, hypopneas are reductions of the PAP flow by half for 10 s, as a device counts them. This is not an AASM index.") },
  [SOMNO_HYPOPNEA_RULE_1B] = { "1B", 4, FALSE,
                               /* xgettext:no-c-format */
                               N_ ("Hypopneas by AASM rule 1B: a 4% desaturation.") },
};

static const SomnoEvent *
find_mark (const SomnoScoring *scoring, SomnoEventType type, gboolean last)
{
  const SomnoEvent *found = NULL;

  for (guint i = 0; scoring != NULL && i < scoring->events->len && (last || found == NULL); i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->type == type && somno_event_counts (event))
        found = event;
    }

  return found;
}

static SomnoSpan
find_night (SomnoRecording *recording, const SomnoScoring *scoring, gboolean staged)
{
  const SomnoEvent *off = find_mark (scoring, SOMNO_EVENT_LIGHTS_OFF, FALSE);
  const SomnoEvent *on = find_mark (scoring, SOMNO_EVENT_LIGHTS_ON, TRUE);
  SomnoSpan span = { 0, 0 };

  if (recording != NULL && !staged)
    span.end = somno_recording_get_duration (recording);
  else if (scoring != NULL && scoring->epochs->len > 0)
    span = (SomnoSpan){ scoring->origin, scoring->origin + scoring->epochs->len * SOMNO_EPOCH };

  if (off != NULL)
    span.start = off->span.start;

  /* Lights that go on before they go off are from before the night. */
  if (on != NULL && on->span.start > span.start)
    span.end = on->span.start;

  span.end = MAX (span.start, span.end);
  return span;
}

static void
add_period (SomnoProtocol *self, SomnoPeriodKind kind, SomnoSpan span)
{
  g_return_if_fail (self->n_periods < SOMNO_MAX_PERIODS);

  self->periods[self->n_periods++] = (SomnoPeriod){ kind, span };
}

/* When the first pressure of the night was given; its end if none was. */
static SomnoTime
find_first_pressure (const SomnoProtocol *protocol, const SomnoScoring *scoring)
{
  SomnoSpan night = somno_protocol_get_night (protocol);
  g_autoptr (GArray) steps = somno_treatment_find_steps (scoring, night);

  for (guint i = 0; i < steps->len; i++)
    if (g_array_index (steps, SomnoTreatmentStep, i).setting.pressure_cmh2o > 0)
      return g_array_index (steps, SomnoTreatmentStep, i).span.start;

  return night.end;
}

static SomnoTime
find_treatment_start (const SomnoProtocol *protocol, const SomnoScoring *scoring)
{
  const SomnoEvent *mark = find_mark (scoring, SOMNO_EVENT_TREATMENT_START, FALSE);

  return mark != NULL ? mark->span.start : find_first_pressure (protocol, scoring);
}

static gboolean
is_treated (const SomnoProtocol *protocol, SomnoRecording *recording, const SomnoScoring *scoring)
{
  return find_treatment_start (protocol, scoring) < somno_protocol_get_night (protocol).end;
}

static gboolean
is_treated_later (const SomnoProtocol *protocol, SomnoRecording *recording,
                  const SomnoScoring *scoring)
{
  SomnoTime delay =
      find_treatment_start (protocol, scoring) - somno_protocol_get_night (protocol).start;
  gboolean is_marked = find_mark (scoring, SOMNO_EVENT_TREATMENT_START, FALSE) != NULL;

  return is_treated (protocol, recording, scoring)
         && (is_marked ? delay > 0 : delay >= LEAST_DIAGNOSTIC_PART);
}

/* An index over both parts describes neither, so the part before treatment leads. */
static void
divide_at_treatment (SomnoProtocol *protocol, const SomnoScoring *scoring)
{
  SomnoSpan night = somno_protocol_get_night (protocol);
  SomnoTime start = find_treatment_start (protocol, scoring);

  if (start <= night.start || start >= night.end)
    return;

  protocol->headline = protocol->n_periods;
  add_period (protocol, SOMNO_PERIOD_DIAGNOSTIC, (SomnoSpan){ night.start, start });
  add_period (protocol, SOMNO_PERIOD_TREATMENT, (SomnoSpan){ start, night.end });
}

static gboolean
can_be_staged (const SomnoProtocol *protocol, SomnoRecording *recording,
               const SomnoScoring *scoring)
{
  gint64 n_staged = 0;

  for (guint i = 0; recording != NULL && i < somno_recording_get_n_channels (recording); i++)
    if (somno_recording_get_channel (recording, i)->role == SOMNO_ROLE_EEG)
      return TRUE;

  /* A few stage keys, pressed on a recording without EEG, make no staged night of it. */
  for (guint epoch = 0; recording != NULL && protocol->staged && epoch < scoring->epochs->len;
       epoch++)
    n_staged += somno_scoring_get_stage (scoring, epoch) != SOMNO_STAGE_UNSCORED;

  return recording != NULL ? 2 * n_staged * SOMNO_EPOCH >= somno_recording_get_duration (recording)
                           : protocol->staged;
}

static gboolean
has_trials (const SomnoProtocol *protocol, SomnoRecording *recording, const SomnoScoring *scoring)
{
  g_autoptr (GArray) trials = somno_trials_find (scoring, somno_protocol_get_night (protocol).end);

  for (guint i = 0; i < trials->len; i++)
    if (somno_span_length (g_array_index (trials, SomnoSpan, i)) > SOMNO_LONGEST_TRIAL)
      return FALSE;

  return trials->len > 1 && can_be_staged (protocol, recording, scoring);
}

/* A trial of an MWT waits longer for sleep than a nap does, and is ended by it. */
static gboolean
has_trials_of_wake (const SomnoProtocol *protocol, SomnoRecording *recording,
                    const SomnoScoring *scoring)
{
  g_autoptr (GArray) trials = somno_trials_find (scoring, somno_protocol_get_night (protocol).end);
  guint n_alike = 0;

  for (guint i = 0; i < trials->len; i++)
    {
      SomnoSpan trial = g_array_index (trials, SomnoSpan, i);
      SomnoTime onset = somno_trial_find_stage (scoring, trial, SOMNO_STAGES_OF_SLEEP);

      if (onset < 0)
        n_alike += somno_span_length (trial) > (mslt.limit_min + mslt.nap_min) * SOMNO_MINUTE;
      else
        n_alike += onset - trial.start > mslt.limit_min * SOMNO_MINUTE
                   || trial.end - onset < mslt.nap_min / 3 * SOMNO_MINUTE;
    }

  return 2 * n_alike > trials->len && has_trials (protocol, recording, scoring);
}

#define NEEDS_EEG (SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_PATTERNS | SOMNO_FAMILY_ATONIA)
#define OF_THE_NIGHT                                                                               \
  (SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS        \
   | SOMNO_FAMILY_CO2)

/* clang-format off */
static const SomnoStudyType study_types[] = {
  { "psg", N_ ("Diagnostic night"), N_ ("Sleep study report"),
    .uses_stages = TRUE, .fits = can_be_staged },
  { "split", N_ ("Split night"), N_ ("Split-night sleep study"), N_ ("The two parts of the night"),
    .uses_stages = TRUE, .treats = TRUE,
    .fits = is_treated_later, .divide = divide_at_treatment },
  { "titration", N_ ("Titration"), N_ ("PAP titration report"),
    .uses_stages = TRUE, .treats = TRUE, .fits = is_treated },
  { "hsat", N_ ("Home test"), N_ ("Home sleep apnea test"),
    .left_out = NEEDS_EEG, .page_s = 300 },
  { "mslt", N_ ("MSLT"), N_ ("Multiple sleep latency test"),
    .uses_stages = TRUE, .left_out = OF_THE_NIGHT, .trials = &mslt,
    .fits = has_trials },
  { "mwt", N_ ("MWT"), N_ ("Maintenance of wakefulness test"),
    .uses_stages = TRUE, .left_out = OF_THE_NIGHT, .trials = &mwt,
    .fits = has_trials_of_wake },
};
/* clang-format on */

/* A study is of the first of these that fits it. The last takes the rest. */
static const char *const likeliest_types[] = { "mwt", "mslt", "split", "titration", "psg", "hsat" };

static void
start_with_night (SomnoProtocol *self, SomnoRecording *recording, const SomnoScoring *scoring)
{
  self->staged = (self->type == NULL || self->type->uses_stages) && scoring != NULL
                 && somno_scoring_has_stages (scoring);
  self->n_periods = 0;
  add_period (self, SOMNO_PERIOD_NIGHT, find_night (recording, scoring, self->staged));
}

static const SomnoStudyType *
infer_type (SomnoRecording *recording, const SomnoScoring *scoring)
{
  SomnoProtocol untyped = { 0 };

  start_with_night (&untyped, recording, scoring);
  for (const char *const *name = likeliest_types;; name++)
    {
      const SomnoStudyType *type = somno_study_type_find (*name);

      if (type->fits == NULL || type->fits (&untyped, recording, scoring))
        return type;
    }
}

static int
find_age (SomnoRecording *recording, const SomnoProtocolChoices *choices)
{
  if (choices->has_age)
    return choices->age_years;
  if (recording == NULL)
    return SOMNO_AGE_UNKNOWN;

  return somno_age_on (&somno_recording_get_patient (recording)->birth_date,
                       somno_recording_get_start_date (recording));
}

SomnoProtocol
somno_protocol_infer (SomnoRecording *recording, const SomnoScoring *scoring,
                      const SomnoProtocolChoices *choices)
{
  const SomnoProtocolChoices chosen = choices != NULL ? *choices : (SomnoProtocolChoices){ 0 };
  int age_years = find_age (recording, &chosen);
  gboolean is_child = age_years >= 0 && age_years < ADULT_AGE_YEARS;
  SomnoRules rules = somno_rules_can_be_chosen (age_years) ? chosen.rules : SOMNO_RULES_BY_AGE;
  SomnoProtocol self = {
    .type = chosen.type ?: infer_type (recording, scoring),
    .age_years = age_years,
    .rules = rules ?: (is_child ? SOMNO_RULES_CHILD : SOMNO_RULES_ADULT),
    .hypopnea_rule =
        scoring != NULL ? scoring->hypopnea_rule : (chosen.hypopnea_rule ?: SOMNO_HYPOPNEA_RULE_1A),
  };

  start_with_night (&self, recording, scoring);
  if (self.type->divide != NULL)
    self.type->divide (&self, scoring);
  return self;
}

const SomnoStudyType *
somno_study_type_find (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (study_types); i++)
    if (g_strcmp0 (study_types[i].name, name) == 0)
      return &study_types[i];

  return NULL;
}

const SomnoStudyType *
somno_study_type_get (guint index)
{
  return index < G_N_ELEMENTS (study_types) ? &study_types[index] : NULL;
}

static const char *const rules_names[] = {
  [SOMNO_RULES_ADULT] = "adult", [SOMNO_RULES_CHILD] = "child"
};

const char *
somno_rules_to_string (SomnoRules rules)
{
  return rules_names[rules];
}

SomnoRules
somno_rules_from_string (const char *text)
{
  for (guint rules = 0; rules < G_N_ELEMENTS (rules_names); rules++)
    if (g_strcmp0 (rules_names[rules], text) == 0)
      return rules;

  return SOMNO_RULES_BY_AGE;
}

gboolean
somno_rules_can_be_chosen (int age_years)
{
  return age_years < 0 || (age_years >= CHOICE_AGE_YEARS && age_years < ADULT_AGE_YEARS);
}

char *
somno_protocol_describe_rules (const SomnoProtocol *self, const SomnoScoring *scoring)
{
  gboolean is_young = self->age_years >= 0 && self->age_years < ADULT_AGE_YEARS;
  const char *rules =
      self->rules == SOMNO_RULES_CHILD
          ? _ ("Children’s rules apply: an event lasts two breaths, and severity goes by the "
               "obstructive AHI (mild from 1, moderate over 5, severe over 10).")
          : _ ("The patient is under 18, and the adult rules were chosen.");
  const char *stager =
      self->staged && scoring->proposed_by != NULL
          ? _ ("The stages were proposed by a model that learned from adults and has not been "
               "tested on children.")
          : NULL;

  if (!is_young && self->rules == SOMNO_RULES_ADULT)
    return NULL;
  if (!somno_protocol_looks_for (self, SOMNO_FAMILY_BREATHING))
    rules = _ ("The limits for the latencies are those for adults.");
  return g_strjoin (" ", rules, stager, NULL);
}

const SomnoPeriodNames *
somno_period_kind_get_names (SomnoPeriodKind kind)
{
  return &period_names[kind];
}

int
somno_age_on (const GDate *birth, const GDate *day)
{
  if (birth == NULL || day == NULL || !g_date_valid (birth) || !g_date_valid (day)
      || g_date_compare (birth, day) > 0)
    return SOMNO_AGE_UNKNOWN;

  return g_date_get_year (day) - g_date_get_year (birth)
         - (100 * g_date_get_month (day) + g_date_get_day (day)
            < 100 * g_date_get_month (birth) + g_date_get_day (birth));
}

const char *
somno_hypopnea_rule_to_string (SomnoHypopneaRule rule)
{
  return hypopnea_rules[rule].name;
}

SomnoHypopneaRule
somno_hypopnea_rule_from_string (const char *text)
{
  for (guint rule = 0; rule <= SOMNO_HYPOPNEA_RULE_1B; rule++)
    if (g_strcmp0 (hypopnea_rules[rule].name, text) == 0)
      return rule;

  return SOMNO_HYPOPNEA_RULE_UNKNOWN;
}

double
somno_hypopnea_rule_get_desaturation_pct (SomnoHypopneaRule rule)
{
  return hypopnea_rules[rule].desaturation_pct;
}

gboolean
somno_hypopnea_rule_accepts_arousal (SomnoHypopneaRule rule)
{
  return hypopnea_rules[rule].accepts_arousal;
}

const char *
somno_hypopnea_rule_describe (SomnoHypopneaRule rule)
{
  return _ (hypopnea_rules[rule].description);
}
