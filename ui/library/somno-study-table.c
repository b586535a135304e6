#include "ui/library/somno-study-table.h"

#include <glib/gi18n.h>

#include "core/indices/somno-figure.h"

typedef enum
{
  COLUMN_PATIENT,
  COLUMN_CODE,
  COLUMN_DATE,
  COLUMN_STATUS,
  COLUMN_WAITING,
  COLUMN_ASSIGNEE,
  COLUMN_VISITORS,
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
  int width;             /* 0 takes a share of what is left */
  SomnoStudyOrder order; /* 0 for one that cannot be sorted */
  const char *figure;    /* the key of the one that it shows or sorts by */
} columns[N_COLUMNS] = {
  { N_ ("Patient"), 0, SOMNO_ORDER_PATIENT },
  { N_ ("Patient ID"), 110, SOMNO_ORDER_CODE },
  { N_ ("Date"), 104, SOMNO_ORDER_DATE },
  { N_ ("Status"), 150, SOMNO_ORDER_STATE },
  { N_ ("Waiting"), 82, SOMNO_ORDER_WAITING },
  { N_ ("Assigned to"), 124, SOMNO_ORDER_ASSIGNEE },
  { N_ ("Open now"), 102 },
  { N_ ("Reviewer"), 120, SOMNO_ORDER_REVIEWER },
  { NULL, 92, SOMNO_ORDER_AHI, "ahi" },
  { N_ ("Severity"), 104, SOMNO_ORDER_AHI, "ahi" },
  { NULL, 90, SOMNO_ORDER_EFFICIENCY, "sleep_efficiency_pct" },
  { NULL, 74, SOMNO_ORDER_QUALITY, "quality_index" },
};

struct _SomnoStudyTable
{
  AdwBin parent_instance;

  GtkColumnView *view;
  GListStore *items;
  GtkSingleSelection *selection;
  Column asked_column; /* the one that the view's sorter last asked */
};

G_DEFINE_FINAL_TYPE (SomnoStudyTable, somno_study_table, ADW_TYPE_BIN)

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
    case COLUMN_WAITING:
      return g_strdup (item->waiting);
    case COLUMN_ASSIGNEE:
      return g_strdup (study->assignee);
    case COLUMN_VISITORS:
      return g_strdup (study->visitors);
    case COLUMN_REVIEWER:
      return g_strdup (study->reviewer);
    case COLUMN_SEVERITY:
      if (*study->inadequacy != '\0')
        return g_strdup (_ ("Inadequate"));
      return g_strdup (item->severity == SOMNO_SEVERITY_NOT_APPLICABLE
                           ? ""
                           : somno_severity_get_title (item->severity));
    default:
      return format_figure (study, columns[column].figure);
    }
}

/* Under the name is room for the sentence that an inadequate study leads with. */
static GtkWidget *
make_patient_cell (GtkWidget *name)
{
  GtkWidget *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "valign",
                                 GTK_ALIGN_CENTER, NULL);
  GtkWidget *reason = g_object_new (GTK_TYPE_LABEL, "wrap", TRUE, "xalign", 0.0f, "lines", 3,
                                    "ellipsize", PANGO_ELLIPSIZE_END, NULL);

  gtk_widget_add_css_class (name, "heading");
  gtk_widget_set_css_classes (reason, (const char *[]){ "caption", "warning", NULL });
  gtk_box_append (GTK_BOX (box), name);
  gtk_box_append (GTK_BOX (box), reason);
  return box;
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
    g_object_set (text, "xalign", 0.5f, "valign", GTK_ALIGN_CENTER, NULL);
  gtk_list_item_set_child (cell, column == COLUMN_PATIENT ? make_patient_cell (text) : text);
}

static void
bind_cell (GtkListItemFactory *factory, GtkListItem *cell, gpointer data)
{
  Column column = GPOINTER_TO_INT (data);
  const SomnoStudyItem *item = gtk_list_item_get_item (cell);
  GtkWidget *inscription = gtk_list_item_get_child (cell);
  g_autofree char *text = format_cell (item, column);

  if (column == COLUMN_PATIENT)
    {
      GtkWidget *reason = gtk_widget_get_last_child (inscription);

      gtk_label_set_text (GTK_LABEL (reason), item->study->inadequacy);
      gtk_widget_set_tooltip_text (reason, item->study->inadequacy);
      gtk_widget_set_visible (reason, *item->study->inadequacy != '\0');
      inscription = gtk_widget_get_first_child (inscription);
    }

  gtk_inscription_set_text (GTK_INSCRIPTION (inscription), text);
  if (column == COLUMN_STATUS)
    gtk_widget_set_css_classes (
        inscription,
        (const char *[]){ "study-status", somno_work_state_to_string (item->study->work_state),
                          NULL });
}

