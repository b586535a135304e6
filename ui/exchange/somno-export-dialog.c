#include "ui/exchange/somno-export-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/exchange/somno-excerpt.h"
#include "core/exchange/somno-names.h"
#include "core/library/somno-audit.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-user-settings.h"

typedef struct
{
  const char *title;
  const char *description;
  const char *ending; /* of the suggested name */
  gboolean keeps_states;
  gboolean has_signals;
} Format;

static const Format formats[] = {
  { N_ ("CSV tables"),
    N_ ("For spreadsheets and scripts. Events go in a second file, whose name ends in .events.csv."),
    SOMNO_STAGES_SUFFIX, TRUE },
  { N_ ("EDF+ annotations"),
    N_ ("For most sleep systems, EDFbrowser and MNE. It has the date of the study, but no signals."),
    ".scoring.edf" },
  { N_ ("NSRR XML"), N_ ("As the National Sleep Research Resource publishes scorings."),
    "-nsrr.xml" },
  { N_ ("Luna annotations"), N_ ("For Luna and Moonlight."), ".annot" },
  { N_ ("BIDS events"), N_ ("The events table of a BIDS data set."), "_events.tsv" },
  { N_ ("De-identified EDF+"),
    N_ ("The signals with their scoring, for teaching. The patient, the date and all notes are left "
        "out."),
    ".edf", .has_signals = TRUE },
};

struct _SomnoExportDialog
{
  AdwWindow parent_instance;

  AdwComboRow *format;
  GtkLabel *description;
  GtkWidget *stretch_group;
  GtkSwitch *whole;
  GtkSpinButton *first_epoch;
  GtkSpinButton *last_epoch;
  GtkLabel *proposals_note;
  GtkProgressBar *progress;

  SomnoDocument *document;
  GCancellable *writing;
  gboolean busy;
};

G_DEFINE_FINAL_TYPE (SomnoExportDialog, somno_export_dialog, ADW_TYPE_WINDOW)

typedef struct
{
  SomnoRecording *recording;
  SomnoScoring *scoring;
  char *path;
  gboolean has_signals;
  SomnoSpan stretch;
  SomnoLibrary *library;
  gint64 study_id;
} Request;

static void
free_request (gpointer data)
{
  Request *request = data;

  g_object_unref (request->library);
  g_object_unref (request->recording);
  somno_scoring_free (request->scoring);
  g_free (request->path);
  g_free (request);
}

/* Returns: what to tell the user */
static gpointer
write_in_thread (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  const SomnoStart start = somno_start_of_recording (request->recording);
  g_autoptr (GPtrArray) sentences = somno_warnings_new ();
  g_autofree char *name = g_filename_display_basename (request->path);

  if (!somno_library_log_export (request->library, somno_user_settings_get_actor (),
                                 request->study_id, request->has_signals ? "excerpt" : "scoring",
                                 error))
    return NULL;

  somno_warn (sentences, _ ("Exported “%s”."), name);
  if (request->has_signals
          ? !somno_excerpt_write (request->recording, request->scoring, request->stretch,
                                  request->path, progress, error)
          : !somno_scoring_write (request->scoring, request->path, &start, sentences, error))
    return NULL;

  return g_strjoinv (" ", (char **) sentences->pdata);
}

static void
on_written (GObject *source, GAsyncResult *result, gpointer owner)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *message = somno_task_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  g_object_set (owner, "busy", FALSE, NULL);
  gtk_widget_action_set_enabled (owner, "export.choose", TRUE);
  if (message == NULL)
    {
      somno_show_error (owner, _ ("Nothing Was Exported"), error);
      return;
    }

  somno_show_toast (owner, message);
  gtk_window_close (owner);
}

static void
on_progressed (double fraction, gpointer owner)
{
  gtk_progress_bar_set_fraction (SOMNO_EXPORT_DIALOG (owner)->progress, fraction);
}

static const Format *
get_format (SomnoExportDialog *self)
{
  return &formats[adw_combo_row_get_selected (self->format)];
}

static SomnoSpan
get_stretch (SomnoExportDialog *self)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  int first = gtk_spin_button_get_value_as_int (self->first_epoch) - 1;
  int last = gtk_spin_button_get_value_as_int (self->last_epoch) - 1;

  if (gtk_switch_get_active (self->whole))
    return (SomnoSpan){ 0, SOMNO_MAX_DURATION };

  return (SomnoSpan){ somno_scoring_get_epoch_span (scoring, MIN (first, last)).start,
                      somno_scoring_get_epoch_span (scoring, MAX (first, last)).end };
}

/* The name's ending decides the format. The chooser asked before replacing the name as typed, but
 * not the one with the ending added. */
static char *
complete_name (const char *typed, const Format *format, GError **error)
{
  g_autofree char *stem = somno_name_strip (typed, strrchr (format->ending, '.'));
  g_autofree char *path = g_strconcat (typed, stem == NULL ? format->ending : "", NULL);

  if (stem == NULL && g_file_test (path, G_FILE_TEST_EXISTS))
    {
      g_autofree char *name = g_filename_display_basename (path);

      g_set_error (error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                   _ ("“%s” exists already. To replace it, choose it by its full name."), name);
      return NULL;
    }

  return g_steal_pointer (&path);
}

