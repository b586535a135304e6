#pragma once

#include "core/learn/somno-network.h"
#include "core/learn/somno-vector.h"

G_BEGIN_DECLS

#define SOMNO_LAYER_MAX_PARAMETERS 4
#define SOMNO_CACHE_LINE_BYTES 64

typedef enum
{
  SOMNO_PARAMETER_KERNEL, /* starts random; the only kind that decays */
  SOMNO_PARAMETER_BIAS,   /* starts at 0 */
  SOMNO_PARAMETER_SCALE,  /* starts at 1 */
  /* Running statistics. In place of a gradient, a training pass leaves the batch's own value. */
  SOMNO_PARAMETER_MEAN,
  SOMNO_PARAMETER_VARIANCE,
} SomnoParameterRole;

typedef struct
{
  const char *name;
  SomnoParameterRole role;
  gsize n_rows;
  gsize n_columns;
  gsize offset; /* into the network's weights, and into any array laid out like them */
} SomnoParameter;

/* One layer's share of a pass. */
typedef struct
{
  const SomnoLayer *layer;
  guint n_examples;
  SomnoShape x_shapes[SOMNO_NETWORK_MAX_INPUTS];
  SomnoShape shape;
  gsize n_places; /* of the output, over the batch */
  gsize n_values;

  const float *x[SOMNO_NETWORK_MAX_INPUTS];
  float *y;
  float *dy;
  float *dx[SOMNO_NETWORK_MAX_INPUTS]; /* overwritten; NULL where not wanted */
  const float *weights;
  float *gradients; /* added to; NULL when not wanted */
  float *memory;    /* kept from going forward to going backward */
  float *scratch;   /* shared with the other layers */

  gboolean training;
  guint32 seed;
  /* For relevance: go backward with gates held constant, so that the layer is affine in
   * its inputs, biases and means. Kernels get no gradient. */
  gboolean linearised;
} SomnoStep;

typedef enum
{
  SOMNO_FLOW_SHARED,   /* by each input's part in the linearised output */
  SOMNO_FLOW_WEIGHTED, /* likewise, and the positive rule applies */
  SOMNO_FLOW_KEPT,     /* each value keeps its relevance */
  SOMNO_FLOW_ROUTED,   /* the layer only moves values, and relevance moves back as gradients do */
} SomnoRelevanceFlow;

typedef struct
{
  const char *name;
  SomnoRelevanceFlow flow;
  SomnoShape (*get_shape) (const SomnoLayer *layer, const SomnoShape *x_shapes); /* NULL: as x */
  gsize (*count_memory) (const SomnoStep *step); /* in floats; either may be NULL */
  gsize (*count_scratch) (const SomnoStep *step);
  void (*forward) (const SomnoStep *step);
  void (*backward) (const SomnoStep *step);
  gboolean works_in_place; /* going forward, y may be the first x */
  float resting_output; /* for an input of 0; relevance that is kept leaves this part as a bias */
} SomnoLayerKind;

/* What a kind may need to know about one of its layers. */
typedef struct
{
  SomnoKernel kernel;
  guint units;
  guint flags;
  float factor;
  gconstpointer variant;
} SomnoLayerOptions;

struct _SomnoLayer
{
  const SomnoLayerKind *kind; /* NULL for an input */
  SomnoLayerOptions options;
  SomnoNetwork *network;
  guint index;
  char *name;
  const char *block;
  SomnoShape shape;
  const SomnoLayer *inputs[SOMNO_NETWORK_MAX_INPUTS];
  guint n_inputs;
  SomnoParameter parameters[SOMNO_LAYER_MAX_PARAMETERS];
  guint n_parameters;
  float l2; /* besides that of the training */
  gboolean frozen;
};

struct _SomnoNetwork
{
  GPtrArray *layers; /* each after its inputs */
  GPtrArray *inputs;
  GPtrArray *heads;
  GPtrArray *blocks;
  float *weights;
  gsize n_weights;
  GRand *rand;
};

SomnoLayer *somno_layer_new (const SomnoLayerKind *kind, SomnoLayer *const *inputs, guint n_inputs,
                             SomnoLayerOptions options);

/* Kernels are [inputs][outputs]; the others have one row. */
void somno_layer_add_parameter (SomnoLayer *layer, const char *name, SomnoParameterRole role,
                                gsize n_rows, gsize n_columns);

/* The shape that @layer gives for inputs of @x_shapes. */
SomnoShape somno_layer_infer_shape (const SomnoLayer *layer, const SomnoShape *x_shapes);

static inline gsize
somno_parameter_size (const SomnoParameter *parameter)
{
  return parameter->n_rows * parameter->n_columns;
}

static inline gboolean
somno_parameter_is_statistic (const SomnoParameter *parameter)
{
  return parameter->role == SOMNO_PARAMETER_MEAN || parameter->role == SOMNO_PARAMETER_VARIANCE;
}

static inline const float *
somno_step_weights (const SomnoStep *step, guint parameter)
{
  return step->weights + step->layer->parameters[parameter].offset;
}

static inline float *
somno_step_gradients (const SomnoStep *step, guint parameter)
{
  return step->gradients + step->layer->parameters[parameter].offset;
}

static inline gsize
somno_step_count_inputs (const SomnoStep *step, guint input)
{
  return step->n_examples * somno_shape_size (step->x_shapes[input]);
}

G_END_DECLS
