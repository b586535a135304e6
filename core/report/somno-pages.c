/* Each page is a recording surface, so the screen, the printer and the PDF get the same drawing. */

#include "core/report/somno-pages.h"

#include <cairo-pdf.h>
#include <glib/gi18n.h>

#include "config.h"

#define MARGIN 42
#define TOP_MARGIN 34
#define FOOT_HEIGHT 52
#define RUNNING_HEAD_HEIGHT 26
#define LOGO_HEIGHT 38
#define LOGO_WIDTH 110
#define BADGE_HEIGHT 13
#define HEADING_GAP 11
#define CHART_FONT_SIZE 6.8

#define INK 0x1c2430
#define DIM_INK 0x56616f

static const struct
{
  double size;
  PangoWeight weight;
  SomnoColor color;
} styles[] = {
  [SOMNO_PRINT_STYLE_BODY] = { 8.6, PANGO_WEIGHT_NORMAL, INK },
  [SOMNO_PRINT_STYLE_STRONG] = { 8.6, PANGO_WEIGHT_BOLD, INK },
  [SOMNO_PRINT_STYLE_CAPTION] = { 7.4, PANGO_WEIGHT_NORMAL, DIM_INK },
  [SOMNO_PRINT_STYLE_LABEL] = { 7.4, PANGO_WEIGHT_BOLD, DIM_INK },
  [SOMNO_PRINT_STYLE_HEADING] = { 11, PANGO_WEIGHT_BOLD, SOMNO_PRINT_BRAND },
  [SOMNO_PRINT_STYLE_NAME] = { 13, PANGO_WEIGHT_BOLD, INK },
  [SOMNO_PRINT_STYLE_TITLE] = { 19, PANGO_WEIGHT_BOLD, SOMNO_PRINT_BRAND },
  [SOMNO_PRINT_STYLE_FIGURE] = { 16, PANGO_WEIGHT_BOLD, INK },
  [SOMNO_PRINT_STYLE_HEADLINE] = { 32, PANGO_WEIGHT_BOLD, INK },
};

typedef struct
{
  char *text;
  SomnoColor color;
} Stamp;

struct _SomnoPages
{
  SomnoBox paper;
  char *title;
  char *subject;
  char *footnote;
  GArray *stamps;
  GArray *links;
  GPtrArray *pages; /* a cairo_t on each */
  cairo_t *cr;      /* the present one */
  double top;       /* of its contents */
  double y;
  double first_stamp_y;
};

static PangoLayout *
lay_out (const SomnoPages *self, SomnoPrintStyle style, double width, const char *text)
{
  SomnoChart type = { .cr = self->cr, .font_size = styles[style].size };
  g_autofree char *valid = g_utf8_make_valid (text ?: "", -1);
  PangoLayout *layout = somno_chart_lay_out_text (&type, valid);
  g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();

  /* A name must print as it was typed, with no hyphen that was not in it. */
  pango_attr_list_insert (attributes, pango_attr_insert_hyphens_new (FALSE));
  pango_attr_list_insert (attributes, pango_attr_weight_new (styles[style].weight));
  pango_layout_set_attributes (layout, attributes);
  pango_context_set_round_glyph_positions (pango_layout_get_context (layout), FALSE);
  pango_layout_set_auto_dir (layout, FALSE);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_width (layout, width > 0 ? pango_units_from_double (width) : -1);
  return layout;
}

static SomnoBox
get_extents (PangoLayout *layout)
{
  PangoRectangle extents;

  pango_layout_get_extents (layout, NULL, &extents);
  return (SomnoBox){ .width = pango_units_to_double (extents.width),
                     .height = pango_units_to_double (extents.height) };
}

static void
show_layout (SomnoPages *self, PangoLayout *layout, double x, double y, SomnoColor color)
{
  somno_set_source_color (self->cr, color, 1);
  cairo_move_to (self->cr, x, y);
  pango_cairo_show_layout (self->cr, layout);
  cairo_new_path (self->cr);
}

