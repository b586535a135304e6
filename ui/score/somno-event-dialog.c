#include "ui/score/somno-event-dialog.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"

/* The fields show tenths of a second; a time that was left alone keeps all its digits. */
#define FIELD_STEP (SOMNO_SECOND / 10)

struct _SomnoEventDialog
{
  AdwWindow parent_instance;

  SomnoDocument *document;
  const SomnoEvent *original; /* only during construction */
  SomnoEvent event;
  SomnoTime epoch_start; /* what the start is counted from */
  guint n_saving;
  gboolean has_failed;

  AdwComboRow *type_row;
  AdwComboRow *position_row;
  AdwComboRow *channel_row;
  AdwActionRow *onset_row;
  GtkSpinButton *onset_spin;
  GtkWidget *duration_row;
  GtkSpinButton *duration_spin;
  GtkEditable *text_row;
};

G_DEFINE_FINAL_TYPE (SomnoEventDialog, somno_event_dialog, ADW_TYPE_WINDOW)

static SomnoEventType
get_type (SomnoEventDialog *self)
{
  return adw_combo_row_get_selected (self->type_row);
}

static gboolean
is_instant (SomnoEventType type)
{
  return somno_event_type_has (type, SOMNO_TRAIT_INSTANT);
}

static void
show_rows (SomnoEventDialog *self)
{
  SomnoEventType type = get_type (self);

  gtk_widget_set_visible (GTK_WIDGET (self->position_row), type == SOMNO_EVENT_POSITION);
  gtk_widget_set_visible (GTK_WIDGET (self->text_row), type != SOMNO_EVENT_POSITION);
  gtk_widget_set_visible (GTK_WIDGET (self->channel_row),
                          self->event.id == 0 && !is_instant (type));
  gtk_widget_set_visible (self->duration_row, !is_instant (type));
}

static SomnoTime
read_time (GtkSpinButton *spin, SomnoTime before)
{
  SomnoTime time;

  gtk_spin_button_update (spin);
  time = somno_time_from_s (gtk_spin_button_get_value (spin));
  return ABS (time - before) <= FIELD_STEP / 2 ? before : time;
}

static SomnoEvent
read_fields (SomnoEventDialog *self)
{
  SomnoTime start =
      self->epoch_start + read_time (self->onset_spin, self->event.span.start - self->epoch_start);
  SomnoTime length = read_time (self->duration_spin, somno_span_length (self->event.span));
  gboolean keeps_length =
      !is_instant (get_type (self)) || (get_type (self) == self->event.type && self->event.id != 0);
  SomnoEvent event =
      somno_event_make (get_type (self), (SomnoSpan){ start, start + (keeps_length ? length : 0) });
  const char *text = gtk_editable_get_text (self->text_row);

  if (event.type == SOMNO_EVENT_POSITION)
    text = somno_position_to_string (adw_combo_row_get_selected (self->position_row));
  event.text = *text != '\0' ? g_strdup (text) : NULL;
  if (adw_combo_row_get_selected (self->channel_row) > 0 && !is_instant (event.type))
    event.channel = g_strdup (
        gtk_string_object_get_string (adw_combo_row_get_selected_item (self->channel_row)));

  return event;
}

static void
on_saved (GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr (SomnoEventDialog) self = user_data;
  g_autoptr (GError) error = NULL;

  if (!somno_open_study_finish (SOMNO_OPEN_STUDY (source), result, &error))
    {
      self->has_failed = TRUE;
      g_signal_emit_by_name (source, "failed", error);
    }

  /* After a failure the dialog stays, with what was typed. */
  if (--self->n_saving == 0 && !self->has_failed)
    gtk_window_close (GTK_WINDOW (self));
}

static void
commit (SomnoEventDialog *self, SomnoEdit *edit)
{
  self->n_saving++;
  somno_document_commit_async (self->document, edit, on_saved, g_object_ref (self));
}

/* Each thing that was changed is an edit of its own, as it is on the traces. */
static void
save_changes (SomnoEventDialog *self, const SomnoEvent *before, const SomnoEvent *after)
{
  SomnoDocument *document = self->document;

  if (after->type != before->type)
    commit (self,
            somno_edit_retype_event (somno_document_get_draft (document), before->id, after->type));
  if (after->span.start != before->span.start || after->span.end != before->span.end)
    commit (self,
            somno_edit_move_event (somno_document_get_draft (document), before->id, after->span));
  if (g_strcmp0 (after->text, before->text) != 0)
    commit (self, somno_edit_annotate_event (somno_document_get_draft (document), before->id,
                                             after->text));
}

static void
save (SomnoEventDialog *self)
{
  g_auto (SomnoEvent) event = read_fields (self);

  if (self->n_saving > 0)
    return;

  self->has_failed = FALSE;
  if (self->event.id == 0)
    commit (self, somno_edit_add_event (somno_document_get_draft (self->document), &event));
  else
    save_changes (self, &self->event, &event);

  if (self->n_saving == 0)
    gtk_window_close (GTK_WINDOW (self));
}

