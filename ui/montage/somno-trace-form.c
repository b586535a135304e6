#include "ui/montage/somno-trace-form.h"

#include <glib/gi18n.h>

#include "core/draw/somno-palette.h"
#include "core/recording/somno-montage-changes.h"

static const double notches_hz[] = { 0, 50, 60 };

/* The first stands for leaving the unit as it is. */
static const char *const units[] = { NULL, "µV", "mV", "V" };

struct _SomnoTraceForm
{
  AdwBin parent_instance;

  SomnoDocument *document;
  guint index;
  GArray *references; /* int: the channel behind each choice */
  gboolean filling;

  AdwComboRow *reference_row;
  AdwComboRow *pane_row;
  AdwComboRow *hue_row;
  GtkSwitch *invert_switch;
  GtkSpinButton *gain_spin;
  GtkSpinButton *low_spin;
  GtkSpinButton *high_spin;
  AdwComboRow *notch_row;
  AdwComboRow *role_row;
  AdwComboRow *unit_row;
};

G_DEFINE_FINAL_TYPE (SomnoTraceForm, somno_trace_form, ADW_TYPE_BIN)

static SomnoTrace *
get_trace (SomnoTraceForm *self)
{
  return &g_array_index (somno_document_get_montage (self->document), SomnoTrace, self->index);
}

static void
apply (SomnoTraceForm *self)
{
  SomnoTrace *trace;
  int reference;

  if (self->filling)
    return;

  trace = get_trace (self);
  reference =
      g_array_index (self->references, int, adw_combo_row_get_selected (self->reference_row));
  if (reference != trace->derivation.reference)
    trace->derivation = somno_derivation_make (somno_document_get_recording (self->document),
                                               trace->derivation.channel, reference);

  trace->pane = adw_combo_row_get_selected (self->pane_row);
  trace->hue = (int) adw_combo_row_get_selected (self->hue_row) + SOMNO_HUE_OF_ROLE;
  trace->inverted = gtk_switch_get_active (self->invert_switch);
  trace->gain = gtk_spin_button_get_value (self->gain_spin);
  trace->low_hz = gtk_spin_button_get_value (self->low_spin);
  trace->high_hz = gtk_spin_button_get_value (self->high_spin);
  trace->notch_hz = notches_hz[adw_combo_row_get_selected (self->notch_row)];
  somno_document_set_montage (self->document, somno_document_get_montage (self->document));
}

static void
show_settings (SomnoTraceForm *self)
{
  const SomnoTrace *trace = get_trace (self);

  self->filling = TRUE;
  adw_combo_row_set_selected (self->pane_row, trace->pane);
  adw_combo_row_set_selected (self->hue_row, CLAMP (trace->hue, SOMNO_HUE_OF_ROLE, SOMNO_N_HUES - 1)
                                                 - SOMNO_HUE_OF_ROLE);
  gtk_switch_set_active (self->invert_switch, trace->inverted);
  gtk_spin_button_set_value (self->gain_spin, trace->gain);
  gtk_spin_button_set_value (self->low_spin, trace->low_hz);
  gtk_spin_button_set_value (self->high_spin, trace->high_hz);
  adw_combo_row_set_selected (self->notch_row,
                              trace->notch_hz == notches_hz[2] ? 2 : trace->notch_hz > 0);
  adw_combo_row_set_selected (self->role_row, trace->derivation.role);
  self->filling = FALSE;
}

static void
override_channel (SomnoTraceForm *self, const char *unit)
{
  SomnoChannelOverride override = { get_trace (self)->derivation.channel,
                                    adw_combo_row_get_selected (self->role_row), unit };

  somno_document_override_channel (self->document, &override);
  show_settings (self);
}

static void
apply_role (SomnoTraceForm *self)
{
  if (!self->filling)
    override_channel (self, NULL);
}

static void
apply_unit (SomnoTraceForm *self)
{
  if (!self->filling)
    override_channel (self, units[adw_combo_row_get_selected (self->unit_row)]);
}