double
somno_pages_measure_text (const SomnoPages *self, SomnoPrintStyle style, double width,
                          const char *text)
{
  g_autoptr (PangoLayout) layout = lay_out (self, style, width, text);

  return get_extents (layout).height;
}

double
somno_pages_draw_text (SomnoPages *self, SomnoPrintStyle style, SomnoBox box,
                       PangoAlignment alignment, const char *text)
{
  g_autoptr (PangoLayout) layout = lay_out (self, style, box.width, text);

  pango_layout_set_alignment (layout, alignment);
  if (box.height > 0)
    {
      pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
      pango_layout_set_height (layout, pango_units_from_double (box.height));
    }

  show_layout (self, layout, box.x, box.y, styles[style].color);
  return get_extents (layout).height;
}

void
somno_pages_fill (SomnoPages *self, SomnoBox box, double radius, SomnoColor color)
{
  double left = box.x + radius;
  double right = box.x + box.width - radius;
  double top = box.y + radius;
  double bottom = box.y + box.height - radius;

  cairo_new_sub_path (self->cr);
  cairo_arc (self->cr, right, top, radius, -G_PI_2, 0);
  cairo_arc (self->cr, right, bottom, radius, 0, G_PI_2);
  cairo_arc (self->cr, left, bottom, radius, G_PI_2, G_PI);
  cairo_arc (self->cr, left, top, radius, G_PI, 3 * G_PI_2);
  somno_set_source_color (self->cr, color, 1);
  cairo_fill (self->cr);
}

double
somno_pages_draw_badge (SomnoPages *self, double right, double y, const char *text,
                        SomnoColor color)
{
  g_autoptr (PangoLayout) layout = lay_out (self, SOMNO_PRINT_STYLE_LABEL, 0, text);
  SomnoBox size = get_extents (layout);
  SomnoBox box = { right - size.width - BADGE_HEIGHT, y, size.width + BADGE_HEIGHT, BADGE_HEIGHT };

  somno_pages_fill (self, box, BADGE_HEIGHT / 2.0, color);
  show_layout (self, layout, box.x + BADGE_HEIGHT / 2.0, y + (BADGE_HEIGHT - size.height) / 2,
               0xffffff);
  return box.width;
}

SomnoBox
somno_pages_get_room (const SomnoPages *self)
{
  return (SomnoBox){ MARGIN, self->y, self->paper.width - 2 * MARGIN,
                     self->paper.height - FOOT_HEIGHT - self->y };
}

static void
start_page (SomnoPages *self, double top)
{
  cairo_rectangle_t extents = { 0, 0, self->paper.width, self->paper.height };
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR_ALPHA, &extents);
  cairo_font_options_t *options = cairo_font_options_create ();

  /* Text is laid out once and shown at any scale, so it must not be fitted to a pixel grid. */
  self->cr = cairo_create (surface);
  cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options (self->cr, options);
  cairo_font_options_destroy (options);
  cairo_surface_destroy (surface);

  g_ptr_array_add (self->pages, self->cr);
  self->y = self->top = top;
}

void
somno_pages_break (SomnoPages *self)
{
  if (self->y > self->top)
    start_page (self, TOP_MARGIN + RUNNING_HEAD_HEIGHT);
}

SomnoBox
somno_pages_take (SomnoPages *self, double height)
{
  SomnoBox box;

  if (height > somno_pages_get_room (self).height)
    somno_pages_break (self);

  box = somno_pages_get_room (self);
  box.height = height;
  self->y += height;
  return box;
}

void
somno_pages_skip (SomnoPages *self, double height)
{
  if (self->y > self->top)
    self->y += height;
}

static cairo_status_t
read_png (void *stream, unsigned char *data, unsigned size)
{
  return g_input_stream_read (stream, data, size, NULL, NULL) == size ? CAIRO_STATUS_SUCCESS
                                                                      : CAIRO_STATUS_READ_ERROR;
}

