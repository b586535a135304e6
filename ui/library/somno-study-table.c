#include "ui/library/somno-study-table.h"

#include <glib/gi18n.h>

#include "core/indices/somno-figure.h"
#include "core/library/somno-search.h"

/* With more changes than this, replacing every row is quicker. */
#define MOST_SINGLE_CHANGES 40

/* GTK makes widgets for 200 rows at once, which takes far longer than a search. So the view gets
 * one screen of rows first, and the rest when it scrolls or the user pauses. */
#define FIRST_ROWS 40
#define PAUSE_MS 1000

typedef enum
{
  COLUMN_PATIENT,
  COLUMN_CODE,
  COLUMN_DATE,
  COLUMN_STATUS,
  COLUMN_REVIEWER,
  COLUMN_AHI,
  COLUMN_SEVERITY,
  COLUMN_EFFICIENCY,
  COLUMN_QUALITY,
  N_COLUMNS
} Column;

static const struct
{
  const char *title;
  int width;          /* 0 takes a share of what is left */
  const char *figure; /* the key of the one that it shows or sorts by */
} columns[N_COLUMNS] = {
  { N_ ("Patient") },
  { N_ ("Patient ID"), 130 },
  { N_ ("Date"), 110 },
  { N_ ("Status"), 150 },
  { N_ ("Reviewer"), 150 },
  { NULL, 100, "ahi" },
  { N_ ("Severity"), 100, "ahi" },
  { NULL, 95, "sleep_efficiency_pct" },
  { NULL, 85, "quality_index" },
};

struct _SomnoStudyTable
{
  AdwBin parent_instance;

  GtkColumnView *view;
  GListStore *items;
  GtkFilter *filter;
  GListModel *shown;
  GtkSliceListModel *slice;
  GtkSingleSelection *selection;
  guint pause_timer;

  GStrv words;
  SomnoWorkState status;
  SomnoSeverity severity;
};

G_DEFINE_FINAL_TYPE (SomnoStudyTable, somno_study_table, ADW_TYPE_BIN)

static guint changed_signal;

static const char *
get_column_title (Column column)
{
  if (columns[column].title != NULL)
    return _ (columns[column].title);
  return somno_figure_from_value (SOMNO_FIGURES_LIBRARY, columns[column].figure, NAN).title;
}

static char *
format_figure (const SomnoStudy *study, const char *key)
{
  SomnoFigure figure =
      somno_figure_from_value (SOMNO_FIGURES_LIBRARY, key, somno_study_get_figure (study, key));

  return somno_figure_to_text (&figure);
}

static char *
format_cell (const SomnoStudyItem *item, Column column)
{
  const SomnoStudy *study = item->study;

  switch (column)
    {
    case COLUMN_PATIENT:
      return g_strdup (item->title);
    case COLUMN_CODE:
      return g_strdup (study->patient.code);
    case COLUMN_DATE:
      return g_strdup (study->date);
    case COLUMN_STATUS:
      return g_strdup (somno_work_state_get_title (study->work_state));
    case COLUMN_REVIEWER:
      return g_strdup (study->reviewer);
    case COLUMN_SEVERITY:
      return g_strdup (item->severity == SOMNO_SEVERITY_NOT_APPLICABLE
                           ? ""
                           : somno_severity_get_title (item->severity));
    default:
      return format_figure (study, columns[column].figure);
    }
}

/* An inscription, unlike a label, need not lay out its text to be measured. */
static void
set_up_cell (GtkListItemFactory *factory, GtkListItem *cell, gpointer data)
{
  Column column = GPOINTER_TO_INT (data);
  GtkWidget *text = gtk_inscription_new (NULL);

  gtk_inscription_set_text_overflow (GTK_INSCRIPTION (text),
                                     GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END);
  if (column == COLUMN_STATUS)
    gtk_inscription_set_xalign (GTK_INSCRIPTION (text), 0.5f);
  if (column == COLUMN_PATIENT)
    gtk_widget_add_css_class (text, "heading");
  gtk_list_item_set_child (cell, text);
}

