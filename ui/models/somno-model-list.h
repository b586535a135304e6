#pragma once

#include <adwaita.h>

G_BEGIN_DECLS

/* Lists the models, and imports, exports and chooses them. It reads them whenever it is shown.
 * Property: "library". */
#define SOMNO_TYPE_MODEL_LIST (somno_model_list_get_type ())
G_DECLARE_FINAL_TYPE (SomnoModelList, somno_model_list, SOMNO, MODEL_LIST, AdwBin)

/* Adds the model in the file at @path to the lab's, or says what is wrong with it. */
void somno_model_list_import (SomnoModelList *self, const char *path);

G_END_DECLS
