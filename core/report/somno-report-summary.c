/* The figures that answer the referral, on the first page. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#define CARD_HEIGHT 62
#define CARD_GAP 6
#define CARD_PADDING 8
#define AHI_CARD_SHARE 0.38
#define STRIP_HEIGHT 34

static SomnoBox
open_card (SomnoPages *pages, SomnoBox card, const char *label)
{
  SomnoBox inner = { card.x + CARD_PADDING, card.y + CARD_PADDING - 2,
                     card.width - 2 * CARD_PADDING, 1 };

  somno_pages_fill (pages, card, 4, SOMNO_PRINT_TINT);
  inner.y += somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_LABEL, inner, PANGO_ALIGN_LEFT, label);
  return inner;
}

void
somno_report_draw_card (SomnoPages *pages, SomnoBox card, const char *label, const char *value,
                        const char *detail)
{
  SomnoBox inner = open_card (pages, card, label);

  inner.y +=
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_FIGURE, inner, PANGO_ALIGN_LEFT, value);
  inner.height = card.y + card.height - inner.y;
  somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_CAPTION, inner, PANGO_ALIGN_LEFT, detail);
}

static SomnoColor
severity_color (SomnoSeverity severity)
{
  static const SomnoColor colors[] = { SOMNO_PRINT_GOOD, 0x8f7400, 0xb85300, 0xa3212b };

  return colors[severity];
}

static void
draw_severity_scale (SomnoPages *pages, SomnoBox box, gboolean is_child, double index,
                     SomnoSeverity reached)
{
  static const int of_adults[] = { 0, SOMNO_AHI_MILD, SOMNO_AHI_MODERATE, SOMNO_AHI_SEVERE,
                                   2 * SOMNO_AHI_SEVERE };
  static const int of_children[] = { 0, SOMNO_CHILD_AHI_MILD, SOMNO_CHILD_AHI_MODERATE,
                                     SOMNO_CHILD_AHI_SEVERE, 2 * SOMNO_CHILD_AHI_SEVERE };
  const int *limits = is_child ? of_children : of_adults;
  int end = limits[SOMNO_SEVERITY_SEVERE + 1];
  double unit = box.width / end;
  SomnoBox marker = { box.x + MIN (index, end) * unit - 1.25, box.y - 3, 2.5, 11 };

  for (SomnoSeverity severity = 0; severity <= SOMNO_SEVERITY_SEVERE; severity++)
    {
      SomnoBox band = { box.x + limits[severity] * unit, box.y,
                        (limits[severity + 1] - limits[severity]) * unit - 1, 5 };
      g_autofree char *limit = somno_number_format (SOMNO_NUMBER_WHOLE, limits[severity]);
      double paleness = severity == reached ? 0 : 0.65;

      somno_pages_fill (pages, band, 1,
                        somno_color_mix (severity_color (severity), 0xffffff, paleness));
      somno_pages_draw_text (pages, SOMNO_PRINT_STYLE_CAPTION,
                             (SomnoBox){ band.x - 10, band.y + 8, 20 }, PANGO_ALIGN_CENTER, limit);
    }

  somno_pages_fill (pages, marker, 1, somno_palette_get (FALSE)->text);
}

static char *
explain_missing_index (const SomnoReportLayout *self)
{
  if (self->scoring->scored_families & SOMNO_FAMILY_BREATHING)
    return g_strdup (_ ("There was no sleep with a usable airflow signal."));
  if (isnan (self->night->ecg_apnea_min_per_h))
    return g_strdup (_ ("Breathing was not scored in this study."));

  return g_strdup_printf (
      _ ("Breathing was not scored. The heartbeat suggests apnea in %.0f minutes "
         "an hour, which is a screening estimate and not an AHI."),
      self->night->ecg_apnea_min_per_h);
}

/* Returns: (transfer full) (nullable): the index of each period that is set against the headline */
static char *
describe_other_periods (const SomnoReportLayout *self)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < self->protocol->n_periods; i++)
    {
      const char *lead_in = somno_period_kind_get_names (self->protocol->periods[i].kind)->lead_in;
      SomnoFigure index = somno_figure_get_event_index (self->indices, i);
      g_autofree char *value = somno_figure_to_text (&index);

      if (lead_in != NULL)
        g_string_append_printf (text, "%s%s: %s", text->len > 0 ? "; " : "", _ (lead_in), value);
    }

  if (self->protocol->rules == SOMNO_RULES_CHILD && text->len == 0)
    g_string_printf (text, _ ("With central events: %.1f/h"), self->headline->all.ahi);
  return text->len > 0 ? g_strdup (text->str) : NULL;
}

