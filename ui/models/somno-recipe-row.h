#pragma once

#include <adwaita.h>

#include "core/model/somno-method.h"

G_BEGIN_DECLS

/* A row that opens into one for each option of a method. It emits “changed” when the user sets any.
 */
#define SOMNO_TYPE_RECIPE_ROW (somno_recipe_row_get_type ())
G_DECLARE_FINAL_TYPE (SomnoRecipeRow, somno_recipe_row, SOMNO, RECIPE_ROW, AdwExpanderRow)

/* Shows the options of @method, or none for %NULL. Another method starts with none chosen. */
void somno_recipe_row_set_method (SomnoRecipeRow *self, const SomnoMethod *method);

/* Returns: (transfer full): the name and then the value of each option that was chosen */
GStrv somno_recipe_row_dup_choices (SomnoRecipeRow *self);

G_END_DECLS
