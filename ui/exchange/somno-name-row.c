#include "ui/exchange/somno-name-row.h"

typedef struct
{
  GArray *meanings; /* of the choices after the first */
  SomnoAnsweredFunc answered;
  gpointer owner;
} Question;

static void
free_question (gpointer data, GClosure *closure)
{
  g_array_unref (((Question *) data)->meanings);
  g_free (data);
}

static void
on_selected (AdwComboRow *row, GParamSpec *property, const Question *question)
{
  guint selected = adw_combo_row_get_selected (row);

  if (selected <= question->meanings->len)
    question->answered (question->owner, adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row)),
                        selected > 0 ? somno_meaning_to_string (
                            &g_array_index (question->meanings, SomnoMeaning, selected - 1))
                                     : NULL);
}

GtkWidget *
somno_name_row_new (const char *name, const SomnoMeaning *meaning, const char *no_answer,
                    SomnoAnsweredFunc answered, gpointer owner)
{
  const Question question = { somno_meanings_list (), answered, owner };
  g_autoptr (GtkStringList) titles = gtk_string_list_new ((const char *[]){ no_answer, NULL });
  AdwComboRow *row = g_object_new (ADW_TYPE_COMBO_ROW, "use-markup", FALSE, "title-lines", 2, NULL);
  guint selected = 0;

  for (guint i = 0; i < question.meanings->len; i++)
    {
      const SomnoMeaning *choice = &g_array_index (question.meanings, SomnoMeaning, i);

      gtk_string_list_take (titles, somno_meaning_get_title (choice));
      if (choice->kind == meaning->kind
          && g_str_equal (somno_meaning_to_string (choice), somno_meaning_to_string (meaning)))
        selected = i + 1;
    }

  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (row), name);
  adw_combo_row_set_model (row, G_LIST_MODEL (titles));
  adw_combo_row_set_selected (row, selected);
  g_signal_connect_data (row, "notify::selected", G_CALLBACK (on_selected),
                         g_memdup2 (&question, sizeof question), free_question, 0);
  return GTK_WIDGET (row);
}
