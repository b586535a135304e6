#include "ui/practice/somno-result-view.h"

#include <glib/gi18n.h>

#include "core/indices/somno-number.h"
#include "core/library/somno-practice-night.h"
#include "ui/common/somno-figures.h"
#include "ui/compare/somno-agreement-tables.h"

struct _SomnoResultView
{
  AdwBin parent_instance;

  SomnoPractice *practice;

  GtkLabel *outcome;
  GtkLabel *details;
  GtkWidget *done_button;
  GtkWidget *again_button;
  GtkWidget *review_button;
  GtkBox *tiles;
  GtkBox *figures;
  GtkBox *misses;
};

enum
{
  PROP_PRACTICE = 1,
  PROP_CAN_REPEAT
};

G_DEFINE_FINAL_TYPE (SomnoResultView, somno_result_view, ADW_TYPE_BIN)

char *
somno_result_summarize (const SomnoPractice *practice, const SomnoGrade *grade)
{
  if (!somno_practice_is_disclosed (practice))
    return g_strdup (practice->discarded ? _ ("Discarded") : _ ("Paused"));
  if (practice->mode == SOMNO_PRACTICE_EXAM)
    return g_strdup (grade->passed ? _ ("Passed") : _ ("Not passed"));

  return g_strdup_printf (_ ("%u of %u right"), grade->n_right, grade->n_graded);
}

static void
show_heading (SomnoResultView *self, const SomnoPractice *practice, const SomnoGrade *grade)
{
  g_autofree char *outcome = somno_result_summarize (practice, grade);
  g_autofree char *night = somno_practice_night_get_title (practice->study_id, practice->synthetic);
  g_autofree char *day = somno_practice_format_day (practice);
  g_autofree char *mark =
      practice->match_mark_pct > 0
          ? g_strdup_printf (_ ("Pass mark %.0f%% in each part, and F1 %.0f%% on events"),
                             practice->pass_mark_pct, practice->match_mark_pct)
          : g_strdup_printf (_ ("Pass mark %.0f%% in each part"), practice->pass_mark_pct);
  g_autofree char *details =
      g_strjoin (" · ", somno_practice_mode_get_title (practice->mode), practice->trainee, night,
                 day, practice->mode == SOMNO_PRACTICE_EXAM ? mark : NULL, NULL);

  gtk_label_set_text (self->outcome, outcome);
  gtk_label_set_text (self->details, details);
}

/* Returns: the tile */
static GtkBox *
add_agreement_tile (SomnoResultView *self, const SomnoPractice *practice,
                    const SomnoAgreement *agreement, gboolean passed, const char *title)
{
  gboolean is_exam = practice->mode == SOMNO_PRACTICE_EXAM;
  g_autofree char *caption = g_strconcat (!is_exam ? "" : passed ? "✓ " : "✗ ", title, NULL);
  GtkWidget *tile = somno_tile_new (
      somno_number_format (SOMNO_NUMBER_PERCENT, 100 * somno_agreement_get_accuracy (agreement)),
      caption);

  if (is_exam)
    gtk_widget_add_css_class (tile, passed ? "right" : "wrong");
  gtk_box_append (self->tiles, tile);
  return GTK_BOX (tile);
}

/* Most epochs have no event, so their agreement can be high although every event was missed. */
static void
add_event_tile (SomnoResultView *self, const SomnoPractice *practice,
                const SomnoEventAgreement *events, const char *title)
{
  g_autofree char *found =
      g_strdup_printf (_ ("%u of %u found, %u added"), events->match.n_matched,
                       events->match.n_reference, events->match.n_other - events->match.n_matched);
  GtkWidget *label = gtk_label_new (found);

  gtk_widget_add_css_class (label, "caption");
  gtk_box_append (add_agreement_tile (self, practice, &events->by_epoch,
                                      somno_practice_passes_events (practice, events), title),
                  label);
}

