/* What goes into the report besides its texts: the referral, the sections and the pinned pages.
 * And the way from it back to the signal. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-parse.h"
#include "ui/common/somno-form.h"
#include "ui/common/somno-saving.h"

void
somno_report_page_on_saved (gpointer self, gboolean is_saved)
{
  somno_report_page_reload (self, NULL);
}

static void
call_study (SomnoReportPage *self, const SomnoStudyCall *call, gpointer data)
{
  somno_open_study_call_async (somno_document_get_open_study (self->document), call, data,
                               somno_saving_done,
                               somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"),
                                                 somno_report_page_on_saved));
}

static gpointer
run_set_referral (const SomnoStudyAccess *access, gpointer referral, GError **error)
{
  somno_library_set_referral (access->library, access->actor, access->study_id, referral, error);
  return NULL;
}

static void
free_referral (gpointer referral)
{
  somno_referral_clear (referral);
  g_free (referral);
}

static char *
read_words (AdwMessageDialog *form, const char *name)
{
  return g_strstrip (g_strdup (somno_form_get_text (form, name)));
}

/* NaN for an empty field, and infinity for what is no number. */
static double
read_number (AdwMessageDialog *form, const char *name)
{
  g_autofree char *text = read_words (form, name);
  double value = NAN;

  return *text == '\0' || somno_parse_number (text, &value) ? value : INFINITY;
}

static void
on_referral_confirmed (gpointer self, AdwMessageDialog *form)
{
  static const SomnoStudyCall call = { run_set_referral, free_referral, .is_atomic = TRUE };
  SomnoReferral referral = { read_words (form, "referrer"), read_words (form, "indication"),
                             read_words (form, "medication"), read_number (form, "epworth"),
                             read_number (form, "bmi") };

  call_study (self, &call, g_memdup2 (&referral, sizeof referral));
}

static void
check_numbers (AdwMessageDialog *form, GtkWidget *row)
{
  SomnoReferral referral = { .epworth = read_number (form, "epworth"),
                             .bmi = read_number (form, "bmi") };
  g_autoptr (GError) error = NULL;

  adw_message_dialog_set_response_enabled (form, "confirm",
                                           somno_referral_check (&referral, &error));
  adw_message_dialog_set_body (form, error != NULL ? error->message : "");
}

static void
add_entry (AdwMessageDialog *form, const char *name, const char *title, const char *text)
{
  gtk_editable_set_text (somno_form_add_entry (form, name, ADW_TYPE_ENTRY_ROW, title, FALSE),
                         text ?: "");
}

static void
add_number (AdwMessageDialog *form, const char *name, const char *title, double value)
{
  g_autofree char *text = isnan (value) ? NULL : g_strdup_printf ("%g", value);

  add_entry (form, name, title, text);
}

static void
edit_referral (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const SomnoReferral *referral = &SOMNO_REPORT_PAGE (widget)->report->referral;
  AdwMessageDialog *form =
      somno_form_new (widget, _ ("Referral"), NULL, _ ("_Save"), on_referral_confirmed);

  add_entry (form, "referrer", _ ("Referred by"), referral->referrer);
  add_entry (form, "indication", _ ("Indication"), referral->indication);
  add_entry (form, "medication", _ ("Medication"), referral->medication);
  add_number (form, "epworth", _ ("Epworth score (0 to 24)"), referral->epworth);
  add_number (form, "bmi", _ ("BMI, if height and weight are not known"), referral->bmi);
  for (GtkWidget *row = gtk_widget_get_first_child (adw_message_dialog_get_extra_child (form));
       row != NULL; row = gtk_widget_get_next_sibling (row))
    g_signal_connect_object (row, "changed", G_CALLBACK (check_numbers), form, G_CONNECT_SWAPPED);
  gtk_window_present (GTK_WINDOW (form));
}

static gpointer
run_set_sections (const SomnoStudyAccess *access, gpointer names, GError **error)
{
  somno_report_save_omitted_sections (access->library, access->actor, names, error);
  return NULL;
}

static void
on_sections_confirmed (gpointer self, AdwMessageDialog *form)
{
  static const SomnoStudyCall call = { run_set_sections, (GDestroyNotify) g_strfreev,
                                       .is_atomic = TRUE };
  g_autoptr (GStrvBuilder) omitted = g_strv_builder_new ();
  const SomnoReportSection *section;

  for (guint i = 0; (section = somno_report_get_section (i)) != NULL; i++)
    if (section->title != NULL
        && !gtk_check_button_get_active (g_object_get_data (G_OBJECT (form), section->name)))
      g_strv_builder_add (omitted, section->name);
  call_study (self, &call, g_strv_builder_end (omitted));
}

