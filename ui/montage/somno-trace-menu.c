#include "ui/montage/somno-trace-menu.h"

#include <glib/gi18n.h>

#include "core/indices/somno-coverage.h"
#include "core/recording/somno-montage-changes.h"
#include "ui/common/somno-menus.h"

typedef struct
{
  SomnoDocument *document; /* outlives the owner's menus */
  guint index;
} Target;

static SomnoTrace *
get_trace (const Target *target)
{
  return &g_array_index (somno_document_get_montage (target->document), SomnoTrace, target->index);
}

static void
on_changed (GSimpleAction *action, GVariant *state, gpointer user_data)
{
  const Target *target = user_data;
  const char *name = g_action_get_name (G_ACTION (action));
  SomnoTrace *trace = get_trace (target);

  if (g_str_equal (name, "gain"))
    trace->gain = CLAMP (g_variant_get_double (state), SOMNO_MIN_GAIN, SOMNO_MAX_GAIN);
  else if (g_str_equal (name, "low"))
    trace->low_hz = g_variant_get_double (state);
  else if (g_str_equal (name, "high"))
    trace->high_hz = g_variant_get_double (state);
  else if (g_str_equal (name, "notch"))
    trace->notch_hz = g_variant_get_double (state);
  else if (g_str_equal (name, "inverted"))
    trace->inverted = g_variant_get_boolean (state);
  else if (g_str_equal (name, "reference"))
    trace->derivation =
        somno_derivation_make (somno_document_get_recording (target->document),
                               trace->derivation.channel, g_variant_get_int32 (state));
  else
    trace->visible = FALSE;

  somno_document_set_montage (target->document, somno_document_get_montage (target->document));
}

/* The parameter is whether the sensor is good. */
static void
on_judged (GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  const Target *target = user_data;
  SomnoDocument *document = target->document;
  SomnoViewState *view_state = somno_document_get_view_state (document);
  SomnoSpan span = somno_view_state_get_range (view_state);

  if (somno_span_length (span) == 0)
    span = (SomnoSpan){ somno_view_state_get_epoch_span (view_state).start,
                        somno_view_state_get_extent (view_state).end };

  somno_document_commit (
      document, somno_edit_judge_sensor (
                    somno_document_get_draft (document), somno_document_get_recording (document),
                    get_trace (target)->derivation.label, span, g_variant_get_boolean (parameter)));
}

static void
add_actions (GtkWidget *owner, Target target)
{
  static const GActionEntry entries[] = {
    { "gain", NULL, "d", "1.0", on_changed },
    { "low", NULL, "d", "0.0", on_changed },
    { "high", NULL, "d", "0.0", on_changed },
    { "notch", NULL, "d", "0.0", on_changed },
    { "inverted", NULL, NULL, "false", on_changed },
    { "reference", NULL, "i", "0", on_changed },
    { "hide", on_changed },
    { "usable", on_judged, "b" },
  };
  const SomnoTrace *trace = get_trace (&target);
  GVariant *states[] = {
    g_variant_new_double (trace->gain),      g_variant_new_double (trace->low_hz),
    g_variant_new_double (trace->high_hz),   g_variant_new_double (trace->notch_hz),
    g_variant_new_boolean (trace->inverted), g_variant_new_int32 (trace->derivation.reference)
  };
  g_autoptr (GSimpleActionGroup) actions = g_simple_action_group_new ();
  Target *kept = g_memdup2 (&target, sizeof target);

  g_object_set_data_full (G_OBJECT (actions), "target", kept, g_free);
  g_action_map_add_action_entries (G_ACTION_MAP (actions), entries, G_N_ELEMENTS (entries), kept);
  for (guint i = 0; i < G_N_ELEMENTS (states); i++)
    g_simple_action_set_state (
        G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (actions), entries[i].name)),
        states[i]);
  gtk_widget_insert_action_group (owner, "trace", G_ACTION_GROUP (actions));
}

