#include "config.h"

#include "ui/shell/somno-application.h"

#include <glib/gi18n.h>

#include "core/base/somno-memory.h"
#include "core/learn/somno-vector.h"
#include "ui/common/somno-user-settings.h"
#include "ui/shell/somno-window.h"

#define RESOURCE_PATH "/org/somnoscore/Somnoscore/"

struct _SomnoApplication
{
  AdwApplication parent_instance;

  GSettings *settings;
};

G_DEFINE_FINAL_TYPE (SomnoApplication, somno_application, ADW_TYPE_APPLICATION)

static SomnoWindow *
present_window (gpointer self)
{
  SomnoWindow *window = somno_window_new (self);

  gtk_window_present (GTK_WINDOW (window));
  return window;
}

static void
on_new_window (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  present_window (self);
}

static void
on_quit (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autoptr (GList) windows = g_list_copy (gtk_application_get_windows (self));

  g_list_foreach (windows, (GFunc) (GCallback) gtk_window_close, NULL);
}

static void
on_about (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  adw_show_about_window (
      gtk_application_get_active_window (self), "application-name", "Somnoscore",
      "application-icon", SOMNO_APPLICATION_ID, "version", SOMNO_VERSION, "license-type",
      GTK_LICENSE_GPL_3_0, "comments",
      _ ("A workstation for scoring overnight sleep studies. It is not a certified medical device."),
      "translator-credits", _ ("translator-credits"), NULL);
}

static void
apply_color_scheme (SomnoApplication *self)
{
  g_autofree char *name = g_settings_get_string (self->settings, "color-scheme");
  AdwColorScheme scheme = g_str_equal (name, "dark")    ? ADW_COLOR_SCHEME_FORCE_DARK
                          : g_str_equal (name, "light") ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                        : ADW_COLOR_SCHEME_DEFAULT;

  adw_style_manager_set_color_scheme (adw_style_manager_get_default (), scheme);
}

/* Each page keeps its own style.css in its folder of the resources. */
static void
load_page_styles (void)
{
  g_auto (GStrv) folders = g_resources_enumerate_children (RESOURCE_PATH, 0, NULL);

  for (gsize i = 0; folders[i] != NULL; i++)
    {
      g_autofree char *path = g_strconcat (RESOURCE_PATH, folders[i], "style.css", NULL);
      g_autoptr (GtkCssProvider) provider = NULL;

      if (!g_resources_get_info (path, 0, NULL, NULL, NULL))
        continue;

      provider = gtk_css_provider_new ();
      gtk_css_provider_load_from_resource (provider, path);
      gtk_style_context_add_provider_for_display (gdk_display_get_default (),
                                                  GTK_STYLE_PROVIDER (provider),
                                                  GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
    }
}

static void
somno_application_startup (GApplication *application)
{
  static const GActionEntry actions[] = {
    { "about", on_about },
    { "new-window", on_new_window },
    { "quit", on_quit },
  };
  SomnoApplication *self = SOMNO_APPLICATION (application);

  G_APPLICATION_CLASS (somno_application_parent_class)->startup (application);

  g_action_map_add_action_entries (G_ACTION_MAP (self), actions, G_N_ELEMENTS (actions), self);
  gtk_window_set_default_icon_name (SOMNO_APPLICATION_ID);
  load_page_styles ();

  self->settings = somno_user_settings_new ();
  g_signal_connect_object (self->settings, "changed::color-scheme", G_CALLBACK (apply_color_scheme),
                           self, G_CONNECT_SWAPPED);
  apply_color_scheme (self);
}

static void
somno_application_activate (GApplication *application)
{
  present_window (application);
}

static void
somno_application_open (GApplication *application, GFile **files, int n_files, const char *hint)
{
  for (int i = 0; i < n_files; i++)
    somno_window_open_file (present_window (application), files[i]);
}

static int
somno_application_handle_local_options (GApplication *application, GVariantDict *options)
{
  if (!g_variant_dict_contains (options, "version"))
    return -1;

  g_print ("somnoscore " SOMNO_VERSION "\n");
  return EXIT_SUCCESS;
}

static void
somno_application_finalize (GObject *object)
{
  g_clear_object (&SOMNO_APPLICATION (object)->settings);

  G_OBJECT_CLASS (somno_application_parent_class)->finalize (object);
}

static void
somno_application_class_init (SomnoApplicationClass *klass)
{
  GApplicationClass *application_class = G_APPLICATION_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_application_finalize;
  application_class->startup = somno_application_startup;
  application_class->activate = somno_application_activate;
  application_class->open = somno_application_open;
  application_class->handle_local_options = somno_application_handle_local_options;
}

static void
somno_application_init (SomnoApplication *self)
{
  g_application_add_main_option (G_APPLICATION (self), "version", 0, 0, G_OPTION_ARG_NONE,
                                 _ ("Print the version"), NULL);
  g_application_set_option_context_parameter_string (G_APPLICATION (self), _ ("[RECORDING…]"));
}

/* Not unique: each process may name its own library, and they can share one safely. */
SomnoApplication *
somno_application_new (void)
{
  somno_memory_keep_large_blocks ();
  somno_matrix_use_one_thread ();
  g_set_application_name ("Somnoscore");
  return g_object_new (SOMNO_TYPE_APPLICATION, "application-id", SOMNO_APPLICATION_ID, "flags",
                       G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
