#include "ui/practice/somno-practice-home.h"

#include <glib/gi18n.h>

#include "core/base/somno-property.h"
#include "core/base/somno-task.h"
#include "core/indices/somno-number.h"
#include "core/library/somno-library-async.h"
#include "core/library/somno-practice-night.h"
#include "core/library/somno-study.h"
#include "core/practice/somno-exam.h"
#include "core/practice/somno-first-course.h"
#include "core/practice/somno-weak-spots.h"
#include "core/study/somno-practice-records.h"
#include "ui/common/somno-choice.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-figures.h"
#include "ui/common/somno-user-settings.h"
#include "ui/practice/somno-history-view.h"

#define CARD_WIDTH_CHARS 20

struct _SomnoPracticeHome
{
  AdwBin parent_instance;

  SomnoLibrary *library;
  GArray *study_ids; /* gint64, in the order of the drop-down */
  gint64 wanted_id;  /* to be chosen once the nights are listed */
  gboolean wants_focus;
  GCancellable *listing;
  GCancellable *loading;

  GtkEditable *trainee;
  GtkDropDown *night;
  GtkWidget *paused;
  GtkLabel *paused_note;
  GtkWidget *resume_button;
  GtkBox *assigned;
  GtkGrid *cards;
  GtkWidget *buttons[SOMNO_N_PRACTICE_MODES];
  GtkLabel *notes[SOMNO_N_PRACTICE_MODES];
  SomnoHistoryView *history;
};

G_DEFINE_FINAL_TYPE (SomnoPracticeHome, somno_practice_home, ADW_TYPE_BIN)

char *
somno_practice_home_get_trainee (SomnoPracticeHome *self)
{
  return g_strstrip (g_strdup (gtk_editable_get_text (self->trainee)));
}

gint64
somno_practice_home_get_study (SomnoPracticeHome *self)
{
  guint index = gtk_drop_down_get_selected (self->night);

  if (self->listing != NULL)
    return self->wanted_id;

  return index < self->study_ids->len ? g_array_index (self->study_ids, gint64, index) : 0;
}

static void
show_weak_spots (SomnoPracticeHome *self, GtkLabel *note, const GPtrArray *history,
                 SomnoPracticeMode drill)
{
  g_autoptr (GArray) spots = somno_weak_spots_find (history, drill);
  g_autoptr (GArray) due = somno_misses_find_due (
      history, drill, somno_practice_home_get_study (self), g_get_real_time () / G_USEC_PER_SEC);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < spots->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? "\n" : "",
                            g_array_index (spots, SomnoWeakSpot, i).title);
  if (due->len > 0)
    {
      g_string_append (text, text->len > 0 ? "\n" : "");
      g_string_append_printf (text, ngettext ("%u miss is due", "%u misses are due", due->len),
                              due->len);
    }

  gtk_label_set_text (note, text->str);
}

static void
show_paused (SomnoPracticeHome *self, const SomnoPractice *exam)
{
  g_autofree char *night = somno_practice_night_get_title (exam->study_id, exam->synthetic);
  g_autofree char *note =
      g_strdup_printf (_ ("Your exam on %s is paused, with %u of %u epochs staged."), night,
                       somno_practice_count_answered (exam), exam->questions->len);

  gtk_label_set_text (self->paused_note, note);
}

static void
add_assignment (SomnoPracticeHome *self, const SomnoAssignment *assignment, gboolean can_begin)
{
  g_autofree char *night =
      somno_practice_night_get_title (assignment->study_id, assignment->synthetic);
  g_autofree char *text = g_strdup_printf (
      somno_assignment_is_overdue (assignment, g_get_real_time () / G_USEC_PER_SEC)
          ? _ ("Your assigned exam on %s was due on %s. You have one attempt.")
          : _ ("An exam on %s is assigned to you, due on %s. You have one attempt."),
      night, assignment->due_date);
  GtkBox *row = g_object_new (GTK_TYPE_BOX, "spacing", 8, "css-classes",
                              (const char *[]){ "card", "paused-exam", NULL }, NULL);
  GtkWidget *label = somno_paragraph_new (text, "heading");
  GtkWidget *button = gtk_button_new_with_mnemonic (_ ("Ta_ke the Exam"));

  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "x", assignment->id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "practice.take");
  gtk_widget_add_css_class (button, "suggested-action");
  gtk_widget_set_visible (button, can_begin);
  gtk_widget_set_hexpand (label, TRUE);
  gtk_box_append (row, label);
  gtk_box_append (row, button);
  gtk_box_append (self->assigned, GTK_WIDGET (row));
}

