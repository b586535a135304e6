#include "ui/exchange/somno-lab-names-window.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-lab-names.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/exchange/somno-name-row.h"

#define LIBRARY_KEY "somno-library"

static gpointer
set_answer (const SomnoLibraryArguments *arguments, GError **error)
{
  somno_library_set_answer (arguments->library, arguments->actor, arguments->texts[0],
                            arguments->texts[1], error);
  return NULL;
}

void
somno_lab_names_save (GtkWidget *widget, SomnoLibrary *library, const char *name, const char *type)
{
  const SomnoLibraryArguments arguments = { library, somno_user_settings_get_actor (),
                                            .texts = { name, type } };

  somno_library_call_async (set_answer, &arguments, NULL, NULL, somno_saving_done,
                            somno_saving_new (widget, _ ("The Name Was Not Remembered"), NULL));
}

static void
on_answered (gpointer group, const char *name, const char *type)
{
  somno_lab_names_save (group, g_object_get_data (group, LIBRARY_KEY), name, type);
}

static gpointer
list_answers (const SomnoLibraryArguments *arguments, GError **error)
{
  return somno_library_list_answers (arguments->library, error);
}

static void
on_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (AdwPreferencesGroup) group = user_data;
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) answers = somno_task_finish (result, &error);

  if (gtk_widget_get_root (GTK_WIDGET (group)) == NULL)
    return;

  if (answers == NULL || answers[0] == NULL)
    {
      g_autofree char *text = g_markup_escape_text (
          error != NULL
              ? error->message
              : _ (
                  "None yet. What you choose for a name when you import a scoring is remembered here."),
          -1);

      adw_preferences_group_set_description (group, text);
      return;
    }

  for (char **answer = answers; *answer != NULL; answer++)
    {
      g_autofree char *name = NULL;
      SomnoMeaning meaning;

      somno_answer_parse (*answer, &name, &meaning, NULL);
      adw_preferences_group_add (
          group, somno_name_row_new (name, &meaning, _ ("Forgotten"), on_answered, group));
    }
}

void
somno_lab_names_window_present (GtkWindow *parent, SomnoLibrary *library)
{
  GtkWidget *window =
      g_object_new (ADW_TYPE_PREFERENCES_WINDOW, "title", _ ("The Lab’s Names"), "transient-for",
                    parent, "destroy-with-parent", TRUE, "search-enabled", FALSE, NULL);
  GtkWidget *page = adw_preferences_page_new ();
  GtkWidget *group = g_object_new (
      ADW_TYPE_PREFERENCES_GROUP, "description",
      _ ("How these names are read in every scoring that is imported from now on."), NULL);

  g_object_set_data_full (G_OBJECT (group), LIBRARY_KEY, g_object_ref (library), g_object_unref);
  adw_preferences_page_add (ADW_PREFERENCES_PAGE (page), ADW_PREFERENCES_GROUP (group));
  adw_preferences_window_add (ADW_PREFERENCES_WINDOW (window), ADW_PREFERENCES_PAGE (page));
  somno_library_call_async (list_answers, &(SomnoLibraryArguments){ library },
                            (GDestroyNotify) g_strfreev, NULL, on_listed, g_object_ref (group));
  gtk_window_present (GTK_WINDOW (window));
}
