#include "ui/models/somno-learn-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-lab-training.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-async.h"
#include "core/training/somno-recipe-options.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/models/somno-learning-curve.h"
#include "ui/models/somno-recipe-row.h"

/* A smaller difference in kappa is within what another draw of patients would change. */
#define NOTABLE_KAPPA 0.01
#define MIN_PATIENTS_TO_TRUST 5
#define TYPING_PAUSE_MS 500

/* A choice of what to learn. */
typedef struct
{
  SomnoTask task;
  const SomnoMethod *method; /* NULL to fine-tune the default */
} Start;

struct _SomnoLearnView
{
  AdwBin parent_instance;

  GtkWidget *setup;
  AdwActionRow *studies_row;
  AdwActionRow *budget_row;
  AdwComboRow *start_row;
  SomnoRecipeRow *options_row;
  GtkEditable *name_row;
  GtkWidget *start_button;
  GtkWidget *running;
  GtkProgressBar *progress;
  GtkWidget *cancel_button;
  SomnoLearningCurve *curve;
  GtkWidget *outcome;
  GtkBox *findings;
  GtkWidget *use_button;
  GtkWidget *keep_button;

  SomnoLibrary *library;
  GArray *starts; /* for each choice of start_row */
  GAsyncQueue *rounds;
  guint typing_id;
  GCancellable *previewing;
  SomnoBudget budget;
  gint64 started_us;
  GCancellable *learning;
  SomnoTrainingOutcome *trained;
};

G_DEFINE_FINAL_TYPE (SomnoLearnView, somno_learn_view, ADW_TYPE_BIN)

typedef struct
{
  SomnoLibrary *library;
  Start start;
  GStrv choices;
  char *name;
  GAsyncQueue *rounds;
  SomnoModel *current; /* once the job has opened it */
} Job;

static void
job_free (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  g_free (job->name);
  g_strfreev (job->choices);
  g_clear_pointer (&job->rounds, g_async_queue_unref);
  g_clear_pointer (&job->current, somno_model_unref);
  g_free (job);
}

static Start
get_start (SomnoLearnView *self)
{
  return g_array_index (self->starts, Start, adw_combo_row_get_selected (self->start_row));
}

static Job *
job_new (SomnoLearnView *self)
{
  Job *job = g_new0 (Job, 1);

  job->library = g_object_ref (self->library);
  job->start = get_start (self);
  job->choices = somno_recipe_row_dup_choices (self->options_row);
  job->name = g_strstrip (g_strdup (gtk_editable_get_text (self->name_row)));

  return job;
}

static SomnoRecipe *
make_recipe (Job *job, GError **error)
{
  g_autoptr (SomnoRecipe) recipe = NULL;

  job->current = somno_library_open_current_model (job->library, job->start.task, error);
  if (job->current != NULL)
    recipe = job->start.method != NULL ? somno_recipe_new (job->start.method)
                                       : somno_recipe_new_from_model (job->current, error);

  return recipe != NULL
                 && somno_recipe_options_apply (recipe, (const char *const *) job->choices, error)
             ? g_steal_pointer (&recipe)
             : NULL;
}

static gpointer
preview (gpointer data, const SomnoProgress *progress, GError **error)
{
  Job *job = data;
  g_autoptr (SomnoRecipe) recipe = make_recipe (job, error);

  return recipe != NULL ? somno_library_preview_learning (job->library, recipe, progress, error)
                        : NULL;
}

static void
queue_round (const SomnoRound *round, gpointer rounds)
{
  g_async_queue_push (rounds, g_memdup2 (round, sizeof *round));
}

static gpointer
learn (gpointer data, const SomnoProgress *progress, GError **error)
{
  Job *job = data;
  g_autoptr (SomnoRecipe) recipe = make_recipe (job, error);
  g_autofree char *lab =
      recipe != NULL ? somno_library_get_setting (job->library, SOMNO_SETTING_LAB_NAME, error)
                     : NULL;
  g_autofree char *credit =
      lab != NULL && *lab != '\0' ? g_strdup_printf (_ ("Reviewed studies of %s"), lab) : NULL;

  if (lab == NULL)
    return NULL;

  recipe->name = *job->name != '\0' ? job->name : NULL;
  recipe->credit = credit;
  recipe->round_func = queue_round;
  recipe->user_data = job->rounds;

  return somno_library_learn (job->library, recipe, job->current, progress, error);
}