static void
show_records (SomnoPracticeHome *self, const SomnoPracticeRecords *records)
{
  g_autofree char *mark = g_strdup_printf (_ ("Pass mark %.0f%%"), records->pass_mark_pct);
  const GPtrArray *history = records->histories->pdata[0];
  const SomnoPractice *paused = somno_exam_find_paused (history);
  g_autofree char *step = somno_course_step_describe (somno_course_get_step (history));
  gboolean has_name = *records->trainees[0] != '\0';
  gint64 study_id = somno_practice_home_get_study (self);

  if (paused != NULL)
    show_paused (self, paused);
  gtk_widget_set_visible (self->paused, paused != NULL);

  somno_box_clear (self->assigned);
  for (guint i = records->assignments->len; i-- > 0;)
    if (somno_assignment_find_attempt (&g_array_index (records->assignments, SomnoAssignment, i),
                                       history)
        == NULL)
      add_assignment (self, &g_array_index (records->assignments, SomnoAssignment, i),
                      has_name && paused == NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->assigned),
                          gtk_widget_get_first_child (GTK_WIDGET (self->assigned)) != NULL);

  for (SomnoPracticeMode mode = 0; mode < SOMNO_N_PRACTICE_MODES; mode++)
    {
      gtk_widget_set_sensitive (self->buttons[mode],
                                has_name
                                    && somno_exam_allows_beginning (history, mode, study_id, NULL));
      if (mode == SOMNO_PRACTICE_STAGE_DRILL || somno_practice_mode_has_pages (mode))
        show_weak_spots (self, self->notes[mode], history, mode);
    }

  gtk_label_set_text (self->notes[SOMNO_PRACTICE_COURSE],
                      history->len == 0 ? _ ("Start here") : step);
  gtk_label_set_text (self->notes[SOMNO_PRACTICE_EXAM], mark);
  g_object_set (self->history, "history", history, NULL);
}

static void
on_records_loaded (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoPracticeHome *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SomnoPracticeRecords) records = somno_practice_records_load_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  if (records != NULL)
    show_records (self, records);
  else
    somno_show_toast (user_data, error->message);

  /* Which button comes first depends on the records. */
  if (self->wants_focus && gtk_widget_get_mapped (user_data))
    gtk_widget_grab_focus (user_data);
  self->wants_focus = FALSE;
}

static void
load_records (SomnoPracticeHome *self)
{
  g_autofree char *trainee = somno_practice_home_get_trainee (self);

  somno_practice_records_load_async (
      self->library, trainee, somno_cancellable_renew (&self->loading), on_records_loaded, self);
}

static void
on_chosen (SomnoPracticeHome *self)
{
  self->wants_focus = FALSE;
  load_records (self);
}

static void
show_nights (SomnoPracticeHome *self, const GPtrArray *studies)
{
  g_autoptr (GPtrArray) titles = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  gboolean has_synthetic = FALSE;
  guint selected = 0;

  g_array_set_size (self->study_ids, 0);
  for (guint i = 0; i < studies->len; i++)
    {
      const SomnoStudy *study = studies->pdata[i];
      g_autofree char *name = NULL;
      g_autofree char *length = NULL;

      if (study->reference_id == 0)
        continue;

      name = somno_practice_night_get_title (study->id, study->synthetic);
      length = somno_number_format (SOMNO_NUMBER_HOURS, somno_time_to_s (study->duration) / 60);
      g_ptr_array_add (titles, g_strjoin (" · ", name, length, NULL));
      g_array_append_val (self->study_ids, study->id);
      has_synthetic |= study->synthetic;
      if (study->id == self->wanted_id)
        selected = self->study_ids->len - 1;
    }

  if (!has_synthetic)
    g_ptr_array_add (titles, g_strdup (_ ("Demo night (synthetic)")));

  g_signal_handlers_block_by_func (self->night, on_chosen, self);
  somno_choice_fill (self->night, (const char *const *) titles->pdata, selected);
  g_signal_handlers_unblock_by_func (self->night, on_chosen, self);
}

static void
on_nights_listed (GObject *source, GAsyncResult *result, gpointer user_data)
{
  SomnoPracticeHome *self = user_data;
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) studies = somno_library_list_studies_finish (result, &error);

  if (somno_task_was_cancelled (result))
    return;

  g_clear_object (&self->listing);
  if (studies != NULL)
    show_nights (self, studies);
  else
    somno_show_toast (user_data, error->message);
}

void
somno_practice_home_refresh (SomnoPracticeHome *self, gint64 study_id)
{
  self->wanted_id = study_id;
  self->wants_focus = TRUE;
  somno_library_list_studies_async (self->library, somno_cancellable_renew (&self->listing),
                                    on_nights_listed, self);
  load_records (self);
}

static gboolean
somno_practice_home_grab_focus (GtkWidget *widget)
{
  SomnoPracticeHome *self = SOMNO_PRACTICE_HOME (widget);

  if (gtk_widget_get_visible (self->paused))
    return gtk_widget_grab_focus (self->resume_button);

  return gtk_widget_grab_focus (self->buttons[SOMNO_PRACTICE_COURSE])
         || gtk_widget_grab_focus (GTK_WIDGET (self->trainee));
}

static void
somno_practice_home_dispose (GObject *object)
{
  somno_cancellable_clear (&SOMNO_PRACTICE_HOME (object)->listing);
  somno_cancellable_clear (&SOMNO_PRACTICE_HOME (object)->loading);

  G_OBJECT_CLASS (somno_practice_home_parent_class)->dispose (object);
}

