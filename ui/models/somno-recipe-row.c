#include "ui/models/somno-recipe-row.h"

#include <glib/gi18n.h>

#include "core/training/somno-recipe-options.h"

typedef struct
{
  const SomnoSetting *setting;
  GtkWidget *row;
  GtkWidget *entry; /* NULL where the row has a list, whose first item leaves the choice open */
} Field;

struct _SomnoRecipeRow
{
  AdwExpanderRow parent_instance;

  const SomnoMethod *method;
  GArray *fields;
};

G_DEFINE_FINAL_TYPE (SomnoRecipeRow, somno_recipe_row, ADW_TYPE_EXPANDER_ROW)

static void
emit_changed (SomnoRecipeRow *self)
{
  g_signal_emit_by_name (self, "changed");
}

static void
make_list (SomnoRecipeRow *self, Field *field, const char *unchosen)
{
  g_auto (GStrv) choices = g_strsplit (field->setting->choices, "|", -1);
  g_autoptr (GtkStringList) items = gtk_string_list_new ((const char *const *) choices);

  gtk_string_list_splice (items, 0, 0, (const char *[]){ unchosen, NULL });
  field->row = g_object_new (ADW_TYPE_COMBO_ROW, "model", items, NULL);
  g_signal_connect_swapped (field->row, "notify::selected", G_CALLBACK (emit_changed), self);
}

static void
make_entry (SomnoRecipeRow *self, Field *field, const char *unchosen)
{
  field->entry = g_object_new (GTK_TYPE_ENTRY, "placeholder-text", unchosen, "valign",
                               GTK_ALIGN_CENTER, "width-chars", 16, NULL);
  field->row = g_object_new (ADW_TYPE_ACTION_ROW, "activatable-widget", field->entry, NULL);
  adw_action_row_add_suffix (ADW_ACTION_ROW (field->row), field->entry);
  gtk_accessible_update_property (GTK_ACCESSIBLE (field->entry), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ (field->setting->description), -1);
  g_signal_connect_swapped (field->entry, "changed", G_CALLBACK (emit_changed), self);
}

static void
add_field (SomnoRecipeRow *self, const SomnoSetting *setting)
{
  g_autofree char *subtitle = setting->min < setting->max
                                  /* Translators: an option's name and its range. */
                                  ? g_strdup_printf (_ ("%s, from %.10g to %.10g"), setting->name,
                                                     setting->min, setting->max)
                                  : g_strdup (setting->name);
  Field field = { setting };

  (setting->choices != NULL ? make_list : make_entry) (self, &field, _ ("Automatic"));
  g_object_set (field.row, "use-markup", FALSE, "title", _ (setting->description), "subtitle",
                subtitle, NULL);
  adw_expander_row_add_row (ADW_EXPANDER_ROW (self), field.row);
  g_array_append_val (self->fields, field);
}

void
somno_recipe_row_set_method (SomnoRecipeRow *self, const SomnoMethod *method)
{
  g_autoptr (GPtrArray) settings = NULL;

  if (method == self->method)
    return;

  for (guint i = 0; i < self->fields->len; i++)
    adw_expander_row_remove (ADW_EXPANDER_ROW (self), g_array_index (self->fields, Field, i).row);
  g_array_set_size (self->fields, 0);

  self->method = method;
  settings = method != NULL ? somno_recipe_options_list (method) : NULL;
  for (guint i = 0; settings != NULL && i < settings->len; i++)
    add_field (self, settings->pdata[i]);
}

static const char *
get_text (const Field *field)
{
  if (field->entry != NULL)
    return gtk_editable_get_text (GTK_EDITABLE (field->entry));

  return adw_combo_row_get_selected (ADW_COMBO_ROW (field->row)) > 0
             ? gtk_string_object_get_string (
                 adw_combo_row_get_selected_item (ADW_COMBO_ROW (field->row)))
             : "";
}

GStrv
somno_recipe_row_dup_choices (SomnoRecipeRow *self)
{
  g_autoptr (GStrvBuilder) choices = g_strv_builder_new ();

  for (guint i = 0; i < self->fields->len; i++)
    {
      const Field *field = &g_array_index (self->fields, Field, i);
      g_autofree char *value = g_strstrip (g_strdup (get_text (field)));

      if (*value != '\0')
        g_strv_builder_add_many (choices, field->setting->name, value, NULL);
    }

  return g_strv_builder_end (choices);
}

static void
somno_recipe_row_finalize (GObject *object)
{
  g_array_unref (SOMNO_RECIPE_ROW (object)->fields);

  G_OBJECT_CLASS (somno_recipe_row_parent_class)->finalize (object);
}

static void
somno_recipe_row_class_init (SomnoRecipeRowClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = somno_recipe_row_finalize;
  g_signal_new ("changed", SOMNO_TYPE_RECIPE_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
}

static void
somno_recipe_row_init (SomnoRecipeRow *self)
{
  self->fields = g_array_new (FALSE, FALSE, sizeof (Field));
}
