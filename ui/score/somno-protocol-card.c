#include "ui/score/somno-protocol-card.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/indices/somno-titration.h"
#include "core/library/somno-study-protocol.h"
#include "core/study/somno-study-type.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-form.h"

struct _SomnoProtocolCard
{
  GtkBox parent_instance;

  SomnoDocument *document;
  const SomnoStudyType *type; /* that @related were asked for */
  GPtrArray *related;

  GtkLabel *heading;
  GtkBox *content;
  GtkWidget *trimming;
  GtkWidget *treating;
  GtkWidget *timing;
};

G_DEFINE_FINAL_TYPE (SomnoProtocolCard, somno_protocol_card, GTK_TYPE_BOX)

static SomnoViewState *
get_view_state (SomnoProtocolCard *self)
{
  return somno_document_get_view_state (self->document);
}

static void
add_note (SomnoProtocolCard *self, const char *text, const char *css_class)
{
  GtkWidget *note = somno_paragraph_new (text, "caption");

  gtk_widget_add_css_class (note, css_class);
  gtk_box_append (self->content, note);
}

/* Starts a row whose name leads to @time. */
static void
add_place (GtkGrid *table, int row, const char *name, SomnoTime time, gboolean can_go)
{
  GtkWidget *button = g_object_new (
      GTK_TYPE_BUTTON, "label", name, "focus-on-click", FALSE, "halign", GTK_ALIGN_START,
      "css-classes", (const char *[]){ "link", "text-button", "row-link", NULL }, NULL);

  somno_table_add_row (table, can_go ? "" : name);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "x", time);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "card.go");
  gtk_widget_set_visible (button, can_go);
  gtk_grid_attach (table, button, 0, row, 1, 1);
}

static void
add_line (GtkGrid *table, const char *name, SomnoNumberFormat format, double value)
{
  somno_table_add_row (table, name);
  somno_table_add_figure (table, format, value);
}

static void
show_monitoring (SomnoProtocolCard *self, const SomnoIndices *night)
{
  SomnoTime start_clock = somno_view_state_get_start_clock (get_view_state (self));
  GtkGrid *table = somno_table_new ((const char *[]){ NULL });

  somno_table_add_row (table, _ ("Start"));
  somno_table_take_cell (table, somno_time_format_clock (start_clock, night->span.start, TRUE));
  somno_table_add_row (table, _ ("End"));
  somno_table_take_cell (table, somno_time_format_clock (start_clock, night->span.end, TRUE));
  add_line (table, _ ("Monitoring time"), SOMNO_NUMBER_HOURS, night->monitoring_min);
  add_line (table, _ ("REI supine"), SOMNO_NUMBER_PER_HOUR,
            night->positions[SOMNO_POSITION_SUPINE].ahi);
  add_line (table, _ ("REI not supine"), SOMNO_NUMBER_PER_HOUR, night->not_supine.ahi);
  gtk_box_append (self->content, GTK_WIDGET (table));
}

static void
show_pressures (SomnoProtocolCard *self, const SomnoNightIndices *indices,
                const SomnoTrends *measured)
{
  g_autoptr (SomnoTitration) titration =
      somno_titration_compute (indices, somno_document_get_scoring (self->document),
                               somno_document_get_recording (self->document), measured, NULL,
                               somno_related_get_baseline (self->related, NULL));
  GtkGrid *table =
      somno_table_new ((const char *[]){ _ ("cmH2O"), _ ("Sleep"), _ ("RDI"), _ ("Grade"), NULL });
  SomnoSplitCriteria split;

  for (guint i = 0; i < titration->rows->len; i++)
    {
      const SomnoTitrationRow *row = &g_array_index (titration->rows, SomnoTitrationRow, i);
      g_autofree char *name = somno_titration_name_setting (&row->setting);

      add_place (table, (int) i + 1, name, row->first_visit.start, TRUE);
      somno_table_add_figure (table, SOMNO_NUMBER_SHORT_HOURS, row->tst_min);
      somno_table_add_figure (table, SOMNO_NUMBER_TENTHS, row->rdi);
      somno_set_css_class (
          somno_table_take_cell (table, g_strdup (somno_titration_grade_get_title (row->grade))),
          "success", row == somno_titration_get_best (titration));
    }

  gtk_box_append (self->content, GTK_WIDGET (table));
  gtk_widget_set_visible (GTK_WIDGET (table), titration->rows->len > 0);
  if (titration->rows->len == 0)
    add_note (self, _ ("No pressures were recorded. Type in each where it starts."), "dim-label");
  if (somno_treatment_count_unreadable (somno_document_get_scoring (self->document)) > 0)
    add_note (self, _ ("A mark of a pressure or of oxygen cannot be read."), "warning");
  if (somno_split_check (indices, &split))
    {
      g_autofree char *text = g_strdup_printf (_ ("Split-night criteria: %s."),
                                               somno_split_verdict_get_title (split.verdict));

      add_note (self, text, split.verdict == SOMNO_SPLIT_MET ? "dim-label" : "warning");
    }
}

