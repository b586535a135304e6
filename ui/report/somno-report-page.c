/* Keeps the pages and the two texts in step with the library. */

#include "ui/report/somno-report-page-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/report/somno-template.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-shortcuts.h"
#include "ui/report/somno-print-preview.h"
#include "ui/report/somno-print.h"

/* Typing is saved, and shown on the pages, after a pause this long. */
#define SAVE_DELAY_MS 600

G_DEFINE_FINAL_TYPE (SomnoReportPage, somno_report_page, ADW_TYPE_BIN)

/* A job and, with its last four members filled in, its result. */
typedef struct
{
  SomnoLibrary *library;
  gint64 study_id;
  SomnoRecording *recording;
  SomnoReportSignals *signals; /* of an earlier report of this recording, or NULL */
  SomnoReport *report;
  SomnoPages *pages;
  GArray *templates;
  GArray *fields;
} Load;

static void
free_load (gpointer data)
{
  Load *load = data;

  g_object_unref (load->library);
  g_object_unref (load->recording);
  g_clear_pointer (&load->signals, somno_report_signals_unref);
  g_clear_pointer (&load->report, somno_report_free);
  g_clear_pointer (&load->pages, somno_pages_free);
  g_clear_pointer (&load->templates, g_array_unref);
  g_clear_pointer (&load->fields, g_array_unref);
  g_free (load);
}

/* A PDF holds no links. Those of a new layout fit it unless the lab's settings or the program have
 * changed since signing, which its size would show. */
static void
link_signed_pages (Load *load, GBytes *signed_pdf)
{
  g_autoptr (SomnoPages) pages = somno_report_lay_out (load->report);
  g_autoptr (GBytes) pdf = somno_pages_to_pdf (pages, NULL);

  if (pdf != NULL && g_bytes_get_size (pdf) == g_bytes_get_size (signed_pdf))
    somno_pages_take_links (load->pages, pages);
}

static gpointer
run_load (gpointer data, const SomnoProgress *progress, GError **error)
{
  Load *load = data;
  g_autoptr (GBytes) pdf = NULL;
  SomnoNightIndices indices;

  if (load->signals == NULL)
    load->signals = somno_report_signals_new (load->recording, progress, error);
  if (load->signals != NULL)
    load->report = somno_report_load (load->library, load->study_id, load->signals, error);
  if (load->report == NULL
      || (load->templates = somno_templates_list (load->library, error)) == NULL)
    return NULL;

  indices = somno_report_compute_indices (load->report);
  load->fields = somno_fields_list (load->report, &indices);
  if (somno_report_get_signature (load->report) == NULL)
    load->pages = somno_report_lay_out (load->report);
  else if ((pdf = somno_report_get_pdf (load->report, load->library, error)) != NULL)
    load->pages = somno_pages_new_from_pdf (pdf, error);
  if (pdf != NULL && load->pages != NULL)
    link_signed_pages (load, pdf);
  return load->pages != NULL ? load : NULL;
}

/* The views stay where they can, so that the page does not scroll. */
static void
show_pages (SomnoReportPage *self)
{
  GtkWidget *view = gtk_widget_get_first_child (GTK_WIDGET (self->previews));

  for (guint page = 0; page < somno_pages_get_count (self->pages); page++)
    {
      if (view == NULL)
        {
          view = g_object_new (SOMNO_TYPE_PRINT_PREVIEW, NULL);
          gtk_box_append (self->previews, view);
        }
      somno_print_preview_set_page (SOMNO_PRINT_PREVIEW (view), self->pages, page);
      view = gtk_widget_get_next_sibling (view);
    }

  for (GtkWidget *next; view != NULL; view = next)
    {
      next = gtk_widget_get_next_sibling (view);
      gtk_box_remove (self->previews, view);
    }

  gtk_stack_set_visible_child_name (self->screens, "previews");
}

