#include "ui/practice/somno-supervisor-view.h"

#include <glib/gi18n.h>

#include "core/base/somno-task.h"
#include "core/indices/somno-number.h"
#include "core/report/somno-reliability-report.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-saving.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-assignments-view.h"
#include "ui/practice/somno-history-view.h"
#include "ui/report/somno-print.h"

/* Five years, which is how long an accreditation runs. */
#define N_QUARTERS 20

struct _SomnoSupervisorView
{
  AdwBin parent_instance;

  SomnoLibrary *library;
  SomnoPracticeRecords *records;
  GCancellable *reporting;
  SomnoQuarter quarters[N_QUARTERS];

  GtkSpinButton *pass_mark;
  GtkDropDown *quarter;
  AdwBin *assignments;
  GtkWidget *empty;
  GtkWidget *content;
  GtkListBox *trainees;
  SomnoHistoryView *history;
};

enum
{
  PROP_LIBRARY = 1,
  PROP_RECORDS
};

G_DEFINE_FINAL_TYPE (SomnoSupervisorView, somno_supervisor_view, ADW_TYPE_BIN)

static SomnoQuarter
get_quarter (SomnoSupervisorView *self)
{
  return self->quarters[gtk_drop_down_get_selected (self->quarter)];
}

static GtkWidget *
make_row (const char *name, const GPtrArray *history, SomnoQuarter quarter)
{
  SomnoReliability summary = somno_reliability_summarize (history, quarter);
  g_autofree char *share = somno_number_format (
      SOMNO_NUMBER_PERCENT, 100 * somno_agreement_get_accuracy (&summary.stages));
  g_autofree char *exams =
      summary.n_discarded > 0
          ? g_strdup_printf (_ ("%u graded, %u discarded"), summary.n_exams, summary.n_discarded)
          : g_strdup_printf (ngettext ("%u exam", "%u exams", summary.n_exams), summary.n_exams);
  g_autofree char *stages = g_strdup_printf (_ ("Stages %s"), share);
  g_autofree char *passed = g_strdup_printf (_ ("%u of %u passed"), summary.n_studies_passed,
                                             SOMNO_EXAM_STUDIES_PER_QUARTER);

  return somno_list_row_new ((const char *[]){ name, exams, stages, passed,
                                               summary.met ? _ ("Met") : _ ("Not met"), NULL });
}

static void
list_trainees (SomnoSupervisorView *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row (self->trainees);
  int selected = row != NULL ? gtk_list_box_row_get_index (row) : 0;

  while ((row = gtk_list_box_get_row_at_index (self->trainees, 0)) != NULL)
    gtk_list_box_remove (self->trainees, GTK_WIDGET (row));
  for (guint i = 0; i < self->records->histories->len; i++)
    gtk_list_box_append (self->trainees,
                         make_row (self->records->trainees[i], self->records->histories->pdata[i],
                                   get_quarter (self)));

  gtk_list_box_select_row (self->trainees,
                           gtk_list_box_get_row_at_index (self->trainees, selected));
  gtk_widget_set_visible (self->empty, self->records->histories->len == 0);
  gtk_widget_set_visible (self->content, self->records->histories->len > 0);
}

static void
on_row_selected (SomnoSupervisorView *self, GtkListBoxRow *row)
{
  if (row != NULL)
    g_object_set (self->history, "history",
                  self->records->histories->pdata[gtk_list_box_row_get_index (row)], NULL);
}

static void
on_pass_mark_changed (SomnoSupervisorView *self)
{
  somno_practice_set_pass_mark_async (
      self->library, somno_user_settings_get_actor (), gtk_spin_button_get_value (self->pass_mark),
      NULL, somno_saving_done,
      somno_saving_new (GTK_WIDGET (self), _ ("The Change Was Not Saved"), NULL));
}

typedef struct
{
  SomnoLibrary *library;
  SomnoQuarter quarter;
  gboolean for_paper;
} ReportRequest;

static gpointer
make_report (gpointer data, const SomnoProgress *progress, GError **error)
{
  const ReportRequest *request = data;

  return somno_reliability_report_new (request->library, request->quarter, error);
}

