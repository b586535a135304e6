#include "core/exchange/somno-format.h"

#include "core/base/somno-csv.h"
#include "core/base/somno-input.h"
#include "core/exchange/somno-decode.h"
#include "core/exchange/somno-families.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAGIC_BYTES 256

/* The first that recognises a file reads it, so the vaguest come last. */
static const SomnoFormat *const formats[] = {
  &somno_format_edf,       &somno_format_workbook, &somno_format_wfdb,    &somno_format_nsrr,
  &somno_format_profusion, &somno_format_rml,      &somno_format_wonambi, &somno_format_scoringhero,
  &somno_format_ucddb,     &somno_format_csv,      &somno_format_bids,    &somno_format_domino,
  &somno_format_rdann,     &somno_format_table,    &somno_format_vis,     &somno_format_headerless,
  &somno_format_luna,      &somno_format_visbrain, &somno_format_list,
};

static char *
load (const SomnoInput *input, gsize size, GError **error)
{
  g_autofree char *bytes = NULL;

  if (size > (gsize) SOMNO_MAX_SCORING_MB << 20)
    {
      somno_input_fail (input, error, _ ("It is larger than the limit of %d MB for a scoring"),
                        SOMNO_MAX_SCORING_MB);
      return NULL;
    }

  bytes = g_malloc0 (size + 1);
  return somno_input_read (input, 0, size, bytes, error) ? g_steal_pointer (&bytes) : NULL;
}

static gboolean
read_recognised (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i]->recognise (file))
      {
        if (draft->import->format == NULL)
          draft->import->format = _ (formats[i]->title);
        return formats[i]->read (file, draft, error);
      }

  if (file->size == 0)
    return somno_draft_fail (draft, 0, error, _ ("The file is empty"));
  if (g_str_has_prefix (file->bytes, "\320\317\021"))
    return somno_draft_fail (
        draft, 0, error, _ ("It is an old or a locked workbook. Save the scoring as .xlsx or CSV"));
  if (file->text == NULL && draft->options.encoding != NULL)
    return somno_draft_fail (draft, 0, error, _ ("It is not text in the encoding %s"),
                             draft->options.encoding);

  return somno_draft_fail (
      draft, 0, error,
      _ ("It is in no known scoring format, and has no column named “stage”, nor “onset” and “event”"));
}

static gboolean
read_decoded (SomnoScoringFile file, SomnoDraft *draft, GError **error)
{
  SomnoColumns columns;

  if (file.text != NULL && somno_columns_find (file.text, draft->options.column, &columns))
    file.columns = &columns;

  return read_recognised (&file, draft, error);
}

gboolean
somno_format_read_text (const char *path, const char *text, SomnoDraft *draft, GError **error)
{
  return read_decoded ((SomnoScoringFile){ path, "", strlen (text) > 0, text }, draft, error);
}

gboolean
somno_format_read_file (const char *path, SomnoDraft *draft, GError **error)
{
  g_autoptr (SomnoInput) input = somno_input_open (path, error);
  SomnoScoringFile file = { .path = path };
  g_autofree char *head = NULL;
  g_autofree char *bytes = NULL;
  g_autofree char *text = NULL;
  gboolean guessed;

  if (input == NULL)
    return FALSE;

  draft->file_name = g_string_chunk_insert (draft->strings, input->name);
  file.size = MIN (input->size, MAGIC_BYTES);
  file.bytes = head = load (input, file.size, error);
  if (head == NULL)
    return FALSE;
  if (somno_format_edf.recognise (&file))
    return read_recognised (&file, draft, error);

  file.size = input->size;
  file.bytes = bytes = load (input, file.size, error);
  if (bytes == NULL)
    return FALSE;

  text = somno_decode (bytes, file.size, draft->options.encoding, &guessed);
  file.text = text;
  if (guessed)
    {
      draft->import->questions |= SOMNO_QUESTION_ENCODING;
      somno_warn (draft->import->hints,
                  _ ("The text is not Unicode and was read as Windows-1252. If letters look wrong, "
                     "name its encoding with --encoding."));
    }

  return read_decoded (file, draft, error);
}

char *
somno_format_read_side_file (const char *path)
{
  g_autoptr (SomnoInput) input = somno_input_open (path, NULL);
  g_autofree char *bytes = input != NULL ? load (input, input->size, NULL) : NULL;
  gboolean guessed;

  return bytes != NULL ? somno_decode (bytes, input->size, NULL, &guessed) : NULL;
}

const SomnoFormat *
somno_format_for_name (const char *path)
{
  g_autofree char *lower = g_ascii_strdown (path, -1);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i]->suffix != NULL && g_str_has_suffix (lower, formats[i]->suffix))
      return formats[i];

  return NULL;
}

static SomnoRow
take_stage (const SomnoScoring *scoring, gboolean join_stages, guint *epoch)
{
  SomnoRow row = { somno_scoring_get_epoch_span (scoring, *epoch),
                   somno_scoring_get_stage (scoring, *epoch) };

  for (++*epoch; join_stages && *epoch < scoring->epochs->len
                 && somno_scoring_get_stage (scoring, *epoch) == row.stage;
       ++*epoch)
    row.span.end += SOMNO_EPOCH;

  return row;
}

void
somno_format_for_each_row (const SomnoScoring *scoring, gboolean join_stages,
                           void (*func) (const SomnoRow *row, gpointer data), gpointer data)
{
  guint epoch = 0;

  if (somno_families_need_declaring (scoring))
    {
      g_autofree char *declaration = somno_families_declare (scoring);
      g_auto (SomnoEvent) note = somno_event_make (SOMNO_EVENT_NOTE, (SomnoSpan){ 0, 0 });

      note.text = g_strconcat (SOMNO_FAMILIES_NOTE, declaration, NULL);
      func (&(SomnoRow){ .event = &note }, data);
    }

  for (guint i = 0; i <= scoring->events->len; i++)
    {
      const SomnoEvent *event =
          i < scoring->events->len ? somno_scoring_get_event (scoring, i) : NULL;

      while (epoch < scoring->epochs->len
             && (event == NULL
                 || somno_scoring_get_epoch_span (scoring, epoch).start <= event->span.start))
        {
          SomnoRow row = take_stage (scoring, join_stages, &epoch);

          func (&row, data);
        }

      if (event != NULL && somno_event_counts (event))
        func (&(SomnoRow){ event->span, .event = event }, data);
    }
}

void
somno_format_add_tab_cell (GString *text, const char *cell, const char *missing)
{
  g_autofree char *line = g_strdup (cell != NULL && *cell != '\0' ? cell : missing);

  somno_csv_add_text (text, g_strdelimit (line, "\t\r\n", ' '));
  text->str[text->len - 1] = '\t';
}
