#include "ui/score/somno-score-toolbar.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/common/somno-user-settings.h"
#include "ui/montage/somno-montage-button.h"

/* The last one stands for the whole night. */
static const int page_lengths_s[] = { 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 0 };
static const char *const page_keys[SOMNO_N_PANES] = { "upper-page", "lower-page" };

struct _SomnoScoreToolbar
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GSettings *settings;

  GtkMenuButton *place_button;
  GtkLabel *place_label;
  GtkWidget *place_entry;
  GtkDropDown *upper_drop_down;
  GtkDropDown *lower_drop_down;
  AdwBin *montage_holder;
};

G_DEFINE_FINAL_TYPE (SomnoScoreToolbar, somno_score_toolbar, GTK_TYPE_BOX)

static GtkDropDown *
get_drop_down (SomnoScoreToolbar *self, SomnoPane pane)
{
  return pane == SOMNO_PANE_UPPER ? self->upper_drop_down : self->lower_drop_down;
}

static void
show_place (SomnoScoreToolbar *self)
{
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  g_autofree char *clock =
      somno_time_format_clock (somno_view_state_get_start_clock (view_state),
                               somno_view_state_get_epoch_span (view_state).start, TRUE);
  g_autofree char *text =
      g_strdup_printf (_ ("Epoch %u of %u · %s"), somno_view_state_get_epoch (view_state) + 1,
                       somno_view_state_get_last_epoch (view_state) + 1, clock);

  gtk_label_set_text (self->place_label, text);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->place_button),
                                  GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
}

static void
on_place_entered (SomnoScoreToolbar *self)
{
  if (somno_view_state_go_to_typed (somno_document_get_view_state (self->document),
                                    gtk_editable_get_text (GTK_EDITABLE (self->place_entry))))
    gtk_menu_button_popdown (self->place_button);
  else
    gtk_widget_add_css_class (self->place_entry, "error");
}

static void
on_place_closed (SomnoScoreToolbar *self)
{
  gtk_editable_set_text (GTK_EDITABLE (self->place_entry), "");
  gtk_widget_remove_css_class (self->place_entry, "error");
  gtk_widget_activate_action (GTK_WIDGET (self), "score.focus-traces", NULL);
}

void
somno_score_toolbar_ask_place (SomnoScoreToolbar *self)
{
  gtk_menu_button_popup (self->place_button);
}

/* The length that the type of study asks for in @pane, which is not kept as the user's; or 0. */
static int
get_types_length_s (SomnoScoreToolbar *self, SomnoPane pane)
{
  SomnoOpenStudy *study = somno_document_get_open_study (self->document);

  return pane == SOMNO_PANE_LOWER ? somno_open_study_get_protocol (study).type->page_s : 0;
}

static void
on_length_chosen (SomnoScoreToolbar *self, GParamSpec *property, GtkDropDown *drop_down)
{
  SomnoPane pane = drop_down == self->upper_drop_down ? SOMNO_PANE_UPPER : SOMNO_PANE_LOWER;
  int length_s = page_lengths_s[gtk_drop_down_get_selected (drop_down)];

  somno_view_state_set_page_length (somno_document_get_view_state (self->document), pane,
                                    length_s * SOMNO_SECOND);
  if (get_types_length_s (self, pane) == 0
      && length_s != g_settings_get_int (self->settings, page_keys[pane]))
    g_settings_set_int (self->settings, page_keys[pane], length_s);
}

void
somno_score_toolbar_zoom (SomnoScoreToolbar *self, SomnoPane pane, int n_steps)
{
  int index = (int) gtk_drop_down_get_selected (get_drop_down (self, pane)) + n_steps;

  gtk_drop_down_set_selected (get_drop_down (self, pane),
                              CLAMP (index, 0, (int) G_N_ELEMENTS (page_lengths_s) - 1));
}

static char *
format_length (int length_s)
{
  if (length_s == 0)
    return g_strdup (_ ("Night"));

  return length_s < 60 ? g_strdup_printf (_ ("%d s"), length_s)
                       : g_strdup_printf (_ ("%d min"), length_s / 60);
}

static void
offer_lengths (SomnoScoreToolbar *self, SomnoPane pane)
{
  GtkDropDown *drop_down = get_drop_down (self, pane);
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);

  gtk_drop_down_set_model (drop_down, G_LIST_MODEL (titles));
  for (guint i = 0; i < G_N_ELEMENTS (page_lengths_s); i++)
    {
      gtk_string_list_take (titles, format_length (page_lengths_s[i]));
      if (page_lengths_s[i]
          == (get_types_length_s (self, pane)
                  ?: g_settings_get_int (self->settings, page_keys[pane])))
        gtk_drop_down_set_selected (drop_down, i);
    }

  on_length_chosen (self, NULL, drop_down);
  g_signal_connect_object (drop_down, "notify::selected", G_CALLBACK (on_length_chosen), self,
                           G_CONNECT_SWAPPED);
}

/* A pane without traces has no pages to choose. */
static void
show_panes (SomnoScoreToolbar *self)
{
  GArray *montage = somno_document_get_montage (self->document);
  gboolean used[SOMNO_N_PANES] = { FALSE };

  for (guint i = 0; i < montage->len; i++)
    used[g_array_index (montage, SomnoTrace, i).pane] |=
        g_array_index (montage, SomnoTrace, i).visible;
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    gtk_widget_set_visible (GTK_WIDGET (get_drop_down (self, pane)), used[pane]);
}

static void
somno_score_toolbar_finalize (GObject *object)
{
  SomnoScoreToolbar *self = SOMNO_SCORE_TOOLBAR (object);

  g_clear_object (&self->settings);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_score_toolbar_parent_class)->finalize (object);
}

static void
somno_score_toolbar_constructed (GObject *object)
{
  SomnoScoreToolbar *self = SOMNO_SCORE_TOOLBAR (object);

  G_OBJECT_CLASS (somno_score_toolbar_parent_class)->constructed (object);
  adw_bin_set_child (self->montage_holder, somno_montage_button_new (self->document));
  for (SomnoPane pane = 0; pane < SOMNO_N_PANES; pane++)
    offer_lengths (self, pane);

  g_signal_connect_object (somno_document_get_view_state (self->document), "moved",
                           G_CALLBACK (show_place), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "signals-changed", G_CALLBACK (show_panes), self,
                           G_CONNECT_SWAPPED);
  show_place (self);
  show_panes (self);
}

static void
somno_score_toolbar_class_init (SomnoScoreToolbarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_score_toolbar_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_score_toolbar_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoScoreToolbar, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-score-toolbar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, place_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, place_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, place_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, upper_drop_down);
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, lower_drop_down);
  gtk_widget_class_bind_template_child (widget_class, SomnoScoreToolbar, montage_holder);
  gtk_widget_class_bind_template_callback (widget_class, on_place_entered);
  gtk_widget_class_bind_template_callback (widget_class, on_place_closed);
}

static void
somno_score_toolbar_init (SomnoScoreToolbar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->settings = somno_user_settings_new ();
}

GtkWidget *
somno_score_toolbar_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_SCORE_TOOLBAR, "document", document, NULL);
}
