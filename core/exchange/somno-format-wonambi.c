/* Wonambi's XML, which has stages, events and bookmarks for each scorer. */

#include "core/exchange/somno-xml.h"

#include <glib/gi18n.h>
#include <string.h>

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_xml_has_root (file, "<annotations") && strstr (file->text, "<rater") != NULL;
}

/* The times of <epoch> are in <epoch_start> and <epoch_end>, and likewise for the others. The
 * name is under @name_key, in the element itself or in @parent. */
static gboolean
read_list (const xmlNode *parent, const char *element, const char *name_key, SomnoDraft *draft,
           GError **error)
{
  g_autofree char *start_key = g_strconcat (element, "_start", NULL);
  g_autofree char *end_key = g_strconcat (element, "_end", NULL);
  SomnoEntryKind kind = g_str_equal (element, "epoch") ? SOMNO_ENTRY_STAGE : SOMNO_ENTRY_EVENT;

  for (const xmlNode *node = somno_xml_find (parent, element); node != NULL;
       node = somno_xml_next (node))
    {
      g_autofree char *name = somno_xml_get (node, name_key) ?: somno_xml_get (parent, name_key);
      g_autofree char *start = somno_xml_get (node, start_key);
      g_autofree char *end = somno_xml_get (node, end_key);
      g_autofree char *channel = somno_xml_get (node, "event_chan");
      char *group = channel != NULL ? g_strrstr (channel, " (") : NULL;
      SomnoDraftEntry entry = somno_mark_make (kind, name, 0, 0);

      if (group != NULL)
        *group = '\0';

      entry.line = (guint) MAX (xmlGetLineNo (node), 0);
      entry.channel = channel;
      entry.extent = SOMNO_ENTRY_UNTIL_END;
      if (!somno_timestamp_parse (start, SOMNO_SECOND, &entry.start))
        return somno_draft_fail_time (draft, entry.line, start, error);
      if (!somno_timestamp_parse (end, SOMNO_SECOND, &entry.end))
        return somno_draft_fail_time (draft, entry.line, end, error);
      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

static const xmlNode *
choose_rater (const xmlNode *root, SomnoDraft *draft)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  const xmlNode *rater = somno_xml_find (root, "rater");
  int chosen;

  for (const xmlNode *node = rater; node != NULL; node = somno_xml_next (node))
    g_ptr_array_add (names, somno_xml_get (node, "name") ?: g_strdup (""));

  chosen = MAX (somno_draft_find_choice (draft, names), 0);
  somno_draft_offer_choice (draft, names, chosen);
  while (chosen-- > 0)
    rater = somno_xml_next (rater);

  return rater;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (xmlDoc) document = somno_xml_parse (file, draft, error);
  const xmlNode *root = document != NULL ? xmlDocGetRootElement (document) : NULL;
  const xmlNode *rater = choose_rater (root, draft);
  g_autofree char *start = somno_xml_get (somno_xml_find (root, "dataset"), "start_time");

  if (root == NULL)
    return FALSE;
  if (start != NULL && !somno_timestamp_parse (start, SOMNO_SECOND, &draft->start))
    return somno_draft_fail_time (draft, 0, start, error);

  for (const xmlNode *type = somno_xml_find (rater, "event_type"); type != NULL;
       type = somno_xml_next (type))
    if (!read_list (type, "event", "type", draft, error))
      return FALSE;

  return read_list (somno_xml_find (rater, "stages"), "epoch", "stage", draft, error)
         && read_list (somno_xml_find (rater, "bookmarks"), "bookmark", "bookmark_name", draft,
                       error);
}

const SomnoFormat somno_format_wonambi = { N_ ("Wonambi XML"), recognise, read_scoring };