static void
bind_cell (GtkListItemFactory *factory, GtkListItem *cell, gpointer data)
{
  Column column = GPOINTER_TO_INT (data);
  const SomnoStudyItem *item = gtk_list_item_get_item (cell);
  GtkWidget *inscription = gtk_list_item_get_child (cell);
  g_autofree char *text = format_cell (item, column);

  gtk_inscription_set_text (GTK_INSCRIPTION (inscription), text);
  if (column == COLUMN_STATUS)
    gtk_widget_set_css_classes (
        inscription,
        (const char *[]){ "study-status", somno_work_state_to_string (item->study->work_state),
                          NULL });
}

/* What does not apply sorts below every number. */
static int
compare_numbers (double a, double b)
{
  a = isnan (a) ? -INFINITY : a;
  b = isnan (b) ? -INFINITY : b;
  return (a > b) - (a < b);
}

static int
compare_items (gconstpointer first, gconstpointer second, gpointer data)
{
  const SomnoStudyItem *a = first;
  const SomnoStudyItem *b = second;
  Column column = GPOINTER_TO_INT (data);

  switch (column)
    {
    case COLUMN_PATIENT:
      return strcmp (a->title_key, b->title_key);
    case COLUMN_CODE:
      return strcmp (a->code_key, b->code_key);
    case COLUMN_DATE:
      return strcmp (a->study->date, b->study->date);
    case COLUMN_STATUS:
      return compare_numbers (a->study->work_state, b->study->work_state);
    case COLUMN_REVIEWER:
      return strcmp (a->reviewer_key, b->reviewer_key);
    default:
      return compare_numbers (somno_study_get_figure (a->study, columns[column].figure),
                              somno_study_get_figure (b->study, columns[column].figure));
    }
}

static void
add_column (SomnoStudyTable *self, Column index)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkCustomSorter) sorter =
      gtk_custom_sorter_new (compare_items, GINT_TO_POINTER (index), NULL);
  g_autoptr (GtkColumnViewColumn) column =
      gtk_column_view_column_new (get_column_title (index), factory);

  g_signal_connect (factory, "setup", G_CALLBACK (set_up_cell), GINT_TO_POINTER (index));
  g_signal_connect (factory, "bind", G_CALLBACK (bind_cell), GINT_TO_POINTER (index));
  gtk_column_view_column_set_sorter (column, GTK_SORTER (sorter));
  gtk_column_view_column_set_resizable (column, TRUE);
  gtk_column_view_column_set_expand (column, columns[index].width == 0);
  gtk_column_view_column_set_fixed_width (column, columns[index].width ?: 180);
  gtk_column_view_append_column (self->view, column);
}

GMenuModel *
somno_study_table_new_sort_menu (void)
{
  GMenu *menu = g_menu_new ();

  for (guint column = 0; column < N_COLUMNS; column++)
    {
      g_autoptr (GMenuItem) item = g_menu_item_new (get_column_title (column), NULL);

      g_menu_item_set_action_and_target (item, "library.sort", "u", column);
      g_menu_append_item (menu, item);
    }

  return G_MENU_MODEL (menu);
}

void
somno_study_table_sort (SomnoStudyTable *self, guint column)
{
  g_autoptr (GtkColumnViewColumn) chosen =
      g_list_model_get_item (gtk_column_view_get_columns (self->view), column);
  gboolean highest_first = column == COLUMN_DATE || columns[column].figure != NULL;

  gtk_column_view_sort_by_column (self->view, chosen,
                                  highest_first ? GTK_SORT_DESCENDING : GTK_SORT_ASCENDING);
}

static gboolean
passes_filter (gpointer object, gpointer user_data)
{
  const SomnoStudyTable *self = user_data;
  const SomnoStudyItem *item = object;

  return (self->status == SOMNO_ANY_STATUS || item->study->work_state == self->status)
         && (self->severity == SOMNO_SEVERITY_NOT_APPLICABLE || item->severity == self->severity)
         && somno_search_matches (self->words, item->search_text);
}

static void
offer_all_rows (SomnoStudyTable *self)
{
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  gtk_slice_list_model_set_size (self->slice, G_MAXINT);
}

static void
on_paused (gpointer data)
{
  SomnoStudyTable *self = data;

  self->pause_timer = 0;
  offer_all_rows (self);
}

