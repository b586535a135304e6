/* The report's words: how the night was scored, what people wrote about it, and who signed. */

#include "core/report/somno-report-private.h"

#include <glib/gi18n.h>

#include "core/base/somno-warning.h"
#include "core/report/somno-template.h"
#include "core/scoring/somno-origin.h"
#include "core/scoring/somno-review.h"

#define THREE_LINES 36
#define IMPRESSION_HEAD_HEIGHT 16
#define SIGNATURE_PADDING 9

const char *
somno_report_qualify_headline (const SomnoReportLayout *self)
{
  const char *qualifier = somno_period_kind_get_names (self->headline->period)->qualifier;

  return qualifier != NULL ? _ (qualifier) : NULL;
}

/* Rounded down, so that 100% means all. */
static guint
percent (guint part, guint whole)
{
  return (guint) (100 * (guint64) part / MAX (whole, 1));
}

char *
somno_report_describe_review (const SomnoReportLayout *self)
{
  const SomnoScoring *scoring = self->scoring;
  SomnoReviewTally epochs = somno_review_tally_epochs (scoring);
  SomnoReviewTally events = somno_review_tally_events (scoring);
  guint n_total = epochs.n_total + events.n_total;
  guint n_undecided = epochs.n_undecided + events.n_undecided;
  const char *stages_file = somno_origin_find (scoring, TRUE);
  const char *events_file = somno_origin_find (scoring, FALSE);
  g_autoptr (GPtrArray) sentences = somno_warnings_new ();

  if (stages_file != NULL)
    somno_warn (sentences, _ ("Stages read from %s."), stages_file);
  else if (scoring->proposed_by != NULL && epochs.n_total > 0)
    somno_warn (sentences, _ ("Stages proposed by the model %s."), scoring->proposed_by);
  if (events_file != NULL)
    somno_warn (sentences, _ ("Events read from %s."), events_file);
  if (scoring->author_kind == SOMNO_AUTHOR_IMPORT)
    somno_warn (sentences, _ ("Scoring read from %s."), scoring->author);

  if (n_total > 0 && n_undecided == n_total)
    somno_warn (sentences, _ ("No person has reviewed the labels."));
  else if (stages_file != NULL || events_file != NULL)
    somno_warn (sentences, _ ("A person decided %u%% of the labels one by one."),
                percent (epochs.n_one_by_one + events.n_one_by_one, n_total));
  else if (n_total > 0 && scoring->author_kind != SOMNO_AUTHOR_IMPORT)
    somno_warn (
        sentences,
        _ ("A person decided %u%% of the labels one by one and %u%% page by page, and accepted %u%% in bulk."),
        percent (epochs.n_one_by_one + events.n_one_by_one, n_total),
        percent (epochs.n_by_page + events.n_by_page, n_total),
        percent (epochs.n_in_bulk + events.n_in_bulk, n_total));

  if (n_undecided > 0 && n_undecided < n_total)
    somno_warn (sentences,
                ngettext ("%u label is not reviewed.", "%u labels are not reviewed.", n_undecided),
                n_undecided);
  if (self->night->unscored_min >= 1)
    somno_warn (sentences, _ ("%.1f min have no stage and count as neither wake nor sleep."),
                self->night->unscored_min);

  return sentences->len > 0 ? g_strjoinv (" ", (char **) sentences->pdata) : g_strdup ("");
}

static void
add_tally (SomnoPrintTable *table, const char *label, SomnoReviewTally tally)
{
  const guint counts[] = { tally.n_total,   tally.n_one_by_one, tally.n_by_page,
                           tally.n_in_bulk, tally.n_undecided,  tally.n_changed };

  if (tally.n_total == 0)
    return;

  somno_print_table_add_text (table, label);
  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    somno_print_table_add_figure (table, SOMNO_NUMBER_WHOLE, counts[i]);
}

static gboolean
has_detected_events (const SomnoScoring *scoring)
{
  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);

      if (event->was_proposed && somno_event_type_has (event->type, SOMNO_TRAIT_COUNTED))
        return TRUE;
    }

  return FALSE;
}

