#include "ui/score/somno-analysis-bar.h"

#include <glib/gi18n.h>

#include "core/measure/somno-spectrogram.h"
#include "core/study/somno-analyser.h"
#include "ui/common/somno-feedback.h"
#include "ui/common/somno-user-settings.h"
#include "ui/common/somno-work.h"

/* At a low priority, this lets the first page be drawn before the cores get busy. */
#define START_DELAY_MS 40

struct _SomnoAnalysisBar
{
  AdwBin parent_instance;

  SomnoDocument *document;
  SomnoAnalysisParts waiting;
  SomnoAnalysisParts under_way;
  GString *notes;
  GCancellable *analysing;
  guint start_timer;
  GtkProgressBar *progress;
};

G_DEFINE_FINAL_TYPE (SomnoAnalysisBar, somno_analysis_bar, ADW_TYPE_BIN)

typedef struct
{
  SomnoLibrary *library;
  SomnoRecording *recording;
  SomnoScoring *existing;
  SomnoAnalysisParts parts;
} Order;

static void
free_order (gpointer data)
{
  Order *order = data;

  g_object_unref (order->library);
  g_object_unref (order->recording);
  somno_scoring_free (order->existing);
  g_free (order);
}

static gpointer
analyse (gpointer data, const SomnoProgress *progress, GError **error)
{
  const Order *order = data;

  return somno_library_analyse (order->library, order->recording, order->parts, order->existing,
                                progress, error);
}

static void
stop (SomnoAnalysisBar *self)
{
  somno_work_cancel (&self->analysing);
  self->waiting = 0;
  gtk_widget_hide (GTK_WIDGET (self));
}

static void
add_notes (SomnoAnalysisBar *self, char **notes)
{
  for (gsize i = 0; notes[i] != NULL; i++)
    if (strstr (self->notes->str, notes[i]) == NULL)
      g_string_append_printf (self->notes, "%s%s", self->notes->len > 0 ? "\n" : "", notes[i]);
}

static gboolean
save_notes (SomnoAnalysisBar *self, GError **error)
{
  const SomnoStudy *study = somno_document_get_study (self->document);

  return g_str_equal (study->analysis_notes, self->notes->str)
         || somno_library_set_study_text (somno_document_get_library (self->document),
                                          somno_user_settings_get_actor (), study->id,
                                          SOMNO_STUDY_TEXT_ANALYSIS_NOTES, self->notes->str, error);
}

/* Stages that come at a second try, from another model, put the first try's notes and events out
 * of date. */
static void
follow_up_stages (SomnoAnalysisBar *self, const SomnoAnalysis *analysis)
{
  gboolean staged = analysis->scoring->proposed_by != NULL;
  g_autofree char *cause = g_strjoinv (" ", analysis->notes);

  if (staged && somno_document_get_scoring (self->document)->proposed_by == NULL
      && self->notes->len > 0)
    {
      g_string_truncate (self->notes, 0);
      self->waiting = SOMNO_ANALYSIS_EVENTS | SOMNO_ANALYSIS_MINUTES;
    }

  g_signal_emit_by_name (self, "staged", staged ? NULL : cause);
}

/* A model that cannot read the study must not take an earlier model's proposals away. */
static gboolean
would_lose_stages (SomnoAnalysisBar *self, const SomnoAnalysis *analysis)
{
  SomnoDerivation eeg;

  return analysis->scoring->proposed_by == NULL
         && somno_document_get_scoring (self->document)->proposed_by != NULL
         && somno_spectrogram_choose_eeg (somno_document_get_recording (self->document), &eeg);
}

static void continue_analysis (SomnoAnalysisBar *self);

static void
on_analysed (gpointer owner, gpointer result, const GError *error)
{
  SomnoAnalysisBar *self = owner;
  g_autoptr (SomnoAnalysis) analysis = result;
  g_autoptr (GError) save_error = NULL;

  if (analysis != NULL && self->under_way == SOMNO_ANALYSIS_STAGES)
    {
      follow_up_stages (self, analysis);
      if (would_lose_stages (self, analysis))
        {
          stop (self);
          return;
        }
    }

  if (analysis != NULL)
    add_notes (self, analysis->notes);

  if (analysis == NULL || !save_notes (self, &save_error))
    somno_show_error (owner, _ ("The Study Was Not Scored"), analysis == NULL ? error : save_error);
  else if (somno_document_merge (self->document, analysis->scoring,
                                 somno_analysis_parts_get_scope (self->under_way)))
    {
      continue_analysis (self);
      return;
    }

  stop (self);
}

static void
on_progressed (gpointer owner, double fraction)
{
  gtk_progress_bar_set_fraction (SOMNO_ANALYSIS_BAR (owner)->progress, fraction);
}