static void
on_scrolled (SomnoStudyTable *self, GtkAdjustment *adjustment)
{
  if (gtk_adjustment_get_value (adjustment) > 0)
    offer_all_rows (self);
}

/* A view follows its first row wherever a change takes it. Taking the model away meanwhile makes it
 * start at the top instead. */
static void
begin_reordering (SomnoStudyTable *self)
{
  gtk_column_view_set_model (self->view, NULL);
  gtk_slice_list_model_set_size (self->slice, FIRST_ROWS);
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  self->pause_timer = g_timeout_add_once (PAUSE_MS, on_paused, self);
}

static void
end_reordering (SomnoStudyTable *self)
{
  gtk_single_selection_set_selected (self->selection, 0);
  gtk_column_view_set_model (self->view, GTK_SELECTION_MODEL (self->selection));
}

void
somno_study_table_set_filter (SomnoStudyTable *self, const char *typed, SomnoWorkState status,
                              SomnoSeverity severity)
{
  g_auto (GStrv) words = somno_search_split (typed);

  if (g_strv_equal ((const char *const *) words, (const char *const *) self->words)
      && status == self->status && severity == self->severity)
    return;

  g_strfreev (self->words);
  self->words = g_steal_pointer (&words);
  self->status = status;
  self->severity = severity;
  begin_reordering (self);
  gtk_filter_changed (self->filter, GTK_FILTER_CHANGE_DIFFERENT);
  end_reordering (self);
}

static gboolean
looks_the_same (const SomnoStudy *a, const SomnoStudy *b)
{
  return a->revision == b->revision && a->work_state == b->work_state
         && a->clinical_id == b->clinical_id && g_str_equal (a->path, b->path)
         && g_str_equal (a->fingerprint, b->fingerprint);
}

/* Walks both lists together. Returns %FALSE when it gives up. */
static gboolean
apply_few_changes (GListStore *store, GPtrArray *items)
{
  guint n_changes = 0;

  for (guint i = 0; n_changes < MOST_SINGLE_CHANGES;)
    {
      g_autoptr (SomnoStudyItem) old = g_list_model_get_item (G_LIST_MODEL (store), i);
      SomnoStudyItem *new = i < items->len ? items->pdata[i] : NULL;
      gint64 old_id = old != NULL ? old->study->id : 0;
      gint64 new_id = new != NULL ? new->study->id : 0;

      if (old == NULL && new == NULL)
        return TRUE;

      if (old == NULL || new == NULL || old_id != new_id
          || !looks_the_same (old->study, new->study))
        {
          g_list_store_splice (store, i, old_id >= new_id, (gpointer *) &new, new_id >= old_id);
          n_changes++;
        }
      i += new_id >= old_id;
    }

  return FALSE;
}

static void
select_study (SomnoStudyTable *self, gint64 id)
{
  GListModel *shown = G_LIST_MODEL (self->selection);

  for (guint i = 0; i < g_list_model_get_n_items (shown); i++)
    {
      g_autoptr (SomnoStudyItem) item = g_list_model_get_item (shown, i);

      if (item->study->id == id)
        {
          gtk_single_selection_set_selected (self->selection, i);
          return;
        }
    }
}

/* GTK 4.8 offers this only as an action of the list inside the view. */
static void
scroll_to_top (SomnoStudyTable *self)
{
  gtk_widget_activate_action (gtk_widget_get_last_child (GTK_WIDGET (self->view)),
                              "list.scroll-to-item", "u", 0);
}

void
somno_study_table_set_items (SomnoStudyTable *self, GPtrArray *items)
{
  const SomnoStudyItem *selected = somno_study_table_get_selected (self);
  gint64 selected_id = selected != NULL ? selected->study->id : 0;
  guint n_before = g_list_model_get_n_items (G_LIST_MODEL (self->items));
  gboolean was_at_top =
      gtk_adjustment_get_value (gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->view))) == 0;

  if (n_before == 0 || !apply_few_changes (self->items, items))
    {
      begin_reordering (self);
      g_list_store_splice (self->items, 0, g_list_model_get_n_items (G_LIST_MODEL (self->items)),
                           items->pdata, items->len);
      end_reordering (self);
    }
  else if (was_at_top)
    scroll_to_top (self);
  select_study (self, selected_id);
}

