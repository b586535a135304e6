#include "core/scoring/somno-protocol.h"

#include <glib/gi18n.h>

#define ADULT_AGE_YEARS 18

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

static gboolean
starts_treatment (const SomnoProtocol *protocol, SomnoRecording *recording,
                  const SomnoScoring *scoring)
{
  const SomnoEvent *mark = find_mark (scoring, SOMNO_EVENT_TREATMENT_START, FALSE);
  SomnoSpan night = somno_protocol_get_night (protocol);

  return mark != NULL && mark->span.start > night.start && mark->span.start < night.end;
}

/* An index over both parts describes neither, so the part before treatment leads. */
static void
divide_at_treatment (SomnoProtocol *protocol, const SomnoScoring *scoring)
{
  SomnoSpan night = somno_protocol_get_night (protocol);
  SomnoTime start;

  if (!starts_treatment (protocol, NULL, scoring))
    return;

  start = find_mark (scoring, SOMNO_EVENT_TREATMENT_START, FALSE)->span.start;
  protocol->headline = protocol->n_periods;
  add_period (protocol, SOMNO_PERIOD_DIAGNOSTIC, (SomnoSpan){ night.start, start });
  add_period (protocol, SOMNO_PERIOD_TREATMENT, (SomnoSpan){ start, night.end });
}

static gboolean
can_be_staged (const SomnoProtocol *protocol, SomnoRecording *recording,
               const SomnoScoring *scoring)
{
  for (guint i = 0; recording != NULL && i < somno_recording_get_n_channels (recording); i++)
    if (somno_recording_get_channel (recording, i)->role == SOMNO_ROLE_EEG)
      return TRUE;

  return protocol->staged;
}

/* A study is of the first type that fits it. The last takes the rest. */
static const SomnoStudyType study_types[] = {
  { "split", N_ ("Split-night sleep study"), N_ ("The two parts of the night"), .uses_stages = TRUE,
    .fits = starts_treatment, .divide = divide_at_treatment },
  { "psg", N_ ("Sleep study report"), .uses_stages = TRUE, .fits = can_be_staged },
  { "hsat", N_ ("Sleep study report") },
};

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
  const SomnoStudyType *type = study_types;
  SomnoProtocol untyped = { 0 };

  start_with_night (&untyped, recording, scoring);
  while (type->fits != NULL && !type->fits (&untyped, recording, scoring))
    type++;
  return type;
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
  SomnoProtocol self = {
    .type = chosen.type ?: infer_type (recording, scoring),
    .age_years = age_years,
    .rules = chosen.rules ?: (is_child ? SOMNO_RULES_CHILD : SOMNO_RULES_ADULT),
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
  for (guint rule = 0; rule < G_N_ELEMENTS (hypopnea_rules); rule++)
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
