/* Assigning a study, and moving it between the scorer and the clinician. */

#include "ui/library/somno-library-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/library/somno-accounts.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-worklist.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-form.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

static gpointer
run_change (const SomnoLibraryArguments *with, GError **error)
{
  if (with->texts[0] != NULL)
    somno_library_assign (with->library, with->actor, with->id, with->texts[0], error);
  else
    somno_library_set_work_state (with->library, with->actor, with->id, with->number, error);
  return NULL;
}

static void
on_changed (gpointer self, gboolean is_saved)
{
  somno_library_page_refresh (self);
}

/* To @assignee, or if that is %NULL into @state. */
static void
change (SomnoLibraryPage *self, const char *assignee, SomnoWorkState state)
{
  SomnoLibraryArguments with = {
    self->library, somno_user_settings_get_actor (), self->asked_study_id, state, { assignee }
  };

  somno_library_call_async (
      run_change, &with, NULL, NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), on_changed));
}

static void
on_assignee_chosen (gpointer self, AdwMessageDialog *form)
{
  const char *typed = somno_form_get_text (form, "name");
  gboolean is_nobody = somno_form_get_selected (form, "account") == 0;

  change (self, typed ?: is_nobody ? "" : somno_form_get_text (form, "account"), 0);
}

static gpointer
list_accounts (const SomnoLibraryArguments *with, GError **error)
{
  return somno_library_list_accounts (with->library, error);
}

static void
add_scorers (AdwMessageDialog *form, const GArray *accounts, const char *chosen)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (0, NULL, TRUE);
  guint selected = 0;

  g_ptr_array_add (names, _ ("Nobody"));
  for (guint i = 0; i < accounts->len; i++)
    if (somno_account_roles_allow (g_array_index (accounts, SomnoUser, i).roles, SOMNO_RIGHT_SCORE))
      g_ptr_array_add (names, (gpointer) g_array_index (accounts, SomnoUser, i).name);

  g_ptr_array_find_with_equal_func (names, chosen, g_str_equal, &selected);
  somno_form_add_choice (form, "account", _ ("Assigned to"), (const char *const *) names->pdata,
                         selected);
}

static void
on_accounts_listed (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoLibraryPage *self = owner;
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) accounts = somno_task_finish (result, &error);
  const SomnoStudyItem *item;
  const char *name;
  AdwMessageDialog *form;

  if (somno_task_was_cancelled (result)
      || (item = somno_study_table_get_selected (self->table)) == NULL)
    return;
  if (accounts == NULL)
    {
      somno_show_error (owner, _ ("Nothing Was Changed"), error);
      return;
    }

  self->asked_study_id = item->study->id;
  name = *item->study->assignee != '\0' ? item->study->assignee
                                        : somno_user_settings_get_actor ().name;
  form = somno_form_new (owner, _ ("Assign the Study"), item->title, _ ("_Assign"),
                         on_assignee_chosen);
  if (accounts->len > 0)
    add_scorers (form, accounts, name);
  else
    gtk_editable_set_text (
        somno_form_add_entry (form, "name", ADW_TYPE_ENTRY_ROW, _ ("Assigned to"), FALSE), name);
  gtk_window_present (GTK_WINDOW (form));
}

static void
assign (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);

  somno_library_call_async (list_accounts, &(SomnoLibraryArguments){ self->library },
                            (GDestroyNotify) g_array_unref, somno_cancellable_renew (&self->asking),
                            on_accounts_listed, self);
}

static void
move (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);

  self->asked_study_id = somno_study_table_get_selected (self->table)->study->id;
  change (self, NULL,
          g_str_equal (action, "library.ready") ? SOMNO_WORK_READY : SOMNO_WORK_SCORING);
}

void
somno_library_page_install_work (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "library.assign", NULL, assign);
  gtk_widget_class_install_action (widget_class, "library.ready", NULL, move);
  gtk_widget_class_install_action (widget_class, "library.take-back", NULL, move);
}