static void
update (SomnoLearnView *self)
{
  gtk_widget_set_visible (self->setup, self->learning == NULL && self->trained == NULL);
  gtk_widget_set_visible (self->running, self->learning != NULL);
  gtk_widget_set_visible (self->outcome, self->trained != NULL);
}

static void
start_over (SomnoLearnView *self)
{
  somno_cancellable_clear (&self->learning);
  g_clear_pointer (&self->trained, somno_training_outcome_free);
  somno_learning_curve_clear (self->curve);
  update (self);
  gtk_widget_grab_focus (self->start_button);
}

static void
on_progressed (double fraction, gpointer owner)
{
  SomnoLearnView *self = owner;
  g_autofree char *left = somno_budget_describe_left (
      &self->budget, (double) (g_get_monotonic_time () - self->started_us) / G_USEC_PER_SEC,
      fraction);
  SomnoRound *round;

  gtk_progress_bar_set_text (self->progress, left);
  gtk_progress_bar_set_fraction (self->progress, fraction);
  while ((round = g_async_queue_try_pop (self->rounds)) != NULL)
    {
      somno_learning_curve_add (self->curve, round);
      g_free (round);
    }
}

static void
add_model_row (GtkGrid *table, const char *name, const SomnoAgreement *agreement, guint n_classes)
{
  SomnoAgreement merged = agreement->n_classes == SOMNO_N_STAGES && n_classes < SOMNO_N_STAGES
                              ? somno_agreement_reduce (agreement, n_classes)
                              : *agreement;

  somno_table_add_row (table, name);
  somno_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                          100 * somno_agreement_get_accuracy (&merged));
  somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS, somno_agreement_get_kappa (&merged));
  for (guint klass = 0; klass < n_classes; klass++)
    somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS,
                            merged.n_classes == n_classes ? somno_agreement_get_f1 (&merged, klass)
                                                          : NAN);
}

/* Both models in the classes of the new one. */
static GtkGrid *
make_table (const SomnoTrainingOutcome *trained)
{
  const SomnoModelShape *shape = &somno_model_get_info (trained->model)->shape;
  const char *minutes[] = { _ ("No apnea"), _ ("Apnea") };
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) headings = NULL;
  GtkGrid *table;

  g_strv_builder_add_many (builder, "", _ ("Agreement"), _ ("Kappa"), NULL);
  for (guint klass = 0; klass < shape->n_classes; klass++)
    {
      g_autofree char *heading =
          g_strdup_printf (_ ("F1 %s"), shape->method->task == SOMNO_TASK_STAGES
                                            ? somno_class_get_title (klass, shape->n_classes)
                                            : minutes[klass > 0]);

      g_strv_builder_add (builder, heading);
    }

  headings = g_strv_builder_end (builder);
  table = somno_table_new ((const char *const *) headings);
  add_model_row (table, _ ("Current model"), &trained->of_current, shape->n_classes);
  add_model_row (table, _ ("New model"), &trained->of_new, shape->n_classes);

  return table;
}

static const char *
give_verdict (double gain)
{
  if (gain >= NOTABLE_KAPPA)
    return _ ("The new model agrees better with your scorers");
  if (gain <= -NOTABLE_KAPPA)
    return _ ("The current model agrees better with your scorers");

  return isnan (gain) ? _ ("The two models cannot be compared")
                      : _ ("The two models do about equally well");
}

static void
show_trained (SomnoLearnView *self)
{
  const SomnoTrainingOutcome *trained = self->trained;
  GtkGrid *table = make_table (trained);
  double gain = somno_training_outcome_get_gain (trained);
  g_autofree char *basis =
      g_strdup_printf (ngettext ("Measured on %u patient who was held out of the training.",
                                 "Measured on %u patients who were held out of the training.",
                                 trained->n_held_out_patients),
                       trained->n_held_out_patients);
  g_autofree char *caveat = g_strdup_printf (
      _ ("Proposals that were accepted unread favour the model that made them. The imbalance factor of the classes was %.1f, where 0.5 is even."),
      trained->imbalance_factor);

  somno_box_clear (self->findings);
  gtk_box_append (self->findings, somno_paragraph_new (give_verdict (gain), "title-3"));
  gtk_box_append (self->findings, somno_paragraph_new (basis, NULL));
  gtk_box_append (self->findings, GTK_WIDGET (table));
  if (trained->n_held_out_patients < MIN_PATIENTS_TO_TRUST)
    gtk_box_append (
        self->findings,
        somno_paragraph_new (_ ("With so few patients, a difference may be chance."), "warning"));
  gtk_box_append (self->findings, somno_paragraph_new (caveat, "dim-label"));
  somno_box_add_warnings (self->findings, trained->warnings);

  somno_set_css_class (self->use_button, "suggested-action", gain >= NOTABLE_KAPPA);
}

