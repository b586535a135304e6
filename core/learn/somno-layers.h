#pragma once

#include "core/learn/somno-network.h"

G_BEGIN_DECLS

/* Each function adds a layer to the network that @input is in, and returns it. A residual block:
 *
 *   y = somno_layer_conv1d (somno_layer_relu (somno_layer_batch_norm (x)), 32, 3, 1, dilation);
 *   x = somno_layer_add (x, somno_layer_dropout (y, 0.1));
 */

/* A convolution with a bias. */
SomnoLayer *somno_layer_conv (SomnoLayer *input, guint filters, SomnoKernel kernel);

/* Short for a padded convolution along the length, and for a padded square one. */
SomnoLayer *somno_layer_conv1d (SomnoLayer *input, guint filters, guint size, guint stride,
                                guint dilation);
SomnoLayer *somno_layer_conv2d (SomnoLayer *input, guint filters, guint size, guint stride);

/* Maps the channels at each place to @units. Flatten first to connect all places. */
SomnoLayer *somno_layer_dense (SomnoLayer *input, guint units);

/* Normalises each channel over the batch while training, and by running statistics after. */
SomnoLayer *somno_layer_batch_norm (SomnoLayer *input);

SomnoLayer *somno_layer_relu (SomnoLayer *input);
SomnoLayer *somno_layer_leaky_relu (SomnoLayer *input, float slope);
SomnoLayer *somno_layer_sigmoid (SomnoLayer *input);

/* Zeroes the share @rate of the values while training. */
SomnoLayer *somno_layer_dropout (SomnoLayer *input, float rate);

/* Padding takes no part in either pooling. */
SomnoLayer *somno_layer_max_pool (SomnoLayer *input, SomnoKernel kernel);
SomnoLayer *somno_layer_average_pool (SomnoLayer *input, SomnoKernel kernel);

/* The mean of each channel over all places. */
SomnoLayer *somno_layer_global_average (SomnoLayer *input);

/* The sum of two layers of one shape. */
SomnoLayer *somno_layer_add (SomnoLayer *a, SomnoLayer *b);

/* The channels of up to %SOMNO_NETWORK_MAX_INPUTS layers side by side. */
SomnoLayer *somno_layer_concat (SomnoLayer *const *inputs, guint n_inputs);

/* Gates the channels by their means, through @hidden units (Hu and others 2018). */
SomnoLayer *somno_layer_squeeze_excite (SomnoLayer *input, guint hidden);

/* The same values as one vector. This needs a fixed length. */
SomnoLayer *somno_layer_flatten (SomnoLayer *input);

/* Swaps the height and the channels. */
SomnoLayer *somno_layer_transpose (SomnoLayer *input);

/* Makes a sequence of an image: at each place along the length, the channels of all rows. */
SomnoLayer *somno_layer_join_rows (SomnoLayer *input);

/* At each place of a sequence, the channels of the place before or after it; zeros at the end. */
SomnoLayer *somno_layer_previous (SomnoLayer *input);
SomnoLayer *somno_layer_next (SomnoLayer *input);

typedef enum
{
  SOMNO_RECURRENT_SEQUENCE = 0,      /* gives the state after every step */
  SOMNO_RECURRENT_LAST = 1 << 0,     /* gives only the final state */
  SOMNO_RECURRENT_BACKWARD = 1 << 1, /* reads from the end to the start */
} SomnoRecurrentFlags;

/* Recurrent layers along the length, with PyTorch's equations. */
SomnoLayer *somno_layer_lstm (SomnoLayer *input, guint units, SomnoRecurrentFlags flags);
SomnoLayer *somno_layer_gru (SomnoLayer *input, guint units, SomnoRecurrentFlags flags);

G_END_DECLS
