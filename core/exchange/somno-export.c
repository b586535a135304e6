#include "core/base/somno-output.h"
#include "core/exchange/somno-edf-writer.h"
#include "core/exchange/somno-format.h"
#include "core/exchange/somno-names.h"

#include <glib/gi18n.h>
#include <string.h>

typedef enum
{
  PART_STAGES,
  PART_EVENTS,
  PART_MINUTES,
  N_PARTS
} Part;

static const struct
{
  const char *suffix;
  void (*write) (const SomnoScoring *scoring, GString *csv);
} tables[N_PARTS] = {
  { SOMNO_STAGES_SUFFIX, somno_format_write_stages },
  { SOMNO_EVENTS_SUFFIX, somno_format_write_events },
  { SOMNO_MINUTES_SUFFIX, somno_format_write_minutes },
};

static gboolean
has_part (const SomnoScoring *scoring, Part part)
{
  if (part != PART_EVENTS)
    return (part == PART_STAGES ? scoring->epochs : scoring->minutes)->len > 0;

  for (guint i = 0; i < scoring->events->len; i++)
    if (somno_event_counts (somno_scoring_get_event (scoring, i)))
      return TRUE;

  return scoring->scored_families != 0;
}

static gboolean
stages_match (const SomnoScoring *scoring, const SomnoScoring *copy)
{
  for (guint i = 0; i < scoring->epochs->len; i++)
    {
      SomnoTime start = somno_scoring_get_epoch_span (scoring, i).start;
      gint64 there = somno_scoring_epoch_at (copy, start + SOMNO_EPOCH / 2);

      if (start >= 0
          && somno_scoring_get_stage (copy, there) != somno_scoring_get_stage (scoring, i))
        return FALSE;
    }

  return TRUE;
}

static gboolean
events_match (const SomnoScoring *scoring, const SomnoScoring *copy)
{
  guint n_matched = 0;

  for (guint i = 0; i < scoring->events->len; i++)
    {
      const SomnoEvent *event = somno_scoring_get_event (scoring, i);
      const SomnoEvent *other;

      if (!somno_event_counts (event))
        continue;
      if (n_matched == copy->events->len)
        return FALSE;

      other = somno_scoring_get_event (copy, n_matched++);
      if (other->type != event->type || other->span.start != event->span.start
          || other->span.end != event->span.end)
        return FALSE;
    }

  return n_matched == copy->events->len;
}

/* @parts has a bit for each part of @scoring that @text is meant to hold. */
static SomnoOutput *
write_checked (const SomnoScoring *scoring, guint parts, const char *path, const GString *text,
               GError **error)
{
  g_autoptr (SomnoOutput) output = somno_output_new (path, error);
  g_autoptr (SomnoDraft) draft = somno_draft_new (path, NULL);
  g_autoptr (SomnoImport) copy = NULL;

  if (output == NULL || !somno_output_write (output, text->str, text->len, error))
    return NULL;

  draft->is_check = TRUE;
  if (somno_format_read_file (somno_output_get_temporary_path (output), draft, NULL))
    copy = somno_draft_finish (draft, NULL);

  if (copy == NULL || (parts & 1 << PART_STAGES && !stages_match (scoring, copy->scoring))
      || (parts & 1 << PART_EVENTS && !events_match (scoring, copy->scoring))
      || (parts & 1 << PART_MINUTES && scoring->minutes->len != copy->scoring->minutes->len))
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                   _ ("Cannot write “%s”: The scoring does not read back as it was written"), path);
      return NULL;
    }

  return g_steal_pointer (&output);
}

/* Writes the table @named to @path whatever it holds, and those after it beside that. A table left
 * from another scoring would be read along with these, so it is replaced even by an empty one. No
 * file takes its name before all are written. */
