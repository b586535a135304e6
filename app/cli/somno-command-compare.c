#include "app/cli/somno-cli-read.h"

#include <glib/gi18n.h>

#include "core/base/somno-json.h"
#include "core/base/somno-output.h"
#include "core/indices/somno-figure.h"
#include "core/practice/somno-comparison-tables.h"

/* The scorings of one night, in the order of their files. */
typedef struct
{
  char **paths;
  SomnoPanel panel;
  SomnoRecording *recording;
  guint n_classes;
} Night;

/* How much later @start is than @base, taking the nearest day; 0 when either is unknown. */
static SomnoTime
get_delay (const SomnoStart *base, const SomnoStart *start)
{
  if (base->clock == SOMNO_CLOCK_UNKNOWN || start->clock == SOMNO_CLOCK_UNKNOWN)
    return 0;

  return (start->clock - base->clock + SOMNO_DAY + SOMNO_DAY / 2) % SOMNO_DAY - SOMNO_DAY / 2;
}

static void
delay_scoring (SomnoScoring *scoring, SomnoTime delay)
{
  scoring->origin += delay;
  for (guint i = 0; i < scoring->events->len; i++)
    {
      somno_scoring_get_event (scoring, i)->span.start += delay;
      somno_scoring_get_event (scoring, i)->span.end += delay;
    }
}

/* Without a recording to align them with, the files are aligned with the first by the clock. */
static GPtrArray *
read_scorings (char **paths, SomnoCliReader *reader, SomnoStart *start, GError **error)
{
  g_autoptr (GPtrArray) scorings =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_scoring_free);

  for (guint i = 0; paths[i] != NULL; i++)
    {
      g_autoptr (SomnoImport) import = somno_cli_reader_read (reader, paths[i], error);

      if (import == NULL)
        return NULL;

      if (i == 0)
        *start = import->start;
      g_ptr_array_add (scorings, somno_scoring_copy (import->scoring));
      if (reader->recording == NULL)
        delay_scoring (scorings->pdata[i], get_delay (start, &import->start));
    }

  return g_steal_pointer (&scorings);
}

static gboolean
has_anything (const SomnoComparison *comparison)
{
  for (SomnoEventGroup group = 0; group < SOMNO_N_EVENT_GROUPS; group++)
    if (comparison->events[group].applies
        && somno_agreement_get_total (&comparison->events[group].by_epoch) > 0)
      return TRUE;

  return somno_agreement_get_total (&comparison->stages) > 0;
}

static void
add_row (JsonBuilder *result, const char *path, const SomnoComparison *comparison)
{
  json_builder_begin_object (result);
  somno_json_add_string (result, "file", path);
  somno_comparison_add_to_json (comparison, result);
  json_builder_end_object (result);
}

/* With several others, the measures at the top are of all their epochs together. */
static void
add_panel (JsonBuilder *result, const Night *night, const SomnoComparison *comparisons)
{
  SomnoAgreement pooled = somno_agreement_make (night->n_classes);

  for (guint i = 1; i < night->panel.n; i++)
    somno_agreement_merge (&pooled, &comparisons[i].stages);
  somno_agreement_add_to_json (&pooled, NULL, result);
  somno_json_add_number (result, "fleiss_kappa",
                         somno_panel_get_fleiss_kappa (night->panel, night->n_classes));

  somno_json_begin_array (result, "against_reference");
  for (guint i = 1; i < night->panel.n; i++)
    add_row (result, night->paths[i], &comparisons[i]);
  json_builder_end_array (result);

  somno_json_begin_array (result, "against_consensus");
  for (guint i = 0; i < night->panel.n; i++)
    {
      SomnoComparison comparison = somno_compare_with_others (night->panel, i, night->n_classes);

      add_row (result, night->paths[i], &comparison);
    }
  json_builder_end_array (result);
}

static gboolean
add_agreement (JsonBuilder *result, const Night *night, GError **error)
{
  g_autofree SomnoComparison *comparisons = g_new (SomnoComparison, night->panel.n);

  for (guint i = 1; i < night->panel.n; i++)
    {
      comparisons[i] =
          somno_compare (night->panel.scorings[0], night->panel.scorings[i], night->n_classes);
      if (!has_anything (&comparisons[i]))
        {
          g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                       _ ("“%s” and “%s” have no scored epoch and no kind of event in common."),
                       night->paths[0], night->paths[i]);
          return FALSE;
        }
    }

  if (night->panel.n < SOMNO_MIN_PANEL)
    somno_comparison_add_to_json (&comparisons[1], result);
  else
    add_panel (result, night, comparisons);
  return TRUE;
}

