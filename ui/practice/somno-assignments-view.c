#include "ui/practice/somno-assignments-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/indices/somno-number.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-study.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-confirm.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-result-view.h"

#define USUAL_DAYS 14
#define MOST_EPOCHS 99999
#define MOST_UNSCROLLED 6
#define MISSES_HEIGHT 260

struct _SomnoAssignmentsView
{
  GtkBox parent_instance;

  SomnoLibrary *library;
  GCancellable *listing;
  GArray *study_ids; /* gint64, in the order of the drop-down */
  gint64 withdrawing_id;

  GtkDropDown *night;
  GtkSpinButton *first_epoch;
  GtkEditable *due_date;
};

G_DEFINE_FINAL_TYPE (SomnoAssignmentsView, somno_assignments_view, GTK_TYPE_BOX)

static void
on_saved (gpointer widget, gboolean is_saved)
{
  if (is_saved)
    gtk_widget_activate_action (widget, "practice.supervise", NULL);
}

static void
on_assign (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoAssignmentsView *self = SOMNO_ASSIGNMENTS_VIEW (widget);

  gtk_spin_button_update (self->first_epoch);
  somno_practice_assign_async (
      self->library, somno_user_settings_get_actor (),
      g_array_index (self->study_ids, gint64, gtk_drop_down_get_selected (self->night)),
      (guint) gtk_spin_button_get_value_as_int (self->first_epoch),
      gtk_editable_get_text (self->due_date), NULL, somno_saving_done,
      somno_saving_new (widget, _ ("The Exam Was Not Assigned"), on_saved));
}

static void
withdraw (SomnoAssignmentsView *self)
{
  somno_practice_withdraw_async (
      self->library, somno_user_settings_get_actor (), self->withdrawing_id, NULL,
      somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), on_saved));
}

static void
on_withdraw (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SOMNO_ASSIGNMENTS_VIEW (widget)->withdrawing_id = g_variant_get_int64 (parameter);
  somno_confirm (widget, _ ("Withdraw the Exam?"),
                 _ ("Nobody else can take it. The attempts that were made stay on record."),
                 _ ("_Withdraw"), ADW_RESPONSE_DESTRUCTIVE, G_CALLBACK (withdraw));
}

static GtkWidget *
make_attempt_row (const SomnoAssignment *assignment, const char *trainee, const SomnoPractice *exam)
{
  SomnoGrade grade = exam != NULL ? somno_practice_grade (exam) : (SomnoGrade){ 0 };
  gboolean is_graded = exam != NULL && somno_practice_is_disclosed (exam);
  gboolean is_late = somno_assignment_is_overdue (
      assignment, exam != NULL && exam->finished_s != 0 ? exam->finished_s
                                                        : g_get_real_time () / G_USEC_PER_SEC);
  g_autofree char *outcome =
      exam != NULL ? somno_result_summarize (exam, &grade) : g_strdup (_ ("Not begun"));
  g_autofree char *share = somno_number_format (SOMNO_NUMBER_PERCENT,
                                                100 * somno_agreement_get_accuracy (&grade.stages));
  g_autofree char *stages = g_strdup_printf (_ ("Stages %s"), share);
  GtkWidget *row = somno_list_row_new ((const char *[]){ trainee, is_late ? _ ("Late") : "",
                                                         is_graded ? stages : "", outcome, NULL });

  gtk_list_box_row_set_activatable (GTK_LIST_BOX_ROW (row), is_graded);
  if (is_graded)
    {
      gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "(sx)", trainee, exam->id);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (row), "practice.show-result");
    }
  return row;
}

