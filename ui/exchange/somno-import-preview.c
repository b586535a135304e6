#include "ui/exchange/somno-import-preview.h"

#include <glib/gi18n.h>

#include "core/draw/somno-night-chart.h"
#include "ui/common/somno-figures.h"
#include "ui/traces/somno-canvas.h"

#define MARGIN_LEFT 56
#define MARGIN_RIGHT 24
#define PADDING 8
#define HYPNOGRAM_HEIGHT 100
#define LANE_HEIGHT 18
#define MAX_NAMES 50

typedef struct
{
  SomnoScoring *scoring;
  SomnoTime duration;
  SomnoTime start_clock;
} Picture;

static void
free_picture (gpointer data)
{
  somno_scoring_free (((Picture *) data)->scoring);
  g_free (data);
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  const Picture *picture = data;
  const SomnoScoring *scoring = picture->scoring;
  SomnoTime end = somno_scoring_get_epoch_span (scoring, scoring->epochs->len).start;
  SomnoChart chart =
      somno_canvas_get_chart (GTK_WIDGET (area), (SomnoSpan){ 0, MAX (end, picture->duration) });

  chart.cr = cr;
  chart.x = MARGIN_LEFT;
  chart.width = width - MARGIN_LEFT - MARGIN_RIGHT;
  chart.y = PADDING;
  chart.height = HYPNOGRAM_HEIGHT + LANE_HEIGHT;
  somno_set_source_color (cr, chart.palette->background, 1);
  cairo_paint (cr);
  somno_draw_time_grid (&chart, picture->start_clock);

  if (end > picture->duration)
    {
      somno_chart_add_box (&chart, (SomnoSpan){ picture->duration, end }, chart.y, chart.height);
      somno_set_source_color (cr, chart.palette->hues[SOMNO_HUE_VERMILION], 0.2);
      cairo_fill (cr);
    }

  chart.height = HYPNOGRAM_HEIGHT;
  somno_draw_hypnogram (&chart, scoring, FALSE);

  chart.y += HYPNOGRAM_HEIGHT;
  chart.height = LANE_HEIGHT;
  somno_chart_draw_label (&chart, chart.y + LANE_HEIGHT / 2.0, _ ("Events"));
  somno_draw_apnea_minutes (&chart, scoring);
  somno_draw_event_ticks (&chart, scoring, somno_event_types_with (SOMNO_TRAIT_COUNTED));

  chart.y += LANE_HEIGHT;
  somno_draw_time_axis (&chart, picture->start_clock);
}

GtkWidget *
somno_import_preview_chart (const SomnoScoring *scoring, SomnoRecording *recording)
{
  GtkWidget *area = g_object_new (GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG,
                                  "content-height", HYPNOGRAM_HEIGHT + 2 * (LANE_HEIGHT + PADDING),
                                  "overflow", GTK_OVERFLOW_HIDDEN, NULL);
  const Picture picture = { somno_scoring_copy (scoring), somno_recording_get_duration (recording),
                            somno_recording_get_start_clock (recording) };

  gtk_widget_add_css_class (area, "card");
  gtk_accessible_update_property (GTK_ACCESSIBLE (area), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Hypnogram of the file"), -1);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (area), draw,
                                  g_memdup2 (&picture, sizeof picture), free_picture);
  return area;
}

static void
add_tile (GtkWidget *box, char *figure, const char *caption)
{
  gtk_box_append (GTK_BOX (box), somno_tile_new (figure, caption));
}

GtkWidget *
somno_import_preview_summary (const SomnoScoring *scoring, SomnoRecording *recording)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12);
  gboolean has_breathing = (scoring->scored_families & SOMNO_FAMILY_BREATHING) != 0;

  gtk_box_set_homogeneous (GTK_BOX (box), TRUE);
  add_tile (
      box,
      somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, somno_recording_get_duration (recording), TRUE),
      _ ("Length of recording"));
  add_tile (box,
            somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, scoring->epochs->len * SOMNO_EPOCH, TRUE),
            _ ("Length of stages"));
  add_tile (box, g_strdup_printf ("%u", scoring->events->len), _ ("Events"));

  if (scoring->minutes->len > 0)
    add_tile (box, g_strdup_printf ("%u", scoring->minutes->len), _ ("Minutes screened"));
  add_tile (box, g_strdup (has_breathing ? _ ("Yes") : _ ("No")), _ ("Breathing scored"));
  return box;
}

