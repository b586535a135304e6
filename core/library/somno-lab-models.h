/* The models that a lab can choose from: the shipped ones, and those in a folder beside its
 * library. */

#pragma once

#include "core/library/somno-library.h"
#include "core/model/somno-model.h"

G_BEGIN_DECLS

typedef struct
{
  char *id; /* as for somno_model_open() */
  gboolean is_shipped;
  gboolean is_default; /* for its task; the shipped apnea models are so together */
  SomnoModel *model;   /* NULL when it cannot be used */
  char *problem;       /* and then why not */
} SomnoLabModel;

/* Returns: (transfer full) (nullable) (element-type SomnoLabModel): the stagers first, and among
 *   them the shipped one. This reads every model. */
GPtrArray *somno_library_list_models (SomnoLibrary *self, GError **error);

/* Keeps a copy of @model. Returns: (transfer full) (nullable): its id */
char *somno_library_add_model (SomnoLibrary *self, SomnoActor actor, SomnoModel *model,
                               GError **error);

/* Deletes a model of the lab's. Where it was the default, the shipped one takes its place. */
gboolean somno_library_remove_model (SomnoLibrary *self, SomnoActor actor, const char *id,
                                     GError **error);

/* Returns: (transfer full) (nullable): the id of the default for @task; empty for the shipped one
 */
char *somno_library_get_default_model (SomnoLibrary *self, SomnoTask task, GError **error);

/* Returns: (transfer full): where the lab's models are on this computer */
char *somno_library_get_models_folder (SomnoLibrary *self);

/* Writes the models that the library holds as rows into that folder. A file then drops the rows,
 * which came with a backup or a copy; a server keeps them. */
gboolean somno_library_unpack_models (SomnoLibrary *self, GError **error);

/* Has new studies scored by the model @id, or by the shipped one when that is %NULL. */
gboolean somno_library_set_default_model (SomnoLibrary *self, SomnoActor actor, SomnoTask task,
                                          const char *id, GError **error);

SomnoModel *somno_library_open_stager (SomnoLibrary *self, GError **error);

/* Returns: (transfer full) (nullable): the model that proposed as @label; %NULL without an
 * error when the lab no longer has it */
SomnoModel *somno_library_find_stager (SomnoLibrary *self, const char *label, GError **error);

G_END_DECLS
