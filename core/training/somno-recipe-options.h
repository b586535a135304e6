/* A recipe's options as a form takes them: by name, and as text. */

#pragma once

#include "core/training/somno-recipe.h"

G_BEGIN_DECLS

/* Returns: (transfer container) (element-type SomnoSetting): those that all stagers have, if
 *   @method is one, and then its own */
GPtrArray *somno_recipe_options_list (const SomnoMethod *method);

/* @choices has each option's name and then its value. */
gboolean somno_recipe_options_apply (SomnoRecipe *recipe, const char *const *choices,
                                     GError **error);

G_END_DECLS
