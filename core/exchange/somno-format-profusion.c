/* Compumedics Profusion's XML: a number for each epoch, and a list of events. */

#include "core/exchange/somno-xml.h"

#include <glib/gi18n.h>

static gboolean
recognise (const SomnoScoringFile *file)
{
  return somno_xml_has_root (file, "CMPStudyConfig");
}

static gboolean
read_stages (const xmlNode *root, SomnoDraft *draft, GError **error)
{
  double epoch_s = somno_xml_get_number (root, "EpochLength");
  SomnoTime onset = 0;
  SomnoTime length;

  if (epoch_s < 1 || epoch_s > SOMNO_MAX_EPOCH_S)
    return somno_draft_fail (draft, 0, error, _ ("Its epochs cannot be %g s long"), epoch_s);

  length = isnan (epoch_s) ? somno_draft_get_epoch_length (draft) : somno_time_from_s (epoch_s);
  draft->codes = "nsrr";

  for (const xmlNode *node = somno_xml_find (root, "SleepStage"); node != NULL;
       node = somno_xml_next (node), onset += length)
    {
      g_autofree char *code = somno_xml_get (node, NULL);
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_STAGE, code, onset, length);

      if (!somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

static gboolean
read_scoring (const SomnoScoringFile *file, SomnoDraft *draft, GError **error)
{
  g_autoptr (xmlDoc) document = somno_xml_parse (file, draft, error);
  const xmlNode *root = document != NULL ? xmlDocGetRootElement (document) : NULL;

  if (root == NULL || !read_stages (root, draft, error))
    return FALSE;

  for (const xmlNode *node = somno_xml_find (root, "ScoredEvent"); node != NULL;
       node = somno_xml_next (node))
    {
      g_autofree char *name = somno_xml_get (node, "Name");
      g_autofree char *channel = somno_xml_get (node, "Input");
      SomnoDraftEntry entry = somno_mark_make (SOMNO_ENTRY_EVENT, name, 0, 0);

      entry.channel = channel;
      entry.value = somno_xml_get_number (node, "Desaturation");
      entry.baseline = somno_xml_get_number (node, "LowestSpO2") + entry.value;
      if (!somno_xml_read_times (node, draft, &entry, error)
          || !somno_draft_add (draft, &entry, error))
        return FALSE;
    }

  return TRUE;
}

const SomnoFormat somno_format_profusion = { N_ ("Profusion XML"), recognise, read_scoring };