static void
somno_event_dialog_finalize (GObject *object)
{
  SomnoEventDialog *self = SOMNO_EVENT_DIALOG (object);

  somno_event_clear (&self->event);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_event_dialog_parent_class)->finalize (object);
}

static void somno_event_dialog_constructed (GObject *object);

static void
somno_event_dialog_class_init (SomnoEventDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_event_dialog_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_event_dialog_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoEventDialog, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  SOMNO_FIELD_PROPERTY (klass, SomnoEventDialog, original, G_TYPE_POINTER, G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-event-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, type_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, position_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, channel_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, onset_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, onset_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, duration_row);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, duration_spin);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventDialog, text_row);
  gtk_widget_class_bind_template_callback (widget_class, show_rows);
  gtk_widget_class_bind_template_callback (widget_class, save);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
somno_event_dialog_init (SomnoEventDialog *self)
{
  g_autoptr (GtkStringList) types = gtk_string_list_new (NULL);
  g_autoptr (GtkStringList) positions = gtk_string_list_new (NULL);

  gtk_widget_init_template (GTK_WIDGET (self));
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    gtk_string_list_append (types, somno_event_type_get_title (type));
  for (SomnoPosition position = 0; position < SOMNO_N_POSITIONS; position++)
    gtk_string_list_append (positions, somno_position_get_title (position));
  adw_combo_row_set_model (self->type_row, G_LIST_MODEL (types));
  adw_combo_row_set_model (self->position_row, G_LIST_MODEL (positions));
}

static void
offer_channels (SomnoEventDialog *self)
{
  g_autoptr (GtkStringList) labels =
      gtk_string_list_new ((const char *[]){ _ ("No particular one"), NULL });
  GArray *montage = somno_document_get_montage (self->document);

  adw_combo_row_set_model (self->channel_row, G_LIST_MODEL (labels));
  for (guint i = 0, n_offered = 1; i < montage->len; i++)
    {
      const SomnoTrace *trace = &g_array_index (montage, SomnoTrace, i);

      if (!trace->visible)
        continue;

      gtk_string_list_append (labels, trace->derivation.label);
      if (g_strcmp0 (trace->derivation.label, self->event.channel) == 0)
        adw_combo_row_set_selected (self->channel_row, n_offered);
      n_offered++;
    }
}

static void
show_times (SomnoEventDialog *self)
{
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoSpan extent = somno_view_state_get_extent (somno_document_get_view_state (self->document));
  SomnoSpan span = self->event.span;
  gint64 epoch = somno_scoring_epoch_at (scoring, span.start);
  g_autofree char *subtitle =
      g_strdup_printf (_ ("In seconds from the start of epoch %d"), (int) epoch + 1);

  self->epoch_start = somno_scoring_get_epoch_span (scoring, epoch).start;
  adw_action_row_set_subtitle (self->onset_row, subtitle);
  gtk_spin_button_set_range (self->onset_spin,
                             somno_time_to_s (MIN (extent.start, span.start) - self->epoch_start),
                             somno_time_to_s (MAX (extent.end, span.start) - self->epoch_start));
  gtk_spin_button_set_value (self->onset_spin, somno_time_to_s (span.start - self->epoch_start));
  gtk_spin_button_set_range (self->duration_spin, 0,
                             somno_time_to_s (MAX (extent.end, somno_span_length (span))));
  gtk_spin_button_set_value (self->duration_spin, somno_time_to_s (somno_span_length (span)));
}

static void
somno_event_dialog_constructed (GObject *object)
{
  SomnoEventDialog *self = SOMNO_EVENT_DIALOG (object);
  const SomnoEvent *event = g_steal_pointer (&self->original);
  gboolean is_position = event->type == SOMNO_EVENT_POSITION;

  G_OBJECT_CLASS (somno_event_dialog_parent_class)->constructed (object);
  gtk_window_set_title (GTK_WINDOW (self),
                        event->id == 0 ? _ ("Add an Event") : _ ("Edit the Event"));
  self->event = somno_event_copy (event);
  adw_combo_row_set_selected (self->type_row, event->type);
  adw_combo_row_set_selected (self->position_row, somno_position_from_string (event->text));
  gtk_editable_set_text (self->text_row, event->text != NULL && !is_position ? event->text : "");
  offer_channels (self);
  show_times (self);
  show_rows (self);
}

void
somno_event_dialog_present (GtkWidget *parent, SomnoDocument *document, const SomnoEvent *event)
{
  SomnoEventDialog *self =
      g_object_new (SOMNO_TYPE_EVENT_DIALOG, "transient-for", gtk_widget_get_root (parent),
                    "document", document, "original", event, NULL);

  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (event->type == SOMNO_EVENT_NOTE ? GTK_WIDGET (self->text_row)
                                                         : GTK_WIDGET (self->type_row));
}
