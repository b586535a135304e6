#include "ui/report/somno-print.h"

#include <glib/gi18n.h>
#include <poppler.h>

#include "core/base/somno-output.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"

#define LETTER_WIDTH 612
#define PDF_KEY "somno-pdf-to-save"

/* Only later versions of Poppler define these for its own names. */
typedef PopplerDocument Pdf;
typedef PopplerPage PdfPage;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Pdf, g_object_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (PdfPage, g_object_unref)

/* In characters; a file's name can have 255 bytes. */
#define LONGEST_NAME 60

static void
paint_pdf_page (guint page, cairo_t *cr, gpointer document)
{
  g_autoptr (PdfPage) source = poppler_document_get_page (document, (int) page);

  if (source != NULL)
    poppler_page_render_for_printing (source, cr);
}

SomnoPages *
somno_pages_new_from_pdf (GBytes *pdf, GError **error)
{
  g_autoptr (Pdf) document = poppler_document_new_from_bytes (pdf, NULL, NULL);
  g_autoptr (PdfPage) first = document != NULL ? poppler_document_get_page (document, 0) : NULL;
  SomnoBox paper = { 0 };

  if (first == NULL)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                           _ ("The signed PDF in the library is damaged."));
      return NULL;
    }

  poppler_page_get_size (first, &paper.width, &paper.height);
  return somno_pages_new_painted (paper, (guint) poppler_document_get_n_pages (document),
                                  paint_pdf_page, document);
}

/* The pages have margins of their own. They shrink only when the printer's paper is smaller. */
static void
on_draw_page (GtkPrintOperation *operation, GtkPrintContext *context, int page, SomnoPages *pages)
{
  SomnoBox paper = somno_pages_get_paper (pages);
  cairo_t *cr = gtk_print_context_get_cairo_context (context);
  double scale = fmin (1, fmin (gtk_print_context_get_width (context) / paper.width,
                                gtk_print_context_get_height (context) / paper.height));

  cairo_scale (cr, scale, scale);
  somno_pages_paint (pages, (guint) page, cr);
}

/* GTK itself writes the file of “Print to File”, so its name is tried here first. */
static void
on_begin_print (GtkPrintOperation *operation, GtkPrintContext *context, GError **refusal)
{
  GtkPrintSettings *settings = gtk_print_operation_get_print_settings (operation);
  const char *uri =
      settings != NULL ? gtk_print_settings_get (settings, GTK_PRINT_SETTINGS_OUTPUT_URI) : NULL;
  g_autofree char *path = uri != NULL ? g_filename_from_uri (uri, NULL, NULL) : NULL;

  if (path != NULL && !somno_output_check (path, refusal))
    gtk_print_operation_cancel (operation);
}

void
somno_print_pages (GtkWidget *widget, const SomnoPages *pages, const char *job_name)
{
  g_autoptr (GtkWindow) window = g_object_ref (GTK_WINDOW (gtk_widget_get_root (widget)));
  g_autoptr (GtkPrintOperation) operation = gtk_print_operation_new ();
  g_autoptr (GtkPageSetup) setup = gtk_page_setup_new ();
  SomnoBox paper = somno_pages_get_paper (pages);
  g_autoptr (GtkPaperSize) size =
      gtk_paper_size_new (paper.width < LETTER_WIDTH ? GTK_PAPER_NAME_A4 : GTK_PAPER_NAME_LETTER);
  g_autoptr (GError) refusal = NULL;
  g_autoptr (GError) error = NULL;

  gtk_page_setup_set_paper_size (setup, size);
  gtk_print_operation_set_default_page_setup (operation, setup);
  gtk_print_operation_set_embed_page_setup (operation, TRUE);
  gtk_print_operation_set_job_name (operation, job_name);
  gtk_print_operation_set_n_pages (operation, (int) somno_pages_get_count (pages));
  gtk_print_operation_set_use_full_page (operation, TRUE);
  gtk_print_operation_set_unit (operation, GTK_UNIT_POINTS);
  g_signal_connect (operation, "begin-print", G_CALLBACK (on_begin_print), &refusal);
  g_signal_connect (operation, "draw-page", G_CALLBACK (on_draw_page), (gpointer) pages);

  gtk_print_operation_run (operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, window, &error);
  if (refusal != NULL || error != NULL)
    somno_show_error (GTK_WIDGET (window), _ ("Nothing Was Printed"), refusal ?: error);
}

static void
on_path_chosen (gpointer widget, const char *const *paths)
{
  g_autoptr (GBytes) pdf = g_object_steal_data (widget, PDF_KEY);
  g_autoptr (GError) error = NULL;

  if (somno_output_save (paths[0], g_bytes_get_data (pdf, NULL), g_bytes_get_size (pdf), &error))
    somno_show_toast (widget, _ ("The PDF has been saved."));
  else
    somno_show_error (widget, _ ("The PDF Was Not Saved"), error);
}

void
somno_save_pdf (GtkWidget *widget, GBytes *pdf, const char *name)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Save the PDF"),
                                                   GTK_FILE_CHOOSER_ACTION_SAVE, on_path_chosen);
  g_autofree char *stem = g_utf8_substring (name, 0, MIN (g_utf8_strlen (name, -1), LONGEST_NAME));
  g_autofree char *file_name =
      g_strconcat (g_strdelimit (stem, "/\\:*?\"<>|\n", '-'), ".pdf", NULL);

  g_object_set_data_full (G_OBJECT (widget), PDF_KEY, g_bytes_ref (pdf),
                          (GDestroyNotify) g_bytes_unref);
  gtk_file_chooser_set_current_name (chooser, file_name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}
