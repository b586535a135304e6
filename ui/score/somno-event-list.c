#include "ui/score/somno-event-list.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "ui/score/somno-event-text.h"

typedef enum
{
  ANY_STATE, /* but near misses */
  ON_PAGE,
  UNDECIDED,
  REJECTED,
  NEAR_MISS,
} StateFilter;

static const struct
{
  const char *title;
  guint families;
  StateFilter state;
} filters[] = {
  { N_ ("All events"), G_MAXUINT },
  { N_ ("On this page"), G_MAXUINT, ON_PAGE },
  { N_ ("Not yet decided"), G_MAXUINT, UNDECIDED },
  { N_ ("Breathing"), SOMNO_FAMILY_BREATHING },
  { N_ ("Desaturations"), SOMNO_FAMILY_OXYGEN },
  { N_ ("Arousals"), SOMNO_FAMILY_AROUSALS },
  { N_ ("Leg movements"), SOMNO_FAMILY_LEGS },
  { N_ ("Artifacts"), SOMNO_FAMILY_ARTIFACTS },
  { N_ ("Notes, lights, position"), SOMNO_FAMILY_MARKS | SOMNO_FAMILY_POSITION },
  { N_ ("The lab’s own types"), SOMNO_FAMILY_CUSTOM },
  { N_ ("Rejected"), G_MAXUINT, REJECTED },
  { N_ ("Near misses"), G_MAXUINT, NEAR_MISS },
};

struct _SomnoEventList
{
  GtkBox parent_instance;

  SomnoDocument *document;
  GtkStringList *rows; /* each an event's id, title and facts on three lines */

  GtkDropDown *filter_drop_down;
  GtkLabel *count_label;
  GtkEditable *search_entry;
  GtkListView *list;
};

G_DEFINE_FINAL_TYPE (SomnoEventList, somno_event_list, GTK_TYPE_BOX)

static gboolean
has_state (const SomnoEvent *event, StateFilter state, SomnoSpan page)
{
  if (event->near_miss != (state == NEAR_MISS))
    return FALSE;

  return (state != ON_PAGE || (event->span.end >= page.start && event->span.start < page.end))
         && (state != UNDECIDED || event->state == SOMNO_LABEL_PROPOSED)
         && (state != REJECTED || event->state == SOMNO_LABEL_REJECTED);
}

static gboolean
has_words (const SomnoEvent *event, const char *title, const char *words)
{
  return *words == '\0' || g_str_match_string (words, title, TRUE)
         || (event->channel != NULL && g_str_match_string (words, event->channel, TRUE))
         || (event->text != NULL && g_str_match_string (words, event->text, TRUE));
}

static GPtrArray *
list_rows (SomnoEventList *self)
{
  SomnoRules rules =
      somno_open_study_get_protocol (somno_document_get_open_study (self->document)).rules;
  const SomnoScoring *scoring = somno_document_get_scoring (self->document);
  SomnoViewState *view_state = somno_document_get_view_state (self->document);
  guint filter = gtk_drop_down_get_selected (self->filter_drop_down);
  GPtrArray *rows = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      gboolean is_note = event->type == SOMNO_EVENT_NOTE && event->text != NULL;
      g_autofree char *title = NULL;
      g_autofree char *facts = NULL;

      if (!(somno_event_type_get_family (event->type) & filters[filter].families)
          || !has_state (event, filters[filter].state,
                         somno_view_state_get_span (view_state, SOMNO_PANE_LOWER)))
        continue;

      title = is_note ? g_strdelimit (g_strdup (event->text), "\n\r", ' ')
                      : somno_event_format_title (event);
      facts =
          somno_event_format_facts (event, rules, somno_view_state_get_start_clock (view_state));
      if (has_words (event, title, gtk_editable_get_text (self->search_entry)))
        g_ptr_array_add (rows,
                         g_strdup_printf ("%" G_GINT64_FORMAT "\n%s\n%s", event->id, title, facts));
    }

  return rows;
}

static void
follow_selection (SomnoEventList *self)
{
  GtkSingleSelection *selection = GTK_SINGLE_SELECTION (gtk_list_view_get_model (self->list));
  gint64 id = somno_view_state_get_selected (somno_document_get_view_state (self->document));
  guint position = GTK_INVALID_LIST_POSITION;

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  for (guint i = 0; id != 0 && i < g_list_model_get_n_items (G_LIST_MODEL (self->rows)); i++)
    if (g_ascii_strtoll (gtk_string_list_get_string (self->rows, i), NULL, 10) == id)
      position = i;

  gtk_single_selection_set_selected (selection, position);
  if (position != GTK_INVALID_LIST_POSITION)
    gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u", position);
}