/* The library sorts. GTK 4.8 tells which heading is chosen only by asking that column's sorter, so
 * the "items" here are the table and its view. */
static int
note_column (gconstpointer first, gconstpointer second, gpointer column)
{
  ((SomnoStudyTable *) first)->asked_column = GPOINTER_TO_INT (column);
  return -1;
}

void
somno_study_table_get_order (SomnoStudyTable *self, SomnoStudyQuery *query)
{
  GtkOrdering ordering =
      gtk_sorter_compare (gtk_column_view_get_sorter (self->view), self, self->view);

  query->order =
      ordering == GTK_ORDERING_EQUAL ? SOMNO_ORDER_MINE_FIRST : columns[self->asked_column].order;
  query->is_descending = ordering == GTK_ORDERING_LARGER;
}

static void
add_column (SomnoStudyTable *self, Column index)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkCustomSorter) sorter =
      gtk_custom_sorter_new (note_column, GINT_TO_POINTER (index), NULL);
  g_autoptr (GtkColumnViewColumn) column =
      gtk_column_view_column_new (get_column_title (index), factory);

  g_signal_connect (factory, "setup", G_CALLBACK (set_up_cell), GINT_TO_POINTER (index));
  g_signal_connect (factory, "bind", G_CALLBACK (bind_cell), GINT_TO_POINTER (index));
  if (columns[index].order != 0)
    gtk_column_view_column_set_sorter (column, GTK_SORTER (sorter));
  gtk_column_view_column_set_resizable (column, TRUE);
  gtk_column_view_column_set_expand (column, columns[index].width == 0);
  gtk_column_view_column_set_fixed_width (column, columns[index].width ?: 150);
  gtk_column_view_append_column (self->view, column);
}

GMenuModel *
somno_study_table_new_sort_menu (void)
{
  GMenu *menu = g_menu_new ();

  for (guint column = 0; column <= N_COLUMNS; column++)
    {
      g_autoptr (GMenuItem) item =
          g_menu_item_new (column < N_COLUMNS ? get_column_title (column) : _ ("Mine First"), NULL);

      g_menu_item_set_action_and_target (item, "library.sort", "u", column);
      if (column == N_COLUMNS)
        g_menu_prepend_item (menu, item);
      else if (columns[column].order != 0)
        g_menu_append_item (menu, item);
    }

  return G_MENU_MODEL (menu);
}

void
somno_study_table_sort (SomnoStudyTable *self, guint column)
{
  g_autoptr (GtkColumnViewColumn) chosen =
      g_list_model_get_item (gtk_column_view_get_columns (self->view), column);
  gboolean highest_first = column == COLUMN_DATE || column == COLUMN_WAITING
                           || (chosen != NULL && columns[column].figure != NULL);

  gtk_column_view_sort_by_column (self->view, chosen,
                                  highest_first ? GTK_SORT_DESCENDING : GTK_SORT_ASCENDING);
}

static void
on_scrolled (SomnoStudyTable *self, GtkAdjustment *adjustment)
{
  double page = gtk_adjustment_get_page_size (adjustment);
  double left =
      gtk_adjustment_get_upper (adjustment) - gtk_adjustment_get_value (adjustment) - page;

  if (page > 0 && left < page / 2)
    g_signal_emit_by_name (self, "near-end");
}

static gboolean
looks_the_same (const SomnoStudyItem *first, const SomnoStudyItem *second)
{
  const SomnoStudy *a = first->study;
  const SomnoStudy *b = second->study;

  /* An exam withholds the figures without a change to the study. */
  return a->id == b->id && a->revision == b->revision && !isnan (a->ahi) == !isnan (b->ahi)
         && !isnan (a->tst_min) == !isnan (b->tst_min) && a->work_state == b->work_state
         && a->clinical_id == b->clinical_id && g_str_equal (a->path, b->path)
         && g_str_equal (a->fingerprint, b->fingerprint) && g_str_equal (a->assignee, b->assignee)
         && g_str_equal (a->visitors, b->visitors) && g_str_equal (first->waiting, second->waiting);
}