static void
add_rem_latency (GtkGrid *table, double minutes)
{
  somno_table_take_cell (table, isnan (minutes)
                                    ? g_strdup ("–")
                                    : somno_number_format (SOMNO_NUMBER_MINUTES, minutes));
}

static void
show_trials (SomnoProtocolCard *self, const SomnoProtocol *protocol)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  g_autoptr (SomnoDaytimeTest) test =
      somno_related_compute_daytime (self->related, protocol, scoring);
  g_auto (GStrv) caveats = somno_daytime_test_list_caveats (test, self->related != NULL);
  GtkGrid *table = somno_table_new ((const char *[]){ "", _ ("Latency"), _ ("R latency"), NULL });

  for (guint i = 0; i < test->trials->len; i++)
    {
      const SomnoTrial *trial = &g_array_index (test->trials, SomnoTrial, i);
      g_autofree char *name = g_strdup_printf (_ ("Trial %u"), i + 1);

      add_place (table, (int) i + 1, name, trial->span.start, trial->scoring == scoring);
      somno_table_add_figure (table, SOMNO_NUMBER_MINUTES, trial->sleep_latency_min);
      add_rem_latency (table, trial->rem_latency_min);
    }

  add_line (table, _ ("Mean"), SOMNO_NUMBER_MINUTES, test->mean_sleep_latency_min);
  if (!isnan (test->night_tst_min))
    {
      somno_table_add_row (table, _ ("Night before"));
      somno_table_take_cell (table, g_strdup (""));
      add_rem_latency (table, test->night_rem_latency_min);
    }

  gtk_box_append (self->content, GTK_WIDGET (table));
  for (char **caveat = caveats; *caveat != NULL; caveat++)
    add_note (self, *caveat, "warning");
}

static void update (SomnoProtocolCard *self);

static void
on_related_found (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoProtocolCard) self = user_data;
  g_autoptr (GError) error = NULL;

  g_clear_pointer (&self->related, g_ptr_array_unref);
  self->related = somno_open_study_call_finish (SOMNO_OPEN_STUDY (source), result, &error);
  if (self->related == NULL)
    g_signal_emit_by_name (source, "failed", error);
  else
    update (self);
}

/* The tables are built only while they are on screen, so that they cost scoring nothing. */
static void
update (SomnoProtocolCard *self)
{
  SomnoOpenStudy *study = somno_document_get_open_study (self->document);
  SomnoProtocol protocol = somno_open_study_get_protocol (study);
  const SomnoStudyType *type = protocol.type;
  g_autofree char *rules =
      somno_protocol_describe_rules (&protocol, somno_document_get_scoring (self->document));
  SomnoTrends measured = { .sensors = somno_findings_get_sensors (
                               somno_document_get_findings (self->document)) };
  SomnoNightIndices indices;

  gtk_widget_set_visible (GTK_WIDGET (self), rules != NULL || !type->uses_stages || type->treats
                                                 || type->trials != NULL);
  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  if (self->type != type)
    somno_open_study_find_related_async (study, on_related_found, g_object_ref (self));
  self->type = type;

  gtk_label_set_text (self->heading, _ (type->title));
  gtk_widget_set_visible (self->trimming, !type->uses_stages);
  gtk_widget_set_visible (self->treating, type->treats);
  gtk_widget_set_visible (self->timing, type->trials != NULL);
  somno_box_clear (self->content);
  indices = somno_open_study_compute_indices (study, &measured);
  if (!type->uses_stages)
    show_monitoring (self, &indices.periods[0]);
  if (type->treats)
    show_pressures (self, &indices, &measured);
  if (type->trials != NULL)
    show_trials (self, &protocol);
  if (rules != NULL)
    add_note (self, rules, "dim-label");
}

static void
on_go (GtkWidget *widget, const char *name, GVariant *time)
{
  somno_view_state_go_to_time (get_view_state (SOMNO_PROTOCOL_CARD (widget)),
                               g_variant_get_int64 (time));
}

/* The lights go off where the current epoch starts, and on where it ends. */
static void
on_mark (GtkWidget *widget, const char *name, GVariant *is_start)
{
  SomnoProtocolCard *self = SOMNO_PROTOCOL_CARD (widget);
  const SomnoScoring *draft = somno_document_get_draft (self->document);
  SomnoSpan epoch = somno_view_state_get_epoch_span (get_view_state (self));

  somno_document_commit (self->document,
                         g_variant_get_boolean (is_start)
                             ? somno_edit_set_mark (draft, SOMNO_EVENT_LIGHTS_OFF, epoch.start)
                             : somno_edit_set_mark (draft, SOMNO_EVENT_LIGHTS_ON, epoch.end));
}