static void
add_indices (JsonBuilder *result, const Night *night)
{
  somno_json_begin_array (result, "indices");
  for (guint i = 0; i < night->panel.n; i++)
    {
      SomnoIndices indices =
          somno_indices_compute (night->panel.scorings[i], night->recording, NULL);
      g_autoptr (GArray) figures = somno_figures_list_for_period (SOMNO_FIGURES_COMPARED, &indices);

      json_builder_begin_object (result);
      somno_json_add_string (result, "file", night->paths[i]);
      for (guint c = 0; c < figures->len; c++)
        somno_json_add_number (result, g_array_index (figures, SomnoFigure, c).key,
                               g_array_index (figures, SomnoFigure, c).value);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

static void
add_disagreements (JsonBuilder *result, const Night *night)
{
  g_autoptr (GArray) disputes = somno_disputes_of_stages (night->panel, night->n_classes);

  somno_json_begin_array (result, "disagreements");
  for (guint i = 0; i < disputes->len; i++)
    {
      SomnoSpan span = g_array_index (disputes, SomnoDispute, i).span;
      SomnoVotes votes = somno_panel_get_votes (night->panel, span, night->n_classes);

      json_builder_begin_object (result);
      somno_json_add_int (result, "epoch",
                          somno_scoring_epoch_at (night->panel.scorings[0], span.start) + 1);
      somno_json_add_number (result, "onset_s", somno_time_to_s (span.start));
      for (guint klass = 0; klass < night->n_classes; klass++)
        somno_json_add_int (result, somno_class_to_string (klass, night->n_classes),
                            votes.counts[klass]);
      json_builder_end_object (result);
    }
  json_builder_end_array (result);
}

static gboolean
write_consensus (const Night *night, const char *path, const SomnoStart *start, GError **error)
{
  g_autoptr (SomnoScoring) consensus = somno_consensus_new (night->panel, SOMNO_N_STAGES);
  g_autoptr (GFile) target = g_file_new_for_path (path);

  for (guint i = 0; i < night->panel.n; i++)
    {
      g_autoptr (GFile) source = g_file_new_for_path (night->paths[i]);

      if (g_file_equal (source, target))
        return somno_cli_wrong_call (
            error, _ ("The consensus would replace “%s”, which is being compared."), path);
    }

  return somno_scoring_write (consensus, path, start, NULL, error);
}

static gboolean
write_tables (const Night *night, const char *path, GError **error)
{
  g_autoptr (GString) csv = somno_comparison_tables_new ();

  for (guint i = 1; i < night->panel.n; i++)
    {
      SomnoComparison comparison =
          somno_compare (night->panel.scorings[0], night->panel.scorings[i], night->n_classes);

      somno_comparison_tables_add_pair (csv, night->paths[0], night->paths[i], &comparison);
    }

  somno_comparison_tables_add_panel (csv, night->panel, (const char *const *) night->paths,
                                     night->n_classes);
  for (guint i = 0; i < night->panel.n; i++)
    {
      SomnoIndices indices =
          somno_indices_compute (night->panel.scorings[i], night->recording, NULL);

      somno_comparison_tables_add_indices (csv, night->paths[i], &indices);
    }

  return somno_output_save (path, csv->str, csv->len, error);
}

static gboolean
run (SomnoCall *call, GError **error)
{
  g_auto (SomnoCliReader) reader = { 0 };
  g_autofree char *consensus_path = NULL;
  g_autofree char *tables_path = NULL;
  gboolean disagreements = FALSE;
  int n_classes = SOMNO_N_STAGES;
  const GOptionEntry entries[] = {
    { "classes", 0, 0, G_OPTION_ARG_INT, &n_classes, N_ ("Merge the stages into 2 to 5 classes"),
      "N" },
    { "disagreements", 0, 0, G_OPTION_ARG_NONE, &disagreements,
      N_ ("List the votes on each disputed epoch"), NULL },
    { "consensus", 0, 0, G_OPTION_ARG_FILENAME, &consensus_path,
      N_ ("Write the consensus as a scoring"), N_ ("FILE") },
    { "tables", 0, 0, G_OPTION_ARG_FILENAME, &tables_path, N_ ("Write the tables as CSV"),
      N_ ("FILE") },
    SOMNO_CLI_READER_RECORDING_ENTRY (reader),
    SOMNO_CLI_READER_ENTRIES (reader),
    G_OPTION_ENTRY_NULL,
  };
  g_autoptr (GPtrArray) scorings = NULL;
  g_autoptr (JsonBuilder) result = json_builder_new ();
  SomnoStart start;
  Night night;

  if (!somno_cli_parse (call, entries, 2, G_MAXUINT, error))
    return FALSE;
  if (n_classes < SOMNO_MIN_CLASSES || n_classes > SOMNO_N_STAGES)
    return somno_cli_wrong_call (error, _ ("--classes takes a number from 2 to 5."));

  scorings = read_scorings (call->arguments, &reader, &start, error);
  if (scorings == NULL)
    return FALSE;

  night =
      (Night){ call->arguments, somno_panel_of (scorings), reader.recording, (guint) n_classes };
  json_builder_begin_object (result);
  if (!add_agreement (result, &night, error)
      || (tables_path != NULL && !write_tables (&night, tables_path, error))
      || (consensus_path != NULL && !write_consensus (&night, consensus_path, &start, error)))
    return FALSE;

  add_indices (result, &night);
  if (disagreements)
    add_disagreements (result, &night);
  somno_cli_print (call, json_builder_end_object (result));
  return TRUE;
}

const SomnoCommand somno_command_compare = {
  .name = "compare",
  .usage = "REFERENCE OTHER…",
  .summary = N_ ("Measure how scorings of one night agree"),
  .run = run,
};
