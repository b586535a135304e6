#include "ui/exchange/somno-import-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/exchange/somno-beside.h"
#include "core/exchange/somno-codes.h"
#include "core/library/somno-lab-names.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-file-dialog.h"
#include "ui/common/somno-saving.h"
#include "ui/exchange/somno-import-preview.h"
#include "ui/exchange/somno-lab-names-window.h"

#define DOCUMENT_KEY "somno-import-document"

/* These are in the order of the template's lists. */
enum
{
  INTO_OPEN_SCORING,
  AS_OTHER_SCORING,
  AS_REFERENCE,
};

static const char *const encodings[] = { NULL,           "WINDOWS-1250", "WINDOWS-1251",
                                         "WINDOWS-1253", "WINDOWS-1254", "GBK",
                                         "CP932",        "CP949" };
static const double epoch_lengths_s[] = { 0, 30, 20, 10, 5, 1, 60 };

struct _SomnoImportDialog
{
  AdwWindow parent_instance;

  AdwWindowTitle *title;
  GtkWidget *spinner;
  GtkLabel *problem;
  GtkBox *preview;
  GtkBox *details;
  AdwComboRow *codes;
  GtkEditable *own_codes;
  AdwComboRow *column;
  AdwComboRow *epoch_length;
  AdwComboRow *date_order;
  AdwComboRow *clock_change;
  AdwComboRow *encoding;
  AdwComboRow *destination;

  SomnoDocument *document;
  char *path;
  SomnoImport *import; /* with the answers now shown; NULL while reading, and after a failure */
  GCancellable *reading;
  GHashTable *answers; /* given here, from a name to its type or to NULL for none */
  char *answered_name; /* whose row has the focus again once the file is read */
};

G_DEFINE_FINAL_TYPE (SomnoImportDialog, somno_import_dialog, ADW_TYPE_WINDOW)

typedef struct
{
  char *path;
  char *codes;
  char *column;
  SomnoReadOptions options;
  SomnoLibrary *library;
  GPtrArray *answers; /* as NAME=TYPE, where TYPE is empty to take back the lab's */
} Request;

static void
free_request (gpointer data)
{
  Request *request = data;

  g_object_unref (request->options.recording);
  g_object_unref (request->library);
  g_ptr_array_unref (request->answers);
  g_free (request->path);
  g_free (request->codes);
  g_free (request->column);
  g_free (request);
}

static gpointer
read_in_thread (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Request *request = data;
  g_auto (GStrv) remembered = somno_library_list_answers (request->library, error);
  g_autoptr (GPtrArray) answers = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  SomnoReadOptions options = request->options;

  if (remembered == NULL)
    return NULL;

  for (char **answer = remembered; *answer != NULL; answer++)
    {
      g_autofree char *name = NULL;

      somno_answer_parse (*answer, &name, &(SomnoMeaning){ 0 }, NULL);
      if (!somno_answers_have ((const char *const *) request->answers->pdata, name))
        g_ptr_array_add (answers, *answer);
    }

  for (guint i = 0; i < request->answers->len; i++)
    if (!g_str_has_suffix (request->answers->pdata[i], "="))
      g_ptr_array_add (answers, request->answers->pdata[i]);

  options.answers = (const char *const *) answers->pdata;
  return somno_import_read (request->path, &options, error);
}

static void
reveal (gpointer row, gboolean is_open)
{
  if (is_open)
    gtk_widget_set_visible (row, TRUE);
}

static void
show_problem (SomnoImportDialog *self, const GError *error)
{
  gboolean needs_codes =
      g_error_matches (error, SOMNO_EXCHANGE_ERROR, SOMNO_EXCHANGE_ERROR_NEEDS_CODES);
  const char *text = error->message;

  if (needs_codes && adw_combo_row_get_selected (self->codes) == 0)
    text = _ ("This file gives stages as numbers, and the same number means different stages in "
              "different labs. Choose what they mean here, and check the hypnogram.");
  else if (needs_codes || error->domain == G_OPTION_ERROR)
    text = _ ("These codes do not explain every number in the file. Choose others, or list them "
              "yourself.");

  gtk_label_set_text (self->problem, text);
  reveal (self->codes, needs_codes);
  if (needs_codes && adw_combo_row_get_selected (self->codes) == 0)
    gtk_widget_grab_focus (GTK_WIDGET (self->codes));
}

static void read_file (SomnoImportDialog *self);

