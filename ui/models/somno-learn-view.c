#include "ui/models/somno-learn-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-lab-training.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/models/somno-learning-curve.h"

/* A smaller difference in kappa is within what another draw of patients would change. */
#define NOTABLE_KAPPA 0.01
#define MIN_PATIENTS_TO_TRUST 5

struct _SomnoLearnView
{
  AdwBin parent_instance;

  GtkWidget *setup;
  AdwActionRow *studies_row;
  AdwComboRow *start_row;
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
  GPtrArray *methods; /* for each choice of start_row; NULL stands for fine-tuning */
  GAsyncQueue *rounds;
  GCancellable *counting;
  GCancellable *learning;
  SomnoTrainingOutcome *trained;
};

G_DEFINE_FINAL_TYPE (SomnoLearnView, somno_learn_view, ADW_TYPE_BIN)

typedef struct
{
  SomnoLibrary *library;
  const SomnoMethod *method; /* NULL to fine-tune the default */
  char *name;
  GAsyncQueue *rounds;
} Job;

static void
job_free (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  g_free (job->name);
  g_async_queue_unref (job->rounds);
  g_free (job);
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
  g_autoptr (SomnoModel) current = somno_library_open_stager (job->library, error);
  g_autofree char *lab =
      current != NULL ? somno_library_get_setting (job->library, SOMNO_SETTING_LAB_NAME, error)
                      : NULL;
  g_autofree char *credit =
      lab != NULL && *lab != '\0' ? g_strdup_printf (_ ("Reviewed studies of %s"), lab) : NULL;
  g_autoptr (SomnoRecipe) recipe = NULL;

  if (lab != NULL)
    recipe = job->method != NULL ? somno_recipe_new (job->method)
                                 : somno_recipe_new_from_model (current, error);
  if (recipe == NULL)
    return NULL;

  recipe->name = *job->name != '\0' ? job->name : NULL;
  recipe->credit = credit;
  recipe->round_func = queue_round;
  recipe->user_data = job->rounds;

  return somno_library_learn (job->library, recipe, current, progress, error);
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
  SomnoRound *round;

  gtk_progress_bar_set_fraction (self->progress, fraction);
  while ((round = g_async_queue_try_pop (self->rounds)) != NULL)
    {
      somno_learning_curve_add (self->curve, round);
      g_free (round);
    }
}

static void
add_model_row (GtkGrid *table, const char *name, const SomnoAgreement *agreement)
{
  gboolean has_stages = agreement->n_classes == SOMNO_N_STAGES;

  somno_table_add_row (table, name);
  somno_table_add_figure (table, SOMNO_NUMBER_PERCENT,
                          100 * somno_agreement_get_accuracy (agreement));
  somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS, somno_agreement_get_kappa (agreement));
  for (guint stage = 0; stage < SOMNO_N_STAGES; stage++)
    somno_table_add_figure (table, SOMNO_NUMBER_HUNDREDTHS,
                            has_stages ? somno_agreement_get_f1 (agreement, stage) : NAN);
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
  const char *headings[] = { "",          _ ("Agreement"), _ ("Kappa"), _ ("F1 W"), _ ("F1 N1"),
                             _ ("F1 N2"), _ ("F1 N3"),     _ ("F1 R"),  NULL };
  GtkGrid *table = somno_table_new (headings);
  double gain = somno_training_outcome_get_gain (trained);
  g_autofree char *basis =
      g_strdup_printf (ngettext ("Measured on %u patient who was held out of the training.",
                                 "Measured on %u patients who were held out of the training.",
                                 trained->n_held_out_patients),
                       trained->n_held_out_patients);
  g_autofree char *caveat = g_strdup_printf (
      _ ("Proposals that were accepted unread favour the model that made them. The imbalance factor of the stages was %.1f, where 0.5 is even."),
      trained->imbalance_factor);

  add_model_row (table, _ ("Current model"), &trained->of_current);
  add_model_row (table, _ ("New model"), &trained->of_new);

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
  Job *job = g_new0 (Job, 1);

  g_clear_pointer (&self->rounds, g_async_queue_unref);
  self->rounds = g_async_queue_new_full (g_free);
  job->library = g_object_ref (self->library);
  job->method = self->methods->pdata[adw_combo_row_get_selected (self->start_row)];
  job->name = g_strstrip (g_strdup (gtk_editable_get_text (self->name_row)));
  job->rounds = g_async_queue_ref (self->rounds);

  gtk_progress_bar_set_fraction (self->progress, 0);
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
  somno_library_add_stager_async (
      self->library, somno_user_settings_get_actor (), self->trained->model,
      g_variant_get_boolean (as_default), somno_saving_done,
      somno_saving_new (widget, _ ("The Model Was Not Saved"), on_kept));
}