static void
on_report_made (GObject *source, GAsyncResult *result, gpointer widget)
{
  const ReportRequest *request = somno_task_get_data (result);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPages) pages = somno_task_finish (result, &error);
  g_autofree char *title =
      g_strdup_printf (_ ("Reliability %d Q%d"), request->quarter.year, request->quarter.number);
  g_autoptr (GBytes) pdf = NULL;

  if (somno_task_was_cancelled (result))
    return;

  if (pages != NULL && request->for_paper)
    somno_print_pages (widget, pages, title);
  else if (pages != NULL && (pdf = somno_pages_to_pdf (pages, &error)) != NULL)
    somno_save_pdf (widget, pdf, title);
  else
    somno_show_error (widget, _ ("The Report Could Not Be Made"), error);
}

static void
on_report (GtkWidget *widget, const char *name, GVariant *parameter)
{
  static const SomnoTaskFuncs funcs = { make_report, g_free, (GDestroyNotify) somno_pages_free };
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (widget);
  ReportRequest request = { self->library, get_quarter (self),
                            g_str_equal (name, "supervisor.print") };

  somno_task_queue (self->library, &funcs, NULL, g_memdup2 (&request, sizeof request),
                    somno_cancellable_renew (&self->reporting), on_report_made, self);
}

static gboolean
somno_supervisor_view_grab_focus (GtkWidget *widget)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (widget);
  GtkListBoxRow *row = gtk_list_box_get_selected_row (self->trainees);

  return gtk_widget_grab_focus (row != NULL ? GTK_WIDGET (row) : GTK_WIDGET (self->pass_mark));
}

static void
somno_supervisor_view_set_property (GObject *object, guint id, const GValue *value,
                                    GParamSpec *property)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (object);

  if (id == PROP_LIBRARY)
    self->library = g_value_dup_object (value);
  else
    self->records = g_value_dup_boxed (value);
}

static void
somno_supervisor_view_constructed (GObject *object)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (object);

  G_OBJECT_CLASS (somno_supervisor_view_parent_class)->constructed (object);

  gtk_spin_button_set_value (self->pass_mark, self->records->pass_mark_pct);
  g_signal_connect_swapped (self->pass_mark, "value-changed", G_CALLBACK (on_pass_mark_changed),
                            self);
  g_signal_connect_object (self->quarter, "notify::selected", G_CALLBACK (list_trainees), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->trainees, "row-selected", G_CALLBACK (on_row_selected), self,
                           G_CONNECT_SWAPPED);
  list_trainees (self);
  adw_bin_set_child (self->assignments, somno_assignments_view_new (self->library, self->records));
}

static void
somno_supervisor_view_finalize (GObject *object)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (object);

  somno_cancellable_clear (&self->reporting);
  somno_practice_records_unref (self->records);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_supervisor_view_parent_class)->finalize (object);
}

static void
somno_supervisor_view_class_init (SomnoSupervisorViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->set_property = somno_supervisor_view_set_property;
  object_class->constructed = somno_supervisor_view_constructed;
  object_class->finalize = somno_supervisor_view_finalize;
  widget_class->grab_focus = somno_supervisor_view_grab_focus;
  g_object_class_install_property (
      object_class, PROP_LIBRARY,
      g_param_spec_object ("library", NULL, NULL, SOMNO_TYPE_LIBRARY,
                           G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (
      object_class, PROP_RECORDS,
      g_param_spec_boxed ("records", NULL, NULL, SOMNO_TYPE_PRACTICE_RECORDS,
                          G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS));

  g_type_ensure (SOMNO_TYPE_HISTORY_VIEW);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-supervisor-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, pass_mark);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, quarter);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, empty);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, assignments);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, content);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, trainees);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, history);
  gtk_widget_class_install_action (widget_class, "supervisor.print", NULL, on_report);
  gtk_widget_class_install_action (widget_class, "supervisor.save", NULL, on_report);
}

static void
somno_supervisor_view_init (SomnoSupervisorView *self)
{
  SomnoQuarter quarter = somno_quarter_at (g_get_real_time () / G_USEC_PER_SEC);
  g_auto (GStrv) titles = g_new0 (char *, N_QUARTERS + 1);

  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < N_QUARTERS; i++, quarter = somno_quarter_get_previous (quarter))
    {
      self->quarters[i] = quarter;
      titles[i] = somno_quarter_get_title (quarter);
    }
  somno_choice_fill (self->quarter, (const char *const *) titles, 0);
}

GtkWidget *
somno_supervisor_view_new (SomnoLibrary *library, SomnoPracticeRecords *records)
{
  return g_object_new (SOMNO_TYPE_SUPERVISOR_VIEW, "library", library, "records", records, NULL);
}
