#include "core/training/somno-recipe-options.h"

#include <glib/gi18n.h>

static const SomnoSetting OF_STAGERS[] = {
  { "classes", NULL, N_ ("How many stages to tell apart"), .choices = "2|3|4|5" },
  { "correction", NULL, N_ ("How to mend the sequence of stages"),
    .choices = "none|hmm|rules|both" },
  { NULL },
};

GPtrArray *
somno_recipe_options_list (const SomnoMethod *method)
{
  const SomnoSetting *tables[] = { method->task == SOMNO_TASK_STAGES ? OF_STAGERS : NULL,
                                   method->settings };
  GPtrArray *options = g_ptr_array_new ();

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const SomnoSetting *setting = tables[i]; setting && setting->name; setting++)
      if (!(setting->flags & SOMNO_SETTING_UNRECORDED))
        g_ptr_array_add (options, (gpointer) setting);

  return options;
}

gboolean
somno_recipe_options_apply (SomnoRecipe *recipe, const char *const *choices, GError **error)
{
  g_autoptr (SomnoSettings) common = somno_settings_new (OF_STAGERS);

  for (; *choices != NULL; choices += 2)
    if (!somno_settings_set (common, choices[0], choices[1], NULL)
        && !somno_settings_set (recipe->settings, choices[0], choices[1], error))
      return FALSE;

  recipe->n_classes = somno_settings_get_number_or (common, "classes", recipe->n_classes);

  return !somno_settings_is_set (common, "correction")
         || somno_correction_from_string (somno_settings_get_text (common, "correction"),
                                          &recipe->correction, error);
}