static SomnoLibrary *
get_library (SomnoImportDialog *self)
{
  return somno_open_study_get_library (somno_document_get_open_study (self->document));
}

static void
on_name_answered (gpointer owner, const char *name, const char *type)
{
  SomnoImportDialog *self = owner;

  g_hash_table_insert (self->answers, g_strdup (name), (gpointer) type);
  g_free (self->answered_name);
  self->answered_name = g_strdup (name);
  read_file (self);
}

static void
focus_row (GtkWidget *widget, const char *name)
{
  if (ADW_IS_COMBO_ROW (widget)
      && g_strcmp0 (adw_preferences_row_get_title (ADW_PREFERENCES_ROW (widget)), name) == 0)
    gtk_widget_grab_focus (widget);
  else if (!ADW_IS_COMBO_ROW (widget))
    for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
         child = gtk_widget_get_next_sibling (child))
      focus_row (child, name);
}

static void
add_names (SomnoImportDialog *self, GtkBox *box, gboolean open_ones)
{
  GtkWidget *names = somno_import_preview_names (self->import, open_ones, on_name_answered, self);

  if (names == NULL)
    return;

  gtk_box_append (box, names);
  focus_row (names, self->answered_name);
}

static gboolean
lacks_stages (const SomnoImport *import)
{
  for (guint i = 0; i < import->mappings->len; i++)
    if (((const SomnoMapping *) import->mappings->pdata[i])->is_among_stages)
      return TRUE;

  return FALSE;
}

static void
show_import (SomnoImportDialog *self)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  const SomnoImport *import = self->import;

  adw_window_title_set_subtitle (self->title, import->format);
  add_names (self, self->preview, TRUE);
  gtk_box_append (self->preview, somno_import_preview_chart (import->scoring, recording));
  gtk_box_append (self->preview, somno_import_preview_summary (import->scoring, recording));
  for (guint i = 0; i < import->warnings->len; i++)
    gtk_box_append (self->preview, somno_paragraph_new (import->warnings->pdata[i], "warning"));

  add_names (self, self->details, FALSE);
  g_clear_pointer (&self->answered_name, g_free);

  /* The row is still hidden, so filling it does not read the file again. */
  if (import->stage_columns->len > 0 && adw_combo_row_get_model (self->column) == NULL)
    {
      g_autoptr (GtkStringList) names =
          gtk_string_list_new ((const char *const *) import->stage_columns->pdata);

      adw_combo_row_set_model (self->column, G_LIST_MODEL (names));
    }

  reveal (self->column, import->questions & SOMNO_QUESTION_COLUMN);
  reveal (self->epoch_length, import->questions & SOMNO_QUESTION_EPOCH_LENGTH);
  reveal (self->date_order, import->questions & SOMNO_QUESTION_DATE_ORDER);
  reveal (self->clock_change, import->questions & SOMNO_QUESTION_CLOCK_CHANGE);
  reveal (self->encoding, import->questions & SOMNO_QUESTION_ENCODING);
}

static void
on_read (GObject *source, GAsyncResult *result, gpointer owner)
{
  SomnoImportDialog *self = owner;
  g_autoptr (GError) error = NULL;

  if (somno_task_was_cancelled (result))
    return;

  self->import = somno_task_finish (result, &error);
  somno_box_clear (self->preview);
  somno_box_clear (self->details);
  gtk_widget_set_visible (self->spinner, FALSE);
  gtk_widget_set_visible (GTK_WIDGET (self->problem), error != NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->preview), error == NULL);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "import.accept",
                                 error == NULL && !lacks_stages (self->import));

  if (error == NULL)
    show_import (self);
  else
    show_problem (self, error);
}

/* The list is a prompt, the known sets, and the user's own. */
static gboolean
has_own_codes (SomnoImportDialog *self)
{
  guint selected = adw_combo_row_get_selected (self->codes);

  return selected > 0 && somno_code_sets[selected - 1].name == NULL;
}

static const char *
get_codes (SomnoImportDialog *self)
{
  guint selected = adw_combo_row_get_selected (self->codes);

  if (has_own_codes (self))
    return gtk_editable_get_text (self->own_codes);

  return selected > 0 ? somno_code_sets[selected - 1].name : NULL;
}