static char *
describe_rows (const SomnoMapping *mapping)
{
  g_autofree char *rows =
      g_strdup_printf (ngettext ("%u row", "%u rows", mapping->count), mapping->count);

  if (mapping->is_among_stages)
    return g_strdup_printf (_ ("%s among the stages. Choose one to go on."), rows);
  if (mapping->may_be != 0)
    return g_strdup_printf (_ ("%s in no index. The indices may be too low."), rows);
  if (mapping->meaning.kind == SOMNO_MEANING_UNKNOWN)
    return g_strdup_printf (ngettext ("%s, kept as a note", "%s, kept as notes", mapping->count),
                            rows);

  return g_steal_pointer (&rows);
}

/* The names that could change an index come first. */
static int
compare_urgency (gconstpointer a, gconstpointer b)
{
  const SomnoMapping *first = *(SomnoMapping *const *) a;
  const SomnoMapping *second = *(SomnoMapping *const *) b;

  return (second->is_among_stages || second->may_be != 0 || second->is_told)
         - (first->is_among_stages || first->may_be != 0 || first->is_told);
}

GtkWidget *
somno_import_preview_names (const SomnoImport *import, gboolean open_ones,
                            SomnoAnsweredFunc answered, gpointer owner)
{
  g_autoptr (GPtrArray) shown = g_ptr_array_new ();
  g_autofree char *rest = NULL;
  gboolean has_unknown = FALSE;
  AdwPreferencesGroup *group;

  for (guint i = 0; i < import->mappings->len; i++)
    {
      SomnoMapping *mapping = import->mappings->pdata[i];
      gboolean is_unknown = mapping->meaning.kind == SOMNO_MEANING_UNKNOWN;

      has_unknown |= is_unknown;
      if ((is_unknown || mapping->is_told) == open_ones)
        g_ptr_array_add (shown, mapping);
    }

  if (shown->len == 0)
    return NULL;

  group = ADW_PREFERENCES_GROUP (adw_preferences_group_new ());
  adw_preferences_group_set_title (group, !open_ones    ? _ ("Known Names")
                                          : has_unknown ? _ ("Names That Are Not Known")
                                                        : _ ("The Lab’s Names"));
  if (shown->len > MAX_NAMES)
    rest = g_strdup_printf (_ ("The first %d of %u are shown."), MAX_NAMES, shown->len);
  adw_preferences_group_set_description (
      group, rest
                 ?: open_ones ? _ ("What you choose is remembered for the lab when you import.")
                              : NULL);

  g_ptr_array_sort (shown, compare_urgency);
  for (guint i = 0; i < MIN (shown->len, MAX_NAMES); i++)
    {
      const SomnoMapping *mapping = shown->pdata[i];
      g_autofree char *rows = describe_rows (mapping);
      GtkWidget *row =
          somno_name_row_new (mapping->words, &mapping->meaning,
                              open_ones ? _ ("Not known") : _ ("As usual"), answered, owner);

      adw_action_row_set_subtitle (ADW_ACTION_ROW (row), rows);
      gtk_widget_set_sensitive (row, *mapping->words != '\0');
      if (mapping->is_among_stages || mapping->may_be != 0)
        adw_action_row_add_prefix (ADW_ACTION_ROW (row),
                                   g_object_new (GTK_TYPE_IMAGE, "icon-name",
                                                 "dialog-warning-symbolic", "accessible-role",
                                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, "css-classes",
                                                 (const char *[]){ "warning", NULL }, NULL));
      adw_preferences_group_add (group, row);
    }

  return GTK_WIDGET (group);
}
