/* A workbook's sheets are read as any text is. The scoring is in the one with the most stages, and
 * in each other that adds kinds of event. Any that is left is another scoring to choose. */

#include "core/exchange/somno-workbook.h"

#include <glib/gi18n.h>

#define SHARED_FAMILIES (SOMNO_FAMILY_MARKS | SOMNO_FAMILY_ARTIFACTS)

typedef struct
{
  guint n_stages;
  guint n_events;
  SomnoEventFamily families;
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
      SomnoMeaning meaning;
      SomnoStage stage;

      if (entry->kind == SOMNO_ENTRY_STAGE
          || somno_vocabulary_find_stage (entry->words, FALSE, &stage))
        content.n_stages++;
      else
        {
          content.n_events++;
          if (somno_vocabulary_find_event (entry->words, 0, &meaning))
            content.families |= somno_event_type_get_family (meaning.type) & ~SHARED_FAMILIES;
        }
    }

  return content;
}

static int
compare_contents (const Content *a, const Content *b)
{
  return a->n_stages != b->n_stages ? (int) a->n_stages - (int) b->n_stages
                                    : (int) a->n_events - (int) b->n_events;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) choices = g_ptr_array_new ();
  g_autoptr (GPtrArray) taken = g_ptr_array_new ();
  g_autofree Content *contents = NULL;
  SomnoReadOptions options = draft->options;
  SomnoEventFamily families;
  int chosen;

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
      if (is_free && (chosen < 0 || compare_contents (&contents[i], &contents[chosen]) > 0))
        chosen = i;
    }

  families = contents[chosen].families;
  for (int i = 0; i < (int) names->len; i++)
    if (i == chosen
        || (contents[i].n_stages == 0 && contents[i].n_events > 0
            && (contents[i].families & families) == 0))
      {
        families |= contents[i].families;
        g_ptr_array_insert (taken, i == chosen ? 0 : -1, texts->pdata[i]);
      }
    else if (contents[i].n_stages + contents[i].n_events > 0)
      g_ptr_array_add (choices, names->pdata[i]);

  g_ptr_array_insert (choices, 0, names->pdata[chosen]);
  somno_draft_offer_choice (draft, choices, 0);
  draft->options = options;
  for (guint i = 0; i < taken->len; i++)
    {
      SomnoTimestamp start = draft->start;

      if (!somno_format_read_text (file->path, taken->pdata[i], draft, error))
        return FALSE;
      if (start.is_clock)
        draft->start = start;
    }

  return TRUE;
}

const SomnoFormat somno_format_workbook = { N_ ("Excel workbook"), recognise, read_scoring };