static void
on_leave_out (GtkWidget *widget, const char *name, GVariant *parameter)
{
  SomnoProtocolCard *self = SOMNO_PROTOCOL_CARD (widget);

  somno_document_commit (
      self->document,
      somno_edit_leave_out (somno_document_get_draft (self->document),
                            somno_view_state_get_span (get_view_state (self), SOMNO_PANE_LOWER)));
}

static const struct
{
  const char *name;
  const char *title;
  SomnoEventType type;
} fields[] = {
  { "pressure", N_ ("Pressure (cmH2O)"), SOMNO_EVENT_PRESSURE },
  { "oxygen", N_ ("Oxygen (L/min)"), SOMNO_EVENT_ADDED_OXYGEN },
};

static SomnoEdit *
read_field (SomnoProtocolCard *self, AdwMessageDialog *form, guint field)
{
  return somno_edit_set_treatment (somno_document_get_draft (self->document), fields[field].type,
                                   somno_view_state_get_epoch_span (get_view_state (self)).start,
                                   somno_form_get_text (form, fields[field].name));
}

static void
on_setting_given (gpointer self, AdwMessageDialog *form)
{
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    {
      SomnoEdit *edit = read_field (self, form, i);

      if (edit != NULL)
        somno_document_commit (SOMNO_PROTOCOL_CARD (self)->document, edit);
    }
}

/* An empty field leaves its setting as it was. */
static void
on_setting_typed (SomnoProtocolCard *self, GtkWidget *entry)
{
  AdwMessageDialog *form = ADW_MESSAGE_DIALOG (gtk_widget_get_root (entry));
  gboolean is_readable = TRUE;

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    {
      g_autoptr (SomnoEdit) edit = read_field (self, form, i);
      gboolean is_wrong = edit == NULL && *somno_form_get_text (form, fields[i].name) != '\0';

      if (g_str_equal (gtk_widget_get_name (entry), fields[i].name))
        somno_set_css_class (entry, "error", is_wrong);
      is_readable = is_readable && !is_wrong;
    }

  adw_message_dialog_set_response_enabled (form, adw_message_dialog_get_default_response (form),
                                           is_readable);
}

void
somno_protocol_card_ask_setting (SomnoProtocolCard *self)
{
  g_autofree char *heading = g_strdup_printf (
      _ ("Setting from Epoch %u On"), somno_view_state_get_epoch (get_view_state (self)) + 1);
  AdwMessageDialog *form = somno_form_new (
      GTK_WIDGET (self), heading,
      _ ("Such as 8 for CPAP, 12/8 for bilevel, 12/8/14 with a backup rate, or 0 for off. An empty "
         "field stays as it was."),
      _ ("_Set"), on_setting_given);

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    g_signal_connect_object (
        somno_form_add_entry (form, fields[i].name, ADW_TYPE_ENTRY_ROW, _ (fields[i].title), FALSE),
        "changed", G_CALLBACK (on_setting_typed), self, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  gtk_window_present (GTK_WINDOW (form));
}

static void
somno_protocol_card_finalize (GObject *object)
{
  SomnoProtocolCard *self = SOMNO_PROTOCOL_CARD (object);

  g_clear_pointer (&self->related, g_ptr_array_unref);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_protocol_card_parent_class)->finalize (object);
}

static void
somno_protocol_card_constructed (GObject *object)
{
  SomnoProtocolCard *self = SOMNO_PROTOCOL_CARD (object);

  G_OBJECT_CLASS (somno_protocol_card_parent_class)->constructed (object);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_findings (self->document), "notify::sensors",
                           G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  update (self);
}

static void
somno_protocol_card_class_init (SomnoProtocolCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_protocol_card_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_protocol_card_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoProtocolCard, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-protocol-card.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoProtocolCard, heading);
  gtk_widget_class_bind_template_child (widget_class, SomnoProtocolCard, content);
  gtk_widget_class_bind_template_child (widget_class, SomnoProtocolCard, trimming);
  gtk_widget_class_bind_template_child (widget_class, SomnoProtocolCard, treating);
  gtk_widget_class_bind_template_child (widget_class, SomnoProtocolCard, timing);
  gtk_widget_class_bind_template_callback (widget_class, somno_protocol_card_ask_setting);
  gtk_widget_class_install_action (widget_class, "card.go", "x", on_go);
  gtk_widget_class_install_action (widget_class, "card.mark", "b", on_mark);
  gtk_widget_class_install_action (widget_class, "card.leave-out", NULL, on_leave_out);
}

static void
somno_protocol_card_init (SomnoProtocolCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
somno_protocol_card_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_PROTOCOL_CARD, "document", document, NULL);
}