static void
offer_gains (GMenu *menu, const SomnoTrace *trace, double sensitivity)
{
  static const double factors[] = { 4, 2, 1.5, 1, 0.7, 0.5, 0.25 };
  static const double sensitivities[] = { 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500 };
  g_autofree char *heading =
      isnan (sensitivity)
          ? g_strdup_printf (_ ("_Gain: × %.2g"), trace->gain)
          : g_strdup_printf (_ ("_Gain: %.*f µV/mm"), sensitivity < 10, sensitivity);
  GMenu *gains = somno_menu_add_submenu (menu, heading);

  for (guint i = 0; !isnan (sensitivity) && i < G_N_ELEMENTS (sensitivities); i++)
    {
      double gain = trace->gain * sensitivity / sensitivities[i];
      g_autofree char *title = g_strdup_printf (_ ("%g µV/mm"), sensitivities[i]);

      if (gain >= 0.2 && gain <= SOMNO_MAX_GAIN)
        somno_menu_add_choice (
            gains, title, "trace.gain",
            g_variant_new_double (fabs (gain / trace->gain - 1) < 0.01 ? trace->gain : gain), NULL);
    }

  for (guint i = 0; i < G_N_ELEMENTS (factors); i++)
    {
      g_autofree char *title =
          factors[i] == 1 ? g_strdup (_ ("Usual")) : g_strdup_printf ("× %g", factors[i]);

      if (isnan (sensitivity) || factors[i] == 1)
        somno_menu_add_choice (gains, title, "trace.gain", g_variant_new_double (factors[i]), NULL);
    }
}

/* @choices_hz end with 0, which is off. */
static void
offer_filter (GMenu *menu, const char *heading, const char *action, const double *choices_hz,
              double limit_hz)
{
  GMenu *choices = somno_menu_add_submenu (menu, heading);

  for (const double *hz = choices_hz; *hz > 0; hz++)
    {
      g_autofree char *title = g_strdup_printf (_ ("%g Hz"), *hz);

      if (*hz < limit_hz)
        somno_menu_add_choice (choices, title, action, g_variant_new_double (*hz), NULL);
    }
  somno_menu_add_choice (choices, _ ("Off"), action, g_variant_new_double (0), NULL);
}

GMenuModel *
somno_trace_menu_new (GtkWidget *owner, SomnoDocument *document, guint index, double sensitivity)
{
  Target target = { document, index };
  const SomnoTrace *trace = get_trace (&target);
  SomnoRecording *recording = somno_document_get_recording (document);
  double nyquist_hz = trace->derivation.rate_hz / 2;
  gboolean has_range =
      somno_span_length (somno_view_state_get_range (somno_document_get_view_state (document))) > 0;
  GMenu *menu = g_menu_new ();
  GMenu *section = somno_menu_add_section (menu, trace->derivation.label);
  GMenu *references;

  add_actions (owner, target);
  offer_gains (section, trace, sensitivity);
  offer_filter (section, _ ("_Low Filter"), "trace.low",
                (const double[]){ 0.03, 0.1, 0.3, 1, 3, 10, 30, 0 }, nyquist_hz);
  offer_filter (section, _ ("_High Filter"), "trace.high",
                (const double[]){ 1, 5, 15, 35, 70, 100, 0 }, INFINITY);
  offer_filter (section, _ ("_Notch Filter"), "trace.notch", (const double[]){ 50, 60, 0 },
                nyquist_hz);

  references = somno_menu_add_submenu (section, _ ("_Reference"));
  for (int i = SOMNO_NO_REFERENCE; i < (int) somno_recording_get_n_channels (recording); i++)
    if (somno_trace_can_refer_to (trace, recording, i))
      somno_menu_add_choice (references,
                             i >= 0 ? somno_recording_get_channel (recording, i)->label
                                    : _ ("As recorded"),
                             "trace.reference", g_variant_new_int32 (i), NULL);
  g_menu_append (section, _ ("_Invert the Polarity"), "trace.inverted");

  section = somno_menu_add_section (menu, NULL);
  g_menu_append (section, _ ("Hi_de"), "trace.hide");
  g_menu_append (section,
                 has_range ? _ ("This Sensor Is _Bad in the Range")
                           : _ ("This Sensor Is _Bad From Here"),
                 "trace.usable(false)");
  g_menu_append (section,
                 has_range ? _ ("This Sensor Is G_ood in the Range")
                           : _ ("This Sensor Is G_ood From Here"),
                 "trace.usable(true)");
  g_menu_append (section, _ ("_Edit the Montage…"), "score.edit-montage");
  return G_MENU_MODEL (menu);
}