static void
on_learned (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoLearnView *self = owner;
  g_autoptr (GError) error = NULL;
  SomnoTrainingOutcome *trained = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->learning);
  if (trained == NULL)
    {
      start_over (self);
      somno_show_error (owner, _ ("Nothing Was Learned"), error);
      return;
    }

  on_progressed (1, self);
  self->trained = trained;
  show_trained (self);
  update (self);
  if (gtk_widget_get_mapped (owner))
    gtk_widget_grab_focus (self->keep_button);
  else
    somno_show_toast (owner, _ ("A new model is ready on the Models page"));
}

static void
on_start (GtkWidget *widget, const char *name, GVariant *parameter)
{
  static const SomnoTaskFuncs funcs = { learn, job_free,
                                        (GDestroyNotify) somno_training_outcome_free };
  SomnoLearnView *self = SOMNO_LEARN_VIEW (widget);
  Job *job = job_new (self);

  g_clear_pointer (&self->rounds, g_async_queue_unref);
  self->rounds = g_async_queue_new_full (g_free);
  job->rounds = g_async_queue_ref (self->rounds);

  self->started_us = g_get_monotonic_time ();
  on_progressed (0, self);
  somno_task_run_with_progress (&funcs, NULL, job, somno_cancellable_renew (&self->learning),
                                on_progressed, on_learned, self);
  update (self);
  gtk_widget_grab_focus (self->cancel_button);
}

static void
on_discard (GtkWidget *widget, const char *name, GVariant *parameter)
{
  start_over (SOMNO_LEARN_VIEW (widget));
}

static void
on_kept (gpointer self, gboolean is_saved)
{
  gtk_widget_set_sensitive (self, TRUE);
  if (!is_saved)
    return;

  start_over (self);
  gtk_widget_activate_action (self, "models.show", "s", "list");
}

static void
on_keep (GtkWidget *widget, const char *name, GVariant *as_default)
{
  SomnoLearnView *self = SOMNO_LEARN_VIEW (widget);

  gtk_widget_set_sensitive (widget, FALSE);
  somno_library_add_default_model_async (
      self->library, somno_user_settings_get_actor (), self->trained->model,
      g_variant_get_boolean (as_default), somno_saving_done,
      somno_saving_new (widget, _ ("The Model Was Not Saved"), on_kept));
}

static void
show_preview (SomnoLearnView *self, const SomnoTrainingPreview *found)
{
  g_autofree char *studies = g_strdup_printf (
      ngettext ("%u reviewed study", "%u reviewed studies", found->n_nights), found->n_nights);
  g_autofree char *budget = somno_budget_describe (&found->budget);
  g_autoptr (GString) use = g_string_new (NULL);

  g_string_printf (use, _ ("%u to learn from, and %u held out to compare the models on."),
                   found->n_nights - found->n_held_out, found->n_held_out);
  if (found->warnings->len > 0)
    g_string_append_printf (use, "\n%s", (const char *) found->warnings->pdata[0]);
  if (found->warnings->len > 1)
    g_string_append_printf (
        g_string_append_c (use, '\n'),
        ngettext ("%u more is left out.", "%u more are left out.", found->warnings->len - 1),
        found->warnings->len - 1);

  self->budget = found->budget;
  g_object_set (self->studies_row, "title", studies, "subtitle", use->str, NULL);
  g_object_set (self->budget_row, "title", budget, "subtitle", found->defaults ?: "", "visible",
                TRUE, NULL);
}

static void
on_previewed (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoLearnView *self = owner;
  const Job *job = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoTrainingPreview) found = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (job->start.method == NULL && job->current != NULL)
    somno_recipe_row_set_method (self->options_row,
                                 somno_model_get_info (job->current)->shape.method);

  gtk_widget_action_set_enabled (owner, "learn.start", found != NULL);
  if (found != NULL)
    show_preview (self, found);
  else
    g_object_set (self->studies_row, "title", _ ("Learning cannot start"), "subtitle",
                  error->message, NULL);
}

