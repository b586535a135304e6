#include "ui/models/somno-layer-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/learn/somno-tsne.h"
#include "core/library/somno-lab-models.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-stored-scoring.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/models/somno-epoch-map.h"

/* The time that t-SNE takes grows with the square of the points, so a long study is thinned. */
#define MAX_POINTS 1500
#define READING_SHARE 0.3

struct _SomnoLayerView
{
  AdwBin parent_instance;

  GtkDropDown *study_choice;
  GtkDropDown *model_choice;
  GtkDropDown *layer_choice;
  GtkStack *screens;
  AdwStatusPage *notice;
  GtkWidget *waiting;
  GtkProgressBar *progress;
  SomnoEpochMap *map;

  SomnoLibrary *library;
  GPtrArray *studies;     /* SomnoStudy, as study_choice lists them */
  GPtrArray *models;      /* SomnoModel, likewise */
  gboolean filling;       /* the choices are changing, but not by the user */
  gboolean study_changed; /* and has yet to be mapped */
  GCancellable *listing;
  GCancellable *mapping;
  gint64 shown_study_id;
  SomnoTime shown_origin;
};

G_DEFINE_FINAL_TYPE (SomnoLayerView, somno_layer_view, ADW_TYPE_BIN)

typedef struct
{
  SomnoLibrary *library;
  gint64 study_id;
  SomnoModel *model;
  const char *layer; /* the model's own */
} Job;

typedef struct
{
  gint64 study_id;
  SomnoTime origin;
  GArray *points;
} Picture;

static void
job_free (gpointer data)
{
  Job *job = data;

  g_object_unref (job->library);
  somno_model_unref (job->model);
  g_free (job);
}

static void
picture_free (gpointer data)
{
  g_array_unref (((Picture *) data)->points);
  g_free (data);
}

static SomnoNight *
open_night (const Job *job, GError **error)
{
  g_autoptr (SomnoStudy) study = somno_library_get_study (job->library, job->study_id, error);
  g_autoptr (SomnoRecording) recording =
      study != NULL ? somno_library_open_recording (job->library, study, error) : NULL;
  g_autoptr (SomnoStoredScoring) stored =
      recording != NULL
          ? somno_library_load_scoring (job->library, study->clinical_id, recording, error)
          : NULL;

  return stored != NULL ? somno_night_new (recording, SOMNO_TASK_STAGES, stored->scoring) : NULL;
}

static GArray *
lay_out (const SomnoNight *night, SomnoLayerOutput *output, const SomnoProgress *progress,
         GError **error)
{
  gsize stride = night->n_steps / (MAX_POINTS + 1) + 1;
  gsize n_points = night->n_steps / stride;
  g_autofree float *places = NULL;
  GArray *points;

  for (gsize i = 0; i < n_points; i++)
    memmove (output->values + i * output->n_dims, output->values + i * stride * output->n_dims,
             output->n_dims * sizeof (float));
  places = somno_tsne (output->values, n_points, output->n_dims, progress, error);
  if (places == NULL)
    return NULL;

  points = g_array_new (FALSE, FALSE, sizeof (SomnoMapPoint));
  for (gsize i = 0; i < n_points; i++)
    {
      SomnoMapPoint point = { i * stride, night->labels[i * stride], places[2 * i],
                              places[2 * i + 1] };

      if (isfinite (point.x))
        g_array_append_val (points, point);
    }

  return points;
}

static gpointer
make_picture (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Job *job = data;
  g_autoptr (SomnoNight) night = open_night (job, error);
  SomnoProgress reading = somno_progress_part (progress, 0, READING_SHARE);
  SomnoProgress placing = somno_progress_part (progress, READING_SHARE, 1);
  SomnoLayerOutput output = { 0 };
  Picture picture = { job->study_id };

  if (night == NULL
      || !somno_model_read_layer (job->model, night, job->layer, &output, &reading, error))
    return NULL;

  picture.origin = night->origin;
  picture.points = lay_out (night, &output, &placing, error);
  g_free (output.values);

  return picture.points != NULL ? g_memdup2 (&picture, sizeof picture) : NULL;
}

