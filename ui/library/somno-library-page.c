#include "ui/library/somno-library-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/common/somno-user-settings.h"

#define POLL_INTERVAL_MS 500

/* A screen's worth. More are read when the last of them come in sight. */
#define FIRST_ROWS 50

/* Waiting times and visits go out of date without a change to the library. */
#define LIST_LASTS (30 * G_TIME_SPAN_SECOND)

G_DEFINE_FINAL_TYPE (SomnoLibraryPage, somno_library_page, ADW_TYPE_BIN)

static void
on_table_changed (SomnoLibraryPage *self)
{
  static const char *const actions[] = { "library.open", "library.nights", "library.relink",
                                         "library.assign" };
  GtkWidget *widget = GTK_WIDGET (self);
  guint n_all = self->n_all;
  guint n_shown = self->n_matching;
  const SomnoStudyItem *selected = somno_study_table_get_selected (self->table);
  SomnoWorkState state = selected != NULL ? selected->study->work_state : SOMNO_WORK_SENT;
  g_autofree char *path = g_filename_display_name (selected != NULL ? selected->study->path : "");
  g_autofree char *count =
      n_shown == n_all ? g_strdup_printf (ngettext ("%u study", "%u studies", n_all), n_all)
                       : g_strdup_printf (ngettext ("%u of %u study", "%u of %u studies", n_all),
                                          n_shown, n_all);

  gtk_label_set_text (self->count, count);
  gtk_label_set_text (self->selected_path, path);
  gtk_widget_set_visible (self->no_match, n_shown == 0);
  for (guint i = 0; i < G_N_ELEMENTS (actions); i++)
    gtk_widget_action_set_enabled (widget, actions[i], selected != NULL);
  gtk_widget_action_set_enabled (widget, "library.edit-patient", state < SOMNO_WORK_SIGNED);
  gtk_widget_action_set_enabled (widget, "library.remove", state < SOMNO_WORK_SIGNED);
  gtk_widget_action_set_enabled (widget, "library.ready", state < SOMNO_WORK_READY);
  gtk_widget_action_set_enabled (widget, "library.take-back", state == SOMNO_WORK_READY);
}

/* The first of each list is "any". */
SomnoStudyQuery
somno_library_page_get_query (SomnoLibraryPage *self)
{
  guint state = gtk_drop_down_get_selected (self->status_filter);
  SomnoStudyQuery query = {
    .words = gtk_editable_get_text (GTK_EDITABLE (self->search)),
    .states = state > 0 ? 1u << (state - 1) : 0,
    .severity = (int) gtk_drop_down_get_selected (self->severity_filter) - 1,
    .only_mine = gtk_toggle_button_get_active (self->mine_filter),
  };

  somno_study_table_get_order (self->table, &query);
  return query;
}

static void
read_anew (SomnoLibraryPage *self)
{
  self->stamp = -1;
  somno_cancellable_clear (&self->loading);
  somno_library_page_refresh (self);
}

static void
on_filter_changed (SomnoLibraryPage *self)
{
  self->limit = FIRST_ROWS;
  self->is_new_list = TRUE;
  read_anew (self);
}

static void
on_near_end (SomnoLibraryPage *self)
{
  if (self->limit >= self->n_matching || self->stamp == -1)
    return;

  self->limit *= 2;
  read_anew (self);
}

static void
on_search_activated (SomnoLibraryPage *self)
{
  if (g_strcmp0 (self->listed_words, gtk_editable_get_text (GTK_EDITABLE (self->search))) == 0)
    gtk_widget_activate_action (GTK_WIDGET (self), "library.open", NULL);
  else
    self->opens_first = TRUE;
}

static void
on_search_stopped (SomnoLibraryPage *self)
{
  gtk_editable_set_text (GTK_EDITABLE (self->search), "");
}

typedef struct
{
  SomnoLibrary *library;
  gint64 stamp; /* of the list that is shown */
  SomnoStudyQuery query;
  char *words;
  guint n_matching;
  guint n_all;
} Poll;

static void
free_poll (gpointer poll)
{
  g_free (((Poll *) poll)->words);
  g_free (poll);
}

