#include "core/library/somno-library-async.h"

#include "core/base/somno-task.h"
#include "core/library/somno-lab-training.h"

/* The arguments of one call. */
typedef struct Call Call;

struct Call
{
  SomnoLibrary *library;
  SomnoActor actor;
  void (*write) (const Call *call, GError **error);
  gpointer (*read) (const Call *call, GError **error);
  gint64 id;
  gint64 number;
  char *texts[4];
  gpointer object;
  GDestroyNotify free_object;
  GDestroyNotify free_result;
  SomnoLibraryFunc func;
};

static void
free_call (gpointer data)
{
  Call *call = data;

  for (gsize i = 0; i < G_N_ELEMENTS (call->texts); i++)
    g_free (call->texts[i]);
  if (call->object != NULL)
    call->free_object (call->object);
  g_free (call);
}

static gpointer
run_call (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Call *call = data;

  if (call->func != NULL)
    return call->func (&(SomnoLibraryArguments){ call->library,
                                                 call->actor,
                                                 call->id,
                                                 call->number,
                                                 { call->texts[0], call->texts[1], call->texts[2],
                                                   call->texts[3] } },
                       error);
  if (call->read != NULL)
    return g_cancellable_is_cancelled (progress->cancellable) ? NULL : call->read (call, error);

  call->write (call, error);
  return NULL;
}

static void
queue_call (Call call, GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  SomnoTaskFuncs funcs = { run_call, free_call, call.free_result };

  somno_task_queue (call.library, &funcs, call.library, g_memdup2 (&call, sizeof call), cancellable,
                    callback, user_data);
}

void
somno_library_call_async (SomnoLibraryFunc func, const SomnoLibraryArguments *arguments,
                          GDestroyNotify free_result, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
  Call call = { arguments->library,          arguments->actor,           .id = arguments->id,
                .number = arguments->number, .free_result = free_result, .func = func };

  for (gsize i = 0; i < G_N_ELEMENTS (call.texts); i++)
    call.texts[i] = g_strdup (arguments->texts[i]);
  queue_call (call, cancellable, callback, user_data);
}

gboolean
somno_library_write_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish_boolean (result, error);
}

static void
set_setting (const Call *call, GError **error)
{
  somno_library_set_setting (call->library, call->actor, call->texts[0], call->texts[1], error);
}

void
somno_library_set_setting_async (SomnoLibrary *self, SomnoActor actor, const char *key,
                                 const char *value, GAsyncReadyCallback callback,
                                 gpointer user_data)
{
  queue_call ((Call){ self, actor, set_setting, .texts = { g_strdup (key), g_strdup (value) } },
              NULL, callback, user_data);
}

static void
set_text (const Call *call, GError **error)
{
  somno_library_set_text (call->library, call->actor, call->texts[0], call->texts[1],
                          call->texts[2], error);
}

void
somno_library_set_text_async (SomnoLibrary *self, SomnoActor actor, const char *kind,
                              const char *name, const char *text, GAsyncReadyCallback callback,
                              gpointer user_data)
{
  queue_call ((Call){ self, actor, set_text,
                      .texts = { g_strdup (kind), g_strdup (name), g_strdup (text) } },
              NULL, callback, user_data);
}

static void
remove_study (const Call *call, GError **error)
{
  somno_library_remove_study (call->library, call->actor, call->id, error);
}

void
somno_library_remove_study_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, actor, remove_study, .id = study_id }, NULL, callback, user_data);
}

static void
set_patient (const Call *call, GError **error)
{
  const SomnoPatient *measures = call->object;
  SomnoPatient patient = { call->texts[0], call->texts[1],      call->texts[2],
                           call->texts[3], measures->height_cm, measures->weight_kg };

  somno_library_set_patient (call->library, call->actor, call->id, &patient, error);
}

void
somno_library_set_patient_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                 const SomnoPatient *patient, GAsyncReadyCallback callback,
                                 gpointer user_data)
{
  queue_call ((Call){ self, actor, set_patient, .id = study_id,
                      .texts = { g_strdup (patient->name), g_strdup (patient->code),
                                 g_strdup (patient->birth_date), g_strdup (patient->sex) },
                      .object = g_memdup2 (patient, sizeof *patient), .free_object = g_free },
              NULL, callback, user_data);
}

static void
set_position (const Call *call, GError **error)
{
  somno_library_set_position (call->library, call->actor, call->id, call->number, error);
}

void
somno_library_set_position_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                  SomnoTime position, GAsyncReadyCallback callback,
                                  gpointer user_data)
{
  queue_call ((Call){ self, actor, set_position, .id = study_id, .number = position }, NULL,
              callback, user_data);
}

static void
add_stager (const Call *call, GError **error)
{
  g_autofree char *id = somno_library_add_model (call->library, call->actor, call->object, error);

  if (id != NULL && call->number)
    somno_library_set_default_model (call->library, call->actor,
                                     somno_model_get_info (call->object)->shape.method->task, id,
                                     error);
}

