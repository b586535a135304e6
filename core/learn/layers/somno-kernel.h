#pragma once

#include "core/learn/somno-layers.h"
#include "core/learn/somno-network-private.h"

G_BEGIN_DECLS

/* Where a kernel lies over its input: shared by convolution and pooling. */

static inline SomnoAxis
somno_axis_complete (SomnoAxis axis)
{
  return (SomnoAxis){ MAX (axis.size, 1), MAX (axis.stride, 1), MAX (axis.dilation, 1) };
}

static inline SomnoKernel
somno_kernel_complete (SomnoKernel kernel)
{
  return (SomnoKernel){ somno_axis_complete (kernel.height), somno_axis_complete (kernel.length),
                        kernel.valid };
}

static inline guint
somno_axis_count_outputs (SomnoAxis axis, guint n_inputs, gboolean valid)
{
  guint reach = valid ? (axis.size - 1) * axis.dilation : 0;

  return n_inputs > reach ? (n_inputs - reach - 1) / axis.stride + 1 : 0;
}

static inline SomnoShape
somno_kernel_get_shape (SomnoKernel kernel, SomnoShape x, guint channels)
{
  return (SomnoShape){ somno_axis_count_outputs (kernel.height, x.height, kernel.valid),
                       somno_axis_count_outputs (kernel.length, x.length, kernel.valid), channels };
}

/* A walk over a step's output places, in order. */
typedef struct
{
  SomnoKernel kernel;
  SomnoShape x;
  SomnoShape y;
  int pad_top;
  int pad_left;
  gsize example;
  guint row;
  guint column;
} SomnoWalk;

static inline int
somno_axis_get_padding (SomnoAxis axis, guint n_inputs, guint n_outputs, gboolean valid)
{
  int excess = (n_outputs - 1) * axis.stride + (axis.size - 1) * axis.dilation + 1 - n_inputs;

  return valid ? 0 : MAX (excess, 0) / 2;
}

static inline SomnoWalk
somno_walk_begin (const SomnoStep *step)
{
  SomnoKernel kernel = step->layer->options.kernel;
  SomnoShape x = step->x_shapes[0], y = step->shape;

  return (SomnoWalk){
    .kernel = kernel,
    .x = x,
    .y = y,
    .pad_top = somno_axis_get_padding (kernel.height, x.height, y.height, kernel.valid),
    .pad_left = somno_axis_get_padding (kernel.length, x.length, y.length, kernel.valid),

  };
}

SOMNO_INLINE void
somno_walk_next (SomnoWalk *walk)
{
  if (++walk->column < walk->y.length)
    return;

  walk->column = 0;
  if (++walk->row == walk->y.height)
    {
      walk->row = 0;
      walk->example++;
    }
}

/* The offset in the input of the channels under tap (@i, @j) of the kernel; -1 in the padding. */
SOMNO_INLINE gssize
somno_walk_find (const SomnoWalk *walk, guint i, guint j)
{
  const SomnoAxis *down = &walk->kernel.height, *along = &walk->kernel.length;
  guint row = walk->row * down->stride + i * down->dilation - walk->pad_top;
  guint column = walk->column * along->stride + j * along->dilation - walk->pad_left;

  /* Places before the start have wrapped round. */
  if (row >= walk->x.height || column >= walk->x.length)
    return -1;

  return ((walk->example * walk->x.height + row) * walk->x.length + column) * walk->x.channels;
}

G_END_DECLS
