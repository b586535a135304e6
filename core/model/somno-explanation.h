#pragma once

#include "core/measure/somno-band.h"
#include "core/signal/somno-time-frequency.h"

G_BEGIN_DECLS

/* One thing that the model weighed in the step that is explained. */
typedef struct
{
  char *name;       /* in JSON, such as "power_delta" */
  char *title;      /* translated, to follow "high" or "low": "delta power" */
  double relevance; /* positive speaks for the class, negative against */
  double level;     /* how far above (+) or below (-) the night's usual it lay; NaN if unknown */
} SomnoFactor;

/* Why a model gave one class of one step the score that it did. Relevance is in the unit of the
 * score; positive speaks for the class and negative against. A part that the method cannot give is
 * NULL, empty or NaN. */
typedef struct
{
  /* What was asked. */
  guint step;
  SomnoSpan span;
  guint n_classes;
  guint klass;    /* with five classes, a SomnoStage */
  guint proposed; /* the likeliest class */
  double probability;

  /* What the method found. */
  double score;           /* what is shared out */
  double relevance_total; /* of all inputs, in every step, and of the biases */
  double relevance_bias;
  char *channel; /* the label of the derivation that the map and the trace belong to */

  SomnoTimeFrequency map; /* its values are owned */

  /* Relevance along the signal, in equal parts of trace_span. */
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
  double neighbour_share; /* of the steps' relevance, for or against, that is not this step's */
  char *sentence;
} SomnoExplanation;

/* An explanation with nothing found yet; the map and the trace are set to cover @span. */
SomnoExplanation *somno_explanation_new (guint step, SomnoSpan span);
void somno_explanation_free (SomnoExplanation *self);

void somno_explanation_add_factor (SomnoExplanation *self, const char *name, const char *title,
                                   double relevance, double level);

/**
 * somno_explanation_finish:
 * @class_title: the translated name of the class that is explained
 *
 * Sorts the factors, sums the map into the bands and the trace unless the method gave them, and
 * writes the neighbours' share and the sentence.
 */
void somno_explanation_finish (SomnoExplanation *self, const char *class_title);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoExplanation, somno_explanation_free)

G_END_DECLS
