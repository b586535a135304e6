/* What limits the study, ahead of every figure. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#define PADDING 6
#define BAR_WIDTH 3

void
somno_report_add_caveats (SomnoReportLayout *self)
{
  const SomnoAdequacy *adequacy = &self->indices->adequacy;
  gboolean is_inadequate = somno_adequacy_get_inadequacy (adequacy) != NULL;
  const char *heading =
      !is_inadequate ? _ ("Limits of this study")
      : self->signature != NULL
          ? _ ("Inadequate study, as the signer has acknowledged: no severity is given")
          : _ ("Inadequate study: no severity is given");
  g_autofree char *text = somno_adequacy_join (adequacy, "\n");
  double width = somno_pages_get_room (self->pages).width - BAR_WIDTH - 2 * PADDING;
  SomnoBox box, inner;

  if (adequacy->n_caveats == 0)
    return;

  box = somno_pages_take (
      self->pages,
      2 * PADDING + somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_STRONG, width, heading)
          + somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_BODY, width, text));
  somno_pages_fill (self->pages, box, 0,
                    is_inadequate ? somno_color_mix (SOMNO_PRINT_CAUTION, 0xffffff, 0.88)
                                  : SOMNO_PRINT_TINT);
  somno_pages_fill (self->pages, (SomnoBox){ box.x, box.y, BAR_WIDTH, box.height }, 0,
                    SOMNO_PRINT_CAUTION);

  inner = (SomnoBox){ box.x + BAR_WIDTH + PADDING, box.y + PADDING, width };
  inner.y += somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_STRONG, inner, PANGO_ALIGN_LEFT,
                                    heading);
  somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_BODY, inner, PANGO_ALIGN_LEFT, text);
  somno_pages_skip (self->pages, PADDING);
}
