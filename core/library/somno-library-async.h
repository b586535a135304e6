/* The library for a thread that must not wait. Each does what its namesake does, in its turn in
 * the library's queue (somno-task.h), with copies of its arguments. */

#pragma once

#include "core/library/somno-lab-models.h"
#include "core/library/somno-stored-scoring.h"

G_BEGIN_DECLS

/* The arguments of a call that has no function below. Its texts are copied. */
typedef struct
{
  SomnoLibrary *library;
  SomnoActor actor;
  gint64 id;
  gint64 number;
  const char *texts[4];
} SomnoLibraryArguments;

/* Returns the result, which may be %NULL, or sets @error. */
typedef gpointer (*SomnoLibraryFunc) (const SomnoLibraryArguments *arguments, GError **error);

/* Calls @func in its turn, even if it is cancelled. End it with somno_task_finish(). */
void somno_library_call_async (SomnoLibraryFunc func, const SomnoLibraryArguments *arguments,
                               GDestroyNotify free_result, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data);

/* A write cannot be cancelled. They all end with somno_library_write_finish(). */
void somno_library_set_setting_async (SomnoLibrary *self, SomnoActor actor, const char *key,
                                      const char *value, GAsyncReadyCallback callback,
                                      gpointer user_data);
void somno_library_set_text_async (SomnoLibrary *self, SomnoActor actor, const char *kind,
                                   const char *name, const char *text, GAsyncReadyCallback callback,
                                   gpointer user_data);
void somno_library_remove_study_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                       GAsyncReadyCallback callback, gpointer user_data);
void somno_library_set_patient_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                      const SomnoPatient *patient, GAsyncReadyCallback callback,
                                      gpointer user_data);
void somno_library_set_position_async (SomnoLibrary *self, SomnoActor actor, gint64 study_id,
                                       SomnoTime position, GAsyncReadyCallback callback,
                                       gpointer user_data);
void somno_library_add_default_model_async (SomnoLibrary *self, SomnoActor actor, SomnoModel *model,
                                            gboolean as_default, GAsyncReadyCallback callback,
                                            gpointer user_data);
void somno_library_import_model_async (SomnoLibrary *self, SomnoActor actor, const char *path,
                                       GAsyncReadyCallback callback, gpointer user_data);
void somno_library_remove_model_async (SomnoLibrary *self, SomnoActor actor, const char *id,
                                       GAsyncReadyCallback callback, gpointer user_data);
void somno_library_set_default_model_async (SomnoLibrary *self, SomnoActor actor, SomnoTask task,
                                            const char *id, GAsyncReadyCallback callback,
                                            gpointer user_data);
gboolean somno_library_write_finish (GAsyncResult *result, GError **error);

/* A read sees every write that was queued before it. */
void somno_library_get_setting_async (SomnoLibrary *self, const char *key,
                                      GCancellable *cancellable, GAsyncReadyCallback callback,
                                      gpointer user_data);
char *somno_library_get_setting_finish (GAsyncResult *result, GError **error);

void somno_library_list_texts_async (SomnoLibrary *self, const char *kind,
                                     GCancellable *cancellable, GAsyncReadyCallback callback,
                                     gpointer user_data);
GStrv somno_library_list_texts_finish (GAsyncResult *result, GError **error);

void somno_library_get_text_async (SomnoLibrary *self, const char *kind, const char *name,
                                   GCancellable *cancellable, GAsyncReadyCallback callback,
                                   gpointer user_data);
char *somno_library_get_text_finish (GAsyncResult *result, GError **error);

void somno_library_list_studies_async (SomnoLibrary *self, GCancellable *cancellable,
                                       GAsyncReadyCallback callback, gpointer user_data);
GPtrArray *somno_library_list_studies_finish (GAsyncResult *result, GError **error);

void somno_library_load_scoring_async (SomnoLibrary *self, gint64 scoring_id,
                                       GCancellable *cancellable, GAsyncReadyCallback callback,
                                       gpointer user_data);
SomnoStoredScoring *somno_library_load_scoring_finish (GAsyncResult *result, GError **error);

void somno_library_list_models_async (SomnoLibrary *self, GCancellable *cancellable,
                                      GAsyncReadyCallback callback, gpointer user_data);
GPtrArray *somno_library_list_models_finish (GAsyncResult *result, GError **error);

void somno_library_count_teachers_async (SomnoLibrary *self, GCancellable *cancellable,
                                         GAsyncReadyCallback callback, gpointer user_data);
guint somno_library_count_teachers_finish (GAsyncResult *result, GError **error);

G_END_DECLS