/* Row by row, so that the view keeps its place. */
static void
update_rows (GListStore *store, GPtrArray *items)
{
  guint n_before = g_list_model_get_n_items (G_LIST_MODEL (store));
  guint n_shared = MIN (n_before, items->len);

  for (guint i = 0; i < n_shared; i++)
    {
      g_autoptr (SomnoStudyItem) old = g_list_model_get_item (G_LIST_MODEL (store), i);

      if (!looks_the_same (old, items->pdata[i]))
        g_list_store_splice (store, i, 1, &items->pdata[i], 1);
    }

  if (n_before != items->len)
    g_list_store_splice (store, n_shared, n_before - n_shared,
                         items->len > n_shared ? &items->pdata[n_shared] : NULL,
                         items->len - n_shared);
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

/* Taking the model away makes the view start at the top. */
void
somno_study_table_set_items (SomnoStudyTable *self, GPtrArray *items, gboolean is_new_list)
{
  const SomnoStudyItem *selected = somno_study_table_get_selected (self);
  gint64 selected_id = selected != NULL ? selected->study->id : 0;

  if (is_new_list)
    gtk_column_view_set_model (self->view, NULL);
  update_rows (self->items, items);
  if (is_new_list)
    gtk_single_selection_set_selected (self->selection, 0);
  else
    select_study (self, selected_id);
  gtk_column_view_set_model (self->view, GTK_SELECTION_MODEL (self->selection));
}

SomnoStudyItem *
somno_study_table_get_selected (SomnoStudyTable *self)
{
  return gtk_single_selection_get_selected_item (self->selection);
}

static void
emit_changed (SomnoStudyTable *self)
{
  g_signal_emit_by_name (self, "changed");
}

static void
emit_sorted (SomnoStudyTable *self)
{
  g_signal_emit_by_name (self, "sorted");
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

  G_OBJECT_CLASS (somno_study_table_parent_class)->dispose (object);
}

static void
somno_study_table_finalize (GObject *object)
{
  g_object_unref (SOMNO_STUDY_TABLE (object)->selection);

  G_OBJECT_CLASS (somno_study_table_parent_class)->finalize (object);
}

static void
somno_study_table_class_init (SomnoStudyTableClass *klass)
{
  static const char *const signals[] = { "changed", "sorted", "near-end" };

  G_OBJECT_CLASS (klass)->dispose = somno_study_table_dispose;
  G_OBJECT_CLASS (klass)->finalize = somno_study_table_finalize;
  for (guint i = 0; i < G_N_ELEMENTS (signals); i++)
    g_signal_new (signals[i], G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                  G_TYPE_NONE, 0);
}

static void
somno_study_table_init (SomnoStudyTable *self)
{
  GtkWidget *scroller = gtk_scrolled_window_new ();
  GtkAdjustment *adjustment = gtk_scrolled_window_get_vadjustment (GTK_SCROLLED_WINDOW (scroller));

  self->view = GTK_COLUMN_VIEW (gtk_column_view_new (NULL));
  self->items = g_list_store_new (SOMNO_TYPE_STUDY_ITEM);
  self->selection = gtk_single_selection_new (G_LIST_MODEL (self->items));
  for (Column column = 0; column < N_COLUMNS; column++)
    add_column (self, column);

  gtk_column_view_set_show_row_separators (self->view, TRUE);
  gtk_widget_add_css_class (GTK_WIDGET (self->view), "studies");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->view), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  _ ("Studies"), -1);
  gtk_scrolled_window_set_child (GTK_SCROLLED_WINDOW (scroller), GTK_WIDGET (self->view));
  adw_bin_set_child (ADW_BIN (self), scroller);

  g_signal_connect_swapped (self->view, "activate", G_CALLBACK (on_activated), self);
  g_signal_connect_object (adjustment, "value-changed", G_CALLBACK (on_scrolled), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (adjustment, "changed", G_CALLBACK (on_scrolled), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_swapped (gtk_column_view_get_sorter (self->view), "changed",
                            G_CALLBACK (emit_sorted), self);
  g_signal_connect_object (self->selection, "notify::selected-item", G_CALLBACK (emit_changed),
                           self, G_CONNECT_SWAPPED);
}