/* Returns the width that the logo takes at the right of the head. */
static double
draw_logo (SomnoPages *self, GBytes *png, double right)
{
  g_autoptr (GInputStream) stream = g_memory_input_stream_new_from_bytes (png);
  cairo_surface_t *logo = cairo_image_surface_create_from_png_stream (read_png, stream);
  double width = 0;

  if (cairo_surface_status (logo) == CAIRO_STATUS_SUCCESS)
    {
      double scale = MIN ((double) LOGO_WIDTH / cairo_image_surface_get_width (logo),
                          (double) LOGO_HEIGHT / cairo_image_surface_get_height (logo));

      width = scale * cairo_image_surface_get_width (logo);
      cairo_save (self->cr);
      cairo_translate (self->cr, right - width, TOP_MARGIN);
      cairo_scale (self->cr, scale, scale);
      cairo_set_source_surface (self->cr, logo, 0, 0);
      cairo_paint (self->cr);
      cairo_restore (self->cr);
    }

  cairo_surface_destroy (logo);
  return width;
}

static void
draw_letterhead (SomnoPages *self, const SomnoLetterhead *letterhead)
{
  SomnoBox room = somno_pages_get_room (self);
  SomnoBox text = { room.x, room.y, room.width };
  double logo_width = 0;

  if (letterhead->logo_png != NULL)
    logo_width = draw_logo (self, letterhead->logo_png, room.x + room.width);

  text.width -= logo_width + HEADING_GAP;
  if (letterhead->lab_name != NULL && *letterhead->lab_name != '\0')
    text.y += somno_pages_draw_text (self, SOMNO_PRINT_STYLE_STRONG, text, PANGO_ALIGN_LEFT,
                                     letterhead->lab_name);
  text.y +=
      somno_pages_draw_text (self, SOMNO_PRINT_STYLE_TITLE, text, PANGO_ALIGN_LEFT, self->title);

  self->y = MAX (text.y, logo_width > 0 ? TOP_MARGIN + LOGO_HEIGHT : 0) + 5;
  somno_pages_fill (self, (SomnoBox){ room.x, self->y, room.width, 1.5 }, 0, SOMNO_PRINT_BRAND);
  self->y += 10;
  self->first_stamp_y = self->y + 2;
}

static void
clear_stamp (gpointer stamp)
{
  g_free (((Stamp *) stamp)->text);
}

static void
clear_link (gpointer area)
{
  g_free (((SomnoLinkArea *) area)->name);
}

SomnoPages *
somno_pages_new (const SomnoLetterhead *letterhead, const char *title, const char *subject,
                 const char *footnote)
{
  static const SomnoBox papers[] = {
    [SOMNO_PAPER_A4] = { 0, 0, 595.276, 841.89 },
    [SOMNO_PAPER_LETTER] = { 0, 0, 612, 792 },
  };
  SomnoPages *self = g_new0 (SomnoPages, 1);

  self->paper = papers[letterhead->paper];
  self->title = g_strdup (title);
  self->subject = g_strdup (subject);
  self->footnote = g_strdup (footnote);
  self->stamps = g_array_new (FALSE, FALSE, sizeof (Stamp));
  g_array_set_clear_func (self->stamps, clear_stamp);
  self->links = g_array_new (FALSE, FALSE, sizeof (SomnoLinkArea));
  g_array_set_clear_func (self->links, clear_link);
  self->pages = g_ptr_array_new_with_free_func ((GDestroyNotify) cairo_destroy);

  start_page (self, TOP_MARGIN);
  draw_letterhead (self, letterhead);
  return self;
}

SomnoPages *
somno_pages_new_painted (SomnoBox paper, guint n_pages,
                         void (*paint) (guint page, cairo_t *cr, gpointer data), gpointer data)
{
  SomnoPages *self = g_new0 (SomnoPages, 1);

  self->paper = paper;
  self->stamps = g_array_new (FALSE, FALSE, 1);
  self->links = g_array_new (FALSE, FALSE, sizeof (SomnoLinkArea));
  self->pages = g_ptr_array_new_with_free_func ((GDestroyNotify) cairo_destroy);
  for (guint page = 0; page < n_pages; page++)
    {
      cairo_surface_t *surface = cairo_recording_surface_create (
          CAIRO_CONTENT_COLOR_ALPHA, &(cairo_rectangle_t){ 0, 0, paper.width, paper.height });

      g_ptr_array_add (self->pages, cairo_create (surface));
      cairo_surface_destroy (surface);
      paint (page, self->pages->pdata[page], data);
    }

  return self;
}

