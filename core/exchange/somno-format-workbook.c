/* A workbook's sheets are read as any text is. The scoring is in the one with the most stages, and
 * if that has no events, in the one with the most of those too. */

#include "core/exchange/somno-workbook.h"

#include <glib/gi18n.h>

typedef struct
{
  guint n_stages;
  guint n_events;
} Content;

static gboolean
recognise (const SomnoScoringFile *file)
{
  return g_str_has_prefix (file->bytes, "PK\003\004");
}

/* A sheet with a fault still counts for the rows before it, so that the fault is reported. */
static Content
survey (const char *path, const char *text, const SomnoReadOptions *options)
{
  g_autoptr (SomnoDraft) trial = somno_draft_new (path, options);
  Content content = { 0 };

  trial->file_name = "";
  somno_format_read_text (path, text, trial, NULL);
  for (guint i = 0; i < trial->entries->len; i++)
    {
      const SomnoDraftEntry *entry = somno_draft_get_entry (trial, i);
      SomnoStage stage;

      if (entry->kind == SOMNO_ENTRY_STAGE
          || somno_vocabulary_find_stage (entry->words, FALSE, &stage))
        content.n_stages++;
      else
        content.n_events++;
    }

  return content;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) choices = g_ptr_array_new ();
  g_autofree Content *contents = NULL;
  SomnoReadOptions options = draft->options;
  int events = -1;
  int chosen;
  guint place = 0;

  if (!somno_workbook_read (file, draft, names, texts, error))
    return FALSE;
  if (names->len == 0)
    return somno_draft_fail (draft, 0, error, _ ("The workbook is damaged"));

  chosen = somno_draft_find_choice (draft, names);
  if (chosen >= 0)
    options.column = NULL;

  contents = g_new (Content, names->len);
  for (int i = 0, is_free = chosen < 0; i < (int) names->len; i++)
    {
      contents[i] = survey (file->path, texts->pdata[i], &options);
      if (is_free && (chosen < 0 || contents[i].n_stages > contents[chosen].n_stages))
        chosen = i;
      if (contents[i].n_stages == 0
          && contents[i].n_events > (events < 0 ? 0 : contents[events].n_events))
        events = i;
    }

  if (contents[chosen].n_stages + contents[chosen].n_events == 0 && events >= 0)
    chosen = events;
  if (contents[chosen].n_events > 0)
    events = -1;

  for (int i = 0; i < (int) names->len; i++)
    if (i != events && contents[i].n_stages + contents[i].n_events > 0)
      {
        place = i == chosen ? choices->len : place;
        g_ptr_array_add (choices, names->pdata[i]);
      }

  somno_draft_offer_choice (draft, choices, place);
  draft->options = options;
  return somno_format_read_text (file->path, texts->pdata[chosen], draft, error)
         && (events < 0 || somno_format_read_text (file->path, texts->pdata[events], draft, error));
}

const SomnoFormat somno_format_workbook = { N_ ("Excel workbook"), recognise, read_scoring };