static GtkWidget *
make_misses (const GPtrArray *exams)
{
  g_autoptr (GArray) misses = somno_group_list_misses (exams);
  GtkListBox *list;

  if (misses->len == 0)
    return somno_paragraph_new (_ ("Every answer matches the reference."), "dim-label");

  list = somno_list_new (_ ("Where the Group Differs"));
  for (guint i = 0; i < misses->len; i++)
    {
      const SomnoGroupMiss *miss = &g_array_index (misses, SomnoGroupMiss, i);
      g_autofree char *time = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, miss->span.start, TRUE);
      g_autofree char *count = g_strdup_printf (_ ("%u of %u"), miss->n_differing, exams->len);
      GtkWidget *row = somno_list_row_new ((const char *[]){ miss->text, time, count, NULL });

      gtk_actionable_set_action_target (GTK_ACTIONABLE (row), "(sxu)", miss->exam->trainee,
                                        miss->exam->id, miss->miss);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (row), "practice.show-miss");
      gtk_list_box_append (list, row);
    }

  return g_object_new (
      GTK_TYPE_SCROLLED_WINDOW, "child",
      g_object_new (GTK_TYPE_VIEWPORT, "child", list, "scroll-to-focus", TRUE, NULL),
      "hscrollbar-policy", GTK_POLICY_NEVER, "min-content-height",
      misses->len > MOST_UNSCROLLED ? MISSES_HEIGHT : -1, "vscrollbar-policy",
      misses->len > MOST_UNSCROLLED ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER, NULL);
}

static GtkWidget *
make_assignment (const SomnoAssignment *assignment, const SomnoPracticeRecords *records,
                 gboolean is_expanded)
{
  g_autoptr (GPtrArray) exams = g_ptr_array_new ();
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12,
                              "margin-top", 8, NULL);
  GtkListBox *attempts = somno_list_new (_ ("Attempts"));
  GtkWidget *button =
      g_object_new (GTK_TYPE_BUTTON, "label", _ ("Withdraw…"), "halign", GTK_ALIGN_END, NULL);
  g_autofree char *night =
      somno_practice_night_get_title (assignment->study_id, assignment->synthetic);
  g_autofree char *start = somno_time_format_clock (SOMNO_CLOCK_UNKNOWN, assignment->start, TRUE);
  g_autofree char *title = NULL;

  for (guint i = 0; i < records->histories->len; i++)
    {
      const SomnoPractice *exam =
          somno_assignment_find_attempt (assignment, records->histories->pdata[i]);

      gtk_list_box_append (attempts, make_attempt_row (assignment, records->trainees[i], exam));
      if (exam != NULL && somno_practice_is_disclosed (exam))
        g_ptr_array_add (exams, (gpointer) exam);
    }

  gtk_widget_set_visible (GTK_WIDGET (attempts), records->histories->len > 0);
  gtk_box_append (box, GTK_WIDGET (attempts));
  if (exams->len > 0)
    somno_box_add_section (
        box, _ ("Where the Group Differs"),
        assignment->is_closed ? somno_paragraph_new (
            _ ("Not shown while an exam on this night is paused here."), "dim-label")
                              : make_misses (exams));

  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "x", assignment->id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "assignments.withdraw");
  gtk_box_append (box, button);

  title = g_strdup_printf (_ ("%s from %s · due on %s · %u handed in"), night, start,
                           assignment->due_date, exams->len);
  return g_object_new (GTK_TYPE_EXPANDER, "label", title, "child", box, "expanded", is_expanded,
                       NULL);
}

static void
on_nights_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoAssignmentsView *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) studies = somno_library_list_studies_finish (result, &error);
  g_autoptr (GPtrArray) titles = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  if (somno_task_was_cancelled (result))
    return;
  if (studies == NULL)
    somno_show_toast (user_data, error->message);

  for (guint i = 0; studies != NULL && i < studies->len; i++)
    {
      const SomnoStudy *study = studies->pdata[i];

      if (study->reference_id == 0)
        continue;

      g_ptr_array_add (titles, somno_practice_night_get_title (study->id, study->synthetic));
      g_array_append_val (self->study_ids, study->id);
    }

  if (titles->len == 0)
    g_ptr_array_add (titles, g_strdup (_ ("No night has a reference")));
  somno_choice_fill (self->night, (const char *const *) titles->pdata, 0);
  gtk_widget_action_set_enabled (user_data, "assignments.assign", self->study_ids->len > 0);
}