static void
show_notice (SomnoLayerView *self, const char *title, const char *text)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);

  adw_status_page_set_title (self->notice, title);
  adw_status_page_set_description (self->notice, markup);
  gtk_stack_set_visible_child (self->screens, GTK_WIDGET (self->notice));
}

static void
on_picture (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoLayerView *self = owner;
  g_autoptr (GError) error = NULL;
  Picture *picture = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (picture == NULL)
    {
      show_notice (self, _ ("This Model Cannot Read This Study"), error->message);
      return;
    }

  self->shown_study_id = picture->study_id;
  self->shown_origin = picture->origin;
  somno_epoch_map_set_points (self->map, picture->points);
  gtk_stack_set_visible_child (self->screens, GTK_WIDGET (self->map));
  picture_free (picture);
}

static void
on_progressed (double fraction, gpointer owner)
{
  gtk_progress_bar_set_fraction (SOMNO_LAYER_VIEW (owner)->progress, fraction);
}

static gpointer
get_chosen (GtkDropDown *choice, GPtrArray *items)
{
  guint index = gtk_drop_down_get_selected (choice);

  return items != NULL && index < items->len ? items->pdata[index] : NULL;
}

static void
redraw (SomnoLayerView *self)
{
  static const SomnoTaskFuncs funcs = { make_picture, job_free, picture_free };
  const SomnoStudy *study = get_chosen (self->study_choice, self->studies);
  SomnoModel *model = get_chosen (self->model_choice, self->models);
  Job job;

  if (self->filling)
    return;

  if (study == NULL || model == NULL)
    {
      somno_cancellable_clear (&self->mapping);
      show_notice (self, _ ("No Staged Study Yet"),
                   _ ("Open a recording with an EEG, and its epochs can be mapped here."));
      return;
    }

  job = (Job){ g_object_ref (self->library), study->id, somno_model_ref (model),
               somno_model_list_layers (model)[gtk_drop_down_get_selected (self->layer_choice)] };
  on_progressed (0, self);
  gtk_stack_set_visible_child (self->screens, self->waiting);
  somno_task_run_with_progress (&funcs, NULL, g_memdup2 (&job, sizeof job),
                                somno_cancellable_renew (&self->mapping), on_progressed, on_picture,
                                self);
}

static void
fill (SomnoLayerView *self, GtkDropDown *choice, const char *const *titles, guint selected)
{
  self->filling = TRUE;
  somno_choice_fill (choice, titles, selected);
  self->filling = FALSE;
}

/* The layer before the scores says the most about the stages. */
static void
on_model_chosen (SomnoLayerView *self)
{
  SomnoModel *model = get_chosen (self->model_choice, self->models);

  if (self->filling || model == NULL)
    return;

  fill (self, self->layer_choice, somno_model_list_layers (model),
        MAX (g_strv_length ((GStrv) somno_model_list_layers (model)), 2) - 2);
  redraw (self);
}

/* Returns whether the list is another than before. */
static gboolean
offer_models (SomnoLayerView *self, const GPtrArray *entries)
{
  g_autoptr (GPtrArray) old = g_steal_pointer (&self->models);
  g_autoptr (GPtrArray) titles = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  gboolean changed = FALSE;
  guint selected = 0;

  self->models = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_model_unref);
  for (guint i = 0; i < entries->len; i++)
    {
      const SomnoLabModel *entry = entries->pdata[i];
      const SomnoModelInfo *info =
          entry->model != NULL ? somno_model_get_info (entry->model) : NULL;

      if (info == NULL || info->shape.method->task != SOMNO_TASK_STAGES
          || somno_model_list_layers (entry->model)[0] == NULL)
        continue;

      changed =
          changed || titles->len >= old->len
          || !g_str_equal (info->label, somno_model_get_info (old->pdata[titles->len])->label);
      selected = entry->is_default ? titles->len : selected;
      g_ptr_array_add (titles, (gpointer) info->label);
      g_ptr_array_add (self->models, somno_model_ref (entry->model));
    }

  changed = changed || titles->len != old->len;
  if (changed)
    fill (self, self->model_choice, (const char *const *) titles->pdata, selected);

  return changed;
}

