#include "ui/report/somno-letterhead-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/report/somno-pages.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

/* The logo's place on the page at about 450 dots an inch. */
#define LOGO_WIDTH_PX 700
#define LOGO_HEIGHT_PX 240

struct _SomnoLetterheadDialog
{
  AdwWindow parent_instance;

  GtkEditable *lab_name;
  GtkImage *preview;
  AdwComboRow *paper;

  SomnoLibrary *library;
  GBytes *logo_png;
  GCancellable *loading;
};

G_DEFINE_FINAL_TYPE (SomnoLetterheadDialog, somno_letterhead_dialog, ADW_TYPE_WINDOW)

static void
take_logo (SomnoLetterheadDialog *self, GBytes *png)
{
  g_autoptr (GdkTexture) texture = png != NULL ? gdk_texture_new_from_bytes (png, NULL) : NULL;

  g_clear_pointer (&self->logo_png, g_bytes_unref);
  self->logo_png = png;
  gtk_image_set_from_paintable (self->preview, GDK_PAINTABLE (texture));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "letterhead.remove-logo", png != NULL);
}

static void
on_logo_chosen (gpointer widget, const char *const *paths)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GdkPixbuf) image =
      gdk_pixbuf_new_from_file_at_size (paths[0], LOGO_WIDTH_PX, LOGO_HEIGHT_PX, &error);
  char *png;
  gsize size;

  if (image != NULL && gdk_pixbuf_save_to_buffer (image, &png, &size, "png", &error, NULL))
    take_logo (widget, g_bytes_new_take (png, size));
  else
    somno_show_error (widget, _ ("The Image Cannot Be Used"), error);
}

static void
choose_logo (GtkWidget *widget, const char *action, GVariant *parameter)
{
  GtkFileChooser *chooser = somno_file_dialog_new (widget, _ ("Choose a Logo"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, on_logo_chosen);

  somno_file_dialog_add_filter (chooser, _ ("Images"),
                                (const char *[]){ "png", "jpg", "jpeg", "svg", NULL });
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static void
remove_logo (GtkWidget *widget, const char *action, GVariant *parameter)
{
  take_logo (SOMNO_LETTERHEAD_DIALOG (widget), NULL);
}

/* On its way to or from the library. */
typedef struct
{
  SomnoLibrary *library;
  SomnoLetterhead letterhead;
} Transfer;

static void
free_transfer (gpointer data)
{
  somno_letterhead_clear (&((Transfer *) data)->letterhead);
  g_free (data);
}

static gpointer
run_save (gpointer data, const SomnoProgress *progress, GError **error)
{
  Transfer *transfer = data;

  somno_letterhead_save (&transfer->letterhead, transfer->library, somno_user_settings_get_actor (),
                         error);
  return NULL;
}

static void
save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoLetterheadDialog *self = SOMNO_LETTERHEAD_DIALOG (widget);
  Transfer transfer = { self->library,
                        { adw_combo_row_get_selected (self->paper),
                          g_strstrip (g_strdup (gtk_editable_get_text (self->lab_name))),
                          self->logo_png != NULL ? g_bytes_ref (self->logo_png) : NULL } };

  somno_task_queue (
      self->library, &(SomnoTaskFuncs){ run_save, free_transfer }, NULL,
      g_memdup2 (&transfer, sizeof transfer), NULL, somno_saving_done,
      somno_saving_new_for_dialog (ADW_WINDOW (self), _ ("The Letterhead Was Not Saved")));
}

static gpointer
run_load (gpointer data, const SomnoProgress *progress, GError **error)
{
  Transfer *transfer = data;

  somno_letterhead_load (&transfer->letterhead, transfer->library, error);
  return NULL;
}

static void
on_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoLetterheadDialog *self = user_data;
  Transfer *transfer = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (!somno_task_finish_boolean (result, &error))
    {
      somno_show_error (GTK_WIDGET (gtk_window_get_transient_for (user_data)),
                        _ ("The Letterhead Cannot Be Read"), error);
      gtk_window_close (user_data);
      return;
    }

  gtk_editable_set_text (self->lab_name, transfer->letterhead.lab_name ?: "");
  adw_combo_row_set_selected (self->paper, transfer->letterhead.paper);
  take_logo (self, g_steal_pointer (&transfer->letterhead.logo_png));
  somno_dialog_set_waiting (user_data, FALSE);
  gtk_widget_grab_focus (GTK_WIDGET (self->lab_name));
}

static void
somno_letterhead_dialog_constructed (GObject *object)
{
  SomnoLetterheadDialog *self = SOMNO_LETTERHEAD_DIALOG (object);
  Transfer transfer = { self->library };

  G_OBJECT_CLASS (somno_letterhead_dialog_parent_class)->constructed (object);
  somno_dialog_set_waiting (ADW_WINDOW (self), TRUE);
  somno_task_queue (self->library, &(SomnoTaskFuncs){ run_load, free_transfer }, NULL,
                    g_memdup2 (&transfer, sizeof transfer),
                    somno_cancellable_renew (&self->loading), on_loaded, self);
}

static void
somno_letterhead_dialog_finalize (GObject *object)
{
  SomnoLetterheadDialog *self = SOMNO_LETTERHEAD_DIALOG (object);

  g_clear_pointer (&self->logo_png, g_bytes_unref);
  somno_cancellable_clear (&self->loading);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_letterhead_dialog_parent_class)->finalize (object);
}

static void
somno_letterhead_dialog_class_init (SomnoLetterheadDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->constructed = somno_letterhead_dialog_constructed;
  G_OBJECT_CLASS (klass)->finalize = somno_letterhead_dialog_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoLetterheadDialog, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/report/somno-letterhead-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoLetterheadDialog, lab_name);
  gtk_widget_class_bind_template_child (widget_class, SomnoLetterheadDialog, preview);
  gtk_widget_class_bind_template_child (widget_class, SomnoLetterheadDialog, paper);
  gtk_widget_class_install_action (widget_class, "letterhead.choose-logo", NULL, choose_logo);
  gtk_widget_class_install_action (widget_class, "letterhead.remove-logo", NULL, remove_logo);
  gtk_widget_class_install_action (widget_class, "letterhead.save", NULL, save);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_letterhead_dialog_init (SomnoLetterheadDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWindow *
somno_letterhead_dialog_show (GtkWidget *widget, SomnoLibrary *library)
{
  GtkWindow *self = g_object_new (SOMNO_TYPE_LETTERHEAD_DIALOG, "transient-for",
                                  gtk_widget_get_root (widget), "library", library, NULL);

  gtk_window_present (self);
  return self;
}
