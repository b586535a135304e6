#include "ui/practice/somno-supervisor-view.h"

#include <glib/gi18n.h>

#include "core/indices/somno-number.h"
#include "core/library/somno-practice-history.h"
#include "core/report/somno-reliability-report.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-history-view.h"
#include "ui/report/somno-print.h"

/* Five years, which is how long an accreditation runs. */
#define N_QUARTERS 20

struct _SomnoSupervisorView
{
  AdwBin parent_instance;

  SomnoLibrary *library;
  GStrv names;
  GPtrArray *histories; /* one for each name */
  SomnoQuarter quarters[N_QUARTERS];

  GtkSpinButton *pass_mark;
  GtkDropDown *quarter;
  GtkWidget *empty;
  GtkWidget *content;
  GtkListBox *trainees;
  SomnoHistoryView *history;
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
      g_strdup_printf (ngettext ("%u exam", "%u exams", summary.n_exams), summary.n_exams);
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
  for (guint i = 0; i < self->histories->len; i++)
    gtk_list_box_append (self->trainees,
                         make_row (self->names[i], self->histories->pdata[i], get_quarter (self)));

  gtk_list_box_select_row (self->trainees,
                           gtk_list_box_get_row_at_index (self->trainees, selected));
  gtk_widget_set_visible (self->empty, self->histories->len == 0);
  gtk_widget_set_visible (self->content, self->histories->len > 0);
}

static void
on_row_selected (SomnoSupervisorView *self, GtkListBoxRow *row)
{
  if (row != NULL)
    somno_history_view_set (self->history,
                            self->histories->pdata[gtk_list_box_row_get_index (row)]);
}

static void
on_pass_mark_changed (SomnoSupervisorView *self)
{
  g_autoptr (GError) error = NULL;

  if (!somno_library_set_pass_mark_pct (self->library, somno_user_settings_get_actor (),
                                        gtk_spin_button_get_value (self->pass_mark), &error))
    somno_show_error (GTK_WIDGET (self), _ ("The Change Was Not Saved"), error);
}

static void
on_report (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (widget);
  SomnoQuarter quarter = get_quarter (self);
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPages) pages = somno_reliability_report_new (self->library, quarter, &error);
  g_autofree char *title = g_strdup_printf (_ ("Reliability %d Q%d"), quarter.year, quarter.number);
  g_autoptr (GBytes) pdf = NULL;

  if (pages != NULL && g_str_equal (name, "supervisor.print"))
    somno_print_pages (widget, pages, title);
  else if (pages != NULL && (pdf = somno_pages_to_pdf (pages, &error)) != NULL)
    somno_save_pdf (widget, pdf, title);
  else
    somno_show_error (widget, _ ("The Report Could Not Be Made"), error);
}

static gboolean
somno_supervisor_view_grab_focus (GtkWidget *widget)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (widget);
  GtkListBoxRow *row = gtk_list_box_get_selected_row (self->trainees);

  return gtk_widget_grab_focus (row != NULL ? GTK_WIDGET (row) : GTK_WIDGET (self->pass_mark));
}

static void
somno_supervisor_view_finalize (GObject *object)
{
  SomnoSupervisorView *self = SOMNO_SUPERVISOR_VIEW (object);

  g_ptr_array_unref (self->histories);
  g_strfreev (self->names);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_supervisor_view_parent_class)->finalize (object);
}

static void
somno_supervisor_view_class_init (SomnoSupervisorViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_supervisor_view_finalize;
  widget_class->grab_focus = somno_supervisor_view_grab_focus;

  g_type_ensure (SOMNO_TYPE_HISTORY_VIEW);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-supervisor-view.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, pass_mark);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, quarter);
  gtk_widget_class_bind_template_child (widget_class, SomnoSupervisorView, empty);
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
somno_supervisor_view_new (SomnoLibrary *library, GError **error)
{
  g_auto (GStrv) names = NULL;
  g_autoptr (GPtrArray) histories = somno_library_load_histories (library, &names, error);
  double pass_mark_pct = histories != NULL ? somno_library_get_pass_mark_pct (library, error) : NAN;
  SomnoSupervisorView *self;

  if (isnan (pass_mark_pct))
    return NULL;

  self = g_object_new (SOMNO_TYPE_SUPERVISOR_VIEW, NULL);
  self->library = g_object_ref (library);
  self->names = g_steal_pointer (&names);
  self->histories = g_steal_pointer (&histories);
  gtk_spin_button_set_value (self->pass_mark, pass_mark_pct);
  g_signal_connect_swapped (self->pass_mark, "value-changed", G_CALLBACK (on_pass_mark_changed),
                            self);
  g_signal_connect_object (self->quarter, "notify::selected", G_CALLBACK (list_trainees), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->trainees, "row-selected", G_CALLBACK (on_row_selected), self,
                           G_CONNECT_SWAPPED);
  list_trainees (self);
  return GTK_WIDGET (self);
}