/* Only the rows that differ are replaced, so that the list keeps its place. */
static void
update (SomnoEventList *self)
{
  g_autoptr (GPtrArray) rows = NULL;
  g_autofree char *count = NULL;
  guint start = 0, old_end, new_end;

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  rows = list_rows (self);
  old_end = g_list_model_get_n_items (G_LIST_MODEL (self->rows));
  new_end = rows->len;
  count = g_strdup_printf ("%u", rows->len);
  gtk_label_set_text (self->count_label, count);

  while (start < MIN (old_end, new_end)
         && g_str_equal (gtk_string_list_get_string (self->rows, start), rows->pdata[start]))
    start++;
  for (; start < MIN (old_end, new_end)
         && g_str_equal (gtk_string_list_get_string (self->rows, old_end - 1),
                         rows->pdata[new_end - 1]);
       old_end--)
    new_end--;

  g_ptr_array_set_size (rows, (int) new_end);
  g_ptr_array_add (rows, NULL);
  gtk_string_list_splice (self->rows, start, old_end - start,
                          (const char *const *) rows->pdata + start);
  follow_selection (self);
}

static void
on_moved (SomnoEventList *self)
{
  if (filters[gtk_drop_down_get_selected (self->filter_drop_down)].state == ON_PAGE)
    update (self);
}

static void
on_activated (SomnoEventList *self, guint position)
{
  somno_document_show_event (
      self->document,
      g_ascii_strtoll (gtk_string_list_get_string (self->rows, position), NULL, 10));
  gtk_widget_activate_action (GTK_WIDGET (self), "score.focus-traces", NULL);
}

static void
on_search_activated (SomnoEventList *self)
{
  update (self);
  if (g_list_model_get_n_items (G_LIST_MODEL (self->rows)) > 0)
    on_activated (self, 0);
}

static void
on_search_stopped (SomnoEventList *self)
{
  gtk_editable_set_text (self->search_entry, "");
  gtk_widget_activate_action (GTK_WIDGET (self), "score.focus-traces", NULL);
}

static gboolean
somno_event_list_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (SOMNO_EVENT_LIST (widget)->search_entry));
}

static void
set_up_row (GtkListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child (
      item, g_object_new (GTK_TYPE_LABEL, "xalign", 0.0f, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
}

static void
bind_row (GtkListItemFactory *factory, GtkListItem *item)
{
  g_auto (GStrv) lines =
      g_strsplit (gtk_string_object_get_string (gtk_list_item_get_item (item)), "\n", 3);
  g_autofree char *markup =
      g_markup_printf_escaped ("%s\n<span size='small' alpha='65%%'>%s</span>", lines[1], lines[2]);

  gtk_label_set_markup (GTK_LABEL (gtk_list_item_get_child (item)), markup);
}

static void
somno_event_list_finalize (GObject *object)
{
  SomnoEventList *self = SOMNO_EVENT_LIST (object);

  g_clear_object (&self->rows);
  g_clear_object (&self->document);

  G_OBJECT_CLASS (somno_event_list_parent_class)->finalize (object);
}

static void
somno_event_list_constructed (GObject *object)
{
  SomnoEventList *self = SOMNO_EVENT_LIST (object);

  G_OBJECT_CLASS (somno_event_list_parent_class)->constructed (object);
  g_signal_connect_object (somno_document_get_view_state (self->document), "notify::selected",
                           G_CALLBACK (follow_selection), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->document, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (somno_document_get_view_state (self->document), "moved",
                           G_CALLBACK (on_moved), self, G_CONNECT_SWAPPED);
}

static void
somno_event_list_class_init (SomnoEventListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_event_list_finalize;
  G_OBJECT_CLASS (klass)->constructed = somno_event_list_constructed;
  SOMNO_FIELD_PROPERTY (klass, SomnoEventList, document, SOMNO_TYPE_DOCUMENT,
                        G_PARAM_CONSTRUCT_ONLY);
  widget_class->grab_focus = somno_event_list_grab_focus;
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-event-list.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoEventList, filter_drop_down);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventList, count_label);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventList, search_entry);
  gtk_widget_class_bind_template_child (widget_class, SomnoEventList, list);
  gtk_widget_class_bind_template_callback (widget_class, update);
  gtk_widget_class_bind_template_callback (widget_class, on_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_search_stopped);
}

static void
somno_event_list_init (SomnoEventList *self)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkStringList) titles = gtk_string_list_new (NULL);
  g_autoptr (GtkSingleSelection) selection = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));
  for (gsize i = 0; i < G_N_ELEMENTS (filters); i++)
    gtk_string_list_append (titles, _ (filters[i].title));
  gtk_drop_down_set_model (self->filter_drop_down, G_LIST_MODEL (titles));

  self->rows = gtk_string_list_new (NULL);
  selection = g_object_new (GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect", TRUE,
                            "model", self->rows, NULL);
  g_signal_connect (factory, "setup", G_CALLBACK (set_up_row), NULL);
  g_signal_connect (factory, "bind", G_CALLBACK (bind_row), NULL);
  gtk_list_view_set_factory (self->list, factory);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));
}

GtkWidget *
somno_event_list_new (SomnoDocument *document)
{
  return g_object_new (SOMNO_TYPE_EVENT_LIST, "document", document, NULL);
}
