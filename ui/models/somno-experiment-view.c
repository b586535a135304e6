#include "ui/models/somno-experiment-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/draw/somno-results-chart.h"
#include "core/library/somno-lab-training.h"
#include "core/library/somno-library-async.h"
#include "core/training/somno-dataset-files.h"
#include "core/training/somno-experiment.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/models/somno-results-view.h"

#define MAX_FOLDS 5

/* Of the progress. */
#define LISTING_SHARE 0.02

struct _SomnoExperimentView
{
  AdwBin parent_instance;

  AdwComboRow *question_row;
  AdwComboRow *method_row;
  AdwActionRow *nights_row;
  GtkWidget *library_button;
  GtkWidget *start_button;
  GtkProgressBar *progress;
  GtkWidget *cancel_button;
  GtkWidget *save_button;
  GtkBox *outcome;

  SomnoLibrary *library;
  GStrv folders;
  guint n_reviewed; /* studies in the library */
  gboolean running;
  GCancellable *counting;
  GCancellable *work;
  SomnoResults *results;
};

G_DEFINE_FINAL_TYPE (SomnoExperimentView, somno_experiment_view, ADW_TYPE_BIN)

typedef struct
{
  const SomnoExperiment *experiment;
  const SomnoMethod *method;
  SomnoLibrary *library;
  GStrv folders;
} Job;

static void
job_free (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  g_strfreev (job->folders);
  g_free (job);
}

static SomnoDataset *
collect_nights (const Job *job, const SomnoProgress *progress, GError **error)
{
  g_autoptr (SomnoDataset) dataset = NULL;

  if (job->folders == NULL)
    return somno_library_collect_nights (job->library, SOMNO_TASK_STAGES, progress, error);

  dataset = somno_dataset_new (SOMNO_TASK_STAGES);
  for (char **folder = job->folders; *folder != NULL; folder++)
    if (!somno_dataset_add_path (dataset, *folder, NULL, progress, error))
      return NULL;

  return g_steal_pointer (&dataset);
}

static gpointer
run (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Job *job = data;
  SomnoProgress listing = somno_progress_part (progress, 0, LISTING_SHARE);
  SomnoProgress running = somno_progress_part (progress, LISTING_SHARE, 1);
  g_autoptr (SomnoRecipe) recipe = somno_recipe_new (job->method);
  g_autoptr (SomnoDataset) dataset = collect_nights (job, &listing, error);
  SomnoExperimentPlan plan = { recipe, dataset, .progress = &running };
  SomnoResults *results;

  if (dataset == NULL || !somno_recipe_select_nights (recipe, dataset, error))
    return NULL;

  plan.n_folds = CLAMP (somno_dataset_count_subjects (dataset), 2, MAX_FOLDS);
  results = somno_experiment_run (job->experiment, &plan, error);
  if (results != NULL)
    g_ptr_array_extend (results->warnings, dataset->warnings, (GCopyFunc) (GCallback) g_strdup,
                        NULL);

  return results;
}

static const SomnoExperiment *
get_experiment (SomnoExperimentView *self)
{
  return &somno_experiments[adw_combo_row_get_selected (self->question_row)];
}

static char *
describe_folders (GStrv folders)
{
  GString *text = g_string_new (NULL);

  for (char **folder = folders; *folder != NULL; folder++)
    {
      g_autofree char *name = g_filename_display_basename (*folder);

      g_string_append_printf (text, "%s%s", text->len > 0 ? ", " : "", name);
    }

  return g_string_free (text, FALSE);
}

static void
set_subtitle (gpointer row, const char *text)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);

  adw_action_row_set_subtitle (row, markup);
}

static void
update (SomnoExperimentView *self)
{
  gboolean has_nights = self->folders != NULL || self->n_reviewed >= 2;
  g_autofree char *nights =
      self->folders != NULL ? describe_folders (self->folders)
                            : g_strdup_printf (ngettext ("%u reviewed study", "%u reviewed studies",
                                                         self->n_reviewed),
                                               self->n_reviewed);

  set_subtitle (self->nights_row,
                has_nights ? nights
                           : _ ("Review two studies first, or choose folders of scored nights"));
  gtk_widget_set_visible (self->library_button, self->folders != NULL);
  gtk_widget_set_visible (self->save_button, !self->running && self->results != NULL);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "experiment.start", has_nights);
}