static void
offer_references (SomnoTraceForm *self)
{
  SomnoRecording *recording = somno_document_get_recording (self->document);
  const SomnoDerivation *derivation = &get_trace (self)->derivation;
  g_autoptr (GtkStringList) labels = gtk_string_list_new (NULL);
  guint selected = 0;

  g_array_set_size (self->references, 0);
  for (int i = SOMNO_NO_REFERENCE; i < (int) somno_recording_get_n_channels (recording); i++)
    {
      const SomnoChannel *other = i >= 0 ? somno_recording_get_channel (recording, i) : NULL;

      if (!somno_trace_can_refer_to (get_trace (self), recording, i))
        continue;

      if (i == derivation->reference)
        selected = self->references->len;
      g_array_append_val (self->references, i);
      gtk_string_list_append (labels, other != NULL ? other->label : _ ("As recorded"));
    }

  adw_combo_row_set_model (self->reference_row, G_LIST_MODEL (labels));
  adw_combo_row_set_selected (self->reference_row, selected);
}

void
somno_trace_form_show (SomnoTraceForm *self, SomnoDocument *document, guint index)
{
  const SomnoChannel *channel;
  g_autofree char *subtitle = NULL;

  g_set_object (&self->document, document);
  self->index = index;
  channel = somno_recording_get_channel (somno_document_get_recording (document),
                                         get_trace (self)->derivation.channel);
  subtitle = *channel->file_unit != '\0'
                 ? g_markup_printf_escaped (_ ("The file says “%s”"), channel->file_unit)
                 : g_strdup (_ ("The file does not say"));

  self->filling = TRUE;
  offer_references (self);
  adw_action_row_set_subtitle (ADW_ACTION_ROW (self->unit_row), subtitle);
  adw_combo_row_set_selected (self->unit_row, 0);
  show_settings (self);
}

static void
somno_trace_form_finalize (GObject *object)
{
  SomnoTraceForm *self = SOMNO_TRACE_FORM (object);

  g_clear_pointer (&self->references, g_array_unref);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_trace_form_parent_class)->finalize (object);
}

static void
somno_trace_form_class_init (SomnoTraceFormClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_trace_form_finalize;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/montage/somno-trace-form.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, reference_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, pane_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, hue_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, invert_switch);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, gain_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, low_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, high_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, notch_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, role_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoTraceForm, unit_row);
  gtk_widget_class_bind_template_callback (widget_class, apply);
  gtk_widget_class_bind_template_callback (widget_class, apply_role);
  gtk_widget_class_bind_template_callback (widget_class, apply_unit);
}

static void
somno_trace_form_init (SomnoTraceForm *self)
{
  g_autoptr (GtkStringList) hues =
      gtk_string_list_new ((const char *[]){ _ ("By its role"), NULL });
  g_autoptr (GtkStringList) roles = gtk_string_list_new (NULL);
  g_autoptr (GtkStringList) unit_names = gtk_string_list_new (NULL);

  self->filling = TRUE;
  self->references = g_array_new (FALSE, FALSE, sizeof (int));
  gtk_widget_init_template (GTK_WIDGET (self));

  for (SomnoHue hue = 0; hue < SOMNO_N_HUES; hue++)
    gtk_string_list_append (hues, somno_hue_get_title (hue));
  for (SomnoRole role = 0; role < SOMNO_N_ROLES; role++)
    gtk_string_list_append (roles, somno_role_get_title (role));
  for (gsize i = 0; i < G_N_ELEMENTS (units); i++)
    gtk_string_list_append (unit_names, units[i] != NULL ? units[i] : _ ("Unchanged"));

  adw_combo_row_set_model (self->hue_row, G_LIST_MODEL (hues));
  adw_combo_row_set_model (self->role_row, G_LIST_MODEL (roles));
  adw_combo_row_set_model (self->unit_row, G_LIST_MODEL (unit_names));
}
