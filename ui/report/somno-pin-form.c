#include "ui/report/somno-pin-form.h"

#include <glib/gi18n.h>

#include "core/library/somno-report-details.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-form.h"
#include "ui/common/somno-saving.h"

#define PAGE_KEY "somno-page-to-pin"
#define STUDY_KEY "somno-study-to-pin-in"

static gpointer
run_pin (const SomnoStudyAccess *access, gpointer page, GError **error)
{
  somno_library_pin_page (access->library, access->actor, access->study_id, page, error);
  return NULL;
}

static void
on_pinned (gpointer widget, gboolean is_saved)
{
  if (is_saved)
    somno_show_toast (widget, _ ("The page is in the report."));
}

static void
on_confirmed (gpointer widget, AdwMessageDialog *form)
{
  static const SomnoStudyCall call = { run_pin, (GDestroyNotify) somno_pinned_page_free,
                                       .is_atomic = TRUE };
  SomnoPinnedPage *page = g_object_steal_data (G_OBJECT (form), PAGE_KEY);

  page->caption = g_strstrip (g_strdup (somno_form_get_text (form, "caption")));
  somno_open_study_call_async (g_object_get_data (G_OBJECT (form), STUDY_KEY), &call, page,
                               somno_saving_done,
                               somno_saving_new (widget, _ ("The Page Was Not Pinned"), on_pinned));
}

void
somno_pin_form_show (GtkWidget *widget, SomnoDocument *document)
{
  SomnoViewState *view = somno_document_get_view_state (document);
  SomnoPinnedPage *page = g_new0 (SomnoPinnedPage, 1);
  g_autofree char *clock =
      somno_time_format_clock (somno_view_state_get_start_clock (view),
                               somno_view_state_get_span (view, SOMNO_PANE_UPPER).start, TRUE);
  g_autofree char *body =
      g_strdup_printf (_ ("The signal at %s will print as the Score page shows it."), clock);
  AdwMessageDialog *form =
      somno_form_new (widget, _ ("Pin This Page in the Report?"), body, _ ("_Pin"), on_confirmed);

  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    page->spans[pane] = somno_view_state_get_span (view, pane);
  page->montage = somno_montage_save (somno_document_get_montage (document),
                                      somno_document_get_recording (document));
  g_object_set_data_full (G_OBJECT (form), PAGE_KEY, page, (GDestroyNotify) somno_pinned_page_free);
  g_object_set_data_full (G_OBJECT (form), STUDY_KEY,
                          g_object_ref (somno_document_get_open_study (document)), g_object_unref);

  somno_form_add_entry (form, "caption", ADW_TYPE_ENTRY_ROW, _ ("Caption"), FALSE);
  gtk_window_present (GTK_WINDOW (form));
}