static void
on_counted (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoExperimentView *self = user_data;
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  self->n_reviewed = somno_library_count_teachers_finish (result, &error);
  update (self);
  if (error != NULL && self->folders == NULL)
    set_subtitle (self->nights_row, error->message);
}

static void
show_results (SomnoExperimentView *self, SomnoResults *results)
{
  somno_box_clear (self->outcome);
  g_clear_pointer (&self->results, somno_results_free);
  self->results = results;

  gtk_box_append (self->outcome, somno_paragraph_new (results->title, "title-3"));
  gtk_box_append (self->outcome, somno_paragraph_new (results->note, "dim-label"));
  somno_box_add_warnings (self->outcome, results->warnings);
  gtk_box_append (self->outcome, somno_results_view_new (results));
  somno_box_add_section (self->outcome,
                         results->kind == SOMNO_RESULTS_RANKINGS
                             ? _ ("The features in full")
                             : _ ("Accuracy, with kappa in brackets"),
                         somno_results_table_new (results));
}

static void
on_done (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoExperimentView *self = owner;
  g_autoptr (GError) error = NULL;
  SomnoResults *results = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (results != NULL)
    show_results (self, results);
  g_object_set (self, "running", FALSE, NULL);

  if (results == NULL)
    somno_show_error (owner, _ ("The Question Was Not Answered"), error);
  else if (gtk_widget_get_mapped (owner))
    gtk_widget_grab_focus (self->start_button);
  else
    somno_show_toast (owner, _ ("The results are ready on the Models page"));
}

static void
on_progressed (double fraction, gpointer owner)
{
  gtk_progress_bar_set_fraction (SOMNO_EXPERIMENT_VIEW (owner)->progress, fraction);
}

static void
on_start (GtkWidget *widget, const char *name, GVariant *parameter)
{
  static const SomnoTaskFuncs funcs = { run, job_free, (GDestroyNotify) somno_results_free };
  SomnoExperimentView *self = SOMNO_EXPERIMENT_VIEW (widget);
  GtkStringObject *method = adw_combo_row_get_selected_item (self->method_row);
  Job job = { get_experiment (self),
              somno_method_find (gtk_string_object_get_string (method), NULL),
              g_object_ref (self->library), g_strdupv (self->folders) };

  gtk_progress_bar_set_fraction (self->progress, 0);
  somno_task_run_with_progress (&funcs, NULL, g_memdup2 (&job, sizeof job),
                                somno_cancellable_renew (&self->work), on_progressed, on_done,
                                self);
  g_object_set (self, "running", TRUE, NULL);
  gtk_widget_grab_focus (self->cancel_button);
}

static void
on_cancel (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoExperimentView *self = SOMNO_EXPERIMENT_VIEW (widget);

  somno_cancellable_clear (&self->work);
  g_object_set (self, "running", FALSE, NULL);
  gtk_widget_grab_focus (self->start_button);
}

static void
set_folders (gpointer self, const char *const *folders)
{
  g_object_set (self, "folders", folders, NULL);
}

