#include "core/draw/somno-raster.h"

#include "core/base/somno-vectorised.h"

#define OPAQUE 0xff000000
#define STRIP_WIDTH 8

/* Heights count in these steps of a pixel, so that a pixel's two halves add up to 256. */
#define STEPS 128

/* From values to pixel rows. */
typedef struct
{
  float zero;
  float slope;
  float half_width;
  float top;
  float bottom;
} Mapping;

/* What the line covers of a few columns of pixels. Each pixel is sampled in its left and its right
 * half, which smooths steep lines too. */
typedef struct
{
  int tops[2][STRIP_WIDTH];
  int bottoms[2][STRIP_WIDTH];
  int top; /* of them all */
  int bottom;
} Strip;

/* A line one unit wide reaches over a column of the envelope and the one before it. */
static inline void
map_column (const SomnoEnvelope *envelope, Mapping map, gsize before, gsize column, int *top,
            int *bottom)
{
  float low = MIN (envelope->low[before], envelope->low[column]);
  float high = MAX (envelope->high[before], envelope->high[column]);
  float a = map.zero + (map.slope < 0 ? high : low) * map.slope;
  float b = map.zero + (map.slope < 0 ? low : high) * map.slope;

  *top = a <= b ? (int) (STEPS * (CLAMP (a, map.top, map.bottom) - map.half_width)) : G_MAXINT;
  *bottom = a <= b ? (int) (STEPS * (CLAMP (b, map.top, map.bottom) + map.half_width)) : 0;
}

static inline Strip
cover_strip (const int *tops, const int *bottoms, int start, int width, int scale)
{
  Strip strip = { .top = G_MAXINT };

  for (int i = 0; i < width; i++)
    for (int half = 0; half < 2; half++)
      {
        int column = (2 * (start + i) + half) / scale;

        strip.tops[half][i] = tops[column];
        strip.bottoms[half][i] = bottoms[column];
        strip.top = MIN (strip.top, tops[column]);
        strip.bottom = MAX (strip.bottom, bottoms[column]);
      }

  return strip;
}

static inline guint32
coverage (int top, int bottom, int row_top)
{
  int covered = MIN (bottom, row_top + STEPS) - MAX (top, row_top);

  return MAX (covered, 0);
}

static inline guint32
blend (guint32 pixel, SomnoColor color, guint32 weight)
{
  guint32 red_blue = (pixel & 0xff00ff) * (256 - weight) + (color & 0xff00ff) * weight;
  guint32 green = (pixel & 0x00ff00) * (256 - weight) + (color & 0x00ff00) * weight;

  return OPAQUE | (red_blue >> 8 & 0xff00ff) | (green >> 8 & 0x00ff00);
}

static inline void
fill_strip (guint32 *restrict pixels, gsize stride, const Strip *restrict strip, int width,
            SomnoColor color)
{
  for (int row = strip->top / STEPS; row * STEPS < strip->bottom; row++)
    {
      guint32 *line = pixels + row * stride;

#pragma omp simd
      for (int i = 0; i < width; i++)
        line[i] = blend (line[i], color,
                         coverage (strip->tops[0][i], strip->bottoms[0][i], row * STEPS)
                             + coverage (strip->tops[1][i], strip->bottoms[1][i], row * STEPS));
    }
}

SOMNO_VECTORISED void
somno_raster_draw_trace (cairo_surface_t *surface, const SomnoEnvelope *envelope,
                         const SomnoRasterPlace *place)
{
  guint32 *pixels = (guint32 *) cairo_image_surface_get_data (surface);
  gsize stride = cairo_image_surface_get_stride (surface) / sizeof *pixels;
  g_autofree int *tops = g_new (int, envelope->n_columns);
  g_autofree int *bottoms = g_new (int, envelope->n_columns);
  double scale, unused;
  Mapping map;
  int first, n_pixels;

  g_return_if_fail (pixels != NULL && place->x >= 0 && envelope->n_columns > 0);

  cairo_surface_get_device_scale (surface, &scale, &unused);
  map = (Mapping){
    .zero = (float) (place->zero_y * scale),
    .slope = (float) (place->y_per_one * scale),
    .half_width = (float) (scale / 2),
    .top = (float) (MAX (place->top, 1) * scale),
    .bottom = (float) MIN (place->bottom * scale, cairo_image_surface_get_height (surface) - scale),
  };
  if (map.top > map.bottom)
    return;

  map_column (envelope, map, 0, 0, &tops[0], &bottoms[0]);
#pragma omp simd
  for (gsize column = 1; column < envelope->n_columns; column++)
    map_column (envelope, map, column - 1, column, &tops[column], &bottoms[column]);

  first = place->x * (int) scale;
  n_pixels = (int) (envelope->n_columns / SOMNO_RASTER_COLUMNS_PER_UNIT) * (int) scale;
  n_pixels = MIN (n_pixels, cairo_image_surface_get_width (surface) - first);

  cairo_surface_flush (surface);
  for (int start = 0; start < n_pixels; start += STRIP_WIDTH)
    {
      int width = MIN (n_pixels - start, STRIP_WIDTH);
      Strip strip = width == STRIP_WIDTH && scale == 1
                        ? cover_strip (tops, bottoms, start, STRIP_WIDTH, 1)
                        : cover_strip (tops, bottoms, start, width, (int) scale);

      /* With constants for its size, the compiler makes each row a few vector instructions. */
      if (width == STRIP_WIDTH)
        fill_strip (pixels + first + start, stride, &strip, STRIP_WIDTH, place->color);
      else
        fill_strip (pixels + first + start, stride, &strip, width, place->color);
    }
  cairo_surface_mark_dirty (surface);
}