void
somno_library_add_default_model_async (SomnoLibrary *self, SomnoActor actor, SomnoModel *model,
                                       gboolean as_default, GAsyncReadyCallback callback,
                                       gpointer user_data)
{
  queue_call ((Call){ self, actor, add_stager, .number = as_default,
                      .object = somno_model_ref (model),
                      .free_object = (GDestroyNotify) somno_model_unref },
              NULL, callback, user_data);
}

static void
import_model (const Call *call, GError **error)
{
  g_autoptr (SomnoModel) model = somno_model_load (call->texts[0], error);

  if (model != NULL)
    g_free (somno_library_add_model (call->library, call->actor, model, error));
}

void
somno_library_import_model_async (SomnoLibrary *self, SomnoActor actor, const char *path,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, actor, import_model, .texts = { g_strdup (path) } }, NULL, callback,
              user_data);
}

static void
remove_model (const Call *call, GError **error)
{
  somno_library_remove_model (call->library, call->actor, call->texts[0], error);
}

void
somno_library_remove_model_async (SomnoLibrary *self, SomnoActor actor, const char *id,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, actor, remove_model, .texts = { g_strdup (id) } }, NULL, callback,
              user_data);
}

static void
set_default_model (const Call *call, GError **error)
{
  somno_library_set_default_model (call->library, call->actor, call->number, call->texts[0], error);
}

void
somno_library_set_default_model_async (SomnoLibrary *self, SomnoActor actor, SomnoTask task,
                                       const char *id, GAsyncReadyCallback callback,
                                       gpointer user_data)
{
  queue_call ((Call){ self, actor, set_default_model, .number = task, .texts = { g_strdup (id) } },
              NULL, callback, user_data);
}

static gpointer
get_setting (const Call *call, GError **error)
{
  return somno_library_get_setting (call->library, call->texts[0], error);
}

void
somno_library_get_setting_async (SomnoLibrary *self, const char *key, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call (
      (Call){ self, .read = get_setting, .texts = { g_strdup (key) }, .free_result = g_free },
      cancellable, callback, user_data);
}

char *
somno_library_get_setting_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
list_texts (const Call *call, GError **error)
{
  return somno_library_list_texts (call->library, call->texts[0], error);
}

void
somno_library_list_texts_async (SomnoLibrary *self, const char *kind, GCancellable *cancellable,
                                GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, .read = list_texts, .texts = { g_strdup (kind) },
                      .free_result = (GDestroyNotify) g_strfreev },
              cancellable, callback, user_data);
}

GStrv
somno_library_list_texts_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
get_text (const Call *call, GError **error)
{
  return somno_library_get_text (call->library, call->texts[0], call->texts[1], error);
}

void
somno_library_get_text_async (SomnoLibrary *self, const char *kind, const char *name,
                              GCancellable *cancellable, GAsyncReadyCallback callback,
                              gpointer user_data)
{
  queue_call ((Call){ self, .read = get_text, .texts = { g_strdup (kind), g_strdup (name) },
                      .free_result = g_free },
              cancellable, callback, user_data);
}

char *
somno_library_get_text_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
list_studies (const Call *call, GError **error)
{
  return somno_library_list_studies (call->library, error);
}

void
somno_library_list_studies_async (SomnoLibrary *self, GCancellable *cancellable,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call (
      (Call){ self, .read = list_studies, .free_result = (GDestroyNotify) g_ptr_array_unref },
      cancellable, callback, user_data);
}

GPtrArray *
somno_library_list_studies_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
load_scoring (const Call *call, GError **error)
{
  return somno_library_load_scoring (call->library, call->id, NULL, error);
}

void
somno_library_load_scoring_async (SomnoLibrary *self, gint64 scoring_id, GCancellable *cancellable,
                                  GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, .read = load_scoring, .id = scoring_id,
                      .free_result = (GDestroyNotify) somno_stored_scoring_free },
              cancellable, callback, user_data);
}

SomnoStoredScoring *
somno_library_load_scoring_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
list_models (const Call *call, GError **error)
{
  return somno_library_list_models (call->library, error);
}

void
somno_library_list_models_async (SomnoLibrary *self, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call (
      (Call){ self, .read = list_models, .free_result = (GDestroyNotify) g_ptr_array_unref },
      cancellable, callback, user_data);
}

GPtrArray *
somno_library_list_models_finish (GAsyncResult *result, GError **error)
{
  return somno_task_finish (result, error);
}

static gpointer
count_teachers (const Call *call, GError **error)
{
  return GINT_TO_POINTER (somno_library_count_teachers (call->library, error));
}

void
somno_library_count_teachers_async (SomnoLibrary *self, GCancellable *cancellable,
                                    GAsyncReadyCallback callback, gpointer user_data)
{
  queue_call ((Call){ self, .read = count_teachers }, cancellable, callback, user_data);
}

guint
somno_library_count_teachers_finish (GAsyncResult *result, GError **error)
{
  return GPOINTER_TO_UINT (somno_task_finish (result, error));
}