void
somno_pages_free (SomnoPages *self)
{
  g_ptr_array_unref (self->pages);
  g_array_unref (self->stamps);
  g_array_unref (self->links);
  g_free (self->footnote);
  g_free (self->subject);
  g_free (self->title);
  g_free (self);
}

void
somno_pages_add_stamp (SomnoPages *self, const char *text, SomnoColor color)
{
  Stamp stamp = { g_strdup (text), color };

  g_array_append_val (self->stamps, stamp);
}

void
somno_pages_add_heading (SomnoPages *self, const char *text, double keep_with)
{
  double height = somno_pages_measure_text (self, SOMNO_PRINT_STYLE_HEADING,
                                            somno_pages_get_room (self).width, text);
  SomnoBox box;

  somno_pages_skip (self, HEADING_GAP);
  if (height + 3 + keep_with > somno_pages_get_room (self).height)
    somno_pages_break (self);

  box = somno_pages_take (self, height + 3);
  box.height = 0;
  somno_pages_draw_text (self, SOMNO_PRINT_STYLE_HEADING, box, PANGO_ALIGN_LEFT, text);
}

void
somno_pages_add_paragraph (SomnoPages *self, SomnoPrintStyle style, const char *text)
{
  g_autoptr (PangoLayout) layout = lay_out (self, style, somno_pages_get_room (self).width, text);

  for (GSList *line = pango_layout_get_lines_readonly (layout); line != NULL; line = line->next)
    {
      PangoRectangle extents;
      SomnoBox box;

      pango_layout_line_get_extents (line->data, NULL, &extents);
      box = somno_pages_take (self, pango_units_to_double (extents.height) + 1);
      somno_set_source_color (self->cr, styles[style].color, 1);
      cairo_move_to (self->cr, box.x, box.y - pango_units_to_double (extents.y));
      pango_cairo_show_layout_line (self->cr, line->data);
      cairo_new_path (self->cr);
    }

  somno_pages_skip (self, 3);
}

SomnoChart
somno_pages_get_chart (const SomnoPages *self, SomnoBox box, SomnoSpan span)
{
  return (SomnoChart){
    .cr = self->cr,
    .palette = somno_palette_get (FALSE),
    .x = box.x,
    .y = box.y,
    .width = box.width,
    .height = box.height,
    .span = span,
    .font_size = CHART_FONT_SIZE,
  };
}

void
somno_pages_add_link (SomnoPages *self, SomnoBox box, SomnoSignalLink link, const char *name)
{
  if (link.is_set)
    g_array_append_vals (
        self->links, &(SomnoLinkArea){ self->pages->len - 1, box, link, 0, g_strdup (name) }, 1);
}

void
somno_pages_add_timeline (SomnoPages *self, SomnoBox box, SomnoSpan span)
{
  SomnoLinkArea area = {
    self->pages->len - 1, box, { TRUE, span.start }, somno_span_length (span)
  };

  g_array_append_val (self->links, area);
}

void
somno_pages_take_links (SomnoPages *self, SomnoPages *other)
{
  GArray *none = self->links;

  self->links = other->links;
  other->links = none;
}

const SomnoLinkArea *
somno_pages_get_links (const SomnoPages *self, guint *n_links)
{
  *n_links = self->links->len;
  return (const SomnoLinkArea *) self->links->data;
}

const SomnoLinkArea *
somno_pages_find_link (const SomnoPages *self, guint page, double x, double y,
                       SomnoSignalLink *link)
{
  const SomnoLinkArea *found = NULL;

  for (guint i = 0; i < self->links->len; i++)
    {
      const SomnoLinkArea *area = &g_array_index (self->links, SomnoLinkArea, i);
      SomnoBox box = area->box;

      if (area->page != page || x < box.x || x >= box.x + box.width || y < box.y
          || y >= box.y + box.height
          || (found != NULL && box.width * box.height > found->box.width * found->box.height))
        continue;

      found = area;
      *link = area->link;
      link->time += llround ((x - box.x) / box.width * (double) area->length);
    }

  return found;
}