static void
on_choose_folders (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser =
      somno_file_dialog_new (widget, _ ("Choose Folders of Scored Nights"),
                             GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, set_folders);

  gtk_file_chooser_set_select_multiple (chooser, TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
on_use_library (GtkWidget *widget, const char *name, GVariant *parameter)
{
  set_folders (widget, NULL);
}

static void
save_chart (gpointer widget, const char *const *paths)
{
  g_autoptr (GError) error = NULL;

  if (!somno_results_save_picture (SOMNO_EXPERIMENT_VIEW (widget)->results, paths[0], &error))
    somno_show_error (widget, _ ("The Chart Was Not Saved"), error);
}

static void
on_save (GtkWidget *widget, const char *name, GVariant *parameter)
{
  GtkFileChooser *chooser =
      somno_file_dialog_new (widget, _ ("Save Chart"), GTK_FILE_CHOOSER_ACTION_SAVE, save_chart);
  g_autofree char *file_name =
      g_strconcat (SOMNO_EXPERIMENT_VIEW (widget)->results->title, ".png", NULL);

  gtk_file_chooser_set_current_name (chooser, file_name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

/* Offers the methods that suit the question, and keeps the choice if it still does. */
static void
on_question_chosen (SomnoExperimentView *self)
{
  const SomnoExperiment *experiment = get_experiment (self);
  GtkStringObject *chosen = adw_combo_row_get_selected_item (self->method_row);
  const SomnoMethod *wanted =
      chosen != NULL ? somno_method_find (gtk_string_object_get_string (chosen), NULL) : NULL;
  g_autoptr (GtkStringList) names = gtk_string_list_new (NULL);
  g_autofree char *usual = somno_experiment_get_method (experiment);
  guint selected = 0;

  if (wanted == NULL || !somno_experiment_suits (experiment, wanted))
    wanted = somno_method_find (usual, NULL);

  for (const SomnoMethod *const *method = somno_methods; *method != NULL; method++)
    if (somno_experiment_suits (experiment, *method))
      {
        if (*method == wanted)
          selected = g_list_model_get_n_items (G_LIST_MODEL (names));
        gtk_string_list_append (names, (*method)->name);
      }

  adw_combo_row_set_model (self->method_row, G_LIST_MODEL (names));
  adw_combo_row_set_selected (self->method_row, selected);
  gtk_widget_set_visible (GTK_WIDGET (self->method_row), experiment->uses_method);
  set_subtitle (self->question_row, _ (experiment->summary));
}

static void
on_method_chosen (SomnoExperimentView *self)
{
  GtkStringObject *chosen = adw_combo_row_get_selected_item (self->method_row);

  if (chosen != NULL)
    set_subtitle (self->method_row,
                  _ (somno_method_find (gtk_string_object_get_string (chosen), NULL)->summary));
}

static void
somno_experiment_view_map (GtkWidget *widget)
{
  SomnoExperimentView *self = SOMNO_EXPERIMENT_VIEW (widget);

  GTK_WIDGET_CLASS (somno_experiment_view_parent_class)->map (widget);
  somno_library_count_teachers_async (self->library, somno_cancellable_renew (&self->counting),
                                      on_counted, self);
}

static void
somno_experiment_view_dispose (GObject *object)
{
  SomnoExperimentView *self = SOMNO_EXPERIMENT_VIEW (object);

  somno_cancellable_clear (&self->work);
  somno_cancellable_clear (&self->counting);
  g_clear_object (&self->library);
  g_clear_pointer (&self->folders, g_strfreev);

  G_OBJECT_CLASS (somno_experiment_view_parent_class)->dispose (object);

  /* The chart, which has gone by now, drew from these. */
  g_clear_pointer (&self->results, somno_results_free);
}

static void
somno_experiment_view_class_init (SomnoExperimentViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_experiment_view_dispose;
  widget_class->map = somno_experiment_view_map;
  SOMNO_FIELD_PROPERTY (klass, SomnoExperimentView, library, SOMNO_TYPE_LIBRARY, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoExperimentView, folders, G_TYPE_STRV, 0);
  SOMNO_FIELD_PROPERTY (klass, SomnoExperimentView, running, G_TYPE_BOOLEAN, 0);

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-experiment-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, question_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, method_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, nights_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, library_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, start_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, cancel_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, save_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoExperimentView, outcome);

  gtk_widget_class_install_action (widget_class, "experiment.start", NULL, on_start);
  gtk_widget_class_install_action (widget_class, "experiment.cancel", NULL, on_cancel);
  gtk_widget_class_install_action (widget_class, "experiment.choose-folders", NULL,
                                   on_choose_folders);
  gtk_widget_class_install_action (widget_class, "experiment.use-library", NULL, on_use_library);
  gtk_widget_class_install_action (widget_class, "experiment.save", NULL, on_save);
}

static void
somno_experiment_view_init (SomnoExperimentView *self)
{
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);

  gtk_widget_init_template (GTK_WIDGET (self));

  for (const SomnoExperiment *experiment = somno_experiments; experiment->name; experiment++)
    gtk_string_list_append (titles, _ (experiment->title));
  adw_combo_row_set_model (self->question_row, G_LIST_MODEL (titles));

  g_signal_connect_object (self->question_row, "notify::selected", G_CALLBACK (on_question_chosen),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->method_row, "notify::selected-item", G_CALLBACK (on_method_chosen),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect (self, "notify::folders", G_CALLBACK (update), NULL);
  g_signal_connect (self, "notify::running", G_CALLBACK (update), NULL);
  on_question_chosen (self);
  update (self);
}