static gboolean
write_tables (const SomnoScoring *scoring, const char *stem, Part named, const char *path,
              GPtrArray *written, GError **error)
{
  g_autoptr (GPtrArray) outputs =
      g_ptr_array_new_with_free_func ((GDestroyNotify) somno_output_free);

  for (Part part = named; part < N_PARTS; part++)
    {
      gboolean is_named = part == named && path != NULL;
      g_autofree char *name =
          is_named ? g_strdup (path) : g_strconcat (stem, tables[part].suffix, NULL);
      g_autoptr (GString) csv = g_string_new (NULL);
      SomnoOutput *output;

      if (!is_named && !has_part (scoring, part) && !g_file_test (name, G_FILE_TEST_EXISTS))
        continue;

      tables[part].write (scoring, csv);
      output = write_checked (scoring, 1U << part, name, csv, error);
      if (output == NULL)
        return FALSE;

      g_ptr_array_add (outputs, output);
      if (written != NULL && has_part (scoring, part))
        g_ptr_array_add (written, g_steal_pointer (&name));
    }

  /* The first file is the one that is looked for, so it appears last. */
  for (guint i = outputs->len; i > 0; i--)
    if (!somno_output_commit (outputs->pdata[i - 1], error))
      return FALSE;

  return TRUE;
}

gboolean
somno_scoring_write_csv (const SomnoScoring *scoring, const char *stem, GPtrArray *written,
                         GError **error)
{
  return write_tables (scoring, stem, PART_STAGES, NULL, written, error);
}

static gboolean
write_named_table (const SomnoScoring *scoring, const char *stem, const char *path,
                   GPtrArray *warnings, GError **error)
{
  Part named = PART_STAGES;

  for (Part part = PART_EVENTS; part < N_PARTS; part++)
    if (g_ascii_strcasecmp (path + strlen (stem), tables[part].suffix) == 0)
      named = part;

  for (Part part = PART_STAGES; part < named; part++)
    if (has_part (scoring, part))
      somno_warn (warnings, _ ("Only part of the scoring was written. A name that ends in "
                               ".stages.csv gets all of it."));

  return write_tables (scoring, stem, named, path, NULL, error);
}

static gboolean
write_edf (const SomnoScoring *scoring, const char *path, const SomnoStart *start,
           GPtrArray *warnings, GError **error)
{
  g_autoptr (GArray) annotations = somno_format_make_annotations (scoring);
  const SomnoEdfPlan plan = {
    .annotations = (const SomnoAnnotation *) annotations->data,
    .n_annotations = annotations->len,
    .start = *start,
  };
  g_autoptr (SomnoEdfWriter) writer = somno_edf_writer_new (path, &plan, error);

  for (guint i = 0; i < plan.n_annotations; i++)
    if (plan.annotations[i].span.start < 0)
      somno_warn (warnings,
                  _ ("Events before the start of the recording were moved to its start."));

  return writer != NULL && somno_edf_writer_finish (writer, error);
}

static gboolean
write_text (const SomnoScoring *scoring, const SomnoFormat *format, const char *path,
            const SomnoStart *start, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (SomnoOutput) output = NULL;

  format->write (scoring, start, text);
  output = write_checked (scoring, 1U << PART_STAGES | 1U << PART_EVENTS, path, text, error);
  return output != NULL && somno_output_commit (output, error);
}

gboolean
somno_scoring_write (const SomnoScoring *scoring, const char *path, const SomnoStart *start,
                     GPtrArray *warnings, GError **error)
{
  const SomnoStart unknown_start = somno_start_of_recording (NULL);
  const SomnoFormat *format = somno_format_for_name (path);
  g_autofree char *csv_stem = somno_name_get_csv_stem (path);
  g_autofree char *edf_stem = somno_name_strip (path, ".edf");

  if (csv_stem == NULL && edf_stem == NULL && format == NULL)
    {
      g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                   _ ("The name “%s” gives no format. End it in .stages.csv, .edf, .xml, .annot or "
                      ".tsv"),
                   path);
      return FALSE;
    }

  if (csv_stem != NULL)
    return write_named_table (scoring, csv_stem, path, warnings, error);

  if (!has_part (scoring, PART_STAGES) && !has_part (scoring, PART_EVENTS))
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                   _ ("Cannot write “%s”: The scoring has no stages and no events"), path);
      return FALSE;
    }

  if (has_part (scoring, PART_MINUTES))
    somno_warn (warnings, _ ("The apnea minutes were left out, as only CSV holds them."));

  if (start == NULL)
    start = &unknown_start;

  return format != NULL ? write_text (scoring, format, path, start, error)
                        : write_edf (scoring, path, start, warnings, error);
}