static void
on_loaded (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoReportPage *self = owner;
  g_autoptr (GError) error = NULL;
  Load *load = somno_task_finish (result, &error);
  SomnoReportPageFunc then;

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->loading);
  then = self->when_current;
  self->when_current = NULL;
  if (load == NULL)
    {
      g_autofree char *markup = g_markup_escape_text (error->message, -1);

      adw_status_page_set_description (self->trouble, markup);
      gtk_stack_set_visible_child_name (self->screens, "trouble");
      return;
    }

  g_clear_pointer (&self->report, somno_report_free);
  g_clear_pointer (&self->pages, somno_pages_free);
  self->report = g_steal_pointer (&load->report);
  self->pages = g_steal_pointer (&load->pages);
  g_clear_pointer (&self->templates, g_array_unref);
  g_clear_pointer (&self->fields, g_array_unref);
  self->templates = g_steal_pointer (&load->templates);
  self->fields = g_steal_pointer (&load->fields);
  show_pages (self);
  somno_report_page_show_contents (self);
  somno_report_page_show_templates (self);
  somno_report_page_show_state (self);
  if (then != NULL)
    then (self);
}

static void
on_progressed (double fraction, gpointer owner)
{
  gtk_progress_bar_set_fraction (SOMNO_REPORT_PAGE (owner)->progress, fraction);
}

static char *
read_text (GtkTextBuffer *buffer)
{
  char *text;

  g_object_get (buffer, "text", &text, NULL);
  return text;
}

/* A text that was not saved stays as it was typed, and nothing is signed or printed without it. */
static void
on_text_saved (gpointer view, gboolean is_saved)
{
  SomnoReportPage *self =
      SOMNO_REPORT_PAGE (gtk_widget_get_ancestor (view, SOMNO_TYPE_REPORT_PAGE));

  self->n_saving--;
  if (!is_saved)
    {
      gtk_text_buffer_set_modified (gtk_text_view_get_buffer (view), TRUE);
      self->when_current = NULL;
    }
  if (self->n_saving == 0)
    somno_document_refresh (self->document);
}

static void
save_text (SomnoReportPage *self, GtkTextView *view, SomnoStudyText which)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (view);
  g_autofree char *text = read_text (buffer);

  if (!gtk_text_buffer_get_modified (buffer))
    return;

  self->n_saving++;
  gtk_text_buffer_set_modified (buffer, FALSE);
  somno_open_study_set_text_async (
      somno_document_get_open_study (self->document), which, text, somno_saving_done,
      somno_saving_new (GTK_WIDGET (view), _ ("The Text Was Not Saved"), on_text_saved));
}

void
somno_report_page_save_texts (SomnoReportPage *self)
{
  g_clear_handle_id (&self->save_timer, g_source_remove);
  save_text (self, self->notes, SOMNO_STUDY_TEXT_NOTES);
  save_text (self, self->interpretation, SOMNO_STUDY_TEXT_INTERPRETATION);
}

static void
start_loading (SomnoReportPage *self)
{
  static const SomnoTaskFuncs funcs = { run_load, free_load };
  Load *load = g_new0 (Load, 1);

  load->library = g_object_ref (somno_document_get_library (self->document));
  load->study_id = somno_document_get_study (self->document)->id;
  load->recording = g_object_ref (somno_document_get_recording (self->document));
  if (self->report != NULL && self->report->signals->recording == load->recording)
    load->signals = somno_report_signals_ref (self->report->signals);

  self->loading_revision = somno_document_get_study (self->document)->revision;
  somno_task_run_with_progress (&funcs, NULL, load, somno_cancellable_renew (&self->loading),
                                on_progressed, on_loaded, self);
}

void
somno_report_page_reload (SomnoReportPage *self, SomnoReportPageFunc then)
{
  somno_report_page_save_texts (self);
  somno_cancellable_clear (&self->loading);
  self->when_current = then;
  if (self->n_saving == 0)
    somno_document_refresh (self->document);
}

static gboolean
on_typing_paused (gpointer data)
{
  SomnoReportPage *self = data;

  self->save_timer = 0;
  somno_report_page_reload (self, NULL);
  return G_SOURCE_REMOVE;
}

static void
on_typed (SomnoReportPage *self)
{
  g_clear_handle_id (&self->save_timer, g_source_remove);
  self->save_timer = g_timeout_add (SAVE_DELAY_MS, on_typing_paused, self);
}

