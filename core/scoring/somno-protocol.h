/* What kind of study a recording is, which rules it is scored by, and the periods that its figures
 * are taken over. Nothing else decides these. */

#pragma once

#include "core/recording/somno-recording.h"
#include "core/scoring/somno-scoring.h"

G_BEGIN_DECLS

#define SOMNO_MAX_PERIODS 3
#define SOMNO_AGE_UNKNOWN (-1)

typedef enum
{
  SOMNO_PERIOD_NIGHT, /* lights off to lights on */
  SOMNO_PERIOD_DIAGNOSTIC,
  SOMNO_PERIOD_TREATMENT,
  SOMNO_N_PERIOD_KINDS
} SomnoPeriodKind;

/* The words for a kind of period. All but the key are marked with N_(). */
typedef struct
{
  const char *key;             /* in JSON; %NULL for the night, whose figures are at the top */
  const char *title;           /* "Diagnostic part" */
  const char *qualifier;       /* follows a figure's title: "before treatment"; or %NULL */
  const char *short_qualifier; /* likewise where room is short: "untreated" */
  const char *lead_in;         /* precedes its index beside the headline's: "On treatment" */
  const char *chart_label;     /* set if the chart of the night marks it: "Treatment" */
} SomnoPeriodNames;

typedef struct
{
  SomnoPeriodKind kind;
  SomnoSpan span;
} SomnoPeriod;

typedef enum
{
  SOMNO_RULES_BY_AGE, /* only as a choice */
  SOMNO_RULES_ADULT,
  SOMNO_RULES_CHILD,
} SomnoRules;

typedef struct _SomnoProtocol SomnoProtocol;

/* How the trials of a daytime test run and are read. */
typedef struct
{
  guint least_trials;
  double limit_min;        /* a trial without sleep ends then, and that is its latency */
  double nap_min;          /* from sleep onset to the end; 0 if sleep itself ends the trial */
  gboolean wants_night;    /* it is valid only after a recorded night of enough sleep */
  gboolean limit_is_short; /* a mean of exactly 8 min is abnormal too */
} SomnoTrialRules;

/* A row of the table of study types. Titles are marked with N_(). */
typedef struct
{
  const char *name; /* in files and options */
  const char *title;
  const char *report_title;
  const char *parts_title; /* over the table of its periods, if it has more than the night */
  gboolean uses_stages;
  gboolean treats;               /* has pressures, and a table of them */
  SomnoEventFamily left_out;     /* the events that are not looked for, reviewed or reported */
  const SomnoTrialRules *trials; /* set for a daytime test */
  int page_s;                    /* of the breathing page that it opens with; 0 for the user's */

  /* Whether a study, of which the night and `staged` are known, looks like one of this type. */
  gboolean (*fits) (const SomnoProtocol *protocol, SomnoRecording *recording,
                    const SomnoScoring *scoring);

  /* Adds the periods within the night; may be %NULL. */
  void (*divide) (SomnoProtocol *protocol, const SomnoScoring *scoring);
} SomnoStudyType;

/* What a person or the lab has settled. Whatever is left zero is inferred. */
typedef struct
{
  const SomnoStudyType *type;
  gboolean has_age; /* @age_years stands in place of the age in the recording's header */
  int age_years;
  SomnoRules rules;
  SomnoHypopneaRule hypopnea_rule;
} SomnoProtocolChoices;

/* A plain value that owns nothing. Infer it again when the scoring changes. */
struct _SomnoProtocol
{
  const SomnoStudyType *type;
  gboolean staged; /* events count per hour of sleep; if not, per hour of monitoring */
  int age_years;   /* or %SOMNO_AGE_UNKNOWN */
  SomnoRules rules;
  SomnoHypopneaRule hypopnea_rule;

  SomnoPeriod periods[SOMNO_MAX_PERIODS]; /* the night, and then its parts in order */
  guint n_periods;
  guint headline; /* the period that a diagnosis rests on */
};

/**
 * somno_protocol_infer:
 * @recording: (nullable): no sample is read
 * @scoring: (nullable): %NULL for a study that is about to be analysed
 * @choices: (nullable): what is not to be inferred
 *
 * The hypopnea rule of a scoring is the one that it was scored by, which may be unknown. The chosen
 * rule, 1A by default, holds only without a scoring.
 */
SomnoProtocol somno_protocol_infer (SomnoRecording *recording, const SomnoScoring *scoring,
                                    const SomnoProtocolChoices *choices);

static inline SomnoSpan
somno_protocol_get_night (const SomnoProtocol *self)
{
  return self->periods[0].span;
}

/* Whether the events of @family belong to a study of this type. */
static inline gboolean
somno_protocol_looks_for (const SomnoProtocol *self, SomnoEventFamily family)
{
  return (family & ~self->type->left_out) != 0;
}

/* Returns: (nullable): the type with @name, such as "psg" */
const SomnoStudyType *somno_study_type_find (const char *name);

/* Returns: (nullable): the type at @index of the list that people choose from; %NULL past its end
 */
const SomnoStudyType *somno_study_type_get (guint index);

/* "adult" or "child", or %NULL for by age; and the inverse, where any other @text is by age. */
const char *somno_rules_to_string (SomnoRules rules);
SomnoRules somno_rules_from_string (const char *text);

/* Whether a person may choose the rules: from 13 to 17 years, and where the age is not known. */
gboolean somno_rules_can_be_chosen (int age_years);

/* Returns: (transfer full) (nullable): translated sentences on the rules that a patient under 18 is
 *   scored by, and on a stager's part in @scoring; %NULL for an adult */
char *somno_protocol_describe_rules (const SomnoProtocol *self, const SomnoScoring *scoring);

const SomnoPeriodNames *somno_period_kind_get_names (SomnoPeriodKind kind);

/* In whole years on @day; %SOMNO_AGE_UNKNOWN when a date is %NULL or invalid, or @day is before. */
int somno_age_on (const GDate *birth, const GDate *day);

/* "1A" or "1B", or %NULL when unknown; and the inverse, where any other @text is unknown. */
const char *somno_hypopnea_rule_to_string (SomnoHypopneaRule rule);
SomnoHypopneaRule somno_hypopnea_rule_from_string (const char *text);

/* What makes a drop in flow a hypopnea. An unknown rule is taken for 1A. */
double somno_hypopnea_rule_get_desaturation_pct (SomnoHypopneaRule rule);
gboolean somno_hypopnea_rule_accepts_arousal (SomnoHypopneaRule rule);

/* A translated sentence that states @rule. */
const char *somno_hypopnea_rule_describe (SomnoHypopneaRule rule);

G_END_DECLS