static void
finish_page (SomnoPages *self, guint page)
{
  g_autofree char *number = g_strdup_printf (_ ("Page %u of %u"), page + 1, self->pages->len);
  double width = self->paper.width - 2 * MARGIN;
  double foot_y = self->paper.height - FOOT_HEIGHT + 8;
  double right = MARGIN + width;

  self->cr = self->pages->pdata[page];
  for (guint i = 0; i < self->stamps->len; i++)
    {
      const Stamp *stamp = &g_array_index (self->stamps, Stamp, i);
      double y = page == 0 ? self->first_stamp_y : TOP_MARGIN - 1;

      right -= somno_pages_draw_badge (self, right, y, stamp->text, stamp->color) + 4;
    }

  if (page > 0)
    {
      somno_pages_draw_text (self, SOMNO_PRINT_STYLE_STRONG,
                             (SomnoBox){ MARGIN, TOP_MARGIN, right - MARGIN - 8, 1 },
                             PANGO_ALIGN_LEFT, self->subject);
      somno_pages_fill (self, (SomnoBox){ MARGIN, TOP_MARGIN + 16, width, 1 }, 0,
                        SOMNO_PRINT_BRAND);
    }

  somno_pages_fill (self, (SomnoBox){ MARGIN, foot_y, width, 0.5 }, 0, SOMNO_PRINT_RULE);
  somno_pages_draw_text (self, SOMNO_PRINT_STYLE_CAPTION,
                         (SomnoBox){ MARGIN, foot_y + 4, width - 70, 22 }, PANGO_ALIGN_LEFT,
                         self->footnote);
  somno_pages_draw_text (self, SOMNO_PRINT_STYLE_CAPTION, (SomnoBox){ MARGIN, foot_y + 4, width },
                         PANGO_ALIGN_RIGHT, number);
}

void
somno_pages_finish (SomnoPages *self)
{
  for (guint page = 0; page < self->pages->len; page++)
    finish_page (self, page);
}

guint
somno_pages_get_count (const SomnoPages *self)
{
  return self->pages->len;
}

SomnoBox
somno_pages_get_paper (const SomnoPages *self)
{
  return self->paper;
}

void
somno_pages_paint (const SomnoPages *self, guint page, cairo_t *cr)
{
  g_return_if_fail (page < self->pages->len);

  cairo_save (cr);
  cairo_set_source_surface (cr, cairo_get_target (self->pages->pdata[page]), 0, 0);
  cairo_paint (cr);
  cairo_restore (cr);
}

static cairo_status_t
append_bytes (void *pdf, const unsigned char *data, unsigned size)
{
  g_byte_array_append (pdf, data, size);
  return CAIRO_STATUS_SUCCESS;
}

GBytes *
somno_pages_to_pdf (const SomnoPages *self, GError **error)
{
  g_autoptr (GByteArray) pdf = g_byte_array_new ();
  cairo_surface_t *surface = cairo_pdf_surface_create_for_stream (
      append_bytes, pdf, self->paper.width, self->paper.height);
  cairo_t *cr = cairo_create (surface);
  cairo_status_t status;

  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_TITLE, self->title);
  cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Somnoscore " SOMNO_VERSION);
  for (guint page = 0; page < self->pages->len; page++)
    {
      somno_pages_paint (self, page, cr);
      cairo_show_page (cr);
    }

  cairo_surface_finish (surface);
  status = cairo_status (cr) ?: cairo_surface_status (surface);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);

  if (status == CAIRO_STATUS_SUCCESS)
    return g_byte_array_free_to_bytes (g_steal_pointer (&pdf));

  g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED, _ ("Cannot make the PDF: %s"),
               cairo_status_to_string (status));
  return NULL;
}