/* Returns %NULL without an error when the library is as it was. */
static gpointer
load_items (gpointer data, const SomnoProgress *progress, GError **error)
{
  Poll *poll = data;
  gint64 stamp = somno_library_get_stamp (poll->library);
  g_autoptr (SomnoListing) listing = NULL;

  if (stamp == poll->stamp || !somno_progress_report (progress, 0, error))
    return NULL;

  poll->query.words = poll->words;
  listing = somno_library_list_work (poll->library, somno_user_settings_get_actor (), &poll->query,
                                     error);
  if (listing == NULL)
    return NULL;

  poll->stamp = stamp;
  poll->n_matching = listing->n_matching;
  poll->n_all = listing->n_all;
  return somno_study_items_new (listing->studies);
}

static void
show_screen (SomnoLibraryPage *self, const char *name)
{
  if (g_str_equal (gtk_stack_get_visible_child_name (self->screens), name))
    return;

  gtk_stack_set_visible_child_name (self->screens, name);
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_widget_grab_focus (GTK_WIDGET (self));
}

static void
on_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLibraryPage *self = user_data;
  const Poll *poll = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) items = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->loading);
  self->stamp = poll->stamp;
  if (error != NULL)
    {
      g_autofree char *markup = g_markup_escape_text (error->message, -1);

      adw_status_page_set_description (self->trouble, markup);
      show_screen (self, "trouble");
    }
  if (items == NULL)
    return;

  self->loaded = g_get_monotonic_time ();
  self->n_matching = poll->n_matching;
  self->n_all = poll->n_all;
  g_free (self->listed_words);
  self->listed_words = g_strdup (poll->words);
  somno_study_table_set_items (self->table, items, self->is_new_list);
  on_table_changed (self);
  show_screen (self, self->n_all > 0 ? "studies" : "empty");
  if (self->opens_first && self->is_new_list)
    gtk_widget_activate_action (GTK_WIDGET (self), "library.open", NULL);
  self->opens_first = self->opens_first && !self->is_new_list;
  self->is_new_list = FALSE;
}

void
somno_library_page_refresh (SomnoLibraryPage *self)
{
  static const SomnoTaskFuncs funcs = { load_items, free_poll, (GDestroyNotify) g_ptr_array_unref };
  Poll poll = { self->library, self->stamp };

  if (self->loading != NULL || self->library == NULL)
    return;

  if (g_get_monotonic_time () - self->loaded > LIST_LASTS)
    poll.stamp = -1;
  poll.query = somno_library_page_get_query (self);
  poll.query.limit = self->limit;
  poll.words = g_strdup (poll.query.words);
  somno_task_run (&funcs, self->library, g_memdup2 (&poll, sizeof poll),
                  somno_cancellable_renew (&self->loading), on_loaded, self);
}

static gboolean
poll_library (gpointer self)
{
  somno_library_page_refresh (self);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_dropped (SomnoLibraryPage *self, const GValue *value)
{
  g_autoptr (GSList) files = gdk_file_list_get_files (g_value_get_boxed (value));
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) paths = NULL;

  for (GSList *file = files; file != NULL; file = file->next)
    if (g_file_peek_path (file->data) != NULL)
      g_strv_builder_add (builder, g_file_peek_path (file->data));

  paths = g_strv_builder_end (builder);
  if (*paths != NULL)
    somno_intake_bar_add (self->intake, (const char *const *) paths);
  return *paths != NULL;
}

static void
somno_library_page_map (GtkWidget *widget)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (widget);

  GTK_WIDGET_CLASS (somno_library_page_parent_class)->map (widget);
  read_anew (self);
  self->timer = g_timeout_add (POLL_INTERVAL_MS, poll_library, self);
}

static void
somno_library_page_unmap (GtkWidget *widget)
{
  g_clear_handle_id (&SOMNO_LIBRARY_PAGE (widget)->timer, g_source_remove);
  GTK_WIDGET_CLASS (somno_library_page_parent_class)->unmap (widget);
}