static void
continue_analysis (SomnoAnalysisBar *self)
{
  static const SomnoWork work = { analyse, free_order, (GDestroyNotify) somno_analysis_free,
                                  on_analysed, on_progressed };
  gboolean staging = (self->waiting & SOMNO_ANALYSIS_STAGES) != 0;
  Order *order;

  g_clear_handle_id (&self->start_timer, g_source_remove);
  gtk_widget_set_visible (GTK_WIDGET (self), self->waiting != 0);
  if (self->waiting == 0)
    return;

  self->under_way = staging ? SOMNO_ANALYSIS_STAGES : self->waiting;
  self->waiting &= ~self->under_way;
  gtk_progress_bar_set_fraction (self->progress, 0);
  gtk_progress_bar_set_text (self->progress,
                             staging ? _ ("Proposing stages…") : _ ("Looking for events…"));

  order = g_new (Order, 1);
  *order = (Order){
    .library = g_object_ref (somno_document_get_library (self->document)),
    .recording = g_object_ref (somno_document_get_recording (self->document)),
    .existing = somno_scoring_copy (somno_document_get_scoring (self->document)),
    .parts = self->under_way,
  };
  somno_work_start (&work, self, order, &self->analysing);
}

/* Opening a study must not change what was imported, finished or signed. */
static SomnoAnalysisParts
find_missing_parts (SomnoDocument *document)
{
  const SomnoScoring *scoring = somno_document_get_scoring (document);
  SomnoEventFamily detected =
      SOMNO_FAMILY_BREATHING | SOMNO_FAMILY_OXYGEN | SOMNO_FAMILY_AROUSALS | SOMNO_FAMILY_LEGS;
  SomnoStudyStatus status = somno_document_get_study (document)->status;
  SomnoTime duration = somno_recording_get_duration (somno_document_get_recording (document));
  gboolean has_grown = somno_scoring_epoch_at (scoring, duration) > scoring->epochs->len;
  SomnoAnalysisParts parts = 0;

  if (scoring->author_kind == SOMNO_AUTHOR_IMPORT || status == SOMNO_STUDY_SIGNED)
    return 0;
  if (has_grown)
    return SOMNO_ANALYSIS_ALL;
  if (status == SOMNO_STUDY_SCORED)
    return 0;

  if (scoring->proposed_by == NULL)
    parts |= SOMNO_ANALYSIS_STAGES;
  if (!(scoring->scored_families & detected))
    parts |= SOMNO_ANALYSIS_EVENTS | SOMNO_ANALYSIS_MINUTES;
  return parts;
}

static void
somno_analysis_bar_finalize (GObject *object)
{
  SomnoAnalysisBar *self = SOMNO_ANALYSIS_BAR (object);

  somno_work_cancel (&self->analysing);
  g_clear_handle_id (&self->start_timer, g_source_remove);
  g_string_free (self->notes, TRUE);
  g_object_unref (self->document);

  G_OBJECT_CLASS (somno_analysis_bar_parent_class)->finalize (object);
}

static void
somno_analysis_bar_class_init (SomnoAnalysisBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = somno_analysis_bar_finalize;
  g_signal_new ("staged", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_STRING);
  gtk_widget_class_set_template_from_resource (
      widget_class, "/org/somnoscore/Somnoscore/score/somno-analysis-bar.ui");
  gtk_widget_class_bind_template_child (widget_class, SomnoAnalysisBar, progress);
  gtk_widget_class_bind_template_callback (widget_class, stop);
}

static void
somno_analysis_bar_init (SomnoAnalysisBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

static gboolean
start (gpointer user_data)
{
  SomnoAnalysisBar *self = user_data;

  self->start_timer = 0;
  continue_analysis (self);
  return G_SOURCE_REMOVE;
}

GtkWidget *
somno_analysis_bar_new (SomnoDocument *document)
{
  SomnoAnalysisBar *self = g_object_new (SOMNO_TYPE_ANALYSIS_BAR, NULL);

  self->document = g_object_ref (document);
  self->notes = g_string_new (somno_document_get_study (document)->analysis_notes);
  self->waiting = find_missing_parts (document);
  g_signal_connect_object (document, "channels-corrected", G_CALLBACK (somno_analysis_bar_rescore),
                           self, G_CONNECT_SWAPPED);
  gtk_widget_set_visible (GTK_WIDGET (self), self->waiting != 0);
  self->start_timer = g_timeout_add_full (G_PRIORITY_LOW, START_DELAY_MS, start, self, NULL);
  return GTK_WIDGET (self);
}

void
somno_analysis_bar_rescore (SomnoAnalysisBar *self)
{
  g_string_truncate (self->notes, 0);
  self->waiting = SOMNO_ANALYSIS_ALL;
  continue_analysis (self);
}