static void
start_preview (gpointer owner)
{
  static const SomnoTaskFuncs funcs = { preview, job_free,
                                        (GDestroyNotify) somno_training_preview_free };
  SomnoLearnView *self = owner;

  self->typing_id = 0;
  somno_task_run (&funcs, NULL, job_new (self), somno_cancellable_renew (&self->previewing),
                  on_previewed, self);
}

static void
queue_preview (SomnoLearnView *self)
{
  somno_cancellable_clear (&self->previewing);
  g_clear_handle_id (&self->typing_id, g_source_remove);
  self->typing_id = g_timeout_add_once (TYPING_PAUSE_MS, start_preview, self);

  gtk_widget_action_set_enabled (GTK_WIDGET (self), "learn.start", FALSE);
  gtk_widget_set_visible (GTK_WIDGET (self->budget_row), FALSE);
  g_object_set (self->studies_row, "title", _ ("Looking at the studies…"), "subtitle",
                _ ("Demo nights are never learned from."), NULL);
}

static void
show_start (SomnoLearnView *self)
{
  const SomnoMethod *method = get_start (self).method;
  g_autofree char *subtitle = g_markup_escape_text (
      method != NULL ? _ (method->summary)
                     : _ ("Builds on what it knows, and so needs the fewest studies"),
      -1);

  adw_action_row_set_subtitle (ADW_ACTION_ROW (self->start_row), subtitle);
  somno_recipe_row_set_method (self->options_row, method);
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    queue_preview (self);
}

static void
offer_task (SomnoLearnView *self, SomnoTask task, GtkStringList *titles)
{
  gboolean stages = task == SOMNO_TASK_STAGES;

  gtk_string_list_append (titles, stages ? _ ("Fine-tune the stager") : _ ("Fine-tune for apnea"));
  g_array_append_vals (self->starts, &(Start){ task }, 1);
  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    if ((*method)->task == task)
      {
        gtk_string_list_take (
            titles, g_strdup_printf (stages ? _ ("New “%s”") : _ ("Apnea: “%s”"), (*method)->name));
        g_array_append_vals (self->starts, &(Start){ task, *method }, 1);
      }
}

static void
offer_methods (SomnoLearnView *self)
{
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);

  self->starts = g_array_new (FALSE, FALSE, sizeof (Start));
  offer_task (self, SOMNO_TASK_STAGES, titles);
  offer_task (self, SOMNO_TASK_APNEA, titles);

  adw_combo_row_set_model (self->start_row, G_LIST_MODEL (titles));
  g_signal_connect_object (self->start_row, "notify::selected", G_CALLBACK (show_start), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->options_row, "changed", G_CALLBACK (queue_preview), self,
                           G_CONNECT_SWAPPED);
  show_start (self);
}

static void
somno_learn_view_map (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (somno_learn_view_parent_class)->map (widget);
  queue_preview (SOMNO_LEARN_VIEW (widget));
}

static void
somno_learn_view_dispose (GObject *object)
{
  SomnoLearnView *self = SOMNO_LEARN_VIEW (object);

  somno_cancellable_clear (&self->learning);
  somno_cancellable_clear (&self->previewing);
  g_clear_handle_id (&self->typing_id, g_source_remove);
  g_clear_object (&self->library);
  g_clear_pointer (&self->starts, g_array_unref);
  g_clear_pointer (&self->rounds, g_async_queue_unref);
  g_clear_pointer (&self->trained, somno_training_outcome_free);

  G_OBJECT_CLASS (somno_learn_view_parent_class)->dispose (object);
}

static void
somno_learn_view_class_init (SomnoLearnViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_learn_view_dispose;
  widget_class->map = somno_learn_view_map;
  SOMNO_FIELD_PROPERTY (klass, SomnoLearnView, library, SOMNO_TYPE_LIBRARY, 0);

  g_type_ensure (SOMNO_TYPE_LEARNING_CURVE);
  g_type_ensure (SOMNO_TYPE_RECIPE_ROW);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-learn-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, setup);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, studies_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, start_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, budget_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, options_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, name_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, start_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, running);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, cancel_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, curve);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, outcome);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, findings);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, use_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, keep_button);

  gtk_widget_class_install_action (widget_class, "learn.start", NULL, on_start);
  gtk_widget_class_install_action (widget_class, "learn.discard", NULL, on_discard);
  gtk_widget_class_install_action (widget_class, "learn.keep", "b", on_keep);
}

static void
somno_learn_view_init (SomnoLearnView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "learn.start", FALSE);
  offer_methods (self);
  update (self);
}