static void
show_figures (SomnoResultView *self, const SomnoPractice *practice, const SomnoGrade *grade)
{
  gboolean has_stages = somno_agreement_get_total (&grade->stages) > 0;
  GtkWidget *events = somno_event_table_new (grade->events);

  if (has_stages)
    add_agreement_tile (self, practice, &grade->stages,
                        somno_practice_is_pass (practice, &grade->stages), _ ("Stages"));
  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (grade->events[group].applies)
      add_event_tile (self, practice, &grade->events[group], somno_event_group_get_title (group));

  if (has_stages)
    {
      gtk_box_append (self->tiles, somno_tile_new (somno_number_format (
                                                       SOMNO_NUMBER_HUNDREDTHS,
                                                       somno_agreement_get_kappa (&grade->stages)),
                                                   _ ("Kappa of the stages")));
      somno_box_add_section (self->figures, _ ("The Reference’s Stages (Rows) Against Yours"),
                             somno_confusion_grid_new (&grade->stages, NULL));
      somno_box_add_section (self->figures, _ ("By Stage"), somno_class_table_new (&grade->stages));
    }
  gtk_box_append (self->tiles, somno_tile_new (somno_number_format (SOMNO_NUMBER_TENTHS,
                                                                    grade->seconds_per_epoch),
                                               _ ("Seconds an epoch")));
  if (events != NULL)
    somno_box_add_section (self->figures, _ ("Events, Matched by Overlap"), events);
}

static GtkWidget *
make_miss_row (const SomnoMiss *miss, guint index)
{
  g_autofree char *text = somno_miss_describe (miss);
  g_autofree char *time = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, miss->span.start, TRUE);
  GtkWidget *row = somno_list_row_new ((const char *[]){ text, time, NULL });

  gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "u", index);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (row), "practice.review");
  return row;
}

static void
show_misses (SomnoResultView *self, const SomnoPractice *practice)
{
  g_autoptr (GArray) misses = somno_practice_list_misses (practice);
  g_autofree char *heading =
      g_strdup_printf (ngettext ("%u Miss", "%u Misses", misses->len), misses->len);
  GtkListBox *list;

  gtk_widget_set_visible (self->review_button, misses->len > 0);
  if (misses->len == 0)
    {
      somno_box_add_section (
          self->misses, _ ("No Misses"),
          somno_paragraph_new (_ ("Every answer matches the reference."), "dim-label"));
      return;
    }

  list = somno_list_new (heading);
  for (guint i = 0; i < misses->len; i++)
    gtk_list_box_append (list, make_miss_row (&g_array_index (misses, SomnoMiss, i), i));
  somno_box_add_section (self->misses, heading, GTK_WIDGET (list));
}

static gboolean
somno_result_view_grab_focus (GtkWidget *widget)
{
  SomnoResultView *self = SOMNO_RESULT_VIEW (widget);

  return gtk_widget_grab_focus (gtk_widget_get_visible (self->again_button)    ? self->again_button
                                : gtk_widget_get_visible (self->review_button) ? self->review_button
                                                                               : self->done_button);
}

static void
somno_result_view_set_property (GObject *object, guint id, const GValue *value,
                                GParamSpec *property)
{
  SomnoResultView *self = SOMNO_RESULT_VIEW (object);
  SomnoGrade grade;

  if (id == PROP_CAN_REPEAT)
    {
      gtk_widget_set_visible (self->again_button, g_value_get_boolean (value));
      somno_set_css_class (self->again_button, "suggested-action", g_value_get_boolean (value));
      somno_set_css_class (self->review_button, "suggested-action", !g_value_get_boolean (value));
      return;
    }

  self->practice = g_value_dup_boxed (value);
  grade = somno_practice_grade (self->practice);
  show_heading (self, self->practice, &grade);
  show_figures (self, self->practice, &grade);
  show_misses (self, self->practice);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (self->again_button), "i", self->practice->mode);
}

static void
somno_result_view_finalize (GObject *object)
{
  somno_practice_free (SOMNO_RESULT_VIEW (object)->practice);

  G_OBJECT_CLASS (somno_result_view_parent_class)->finalize (object);
}

static void
somno_result_view_class_init (SomnoResultViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->set_property = somno_result_view_set_property;
  object_class->finalize = somno_result_view_finalize;
  widget_class->grab_focus = somno_result_view_grab_focus;
  g_object_class_install_property (
      object_class, PROP_PRACTICE,
      g_param_spec_boxed ("practice", NULL, NULL, SOMNO_TYPE_PRACTICE,
                          G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (
      object_class, PROP_CAN_REPEAT,
      g_param_spec_boolean ("can-repeat", NULL, NULL, FALSE,
                            G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-result-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, outcome);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, details);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, done_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, again_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, review_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, tiles);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, figures);
  gtk_widget_class_bind_template_child (widget_class, SomnoResultView, misses);
}

static void
somno_result_view_init (SomnoResultView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_result_view_new (const SomnoPractice *practice, gboolean can_repeat)
{
  return g_object_new (SOMNO_TYPE_RESULT_VIEW, "practice", practice, "can-repeat", can_repeat,
                       NULL);
}

const SomnoPractice *
somno_result_view_get_practice (SomnoResultView *self)
{
  return self->practice;
}