static void
read_file (SomnoImportDialog *self)
{
  static const SomnoTaskFuncs funcs = { read_in_thread, free_request,
                                        (GDestroyNotify) somno_import_free };
  GtkStringObject *column = adw_combo_row_get_selected_item (self->column);
  Request *request = g_new (Request, 1);
  GHashTableIter answers;
  gpointer name, type;

  request->library = g_object_ref (get_library (self));
  request->answers = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  for (g_hash_table_iter_init (&answers, self->answers);
       g_hash_table_iter_next (&answers, &name, &type);)
    g_ptr_array_add (request->answers, g_strconcat (name, "=", type, NULL));

  request->path = g_strdup (self->path);
  request->codes = g_strdup (get_codes (self));
  request->column = column != NULL ? g_strdup (gtk_string_object_get_string (column)) : NULL;
  request->options = (SomnoReadOptions){
    .recording = g_object_ref (somno_document_get_recording (self->document)),
    .codes = request->codes,
    .column = request->column,
    .date_order = adw_combo_row_get_selected (self->date_order),
    .encoding = encodings[adw_combo_row_get_selected (self->encoding)],
    .epoch_s = epoch_lengths_s[adw_combo_row_get_selected (self->epoch_length)],
    .clock_change = adw_combo_row_get_selected (self->clock_change),
    .asks_for_stages = TRUE,
  };

  g_clear_pointer (&self->import, somno_import_free);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "import.accept", FALSE);
  gtk_widget_set_visible (GTK_WIDGET (self->own_codes), has_own_codes (self));
  somno_task_run (&funcs, NULL, request, somno_cancellable_renew (&self->reading), on_read, self);
}

static void
on_answered (GtkWidget *row, GParamSpec *property, SomnoImportDialog *self)
{
  if (gtk_widget_get_visible (row))
    read_file (self);
}

static void
on_destination_changed (SomnoImportDialog *self)
{
  static const char *const effects[] = {
    [INTO_OPEN_SCORING] = N_ ("Replaces the labels that the file has. Undo brings them back."),
    [AS_OTHER_SCORING] = N_ ("Leaves the open scoring as it is. See both on the Compare page."),
    [AS_REFERENCE] = N_ ("A separate scoring that others, and trainees, are measured against."),
  };

  adw_action_row_set_subtitle (ADW_ACTION_ROW (self->destination),
                               _ (effects[adw_combo_row_get_selected (self->destination)]));
}

static gpointer
add_scoring (const SomnoStudyAccess *access, gpointer scoring, GError **error)
{
  somno_library_add_scoring (access->library, access->actor, access->study_id, scoring, error);
  return NULL;
}

static gpointer
add_reference (const SomnoStudyAccess *access, gpointer scoring, GError **error)
{
  gint64 id =
      somno_library_add_scoring (access->library, access->actor, access->study_id, scoring, error);

  if (id != 0)
    somno_library_set_reference (access->library, access->actor, access->study_id, id, error);
  return NULL;
}

static void
on_imported (gpointer widget, gboolean is_saved)
{
  SomnoImportDialog *self = widget;

  somno_dialog_set_waiting (ADW_WINDOW (self), FALSE);
  if (!is_saved)
    return;

  somno_show_toast (widget, adw_combo_row_get_selected (self->destination) == INTO_OPEN_SCORING
                                ? _ ("Scoring imported")
                                : _ ("Scoring added to the study"));
  gtk_window_close (widget);
}

static void
accept_import (GtkWidget *widget, const char *action, GVariant *parameter)
{
  static const SomnoStudyCall as_other = { add_scoring, (GDestroyNotify) somno_scoring_free,
                                           .is_atomic = TRUE };
  static const SomnoStudyCall as_reference = { add_reference, (GDestroyNotify) somno_scoring_free };
  SomnoImportDialog *self = SOMNO_IMPORT_DIALOG (widget);
  guint destination = adw_combo_row_get_selected (self->destination);
  SomnoSaving *saving = somno_saving_new (widget, _ ("The Scoring Was Not Imported"), on_imported);
  GHashTableIter answers;
  gpointer name, type;

  for (g_hash_table_iter_init (&answers, self->answers);
       g_hash_table_iter_next (&answers, &name, &type);)
    somno_lab_names_save (widget, get_library (self), name, type);

  somno_dialog_set_waiting (ADW_WINDOW (self), TRUE);
  if (destination == INTO_OPEN_SCORING)
    somno_document_commit_async (
        self->document,
        somno_edit_replace (somno_document_get_draft (self->document), self->import->scoring),
        somno_saving_done, saving);
  else
    somno_open_study_call_async (somno_document_get_open_study (self->document),
                                 destination == AS_REFERENCE ? &as_reference : &as_other,
                                 somno_scoring_copy (self->import->scoring), somno_saving_done,
                                 saving);
}