static void
somno_practice_home_finalize (GObject *object)
{
  SomnoPracticeHome *self = SOMNO_PRACTICE_HOME (object);

  g_array_unref (self->study_ids);
  g_object_unref (self->library);

  G_OBJECT_CLASS (somno_practice_home_parent_class)->finalize (object);
}

static void
somno_practice_home_class_init (SomnoPracticeHomeClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->dispose = somno_practice_home_dispose;
  object_class->finalize = somno_practice_home_finalize;
  widget_class->grab_focus = somno_practice_home_grab_focus;
  SOMNO_FIELD_PROPERTY (klass, SomnoPracticeHome, library, SOMNO_TYPE_LIBRARY,
                        G_PARAM_CONSTRUCT_ONLY);

  g_type_ensure (SOMNO_TYPE_HISTORY_VIEW);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/practice/somno-practice-home.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, trainee);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, night);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, paused);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, paused_note);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, resume_button);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, history);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, assigned);
  gtk_widget_class_bind_template_child (widget_class, SomnoPracticeHome, cards);
}

static GtkLabel *
add_card_text (GtkBox *box, const char *text, const char *css_class)
{
  GtkWidget *label = somno_paragraph_new (text, css_class);

  gtk_label_set_max_width_chars (GTK_LABEL (label), CARD_WIDTH_CHARS);
  gtk_box_append (box, label);
  return GTK_LABEL (label);
}

static void
add_cards (SomnoPracticeHome *self)
{
  static const struct
  {
    SomnoPracticeMode mode;
    int row, column, width; /* in twelfths */
    const char *title;
    const char *text;
  } cards[SOMNO_N_PRACTICE_MODES] = {
    { SOMNO_PRACTICE_COURSE, 0, 0, 4, N_ ("_First Course"),
      N_ ("Five steps, from the clearest epochs to those on which experts differ.") },
    { SOMNO_PRACTICE_LESSON, 0, 4, 4, N_ ("_Learn"),
      N_ ("Stage an epoch and see at once the answer, its rule and the evidence.") },
    { SOMNO_PRACTICE_EXAM, 0, 8, 4, N_ ("E_xam"),
      N_ ("200 epochs in a row with their events, blind. You can pause.") },
    { SOMNO_PRACTICE_STAGE_DRILL, 1, 0, 3, N_ ("Drill _Stages"),
      N_ ("Twenty epochs from your weak spots. What you miss comes back.") },
    { SOMNO_PRACTICE_AROUSAL_DRILL, 1, 3, 3, N_ ("Drill Aro_usals"),
      N_ ("Eight epochs in which to find the arousal, if there is one.") },
    { SOMNO_PRACTICE_EVENT_DRILL, 1, 6, 3, N_ ("Drill _Breathing"),
      N_ ("Eight pages on which to mark and type apneas and hypopneas.") },
    { SOMNO_PRACTICE_LEG_DRILL, 1, 9, 3, N_ ("Drill Le_gs"),
      N_ ("Eight pages on which to mark the leg movements that count.") },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cards); i++)
    {
      SomnoPracticeMode mode = cards[i].mode;
      GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_VERTICAL, 6));
      GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "child", box, "css-classes",
                                        (const char *[]){ "card", "practice-card", NULL }, NULL);
      GtkLabel *title = add_card_text (box, "", "title-3");

      gtk_label_set_text_with_mnemonic (title, _ (cards[i].title));
      gtk_label_set_mnemonic_widget (title, button);
      add_card_text (box, _ (cards[i].text), "body");
      self->notes[mode] = add_card_text (box, "", "caption-heading");
      gtk_widget_add_css_class (GTK_WIDGET (self->notes[mode]), "accent");
      gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "i", mode);
      gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "practice.begin");
      gtk_grid_attach (self->cards, button, cards[i].column, cards[i].row, cards[i].width, 1);
      self->buttons[mode] = button;
    }
}

static void
somno_practice_home_init (SomnoPracticeHome *self)
{
  g_autoptr (GSettings) settings = somno_user_settings_new ();
  g_autofree char *user = somno_user_settings_get_name (settings);

  self->study_ids = g_array_new (FALSE, FALSE, sizeof (gint64));
  gtk_widget_init_template (GTK_WIDGET (self));
  add_cards (self);
  gtk_widget_set_visible (self->paused, FALSE);
  gtk_editable_set_text (self->trainee, user);
  g_signal_connect_object (self->trainee, "changed", G_CALLBACK (on_chosen), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->trainee, "activate", G_CALLBACK (gtk_widget_grab_focus), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->night, "notify::selected", G_CALLBACK (on_chosen), self,
                           G_CONNECT_SWAPPED);
}

SomnoPracticeHome *
somno_practice_home_new (SomnoLibrary *library)
{
  return g_object_new (SOMNO_TYPE_PRACTICE_HOME, "library", library, NULL);
}