static void
save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  static const SomnoTaskFuncs funcs = { write_in_thread, free_request, g_free };
  SomnoExportDialog *self = SOMNO_EXPORT_DIALOG (widget);
  g_autoptr (GError) error = NULL;
  Request request = { .path = complete_name (g_variant_get_bytestring (parameter),
                                             get_format (self), &error) };

  if (request.path == NULL)
    {
      somno_show_error (widget, _ ("Nothing Was Exported"), error);
      return;
    }

  request.library = g_object_ref (somno_document_get_library (self->document));
  request.study_id = somno_document_get_study (self->document)->id;
  request.recording = g_object_ref (somno_document_get_recording (self->document));
  request.scoring = somno_scoring_copy (somno_document_get_scoring (self->document));
  request.has_signals = get_format (self)->has_signals;
  request.stretch = get_stretch (self);
  g_object_set (self, "busy", TRUE, NULL);
  gtk_widget_action_set_enabled (widget, "export.choose", FALSE);
  on_progressed (0, self);
  somno_task_run_with_progress (&funcs, NULL, g_memdup2 (&request, sizeof request),
                                somno_cancellable_renew (&self->writing), on_progressed, on_written,
                                self);
}

static void
on_file_chosen (gpointer self, const char *const *paths)
{
  gtk_widget_activate_action (self, "export.save", "^ay", paths[0]);
}

/* A recording's file name often is the patient's. */
static void
choose_file (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoExportDialog *self = SOMNO_EXPORT_DIALOG (widget);
  const Format *format = get_format (self);
  g_autofree char *own_name =
      g_filename_display_basename (somno_document_get_study (self->document)->path);
  g_autofree char *name = somno_name_replace_extension (
      format->has_signals ? _ ("teaching") : own_name, format->ending);
  GtkFileChooser *chooser =
      somno_file_dialog_new (widget, _ ("Export"), GTK_FILE_CHOOSER_ACTION_SAVE, on_file_chosen);

  gtk_file_chooser_set_current_name (chooser, name);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

static guint
count_proposals (const SomnoScoring *scoring)
{
  guint n_proposals = 0;

  for (guint i = 0; i < scoring->epochs->len; i++)
    n_proposals += somno_scoring_get_stage (scoring, i) != SOMNO_STAGE_UNSCORED
                   && somno_scoring_get_epoch (scoring, i)->state == SOMNO_LABEL_PROPOSED;

  for (guint i = 0; i < scoring->events->len; i++)
    n_proposals += somno_event_counts (somno_scoring_get_event (scoring, i))
                   && somno_scoring_get_event (scoring, i)->state == SOMNO_LABEL_PROPOSED;

  return n_proposals;
}

static void
show_format (SomnoExportDialog *self)
{
  const Format *format = get_format (self);
  guint n_proposals = count_proposals (somno_document_get_scoring (self->document));
  g_autofree char *note = g_strdup_printf (
      ngettext ("Nobody has reviewed %u label yet. In this format it will look like a person’s.",
                "Nobody has reviewed %u labels yet. In this format they will look like a person’s.",
                n_proposals),
      n_proposals);

  gtk_label_set_text (self->description, _ (format->description));
  gtk_label_set_text (self->proposals_note, note);
  gtk_widget_set_visible (GTK_WIDGET (self->proposals_note),
                          n_proposals > 0 && !format->keeps_states);
  gtk_widget_set_visible (self->stretch_group, format->has_signals);
}

static void
somno_export_dialog_dispose (GObject *object)
{
  SomnoExportDialog *self = SOMNO_EXPORT_DIALOG (object);

  somno_cancellable_clear (&self->writing);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_export_dialog_parent_class)->dispose (object);
}

static void
somno_export_dialog_class_init (SomnoExportDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_export_dialog_dispose;
  SOMNO_FIELD_PROPERTY (klass, SomnoExportDialog, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoExportDialog, busy, G_TYPE_BOOLEAN, 0);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/exchange/somno-export-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, format);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, description);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, stretch_group);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, whole);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, first_epoch);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, last_epoch);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, proposals_note);
  gtk_widget_class_bind_template_child (widget_class, SomnoExportDialog, progress);
  gtk_widget_class_install_action (widget_class, "export.choose", NULL, choose_file);
  gtk_widget_class_install_action (widget_class, "export.save", "ay", save);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_export_dialog_init (SomnoExportDialog *self)
{
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);

  gtk_widget_init_template (GTK_WIDGET (self));

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    gtk_string_list_append (titles, _ (formats[i].title));
  adw_combo_row_set_model (self->format, G_LIST_MODEL (titles));
}

static void
offer_epoch (GtkSpinButton *button, SomnoDocument *document, SomnoTime time)
{
  const SomnoScoring *scoring = somno_document_get_scoring (document);
  SomnoTime duration = somno_recording_get_duration (somno_document_get_recording (document));

  gtk_spin_button_set_range (button, 1,
                             (double) MAX (somno_scoring_epoch_at (scoring, duration - 1), 0) + 1);
  gtk_spin_button_set_increments (button, 1, 10);
  gtk_spin_button_set_value (button, (double) somno_scoring_epoch_at (scoring, time) + 1);
}

void
somno_export_dialog_present (GtkWindow *parent, SomnoDocument *document, SomnoSpan stretch)
{
  SomnoExportDialog *self =
      g_object_new (SOMNO_TYPE_EXPORT_DIALOG, "transient-for", parent, "document", document, NULL);

  offer_epoch (self->first_epoch, document, stretch.start);
  offer_epoch (self->last_epoch, document, stretch.end - 1);
  g_signal_connect_swapped (self->format, "notify::selected", G_CALLBACK (show_format), self);
  show_format (self);
  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self->format));
}