static void
somno_import_dialog_dispose (GObject *object)
{
  SomnoImportDialog *self = SOMNO_IMPORT_DIALOG (object);

  somno_cancellable_clear (&self->reading);
  g_clear_object (&self->document);
  g_clear_pointer (&self->path, g_free);
  g_clear_pointer (&self->answers, g_hash_table_unref);
  g_clear_pointer (&self->answered_name, g_free);
  g_clear_pointer (&self->import, somno_import_free);

  G_OBJECT_CLASS (somno_import_dialog_parent_class)->dispose (object);
}

static void
somno_import_dialog_class_init (SomnoImportDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = somno_import_dialog_dispose;
  SOMNO_FIELD_PROPERTY (klass, SomnoImportDialog, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/exchange/somno-import-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, title);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, spinner);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, preview);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, details);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, codes);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, own_codes);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, column);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, epoch_length);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, date_order);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, clock_change);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, encoding);
  gtk_widget_class_bind_template_child (widget_class, SomnoImportDialog, destination);
  gtk_widget_class_bind_template_callback (widget_class, on_answered);
  gtk_widget_class_bind_template_callback (widget_class, on_destination_changed);
  gtk_widget_class_install_action (widget_class, "import.accept", NULL, accept_import);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_import_dialog_init (SomnoImportDialog *self)
{
  g_autoptr (GtkStringList) sets = gtk_string_list_new ((const char *[]){ _ ("Choose…"), NULL });

  self->answers = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  gtk_widget_init_template (GTK_WIDGET (self));

  for (const SomnoCodeSet *set = somno_code_sets; set->name != NULL; set++)
    gtk_string_list_append (sets, set->users);
  gtk_string_list_append (sets, _ ("Other"));
  adw_combo_row_set_model (self->codes, G_LIST_MODEL (sets));
  on_destination_changed (self);
}

/* The codes of a known download are chosen already, but in view. */
static void
suggest_codes (SomnoImportDialog *self)
{
  const char *name =
      somno_scoring_codes_beside (somno_document_get_recording (self->document), self->path);

  for (guint i = 0; name != NULL && somno_code_sets[i].name != NULL; i++)
    if (g_str_equal (somno_code_sets[i].name, name))
      adw_combo_row_set_selected (self->codes, i + 1);

  reveal (self->codes, name != NULL);
}

static void
on_file_chosen (gpointer parent, const char *const *paths)
{
  g_autoptr (SomnoDocument) document = g_weak_ref_get (g_object_get_data (parent, DOCUMENT_KEY));

  if (document != NULL)
    somno_import_dialog_present (parent, document, paths[0]);
}

static void
free_weak_ref (gpointer weak)
{
  g_weak_ref_clear (weak);
  g_free (weak);
}

static void
ask_for_file (GtkWindow *parent, SomnoDocument *document)
{
  GtkFileChooser *chooser = somno_file_dialog_new (GTK_WIDGET (parent), _ ("Import a Scoring"),
                                                   GTK_FILE_CHOOSER_ACTION_OPEN, on_file_chosen);
  g_autofree char *folder_path = g_path_get_dirname (somno_document_get_study (document)->path);
  g_autoptr (GFile) folder = g_file_new_for_path (folder_path);
  GWeakRef *weak = g_new (GWeakRef, 1);

  g_weak_ref_init (weak, document);
  g_object_set_data_full (G_OBJECT (parent), DOCUMENT_KEY, weak, free_weak_ref);
  gtk_file_chooser_set_current_folder (chooser, folder, NULL);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
somno_import_dialog_present (GtkWindow *parent, SomnoDocument *document, const char *path)
{
  g_autofree char *name = NULL;
  SomnoImportDialog *self;

  if (path == NULL)
    {
      ask_for_file (parent, document);
      return;
    }

  self =
      g_object_new (SOMNO_TYPE_IMPORT_DIALOG, "transient-for", parent, "document", document, NULL);
  self->path = g_strdup (path);
  name = g_filename_display_basename (path);
  adw_window_title_set_title (self->title, name);

  /* A person's work is replaced only when they ask for that. */
  if (somno_document_get_study (document)->status != SOMNO_STUDY_NEW)
    adw_combo_row_set_selected (self->destination, AS_OTHER_SCORING);

  suggest_codes (self);
  read_file (self);
  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self->destination));
}