static void
describe_start (SomnoLearnView *self)
{
  const SomnoMethod *method = self->methods->pdata[adw_combo_row_get_selected (self->start_row)];
  g_autofree char *subtitle = g_markup_escape_text (
      method != NULL ? _ (method->summary)
                     : _ ("Builds on what it knows, and so needs the fewest studies"),
      -1);

  adw_action_row_set_subtitle (ADW_ACTION_ROW (self->start_row), subtitle);
}

static void
offer_methods (SomnoLearnView *self)
{
  g_autoptr (GtkStringList) titles =
      gtk_string_list_new ((const char *[]){ _ ("Fine-tune the default"), NULL });

  self->methods = g_ptr_array_new ();
  g_ptr_array_add (self->methods, NULL);
  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    if ((*method)->task == SOMNO_TASK_STAGES)
      {
        gtk_string_list_take (titles, g_strdup_printf (_ ("New “%s”"), (*method)->name));
        g_ptr_array_add (self->methods, (gpointer) *method);
      }

  adw_combo_row_set_model (self->start_row, G_LIST_MODEL (titles));
  g_signal_connect_object (self->start_row, "notify::selected", G_CALLBACK (describe_start), self,
                           G_CONNECT_SWAPPED);
  describe_start (self);
}

static void
on_counted (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLearnView *self = user_data;
  g_autoptr (GError) error = NULL;
  guint n_studies = somno_library_count_teachers_finish (result, &error);
  g_autofree char *title =
      g_strdup_printf (ngettext ("%u reviewed study", "%u reviewed studies", n_studies), n_studies);
  g_autofree char *too_few = g_strdup_printf (
      _ ("Review the studies of at least %d patients first. Demo nights do not count."),
      SOMNO_MIN_PATIENTS_TO_LEARN);

  if (error != NULL)
    {
      if (!somno_task_was_cancelled (result))
        somno_show_toast (user_data, error->message);
      return;
    }

  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (self->studies_row), title);
  adw_action_row_set_subtitle (
      self->studies_row,
      n_studies < SOMNO_MIN_PATIENTS_TO_LEARN
          ? too_few
          : _ ("About a quarter of the patients are held out, to compare the models on"));
  gtk_widget_action_set_enabled (user_data, "learn.start",
                                 n_studies >= SOMNO_MIN_PATIENTS_TO_LEARN);
}

static void
somno_learn_view_map (GtkWidget *widget)
{
  SomnoLearnView *self = SOMNO_LEARN_VIEW (widget);

  GTK_WIDGET_CLASS (somno_learn_view_parent_class)->map (widget);
  somno_library_count_teachers_async (self->library, somno_cancellable_renew (&self->counting),
                                      on_counted, self);
}

static void
somno_learn_view_dispose (GObject *object)
{
  SomnoLearnView *self = SOMNO_LEARN_VIEW (object);

  somno_cancellable_clear (&self->learning);
  somno_cancellable_clear (&self->counting);
  g_clear_object (&self->library);
  g_clear_pointer (&self->methods, g_ptr_array_unref);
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
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-learn-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, setup);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, studies_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoLearnView, start_row);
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
