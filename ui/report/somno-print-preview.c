#include "ui/report/somno-print-preview.h"

#include <glib/gi18n.h>

#define LEAST_WIDTH 300

struct _SomnoPrintPreview
{
  GtkWidget parent_instance;

  const SomnoPages *pages;
  guint page;
  GdkTexture *picture; /* kept, so that scrolling draws nothing again */
  SomnoBox pointed;    /* the link under the pointer, in points; or empty */
};

G_DEFINE_FINAL_TYPE (SomnoPrintPreview, somno_print_preview, GTK_TYPE_WIDGET)

void
somno_print_preview_set_page (SomnoPrintPreview *self, const SomnoPages *pages, guint page)
{
  g_autofree char *label =
      g_strdup_printf (_ ("Page %u of %u"), page + 1, somno_pages_get_count (pages));

  self->pages = pages;
  self->page = page;
  self->pointed = (SomnoBox){ 0 };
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
  if (self->pointed.width > 0)
    {
      float zoom = (float) (width / somno_pages_get_paper (self->pages).width);
      SomnoBox box = self->pointed;

      gtk_snapshot_scale (snapshot, zoom, zoom);
      gtk_snapshot_append_color (snapshot, &(GdkRGBA){ 0.2f, 0.5f, 0.9f, 0.14f },
                                 &GRAPHENE_RECT_INIT (box.x, box.y, box.width, box.height));
    }
}

static const SomnoLinkArea *
find_link (SomnoPrintPreview *self, double x, double y, SomnoSignalLink *link)
{
  double points =
      somno_pages_get_paper (self->pages).width / gtk_widget_get_width (GTK_WIDGET (self));

  return somno_pages_find_link (self->pages, self->page, x * points, y * points, link);
}

/* A chart is marked only at the time that is pointed at. */
static void
on_pointed (SomnoPrintPreview *self, double x, double y)
{
  GtkWidget *widget = GTK_WIDGET (self);
  const SomnoLinkArea *area = find_link (self, x, y, &(SomnoSignalLink){ 0 });

  self->pointed = area != NULL ? area->box : (SomnoBox){ 0 };
  if (area != NULL && area->length > 0)
    {
      self->pointed.x =
          x * somno_pages_get_paper (self->pages).width / gtk_widget_get_width (widget) - 1.5;
      self->pointed.width = 3;
    }

  gtk_widget_set_cursor_from_name (widget, area != NULL ? "pointer" : NULL);
  gtk_widget_queue_draw (widget);
}

static void
on_left (SomnoPrintPreview *self)
{
  self->pointed = (SomnoBox){ 0 };
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
on_clicked (SomnoPrintPreview *self, int n_presses, double x, double y)
{
  SomnoSignalLink link;

  if (find_link (self, x, y, &link) != NULL)
    gtk_widget_activate_action (GTK_WIDGET (self), "report.go-to", "(xx)", link.time,
                                link.event_id);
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
  GtkEventController *motion = gtk_event_controller_motion_new ();
  GtkGesture *click = gtk_gesture_click_new ();

  g_signal_connect_swapped (motion, "motion", G_CALLBACK (on_pointed), self);
  g_signal_connect_swapped (motion, "leave", G_CALLBACK (on_left), self);
  g_signal_connect_swapped (click, "released", G_CALLBACK (on_clicked), self);
  gtk_widget_add_controller (GTK_WIDGET (self), motion);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (click));
}
