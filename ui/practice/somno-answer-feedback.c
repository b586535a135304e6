#include "ui/practice/somno-answer-feedback.h"

#include <glib/gi18n.h>

#include "core/measure/patterns/somno-evidence.h"
#include "core/practice/somno-consensus.h"
#include "ui/common/somno-figures.h"

static void
add_text (GtkBox *box, const char *heading, const char *text)
{
  somno_box_add_section (box, heading, somno_paragraph_new (text, NULL));
}

static void
add_verdict (GtkBox *box, gboolean right, const char *text)
{
  GtkWidget *verdict = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 8);

  gtk_box_append (
      GTK_BOX (verdict),
      gtk_image_new_from_icon_name (right ? "object-select-symbolic" : "window-close-symbolic"));
  gtk_box_append (GTK_BOX (verdict), somno_paragraph_new (text, "heading"));
  gtk_widget_add_css_class (verdict, "verdict");
  gtk_widget_add_css_class (verdict, right ? "right" : "wrong");
  gtk_box_append (box, verdict);
}

static void
add_stage_rule (GtkBox *box, SomnoStage stage, gboolean applies)
{
  g_autofree char *heading = g_strdup_printf (
      applies ? _ ("The Rule for %s") : _ ("What %s Would Need"), somno_stage_to_string (stage));

  add_text (box, heading, somno_evidence_get_rule (stage));
}

static void
add_evidence (GtkBox *box, const SomnoPatterns *patterns, const SomnoQuestion *question)
{
  g_auto (GStrv) lines = somno_evidence_describe (patterns, question->span, question->expected);
  g_autofree char *text = g_strjoinv ("\n", lines);

  if (*text != '\0')
    add_text (box, _ ("Detected in This Epoch"), text);
}

/* No rule is quoted until the epoch has been looked at, nor one that it contradicts. */
static void
add_rules (GtkBox *box, const SomnoPatterns *patterns, const SomnoQuestion *question,
           const SomnoScoring *reference)
{
  SomnoEpochPatterns found = somno_patterns_summarize (patterns, question->span);
  SomnoStage before = somno_scoring_get_stage_at (reference, question->span.start - SOMNO_EPOCH);
  g_autofree char *text = NULL;
  const char *objection;

  if (somno_evidence_judge (&found, question->expected, before, &objection)
      == SOMNO_EVIDENCE_CONTRADICTS)
    {
      text = g_strdup_printf (
          _ ("%s The reference has %s all the same: either the program misread the epoch, or the scorer went by what surrounds it. Do not learn the rule from this one."),
          objection, somno_stage_to_string (question->expected));
      add_text (box, _ ("A Borderline Epoch"), text);
      return;
    }

  add_stage_rule (box, question->expected, TRUE);
  if (question->given == question->expected)
    return;

  text = g_strdup_printf (_ ("Why Not %s"), somno_stage_to_string (question->given));
  if (somno_evidence_judge (&found, question->given, before, &objection) == SOMNO_EVIDENCE_ALLOWS)
    add_stage_rule (box, question->given, FALSE);
  else if (objection != NULL)
    add_text (box, text, objection);
}

static void
add_votes (GtkBox *box, const GPtrArray *experts, SomnoSpan epoch)
{
  SomnoVotes votes = somno_panel_get_votes (somno_panel_of (experts), epoch, SOMNO_N_STAGES);
  g_autofree char *text = somno_votes_describe (&votes, SOMNO_N_STAGES);

  if (votes.n_votes > 1)
    add_text (box, _ ("How the Scorers Voted"), text);
}

static void
add_model (GtkBox *box, SomnoPracticeSession *session, const SomnoExplanation *explanation)
{
  g_autofree char *dissent = g_strdup_printf (
      _ ("It scores this epoch %s, unlike the reference, so its reasons are not shown."),
      somno_class_get_title (explanation->klass, explanation->n_classes));

  if (somno_practice_session_trusts (session, explanation))
    add_text (box, _ ("The Model Agrees"), explanation->sentence);
  else if (explanation->n_classes == SOMNO_N_STAGES)
    add_text (box, _ ("The Model Disagrees"), dissent);
}

