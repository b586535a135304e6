#include "ui/shell/somno-preferences.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/library/somno-lab.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/common/somno-user-settings.h"
#include "ui/shell/somno-lab-page.h"
#include "ui/shell/somno-library-preferences.h"

struct _SomnoPreferences
{
  AdwPreferencesWindow parent_instance;

  GSettings *settings;
  SomnoLibrary *library;
  GCancellable *reading;

  GtkEditable *name_row;
  AdwComboRow *style_row;
  GtkSpinButton *confidence_spin;
  GtkSpinButton *interval_spin;
  AdwPreferencesGroup *keys_group;
  GtkEditable *key_rows[SOMNO_N_STAGES];
  AdwComboRow *rule_row;
  GtkEditable *codes_row;
};

G_DEFINE_FINAL_TYPE (SomnoPreferences, somno_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static const char *const styles[] = { "system", "light", "dark" };

static void
on_style_chosen (SomnoPreferences *self)
{
  g_settings_set_string (self->settings, "color-scheme",
                         styles[adw_combo_row_get_selected (self->style_row)]);
}

static void
on_confidence_changed (SomnoPreferences *self)
{
  g_settings_set_double (self->settings, "review-confidence",
                         gtk_spin_button_get_value (self->confidence_spin) / 100);
}

/* Returns: (nullable): why @stage cannot have the keys that are typed for it */
static char *
find_clash (SomnoPreferences *self, SomnoStage stage)
{
  g_autofree char *keys = g_utf8_strdown (gtk_editable_get_text (self->key_rows[stage]), -1);

  for (const char *c = keys; *c != '\0'; c = g_utf8_next_char (c))
    {
      const char *use = somno_shortcuts_find_title (g_utf8_get_char (c));

      for (SomnoStage other = SOMNO_STAGE_W; other <= SOMNO_STAGE_R; other++)
        {
          g_autofree char *other_keys =
              g_utf8_strdown (gtk_editable_get_text (self->key_rows[other]), -1);

          if (other != stage && g_utf8_strchr (other_keys, -1, g_utf8_get_char (c)) != NULL)
            use = somno_stage_to_string (other);
        }

      if (use != NULL)
        return g_strdup_printf (_ ("%s: a key is already used for “%s”"),
                                somno_stage_to_string (stage), use);
    }

  return NULL;
}

/* The keys are saved only while none of them clashes. */
static void
on_keys_changed (SomnoPreferences *self)
{
  const char *keys[SOMNO_N_STAGES + 1] = { NULL };
  gboolean valid = TRUE;

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      GtkWidget *row = GTK_WIDGET (self->key_rows[stage]);
      g_autofree char *clash = find_clash (self, stage);

      keys[stage] = gtk_editable_get_text (self->key_rows[stage]);
      valid &= clash == NULL;
      adw_preferences_row_set_title (ADW_PREFERENCES_ROW (row),
                                     clash != NULL ? clash : somno_stage_to_string (stage));
      (clash != NULL ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (row, "error");
    }

  if (valid)
    g_settings_set_strv (self->settings, "stage-keys", keys);
}

static void read_for_lab (SomnoPreferences *self);

/* What was not saved must not stay on show. */
static void
on_saved (gpointer self, gboolean is_saved)
{
  if (!is_saved)
    read_for_lab (self);
}

static void
set_for_lab (SomnoPreferences *self, const char *key, const char *value)
{
  somno_library_set_setting_async (
      self->library, somno_user_settings_get_actor (), key, *value != '\0' ? value : NULL,
      somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), on_saved));
}

static void
on_rule_chosen (SomnoPreferences *self)
{
  if (gtk_widget_get_visible (GTK_WIDGET (self->rule_row)))
    set_for_lab (self, SOMNO_SETTING_HYPOPNEA_RULE,
                 adw_combo_row_get_selected (self->rule_row) == 1 ? "1B" : "1A");
}

static void
on_codes_applied (SomnoPreferences *self)
{
  set_for_lab (self, SOMNO_SETTING_POSITION_CODES, gtk_editable_get_text (self->codes_row));
}

/* A row is hidden until its setting has been read, so that a default never passes for it. */
static void
on_setting_read (GObject *source, GAsyncResult *result, gpointer row)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *value = somno_library_get_setting_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (value == NULL)
    {
      g_autofree char *markup = g_markup_escape_text (error->message, -1);

      adw_preferences_group_set_description (
          ADW_PREFERENCES_GROUP (gtk_widget_get_ancestor (row, ADW_TYPE_PREFERENCES_GROUP)),
          markup);
      return;
    }

  if (ADW_IS_COMBO_ROW (row))
    adw_combo_row_set_selected (row, g_str_equal (value, "1B"));
  else
    gtk_editable_set_text (row, value);
  gtk_widget_show (row);
}

