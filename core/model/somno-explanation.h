#pragma once

#include "core/measure/somno-band.h"
#include "core/scoring/somno-event.h"
#include "core/signal/somno-time-frequency.h"

G_BEGIN_DECLS

/* A pattern and the power in its band are two views of one thing. */
typedef enum
{
  SOMNO_TOPIC_NONE,
  SOMNO_TOPIC_SPINDLES,
  SOMNO_TOPIC_SLOW_WAVES,
  SOMNO_TOPIC_ALPHA,
  SOMNO_TOPIC_EYES,
} SomnoTopic;

/* One thing that the model weighed in the step that is explained. */
typedef struct
{
  char *name;       /* in JSON, such as "power_delta" */
  char *title;      /* translated, to follow "high" or "low": "delta power" */
  double relevance; /* positive speaks for the class, negative against */
  double level;     /* how far above (+) or below (-) what it was set against; NaN if unknown */
  gboolean is_pattern;
  SomnoTopic topic;
} SomnoFactor;

/* A spindle, a K-complex, a slow wave, a train of alpha or an eye movement in the epoch. */
typedef struct
{
  SomnoEventType type;
  SomnoSpan span; /* as far as it lies in the epoch */
  char channel[80];
  double relevance;
} SomnoWeighedPattern;

/* Why a model gave one class of one step the lead over a rival that it did. Relevance is in the
 * unit of the score; positive speaks for the class and negative for the rival. A part that the
 * method cannot give is NULL, empty or NaN. */
typedef struct
{
  /* What was asked. */
  guint step;
  SomnoSpan span;
  guint n_classes;
  guint klass;    /* with five classes, a SomnoStage */
  guint proposed; /* the likeliest class */
  guint rival;    /* that one, or the next likeliest when @klass is that one */
  double probability;
  float *typicality; /* each step's share in the typical step of the one that was not proposed */
  GArray *patterns;  /* SomnoWeighedPattern, by onset; their types are factors too */

  /* Where the proposed stage comes from, if the epochs before have it: the last of them with a
   * pattern that marks it, or else the one before. -1 if they do not. */
  gint64 continues_from;
  gboolean lacks_mark; /* whether that epoch has such a pattern and this one has none */

  /* What the method found. */
  double score;           /* what is shared out */
  double relevance_total; /* of all inputs, in every step, and of the biases */
  double relevance_bias;
  char *channel; /* the label of the derivation that the map and the trace belong to */

  SomnoTimeFrequency map; /* its values are owned */

  /* Relevance along the signal, in equal parts of trace_span, without that of the patterns. */
  float *trace;
  SomnoSpan trace_span;
  guint n_trace;

  double bands[SOMNO_N_BANDS];
  GArray *factors; /* SomnoFactor, the weightiest first */

  /* The relevance of each step from first_neighbour on; the explained step is among them. */
  float *neighbours;
  guint first_neighbour;
  guint n_neighbours;

  /* What follows from the above. */
  double own_evidence;     /* the score less the next */
  double context_evidence; /* the relevance of the other steps, unless the method knows better */
  double neighbour_share;  /* of the steps' relevance, for or against, that is not this step's */
  char *sentence;
} SomnoExplanation;

/* An explanation with nothing found yet; the map and the trace are set to cover @span. */
SomnoExplanation *somno_explanation_new (guint step, SomnoSpan span);
void somno_explanation_free (SomnoExplanation *self);

/* Returns: (transfer none): the factor, until the next is added */
SomnoFactor *somno_explanation_add_factor (SomnoExplanation *self, const char *name,
                                           const char *title, double relevance, double level);

/* Makes a factor of each type of the patterns, once they have their relevance. */
void somno_explanation_add_pattern_factors (SomnoExplanation *self);

/**
 * somno_explanation_finish:
 * @class_title: the translated name of the class that is explained
 *
 * Sorts the factors, sums the map into the bands and the trace unless the method gave them, and
 * writes what follows from the findings.
 */
void somno_explanation_finish (SomnoExplanation *self, const char *class_title,
                               const char *rival_title);

/* Returns: (transfer full): translated, such as "high delta power" or "the spindle at 17 s" */
char *somno_factor_describe (const SomnoFactor *self);

/* @strength runs from -1 to 1, as a share of the explanation's densest relevance. */
typedef void (*SomnoTintFunc) (SomnoSpan span, double strength, gpointer user_data);

/* Calls @func for each stretch of @channel that has relevance: the parts of the trace if that is
 * the explanation's own channel, and the patterns that were found on it. */
void somno_explanation_tint (const SomnoExplanation *self, const char *channel, SomnoTintFunc func,
                             gpointer user_data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoExplanation, somno_explanation_free)

G_END_DECLS