/* What is being typed here is not replaced by what the library holds. */
static void
show_text (SomnoReportPage *self, GtkTextView *view, const char *text)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (view);
  g_autofree char *shown = read_text (buffer);

  if (gtk_text_buffer_get_modified (buffer) || g_str_equal (shown, text))
    return;

  g_signal_handlers_block_by_func (buffer, on_typed, self);
  gtk_text_buffer_set_text (buffer, text, -1);
  gtk_text_buffer_set_modified (buffer, FALSE);
  g_signal_handlers_unblock_by_func (buffer, on_typed, self);
}

static void
on_document_changed (SomnoReportPage *self)
{
  const SomnoStudy *study = somno_document_get_study (self->document);

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)) || self->n_saving > 0)
    return;

  show_text (self, self->notes, study->notes);
  show_text (self, self->interpretation, study->interpretation);
  somno_report_page_show_state (self);
  if (self->loading == NULL || self->loading_revision != study->revision)
    start_loading (self);
}

/* Pages from before the latest edits must not be taken for the report. */
static void
somno_report_page_map (GtkWidget *widget)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (widget);

  if (self->report != NULL
      && self->report->study->revision != somno_document_get_study (self->document)->revision)
    gtk_stack_set_visible_child_name (self->screens, "waiting");

  GTK_WIDGET_CLASS (somno_report_page_parent_class)->map (widget);
  on_document_changed (self);
}

static void
somno_report_page_unmap (GtkWidget *widget)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (widget);

  somno_report_page_save_texts (self);
  self->when_current = NULL;
  GTK_WIDGET_CLASS (somno_report_page_parent_class)->unmap (widget);
}

static gboolean
somno_report_page_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (SOMNO_REPORT_PAGE (widget)->scroller);
}

static void
somno_report_page_constructed (GObject *object)
{
  G_OBJECT_CLASS (somno_report_page_parent_class)->constructed (object);
  g_signal_connect_object (SOMNO_REPORT_PAGE (object)->document, "changed",
                           G_CALLBACK (on_document_changed), object, G_CONNECT_SWAPPED);
}

static void
somno_report_page_dispose (GObject *object)
{
  SomnoReportPage *self = SOMNO_REPORT_PAGE (object);

  somno_cancellable_clear (&self->loading);
  somno_cancellable_clear (&self->fetching);
  g_clear_handle_id (&self->save_timer, g_source_remove);
  G_OBJECT_CLASS (somno_report_page_parent_class)->dispose (object);

  g_clear_pointer (&self->report, somno_report_free);
  g_clear_pointer (&self->pages, somno_pages_free);
  g_clear_pointer (&self->templates, g_array_unref);
  g_clear_pointer (&self->fields, g_array_unref);
  g_clear_object (&self->document);
}

static void
somno_report_page_class_init (SomnoReportPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_report_page_constructed;
  G_OBJECT_CLASS (klass)->dispose = somno_report_page_dispose;
  widget_class->map = somno_report_page_map;
  widget_class->unmap = somno_report_page_unmap;
  widget_class->grab_focus = somno_report_page_grab_focus;
  SOMNO_FIELD_PROPERTY (klass, SomnoReportPage, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);

  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/report/somno-report-page.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, screens);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, progress);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, scroller);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, previews);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, trouble);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, state);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, state_detail);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, sign_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, amend_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, notes);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, interpretation);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, versions_section);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, versions);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, pinned_section);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, pinned);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, places);
  gtk_widget_class_bind_template_child (widget_class, SomnoReportPage, templates_button);
  somno_report_page_install_actions (widget_class);
  somno_report_page_install_sending (widget_class);
  somno_report_page_install_contents (widget_class);
  somno_report_page_install_templates (widget_class);
}

static void
somno_report_page_init (SomnoReportPage *self)
{
  GtkEventController *keys = somno_shortcuts_new_controller (SOMNO_KEYS_REPORT);

  /* The text fields would take the key for signing as a new line. */
  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  gtk_widget_add_controller (GTK_WIDGET (self), keys);

  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_swapped (gtk_text_view_get_buffer (self->notes), "changed",
                            G_CALLBACK (on_typed), self);
  g_signal_connect_swapped (gtk_text_view_get_buffer (self->interpretation), "changed",
                            G_CALLBACK (on_typed), self);
}

GtkWidget *
somno_report_page_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_REPORT_PAGE, "document", document, NULL);
}