static char *
describe_rules (const SomnoReportLayout *self)
{
  const char *rule = somno_hypopnea_rule_describe (self->protocol->hypopnea_rule);
  g_autofree char *by_1a = somno_number_format (SOMNO_NUMBER_TENTHS, self->headline->ahi_1a);
  g_autofree char *by_1b = somno_number_format (SOMNO_NUMBER_TENTHS, self->headline->ahi_1b);

  if (isnan (self->headline->ahi_1a) && isnan (self->headline->ahi_1b))
    return g_strdup (rule);
  return g_strdup_printf (_ ("%s By 1A: %s; by 1B: %s."), rule, by_1a, by_1b);
}

/* The index that severity goes by: for a child, that of the obstructive events. */
static SomnoFigure
get_graded_index (const SomnoReportLayout *self)
{
  SomnoFigure index = somno_figure_get_event_index (self->indices, self->protocol->headline);

  if (self->protocol->rules == SOMNO_RULES_CHILD)
    {
      index.name = index.title =
          self->protocol->staged ? _ ("Obstructive AHI") : _ ("Obstructive REI");
      index.value = self->headline->obstructive_ahi;
    }

  return index;
}

void
somno_report_draw_index_card (SomnoReportLayout *self, SomnoBox card)
{
  SomnoFigure index = get_graded_index (self);
  gboolean is_child = self->protocol->rules == SOMNO_RULES_CHILD;
  SomnoSeverity severity = self->headline->severity;
  gboolean is_graded = severity != SOMNO_SEVERITY_NOT_APPLICABLE;
  g_autofree char *title = somno_figure_get_full_title (&index, FALSE);
  g_autofree char *value = somno_number_format (SOMNO_NUMBER_TENTHS, index.value);
  g_autofree char *others = describe_other_periods (self);
  g_autofree char *rules = NULL;
  const char *unit =
      self->protocol->staged ? _ ("per hour of sleep") : _ ("per hour of monitoring");
  SomnoBox inner = open_card (self->pages, card, title);

  somno_pages_add_link (self->pages, card, somno_report_link_figure (self, &index),
                        _ ("First apnea or hypopnea"));
  somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_HEADLINE, inner, PANGO_ALIGN_LEFT, value);
  if (isnan (index.value))
    {
      g_autofree char *detail = explain_missing_index (self);

      somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_BODY,
                             (SomnoBox){ inner.x, inner.y + 46, inner.width }, PANGO_ALIGN_LEFT,
                             detail);
      return;
    }

  if (is_graded)
    somno_pages_draw_badge (self->pages, inner.x + inner.width, inner.y + 16,
                            somno_severity_get_title (severity), severity_color (severity));
  inner.y += 39;
  somno_pages_draw_text (self->pages,
                         others != NULL ? SOMNO_PRINT_STYLE_STRONG : SOMNO_PRINT_STYLE_CAPTION,
                         inner, PANGO_ALIGN_LEFT, others ?: unit);
  inner.y += 19;
  if (!is_graded)
    somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_STRONG,
                           (SomnoBox){ inner.x, inner.y - 4, inner.width }, PANGO_ALIGN_LEFT,
                           somno_adequacy_get_inadequacy (&self->indices->adequacy) != NULL
                               ? _ ("Not graded: the study is inadequate.")
                               : _ ("Not graded: this is on treatment, over all pressures."));
  else
    draw_severity_scale (self->pages, inner, is_child, index.value, severity);
  inner.y += 26;
  inner.height = card.y + card.height - inner.y;
  rules = describe_rules (self);
  somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, inner, PANGO_ALIGN_LEFT, rules);
}