static void
explain_stage (GtkBox *box, SomnoPracticeSession *session, const SomnoPatterns *patterns,
               const SomnoExplanation *explanation)
{
  const SomnoQuestion *question = somno_practice_session_get_question (session);
  gboolean right = question->given == question->expected;
  const char *expected = somno_stage_to_string (question->expected);
  g_autofree char *verdict = right ? g_strdup_printf (_ ("Right: it is %s"), expected)
                                   : g_strdup_printf (_ ("The reference has %s, not %s"), expected,
                                                      somno_stage_to_string (question->given));

  if (question->expected == SOMNO_STAGE_UNSCORED)
    {
      add_text (box, _ ("Not Graded"), _ ("The reference leaves this epoch unscored."));
      return;
    }

  add_verdict (box, right, verdict);
  add_votes (box, somno_practice_session_get_night (session)->experts, question->span);
  if (patterns != NULL)
    {
      add_evidence (box, patterns, question);
      add_rules (box, patterns, question, somno_practice_session_get_night (session)->reference);
    }
  if (explanation != NULL)
    add_model (box, session, explanation);
}

/* Returns: the types that the verdict speaks of */
static SomnoEventTypes
judge_pair (GtkBox *box, const SomnoEventPair *pair)
{
  SomnoEventType type = somno_event_pair_get_event (pair)->type;
  g_autofree char *text = somno_event_pair_agrees (pair)
                              ? g_strdup_printf (_ ("Found: %s"), somno_event_type_get_title (type))
                              : somno_miss_describe (&(SomnoMiss){ .events = *pair });

  add_verdict (box, somno_event_pair_agrees (pair), text);
  return SOMNO_TYPES (type) | (pair->other != NULL ? SOMNO_TYPES (pair->other->type) : 0);
}

static void
add_event_rules (GtkBox *box, SomnoEventTypes types, SomnoHypopneaRule rule)
{
  for (SomnoEventType type = 0; type < SOMNO_N_EVENT_TYPES; type++)
    if (types & SOMNO_TYPES (type))
      add_text (box, somno_event_type_get_title (type), somno_evidence_get_event_rule (type, rule));

  if (types != 0)
    gtk_box_append (box, somno_paragraph_new (
                             _ ("Your events are boxes; the reference’s are the bars below them."),
                             "footnote"));
}

static void
explain_page (GtkBox *box, const SomnoPractice *practice, SomnoSpan page)
{
  g_autoptr (GArray) pairs = somno_event_pairs_find (practice->key, practice->marks,
                                                     somno_practice_get_types (practice), page);
  SomnoEventTypes types = 0;

  for (guint i = 0; i < pairs->len; i++)
    types |= judge_pair (box, &g_array_index (pairs, SomnoEventPair, i));

  if (pairs->len == 0)
    add_verdict (box, TRUE, _ ("Right: there is none on this page"));
  add_event_rules (box, types, practice->key->hypopnea_rule);
}

void
somno_answer_feedback_fill (GtkBox *box, SomnoPracticeSession *session,
                            const SomnoPatterns *patterns, const SomnoExplanation *explanation)
{
  const SomnoPractice *practice = somno_practice_session_get_practice (session);
  SomnoSpan epoch =
      somno_view_state_get_epoch_span (somno_practice_session_get_view_state (session));
  guint index, n_misses;
  const SomnoMiss *miss = somno_practice_session_get_miss (session, &index, &n_misses);

  somno_box_clear (box);
  if (!somno_practice_session_is_revealed (session))
    return;

  if (somno_practice_mode_has_pages (practice->mode))
    explain_page (box, practice, somno_practice_session_get_question (session)->span);
  else if (miss != NULL && miss->question == NULL && somno_span_overlap (miss->span, epoch) > 0)
    add_event_rules (box, judge_pair (box, &miss->events), practice->key->hypopnea_rule);
  else
    explain_stage (box, session, patterns, explanation);
}
