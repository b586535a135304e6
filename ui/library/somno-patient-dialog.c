#include "ui/library/somno-patient-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-parse.h"
#include "core/base/somno-property.h"
#include "core/library/somno-library-async.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"

/* Wide enough for any patient, and narrow enough to catch metres, inches and grams. */
#define LEAST_HEIGHT_CM 30
#define MOST_HEIGHT_CM 280
#define LEAST_WEIGHT_KG 1
#define MOST_WEIGHT_KG 700

/* In the order of the template's list. */
static const char *const sexes[] = { "", "F", "M", "X" };

struct _SomnoPatientDialog
{
  AdwWindow parent_instance;

  GtkEditable *name;
  GtkEditable *code;
  GtkEditable *birth_date;
  AdwComboRow *sex;
  GtkEditable *height;
  GtkEditable *weight;
  GtkWidget *signed_note;

  SomnoLibrary *library;
  gint64 study_id;
};

G_DEFINE_FINAL_TYPE (SomnoPatientDialog, somno_patient_dialog, ADW_TYPE_WINDOW)

static char *
read_entry (GtkEditable *entry)
{
  return g_strstrip (g_strdup (gtk_editable_get_text (entry)));
}

static gboolean
mark_entry (GtkEditable *entry, gboolean is_valid)
{
  somno_set_css_class (GTK_WIDGET (entry), "error", !is_valid);
  return is_valid;
}

static gboolean
read_number (GtkEditable *entry, double least, double most, double *value)
{
  g_autofree char *text = read_entry (entry);

  *value = NAN;
  return mark_entry (
      entry,
      *text == '\0' || (somno_parse_number (text, value) && *value >= least && *value <= most));
}

/* Marks the entries that cannot be right; @patient gets the two numbers. */
static gboolean
check (SomnoPatientDialog *self, SomnoPatient *patient)
{
  g_autofree char *birth_date = read_entry (self->birth_date);
  GDate date = { 0 };
  gboolean has_date =
      mark_entry (self->birth_date, *birth_date == '\0'
                                        || (strlen (birth_date) == strlen ("1970-12-31")
                                            && somno_study_parse_date (birth_date, &date)));
  gboolean has_height =
      read_number (self->height, LEAST_HEIGHT_CM, MOST_HEIGHT_CM, &patient->height_cm);
  gboolean has_weight =
      read_number (self->weight, LEAST_WEIGHT_KG, MOST_WEIGHT_KG, &patient->weight_kg);

  return has_date && has_height && has_weight;
}

static void
on_changed (SomnoPatientDialog *self)
{
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "patient.save",
                                 check (self, &(SomnoPatient){ 0 }));
}

static void
save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SomnoPatientDialog *self = SOMNO_PATIENT_DIALOG (widget);
  g_autofree char *name = read_entry (self->name);
  g_autofree char *code = read_entry (self->code);
  g_autofree char *birth_date = read_entry (self->birth_date);
  SomnoPatient patient = { name, code, birth_date,
                           (char *) sexes[adw_combo_row_get_selected (self->sex)] };

  if (check (self, &patient))
    somno_library_set_patient_async (
        self->library, somno_user_settings_get_actor (), self->study_id, &patient,
        somno_saving_done,
        somno_saving_new_for_dialog (ADW_WINDOW (self), _ ("The Details Were Not Saved")));
}

static void
somno_patient_dialog_finalize (GObject *object)
{
  g_object_unref (SOMNO_PATIENT_DIALOG (object)->library);

  G_OBJECT_CLASS (somno_patient_dialog_parent_class)->finalize (object);
}

static void
somno_patient_dialog_class_init (SomnoPatientDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_patient_dialog_finalize;
  SOMNO_FIELD_PROPERTY (klass, SomnoPatientDialog, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoPatientDialog, study_id, G_TYPE_INT64, G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/library/somno-patient-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, name);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, code);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, birth_date);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, sex);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, height);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, weight);
  gtk_widget_class_bind_template_child (widget_class, SomnoPatientDialog, signed_note);
  gtk_widget_class_bind_template_callback (widget_class, on_changed);
  gtk_widget_class_install_action (widget_class, "patient.save", NULL, save);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_patient_dialog_init (SomnoPatientDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

static void
show_number (GtkEditable *entry, double value)
{
  g_autofree char *text = isnan (value) ? g_strdup ("") : g_strdup_printf ("%g", value);

  gtk_editable_set_text (entry, text);
}

GtkWindow *
somno_patient_dialog_show (GtkWidget *widget, SomnoLibrary *library, const SomnoStudy *study)
{
  SomnoPatientDialog *self =
      g_object_new (SOMNO_TYPE_PATIENT_DIALOG, "transient-for", gtk_widget_get_root (widget),
                    "library", library, "study-id", study->id, NULL);

  gtk_editable_set_text (self->name, study->patient.name);
  gtk_editable_set_text (self->code, study->patient.code);
  gtk_editable_set_text (self->birth_date, study->patient.birth_date);
  show_number (self->height, study->patient.height_cm);
  show_number (self->weight, study->patient.weight_kg);
  for (guint i = 0; i < G_N_ELEMENTS (sexes); i++)
    if (g_str_equal (sexes[i], study->patient.sex))
      adw_combo_row_set_selected (self->sex, i);
  gtk_widget_set_visible (self->signed_note, study->status == SOMNO_STUDY_SIGNED);

  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self->name));
  return GTK_WINDOW (self);
}