static void
choose_sections (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const char *const *omitted =
      (const char *const *) SOMNO_REPORT_PAGE (widget)->report->omitted_sections;
  AdwMessageDialog *form = somno_form_new (
      widget, _ ("Sections"),
      _ ("For every report of this library. The impression, the caveats, the summary and the "
         "signature always print."),
      _ ("_Save"), on_sections_confirmed);
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  const SomnoReportSection *section;

  for (guint i = 0; (section = somno_report_get_section (i)) != NULL; i++)
    if (section->title != NULL)
      {
        GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "label", _ (section->title),
                                         "active", !g_strv_contains (omitted, section->name), NULL);

        g_object_set_data (G_OBJECT (form), section->name, check);
        gtk_box_append (GTK_BOX (box), check);
      }

  adw_message_dialog_set_extra_child (form, box);
  gtk_window_present (GTK_WINDOW (form));
}

static gpointer
run_unpin (const SomnoStudyAccess *access, gpointer id, GError **error)
{
  somno_library_unpin_page (access->library, access->actor, access->study_id, *(gint64 *) id,
                            error);
  return NULL;
}

static void
unpin (GtkWidget *widget, const char *action, GVariant *parameter)
{
  static const SomnoStudyCall call = { run_unpin, g_free, .is_atomic = TRUE };
  gint64 id = g_variant_get_int64 (parameter);

  gtk_widget_grab_focus (widget);
  call_study (SOMNO_REPORT_PAGE (widget), &call, g_memdup2 (&id, sizeof id));
}

static void
add_pinned_row (SomnoReportPage *self, const SomnoPinnedPage *page)
{
  g_autofree char *clock = somno_time_format_clock (self->report->study->start_clock,
                                                    page->spans[SOMNO_PANE_UPPER].start, TRUE);
  g_autofree char *purpose = g_strdup_printf (_ ("Remove the Page at %s"), clock);
  g_autofree char *title = g_strjoin ("  ", clock, page->caption, NULL);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1, NULL);
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "icon-name", "user-trash-symbolic", "valign", GTK_ALIGN_CENTER,
                    "has-frame", FALSE, "tooltip-text", purpose, NULL);

  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (row), title);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, purpose,
                                  -1);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "x", page->id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "report.unpin");
  adw_action_row_add_suffix (ADW_ACTION_ROW (row), button);
  gtk_list_box_append (self->pinned, row);
}

static void
go_to (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoDocument *document = SOMNO_REPORT_PAGE (widget)->document;
  SomnoViewState *view = somno_document_get_view_state (document);
  gint64 time, event_id;

  g_variant_get (parameter, "(xx)", &time, &event_id);
  gtk_widget_activate_action (widget, "win.page", "s", "score");
  somno_view_state_unselect (view);
  somno_view_state_go_to_time (view, time);
  if (somno_scoring_find_event (somno_document_get_scoring (document), event_id) != NULL)
    somno_document_show_event (document, event_id);
}

void
somno_menu_append (GMenu *menu, const char *text, const char *action, GVariant *target)
{
  g_autoptr (GString) label = g_string_new (text);
  g_autoptr (GMenuItem) item = NULL;

  g_string_replace (label, "_", "__", 0);
  item = g_menu_item_new (label->str, NULL);
  g_menu_item_set_action_and_target_value (item, action, target);
  g_menu_append_item (menu, item);
}

/* What a click reaches, for those who work without a mouse. */
static void
list_places (SomnoReportPage *self)
{
  g_autoptr (GHashTable) listed = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GMenu) menu = g_menu_new ();
  guint n_areas;
  const SomnoLinkArea *areas = somno_pages_get_links (self->pages, &n_areas);

  for (guint i = 0; i < n_areas; i++)
    if (areas[i].name != NULL && g_hash_table_add (listed, areas[i].name))
      somno_menu_append (menu, areas[i].name, "report.go-to",
                         g_variant_new ("(xx)", areas[i].link.time, areas[i].link.event_id));

  gtk_menu_button_set_menu_model (self->places,
                                  g_hash_table_size (listed) > 0 ? G_MENU_MODEL (menu) : NULL);
}

void
somno_report_page_show_contents (SomnoReportPage *self)
{
  const GPtrArray *pinned_pages = self->report->pinned_pages;
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index (self->pinned, 0)) != NULL)
    gtk_list_box_remove (self->pinned, GTK_WIDGET (row));
  for (guint i = 0; i < pinned_pages->len; i++)
    add_pinned_row (self, pinned_pages->pdata[i]);
  gtk_widget_set_visible (self->pinned_section, pinned_pages->len > 0);

  list_places (self);
}

void
somno_report_page_install_contents (GtkWidgetClass *widget_class)
{
  gtk_widget_class_install_action (widget_class, "report.edit-referral", NULL, edit_referral);
  gtk_widget_class_install_action (widget_class, "report.choose-sections", NULL, choose_sections);
  gtk_widget_class_install_action (widget_class, "report.unpin", "x", unpin);
  gtk_widget_class_install_action (widget_class, "report.go-to", "(xx)", go_to);
}