/* Returns whether the chosen study is another than before, or has changed. */
static gboolean
offer_studies (SomnoLayerView *self, GPtrArray *all)
{
  g_autoptr (GPtrArray) old = g_steal_pointer (&self->studies);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) titles = NULL;
  const SomnoStudy *before = get_chosen (self->study_choice, old);
  gboolean changed = TRUE;
  guint selected = 0;

  self->studies = g_ptr_array_new_with_free_func ((GDestroyNotify) somno_study_free);
  for (guint i = 0; i < all->len; i++)
    {
      SomnoStudy *study = all->pdata[i];
      g_autofree char *name = somno_study_get_title (study);
      g_autofree char *title =
          g_strjoin (*study->date != '\0' ? " · " : "", name, study->date, NULL);

      if (isnan (study->tst_min))
        continue;

      if (before != NULL && before->id == study->id)
        {
          selected = self->studies->len;
          changed = before->revision != study->revision;
        }
      g_strv_builder_add (builder, title);
      g_ptr_array_add (self->studies, g_ptr_array_steal_index (all, i--));
    }

  titles = g_strv_builder_end (builder);
  fill (self, self->study_choice, (const char *const *) titles, selected);

  return changed;
}

/* Returns: whether @result has a list for @self, which is gone if that was cancelled */
static gboolean
check_listed (SomnoLayerView *self, GAsyncResult *result, const GError *error)
{
  if (error != NULL && !somno_task_was_cancelled (result))
    show_notice (self, _ ("The Library Cannot Be Read"), error->message);

  return error == NULL;
}

static void
on_models_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLayerView *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) entries = somno_library_list_models_finish (result, &error);

  if (!check_listed (self, result, error))
    return;

  if (offer_models (self, entries))
    on_model_chosen (self);
  else if (self->study_changed)
    redraw (self);
  self->study_changed = FALSE;
}

static void
on_studies_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLayerView *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) all = somno_library_list_studies_finish (result, &error);

  if (!check_listed (self, result, error))
    return;

  self->study_changed |= offer_studies (self, all);
  somno_library_list_models_async (self->library, self->listing, on_models_listed, self);
}

static void
on_activated (SomnoLayerView *self, guint epoch)
{
  somno_library_set_position_async (self->library, somno_user_settings_get_actor (),
                                    self->shown_study_id, self->shown_origin + epoch * SOMNO_EPOCH,
                                    NULL, NULL);
  gtk_widget_activate_action (GTK_WIDGET (self), "win.open-study", "x", self->shown_study_id);
}

static void
somno_layer_view_map (GtkWidget *widget)
{
  SomnoLayerView *self = SOMNO_LAYER_VIEW (widget);

  GTK_WIDGET_CLASS (somno_layer_view_parent_class)->map (widget);
  somno_library_list_studies_async (self->library, somno_cancellable_renew (&self->listing),
                                    on_studies_listed, self);
}

static void
somno_layer_view_dispose (GObject *object)
{
  SomnoLayerView *self = SOMNO_LAYER_VIEW (object);

  self->filling = TRUE;
  somno_cancellable_clear (&self->listing);
  somno_cancellable_clear (&self->mapping);
  g_clear_object (&self->library);
  g_clear_pointer (&self->studies, g_ptr_array_unref);
  g_clear_pointer (&self->models, g_ptr_array_unref);

  G_OBJECT_CLASS (somno_layer_view_parent_class)->dispose (object);
}

static void
somno_layer_view_class_init (SomnoLayerViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_layer_view_dispose;
  widget_class->map = somno_layer_view_map;
  SOMNO_FIELD_PROPERTY (klass, SomnoLayerView, library, SOMNO_TYPE_LIBRARY, 0);

  g_type_ensure (SOMNO_TYPE_EPOCH_MAP);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/models/somno-layer-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, study_choice);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, model_choice);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, layer_choice);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, screens);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, notice);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, waiting);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoLayerView, map);
  gtk_widget_class_bind_template_callback (widget_class, redraw);
  gtk_widget_class_bind_template_callback (widget_class, on_model_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_activated);
}

static void
somno_layer_view_init (SomnoLayerView *self)
{
  self->models = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
  somno_choice_ellipsize (self->study_choice);
  somno_choice_ellipsize (self->model_choice);
}
