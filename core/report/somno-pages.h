/* Printed pages, filled from the top down. They know nothing of studies, and all their text is
 * plain: nothing in it is read as markup. Lengths are in points. */

#pragma once

#include "core/draw/somno-chart.h"
#include "core/library/somno-library.h"

G_BEGIN_DECLS

typedef enum
{
  SOMNO_PAPER_A4,
  SOMNO_PAPER_LETTER,
} SomnoPaper;

/* What a lab's documents are printed on. */
typedef struct
{
  SomnoPaper paper;
  char *lab_name;
  GBytes *logo_png; /* or NULL */
} SomnoLetterhead;

/* From the lab's settings; @library may be %NULL. Unless set, the paper is the locale's. */
gboolean somno_letterhead_load (SomnoLetterhead *self, SomnoLibrary *library, GError **error);
gboolean somno_letterhead_save (const SomnoLetterhead *self, SomnoLibrary *library,
                                SomnoActor actor, GError **error);
void somno_letterhead_clear (SomnoLetterhead *self);

/* Reads the name in the settings and on the command line, "a4" or "letter". */
gboolean somno_paper_from_string (const char *text, SomnoPaper *paper);

typedef enum
{
  SOMNO_PRINT_STYLE_BODY,
  SOMNO_PRINT_STYLE_STRONG,
  SOMNO_PRINT_STYLE_CAPTION,
  SOMNO_PRINT_STYLE_LABEL,
  SOMNO_PRINT_STYLE_HEADING,
  SOMNO_PRINT_STYLE_NAME,
  SOMNO_PRINT_STYLE_TITLE,
  SOMNO_PRINT_STYLE_FIGURE,
  SOMNO_PRINT_STYLE_HEADLINE,
} SomnoPrintStyle;

#define SOMNO_PRINT_BRAND 0x17406b
#define SOMNO_PRINT_TINT 0xf1f5f9
#define SOMNO_PRINT_RULE 0xd3dae2
#define SOMNO_PRINT_GOOD 0x1d7553
#define SOMNO_PRINT_CAUTION 0xa85700

typedef struct
{
  double x, y, width, height;
} SomnoBox;

/* The place in the recording that a click on the screen leads to. */
typedef struct
{
  gboolean is_set;
  SomnoTime time;
  gint64 event_id; /* or 0 */
} SomnoSignalLink;

#define SOMNO_NO_LINK ((SomnoSignalLink){ 0 })

typedef struct
{
  guint page;
  SomnoBox box;
  SomnoSignalLink link;
  SomnoTime length; /* that the box's width shows, from the link's time on; or 0 */
  char *name;       /* for a list of places, or NULL */
} SomnoLinkArea;

typedef struct _SomnoPages SomnoPages;

/**
 * somno_pages_new:
 * @title: heads the first page, beside the lab's name and logo
 * @subject: whom or what the document is about; heads the later pages
 * @footnote: at the foot of every page, beside its number
 *
 * Returns: (transfer full): pages with nothing but the first one's head on them
 */
SomnoPages *somno_pages_new (const SomnoLetterhead *letterhead, const char *title,
                             const char *subject, const char *footnote);

/* Pages that were made elsewhere: @paint draws each of them, now. They can only be read. */
SomnoPages *somno_pages_new_painted (SomnoBox paper, guint n_pages,
                                     void (*paint) (guint page, cairo_t *cr, gpointer data),
                                     gpointer data);
void somno_pages_free (SomnoPages *self);

/* Adds a mark such as "Draft" to the head of every page. */
void somno_pages_add_stamp (SomnoPages *self, const char *text, SomnoColor color);

/* Starts a section, on a new page unless @keep_with of its contents fit below the heading. */
void somno_pages_add_heading (SomnoPages *self, const char *text, double keep_with);

/* Wraps @text, and carries it over to as many pages as it needs. */
void somno_pages_add_paragraph (SomnoPages *self, SomnoPrintStyle style, const char *text);

/* Takes the next @height of the page, or of a new one, for the caller to draw in. */
SomnoBox somno_pages_take (SomnoPages *self, double height);

/* What is left of the present page. */
SomnoBox somno_pages_get_room (const SomnoPages *self);

/* Leaves a gap, which is dropped at the foot of a page. */
void somno_pages_skip (SomnoPages *self, double height);
void somno_pages_break (SomnoPages *self);

/* A chart over @box of the present page, for the painters of core/draw. */
SomnoChart somno_pages_get_chart (const SomnoPages *self, SomnoBox box, SomnoSpan span);

/* The height of @text when it is wrapped to @width. */
double somno_pages_measure_text (const SomnoPages *self, SomnoPrintStyle style, double width,
                                 const char *text);

/* Draws @text from the top of @box, wrapped to its width, and returns its height. In a box that has
 * a height, it is cut short with an ellipsis instead. */
double somno_pages_draw_text (SomnoPages *self, SomnoPrintStyle style, SomnoBox box,
                              PangoAlignment alignment, const char *text);

/* Fills @box, with corners of @radius. */
void somno_pages_fill (SomnoPages *self, SomnoBox box, double radius, SomnoColor color);

/* Draws white @text on a coloured lozenge that ends at @right, and returns its width. */
double somno_pages_draw_badge (SomnoPages *self, double right, double y, const char *text,
                               SomnoColor color);

/* Makes @box of the present page lead to @link, if that is set. @name is nullable. */
void somno_pages_add_link (SomnoPages *self, SomnoBox box, SomnoSignalLink link, const char *name);

/* Likewise, to the time under the pointer in a chart of @span. */
void somno_pages_add_timeline (SomnoPages *self, SomnoBox box, SomnoSpan span);

/* Gives @self the links of @other, which has the same layout. */
void somno_pages_take_links (SomnoPages *self, SomnoPages *other);

const SomnoLinkArea *somno_pages_get_links (const SomnoPages *self, guint *n_links);

/* Returns: (nullable): the smallest area at that point of @page; @link gets where it leads */
const SomnoLinkArea *somno_pages_find_link (const SomnoPages *self, guint page, double x, double y,
                                            SomnoSignalLink *link);

/* Adds the stamps and the feet. After this the pages can only be read. */
void somno_pages_finish (SomnoPages *self);

guint somno_pages_get_count (const SomnoPages *self);
SomnoBox somno_pages_get_paper (const SomnoPages *self);

/* Draws a page with its top left corner at the origin of @cr. */
void somno_pages_paint (const SomnoPages *self, guint page, cairo_t *cr);

/* Returns: (transfer full) (nullable): a PDF with real text */
GBytes *somno_pages_to_pdf (const SomnoPages *self, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SomnoLetterhead, somno_letterhead_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SomnoPages, somno_pages_free)

G_END_DECLS
