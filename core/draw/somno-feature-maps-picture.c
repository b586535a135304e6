#include "core/draw/somno-feature-maps-picture.h"

#include <glib/gi18n.h>

#include "core/draw/somno-results-chart.h"
#include "core/model/networks/somno-feature-maps.h"

#define MAX_FILTERS 64
#define HEADING 30
#define ROW_HEIGHT 8
#define TILE_GAP 4

/* A map this many times as long as it is high is a few signals side by side, rather than an image.
 */
#define STRIP_ASPECT 4
#define STRIPS_ACROSS 2
#define IMAGES_ACROSS 8

typedef struct
{
  guint n_tiles, n_across;
  double width, height; /* from one tile to the next */
  double gap;
} Tiling;

static Tiling
tile (const SomnoFeatureMaps *maps, double room)
{
  SomnoShape shape = maps->shape;
  gboolean is_strip = shape.length > STRIP_ASPECT * shape.height;
  Tiling tiling = { .n_tiles = MIN (shape.channels, MAX_FILTERS), .n_across = 1 };

  if (shape.height > 1)
    {
      tiling.n_across = MIN (is_strip ? STRIPS_ACROSS : IMAGES_ACROSS, tiling.n_tiles);
      tiling.gap = TILE_GAP;
    }
  tiling.width = floor (room / tiling.n_across);
  tiling.height = tiling.gap + MIN (shape.height * ROW_HEIGHT, floor (room / IMAGES_ACROSS));
  return tiling;
}

static double
panel_height (const SomnoFeatureMaps *maps, double room)
{
  Tiling tiling = tile (maps, room);

  return HEADING + ceil (1.0 * tiling.n_tiles / tiling.n_across) * tiling.height;
}

/* Each filter is shaded over its own range, with its first row at the bottom. */
static void
draw_filter (const SomnoChart *box, const SomnoFeatureMaps *maps, guint filter)
{
  SomnoShape shape = maps->shape;
  cairo_surface_t *shades =
      cairo_image_surface_create (CAIRO_FORMAT_A8, shape.length, shape.height);
  guint8 *pixels = cairo_image_surface_get_data (shades);
  gsize stride = cairo_image_surface_get_stride (shades);
  gsize n_places = (gsize) shape.height * shape.length;
  cairo_pattern_t *mask;
  float low = INFINITY, high = -INFINITY;

  for (gsize i = 0; i < n_places; i++)
    {
      low = fminf (low, maps->values[i * shape.channels + filter]);
      high = fmaxf (high, maps->values[i * shape.channels + filter]);
    }
  for (gsize i = 0; i < n_places && pixels != NULL; i++)
    pixels[(shape.height - 1 - i / shape.length) * stride + i % shape.length] =
        G_MAXUINT8 * fmaxf ((maps->values[i * shape.channels + filter] - low) / (high - low), 0);
  cairo_surface_mark_dirty (shades);

  mask = cairo_pattern_create_for_surface (shades);
  cairo_pattern_set_filter (mask, CAIRO_FILTER_NEAREST);
  cairo_save (box->cr);
  cairo_translate (box->cr, box->x, box->y);
  cairo_scale (box->cr, box->width / shape.length, box->height / shape.height);
  somno_set_source_color (box->cr, box->palette->text, 1);
  cairo_mask (box->cr, mask);
  cairo_restore (box->cr);
  cairo_pattern_destroy (mask);
  cairo_surface_destroy (shades);
}

static double
draw_panels (const SomnoChart *chart, gconstpointer data)
{
  const GArray *all = data;
  double top = chart->y;

  for (guint block = 0; block < all->len; block++)
    {
      const SomnoFeatureMaps *maps = &g_array_index (all, SomnoFeatureMaps, block);
      Tiling tiling = tile (maps, chart->width);
      g_autofree char *heading = g_strdup_printf (
          _ ("%s · %u × %u · filters shown: %u of %u"), maps->block, maps->shape.height,
          maps->shape.length, tiling.n_tiles, maps->shape.channels);
      SomnoChart box = *chart;

      somno_chart_draw_text (chart, chart->x, top + HEADING / 2.0, PANGO_ALIGN_LEFT,
                             chart->palette->text, heading);
      box.width = tiling.width - tiling.gap;
      box.height = tiling.height - tiling.gap;
      for (guint filter = 0; filter < tiling.n_tiles; filter++)
        {
          guint down = filter / tiling.n_across;

          box.x = chart->x + filter % tiling.n_across * tiling.width;
          box.y = top + HEADING + down * tiling.height;
          draw_filter (&box, maps, filter);
        }
      top += panel_height (maps, chart->width);
    }

  return top - chart->y;
}

gboolean
somno_feature_maps_save_picture (const GArray *all, const char *title, const char *path,
                                 GError **error)
{
  return somno_titled_picture_save (
      title,
      _ ("Feature maps. Time runs to the right; darker is a stronger response of that filter."),
      draw_panels, all, path, error);
}
