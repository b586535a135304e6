#pragma once

#include "core/learn/somno-safetensors.h"

G_BEGIN_DECLS

#define SOMNO_NETWORK_MAX_INPUTS 6
#define SOMNO_NETWORK_MAX_HEADS 2

/* The size of one example at a layer. Values lie as [height][length][channels]: a sequence has a
 * height of 1, and a plain vector a length of 1 too. */
typedef struct
{
  guint height;
  guint length;
  guint channels;
} SomnoShape;

/* How a kernel moves along one axis. A member left at 0 counts as 1. */
typedef struct
{
  guint size;
  guint stride;
  guint dilation;
} SomnoAxis;

typedef struct
{
  SomnoAxis height;
  SomnoAxis length;
  /* Whether the kernel stays inside the input. Otherwise the input is padded so that an axis of n
   * gives ceil (n / stride), the odd place going to its end. */
  gboolean valid;
} SomnoKernel;

/* An input with this length takes sequences of whatever length each pass is made for. */
#define SOMNO_ANY_LENGTH 0

static inline gsize
somno_shape_size (SomnoShape shape)
{
  return (gsize) shape.height * shape.length * shape.channels;
}

/* A graph of layers and their weights. Code describes the graph (see somno-layers.h), and files
 * hold only the weights. While nothing trains it, any number of threads may run it. */
typedef struct _SomnoNetwork SomnoNetwork;
typedef struct _SomnoLayer SomnoLayer;

/* An empty network. @seed draws the first weights of the layers that are added. */
SomnoNetwork *somno_network_new (guint32 seed);
void somno_network_free (SomnoNetwork *self);

/* Adds the next input. */
SomnoLayer *somno_network_add_input (SomnoNetwork *self, SomnoShape shape);

/* Makes @layer the next head: its channels are the classes' scores, before the softmax. */
void somno_network_add_head (SomnoNetwork *self, SomnoLayer *layer);

/* Layers added from now on belong to the block @name, and are called "NAME.conv1" and so on.
 * Blocks are the units that are frozen and looked into. */
void somno_network_begin_block (SomnoNetwork *self, const char *name);

/* The blocks' names, in order. */
const char *const *somno_network_get_blocks (const SomnoNetwork *self);

/* The last layer of the block @name, or %NULL. */
const SomnoLayer *somno_network_find_block (const SomnoNetwork *self, const char *name);

guint somno_network_get_n_heads (const SomnoNetwork *self);
const SomnoLayer *somno_network_get_input (const SomnoNetwork *self, guint index);
const SomnoLayer *somno_network_get_head (const SomnoNetwork *self, guint index);

/* The shape of @layer's output; its length is %SOMNO_ANY_LENGTH if that of an input decides it. */
SomnoShape somno_layer_get_shape (const SomnoLayer *layer);

/* Adds @l2 times each kernel weight of this one layer to its gradient. */
void somno_layer_set_l2 (SomnoLayer *layer, float l2);

/* How many weights training can change. */
gsize somno_network_count_parameters (const SomnoNetwork *self);

/* Keeps training from changing the blocks whose names begin with @prefix ("" for all). */
void somno_network_set_frozen (SomnoNetwork *self, const char *prefix, gboolean frozen);

/* Adds the weights to @file, their names led by @prefix, so that a file can hold an ensemble. */
void somno_network_save (const SomnoNetwork *self, SomnoSafetensors *file, const char *prefix);

/* Takes every weight from @file. It is an error if any is missing, misshapen or not finite. */
gboolean somno_network_load (SomnoNetwork *self, const SomnoSafetensors *file, const char *prefix,
                             GError **error);

/**
 * somno_network_load_matching:
 *
 * Takes the weights of those layers that @file has in the same shape, and leaves the others: the
 * start of fine-tuning onto other inputs or classes.
 *
 * Returns: the share of the weights that was taken
 */
double somno_network_load_matching (SomnoNetwork *self, const SomnoSafetensors *file,
                                    const char *prefix);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoNetwork, somno_network_free)

G_END_DECLS