/* The first figure of @group is set large, and each of the others gets a line under it. */
static void
draw_figure_card (SomnoReportLayout *self, SomnoBox card, SomnoFigureGroup group)
{
  g_autoptr (GArray) figures = somno_figures_list (group, self->indices);
  const SomnoFigure *first = &g_array_index (figures, SomnoFigure, 0);
  g_autofree char *title = somno_figure_get_full_title (first, FALSE);
  g_autofree char *value = somno_figure_to_text (first);
  g_autoptr (GString) detail = g_string_new (NULL);

  for (guint i = 1; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);
      g_autofree char *text = somno_figure_to_text (figure);

      g_string_append_printf (detail, "%s%s: %s", i > 1 ? "\n" : "", figure->title, text);
    }

  somno_report_draw_card (self->pages, card, title, value, detail->str);
  somno_pages_add_link (self->pages, card, somno_report_link_figure (self, first),
                        group == SOMNO_FIGURES_SLEEP_CARD ? _ ("Sleep onset") : first->name);
}

static void
draw_quality_card (SomnoPages *pages, SomnoBox card, const SomnoIndices *night)
{
  const double *points = night->quality_points;
  g_autofree char *value = g_strdup_printf (_ ("%g of 9"), night->quality_index);
  g_autofree char *parts =
      g_strdup_printf (_ ("Points: latency %.0f, sleep time %.0f,\nefficiency %.0f, WASO %.0f"),
                       points[SOMNO_QUALITY_LATENCY], points[SOMNO_QUALITY_TST],
                       points[SOMNO_QUALITY_EFFICIENCY], points[SOMNO_QUALITY_WASO]);
  gboolean applies = !isnan (night->quality_index);

  somno_report_draw_card (pages, card, _ ("Sleep quality (unvalidated)"),
                          applies ? value : _ ("n/a"), applies ? parts : "");
}

static void
add_cards (SomnoReportLayout *self)
{
  SomnoBox area = somno_pages_take (self->pages, 2 * CARD_HEIGHT + CARD_GAP);
  double ahi_width = AHI_CARD_SHARE * area.width;
  double step = (area.width - ahi_width) / 2;
  SomnoBox cards[4];

  for (guint i = 0; i < G_N_ELEMENTS (cards); i++)
    cards[i] =
        (SomnoBox){ area.x + ahi_width + CARD_GAP + (i % 2) * step,
                    area.y + (i < 2 ? 0 : CARD_HEIGHT + CARD_GAP), step - CARD_GAP, CARD_HEIGHT };

  somno_report_draw_index_card (self, (SomnoBox){ area.x, area.y, ahi_width, area.height });
  draw_figure_card (self, cards[0], SOMNO_FIGURES_SLEEP_CARD);
  draw_figure_card (self, cards[1], SOMNO_FIGURES_EFFICIENCY_CARD);
  draw_figure_card (self, cards[2], SOMNO_FIGURES_OXYGEN_CARD);
  draw_quality_card (self->pages, cards[3], self->night);
}

static void
add_strip (SomnoReportLayout *self)
{
  g_autoptr (GArray) figures = somno_figures_list (SOMNO_FIGURES_STRIP, self->indices);
  const char *qualifier = somno_report_qualify_headline (self);
  SomnoBox strip = somno_pages_take (self->pages, STRIP_HEIGHT);
  double step = strip.width / figures->len;

  for (guint i = 0; i < figures->len; i++)
    {
      const SomnoFigure *figure = &g_array_index (figures, SomnoFigure, i);
      g_autofree char *value = somno_number_format (figure->format, figure->value);
      g_autofree char *title =
          figure->is_thin
              ? g_strdup_printf (_ ("%s (%.0f min)"), figure->title, round (figure->basis_min))
              : g_strdup (figure->title);
      SomnoBox box = { strip.x + i * step, strip.y + 7, step, 1 };

      somno_pages_add_link (self->pages, (SomnoBox){ box.x, box.y, step, STRIP_HEIGHT - 7 },
                            somno_report_link_figure (self, figure), NULL);
      if (i > 0)
        somno_pages_fill (self->pages, (SomnoBox){ box.x, box.y + 2, 0.5, 22 }, 0,
                          SOMNO_PRINT_RULE);
      box.y += somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, box,
                                      PANGO_ALIGN_CENTER, title);
      somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_NAME, box, PANGO_ALIGN_CENTER, value);
    }

  if (qualifier != NULL)
    {
      /* Translators: %s is such as "before treatment" */
      g_autofree char *note = g_strdup_printf (_ ("These seven figures are %s."), qualifier);

      somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                             somno_pages_take (self->pages, 9), PANGO_ALIGN_CENTER, note);
    }
}

void
somno_report_add_summary (SomnoReportLayout *self)
{
  add_cards (self);
  add_strip (self);
}