static gboolean
somno_library_page_grab_focus (GtkWidget *widget)
{
  GtkWidget *screen = gtk_stack_get_visible_child (SOMNO_LIBRARY_PAGE (widget)->screens);

  if (ADW_IS_STATUS_PAGE (screen))
    return gtk_widget_child_focus (adw_status_page_get_child (ADW_STATUS_PAGE (screen)),
                                   GTK_DIR_TAB_FORWARD);
  return gtk_widget_grab_focus (GTK_WIDGET (SOMNO_LIBRARY_PAGE (widget)->search));
}

static void
somno_library_page_dispose (GObject *object)
{
  SomnoLibraryPage *self = SOMNO_LIBRARY_PAGE (object);

  if (self->library != NULL)
    g_signal_handlers_disconnect_by_data (self->table, self);
  somno_cancellable_clear (&self->loading);
  somno_cancellable_clear (&self->job);
  somno_cancellable_clear (&self->asking);
  g_clear_pointer (&self->listed_words, g_free);
  g_clear_pointer (&self->asked_backup, g_free);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_library_page_parent_class)->dispose (object);
}

static void
somno_library_page_class_init (SomnoLibraryPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_library_page_dispose;
  widget_class->map = somno_library_page_map;
  widget_class->unmap = somno_library_page_unmap;
  widget_class->grab_focus = somno_library_page_grab_focus;
  SOMNO_FIELD_PROPERTY (klass, SomnoLibraryPage, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoLibraryPage, busy, G_TYPE_BOOLEAN, 0);

  g_type_ensure (SOMNO_TYPE_INTAKE_BAR);
  g_type_ensure (SOMNO_TYPE_STUDY_TABLE);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/library/somno-library-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, screens);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, search);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, library_menu);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, status_filter);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, severity_filter);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, mine_filter);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, intake);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, table);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, no_match);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, count);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, selected_path);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, trouble);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, job_title);
  gtk_widget_class_bind_template_child (widget_class, SomnoLibraryPage, job_progress);
  gtk_widget_class_bind_template_callback (widget_class, on_table_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_filter_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_search_stopped);
  gtk_widget_class_bind_template_callback (widget_class, on_near_end);
  somno_library_page_install_actions (widget_class);
  somno_library_page_install_work (widget_class);
}

static void
fill_filters (SomnoLibraryPage *self)
{
  const char *statuses[SOMNO_N_WORK_STATES + 2] = { _ ("Any Status") };
  const char *severities[SOMNO_SEVERITY_SEVERE + 3] = { _ ("Any Severity") };

  for (SomnoWorkState status = 0; status < SOMNO_N_WORK_STATES; status++)
    statuses[status + 1] = somno_work_state_get_title (status);
  for (SomnoSeverity severity = 0; severity <= SOMNO_SEVERITY_SEVERE; severity++)
    severities[severity + 1] = somno_severity_get_title (severity);

  somno_choice_fill (self->status_filter, statuses, 0);
  somno_choice_fill (self->severity_filter, severities, 0);
  g_signal_connect_swapped (self->status_filter, "notify::selected", G_CALLBACK (on_filter_changed),
                            self);
  g_signal_connect_swapped (self->severity_filter, "notify::selected",
                            G_CALLBACK (on_filter_changed), self);
}

static void
somno_library_page_init (SomnoLibraryPage *self)
{
  GtkDropTarget *drop = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  g_autoptr (GMenuModel) sort_menu = somno_study_table_new_sort_menu ();

  self->stamp = -1;
  self->limit = FIRST_ROWS;
  gtk_widget_init_template (GTK_WIDGET (self));
  g_menu_prepend_submenu (self->library_menu, _ ("_Sort By"), sort_menu);
  fill_filters (self);
  gtk_search_entry_set_key_capture_widget (self->search, GTK_WIDGET (self->table));
  g_signal_connect_swapped (drop, "drop", G_CALLBACK (on_dropped), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drop));
  gtk_widget_add_controller (GTK_WIDGET (self),
                             somno_shortcuts_new_controller (SOMNO_KEYS_LIBRARY));
}

GtkWidget *
somno_library_page_new (SomnoLibrary *library)
{
  return g_object_new (SOMNO_TYPE_LIBRARY_PAGE, "library", library, NULL);
}