static void
add_field (GtkBox *form, const char *title, gpointer field, const char *tooltip)
{
  gtk_box_append (form, g_object_new (GTK_TYPE_LABEL, "label", title, "use-underline", TRUE,
                                      "mnemonic-widget", field, NULL));
  gtk_widget_set_tooltip_text (field, tooltip);
  gtk_widget_set_margin_end (field, 12);
  gtk_box_append (form, field);
}

static gboolean
show_any_epoch (GtkSpinButton *button)
{
  if (gtk_spin_button_get_value_as_int (button) != 0)
    return FALSE;

  gtk_editable_set_text (GTK_EDITABLE (button), _ ("Any"));
  return TRUE;
}

static void
somno_assignments_view_dispose (GObject *object)
{
  SomnoAssignmentsView *self = SOMNO_ASSIGNMENTS_VIEW (object);

  somno_cancellable_clear (&self->listing);
  g_clear_pointer (&self->study_ids, g_array_unref);
  g_clear_object (&self->library);

  G_OBJECT_CLASS (somno_assignments_view_parent_class)->dispose (object);
}

static void
somno_assignments_view_class_init (SomnoAssignmentsViewClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = somno_assignments_view_dispose;
  gtk_widget_class_install_action (GTK_WIDGET_CLASS (klass), "assignments.assign", NULL, on_assign);
  gtk_widget_class_install_action (GTK_WIDGET_CLASS (klass), "assignments.withdraw", "x",
                                   on_withdraw);
}

static void
somno_assignments_view_init (SomnoAssignmentsView *self)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autoptr (GDateTime) due = g_date_time_add_days (now, USUAL_DAYS);
  g_autofree char *day = g_date_time_format (due, "%F");
  GtkBox *form = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 8));

  self->study_ids = g_array_new (FALSE, FALSE, sizeof (gint64));
  self->night = GTK_DROP_DOWN (gtk_drop_down_new_from_strings ((const char *[]){ NULL }));
  self->first_epoch = GTK_SPIN_BUTTON (gtk_spin_button_new_with_range (0, MOST_EPOCHS, 1));
  self->due_date =
      g_object_new (GTK_TYPE_ENTRY, "text", day, "width-chars", 11, "max-width-chars", 11, NULL);
  gtk_spin_button_set_numeric (self->first_epoch, FALSE);
  g_signal_connect (self->first_epoch, "output", G_CALLBACK (show_any_epoch), NULL);
  show_any_epoch (self->first_epoch);

  add_field (form, _ ("_Night"), self->night, _ ("Any study with a reference scoring"));
  add_field (form, _ ("From _epoch"), self->first_epoch,
             _ ("With Any, a stretch with many stages and events is chosen"));
  add_field (form, _ ("_Due on"), self->due_date, _ ("The last day, as year-month-day"));
  gtk_box_append (form,
                  g_object_new (GTK_TYPE_BUTTON, "label", _ ("_Assign to Everyone"),
                                "use-underline", TRUE, "action-name", "assignments.assign", NULL));
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "assignments.assign", FALSE);
  somno_box_add_section (GTK_BOX (self), _ ("Assigned Exams"), GTK_WIDGET (form));
}

GtkWidget *
somno_assignments_view_new (SomnoLibrary *library, const SomnoPracticeRecords *records)
{
  SomnoAssignmentsView *self = g_object_new (SOMNO_TYPE_ASSIGNMENTS_VIEW, "orientation",
                                             GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);

  self->library = g_object_ref (library);
  for (guint i = 0; i < records->assignments->len; i++)
    gtk_box_append (GTK_BOX (self),
                    make_assignment (&g_array_index (records->assignments, SomnoAssignment, i),
                                     records, i == 0));
  somno_library_list_studies_async (library, somno_cancellable_renew (&self->listing),
                                    on_nights_listed, self);
  return GTK_WIDGET (self);
}