void
somno_report_add_method (SomnoReportLayout *self)
{
  g_autofree char *review = somno_report_describe_review (self);
  gboolean is_imported =
      (somno_origin_find (self->scoring, TRUE) ?: somno_origin_find (self->scoring, FALSE)) != NULL;
  g_autoptr (GString) text = g_string_new (review);
  g_autoptr (SomnoPrintTable) table =
      somno_print_table_new (0.15, "", _ ("Labels"), _ ("One by one"), _ ("Page by page"),
                             is_imported ? _ ("Imported, in bulk") : _ ("In bulk, unseen"),
                             _ ("Not reviewed"), _ ("Changed"), NULL);

  somno_pages_add_heading (self->pages, _ ("How this study was scored"), 2 * THREE_LINES);
  if (self->scoring->author_kind != SOMNO_AUTHOR_IMPORT && *review != '\0')
    {
      add_tally (table, _ ("Stages"), somno_review_tally_epochs (self->scoring));
      add_tally (table, _ ("Events"), somno_review_tally_events (self->scoring));
      somno_pages_add_table (self->pages, NULL, table);
    }

  if (has_detected_events (self->scoring))
    g_string_append_printf (text, " %s",
                            _ ("Events were proposed by detectors that follow the AASM rules as "
                               "listed in the manual of Somnoscore; they have not been validated "
                               "against experts."));
  if (*self->report->study->analysis_notes != '\0' && is_imported)
    g_string_append_printf (text, " %s",
                            _ ("Of the automatic analysis, where it was not replaced:"));
  if (*self->report->study->analysis_notes != '\0')
    g_string_append_printf (text, " %s", self->report->study->analysis_notes);
  g_string_append_printf (text, " %s",
                          _ ("The sleep quality index is an unvalidated summary from 0 to 9, and "
                             "higher is better. “n/a” marks what was not measured or does not "
                             "apply."));
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                             g_strchug (g_strdelimit (text->str, "\n", ' ')));
}

void
somno_report_add_impression (SomnoReportLayout *self)
{
  g_autoptr (GArray) fields = somno_fields_list (self->report, self->indices);
  g_autofree char *impression =
      g_strstrip (somno_fields_fill (fields, self->report->study->interpretation));
  SomnoBox label = somno_pages_take (self->pages, IMPRESSION_HEAD_HEIGHT);

  label.height = 0;
  somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_HEADING, label, PANGO_ALIGN_LEFT,
                         _ ("Impression"));
  if (*impression != '\0')
    somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_BODY, impression);
  else
    somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_CAPTION,
                               _ ("No interpretation has been entered."));
  somno_pages_skip (self->pages, 3);
}

void
somno_report_add_notes (SomnoReportLayout *self)
{
  if (*self->report->study->notes == '\0')
    return;

  somno_pages_add_heading (self->pages, _ ("Technologist’s notes"), THREE_LINES);
  somno_pages_add_paragraph (self->pages, SOMNO_PRINT_STYLE_BODY, self->report->study->notes);
}

static char *
describe_signature (const SomnoSignature *signature)
{
  g_autofree char *when = somno_signature_format_time (signature);

  if (signature->version == 1)
    return g_strdup_printf (_ ("%s · version 1"), when);
  if (*signature->amendment != '\0')
    return g_strdup_printf (_ ("%s · version %u, which replaces all earlier versions. Reason: %s"),
                            when, signature->version, signature->amendment);
  return g_strdup_printf (_ ("%s · version %u, which replaces all earlier versions"), when,
                          signature->version);
}

void
somno_report_add_signature (SomnoReportLayout *self)
{
  const SomnoSignature *signature = self->signature;
  g_autofree char *who =
      signature != NULL ? g_strdup_printf (_ ("Signed electronically by %s"), signature->signer)
                        : g_strdup (_ ("Draft"));
  g_autofree char *detail = signature != NULL
                                ? describe_signature (signature)
                                : g_strdup (_ ("No physician has signed this report."));
  double width = somno_pages_get_room (self->pages).width - 3 * SIGNATURE_PADDING;
  double height =
      somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_STRONG, width, who)
      + somno_pages_measure_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, width, detail);
  SomnoBox box;

  somno_pages_skip (self->pages, SIGNATURE_PADDING);
  box = somno_pages_take (self->pages, height + 2 * SIGNATURE_PADDING);
  somno_pages_fill (self->pages, box, 0, SOMNO_PRINT_TINT);
  somno_pages_fill (self->pages, (SomnoBox){ box.x, box.y, 3, box.height }, 0,
                    signature != NULL ? SOMNO_PRINT_GOOD : SOMNO_PRINT_CAUTION);

  box = (SomnoBox){ box.x + 1.5 * SIGNATURE_PADDING, box.y + SIGNATURE_PADDING, width };
  box.y +=
      somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_STRONG, box, PANGO_ALIGN_LEFT, who);
  somno_pages_draw_text (self->pages, SOMNO_PRINT_STYLE_CAPTION, box, PANGO_ALIGN_LEFT, detail);
}