GListModel *
somno_study_table_get_all (SomnoStudyTable *self)
{
  return G_LIST_MODEL (self->items);
}

GListModel *
somno_study_table_get_shown (SomnoStudyTable *self)
{
  return self->shown;
}

SomnoStudyItem *
somno_study_table_get_selected (SomnoStudyTable *self)
{
  return gtk_single_selection_get_selected_item (self->selection);
}

static void
emit_changed (SomnoStudyTable *self)
{
  g_signal_emit (self, changed_signal, 0);
}

static void
on_activated (SomnoStudyTable *self, guint position)
{
  gtk_single_selection_set_selected (self->selection, position);
  gtk_widget_activate_action (GTK_WIDGET (self), "library.open", NULL);
}

static void
somno_study_table_dispose (GObject *object)
{
  SomnoStudyTable *self = SOMNO_STUDY_TABLE (object);

  if (self->view != NULL)
    g_signal_handlers_disconnect_by_data (gtk_column_view_get_sorter (self->view), self);
  self->view = NULL;
  g_clear_handle_id (&self->pause_timer, g_source_remove);

  G_OBJECT_CLASS (somno_study_table_parent_class)->dispose (object);
}

static void
somno_study_table_finalize (GObject *object)
{
  g_object_unref (SOMNO_STUDY_TABLE (object)->selection);
  g_strfreev (SOMNO_STUDY_TABLE (object)->words);

  G_OBJECT_CLASS (somno_study_table_parent_class)->finalize (object);
}

static void
somno_study_table_class_init (SomnoStudyTableClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = somno_study_table_dispose;
  G_OBJECT_CLASS (klass)->finalize = somno_study_table_finalize;
  changed_signal = g_signal_new ("changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
}

/* The selection owns the chain of models. Sorting comes first, so that typing never sorts. */
static void
somno_study_table_init (SomnoStudyTable *self)
{
  GtkWidget *scroller = gtk_scrolled_window_new ();
  GtkSorter *sorter;
  GtkSortListModel *sorted;

  self->words = somno_search_split ("");
  self->status = SOMNO_ANY_STATUS;
  self->severity = SOMNO_SEVERITY_NOT_APPLICABLE;
  self->view = GTK_COLUMN_VIEW (gtk_column_view_new (NULL));
  self->items = g_list_store_new (SOMNO_TYPE_STUDY_ITEM);
  self->filter = GTK_FILTER (gtk_custom_filter_new (passes_filter, self, NULL));
  sorter = gtk_column_view_get_sorter (self->view);
  g_signal_connect_object (sorter, "changed", G_CALLBACK (begin_reordering), self,
                           G_CONNECT_SWAPPED);
  sorted = gtk_sort_list_model_new (G_LIST_MODEL (self->items), g_object_ref (sorter));
  g_signal_connect_object (sorter, "changed", G_CALLBACK (end_reordering), self, G_CONNECT_SWAPPED);
  self->shown = G_LIST_MODEL (gtk_filter_list_model_new (G_LIST_MODEL (sorted), self->filter));
  self->slice = gtk_slice_list_model_new (self->shown, 0, FIRST_ROWS);
  self->selection = gtk_single_selection_new (G_LIST_MODEL (self->slice));

  for (Column column = 0; column < N_COLUMNS; column++)
    add_column (self, column);

  gtk_column_view_set_show_row_separators (self->view, TRUE);
  gtk_widget_add_css_class (GTK_WIDGET (self->view), "studies");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->view), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Studies"), -1);
  gtk_scrolled_window_set_child (GTK_SCROLLED_WINDOW (scroller), GTK_WIDGET (self->view));
  adw_bin_set_child (ADW_BIN (self), scroller);

  g_signal_connect_swapped (self->view, "activate", G_CALLBACK (on_activated), self);
  g_signal_connect_object (gtk_scrolled_window_get_vadjustment (GTK_SCROLLED_WINDOW (scroller)),
                           "value-changed", G_CALLBACK (on_scrolled), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (self->shown, "items-changed", G_CALLBACK (emit_changed), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_signal_connect_object (self->selection, "notify::selected-item", G_CALLBACK (emit_changed),
                           self, G_CONNECT_SWAPPED);
}