static void
read_for_lab (SomnoPreferences *self)
{
  somno_cancellable_renew (&self->reading);
  gtk_widget_hide (GTK_WIDGET (self->rule_row));
  gtk_widget_hide (GTK_WIDGET (self->codes_row));
  somno_library_get_setting_async (self->library, SOMNO_SETTING_HYPOPNEA_RULE, self->reading,
                                   on_setting_read, self->rule_row);
  somno_library_get_setting_async (self->library, SOMNO_SETTING_POSITION_CODES, self->reading,
                                   on_setting_read, self->codes_row);
}

static void
somno_preferences_constructed (GObject *object)
{
  SomnoPreferences *self = SOMNO_PREFERENCES (object);

  G_OBJECT_CLASS (somno_preferences_parent_class)->constructed (object);
  g_signal_connect_swapped (self->rule_row, "notify::selected", G_CALLBACK (on_rule_chosen), self);
  g_signal_connect_swapped (self->codes_row, "apply", G_CALLBACK (on_codes_applied), self);
  read_for_lab (self);

  gtk_widget_set_visible (GTK_WIDGET (self->name_row), !somno_library_has_accounts (self->library));
  gtk_widget_set_sensitive (gtk_widget_get_parent (GTK_WIDGET (self->rule_row)),
                            somno_library_allows (self->library, SOMNO_RIGHT_SUPERVISE));
  if (somno_library_allows (self->library, SOMNO_RIGHT_ADMINISTER))
    adw_preferences_window_add (ADW_PREFERENCES_WINDOW (self),
                                g_object_new (SOMNO_TYPE_LAB_PAGE, "library", self->library, NULL));
}

static void
somno_preferences_finalize (GObject *object)
{
  SomnoPreferences *self = SOMNO_PREFERENCES (object);

  somno_cancellable_clear (&self->reading);
  g_object_unref (self->settings);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_preferences_parent_class)->finalize (object);
}

static void
somno_preferences_class_init (SomnoPreferencesClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_preferences_constructed;
  G_OBJECT_CLASS (klass)->finalize = somno_preferences_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoPreferences, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/shell/somno-preferences.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, name_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, style_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, confidence_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, interval_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, keys_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, rule_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoPreferences, codes_row);
}

static void
somno_preferences_init (SomnoPreferences *self)
{
  g_autofree char *style = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
  g_settings_bind (self->settings, "scorer-name", self->name_row, "text", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind (self->settings, "paging-interval", self->interval_spin, "value",
                   G_SETTINGS_BIND_DEFAULT);

  style = g_settings_get_string (self->settings, "color-scheme");
  for (guint i = 0; i < G_N_ELEMENTS (styles); i++)
    if (g_str_equal (style, styles[i]))
      adw_combo_row_set_selected (self->style_row, i);
  g_signal_connect_swapped (self->style_row, "notify::selected", G_CALLBACK (on_style_chosen),
                            self);

  gtk_spin_button_set_value (self->confidence_spin,
                             100 * g_settings_get_double (self->settings, "review-confidence"));
  g_signal_connect_swapped (self->confidence_spin, "value-changed",
                            G_CALLBACK (on_confidence_changed), self);

  for (SomnoStage stage = SOMNO_STAGE_W; stage <= SOMNO_STAGE_R; stage++)
    {
      g_autofree char *keys = somno_user_settings_get_stage_keys (self->settings, stage);

      self->key_rows[stage] = g_object_new (ADW_TYPE_ENTRY_ROW, "title",
                                            somno_stage_to_string (stage), "text", keys, NULL);
      adw_preferences_group_add (self->keys_group, GTK_WIDGET (self->key_rows[stage]));
      g_signal_connect_swapped (self->key_rows[stage], "changed", G_CALLBACK (on_keys_changed),
                                self);
    }
}

GtkWindow *
somno_preferences_new (GtkWindow *parent, SomnoLibrary *library)
{
  AdwPreferencesWindow *window =
      library != NULL ? g_object_new (SOMNO_TYPE_PREFERENCES, "library", library, NULL)
                      : g_object_new (ADW_TYPE_PREFERENCES_WINDOW, "search-enabled", FALSE,
                                      "destroy-with-parent", TRUE, NULL);

  adw_preferences_window_add (
      window, g_object_new (SOMNO_TYPE_LIBRARY_PREFERENCES, "library", library, NULL));
  gtk_window_set_transient_for (GTK_WINDOW (window), parent);
  return GTK_WINDOW (window);
}
