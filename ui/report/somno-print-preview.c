#include "ui/report/somno-print-preview.h"

#include <glib/gi18n.h>

#define LEAST_WIDTH 300

struct _SomnoPrintPreview
{
  GtkWidget parent_instance;

  const SomnoPages *pages;
  guint page;
  GdkTexture *picture; /* kept, so that scrolling draws nothing again */
};

G_DEFINE_FINAL_TYPE (SomnoPrintPreview, somno_print_preview, GTK_TYPE_WIDGET)

void
somno_print_preview_set_page (SomnoPrintPreview *self, const SomnoPages *pages, guint page)
{
  g_autofree char *label =
      g_strdup_printf (_ ("Page %u of %u"), page + 1, somno_pages_get_count (pages));

  self->pages = pages;
  self->page = page;
  g_clear_object (&self->picture);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
  gtk_widget_queue_resize (GTK_WIDGET (self));
}

static GdkTexture *
render (const SomnoPrintPreview *self, int width, int height)
{
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, width, height);
  cairo_t *cr = cairo_create (surface);
  double scale = width / somno_pages_get_paper (self->pages).width;
  gsize stride = (gsize) cairo_image_surface_get_stride (surface);
  g_autoptr (GBytes) pixels = NULL;

  cairo_set_source_rgb (cr, 1, 1, 1);
  cairo_paint (cr);
  cairo_scale (cr, scale, scale);
  somno_pages_paint (self->pages, self->page, cr);
  cairo_destroy (cr);
  cairo_surface_flush (surface);

  pixels = g_bytes_new_with_free_func (cairo_image_surface_get_data (surface), stride * height,
                                       (GDestroyNotify) cairo_surface_destroy, surface);
  return gdk_memory_texture_new (width, height, GDK_MEMORY_DEFAULT, pixels, stride);
}

static void
somno_print_preview_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SomnoPrintPreview *self = SOMNO_PRINT_PREVIEW (widget);
  int scale = gtk_widget_get_scale_factor (widget);
  int width = gtk_widget_get_width (widget);
  int height = gtk_widget_get_height (widget);

  if (self->picture == NULL || gdk_texture_get_width (self->picture) != scale * width)
    {
      g_clear_object (&self->picture);
      self->picture = render (self, scale * width, scale * height);
    }

  gtk_snapshot_append_texture (snapshot, self->picture, &GRAPHENE_RECT_INIT (0, 0, width, height));
}

static GtkSizeRequestMode
somno_print_preview_get_request_mode (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void
somno_print_preview_measure (GtkWidget *widget, GtkOrientation orientation, int for_size,
                             int *minimum, int *natural, int *minimum_baseline,
                             int *natural_baseline)
{
  SomnoBox paper = somno_pages_get_paper (SOMNO_PRINT_PREVIEW (widget)->pages);

  if (orientation == GTK_ORIENTATION_HORIZONTAL)
    *minimum = *natural = LEAST_WIDTH;
  else
    *minimum = *natural = (int) (MAX (for_size, LEAST_WIDTH) * paper.height / paper.width);
}

static void
somno_print_preview_dispose (GObject *object)
{
  g_clear_object (&SOMNO_PRINT_PREVIEW (object)->picture);

  G_OBJECT_CLASS (somno_print_preview_parent_class)->dispose (object);
}

static void
somno_print_preview_class_init (SomnoPrintPreviewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_print_preview_dispose;
  widget_class->snapshot = somno_print_preview_snapshot;
  widget_class->get_request_mode = somno_print_preview_get_request_mode;
  widget_class->measure = somno_print_preview_measure;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
somno_print_preview_init (SomnoPrintPreview *self)
{
}
